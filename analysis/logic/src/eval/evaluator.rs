//! Terms to values, from left to right as Rodin's well-definedness conditions read them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Undecided::{Undefined, Unknown};
use super::ranges::Ranges;
use super::recall::Recall;
use super::value::Shape;
use super::{Answer, Constraints, FUEL, Int, MAX_ELEMENTS, Undecided, Valuation, Value, not};
use crate::{Kind, Name, Op, Term, Type, work};

/// Evaluates many terms under one valuation and some further names, and keeps what it has worked
/// out about their quantifiers.
pub struct Evaluator<'v> {
    pub(super) valuation: &'v Valuation,
    /// They hide the valuation's.
    pub(super) locals: FxHashMap<Name, Value>,
    /// What each binding in force has hidden, innermost last.
    hidden: Vec<(Name, Option<Value>)>,
    pub(super) problems: FxHashMap<Term, Arc<Constraints>>,
    pub(super) fuel: u64,
    pub(super) max_elements: usize,
    /// Whether the term at hand is already known to be well defined.
    pub(super) known_defined: bool,
    pub(super) recall: Option<Box<Recall>>,
    /// How deep the bodies of the operators that are being evaluated are, together.
    pub(super) nesting: usize,
}

impl<'v> Evaluator<'v> {
    pub fn new(valuation: &'v Valuation) -> Evaluator<'v> {
        Evaluator {
            valuation,
            locals: FxHashMap::default(),
            hidden: Vec::new(),
            problems: FxHashMap::default(),
            fuel: 0,
            max_elements: MAX_ELEMENTS,
            known_defined: false,
            recall: None,
            nesting: 0,
        }
    }

    /// Keeps sets symbolic above a smaller size. Answers stay the same or become unknown.
    ///
    /// Not for the product: only with it can a test try the rules for symbolic sets on sets that
    /// are small enough to have a known answer.
    #[doc(hidden)]
    pub fn writing_out_at_most(self, elements: usize) -> Evaluator<'v> {
        Evaluator { max_elements: elements.min(MAX_ELEMENTS), ..self }
    }

    /// Gives a name a value from now on.
    pub fn assign(&mut self, name: &Name, value: Value) {
        self.recall.iter_mut().for_each(|recall| recall.forget(name));
        match self.locals.get_mut(name) {
            Some(slot) => *slot = value,
            None => drop(self.locals.insert(name.clone(), value)),
        }
    }

    /// As [`evaluate`](super::evaluate).
    pub fn evaluate(&mut self, term: &Term) -> Result<Value, Undecided> {
        self.fuelled(term, |this| this.value(term).map(|value| this.settle(value)))
    }

    /// As [`holds`](super::holds).
    pub fn holds(&mut self, term: &Term) -> Result<bool, Undecided> {
        self.fuelled(term, |this| this.truth(term))
    }

