//! Candidates about sets, functions and all the values of a name. Each is costly to evaluate.

use eventb_logic::{Arrow, Binder, Op, Property, Term, Type, Var};

use crate::linear::Linear;
use crate::vocabulary::{Vocabulary, atoms};

/// The most features that bound an interval or a quantifier.
const MAX_ENDS: usize = 8;

/// That a set of integers is, or is within, an interval between two features.
pub(super) fn intervals(vocabulary: &Vocabulary) -> Vec<Term> {
    let named = vocabulary.features.iter().filter(|term| term.as_var().is_some()).take(MAX_ENDS);
    let ends: Vec<Linear> = [Linear::default()].into_iter().chain(named.map(Linear::of)).collect();
    let shifted =
        |by: i64| ends.iter().flat_map(move |end| [0, by].map(|k| end.with_constant(k).to_term()));
    let mut found = Vec::new();
    for set in vocabulary
        .sets
        .iter()
        .filter(|set| *set.ty() == Type::set(Type::Int) && vocabulary.varies(set))
    {
        for low in shifted(1) {
            let ranges = shifted(-1).map(|high| Term::binary(Op::Range, low.clone(), high));
            for range in
                ranges.filter(|range| range.children().any(|end| !end.free_vars().is_empty()))
            {
                found.extend(
                    [Op::Eq, Op::SubsetEq].map(|op| Term::binary(op, set.clone(), range.clone())),
                );
            }
        }
    }
    found
}

/// The sizes of the set variables, and of the carriers that they lie in.
pub(super) fn sizes(variables: &[Var], vocabulary: &Vocabulary) -> Vec<Term> {
    let is_bounded = |var: &&Var| var.ty.element().is_some() && !vocabulary.is_unbounded(&var.ty);
    let sets = variables.iter().filter(is_bounded).take(MAX_ENDS).map(Var::term);
    let carriers = vocabulary.populations.iter().map(|own| own.set.clone());
    let carriers = carriers.filter(|set| set.is(Op::Carrier) && !vocabulary.is_unbounded(set.ty()));
    sets.chain(carriers).map(|set| Term::unary(Op::Card, set)).collect()
}

/// That a relation is a function, or an injective one.
pub(super) fn injections(variables: &[Var]) -> Vec<Term> {
    let mut found = Vec::new();
    for var in variables {
        let Some((source, target)) = var.ty.as_relation() else { continue };
        for arrow in [Arrow::FUNCTION, Arrow::INJECTION] {
            let all =
                Term::binary(Op::Arrow(arrow), Term::universe(source), Term::universe(target));
            found.push(Term::binary(Op::In, var.term(), all));
        }
    }
    found
}

/// Each `∀` of the claim, for only the values that a loop has passed: those on one side of a
/// variable, or in or outside a set.
pub(super) fn prefixes(property: &Property, vocabulary: &Vocabulary) -> Vec<Term> {
    let mut found = Vec::new();
    for atom in property.claim.states().into_iter().flat_map(atoms) {
        let Some(binding) = atom.as_binding().filter(|own| own.binder == Binder::ForAll) else {
            continue;
        };
        let (range, body) = match binding.predicate.as_op() {
            Some((Op::Implies, [range, body])) => (range.clone(), body),
            _ => (Term::top(), &binding.predicate),
        };
        let is_free = |term: &&Term| binding.vars.iter().all(|var| !term.mentions(&var.name));
        for var in &binding.vars {
            let ends = vocabulary
                .features
                .iter()
                .filter(|end| var.ty == Type::Int && end.as_var().is_some());
            let ends = ends.filter(|end| vocabulary.varies(end)).filter(is_free).take(MAX_ENDS);
            let sides = ends.flat_map(|end| [Op::Lt, Op::Le, Op::Gt, Op::Ge].map(|op| (op, end)));
            let sets = vocabulary.sets.iter().filter(|set| set.ty().element() == Some(&var.ty));
            let parts = sets.filter(is_free).flat_map(|set| [(Op::In, set), (Op::NotIn, set)]);
            for (op, limit) in sides.chain(parts) {
                let passed =
                    Term::and([range.clone(), Term::binary(op, var.term(), limit.clone())]);
                found.push(Term::forall(&binding.vars, Term::implies(passed, body.clone())));
            }
        }
    }
    found
}
