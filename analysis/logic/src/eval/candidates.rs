//! The values that hints leave for a name.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::hint::{Hint, Source};
use super::ranges::Ranges;
use super::sample::Sample;
use super::sets::as_intervals;
use super::size::estimate;
use super::value::Shape;
use super::{Answer, Effort, Evaluator, Int, Value};
use crate::{Arrow, Op};

#[derive(Clone)]
pub(super) enum Candidates {
    Only(Value),
    Among(Value),
    /// The unions of a required set with each of some sets.
    Extending {
        required: Value,
        rests: Value,
    },
}

impl Candidates {
    pub(super) fn estimate(&self) -> u64 {
        match self {
            Candidates::Only(_) => 1,
            Candidates::Among(set) | Candidates::Extending { rests: set, .. } => estimate(set),
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn read(&mut self, source: &Source, bound: &[bool]) -> Option<Value> {
        source.is_ready(bound).then(|| self.value(&source.term).ok())?
    }

    /// `None` when the hint says nothing yet.
    pub(super) fn candidates(&mut self, hint: &Hint, bound: &[bool]) -> Option<Candidates> {
        let set = match hint {
            Hint::Equals(source) => return self.read(source, bound).map(Candidates::Only),
            Hint::Within(source) => self.read(source, bound)?,
            Hint::Includes(_) => return None,
            Hint::Linear { factor, offset, op, set } => {
                let offset = self.read(offset, bound)?;
                let target = match set {
                    Some(set) if *op == Op::In => self.read(set, bound)?.to_ranges()?,
                    Some(set) => self.read(set, bound)?.to_ranges()?.complement(),
                    None => Ranges::satisfying(*op, Int::ZERO)?,
                };
                let words = offset.as_int()?.extra_words();
                self.spend(target.cost().saturating_mul(words)).ok()?;
                match *factor == Int::ZERO {
                    true => (!target.contains(offset.as_int()?)).then(Value::empty)?,
                    false => Value::ranges(target.preimage(factor, offset.as_int()?)),
                }
            }
            Hint::Provided(test) => {
                (test.is_ready(bound) && self.truth(&test.term) == Ok(false)).then(Value::empty)?
            }
            Hint::Part { sets, is_member } => return self.what_is_left(sets, *is_member, bound),
            Hint::All(hints) => {
                return hints.iter().fold(None, |so_far, hint| self.narrow(so_far, hint, bound));
            }
            Hint::Any(hints) => {
                let mut sets = Vec::new();
                for hint in hints {
                    sets.push(match self.candidates(hint, bound)? {
                        Candidates::Only(value) => self.set_of(vec![value]).ok()?,
                        Candidates::Among(set) => set,
                        Candidates::Extending { .. } => return None,
                    });
                }
                self.union_of(&sets).ok()?
            }
        };
        Some(Candidates::Among(set))
    }

    fn what_is_left(
        &mut self,
        sets: &[Source],
        is_member: bool,
        bound: &[bool],
    ) -> Option<Candidates> {
        let (whole, parts) = sets.split_first()?;
        let whole = self.read(whole, bound)?;
        let taken: Vec<Value> = parts.iter().filter_map(|part| self.read(part, bound)).collect();
        let left =
            self.union_of(&taken).and_then(|taken| self.combine(Op::Minus, &whole, &taken)).ok()?;
        Some(match is_member {
            true => Candidates::Among(left),
            false if taken.len() + 1 == parts.len() => Candidates::Only(left),
            false => Candidates::Among(Value::symbolic(Shape::Unary(Op::Pow, left)).ok()?),
        })
    }

    /// What one more hint leaves of the candidates.
    pub(super) fn narrow(
        &mut self,
        so_far: Option<Candidates>,
        hint: &Hint,
        bound: &[bool],
    ) -> Option<Candidates> {
        if so_far.as_ref().is_some_and(|so_far| so_far.estimate() <= 1) {
            return so_far;
        }
        Some(match (so_far, self.candidates(hint, bound)) {
            (Some(Candidates::Among(a)), Some(Candidates::Among(b))) => {
                Candidates::Among(self.meet(a, b))
            }
            (so_far, next) => return next.or(so_far),
        })
    }

    /// The sets of a space that include some parts, when that leaves less to choose.
    pub(super) fn extending(&mut self, space: &Value, parts: &[Value]) -> Option<Candidates> {
        let required = self.union_of(parts).ok()?;
        let mut without = |whole: &Value, part: fn(&mut Self, &Value) -> Answer<Value>| {
            let left = part(self, &required)
                .and_then(|part| self.combine(Op::Minus, whole, &part))
                .ok()?;
            Some(if self.is_empty(&left) == Ok(true) { Value::empty() } else { left })
        };
        let rests = match space.shape()? {
            Shape::Unary(Op::Pow | Op::Pow1, base) => {
                Shape::Unary(Op::Pow, without(base, |_, all| Ok(all.clone()))?)
            }
            Shape::Binary(Op::Arrow(arrow), source, target) if arrow.injective => Shape::Binary(
                Op::Arrow(*arrow),
                without(source, Self::domain)?,
                without(target, Self::range)?,
            ),
            Shape::Binary(Op::Arrow(arrow), source, target) if arrow.functional => {
                let onto_any = Op::Arrow(Arrow { surjective: false, ..*arrow });
                Shape::Binary(onto_any, without(source, Self::domain)?, target.clone())
            }
            Shape::Binary(Op::Arrow(_), source, target) => {
                let pairs = Value::lazy(Op::Product, source, target).ok()?;
                Shape::Unary(Op::Pow, without(&pairs, |_, all| Ok(all.clone()))?)
            }
            _ => return None,
        };
        let rests = Value::symbolic(rests).ok()?;
        (estimate(&rests) <= estimate(space)).then_some(Candidates::Extending { required, rests })
    }

    /// The values to try: all candidates if they are few enough, else some.
    pub(super) fn draw(&mut self, candidates: Candidates, effort: &Effort) -> Answer<Sample> {
        let is_small = candidates.estimate() <= effort.exhaustive as u64;
        let limit = if is_small { effort.exhaustive } else { effort.breadth };
        let sample = match candidates {
            Candidates::Only(value) => {
                return Ok(Sample { members: vec![self.settle(value)], complete: true });
            }
            Candidates::Among(set) if set.shape().is_none() || set.as_ranges().is_some() => {
                return self.sample(&set, limit);
            }
            Candidates::Among(set) => self.sample(&set, limit)?,
            Candidates::Extending { required, rests } => {
                let rests = self.sample(&rests, limit)?;
                let unions =
                    rests.members.iter().map(|rest| self.combine(Op::Union, rest, &required));
                Sample { members: unions.collect::<Answer<_>>()?, complete: rests.complete }
            }
        };
        let distinct: IndexSet<_, FxBuildHasher> =
            sample.members.into_iter().map(|member| self.settle(member)).collect();
        Ok(Sample { members: distinct.into_iter().collect(), complete: sample.complete })
    }

    /// The intersection where that is cheap, else the more promising set.
    fn meet(&mut self, a: Value, b: Value) -> Value {
        let common = match (a.shape(), b.shape()) {
            (
                Some(Shape::Unary(Op::Pow | Op::Pow1, p)),
                Some(Shape::Unary(Op::Pow | Op::Pow1, q)),
            ) => Value::symbolic(Shape::Unary(Op::Pow, self.meet(p.clone(), q.clone()))).ok(),
            (None, _) | (_, None) => self.combine(Op::Inter, &a, &b).ok(),
            _ => as_intervals(&a, &b).map(|(a, b)| Value::ranges(a.combine(&b, |a, b| a && b))),
        };
        let rank = |set: &Value| match set.shape() {
            Some(Shape::Binary(Op::Arrow(arrow), ..)) => (estimate(set), Some(*arrow)),
            _ => (estimate(set), None),
        };
        let (first, second) = (rank(&a), rank(&b));
        let is_first_better = first.0 < second.0 || (first.0 == second.0 && first.1 > second.1);
        common.unwrap_or(if is_first_better { a } else { b })
    }
}
