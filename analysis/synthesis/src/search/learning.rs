//! What a failed premise teaches: a state to rule out, a state to admit, or a term to give up.

use eventb_logic::{Assignment, Claim, Judgement, Name, Op, Sequent, Term, Type, Valuation, Var};
use eventb_rules::Statement;

use super::{Leaning, Search};
use crate::invariants::{Candidate, is_partial};
use crate::ranking::Ranking;
use crate::samples::Transition;
use crate::synthesiser::Synthesiser;
use crate::verifier::{Failure, is_ranking};

/// The most states that the variant is bent to fit, where an invariant could rule them out.
const MAX_TOLERATED: usize = 10;
/// How much longer the variant may grow for their sake.
const TOLERANCE: u32 = 4;
/// A clause that costs more makes it worth fitting fresh literals.
const PLAIN_CLAUSE: u32 = 5;

/// What a state breaks.
#[derive(Default)]
pub(super) struct Lesson {
    /// The helper invariant that does not last from it.
    pub(super) helper: Option<Term>,
    /// Whether the premise supposes `via`, so that a part of that can rule the state out.
    pub(super) waits: bool,
    /// Whether another variant might cope with it.
    pub(super) is_ranking: bool,
}

impl Search<'_, '_> {
    pub(super) fn learn(&mut self, failure: &Failure, ranking: &Ranking) {
        match &failure.counterexample {
            Some(valuation) => {
                if is_ranking(&failure.statement) {
                    self.proposed.extend(ranking.terms.iter().cloned());
                }
                self.learn_from(failure, valuation);
            }
            None => self.learn_blindly(failure, ranking),
        }
    }

    fn supposes_via(&self, failure: &Failure) -> bool {
        let wait = self.attempt.strategy.wait();
        failure.helper.is_none()
            && match &failure.statement {
                Statement::Implication(_, q) => {
                    wait.is_some_and(|wait| wait.hold.as_ref() == Some(q)) && *q != self.via_term()
                }
                Statement::VarC(..) | Statement::VarF(..) => true,
                // That the goal lasts is no part of the wait for it.
                Statement::Claim(Claim::Judgement(Judgement::LeadsTo(p, _))) => {
                    wait.is_none_or(|wait| wait.goal != *p)
                }
                Statement::Claim(Claim::Judgement(Judgement::DeadlockFree(_))) => true,
                _ => false,
            }
    }

    fn learn_from(&mut self, failure: &Failure, valuation: &Valuation) {
        let machine = self.synthesiser.machine;
        if failure.premise.event.as_ref() == Some(&machine.initialisation.name) {
            let [_, start] =
                self.synthesiser.witness(valuation, &machine.frame.variables, self.deadline);
            self.synthesiser.samples.initial.insert(start);
            return self.admit(start, false);
        }
        let event = machine
            .events
            .iter()
            .position(|event| Some(&event.name) == failure.premise.event.as_ref());
        let assigned: Vec<Var> =
            event.iter().flat_map(|&event| machine.events[event].assigned()).cloned().collect();
        // BOUND may speak of the state before alone.
        let is_step = assigned.iter().all(|var| valuation.get(&var.primed().name).is_some());
        let [from, to] = self.synthesiser.witness(
            valuation,
            if is_step { &assigned } else { &[] },
            self.deadline,
        );
        match event {
            Some(event) if is_step => {
                let value = |name: &Name| valuation.get(name).cloned();
                let parameters = failure.parameters.iter().map_while(value).collect();
                self.synthesiser.samples.steps.insert(Transition { from, to, event, parameters });
            }
            _ => self.synthesiser.expand(from),
        }
        // An argument's variant needs nothing beyond its facts, unless it is wrong.
        let is_argued = self.argument.is_some() && is_ranking(&failure.statement);
        if self.rule_out_by_fact(from) || is_argued || self.drop_undefined(failure, from) {
            return;
        }
        // No variant falls on `ext`.
        let is_ext = failure.premise.event.is_some() && event.is_none();
        let is_ranking = !is_ext && is_ranking(&failure.statement);
        let (helper, waits) = (failure.helper.clone(), self.supposes_via(failure));
        self.rule_out(from, &Lesson { helper, waits, is_ranking });
    }

    /// Rules a state out, unless the variant can cope with it; or else admits it.
    pub(super) fn rule_out(&mut self, state: usize, lesson: &Lesson) {
        let Some((in_via, blocker)) = self.blocker(state, lesson.waits) else {
            return self.admit(state, lesson.waits);
        };
        if !(lesson.is_ranking && self.tolerates(state)) {
            self.pool(in_via).activate(blocker, lesson.helper.as_ref());
        }
    }

    /// Gives up a candidate whose well-definedness failed in a state. Whether there was one.
    fn drop_undefined(&mut self, failure: &Failure, state: usize) -> bool {
        if !matches!(failure.statement, Statement::WellDefined(..)) {
            return false;
        }
        if let Some(helper) = &failure.helper {
            let support = self.blocker(state, false).filter(|(_, found)| !is_partial(&found.term));
            match support {
                Some((_, blocker)) => self.invariants.activate(blocker, Some(helper)),
                None => self.invariants.ban(helper),
            }
            return true;
        }
        let samples = &self.synthesiser.samples;
        let is_undefined = |term: &Term| {
            [term.clone(), term.negated()]
                .iter()
                .all(|case| !samples.satisfying(case).contains(state))
        };
        let undefined = self.via.added().into_iter().find(is_undefined);
        undefined.inspect(|term| self.via.ban(term)).is_some()
    }

