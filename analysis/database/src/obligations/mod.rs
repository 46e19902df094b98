//! Event-B's own obligations, under Rodin's names and with Rodin's omissions.

mod event;
mod header;
mod refinement;
mod variant;

use std::sync::OnceLock;

use eventb_logic::{Digest, Hypotheses, Name, Role, Sequent, Term};
use eventb_syntax::items::NodeId;

pub(crate) use self::event::event_obligations;
pub(crate) use self::header::{assumed, header_obligations};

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
pub struct Obligation {
    pub name: Name,
    pub goal: Goal,
    pub purpose: Purpose,
    /// Where it is shown, in its unit.
    pub node: NodeId,
}

/// The obligations of a header or an event.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Obligations {
    pub all: Vec<Obligation>,
    /// Valid when the axioms in sight, or the event's guards, can never hold together.
    pub vacuity: Option<Goal>,
    /// A WD or FIS is left out because an abstract event has it.
    pub leans_on_abstraction: bool,
    /// An abstract guard has no GRD because a theorem among the guards repeats it.
    pub theorems_replace_guards: bool,
}

impl Obligations {
    /// Adds an obligation, unless its goal is trivial.
    fn add(
        &mut self,
        path: &[&str],
        purpose: Purpose,
        node: NodeId,
        hypotheses: &Hypotheses,
        goal: Term,
    ) {
        if !goal.is_trivial() {
            let goal = Goal::new(Sequent::new(hypotheses.clone(), goal));
            self.all.push(Obligation { name: path.join("/").into(), goal, purpose, node });
        }
    }
}

/// Theorems are claims: a false one must not make the model look contradictory.
pub(crate) fn without_theorems(hypotheses: &Hypotheses) -> Hypotheses {
    if hypotheses.newest_first().all(|hypothesis| hypothesis.role != Role::Theorem) {
        return hypotheses.clone();
    }
    let kept = hypotheses.to_vec().into_iter().filter(|known| known.role != Role::Theorem);
    Hypotheses::default().with_all(kept.cloned())
}
