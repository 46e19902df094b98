//! A best-first search of one instance's states.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use eventb_animator::{Call, Cause, Step, Stepper, TransitionSystem, Width};
use eventb_logic::{Assignment, Deadline, Evaluator, Event, Op, Term, Type, Valuation, Value};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::distance::{between, to_truth};

/// The most numbers that are tried for a parameter, besides the sample.
const MAX_NUMBERS: usize = 24;
/// It gives up after this many states in a row that are no nearer than an earlier one.
const PATIENCE: usize = 3000;

/// Where a walk is heading.
pub(super) struct Destination<'a> {
    pub(super) predicate: &'a Term,
    /// A state that satisfies the predicate, but may be unreachable. Empty if none is known.
    pub(super) state: &'a [Value],
    /// Whether the distance is to that state, or else to the predicate.
    pub(super) is_for_state: bool,
}

pub(super) struct Walk<'a> {
    system: &'a TransitionSystem<'a>,
    destination: Destination<'a>,
    stepper: Stepper<'a>,
    /// Apart from `for_destination`, since an event's parameter may be named like the property's.
    for_events: Evaluator<'a>,
    for_destination: Evaluator<'a>,
    /// Each state, with the one before it and the step from there.
    seen: IndexMap<Vec<Value>, (usize, Cause), FxBuildHasher>,
    /// The nearest first, and of those the newest.
    queue: BinaryHeap<(Reverse<u64>, usize)>,
    words: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        destination: Destination<'a>,
        deadline: &Deadline,
    ) -> Walk<'a> {
        let mut walk = Walk {
            system,
            destination,
            stepper: Stepper::new(system, instance, Width::Medium.effort()),
            for_events: Evaluator::new(instance),
            for_destination: Evaluator::new(instance),
            seen: IndexMap::default(),
            queue: BinaryHeap::new(),
            words: 0,
        };
        let mut states = Vec::new();
        let is_sample = walk.stepper.initialise(deadline, |it| states.push(it.to_vec())).is_err();
        walk.add(&system.machine.initialisation, 0, Cause::Initialisation, states, is_sample);
        walk
    }

    /// The steps to the next state that satisfies the predicate, among at most `states`.
    pub(super) fn next(&mut self, states: usize, deadline: &Deadline) -> Option<Vec<Step>> {
        let (mut nearest, mut in_vain) = (u64::MAX, 0);
        while self.seen.len() <= states && self.words / 40 <= states && !deadline.has_passed() {
            let (Reverse(distance), at) = self.queue.pop()?;
            in_vain = if distance < nearest { 0 } else { in_vain + 1 };
            nearest = nearest.min(distance);
            (in_vain < PATIENCE).then_some(())?;
            let state = self.seen.get_index(at)?.0.clone();
            self.expand(at, &state, deadline);
            enter(&mut self.for_destination, self.system, &state);
            if self.for_destination.holds(self.destination.predicate) == Ok(true) {
                return Some(self.path(at));
            }
        }
        None
    }

    fn expand(&mut self, at: usize, state: &[Value], deadline: &Deadline) {
        self.stepper.enter(state);
        enter(&mut self.for_events, self.system, state);
        for (index, event) in self.system.machine.events.iter().enumerate() {
            let mut found = self.stepper.enabling(&Call::any(index));
            if found.gap.is_some() {
                for call in self.promising_calls(index, state) {
                    found.values.extend(self.stepper.enabling(&call).values.into_iter().take(2));
                }
            }
            for parameters in found.values {
                let mut states = Vec::new();
                let fired =
                    self.stepper.fire(index, &parameters, deadline, |it| states.push(it.to_vec()));
                self.add(event, at, Cause::Event(index, parameters), states, fired.is_err());
            }
        }
    }

    /// A sample has only small numbers. These have what is missing from a variable, the value that it
    /// should get, or a number near a bound in the guards.
    fn promising_calls(&mut self, index: usize, state: &[Value]) -> Vec<Call> {
        let event = &self.system.machine.events[index];
        let mut numbers = IndexSet::new();
        for (now, wanted) in state.iter().zip(self.destination.state).filter(|(now, it)| now != it)
        {
            if let Some((now, wanted)) = now.as_int().zip(wanted.as_int()) {
                let (now, wanted) = (now.to_bigint(), wanted.to_bigint());
                numbers.extend([&wanted - &now, &now - &wanted, wanted]);
            }
        }
        let mut bounds = Vec::new();
        event.conditions().for_each(|guard| add_bounds(guard, event, &mut bounds));
        for bound in bounds.into_iter().filter_map(|it| self.for_events.evaluate(it).ok()) {
            let near = bound.as_int().map(|it| [0, -1, 1].map(|step| it.to_bigint() + step));
            numbers.extend(near.into_iter().flatten());
        }
        let mut calls = Vec::new();
        for (position, _) in event.parameters.iter().enumerate().filter(|it| it.1.ty == Type::Int) {
            calls.extend(numbers.iter().take(MAX_NUMBERS).map(|number| {
                let mut arguments = vec![None; position];
                arguments.push(Some(Value::int(number)));
                Call { event: index, arguments }
            }));
        }
        calls
    }

    /// Adds the outcomes of a step. If they are a sample, it adds one that is as near as can be.
    fn add(
        &mut self,
        event: &Event,
        from: usize,
        cause: Cause,
        mut states: Vec<Vec<Value>>,
        is_sample: bool,
    ) {
        if is_sample
            && !self.destination.state.is_empty()
            && let Some(first) = states.first()
        {
            let parameters = if let Cause::Event(_, values) = &cause { &values[..] } else { &[] };
            states.push(self.nearest_outcome(event, parameters, first.clone()));
        }
        for state in states {
            if self.seen.contains_key(&state) {
                continue;
            }
            let distance = if self.destination.is_for_state {
                let each = state.iter().zip(self.destination.state).map(|(a, b)| between(a, b));
                each.fold(0, u64::saturating_add)
            } else {
                enter(&mut self.for_destination, self.system, &state);
                to_truth(&mut self.for_destination, self.destination.predicate, true)
            };
            self.words += state.iter().map(Value::weight).sum::<usize>();
            self.queue.push((Reverse(distance), self.seen.len()));
            self.seen.insert(state, (from, cause.clone()));
        }
    }

    /// An outcome, with the destination's values for each choice that allows them.
    fn nearest_outcome(
        &mut self,
        event: &Event,
        parameters: &[Value],
        mut outcome: Vec<Value>,
    ) -> Vec<Value> {
        let variables = &self.system.machine.frame.variables;
        for (parameter, value) in event.parameters.iter().zip(parameters) {
            self.for_events.assign(&parameter.name, value.clone());
        }
        let assignments = event.actions.iter().map(|action| &action.assignment);
        for choice in assignments.filter(|it| !matches!(it, Assignment::Becomes(..))) {
            let own = (0..variables.len()).filter(|&at| choice.assigned().contains(&variables[at]));
            for at in own.clone() {
                self.for_events
                    .assign(&variables[at].primed().name, self.destination.state[at].clone());
            }
            if self.for_events.holds(&choice.before_after()) == Ok(true) {
                own.for_each(|at| outcome[at] = self.destination.state[at].clone());
            }
        }
        outcome
    }

    fn path(&self, mut at: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some((state, (before, cause))) = self.seen.get_index(at) {
            steps.push(Step { cause: cause.clone(), state: state.clone() });
            at = if *cause == Cause::Initialisation { usize::MAX } else { *before };
        }
        steps.reverse();
        steps
    }
}

fn enter(evaluator: &mut Evaluator, system: &TransitionSystem, state: &[Value]) {
    for (variable, value) in system.machine.frame.variables.iter().zip(state) {
        evaluator.assign(&variable.name, value.clone());
    }
}

/// The largest integer expressions that name no parameter, within those parts that name one.
fn add_bounds<'t>(term: &'t Term, event: &Event, bounds: &mut Vec<&'t Term>) {
    if event.parameters.iter().any(|parameter| term.mentions(&parameter.name)) {
        term.children().for_each(|child| add_bounds(child, event, bounds));
    } else if *term.ty() == Type::Int {
        bounds.push(term);
    } else if term.is(Op::Range) {
        bounds.extend(term.children());
    }
}
