//! How far the members of a family have to go round a ring, which is an interval that wraps around.

use eventb_logic::{Op, Term, Var};

use super::populations::{Declared, Sources};
use crate::linear::Linear;
use crate::ranking::choice;

const MAX_TARGETS: usize = 2;

/// The distances, either way round, from `place` to each other place on the same ring: another of
/// `places`, what a function gives for one of `names`, or a parameter of the claim.
pub(super) fn distances(
    sources: &Sources,
    (place, ring): (&Term, &Term),
    places: &[(Term, Term)],
    names: &[Var],
) -> Vec<Term> {
    let Some((Op::Range, [low, high])) = ring.as_op() else { return Vec::new() };
    let size = Linear::difference(high, low);
    let size = size.with_constant(size.constant + 1).to_term();
    let mut targets =
        Vec::from_iter(places.iter().filter(|it| it.1 == *ring).map(|it| it.0.clone()));
    for Declared { relation, arrow, domain, range } in sources.declared {
        let fitting = names.iter().filter(|name| domain.ty().element() == Some(&name.ty));
        let values = fitting.map(|name| Term::binary(Op::Apply, relation.clone(), name.term()));
        let is_fixed = arrow.functional && arrow.total && !sources.vocabulary.varies(relation);
        targets.extend(
            values.filter(|value| {
                is_fixed && range == ring && value.children().all(|it| it != place)
            }),
        );
    }
    let ranges = sources.property.constraint.conjuncts().into_iter().filter_map(Term::as_op);
    targets.extend(ranges.filter_map(|(op, sides)| match (op, sides) {
        (Op::In, [parameter, set]) if set == ring => Some(parameter.clone()),
        _ => None,
    }));
    let upward = |from: &Term, to: &Term| {
        let wraps = choice(&Term::binary(Op::Gt, from.clone(), to.clone()), size.clone());
        Term::binary(Op::Add, Term::binary(Op::Sub, to.clone(), from.clone()), wraps)
    };
    let targets = targets.iter().filter(|target| *target != place).take(MAX_TARGETS);
    targets.flat_map(|target| [upward(place, target), upward(target, place)]).collect()
}

/// Each name for a part of a member of `set`, with the set that the model says that part lies in.
pub(super) fn places(sources: &Sources, set: &Term, names: &[Var]) -> Vec<(Term, Term)> {
    let sides = sources.stated.iter().find_map(|fact| match fact.as_op()? {
        (Op::In | Op::SubsetEq, [own, space]) if own == set => match space.as_op()? {
            (Op::Arrow(_) | Op::Product, sides) => Some(sides),
            (Op::Range, _) => Some(std::slice::from_ref(space)),
            _ => None,
        },
        _ => None,
    });
    names.iter().map(Var::term).zip(sides.unwrap_or_default().iter().cloned()).collect()
}
