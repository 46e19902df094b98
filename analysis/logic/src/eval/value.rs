//! The values of expressions.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::ranges::Ranges;
use super::{Answer, Int, MAX_WEIGHT, Undecided};
use crate::{Callee, Digest, Name, Op, Term, Var};

/// Values that are `==` are equal. The converse holds too, except for symbolic sets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Int(Int),
    Bool(bool),
    /// An element's index, from zero, and its carrier set.
    Element(u32, Arc<Name>),
    Pair(Arc<(Value, Value)>),
    Set(Arc<FiniteSet>),
    /// A set that is not written out.
    Symbolic(Arc<Symbolic>),
    Data(Arc<Constructed>),
}

/// A value of a datatype.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constructed {
    /// Its index in the datatype.
    pub constructor: usize,
    /// Canonical.
    pub fields: Vec<Value>,
    /// The constructor's.
    pub name: Name,
    height: usize,
    weight: usize,
}

/// Reads as the slice of its members, in increasing order.
#[derive(Debug, PartialEq, Eq)]
pub struct FiniteSet {
    /// Canonical: among them, and within them, `==` is equality.
    members: Box<[Value]>,
    functional: bool,
    weight: usize,
}

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbolic {
    pub(super) shape: Shape,
    depth: usize,
    weight: usize,
}

/// Whatever it is made from is well defined.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Shape {
    Ranges(Ranges),
    Unary(Op, Value),
    Binary(Op, Value, Value),
    Comprehension(Closure),
    /// The values of a datatype over some sets, or the sequences over one.
    Call(Callee, Box<[Value]>),
}

/// A set comprehension with the values of its free names.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Closure {
    pub(super) term: Term,
    pub(super) captured: Vec<(Var, Value)>,
}

/// Values of one type are ordered by their parts, from left to right, and symbolic sets come last.
impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a.cmp(b),
            (Value::Element(a, s), Value::Element(b, t)) if a != b || Arc::ptr_eq(s, t) => a.cmp(b),
            _ => self.compare_parts(other),
        }
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// It leaves out the names of carrier sets, which the type decides.
impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Int(int) => int.hash(state),
            Value::Bool(truth) => truth.hash(state),
            Value::Element(index, _) => state.write_u32(!index),
            Value::Pair(pair) => pair.hash(state),
            Value::Set(set) => state.write_u64(FxBuildHasher.hash_one(&set.members)),
            Value::Symbolic(symbolic) => symbolic.hash(state),
            Value::Data(data) => data.hash(state),
        }
    }
}

impl Ord for Closure {
    fn cmp(&self, other: &Closure) -> Ordering {
        (Digest::of(&self.term), &self.captured).cmp(&(Digest::of(&other.term), &other.captured))
    }
}

impl PartialOrd for Closure {
    fn partial_cmp(&self, other: &Closure) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Deref for FiniteSet {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.members
    }
}

impl FiniteSet {
    pub(super) fn is_functional(&self) -> bool {
        self.functional
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.iter().filter_map(Value::as_pair)
    }

    /// The pairs that start with a canonical value.
    pub(super) fn pairs_from(&self, first: &Value) -> &[Value] {
        let rest = &self[self.partition_point(|pair| left(pair) < Some(first))..];
        &rest[..rest.partition_point(|pair| left(pair) == Some(first))]
    }
}

fn left(pair: &Value) -> Option<&Value> {
    pair.as_pair().map(|pair| pair.0)
}

/// The weight of a value that is made of these.
fn weight_around<'a>(parts: impl IntoIterator<Item = &'a Value>) -> usize {
    parts.into_iter().map(Value::weight).fold(2, usize::saturating_add)
}

