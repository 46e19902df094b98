//! Candidates about sets, functions and all the values of a name. Each is costly to evaluate.

use eventb_logic::{
    Arrow, Binder, Machine, Op, Property, Substitution, Term, Type, Var, fresh_name,
};
use indexmap::IndexMap;

use crate::linear::Linear;
use crate::vocabulary::{Distinct, Vocabulary, atoms};

/// The most features that bound an interval or a quantifier.
const MAX_ENDS: usize = 8;
const MAX_QUANTIFIED_ATOMS: usize = 12;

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

/// `∀p·A(p) ⇒ B(p)` and `∀p, q·A(p) ∧ A(q) ⇒ p = q`, from the guards on one parameter.
pub(super) fn universals(
    machine: &Machine,
    property: &Property,
    vocabulary: &Vocabulary,
) -> Vec<Term> {
    let is_taken = |name: &str| {
        machine.frame.declares(name) || property.parameters.iter().any(|var| var.name == name)
    };
    let [p, q] = ["p", "q"].map(|name| fresh_name(name, is_taken));
    // For each type: what confines a parameter whatever the state, and what the state says of it.
    let mut by_type: IndexMap<Type, (Option<Term>, Distinct<Term>)> = IndexMap::new();
    let guards = machine.events.iter().map(|e| (&e.parameters, e.conditions().collect::<Vec<_>>()));
    for (parameters, predicates) in guards.chain([(&property.parameters, property.claim.states())])
    {
        for atom in predicates.into_iter().flat_map(atoms) {
            let named: Vec<&Var> =
                parameters.iter().filter(|var| atom.mentions(&var.name)).collect();
            let [parameter] = named[..] else { continue };
            let bound = Var::new(p.clone(), parameter.ty.clone()).term();
            let atom = Substitution::from_iter([(parameter.name.clone(), bound)]).apply(&atom);
            let (range, tests) = by_type.entry(parameter.ty.clone()).or_default();
            if !vocabulary.varies(&atom) {
                range.get_or_insert(atom);
            } else if tests.len() < 2 * MAX_QUANTIFIED_ATOMS {
                tests.extend([atom.negated(), atom]);
            }
        }
    }
    let mut found = Vec::new();
    for (ty, (range, tests)) in by_type {
        let [p, q] = [&p, &q].map(|name| Var::new(name.clone(), ty.clone()));
        let given = |test: &Term| Term::and(range.iter().chain([test]).cloned());
        let all = |test: Term, then: Term| {
            Term::forall(std::slice::from_ref(&p), Term::implies(test, then))
        };
        for (index, a) in tests.iter().enumerate() {
            let other = Substitution::from_iter([(p.name.clone(), q.term())]).apply(&given(a));
            let same = Term::binary(Op::Eq, p.term(), q.term());
            let both = Term::and([given(a), other]);
            found.push(Term::forall(&[p.clone(), q.clone()], Term::implies(both, same)));
            let later = tests.iter().skip(index + 1).filter(|b| **b != a.negated());
            found.extend(later.map(|b| all(given(a), b.negated())));
            let cases = vocabulary.conditions.iter().take(2 * MAX_QUANTIFIED_ATOMS);
            found.extend(cases.map(|case| all(given(a), case.clone())));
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
