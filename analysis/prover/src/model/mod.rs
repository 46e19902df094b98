//! The search for values that satisfy the hypotheses and not the goal. Nothing in it is trusted:
//! what it finds counts once `counterexample` has confirmed it.

mod counterexample;
mod finite;
mod infinite;
mod shapes;

use std::fmt::Write;

use eventb_logic::{
    BigInt, Deadline, Effort, Evaluator, Hypothesis, Name, Op, Role, Sequent, Term, Type,
    Valuation, Var, solutions, well_definedness,
};
use indexmap::IndexSet;
use num_traits::Signed;

pub(crate) use self::counterexample::{carrier_sets, describe, free_vars, is_counterexample};
use self::infinite::{defined_functions, is_infinite_function};
use self::shapes::{Shapes, integer};
use crate::names::{Names, WITNESS, escaped_var};
use crate::portfolio::{CHECK, share_of};
use crate::simplify::negation;
use crate::solver::{Answer, Brand, Pool, Query, Reply};
use crate::subgoal::{Inline, Subgoal};
use crate::terms::{has_part, is_set};
use crate::theories::{for_search, unknowns};
use crate::{Arbiter, Reason, encode, exhaust};

/// The sizes tried for sets of which nothing else is known.
const SIZES: [usize; 4] = [1, 2, 3, 6];
/// Each number is kept within the first of these that will do.
const MAGNITUDES: [u32; 5] = [1, 3, 12, 128, 16_384];
/// The most calls spent on making numbers small.
const MAX_SHRINKING: usize = 8;

/// With so many quantified constraints, a SAT solver is likelier than Z3 to find a model in time.
const MANY_QUANTIFIERS: usize = 8;

/// About a millisecond of evaluation.
const GLANCE_FUEL: u64 = 20_000;

pub(crate) enum Outcome {
    Found(Valuation),
    /// There is no model, finite or not.
    Impossible,
    NotFound,
}

