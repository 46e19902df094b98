//! What a model and a property talk about: the material that candidates are made of.

mod atoms;
mod claimed;
mod measures;
mod phases;
mod populations;
mod rings;
mod sets;
mod sums;

use eventb_logic::{Assignment, Machine, Name, Op, Property, Role, Term, Type, Var};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use self::atoms::atoms;
pub(crate) use self::claimed::about_states;
pub(crate) use self::phases::{Phase, enumerated_constants};
use self::populations::{Declared, Sources};
pub(crate) use self::populations::{Population, Trait};
use crate::linear::{Linear, small_literal};

pub(crate) type Distinct<T> = IndexSet<T, FxBuildHasher>;

const MAX_CONDITIONS: usize = 60;
/// The most variables that a parameter of the property is compared with, though the text does not.
const MAX_COMPARED: usize = 3;
const MAX_FEATURES: usize = 24;

/// Every list has what is nearest to the claim first, and names only variables, constants and the
/// property's parameters.
pub(crate) struct Vocabulary {
    variables: Vec<Var>,
    /// Terms with a few named values.
    pub(crate) phases: Vec<Phase>,
    /// Predicates that tell cases apart, each with its negation.
    pub(crate) conditions: Vec<Term>,
    /// Whole guards and parts of the claim, and the atoms that did not fit among the conditions.
    pub(crate) predicates: Vec<Term>,
    /// The integer terms that are not linear in others.
    pub(crate) features: Vec<Term>,
    /// The differences of what the model compares.
    pub(crate) differences: Vec<Linear>,
    pub(crate) sets: Vec<Term>,
    /// Sets that shrink with the sum of a function's values, or as that sum grows.
    pub(crate) totals: Vec<Term>,
    pub(crate) populations: Vec<Population>,
    /// Terms of a variant that speak of all the members of a population, with their costs.
    pub(crate) measures: Vec<(Term, u32)>,
    /// The carrier sets that no axiom bounds, which may therefore be infinite.
    unbounded: Vec<Name>,
    /// The sizes of the model's literals and their neighbours, in increasing order.
    pub(crate) magnitudes: Vec<i64>,
}

