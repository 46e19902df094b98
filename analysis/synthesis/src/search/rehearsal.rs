//! Tries the clauses on states, which is far cheaper than a round with the prover.
//!
//! A state of the reserve that breaks them joins the samples. A stray that does is a counterexample
//! to a premise, and teaches what one from the prover would.

use eventb_logic::Term;

use super::Search;
use super::learning::Lesson;
use crate::attempt::Strategy;
use crate::ranking::{Ranking, flaws};
use crate::samples::{Samples, States};

/// The most states that one candidate brings into the samples.
const MAX_ADOPTED: usize = 4;
/// A stray that comes up more often than this has nothing to teach.
const MAX_LESSONS: u8 = 3;
/// The most strays that one search learns from.
const MAX_HEEDED: usize = 100;

impl Search<'_, '_> {
    /// Mends the invariants and `via` until no known state breaks them. Whether the samples grew
    /// meanwhile, so that the variant has to be chosen again.
    pub(super) fn rehearse(&mut self, ranking: &Ranking) -> bool {
        if self.argument.is_some() {
            return false;
        } else if self.is_broken_by_reserve(ranking) {
            return true;
        }
        let stand = |this: &Self| (this.progress(), this.tolerated.count_ones(..));
        let before = stand(self);
        while before == stand(self) && !self.deadline.has_passed() {
            let stray = self.stray(ranking).filter(|_| self.lessons.len() < MAX_HEEDED);
            let Some((stray, lesson)) = stray else { return false };
            *self.lessons.entry(stray).or_default() += 1;
            if let Some(state) = self.synthesiser.import_stray(stray) {
                self.rule_out(state, &lesson);
                self.spare_implied();
            }
        }
        true
    }

    /// The reserve's states in which an invariant, or else a part of `via`, has to hold.
    fn reserved(&self, in_via: bool) -> Option<States> {
        let reserve = self.synthesiser.reserve.as_ref()?;
        if !in_via {
            return Some(reserve.admitted.clone());
        }
        let wait = self.attempt.strategy.wait()?;
        Some(self.reserved_waiting.get_or_init(|| wait.states(reserve, &States::new())).clone())
    }

    /// Whether the reserve breaks a candidate invariant or part of `via`.
    pub(super) fn is_disproved(&mut self, candidate: &Term, in_via: bool) -> bool {
        let (Some(reserve), Some(states)) = (&self.synthesiser.reserve, self.reserved(in_via))
        else {
            return false;
        };
        let broken = reserve.filter(&states, &candidate.negated());
        self.adopt(&broken, in_via)
    }

    fn is_broken_by_reserve(&mut self, ranking: &Ranking) -> bool {
        for in_via in [false, true] {
            if self.pool(in_via).terms().iter().any(|term| self.is_disproved(term, in_via)) {
                return true;
            }
        }
        let Some(reserve) = &self.synthesiser.reserve else { return false };
        let task = self.task(reserve, self.reserved(true), &States::new());
        let broken = task.map(|task| flaws(&task, ranking)).unwrap_or_default();
        self.adopt(&broken, matches!(self.attempt.strategy, Strategy::Reach(_)))
    }

    /// Whether any of the states was news.
    fn adopt(&mut self, states: &States, waits: bool) -> bool {
        let before = (self.progress(), self.synthesiser.samples.steps.len());
        let stride = states.count_ones(..).div_ceil(MAX_ADOPTED).max(1);
        for state in states.ones().step_by(stride) {
            let adopted = self.synthesiser.adopt(state);
            self.waiting.extend(adopted.filter(|_| waits));
        }
        before != (self.progress(), self.synthesiser.samples.steps.len())
    }

    /// A stray in which some premise fails, in the order in which the prover is asked.
    pub(super) fn stray(&self, ranking: &Ranking) -> Option<(usize, Lesson)> {
        let strays = self.synthesiser.strays.as_ref()?;
        let invariants = self.invariants.terms();
        let mut allowed = meeting(strays, &strays.admitted, &invariants);
        let spent = self.lessons.iter().filter(|(_, count)| **count >= MAX_LESSONS);
        spent.for_each(|(stray, _)| allowed.remove(*stray));
        let leaves = |from: &States, kept: &Term| {
            let kept = strays.satisfying(kept);
            let mut steps = strays.steps.iter();
            steps.find(|step| from.contains(step.from) && !kept.contains(step.to)).map(|s| s.from)
        };
        for helper in invariants {
            if let Some(stray) = leaves(&allowed, &helper) {
                return Some((stray, Lesson { helper: Some(helper), ..Lesson::default() }));
            }
        }
        if let Strategy::Hold(p) = &self.attempt.strategy {
            let is_state = !p.is_positional();
            let stray = is_state.then(|| leaves(&strays.filter(&allowed, p), p))??;
            return Some((stray, Lesson::default()));
        }
        let via = self.via_term();
        if let Some(wait) =
            self.attempt.strategy.wait().filter(|own| !own.meanwhile.is_positional())
        {
            let unanswered = strays.filter(&allowed, &wait.meanwhile);
            let trigger = wait.trigger.condition();
            if wait.trigger.recurs
                && !trigger.is_positional()
                && let Some(stray) =
                    meeting(strays, &unanswered, &[trigger, via.negated()]).minimum()
            {
                return Some((stray, Lesson::default()));
            }
            let goes_on = Term::or([wait.goal.clone(), via.clone()]);
            if let Some(stray) = leaves(&strays.filter(&unanswered, &via), &goes_on) {
                return Some((stray, Lesson { waits: true, ..Lesson::default() }));
            }
        }
        let task = self.task(strays, Some(allowed.clone()), &States::new())?;
        let stray = (&flaws(&task, ranking) & &allowed).minimum()?;
        let waits = matches!(self.attempt.strategy, Strategy::Reach(_));
        Some((stray, Lesson { helper: None, waits, is_ranking: true }))
    }

    /// Drops the earlier invariants that the others seem to imply, as a general one does its cases.
    fn spare_implied(&mut self) {
        let Some(strays) = &self.synthesiser.strays else { return };
        for term in self.invariants.added() {
            let mut others = self.invariants.terms();
            others.retain(|own| *own != term);
            let holds = strays.satisfying(&term);
            // One that every stray meets is there for what only the prover has seen.
            if !holds.is_full() && meeting(strays, &strays.all(), &others).is_subset(&holds) {
                self.invariants.spare(&term);
            }
        }
    }
}

fn meeting(samples: &Samples, states: &States, predicates: &[Term]) -> States {
    predicates.iter().fold(states.clone(), |rest, own| samples.filter(&rest, own))
}
