//! Grows a state graph.

use eventb_logic::{Deadline, Effort, Valuation, Value, work};

use super::{Edge, Node, Shortfall, StateGraph, weight};
use crate::random::Dice;
use crate::{Call, Gap, Stepper, TransitionSystem};

/// How many values of a parameter or a choice are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Narrow,
    Medium,
    Full,
}

impl Width {
    pub fn effort(self) -> Effort {
        let all = Effort::default();
        match self {
            Width::Narrow => {
                Effort { solutions: 16, exhaustive: 16, breadth: 3, fuel: 20_000, ..all }
            }
            Width::Medium => {
                Effort { solutions: 64, exhaustive: 256, breadth: 6, fuel: 100_000, ..all }
            }
            Width::Full => Effort { breadth: 16, ..all },
        }
    }
}

pub struct GraphBuilder<'a> {
    pub graph: StateGraph,
    system: &'a TransitionSystem<'a>,
    /// Where an event's parameters can only be sampled, these calls are followed as well.
    wanted: &'a [Call],
    stepper: Stepper<'a>,
    /// The states before this one have been expanded.
    frontier: usize,
    words: usize,
}

impl<'a> GraphBuilder<'a> {
    /// Starts with the initial states.
    pub fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        wanted: &'a [Call],
        width: Width,
        deadline: &Deadline,
    ) -> GraphBuilder<'a> {
        let mut graph = StateGraph { event_count: system.events.len(), ..StateGraph::default() };
        let mut stepper = Stepper::new(system, instance, width.effort());
        let mut words = 0;
        let started = stepper.initialise(deadline, |state| words += graph.intern(state, None).1);
        if let Err(gap) = started {
            graph.note(Shortfall { gap, place: None });
        }
        graph.initial = graph.states.len();
        GraphBuilder { graph, system, wanted, stepper, frontier: 0, words }
    }

    /// Whether it has `states` states, or the memory that so many small ones would take.
    pub fn is_full(&self, states: usize) -> bool {
        self.graph.states.len() > states || self.words > states.max(1 << 16).saturating_mul(40)
    }

    /// Expands states in the order they were found.
    pub fn spread(&mut self, states: usize, deadline: &Deadline) {
        while self.frontier < self.graph.states.len()
            && (self.frontier == 0 || !self.is_full(states))
        {
            if deadline.has_passed() {
                return;
            }
            self.expand(self.frontier as u32, states, deadline);
            self.frontier += 1;
        }
    }

    /// Expands every state, unless there are more than `states` or a step may have been missed.
    pub(super) fn finish(mut self, states: usize, deadline: &Deadline) -> Option<StateGraph> {
        while !self.graph.may_lack_steps && !self.is_full(states) && !deadline.has_passed() {
            if self.graph.is_closed() {
                return Some(self.graph);
            }
            self.expand(self.frontier as u32, states, deadline);
            self.frontier += 1;
        }
        None
    }

    /// Expands the states along random walks, which reach depths that `spread` cannot.
    pub fn wander(&mut self, states: usize, deadline: &Deadline) {
        let mut dice = Dice::default();
        for walk in 0..64 {
            let mut state = dice.below(self.graph.initial) as u32;
            for _ in 0..32 << (walk % 5) {
                if self.graph.is_closed() || self.is_full(states) || deadline.has_passed() {
                    return;
                }
                self.expand(state, states, deadline);
                // Each event gets the same chance, however many parameter values it has.
                let events: Vec<&[Edge]> =
                    self.graph.edges(state).chunk_by(|a, b| a.event == b.event).collect();
                let Some(edges) = events.get(dice.below(events.len())) else { break };
                state = edges[dice.below(edges.len())].target;
            }
        }
    }

    fn expand(&mut self, state: u32, states: usize, deadline: &Deadline) {
        if self.graph.nodes[state as usize].edges.is_some() {
            return;
        }
        self.stepper.enter(self.graph.state(state));
        let first_edge = self.graph.edges.len() as u32;
        let mut is_deadlock = Some(true);
        for event in 0..self.system.events.len() {
            let is_disabled = self.follow(state, &Call::any(event), states, deadline);
            if is_deadlock != Some(false) && is_disabled != Some(true) {
                is_deadlock = is_disabled;
            }
        }
        let edges = Some(first_edge..self.graph.edges.len() as u32);
        self.graph.nodes[state as usize] = Node { edges, is_deadlock };
        self.graph.expanded += 1;
    }

    /// Adds the edges of one call. Says whether it is disabled, if that is known.
    fn follow(
        &mut self,
        state: u32,
        call: &Call,
        states: usize,
        deadline: &Deadline,
    ) -> Option<bool> {
        let event = call.event;
        // Only parameters can make a guard slow, and asking the time costs as much as a quick one.
        if !self.system.machine.events[event].parameters.is_empty() && deadline.has_passed() {
            self.note(Gap::Interrupted, event, state);
            return None;
        }
        let enabling = self.stepper.enabling(call);
        let is_disabled = enabling.exists().map(|exists| !exists);
        if let Some(gap) = enabling.gap {
            self.note(gap, event, state);
            let is_narrower = |own: &&Call| own.event == event && !own.arguments.is_empty();
            if call.arguments.is_empty() {
                for wanted in self.wanted.iter().filter(is_narrower) {
                    self.follow(state, wanted, states, deadline);
                }
            }
        }
        for parameters in enabling.values {
            if let Err(gap) = self.add_edges(state, event, &parameters, states, deadline) {
                self.note(gap, event, state);
                if gap == Gap::Interrupted {
                    break;
                }
            }
        }
        is_disabled
    }

    fn add_edges(
        &mut self,
        state: u32,
        event: usize,
        parameters: &[Value],
        states: usize,
        deadline: &Deadline,
    ) -> Result<(), Gap> {
        // One state may overshoot the limit, but not without bound.
        if self.is_full(states.max(1 << 16).saturating_mul(2)) {
            return Err(Gap::Outcomes);
        }
        self.stepper.fire(event, parameters, deadline, |next| {
            let (target, words) = self.graph.intern(next, Some(state));
            work::spend(8 + next.iter().map(Value::weight).sum::<usize>() as u64 / 4);
            self.words += words + 3 + weight(parameters);
            self.graph.edges.push(Edge {
                event: event as u32,
                parameters: parameters.into(),
                target,
            });
        })
    }

    fn note(&mut self, gap: Gap, event: usize, state: u32) {
        self.graph.note(Shortfall { gap, place: Some((event, state)) });
    }
}
