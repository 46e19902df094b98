//! The sets that may shrink, grow or contain one another.

use eventb_logic::{Op, Term, Type};

use super::{Distinct, Vocabulary};

const MAX_SETS: usize = 32;
/// Of one function.
const MAX_VALUES: usize = 6;

/// Set variables, their domains and ranges, where they take each named value, and the model's sets.
pub(super) fn sets(terms: &Distinct<Term>, vocabulary: &Vocabulary) -> Vec<Term> {
    let is_set = |term: &&Term| matches!(term.ty(), Type::Set(_));
    let variables =
        terms.iter().filter(is_set).filter(|t| t.as_var().is_some() && vocabulary.varies(t));
    let mut found: Distinct<Term> = variables.clone().cloned().collect();
    for variable in variables {
        let Some((_, target)) = variable.ty().as_relation() else { continue };
        found.extend([Op::Dom, Op::Ran].map(|op| Term::unary(op, variable.clone())));
        let is_named = |term: &&Term| {
            let is_leaf = if *target == Type::Int {
                term.as_int().is_some()
            } else {
                term.children().next().is_none()
            };
            term.ty() == target && is_leaf
        };
        for value in
            terms.iter().filter(is_named).filter(|term| !vocabulary.varies(term)).take(MAX_VALUES)
        {
            let inverse = Term::unary(Op::Inverse, variable.clone());
            found.insert(Term::binary(Op::Image, inverse, Term::op(Op::Listed, [value.clone()])));
        }
    }
    let is_plain = |term: &&Term| match term.as_op() {
        Some((
            Op::Empty | Op::Integers | Op::Naturals | Op::Naturals1 | Op::Arrow(_) | Op::Pow,
            _,
        )) => false,
        Some((Op::Listed | Op::Override | Op::Inverse, _)) => false,
        _ => true,
    };
    let types: Vec<Type> = found.iter().map(|set| set.ty().clone()).collect();
    let others =
        terms.iter().filter(is_set).filter(is_plain).filter(|set| types.contains(set.ty()));
    found.extend(others.cloned());
    found.into_iter().take(MAX_SETS).collect()
}
