//! The fairness that would rule out the traces against a refuted property.

use eventb_logic::Fairness;
use eventb_search::{Limits, Trace, weakest_fairness};

use crate::questions::Conjecture;
use crate::task::{Question, Urgency, Worker};

/// Under which further assumptions is no trace found? The answer is empty if none will do.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FairnessSearch(pub(crate) Conjecture);

impl Question for FairnessSearch {
    /// The trace that refutes it.
    type Input = Trace;
    type Answer = Vec<Fairness>;
    const SEEKS_FIX: bool = true;

    fn urgency(&self) -> Urgency {
        Urgency::Search
    }

    fn answer(&self, trace: &Trace, worker: Worker<'_>) -> Vec<Fairness> {
        let (Conjecture { machine, property }, prover) = (&self.0, worker.engine.prover());
        let limits = Limits { time: worker.settings.search_time() / 2, ..Limits::default() };
        weakest_fairness(&machine.0, property, trace, prover, &limits, worker.cancel)
            .unwrap_or_default()
    }

    fn undecided(&self) -> Vec<Fairness> {
        Vec::new()
    }
}
