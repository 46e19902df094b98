//! The sets that may shrink, grow or contain one another.

use eventb_logic::{
    Binder, Binding, Frame, Name, Op, Property, Statics, Substitution, Term, Type, Var, fresh_name,
};

use super::populations::{Sources, is_about};
use super::{Distinct, Vocabulary};

const MAX_SETS: usize = 32;
/// Of one function.
const MAX_VALUES: usize = 6;
const MAX_READY: usize = 12;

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
    let is_plain = |term: &&Term| {
        use Op::*;
        let op = term.as_op().map(|(op, _)| op);
        !matches!(
            op,
            Some(
                Empty
                    | Integers
                    | Naturals
                    | Naturals1
                    | Arrow(_)
                    | Pow
                    | Listed
                    | Override
                    | Inverse
            )
        )
    };
    let types: Vec<Type> = found.iter().map(|set| set.ty().clone()).collect();
    let others =
        terms.iter().filter(is_set).filter(is_plain).filter(|set| types.contains(set.ty()));
    found.extend(others.cloned());
    found.into_iter().take(MAX_SETS).collect()
}

/// Whether each set of single values is empty, and whether it holds what the claim is about.
pub(super) fn tests(vocabulary: &Vocabulary, property: &Property) -> Vec<Term> {
    let is_named = |set: &Term| match set.as_op() {
        Some((Op::Image, [_, value])) => {
            let is_element = |own: &Term| matches!(own.ty(), Type::Given(_));
            value.is(Op::Listed) && value.children().all(is_element) && !is_about(property, value)
        }
        _ => set.as_var().is_some(),
    };
    let sets = vocabulary.sets.iter().filter(|set| vocabulary.varies(set) && is_named(set));
    let mut found = Vec::new();
    for set in sets.filter(|set| set.ty().as_relation().is_none()) {
        found.push(Term::binary(Op::Eq, set.clone(), Term::generic(Op::Empty, set.ty().clone())));
        let members = property.parameters.iter().filter(|var| set.ty().element() == Some(&var.ty));
        let members = members.filter(|_| set.as_var().is_some());
        found.extend(members.map(|var| Term::binary(Op::In, var.term(), set.clone())));
    }
    found
}

/// For each parameter of an event, the elements that its own guards admit. Where things move from
/// one stage to the next, these are the things at a stage, which may have no other name.
pub(super) fn ready(sources: &Sources) -> Vec<Term> {
    let Sources { machine, vocabulary, .. } = sources;
    let mut found = Distinct::default();
    for event in &machine.events {
        for parameter in event.parameters.iter().filter(|own| matches!(own.ty, Type::Given(_))) {
            let is_its_own = |guard: &&Term| {
                event.parameters.iter().all(|own| guard.mentions(&own.name) == (own == parameter))
            };
            let guards = event.conditions().flat_map(Term::conjuncts).filter(is_its_own);
            let guards = Vec::from_iter(guards.cloned());
            // What a single guard admits is among the plain sets.
            if guards.iter().filter(|guard| vocabulary.varies(guard)).count() > 1 {
                let member = sources.fresh(&parameter.name, &parameter.ty);
                let renaming = Substitution::from_iter([(parameter.name.clone(), member.term())]);
                let (predicate, expression) =
                    (renaming.apply(&Term::and(guards)), Some(member.term()));
                let vars = vec![member];
                found.insert(Term::bind(Binding {
                    binder: Binder::Set,
                    vars,
                    predicate,
                    expression,
                }));
            }
        }
    }
    found.into_iter().take(MAX_READY).collect()
}

/// The carrier sets that no axiom names, except to give something a type.
pub(super) fn unbounded(statics: &Statics) -> Vec<Name> {
    let mut unnamed = statics.sets.clone();
    for axiom in statics.axioms.newest_first() {
        axiom.term.walk(&mut |part| {
            let harmless = match part.as_op() {
                Some((Op::In | Op::SubsetEq, [_, whole])) => std::slice::from_ref(whole),
                Some((Op::Arrow(arrow), both)) if !arrow.injective && !arrow.surjective => both,
                _ => &[],
            };
            for set in part.children().filter(|it| it.is(Op::Carrier) && !harmless.contains(it)) {
                unnamed.retain(|own| set.ty().element() != Some(&Type::Given(own.clone())));
            }
        });
    }
    unnamed
}

/// For `f ∈ S → a‥b`, the parts of `S × a‥b` below and above the graph of `f`. Event-B has no sum.
pub(super) fn totals(invariant: &Term, frame: &Frame, property: &Property) -> Vec<Term> {
    let Some((Op::In, [function, space])) = invariant.as_op() else { return Vec::new() };
    let (Some((Op::Arrow(arrow), [domain, range])), Some((source, _))) =
        (space.as_op(), function.ty().as_relation())
    else {
        return Vec::new();
    };
    if !(arrow.functional && arrow.total && range.is(Op::Range)) {
        return Vec::new();
    }
    let is_taken =
        |name: &str| frame.declares(name) || property.parameters.iter().any(|var| var.name == name);
    let (p, n) = (
        Var::new(fresh_name("p", is_taken), source.clone()),
        Var::new(fresh_name("n", is_taken), Type::Int),
    );
    let side = |order: Op| {
        let value = Term::binary(Op::Apply, function.clone(), p.term());
        let side = Term::bind(Binding {
            binder: Binder::Set,
            vars: vec![p.clone(), n.clone()],
            predicate: Term::and([
                Term::binary(Op::In, p.term(), domain.clone()),
                Term::binary(order, n.term(), value),
            ]),
            expression: Some(Term::binary(Op::Maplet, p.term(), n.term())),
        });
        Term::binary(Op::Inter, Term::binary(Op::Product, domain.clone(), range.clone()), side)
    };
    vec![side(Op::Le), side(Op::Gt)]
}
