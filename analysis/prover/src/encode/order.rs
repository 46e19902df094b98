//! Theorems about the bounds of sets of integers.
//!
//! A solver seldom finds a bound by itself. So these speak of *limits*: the numbers with which the
//! sequent compares its bound names. A set without a bound has a member beyond all of them.

use eventb_logic::{Op, Substitution, Term, Type, Var, well_definedness};
use indexmap::IndexSet;

use crate::names::Names;
use crate::simplify::simplify;
use crate::terms::{
    and, at_most, binary, equal, implies, is_empty, is_in, not, or, unary, walk_scoped,
};

const MAX_LIMITS: usize = 12;

/// The limits in `terms`, those of the last first.
pub(super) fn limits(terms: &[Term]) -> Vec<Term> {
    let mut found = IndexSet::from([Term::int(0)]);
    for term in terms.iter().rev() {
        walk_scoped(term, &mut |part, is_closed| match part.as_op() {
            Some((Op::Le | Op::Lt, sides)) if !is_closed(part) => {
                found.extend(sides.iter().filter(|side| is_closed(side)).cloned());
            }
            Some((Op::Range, ends)) => {
                found.extend(ends.iter().filter(|end| is_closed(end)).cloned())
            }
            _ => {}
        });
    }
    found.into_iter().take(MAX_LIMITS).collect()
}

/// `a ≤ b` for `Min`, and `b ≤ a` for `Max`; the same with another `relation`.
fn towards(op: Op, relation: Op, a: &Term, b: &Term) -> Term {
    if op == Op::Min { binary(relation, a, b) } else { binary(relation, b, a) }
}

/// That a member of `set` is below all the limits, for `Min`, or else above them.
fn exceeds(op: Op, set: &Term, limits: &[Term], member: &Var) -> Term {
    let beyond = limits.iter().map(|limit| towards(op, Op::Lt, &member.term(), limit));
    Term::exists(std::slice::from_ref(member), and(beyond.chain([is_in(&member.term(), set)])))
}

/// What `min(set)` or `max(set)` is, where it is defined. It is so if the set has a member, and
/// none beyond the limits, of which there is at least one.
pub(super) fn of_extreme(op: Op, set: &Term, limits: &[Term], names: &mut Names) -> Term {
    let (extreme, member) = (unary(op, set), names.var("x", &Type::Int));
    let is_bound =
        implies(is_in(&member.term(), set), towards(op, Op::Le, &extreme, &member.term()));
    let meaning =
        and([is_in(&extreme, set), Term::forall(std::slice::from_ref(&member), is_bound)]);
    // The condition is taken for a plain name, as the set's own definedness is not in question.
    let name = Var::new("s", set.ty().clone());
    let condition = simplify(&well_definedness(&unary(op, &name.term())));
    let condition = Substitution::from_iter([(name.name, set.clone())]).apply(&condition);
    let is_undefined = and([
        Term::unary(Op::Not, condition),
        or([is_empty(set), exceeds(op, set, limits, &member)]),
    ]);
    and([or([is_undefined, meaning]), of_parts(op, set)])
}

/// The extreme of a union of finite sets that have members is the extreme of theirs.
fn of_parts(op: Op, set: &Term) -> Term {
    let Some((Op::Union, parts)) = set.as_op() else { return Term::top() };
    let has_extreme = |part| and([unary(Op::Finite, part), not(&is_empty(part))]);
    let extremes = Term::op(Op::Listed, parts.iter().map(|part| unary(op, part)));
    implies(and(parts.iter().map(has_extreme)), equal(&unary(op, set), &unary(op, &extremes)))
}

/// A set of integers is finite exactly if it is bounded on both sides.
pub(super) fn of_finiteness(set: &Term, limits: &[Term], names: &mut Names) -> Term {
    let [member, low, high] = ["x", "low", "high"].map(|name| names.var(name, &Type::Int));
    let is_finite = unary(Op::Finite, set);
    let unbounded = [Op::Min, Op::Max].map(|op| exceeds(op, set, limits, &member));
    let between =
        and([at_most(&low.term(), &member.term()), at_most(&member.term(), &high.term())]);
    let between = implies(is_in(&member.term(), set), between);
    let is_bounded = Term::exists(&[low, high], Term::forall(&[member], between));
    and([or(unbounded.into_iter().chain([is_finite.clone()])), implies(is_finite, is_bounded)])
}
