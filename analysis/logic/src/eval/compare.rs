//! Membership, inclusion and equality, on symbolic sets too.

use super::Undecided::Unknown;
use super::ranges::Ranges;
use super::sets::as_intervals;
use super::size::estimate;
use super::value::Shape;
use super::{Answer, Evaluator, MAX_ELEMENTS, Value, every, not, some, suffices};
use crate::{Arrow, Op};

impl Evaluator<'_> {
    pub(super) fn equal(&mut self, a: &Value, b: &Value) -> Answer<bool> {
        if let (Value::Int(a), Value::Int(b)) = (a, b) {
            return Ok(a == b);
        }
        self.spend(a.surcharge().min(b.surcharge()))?;
        if a == b || (a.is_canonical() && b.is_canonical()) {
            return Ok(a == b);
        }
        match (a.as_pair(), b.as_pair()) {
            (Some(a), Some(b)) => every([self.equal(a.0, b.0), self.equal(a.1, b.1)]),
            _ => every([(a, b), (b, a)].into_iter().map(|(a, b)| self.is_subset(a, b))),
        }
    }

    pub(super) fn contains(&mut self, set: &Value, member: &Value) -> Answer<bool> {
        self.spend(1 + member.surcharge())?;
        let shape = match set {
            Value::Set(members) if member.is_canonical() => {
                return Ok(members.binary_search(member).is_ok());
            }
            Value::Set(members) => return some(members.iter().map(|own| self.equal(own, member))),
            _ => set.shape().ok_or(Unknown)?,
        };
        match shape {
            Shape::Ranges(ranges) => Ok(ranges.contains(member.as_int().ok_or(Unknown)?)),
            Shape::Comprehension(closure) => self.closure_contains(closure, member),
            Shape::Call(callee, sets) => match callee.operator().native {
                Some(_) => self.is_sequence(member, &sets[0]),
                None => self.datatype_contains(set, member),
            },
            Shape::Unary(Op::Pow, base) => self.is_subset(member, base),
            Shape::Unary(Op::Pow1, base) => {
                every([self.is_subset(member, base), not(self.is_empty(member))])
            }
            Shape::Unary(Op::Dom, relation) => {
                let image = self.image_of_point(relation, member)?;
                not(self.is_empty(&image))
            }
            Shape::Binary(Op::Union, a, b) => {
                some([self.contains(a, member), self.contains(b, member)])
            }
            Shape::Binary(Op::Inter, a, b) => {
                every([self.contains(a, member), self.contains(b, member)])
            }
            Shape::Binary(Op::Minus, a, b) => {
                every([self.contains(a, member), not(self.contains(b, member))])
            }
            Shape::Binary(Op::Arrow(arrow), a, b) => self.is_relation(member, *arrow, a, b),
            Shape::Unary(_, inverted) => {
                let (left, right) = member.as_pair().ok_or(Unknown)?;
                self.contains(inverted, &Value::pair(right.clone(), left.clone()))
            }
            Shape::Binary(..) => {
                let (left, right) = member.as_pair().ok_or(Unknown)?;
                let image = self.image_of_point(set, left)?;
                self.contains(&image, right)
            }
        }
    }

    fn is_relation(
        &mut self,
        relation: &Value,
        arrow: Arrow,
        source: &Value,
        target: &Value,
    ) -> Answer<bool> {
        let relation = &self.settle(relation.clone());
        let functional = if arrow.functional { self.is_function(relation) } else { Ok(true) };
        let injective = match arrow.injective {
            true => self.inverse(relation).and_then(|inverse| self.is_function(&inverse)),
            false => Ok(true),
        };
        let sides = [
            (self.domain(relation), source, arrow.total),
            (self.range(relation), target, arrow.surjective),
        ];
        let covered = sides.into_iter().map(|(used, allowed, all)| {
            if all { self.equal(&used?, allowed) } else { self.is_subset(&used?, allowed) }
        });
        every([functional, injective].into_iter().chain(covered))
    }

    pub(super) fn is_strict_subset(&mut self, a: &Value, b: &Value) -> Answer<bool> {
        every([self.is_subset(a, b), not(self.is_subset(b, a))])
    }

    pub(super) fn is_subset(&mut self, a: &Value, b: &Value) -> Answer<bool> {
        self.spend(1)?;
        if let Some(members) = a.as_set() {
            return every(members.iter().map(|member| self.contains(b, member)));
        }
        self.spend(a.surcharge())?;
        if let Some((a, b)) = as_intervals(a, b) {
            return Ok(a.combine(&b, |a, b| !a || b) == Ranges::ALL);
        }
        if a == b || b.as_ranges() == Some(&Ranges::ALL) {
            return Ok(true);
        }
        self.is_subset_by_shape(a, b).or_else(|_| self.is_subset_by_sample(a, b))
    }

    fn is_subset_by_shape(&mut self, a: &Value, b: &Value) -> Answer<bool> {
        match (a.shape().ok_or(Unknown)?, b.shape()) {
            (Shape::Binary(Op::Union, p, q), _) => {
                every([self.is_subset(p, b), self.is_subset(q, b)])
            }
            (_, Some(Shape::Binary(Op::Inter, p, q))) => {
                every([self.is_subset(a, p), self.is_subset(a, q)])
            }
            (_, Some(Shape::Binary(Op::Product, p, q))) => {
                let (domain, range) = (self.domain(a)?, self.range(a)?);
                every([self.is_subset(&domain, p), self.is_subset(&range, q)])
            }
            (Shape::Unary(Op::Pow | Op::Pow1, p), Some(Shape::Unary(Op::Pow, q))) => {
                self.is_subset(p, q)
            }
            (Shape::Binary(Op::Arrow(_), p, q), Some(Shape::Unary(Op::Pow, pairs))) => {
                suffices(self.is_subset(&Value::lazy(Op::Product, p, q)?, pairs))
            }
            (Shape::Binary(Op::Minus, p, q), Some(Shape::Binary(Op::Minus, r, s))) => {
                suffices(every([self.is_subset(p, r), self.is_subset(s, q)]))
            }
            (Shape::Binary(Op::Inter, p, q), _) => {
                suffices(some([self.is_subset(p, b), self.is_subset(q, b)]))
            }
            (
                Shape::Binary(Op::Minus | Op::RanRestrict | Op::RanSubtract, whole, _)
                | Shape::Binary(Op::DomRestrict | Op::DomSubtract, _, whole),
                _,
            ) => suffices(self.is_subset(whole, b)),
            (Shape::Unary(Op::Dom, relation), _) => {
                let bound = self.domain_bound(relation)?;
                suffices(self.is_subset(&bound, b))
            }
            (Shape::Call(own, parts), Some(Shape::Call(other, wholes))) if own == other => {
                suffices(every(parts.iter().zip(wholes).map(|(p, q)| self.is_subset(p, q))))
            }
            (Shape::Comprehension(closure), _) => self.closure_within(closure, b),
            (_, Some(Shape::Comprehension(closure))) => self.closure_covers(closure, a),
            (_, Some(Shape::Binary(Op::Union, p, q))) => {
                suffices(some([self.is_subset(a, p), self.is_subset(a, q)]))
            }
            _ => Err(Unknown),
        }
    }

    /// Looks for a member of `a` outside `b`: among enough of them to outnumber a listed `b`.
    fn is_subset_by_sample(&mut self, a: &Value, b: &Value) -> Answer<bool> {
        let few = b.as_set().map_or(0, |members| members.len()) + 16;
        let all = estimate(a) <= MAX_ELEMENTS as u64 && b.as_set().is_none();
        let sample = self.sample(a, if all { MAX_ELEMENTS } else { few })?;
        let inside = sample.members.iter().map(|member| self.contains(b, member));
        every(inside.chain([suffices(Ok(sample.complete))]))
    }

    pub(super) fn is_partition(&mut self, whole: &Value, parts: &[Value]) -> Answer<bool> {
        let listed: Option<usize> = parts.iter().map(|part| Some(part.as_set()?.len())).sum();
        if let Some(total) = listed {
            let union = self.union_of(parts)?;
            return Ok(estimate(&union) == total as u64 && self.equal(whole, &union)?);
        }
        let mut union = Value::empty();
        let mut tests = Vec::new();
        for part in parts {
            let common = self.combine(Op::Inter, &union, part)?;
            tests.push(self.is_empty(&common));
            union = self.combine(Op::Union, &union, part)?;
        }
        tests.push(self.equal(whole, &union));
        every(tests)
    }
}
