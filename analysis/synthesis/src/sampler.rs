//! Gathers samples. Unlike a search for a trace it goes deep early, and varies what is unbounded.

mod strays;

use std::hash::BuildHasher;

use eventb_animator::{Call, Dice, Found, Gap, Stepper, TransitionSystem};
use eventb_logic::{
    Deadline, Effort, Evaluator, Machine, Property, Term, Type, Valuation, Value, Var,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::samples::{Samples, Transition};
use crate::vocabulary::Distinct;

/// The most steps of one event that are kept from one state.
const OUTCOMES: usize = 12;
/// The same, on a long run.
const OUTCOMES_IN_PASSING: usize = 4;
/// The length of a random run.
const RUN: usize = 50;
/// A long run ends where its sets grow past this, as every candidate would be slow in such states.
const MAX_WEIGHT: usize = 200;
const MAX_STEPS: usize = 500_000;
/// The most kinds of step that a long run keeps some of.
const MAX_KINDS: usize = 100;

/// The same for the same seed, so that a search repeats.
fn scramble(seed: usize, below: usize) -> usize {
    (FxBuildHasher.hash_one(FxBuildHasher.hash_one(seed)) >> 8) as usize % below
}

/// At most `limit` of some items. Whether that is all of them.
fn thin<T>(items: &mut Vec<T>, limit: usize, seed: usize) -> bool {
    let are_all = items.len() <= limit;
    while items.len() > limit {
        items.swap_remove(scramble(seed + items.len(), items.len()));
    }
    are_all
}

/// Some of the steps of one event from one state.
struct Draw {
    /// Each is the parameters and the state after.
    steps: Vec<(Vec<Value>, Vec<Value>)>,
    /// Whether there are no others.
    are_all: bool,
}

/// At most `limit` steps of an event, from the state that the stepper has entered.
fn draw(
    stepper: &mut Stepper,
    event: usize,
    limit: usize,
    seed: usize,
    deadline: &Deadline,
) -> Draw {
    let Found { mut values, gap } = stepper.enabling(&Call::any(event));
    let mut are_all = thin(&mut values, limit, seed) && !gap.is_some_and(Gap::may_hide_steps);
    let mut steps = Vec::new();
    for parameters in values {
        let keep = |after: &[Value]| steps.push((parameters.to_vec(), after.to_vec()));
        are_all &=
            !stepper.fire(event, &parameters, deadline, keep).is_err_and(Gap::may_hide_steps);
    }
    are_all &= thin(&mut steps, limit, seed);
    Draw { steps, are_all }
}

pub(crate) struct Sampler<'a> {
    machine: &'a Machine,
    /// The constants and the property's parameters.
    rigid: Vec<Var>,
    system: TransitionSystem<'a>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(machine: &'a Machine, property: &Property) -> Sampler<'a> {
        Sampler {
            machine,
            rigid: machine
                .frame
                .statics
                .constants
                .iter()
                .chain(&property.parameters)
                .cloned()
                .collect(),
            system: TransitionSystem::new(machine, None),
        }
    }

    /// It finds many more than `outcomes`, so that those that are kept are not all small.
    fn stepper<'s>(&'s self, instance: &'s Valuation, outcomes: usize) -> Stepper<'s> {
        let (solutions, exhaustive) = (16 * outcomes, 2 * outcomes);
        let effort = Effort { solutions, exhaustive, breadth: 6, ..Effort::default() };
        Stepper::new(&self.system, instance, effort)
    }

    /// Admits about so many `states` of an instance. Whether those are all that it can reach.
    pub(crate) fn explore(
        &self,
        samples: &mut Samples,
        instance: usize,
        states: usize,
        deadline: &Deadline,
    ) -> bool {
        let valuation = samples.instances()[instance].clone();
        let (mut stepper, mut starts) = (self.stepper(&valuation, OUTCOMES), Vec::new());
        let started = stepper.initialise(deadline, |state| starts.push(state.to_vec()));
        let mut complete =
            thin(&mut starts, OUTCOMES, instance) && !started.is_err_and(Gap::may_hide_steps);
        let mut seen: Distinct<usize> =
            starts.into_iter().map(|state| samples.add_state(instance, state)).collect();
        samples.initial.extend(seen.iter().copied());
        let mut frontier = Vec::from_iter(seen.iter().copied());
        for round in 0.. {
            let is_full = seen.len() > states || samples.steps.len() > MAX_STEPS;
            if frontier.is_empty() || is_full || deadline.has_passed() {
                break;
            }
            // Every other state is one of the newest, which makes for long runs.
            let among = if round % 2 == 0 { frontier.len().min(3) } else { frontier.len() };
            let from = frontier.remove(frontier.len() - 1 - scramble(round, among));
            let (next, are_all) = self.successors(samples, &mut stepper, from);
            complete &= are_all;
            frontier.extend(next.into_iter().filter(|&state| seen.insert(state)));
        }
        samples.admitted.extend(seen);
        complete && frontier.is_empty()
    }

    /// Follows one long run from an initial state of an instance, and admits a few of its steps: ever
    /// fewer of each event, and of those that change one of `watched`.
    pub(crate) fn wander(
        &self,
        samples: &mut Samples,
        start: usize,
        watched: &[Term],
        length: usize,
        deadline: &Deadline,
    ) {
        let (instance, state) = samples.state(start);
        let (valuation, mut state) = (samples.instances()[instance].clone(), state.to_vec());
        let mut stepper = self.stepper(&valuation, OUTCOMES_IN_PASSING);
        let mut evaluator = Evaluator::new(&valuation);
        let truths = |evaluator: &mut Evaluator, state: &[Value]| -> Vec<bool> {
            for (var, value) in self.machine.frame.variables.iter().zip(state) {
                evaluator.assign(&var.name, value.clone());
            }
            watched.iter().map(|predicate| evaluator.holds(predicate) == Ok(true)).collect()
        };
        let mut case = truths(&mut evaluator, &state);
        let mut counts: FxHashMap<(usize, Vec<bool>, Vec<bool>), usize> = FxHashMap::default();
        for round in (0..length).take_while(|_| !deadline.has_passed()) {
            let events = self.machine.events.len();
            let first = scramble(round, events.max(1));
            stepper.enter(&state);
            let taken = (first..events).chain(0..first).find_map(|event| {
                let Draw { steps, .. } =
                    draw(&mut stepper, event, OUTCOMES_IN_PASSING, round, deadline);
                (!steps.is_empty()).then_some((event, steps))
            });
            let Some((event, mut steps)) = taken else { return };
            let (parameters, next) = steps.swap_remove(scramble(!round, steps.len()));
            let next_case = truths(&mut evaluator, &next);
            let is_room = counts.len() < MAX_KINDS;
            let count = counts
                .entry((event, std::mem::replace(&mut case, next_case), case.clone()))
                .or_default();
            *count += 1;
            if count.is_power_of_two() && is_room {
                let [from, to] =
                    [&state, &next].map(|values| samples.add_state(instance, values.clone()));
                samples.admitted.extend([from, to]);
                samples.steps.insert(Transition { from, to, event, parameters });
            }
            if next.iter().map(Value::weight).sum::<usize>() > MAX_WEIGHT + 2 * next.len() {
                return;
            }
            state = next;
        }
    }

    /// Admits the states and steps of random runs of an instance, about so many `steps` in all. Each
    /// run favours other events, so that some fill a queue and others drain it.
    pub(crate) fn roam(
        &self,
        samples: &mut Samples,
        instance: usize,
        steps: usize,
        deadline: &Deadline,
    ) {
        let valuation = samples.instances()[instance].clone();
        let (mut stepper, mut starts) = (self.stepper(&valuation, OUTCOMES_IN_PASSING), Vec::new());
        let _ = stepper.initialise(deadline, |state| starts.push(state.to_vec()));
        let mut dice = Dice::seeded(instance as u64);
        for _ in (0..steps.div_ceil(RUN)).take_while(|_| !deadline.has_passed()) {
            let Some(start) = starts.get(dice.below(starts.len())) else { return };
            let mut from = samples.add_state(instance, start.clone());
            samples.initial.insert(from);
            samples.admitted.insert(from);
            let weights = Vec::from_iter(self.machine.events.iter().map(|_| 1 << dice.below(3)));
            for _ in 0..RUN {
                stepper.enter(samples.state(from).1);
                let mut order = Vec::from_iter(0..weights.len());
                order.sort_by_cached_key(|&event| dice.below(1 << 12) / weights[event]);
                let taken = order.into_iter().find_map(|event| {
                    let seed = dice.below(usize::MAX >> 1);
                    Some((event, draw(&mut stepper, event, 1, seed, deadline).steps.pop()?))
                });
                let Some((event, (parameters, after))) = taken else { break };
                let to = samples.add_state(instance, after);
                samples.admitted.insert(to);
                samples.steps.insert(Transition { from, to, event, parameters });
                from = to;
            }
        }
    }

    /// Adds the steps from one state.
    pub(crate) fn expand(&self, samples: &mut Samples, from: usize) {
        let valuation = samples.instances()[samples.state(from).0].clone();
        self.successors(samples, &mut self.stepper(&valuation, OUTCOMES), from);
    }

    /// Adds the steps from a state. Where they lead, and whether there are no others.
    fn successors(
        &self,
        samples: &mut Samples,
        stepper: &mut Stepper,
        from: usize,
    ) -> (Vec<usize>, bool) {
        let (instance, before) = samples.state(from);
        stepper.enter(before);
        let (mut reached, mut complete) = (Vec::new(), true);
        for event in 0..self.machine.events.len() {
            let Draw { steps, are_all } = draw(stepper, event, OUTCOMES, from, samples.deadline());
            complete &= are_all;
            for (parameters, after) in steps {
                let to = samples.add_state(instance, after);
                samples.steps.insert(Transition { from, to, event, parameters });
                reached.push(to);
            }
        }
        (reached, complete)
    }

    /// The part of a valuation that stays the same along a trace.
    pub(crate) fn instance_of(&self, valuation: &Valuation) -> Valuation {
        let mut instance = Valuation::default();
        for set in &self.machine.frame.statics.sets {
            instance.set_size(set.clone(), valuation.size(set).unwrap_or(1));
        }
        for var in &self.rigid {
            instance.insert(var.name.clone(), value_of(var, valuation));
        }
        instance
    }
}

