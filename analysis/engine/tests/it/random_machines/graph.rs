//! Reachability and strongly connected components, over numbered nodes.

pub(super) struct Graph {
    successors: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
        let mut successors = vec![Vec::new(); nodes];
        edges.into_iter().for_each(|(from, to)| successors[from].push(to));
        Graph { successors }
    }

    /// The nodes that `start` reaches and that were not `seen`, each after those that it led to.
    fn visit(&self, start: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut path) = (Vec::new(), Vec::new());
        let mut next = Some(start);
        loop {
            if let Some(node) = next.filter(|&node| !std::mem::replace(&mut seen[node], true)) {
                path.push((node, self.successors[node].iter()));
            }
            let Some((_, rest)) = path.last_mut() else { return order };
            next = rest.next().copied();
            if next.is_none() {
                order.extend(path.pop().map(|(node, _)| node));
            }
        }
    }

    pub(super) fn reachable(&self, starts: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut seen = vec![false; self.successors.len()];
        for start in starts {
            self.visit(start, &mut seen);
        }
        seen
    }

    /// The number of each node's component. No edge leads to a higher one.
    pub(super) fn components(&self) -> Vec<usize> {
        let nodes = self.successors.len();
        let edges = self.successors.iter().enumerate();
        let reverse =
            Graph::new(nodes, edges.flat_map(|(from, all)| all.iter().map(move |&to| (to, from))));
        let mut seen = vec![false; nodes];
        let order: Vec<usize> =
            (0..nodes).flat_map(|node| reverse.visit(node, &mut seen)).collect();
        let (mut seen, mut numbers) = (vec![false; nodes], vec![0; nodes]);
        let found = order.into_iter().rev().map(|node| self.visit(node, &mut seen));
        for (number, members) in found.filter(|members| !members.is_empty()).enumerate() {
            members.into_iter().for_each(|member| numbers[member] = number);
        }
        numbers
    }
}
