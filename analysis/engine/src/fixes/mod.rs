//! Edits that complete proofs. Search proposes; an edit is offered only once the edited text proves.

mod actions;
mod clauses;
mod edit;
pub mod hints;
mod lemmas;
mod spelling;
mod trial;

use std::sync::Arc;

use eventb_database::PropertyModel;
use eventb_logic::{Clauses, Convergence, Event, Machine, Name, Property};
use eventb_synthesis::{Budget, Suggestion};

pub use self::actions::{Action, ActionKind, property_actions};
pub(crate) use self::edit::Edit;
pub(crate) use self::trial::Excerpt;
use crate::explain::{falsified, some_of};
use crate::questions::MachineKey;
use crate::task::{Question, Urgency, Worker};

/// Is there an edit that gives a machine what its proofs want?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FixRequest {
    pub(crate) machine: MachineKey,
    pub(crate) wanted: FixKind,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum FixKind {
    Clauses {
        property: Arc<Property>,
        lemmas: Vec<eventb_rules::Lemma>,
    },
    /// A variant for the convergent and the anticipated events with these names.
    Variant {
        convergent: Vec<Name>,
        anticipated: Vec<Name>,
    },
    /// Invariants that make the one with this label inductive.
    Strengthening(Name),
}

impl FixKind {
    /// `None` if the property or its machine has an error.
    pub(crate) fn clauses(model: &PropertyModel) -> Option<FixKind> {
        let property = model.checked.property.clone()?;
        Some(FixKind::Clauses { property, lemmas: model.attempt.as_ref()?.lemmas.clone() })
    }
}

impl Question for FixRequest {
    type Input = Excerpt;
    type Answer = FixOutcome;
    const SEEKS_FIX: bool = true;

    fn urgency(&self) -> Urgency {
        Urgency::Search
    }

    fn answer(&self, excerpt: &Excerpt, worker: Worker<'_>) -> FixOutcome {
        search(self, excerpt, worker)
    }

    fn undecided(&self) -> FixOutcome {
        FixOutcome::Nothing
    }
}

pub(crate) enum FixOutcome {
    Edit(Edit),
    /// The best candidate and where it fails, in words, and the edit that writes it.
    NearMiss(String, Edit),
    Nothing,
}

fn search(request: &FixRequest, excerpt: &Excerpt, worker: Worker<'_>) -> FixOutcome {
    let Worker { engine, settings, cancel } = worker;
    let (machine, prover) = (&*request.machine.0, engine.prover());
    let budget = Budget { time: settings.search_time(), timeout: settings.timeout };
    let edit = match &request.wanted {
        FixKind::Clauses { property, lemmas } => {
            let found =
                eventb_synthesis::suggest(machine, property, lemmas, prover, &budget, cancel);
            if !found.as_ref().is_some_and(is_short_proof)
                && property.clauses == Clauses::default()
                && let Some(edit) = excerpt.inherited(property, worker)
            {
                return FixOutcome::Edit(edit);
            }
            match found {
                Some(best) if !best.complete => return near_miss(property, best),
                found => found.map(|found| Edit::clauses(property, found.clauses, found.lemmas)),
            }
        }
        FixKind::Variant { convergent, anticipated } => {
            let marked = with_convergence(machine, convergent, anticipated);
            eventb_synthesis::suggest_machine_variant(&marked, prover, &budget, cancel)
                .map(Edit::Variants)
        }
        FixKind::Strengthening(label) => {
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
    edit.filter(|edit| excerpt.proves(edit, worker)).map_or(FixOutcome::Nothing, FixOutcome::Edit)
}

/// Whether it reads as easily as a citation of an abstraction's property would.
fn is_short_proof(found: &Suggestion) -> bool {
    found.complete && found.lemmas.is_empty() && clauses::texts(&found.clauses).len() <= 2
}

/// The first line says which events the candidate fails on, and each of its clauses has a line.
fn near_miss(property: &Property, best: Suggestion) -> FixOutcome {
    let texts = clauses::texts(&best.clauses);
    let Some((premise, counterexample)) = best.failure.filter(|_| !texts.is_empty()) else {
        return FixOutcome::Nothing;
    };
    let events = Vec::from_iter(best.failing_events.iter().map(|event| format!("`{event}`")));
    let place = if events.is_empty() { "a premise".to_owned() } else { some_of(&events) };
    let mut lines = vec![format!("the best candidate fails on {place}")];
    lines.extend(texts.iter().map(|text| format!("`{text}`")));
    lines.push(match counterexample {
        Some(found) => format!("with it, `{premise}` fails: {}", falsified(&found)),
        None => format!("with it, `{premise}` stays open"),
    });
    let edit = Edit::clauses(property, best.clauses, best.lemmas);
    FixOutcome::NearMiss(lines.join("\n"), edit)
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
