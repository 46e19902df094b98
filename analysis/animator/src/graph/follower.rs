//! Finds the steps of one event from many states. It evaluates as a [`Stepper`] does, but each guard
//! and action only once for the same values of the names that it reads.

use std::collections::VecDeque;
use std::sync::Arc;

use eventb_logic::{Deadline, Term, Valuation, Value, Var, work};

use super::Width;
use super::loader::{Arguments, Enabling, Loader, Place};
use super::memo::{Memo, positions_read};
use super::tables::{Pool, ValueId};
use crate::stepper::{Found, combine};
use crate::system::Prepared;
use crate::{Call, Gap, TransitionSystem, Watch};

/// What each part of an event reads: positions among the variables, followed by the parameters.
pub(crate) struct Reading {
    /// Conjuncts of the guard that name no parameter, and follow none that does and may be undefined.
    /// So where one is false, and those before it are true, the guard is defined and false.
    pub(super) gates: Vec<(Term, Vec<usize>)>,
    /// Of the other conjuncts; `None` if there is nothing left to solve.
    rest: Option<Vec<usize>>,
    pub(super) guard: Vec<usize>,
    updates: Vec<Vec<usize>>,
    choices: Vec<Vec<usize>>,
    /// The variables that it assigns.
    writes: Vec<usize>,
}

impl Reading {
    pub(crate) fn new(prepared: &Prepared, variables: &[Var]) -> Reading {
        let parameters = &prepared.event.parameters;
        let conjuncts: Vec<&Term> = prepared.event.conditions().flat_map(Term::conjuncts).collect();
        let (mut gates, mut rest, mut may_be_undefined) = (Vec::new(), Vec::new(), false);
        for &conjunct in &conjuncts {
            if may_be_undefined || parameters.iter().any(|var| conjunct.mentions(&var.name)) {
                may_be_undefined |= conjunct.may_be_undefined();
                rest.push(conjunct);
            } else {
                gates.push((conjunct.clone(), positions_read(variables, &[conjunct])));
            }
        }
        let reads = |term: &Term| positions_read(variables.iter().chain(parameters), &[term]);
        let chosen = prepared.choices.iter().flat_map(|(positions, _)| positions);
        Reading {
            gates,
            rest: (!parameters.is_empty()).then(|| positions_read(variables, &rest)),
            guard: positions_read(variables, &conjuncts),
            updates: prepared.updates.iter().map(|(_, term)| reads(term)).collect(),
            choices: prepared
                .choices
                .iter()
                .map(|own| reads(own.1.definedness.predicate()))
                .collect(),
            writes: prepared.updates.iter().map(|(at, _)| at).chain(chosen).copied().collect(),
        }
    }
}

/// What was found at one state. An event that is disabled there leaves none.
pub(super) enum Finding {
    /// With its parameters. What it assigns is the next part of `written`.
    Step(Arc<Vec<Value>>),
    Gap {
        gap: Gap,
        is_enabled: bool,
    },
}

/// What a follower found in one batch.
#[derive(Default)]
pub(super) struct Harvest<'a> {
    pub(super) event: usize,
    /// The variables that the event assigns.
    pub(super) writes: &'a [usize],
    /// Each with the place of its state in the batch.
    pub(super) findings: VecDeque<(u32, Finding)>,
    pub(super) written: VecDeque<ValueId>,
}

impl<'a> Harvest<'a> {
    /// Leaves an empty one, with room for as much.
    pub(super) fn take_if_any(&mut self) -> Option<Harvest<'a>> {
        (!self.findings.is_empty()).then(|| {
            let findings = VecDeque::with_capacity(self.findings.len());
            let written = VecDeque::with_capacity(self.written.len());
            std::mem::replace(self, Harvest { findings, written, ..*self })
        })
    }
}

pub(super) struct Follower<'a> {
    prepared: &'a Prepared<'a>,
    /// Where the parameters can only be sampled, these calls are followed as well.
    wanted: Vec<&'a Call>,
    most_outcomes: usize,
    pub(super) loader: Loader<'a>,
    gates: Vec<Memo<Option<bool>>>,
    guard: Option<Memo<Arc<Enabling>>>,
    updates: Vec<Memo<Result<ValueId, Gap>>>,
    choices: Vec<Memo<Arc<Found<ValueId>>>>,
    /// Its own, so that threads do not contend for the count of references.
    no_arguments: Option<Arguments>,
    /// The ids of a state, and of the parameters.
    before: Vec<ValueId>,
    after: Vec<ValueId>,
    watch: Watch,
    pub(super) harvest: Harvest<'a>,
}

