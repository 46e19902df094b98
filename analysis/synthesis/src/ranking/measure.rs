//! One term of a variant, with its values in the sample states.

use std::rc::Rc;

use eventb_logic::{FamilyOrder, Modal, Op, Term, Type, Value};

use super::{Edge, either};
use crate::samples::{Column, Samples, States, Transition};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    /// From where it is bounded.
    Falls,
    /// Stays as it is, or falls from below zero.
    Holds,
    /// Or is undefined.
    Rises,
}

#[derive(Clone)]
pub(super) enum Values {
    Integers(Column<i64>),
    Sets(Column<Value>),
    /// Functions from the members to integers.
    Family(FamilyOrder, Column<Value>),
}

#[derive(Clone)]
pub(super) struct Measure {
    pub(super) term: Term,
    pub(super) cost: u32,
    pub(super) values: Values,
}

impl Measure {
    pub(super) fn integer(term: Term, cost: u32, values: Vec<Option<i64>>) -> Measure {
        Measure { term, cost, values: Values::Integers(Rc::new(values)) }
    }

    pub(super) fn of(term: Term, cost: u32, samples: &Samples) -> Option<Measure> {
        let values = match (term.as_modal(), term.ty()) {
            (Some((Modal::Family(order), [function])), _) => {
                let (_, Type::Int) = function.ty().as_relation()? else { return None };
                Values::Family(order, samples.values(function))
            }
            (_, Type::Int) => Values::Integers(samples.integers(&term)),
            (_, Type::Set(_)) => Values::Sets(samples.values(&term)),
            _ => return None,
        };
        Some(Measure { term, cost, values })
    }

    pub(super) fn is_defined(&self, state: usize) -> bool {
        match &self.values {
            Values::Integers(values) => values[state].is_some(),
            Values::Sets(values) | Values::Family(_, values) => values[state].is_some(),
        }
    }

    /// The same where a condition holds, which is in `states`, and 0 or `∅` elsewhere.
    pub(super) fn within(&self, condition: &Term, states: &States) -> Option<Measure> {
        fn masked<T: Clone>(values: &[Option<T>], states: &States, least: Option<T>) -> Column<T> {
            let at = |(state, value): (usize, &Option<T>)| {
                if states.contains(state) { value.clone() } else { least.clone() }
            };
            Rc::new(values.iter().enumerate().map(at).collect())
        }
        let (least, values) = match &self.values {
            Values::Integers(values) => {
                (Term::int(0), Values::Integers(masked(values, states, Some(0))))
            }
            Values::Sets(values) => (
                Term::generic(Op::Empty, self.term.ty().clone()),
                Values::Sets(masked(values, states, Value::set([]))),
            ),
            Values::Family(..) => return None,
        };
        Some(Measure {
            term: either(condition, self.term.clone(), least),
            cost: self.cost + 5,
            values,
        })
    }

    pub(super) fn change(&self, step: &Transition) -> Change {
        match &self.values {
            Values::Integers(values) => match (values[step.from], values[step.to]) {
                (Some(before), Some(after)) if after < before && before >= 0 => Change::Falls,
                (Some(before), Some(after)) if after <= before => Change::Holds,
                _ => Change::Rises,
            },
            Values::Sets(values) => {
                let members = |state: usize| values[state].as_ref().and_then(Value::as_set);
                match (members(step.from), members(step.to)) {
                    (Some(before), Some(after)) if before == after => Change::Holds,
                    (Some(before), Some(after))
                        if after.iter().all(|member| before.binary_search(member).is_ok()) =>
                    {
                        Change::Falls
                    }
                    _ => Change::Rises,
                }
            }
            Values::Family(order, values) => {
                let pairs = |state: usize| values[state].as_ref().and_then(Value::as_set);
                let both = pairs(step.from).zip(pairs(step.to));
                both.map_or(Change::Rises, |(before, after)| family_change(*order, before, after))
            }
        }
    }

    pub(super) fn is_bounded(&self, state: usize) -> bool {
        match &self.values {
            Values::Integers(values) => values[state] >= Some(0),
            Values::Sets(_) | Values::Family(..) => true,
        }
    }

    /// Whether it may come next in a list that has left these steps.
    pub(super) fn suits(&self, left: &[Edge], always_bounded: bool) -> bool {
        left.iter().all(|edge| {
            self.change(edge.step) != Change::Rises
                && (!always_bounded || self.is_bounded(edge.step.from))
        })
    }
}

/// How a family changes, as the rules compare it. Each value is a member paired with its measure.
fn family_change(order: FamilyOrder, before: &[Value], after: &[Value]) -> Change {
    if before == after {
        return Change::Holds;
    }
    let [before, after] = [before, after].map(|all| all.iter().filter_map(Value::as_pair));
    let zero = Value::int(0);
    let is_lower = |new: &Value, old: &Value| new < old && *old >= zero;
    let drops = |&(member, old): &(&Value, &Value)| {
        after.clone().find(|now| now.0 == member).is_none_or(|(_, new)| is_lower(new, old))
    };
    let dropped: Vec<(&Value, &Value)> = before.clone().filter(drops).collect();
    let is_allowed = |(member, new): (&Value, &Value)| {
        let old = before.clone().find(|then| then.0 == member).map(|then| then.1);
        old.is_some_and(|old| new <= old)
            || dropped.iter().any(|&(other, its)| match order {
                FamilyOrder::Pointwise => false,
                FamilyOrder::Multiset => is_lower(new, its),
                FamilyOrder::Lexicographic => old.is_some() && other < member,
            })
    };
    match after.clone().all(is_allowed) {
        false => Change::Rises,
        true if dropped.is_empty() => Change::Holds,
        true => Change::Falls,
    }
}