    /// The cheapest way to rule out a state that the reserve allows, and whether it goes into `via`.
    fn blocker(&mut self, state: usize, waits: bool) -> Option<(bool, Candidate)> {
        loop {
            let (in_via, found) = self.cheapest_blocker(state, waits)?;
            if self.deadline.has_passed() || !self.is_disproved(&found.term, in_via) {
                return Some((in_via, found));
            }
        }
    }

    fn cheapest_blocker(&mut self, state: usize, waits: bool) -> Option<(bool, Candidate)> {
        let admitted = self.synthesiser.samples.admitted.clone();
        let waiting = self.waiting_states().filter(|_| waits);
        if admitted.contains(state)
            && waiting.as_ref().is_none_or(|waiting| waiting.contains(state))
        {
            return None;
        }
        let mut best = None;
        for is_last in [false, true] {
            let material = self.synthesiser.material();
            let invariant =
                self.invariants.blocker(state, &admitted, &material).map(|found| (false, found));
            let via =
                waiting.as_ref().and_then(|waiting| self.via.blocker(state, waiting, &material));
            best = invariant
                .into_iter()
                .chain(via.map(|found| (true, found)))
                .min_by_key(|(_, found)| found.cost);
            if is_last || best.as_ref().is_some_and(|(_, found)| found.cost <= PLAIN_CLAUSE) {
                break;
            }
            [&admitted]
                .into_iter()
                .chain(&waiting)
                .for_each(|states| self.synthesiser.widen(states, Some(state)));
        }
        best
    }

    fn admit(&mut self, state: usize, waits: bool) {
        self.synthesiser.admit(state);
        if waits {
            self.waiting.grow_and_insert(state);
        }
    }

    /// Takes a state into account for the variant, if that costs less than an invariant would.
    fn tolerates(&mut self, state: usize) -> bool {
        let is_patient = self.leaning == Leaning::Variant;
        let is_full = !is_patient && self.tolerated.count_ones(..) >= MAX_TOLERATED;
        if is_full || self.tolerated.contains(state) {
            return false;
        }
        self.tolerated.grow_and_insert(state);
        let ranking = self.rank();
        let is_cheap = ranking.fits && (is_patient || ranking.cost <= self.floor + TOLERANCE);
        self.tolerated.set(state, is_cheap);
        is_cheap
    }

    /// With no counterexample to go by: add what is likely to be missing, or give up a candidate.
    fn learn_blindly(&mut self, failure: &Failure, ranking: &Ranking) {
        if let Some(helper) = &failure.helper {
            return self.invariants.ban(helper);
        }
        if is_ranking(&failure.statement) && self.bound_sets(failure, ranking) {
            return;
        }
        // Strays would have shown what is missing.
        if self.synthesiser.strays.is_none() && !std::mem::replace(&mut self.guessed, true) {
            let admitted = self.synthesiser.samples.admitted.clone();
            self.synthesiser.widen(&admitted, None);
            let before = self.invariants.terms().len();
            self.invariants.activate_likely(&admitted, &self.synthesiser.material());
            if self.invariants.terms().len() > before {
                return;
            }
        }
        if is_ranking(&failure.statement) {
            let event = failure
                .premise
                .event
                .as_ref()
                .and_then(|name| self.synthesiser.machine.event(name));
            let changes = |term: &&Term| {
                event.is_none_or(|e| e.assigned().any(|var| term.mentions(&var.name)))
            };
            let suspect =
                ranking.terms.iter().filter(changes).max_by_key(|term| term.to_string().len());
            self.banned.extend(suspect.or(ranking.terms.last()).cloned());
        } else if let Some(costliest) = self.via.added().first() {
            self.via.ban(costliest);
        }
    }

    /// Where the variant has a set of an unbounded type, says that its variables stay finite if they
    /// start as lists. Without that a premise would take all its time, and give no counterexample.
    pub(super) fn suppose_finite(&mut self, ranking: &Ranking) {
        let Synthesiser { machine, vocabulary, .. } = &*self.synthesiser;
        let sets = ranking.terms.iter().filter(|term| vocabulary.is_unbounded(term.ty()));
        for action in &machine.initialisation.actions {
            let Assignment::Becomes(vars, values) = &action.assignment else { continue };
            for (var, value) in vars.iter().zip(values) {
                let is_list = value.is(Op::Empty) || value.is(Op::Listed);
                if is_list && sets.clone().any(|set| set.mentions(&var.name)) {
                    let term = Term::unary(Op::Finite, var.term());
                    self.invariants.activate(Candidate { term, cost: 3 }, None);
                }
            }
        }
    }

    /// Samples are finite, so only the prover can tell that a set in the variant may not be. Tries
    /// an invariant that says it is, and else gives the set up. Whether there was such a set.
    fn bound_sets(&mut self, failure: &Failure, ranking: &Ranking) -> bool {
        for term in &ranking.terms {
            let mut sets = Vec::from_iter((*term.ty() != Type::Int).then_some(term));
            term.walk(&mut |inner| sets.extend(inner.children().filter(|_| inner.is(Op::Card))));
            for set in sets {
                let finite = Term::unary(Op::Finite, set.clone());
                let sequent =
                    Sequent::new(failure.premise.sequent.hypotheses.clone(), finite.clone());
                let effort = self.synthesiser.searching(self.deadline).without_counterexample();
                if self.synthesiser.verifier.is_valid(&sequent, effort) {
                    continue;
                }
                if let Some((Op::Minus, [whole, _])) = set.as_op()
                    && whole.is_type_expression()
                {
                    self.banned.extend([whole.clone(), term.clone()]);
                } else if self.invariants.is_available(&finite) {
                    self.invariants.activate(Candidate { term: finite, cost: 3 }, None);
                } else {
                    self.banned.extend([
                        term.clone(),
                        set.clone(),
                        Term::unary(Op::Card, set.clone()),
                    ]);
                }
                return true;
            }
        }
        false
    }
}
