//! Finds the steps of one event from many states. It evaluates as a [`Stepper`] does, but each guard
//! and action only once for the same values of the names that it reads.

use std::collections::VecDeque;
use std::sync::Arc;

use eventb_logic::{Deadline, Effort, Term, Valuation, Value, Var, work};

use super::memo::{Memo, positions_read};
use super::tables::{Pool, ValueId};
use crate::stepper::{Found, combine};
use crate::system::Prepared;
use crate::{Call, Gap, Stepper, TransitionSystem};

/// What each part of an event reads: positions among the variables, followed by the parameters.
pub(crate) struct Reading {
    /// Conjuncts of the guard that name no parameter, and follow none that does and may be undefined.
    /// So where one is false, and those before it are true, the guard is defined and false.
    gates: Vec<(Term, Vec<usize>)>,
    /// Of the other conjuncts; `None` if there is nothing left to solve.
    rest: Option<Vec<usize>>,
    guard: Vec<usize>,
    updates: Vec<Vec<usize>>,
    choices: Vec<Vec<usize>>,
    /// The variables that it assigns.
    pub(super) writes: Vec<usize>,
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
    Step(Arc<[Value]>),
    Gap {
        gap: Gap,
        is_enabled: bool,
    },
}

/// The parameters that enable an event, as values and as ids.
struct Enabling {
    calls: Vec<(Arc<[Value]>, Vec<ValueId>)>,
    gap: Option<Gap>,
}

/// The stepper, which is told a value only when it has to evaluate something that reads it.
struct Loader<'a> {
    stepper: Stepper<'a>,
    variables: &'a [Var],
    parameters: &'a [Var],
    loaded: Vec<Option<ValueId>>,
}

impl<'a> Loader<'a> {
    fn load(
        &mut self,
        reads: &[usize],
        ids: &[ValueId],
        values: &[Value],
        pool: &Pool,
    ) -> &mut Stepper<'a> {
        self.loaded.resize(self.variables.len(), None);
        work::spend(4 + reads.len() as u64);
        for &at in reads {
            if let Some(at) = at.checked_sub(self.variables.len()) {
                self.stepper.assign(&self.parameters[at], values[at].clone());
            } else if self.loaded[at].replace(ids[at]) != Some(ids[at]) {
                self.stepper.assign(&self.variables[at], pool.value(ids[at]).clone());
            }
        }
        &mut self.stepper
    }
}

pub(super) struct Follower<'a> {
    pub(super) event: usize,
    prepared: &'a Prepared<'a>,
    pub(super) reading: &'a Reading,
    /// Where the parameters can only be sampled, these calls are followed as well.
    wanted: Vec<&'a Call>,
    most_outcomes: usize,
    loader: Loader<'a>,
    gates: Vec<Memo<Option<bool>>>,
    guard: Option<Memo<Arc<Enabling>>>,
    updates: Vec<Memo<Result<ValueId, Gap>>>,
    choices: Vec<Memo<Arc<Found<ValueId>>>>,
    /// The ids of a state, and of the parameters.
    before: Vec<ValueId>,
    after: Vec<ValueId>,
    /// Each with the place of its state in the batch.
    pub(super) findings: VecDeque<(u32, Finding)>,
    pub(super) written: VecDeque<ValueId>,
    /// About the memory that its parameters and outcomes have taken.
    pub(super) words: usize,
}

