//! One attempt: propose clauses that fit the samples, ask the prover, learn from what fails.

mod argued;
mod learning;
mod rehearsal;
mod stable;

use std::cell::OnceCell;
use std::time::Duration;

use eventb_logic::{Clauses, Deadline, Property, Term};
use eventb_rules::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attempt::{Attempt, Strategy};
use crate::invariants::{Candidate, Pool};
use crate::lemmas;
use crate::ranking::{Edge, Fair, Leniency, Ranking, Task, rank};
use crate::samples::{Samples, States};
use crate::synthesiser::{PATIENCE, Synthesiser};
use crate::termination::{Argument, Region};
use crate::verifier::{Failure, ProofEffort};
use crate::vocabulary::Distinct;
use crate::wait::Wait;

const GLANCE: Duration = Duration::from_millis(40);
/// A first variant that costs no more is likely right, and not worth a rehearsal.
const PLAIN_VARIANT: u32 = 10;
const MAX_NARROWINGS: usize = 4;

pub(crate) enum Outcome {
    Proved(Clauses),
    /// With the clauses that came closest, if any are worth showing.
    Failed(Option<Clauses>),
    /// The same, where only the rounds or the time ran out.
    Unfinished(Option<Clauses>),
}

/// What to do about a step that the variant fails on, from a state that an invariant could rule out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leaning {
    /// Rule it out, unless a variant about as short copes with it.
    Brevity,
    /// Cope with it if any variant can. That is safe from invariants that only hold of the samples.
    Variant,
    /// Rule it out by a fact: the variant and the facts come from the analysis of termination.
    Argument,
}

pub(crate) struct Search<'w, 'a> {
    synthesiser: &'w mut Synthesiser<'a>,
    attempt: &'w Attempt,
    deadline: &'w Deadline,
    leaning: Leaning,
    fair: Vec<Fair>,
    invariants: Pool,
    via: Pool,
    /// States that count as waiting for the goal, though no known run shows it.
    waiting: States,
    /// States that some invariant could rule out, but that the variant has coped with so far.
    tolerated: States,
    /// Terms for which the prover gave neither a proof nor a counterexample.
    banned: FxHashSet<Term>,
    /// The terms of the variants that a counterexample has broken.
    proposed: Distinct<Term>,
    /// The cost of the variant that fits when no state is tolerated.
    floor: u32,
    /// Whether likely invariants were added for lack of a counterexample.
    guessed: bool,
    /// It grows when no variant fits.
    leniency: Leniency,
    /// The states of the reserve that are waiting for the goal.
    reserved_waiting: OnceCell<States>,
    /// How often each stray has broken the clauses.
    lessons: FxHashMap<usize, u8>,
    /// How often `via` was narrowed for the sake of a lemma.
    narrowings: usize,
    argument: Option<Argument>,
}

impl<'w, 'a> Search<'w, 'a> {
    pub(crate) fn new(
        synthesiser: &'w mut Synthesiser<'a>,
        attempt: &'w Attempt,
        leaning: Leaning,
        deadline: &'w Deadline,
    ) -> Search<'w, 'a> {
        let clauses = &synthesiser.property.clauses;
        let (mut via, mut defaults) = (Pool::default(), Vec::new());
        if let Some(Wait { trigger, hold, .. }) = attempt.strategy.wait() {
            let is_state = |term: &&Term| !term.is_positional();
            let triggering = trigger.condition.iter().flat_map(Term::conjuncts).filter(is_state);
            defaults.extend(hold.iter().flat_map(Term::conjuncts).filter(is_state));
            // The trigger is the default `via` of a response alone; elsewhere it goes if it can.
            let mut starts = Vec::from_iter(clauses.via.iter().flat_map(Term::conjuncts));
            let is_default = trigger.recurs && !matches!(attempt.strategy, Strategy::Keep(_));
            if is_default { &mut starts } else { &mut defaults }.extend(triggering);
            via = Pool::seeded(starts);
        }
        for term in defaults {
            via.activate(Candidate { term: term.clone(), cost: 1 }, None);
        }
        Search {
            fair: Fair::all(synthesiser.machine, synthesiser.property),
            invariants: Pool::seeded(&synthesiser.written),
            via,
            waiting: States::new(),
            tolerated: States::new(),
            banned: FxHashSet::default(),
            proposed: Distinct::default(),
            floor: 0,
            guessed: false,
            leniency: Leniency::None,
            reserved_waiting: OnceCell::new(),
            lessons: FxHashMap::default(),
            narrowings: 0,
            argument: None,
            synthesiser,
            leaning,
            attempt,
            deadline,
        }
    }

