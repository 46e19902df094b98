//! Gathers samples. Unlike a search for a trace it goes deep early, and varies what is unbounded.

use std::hash::BuildHasher;

use eventb_logic::{
    Constraints, Deadline, Effort, Evaluator, Event, Machine, Property, Solutions, Term, Type,
    Valuation, Value, Var,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::samples::{Samples, Step};
use crate::vocabulary::Distinct;

const MAX_STEPS: usize = 500_000;
/// The most kinds of step that a long run keeps some of.
const MAX_KINDS: usize = 100;

/// The same for the same seed, so that a search repeats.
fn scramble(seed: usize, below: usize) -> usize {
    (FxBuildHasher.hash_one(FxBuildHasher.hash_one(seed)) >> 8) as usize % below
}

/// An event as a problem in its parameters and the values that it assigns.
struct Transition {
    problem: Constraints,
    parameters: usize,
    /// The indices of the variables that it assigns.
    assigned: Vec<usize>,
}

impl Transition {
    fn new(event: &Event, variables: &[Var]) -> Transition {
        let assigned =
            event.assigned().filter_map(|var| variables.iter().position(|own| own == var));
        let assigned: Vec<usize> = assigned.collect();
        let primed = assigned.iter().map(|&index| variables[index].primed());
        let unknowns: Vec<Var> = event.parameters.iter().cloned().chain(primed).collect();
        let actions = event.before_after().map(|action| action.term);
        let predicates: Vec<Term> = event.conditions().cloned().chain(actions).collect();
        Transition {
            problem: Constraints::new(&unknowns, &predicates),
            parameters: event.parameters.len(),
            assigned,
        }
    }

    /// At most `limit` solutions, and whether there are no others.
    fn outcomes(
        &self,
        evaluator: &mut Evaluator,
        limit: usize,
        seed: usize,
    ) -> (Vec<Vec<Value>>, bool) {
        let effort = Effort {
            solutions: 16 * limit,
            exhaustive: 2 * limit,
            breadth: 6,
            ..Effort::default()
        };
        let Solutions { mut found, complete, .. } = evaluator.solve(&self.problem, &effort);
        let complete = complete && found.len() <= limit;
        while found.len() > limit {
            found.swap_remove(scramble(seed + found.len(), found.len()));
        }
        (found, complete)
    }

    fn after(&self, before: &[Value], solution: &[Value]) -> Vec<Value> {
        let mut after = before.to_vec();
        for (&index, value) in self.assigned.iter().zip(&solution[self.parameters..]) {
            after[index] = value.clone();
        }
        after
    }
}

/// How far to explore one instance.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) states: usize,
    /// The most outcomes of one event in one state.
    pub(crate) outcomes: usize,
    /// Whether to stop as soon as it is clear that some states will be missed.
    pub(crate) all_or_none: bool,
}

pub(crate) struct Explorer<'a> {
    machine: &'a Machine,
    /// The constants and the property's parameters.
    rigid: Vec<Var>,
    initialisation: Transition,
    events: Vec<Transition>,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(machine: &'a Machine, property: &Property) -> Explorer<'a> {
        let transition = |event: &Event| Transition::new(event, &machine.frame.variables);
        Explorer {
            machine,
            rigid: machine
                .frame
                .statics
                .constants
                .iter()
                .chain(&property.parameters)
                .cloned()
                .collect(),
            initialisation: transition(&machine.initialisation),
            events: machine.events.iter().map(|event| transition(event)).collect(),
        }
    }

    /// Adds the states of an instance as admitted. Whether those are all that it can reach.
    pub(crate) fn explore(
        &self,
        samples: &mut Samples,
        instance: usize,
        extent: Extent,
        deadline: &Deadline,
    ) -> bool {
        let valuation = samples.instances()[instance].clone();
        let mut evaluator = Evaluator::new(&valuation);
        let blank: Vec<Value> =
            self.machine.frame.variables.iter().map(|var| any_value(&var.ty)).collect();
        let (starts, mut complete) =
            self.initialisation.outcomes(&mut evaluator, extent.outcomes, instance);
        let start = |solution: &Vec<Value>| {
            samples.add_state(instance, self.initialisation.after(&blank, solution))
        };
        let mut seen: Distinct<usize> = starts.iter().map(start).collect();
        samples.initial.extend(seen.iter().copied());
        let mut frontier = Vec::from_iter(seen.iter().copied());
        for round in 0.. {
            let is_full = seen.len() > extent.states || samples.steps.len() > MAX_STEPS;
            if frontier.is_empty()
                || is_full
                || extent.all_or_none && !complete
                || deadline.has_passed()
            {
                break;
            }
            // Every other state is one of the newest, which makes for long runs.
            let among = if round % 2 == 0 { frontier.len().min(3) } else { frontier.len() };
            let from = frontier.remove(frontier.len() - 1 - scramble(round, among));
            let (next, are_all) = self.successors(samples, &mut evaluator, from, extent.outcomes);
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
        let mut evaluator = Evaluator::new(&valuation);
        let truths = |evaluator: &mut Evaluator, state: &[Value]| -> Vec<bool> {
            self.enter(evaluator, state);
            watched.iter().map(|predicate| evaluator.holds(predicate) == Ok(true)).collect()
        };
        let mut case = truths(&mut evaluator, &state);
        let mut counts: FxHashMap<(usize, Vec<bool>, Vec<bool>), usize> = FxHashMap::default();
        for round in (0..length).take_while(|_| !deadline.has_passed()) {
            let first = scramble(round, self.events.len().max(1));
            let mut order = (first..self.events.len()).chain(0..first);
            let taken = order.find_map(|event| {
                Some((event, self.events[event].outcomes(&mut evaluator, 4, round).0))
                    .filter(|own| !own.1.is_empty())
            });
            let Some((event, solutions)) = taken else { return };
            let solution = &solutions[scramble(!round, solutions.len())];
            let next = self.events[event].after(&state, solution);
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
                samples.steps.insert(self.step(from, to, event, solution));
            }
            state = next;
        }
    }

    fn enter(&self, evaluator: &mut Evaluator, state: &[Value]) {
        for (var, value) in self.machine.frame.variables.iter().zip(state) {
            evaluator.assign(&var.name, value.clone());
        }
    }

    fn step(&self, from: usize, to: usize, event: usize, solution: &[Value]) -> Step {
        let argument = solution.first().filter(|_| self.events[event].parameters > 0).cloned();
        Step { from, to, event, argument }
    }

    /// Adds the steps from one state.
    pub(crate) fn expand(&self, samples: &mut Samples, from: usize, outcomes: usize) {
        let valuation = samples.instances()[samples.state(from).0].clone();
        self.successors(samples, &mut Evaluator::new(&valuation), from, outcomes);
    }

    /// Adds the steps from a state. Where they lead, and whether there are no others.
    fn successors(
        &self,
        samples: &mut Samples,
        evaluator: &mut Evaluator,
        from: usize,
        outcomes: usize,
    ) -> (Vec<usize>, bool) {
        let (instance, before) = samples.state(from);
        let before = before.to_vec();
        self.enter(evaluator, &before);
        let (mut reached, mut complete) = (Vec::new(), true);
        for (event, transition) in self.events.iter().enumerate() {
            let (found, are_all) = transition.outcomes(evaluator, outcomes, from);
            complete &= are_all;
            for solution in found {
                let to = samples.add_state(instance, transition.after(&before, &solution));
                samples.steps.insert(self.step(from, to, event, &solution));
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
