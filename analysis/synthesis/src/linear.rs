//! Linear combinations of integer terms, written as a person would.

use eventb_logic::{Op, Term};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// No part has the coefficient zero, and the parts are in one fixed order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    parts: Vec<(Term, i64)>,
    pub(crate) constant: i64,
}

/// Larger literals count as opaque terms, so that no sum of coefficients overflows.
const MAX_LITERAL: i64 = 1 << 40;

pub(crate) fn small_literal(term: &Term) -> Option<i64> {
    match term.as_op() {
        Some((Op::Neg, [inner])) => small_literal(inner).map(|value| -value),
        _ => term.as_int()?.to_i64().filter(|value| (-MAX_LITERAL..MAX_LITERAL).contains(value)),
    }
}

impl Linear {
    pub(crate) fn new(parts: impl IntoIterator<Item = (Term, i64)>, constant: i64) -> Linear {
        let mut merged: Vec<(Term, i64)> = Vec::new();
        for (term, factor) in parts {
            match merged.iter_mut().find(|(known, _)| *known == term) {
                Some((_, sum)) => *sum = sum.saturating_add(factor),
                None => merged.push((term, factor)),
            }
        }
        merged.retain(|(_, factor)| *factor != 0);
        merged.sort_by_cached_key(|(term, _)| term.to_string());
        Linear { parts: merged, constant }
    }

    pub(crate) fn of(term: &Term) -> Linear {
        if let Some(value) = small_literal(term) {
            return Linear::new([], value);
        }
        match term.as_op() {
            Some((Op::Add, args)) => {
                args.iter().fold(Linear::default(), |sum, arg| sum.plus(&Linear::of(arg)))
            }
            Some((Op::Sub, [left, right])) => Linear::difference(left, right),
            Some((Op::Neg, [inner])) => Linear::of(inner).times(-1),
            Some((Op::Mul, [a, b])) if let Some(k) = small_literal(a) => Linear::of(b).times(k),
            Some((Op::Mul, [a, b])) if let Some(k) = small_literal(b) => Linear::of(a).times(k),
            _ => Linear::new([(term.clone(), 1)], 0),
        }
    }

    pub(crate) fn difference(left: &Term, right: &Term) -> Linear {
        Linear::of(left).plus(&Linear::of(right).times(-1))
    }

    pub(crate) fn parts(&self) -> &[(Term, i64)] {
        &self.parts
    }

    pub(crate) fn plus(&self, other: &Linear) -> Linear {
        let parts = self.parts.iter().chain(&other.parts).cloned();
        Linear::new(parts, self.constant.saturating_add(other.constant))
    }

    pub(crate) fn times(&self, factor: i64) -> Linear {
        let scale = |value: i64| value.saturating_mul(factor).clamp(-MAX_LITERAL, MAX_LITERAL);
        let parts = self.parts.iter().map(|(term, own)| (term.clone(), scale(*own)));
        Linear { parts: parts.filter(|part| part.1 != 0).collect(), constant: scale(self.constant) }
    }

    pub(crate) fn with_constant(&self, constant: i64) -> Linear {
        Linear { parts: self.parts.clone(), constant }
    }

    /// Divided by what its coefficients and its constant have in common.
    pub(crate) fn reduced(&self) -> Linear {
        let divisor = self.parts.iter().fold(self.constant, |gcd, part| gcd.gcd(&part.1)).max(1);
        let parts = self.parts.iter().map(|(term, factor)| (term.clone(), factor / divisor));
        Linear { parts: parts.collect(), constant: self.constant / divisor }
    }

    /// How much there is to read.
    pub(crate) fn cost(&self) -> u32 {
        let part = |(term, factor): &(Term, i64)| {
            2 + u32::from(term.as_var().is_none())
                + factor.unsigned_abs().checked_ilog2().unwrap_or(0)
        };
        self.parts.iter().map(part).sum::<u32>() + u32::from(self.constant != 0)
    }

    /// The terms that are added, and those that are subtracted.
    fn sides(&self) -> [Vec<Term>; 2] {
        [1, -1].map(|sign: i64| {
            let parts = self.parts.iter().filter(|(_, factor)| factor.signum() == sign);
            let product = |(term, factor): &(Term, i64)| match factor.abs() {
                1 => term.clone(),
                factor => Term::binary(Op::Mul, Term::int(factor), term.clone()),
            };
            let constant = (self.constant.signum() == sign).then(|| Term::int(self.constant.abs()));
            parts.map(product).chain(constant).collect()
        })
    }

    /// What is added comes first: `N + 1 − x`.
    pub(crate) fn to_term(&self) -> Term {
        let [added, mut subtracted] = self.sides();
        let start = if added.is_empty() && !subtracted.is_empty() {
            Term::unary(Op::Neg, subtracted.remove(0))
        } else {
            sum(added)
        };
        subtracted.into_iter().fold(start, |rest, term| Term::binary(Op::Sub, rest, term))
    }

    /// That it is zero, with no minus sign: `a + b = N`.
    pub(crate) fn is_zero(&self, varies: impl Fn(&Term) -> bool) -> Term {
        self.compare(Op::Eq, Op::Eq, varies)
    }

    /// That it is not negative, with no minus sign: `x < N` for `N − x − 1`.
    pub(crate) fn is_natural(&self, varies: impl Fn(&Term) -> bool) -> Term {
        match self.constant {
            -1 => self.with_constant(0).compare(Op::Gt, Op::Lt, varies),
            _ => self.compare(Op::Ge, Op::Le, varies),
        }
    }

    /// Puts the side with the variables on the left.
    fn compare(&self, op: Op, flipped: Op, varies: impl Fn(&Term) -> bool) -> Term {
        let [left, right] = self.sides();
        if !left.iter().any(&varies) && right.iter().any(&varies) {
            Term::binary(flipped, sum(right), sum(left))
        } else {
            Term::binary(op, sum(left), sum(right))
        }
    }
}

fn sum(mut terms: Vec<Term>) -> Term {
    if terms.len() > 1 { Term::op(Op::Add, terms) } else { terms.pop().unwrap_or(Term::int(0)) }
}
