//! Building sets: writing them out, union, intersection and difference.

use std::sync::Arc;

use super::Undecided::{Undefined, Unknown};
use super::ranges::Ranges;
use super::size::estimate;
use super::value::Shape;
use super::{Answer, Evaluator, FiniteSet, MAX_ELEMENTS, Value};
use crate::Op;

impl Evaluator<'_> {
    pub(super) fn set_of(&mut self, mut members: Vec<Value>) -> Answer<Value> {
        self.spend(members.len())?;
        for member in members.iter_mut().filter(|member| !member.is_canonical()) {
            *member = self.canonical(member)?;
        }
        self.sorted(members)
    }

    /// The set of some canonical values, unless it is too heavy.
    fn sorted(&mut self, members: Vec<Value>) -> Answer<Value> {
        self.spend(members.iter().map(Value::surcharge).fold(0, usize::saturating_add))?;
        Value::of_canonical(members).bounded()
    }

    /// The members of a set that is small enough to write out.
    pub(super) fn listed(&mut self, set: &Value) -> Answer<Arc<FiniteSet>> {
        if let Value::Set(members) = set {
            return Ok(members.clone());
        }
        if estimate(set) > self.max_elements as u64 {
            return Err(Unknown);
        }
        let sample = self.sample(set, MAX_ELEMENTS)?;
        match sample.complete.then(|| self.set_of(sample.members)) {
            Some(Ok(Value::Set(members))) => Ok(members),
            _ => Err(Unknown),
        }
    }

    /// The same value, with its sets written out where they can be.
    pub(super) fn settle(&mut self, value: Value) -> Value {
        match &value {
            Value::Symbolic(_) => self.listed(&value).map_or(value, Value::Set),
            Value::Pair(pair) if !value.is_canonical() => {
                let settled = Value::pair(self.settle(pair.0.clone()), self.settle(pair.1.clone()));
                settled.bounded().unwrap_or(value)
            }
            _ => value,
        }
    }

    pub(super) fn canonical(&mut self, value: &Value) -> Answer<Value> {
        Some(self.settle(value.clone())).filter(Value::is_canonical).ok_or(Unknown)
    }

    pub(super) fn filter(
        &mut self,
        members: &[Value],
        mut keep: impl FnMut(&mut Self, &Value) -> Answer<bool>,
    ) -> Answer<Value> {
        let mut kept = Vec::new();
        for member in members {
            if keep(self, member)? {
                kept.push(member.clone());
            }
        }
        self.set_of(kept)
    }

    /// `∪`, `∩` or `∖`.
    pub(super) fn combine(&mut self, op: Op, left: &Value, right: &Value) -> Answer<Value> {
        if op == Op::Inter && estimate(right) < estimate(left) {
            return self.combine(op, right, left);
        }
        if let Some((a, b)) =
            as_intervals(left, right).filter(|_| op == Op::Union || left.shape().is_some())
        {
            self.spend(a.cost() + b.cost())?;
            return Ok(Value::ranges(match op {
                Op::Union => a.combine(&b, |a, b| a || b),
                Op::Inter => a.combine(&b, |a, b| a && b),
                _ => a.combine(&b, |a, b| a && !b),
            }));
        }
        if right.as_set().is_some_and(|set| set.is_empty()) {
            return Ok(if op == Op::Inter { right } else { left }.clone());
        }
        match (op, self.listed(left)) {
            (Op::Union, Ok(members)) if members.is_empty() => Ok(right.clone()),
            (Op::Union, Ok(members)) => match self.listed(right) {
                Ok(more) => self.set_of([&members[..], &more[..]].concat()),
                Err(_) => Value::lazy(op, left, right),
            },
            (_, Ok(members)) => self.filter(&members, |this, member| {
                Ok(this.contains(right, member)? == (op == Op::Inter))
            }),
            (_, Err(_)) => self.combine_symbolic(op, left, right),
        }
    }

    fn combine_symbolic(&mut self, op: Op, left: &Value, right: &Value) -> Answer<Value> {
        match (op, left.shape(), right.shape()) {
            (Op::Minus, ..) if left == right => Ok(Value::empty()),
            _ if left == right => Ok(left.clone()),
            // A variable that gains or loses one member at a time keeps a flat value.
            (Op::Union | Op::Minus, Some(Shape::Binary(own, base, changed)), None)
                if *own == op =>
            {
                Value::lazy(op, base, &self.combine(Op::Union, changed, right)?)
            }
            (
                Op::Inter,
                Some(Shape::Binary(Op::Product, a, b)),
                Some(Shape::Binary(Op::Product, c, d)),
            ) => Value::lazy(Op::Product, &self.combine(op, a, c)?, &self.combine(op, b, d)?),
            _ => Value::lazy(op, left, right),
        }
    }

    pub(super) fn union_of(&mut self, sets: &[Value]) -> Answer<Value> {
        let mut members = Vec::new();
        for set in sets.iter().filter_map(Value::as_set) {
            self.spend(set.len())?;
            members.extend_from_slice(set);
        }
        let mut symbolic = sets.iter().filter(|set| set.shape().is_some());
        let listed = self.sorted(members)?;
        symbolic.try_fold(listed, |all, set| self.combine(Op::Union, &all, set))
    }

    pub(super) fn intersection_of(&mut self, sets: &[Value]) -> Answer<Value> {
        let (first, rest) = sets.split_first().ok_or(Undefined)?;
        rest.iter().try_fold(first.clone(), |common, set| self.combine(Op::Inter, &common, set))
    }
}

/// Both sets as intervals, when one is intervals already, which shows that they hold integers.
pub(super) fn as_intervals(left: &Value, right: &Value) -> Option<(Ranges, Ranges)> {
    left.as_ranges().or(right.as_ranges())?;
    left.to_ranges().zip(right.to_ranges())
}
