//! Evaluates terms and events in the states of a graph.

use eventb_animator::{Call, Speller, StateGraph, Stepper, TransitionSystem, Width};
use eventb_logic::{Effort, Evaluator, Name, Term, Type, Valuation, Value, Var};
use rustc_hash::FxHashMap;

use crate::atom::Pattern;

pub(crate) struct Reader<'a> {
    pub(crate) system: &'a TransitionSystem<'a>,
    pub(crate) instance: &'a Valuation,
    pub(crate) graph: &'a StateGraph,
    /// Apart from the stepper's, since an event's parameter may be named like the property's.
    pub(crate) evaluator: Evaluator<'a>,
    stepper: Stepper<'a>,
    primed: Vec<Name>,
    named: FxHashMap<Name, Value>,
    state: u32,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        system: &'a TransitionSystem<'a>,
        instance: &'a Valuation,
        graph: &'a StateGraph,
    ) -> Reader<'a> {
        Reader {
            system,
            instance,
            graph,
            evaluator: Evaluator::new(instance),
            stepper: Stepper::new(
                system,
                instance,
                Effort { solutions: 1, ..Width::Full.effort() },
            ),
            primed: system.machine.frame.variables.iter().map(|var| var.primed().name).collect(),
            named: FxHashMap::default(),
            state: 0,
        }
    }

    fn variables(&self) -> &'a [Var] {
        &self.system.machine.frame.variables
    }

    pub(crate) fn is_rigid(&self, term: &Term) -> bool {
        term.is_rigid(self.variables())
    }

    /// A name for a value, which shows it for the sake of messages. No name of a model is like it.
    pub(crate) fn name(&mut self, value: Value, ty: &Type) -> Var {
        let text = Speller::new(self.system.machine, self.instance).value(&value);
        let mut name = Name::from(format!("‹{text}›"));
        // Elements of two carrier sets with like names may be spelled alike.
        while *self.named.entry(name.clone()).or_insert_with(|| value.clone()) != value {
            name = format!("{name}°").into();
        }
        self.evaluator.assign(&name, value);
        Var::new(name, ty.clone())
    }

    pub(crate) fn enter(&mut self, state: u32) {
        self.state = state;
        for (variable, value) in self.variables().iter().zip(self.graph.state(state)) {
            self.evaluator.assign(&variable.name, value.clone());
        }
    }

    /// Gives the primed variables the values of a state.
    pub(crate) fn look_ahead(&mut self, target: u32) {
        for (name, value) in self.primed.iter().zip(self.graph.state(target)) {
            self.evaluator.assign(name, value.clone());
        }
    }

    /// The state after each step from a state: its edges' targets, or itself for `ext`.
    pub(crate) fn targets(&self, state: u32) -> impl Iterator<Item = u32> + use<'a> {
        let stutters = self.graph.is_deadlock(state) == Some(true);
        self.graph.edges(state).iter().map(|edge| edge.target).chain(stutters.then_some(state))
    }

    /// `None` if an argument has no value in the state last entered.
    pub(crate) fn call(&mut self, pattern: &Pattern) -> Option<Call> {
        pattern.call(&mut self.evaluator)
    }

    /// In the state last entered. The guards are asked where the edges do not tell.
    pub(crate) fn enables(&mut self, call: &Call) -> Option<bool> {
        self.graph.enables(self.state, call).or_else(|| {
            self.stepper.enter(self.graph.state(self.state));
            self.stepper.enabling(call).exists()
        })
    }

    /// The values that one parameter of an event has on the edges.
    pub(crate) fn arguments(
        &self,
        event: usize,
        at: usize,
    ) -> impl Iterator<Item = &'a Value> + use<'a> {
        let graph = self.graph;
        let edges = (0..graph.states().len() as u32).flat_map(|state| graph.edges(state));
        edges.filter(move |edge| edge.event as usize == event).map(move |edge| &edge.parameters[at])
    }
}
