//! What names and carrier sets stand for, and values as Event-B text.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ranges::Ranges;
use super::typing::operand_types;
use super::value::{Closure, Shape};
use super::{Int, MAX_ELEMENTS, Value};
use crate::print::commas;
use crate::{Name, Op, Substitution, Term, Type, Var};

/// The sizes of carrier sets and the values of names, both in the order they were first given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Valuation {
    carriers: IndexMap<Name, Value, FxBuildHasher>,
    values: IndexMap<Name, Value, FxBuildHasher>,
}

impl Valuation {
    /// Gives a carrier set the elements `0..size`. With a size of zero, or one too large to write
    /// out, it has no value, and what depends on it is unknown.
    pub fn set_size(&mut self, set: impl Into<Name>, size: u32) {
        let name = Arc::new(set.into());
        if (1..=MAX_ELEMENTS).contains(&(size as usize)) {
            let elements = (0..size).map(|index| Value::Element(index, name.clone())).collect();
            self.carriers.insert(Name::clone(&name), Value::of_canonical(elements));
        } else {
            self.carriers.shift_remove(&*name);
        }
    }

    pub fn size(&self, set: &str) -> Option<u32> {
        Some(self.carrier(set)?.as_set()?.len() as u32)
    }

    /// The set of all elements of a carrier set.
    pub fn carrier(&self, set: &str) -> Option<&Value> {
        self.carriers.get(set)
    }

    pub fn carriers(&self) -> impl Iterator<Item = (&Name, &Value)> {
        self.carriers.iter()
    }

    pub fn insert(&mut self, name: impl Into<Name>, value: Value) {
        self.values.insert(name.into(), value);
    }

    /// The same carrier sets, and the names to keep.
    pub fn only(&self, keep: impl Fn(&Name) -> bool) -> Valuation {
        let mut kept = self.clone();
        kept.values.retain(|name, _| keep(name));
        kept
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.get(name)
    }

    pub fn values(&self) -> impl Iterator<Item = (&Name, &Value)> {
        self.values.iter()
    }

    /// Event-B text. An element of a carrier set is called after the first name that has it as its
    /// value, else like `JOB1`: so show values with a valuation that holds only the constants.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Int(int) => int.to_string(),
            Value::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.to_owned(),
            Value::Element(index, set) => match self.name_of(value) {
                Some(name) => name.to_string(),
                None => self.invented_name(set, *index),
            },
            Value::Pair(pair) if pair.1.as_pair().is_some() => {
                format!("{} ↦ ({})", self.show(&pair.0), self.show(&pair.1))
            }
            Value::Pair(pair) => format!("{} ↦ {}", self.show(&pair.0), self.show(&pair.1)),
            Value::Set(set) if set.is_empty() => "∅".to_owned(),
            Value::Set(set) => {
                let members: Vec<String> = set.iter().map(|member| self.show(member)).collect();
                format!("{{{}}}", members.join(", "))
            }
            Value::Symbolic(symbolic) => self.show_shape(&symbolic.shape),
            Value::Data(data) => self.show_call(&data.name, &data.fields),
        }
    }

    fn show_call(&self, name: &str, arguments: &[Value]) -> String {
        match arguments {
            [] => name.to_owned(),
            _ => format!("{name}({})", commas(arguments.iter().map(|value| self.show(value)))),
        }
    }

    fn to_terms(&self, values: &[Value], vars: &[Var]) -> Option<Vec<Term>> {
        values.iter().zip(vars).map(|(value, var)| self.to_term(value, &var.ty)).collect()
    }

    fn show_shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Ranges(ranges) => ranges_term(ranges).to_string(),
            Shape::Call(callee, sets) => self.show_call(callee.name(), sets),
            Shape::Unary(Op::Inverse, relation) => format!("{}∼", self.operand(relation)),
            Shape::Unary(op, set) => format!("{}({})", op.symbol(), self.show(set)),
            Shape::Binary(op, left, right) => {
                format!("{} {} {}", self.operand(left), op.symbol(), self.operand(right))
            }
            Shape::Comprehension(closure) => {
                let spelled = |value: &Value, ty: &Type| {
                    let text = || Var::new(self.operand(value), ty.clone()).term();
                    Some(self.to_term(value, ty).unwrap_or_else(text))
                };
                let term = closed(closure, spelled).unwrap_or_else(|| closure.term.clone());
                let is_lambda = term.as_binding().is_some_and(|set| set.as_lambda().is_some());
                if is_lambda { format!("({term})") } else { term.to_string() }
            }
        }
    }

    fn operand(&self, value: &Value) -> String {
        let text = self.show(value);
        let is_closed = value.as_set().is_some()
            || matches!(value.shape(), Some(Shape::Comprehension(_)))
            || text.chars().all(char::is_alphanumeric);
        if is_closed { text } else { format!("({text})") }
    }

    fn name_of(&self, element: &Value) -> Option<&Name> {
        self.values.iter().find(|(_, value)| *value == element).map(|(name, _)| name)
    }

    fn invented_name(&self, set: &str, index: u32) -> String {
        let mut stem = set.to_owned();
        let name = |stem: &str| format!("{stem}{}", u64::from(index) + 1);
        let is_taken = |name: &str| self.get(name).is_some() || self.carrier(name).is_some();
        while stem.ends_with(|last: char| last.is_ascii_digit()) || is_taken(&name(&stem)) {
            stem.push('_');
        }
        name(&stem)
    }

    /// A term that has this value here; `None` if it holds an element that no name stands for, or
    /// is a symbolic set with no simple spelling.
    pub fn to_term(&self, value: &Value, ty: &Type) -> Option<Term> {
        Some(match value {
            Value::Int(int) => Term::int(int.to_bigint()),
            Value::Bool(truth) => Term::op(if *truth { Op::True } else { Op::False }, []),
            Value::Element(..) => Var::new(self.name_of(value)?.clone(), ty.clone()).term(),
            Value::Pair(pair) => {
                let (left, right) = ty.as_pair()?;
                let (left, right) = (self.to_term(&pair.0, left)?, self.to_term(&pair.1, right)?);
                Term::binary(Op::Maplet, left, right)
            }
            Value::Set(set) if set.is_empty() => Term::generic(Op::Empty, ty.clone()),
            Value::Set(set) => match ty.element()? {
                Type::Given(name) if self.carrier(name) == Some(value) => {
                    Term::generic(Op::Carrier, ty.clone())
                }
                element => {
                    let members = set.iter().map(|member| self.to_term(member, element));
                    Term::op(Op::Listed, members.collect::<Option<Vec<_>>>()?)
                }
            },
            Value::Symbolic(symbolic) => self.shape_term(&symbolic.shape, ty)?,
            Value::Data(built) => {
                let (data, index) = (ty.as_data()?, built.constructor);
                data.construct(index, self.to_terms(&built.fields, &data.fields(index))?)
            }
        })
    }

    fn shape_term(&self, shape: &Shape, ty: &Type) -> Option<Term> {
        match shape {
            Shape::Ranges(ranges) => Some(ranges_term(ranges)),
            Shape::Call(callee, sets) => {
                Some(callee.call(self.to_terms(sets, callee.arguments())?))
            }
            Shape::Unary(op @ (Op::Pow | Op::Pow1), set) => {
                Some(Term::unary(*op, self.to_term(set, ty.element()?)?))
            }
            Shape::Unary(..) | Shape::Binary(Op::Compose | Op::Direct | Op::Parallel, ..) => None,
            Shape::Binary(op, left, right) => {
                let types = operand_types(*op, ty)?;
                Some(Term::binary(
                    *op,
                    self.to_term(left, &types.0)?,
                    self.to_term(right, &types.1)?,
                ))
            }
            Shape::Comprehension(closure) => closed(closure, |value, ty| self.to_term(value, ty)),
        }
    }
}