impl Vocabulary {
    pub(crate) fn new(machine: &Machine, property: &Property) -> Vocabulary {
        let frame = &machine.frame;
        let mut vocabulary = Vocabulary {
            variables: frame.variables.clone(),
            phases: Vec::new(),
            conditions: Vec::new(),
            predicates: Vec::new(),
            features: Vec::new(),
            differences: Vec::new(),
            sets: Vec::new(),
            totals: Vec::new(),
            populations: Vec::new(),
            measures: Vec::new(),
            unbounded: sets::unbounded(&frame.statics),
            magnitudes: magnitudes(machine, property),
        };
        let near = by_relevance(machine, property);
        let distance = |term: &Term| near.iter().position(|var| term.mentions(&var.name));
        let mut tested = atoms::tested(machine, property);
        tested.retain(|term| vocabulary.varies(term));
        tested.sort_by_cached_key(distance);
        let stated = frame.hypotheses.to_vec().into_iter().filter(|h| h.role == Role::Invariant);
        let stated: Vec<Term> = (stated.flat_map(|hypothesis| atoms(&hypothesis.term)))
            .filter(|atom| frame.dropped.iter().all(|var| !atom.mentions(&var.name)))
            .collect();

        let mut terms: Distinct<Term> = near.iter().map(Var::term).collect();
        let assigned = atoms::assigned(machine, property);
        for term in tested.iter().chain(&assigned).chain(&frame.variants).chain(&stated) {
            subterms(term, &mut terms);
        }
        terms.extend(property.parameters.iter().map(Var::term));
        terms.extend(applications(&near, &frame.statics.constants, property));
        terms.extend(images(&near, property));
        let facts = frame.hypotheses.to_vec().into_iter().flat_map(|own| own.term.conjuncts());
        let is_known = |fact: &&Term| frame.dropped.iter().all(|var| !fact.mentions(&var.name));
        let facts = &Vec::from_iter(facts.filter(is_known).cloned());
        let declared = &Declared::all(facts);
        terms.extend(sums::sums(frame, declared, &terms, &vocabulary));
        vocabulary.phases = phases::phases(machine, terms.iter().filter(|t| vocabulary.varies(t)));
        vocabulary.features =
            terms.iter().filter(|t| is_feature(t)).take(MAX_FEATURES).cloned().collect();
        vocabulary.sets = sets::sets(&terms, &vocabulary);
        vocabulary.totals =
            stated.iter().flat_map(|atom| sets::totals(atom, frame, property)).collect();

        let mut tested_atoms: Distinct<Term> = tested.iter().flat_map(atoms).collect();
        for parameter in &property.parameters {
            let alike = near.iter().filter(|var| var.ty == parameter.ty).take(MAX_COMPARED);
            tested_atoms
                .extend(alike.map(|var| Term::binary(Op::Eq, var.term(), parameter.term())));
        }
        let compared = tested_atoms.iter().chain(&stated).flat_map(differences);
        let compared = compared.filter(|form| vocabulary.varies(&form.to_term()));
        vocabulary.differences = Vec::from_iter(compared.collect::<Distinct<_>>());
        tested_atoms.extend(sets::tests(&vocabulary, property));
        if !property.fair.is_empty() {
            // Which event helps may turn on how far one counter is ahead of another.
            tested_atoms.extend(stated.iter().flat_map(|atom| at_lower_end(atom, &vocabulary)));
        }
        let mut cases = vocabulary.cases(&tested_atoms);
        let spare = cases.split_off(cases.len().min(MAX_CONDITIONS));
        vocabulary.conditions = cases;
        vocabulary.predicates = spare.into_iter().chain(tested).take(4 * MAX_CONDITIONS).collect();

        let (terms, stated) = (&terms, facts);
        let sources =
            Sources { machine, property, vocabulary: &vocabulary, terms, stated, declared };
        let populations = sources.populations();
        let measures = measures::measures(&sources, &populations);
        Vocabulary { populations, measures, ..vocabulary }
    }

    /// Whether a set of such members may be infinite for all that the axioms say of the carriers.
    pub(crate) fn is_unbounded(&self, ty: &Type) -> bool {
        match ty {
            Type::Given(name) => self.unbounded.contains(name),
            Type::Set(element) => self.is_unbounded(element),
            Type::Pair(pair) => self.is_unbounded(&pair.0) || self.is_unbounded(&pair.1),
            _ => false,
        }
    }

    /// Whether it names a variable.
    pub(crate) fn varies(&self, term: &Term) -> bool {
        self.variables.iter().any(|var| term.mentions(&var.name))
    }

    /// The least of the magnitudes that is at least `value`.
    pub(crate) fn round_up(&self, value: i64) -> Option<i64> {
        self.magnitudes.iter().copied().find(|&magnitude| magnitude >= value)
    }

    pub(crate) fn varying_part(&self, form: &Linear) -> Linear {
        Linear::new(form.parts().iter().filter(|(term, _)| self.varies(term)).cloned(), 0)
    }

    /// Whether the model could account for its coefficients. A constant times a large enough
    /// number bounds anything in the samples, and each counterexample would only raise that number.
    pub(crate) fn is_plausible(&self, form: &Linear) -> bool {
        let sizes = |varies: bool| {
            form.parts()
                .iter()
                .filter(move |part| self.varies(&part.0) == varies)
                .map(|part| part.1.abs())
        };
        let largest = self.magnitudes.last().copied().unwrap_or_default();
        let total: i64 = sizes(true).sum();
        sizes(true).all(|size| size <= largest.saturating_mul(largest + 1))
            && sizes(false).all(|size| size <= total || self.magnitudes.contains(&size))
    }

