//! The proof that every true property of a finite machine has: its states, listed and ranked.

mod slice;
mod timer;

use eventb_animator::{Ranks, StateGraph, TransitionSystem};
use eventb_logic::{Claim, Clauses, Deadline, Op, Term, Valuation, Var};
use indexmap::IndexMap;

use crate::attempt::{Attempt, Strategy};
use crate::ranking::Fair;
use crate::sampler::value_of;
use crate::samples::{Samples, States, Transition};
use crate::search::narrowed;
use crate::synthesiser::Synthesiser;
use crate::vocabulary::{Distinct, enumerated_constants};
use crate::wait::Wait;

/// The most states, over all instances together, that a table lists.
pub(crate) const MAX_TABLE_STATES: usize = 5000;

/// All the reachable states, each with a row that spells it.
pub(crate) struct Table {
    samples: Samples,
    /// The constants and parameters that differ between instances, and the variables.
    key: Vec<Term>,
    rows: Vec<Vec<Term>>,
    /// For each instance, the constants that name its elements.
    namings: Vec<Valuation>,
    fair: Vec<Fair>,
}

/// That the tuple of `key` is one of the rows.
fn among<'a>(key: &[Term], rows: impl Iterator<Item = &'a [Term]>) -> Term {
    let rows = Vec::from_iter(rows.map(|row| Term::tuple(row.iter().cloned())));
    match Term::tuple(key.iter().cloned()) {
        _ if rows.is_empty() => Term::bottom(),
        Some(key) => Term::binary(Op::In, key, Term::op(Op::Listed, rows.into_iter().flatten())),
        None => Term::top(),
    }
}

/// The number beside the row that `key` has; `None` if all are zero.
fn lookup<'a>(key: &[Term], rows: impl Iterator<Item = (&'a [Term], i64)>) -> Option<Term> {
    let rows = Some(Vec::from_iter(rows)).filter(|rows| rows.iter().any(|row| row.1 != 0))?;
    let entry =
        |(row, rank): (&[Term], i64)| Term::tuple(row.iter().cloned().chain([Term::int(rank)]));
    let table = Term::op(Op::Listed, rows.into_iter().filter_map(entry));
    Some(Term::binary(Op::Apply, table, Term::tuple(key.iter().cloned())?))
}

impl Table {
    /// `None` if the states are too many, or hold an element that no constant names.
    pub(crate) fn new(synthesiser: &Synthesiser, deadline: &Deadline) -> Option<Table> {
        let machine = slice::slice(synthesiser.machine, synthesiser.property);
        let (frame, system) = (&machine.frame, TransitionSystem::new(&machine, None));
        let names = enumerated_constants(&frame.statics);
        let naming = |instance: &Valuation| {
            let mut naming = Valuation::default();
            names
                .iter()
                .for_each(|name| naming.insert(name.name.clone(), value_of(name, instance)));
            naming
        };
        let fixed = |instance: &Valuation, var: &Var| {
            naming(instance).to_term(instance.get(&var.name)?, &var.ty)
        };
        let mut varying = slice::rigid_names(&machine, synthesiser.property);
        varying.retain(|var| {
            Distinct::from_iter(synthesiser.instances.iter().map(|instance| fixed(instance, var)))
                .len()
                > 1
        });
        let mut distinct = IndexMap::new();
        for instance in &synthesiser.instances {
            let prefix: Vec<Term> =
                varying.iter().map(|var| fixed(instance, var)).collect::<Option<_>>()?;
            distinct.entry(prefix).or_insert(instance);
        }

        let mut samples = Samples::new(&machine, synthesiser.samples.deadline());
        let (mut rows, mut namings) = (Vec::new(), Vec::new());
        for (prefix, instance) in distinct {
            let ((index, _), naming) = (samples.add_instance(instance.clone()), naming(instance));
            let room = MAX_TABLE_STATES.checked_sub(samples.len())?;
            samples.add_graph(index, &StateGraph::whole(&system, instance, room, deadline)?);
            for state in rows.len()..samples.len() {
                let values = frame.variables.iter().zip(samples.state(state).1);
                let own = values.map(|(var, value)| naming.to_term(value, &var.ty));
                rows.push(prefix.iter().cloned().map(Some).chain(own).collect::<Option<_>>()?);
            }
            namings.push(naming);
        }
        let key = varying.iter().chain(&frame.variables).map(Var::term).collect();
        let fair = Fair::all(synthesiser.machine, synthesiser.property);
        (!rows.is_empty()).then_some(Table { samples, key, rows, namings, fair })
    }

    /// Clauses that the prover accepts, without the list of all states if it can.
    pub(crate) fn proof(
        &self,
        synthesiser: &mut Synthesiser,
        attempt: &Attempt,
        deadline: &Deadline,
    ) -> Option<Clauses> {
        let full = self.clauses(attempt)?;
        let short = Clauses { invariants: Vec::new(), ..full.clone() };
        let glance = deadline.share(0.25);
        let tries = [
            (short, synthesiser.searching(&glance).without_counterexample()),
            (full, synthesiser.confirming(deadline)),
        ];
        let proved = tries.into_iter().find(|(clauses, effort)| {
            synthesiser
                .verifier
                .first_failure(&narrowed(synthesiser.property, attempt, clauses), *effort)
                .is_none()
        });
        proved.map(|(clauses, _)| clauses)
    }