    pub(crate) fn run(mut self, rounds: usize) -> Outcome {
        if let Strategy::Stay(p) = &self.attempt.strategy {
            let Some(stable) = stable::stable_part(self.synthesiser, p) else {
                return Outcome::Failed(None);
            };
            self.via = Pool::seeded([&stable]);
        }
        if self.leaning == Leaning::Argument && self.argue().is_none() {
            return Outcome::Failed(None);
        }
        let mut closest = None;
        let mut tried = FxHashSet::default();
        for round in 0..rounds {
            if self.deadline.has_passed() {
                break;
            }
            if matches!(&self.attempt.strategy, Strategy::Hold(q) if self.synthesiser.is_violated(q))
            {
                return Outcome::Failed(closest);
            }
            let mut ranking = self.propose();
            if ranking.fits && (round > 0 || ranking.cost > PLAIN_VARIANT) {
                self.synthesiser.prepare_rehearsals(self.deadline);
            }
            while ranking.fits
                && !self.deadline.has_passed()
                && (self.rehearse(&ranking) || self.narrow_via())
            {
                ranking = self.propose();
            }
            if !ranking.fits {
                let partial = Clauses { variant: ranking.terms, ..Clauses::default() };
                let partial = Some(partial).filter(|own| !own.variant.is_empty());
                return Outcome::Failed(partial.or(closest));
            }
            self.suppose_finite(&ranking);
            let clauses = self.clauses(&ranking);
            let effort = self.synthesiser.searching(self.deadline);
            let Some(failure) = self.first_failure(&clauses, effort) else {
                let clauses = self.minimise(&ranking);
                return self.with_lemmas(clauses).map_or(Outcome::Failed(closest), Outcome::Proved);
            };
            tracing::debug!(premise = %failure.premise.name, refuted = failure.counterexample.is_some(), ?clauses, "synthesis");
            let has_substance = !clauses.variant.is_empty() || !clauses.invariants.is_empty();
            if failure.helper.is_none() && has_substance && !self.guessed {
                closest = Some(clauses.clone());
            }
            // The same failure of the same clauses means that nothing was learnt from it.
            if !tried.insert((clauses, failure.premise.name.clone(), self.progress())) {
                return Outcome::Failed(closest);
            }
            self.learn(&failure, &ranking);
        }
        Outcome::Unfinished(closest)
    }

    /// Grows whenever a state is admitted or a candidate is given up.
    fn progress(&self) -> usize {
        let given_up = self.banned.len() + self.invariants.given_up() + self.via.given_up();
        self.synthesiser.samples.admitted.count_ones(..) + self.waiting.count_ones(..) + given_up
    }

    /// Brings the pools up to date with the samples.
    fn prune(&mut self) {
        self.invariants.prune(&self.synthesiser.samples, &self.synthesiser.samples.admitted);
        if let Some(waiting) = self.waiting_states() {
            self.via.prune(&self.synthesiser.samples, &waiting);
        }
    }

    fn propose(&mut self) -> Ranking {
        self.prune();
        let mut ranking = self.rank();
        if !ranking.fits && !self.tolerated.is_clear() {
            self.tolerated.clear();
            ranking = self.rank();
        }
        while !ranking.fits && self.relax() {
            ranking = self.rank();
        }
        if self.tolerated.is_clear() {
            self.floor = ranking.cost;
        }
        ranking
    }

