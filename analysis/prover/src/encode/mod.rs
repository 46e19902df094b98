//! Predicates as an SMT-LIB script.
//!
//! Carrier sets are uninterpreted sorts, named sets are predicates, and pairs are flattened. Only a
//! set that is used as a value becomes an array. A partial operator outside its domain gives a value
//! of which the solver knows nothing.

mod calls;
mod cover;
mod datatypes;
mod emit;
mod facts;
mod functions;
mod lemmas;
mod lower;
mod member;
mod order;
mod quantifier;
mod regions;
mod sequences;
mod skeleton;
mod symbols;
mod triggers;
mod values;

use std::fmt::Write;

use eventb_logic::{Deadline, Op, Term};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use self::cover::{Bounds, Row};
use self::facts::Facts;
use self::functions::Functions;
use self::lemmas::{Lemma, Pending};
use self::lower::Lowering;
pub(crate) use self::sequences::{as_sequence, last_index, likely_instance};
use self::symbols::Symbols;
use self::values::ValueTypes;
use crate::Reason;
use crate::terms::{equal, has_part, not, or};

/// The most bytes in a script.
const MAX_TEXT: usize = 32 << 20;

/// Choices that make no difference to what a script means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// Whether the sizes of all sets of a type are compared.
    pub(crate) compare_sizes: bool,
    /// Whether sizes are counted as `regions` describes, and sets of integers get their bounds.
    pub(crate) by_regions: bool,
    /// Whether division by a name is given by its laws, and not left to the solver.
    pub(crate) division_by_laws: bool,
    /// Whether sets that may be values are encoded as `values` describes.
    pub(crate) sets_as_values: bool,
    /// Whether we choose triggers, as `triggers` describes, or the solver does.
    pub(crate) own_triggers: bool,
}

/// Declarations and assertions that are unsatisfiable only if the assumptions imply the goal.
pub(crate) struct Refutation {
    pub(crate) text: String,
    /// For the assertion named `a0`, `a1` and so on, the assumption that it comes from.
    origins: Vec<usize>,
    functions: Functions,
    /// Whether the goal is true by its encoding alone.
    pub(crate) is_evident: bool,
}

impl Refutation {
    pub(crate) fn new(
        assumptions: &[&Term],
        goal: &Term,
        style: Style,
        deadline: &Deadline,
    ) -> Result<Refutation, Reason> {
        let all = assumptions.iter().copied().chain([goal]);
        let values = if style.sets_as_values { ValueTypes::of(all) } else { ValueTypes::default() };
        let marked: Vec<Term> = assumptions.iter().map(|term| values.mark(term)).collect();
        let (assumptions, goal) = (&marked.iter().collect::<Vec<_>>(), &values.mark(goal));
        let mut lowering = Lowering::new(Functions::declared_in(assumptions), None, deadline);
        lowering.values = values;
        let mut encoder = Encoder::new(lowering, style, assumptions.iter().copied().chain([goal]));
        let goal = encoder.lowering.predicate(goal);
        let denial = not(&goal);
        let is_evident = denial.is(Op::Bottom);
        let mut assertions = format!("(assert {})\n", encoder.lowered(&denial));
        let named = if is_evident { Vec::new() } else { encoder.assumptions(assumptions, &goal) };
        for (number, (_, formula)) in named.iter().enumerate() {
            let _ = writeln!(assertions, "(assert (! {formula} :named a{number}))");
        }
        let text = encoder.finish(&assertions, deadline)?;
        let origins = named.into_iter().map(|(origin, _)| origin).collect();
        Ok(Refutation { text, origins, functions: encoder.lowering.functions, is_evident })
    }

    /// The assumptions that a proof from the assertions named in `core` leans on; `None` if the
    /// script has no such name.
    pub(crate) fn used(
        &self,
        core: &[String],
        assumptions: &[&Term],
        goal: &Term,
    ) -> Option<Vec<usize>> {
        let origin = |name: &String| {
            self.origins.get(name.strip_prefix('a')?.parse::<usize>().ok()?).copied()
        };
        let mut used: Vec<usize> = core.iter().map(origin).collect::<Option<_>>()?;
        let read = used.iter().map(|&index| assumptions[index]).chain([goal]);
        used.extend(self.functions.sources(read.collect::<Vec<_>>()));
        Some(used)
    }
}

