//! The order in which simplifier, evaluator, solvers and the steps of a proof are tried.

use std::time::Duration;

use eventb_logic::{Op, Sequent, Term, Valuation};

use crate::applying::by_hypothesis;
use crate::closures::by_leastness;
use crate::definedness::Conditions;
use crate::exhaust;
use crate::induction::inductions;
use crate::model::{Outcome, Search};
use crate::names::{Names, WITNESS};
use crate::normal::NormalSequent;
use crate::portfolio::{Portfolio, share_of};
use crate::subgoal::{Inline, MAX_CASES, Sources, Subgoal};
use crate::terms::has_part;
use crate::theories::{structural_inductions, write_out, written_out_in_full};
use crate::unfold::{opened, unfolded, with_first_definitions};
use crate::{Arbiter, Prover, Reason};

/// A goal with more conjuncts than this is first tried in one piece.
const FIRST_CASES: usize = 12;

/// The longest that the steps wait for the search for a counterexample to a theorem.
const FIRST_SEARCH: Duration = Duration::from_millis(250);

pub(crate) enum Finding {
    Proof(Sources),
    Counterexample(Valuation),
}

/// The hypotheses used, if there is a proof. An error ends the obligation.
type Tried = Result<Option<Sources>, Reason>;

/// The work on one obligation.
pub(crate) struct Decision<'a> {
    pub(crate) portfolio: Portfolio<'a>,
    /// Absent where nothing that it has cached or would prove is to be believed.
    prover: Option<&'a Prover>,
    names: Names,
}

