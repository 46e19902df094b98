//! Predicates of which a recurrent set might be made, the plainest first.

use eventb_logic::{
    Assignment, Event, Machine, Op, Role, Substitution, Term, Type, Valuation, Value,
};
use indexmap::IndexSet;

use super::Recurrence;
use super::walk::Walker;

/// With more numbers than this in a state, no two are combined.
const FEW_NUMBERS: usize = 6;
const MAX_CANDIDATES: usize = 1500;

/// How many kinds of predicate are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Richness {
    /// Guards, values, parities, and bounds on variables and on what is added to them.
    Plain,
    /// Also guards after a step, and bounds on combinations of two variables.
    Rich,
}

pub(super) struct Candidate {
    pub(super) term: Term,
    /// For `E ≥ k` or `E ≤ k`: a number that is the same for each bound on that side of `E`, and
    /// one that is greater for a tighter bound.
    pub(super) chain: Option<(usize, i128)>,
}

pub(super) struct Vocabulary<'a> {
    pub(super) machine: &'a Machine,
    pub(super) values: &'a Valuation,
    pub(super) forever: &'a Recurrence,
    pub(super) richness: Richness,
}

impl Vocabulary<'_> {
    /// Values and bounds are read off each group of `samples`.
    pub(super) fn candidates(
        &self,
        walker: &mut Walker,
        samples: &[Vec<&[Value]>],
    ) -> Vec<Candidate> {
        let (atoms, frame) = (self.atoms(), &self.machine.frame);
        let features = self.features(&atoms);
        let plain = |term: Term| Candidate { term, chain: None };
        let mut all: Vec<Candidate> = atoms.into_iter().map(plain).collect();
        let mut fitted = Vec::new();
        for (index, feature) in features.iter().enumerate() {
            let bound = |is_lower: bool, limit: i64| Candidate {
                term: Term::binary(
                    if is_lower { Op::Ge } else { Op::Le },
                    feature.clone(),
                    Term::int(limit),
                ),
                chain: Some(match is_lower {
                    true => (2 * index, limit.into()),
                    false => (2 * index + 1, -i128::from(limit)),
                }),
            };
            all.extend([bound(true, 0), bound(false, 0), bound(true, 1), bound(false, -1)]);
            for group in samples {
                let number =
                    |state: &&[Value]| walker.at(state).evaluate(feature).ok()?.as_int()?.to_i64();
                let numbers: Vec<i64> = group.iter().filter_map(number).collect();
                fitted.extend(numbers.iter().min().map(|least| bound(true, *least)));
                fitted.extend(numbers.iter().max().map(|most| bound(false, *most)));
            }
        }
        for (at, var) in frame.variables.iter().enumerate() {
            for state in samples.iter().filter_map(|group| group.first()) {
                let value = self.values.to_term(&state[at], &var.ty);
                all.extend(value.map(|value| plain(Term::binary(Op::Eq, var.term(), value))));
            }
        }
        let invariants = frame.hypotheses.to_vec().into_iter();
        let invariants = invariants.filter(|known| known.role == Role::Invariant);
        let invariants = invariants.flat_map(|known| known.term.conjuncts());
        all.extend(invariants.filter(|term| self.is_on_states(term)).cloned().map(plain));
        for var in frame.variables.iter().filter(|var| var.ty == Type::Int) {
            // `mod` is not defined below zero.
            let half = Term::binary(Op::Div, var.term(), Term::int(2));
            let even = Term::binary(Op::Eq, Term::binary(Op::Mul, Term::int(2), half), var.term());
            all.extend([even.negated(), even].map(plain));
        }
        // Among equally plain bounds, a loose one says more of what matters.
        fitted.sort_by_key(|own| own.chain.map(|(_, tightness)| tightness.unsigned_abs()));
        all.append(&mut fitted);
        let mut seen = IndexSet::new();
        all.retain(|own| seen.insert(own.term.clone()));
        all.truncate(MAX_CANDIDATES);
        all
    }

    fn is_on_states(&self, term: &Term) -> bool {
        let (variables, free) = (&self.machine.frame.variables, term.free_vars());
        !term.is_modal()
            && !term.is_trivial()
            && free.iter().any(|var| variables.contains(var))
            && free
                .iter()
                .all(|var| variables.contains(var) || self.values.get(&var.name).is_some())
    }

    fn events(&self) -> impl Iterator<Item = &Event> {
        self.forever.events.iter().map(|&index| &*self.machine.events[index])
    }

    /// The parts of what the run has to meet and of the guards, each beside its negation.
    fn atoms(&self) -> Vec<Term> {
        fn split(term: &Term, parts: &mut IndexSet<Term>) {
            parts.extend([term.clone(), term.negated()]);
            match term.as_op() {
                Some((Op::And | Op::Or | Op::Not | Op::Implies, operands)) => {
                    operands.iter().for_each(|operand| split(operand, parts));
                }
                Some((Op::Eq | Op::Ne, [a, b])) if *a.ty() == Type::Int => {
                    parts.extend([Op::Lt, Op::Gt].map(|op| Term::binary(op, a.clone(), b.clone())));
                }
                _ => {}
            }
        }
        let (events, mut parts) = (&self.machine.events, IndexSet::new());
        let asked = self.forever.always.iter().chain(&self.forever.recurring);
        asked.filter_map(|term| term.with_guards(events)).for_each(|term| split(&term, &mut parts));
        self.events().flat_map(Event::conditions).for_each(|guard| split(guard, &mut parts));
        if self.richness == Richness::Rich {
            let now: Vec<Term> = parts.iter().cloned().collect();
            for effect in self.events().map(effect) {
                parts.extend(now.iter().take(32).map(|term| effect.apply(term)));
            }
            events.iter().flat_map(|it| it.conditions()).for_each(|guard| split(guard, &mut parts));
        }
        parts.into_iter().filter(|term| self.is_on_states(term)).collect()
    }

    /// The integer expressions to bound.
    fn features(&self, atoms: &[Term]) -> Vec<Term> {
        let variables = self.machine.frame.variables.iter();
        let numbers: Vec<Term> =
            variables.filter(|var| var.ty == Type::Int).map(|var| var.term()).collect();
        let mut all: IndexSet<Term> = numbers.iter().cloned().collect();
        let mut gaps = Vec::new();
        for (op, operands) in atoms.iter().filter_map(Term::as_op) {
            if let (Op::Lt | Op::Le, [a, b]) = (op, operands) {
                gaps.push(match (a.as_int(), b.as_int()) {
                    (Some(_), _) => b.clone(),
                    (_, Some(_)) => a.clone(),
                    _ => minus(a, b),
                });
            }
        }
        gaps.truncate(24);
        all.extend(gaps.iter().cloned());
        let is_rich = self.richness == Richness::Rich;
        for effect in self.events().map(effect) {
            for term in numbers.iter().chain(gaps.iter().filter(|_| is_rich)) {
                let later = effect.apply(term);
                if later.free_vars().len() > 1 {
                    all.insert(minus(&later, term));
                }
            }
        }
        if is_rich && numbers.len() <= FEW_NUMBERS {
            let times = |k: i64, term: &Term| match k {
                1 => term.clone(),
                _ => Term::binary(Op::Mul, Term::int(k), term.clone()),
            };
            let factors = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)];
            for (j, k) in factors.into_iter().take(if numbers.len() > 3 { 1 } else { 7 }) {
                for (at, a) in numbers.iter().enumerate() {
                    for b in &numbers[at + 1..] {
                        let (a, b) = (times(j, a), times(k, b));
                        all.extend([minus(&a, &b), Term::binary(Op::Add, a, b)]);
                    }
                }
            }
        }
        all.into_iter().filter(|term| self.is_on_states(term)).collect()
    }
}

pub(super) fn minus(a: &Term, b: &Term) -> Term {
    Term::binary(Op::Sub, a.clone(), b.clone())
}

/// What an event's deterministic actions make of each variable.
pub(super) fn effect(event: &Event) -> Substitution {
    let mut effect = Substitution::default();
    for action in &event.actions {
        if let Assignment::Becomes(vars, terms) = &action.assignment {
            vars.iter()
                .zip(terms)
                .for_each(|(var, to)| effect.insert(var.name.clone(), to.clone()));
        }
    }
    effect
}
