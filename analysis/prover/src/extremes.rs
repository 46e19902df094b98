//! Least and greatest members that a sequent asks for without writing `min` or `max`.

use eventb_logic::{Binder, Binding, Op, Term, Type, Var};
use indexmap::IndexSet;

use crate::names::WITNESS;
use crate::subgoal::Subgoal;
use crate::terms::{equal, mentions_any, unary, walk_scoped};

const MAX_SETS: usize = 3;

/// In `∃x·P ∧ (∀y·Q ⇒ E(x) ≤ F(y))` the witness is likely to be where `E` or `F` is least. This gives
/// the extremes of their values new names, and so has the solver told what is true of `min` and
/// `max`. To name a value assumes nothing.
pub(crate) fn name_extremes(subgoal: &mut Subgoal) {
    let mut sets = IndexSet::new();
    for term in subgoal.focus() {
        walk_scoped(term, &mut |part, is_closed| {
            let outer = part.as_binding().filter(|outer| outer.binder == Binder::Exists);
            sets.extend(outer.into_iter().flat_map(compared_sets).filter(|set| is_closed(set)));
        });
    }
    let extremes =
        sets.iter().take(MAX_SETS).flat_map(|set| [Op::Min, Op::Max].map(|op| unary(op, set)));
    for (index, extreme) in extremes.enumerate() {
        let name = Var::new(format!("{WITNESS}extreme{index}"), Type::Int);
        subgoal.suppose(equal(&name.term(), &extreme));
    }
}

/// The values of each side of a comparison between the names of `outer` and those of a quantifier
/// within it.
fn compared_sets(outer: &Binding) -> Vec<Term> {
    let mut sets = Vec::new();
    for conjunct in outer.predicate.conjuncts() {
        walk_scoped(conjunct, &mut |part, is_closed| {
            let inner = part.as_binding().filter(|it| it.expression.is_none() && is_closed(part));
            let Some(inner) = inner else { return };
            walk_scoped(&inner.predicate, &mut |atom, is_closed| {
                let Some((Op::Le | Op::Lt, [a, b])) = atom.as_op().filter(|_| is_closed(atom))
                else {
                    return;
                };
                let is_of = |side: &Term, own: &Binding, other: &Binding| {
                    mentions_any(side, &own.vars) && !mentions_any(side, &other.vars)
                };
                for (mine, theirs) in [(a, b), (b, a)] {
                    if is_of(mine, outer, inner) && is_of(theirs, inner, outer) {
                        let own = outer.predicate.conjuncts();
                        let own = own.into_iter().filter(|other| *other != conjunct);
                        let range = conditions(inner).filter(|it| !mentions_any(it, &outer.vars));
                        sets.extend([
                            values(&inner.vars, range, theirs),
                            values(&outer.vars, own, mine),
                        ]);
                    }
                }
            });
        });
    }
    sets
}

fn conditions(binding: &Binding) -> impl Iterator<Item = &Term> {
    match (binding.binder, binding.predicate.as_op()) {
        (Binder::ForAll, Some((Op::Implies, [premise, _]))) => premise.conjuncts().into_iter(),
        (Binder::ForAll, _) => Vec::new().into_iter(),
        _ => binding.predicate.conjuncts().into_iter(),
    }
}

/// `{vars·conditions ∣ value}`.
fn values<'t>(vars: &[Var], conditions: impl Iterator<Item = &'t Term>, value: &Term) -> Term {
    let predicate = Term::and(conditions.cloned());
    match predicate.as_op() {
        Some((Op::In, [member, set]))
            if member == value && value.as_var().is_some() && !mentions_any(set, vars) =>
        {
            set.clone()
        }
        _ => Term::bind(Binding {
            binder: Binder::Set,
            vars: vars.to_vec(),
            predicate,
            expression: Some(value.clone()),
        }),
    }
}
