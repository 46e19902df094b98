//! One term of a variant, with its values in the sample states.

use std::rc::Rc;

use eventb_logic::{Term, Value};

use super::Edge;
use crate::samples::{Column, Transition};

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
        }
    }

    pub(super) fn is_bounded(&self, state: usize) -> bool {
        match &self.values {
            Values::Integers(values) => values[state] >= Some(0),
            Values::Sets(_) => true,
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
