//! Follows the hypotheses that proofs used to the obligations that justify them.
//!
//! Invariants may rest on one another in a circle, since each is proved for the state after from
//! the others in the state before. So it is enough that every obligation in reach is proved.

use std::iter::successors;

use eventb_logic::{Convergence, Event, Fact, Hypothesis, Name, Role};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{
    Component, Evidence, Goal, Missing, Obligation, Obligations, Purpose, Reference, Support,
    UnknownAssumption, Validity, Verdict,
};

type Result<T = ()> = std::result::Result<T, UnknownAssumption>;

/// A machine by its distance from the property's own, and one of its events by index.
type Level = usize;
type EventId = (Level, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need<'m> {
    /// The argument itself, from which all other needs arise.
    Root,
    /// An axiom, invariant or theorem that a proof used is well defined and true.
    Used(&'m Fact),
    /// The same of one that is needed whichever hypotheses the proofs use.
    Required(&'m Fact),
    GuardTheorem(&'m Fact),
    /// All the theorems among an event's guards are true.
    GuardTheorems(EventId),
    /// An event is well defined and feasible.
    Executable(EventId),
    AllExecutable(Level),
    /// An event simulates its abstract ones.
    Refines(EventId),
    AllRefine(Level),
    /// An event lowers the variants if it is convergent, and else does not raise them.
    Converges(EventId),
    /// A machine's variants are well defined and finite.
    Variants(Level),
}

/// What a sequent belongs to, which decides the hypotheses that it may have.
#[derive(Clone, Copy)]
enum Owner {
    Property,
    Header,
    Event(EventId),
}

pub(crate) struct Walk<'m, C, E> {
    /// The property's machine, then its abstractions.
    machines: Vec<&'m C>,
    evidence: &'m mut E,
    /// Each need, with the positions of those that led to it.
    needs: IndexMap<Need<'m>, Vec<usize>, FxBuildHasher>,
    current: usize,
    /// The needs that lack something of their own.
    unmet: Vec<usize>,
    is_pending: bool,
    missing: IndexSet<Missing, FxBuildHasher>,
    facts: IndexSet<(Role, &'m Fact), FxBuildHasher>,
    axioms: Vec<&'m Hypothesis>,
    lemmas: IndexSet<(Level, &'m Name), FxBuildHasher>,
    convergent: IndexSet<Reference, FxBuildHasher>,
    /// The most abstract machine that is relied on to be refined.
    summit: Level,
}

impl<'m, C: Component, E: Evidence<C>> Walk<'m, C, E> {
    pub(crate) fn new(machine: &'m C, evidence: &'m mut E) -> Self {
        Walk {
            machines: successors(Some(machine), |machine| machine.abstraction()).collect(),
            evidence,
            needs: IndexMap::from_iter([(Need::Root, Vec::new())]),
            current: 0,
            unmet: Vec::new(),
            is_pending: false,
            missing: IndexSet::default(),
            facts: IndexSet::default(),
            axioms: Vec::new(),
            lemmas: IndexSet::default(),
            convergent: IndexSet::default(),
            summit: 0,
        }
    }

    /// The rules take an event whose guards hold to be able to fire.
    pub(crate) fn need_executability(&mut self) {
        self.need(Need::AllExecutable(0));
    }

    pub(crate) fn need_axioms(&mut self) -> Result {
        let all = self.machines[0].frame().statics.axioms.to_vec();
        for axiom in all.into_iter().filter(|known| known.role == Role::Axiom) {
            self.need(Need::Required(fact_of(axiom)?));
        }
        Ok(())
    }

    pub(crate) fn need_lemma(&mut self, level: Level, label: &'m Name) {
        self.lemmas.insert((level, label));
    }

    pub(crate) fn need_abstract_lemma(&mut self, machine: &Name, label: &'m Name) -> Result {
        let levels: Vec<Level> = self.levels_named(machine).filter(|&level| level > 0).collect();
        let &top = levels
            .last()
            .ok_or_else(|| UnknownAssumption(format!("the abstraction `{machine}`")))?;
        levels.into_iter().for_each(|level| self.need_lemma(level, label));
        self.need_gluing(top)
    }

    pub(crate) fn need_convergence(
        &mut self,
        machine: &Name,
        convergent: &[Name],
        anticipated: &[Name],
    ) -> Result {
        let levels: Vec<Level> = self.levels_named(machine).collect();
        let &top =
            levels.last().ok_or_else(|| UnknownAssumption(format!("the machine `{machine}`")))?;
        for level in levels {
            for name in convergent.iter().chain(anticipated) {
                let event = self.event_named(level, name)?;
                let reference = self.reference(self.machines[level], name);
                let is_strict = convergent.contains(name);
                self.convergent.extend(is_strict.then(|| reference.clone()));
                match self.event(event).0.convergence {
                    Convergence::Convergent => self.need(Need::Converges(event)),
                    Convergence::Anticipated if !is_strict => self.need(Need::Converges(event)),
                    Convergence::Anticipated | Convergence::Ordinary => {
                        self.lack(Missing::Convergence(reference));
                    }
                }
            }
        }
        self.need_gluing(top)
    }

    /// Every run is one of the machine at `top`, glued by the invariants that name what is dropped.
    fn need_gluing(&mut self, top: Level) -> Result {
        self.need_refinement(top);
        for level in 0..top {
            let frame = self.machines[level].frame();
            let glues = |known: &&Hypothesis| {
                known.role == Role::Invariant
                    && frame.dropped.iter().any(|var| known.term.mentions(&var.name))
            };
            for invariant in frame.hypotheses.to_vec().into_iter().filter(glues) {
                let fact = fact_of(invariant)?;
                if fact.component == frame.name {
                    self.need(Need::Required(fact));
                }
            }
        }
        Ok(())
    }

    fn need_refinement(&mut self, top: Level) {
        self.summit = self.summit.max(top);
        (0..top).for_each(|level| self.need(Need::AllRefine(level)));
        (0..=top).for_each(|level| self.need(Need::AllExecutable(level)));
    }

    fn need(&mut self, need: Need<'m>) {
        let causes = self.needs.entry(need).or_default();
        if causes.last() != Some(&self.current) {
            causes.push(self.current);
        }
    }

    pub(crate) fn lack(&mut self, missing: Missing) {
        self.unmet.push(self.current);
        self.missing.insert(missing);
    }

    /// Whether a premise of the property is proved or reviewed, or may yet be.
    pub(crate) fn follow_premise(&mut self, name: &Name, goal: &'m Goal) -> Result<bool> {
        self.follow(self.machines[0], name, goal, Owner::Property)
    }

    fn follow(&mut self, of: &C, name: &Name, goal: &'m Goal, owner: Owner) -> Result<bool> {
        let proof = self.evidence.proof(of, name, goal);
        match proof.check(goal, &mut |leaf| self.evidence.verdict(leaf)) {
            Verdict::Proved(used) if used.is_empty() => {}
            Verdict::Proved(used) => {
                let all = goal.sequent().hypotheses.to_vec();
                let used: Option<Vec<_>> = used.iter().map(|&at| all.get(at).copied()).collect();
                let Some(used) = used else { return Ok(false) };
                used.into_iter().try_for_each(|known| self.justify(known, owner))?;
            }
            Verdict::Pending => self.is_pending = true,
            Verdict::Reviewed if matches!(owner, Owner::Property) => {
                self.lack(Missing::Review(self.reference(of, name)));
            }
            Verdict::Failed | Verdict::Open | Verdict::Reviewed => return Ok(false),
        }
        Ok(true)
    }

    /// No role is passed over: a new one does not compile until it is given its justification.
    fn justify(&mut self, known: &'m Hypothesis, owner: Owner) -> Result {
        match (known.role, owner) {
            // The standard library's are proved once and for all.
            (Role::Law | Role::Postulate, _) if known.fact.is_none() => {}
            (Role::Axiom | Role::Postulate, _) => {
                if !self.axioms.contains(&known) {
                    self.axioms.push(known);
                }
                self.need(Need::Used(fact_of(known)?));
            }
            (Role::Invariant | Role::Theorem | Role::Law, _) => {
                self.need(Need::Used(fact_of(known)?))
            }
            (Role::GuardTheorem, _) => self.need(Need::GuardTheorem(fact_of(known)?)),
            // A witness that cannot be met would prove anything.
            (Role::Witness, Owner::Event(event)) => self.need(Need::Refines(event)),
            // The derivation itself proves a helper invariant, or cites the lemma that states it.
            (Role::Helper, Owner::Property) => {}
            // These are part of what the obligation states.
            (Role::Guard | Role::Action | Role::Assumption, _) => {}
            (Role::Witness, Owner::Property | Owner::Header)
            | (Role::Helper, Owner::Header | Owner::Event(_)) => {
                return Err(UnknownAssumption(format!("the hypothesis {}", known.term)));
            }
        }
        Ok(())
    }

    /// Requires those of a header's or an event's obligations that have a purpose, and says
    /// whether there is one.
    fn require(&mut self, component: &'m C, owner: Owner, purpose: &Purpose) -> Result<bool> {
        let obligations = match owner {
            Owner::Event(event) => self.event(event).1,
            Owner::Header | Owner::Property => component.header_obligations(),
        };
        let mut is_any = false;
        for Obligation { name, goal, .. } in
            obligations.all.iter().filter(|own| own.purpose == *purpose)
        {
            is_any = true;
            if !self.follow(component, name, goal, owner)? {
                self.lack(Missing::Obligation(self.reference(component, name)));
            }
        }
        Ok(is_any)
    }

    fn require_of(&mut self, event: EventId, purpose: &Purpose) -> Result<bool> {
        self.require(self.machines[event.0], Owner::Event(event), purpose)
    }

    fn need_above(&mut self, (level, index): EventId, need: fn(EventId) -> Need<'m>) -> Result {
        for name in self.machines[level].abstract_events(index) {
            self.need(need(self.event_named(level + 1, name)?));
        }
        Ok(())
    }

    fn expand(&mut self, need: Need<'m>) -> Result {
        match need {
            Need::Root => {}
            Need::Used(fact) | Need::Required(fact) => self.statement(fact)?,
            Need::GuardTheorem(fact) => self.guard_theorem(fact)?,
            Need::GuardTheorems(event) => {
                for guard in self.event(event).0.guards.iter().filter(|guard| guard.theorem) {
                    self.require_of(event, &Purpose::GuardTheorem(guard.fact.label.clone()))?;
                }
                self.need_above(event, Need::GuardTheorems)?;
            }
            Need::Executable(event) => {
                self.require_of(event, &Purpose::Executable)?;
                if self.event(event).1.leans_on_abstraction {
                    self.need(Need::Refines(event));
                    self.need_above(event, Need::Executable)?;
                }
            }
            Need::Refines(event) => {
                self.require_of(event, &Purpose::Refines)?;
                if self.event(event).1.theorems_replace_guards {
                    self.need(Need::GuardTheorems(event));
                }
            }
            // The variants of all levels make one lexicographic variant, the most abstract first.
            // So an event owes each abstraction what its abstract events owe there, and a new
            // event must leave the abstract state alone.
            Need::Converges(event) => {
                self.require_of(event, &Purpose::Converges)?;
                self.need(Need::Variants(event.0));
                self.need(Need::Executable(event));
                self.need(Need::Refines(event));
                self.need_above(event, Need::Converges)?;
            }
            Need::Variants(level) => {
                self.require(self.machines[level], Owner::Header, &Purpose::Converges)?;
            }
            Need::AllExecutable(level) => {
                self.events(level).for_each(|event| self.need(Need::Executable(event)));
            }
            Need::AllRefine(level) => {
                self.events(level).for_each(|event| self.need(Need::Refines(event)));
            }
        }
        Ok(())
    }

    /// Components may share a name, so every one of that name is held to the statement.
    fn statement(&mut self, fact: &'m Fact) -> Result {
        let contexts = self.machines[0].contexts_in_sight().map(|context| (None, context));
        let machines = self.machines.clone().into_iter().enumerate();
        let mut is_declared = false;
        for (level, component) in contexts.chain(machines.map(|(level, own)| (Some(level), own))) {
            let frame = component.frame();
            if frame.name != fact.component {
                continue;
            }
            let mut all = frame.hypotheses.newest_first();
            let Some(known) = all.find(|own| own.fact.as_ref() == Some(fact)) else { continue };
            is_declared = true;
            self.facts.insert((known.role, fact));
            self.require(component, Owner::Header, &Purpose::States(fact.label.clone()))?;
            if let Some(level) = level.filter(|_| known.role == Role::Invariant) {
                let preserves = Purpose::Preserves(fact.label.clone());
                for event in self.events(level) {
                    self.require_of(event, &preserves)?;
                }
                self.need_refinement(level);
            }
        }
        if is_declared { Ok(()) } else { Err(unknown_fact(fact)) }
    }

    fn guard_theorem(&mut self, fact: &'m Fact) -> Result {
        let name = fact.owner.as_ref().ok_or_else(|| unknown_fact(fact))?;
        let levels = self.levels_named(&fact.component);
        let mut events: Vec<_> = levels.flat_map(|level| self.event_named(level, name)).collect();
        events.retain(|&event| self.event(event).0.guards.iter().any(|own| own.fact == *fact));
        if events.is_empty() {
            return Err(unknown_fact(fact));
        }
        self.facts.insert((Role::GuardTheorem, fact));
        for event in events {
            self.need(Need::Executable(event));
            // Without a THM of its own, it was proved in an abstract event.
            if !self.require_of(event, &Purpose::GuardTheorem(fact.label.clone()))? {
                self.need(Need::GuardTheorems(event));
            }
        }
        Ok(())
    }

    fn event(&self, (level, index): EventId) -> (&'m Event, &'m Obligations<C::Place>) {
        self.machines[level].event_at(index)
    }

    fn events(&self, level: Level) -> impl Iterator<Item = EventId> + use<C, E> {
        let count = self.machines.get(level).map_or(0, |machine| machine.event_count());
        (0..count).map(move |index| (level, index))
    }

    fn event_named(&self, level: Level, name: &Name) -> Result<EventId> {
        let found = self.events(level).find(|&event| self.event(event).0.name == *name);
        found.ok_or_else(|| UnknownAssumption(format!("the event `{name}`")))
    }

    fn levels_named(&self, name: &Name) -> impl Iterator<Item = Level> {
        (0..self.machines.len()).filter(move |&level| self.machines[level].frame().name == *name)
    }

    fn reference(&self, component: &C, name: &Name) -> Reference {
        let is_other = !std::ptr::eq(component, self.machines[0]);
        Reference {
            component: is_other.then(|| component.frame().name.clone()),
            name: name.clone(),
        }
    }

    /// Meets every need. Also gives the axioms that any of the proofs used.
    pub(crate) fn finish(mut self) -> Result<(Support, Vec<Hypothesis>)> {
        while let Some((&need, _)) = self.needs.get_index(self.current + 1) {
            self.current += 1;
            self.expand(need)?;
        }
        let mut lemmas = Vec::new();
        for (level, label) in std::mem::take(&mut self.lemmas) {
            let machine = self.machines[level];
            let reference = self.reference(machine, label);
            match self.evidence.lemma((level > 0).then_some(machine), label) {
                Validity::Valid => {}
                Validity::Pending => self.is_pending = true,
                Validity::Conditional | Validity::Vacuous(_) | Validity::Incomplete => {
                    self.missing.insert(Missing::Lemma(reference.clone()));
                }
            }
            lemmas.push(reference);
        }
        let (validity, doubtful) = match (self.is_pending, self.missing.is_empty()) {
            (true, _) => (Validity::Pending, Vec::new()),
            (false, true) => (Validity::Valid, Vec::new()),
            (false, false) => (Validity::Conditional, self.doubtful()),
        };
        let abstractions = self.machines[1..=self.summit].iter();
        let support = Support {
            validity,
            facts: self.facts.into_iter().map(|(role, fact)| (role, fact.clone())).collect(),
            lemmas,
            abstractions: abstractions.map(|machine| machine.frame().name.clone()).collect(),
            convergent: self.convergent.into_iter().collect(),
            missing: self.missing.into_iter().collect(),
            doubtful,
        };
        Ok((support, self.axioms.into_iter().cloned().collect()))
    }

    /// Traces each unmet need back to the nearest fact that a proof used. If one leads to the root
    /// without meeting such a fact, other proofs would not help.
    fn doubtful(&self) -> Vec<Fact> {
        let (mut waiting, mut seen) = (self.unmet.clone(), FxHashSet::default());
        let mut facts = Vec::new();
        while let Some(index) = waiting.pop() {
            match self.needs.get_index(index).filter(|_| seen.insert(index)) {
                Some((Need::Root, _)) => return Vec::new(),
                Some((&(Need::Used(fact) | Need::GuardTheorem(fact)), _)) => {
                    facts.push(fact.clone())
                }
                Some((_, causes)) => waiting.extend(causes),
                None => {}
            }
        }
        facts
    }
}

fn fact_of(known: &Hypothesis) -> Result<&Fact> {
    known.fact.as_ref().ok_or_else(|| UnknownAssumption(format!("the hypothesis {}", known.term)))
}

fn unknown_fact(fact: &Fact) -> UnknownAssumption {
    UnknownAssumption(format!("`{}` of `{}`", fact.label, fact.component))
}
