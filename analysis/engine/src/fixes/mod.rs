//! Edits that complete proofs. Search proposes; an edit is offered only once the edited text proves.

mod actions;
mod clauses;
mod edit;
mod spelling;
mod trial;

use std::sync::Arc;

use eventb_logic::{Cancel, Convergence, Event, Machine, Name};
use eventb_synthesis::{Budget, Suggestion};

pub use self::actions::{Action, ActionKind, property_actions};
pub(crate) use self::edit::Edit;
pub(crate) use self::trial::Site;
use crate::Engine;
use crate::explain::some_of;
use crate::task::{Lack, Repair};

pub(crate) enum Found {
    Edit(Edit),
    /// The best candidate and the events that it fails on, in words.
    NearMiss(String),
    Nothing,
}

pub(crate) fn search(engine: &Engine, repair: &Repair, site: &Site, cancel: &Cancel) -> Found {
    let (machine, prover) = (&*repair.machine.0, engine.prover());
    let budget = Budget { time: engine.settings.search_time, timeout: engine.settings.timeout };
    let edit = match &repair.lack {
        Lack::Clauses { property, lemmas } => {
            match eventb_synthesis::suggest(machine, property, lemmas, prover, &budget, cancel) {
                Some(best) if !best.complete => return near_miss(&best),
                found => found.map(|found| Edit::Clauses {
                    property: property.label.clone(),
                    clauses: found.clauses,
                }),
            }
        }
        Lack::Variant { convergent, anticipated } => {
            let marked = with_convergence(machine, convergent, anticipated);
            eventb_synthesis::suggest_machine_variant(&marked, prover, &budget, cancel)
                .map(Edit::Variants)
        }
        Lack::Strengthening(label) => {
            let is_it = |fact: &eventb_logic::Fact| {
                fact.label == *label && fact.component == machine.frame.name
            };
            let invariant = machine
                .frame
                .hypotheses
                .newest_first()
                .find(|known| known.fact.as_ref().is_some_and(is_it));
            invariant
                .and_then(|known| {
                    eventb_synthesis::suggest_strengthening(
                        machine,
                        &known.term,
                        prover,
                        &budget,
                        cancel,
                    )
                })
                .map(|terms| Edit::Invariants { beside: label.clone(), terms })
        }
    };
    edit.filter(|edit| site.proves(engine, edit, cancel)).map_or(Found::Nothing, Found::Edit)
}

fn near_miss(best: &Suggestion) -> Found {
    let texts = clauses::texts(&best.clauses);
    if texts.is_empty() {
        return Found::Nothing;
    }
    let events: Vec<String> =
        best.failing_events.iter().map(|event| format!("`{event}`")).collect();
    let failure = if events.is_empty() { "a premise".to_owned() } else { some_of(&events) };
    Found::NearMiss(format!("the best candidate, {}, fails on {failure}", edit::quoted(&texts)))
}

fn with_convergence(machine: &Machine, convergent: &[Name], anticipated: &[Name]) -> Machine {
    let mark = |event: &Arc<Event>| {
        let convergence = match &event.name {
            name if convergent.contains(name) => Convergence::Convergent,
            name if anticipated.contains(name) => Convergence::Anticipated,
            _ => Convergence::Ordinary,
        };
        Arc::new(Event { convergence, ..Event::clone(event) })
    };
    Machine { events: machine.events.iter().map(mark).collect(), ..machine.clone() }
}
