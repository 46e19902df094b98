//! Sums of the values of functions, where the model has the library's `sum` in sight.

use eventb_logic::{Frame, Native, Op, Term, Type};

use super::populations::Declared;
use super::{Distinct, Vocabulary};
use crate::linear::Linear;

/// The sum of each function to integers, and its sums up to each variable that it is applied to.
pub(super) fn sums(
    frame: &Frame,
    declared: &[Declared],
    terms: &Distinct<Term>,
    vocabulary: &Vocabulary,
) -> Vec<Term> {
    let mut operators = frame.statics.operators.iter();
    let Some(sum) = operators.find(|own| own.native == Some(Native::Sum)) else {
        return Vec::new();
    };
    let mut summed = Vec::new();
    for Declared { relation, arrow, domain, range } in declared {
        let is_infinite =
            matches!(domain.as_op(), Some((Op::Integers | Op::Naturals | Op::Naturals1, _)));
        if !arrow.functional
            || range.ty().element() != Some(&Type::Int)
            || arrow.total && is_infinite
            || vocabulary.is_unbounded(domain.ty())
        {
            continue;
        }
        summed.push(relation.clone());
        let Some((Op::Range, [low, _])) = domain.as_op() else { continue };
        for term in terms {
            if let Some((Op::Apply, [function, index])) = term.as_op()
                && function == relation
                && vocabulary.varies(index)
            {
                let index = Linear::of(index);
                let ends = [0, 1].map(|less| index.with_constant(index.constant - less).to_term());
                let parts = ends.map(|end| Term::binary(Op::Range, low.clone(), end));
                summed.extend(
                    parts.map(|part| Term::binary(Op::DomRestrict, part, relation.clone())),
                );
            }
        }
    }
    summed.into_iter().filter_map(|pairs| Term::call(sum, vec![pairs], Type::Int)).collect()
}
