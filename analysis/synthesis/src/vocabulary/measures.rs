//! Terms of a variant that speak of all the members of a population.

use eventb_logic::{Binder, Binding, FamilyOrder, Modal, Op, Term, Type, Var};

use super::populations::{Population, Sources, is_about};
use super::{Distinct, rings};
use crate::linear::Linear;

/// The most constants that the members of a family count up to.
const MAX_CEILINGS: usize = 3;
const ROUND_A_RING: u32 = 12;

/// Each with its cost.
pub(super) fn measures(sources: &Sources, populations: &[Population]) -> Vec<(Term, u32)> {
    let mut found = Vec::new();
    for population in populations {
        found.extend(those_ahead(sources, population));
        found.extend(last_places(sources, population));
    }
    found.extend(families(sources));
    // All but a few members of an infinite carrier meet guards that only exclude.
    let may_be_finite = |set: &Term| {
        let mut guards = set.as_binding().into_iter().flat_map(|own| own.predicate.conjuncts());
        !sources.vocabulary.is_unbounded(set.ty())
            || guards.any(|guard| guard.is(Op::In) && sources.vocabulary.varies(guard))
    };
    found
        .extend(super::sets::ready(sources).into_iter().filter(may_be_finite).map(|set| (set, 12)));
    found
}

/// The members on one side of what the claim is about: `{k ∣ k ∈ queue ∧ k ≤ x}`.
fn those_ahead(sources: &Sources, population: &Population) -> Vec<(Term, u32)> {
    let orders =
        population.traits.iter().map(|own| &own.term).filter(|term| {
            (term.is(Op::Le) || term.is(Op::Ge)) && is_about(sources.property, term)
        });
    let sets = orders.map(|order| population.collect(order.clone(), population.member.term()));
    sets.filter(|set| sources.vocabulary.varies(set)).map(|set| (set, 6)).collect()
}

/// How far from the front of a queue the last entry of some kind stands, or 0 if there is none.
fn last_places(sources: &Sources, population: &Population) -> Vec<(Term, u32)> {
    let Some((Op::Range, [front, _])) = population.set.as_op() else { return Vec::new() };
    let place = Linear::difference(&population.member.term(), front);
    let place = place.with_constant(place.constant + 1).to_term();
    let kinds = population.traits.iter().filter(|own| own.cost == 1);
    let kinds = kinds.flat_map(|own| [own.term.clone(), own.term.negated()]);
    let last = |kind: Term| {
        let cost = if is_about(sources.property, &kind) { 7 } else { 8 };
        let places =
            [Term::op(Op::Listed, [Term::int(0)]), population.collect(kind, place.clone())];
        (Term::unary(Op::Max, Term::op(Op::Union, places)), cost)
    };
    kinds.map(last).collect()
}

/// For each function to integers its values, and for each set the integers in its members: as they
/// are, as what they lack of a constant, and as how far they have to go round a ring.
fn families(sources: &Sources) -> Vec<(Term, u32)> {
    let vocabulary = sources.vocabulary;
    let fixed = vocabulary.features.iter().filter(|term| !vocabulary.varies(term));
    let ceilings: Vec<&Term> = fixed.take(MAX_CEILINGS).collect();
    let family = |order, vars: &[Var], predicate: &Term, measure: Term| {
        let member = Term::tuple(vars.iter().map(Var::term))?;
        let (vars, predicate) = (vars.to_vec(), predicate.clone());
        let expression = Some(Term::binary(Op::Maplet, member, measure));
        let lambda = Term::bind(Binding { binder: Binder::Set, vars, predicate, expression });
        Some(Term::modal(Modal::Family(order), [lambda]))
    };
    let lacks = |value: Term| {
        ceilings.iter().map(move |&ceiling| Term::binary(Op::Sub, ceiling.clone(), value.clone()))
    };
    let mut found = Vec::new();
    for var in &vocabulary.variables {
        let (Some(element), set) = (var.ty.element(), var.term()) else { continue };
        let function = sources.declared.iter().find(|f| f.relation == set && f.arrow.functional);
        match element.as_pair() {
            Some((source, Type::Int)) if let Some(function) = function => {
                let names = [sources.fresh("p", source)];
                let domain = Term::unary(Op::Dom, set.clone());
                let within = Term::binary(Op::In, names[0].term(), domain);
                let value = Term::binary(Op::Apply, set.clone(), names[0].term());
                for (order, cost) in [(FamilyOrder::Pointwise, 4), (FamilyOrder::Multiset, 8)] {
                    found.push((Term::modal(Modal::Family(order), [set.clone()]), cost));
                    let rising =
                        lacks(value.clone()).flat_map(|m| family(order, &names, &within, m));
                    found.extend(rising.map(|term| (term, cost + 4)));
                }
                if *source == Type::Int {
                    let downward =
                        Term::modal(Modal::Family(FamilyOrder::Lexicographic), [set.clone()]);
                    found.push((downward, 9));
                }
                let ways =
                    rings::distances(sources, (&value, &function.range), &[], &names).into_iter();
                let ways =
                    ways.flat_map(|way| family(FamilyOrder::Pointwise, &names, &within, way));
                found.extend(ways.map(|term| (term, ROUND_A_RING)));
            }
            _ if function.is_some() => {}
            parts => {
                let names = match parts {
                    Some((left, right)) => {
                        vec![sources.fresh("j", left), sources.fresh("k", right)]
                    }
                    None => vec![sources.fresh("k", element)],
                };
                let member = Term::tuple(names.iter().map(Var::term));
                let Some(within) = member.map(|own| Term::binary(Op::In, own, set.clone())) else {
                    continue;
                };
                for number in names.iter().filter(|name| name.ty == Type::Int).map(Var::term) {
                    let all = [number.clone()].into_iter().chain(lacks(number));
                    let all = all.flat_map(|m| family(FamilyOrder::Multiset, &names, &within, m));
                    found.extend(all.map(|term| (term, 10)));
                }
                let places = rings::places(sources, &set, &names);
                let ways = places.iter().flat_map(|(place, ring)| {
                    rings::distances(sources, (place, ring), &places, &names)
                });
                let ways = Distinct::from_iter(ways).into_iter();
                let ways = ways.flat_map(|way| family(FamilyOrder::Multiset, &names, &within, way));
                found.extend(ways.map(|term| (term, ROUND_A_RING)));
            }
        }
    }
    found
}