    /// Allows more forms of FAIR, from the plainest on. Whether there were any left.
    fn relax(&mut self) -> bool {
        let Synthesiser { machine, vocabulary, samples, .. } = &*self.synthesiser;
        if self.fair.is_empty() || self.leniency == Leniency::Lemmas || self.deadline.has_passed() {
            return false;
        } else if self.leniency == Leniency::None {
            self.leniency = Leniency::Steps;
            return true;
        }
        if !self.fair.iter().any(Fair::is_restricted) {
            let states = self.waiting_states().unwrap_or(samples.admitted.clone());
            let restricted = |fair: &Fair| fair.restricted(machine, vocabulary, &states, samples);
            let more = Vec::from_iter(self.fair.iter().flat_map(restricted));
            self.fair.extend_from_slice(&more);
            if !more.is_empty() {
                return true;
            }
        }
        let has_strong = self.fair.iter().any(|fair| fair.is_strong);
        self.leniency = if has_strong { Leniency::Lemmas } else { self.leniency };
        has_strong
    }

    /// A lemma has to hold wherever `via` does, so before one is stated `via` is kept to the states
    /// that really wait. Whether a part was added for that.
    fn narrow_via(&mut self) -> bool {
        let Some(wait) = self.attempt.strategy.wait() else { return false };
        if self.leniency != Leniency::Lemmas || self.narrowings == MAX_NARROWINGS {
            return false;
        }
        let samples = &self.synthesiser.samples;
        let waiting = wait.states(samples, &self.waiting);
        let unanswered = samples.filter(&samples.admitted, &wait.meanwhile);
        let idle = samples.filter(&unanswered, &self.via_term()).difference(&waiting).next();
        let Some(idle) = idle else { return false };
        self.narrowings += 1;
        let Some(part) = self.via.blocker(idle, &waiting, &self.synthesiser.material()) else {
            return false;
        };
        // No premise of this proof may need it, and at no cost it is not dropped for that.
        self.via.activate(Candidate { cost: 0, ..part }, None);
        true
    }

    /// Adds the lemmas that the clauses were allowed to count on, if those can be proved.
    fn with_lemmas(&mut self, mut clauses: Clauses) -> Option<Clauses> {
        if self.leniency == Leniency::Lemmas {
            let property = narrowed(self.synthesiser.property, self.attempt, &clauses);
            let deadline = self.synthesiser.samples.deadline().share(0.9);
            clauses.using.extend(lemmas::enabling(self.synthesiser, &property, &deadline)?);
        }
        Some(clauses)
    }

    /// The admitted states from the trigger on, up to the goal; `None` for a strategy with no such span.
    fn waiting_states(&self) -> Option<States> {
        Some(self.attempt.strategy.wait()?.states(&self.synthesiser.samples, &self.waiting))
    }

    fn via_term(&self) -> Term {
        Term::and(self.via.terms())
    }

    /// `None` for a strategy that needs no variant.
    fn region(&self) -> Option<Region> {
        let (converges, predicates) = match &self.attempt.strategy {
            Strategy::Hold(_) | Strategy::Support | Strategy::Keep(_) => return None,
            Strategy::Leave(p) => (true, vec![p.clone()]),
            Strategy::Reach(wait) => {
                (true, self.via.terms().into_iter().chain([wait.meanwhile.clone()]).collect())
            }
            Strategy::Stay(_) => (true, vec![self.via_term().negated()]),
            Strategy::Settle(p) => (false, vec![p.negated()]),
            Strategy::Stop(_) => (false, self.via.terms()),
        };
        Some(Region { predicates, converges })
    }

    fn rank(&self) -> Ranking {
        match self.task(&self.synthesiser.samples, self.waiting_states(), &self.tolerated) {
            Some(task) => rank(&task),
            None => {
                let terms = self.argument.iter().flat_map(|own| own.variant.clone()).collect();
                Ranking { terms, fits: true, ..Ranking::default() }
            }
        }
    }

