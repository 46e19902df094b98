//! What kind of relation a composition or an inverse is, from the kinds of its parts.

use eventb_logic::{Arrow, Op, Role, Term};
use indexmap::IndexSet;

use crate::subgoal::{Assumption, Sources, Subgoal};
use crate::terms::{binary, is_in, walk_scoped};

/// That a relation is in `from arrow to`, by the hypotheses at `sources`.
#[derive(Clone)]
struct Typing {
    arrow: Arrow,
    from: Term,
    to: Term,
    sources: Sources,
}

/// The most typings that are kept for one relation.
const MAX_TYPINGS: usize = 3;

/// Assumes what follows of the compositions and inverses in the goal.
pub(crate) fn add_typings(subgoal: &mut Subgoal) {
    let (goal, mut relations) = (subgoal.goal.clone(), IndexSet::new());
    walk_scoped(&goal, &mut |part, is_closed| {
        if (part.is(Op::Compose) || part.is(Op::Inverse)) && is_closed(part) {
            relations.insert(part);
        }
    });
    for relation in relations {
        for Typing { mut arrow, from, to, sources } in typings(relation, &subgoal.assumptions) {
            // The solver need not weaken it to the goal.
            if let Some(wanted) = stated(relation, &goal).filter(|wanted| {
                (&wanted.from, &wanted.to) == (&from, &to)
                    && common(wanted.arrow, arrow) == wanted.arrow
            }) {
                arrow = wanted.arrow;
            }
            let term = is_in(relation, &binary(Op::Arrow(arrow), &from, &to));
            subgoal.assumptions.push(Assumption { term, role: Role::Assumption, sources });
        }
    }
}

fn stated(relation: &Term, predicate: &Term) -> Option<Typing> {
    let (Op::In, [member, space]) = predicate.as_op()? else { return None };
    let (Op::Arrow(arrow), [from, to]) = space.as_op()? else { return None };
    (member == relation).then(|| Typing {
        arrow,
        from: from.clone(),
        to: to.clone(),
        sources: Sources::new(),
    })
}

fn typings(relation: &Term, known: &[Assumption]) -> Vec<Typing> {
    let mut found: Vec<Typing> = match relation.as_op() {
        Some((Op::Inverse, [inner])) => typings(inner, known).into_iter().map(inverse).collect(),
        Some((Op::Compose, [first, rest @ ..])) => {
            rest.iter().fold(typings(first, known), |earlier, next| {
                let next = typings(next, known);
                let pairs = earlier.iter().flat_map(|a| next.iter().filter_map(|b| composed(a, b)));
                pairs.take(MAX_TYPINGS).collect()
            })
        }
        _ => (known.iter().rev())
            .filter_map(|known| {
                Some(Typing { sources: known.sources.clone(), ..stated(relation, &known.term)? })
            })
            .collect(),
    };
    found.truncate(MAX_TYPINGS);
    found
}

/// The inverse of an injective function is one too. Total and surjective change places.
fn inverse(Typing { arrow, from, to, sources }: Typing) -> Typing {
    let kind = if arrow.injective { Arrow::INJECTION } else { Arrow::RELATION };
    let arrow = Arrow { total: arrow.surjective, surjective: arrow.total, ..kind };
    Typing { arrow, from: to, to: from, sources }
}

/// Where one relation leads to the set that the next starts from, their composition has each of the
/// four properties that both have.
fn composed(first: &Typing, next: &Typing) -> Option<Typing> {
    (first.to == next.from).then(|| Typing {
        arrow: common(first.arrow, next.arrow),
        from: first.from.clone(),
        to: next.to.clone(),
        sources: &first.sources | &next.sources,
    })
}

fn common(a: Arrow, b: Arrow) -> Arrow {
    Arrow {
        functional: a.functional && b.functional,
        injective: a.injective && b.injective,
        total: a.total && b.total,
        surjective: a.surjective && b.surjective,
    }
}
