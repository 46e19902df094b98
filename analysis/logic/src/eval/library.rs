//! The operators of the standard library that are quicker to compute than their definitions are.

use rustc_hash::FxHashSet;

use super::Undecided::{Undefined, Unknown};
use super::sample::Sample;
use super::value::Shape;
use super::{Answer, Evaluator, Int, MAX_ELEMENTS, Value, every};
use crate::{Callee, Native};

/// The longest sequence in a sample.
const MAX_SAMPLED: usize = 32;

impl Evaluator<'_> {
    pub(super) fn natively(
        &mut self,
        native: Native,
        callee: &Callee,
        values: Vec<Value>,
    ) -> Answer<Value> {
        match (native, &values[..]) {
            (Native::Sequences, [_]) => Value::symbolic(Shape::Call(callee.clone(), values.into())),
            (Native::Sum, [relation]) => self.sum(relation),
            (Native::Closure, [relation]) => self.transitive_closure(relation),
            _ => Err(Unknown),
        }
    }

    fn sum(&mut self, relation: &Value) -> Answer<Value> {
        if !self.is_finite(relation)? {
            return Err(Undefined);
        }
        let pairs = self.listed(relation)?;
        self.spend(pairs.len() + relation.surcharge())?;
        let add =
            |sum: Int, (_, next): (_, &Value)| sum.plus(next.as_int().ok_or(Unknown)?).bounded();
        pairs.pairs().try_fold(Int::ZERO, add).map(Value::Int)
    }

    fn transitive_closure(&mut self, relation: &Value) -> Answer<Value> {
        let steps = self.listed(relation)?;
        let mut waiting: Vec<(&Value, &Value)> = steps.pairs().collect();
        let mut reached: FxHashSet<(&Value, &Value)> = waiting.iter().copied().collect();
        while let Some((from, via)) = waiting.pop() {
            for (_, to) in steps.pairs_from(via).iter().filter_map(Value::as_pair) {
                self.spend(1 + from.surcharge() + to.surcharge())?;
                waiting.extend(reached.insert((from, to)).then_some((from, to)));
            }
            if reached.len() > MAX_ELEMENTS {
                return Err(Unknown);
            }
        }
        self.set_of(reached.into_iter().map(|(a, b)| Value::pair(a.clone(), b.clone())).collect())
    }

    /// Whether `relation ∈ seq(set)`.
    pub(super) fn is_sequence(&mut self, relation: &Value, set: &Value) -> Answer<bool> {
        if !self.is_finite(relation)? {
            return Ok(false);
        }
        let entries = self.listed(relation)?;
        every(entries.pairs().zip(1_i64..).map(|((index, member), place)| {
            Ok(*index == Value::int(place) && self.contains(set, member)?)
        }))
    }

    /// Some of each length in turn, and fewer of the longer ones.
    pub(super) fn sample_sequences(&mut self, set: &Value, limit: usize) -> Answer<Sample> {
        let mut members = Vec::new();
        for length in 0..=MAX_SAMPLED {
            let room = limit - members.len();
            let places = (1..=length as i64).map(Value::int).collect();
            let total = crate::Op::Arrow(crate::Arrow::FUNCTION.total());
            let all = Value::lazy(total, &Value::of_canonical(places), set)?;
            members.extend(self.sample(&all, room.div_ceil(2))?.members);
            if members.len() >= limit {
                break;
            }
        }
        Ok(Sample { members, complete: false })
    }
}
