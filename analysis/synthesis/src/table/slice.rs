//! Leaves out what has no bearing on a claim, such as a counter that nothing reads.

use std::sync::Arc;

use eventb_logic::{Action, Assignment, Event, Frame, Machine, Property, Term, Var};

/// The machine with only the variables that its guards and the claim depend on.
pub(super) fn slice(machine: &Machine, property: &Property) -> Machine {
    let stated = stated(property);
    let mut read = Vec::from_iter(&stated);
    read.extend(machine.events.iter().flat_map(|event| event.conditions()));
    let mut kept: Vec<Var> = Vec::new();
    loop {
        let is_read = |var: &&Var| {
            let after = var.primed().name;
            read.iter().any(|term| term.mentions(&var.name) || term.mentions(&after))
        };
        let needed: Vec<Var> = machine.frame.variables.iter().filter(is_read).cloned().collect();
        if needed == kept {
            break;
        }
        kept = needed;
        for action in machine.all_events().flat_map(|event| &event.actions) {
            read.extend(sources(&action.assignment, &kept));
        }
    }
    let cut = |event: &Arc<Event>| {
        let actions = event.actions.iter().filter_map(|action| {
            Some(Action {
                label: action.label.clone(),
                assignment: restricted(&action.assignment, &kept)?,
            })
        });
        Arc::new(Event { actions: actions.collect(), ..Event::clone(event) })
    };
    let (initialisation, events) =
        (cut(&machine.initialisation), machine.events.iter().map(cut).collect());
    Machine {
        frame: Arc::new(Frame { variables: kept, ..Frame::clone(&machine.frame) }),
        initialisation,
        events,
    }
}

/// The claim, and the arguments of its fairness assumptions.
fn stated(property: &Property) -> Vec<Term> {
    let arguments = property.fair.iter().flat_map(|fair| fair.group.terms()).cloned();
    property.claim.as_terms().into_iter().chain(arguments).collect()
}

/// The terms that decide the new values of `kept`.
fn sources<'a>(assignment: &'a Assignment, kept: &[Var]) -> Vec<&'a Term> {
    match assignment {
        Assignment::Becomes(vars, terms) => vars
            .iter()
            .zip(terms)
            .filter(|(var, _)| kept.contains(var))
            .map(|(_, term)| term)
            .collect(),
        _ if assignment.assigned().iter().any(|var| kept.contains(var)) => {
            assignment.terms().iter().collect()
        }
        _ => Vec::new(),
    }
}

fn restricted(assignment: &Assignment, kept: &[Var]) -> Option<Assignment> {
    let vars: Vec<Var> =
        assignment.assigned().iter().filter(|var| kept.contains(var)).cloned().collect();
    (!vars.is_empty()).then(|| match assignment {
        Assignment::Becomes(..) => {
            Assignment::Becomes(vars, sources(assignment, kept).into_iter().cloned().collect())
        }
        Assignment::Such(_, predicate) => Assignment::Such(vars, predicate.clone()),
        Assignment::In(..) => assignment.clone(),
    })
}

/// The constants and parameters that the events or the claim name.
pub(super) fn rigid_names(machine: &Machine, property: &Property) -> Vec<Var> {
    let stated = stated(property);
    let mut terms = Vec::from_iter(&stated);
    terms.extend(machine.all_events().flat_map(|event| event.terms()));
    let rigid = machine.frame.statics.constants.iter().chain(&property.parameters);
    rigid.filter(|var| terms.iter().any(|term| term.mentions(&var.name))).cloned().collect()
}
