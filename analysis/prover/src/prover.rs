//! The order in which cache, simplifier, evaluator and solvers are asked.

use std::time::Duration;

use eventb_logic::{Cancel, Hypotheses, Hypothesis, Role, Sequent, Term, Valuation, Var};

use crate::cache::Cache;
use crate::claim::Claim;
use crate::clock::Clock;
use crate::encode::{Refutation, Style};
use crate::filter::{Filter, Reach};
use crate::model::{Outcome, Search, describe};
use crate::names::{Names, WITNESS};
use crate::portfolio::{Portfolio, share_of};
use crate::problem::{Inline, Problem, Sources};
use crate::solver::Pool;
use crate::{Budget, Config, Reason, Satisfiability, Verdict};

/// Calls block, and may come from many threads: each gets a solver process of its own.
pub struct Prover {
    pool: Pool,
    cache: Cache,
}

enum Finding {
    Proof(Sources),
    Counterexample(Valuation),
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
        let claim = Claim::new(sequent);
        if let Some(used) = self.cache.proof(&claim) {
            return Verdict::Proved { used: claim.given(used) };
        } else if budget.counterexample
            && let Some(valuation) = self.cache.counterexample(sequent)
        {
            return Verdict::Failed(describe(sequent, valuation));
        } else if self.cache.has_failure(sequent, budget, || self.pool.identity()) {
            return Verdict::Open(Reason::GaveUp);
        }
        match self.decide(sequent, &claim, budget, &Clock::start(budget.timeout, cancel)) {
            Ok(Finding::Proof(used)) => {
                let used: Vec<usize> = used.into_iter().collect();
                self.cache.add_proof(&claim, &used);
                Verdict::Proved { used: claim.given(used) }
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

    fn decide(
        &self,
        sequent: &Sequent,
        claim: &Claim,
        budget: &Budget,
        clock: &Clock,
    ) -> Result<Finding, Reason> {
        let mut names = Names::marked(WITNESS);
        let mut problem = Problem::new(&claim.sequent, &mut names);
        problem.inline(Inline::Actions);
        let (cases, mut used) = problem.cases(&mut names);
        let mut portfolio = Portfolio::new(&self.pool, clock);
        let mut may_search = budget.counterexample;
        for case in &cases {
            let quick = portfolio.run_quick(case);
            if let Ok(Some(sources)) = quick {
                used.extend(sources);
                continue;
            }
            if std::mem::take(&mut may_search) {
                let clock = clock.another(clock.left().min(share_of(clock, 40)));
                let mut search = Search::new(&self.pool, sequent, &[], &clock);
                match search.run(50) {
                    Ok(Outcome::Found(valuation)) => return Ok(Finding::Counterexample(valuation)),
                    Ok(_) | Err(Reason::TooLarge) if !search.was_late => {}
                    Ok(_) => portfolio.reason = Reason::Timeout,
                    Err(reason) => portfolio.reason = reason,
                }
            }
            quick?;
            used.extend(portfolio.run_patient(case)?.ok_or_else(|| portfolio.reason.clone())?);
        }
        Ok(Finding::Proof(used))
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
        let assumed =
            constraints.iter().map(|term| Hypothesis::new(Role::Assumption, term.clone()));
        let sequent = Sequent::new(Hypotheses::default().with_all(assumed), Term::bottom());
        let clock = Clock::start(budget.timeout, cancel);
        match Search::new(&self.pool, &sequent, vars, &clock).run(60) {
            Ok(Outcome::Found(valuation)) => Satisfiability::Sat(valuation),
            Ok(Outcome::Impossible) => Satisfiability::Unsat,
            Ok(Outcome::NotFound) | Err(_) => {
                let problem = Problem::new(&sequent, &mut Names::marked(WITNESS));
                match Portfolio::new(&self.pool, &clock).run_quick(&problem) {
                    Ok(Some(_)) => Satisfiability::Unsat,
                    _ => Satisfiability::Unknown,
                }
            }
        }
    }
}

/// The hypotheses that are most likely to matter to the goal, as indices of `hypotheses.to_vec()`.
pub fn relevant(sequent: &Sequent) -> Vec<usize> {
    let problem = Problem::new(sequent, &mut Names::marked(WITNESS));
    let selected = Filter::new(&problem).select(Reach::Event).into_iter();
    let sources: Sources =
        selected.flat_map(|index| &problem.assumptions[index].sources).copied().collect();
    sources.into_iter().collect()
}

/// A complete SMT-LIB script, with all hypotheses, to which `unsat` is the proof.
pub fn smt_text(sequent: &Sequent) -> String {
    let mut problem = Problem::new(sequent, &mut Names::marked(WITNESS));
    problem.inline(Inline::Actions);
    let assumptions: Vec<&Term> = problem.assumptions.iter().map(|known| &known.term).collect();
    let clock = Clock::start(Duration::MAX, &Cancel::default());
    match Refutation::new(&assumptions, &problem.goal, Style::default(), &clock) {
        Ok(script) => format!("(set-logic ALL)\n{}(check-sat)\n", script.text),
        Err(reason) => format!("; {reason}\n"),
    }
}
