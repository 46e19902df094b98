//! Shorthand for the terms that the constructions build.

use eventb_logic::{Assignment, Op, Term, Var};

pub(crate) fn equal(left: Term, right: Term) -> Term {
    Term::binary(Op::Eq, left, right)
}

pub(crate) fn member(element: Term, set: Term) -> Term {
    Term::binary(Op::In, element, set)
}

pub(crate) fn truth(value: bool) -> Term {
    Term::op(if value { Op::True } else { Op::False }, [])
}

pub(crate) fn empty_like(set: &Var) -> Term {
    Term::generic(Op::Empty, set.ty.clone())
}

/// `set ∪ {element}`.
pub(crate) fn with_element(set: &Var, element: Term) -> Term {
    Term::binary(Op::Union, set.term(), Term::unary(Op::Listed, element))
}

/// `a ↦ b ↦ c`. An original has a variable, so there is always a part.
pub(crate) fn tuple(parts: impl IntoIterator<Item = Term>) -> Term {
    Term::tuple(parts).unwrap_or_else(|| truth(true))
}

pub(crate) fn typing(vars: &[Var]) -> Term {
    Term::and(vars.iter().map(|var| member(var.term(), Term::universe(&var.ty))))
}

pub(crate) fn becomes(var: &Var, value: Term) -> Assignment {
    Assignment::Becomes(vec![var.clone()], vec![value])
}
