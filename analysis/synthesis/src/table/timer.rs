//! The table for TIMER, which serves any formula: the positions that a violating trace could reach,
//! and a variant that falls on each of their steps.

mod descent;
mod product;
mod ranges;
mod tableau;

use eventb_logic::{Claim, Clauses, Deadline, Op, Property, Term};
use eventb_rules::Rule;
use fixedbitset::FixedBitSet;

use self::descent::{Measure, descent};
use self::product::{Move, Product};
use self::tableau::{Bits, Entry, Tableau, steps_to};
use super::{MAX_TABLE_STATES, Table, among, lookup};
use crate::ranking::choice;
use crate::synthesiser::Synthesiser;
use crate::verifier::ProofEffort;
use crate::vocabulary::Distinct;

#[derive(Clone, Copy)]
enum Column<'a> {
    /// An index into the columns of the table of states.
    State(usize),
    Formula(&'a Entry),
}

/// The positions as far as some columns tell them apart, with a variant for those rows.
struct Ranked<'a> {
    columns: Vec<Column<'a>>,
    rows: Distinct<Vec<Term>>,
    measures: Vec<Measure>,
}

impl Ranked<'_> {
    /// About how many cells its text has.
    fn size(&self) -> usize {
        let rows = |measure: &Measure| match measure {
            Measure::Ranks(_) => self.rows.len(),
            Measure::Timer { within, .. } => within.as_ref().map_or(0, |own| own.count_ones(..)),
        };
        self.measures.iter().map(|measure| 1 + rows(measure) * self.columns.len()).sum()
    }
}

struct Writer<'a> {
    table: &'a Table,
    tableau: &'a Tableau,
    product: &'a Product,
    deadline: &'a Deadline,
}

impl Table {
    /// Clauses for TIMER that the prover accepts, without the invariants that it can spare.
    pub(crate) fn timer_proof(
        &self,
        synthesiser: &mut Synthesiser,
        deadline: &Deadline,
    ) -> Option<Clauses> {
        let property = synthesiser.property;
        let Claim::Temporal(claim) = &property.claim else { return None };
        let tableau = &Tableau::new(claim, property, &synthesiser.machine.frame.variables, self)?;
        let product = &Product::new(tableau, &self.samples, &deadline.share(0.4))?;
        let writer = Writer { table: self, tableau, product, deadline: &deadline.share(0.2) };
        let mut clauses = Clauses { using: property.clauses.using.clone(), ..writer.clauses()? };
        tracing::debug!(?clauses, "a table for TIMER");

        let (confirming, glance) = (synthesiser.confirming(deadline), deadline.share(0.25));
        let hasty = synthesiser.searching(&glance).without_counterexample();
        let mut proves = |clauses: &Clauses, effort: ProofEffort| {
            let property = Property { clauses: clauses.clone(), ..property.clone() };
            match clauses.variant.is_empty() {
                true => synthesiser.verifier.proves(&property, effort),
                false => synthesiser.verifier.first_failure(&property, effort).is_none(),
            }
        };
        let mut is_proved = false;
        for index in (0..clauses.invariants.len()).rev() {
            let spared = clauses.invariants.remove(index);
            match proves(&clauses, hasty) {
                true => is_proved = true,
                false => clauses.invariants.insert(index, spared),
            }
        }
        (is_proved || proves(&clauses, confirming)).then_some(clauses)
    }
}

impl<'a> Writer<'a> {
    /// `None` if a fair trace violates the claim, or the table is too long.
    fn clauses(&self) -> Option<Clauses> {
        let (described, reached) = self.invariant()?;
        let mut columns = self.columns(described);
        let mut invariants = Vec::new();
        // A formula that has one truth value throughout is stated apart.
        columns.retain(|column| match (column, reached.first()) {
            (Column::Formula(entry), Some(&first)) => {
                let truth = |position: usize| self.product.position(position).1 & entry.bit != 0;
                let varies = reached.iter().any(|&other| truth(other) != truth(first));
                let stated =
                    if truth(first) { predicate(entry) } else { predicate(entry).negated() };
                invariants.extend((!varies && !entry.is_assumed).then_some(stated));
                varies
            }
            _ => true,
        });
        let rows = self.rows(&columns, &reached).0;
        (rows.len() <= MAX_TABLE_STATES).then_some(())?;
        let listed = among(&self.key(&columns), rows.iter().map(|row| &row[..]));
        invariants.extend(Some(listed).filter(|term| !term.is(Op::Top)));
        let variant = self.variant(&self.shortest_ranking(&reached)?);
        Some(Clauses {
            by: Some(Rule::Timer.name().into()),
            invariants,
            variant,
            ..Clauses::default()
        })
    }

