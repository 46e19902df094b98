//! How large a set is.

use super::Undecided::{Undefined, Unknown};
use super::value::Shape;
use super::{Answer, Evaluator, Int, Value, every, some, suffices};
use crate::{Arrow, Op};

/// A quick upper bound on the number of members; `u64::MAX` when there is none.
pub(super) fn estimate(set: &Value) -> u64 {
    let Some(shape) = set.shape() else { return set.as_set().map_or(0, |set| set.len() as u64) };
    match shape {
        Shape::Ranges(ranges) => {
            ranges.count().and_then(|count| count.to_i64()).map_or(u64::MAX, |count| count as u64)
        }
        Shape::Unary(Op::Pow | Op::Pow1, base) => power(2, estimate(base)),
        Shape::Unary(_, relation) => estimate(relation),
        Shape::Binary(op, left, right) => {
            let (left, right) = (estimate(left), estimate(right));
            match op {
                Op::Union | Op::Override => left.saturating_add(right),
                Op::Inter => left.min(right),
                Op::Minus | Op::RanRestrict | Op::RanSubtract => left,
                Op::DomRestrict | Op::DomSubtract => right,
                Op::Arrow(arrow) => estimate_relations(*arrow, left, right),
                _ => left.saturating_mul(right),
            }
        }
        Shape::Comprehension(_) | Shape::Call(..) => u64::MAX,
    }
}

fn estimate_relations(arrow: Arrow, sources: u64, targets: u64) -> u64 {
    if !arrow.functional {
        power(2, sources.saturating_mul(targets))
    } else if !arrow.total {
        power(targets.saturating_add(1), sources)
    } else if arrow.injective && sources <= 20 {
        // The source may be smaller than its estimate, so no factor may be zero.
        (0..sources)
            .fold(1, |all: u64, used| all.saturating_mul(targets.saturating_sub(used).max(1)))
    } else {
        power(targets.max(1), sources)
    }
}

fn power(base: u64, exponent: u64) -> u64 {
    base.saturating_pow(exponent.min(64) as u32)
}

impl Evaluator<'_> {
    pub(super) fn count(&mut self, set: &Value) -> Answer<Int> {
        if !self.is_finite(set)? {
            return Err(Undefined);
        }
        (self.count_by_formula(set).ok())
            .map_or_else(|| self.listed(set).map(|members| Int::from(members.len() as i64)), Ok)
    }

    fn count_by_formula(&mut self, set: &Value) -> Answer<Int> {
        let two = Int::from(2);
        match set.shape().ok_or(Unknown)? {
            Shape::Ranges(ranges) => ranges.count().ok_or(Unknown),
            Shape::Unary(Op::Pow, base) => two.power(&self.count(base)?),
            Shape::Unary(Op::Pow1, base) => Ok(two.power(&self.count(base)?)?.minus(&Int::ONE)),
            Shape::Binary(op @ (Op::Product | Op::Arrow(_)), left, right) => {
                let (left, right) = (self.count(left)?, self.count(right)?);
                match *op {
                    Op::Product => left.times(&right),
                    Op::Arrow(Arrow::RELATION) => two.power(&left.times(&right)?),
                    Op::Arrow(Arrow::FUNCTION) => right.plus(&Int::ONE).power(&left),
                    Op::Arrow(arrow) if arrow == Arrow::FUNCTION.total() => right.power(&left),
                    _ => Err(Unknown),
                }
            }
            _ => Err(Unknown),
        }
    }

    pub(super) fn is_finite(&mut self, set: &Value) -> Answer<bool> {
        self.spend(1)?;
        let Some(shape) = set.shape().filter(|_| estimate(set) == u64::MAX) else {
            return Ok(true);
        };
        match shape {
            Shape::Ranges(ranges) => Ok(ranges.count().is_some()),
            Shape::Unary(Op::Dom, relation) => suffices(self.is_finite(relation)),
            Shape::Unary(_, base) => self.is_finite(base),
            Shape::Binary(Op::Product | Op::Arrow(Arrow::RELATION | Arrow::FUNCTION), a, b) => {
                let both = every([self.is_finite(a), self.is_finite(b)]);
                some([both, self.is_empty(a), self.is_empty(b)])
            }
            Shape::Binary(Op::Union, a, b) => every([self.is_finite(a), self.is_finite(b)]),
            Shape::Binary(Op::Minus, a, b) if self.is_finite(b) == Ok(true) => self.is_finite(a),
            Shape::Binary(op, a, b) => {
                let (a, b) = (self.is_finite(a), self.is_finite(b));
                suffices(match op {
                    Op::Inter => some([a, b]),
                    Op::Minus | Op::RanRestrict | Op::RanSubtract => a,
                    Op::DomRestrict | Op::DomSubtract => b,
                    _ => every([a, b]),
                })
                .or_else(|_| self.finite_by_domain(set))
            }
            Shape::Comprehension(_) => self.finite_by_domain(set),
            Shape::Call(..) => Err(Unknown),
        }
    }

    /// A relation with an infinite domain is infinite, and a function with a finite one is finite.
    fn finite_by_domain(&mut self, set: &Value) -> Answer<bool> {
        let domain = self.domain(set)?;
        if matches!(domain.shape(), Some(Shape::Unary(Op::Dom, _))) {
            return Err(Unknown);
        }
        if self.is_finite(&domain)? { suffices(self.is_function(set)) } else { Ok(false) }
    }

    pub(super) fn is_empty(&mut self, set: &Value) -> Answer<bool> {
        match set.shape() {
            None => Ok(estimate(set) == 0),
            Some(Shape::Unary(Op::Pow, _)) => Ok(false),
            Some(Shape::Unary(_, base)) => self.is_empty(base),
            Some(Shape::Binary(Op::Product, a, b)) => some([self.is_empty(a), self.is_empty(b)]),
            Some(Shape::Binary(Op::Minus, a, b)) => self.is_subset(a, b),
            Some(_) => {
                let sample = self.sample(set, 8)?;
                if sample.members.is_empty() { suffices(Ok(sample.complete)) } else { Ok(false) }
            }
        }
    }
}