fn closed(closure: &Closure, spell: impl Fn(&Value, &Type) -> Option<Term>) -> Option<Term> {
    let substitution: Option<Substitution> = (closure.captured.iter())
        .map(|(var, value)| Some((var.name.clone(), spell(value, &var.ty)?)))
        .collect();
    Some(substitution?.apply(&closure.term))
}

/// ℤ, ℕ or ℕ1, less what is missing from it, and with what it lacks.
fn ranges_term(ranges: &Ranges) -> Term {
    let intervals = ranges.intervals();
    let (base, base_op) = match (intervals.first(), intervals.last()) {
        (Some((None, _)), Some((_, None))) => (Ranges::ALL, Op::Integers),
        (Some((None, _)), _) => {
            let missing = ranges_term(&ranges.clone().complement());
            return Term::binary(Op::Minus, Term::op(Op::Integers, []), missing);
        }
        (Some((Some(Int::ONE), None)), _) => (Ranges::at_least(Int::ONE), Op::Naturals1),
        (_, Some((_, None))) => (Ranges::at_least(Int::ZERO), Op::Naturals),
        _ => return bounded_term(ranges).unwrap_or(Term::generic(Op::Empty, Type::set(Type::Int))),
    };
    let differences = [(Op::Minus, &base, ranges), (Op::Union, ranges, &base)];
    differences.into_iter().fold(Term::op(base_op, []), |term, (op, from, without)| {
        match bounded_term(&from.combine(without, |a, b| a && !b)) {
            Some(difference) => Term::binary(op, term, difference),
            None => term,
        }
    })
}

/// `None` when it is empty.
fn bounded_term(ranges: &Ranges) -> Option<Term> {
    let bounds = ranges.intervals().into_iter().filter_map(|(low, high)| low.zip(high));
    let (single, long): (Vec<_>, Vec<_>) = bounds.partition(|(low, high)| low == high);
    let int = |int: &Int| Term::int(int.to_bigint());
    let mut parts: Vec<Term> =
        long.iter().map(|(low, high)| Term::binary(Op::Range, int(low), int(high))).collect();
    if !single.is_empty() {
        parts.push(Term::op(Op::Listed, single.iter().map(|(only, _)| int(only))));
    }
    if parts.len() > 1 { Some(Term::op(Op::Union, parts)) } else { parts.pop() }
}
