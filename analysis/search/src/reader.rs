//! Evaluates terms and events in the states of a graph.

use eventb_animator::{Call, Speller, StateGraph, Stepper, TransitionSystem, ValueId, Width};
use eventb_logic::{Effort, Evaluator, Name, Term, Type, Valuation, Value, Var, work};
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
    /// The states whose values the variables have, and the primed ones.
    now: &'a [ValueId],
    after: &'a [ValueId],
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
            evaluator: Evaluator::new(instance).recalling(),
            stepper: Stepper::new(
                system,
                instance,
                Effort { solutions: 1, ..Width::Full.effort() },
            ),
            primed: system.machine.frame.variables.iter().map(|var| var.primed().name).collect(),
            named: FxHashMap::default(),
            state: 0,
            now: &[],
            after: &[],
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
        if std::mem::replace(&mut self.state, state) == state && !self.now.is_empty() {
            return;
        }
        let (names, ids) = (self.variables().iter().map(|var| &var.name), self.graph.ids(state));
        assign(&mut self.evaluator, self.graph, names, std::mem::replace(&mut self.now, ids), ids);
    }

    /// Gives the primed variables the values of a state.
    pub(crate) fn look_ahead(&mut self, target: u32) {
        let (names, ids) = (self.primed.iter(), self.graph.ids(target));
        assign(
            &mut self.evaluator,
            self.graph,
            names,
            std::mem::replace(&mut self.after, ids),
            ids,
        );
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
            let values = self.graph.ids(self.state).iter().map(|&id| self.graph.value(id).clone());
            self.stepper.enter(&Vec::from_iter(values));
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

/// Gives new values to the names whose values differ.
fn assign<'n>(
    evaluator: &mut Evaluator,
    graph: &StateGraph,
    names: impl Iterator<Item = &'n Name>,
    old: &[ValueId],
    new: &[ValueId],
) {
    work::spend(1 + new.len() as u64 / 16);
    for (at, (name, id)) in names.zip(new).enumerate() {
        if old.get(at) != Some(id) {
            work::spend(1);
            evaluator.assign(name, graph.value(*id).clone());
        }
    }
}
