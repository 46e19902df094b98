//! Functions on infinite sets, for which a solver finds no values that the evaluator could check.

use eventb_logic::{Op, Sequent, Term, Valuation, Var, as_function_definition, holds};
use indexmap::IndexMap;

use super::shapes::spaces;
use crate::terms::{binary, chain, has_part, unary};

pub(super) fn may_be_infinite(set: &Term) -> bool {
    has_part(set, &|part| {
        matches!(part.as_op(), Some((Op::Integers | Op::Naturals | Op::Naturals1 | Op::Id, _)))
            || part.as_binding().is_some()
    })
}

/// Whether it makes a name a total function on a set that is not known to be finite, whatever the
/// values of other names.
pub(super) fn is_infinite_function(constraint: &Term) -> bool {
    let Some((Op::In, [name, space])) = constraint.as_op() else { return false };
    let Some((Op::Arrow(arrow), [from, _])) = space.as_op() else { return false };
    arrow.total
        && name.as_var().is_some()
        && may_be_infinite(from)
        && from.free_vars().is_empty()
        && (from.carrier_sets().is_empty() || from.is(Op::Product) || is_set_of_sets(from))
        && holds(&unary(Op::Finite, from), &Valuation::default()) != Ok(true)
}

fn is_set_of_sets(set: &Term) -> bool {
    set.ty().element().is_some_and(|member| member.element().is_some())
}

/// For each function on an infinite set that some `∀` give values without recursion, the guess that
/// it has no other pairs.
pub(super) fn defined_functions(sequent: &Sequent) -> Vec<Term> {
    let all = sequent.hypotheses.to_vec().into_iter().filter(|known| !known.role.is_law());
    let stated: Vec<Term> = all.flat_map(|known| known.term.conjuncts()).cloned().collect();
    let mut graphs: IndexMap<&Var, Vec<Term>> = IndexMap::new();
    for term in stated.iter().filter(|term| term.as_binding().is_some()) {
        if let Some((function, graph)) = as_function_definition(term)
            && let Some(var) = function.as_var()
        {
            graphs.entry(var).or_default().push(graph);
        }
    }
    let spaces = spaces(&stated);
    graphs.retain(|var, parts| {
        let space = spaces.get(&var.name).and_then(Term::as_op);
        matches!(space, Some((Op::Arrow(arrow), [from, _])) if arrow.total && may_be_infinite(from))
            && parts.iter().all(|graph| !graph.mentions(&var.name))
    });
    graphs
        .iter()
        .map(|(var, parts)| binary(Op::Eq, &var.term(), &chain(Op::Override, parts)))
        .collect()
}