impl<'a> Follower<'a> {
    /// It is one of `count` that share the memory.
    pub(super) fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        event: usize,
        wanted: &'a [Call],
        effort: Effort,
        count: usize,
    ) -> Follower<'a> {
        let (prepared, variables) = (&system.events[event], &system.machine.frame.variables[..]);
        let reading = prepared.reading.get_or_init(|| Reading::new(prepared, variables));
        let count = count * (1 + reading.gates.len() + reading.writes.len());
        let (most_outcomes, parameters) = (effort.solutions, &prepared.event.parameters[..]);
        let stepper = Stepper::new(system, instance, effort).recalling();
        work::spend(20 + variables.len() as u64 / 4);
        Follower {
            event,
            prepared,
            reading,
            wanted: wanted
                .iter()
                .filter(|it| it.event == event && !it.arguments.is_empty())
                .collect(),
            most_outcomes,
            loader: Loader { stepper, variables, parameters, loaded: Vec::new() },
            gates: reading.gates.iter().map(|(_, reads)| Memo::new(reads.clone(), count)).collect(),
            guard: reading.rest.clone().map(|reads| Memo::new(reads, count)),
            updates: reading.updates.iter().map(|reads| Memo::new(reads.clone(), count)).collect(),
            choices: reading.choices.iter().map(|reads| Memo::new(reads.clone(), count)).collect(),
            before: Vec::new(),
            after: Vec::new(),
            findings: VecDeque::new(),
            written: VecDeque::new(),
            words: 0,
        }
    }

    /// Adds what it finds at a state. It is all there is unless the deadline has passed since, or
    /// the findings outnumber `room`.
    pub(super) fn follow(&mut self, place: u32, state: &[ValueId], pool: &Pool, limit: Limit) {
        let mut are_open = true;
        for (memo, (term, _)) in self.gates.iter_mut().zip(&self.reading.gates) {
            match memo.get(state, |reads| self.loader.load(reads, state, &[], pool).holds(term)) {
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
            _ = self.fire(place, &Arc::default(), pool, limit);
            return;
        }
        if limit.deadline.has_passed() {
            return self.note(place, Gap::Interrupted, false);
        }
        let mut solve = |call: &Call| {
            let found = self.loader.load(&self.reading.guard, state, &[], pool).enabling(call);
            self.words += found.values.iter().map(|own| 8 + 3 * own.len()).sum::<usize>();
            let calls = found.values.into_iter().map(|values| {
                let ids = values.iter().map(|value| pool.id(value)).collect();
                (values.into(), ids)
            });
            Arc::new(Enabling { calls: calls.collect(), gap: found.gap })
        };
        let any = Call::any(self.event);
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
        matches!(self.findings.back(), Some((_, Finding::Gap { gap: Gap::Interrupted, .. })))
    }

    fn note(&mut self, place: u32, gap: Gap, is_enabled: bool) {
        self.findings.push_back((place, Finding::Gap { gap, is_enabled }));
    }

    fn fire_all(&mut self, place: u32, enabling: &Enabling, pool: &Pool, limit: Limit) {
        for (values, ids) in &enabling.calls {
            if self.findings.len() > limit.room {
                return self.note(place, Gap::Outcomes, true);
            }
            self.before.truncate(self.loader.variables.len());
            self.before.extend_from_slice(ids);
            if self.fire(place, values, pool, limit) == Err(Gap::Interrupted) {
                return;
            }
        }
    }

    fn fire(
        &mut self,
        place: u32,
        values: &Arc<[Value]>,
        pool: &Pool,
        limit: Limit,
    ) -> Result<(), Gap> {
        self.apply(place, values, pool, limit.deadline)
            .inspect_err(|&gap| self.note(place, gap, true))
    }

    fn apply(
        &mut self,
        place: u32,
        values: &Arc<[Value]>,
        pool: &Pool,
        deadline: &Deadline,
    ) -> Result<(), Gap> {
        let Follower { loader, before, after, prepared, .. } = self;
        after.resize(loader.variables.len(), 0);
        let mut has_evaluated = false;
        for (memo, (position, term)) in self.updates.iter_mut().zip(&prepared.updates) {
            after[*position] = memo.get(before, |reads| {
                has_evaluated = true;
                loader.load(reads, before, values, pool).update(term).map(|value| pool.id(&value))
            })?;
        }
        let choose = |(memo, (_, choice)): (&mut Memo<_>, &(_, _))| {
            memo.get(before, |reads| {
                has_evaluated = true;
                let found = loader.load(reads, before, values, pool).choose(choice);
                self.words += 5 * found.values.len();
                let ids = |values: &Vec<Value>| values.iter().map(|value| pool.id(value)).collect();
                Arc::new(Found { values: found.values.iter().map(ids).collect(), gap: found.gap })
            })
        };
        let outcomes: Vec<_> = self.choices.iter_mut().zip(&prepared.choices).map(choose).collect();
        if has_evaluated && !values.is_empty() && deadline.has_passed() {
            return Err(Gap::Interrupted);
        }
        combine(prepared, &outcomes, self.most_outcomes, after, deadline, |after| {
            work::spend(1);
            self.written.extend(self.reading.writes.iter().map(|&at| after[at]));
            self.findings.push_back((place, Finding::Step(values.clone())));
        })
    }
}

/// When a follower stops in the middle of a state.
#[derive(Clone, Copy)]
pub(super) struct Limit<'a> {
    pub(super) deadline: &'a Deadline,
    /// The most findings.
    pub(super) room: usize,
}