    /// Whether it only counts up to a number that is larger than those of the model would explain.
    pub(crate) fn is_chance_ceiling(&self, form: &Linear) -> bool {
        let largest = self.magnitudes.last().copied().unwrap_or_default();
        let weight: i64 = form.parts().iter().map(|part| -part.1).sum();
        form.parts().iter().all(|part| part.1 < 0) && form.constant > weight.saturating_mul(largest)
    }

    /// Whether it is the sum or the difference of two magnitudes.
    pub(crate) fn is_compound(&self, value: i64) -> bool {
        let is_magnitude = |size: i64| self.magnitudes.binary_search(&size).is_ok();
        self.magnitudes
            .iter()
            .any(|size| is_magnitude(value.saturating_sub(*size).saturating_abs()))
    }

    /// The negation, as `b = FALSE` rather than `b ≠ TRUE`.
    pub(crate) fn opposite(&self, predicate: &Term) -> Term {
        if let Some((Op::Eq, [term, value])) = predicate.as_op()
            && *term.ty() != Type::Int
            && let Some(Phase { values, .. }) = self.phases.iter().find(|phase| phase.term == *term)
            && let [a, b] = &values[..]
            && (a == value || b == value)
        {
            return Term::binary(Op::Eq, term.clone(), if a == value { b } else { a }.clone());
        }
        predicate.negated()
    }

    /// An inequality in a shorter spelling, if it has one: `a > b` for `a ≥ b + 1`.
    pub(crate) fn tidy(&self, predicate: &Term) -> Term {
        let (form, strict) = match predicate.as_op() {
            Some((op @ (Op::Ge | Op::Gt), [a, b])) => (Linear::difference(a, b), op == Op::Gt),
            Some((op @ (Op::Le | Op::Lt), [a, b])) => (Linear::difference(b, a), op == Op::Lt),
            _ => return predicate.clone(),
        };
        let form = form.with_constant(form.constant - i64::from(strict));
        let other = form.is_natural(|term| self.varies(term));
        let length = |term: &Term| term.to_string().chars().count();
        if length(&other) < length(predicate) { other } else { predicate.clone() }
    }

    fn cases(&self, atoms: &Distinct<Term>) -> Vec<Term> {
        let mut cases = Distinct::default();
        let mut add = |case: Term| {
            let opposite = self.opposite(&case);
            cases.extend([case, opposite]);
        };
        for atom in atoms.iter().filter(|atom| self.varies(atom)) {
            add(if atom.is(Op::Ne) { atom.negated() } else { atom.clone() });
        }
        for Phase { term, values } in &self.phases {
            values.iter().for_each(|value| add(Term::binary(Op::Eq, term.clone(), value.clone())));
        }
        for atom in atoms.iter().filter(|atom| self.varies(atom)) {
            if let Some((Op::Eq | Op::Ne, [left, right])) = atom.as_op()
                && *left.ty() == Type::Int
                && self.phases.iter().all(|phase| phase.term != *left || phase.values.len() > 3)
            {
                [Op::Gt, Op::Lt]
                    .into_iter()
                    .for_each(|op| add(Term::binary(op, left.clone(), right.clone())));
            }
        }
        Vec::from_iter(cases)
    }
}

/// The variables of the claim, then those that the events which change them read, and so on.
fn by_relevance(machine: &Machine, property: &Property) -> Vec<Var> {
    let variables = &machine.frame.variables;
    let named = |term: &Term| term.free_vars().into_iter().filter(|var| variables.contains(var));
    let mut near: Distinct<Var> = property.claim.states().into_iter().flat_map(named).collect();
    let mut events: Vec<_> = machine.events.iter().collect();
    loop {
        let (close, far): (Vec<_>, Vec<_>) =
            events.into_iter().partition(|event| event.assigned().any(|var| near.contains(var)));
        if close.is_empty() {
            break;
        }
        for event in close {
            let actions = event.actions.iter().flat_map(|action| action.assignment.terms());
            near.extend(event.conditions().chain(actions).flat_map(named));
        }
        events = far;
    }
    near.extend(variables.iter().cloned());
    Vec::from_iter(near)
}