    /// What a variant has to fit in some samples, unless there is none to look for.
    fn task<'s>(
        &'s self,
        samples: &'s Samples,
        waiting: Option<States>,
        tolerated: &States,
    ) -> Option<Task<'s>> {
        let Synthesiser { vocabulary, property, .. } = &*self.synthesiser;
        let Region { predicates: region, converges } =
            self.region().filter(|_| self.argument.is_none())?;
        let narrow = |states: States, terms: &[Term]| {
            terms.iter().fold(states, |rest, term| samples.possible(&rest, term))
        };
        let inside = narrow(samples.all(), &region);
        let mut sources = waiting.filter(|_| converges).unwrap_or(samples.admitted.clone());
        sources.union_with(&match tolerated.is_clear() {
            true => States::new(),
            false => narrow(tolerated.clone(), &self.invariants.terms()),
        });
        if converges {
            sources.intersect_with(&inside);
        }
        let steps = samples.steps.iter().rev().filter(|step| sources.contains(step.from));
        let allows = samples.allowing(&Term::and(region));
        let edges =
            steps.map(|step| Edge { step, strict: inside.contains(step.from) && allows(step) });
        let is_bound = |edge: &Edge| !converges || edge.strict && inside.contains(edge.step.to);
        let edges: Vec<Edge> = edges.filter(is_bound).collect();
        Some(Task {
            samples,
            vocabulary,
            states: sources,
            edges,
            fair: if converges { &self.fair } else { &[] },
            leniency: self.leniency,
            preferred: &property.clauses.variant,
            proposed: &self.proposed,
            banned: &self.banned,
            always_bounded: false,
            deadline: self.deadline,
        })
    }

    fn clauses(&self, ranking: &Ranking) -> Clauses {
        let strategy = &self.attempt.strategy;
        let has_via = strategy.wait().is_some() || matches!(strategy, Strategy::Stay(_));
        Clauses {
            variant: ranking.terms.clone(),
            via: has_via.then(|| self.via_term()),
            invariants: self.invariants.terms(),
            helpful: ranking.helpful.clone(),
            using: self.synthesiser.property.clauses.using.clone(),
            ..Clauses::default()
        }
    }

    fn first_failure(&mut self, clauses: &Clauses, effort: ProofEffort) -> Option<Failure> {
        let property = narrowed(self.synthesiser.property, self.attempt, clauses);
        let verifier = &mut self.synthesiser.verifier;
        match self.leniency {
            Leniency::None => verifier.first_failure(&property, effort),
            leniency => {
                verifier.first_lenient_failure(&property, leniency == Leniency::Lemmas, effort)
            }
        }
    }

    /// Drops each invariant and each part of `via` that the proof can do without.
    fn minimise(&mut self, ranking: &Ranking) -> Clauses {
        let deadline = self.synthesiser.samples.deadline().share(0.4);
        // A glance is enough for what no proof used, and leaves time for the rest.
        for (timeout, in_via) in
            [(GLANCE, true), (GLANCE, false), (PATIENCE, true), (PATIENCE, false)]
        {
            for term in self.pool(in_via).added() {
                let before = self.pool(in_via).clone();
                self.pool(in_via).spare(&term);
                let effort = ProofEffort {
                    timeout: timeout.min(self.synthesiser.timeout),
                    counterexample: false,
                    deadline: &deadline,
                };
                if self.stray(ranking).is_some()
                    || self.first_failure(&self.clauses(ranking), effort).is_some()
                {
                    *self.pool(in_via) = before;
                }
            }
        }
        self.clauses(ranking)
    }

    fn pool(&mut self, via: bool) -> &mut Pool {
        if via { &mut self.via } else { &mut self.invariants }
    }
}

/// The property whose most natural derivation is the one that an attempt is after.
pub(crate) fn narrowed(property: &Property, attempt: &Attempt, clauses: &Clauses) -> Property {
    let by = attempt.rule.map(|rule| Rule::name(rule).into());
    let fair = if clauses.helpful.is_empty() { Vec::new() } else { property.fair.clone() };
    Property {
        claim: attempt.claim.clone(),
        fair,
        clauses: Clauses { by, ..clauses.clone() },
        ..property.clone()
    }
}
