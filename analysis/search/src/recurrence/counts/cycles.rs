//! The cycles of the graph of kinds that are worth taking.

use std::collections::VecDeque;

use eventb_logic::work;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::leaps::{Deed, Part, flattened};

impl Graph<'_> {
    /// From a node: a shortest cycle through each of its edges, and one that serves all the duties it can.
    pub(super) fn cycles(&self, node: usize) -> Vec<Vec<usize>> {
        if self.nodes[node].out.is_empty() {
            return Vec::new();
        }
        let homeward = self.spread(node, false, |_| false).0;
        let is_near = |at: usize| at == node || homeward.contains_key(&at);
        let closed = |mut path: Vec<usize>| {
            while let Some(at) =
                path.last().map(|&edge| self.edges[edge].to).filter(|at| *at != node)
            {
                path.push(*homeward.get(&at)?);
            }
            Some(path).filter(|path| !path.is_empty())
        };
        let mut all =
            Vec::from_iter(self.nodes[node].out.iter().filter_map(|&edge| closed(vec![edge])));
        if all.is_empty() || self.tableau.duties.len() < 2 {
            return all;
        }
        let mut tour: Vec<usize> = Vec::new();
        for &duty in &self.tableau.duties {
            let serves = |edge: usize| {
                let is_met =
                    |part: &Part| matches!(&part.deed, Deed::Step(step) if step.meets[duty]);
                is_near(self.edges[edge].to)
                    && flattened(&self.edges[edge].parts).into_iter().any(is_met)
            };
            if tour.iter().any(|&edge| serves(edge)) {
                continue;
            }
            let (start, length) =
                (tour.last().map_or(node, |&edge| self.edges[edge].to), tour.len());
            let (parents, mut last) = self.spread(start, true, serves);
            while let Some(edge) = last {
                tour.insert(length, edge);
                last = parents.get(&self.edges[edge].from).copied();
            }
        }
        all.extend(closed(tour));
        all
    }

    /// Breadth first, up to a wanted edge. It gives the edge by which each other node was reached.
    fn spread(
        &self,
        start: usize,
        is_forward: bool,
        is_wanted: impl Fn(usize) -> bool,
    ) -> (FxHashMap<usize, usize>, Option<usize>) {
        let (mut reached, mut queue) = (FxHashMap::default(), VecDeque::from([start]));
        while let Some(node) = queue.pop_front().map(|at| &self.nodes[at]) {
            let edges = if is_forward { &node.out } else { &node.into };
            work::spend(edges.len() as u64);
            for &edge in edges {
                let next = if is_forward { self.edges[edge].to } else { self.edges[edge].from };
                if is_wanted(edge) {
                    return (reached, Some(edge));
                } else if next != start && !reached.contains_key(&next) {
                    reached.insert(next, edge);
                    queue.push_back(next);
                }
            }
        }
        (reached, None)
    }
}
