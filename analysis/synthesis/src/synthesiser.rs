//! What all the attempts on one property share.

use std::sync::Arc;
use std::time::Duration;

use eventb_animator::{Limits, instances};
use eventb_logic::{
    Claim, Clauses, Deadline, Frame, Hypotheses, Hypothesis, Machine, Property, Role, Temporal,
    Term, Valuation, Var,
};

use crate::invariants::{Census, Literals, Material};
use crate::sampler::{Sampler, spread, value_of};
use crate::samples::{Samples, States};
use crate::table::MAX_TABLE_STATES;
use crate::verifier::{ProofEffort, Verifier};
use crate::vocabulary::{Distinct, Vocabulary, about_states, atoms};

const FIRST_INSTANCES: usize = 10;
/// Past this, the instance of a counterexample is not explored.
const MAX_INSTANCES: usize = 24;
/// Shared among the first instances.
const FIRST_STATES: usize = 500;
const RESERVE_INSTANCES: usize = 16;
const RESERVE_STEPS: usize = 5000;
const LONG_RUN: usize = 100_000;
/// While searching, a premise that takes longer is more likely false or out of reach than hard.
pub(crate) const PATIENCE: Duration = Duration::from_millis(700);
/// The same, for clauses that have been rehearsed.
const SECOND_TRY: Duration = Duration::from_secs(2);

pub(crate) struct Synthesiser<'a> {
    pub(crate) machine: &'a Machine,
    pub(crate) property: &'a Property,
    /// The property as the vocabulary reads it, with state predicates alone.
    plain: Property,
    pub(crate) verifier: Verifier<'a>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) samples: Samples,
    /// Many more reachable states, on which only the few candidates that are chosen are tried.
    pub(crate) reserve: Option<Samples>,
    /// States near those of the reserve that the machine's invariants allow.
    pub(crate) strays: Option<Samples>,
    /// Whether the instances are few enough to list, and those sampled were explored to the end.
    pub(crate) is_small: bool,
    pub(crate) timeout: Duration,
    /// The user's helper invariants that each search starts from.
    pub(crate) written: Vec<Term>,
    sampler: Sampler<'a>,
    pub(crate) instances: Vec<Valuation>,
    /// Made when first needed, as most proofs need no invariant.
    literals: Option<Literals>,
    censuses: Vec<Census>,
    deepened: bool,
    wandered: bool,
}