impl<'a> Follower<'a> {
    /// It is one of `count` that share the memory.
    pub(super) fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        event: usize,
        wanted: &'a [Call],
        width: Width,
        count: usize,
    ) -> Follower<'a> {
        let (prepared, variables) = (&system.events[event], &system.machine.frame.variables[..]);
        let reading = prepared.reading.get_or_init(|| Reading::new(prepared, variables));
        let loader = Loader::new(system, instance, prepared, reading, width, count);
        let count = count * (1 + reading.gates.len() + reading.writes.len());
        work::spend(20 + variables.len() as u64 / 4);
        Follower {
            prepared,
            wanted: wanted
                .iter()
                .filter(|it| it.event == event && !it.arguments.is_empty())
                .collect(),
            most_outcomes: width.effort().solutions,
            loader,
            gates: reading.gates.iter().map(|(_, reads)| Memo::new(reads.clone(), count)).collect(),
            guard: reading.rest.clone().map(|reads| Memo::new(reads, count)),
            updates: reading.updates.iter().map(|reads| Memo::new(reads.clone(), count)).collect(),
            choices: reading.choices.iter().map(|reads| Memo::new(reads.clone(), count)).collect(),
            no_arguments: None,
            before: Vec::new(),
            after: Vec::new(),
            watch: Watch::default(),
            harvest: Harvest { event, writes: &reading.writes, ..Harvest::default() },
        }
    }

    /// Starts a batch. The watch starts afresh, as the thread's clock may be another one.
    pub(super) fn begin(&mut self) {
        self.watch = Watch::default();
    }

    /// Adds what it finds at a state. It is all there is unless the deadline has passed since, or
    /// the findings outnumber `room`.
    pub(super) fn follow(&mut self, place: u32, state: &[ValueId], pool: &Pool, limit: Limit) {
        let (at, mut are_open) = (Place { ids: state, arguments: &[], pool }, true);
        for (gate, memo) in self.gates.iter_mut().enumerate() {
            match memo.get(state, |reads| self.loader.holds(gate, reads, at)) {
                Some(true) => {}
                Some(false) => return,
                None => {
                    are_open = false;
                    break;
                }
            }
        }
        self.before.clear();
        self.before.extend_from_slice(state);
        if are_open && self.guard.is_none() {
            let none = self.no_arguments.take().unwrap_or_default();
            _ = self.fire(place, &none, pool, limit);
            self.no_arguments = Some(none);
            return;
        }
        if self.watch.has_passed(limit.deadline) {
            return self.note(place, Gap::Interrupted, false);
        }
        let mut solve = |call: &Call| Arc::new(self.loader.enabling(call, at));
        let any = Call::any(self.harvest.event);
        let enabling = match self.guard.as_mut().filter(|_| are_open) {
            Some(memo) => memo.get(state, |_| solve(&any)),
            None => solve(&any),
        };
        if let Some(gap) = enabling.gap {
            let wanted = self.wanted.iter().take_while(|_| !limit.deadline.has_passed());
            let wanted: Vec<_> = wanted.map(|call| solve(call)).collect();
            self.note(place, gap, false);
            for own in wanted {
                own.gap.into_iter().for_each(|gap| self.note(place, gap, false));
                self.fire_all(place, &own, pool, limit);
            }
        }
        self.fire_all(place, &enabling, pool, limit);
    }

    /// Whether the deadline kept it from the last steps that it looked for.
    pub(super) fn was_interrupted(&self) -> bool {
        let last = self.harvest.findings.back();
        matches!(last, Some((_, Finding::Gap { gap: Gap::Interrupted, .. })))
    }

    fn note(&mut self, place: u32, gap: Gap, is_enabled: bool) {
        self.harvest.findings.push_back((place, Finding::Gap { gap, is_enabled }));
    }

    fn fire_all(&mut self, place: u32, enabling: &Enabling, pool: &Pool, limit: Limit) {
        for arguments in &enabling.calls {
            if self.harvest.findings.len() > limit.room {
                return self.note(place, Gap::Outcomes, true);
            }
            self.before.truncate(self.loader.variables.len());
            self.before.extend_from_slice(&arguments.ids);
            if self.fire(place, arguments, pool, limit) == Err(Gap::Interrupted) {
                return;
            }
        }
    }

    fn fire(
        &mut self,
        place: u32,
        arguments: &Arguments,
        pool: &Pool,
        limit: Limit,
    ) -> Result<(), Gap> {
        self.apply(place, &arguments.values, pool, limit.deadline)
            .inspect_err(|&gap| self.note(place, gap, true))
    }

    fn apply(
        &mut self,
        place: u32,
        arguments: &Arc<Vec<Value>>,
        pool: &Pool,
        deadline: &Deadline,
    ) -> Result<(), Gap> {
        let Follower { loader, before, after, prepared, harvest, .. } = self;
        let at = Place { ids: before, arguments, pool };
        after.resize(loader.variables.len(), 0);
        for (index, memo) in self.updates.iter_mut().enumerate() {
            after[prepared.updates[index].0] =
                memo.get(before, |reads| loader.update(index, reads, at))?;
        }
        let choose = |(index, memo): (usize, &mut Memo<_>)| {
            memo.get(before, |reads| Arc::new(loader.choose(index, reads, at)))
        };
        let outcomes: Vec<_> = self.choices.iter_mut().enumerate().map(choose).collect();
        if !arguments.is_empty() && self.watch.has_passed(deadline) {
            return Err(Gap::Interrupted);
        }
        let mut add = |after: &[ValueId]| {
            work::spend(1);
            harvest.writes.iter().for_each(|&at| harvest.written.push_back(after[at]));
            harvest.findings.push_back((place, Finding::Step(arguments.clone())));
        };
        match outcomes.is_empty() {
            true => add(after),
            false => combine(prepared, &outcomes, self.most_outcomes, after, deadline, add)?,
        }
        Ok(())
    }
}

/// When a follower stops in the middle of a state.
#[derive(Clone, Copy)]
pub(super) struct Limit<'a> {
    pub(super) deadline: &'a Deadline,
    /// The most findings.
    pub(super) room: usize,
}
