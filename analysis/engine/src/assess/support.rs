//! What a derivation rests on in the model. Trusted: a gap here is a wrong `proved`.
//!
//! Invariants may rest on one another in a circle, since each is proved for the state after from
//! the others in the state before. So it is enough that every obligation in reach is proved.

use eventb_database::{ComponentModel, EventModel, Goal, Obligation, Purpose};
use eventb_logic::{Fact, Hypothesis, Role};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// What is known of a goal.
pub(super) enum Proof<'m> {
    /// From these hypotheses.
    From(Vec<&'m Hypothesis>),
    Pending,
    Lacking,
}

/// A machine by its distance from the property's own, and one of its events by index.
type Level = usize;
type Step = (Level, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need<'m> {
    Derivation,
    /// An axiom, invariant or theorem is well defined and true.
    Statement(&'m Fact),
    GuardTheorem(&'m Fact),
    /// All the theorems among an event's guards are true.
    GuardTheorems(Step),
    /// An event is well defined and feasible.
    Executable(Step),
    AllExecutable(Level),
    /// An event simulates its abstract ones.
    Refines(Step),
    AllRefine(Level),
}

#[derive(Default)]
pub(super) struct Support<'m> {
    pub(super) missing: Vec<(&'m ComponentModel, &'m Obligation)>,
    pub(super) pending: bool,
    /// The axioms that any of the proofs used.
    pub(super) axioms: Vec<Hypothesis>,
    /// The facts that rest on something missing, other than through another fact.
    pub(super) doubtful: FxHashSet<Fact>,
    /// Something is missing that every derivation needs, whichever facts it uses.
    pub(super) unavoidable: bool,
}

struct Walk<'m, 'p> {
    /// The property's machine, then its abstractions.
    machines: Vec<&'m ComponentModel>,
    prove: &'p mut dyn FnMut(&'m Goal) -> Proof<'m>,
    needs: IndexSet<Need<'m>, FxBuildHasher>,
    /// For each need, those that led to it.
    causes: Vec<Vec<usize>>,
    current: usize,
    /// The needs that have an unproved obligation of their own.
    unmet: Vec<usize>,
    support: Support<'m>,
}

/// Follows the hypotheses that a derivation's proofs `used`, and those that their proofs used.
pub(super) fn support<'m>(
    machine: &'m ComponentModel,
    used: &[&'m Hypothesis],
    prove: &mut dyn FnMut(&'m Goal) -> Proof<'m>,
) -> Support<'m> {
    let mut walk = Walk {
        machines: [machine].into_iter().chain(machine.ancestors().map(|model| &**model)).collect(),
        prove,
        needs: IndexSet::from_iter([Need::Derivation]),
        causes: vec![Vec::new()],
        current: 0,
        unmet: Vec::new(),
        support: Support::default(),
    };
    walk.need(Need::AllExecutable(0));
    walk.follow(used, None);
    while let Some(need) = walk.needs.get_index(walk.current + 1).copied() {
        walk.current += 1;
        walk.expand(need);
    }
    walk.blame();
    walk.support
}