/// A script whose models are likely to satisfy `constraints` within `bounds`, and how it spells
/// each of `unknowns`.
pub(crate) fn search(
    constraints: &[Term],
    unknowns: &[Term],
    bounds: &Bounds,
    deadline: &Deadline,
) -> Result<(String, Vec<String>), Reason> {
    let lowering = Lowering::new(Functions::default(), Some(bounds), deadline);
    let mut encoder = Encoder::new(lowering, Style::default(), constraints.iter());
    let names = encoder.all_leaves(unknowns);
    let mut formulas: Vec<String> =
        constraints.iter().map(|term| encoder.predicate(term)).collect();
    for supposed in std::mem::take(&mut encoder.lowering.supposed) {
        formulas.push(encoder.predicate(&supposed));
    }
    if formulas.iter().any(|formula| is_quantified(formula)) {
        formulas
            .extend(bounds.carriers.values().filter_map(|members| encoder.closed_world(members)));
    }
    let assertions: String =
        formulas.iter().map(|formula| format!("(assert {formula})\n")).collect();
    Ok((encoder.finish(&assertions, deadline)?, names))
}

pub(crate) fn is_quantified(script: &str) -> bool {
    script.contains("(forall ") || script.contains("(exists ")
}

/// The values that `set` may hold within `bounds`, if they can be listed.
pub(crate) fn possible_members(
    set: &Term,
    bounds: &Bounds,
    deadline: &Deadline,
) -> Option<Vec<Term>> {
    let rows = Lowering::new(Functions::default(), Some(bounds), deadline).cover(set)?;
    Some(rows.into_iter().map(|row| row.value).collect())
}

struct Encoder<'a> {
    lowering: Lowering<'a>,
    style: Style,
    facts: Facts,
    /// The assumptions, and last the goal.
    given: Vec<Term>,
    symbols: Symbols,
    expressions: FxHashMap<Term, Vec<String>>,
    /// Bytes copied out of `expressions`.
    written: usize,
    /// Bytes held in `expressions`.
    remembered: usize,
    skeletons: FxHashMap<Term, usize>,
    required: IndexSet<(Lemma, Term), FxBuildHasher>,
    pending: Vec<Pending>,
    lemmas: String,
}

impl<'a> Encoder<'a> {
    fn new<'t>(
        lowering: Lowering<'a>,
        style: Style,
        terms: impl Iterator<Item = &'t Term>,
    ) -> Encoder<'a> {
        let given: Vec<Term> = terms.cloned().collect();
        let counting = given.iter().any(|term| has_part(term, &|part| part.is(Op::Card)));
        Encoder {
            lowering,
            style,
            facts: Facts { counting },
            given,
            symbols: Symbols::default(),
            expressions: FxHashMap::default(),
            written: 0,
            remembered: 0,
            skeletons: FxHashMap::default(),
            required: IndexSet::default(),
            pending: Vec::new(),
            lemmas: String::new(),
        }
    }

    /// The assumptions and what they imply about sizes, each with the index of its source.
    /// One that is the lowered `goal`, up to bound names, is false where the goal is denied.
    fn assumptions(&mut self, assumptions: &[&Term], goal: &Term) -> Vec<(usize, String)> {
        let formulas = assumptions.iter().map(|term| match self.lowering.predicate(term) {
            lowered if lowered.alpha_eq(goal) => "false".to_owned(),
            lowered => self.lowered(&lowered),
        });
        let mut formulas: Vec<(usize, String)> = formulas.enumerate().collect();
        if self.style.compare_sizes {
            self.compare_sets();
        }
        let mut unused: Vec<usize> = (0..assumptions.len()).collect();
        let mut measured = 0;
        self.write_lemmas();
        while measured < self.required.len() {
            measured = self.required.len();
            unused.retain(|&index| {
                let fact = self.facts.following(assumptions[index], |set| self.is_measured(set));
                formulas.extend(fact.as_ref().map(|fact| (index, self.predicate(fact))));
                fact.is_none()
            });
            self.write_lemmas();
        }
        if self.style.by_regions && self.facts.counting {
            self.count_regions();
        }
        formulas.retain(|(_, formula)| formula != "true");
        formulas
    }

    /// That there is nothing but `members` in their carrier set.
    fn closed_world(&mut self, members: &[Term]) -> Option<String> {
        let var = self.lowering.bound_names.var("x", members.first()?.ty());
        let is_member = or(members.iter().map(|member| equal(&var.term(), member)));
        Some(self.lowered(&Term::forall(&[var], is_member)))
    }

    fn finish(&mut self, assertions: &str, deadline: &Deadline) -> Result<String, Reason> {
        self.write_lemmas();
        let text = [&self.symbols.declarations, &self.lemmas, assertions].concat();
        if self.lowering.is_abandoned() || text.len() > MAX_TEXT {
            return Err(deadline.check().err().map_or(Reason::TooLarge, Reason::from));
        }
        Ok(text)
    }
}
