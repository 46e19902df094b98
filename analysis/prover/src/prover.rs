//! The questions that the prover answers, from its cache where it can.

use std::time::Duration;

use eventb_logic::{Cancel, Deadline, Hypotheses, Hypothesis, Role, Sequent, Term, Var};

use crate::cache::Cache;
use crate::decide::{Decision, Finding};
use crate::encode::{Refutation, Style};
use crate::filter::{Filter, Reach};
use crate::model::{Outcome, Search, describe};
use crate::names::{Names, WITNESS};
use crate::normal::NormalSequent;
use crate::portfolio::Portfolio;
use crate::solver::Pool;
use crate::subgoal::{Inline, Sources, Subgoal};
use crate::theories::{Laws, write_out};
use crate::{Arbiter, Budget, Config, Reason, Satisfiability, Verdict};

/// Calls block, and may come from many threads: each gets a solver process of its own.
pub struct Prover {
    pool: Pool,
    pub(crate) cache: Cache,
}

impl Prover {
    /// Starts nothing: the solver is located, and fetched, at first need.
    pub fn new(config: Config) -> Prover {
        Prover { cache: Cache::new(config.cache.as_deref()), pool: Pool::new(config) }
    }

    /// What to tell the user, if the solver was needed and could not be found or started.
    pub fn solver_problem(&self) -> Option<String> {
        self.pool.problem()
    }

    /// How many queries have gone to a solver.
    pub fn solver_calls(&self) -> u64 {
        self.pool.calls()
    }

    pub fn prove(&self, sequent: &Sequent, budget: &Budget, cancel: &Cancel) -> Verdict {
        self.decide(sequent, budget, cancel, |decision, normal| {
            decision.run(sequent, normal, budget.counterexample)
        })
    }

    /// For a sequent that is most likely not valid, and is not worth the steps or a counterexample.
    pub fn prove_plainly(&self, sequent: &Sequent, timeout: Duration, cancel: &Cancel) -> Verdict {
        let budget = Budget { timeout, counterexample: false };
        self.decide(sequent, &budget, cancel, |decision, normal| decision.run_plainly(normal))
    }

    fn decide(
        &self,
        sequent: &Sequent,
        budget: &Budget,
        cancel: &Cancel,
        run: impl FnOnce(&mut Decision<'_>, &NormalSequent) -> Result<Finding, Reason>,
    ) -> Verdict {
        let _counted = eventb_logic::work::Stopwatch::start();
        if sequent.is_modal() {
            return Verdict::Open(Reason::Temporal);
        }
        let normal = NormalSequent::new(sequent);
        if let Some(used) = self.cache.proof(&normal) {
            return Verdict::Proved { used: normal.given(used) };
        } else if budget.counterexample
            && let Some(valuation) =
                self.cache.counterexample(sequent, &Arbiter::new(self, budget.timeout, cancel))
        {
            return Verdict::Failed(describe(sequent, valuation));
        } else if self.cache.has_failure(sequent, budget, || self.pool.identity()) {
            return Verdict::Open(Reason::GaveUp);
        }
        let deadline = Deadline::after(budget.timeout, cancel);
        let mut decision = Decision::new(Portfolio::new(&self.pool, &deadline), Some(self));
        match run(&mut decision, &normal) {
            Ok(Finding::Proof(used)) => {
                let used: Vec<usize> = used.into_iter().collect();
                self.cache.add_proof(&normal, &used);
                Verdict::Proved { used: normal.given(used) }
            }
            Ok(Finding::Counterexample(valuation)) => {
                self.cache.add_counterexample(sequent, &valuation);
                Verdict::Failed(describe(sequent, valuation))
            }
            Err(reason) => {
                if reason == Reason::GaveUp {
                    self.cache.add_failure(sequent, budget, &self.pool.identity());
                }
                Verdict::Open(reason)
            }
        }
    }

    /// Looks for small values that satisfy all `constraints`. A model gives values to `vars`, to
    /// every free name and to the carrier sets, and the evaluator has confirmed it.
    pub fn find_model(
        &self,
        constraints: &[Term],
        vars: &[Var],
        budget: &Budget,
        cancel: &Cancel,
    ) -> Satisfiability {
        let _counted = eventb_logic::work::Stopwatch::start();
        let assumed =
            constraints.iter().map(|term| Hypothesis::new(Role::Assumption, term.clone()));
        let sequent = Sequent::new(Hypotheses::default().with_all(assumed), Term::bottom());
        if sequent.is_modal() {
            return Satisfiability::Unknown;
        }
        let deadline = Deadline::after(budget.timeout, cancel);
        match Search::new(&self.pool, None, &sequent, vars, &deadline).run(60) {
            Ok(Outcome::Found(valuation)) => Satisfiability::Sat(valuation),
            Ok(Outcome::Impossible) => Satisfiability::Unsat,
            Ok(Outcome::NotFound) | Err(_) => {
                let subgoal = Subgoal::new(&sequent, &mut Names::marked(WITNESS));
                match Portfolio::new(&self.pool, &deadline).run_quick(&subgoal) {
                    Ok(Some(_)) => Satisfiability::Unsat,
                    _ => Satisfiability::Unknown,
                }
            }
        }
    }
}

/// The hypotheses that are most likely to matter to the goal, as indices of `hypotheses.to_vec()`.
pub fn relevant(sequent: &Sequent) -> Vec<usize> {
    let mut subgoal = Subgoal::new(sequent, &mut Names::marked(WITNESS));
    Laws::take(&mut subgoal);
    let selected = Filter::new(&subgoal).select(Reach::Event).into_iter();
    let sources: Sources =
        selected.flat_map(|index| &subgoal.assumptions[index].sources).copied().collect();
    sources.into_iter().collect()
}

/// A complete SMT-LIB script, with all hypotheses, to which `unsat` is the proof.
pub fn smt_text(sequent: &Sequent) -> String {
    if sequent.is_modal() {
        return format!("; {}\n", Reason::Temporal);
    }
    let mut subgoal = Subgoal::new(sequent, &mut Names::marked(WITNESS));
    subgoal.inline(Inline::Actions);
    write_out(&mut subgoal);
    let laws = Laws::take(&mut subgoal);
    let all = Vec::from_iter(0..subgoal.assumptions.len());
    laws.add_to(&mut subgoal, &all, true);
    let assumptions: Vec<&Term> = subgoal.assumptions.iter().map(|known| &known.term).collect();
    let deadline = Deadline::after(Duration::MAX, &Cancel::default());
    match Refutation::new(&assumptions, &subgoal.goal, Style::default(), &deadline) {
        Ok(script) => format!("(set-logic ALL)\n{}(check-sat)\n", script.text),
        Err(reason) => format!("; {reason}\n"),
    }
}