impl<'m> Walk<'m, '_> {
    fn need(&mut self, need: Need<'m>) {
        let (index, _) = self.needs.insert_full(need);
        self.causes.resize(self.needs.len(), Vec::new());
        if self.causes[index].last() != Some(&self.current) {
            self.causes[index].push(self.current);
        }
    }

    fn follow(&mut self, used: &[&'m Hypothesis], step: Option<Step>) {
        for &known in used {
            let Hypothesis { role, fact, .. } = known;
            if *role == Role::Axiom && !self.support.axioms.contains(known) {
                self.support.axioms.push(known.clone());
            }
            match (role, fact, step) {
                (Role::Axiom | Role::Invariant | Role::Theorem, Some(fact), _) => {
                    self.need(Need::Statement(fact));
                }
                (Role::GuardTheorem, Some(fact), _) => self.need(Need::GuardTheorem(fact)),
                // A witness that cannot be met would prove anything.
                (Role::Witness, _, Some(step)) => self.need(Need::Refines(step)),
                _ => {}
            }
        }
    }

    fn require(
        &mut self,
        model: &'m ComponentModel,
        obligation: &'m Obligation,
        step: Option<Step>,
    ) {
        match (self.prove)(&obligation.goal) {
            Proof::From(used) => self.follow(&used, step),
            Proof::Pending => self.support.pending = true,
            Proof::Lacking => {
                self.unmet.push(self.current);
                self.support.missing.push((model, obligation));
            }
        }
    }

    fn event(&self, (level, index): Step) -> &'m EventModel {
        &self.machines[level].events[index]
    }

    fn steps(&self, level: Level) -> impl Iterator<Item = Step> + use<> {
        (0..self.machines[level].events.len()).map(move |index| (level, index))
    }

    /// Requires those of an event's obligations that are `wanted`, and says whether there is one.
    fn require_of(&mut self, step: Step, wanted: impl Fn(&Purpose) -> bool) -> bool {
        let mut found = false;
        for obligation in self.event(step).obligations.all.iter().filter(|own| wanted(&own.purpose))
        {
            self.require(self.machines[step.0], obligation, Some(step));
            found = true;
        }
        found
    }

    fn need_above(&mut self, step: Step, need: fn(Step) -> Need<'m>) {
        for above in &self.event(step).checked.abstracts {
            let namesakes = self.steps_named(step.0 + 1, &above.event.name);
            namesakes.into_iter().for_each(|step| self.need(need(step)));
        }
    }

    fn steps_named(&self, level: Level, name: &str) -> Vec<Step> {
        self.steps(level).filter(|&step| self.event(step).checked.event.name == name).collect()
    }

    fn levels_named(&self, name: &str) -> Vec<Level> {
        (0..self.machines.len()).filter(|&level| self.machines[level].name == name).collect()
    }

    fn expand(&mut self, need: Need<'m>) {
        match need {
            Need::Derivation => {}
            Need::Statement(fact) => self.statement(fact),
            Need::GuardTheorem(fact) => self.guard_theorem(fact),
            Need::GuardTheorems(step) => {
                self.require_of(step, |purpose| matches!(purpose, Purpose::GuardTheorem(_)));
                self.need_above(step, Need::GuardTheorems);
            }
            Need::Executable(step) => {
                self.require_of(step, |purpose| *purpose == Purpose::Executable);
                if self.event(step).obligations.leans_on_abstraction {
                    self.need(Need::Refines(step));
                    self.need_above(step, Need::Executable);
                }
            }
            Need::Refines(step) => {
                self.require_of(step, |purpose| *purpose == Purpose::Refines);
                if self.event(step).obligations.theorems_replace_guards {
                    self.need(Need::GuardTheorems(step));
                }
            }
            Need::AllExecutable(level) => {
                self.steps(level).for_each(|step| self.need(Need::Executable(step)))
            }
            Need::AllRefine(level) => {
                self.steps(level).for_each(|step| self.need(Need::Refines(step)))
            }
        }
    }

    /// Components may share a name, so every one of that name is held to it.
    fn statement(&mut self, fact: &Fact) {
        let states = Purpose::States(fact.label.clone());
        let contexts = self.machines[0].contexts.iter().map(|context| &**context);
        for model in
            contexts.chain(self.machines.clone()).filter(|model| model.name == fact.component)
        {
            let own = model.header_obligations.all.iter().filter(|own| own.purpose == states);
            own.for_each(|obligation| self.require(model, obligation, None));
        }
        let preserves = Purpose::Preserves(fact.label.clone());
        for level in self.levels_named(&fact.component) {
            let predicates = &self.machines[level].header.predicates;
            if predicates.iter().any(|own| own.label == fact.label && !own.theorem) {
                for step in self.steps(level) {
                    self.require_of(step, |purpose| *purpose == preserves);
                }
                (0..level).for_each(|below| self.need(Need::AllRefine(below)));
                (0..=level).for_each(|each| self.need(Need::AllExecutable(each)));
            }
        }
    }

    fn guard_theorem(&mut self, fact: &Fact) {
        let proves = Purpose::GuardTheorem(fact.label.clone());
        for level in self.levels_named(&fact.component) {
            for step in self.steps_named(level, fact.owner.as_deref().unwrap_or_default()) {
                self.need(Need::Executable(step));
                // Without a THM of its own, it was proved in an abstract event.
                if !self.require_of(step, |purpose| *purpose == proves) {
                    self.need(Need::GuardTheorems(step));
                }
            }
        }
    }

    fn blame(&mut self) {
        let mut seen = FxHashSet::default();
        while let Some(index) = self.unmet.pop() {
            match self.needs[index] {
                _ if !seen.insert(index) => {}
                Need::Statement(fact) | Need::GuardTheorem(fact) => {
                    self.support.doubtful.insert(fact.clone());
                }
                Need::Derivation => self.support.unavoidable = true,
                _ => self.unmet.extend(&self.causes[index]),
            }
        }
    }
}
