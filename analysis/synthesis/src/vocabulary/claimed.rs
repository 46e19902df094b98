//! The state predicates behind a claim about steps.

use eventb_logic::{Claim, Machine, Property, Substitution, Temporal, Term};

use crate::invariants::assignments;

/// The property with state predicates alone: the guards for an event, and for a predicate on a
/// step what it asks of the state before each event.
pub(crate) fn about_states(machine: &Machine, property: &Property) -> Property {
    let Claim::Temporal(formula) = &property.claim else { return property.clone() };
    let mut found = Vec::new();
    formula.walk(&mut |part| match part {
        Temporal::State(term) => found.push(term.clone()),
        Temporal::Occurs(used) | Temporal::Enabled(used) => {
            for guards in machine.event(&used.event).iter().map(|event| used.guards(event)) {
                let within = guards.as_binding().map_or(&guards, |own| &own.predicate);
                found.extend(within.conjuncts().into_iter().cloned());
            }
        }
        Temporal::Step(term) => found.extend(before_each_event(term, machine)),
        _ => {}
    });
    let is_plain = |term: &Term| {
        let mut names = term.free_vars().into_iter();
        !term.is_modal()
            && names
                .all(|var| machine.frame.declares(&var.name) || property.parameters.contains(&var))
    };
    let states = found.into_iter().filter(is_plain).map(Temporal::State).collect();
    let mut clauses = property.clauses.clone();
    clauses.via.take_if(|via| !is_plain(via));
    clauses.helpful.retain(|helpful| helpful.when.iter().all(is_plain));
    Property { claim: Claim::Temporal(Temporal::And(states)), clauses, ..property.clone() }
}

fn before_each_event(predicate: &Term, machine: &Machine) -> Vec<Term> {
    let mut found = Vec::new();
    for event in &machine.events {
        if event.assigned().any(|var| predicate.mentions(&var.primed().name)) {
            let kept = machine
                .frame
                .variables
                .iter()
                .filter(|&var| event.assigned().all(|own| own != var));
            let values = assignments(event).map(|(var, value)| (var, value.clone()));
            let values = values.chain(kept.map(|var| (var, var.term())));
            let after: Substitution =
                values.map(|(var, value)| (var.primed().name, value)).collect();
            found.push(after.apply(predicate));
        }
    }
    found
}
