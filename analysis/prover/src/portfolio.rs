//! The tries at a proof, cheapest first.

use std::time::Duration;

use eventb_logic::{Op, Term};
use rustc_hash::FxHashSet;

use crate::Reason;
use crate::clock::Clock;
use crate::encode::Refutation;
use crate::filter::{Filter, Reach};
use crate::problem::{Inline, Problem, Sources};
use crate::solver::{Answer, Brand, Pool, Query};

#[derive(Clone, Copy)]
pub(crate) struct Try {
    inline: Inline,
    reach: Reach,
    thorough: bool,
    brand: Brand,
    check: &'static str,
    /// The work allowed, in hundredths of the budget.
    share: u32,
}

pub(crate) const CHECK: &str = "(check-sat)";
const MATCHING_ONLY: &str =
    "(check-sat-using (then simplify propagate-values solve-eqs (using-params smt :mbqi false)))";

const FIRST: Try = Try {
    inline: Inline::Actions,
    reach: Reach::Event,
    thorough: false,
    brand: Brand::Z3,
    check: CHECK,
    share: 5,
};

/// Before the search for a counterexample.
pub(crate) const QUICK: &[Try] = &[FIRST, Try { reach: Reach::All, share: 10, ..FIRST }];

pub(crate) const PATIENT: &[Try] = &[
    Try { inline: Inline::Everything, reach: Reach::Goal, thorough: true, share: 10, ..FIRST },
    Try { inline: Inline::Sets, reach: Reach::Neighbours, brand: Brand::Cvc5, share: 20, ..FIRST },
    Try {
        inline: Inline::Sets,
        reach: Reach::Neighbours,
        check: MATCHING_ONLY,
        share: 15,
        ..FIRST
    },
    Try { inline: Inline::Everything, reach: Reach::All, thorough: true, share: 30, ..FIRST },
];

/// The tries at one obligation.
pub(crate) struct Portfolio<'a> {
    pool: &'a Pool,
    clock: &'a Clock,
    /// Scripts that no further try can refute.
    satisfiable: FxHashSet<String>,
    /// Why the tries so far have failed.
    pub(crate) reason: Reason,
}

impl<'a> Portfolio<'a> {
    pub(crate) fn new(pool: &'a Pool, clock: &'a Clock) -> Portfolio<'a> {
        Portfolio { pool, clock, satisfiable: FxHashSet::default(), reason: Reason::GaveUp }
    }

    /// The hypotheses used, if one of `tries` proves the problem. An error ends the obligation.
    pub(crate) fn run(
        &mut self,
        problem: &Problem,
        tries: &[Try],
    ) -> Result<Option<Sources>, Reason> {
        for attempt in
            tries.iter().filter(|attempt| attempt.brand == Brand::Z3 || self.pool.has_cvc5())
        {
            match self.attempt(problem, attempt) {
                Ok(None) => {}
                Err(fatal @ (Reason::Cancelled | Reason::Timeout)) => return Err(fatal),
                // The second solver is a bonus, so its faults are not the obligation's.
                Err(_) if attempt.brand == Brand::Cvc5 => {}
                Err(fatal @ (Reason::NoSolver | Reason::Unresponsive)) => return Err(fatal),
                Err(fault) => self.reason = fault,
                proved => return proved,
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, problem: &Problem, attempt: &Try) -> Result<Option<Sources>, Reason> {
        let mut problem = problem.clone();
        problem.inline(attempt.inline);
        if problem.goal.is(Op::Top) {
            return Ok(Some(problem.consumed));
        }
        let selected = Filter::new(&problem).select(attempt.reach);
        let terms: Vec<&Term> =
            selected.iter().map(|&index| &problem.assumptions[index].term).collect();
        let script = Refutation::new(&terms, &problem.goal, attempt.thorough, self.clock)?;
        let Some(core) = self.refute(&script, attempt)? else { return Ok(None) };
        let used = (script.used(&core, &terms, &problem.goal)).ok_or_else(|| {
            Reason::BadReply("it names a hypothesis that it was not given".into())
        })?;
        let sources =
            used.into_iter().flat_map(|index| &problem.assumptions[selected[index]].sources);
        Ok(Some(sources.chain(&problem.consumed).copied().collect()))
    }

    fn refute(
        &mut self,
        script: &Refutation,
        attempt: &Try,
    ) -> Result<Option<Vec<String>>, Reason> {
        if script.is_evident {
            return Ok(Some(Vec::new()));
        } else if self.satisfiable.contains(&script.text) {
            return Ok(None);
        }
        let effort = share_of(self.clock, attempt.share);
        let query = Query { script: &script.text, check: attempt.check, effort, unknowns: &[] };
        match self.pool.solve(attempt.brand, query, self.clock)? {
            Answer::Unsat(core) => return Ok(Some(core)),
            Answer::Sat(_) => drop(self.satisfiable.insert(script.text.clone())),
            Answer::Unknown => {}
            Answer::Late => self.reason = Reason::Timeout,
        }
        Ok(None)
    }
}

/// So many hundredths of the budget.
pub(crate) fn share_of(clock: &Clock, share: u32) -> Duration {
    (clock.allowed() / 100).saturating_mul(share)
}