    /// The bits that the invariant has to speak of, and its positions in order.
    fn invariant(&self) -> Option<(Bits, Vec<usize>)> {
        let all: Bits = self.tableau.entries.iter().map(|entry| entry.bit).sum();
        let columns = self.columns(all);
        let length = |bits: Bits, positions: &[usize]| {
            let own = positions.iter().map(|&position| self.product.position(position));
            Distinct::from_iter(own.map(|(state, truths)| (state, truths & bits))).len()
        };
        let (mut described, mut reached) = (all, self.product.reached(all));
        self.rank(&columns, &reached)?;
        for entry in self.tableau.entries.iter().filter(|entry| entry.bit != 0) {
            if self.deadline.has_passed() {
                break;
            }
            let fewer = described & !entry.bit;
            let more = self.product.reached(fewer);
            if more.len() == reached.len()
                || length(fewer, &more) < length(described, &reached)
                    && self.rank(&columns, &more).is_some()
            {
                (described, reached) = (fewer, more);
            }
        }
        reached.sort_by_key(|&position| {
            let (state, bits) = self.product.position(position);
            (self.table.samples.state(state), bits.reverse_bits())
        });
        Some((described, reached))
    }

    /// A ranking by as few columns as will do.
    fn shortest_ranking(&self, reached: &[usize]) -> Option<Ranked<'a>> {
        let mut best = self.rank(&self.columns(Bits::MAX), reached)?;
        for index in (0..best.columns.len()).rev().take_while(|_| !self.deadline.has_passed()) {
            let mut fewer = best.columns.clone();
            fewer.remove(index);
            best =
                self.rank(&fewer, reached).filter(|own| own.size() <= best.size()).unwrap_or(best);
        }
        Some(best)
    }

    fn rank(&self, columns: &[Column<'a>], reached: &[usize]) -> Option<Ranked<'a>> {
        let (rows, row_of) = self.rows(columns, reached);
        let moves = reached.iter().flat_map(|&position| &self.product.moves[position]);
        let moves = moves.map(|own| Move { from: row_of[own.from], to: row_of[own.to], ..*own });
        let moves = Vec::from_iter(Distinct::from_iter(moves));
        let measures = descent(rows.len(), &moves, self.tableau.promises.len())?;
        Some(Ranked { columns: columns.to_vec(), rows, measures })
    }

    fn variant(&self, Ranked { columns, rows, measures }: &Ranked) -> Vec<Term> {
        let key = self.key(columns);
        let listed = |nodes: &FixedBitSet| among(&key, nodes.ones().map(|node| &rows[node][..]));
        let (mut preludes, mut terms) = (Distinct::default(), Vec::new());
        for measure in measures {
            match measure {
                Measure::Ranks(rank) => {
                    terms.extend(lookup(&key, rows.iter().map(|row| &row[..]).zip(rank.clone())));
                }
                Measure::Timer { promise, within } => {
                    let promise = &self.tableau.promises[*promise];
                    let timer = steps_to(self.tableau.entries[promise.kept].term.clone());
                    preludes.extend(promise.prelude.clone());
                    terms.push(
                        within.as_ref().map_or(timer.clone(), |own| choice(&listed(own), timer)),
                    );
                }
            }
        }
        preludes.into_iter().chain(terms).collect()
    }

    /// Those of the state, and those of these bits.
    fn columns(&self, bits: Bits) -> Vec<Column<'a>> {
        let formulas = self.tableau.entries.iter().filter(|entry| entry.bit & bits != 0);
        (0..self.table.key.len()).map(Column::State).chain(formulas.map(Column::Formula)).collect()
    }

    fn key(&self, columns: &[Column]) -> Vec<Term> {
        let heading = |column: &Column| match column {
            Column::State(index) => self.table.key[*index].clone(),
            Column::Formula(entry) => Term::unary(Op::Bool, predicate(entry)),
        };
        columns.iter().map(heading).collect()
    }

    /// The distinct rows of some positions, and for each position the index of its row.
    fn rows(&self, columns: &[Column], positions: &[usize]) -> (Distinct<Vec<Term>>, Vec<usize>) {
        let truths = [Op::False, Op::True].map(|truth| Term::op(truth, []));
        let (mut rows, mut row_of) = (Distinct::default(), vec![0; self.product.positions.len()]);
        for &position in positions {
            let (state, bits) = self.product.position(position);
            let cell = |column: &Column| match column {
                Column::State(index) => self.table.rows[state][*index].clone(),
                Column::Formula(entry) => truths[usize::from(bits & entry.bit != 0)].clone(),
            };
            row_of[position] = rows.insert_full(columns.iter().map(cell).collect()).0;
        }
        (rows, row_of)
    }
}

/// The entry's formula. A bare primed name would turn all the table into a formula about the step.
fn predicate(Entry { term, .. }: &Entry) -> Term {
    match term.is_modal() {
        true => term.clone(),
        false => Term::binary(Op::Eq, steps_to(term.clone()), Term::int(0)),
    }
}
