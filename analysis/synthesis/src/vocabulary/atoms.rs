//! The predicates and terms of the events, with their parameters replaced by what they may stand for.

use eventb_logic::{Assignment, Event, Machine, Op, Property, Substitution, Term, Type, Var};

use super::Distinct;

const MAX_READINGS: usize = 6;

/// The predicates that connectives join.
pub(crate) fn atoms(predicate: &Term) -> Vec<Term> {
    match predicate.as_op() {
        Some((Op::And | Op::Or | Op::Not | Op::Implies | Op::Equiv, args)) => {
            args.iter().flat_map(atoms).collect()
        }
        _ if predicate.is_trivial() || predicate.is(Op::Bottom) => Vec::new(),
        _ => vec![predicate.clone()],
    }
}

/// What the claim, its clauses and the events test.
pub(super) fn tested(machine: &Machine, property: &Property) -> Vec<Term> {
    let clauses = &property.clauses;
    let own = property.claim.states().into_iter().chain(&clauses.via);
    let own = own.chain(clauses.helpful.iter().flat_map(|helpful| &helpful.when));
    let mut found: Distinct<Term> = own.flat_map(Term::conjuncts).cloned().collect();
    for event in &machine.events {
        let mut tests: Vec<Term> = event.conditions().flat_map(Term::conjuncts).cloned().collect();
        for term in event.actions.iter().flat_map(|action| action.assignment.terms()) {
            term.walk(&mut |inner| {
                if inner.is(Op::Bool) {
                    tests.extend(inner.children().cloned());
                }
            });
        }
        tests.extend(tests.iter().flat_map(atoms).collect::<Vec<_>>());
        found.extend(readings(&tests, event, machine, property));
    }
    Vec::from_iter(found)
}

/// What the events assign, the initialisation among them.
pub(super) fn assigned(machine: &Machine, property: &Property) -> Vec<Term> {
    let of_event = |event: &Event| {
        let terms = event.actions.iter().flat_map(|action| action.assignment.terms());
        let mut parts = Distinct::default();
        terms.for_each(|term| super::subterms(term, &mut parts));
        readings(&Vec::from_iter(parts), event, machine, property)
    };
    machine.all_events().flat_map(|e| of_event(e)).collect()
}

/// Each term under each choice for the event's parameters that leaves none of them.
fn readings(terms: &[Term], event: &Event, machine: &Machine, property: &Property) -> Vec<Term> {
    let is_known = |var: &Var| machine.frame.declares(&var.name) || event.parameters.contains(var);
    let mut found = Vec::new();
    for term in terms.iter().filter(|term| term.free_vars().iter().all(is_known)) {
        let mut choices = vec![Substitution::default()];
        for parameter in event.parameters.iter().filter(|var| term.mentions(&var.name)) {
            let values = stand_ins(parameter, event, machine, property);
            let extend = |choice: &Substitution| -> Vec<Substitution> {
                let with = |value: &Term| {
                    let mut choice = choice.clone();
                    choice.insert(parameter.name.clone(), value.clone());
                    choice
                };
                values.iter().map(with).collect()
            };
            choices = choices.iter().flat_map(extend).take(MAX_READINGS).collect();
        }
        found.extend(choices.iter().map(|choice| choice.apply(term)));
    }
    found
}

/// The variables that take a parameter's value, and the other names of its type.
fn stand_ins(parameter: &Var, event: &Event, machine: &Machine, property: &Property) -> Vec<Term> {
    let mut found: Distinct<&Var> = property.parameters.iter().collect();
    for action in &event.actions {
        if let Assignment::Becomes(vars, terms) = &action.assignment {
            let copies =
                vars.iter().zip(terms).filter(|(_, term)| term.as_var() == Some(parameter));
            found.extend(copies.map(|(var, _)| var));
        }
    }
    if matches!(parameter.ty, Type::Given(_)) {
        found.extend(&machine.frame.variables);
    }
    let mut terms: Distinct<Term> = found.into_iter().map(Var::term).collect();
    terms.extend(property.fair.iter().flat_map(|fair| fair.group.terms().cloned()));
    // The claim `□◇(f(c) = 0)` is about the events whose parameter is `c`.
    for state in property.claim.states() {
        let constants = state.free_vars().into_iter().filter(|var| var.ty != Type::Int);
        terms.extend(
            constants.filter(|var| machine.frame.statics.constants.contains(var)).map(|v| v.term()),
        );
    }
    terms.into_iter().filter(|term| *term.ty() == parameter.ty).collect()
}
