//! The questions that decide statuses: proofs, contradictions and explorations.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eventb_animator::hidden_contradiction;
use eventb_kernel::Consistency;
use eventb_logic::{Clauses, Deadline, Digest, Hypotheses, Machine, Name, Property, Sequent};
use eventb_prover::{Budget, Reason, Verdict};
use eventb_search::{Exploration, Limits, find_recurrence};

use crate::task::{Question, Rival, Series, Urgency, Worker};
use crate::{Outcome, axiom_chains};

/// The most time spent on asking whether axioms contradict one another. Most do not, and a solver
/// can seldom tell that, so this time is often used up.
const AXIOMS_TIME: Duration = Duration::from_millis(500);
/// The same for an event's guards or a property's trigger.
const VACUITY_TIME: Duration = Duration::from_millis(100);
const GLANCE_TIME: Duration = Duration::from_millis(250);
const RECURRENCE_TIME: Duration = Duration::from_secs(3);

pub(crate) const STOPPED_BY_BUG: &str = "a bug in eventb-ltl stopped it";

/// Is the sequent with this digest valid?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Provability(pub(crate) Digest);

impl Question for Provability {
    type Input = Sequent;
    type Answer = Outcome;
    const SPARE: usize = 4096;

    fn urgency(&self) -> Urgency {
        Urgency::Proof
    }

    fn answer(&self, sequent: &Sequent, worker: Worker<'_>) -> Outcome {
        let budget = Budget { timeout: worker.settings.timeout, counterexample: true };
        timed_proof(sequent, &budget, worker)
    }

    fn answer_in(&self, series: &Series, sequent: &Sequent, worker: Worker<'_>) -> Option<Outcome> {
        if let Some(Rival { glance, head_start }) = &series.rival {
            if !worker.knows(glance) {
                let is_whole = worker.settings.timeout <= head_start.timeout;
                let timeout = worker.settings.timeout.min(head_start.timeout);
                let quick = timed_proof(sequent, &Budget { timeout, ..*head_start }, worker);
                if is_whole && head_start.counterexample
                    || !matches!(quick.verdict, Verdict::Open(_))
                {
                    return Some(quick);
                }
            }
            if let Exploration::Refuted(_) = *worker.ask(glance, &()) {
                return None;
            }
        }
        Some(self.answer(sequent, worker))
    }

    fn undecided(&self) -> Outcome {
        Outcome { verdict: Verdict::Open(Reason::GaveUp), milliseconds: 0, is_retry: false }
    }

    fn ends(outcome: &Outcome, series: &Series) -> bool {
        match outcome.verdict {
            Verdict::Proved { .. } => false,
            Verdict::Failed(_) => series.ends_at_failure,
            Verdict::Open(_) => true,
        }
    }
}

fn timed_proof(sequent: &Sequent, budget: &Budget, worker: Worker<'_>) -> Outcome {
    let is_retry = budget.timeout > worker.engine.settings.timeout;
    let start = Instant::now();
    let verdict = worker.engine.prover().prove(sequent, budget, worker.cancel);
    Outcome { verdict, milliseconds: start.elapsed().as_millis() as u64, is_retry }
}

/// Do the hypotheses of the sequent with this digest contradict one another? The urgency decides
/// how long the prover may try.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Contradiction(pub(crate) Digest, pub(crate) Urgency);

impl Question for Contradiction {
    type Input = Sequent;
    /// The indices of those that do. A digest leaves out labels, so an answer must hold none.
    type Answer = Option<Vec<usize>>;
    const SPARE: usize = 1024;

    fn urgency(&self) -> Urgency {
        self.1
    }

    fn coverage(&self, sequent: &Sequent) -> usize {
        if self.1 == Urgency::Axioms { axiom_chains::length(&sequent.hypotheses) } else { 0 }
    }

    fn answer(&self, sequent: &Sequent, worker: Worker<'_>) -> Option<Vec<usize>> {
        if self.1 == Urgency::Axioms && axiom_chains::are_satisfied(&sequent.hypotheses, worker) {
            return None;
        }
        let (prover, timeout) = (worker.engine.prover(), worker.settings.timeout);
        let prove = |timeout| {
            prover.prove(sequent, &Budget { timeout, counterexample: false }, worker.cancel)
        };
        let verdict = match self.1 {
            Urgency::Axioms => prove(timeout.min(AXIOMS_TIME)),
            Urgency::Proof => prove(timeout),
            // Nearly all guards can hold, and every edit to an event waits for this answer.
            _ => prover.prove_plainly(sequent, timeout.min(VACUITY_TIME), worker.cancel),
        };
        match verdict {
            Verdict::Proved { used } => Some(used),
            Verdict::Failed(_) | Verdict::Open(_) => None,
        }
    }

