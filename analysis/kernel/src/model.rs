//! What the kernel reads of a model: its components, and their obligations.

use std::sync::OnceLock;

use eventb_logic::{Digest, Event, Frame, Hypotheses, Name, Sequent, Term};

/// A context or a machine that is free of errors. Events are counted from 0, and the
/// initialisation is one of them.
pub trait Component {
    /// Where an obligation is shown, which the kernel never reads.
    type Place;

    /// Its name, and every axiom, invariant and theorem in its sight.
    fn frame(&self) -> &Frame;
    /// The machine that it refines.
    fn abstraction(&self) -> Option<&Self>;
    /// Every context in sight, those that its abstractions see included.
    fn contexts_in_sight(&self) -> impl Iterator<Item = &Self>;
    /// The obligations of its own axioms, invariants, theorems and variants.
    fn header_obligations(&self) -> &Obligations<Self::Place>;
    fn event_count(&self) -> usize;
    fn event_at(&self, index: usize) -> (&Event, &Obligations<Self::Place>);
    /// The events of its abstraction that an event refines.
    fn abstract_events(&self, index: usize) -> impl Iterator<Item = &Name>;
}

/// A sequent that remembers its digest.
#[derive(Debug)]
pub struct Goal {
    sequent: Sequent,
    digest: OnceLock<Digest>,
}

impl Goal {
    pub fn new(sequent: Sequent) -> Goal {
        Goal { sequent, digest: OnceLock::new() }
    }

    pub fn sequent(&self) -> &Sequent {
        &self.sequent
    }

    pub fn digest(&self) -> Digest {
        *self.digest.get_or_init(|| self.sequent.digest())
    }

    /// Valid when the hypotheses contradict one another.
    pub fn contradiction(hypotheses: Hypotheses) -> Goal {
        Goal::new(Sequent::new(hypotheses, Term::bottom()))
    }
}

impl PartialEq for Goal {
    fn eq(&self, other: &Goal) -> bool {
        self.sequent == other.sequent
    }
}

impl Eq for Goal {}

/// What an obligation is for, which decides the proofs that rest on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// WD or THM of the axiom, invariant or theorem with this label.
    States(Name),
    /// INV of the invariant with this label.
    Preserves(Name),
    /// THM of the guard with this label.
    GuardTheorem(Name),
    /// WD of a guard or action, or FIS.
    Executable,
    /// GRD, MRG, SIM, EQL, WWD or WFIS.
    Refines,
    /// VWD, FIN, VAR or NAT.
    Converges,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Obligation<Place> {
    pub name: Name,
    pub goal: Goal,
    pub purpose: Purpose,
    /// Where it is shown, in its unit.
    pub node: Place,
}

/// The obligations of a header or an event.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Obligations<Place> {
    pub all: Vec<Obligation<Place>>,
    /// Valid when the axioms in sight, or the event's guards, can never hold together.
    pub vacuity: Option<Goal>,
    /// A WD or FIS is left out because an abstract event has it.
    pub leans_on_abstraction: bool,
    /// An abstract guard has no GRD because a theorem among the guards repeats it.
    pub theorems_replace_guards: bool,
}

impl<Place> Obligations<Place> {
    /// Adds an obligation, unless its goal is trivial.
    pub fn add(
        &mut self,
        path: &[&str],
        purpose: Purpose,
        node: Place,
        hypotheses: &Hypotheses,
        goal: Term,
    ) {
        if !goal.is_trivial() {
            let goal = Goal::new(Sequent::new(hypotheses.clone(), goal));
            self.all.push(Obligation { name: path.join("/").into(), goal, purpose, node });
        }
    }
}
