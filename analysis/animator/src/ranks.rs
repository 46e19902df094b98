//! Ranks the nodes of a finite graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

/// What a variant by table is made from. Both lists have an entry for each node.
pub struct Ranks {
    /// The most counted edges on a path from it, leaving out those within a component.
    pub rank: Vec<i64>,
    /// The number of its strongly connected component. No edge leads to a higher number.
    pub component: Vec<usize>,
}

impl Ranks {
    /// An edge is its source, its target, and whether it counts.
    pub fn new(nodes: usize, edges: impl Iterator<Item = (usize, usize, bool)>) -> Ranks {
        let mut graph = DiGraph::<(), bool, usize>::with_capacity(nodes, 0);
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges);
        let (mut rank, mut component) = (vec![0; nodes], vec![0; nodes]);
        // Components come out with their successors before them.
        for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            members.iter().for_each(|node: &NodeIndex<usize>| component[node.index()] = number);
            let exits = members.iter().flat_map(|&node| graph.edges(node)).filter_map(|edge| {
                let target = edge.target().index();
                (component[target] != number).then(|| rank[target] + i64::from(*edge.weight()))
            });
            let own = exits.max().unwrap_or(0);
            members.iter().for_each(|node| rank[node.index()] = own);
        }
        Ranks { rank, component }
    }
}