/// A name that a counterexample leaves out may have any value.
pub(crate) fn value_of(var: &Var, valuation: &Valuation) -> Value {
    valuation.get(&var.name).cloned().unwrap_or_else(|| any_value(&var.ty))
}

fn any_value(ty: &Type) -> Value {
    match ty {
        Type::Int => Value::int(0),
        Type::Bool | Type::Pred => Value::Bool(false),
        Type::Given(set) => Value::element(set.clone(), 0),
        Type::Pair(pair) => Value::pair(any_value(&pair.0), any_value(&pair.1)),
        Type::Data(data) => {
            let base = data.constructors().find(|&index| !data.datatype.recurs_in(index));
            let built = base.filter(|_| !data.is_heavy()).and_then(|index| {
                let fields = data.fields(index).iter().map(|field| any_value(&field.ty)).collect();
                Value::constructed(&data.datatype.constructors[index].name, index, fields)
            });
            built.unwrap_or(Value::Bool(false))
        }
        Type::Set(_) => Value::set([]).unwrap_or(Value::Bool(false)),
    }
}

/// The first two and the last of the instances, and some from between them.
pub(crate) fn spread(instances: &[Valuation], count: usize) -> Vec<Valuation> {
    let mut kept = Vec::from_iter(instances);
    while kept.len() > count.max(3) {
        kept.remove(2 + scramble(kept.len(), kept.len() - 3));
    }
    kept.into_iter().cloned().collect()
}
