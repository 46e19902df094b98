//! Ranks the nodes of a finite graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

/// For each node, the most counted edges on a path from it, leaving out those within a strongly
/// connected component; and the number of its component.
pub(crate) fn heights(
    nodes: usize,
    edges: impl Iterator<Item = (usize, usize, bool)>,
) -> (Vec<i64>, Vec<usize>) {
    let mut graph = DiGraph::<(), bool, usize>::with_capacity(nodes, 0);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let (mut height, mut component) = (vec![0; nodes], vec![0; nodes]);
    // Components come out with their successors before them.
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.iter().for_each(|node: &NodeIndex<usize>| component[node.index()] = number);
        let exits = members.iter().flat_map(|&node| graph.edges(node)).filter_map(|edge| {
            let target = edge.target().index();
            (component[target] != number).then(|| height[target] + i64::from(*edge.weight()))
        });
        let own = exits.max().unwrap_or(0);
        members.iter().for_each(|node| height[node.index()] = own);
    }
    (height, component)
}
