//! What of a state can make a difference to a property: some variables, and the signs of some terms.

use eventb_animator::Width;
use eventb_logic::{
    Assignment, Constraints, Evaluator, Event, Machine, Op, Substitution, Term, Type, Valuation,
    Var,
};
use indexmap::IndexSet;

use crate::recurrence::candidates::{effect, minus};
use crate::recurrence::check::speaks_only_of;

const MAX_GAPS: usize = 128;
/// For the parameters and bound names in one comparison.
const MAX_VALUES: usize = 6;
/// A comparison is also read as it stands this many steps before.
const STEPS_BACK: usize = 2;

pub(super) struct Thresholds {
    /// For each variable, whether a guard, a choice or a leaf depends on it, now or later.
    pub(super) is_tracked: Vec<bool>,
    /// Integers. Where one changes its sign, a comparison may change its truth.
    pub(super) gaps: Vec<Term>,
    /// Remainders, which count and wrap around as variables do.
    pub(super) remainders: Vec<Term>,
}

impl Thresholds {
    /// `leaves` have guards in place of `enabled`.
    pub(super) fn new(machine: &Machine, values: &Valuation, leaves: &[Term]) -> Thresholds {
        let variables = &machine.frame.variables;
        let effects = Vec::from_iter(machine.events.iter().map(|event| effect(event)));
        let mut read: IndexSet<Term> = leaves.iter().cloned().collect();
        for event in &machine.events {
            let actions = event.actions.iter().map(|action| &action.assignment);
            let choices = actions.filter(|it| !matches!(it, Assignment::Becomes(..)));
            read.extend(event.conditions().chain(choices.flat_map(Assignment::terms)).cloned());
        }
        let (mut is_tracked, mut done) = (vec![false; variables.len()], 0);
        while let Some(term) = read.get_index(done).cloned() {
            for (var, is_tracked) in variables.iter().zip(&mut is_tracked) {
                if !*is_tracked && (term.mentions(&var.name) || term.mentions(&var.primed().name)) {
                    *is_tracked = true;
                    read.extend(effects.iter().map(|effect| effect.apply(&var.term())));
                }
            }
            done += 1;
        }
        let (mut gaps, mut remainders) = (IndexSet::new(), IndexSet::new());
        for term in &read {
            term.walk(&mut |part: &Term| {
                gaps.extend(gaps_of(part));
                remainders.extend(part.is(Op::Mod).then(|| part.clone()));
            });
        }
        let closed = |terms: IndexSet<Term>| -> IndexSet<Term> {
            let each = terms.iter().flat_map(|term| closed(machine, values, term));
            each.take(MAX_GAPS).collect()
        };
        let mut gaps = closed(gaps);
        for _ in 0..STEPS_BACK {
            let earlier =
                gaps.iter().flat_map(|gap| effects.iter().filter_map(|it| before(gap, it)));
            gaps.extend(closed(earlier.collect()));
            gaps.truncate(MAX_GAPS);
        }
        let remainders = Vec::from_iter(closed(remainders));
        Thresholds { is_tracked, gaps: Vec::from_iter(gaps), remainders }
    }
}

/// The gap before an event, if that brings in another name.
fn before(gap: &Term, effect: &Substitution) -> Option<Term> {
    let earlier = effect.apply(gap);
    earlier.free_vars().iter().any(|var| !gap.mentions(&var.name)).then_some(earlier)
}

/// Terms whose being negative settles this comparison, `min` or `max`.
fn gaps_of(term: &Term) -> Vec<Term> {
    let below = |a: &Term, b: &Term| vec![minus(a, b)];
    let beside = |a: &Term, b: &Term| vec![minus(a, b), minus(b, a)];
    let Some((op, operands)) = term.as_op() else { return Vec::new() };
    match (op, operands) {
        (Op::Lt | Op::Ge, [a, b]) => below(a, b),
        (Op::Gt | Op::Le, [a, b]) => below(b, a),
        (Op::Eq | Op::Ne, [a, b]) if *a.ty() == Type::Int => beside(a, b),
        (Op::In | Op::NotIn, [a, set]) if *a.ty() == Type::Int => match set.as_op() {
            Some((Op::Range, [low, high])) => [below(a, low), below(high, a)].concat(),
            Some((Op::Naturals, _)) => vec![a.clone()],
            Some((Op::Naturals1, _)) => below(a, &Term::int(1)),
            Some((Op::Listed, members)) => members.iter().flat_map(|it| beside(a, it)).collect(),
            _ => Vec::new(),
        },
        (Op::Min | Op::Max, [set]) => match set.as_op() {
            Some((Op::Listed, [a, b])) => beside(a, b),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// The term with some values for its parameters and bound names, where it then depends on the state.
fn closed(machine: &Machine, values: &Valuation, term: &Term) -> Vec<Term> {
    let (variables, free) = (&machine.frame.variables, term.free_vars());
    if term.is_modal() || term.has_primes() || !free.iter().any(|var| variables.contains(var)) {
        return Vec::new();
    }
    let is_open = |var: &Var| !variables.contains(var) && values.get(&var.name).is_none();
    let open = Vec::from_iter(free.into_iter().filter(is_open));
    if open.is_empty() {
        return vec![term.clone()];
    }
    let is_owner = |event: &&Event| open.iter().all(|var| event.parameters.contains(var));
    let owner = machine.events.iter().map(|event| &**event).find(is_owner);
    let guards = owner.into_iter().flat_map(Event::conditions).flat_map(Term::conjuncts);
    let ranges = Vec::from_iter(guards.filter(|it| speaks_only_of(&open, values, it)).cloned());
    let found =
        Evaluator::new(values).solve(&Constraints::new(&open, &ranges), &Width::Narrow.effort());
    // Each argument of a function has a count of its own. Other values would only shift one.
    let mut is_applied = false;
    term.walk(&mut |part: &Term| is_applied |= part.is(Op::Apply));
    let written = |own: &Vec<_>| {
        let terms = open.iter().zip(own).map(|(var, value)| values.to_term(value, &var.ty));
        Some(Substitution::of(&open, &terms.collect::<Option<Vec<_>>>()?).apply(term))
    };
    found.found.iter().take(if is_applied { MAX_VALUES } else { 1 }).filter_map(written).collect()
}
