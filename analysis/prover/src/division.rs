//! Where a quotient lies among the multiples of its divisor, which a solver seldom sees by itself.

use eventb_logic::{Op, Term};
use indexmap::IndexSet;

use crate::subgoal::Subgoal;
use crate::terms::{and, at_most, binary, chain, equivalent, implies, walk_scoped};

const MAX_FACTS: usize = 12;

/// For `a ≥ 0` and `b > 0`, `b ∗ q ≤ a` exactly if `q ≤ a ÷ b`. This assumes that of `q` and of
/// `q + 1`, for each product `b ∗ q` and each division by `b` in the goal and the local assumptions.
pub(crate) fn compare_quotients(subgoal: &mut Subgoal) {
    let (mut divisions, mut products) = (IndexSet::new(), IndexSet::new());
    for term in subgoal.focus() {
        walk_scoped(term, &mut |part, is_closed| match part.as_op() {
            Some((Op::Div | Op::Mod, [a, b])) if b.as_int().is_none() && is_closed(part) => {
                divisions.insert((a, b));
            }
            Some((Op::Mul, factors)) if is_closed(part) => drop(products.insert((part, factors))),
            _ => {}
        });
    }
    let pairs = divisions.iter().flat_map(|own| products.iter().map(move |other| (own, other)));
    let facts = pairs.filter_map(|(&(a, b), &(product, factors))| {
        let mut others = factors.to_vec();
        others.remove(factors.iter().position(|factor| factor == b)?);
        let (q, quotient) = (chain(Op::Mul, &others), binary(Op::Div, a, b));
        let is_defined = and([at_most(&Term::int(0), a), at_most(&Term::int(1), b)]);
        let places = [
            equivalent(at_most(product, a), at_most(&q, &quotient)),
            equivalent(at_most(&binary(Op::Add, product, b), a), binary(Op::Lt, &q, &quotient)),
        ];
        Some(implies(is_defined, and(places)))
    });
    let facts: Vec<Term> = facts.take(MAX_FACTS).collect();
    facts.into_iter().for_each(|fact| subgoal.suppose(fact));
}