    fn undecided(&self) -> Option<Vec<usize>> {
        None
    }
}

/// Do the axioms with this digest contradict one another in a way that a solver misses? Only
/// properties ask, since their searches would otherwise take all their budgets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct HiddenContradiction(pub(crate) Digest);

impl Question for HiddenContradiction {
    type Input = Arc<Machine>;
    /// The indices of those that do.
    type Answer = Option<Vec<usize>>;

    fn urgency(&self) -> Urgency {
        Urgency::Axioms
    }

    fn answer(&self, machine: &Arc<Machine>, worker: Worker<'_>) -> Option<Vec<usize>> {
        let deadline = Deadline::after_work(AXIOMS_TIME, worker.cancel);
        let facts = hidden_contradiction(machine, worker.engine.prover(), &deadline)?;
        let axioms = machine.frame.statics.axioms.to_vec();
        let is_used = |at: &usize| axioms[*at].fact.as_ref().is_some_and(|it| facts.contains(it));
        Some((0..axioms.len()).filter(is_used).collect())
    }

    fn undecided(&self) -> Option<Vec<usize>> {
        None
    }
}

/// Reads the answer to a [`Contradiction`].
pub(crate) fn consistency(hypotheses: &Hypotheses, answer: &Option<Vec<usize>>) -> Consistency {
    let Some(used) = answer else { return Consistency::Presumed };
    let all = hypotheses.to_vec();
    Consistency::Contradictory(used.iter().filter_map(|&at| all.get(at)?.fact.clone()).collect())
}

/// A machine within a question. It is compared in full: a hash alone could collide.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct MachineKey(pub(crate) Arc<Machine>);

impl Hash for MachineKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.frame.name.hash(state);
        for event in &self.0.events {
            event.conditions().for_each(|guard| guard.hash(state));
            event.actions.iter().for_each(|action| action.assignment.terms().hash(state));
        }
    }
}

/// A claim about a machine, without the label and the clauses that only guide a proof.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Conjecture {
    pub(crate) machine: MachineKey,
    pub(crate) property: Arc<Property>,
}

impl Conjecture {
    pub(crate) fn new(machine: &Arc<Machine>, property: &Property) -> Conjecture {
        let search_with = property.clauses.search_with.clone();
        let clauses = Clauses { search_with, ..Clauses::default() };
        let bare = Property { label: Name::default(), clauses, ..property.clone() };
        Conjecture { machine: MachineKey(machine.clone()), property: Arc::new(bare) }
    }
}

/// Does a conjecture hold on every trace?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum ModelCheck {
    Brief(Conjecture),
    Thorough(Conjecture),
}

impl Question for ModelCheck {
    type Input = ();
    type Answer = Exploration;
    const SPARE: usize = 64;

    fn urgency(&self) -> Urgency {
        match self {
            ModelCheck::Brief(_) => Urgency::Glance,
            ModelCheck::Thorough(_) => Urgency::Exploration,
        }
    }

    fn answer(&self, (): &(), Worker { engine, cancel, settings }: Worker<'_>) -> Exploration {
        let time = settings.scaled(Limits::default().time);
        let (Conjecture { machine, property }, limits) = match self {
            ModelCheck::Brief(conjecture) => (
                conjecture,
                Limits { time: time.min(GLANCE_TIME), solver_steps: 0, ..Limits::default() },
            ),
            ModelCheck::Thorough(conjecture) => (conjecture, Limits { time, ..Limits::default() }),
        };
        let found = eventb_search::explore(&machine.0, property, engine.prover(), &limits, cancel);
        match (self, &found) {
            // A trace with a loop is easier to follow, so this comes last.
            (ModelCheck::Thorough(_), Exploration::Unknown { .. }) => {
                let limits = Limits { time: settings.scaled(RECURRENCE_TIME), ..limits };
                find_recurrence(&machine.0, property, engine.prover(), &limits, cancel)
                    .map_or(found, Exploration::Refuted)
            }
            _ => found,
        }
    }

    fn undecided(&self) -> Exploration {
        Exploration::Unknown { stopped: STOPPED_BY_BUG.to_owned() }
    }
}