impl Value {
    fn compare_parts(&self, other: &Value) -> Ordering {
        let kind = |value: &Value| match value {
            Value::Int(_) => 0,
            Value::Bool(_) => 1,
            Value::Element(..) => 2,
            Value::Pair(_) => 3,
            Value::Set(_) => 4,
            Value::Symbolic(_) => 5,
            Value::Data(_) => 6,
        };
        match (self, other) {
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Element(a, s), Value::Element(b, t)) => (a, s).cmp(&(b, t)),
            (Value::Pair(a), Value::Pair(b)) => a.0.cmp(&b.0).then_with(|| a.1.cmp(&b.1)),
            (Value::Set(a), Value::Set(b)) if Arc::ptr_eq(a, b) => Ordering::Equal,
            (Value::Set(a), Value::Set(b)) => a.members.cmp(&b.members),
            (Value::Symbolic(a), Value::Symbolic(b)) => a.cmp(b),
            (Value::Data(a), Value::Data(b)) => a.cmp(b),
            _ => kind(self).cmp(&kind(other)),
        }
    }

    pub fn int(value: impl Into<Int>) -> Value {
        Value::Int(value.into())
    }

    pub fn element(set: impl Into<Name>, index: u32) -> Value {
        Value::Element(index, Arc::new(set.into()))
    }

    pub fn pair(left: Value, right: Value) -> Value {
        Value::Pair(Arc::new((left, right)))
    }

    /// `None` if a field is not canonical, or the value is too heavy or so deep that reading it
    /// could overflow the stack.
    pub fn constructed(name: &Name, constructor: usize, fields: Vec<Value>) -> Option<Value> {
        const MAX_HEIGHT: usize = 256;
        let height = 1 + fields.iter().map(Value::height).max().unwrap_or(0);
        let (name, weight) = (name.clone(), weight_around(&fields));
        (height <= MAX_HEIGHT && fields.iter().all(Value::is_canonical)).then_some(())?;
        Value::Data(Arc::new(Constructed { constructor, fields, name, height, weight }))
            .bounded()
            .ok()
    }

    /// A datatype never recurs within a set, so the types bound what this leaves out.
    fn height(&self) -> usize {
        match self {
            Value::Data(data) => data.height,
            Value::Pair(pair) => pair.0.height().max(pair.1.height()),
            _ => 0,
        }
    }

    /// The set of some values; `None` if one of them is a symbolic set that could equal another
    /// without being `==` to it.
    pub fn set(members: impl IntoIterator<Item = Value>) -> Option<Value> {
        let members: Vec<Value> = members.into_iter().collect();
        members.iter().all(Value::is_canonical).then(|| Value::of_canonical(members))
    }

    pub(super) fn of_canonical(mut members: Vec<Value>) -> Value {
        members.sort();
        members.dedup();
        let functional = members.windows(2).all(|two| left(&two[0]) != left(&two[1]));
        let weight = weight_around(&members);
        Value::Set(Arc::new(FiniteSet { members: members.into(), functional, weight }))
    }

    pub(super) fn empty() -> Value {
        Value::of_canonical(Vec::new())
    }

    pub(super) fn ranges(ranges: Ranges) -> Value {
        let weight = 2 + ranges.weight();
        Value::Symbolic(Arc::new(Symbolic { shape: Shape::Ranges(ranges), depth: 0, weight }))
    }

    /// Refuses a set that is nested so deeply that questions about it could overflow the stack,
    /// and one that is too heavy.
    pub(super) fn symbolic(shape: Shape) -> Answer<Value> {
        const MAX_DEPTH: usize = 48;
        let depth = 1 + shape.parts().map(Value::depth).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(Undecided::Unknown);
        }
        let weight = weight_around(shape.parts());
        Value::Symbolic(Arc::new(Symbolic { shape, depth, weight })).bounded()
    }

    /// About how many words it would take if none of its parts were shared. Whatever reads all of
    /// a value takes time in proportion to this, however little memory the value holds.
    #[inline]
    pub fn weight(&self) -> usize {
        match self {
            Value::Int(int) => int.weight(),
            Value::Bool(_) | Value::Element(..) => 2,
            Value::Pair(pair) => pair.0.weight().saturating_add(pair.1.weight()).saturating_add(2),
            Value::Set(set) => set.weight,
            Value::Symbolic(symbolic) => symbolic.weight,
            Value::Data(data) => data.weight,
        }
    }

    /// Unknown when it is too heavy.
    pub(super) fn bounded(self) -> Answer<Value> {
        if self.weight() > MAX_WEIGHT { Err(Undecided::Unknown) } else { Ok(self) }
    }

    /// The steps that comparing or hashing it takes, beyond the one that any value does.
    #[inline]
    pub(super) fn surcharge(&self) -> usize {
        const WORDS_PER_STEP: usize = 64;
        self.weight() / WORDS_PER_STEP
    }

    pub(super) fn lazy(op: Op, left: &Value, right: &Value) -> Answer<Value> {
        Value::symbolic(Shape::Binary(op, left.clone(), right.clone()))
    }

    fn depth(&self) -> usize {
        match self {
            Value::Symbolic(symbolic) => symbolic.depth,
            Value::Pair(pair) => pair.0.depth().max(pair.1.depth()),
            _ => 0,
        }
    }

    pub fn as_int(&self) -> Option<&Int> {
        match self {
            Value::Int(int) => Some(int),
            _ => None,
        }
    }

    pub fn as_pair(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Pair(pair) => Some((&pair.0, &pair.1)),
            _ => None,
        }
    }

    /// The members, when it is a set that is written out.
    pub fn as_set(&self) -> Option<&FiniteSet> {
        match self {
            Value::Set(set) => Some(set),
            _ => None,
        }
    }

    pub(super) fn shape(&self) -> Option<&Shape> {
        match self {
            Value::Symbolic(symbolic) => Some(&symbolic.shape),
            _ => None,
        }
    }

    pub(super) fn as_ranges(&self) -> Option<&Ranges> {
        match self.shape()? {
            Shape::Ranges(ranges) => Some(ranges),
            _ => None,
        }
    }

    /// A set of integers as intervals, if it is written out or is intervals already.
    pub(super) fn to_ranges(&self) -> Option<Ranges> {
        match self {
            Value::Set(set) => Some(Ranges::of_increasing(set.iter().filter_map(Value::as_int))),
            _ => self.as_ranges().cloned(),
        }
    }

    /// `None` where two symbolic sets are not `==`, and so may or may not be equal.
    pub fn equals(&self, other: &Value) -> Option<bool> {
        let is_same = self == other;
        (is_same || (self.is_canonical() && other.is_canonical())).then_some(is_same)
    }

    /// Whether every canonical value that equals it is `==` to it.
    pub fn is_canonical(&self) -> bool {
        match self {
            Value::Pair(pair) => pair.0.is_canonical() && pair.1.is_canonical(),
            Value::Symbolic(_) => self.as_ranges().is_some_and(|ranges| ranges.count().is_none()),
            _ => true,
        }
    }

    /// Calls `visit` on this value and all within it, parents first.
    pub(super) fn walk(&self, visit: &mut impl FnMut(&Value)) {
        visit(self);
        match self {
            Value::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|part| part.walk(visit)),
            Value::Set(set) => set.iter().for_each(|member| member.walk(visit)),
            Value::Symbolic(symbolic) => symbolic.shape.parts().for_each(|part| part.walk(visit)),
            Value::Data(data) => data.fields.iter().for_each(|field| field.walk(visit)),
            _ => {}
        }
    }
}

impl Shape {
    fn parts(&self) -> impl Iterator<Item = &Value> {
        let (operands, captured) = match self {
            Shape::Ranges(_) => ([None, None], &[][..]),
            Shape::Unary(_, operand) => ([Some(operand), None], &[][..]),
            Shape::Binary(_, left, right) => ([Some(left), Some(right)], &[][..]),
            Shape::Comprehension(closure) => ([None, None], &closure.captured[..]),
            Shape::Call(..) => ([None, None], &[][..]),
        };
        let sets = if let Shape::Call(_, sets) = self { &sets[..] } else { &[] };
        operands.into_iter().flatten().chain(sets).chain(captured.iter().map(|(_, value)| value))
    }
}