    /// The clauses for an attempt; `None` if the states show that its goal is false.
    pub(crate) fn clauses(&self, attempt: &Attempt) -> Option<Clauses> {
        let (samples, all) = (&self.samples, &self.samples.admitted);
        let mut clauses = Clauses { invariants: vec![self.among(all)], ..Clauses::default() };
        match &attempt.strategy {
            Strategy::Hold(q) => (!samples.refute(q)).then_some(())?,
            Strategy::Support => {}
            Strategy::Leave(p) => self.leave(&samples.possible(all, p), p, &mut clauses)?,
            Strategy::Settle(p) => {
                let outside = samples.possible(all, &p.negated());
                let may_end = matches!(attempt.claim, Claim::Judgement(_));
                (may_end || self.moves_on(&outside)).then_some(())?;
                self.settle(&outside, &p.negated(), &mut clauses)?;
            }
            Strategy::Keep(wait) => drop(self.waiting(wait, &mut clauses)?),
            Strategy::Reach(wait) => {
                let waiting = self.waiting(wait, &mut clauses)?;
                self.leave(&waiting, &wait.meanwhile, &mut clauses)?;
            }
            Strategy::Stop(wait) => {
                let waiting = self.waiting(wait, &mut clauses)?;
                self.moves_on(&waiting).then_some(())?;
                self.settle(&waiting, &Term::top(), &mut clauses)?;
            }
            Strategy::Stay(p) => {
                let unsafe_states = self.leading_to(samples.possible(all, &p.negated()));
                self.leave(&unsafe_states, &Term::top(), &mut clauses)?;
                clauses.via = Some(self.among(&(all ^ &unsafe_states)));
            }
        }
        Some(clauses)
    }

    /// The states of a wait, which become `via`; `None` if one breaks what is claimed of them.
    fn waiting(&self, wait: &Wait, clauses: &mut Clauses) -> Option<States> {
        let waiting = wait.states(&self.samples, &States::new());
        clauses.via = Some(self.among(&waiting));
        let held = wait.hold.as_ref().map(|hold| self.samples.possible(&waiting, hold));
        held.is_none_or(|held| waiting.is_subset(&held)).then_some(waiting)
    }

    /// The states in order, so that the text does not depend on how they were found.
    fn sorted(&self, states: &States) -> Vec<usize> {
        let mut sorted: Vec<usize> = states.ones().collect();
        sorted.sort_by_key(|&state| self.samples.state(state));
        sorted
    }

    fn among(&self, states: &States) -> Term {
        among(&self.key, self.sorted(states).into_iter().map(|state| &self.rows[state][..]))
    }

    fn lookup(&self, states: &States, ranks: &[i64]) -> Vec<Term> {
        let row = |state: usize| (&self.rows[state][..], ranks[state]);
        Vec::from_iter(lookup(&self.key, self.sorted(states).into_iter().map(row)))
    }

    /// Whether none of these states is a deadlock.
    fn moves_on(&self, states: &States) -> bool {
        states.is_subset(&self.samples.steps.iter().map(|step| step.from).collect())
    }

    /// A variant for conv of `region` and a condition on its steps, and helpful events if it has cycles.
    fn leave(&self, region: &States, condition: &Term, clauses: &mut Clauses) -> Option<()> {
        let allows = self.samples.allowing(condition);
        let within = |step: &&Transition| {
            region.contains(step.from) && region.contains(step.to) && allows(step)
        };
        let steps: Vec<&Transition> = self.samples.steps.iter().filter(within).collect();
        let Ranks { rank, component } =
            Ranks::new(self.samples.len(), steps.iter().map(|s| (s.from, s.to, true)));
        clauses.variant = self.lookup(region, &rank);
        let cyclic: Vec<&Transition> =
            steps.into_iter().filter(|s| component[s.from] == component[s.to]).collect();
        if cyclic.is_empty() {
            return self.moves_on(region).then_some(());
        }
        // A component is left by an event that is enabled all through it and never taken within it.
        let mut uncovered = region.clone();
        for fair in &self.fair {
            let disabled = region ^ &self.samples.filter(region, &fair.enabled);
            let taken = cyclic
                .iter()
                .filter(|step| fair.is_spent_by(step, &self.samples))
                .map(|step| step.from);
            let spoilt: States =
                disabled.ones().chain(taken).map(|state| component[state]).collect();
            let due: States =
                uncovered.ones().filter(|&state| !spoilt.contains(component[state])).collect();
            if !due.is_clear() {
                uncovered.difference_with(&due);
                clauses.helpful.push(fair.helpful(Some(self.among(&due))));
            }
        }
        uncovered.is_clear().then_some(())
    }

    /// A variant that no step raises, and that each step from `outside` lowers if it meets a condition.
    fn settle(&self, outside: &States, condition: &Term, clauses: &mut Clauses) -> Option<()> {
        let (steps, allows) = (&self.samples.steps, self.samples.allowing(condition));
        let counts = |step: &Transition| outside.contains(step.from) && allows(step);
        let edges = steps.iter().map(|step| (step.from, step.to, counts(step)));
        let Ranks { rank, component } = Ranks::new(self.samples.len(), edges);
        clauses.variant = self.lookup(&self.samples.admitted, &rank);
        let recurs = |step: &Transition| counts(step) && component[step.from] == component[step.to];
        (!steps.iter().any(recurs)).then_some(())
    }

    /// The states from which one of `targets` can be reached.
    fn leading_to(&self, mut targets: States) -> States {
        let mut sources = vec![Vec::new(); self.samples.len()];
        self.samples.steps.iter().for_each(|step| sources[step.to].push(step.from));
        let mut pending: Vec<usize> = targets.ones().collect();
        while let Some(state) = pending.pop() {
            pending.extend(sources[state].iter().filter(|&&source| !targets.put(source)));
        }
        targets
    }
}
