//! Spares a long chain of contexts from asking, for each, whether all the axioms so far contradict
//! one another. Values that satisfy the axioms of the last context satisfy those of every other.

use std::time::Duration;

use eventb_logic::{Digest, Hypotheses, Term};
use eventb_prover::{Budget, Satisfiability};
use rustc_hash::FxHashSet;

use crate::task::{Answered, Question, Urgency, Worker};

/// The contexts of a shorter chain are asked about one by one, which the proof cache remembers.
const LONG_CHAIN: usize = 32;
const SEARCH_TIME: Duration = Duration::from_secs(2);

/// Has the evaluator confirmed values that satisfy the axioms with this digest?
#[derive(Clone, PartialEq, Eq, Hash)]
struct Satisfied(Digest);

impl Question for Satisfied {
    type Input = Hypotheses;
    type Answer = bool;
    const SPARE: usize = 4096;

    fn urgency(&self) -> Urgency {
        Urgency::Axioms
    }

    /// The answer is also stored for each start of the list. After a failed search, the shorter
    /// lists are thus not searched in vain as well.
    fn answer(&self, axioms: &Hypotheses, worker: Worker<'_>) -> bool {
        let terms: Vec<Term> = axioms.to_vec().into_iter().map(|own| own.term.clone()).collect();
        let budget =
            Budget { timeout: worker.settings.timeout.min(SEARCH_TIME), counterexample: true };
        let found = worker.engine.prover().find_model(&terms, &[], &budget, worker.cancel);
        let is_satisfied = matches!(found, Satisfiability::Sat(_));
        if !worker.cancel.is_cancelled() {
            let (store, mut start) =
                (worker.engine.answers.of::<Satisfied>(), Hypotheses::default());
            for axiom in axioms.to_vec() {
                start = start.with(axiom.clone());
                store.insert(
                    Satisfied(start.digest()),
                    Answered { value: is_satisfied.into(), panic: None },
                );
            }
        }
        is_satisfied
    }

    fn undecided(&self) -> bool {
        false
    }
}

/// The number of contexts that these axioms come from, if they make a long chain, and otherwise 0.
pub(crate) fn length(axioms: &Hypotheses) -> usize {
    if axioms.len() < LONG_CHAIN {
        return 0;
    }
    let facts = axioms.newest_first().filter_map(|axiom| axiom.fact.as_ref());
    let contexts: FxHashSet<_> = facts.map(|fact| &fact.component).collect();
    if contexts.len() < LONG_CHAIN { 0 } else { contexts.len() }
}

/// Whether these are the axioms of a long chain, and surely do not contradict one another.
pub(crate) fn are_satisfied(axioms: &Hypotheses, worker: Worker<'_>) -> bool {
    length(axioms) > 0 && *worker.ask(&Satisfied(axioms.digest()), axioms)
}