    /// Runs `work`, which may ask only about terms that have been shown to be well defined.
    pub fn assuming_defined<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.known_defined = true;
            work(this)
        })
    }

    /// A term with a temporal operator or an event has no value in a state.
    fn fuelled<T>(&mut self, term: &Term, read: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        self.fuel = FUEL;
        let answer = if term.is_modal() { Err(Unknown) } else { read(self) };
        work::spend(FUEL - self.fuel);
        answer
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Answer<()> {
        self.fuel = self.fuel.saturating_sub(steps as u64);
        if self.fuel == 0 { Err(Unknown) } else { Ok(()) }
    }

    /// Gives a name a value until the enclosing [`Evaluator::scoped`] ends.
    pub(super) fn bind(&mut self, name: &Name, value: Value) {
        self.recall.iter_mut().for_each(|recall| recall.forget(name));
        let old = self.locals.insert(name.clone(), value);
        self.hidden.push((name.clone(), old));
    }

    pub(super) fn scoped<T>(&mut self, within: impl FnOnce(&mut Self) -> T) -> T {
        let (depth, known_defined) = (self.hidden.len(), self.known_defined);
        let result = within(self);
        for (name, old) in self.hidden.drain(depth..).rev() {
            self.recall.iter_mut().for_each(|recall| recall.forget(&name));
            match old {
                Some(old) => self.locals.insert(name, old),
                None => self.locals.remove(&name),
            };
        }
        self.known_defined = known_defined;
        result
    }

    pub(super) fn lookup(&self, name: &Name) -> Answer<Value> {
        self.locals.get(name).or_else(|| self.valuation.get(name)).cloned().ok_or(Unknown)
    }

    pub(super) fn truth(&mut self, term: &Term) -> Answer<bool> {
        self.spend(1)?;
        let (op, args) = match term.kind() {
            Kind::Op(op, args) => (*op, &args[..]),
            Kind::Bind(binding) => {
                let truth =
                    self.recalled(term, |this| this.quantified(term, binding).map(Value::Bool));
                return Ok(matches!(truth?, Value::Bool(true)));
            }
            Kind::Call(callee, args) => {
                return Ok(self.call(callee, args, term.ty())? == Value::Bool(true));
            }
            Kind::Int(_) | Kind::Var(_) => return Err(Unknown),
        };
        Ok(match (op, args) {
            (Op::Top, _) => true,
            (Op::Bottom, _) => false,
            (Op::Not, [inner]) => !self.truth(inner)?,
            (Op::And, _) => self.first_that_is(false, args)?,
            (Op::Or, _) => self.first_that_is(true, args)?,
            (Op::Implies, [premise, conclusion]) => {
                !self.truth(premise)? || self.truth(conclusion)?
            }
            (Op::Equiv, [a, b]) => self.truth(a)? == self.truth(b)?,
            (Op::Lt, [a, b]) => self.integer(a)? < self.integer(b)?,
            (Op::Le, [a, b]) => self.integer(a)? <= self.integer(b)?,
            (Op::Gt, [a, b]) => self.integer(a)? > self.integer(b)?,
            (Op::Ge, [a, b]) => self.integer(a)? >= self.integer(b)?,
            (Op::In, [member, set]) => self.is_member(member, set)?,
            (Op::NotIn, [member, set]) => !self.is_member(member, set)?,
            (Op::Finite, [set]) => self.value(set).and_then(|set| self.is_finite(&set))?,
            (Op::Partition, [whole, parts @ ..]) => {
                let (whole, parts) = (self.value(whole)?, self.values(parts)?);
                self.is_partition(&whole, &parts)?
            }
            (_, [a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                match op {
                    Op::Eq => self.equal(&a, &b)?,
                    Op::Ne => !self.equal(&a, &b)?,
                    Op::SubsetEq => self.is_subset(&a, &b)?,
                    Op::NotSubsetEq => !self.is_subset(&a, &b)?,
                    Op::Subset => self.is_strict_subset(&a, &b)?,
                    Op::NotSubset => not(self.is_strict_subset(&a, &b))?,
                    _ => return Err(Unknown),
                }
            }
            _ => return Err(Unknown),
        })
    }

    /// A conjunction or disjunction. An operand that is unknown, but cannot be undefined, leaves a
    /// later one free to decide it.
    fn first_that_is(&mut self, decisive: bool, operands: &[Term]) -> Answer<bool> {
        let mut result = Ok(!decisive);
        for operand in operands {
            match self.truth(operand) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(Unknown) if self.known_defined || !operand.may_be_undefined() => {
                    result = Err(Unknown)
                }
                Err(undecided) => return result.and(Err(undecided)),
            }
        }
        result
    }

    fn is_member(&mut self, member: &Term, set: &Term) -> Answer<bool> {
        let member = self.value(member)?;
        match (&member, set.as_op()) {
            (Value::Int(n), Some((Op::Naturals, _))) => Ok(*n >= Int::ZERO),
            (Value::Int(n), Some((Op::Range, [low, high]))) => {
                Ok((self.integer(low)?..=self.integer(high)?).contains(n))
            }
            _ if set.is_type_expression() => Ok(true),
            _ => self.value(set).and_then(|set| self.contains(&set, &member)),
        }
    }

    pub(super) fn integer(&mut self, term: &Term) -> Answer<Int> {
        match self.value(term)? {
            Value::Int(int) => Ok(int),
            _ => Err(Unknown),
        }
    }

    pub(super) fn values(&mut self, terms: &[Term]) -> Answer<Vec<Value>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    /// The value, in which a small set may still be symbolic.
    pub(super) fn value(&mut self, term: &Term) -> Answer<Value> {
        self.spend(1)?;
        let value = match term.kind() {
            Kind::Int(int) => Ok(Value::int(int)),
            Kind::Var(var) => self.lookup(&var.name),
            Kind::Bind(binding) => self.recalled(term, |this| this.comprehension(term, binding)),
            Kind::Call(callee, args) => {
                self.recalled(term, |this| this.call(callee, args, term.ty()))
            }
            Kind::Op(op, args) if args.is_empty() => self.constant(*op, term.ty()),
            // Other operations cost less than recalling them would.
            Kind::Op(op, args) if term.ty().element().is_some() => {
                self.recalled(term, |this| this.operation(*op, args))
            }
            Kind::Op(op, args) => self.operation(*op, args),
        };
        if let Ok(Value::Int(int)) = &value
            && int.extra_words() > 0
        {
            self.spend(int.extra_words())?;
        }
        value
    }

    fn constant(&mut self, op: Op, ty: &Type) -> Answer<Value> {
        match op {
            Op::True | Op::False => Ok(Value::Bool(op == Op::True)),
            Op::Empty => Ok(Value::empty()),
            Op::Naturals => Ok(Value::ranges(Ranges::at_least(Int::ZERO))),
            Op::Naturals1 => Ok(Value::ranges(Ranges::at_least(Int::ONE))),
            Op::Integers | Op::Bools | Op::Carrier => self.universe(ty.element().ok_or(Unknown)?),
            _ => self.builtin_function(op, ty),
        }
    }

    pub(super) fn universe(&mut self, ty: &Type) -> Answer<Value> {
        match ty {
            Type::Int => Ok(Value::ranges(Ranges::ALL)),
            Type::Bool => Ok(Value::of_canonical(vec![Value::Bool(false), Value::Bool(true)])),
            Type::Given(name) => self.valuation.carrier(name).cloned().ok_or(Unknown),
            Type::Set(element) => Value::symbolic(Shape::Unary(Op::Pow, self.universe(element)?)),
            Type::Pair(pair) => {
                Value::lazy(Op::Product, &self.universe(&pair.0)?, &self.universe(&pair.1)?)
            }
            Type::Data(_) => self.value(&Term::universe(ty)),
            Type::Pred => Err(Unknown),
        }
    }

    fn operation(&mut self, op: Op, args: &[Term]) -> Answer<Value> {
        match (op, args) {
            (Op::Neg, [operand]) => Ok(Value::Int(self.integer(operand)?.negated())),
            (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Exp, [first, rest @ ..]) => {
                let first = self.integer(first)?;
                let step = |so_far, next| arithmetic(op, &so_far, &self.integer(next)?);
                rest.iter().try_fold(first, step).map(Value::Int)
            }
            (Op::Range, [low, high]) => {
                Ok(Value::ranges(Ranges::interval(self.integer(low)?, &self.integer(high)?)))
            }
            (Op::Bool, [predicate]) => self.truth(predicate).map(Value::Bool),
            (Op::Cond, [condition, then, otherwise]) => {
                let taken = if self.truth(condition)? { then } else { otherwise };
                self.value(taken)
            }
            (Op::Maplet, [left, right]) => {
                Value::pair(self.value(left)?, self.value(right)?).bounded()
            }
            (Op::Listed, _) => self.values(args).and_then(|members| self.set_of(members)),
            (Op::Apply, [function, argument]) => self.application(function, argument),
            (_, [operand]) => self.value(operand).and_then(|operand| self.unary(op, &operand)),
            (_, [first, rest @ ..]) => {
                let first = self.value(first)?;
                rest.iter().try_fold(first, |so_far, next| {
                    let next = self.value(next)?;
                    self.binary(op, &so_far, &next)
                })
            }
            _ => Err(Unknown),
        }
    }

    fn application(&mut self, function: &Term, argument: &Term) -> Answer<Value> {
        let argument = self.value(argument)?;
        match (function.as_op(), &argument) {
            (Some((Op::Id, _)), _) => Ok(argument),
            (Some((Op::Prj1, _)), Value::Pair(pair)) => Ok(pair.0.clone()),
            (Some((Op::Prj2, _)), Value::Pair(pair)) => Ok(pair.1.clone()),
            (Some((Op::Succ, _)), Value::Int(n)) => Ok(Value::Int(n.plus(&Int::ONE))),
            (Some((Op::Pred, _)), Value::Int(n)) => Ok(Value::Int(n.minus(&Int::ONE))),
            _ => self.value(function).and_then(|function| self.apply(&function, &argument)),
        }
    }

    fn unary(&mut self, op: Op, set: &Value) -> Answer<Value> {
        match op {
            Op::Pow | Op::Pow1 => Value::symbolic(Shape::Unary(op, set.clone())),
            Op::Card => self.count(set).map(Value::Int),
            Op::Min | Op::Max => self.extreme(op, set),
            Op::BigUnion => self.listed(set).and_then(|sets| self.union_of(&sets)),
            Op::BigInter => self.listed(set).and_then(|sets| self.intersection_of(&sets)),
            Op::Dom => self.domain(set),
            Op::Ran => self.range(set),
            Op::Inverse => self.inverse(set),
            _ => Err(Unknown),
        }
    }

    pub(super) fn binary(&mut self, op: Op, left: &Value, right: &Value) -> Answer<Value> {
        match op {
            Op::Product | Op::Arrow(_) => Value::lazy(op, left, right),
            Op::Union | Op::Inter | Op::Minus => self.combine(op, left, right),
            Op::Image => self.image(left, right),
            Op::Compose => self.compose(left, right),
            Op::Circ => self.compose(right, left),
            Op::Override => self.overridden(left, right),
            Op::Direct | Op::Parallel => self.side_by_side(op, left, right),
            Op::DomRestrict | Op::DomSubtract => self.restrict(op, right, left),
            Op::RanRestrict | Op::RanSubtract => self.restrict(op, left, right),
            _ => Err(Unknown),
        }
    }

    fn extreme(&mut self, op: Op, set: &Value) -> Answer<Value> {
        if let Some(ranges) = set.as_ranges() {
            let intervals = ranges.intervals();
            let end = match op {
                Op::Min => intervals.first().map(|first| &first.0),
                _ => intervals.last().map(|last| &last.1),
            };
            return end.cloned().flatten().map(Value::Int).ok_or(Undefined);
        }
        let members = self.listed(set)?;
        if op == Op::Min { members.first() } else { members.last() }.cloned().ok_or(Undefined)
    }
}

fn arithmetic(op: Op, left: &Int, right: &Int) -> Answer<Int> {
    match op {
        Op::Add => left.plus(right).bounded(),
        Op::Sub => left.minus(right).bounded(),
        Op::Mul => left.times(right),
        Op::Div => left.divided_by(right),
        Op::Mod => left.modulo(right),
        _ => left.power(right),
    }
}