/// The expressions within, outside any binder.
fn subterms(term: &Term, found: &mut Distinct<Term>) {
    if *term.ty() != Type::Pred {
        found.insert(term.clone());
    }
    if term.as_binding().is_none() {
        term.children().for_each(|child| subterms(child, found));
    }
}

/// Each function variable at each parameter of the property and each element variable that fits it,
/// and each constant function to integers at each variable that fits it.
fn applications(variables: &[Var], constants: &[Var], property: &Property) -> Vec<Term> {
    let elements = variables.iter().filter(|var| matches!(var.ty, Type::Given(_)));
    let elements: Vec<Var> = property.parameters.iter().chain(elements).cloned().collect();
    let is_numeric =
        |var: &&Var| var.ty.as_relation().is_some_and(|(_, target)| *target == Type::Int);
    let numeric = constants.iter().filter(is_numeric).map(|function| (function, variables));
    let mut found = Vec::new();
    for (function, arguments) in
        variables.iter().map(|function| (function, &elements[..])).chain(numeric)
    {
        let Some((source, _)) = function.ty.as_relation() else { continue };
        let fitting = arguments.iter().filter(|var| var.ty == *source);
        found.extend(fitting.map(|var| Term::binary(Op::Apply, function.term(), var.term())));
    }
    found
}

/// What each relation variable relates to each parameter of the property that is an element.
fn images(variables: &[Var], property: &Property) -> Vec<Term> {
    let mut found = Vec::new();
    for parameter in property.parameters.iter().filter(|var| matches!(var.ty, Type::Given(_))) {
        for relation in variables.iter().filter(|var| var.ty.as_relation().is_some()) {
            let both = [relation.term(), Term::unary(Op::Inverse, relation.term())];
            let fits =
                |own: &Term| own.ty().as_relation().is_some_and(|own| *own.0 == parameter.ty);
            let single = Term::op(Op::Listed, [parameter.term()]);
            found.extend(
                both.into_iter().filter(fits).map(|r| Term::binary(Op::Image, r, single.clone())),
            );
        }
    }
    found
}

fn is_feature(term: &Term) -> bool {
    *term.ty() == Type::Int && matches!(Linear::of(term).parts(), [(only, 1)] if only == term)
}

/// `x = a` for `x ∈ a‥b`, where `a` varies.
fn at_lower_end(atom: &Term, vocabulary: &Vocabulary) -> Option<Term> {
    let (Op::In, [x, set]) = atom.as_op()? else { return None };
    let (Op::Range, [low, _]) = set.as_op()? else { return None };
    vocabulary.varies(low).then(|| Term::binary(Op::Eq, x.clone(), low.clone()))
}

/// What an atom bounds from below, or compares.
fn differences(atom: &Term) -> Vec<Linear> {
    match atom.as_op() {
        Some((Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Eq | Op::Ne, [a, b]))
            if *a.ty() == Type::Int =>
        {
            vec![Linear::difference(a, b), Linear::difference(b, a)]
        }
        Some((Op::In | Op::NotIn, [x, set]))
            if let Some((Op::Range, [low, high])) = set.as_op() =>
        {
            vec![Linear::difference(x, low), Linear::difference(high, x)]
        }
        _ => Vec::new(),
    }
}

fn magnitudes(machine: &Machine, property: &Property) -> Vec<i64> {
    let mut found = vec![0, 1, 2, 3];
    let mut note = |term: &Term| {
        term.walk(&mut |inner| {
            let size = small_literal(inner).map(i64::abs);
            found.extend(size.into_iter().flat_map(|size| [(size - 1).max(0), size, size + 1]));
        });
    };
    property.claim.states().into_iter().for_each(&mut note);
    machine.frame.hypotheses.newest_first().for_each(|hypothesis| note(&hypothesis.term));
    for event in machine.events.iter().chain([&machine.initialisation]) {
        let assignments = event.actions.iter().map(|action| &action.assignment);
        event.conditions().chain(assignments.flat_map(Assignment::terms)).for_each(&mut note);
    }
    found.sort_unstable();
    found.dedup();
    found
}