pub(crate) struct Search<'a> {
    pool: &'a Pool,
    /// Confirms what the evaluator cannot.
    arbiter: Option<Arbiter<'a>>,
    deadline: &'a Deadline,
    sequent: &'a Sequent,
    /// The names that a model must give values.
    wanted: Vec<Var>,
    constraints: Vec<Term>,
    /// The names that are left to find once definitions are written out.
    vars: Vec<Var>,
    carriers: Vec<Name>,
    definitions: Vec<(Var, Term)>,
    /// Whether the constraints ask no more than the sequent does.
    is_exact: bool,
    /// Whether a longer search is to follow.
    pub(crate) is_brief: bool,
    /// Whether a query ran out of time.
    pub(crate) was_late: bool,
    /// Whether one ended without an answer, which more work might bring.
    pub(crate) was_short: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        pool: &'a Pool,
        arbiter: Option<Arbiter<'a>>,
        sequent: &'a Sequent,
        extra: &[Var],
        deadline: &'a Deadline,
    ) -> Self {
        let local = sequent.hypotheses.newest_first().filter(|known| known.role.is_local());
        let defined: IndexSet<Term> = (local.map(|known| &known.term).chain([&sequent.goal]))
            .map(well_definedness)
            .filter(|condition| !condition.is(Op::Top))
            .collect();
        let is_exact = defined.is_empty();
        let guessed = defined_functions(sequent);
        let is_exact = is_exact && guessed.is_empty();
        let defined =
            defined.into_iter().chain(guessed).map(|term| Hypothesis::new(Role::Assumption, term));
        let guarded = Sequent::new(sequent.hypotheses.with_all(defined), sequent.goal.clone());
        let mut subgoal = Subgoal::new(&guarded, &mut Names::marked(WITNESS));
        let definitions = subgoal.inline(Inline::Everything);
        let assumed = subgoal.assumptions.into_iter().filter(|known| !known.role.is_law());
        // No value bears on a general truth such as an axiom of induction, so it can wait.
        let assumed = assumed.map(|known| known.term).filter(|term| {
            !is_quantified(term) || !term.free_vars().is_empty() || !term.carrier_sets().is_empty()
        });
        let constraints: IndexSet<Term> = assumed.chain([negation(&subgoal.goal)]).collect();

        let wanted: IndexSet<Var> = extra.iter().cloned().chain(free_vars(sequent)).collect();
        let used = constraints.iter().chain(definitions.iter().map(|(_, value)| value));
        let mut vars: IndexSet<Var> =
            wanted.iter().map(escaped_var).chain(used.flat_map(Term::free_vars)).collect();
        let defined: IndexSet<&Var> = definitions.iter().map(|(var, _)| var).collect();
        vars.retain(|var| !defined.contains(var));
        let mut sets = carrier_sets(sequent);
        sets.extend(extra.iter().flat_map(|var| var.ty.carrier_sets()));
        Search {
            pool,
            arbiter,
            deadline,
            sequent,
            wanted: wanted.into_iter().collect(),
            constraints: constraints.into_iter().collect(),
            vars: vars.into_iter().collect(),
            carriers: sets.into_iter().collect(),
            definitions,
            is_exact,
            is_brief: false,
            was_late: false,
            was_short: false,
        }
    }

    /// A short pass of the evaluator alone.
    pub(crate) fn glance(&self) -> Option<Valuation> {
        self.by_evaluation(GLANCE_FUEL.min(exhaust::fuel(self.deadline)))
    }

    /// Each query may do `share` hundredths of the budget's work.
    pub(crate) fn run(&mut self, share: u32) -> Result<Outcome, Reason> {
        // The evaluator could confirm nothing.
        if self.constraints.iter().any(|constraint| unknowns(constraint).next().is_some()) {
            return Ok(Outcome::NotFound);
        }
        let has_table = self.constraints.iter().any(exhaust::has_table);
        let fuel = exhaust::fuel(self.deadline);
        if has_table && let Some(valuation) = self.by_evaluation(fuel) {
            return Ok(Outcome::Found(valuation));
        }
        // Z3 is asked for finite functions alone.
        if self.constraints.iter().any(is_infinite_function) {
            let found = self.by_grounding(if self.is_brief { 0.25 } else { 0.9 });
            let found = found.or_else(|| (!has_table).then(|| self.by_evaluation(fuel / 8))?);
            return Ok(found.map_or(Outcome::NotFound, Outcome::Found));
        }
        let quantified = self.constraints.iter().filter(|constraint| is_quantified(constraint));
        let is_large = quantified.count() >= MANY_QUANTIFIERS;
        if is_large && let Some(valuation) = self.by_grounding(0.9) {
            return Ok(Outcome::Found(valuation));
        }
        match self.by_solver(share) {
            Err(Reason::Cancelled) => Err(Reason::Cancelled),
            missed @ (Ok(Outcome::NotFound) | Err(_)) => {
                let evaluated = (!has_table).then(|| self.by_evaluation(fuel / 8)).flatten();
                let found = evaluated.or_else(|| (!is_large).then(|| self.by_grounding(0.3))?);
                found.map_or(missed, |valuation| Ok(Outcome::Found(valuation)))
            }
            outcome => outcome,
        }
    }

    fn is_scalar(&self) -> bool {
        self.carriers.is_empty()
            && self.vars.iter().all(|var| matches!(var.ty, Type::Int | Type::Bool))
            && !self.constraints.iter().any(|constraint| has_part(constraint, &is_set))
    }

    /// With a `share` of the time that remains.
    fn by_grounding(&mut self, share: f64) -> Option<Valuation> {
        if self.is_scalar() {
            return None;
        }
        let deadline = self.deadline.share(share);
        let found = finite::ROOMS.into_iter().find_map(|room| {
            finite::find(&self.vars, &self.carriers, &self.constraints, room, &deadline)
        });
        self.was_short |= deadline.has_passed();
        self.confirm(found?)
    }

    fn by_solver(&mut self, share: u32) -> Result<Outcome, Reason> {
        let is_scalar = self.is_scalar();
        for size in SIZES {
            let shapes =
                Shapes::new(&self.vars, &self.carriers, &self.constraints, size, self.deadline);
            let paired = self.constraints.iter().map(|it| for_search(&shapes.pairs.apply(it)));
            let constraints: Vec<Term> = paired.chain(shapes.closure()).collect();
            let unknowns: Vec<Term> = shapes.unknowns.iter().cloned().collect();
            let (script, names) =
                encode::search(&constraints, &unknowns, &shapes.bounds, self.deadline)?;
            match self.ask(&script, &names, share)? {
                Answer::Sat(values) => {
                    let smaller = self.shrink(&script, &names, &values, share);
                    let mut models = smaller.iter().chain([&values]);
                    if let Some(found) =
                        models.find_map(|values| self.confirm(shapes.read(values, &self.vars)?))
                    {
                        return Ok(Outcome::Found(found));
                    }
                }
                Answer::Unsat(_) if is_scalar && self.is_exact => return Ok(Outcome::Impossible),
                Answer::Unsat(_) => {}
                Answer::Unknown | Answer::Late => break,
            }
            if is_scalar {
                break;
            }
        }
        Ok(Outcome::NotFound)
    }

    fn ask(&mut self, script: &str, unknowns: &[String], share: u32) -> Result<Answer, Reason> {
        let query =
            Query { script, check: CHECK, effort: share_of(self.deadline, share), unknowns };
        let answer = self.pool.solve(Brand::Z3, query, self.deadline)?;
        self.was_late |= matches!(answer, Answer::Late);
        self.was_short |= matches!(answer, Answer::Unknown);
        Ok(answer)
    }

    /// Another model, with smaller numbers: bounds them all, and loosens those that are in the way.
    fn shrink(
        &mut self,
        script: &str,
        names: &[String],
        values: &[Reply],
        share: u32,
    ) -> Option<Vec<Reply>> {
        let numbers: Vec<(&String, BigInt)> = names
            .iter()
            .zip(values)
            .filter_map(|(name, value)| Some((name, integer(value)?.abs())))
            .collect();
        let mut levels = vec![0; numbers.len()];
        for _ in 0..MAX_SHRINKING {
            let (mut bounded, mut is_met) = (script.to_owned(), true);
            for (index, (name, size)) in numbers.iter().enumerate() {
                let Some(&bound) = MAGNITUDES.get(levels[index]) else { continue };
                is_met &= *size <= bound.into();
                let _ = writeln!(
                    bounded,
                    "(assert (! (<= (- {bound}) {name} {bound}) :named b{index}))"
                );
            }
            if is_met {
                return None;
            }
            match self.ask(&bounded, names, share).ok()? {
                Answer::Sat(values) => return Some(values),
                Answer::Unsat(core) => {
                    for name in core {
                        *levels.get_mut(name.strip_prefix('b')?.parse::<usize>().ok()?)? += 1;
                    }
                }
                Answer::Unknown | Answer::Late => return None,
            }
        }
        None
    }

    /// The evaluator's own search, which also tries a few infinite sets.
    fn by_evaluation(&self, fuel: u64) -> Option<Valuation> {
        let constraints = exhaust::with_tables_named(&self.constraints);
        let mut interpretations = exhaust::interpretations(&constraints)?;
        interpretations.reverse();
        let is_sized = |set: &Name| {
            interpretations.iter().all(|interpretation| interpretation.size(set).is_some())
        };
        let sizes = if self.carriers.iter().all(is_sized) { 1..=1 } else { 1..=3 };
        let fuel = fuel / (interpretations.len() * sizes.clone().count()) as u64;
        let effort = Effort { solutions: 1, fuel, up_to_symmetry: true, ..Effort::default() };
        let all: IndexSet<Var> =
            self.vars.iter().cloned().chain(constraints.iter().flat_map(Term::free_vars)).collect();
        let cases = sizes.flat_map(|size| {
            interpretations.iter().map(move |interpretation| (size, interpretation.clone()))
        });
        cases.take_while(|_| self.deadline.check().is_ok()).find_map(
            |(size, mut interpretation)| {
                for set in &self.carriers {
                    interpretation.set_size(set.clone(), interpretation.size(set).unwrap_or(size));
                }
                let vars: Vec<Var> = all
                    .iter()
                    .filter(|var| interpretation.get(&var.name).is_none())
                    .cloned()
                    .collect();
                let values =
                    solutions(&vars, &constraints, &interpretation, &effort).found.pop()?;
                vars.into_iter()
                    .zip(values)
                    .for_each(|(var, value)| interpretation.insert(var.name, value));
                self.confirm(interpretation)
            },
        )
    }

    /// Adds the defined names, keeps those that are wanted, and checks the sequent as it was given.
    fn confirm(&self, mut found: Valuation) -> Option<Valuation> {
        for (var, term) in self.definitions.iter().rev() {
            let value = Evaluator::new(&found).evaluate(term).ok()?;
            found.insert(var.name.clone(), value);
        }
        let mut valuation = Valuation::default();
        for set in &self.carriers {
            valuation.set_size(set.clone(), found.size(set)?);
        }
        for var in &self.wanted {
            valuation.insert(var.name.clone(), found.get(&escaped_var(var).name)?.clone());
        }
        is_counterexample(self.sequent, &valuation, self.arbiter.as_ref()).then_some(valuation)
    }
}

fn is_quantified(term: &Term) -> bool {
    has_part(term, &|part| part.as_binding().is_some())
}