impl<'a> Decision<'a> {
    pub(crate) fn new(portfolio: Portfolio<'a>, prover: Option<&'a Prover>) -> Decision<'a> {
        Decision { portfolio, prover, names: Names::marked(WITNESS) }
    }

    pub(crate) fn run(
        &mut self,
        sequent: &Sequent,
        normal: &NormalSequent,
        may_search: bool,
    ) -> Result<Finding, Reason> {
        let (cases, mut used) = self.cases(&normal.sequent);
        let Portfolio { pool, deadline, .. } = self.portfolio;
        if may_search
            && cases.iter().any(|case| counts_sets_of_sets(&case.goal))
            && let Some(valuation) = Search::new(pool, None, sequent, &[], deadline).glance()
        {
            return Ok(Finding::Counterexample(valuation));
        }
        // Theorems are mostly true and may need many steps, so their first search is a short one.
        let is_theorem = !sequent.hypotheses.newest_first().any(|known| known.role.is_local());
        let mut searches = match (may_search, is_theorem) {
            (false, _) => Vec::new(),
            (true, false) => vec![share_of(deadline, 40)],
            (true, true) => vec![share_of(deadline, 30), share_of(deadline, 10).min(FIRST_SEARCH)],
        };
        for case in &cases {
            let mut tried = self.portfolio.run_quick(case);
            for stage in [Self::by_short_tries, Self::by_patience] {
                if let Ok(Some(_)) = tried {
                    break;
                } else if let Some(valuation) = self.search(sequent, &mut searches) {
                    return Ok(Finding::Counterexample(valuation));
                }
                tried?;
                tried = stage(self, case, &normal.sequent);
            }
            used.extend(tried?.ok_or_else(|| self.portfolio.reason.clone())?);
        }
        Ok(Finding::Proof(used))
    }

    /// The solver's tries alone, with no step and no search.
    pub(crate) fn run_plainly(&mut self, normal: &NormalSequent) -> Result<Finding, Reason> {
        let (cases, mut used) = self.cases(&normal.sequent);
        for case in &cases {
            let tried = match self.portfolio.run_quick(case)? {
                None => self.portfolio.run_patient(case)?,
                proved => proved,
            };
            used.extend(tried.ok_or_else(|| self.portfolio.reason.clone())?);
        }
        Ok(Finding::Proof(used))
    }

    fn cases(&mut self, sequent: &Sequent) -> (Vec<Subgoal>, Sources) {
        let mut subgoal = Subgoal::new(sequent, &mut self.names);
        subgoal.inline(Inline::Actions);
        write_out(&mut subgoal);
        subgoal.cases(FIRST_CASES, &mut self.names)
    }

    /// Searches for the last of `times`. The others are dropped unless that was too short.
    fn search(&mut self, sequent: &Sequent, times: &mut Vec<Duration>) -> Option<Valuation> {
        let Portfolio { pool, deadline: whole, .. } = self.portfolio;
        let deadline = whole.within(times.pop().filter(|_| !whole.has_passed())?);
        // A likely counterexample is worth more time than the search has, but it may be wrong.
        let arbiter = self.prover.map(|it| Arbiter::new(it, whole.remaining() / 3, &whole.cancel));
        let mut search = Search::new(pool, arbiter, sequent, &[], &deadline);
        search.is_brief = !times.is_empty();
        let outcome = search.run(50);
        let was_cut = search.was_late || search.was_short || deadline.has_passed();
        if !was_cut {
            times.clear();
        }
        match outcome {
            Ok(Outcome::Found(valuation)) => return Some(valuation),
            _ if !times.is_empty() => {}
            Ok(_) | Err(Reason::TooLarge) if !search.was_late => {}
            Ok(_) => self.portfolio.reason = Reason::Timeout,
            Err(reason) => self.portfolio.reason = reason,
        }
        None
    }

    /// The right step mostly leaves easy goals, so all steps are first tried in a hurry.
    fn by_short_tries(&mut self, case: &Subgoal, sequent: &Sequent) -> Tried {
        self.portfolio.is_hurried = true;
        let tried = self.by_steps(case, sequent);
        self.portfolio.is_hurried = false;
        tried?.map_or_else(|| self.by_steps(case, sequent), |used| Ok(Some(used)))
    }

    /// Many short tries at a case of `sequent`, and at what each step makes of it.
    fn by_steps(&mut self, case: &Subgoal, sequent: &Sequent) -> Tried {
        // A solver that has crashed or talked nonsense on this obligation is not worth so many.
        if matches!(self.portfolio.reason, Reason::BadReply(_) | Reason::Crashed(_)) {
            return Ok(None);
        }
        let steps: [fn(&mut Self, &Subgoal, &Sequent) -> Tried; 6] = [
            |this, case, _| Ok(this.by_evaluation(case)),
            |this, case, _| this.portfolio.run_varied(case),
            |this, case, _| {
                with_first_definitions(case).map_or(Ok(None), |it| this.by_unfolding(&it))
            },
            |this, case, _| this.by_unfolding(case),
            |this, case, _| this.by_definitions(case),
            Self::by_definedness,
        ];
        steps.iter().find_map(|step| step(self, case, sequent).transpose()).transpose()
    }

    fn by_patience(&mut self, case: &Subgoal, sequent: &Sequent) -> Tried {
        match self.portfolio.run_patient(case)? {
            None if self.portfolio.caps_short_tries() => self.by_steps(case, sequent),
            tried => Ok(tried),
        }
    }

    fn by_evaluation(&self, case: &Subgoal) -> Option<Sources> {
        let is_allowed = self.portfolio.review.is_none() && counts_sets_of_sets(&case.goal);
        is_allowed.then(|| exhaust::prove_small(case, self.portfolio.deadline))?
    }

    fn by_unfolding(&mut self, case: &Subgoal) -> Tried {
        let open = opened(case, &mut self.names);
        let case = open.as_ref().unwrap_or(case);
        let Some(subgoal) = unfolded(case, &mut self.names).or(open.clone()) else {
            return match self.any_choice(by_hypothesis(case))? {
                None => self.by_induction(case),
                proved => Ok(proved),
            };
        };
        let (parts, mut used) = subgoal.cases(MAX_CASES, &mut self.names);
        let mut whole = Some(case).filter(|_| parts.len() > 1);
        for part in &parts {
            let mut tried = match self.by_parts(part)? {
                None => self.any_choice(by_hypothesis(part))?,
                proved => proved,
            };
            // One part of the goal may need another as its inductive hypothesis.
            if let Some(whole) = whole.take_if(|_| tried.is_none()) {
                let choices = inductions(whole, &mut self.names);
                if let Some(used) = self.any_choice(choices)? {
                    return Ok(Some(used));
                }
            }
            if tried.is_none() {
                tried = self.by_induction(part)?;
            }
            let Some(sources) = tried else { return Ok(None) };
            used.extend(sources);
        }
        Ok(Some(used))
    }

    /// With the operators that laws speak of written out as well.
    fn by_definitions(&mut self, case: &Subgoal) -> Tried {
        let Some(subgoal) = written_out_in_full(case) else { return Ok(None) };
        self.each_case(&subgoal, |this, case| match this.portfolio.run_varied(case)? {
            None => this.by_unfolding(case),
            proved => Ok(proved),
        })
    }

    fn by_induction(&mut self, case: &Subgoal) -> Tried {
        let structural = structural_inductions(case, &mut self.names);
        let choices = [structural, by_leastness(case), inductions(case, &mut self.names)].concat();
        self.any_choice(choices)
    }

    /// Each choice is a list of subgoals that will do together.
    fn any_choice(&mut self, choices: Vec<Vec<Subgoal>>) -> Tried {
        choices.iter().find_map(|subgoals| self.all_briefly(subgoals).transpose()).transpose()
    }

    fn each_case(&mut self, subgoal: &Subgoal, prove: fn(&mut Self, &Subgoal) -> Tried) -> Tried {
        let (cases, mut used) = subgoal.cases(MAX_CASES, &mut self.names);
        for case in &cases {
            let Some(sources) = prove(self, case)? else { return Ok(None) };
            used.extend(sources);
        }
        Ok(Some(used))
    }

    fn all_briefly(&mut self, subgoals: &[Subgoal]) -> Tried {
        let mut used = Sources::new();
        for subgoal in subgoals {
            let proved =
                self.each_case(subgoal, |this, case| match unfolded(case, &mut this.names) {
                    Some(parts) => this.each_case(&parts, Self::by_parts),
                    None => this.portfolio.run_brief(case),
                });
            let Some(sources) = proved? else { return Ok(None) };
            used.extend(sources);
        }
        Ok(Some(used))
    }

    /// For a part of a goal, whose premises may now tell how to unfold it further.
    fn by_parts(&mut self, case: &Subgoal) -> Tried {
        if let Some(used) = self.portfolio.run_brief(case)? {
            return Ok(Some(used));
        }
        let Some(parts) = unfolded(case, &mut self.names) else { return Ok(None) };
        self.each_case(&parts, |this, part| this.portfolio.run_brief(part))
    }

    /// Assumes the conditions of well-definedness, and then proves those that were used.
    fn by_definedness(&mut self, case: &Subgoal, sequent: &Sequent) -> Tried {
        if sequent.goal.is(Op::Bottom) {
            return Ok(None);
        }
        let conditions = Conditions::of(sequent);
        let assumed = conditions.assumptions(&mut self.names);
        if assumed.is_empty() {
            return Ok(None);
        }
        let mut stronger = case.clone();
        stronger.assumptions.extend(assumed);
        let Some(sources) = self.portfolio.run_brief(&stronger)? else { return Ok(None) };
        let mut used = Sources::new();
        for index in sources {
            match conditions.owed(index).map(|owed| self.lemma(&owed)).transpose()? {
                None => used.extend([index]),
                Some(Some(sources)) => used.extend(sources),
                Some(None) => return Ok(None),
            }
        }
        Ok(Some(used))
    }

    fn lemma(&mut self, sequent: &Sequent) -> Tried {
        let normal = NormalSequent::new(sequent);
        if let Some(used) = self.prover.and_then(|prover| prover.cache.proof(&normal)) {
            return Ok(Some(normal.given(used).into_iter().collect()));
        }
        let (cases, mut used) = self.cases(sequent);
        for case in &cases {
            let Some(sources) = self.portfolio.run_quick(case)? else { return Ok(None) };
            used.extend(sources);
        }
        Ok(Some(used))
    }
}

/// A solver can spend all its time on the size of a power set or of a set of relations, which the
/// evaluator works out at once.
fn counts_sets_of_sets(goal: &Term) -> bool {
    let is_space = |set: &Term| matches!(set.as_op(), Some((Op::Pow | Op::Pow1 | Op::Arrow(_), _)));
    has_part(goal, &|part| (part.is(Op::Card) || part.is(Op::Finite)) && has_part(part, &is_space))
}
