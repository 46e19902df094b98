//! Slow work that a report asks for. A task holds all that it needs, and no part of the database.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use eventb_logic::{Clauses, Digest, Machine, Name, Property, Sequent};
use eventb_syntax::TextRange;

use crate::ObligationReport;
use crate::fixes::Site;

/// What to do first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Urgency {
    /// Whether the axioms contradict one another, which every status waits for.
    Axioms,
    Proof,
    /// Whether a guard or a trigger can ever hold.
    Vacuity,
    /// A brief exploration, which decides small machines and spares them a search for a fix.
    Glance,
    Exploration,
    /// A search for a fix, or for advice.
    Search,
}

#[derive(Clone)]
pub struct Task {
    /// Equal for tasks that would give the same result.
    pub key: TaskKey,
    pub urgency: Urgency,
    /// The place that asks for it, in the file assessed.
    pub range: TextRange,
    pub(crate) input: Input,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TaskKey(pub(crate) Key);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Proof(Digest),
    /// A second try at a proof, with this much time.
    Retry(Digest, Duration),
    Vacuity(Digest, Urgency),
    Glance(Question),
    Exploration(Question),
    Homogeneity(Question),
    Repair(Repair),
}

#[derive(Clone)]
pub(crate) enum Input {
    InKey,
    Sequent(Sequent),
    Site(Arc<Site>),
}

/// A machine as a key. It is compared in full: a hash alone could collide.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Subject(pub(crate) Arc<Machine>);

impl Hash for Subject {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.frame.name.hash(state);
        for event in &self.0.events {
            event.conditions().for_each(|guard| guard.hash(state));
            event.actions.iter().for_each(|action| action.assignment.terms().hash(state));
        }
    }
}

/// Whether a claim is true of a machine, to which labels and clauses do not matter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub(crate) machine: Subject,
    pub(crate) property: Arc<Property>,
}

impl Question {
    pub(crate) fn new(machine: &Arc<Machine>, property: &Property) -> Question {
        let bare =
            Property { label: Name::default(), clauses: Clauses::default(), ..property.clone() };
        Question { machine: Subject(machine.clone()), property: Arc::new(bare) }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Repair {
    pub(crate) machine: Subject,
    pub(crate) lack: Lack,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Lack {
    Clauses {
        property: Arc<Property>,
        lemmas: Vec<Arc<Property>>,
    },
    /// A variant for the convergent and the anticipated events with these names.
    Variant {
        convergent: Vec<Name>,
        anticipated: Vec<Name>,
    },
    /// Invariants that make the one with this label inductive.
    Strengthening(Name),
}

impl Task {
    pub(crate) fn new(key: Key, urgency: Urgency, range: TextRange, input: Input) -> Task {
        Task { key: TaskKey(key), urgency, range, input }
    }

    /// Tries an obligation again with more time. The result replaces the one before.
    pub fn try_harder(obligation: &ObligationReport, timeout: Duration) -> Task {
        let key = Key::Retry(obligation.sequent.digest(), timeout);
        Task::new(key, Urgency::Proof, obligation.range, Input::Sequent(obligation.sequent.clone()))
    }

    /// Whether it is a search for a fix.
    pub fn seeks_fix(&self) -> bool {
        matches!(self.key.0, Key::Repair(_))
    }

    /// Whether a report is incomplete without it.
    pub fn decides_status(&self) -> bool {
        self.urgency != Urgency::Search
    }
}