impl<'a> Synthesiser<'a> {
    pub(crate) fn new(
        property: &'a Property,
        verifier: Verifier<'a>,
        timeout: Duration,
        deadline: &Deadline,
    ) -> Synthesiser<'a> {
        let machine = verifier.machine;
        let sampler = Sampler::new(machine, property);
        let limits = Limits {
            instances: MAX_TABLE_STATES,
            time: deadline.remaining() / 2,
            ..Limits::default()
        };
        let known = instances(machine, Some(property), verifier.prover, &limits, &deadline.cancel);
        let are_all = known.complete;
        let known: Vec<Valuation> =
            known.found.iter().map(|found| sampler.instance_of(found)).collect();
        let first = spread(&known, FIRST_INSTANCES);
        let states = FIRST_STATES / first.len().max(1);
        let mut samples = Samples::new(machine, deadline);
        let mut is_small = are_all;
        let deadline = deadline.share(0.15);
        for instance in first {
            let (index, _) = samples.add_instance(instance);
            is_small &= sampler.explore(&mut samples, index, states, &deadline);
        }
        let plain = about_states(machine, property);
        let vocabulary = Vocabulary::new(machine, &plain);
        let mut synthesiser = Synthesiser {
            machine,
            property,
            plain,
            verifier,
            vocabulary,
            samples,
            is_small,
            timeout,
            written: property.clauses.invariants.clone(),
            sampler,
            instances: known,
            literals: None,
            reserve: None,
            strays: None,
            censuses: Vec::new(),
            deepened: false,
            wandered: false,
        };
        synthesiser.distrust_what_is_violated();
        synthesiser
    }

    /// Whether a predicate is false in some admitted state, or of a step from one.
    pub(crate) fn is_violated(&self, predicate: &Term) -> bool {
        (self.vocabulary.varies(predicate) || predicate.is_modal() || predicate.has_primes())
            && self.samples.refute(predicate)
    }

    /// Takes the invariants that a known run breaks out of the hypotheses of all further proofs.
    fn distrust_what_is_violated(&mut self) {
        let frame = &self.verifier.frame;
        let is_kept =
            |known: &&Hypothesis| known.role == Role::Axiom || !self.is_violated(&known.term);
        let kept: Vec<&Hypothesis> =
            frame.hypotheses.to_vec().into_iter().filter(is_kept).collect();
        if kept.len() < frame.hypotheses.len() {
            let hypotheses = Hypotheses::default().with_all(kept.into_iter().cloned());
            self.verifier.frame = Arc::new(Frame { hypotheses, ..Frame::clone(frame) });
        }
    }

    /// Keeps those of the user's helper invariants that are inductive together, and makes the others
    /// mere candidates: one may be false where no sample reaches. Whether there were such.
    pub(crate) fn doubt_written_invariants(&mut self, deadline: &Deadline) -> bool {
        let count = self.written.len();
        while !self.written.is_empty() {
            let using = self.property.clauses.using.clone();
            let property = Property {
                claim: Claim::Temporal(Temporal::State(Term::top()).always()),
                clauses: Clauses { invariants: self.written.clone(), using, ..Clauses::default() },
                ..self.property.clone()
            };
            let effort = self.confirming(deadline);
            let failure = self.verifier.first_failure(&property, effort);
            let Some(doubted) = failure.and_then(|own| own.helper) else { break };
            self.written.retain(|own| *own != doubted);
            self.material();
            self.literals.iter_mut().for_each(|literals| literals.add(doubted.clone(), 1));
        }
        self.written.len() < count
    }

    pub(crate) fn searching<'c>(&self, deadline: &'c Deadline) -> ProofEffort<'c> {
        ProofEffort { timeout: self.timeout.min(PATIENCE), counterexample: true, deadline }
    }

    pub(crate) fn confirming<'c>(&self, deadline: &'c Deadline) -> ProofEffort<'c> {
        ProofEffort { timeout: self.timeout, counterexample: false, deadline }
    }

    /// Adds the states before and after that a counterexample gives. A new instance is explored too,
    /// which spares the prover the candidates that only held of the others.
    pub(crate) fn witness(
        &mut self,
        valuation: &Valuation,
        assigned: &[Var],
        deadline: &Deadline,
    ) -> [usize; 2] {
        let (instance, is_new) = self.samples.add_instance(self.sampler.instance_of(valuation));
        if is_new && instance < MAX_INSTANCES {
            let states = FIRST_STATES / FIRST_INSTANCES;
            self.sampler.explore(&mut self.samples, instance, states, &deadline.share(0.05));
        }
        [&[], assigned].map(|changed: &[Var]| {
            let value = |var: &Var| match changed.contains(var) {
                true => value_of(&var.primed(), valuation),
                false => value_of(var, valuation),
            };
            self.samples
                .add_state(instance, self.machine.frame.variables.iter().map(value).collect())
        })
    }

    /// Samples what only long runs reach, the first time that it is called.
    pub(crate) fn look_further(&mut self, deadline: &Deadline) {
        if std::mem::replace(&mut self.wandered, true) || self.is_small {
            return;
        }
        let watched: Vec<Term> = self.plain.claim.states().into_iter().flat_map(atoms).collect();
        let starts: Vec<usize> = self.samples.initial.ones().collect();
        for &start in
            Distinct::from_iter([starts.last(), starts.get(starts.len() / 2)].into_iter().flatten())
        {
            self.sampler.wander(
                &mut self.samples,
                start,
                &watched,
                LONG_RUN,
                &deadline.share(0.06),
            );
        }
    }

    /// Gathers the reserve and the strays, if the machine has populations and many states.
    pub(crate) fn prepare_rehearsals(&mut self, deadline: &Deadline) {
        if self.reserve.is_some() || self.is_small || self.vocabulary.populations.is_empty() {
            return;
        }
        let mut reserve = Samples::new(self.machine, self.samples.deadline());
        let (instances, share) = (spread(&self.instances, RESERVE_INSTANCES), deadline.share(0.2));
        let steps = RESERVE_STEPS / instances.len().max(1);
        for instance in instances {
            let (index, _) = reserve.add_instance(instance);
            self.sampler.roam(&mut reserve, index, steps, &share);
        }
        let (frame, lemmas) = (&self.verifier.frame, self.verifier.lemmas);
        // What an abstraction's variables or a lemma rule out cannot be told from a state.
        if frame.dropped.is_empty() && lemmas.is_empty() {
            let known = frame.hypotheses.to_vec().into_iter().map(|own| &own.term);
            let invariants = Vec::from_iter(known.filter(|own| self.vocabulary.varies(own)));
            self.strays = Some(self.sampler.strays(&reserve, &invariants, &deadline.share(0.2)));
        }
        self.reserve = Some(reserve);
        self.verifier.second_try = Some(self.timeout.min(SECOND_TRY));
    }

    /// Admits a state of the reserve to the samples.
    pub(crate) fn adopt(&mut self, state: usize) -> Option<usize> {
        let adopted = self.samples.import(self.reserve.as_ref()?, state);
        self.admit(adopted);
        Some(adopted)
    }

    pub(crate) fn import_stray(&mut self, stray: usize) -> Option<usize> {
        Some(self.samples.import(self.strays.as_ref()?, stray))
    }

    /// Adds the steps from a state.
    pub(crate) fn expand(&mut self, state: usize) {
        self.sampler.expand(&mut self.samples, state);
    }

    /// Counts a state as reachable, with all that it is known to lead to.
    pub(crate) fn admit(&mut self, state: usize) {
        self.expand(state);
        let reached = self.samples.closure(States::from_iter([state]), |_| true);
        self.samples.admitted.union_with(&reached);
    }

    pub(crate) fn material(&mut self) -> Material<'_> {
        let Synthesiser { machine, plain, vocabulary, samples, .. } = self;
        let literals = self.literals.get_or_insert_with(|| {
            let mut literals = Literals::new(machine, plain, vocabulary);
            literals.fit(samples, vocabulary, &samples.admitted);
            literals
        });
        self.censuses.resize_with(vocabulary.populations.len(), Census::default);
        for (census, population) in self.censuses.iter_mut().zip(&vocabulary.populations) {
            census.update(population, samples);
        }
        Material { samples, vocabulary, literals, censuses: &self.censuses }
    }

    /// Fits more literals to some states, one of them `against` another state, and adds the costly
    /// ones if they are not there yet.
    pub(crate) fn widen(&mut self, states: &States, against: Option<usize>) {
        self.material();
        let Some(literals) = &mut self.literals else { return };
        literals.fit(&self.samples, &self.vocabulary, states);
        if let Some(state) = against {
            literals.separate(&self.samples, &self.vocabulary, states, state);
        }
        if !std::mem::replace(&mut self.deepened, true) {
            literals.deepen(self.machine, &self.plain, &self.samples, &self.vocabulary);
        }
    }
}
