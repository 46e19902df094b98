//! Event-B's own obligations, under Rodin's names and with Rodin's omissions.

mod event;
mod header;
mod refinement;
mod theory;
mod variant;

pub use eventb_kernel::{Goal, Purpose};
use eventb_logic::{Hypotheses, Hypothesis, Role};
use eventb_syntax::items::NodeId;

pub(crate) use self::event::event_obligations;
pub(crate) use self::header::{assumed, header_obligations};

pub type Obligation = eventb_kernel::Obligation<NodeId>;
pub type Obligations = eventb_kernel::Obligations<NodeId>;

/// Theorems are claims: a false one must not make the model look contradictory.
pub(crate) fn without_theorems(hypotheses: &Hypotheses) -> Hypotheses {
    let is_assumed = |known: &&Hypothesis| !matches!(known.role, Role::Theorem | Role::Law);
    if hypotheses.newest_first().all(|known| is_assumed(&known)) {
        return hypotheses.clone();
    }
    let kept = hypotheses.to_vec().into_iter().filter(is_assumed);
    Hypotheses::default().with_all(kept.cloned())
}
