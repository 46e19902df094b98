//! A shortest path to each state of a graph.

use eventb_animator::{Cause, StateGraph, Step};

pub(crate) struct Paths<'g> {
    graph: &'g StateGraph,
    order: Vec<u32>,
    /// For each state but the initial ones, the state before it and the index of that one's edge.
    parents: Vec<Option<(u32, u32)>>,
}

impl<'g> Paths<'g> {
    pub(crate) fn new(graph: &'g StateGraph) -> Paths<'g> {
        let mut order: Vec<u32> = graph.initial().collect();
        let (mut parents, mut next) = (vec![None; graph.states().len()], 0);
        while let Some(&state) = order.get(next) {
            for (index, edge) in (0..).zip(graph.edges(state).iter()) {
                let parent = &mut parents[edge.target as usize];
                if parent.is_none() && !graph.initial().contains(&edge.target) {
                    *parent = Some((state, index));
                    order.push(edge.target);
                }
            }
            next += 1;
        }
        Paths { graph, order, parents }
    }

    pub(crate) fn nearest_first(&self) -> impl Iterator<Item = u32> {
        self.order.iter().copied()
    }

    /// The steps from the initialisation to a state.
    pub(crate) fn to(&self, mut state: u32) -> Vec<Step> {
        let step = |cause, state: u32| Step { cause, state: self.graph.state(state).to_vec() };
        let mut steps = Vec::new();
        while let Some((parent, index)) = self.parents[state as usize] {
            let edge = &self.graph.edges(parent)[index as usize];
            steps.push(step(Cause::Event(edge.event as usize, edge.parameters.to_vec()), state));
            state = parent;
        }
        steps.push(step(Cause::Initialisation, state));
        steps.reverse();
        steps
    }
}
