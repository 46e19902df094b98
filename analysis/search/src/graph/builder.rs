//! Grows a state graph.

use eventb_logic::{Deadline, Effort, Valuation, Value};

use super::{Edge, Node, Shortfall, StateGraph, weight};
use crate::random::Dice;
use crate::stepper::{Gap, Program, Stepper};

/// `fair e` or `fair e(argument)` in one instance.
pub(crate) struct Fair {
    pub(crate) event: usize,
    pub(crate) argument: Option<Value>,
}

impl Fair {
    pub(crate) fn is_taken_by(&self, edge: &Edge) -> bool {
        edge.event as usize == self.event
            && self
                .argument
                .as_ref()
                .is_none_or(|argument| edge.parameters.first() == Some(argument))
    }
}

/// How many values of a parameter or a choice are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    Narrow,
    Medium,
    Full,
}

impl Width {
    fn effort(self) -> Effort {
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

pub(crate) struct Builder<'a> {
    pub(crate) graph: StateGraph,
    program: &'a Program<'a>,
    fair: &'a [Fair],
    stepper: Stepper<'a>,
    /// The states before this one have been expanded.
    frontier: usize,
    words: usize,
}

impl<'a> Builder<'a> {
    /// Starts with the initial states.
    pub(crate) fn new(
        program: &'a Program<'a>,
        instance: &'a Valuation,
        fair: &'a [Fair],
        width: Width,
        deadline: &Deadline,
    ) -> Builder<'a> {
        let mut graph = StateGraph { fair_count: fair.len(), ..StateGraph::default() };
        let mut stepper = Stepper::new(program, instance, width.effort());
        let mut words = 0;
        let started = stepper.fire(&program.initialisation, &[], deadline, |state| {
            words += graph.intern(state, None).1
        });
        graph.gap = started.err().map(|gap| Shortfall { gap, place: None });
        graph.initial = graph.states.len();
        Builder { graph, program, fair, stepper, frontier: 0, words }
    }

    /// Whether it has `states` states, or the memory that so many small ones would take.
    pub(crate) fn is_full(&self, states: usize) -> bool {
        self.graph.states.len() > states || self.words > states.max(1 << 16).saturating_mul(40)
    }

    /// Expands states in the order they were found.
    pub(crate) fn spread(&mut self, states: usize, deadline: &Deadline) {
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

    /// Expands the states along random walks, which reach depths that `spread` cannot.
    pub(crate) fn wander(&mut self, states: usize, deadline: &Deadline) {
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
        for event in 0..self.program.events.len() {
            let is_disabled = self.follow(state, event, None, states, deadline);
            if is_deadlock != Some(false) && is_disabled != Some(true) {
                is_deadlock = is_disabled;
            }
        }
        let edges = Some(first_edge..self.graph.edges.len() as u32);
        self.graph.nodes[state as usize] = Node { edges, is_deadlock };
        self.graph.expanded += 1;
    }

    /// Adds the edges of one event, perhaps with its first parameter given. Says whether it is
    /// disabled, if that is known.
    fn follow(
        &mut self,
        state: u32,
        event: usize,
        first: Option<&Value>,
        states: usize,
        deadline: &Deadline,
    ) -> Option<bool> {
        // Only parameters can make a guard slow, and asking the time costs as much as a quick one.
        if !self.program.machine.events[event].parameters.is_empty() && deadline.has_passed() {
            self.note(Gap::Interrupted, event, state);
            return None;
        }
        let enabling = self.stepper.enabling(&self.program.events[event], first);
        let is_disabled = if enabling.values.is_empty() {
            enabling.gap.is_none().then_some(true)
        } else {
            Some(false)
        };
        if let Some(gap) = enabling.gap {
            self.note(gap, event, state);
        }
        let fair =
            self.fair.iter().enumerate().filter(|(_, fair)| fair.event == event && first.is_none());
        for (index, fair) in fair {
            self.graph.disabled[state as usize * self.fair.len() + index] = match &fair.argument {
                None => is_disabled == Some(true),
                // Symbolic sets can be equal without being `==`.
                Some(_)
                    if enabling
                        .values
                        .iter()
                        .any(|own| Value::set(own.first().cloned()).is_none()) =>
                {
                    self.note(Gap::Parameters, event, state);
                    false
                }
                Some(argument) if enabling.gap.is_none() => {
                    !enabling.values.iter().any(|own| own.first() == Some(argument))
                }
                Some(argument) => {
                    self.follow(state, event, Some(argument), states, deadline) == Some(true)
                }
            };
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
        self.stepper.fire(&self.program.events[event], parameters, deadline, |next| {
            let (target, words) = self.graph.intern(next, Some(state));
            self.words += words + 3 + weight(parameters);
            self.graph.edges.push(Edge {
                event: event as u32,
                parameters: parameters.into(),
                target,
            });
        })
    }

    fn note(&mut self, gap: Gap, event: usize, state: u32) {
        self.graph.gap.get_or_insert(Shortfall { gap, place: Some((event, state)) });
    }
}
