//! What a predicate says about where one name's value can lie.
//!
//! A hint may allow too much, since every candidate is tested afterwards, but never too little.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Int;
use crate::{Meaning, Name, Op, Substitution, Term, Type, Var};

/// Each maplet around a name doubles its hints, so only the innermost few are read in both ways.
const MAX_FORKS: usize = 3;
/// The heaviest definition of a predicate that is read for hints.
const MAX_UNFOLDED: usize = 500;

/// The position of each name that is being solved for.
pub(super) type Positions = FxHashMap<Name, usize>;

/// A term that can be evaluated once the names at some positions have values.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub(super) term: Term,
    pub(super) needs: Vec<usize>,
}

impl Source {
    pub(super) fn new(term: &Term, positions: &Positions) -> Source {
        let needs =
            term.free_vars().into_iter().filter_map(|var| positions.get(&var.name).copied());
        Source { term: term.clone(), needs: needs.collect() }
    }

    pub(super) fn is_ready(&self, bound: &[bool]) -> bool {
        self.needs.iter().all(|&position| bound[position])
    }
}

#[derive(Debug)]
pub(super) enum Hint {
    Equals(Source),
    Within(Source),
    /// A set has at least these members. Never within `All` or `Any`.
    Includes(Source),
    /// `factor ∗ x + offset` is in a set, or else compares with zero.
    Linear {
        factor: Int,
        offset: Source,
        op: Op,
        set: Option<Source>,
    },
    /// There is no value if this predicate, which does not name it, is false.
    Provided(Source),
    /// A member of one part of a partition, or that whole part: the set, then all its parts.
    Part {
        sets: Arc<[Source]>,
        is_member: bool,
    },
    All(Vec<Hint>),
    Any(Vec<Hint>),
}

impl Hint {
    fn is_informative(&self) -> bool {
        match self {
            Hint::Provided(_) => false,
            Hint::All(hints) | Hint::Any(hints) => hints.iter().any(Hint::is_informative),
            _ => true,
        }
    }

    /// Whether it will narrow the choice a great deal, once other names have values.
    pub(super) fn is_worth_waiting_for(&self, ty: &Type) -> bool {
        match self {
            Hint::Equals(_) => true,
            Hint::All(hints) | Hint::Any(hints) => {
                hints.iter().any(|hint| hint.is_worth_waiting_for(ty))
            }
            Hint::Within(_) | Hint::Part { .. } => ty.element().is_some(),
            Hint::Linear { .. } | Hint::Provided(_) | Hint::Includes(_) => false,
        }
    }
}

/// The hints of one conjunct, each with the position of the name that it is about.
pub(super) fn hints(conjunct: &Source, vars: &[Var], positions: &Positions) -> Vec<(usize, Hint)> {
    if let Some((Op::Partition, sets)) = conjunct.term.as_op() {
        return partition_hints(sets, positions);
    }
    let about = |&position: &usize| {
        let reader = Reader { var: &vars[position], positions, inner: Vec::new() };
        let hint = reader.predicate(&conjunct.term, true).filter(Hint::is_informative);
        Some((position, reader.required_part(&conjunct.term).or(hint)?))
    };
    conjunct.needs.iter().filter_map(about).collect()
}

fn partition_hints(sets: &[Term], positions: &Positions) -> Vec<(usize, Hint)> {
    let Some((whole, parts)) = sets.split_first() else { return Vec::new() };
    let position = |term: &Term| positions.get(&term.as_var()?.name).copied();
    let sources: Arc<[Source]> = sets.iter().map(|set| Source::new(set, positions)).collect();
    let mut hints = Vec::new();
    if let Some(position) = position(whole) {
        let empty = Term::generic(Op::Empty, whole.ty().clone());
        let union = if parts.is_empty() {
            empty
        } else {
            Term::op(Op::Union, parts.iter().cloned().chain([empty]))
        };
        hints.push((position, Hint::Equals(Source::new(&union, positions))));
    }
    for part in parts {
        let (names, is_member) = match part.as_op() {
            Some((Op::Listed, members)) => (members, true),
            _ => (std::slice::from_ref(part), false),
        };
        let hint = |position| (position, Hint::Part { sets: sources.clone(), is_member });
        hints.extend(names.iter().filter_map(position).map(hint));
    }
    hints
}

struct Reader<'a> {
    var: &'a Var,
    positions: &'a Positions,
    /// Names bound within the predicate, which no source may mention.
    inner: Vec<Name>,
}

