//! Predicates that say which steps can be taken from a state. This is trusted.

use eventb_logic::{
    Assignment, Event, EventUse, Machine, Modal, Substitution, Term, Var, well_definedness,
};

/// True only where it is well defined, whatever the prover makes of an undefined term.
pub(super) fn defined(term: Term) -> Term {
    Term::and([well_definedness(&term), term])
}

/// No name of a model has an `@`, so this one hides none.
pub(super) fn apart(var: &Var) -> Var {
    Var::new(format!("@{}", var.name.replace('\'', "@")), var.ty.clone())
}

/// What a formula about a position says of a step of `event`, whose parameters are [`apart`].
/// `None` if it looks at other positions.
pub(super) fn of_step(machine: &Machine, event: &Event, formula: &Term) -> Option<Term> {
    fn replace(term: &Term, event: &Event) -> Term {
        match (term.as_modal(), EventUse::of(term)) {
            (Some((Modal::Occurs, _)), Some(used)) => used.matches(event),
            _ if term.is_modal() => term.map_children(|child| replace(child, event)),
            _ => term.clone(),
        }
    }
    let parameters = event.parameters.iter().map(apart).collect();
    let event = Event { name: event.name.clone(), parameters, ..Event::default() };
    let formula = if formula.is_modal() { &formula.with_guards(&machine.events)? } else { formula };
    Some(replace(formula, &event)).filter(|term| !term.is_modal()).map(defined)
}

/// That `event` has a step which meets all of `during` and ends where `after` holds. Its guards
/// and actions are well defined there, and the actions have that outcome.
pub(super) fn can_step(
    machine: &Machine,
    event: &Event,
    during: &[Term],
    after: &Term,
) -> Option<Term> {
    let mut chosen = event.parameters.clone();
    let mut conditions = vec![defined(Term::and(event.conditions().cloned()))];
    for assignment in event.actions.iter().map(|action| &action.assignment) {
        conditions.push(assignment.well_definedness());
        if !matches!(assignment, Assignment::Becomes(..)) {
            chosen.extend(assignment.assigned().iter().map(Var::primed));
            conditions.push(assignment.before_after());
        }
    }
    let renaming: Substitution =
        chosen.iter().map(|var| (var.name.clone(), apart(var).term())).collect();
    let (mut next, mut primes) = (Substitution::default(), Substitution::default());
    for var in &machine.frame.variables {
        let value = event.actions.iter().find_map(|action| {
            let at = action.assignment.assigned().iter().position(|own| own == var)?;
            Some(renaming.apply(&match &action.assignment {
                Assignment::Becomes(_, terms) => terms[at].clone(),
                _ => var.primed().term(),
            }))
        });
        primes.insert(var.primed().name, value.clone().unwrap_or_else(|| var.term()));
        value.into_iter().for_each(|value| next.insert(var.name.clone(), value));
    }
    let mut parts = vec![renaming.apply(&Term::and(conditions))];
    for formula in during {
        parts.push(primes.apply(&of_step(machine, event, formula)?));
    }
    parts.push(next.apply(after));
    Some(Term::exists(&Vec::from_iter(chosen.iter().map(apart)), Term::and(parts)))
}
