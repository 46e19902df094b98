//! The tries at a proof, cheapest first.

use std::time::Duration;

use eventb_logic::{Deadline, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Reason;
use crate::arrows::add_typings;
use crate::chaining::chain_forward;
use crate::division::compare_quotients;
use crate::encode::{Refutation, Style};
use crate::exhaust::{self, has_table};
use crate::extremes::name_extremes;
use crate::filter::{Filter, Reach};
use crate::instantiate::add_instances;
use crate::matching::add_matches;
use crate::solver::{Answer, Brand, Pool, Query};
use crate::subgoal::{Inline, Sources, Subgoal};
use crate::terms::has_part;
use crate::theories::{Laws, write_out};

#[derive(Clone, Copy)]
struct Try {
    inline: Inline,
    reach: Reach,
    /// Whether assumptions with long tables are left out, and a goal with one passed over.
    without_tables: bool,
    instances: bool,
    /// How many rounds of `matching` it takes.
    rounds: u8,
    /// Whether it takes the instances of `chaining`.
    chains: bool,
    style: Style,
    brand: Brand,
    check: &'static str,
    /// The work allowed, in hundredths of the budget.
    share: u32,
}

pub(crate) const CHECK: &str = "(check-sat)";
/// Instantiates quantifiers for matching terms alone.
const BY_MATCHING: &str = "(check-sat-using (using-params smt :auto_config false :mbqi false))";
/// The same, but not for the terms that instances make, so that a recurrence is unfolded only once.
const SHALLOW: &str = "(check-sat-using (using-params smt :auto_config false :mbqi false \
    :qi.eager_threshold 1.0 :qi.lazy_threshold 1.0))";
/// The same, for a few generations of terms.
const BOUNDED: &str = "(check-sat-using (using-params smt :auto_config false :mbqi false \
    :qi.eager_threshold 3.0 :qi.lazy_threshold 7.0))";
/// Instantiates them where a candidate model violates them, and nowhere else.
const BY_MODELS: &str = "(check-sat-using (using-params smt :auto_config false :ematching false))";

const PLAIN: Style = Style {
    compare_sizes: false,
    by_regions: false,
    division_by_laws: false,
    sets_as_values: false,
    own_triggers: false,
};
const CAUTIOUS: Style = Style { own_triggers: true, ..PLAIN };
const VALUES: Style = Style { sets_as_values: true, ..CAUTIOUS };
const SIZES: Style = Style { compare_sizes: true, ..PLAIN };

const REGIONS: Style = Style { by_regions: true, ..CAUTIOUS };

const BASE: Try = Try {
    inline: Inline::Actions,
    reach: Reach::Event,
    without_tables: false,
    instances: false,
    rounds: 0,
    chains: false,
    style: CAUTIOUS,
    brand: Brand::Z3,
    check: CHECK,
    share: 8,
};

/// However long the timeout, a counterexample does not wait for tries longer than this.
const QUICK_EFFORT: Duration = Duration::from_millis(100);
/// Most proofs take little work once the try is right, so at first none gets a larger share.
const QUICK_SHARE: u32 = 4;

const FIRST: Try = Try { without_tables: true, style: VALUES, share: 5, ..BASE };
const QUICK: &[Try] = &[
    Try { reach: Reach::All, style: VALUES, ..BASE },
    Try { reach: Reach::Neighbours, style: PLAIN, ..BASE },
    Try { instances: true, style: SIZES, ..BASE },
];
/// For a subgoal that speaks of sizes.
const COUNTING: &[Try] =
    &[Try { reach: Reach::Neighbours, style: REGIONS, ..BASE }, Try { style: REGIONS, ..BASE }];
/// With definitions written out.
const INLINED: Try = Try {
    inline: Inline::Everything,
    reach: Reach::Neighbours,
    style: VALUES,
    check: BY_MATCHING,
    ..BASE
};
/// With few hypotheses a proof is found soon or not at all.
const SHORT: Try = Try {
    instances: true,
    style: Style { division_by_laws: true, ..VALUES },
    check: BY_MATCHING,
    share: 2,
    ..BASE
};
/// Of the quantified hypotheses, only the instances that we have matched.
const MATCHED: Try = Try { reach: Reach::Ground, instances: false, rounds: 2, ..SHORT };
const DEEPLY_MATCHED: Try = Try { rounds: 3, style: VALUES, share: 5, ..MATCHED };
const VARIED: &[Try] = &[
    Try {
        reach: Reach::Similar(0),
        style: Style { own_triggers: false, by_regions: true, ..VALUES },
        check: CHECK,
        ..SHORT
    },
    MATCHED,
    Try { rounds: 0, chains: true, ..MATCHED },
    Try { reach: Reach::Similar(10), check: SHALLOW, ..SHORT },
    Try { reach: Reach::Recent(1), share: 1, ..SHORT },
    Try { reach: Reach::Recent(4), ..SHORT },
    Try { reach: Reach::Similar(6), style: Style { by_regions: true, ..SHORT.style }, ..SHORT },
    Try { reach: Reach::Similar(14), instances: false, check: BOUNDED, share: 3, ..SHORT },
];
/// How many of them are tried in a hurry.
const LIKELIEST: usize = 4;
const PATIENT: &[Try] = &[
    Try { reach: Reach::Neighbours, ..BASE },
    INLINED,
    Try { style: PLAIN, brand: Brand::Cvc5, share: 20, ..BASE },
    DEEPLY_MATCHED,
    Try { check: BY_MODELS, ..BASE },
    Try { inline: Inline::Everything, reach: Reach::Goal, instances: true, style: SIZES, ..BASE },
    Try { reach: Reach::All, style: SIZES, share: 30, ..BASE },
];

/// A subgoal as the tries that write out the same definitions share it.
struct Prepared {
    inline: Inline,
    subgoal: Subgoal,
    laws: Laws,
}

impl Prepared {
    fn new(subgoal: &Subgoal, inline: Inline) -> Prepared {
        let mut subgoal = subgoal.clone();
        subgoal.inline(inline);
        write_out(&mut subgoal);
        Prepared { inline, laws: Laws::take(&mut subgoal), subgoal }
    }
}

/// What cvc5 has said so far, when it checks a proof.
#[derive(Default)]
pub(crate) struct Review {
    pub(crate) has_refuted: bool,
    /// Whether it satisfied a script that Z3 refutes.
    pub(crate) disagrees: bool,
}

/// The tries at one obligation.
pub(crate) struct Portfolio<'a> {
    pub(crate) pool: &'a Pool,
    pub(crate) deadline: &'a Deadline,
    /// Present when cvc5 alone is to be believed.
    pub(crate) review: Option<Review>,
    /// Scripts that no further try can refute.
    satisfiable: FxHashSet<blake3::Hash>,
    /// The work spent on each script under each command, since tries often come to the same.
    spent: FxHashMap<(blake3::Hash, Brand, &'static str), Duration>,
    /// The try that proved the last case, which is likely to suit the next.
    winner: Option<Try>,
    /// The most work that a try may do at this stage.
    cap: Duration,
    /// Whether a step gets only the tries that most often succeed.
    pub(crate) is_hurried: bool,
    /// Why the tries so far have failed.
    pub(crate) reason: Reason,
}

impl<'a> Portfolio<'a> {
    pub(crate) fn new(pool: &'a Pool, deadline: &'a Deadline) -> Portfolio<'a> {
        Portfolio {
            pool,
            deadline,
            review: None,
            satisfiable: FxHashSet::default(),
            spent: FxHashMap::default(),
            winner: None,
            cap: quick_effort(deadline),
            is_hurried: false,
            reason: Reason::GaveUp,
        }
    }

    /// The tries that come before the search for a counterexample. Gives the hypotheses used, if
    /// one of them proves the subgoal. An error ends the obligation.
    pub(crate) fn run_quick(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        self.cap = quick_effort(self.deadline);
        let first = self.run(subgoal, &Vec::from_iter(self.winner.into_iter().chain([FIRST])));
        if let Ok(Some(_)) = first {
            return first;
        } else if self.review.is_none()
            && let Some(used) = exhaust::prove(subgoal, self.deadline)
        {
            return Ok(Some(used));
        }
        first?;
        let counting = if counts(subgoal) { &COUNTING[..1] } else { &[] };
        self.run(subgoal, &[&QUICK[..1], counting, &QUICK[1..]].concat())
    }

    /// The tries that follow the search, before any step is taken.
    pub(crate) fn run_varied(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        let counting = if counts(subgoal) { COUNTING } else { &[] };
        let is_division = |part: &Term| part.is(Op::Div) || part.is(Op::Mod);
        let divides = subgoal.focus().any(|term| has_part(term, &is_division));
        let more = [divides.then_some(DEEPLY_MATCHED), (!self.is_hurried).then_some(INLINED)];
        self.run(
            subgoal,
            &[counting, self.varied(), &Vec::from_iter(more.into_iter().flatten())].concat(),
        )
    }

    /// Short tries with few hypotheses, also for the subgoals of a step that may be the wrong one.
    pub(crate) fn run_brief(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        let winner = self.winner.filter(|winner| winner.share < FIRST.share);
        self.run(subgoal, &[winner.as_slice(), self.varied()].concat())
    }

    fn varied(&self) -> &'static [Try] {
        if self.is_hurried { &VARIED[..LIKELIEST] } else { VARIED }
    }

    /// The remaining tries, after the quick ones again if they were cut short.
    pub(crate) fn run_patient(&mut self, subgoal: &Subgoal) -> Result<Option<Sources>, Reason> {
        self.cap = Duration::MAX;
        let counting = if counts(subgoal) { COUNTING } else { &[] };
        self.run(subgoal, &[counting, QUICK, PATIENT].concat())
    }

    /// Whether the short tries get more work once the cap is lifted.
    pub(crate) fn caps_short_tries(&self) -> bool {
        share_of(self.deadline, SHORT.share) > QUICK_EFFORT
    }

    fn run(&mut self, subgoal: &Subgoal, tries: &[Try]) -> Result<Option<Sources>, Reason> {
        let mut prepared = None;
        for attempt in
            tries.iter().filter(|attempt| attempt.brand == Brand::Z3 || self.pool.has_cvc5())
        {
            self.deadline.check()?;
            prepared.take_if(|own: &mut Prepared| own.inline != attempt.inline);
            let prepared = prepared.get_or_insert_with(|| Prepared::new(subgoal, attempt.inline));
            match self.attempt(prepared, attempt) {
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

    fn attempt(&mut self, prepared: &Prepared, attempt: &Try) -> Result<Option<Sources>, Reason> {
        let (mut subgoal, laws) = (prepared.subgoal.clone(), &prepared.laws);
        if subgoal.goal.is(Op::Top) {
            return Ok(Some(subgoal.consumed));
        }
        if attempt.instances {
            name_extremes(&mut subgoal);
            add_instances(&mut subgoal);
            add_typings(&mut subgoal);
        }
        if attempt.rounds > 0 || attempt.chains {
            let before = subgoal.assumptions.len();
            if attempt.chains {
                chain_forward(&mut subgoal, self.deadline);
            } else {
                add_matches(&mut subgoal, attempt.rounds, self.deadline);
                compare_quotients(&mut subgoal);
            }
            if subgoal.assumptions.len() == before {
                return Ok(None);
            }
        }
        let mut selected = Filter::new(&subgoal).select(attempt.reach);
        if attempt.without_tables {
            if has_table(&subgoal.goal) {
                return Ok(None);
            }
            selected.retain(|&index| !has_table(&subgoal.assumptions[index].term));
        }
        let is_wide = matches!(attempt.reach, Reach::All | Reach::Neighbours | Reach::Recent(_));
        selected.extend(laws.add_to(&mut subgoal, &selected, is_wide));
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
        let (brand, check) = match self.review {
            Some(_) => (Brand::Cvc5, CHECK),
            None => (attempt.brand, attempt.check),
        };
        if script.is_evident {
            return Ok(Some(Vec::new()));
        } else if !brand.reads(&script.text) {
            return Ok(None);
        }
        let effort = share_of(self.deadline, attempt.share).min(self.cap);
        let digest = blake3::hash(script.text.as_bytes());
        let spent = self.spent.entry((digest, brand, check)).or_default();
        if self.satisfiable.contains(&digest) || *spent >= effort {
            return Ok(None);
        }
        *spent = effort;
        let query = Query { script: &script.text, check, effort, unknowns: &[] };
        let answer = self.pool.solve(brand, query, self.deadline)?;
        if let Some(review) = &mut self.review {
            review.has_refuted |= matches!(answer, Answer::Unsat(_));
            // Scripts say less than sequents do, so a model alone speaks against no proof.
            review.disagrees |= matches!(answer, Answer::Sat(_))
                && matches!(self.pool.solve(Brand::Z3, query, self.deadline), Ok(Answer::Unsat(_)));
        }
        match answer {
            Answer::Unsat(core) => return Ok(Some(core)),
            Answer::Sat(_) => drop(self.satisfiable.insert(digest)),
            Answer::Unknown => {}
            Answer::Late => self.reason = Reason::Timeout,
        }
        Ok(None)
    }
}

fn quick_effort(deadline: &Deadline) -> Duration {
    share_of(deadline, QUICK_SHARE).min(QUICK_EFFORT)
}

/// Whether the goal is about finiteness, or it or its neighbours are about sizes.
fn counts(subgoal: &Subgoal) -> bool {
    let has_card = |term: &Term| has_part(term, &|part| part.is(Op::Card));
    let near = || Filter::new(subgoal).select(Reach::Neighbours).into_iter();
    has_part(&subgoal.goal, &|part| part.is(Op::Card) || part.is(Op::Finite))
        || subgoal.assumptions.iter().any(|known| has_card(&known.term))
            && near().any(|index| has_card(&subgoal.assumptions[index].term))
}

/// So many hundredths of the budget, but enough for an easy query.
pub(crate) fn share_of(deadline: &Deadline, share: u32) -> Duration {
    (deadline.allowed() / 100).saturating_mul(share).max(Duration::from_millis(10))
}
