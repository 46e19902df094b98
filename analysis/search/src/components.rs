//! The strongly connected components of a product, by Tarjan's algorithm without recursion.

use eventb_logic::work;

use crate::product::{NodeId, Product};

/// Marks a node that is outside the part being split, or whose component has been found.
const DONE: u32 = u32::MAX;

/// It keeps its memory, so splitting a small part of a large product takes little time.
pub(crate) struct Splitter {
    /// For each node, the lowest number that it is known to reach; zero before it is met.
    low: Vec<u32>,
}

impl Splitter {
    pub(crate) fn new(product: &Product) -> Splitter {
        Splitter { low: vec![DONE; product.node_count()] }
    }

    /// The components of the links among some nodes, except those that have no link.
    pub(crate) fn split(
        &mut self,
        product: &Product,
        nodes: impl Iterator<Item = NodeId> + Clone,
    ) -> Vec<Vec<NodeId>> {
        let low = &mut self.low[..];
        nodes.clone().for_each(|node| low[node as usize] = 0);
        let (mut components, mut open, mut path, mut count) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for root in nodes {
            let mut next = Some(root).filter(|&root| low[root as usize] == 0);
            loop {
                if let Some(node) = next.take() {
                    count += 1;
                    low[node as usize] = count;
                    work::spend(2 + product.links(node).len() as u64 / 4);
                    path.push((node, count, open.len(), product.links(node)));
                    open.push(node);
                }
                let Some((node, number, start, links)) = path.last_mut() else { break };
                // A link to a new node is read again once that node is finished.
                while links.start < links.end && next.is_none() {
                    let target = product.link(links.start).target;
                    match low[target as usize] {
                        0 => next = Some(target),
                        reached => {
                            low[*node as usize] = low[*node as usize].min(reached);
                            links.start += 1;
                        }
                    }
                }
                if next.is_some() {
                    continue;
                }
                if low[*node as usize] == *number {
                    let members = &open[*start..];
                    members.iter().for_each(|&member| low[member as usize] = DONE);
                    if members.len() > 1
                        || product.links(*node).any(|it| product.link(it).target == *node)
                    {
                        components.push(members.to_vec());
                    }
                    open.truncate(*start);
                }
                path.pop();
            }
        }
        components
    }
}
