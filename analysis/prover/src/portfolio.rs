//! The tries at a proof, cheapest first.

use std::time::Duration;

use eventb_logic::{Deadline, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Reason;
use crate::encode::{Refutation, Style};
use crate::exhaust::{self, has_table};
use crate::filter::{Filter, Reach};
use crate::instantiate::add_instances;
use crate::solver::{Answer, Brand, Pool, Query};
use crate::subgoal::{Inline, Sources, Subgoal};

#[derive(Clone, Copy)]
struct Try {
    inline: Inline,
    reach: Reach,
    /// Whether assumptions with long tables are left out, and a goal with one passed over.
    without_tables: bool,
    instances: bool,
    style: Style,
    brand: Brand,
    check: &'static str,
    /// The work allowed, in hundredths of the budget.
    share: u32,
}

pub(crate) const CHECK: &str = "(check-sat)";
/// Instantiates quantifiers for matching terms alone.
const BY_MATCHING: &str = "(check-sat-using (using-params smt :auto_config false :mbqi false))";
/// Instantiates them where a candidate model violates them, and nowhere else.
const BY_MODELS: &str = "(check-sat-using (using-params smt :auto_config false :ematching false))";

const PLAIN: Style = Style { compare_sizes: false, sets_as_values: false, own_triggers: false };
const CAUTIOUS: Style = Style { own_triggers: true, ..PLAIN };
const VALUES: Style = Style { sets_as_values: true, ..CAUTIOUS };
const SIZES: Style = Style { compare_sizes: true, ..PLAIN };

const BASE: Try = Try {
    inline: Inline::Actions,
    reach: Reach::Event,
    without_tables: false,
    instances: false,
    style: CAUTIOUS,
    brand: Brand::Z3,
    check: CHECK,
    share: 8,
};

/// However long the timeout, a counterexample does not wait for tries longer than this.
const QUICK_EFFORT: Duration = Duration::from_millis(100);

const FIRST: Try = Try { without_tables: true, style: VALUES, share: 5, ..BASE };
const QUICK: &[Try] = &[
    Try { reach: Reach::All, style: VALUES, ..BASE },
    Try { reach: Reach::Neighbours, style: PLAIN, ..BASE },
    Try { instances: true, style: SIZES, ..BASE },
];
const PATIENT: &[Try] = &[
    Try { reach: Reach::Neighbours, ..BASE },
    Try {
        inline: Inline::Everything,
        reach: Reach::Neighbours,
        style: VALUES,
        check: BY_MATCHING,
        ..BASE
    },
    Try { style: PLAIN, brand: Brand::Cvc5, share: 20, ..BASE },
    Try { check: BY_MODELS, ..BASE },
    Try { inline: Inline::Everything, reach: Reach::Goal, instances: true, style: SIZES, ..BASE },
    Try { reach: Reach::All, style: SIZES, share: 30, ..BASE },
];

/// The tries at one obligation.
pub(crate) struct Portfolio<'a> {
    pool: &'a Pool,
    deadline: &'a Deadline,
    /// Scripts that no further try can refute.
    satisfiable: FxHashSet<blake3::Hash>,
    /// The work spent on each script under each command, since tries often come to the same.
    spent: FxHashMap<(blake3::Hash, Brand, &'static str), Duration>,
    /// The try that proved the last case, which is likely to suit the next.
    winner: Option<Try>,
    /// The most work that a try may do at this stage.
    cap: Duration,
    /// Why the tries so far have failed.
    pub(crate) reason: Reason,
}

impl<'a> Portfolio<'a> {
    pub(crate) fn new(pool: &'a Pool, deadline: &'a Deadline) -> Portfolio<'a> {
        Portfolio {
            pool,
            deadline,
            satisfiable: FxHashSet::default(),
            spent: FxHashMap::default(),
            winner: None,
            cap: QUICK_EFFORT,
            reason: Reason::GaveUp,
        }
    }

    /// The tries that come before the search for a counterexample. Gives the hypotheses used, if
    /// one of them proves the subgoal. An error ends the obligation.
    pub(crate) fn run_quick(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        self.cap = QUICK_EFFORT;
        let first = self.run(subgoal, &Vec::from_iter(self.winner.into_iter().chain([FIRST])));
        if let Ok(Some(_)) = first {
            return first;
        } else if let Some(used) = exhaust::prove(subgoal, self.deadline) {
            return Ok(Some(used));
        }
        first.and_then(|_| self.run(subgoal, QUICK))
    }

    /// The remaining tries, after the quick ones again if they were cut short.
    pub(crate) fn run_patient(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        self.cap = Duration::MAX;
        let was_capped = share_of(self.deadline, BASE.share) > QUICK_EFFORT;
        self.run(subgoal, &[if was_capped { QUICK } else { &[] }, PATIENT].concat())
    }

    fn run(&mut self, subgoal: &Subgoal, tries: &[Try]) -> Result<Option<Sources>, Reason> {
        for attempt in
            tries.iter().filter(|attempt| attempt.brand == Brand::Z3 || self.pool.has_cvc5())
        {
            match self.attempt(subgoal, attempt) {
                Ok(None) => {}
                Err(fatal @ (Reason::Cancelled | Reason::Timeout)) => return Err(fatal),
                // The second solver is a bonus, so its faults are not the obligation's.
                Err(fault) if attempt.brand == Brand::Cvc5 => self.pool.log_cvc5_fault(&fault),
                Err(fatal @ (Reason::NoSolver | Reason::Unresponsive)) => return Err(fatal),
                Err(fault) => self.reason = fault,
                proved => {
                    self.winner = Some(*attempt).filter(|attempt| attempt.share <= BASE.share);
                    return proved;
                }
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, subgoal: &Subgoal, attempt: &Try) -> Result<Option<Sources>, Reason> {
        self.deadline.check()?;
        let mut subgoal = subgoal.clone();
        subgoal.inline(attempt.inline);
        if subgoal.goal.is(Op::Top) {
            return Ok(Some(subgoal.consumed));
        }
        if attempt.instances {
            add_instances(&mut subgoal);
        }
        let mut selected = Filter::new(&subgoal).select(attempt.reach);
        if attempt.without_tables {
            if has_table(&subgoal.goal) {
                return Ok(None);
            }
            selected.retain(|&index| !has_table(&subgoal.assumptions[index].term));
        }
        let terms: Vec<&Term> =
            selected.iter().map(|&index| &subgoal.assumptions[index].term).collect();
        let script = Refutation::new(&terms, &subgoal.goal, attempt.style, self.deadline)?;
        let Some(core) = self.refute(&script, attempt)? else { return Ok(None) };
        let used = (script.used(&core, &terms, &subgoal.goal)).ok_or_else(|| {
            Reason::BadReply("it names a hypothesis that it was not given".into())
        })?;
        let sources =
            used.into_iter().flat_map(|index| &subgoal.assumptions[selected[index]].sources);
        Ok(Some(sources.chain(&subgoal.consumed).copied().collect()))
    }

    fn refute(
        &mut self,
        script: &Refutation,
        attempt: &Try,
    ) -> Result<Option<Vec<String>>, Reason> {
        if script.is_evident {
            return Ok(Some(Vec::new()));
        } else if !attempt.brand.reads(&script.text) {
            return Ok(None);
        }
        let effort = share_of(self.deadline, attempt.share).min(self.cap);
        let digest = blake3::hash(script.text.as_bytes());
        let spent = self.spent.entry((digest, attempt.brand, attempt.check)).or_default();
        if self.satisfiable.contains(&digest) || *spent >= effort {
            return Ok(None);
        }
        *spent = effort;
        let query = Query { script: &script.text, check: attempt.check, effort, unknowns: &[] };
        match self.pool.solve(attempt.brand, query, self.deadline)? {
            Answer::Unsat(core) => return Ok(Some(core)),
            Answer::Sat(_) => drop(self.satisfiable.insert(digest)),
            Answer::Unknown => {}
            Answer::Late => self.reason = Reason::Timeout,
        }
        Ok(None)
    }
}

/// So many hundredths of the budget, but enough for an easy query.
pub(crate) fn share_of(deadline: &Deadline, share: u32) -> Duration {
    (deadline.allowed() / 100).saturating_mul(share).max(Duration::from_millis(10))
}
