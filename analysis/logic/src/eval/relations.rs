//! The operators on relations and functions.

use super::Undecided::{Undefined, Unknown};
use super::value::Shape;
use super::{Answer, Evaluator, MAX_ELEMENTS, Value, every, some, suffices};
use crate::Op;

fn rights(pairs: &[Value]) -> impl Iterator<Item = Value> {
    pairs.iter().filter_map(Value::as_pair).map(|pair| pair.1.clone())
}

impl Evaluator<'_> {
    pub(super) fn apply(&mut self, function: &Value, argument: &Value) -> Answer<Value> {
        if let Some(pairs) = function.as_set() {
            let result = rights(pairs.pairs_from(&self.canonical(argument)?)).next();
            return result.filter(|_| pairs.is_functional()).ok_or(Undefined);
        }
        if let Some(Shape::Comprehension(closure)) = function.shape()
            && let Some(result) = self.apply_lambda(closure, argument)
        {
            return result;
        }
        if !self.is_function(function)? {
            return Err(Undefined);
        }
        let image = self.image_of_point(function, argument)?;
        self.listed(&image)?.first().cloned().ok_or(Undefined)
    }

    pub(super) fn is_function(&mut self, relation: &Value) -> Answer<bool> {
        self.spend(1)?;
        let by_shape = match relation.shape() {
            None => return Ok(relation.as_set().ok_or(Unknown)?.is_functional()),
            Some(Shape::Comprehension(closure)) => suffices(Ok(closure.is_lambda())),
            Some(Shape::Binary(op, a, b)) => self.is_function_by_shape(*op, a, b),
            Some(_) => Err(Unknown),
        };
        by_shape.or_else(|_| match self.listed(relation) {
            Ok(pairs) => Ok(pairs.is_functional()),
            Err(_) => {
                let sample = self.sample(relation, 32)?;
                let some_pairs = self.set_of(sample.members)?;
                if self.is_function(&some_pairs)? { Err(Unknown) } else { Ok(false) }
            }
        })
    }

    fn is_function_by_shape(&mut self, op: Op, a: &Value, b: &Value) -> Answer<bool> {
        match op {
            Op::Product => {
                let at_most_one = match self.count(b) {
                    Err(Undefined) => Ok(false),
                    count => count.map(|count| count <= super::Int::ONE),
                };
                some([self.is_empty(a), at_most_one])
            }
            Op::Union => {
                let (left, right) = (self.domain(a)?, self.domain(b)?);
                let common = self.combine(Op::Inter, &left, &right)?;
                suffices(every([self.is_function(a), self.is_function(b), self.is_empty(&common)]))
            }
            Op::Inter => suffices(some([self.is_function(a), self.is_function(b)])),
            Op::Minus | Op::RanRestrict | Op::RanSubtract => suffices(self.is_function(a)),
            Op::DomRestrict | Op::DomSubtract => suffices(self.is_function(b)),
            _ => suffices(every([self.is_function(a), self.is_function(b)])),
        }
    }

    /// `relation[{point}]`.
    pub(super) fn image_of_point(&mut self, relation: &Value, point: &Value) -> Answer<Value> {
        self.spend(1)?;
        let (op, a, b) = match relation.shape() {
            None => {
                let pairs = relation.as_set().ok_or(Unknown)?.pairs_from(&self.canonical(point)?);
                return self.set_of(rights(pairs).collect());
            }
            Some(Shape::Comprehension(closure)) => return self.closure_image(closure, point),
            Some(Shape::Binary(op, a, b)) => (*op, a, b),
            Some(_) => return Err(Unknown),
        };
        match op {
            Op::Product => Ok(if self.contains(a, point)? { b.clone() } else { Value::empty() }),
            Op::DomRestrict | Op::DomSubtract => {
                let kept = self.contains(a, point)? == (op == Op::DomRestrict);
                if kept { self.image_of_point(b, point) } else { Ok(Value::empty()) }
            }
            Op::RanRestrict | Op::RanSubtract => {
                let image = self.image_of_point(a, point)?;
                self.combine(set_operator(op), &image, b)
            }
            Op::Override => {
                let image = self.image_of_point(b, point)?;
                if self.is_empty(&image)? { self.image_of_point(a, point) } else { Ok(image) }
            }
            Op::Compose => self.image_of_point(a, point).and_then(|middle| self.image(b, &middle)),
            Op::Parallel => {
                let (left, right) = point.as_pair().ok_or(Unknown)?;
                Value::lazy(
                    Op::Product,
                    &self.image_of_point(a, left)?,
                    &self.image_of_point(b, right)?,
                )
            }
            _ => {
                let (left, right) =
                    (self.image_of_point(a, point)?, self.image_of_point(b, point)?);
                self.binary(if op == Op::Direct { Op::Product } else { op }, &left, &right)
            }
        }
    }

    pub(super) fn image(&mut self, relation: &Value, set: &Value) -> Answer<Value> {
        if let (Some(pairs), Some(points)) = (relation.as_set(), set.as_set()) {
            self.spend(points.len())?;
            return self.set_of(points.iter().flat_map(|x| rights(pairs.pairs_from(x))).collect());
        }
        if relation.shape().is_some()
            && let Ok(points) = self.listed(set)
        {
            let images = points.iter().map(|point| self.image_of_point(relation, point));
            return images.collect::<Answer<Vec<_>>>().and_then(|images| self.union_of(&images));
        }
        self.restrict(Op::DomRestrict, relation, set).and_then(|part| self.range(&part))
    }

    /// Unknown for a set that is not a relation.
    pub(super) fn domain(&mut self, relation: &Value) -> Answer<Value> {
        self.spend(1)?;
        match relation.shape() {
            Some(Shape::Binary(Op::Product, a, b)) => {
                Ok(if self.is_empty(b)? { Value::empty() } else { a.clone() })
            }
            Some(Shape::Binary(Op::Union | Op::Override, a, b)) => {
                let (a, b) = (self.domain(a)?, self.domain(b)?);
                self.combine(Op::Union, &a, &b)
            }
            Some(Shape::Binary(op @ (Op::DomRestrict | Op::DomSubtract), set, inner)) => {
                let domain = self.domain(inner)?;
                self.combine(set_operator(*op), &domain, set)
            }
            Some(Shape::Comprehension(closure)) => self.closure_domain(closure),
            _ => match self.listed(relation) {
                Ok(pairs) => {
                    let firsts =
                        pairs.iter().map(|pair| Ok(pair.as_pair().ok_or(Unknown)?.0.clone()));
                    self.set_of(firsts.collect::<Answer<_>>()?)
                }
                Err(_) => Value::symbolic(Shape::Unary(Op::Dom, relation.clone())),
            },
        }
    }

    /// A superset of a domain that could not be worked out.
    pub(super) fn domain_bound(&mut self, relation: &Value) -> Answer<Value> {
        match relation.shape() {
            Some(Shape::Binary(
                Op::RanRestrict
                | Op::RanSubtract
                | Op::Minus
                | Op::Inter
                | Op::Compose
                | Op::Direct,
                whole,
                _,
            )) => self.domain(whole),
            _ => Err(Unknown),
        }
    }

    pub(super) fn range(&mut self, relation: &Value) -> Answer<Value> {
        match relation.as_set() {
            Some(pairs) => self.set_of(rights(pairs).collect()),
            None => self.inverse(relation).and_then(|inverse| self.domain(&inverse)),
        }
    }

    pub(super) fn inverse(&mut self, relation: &Value) -> Answer<Value> {
        self.spend(1)?;
        match relation.shape() {
            Some(Shape::Unary(Op::Inverse, inner)) => Ok(inner.clone()),
            Some(Shape::Binary(Op::Product, a, b)) => Value::lazy(Op::Product, b, a),
            Some(Shape::Binary(op @ (Op::Union | Op::Inter | Op::Minus), a, b)) => {
                Value::lazy(*op, &self.inverse(a)?, &self.inverse(b)?)
            }
            Some(Shape::Binary(Op::Compose, a, b)) => {
                Value::lazy(Op::Compose, &self.inverse(b)?, &self.inverse(a)?)
            }
            Some(Shape::Binary(Op::Override, a, b)) => {
                let kept = self
                    .domain(b)
                    .and_then(|replaced| self.restrict(Op::DomSubtract, a, &replaced))?;
                Value::lazy(Op::Union, &self.inverse(&kept)?, &self.inverse(b)?)
            }
            Some(Shape::Binary(op @ (Op::DomRestrict | Op::DomSubtract), set, inner)) => {
                let op = if *op == Op::DomRestrict { Op::RanRestrict } else { Op::RanSubtract };
                Value::lazy(op, &self.inverse(inner)?, set)
            }
            Some(Shape::Binary(op @ (Op::RanRestrict | Op::RanSubtract), inner, set)) => {
                let op = if *op == Op::RanRestrict { Op::DomRestrict } else { Op::DomSubtract };
                Value::lazy(op, set, &self.inverse(inner)?)
            }
            Some(Shape::Comprehension(closure)) if closure.sides().is_some() => {
                self.closure_inverse(closure)
            }
            _ => match self.listed(relation) {
                Ok(pairs) => self.set_of(
                    pairs.pairs().map(|(x, y)| Value::pair(y.clone(), x.clone())).collect(),
                ),
                Err(_) => Value::symbolic(Shape::Unary(Op::Inverse, relation.clone())),
            },
        }
    }

    /// `◁`, `⩤`, `▷` or `⩥`.
    pub(super) fn restrict(&mut self, op: Op, relation: &Value, set: &Value) -> Answer<Value> {
        let on_domain = matches!(op, Op::DomRestrict | Op::DomSubtract);
        let inside = set_operator(op) == Op::Inter;
        match relation.shape() {
            Some(Shape::Binary(Op::Product, a, b)) if on_domain => {
                return Value::lazy(Op::Product, &self.combine(set_operator(op), a, set)?, b);
            }
            Some(Shape::Binary(Op::Product, a, b)) => {
                return Value::lazy(Op::Product, a, &self.combine(set_operator(op), b, set)?);
            }
            Some(Shape::Comprehension(closure)) if closure.sides().is_some() => {
                return self.closure_restricted(closure, on_domain, inside, set);
            }
            _ => {}
        }
        if let Ok(pairs) = self.listed(relation) {
            return self.filter(&pairs, |this, pair| {
                let (left, right) = pair.as_pair().ok_or(Unknown)?;
                Ok(this.contains(set, if on_domain { left } else { right })? == inside)
            });
        }
        if op == Op::DomRestrict
            && let Ok(points) = self.listed(set)
            && let Ok(part) = self.tabulate(points.iter().map(|x| (x, x)), relation)
        {
            return Ok(part);
        }
        if on_domain { Value::lazy(op, set, relation) } else { Value::lazy(op, relation, set) }
    }

    /// The pairs `x ↦ z` with `x ↦ y` among `pairs` and `y ↦ z` in `relation`.
    fn tabulate<'a>(
        &mut self,
        pairs: impl Iterator<Item = (&'a Value, &'a Value)>,
        relation: &Value,
    ) -> Answer<Value> {
        let mut table = Vec::new();
        for (x, y) in pairs {
            let image = self.image_of_point(relation, y).and_then(|image| self.listed(&image))?;
            self.spend(image.len())?;
            table.extend(image.iter().map(|z| Value::pair(x.clone(), z.clone())));
        }
        self.set_of(table)
    }

    pub(super) fn compose(&mut self, first: &Value, second: &Value) -> Answer<Value> {
        (self.listed(first).and_then(|pairs| self.tabulate(pairs.pairs(), second)))
            .or_else(|_| {
                let backward = self.listed(second).and_then(|_| self.inverse(second))?;
                let (backward, first) = (self.listed(&backward)?, self.inverse(first)?);
                self.tabulate(backward.pairs(), &first).and_then(|table| self.inverse(&table))
            })
            .or_else(|_| Value::lazy(Op::Compose, first, second))
    }

    pub(super) fn overridden(&mut self, base: &Value, changes: &Value) -> Answer<Value> {
        if let Some(Shape::Binary(Op::Override, inner, earlier)) = base.shape() {
            return Value::lazy(Op::Override, inner, &self.overridden(earlier, changes)?);
        }
        let Ok(pairs) = self.listed(base) else { return Value::lazy(Op::Override, base, changes) };
        if let Some(changes) = changes.as_set() {
            let unchanged = |pair: &&Value| {
                pair.as_pair().is_some_and(|(x, _)| changes.pairs_from(x).is_empty())
            };
            return self
                .set_of(pairs.iter().filter(unchanged).chain(changes.iter()).cloned().collect());
        }
        let replaced = self.domain(changes)?;
        let kept = self.restrict(Op::DomSubtract, &Value::Set(pairs), &replaced)?;
        self.combine(Op::Union, &kept, changes)
    }

    /// `⊗` or `∥`.
    pub(super) fn side_by_side(&mut self, op: Op, left: &Value, right: &Value) -> Answer<Value> {
        let (Ok(a), Ok(b)) = (self.listed(left), self.listed(right)) else {
            return Value::lazy(op, left, right);
        };
        let mut table = Vec::new();
        for (x, y) in a.pairs() {
            let partners = if op == Op::Direct { b.pairs_from(x) } else { &b[..] };
            if table.len() + partners.len() > MAX_ELEMENTS {
                return Value::lazy(op, left, right);
            }
            table.extend(partners.iter().filter_map(Value::as_pair).map(|(z, w)| {
                let from =
                    if op == Op::Direct { x.clone() } else { Value::pair(x.clone(), z.clone()) };
                Value::pair(from, Value::pair(y.clone(), w.clone()))
            }));
        }
        self.set_of(table)
    }
}

/// What a restriction does to the domain or range.
fn set_operator(restriction: Op) -> Op {
    if matches!(restriction, Op::DomRestrict | Op::RanRestrict) { Op::Inter } else { Op::Minus }
}