impl Reader<'_> {
    fn source(&self, term: &Term) -> Option<Source> {
        let mut barred = self.inner.iter().chain([&self.var.name]);
        (!barred.any(|name| term.mentions(name))).then(|| Source::new(term, self.positions))
    }

    fn required_part(&self, conjunct: &Term) -> Option<Hint> {
        let (op, [part, set]) = conjunct.as_op()? else { return None };
        let part = match op {
            _ if set.as_var() != Some(self.var) => return None,
            Op::In => Term::unary(Op::Listed, part.clone()),
            Op::Subset | Op::SubsetEq => part.clone(),
            _ => return None,
        };
        self.source(&part).map(Hint::Includes)
    }

    /// What follows from the predicate having the truth value `wanted`.
    fn predicate(&self, term: &Term, wanted: bool) -> Option<Hint> {
        if !term.mentions(&self.var.name) {
            return self
                .source(&if wanted { term.clone() } else { term.negated() })
                .map(Hint::Provided);
        }
        if let Some(binding) = term.as_binding() {
            let names = binding.vars.iter().map(|var| var.name.clone());
            let inner = self.inner.iter().cloned().chain(names).collect();
            return Reader { inner, ..*self }.predicate(&binding.predicate, wanted);
        }
        if let Some((callee, args)) = term.as_call() {
            let operator = callee.operator();
            let is_plain = matches!(operator.meaning, Meaning::Direct(_))
                && operator.signature.condition.is(Op::Top)
                && operator.weight <= MAX_UNFOLDED;
            return self.predicate(&is_plain.then(|| callee.unfold(args))??, wanted);
        }
        let connect = |all: bool, parts: Vec<Option<Hint>>| match all {
            true => Some(Hint::All(parts.into_iter().flatten().collect())),
            false => parts.into_iter().collect::<Option<_>>().map(Hint::Any),
        };
        match term.as_op()? {
            (Op::Not, [inner]) => self.predicate(inner, !wanted),
            (op @ (Op::And | Op::Or), parts) => connect(
                (op == Op::And) == wanted,
                parts.iter().map(|part| self.predicate(part, wanted)).collect(),
            ),
            (Op::Implies, [premise, conclusion]) => connect(
                !wanted,
                vec![self.predicate(premise, !wanted), self.predicate(conclusion, wanted)],
            ),
            _ if wanted => self.atom(term),
            _ => self.atom(&term.negated()),
        }
    }

    fn atom(&self, term: &Term) -> Option<Hint> {
        let (op, [left, right]) = term.as_op()? else { return None };
        match op {
            Op::Eq if right.mentions(&self.var.name) && !left.mentions(&self.var.name) => {
                self.equality(right, left)
            }
            Op::Eq => self.equality(left, right),
            Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => self.comparison(op, left, right),
            Op::In => self.membership(left, right),
            Op::NotIn if *left.ty() == Type::Int => self.linear(left, op, Some(right)),
            Op::NotIn => {
                let others = Term::binary(Op::Minus, Term::universe(left.ty()), right.clone());
                self.membership(left, &others).filter(|_| left.as_var().is_some())
            }
            Op::Subset | Op::SubsetEq => self.inclusion(left, right),
            _ => None,
        }
    }

    fn equality(&self, pattern: &Term, value: &Term) -> Option<Hint> {
        let project = |op: Op, ty: &Type| {
            let projection = Term::generic(op, Type::relation(value.ty().clone(), ty.clone()));
            Term::binary(Op::Apply, projection, value.clone())
        };
        if let Some((data, index, fields)) = pattern.as_constructed() {
            let fits = self.source(&data.test(index, value)).map(Hint::Provided);
            let each = fields.iter().enumerate().filter(|own| own.1.mentions(&self.var.name));
            let each =
                each.filter_map(|(at, own)| self.equality(own, &data.destruct(index, at, value)));
            return Some(Hint::All(fits.into_iter().chain(each).collect()));
        }
        match pattern.as_op() {
            _ if pattern.as_var() == Some(self.var) && !value.mentions(&self.var.name) => {
                self.source(value).map(Hint::Equals)
            }
            Some((Op::Maplet, [left, right])) => {
                let sides = [(left, Op::Prj1), (right, Op::Prj2)].into_iter();
                let hints =
                    sides.filter_map(|(side, op)| self.equality(side, &project(op, side.ty())));
                Some(Hint::All(hints.collect()))
            }
            _ if pattern.ty().element().is_some() => self.inclusion(pattern, value),
            _ => self.comparison(Op::Eq, pattern, value),
        }
    }

    fn inclusion(&self, pattern: &Term, set: &Term) -> Option<Hint> {
        let hints = match pattern.as_op() {
            Some((Op::Listed, members)) => {
                members.iter().filter_map(|member| self.membership(member, set)).collect()
            }
            Some((Op::Union, parts)) => {
                parts.iter().filter_map(|part| self.inclusion(part, set)).collect()
            }
            _ => return self.membership(pattern, &Term::unary(Op::Pow, set.clone())),
        };
        Some(Hint::All(hints))
    }

    fn membership(&self, pattern: &Term, set: &Term) -> Option<Hint> {
        if !pattern.mentions(&self.var.name) {
            return None;
        }
        let hints = match (pattern.as_op(), set.as_op()) {
            (_, Some((Op::Range, [low, high]))) => {
                vec![self.comparison(Op::Ge, pattern, low), self.comparison(Op::Le, pattern, high)]
            }
            _ if pattern.as_var().is_some() => return self.source(set).map(Hint::Within),
            (Some((Op::Maplet, [left, right])), Some((Op::Product, [a, b]))) => {
                vec![self.membership(left, a), self.membership(right, b)]
            }
            (Some((Op::Maplet, _)), _) => {
                [true, false].map(|by_partner| self.within_tuple(pattern, set, by_partner)).into()
            }
            _ => return self.linear(pattern, Op::In, Some(set)),
        };
        Some(Hint::All(hints.into_iter().flatten().collect()))
    }

    /// Follows the side of a maplet that holds the name: into what the relation pairs with the other
    /// side if `by_partner`, or else into all that it pairs with anything.
    fn within_tuple(&self, pattern: &Term, relation: &Term, by_partner: bool) -> Option<Hint> {
        let (_, [left, right]) = pattern.as_op()? else { return None };
        let (side, other, relation) = match left.mentions(&self.var.name) {
            true => (left, right, Term::unary(Op::Inverse, relation.clone())),
            false => (right, left, relation.clone()),
        };
        let set = match by_partner {
            true => Term::binary(Op::Image, relation, Term::unary(Op::Listed, other.clone())),
            false => Term::unary(Op::Ran, relation),
        };
        match self.depth_in(side) > MAX_FORKS {
            true => self.within_tuple(side, &set, by_partner),
            false => self.membership(side, &set),
        }
    }

    /// How many maplets lie around the name.
    fn depth_in(&self, pattern: &Term) -> usize {
        let sides = pattern.children().filter(|_| pattern.is(Op::Maplet));
        let mut holding = sides.filter(|side| side.mentions(&self.var.name));
        holding.next().map_or(0, |side| 1 + self.depth_in(side))
    }

    fn comparison(&self, op: Op, left: &Term, right: &Term) -> Option<Hint> {
        (*left.ty() == Type::Int).then_some(())?;
        self.linear(&Term::binary(Op::Sub, left.clone(), right.clone()), op, None)
    }

    fn linear(&self, term: &Term, op: Op, set: Option<&Term>) -> Option<Hint> {
        let factor = self.factor(term)?;
        let zero = [(self.var.name.clone(), Term::int(0))].into_iter().collect::<Substitution>();
        let offset = self.source(&zero.apply(term))?;
        let set = match set {
            Some(set) => Some(self.source(set)?),
            None => None,
        };
        Some(Hint::Linear { factor, offset, op, set })
    }

    /// The constant by which a term that is linear in the name multiplies it.
    fn factor(&self, term: &Term) -> Option<Int> {
        if self.var.ty != Type::Int || *term.ty() != Type::Int {
            return None;
        }
        match term.as_op() {
            _ if !term.mentions(&self.var.name) => Some(Int::ZERO),
            None => term.as_var().map(|_| Int::ONE),
            Some((Op::Neg, [inner])) => Some(self.factor(inner)?.negated()),
            Some((Op::Sub, [left, right])) => Some(self.factor(left)?.minus(&self.factor(right)?)),
            Some((Op::Add, parts)) => {
                parts.iter().try_fold(Int::ZERO, |sum, part| Some(sum.plus(&self.factor(part)?)))
            }
            Some((Op::Mul, [a, b])) => {
                let (literal, other) = if a.as_int().is_some() { (a, b) } else { (b, a) };
                Int::from(literal.as_int()?).times(&self.factor(other)?).ok()
            }
            Some(_) => None,
        }
    }
}
