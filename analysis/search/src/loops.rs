//! Finds a loop of the product that fulfils every `until` and is fair.
//!
//! A strongly connected component has one if each `until` is fulfilled on some link, each weak
//! assumption is taken or somewhere disabled, and each strong one is taken or nowhere enabled. Where
//! only strong assumptions fail, a loop may still avoid the states that enable them. So those states
//! go, and the components of the rest are tried in turn, as for a Streett automaton.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, VecDeque};

use eventb_logic::{Deadline, Interruption, work};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::components::Splitter;
use crate::fairness::{Assumption, Ledger};
use crate::formula::Id;
use crate::product::{LinkId, NodeId, Product};

/// What a loop must do at least once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Acceptance {
    Fulfil(Id),
    TakeOrDisable(Assumption),
    Take(Assumption),
}

/// A node near the start, and a loop from it.
pub(crate) type Lasso = (NodeId, Vec<LinkId>);

pub(crate) struct Loops<'a> {
    product: &'a Product<'a>,
    untils: BTreeSet<Id>,
    /// The components that have a link and fulfil every `until`.
    components: Vec<Vec<NodeId>>,
    /// For each node, the number of the component that it was last looked at in.
    home: Vec<u32>,
    homes: u32,
    splitter: Splitter,
}

impl<'a> Loops<'a> {
    pub(crate) fn new(product: &'a Product<'a>) -> Loops<'a> {
        let untils = product.moves.iter().flat_map(|own| &own.postponed).copied().collect();
        let (home, splitter) = (vec![0; product.node_count()], Splitter::new(product));
        let mut loops = Loops { product, untils, components: Vec::new(), home, homes: 0, splitter };
        let mut components = loops.splitter.split(product, 0..product.node_count() as NodeId);
        components.retain(|component| loops.fulfils(component));
        Loops { components, ..loops }
    }

    /// The states that a loop may pass, whatever the fairness.
    pub(crate) fn states(&self) -> impl Iterator<Item = u32> {
        self.components.iter().flatten().map(|&node| self.state(node))
    }

    /// A set of nodes in which a loop through every link is fair: of several, that nearest the start.
    pub(crate) fn fair_component(
        &mut self,
        ledger: &Ledger,
        deadline: &Deadline,
    ) -> Result<Option<Vec<NodeId>>, Interruption> {
        let (mut pending, mut fair) = (self.components.clone(), Vec::new());
        while let Some(mut component) = pending.pop() {
            self.enter(&component);
            let starved = self.starved(&component, ledger);
            if starved.is_empty() {
                fair.push(component);
            } else if starved.iter().all(|&assumption| ledger.is_strong(assumption)) {
                deadline.check()?;
                component.retain(|&node| {
                    !ledger.enabled(self.state(node)).iter().any(|own| starved.contains(own))
                });
                let parts = self.splitter.split(self.product, component.iter().copied());
                pending.extend(parts.into_iter().filter(|part| self.fulfils(part)));
            }
        }
        Ok(fair.into_iter().min_by_key(|component| component.iter().min().copied()))
    }

    fn state(&self, node: NodeId) -> u32 {
        self.product.state(node)
    }

    /// Makes `inner` give the links among these nodes.
    fn enter(&mut self, nodes: &[NodeId]) {
        self.homes += 1;
        work::spend(2 * nodes.len() as u64);
        nodes.iter().for_each(|node| self.home[*node as usize] = self.homes);
    }

    fn inner(&self, node: NodeId) -> impl Iterator<Item = LinkId> {
        let links = self.product.links(node);
        links.filter(|&link| self.home[self.product.link(link).target as usize] == self.homes)
    }

    fn fulfils(&mut self, component: &[NodeId]) -> bool {
        self.enter(component);
        let links = || component.iter().flat_map(|&node| self.inner(node));
        self.untils.iter().all(|until| links().any(|link| !self.postpones(link, until)))
    }

    fn postpones(&self, link: LinkId, until: &Id) -> bool {
        self.product.moves[self.product.link(link).by as usize].postponed.contains(until)
    }

    fn taken<'l>(&self, from: NodeId, link: LinkId, ledger: &'l Ledger) -> &'l [Assumption] {
        ledger.taken(self.state(from), self.product.link(link).edge)
    }

    /// The assumptions that a loop through all the links of the entered component would break.
    fn starved(&self, component: &[NodeId], ledger: &Ledger) -> FxHashSet<Assumption> {
        let mut enabling: FxHashMap<Assumption, usize> = FxHashMap::default();
        for &assumption in component.iter().flat_map(|&node| ledger.enabled(self.state(node))) {
            *enabling.entry(assumption).or_default() += 1;
        }
        enabling.retain(|&own, nodes| {
            ledger.is_in_force(own) && (ledger.is_strong(own) || *nodes == component.len())
        });
        for &node in component {
            if enabling.is_empty() {
                break;
            }
            let taken = self.inner(node).flat_map(|link| self.taken(node, link, ledger));
            taken.for_each(|own| _ = enabling.remove(own));
        }
        enabling.into_keys().collect()
    }

    fn meets(&self, from: NodeId, link: LinkId, condition: Acceptance, ledger: &Ledger) -> bool {
        match condition {
            Acceptance::Fulfil(until) => !self.postpones(link, &until),
            Acceptance::Take(assumption) => self.taken(from, link, ledger).contains(&assumption),
            Acceptance::TakeOrDisable(assumption) => {
                !ledger.enabled(self.state(from)).contains(&assumption)
                    || self.taken(from, link, ledger).contains(&assumption)
            }
        }
    }

    /// A short fair loop in a fair component. It goes to whatever is nearest of what it still owes,
    /// and comes to owe each strong assumption that a state on its way enables.
    pub(crate) fn lasso(&mut self, component: &[NodeId], ledger: &Ledger) -> Option<Lasso> {
        self.enter(component);
        let start = *component.iter().min()?;
        let weak = ledger.assumptions().filter(|&own| !ledger.is_strong(own));
        let mut owed: BTreeSet<Acceptance> = (self.untils.iter().copied().map(Acceptance::Fulfil))
            .chain(weak.map(Acceptance::TakeOrDisable))
            .collect();
        let (mut cycle, mut at, mut met) = (Vec::new(), start, FxHashSet::default());
        let mut pass = |node: NodeId, owed: &mut BTreeSet<Acceptance>| {
            let strong =
                ledger.enabled(self.state(node)).iter().filter(|&&it| ledger.is_strong(it));
            owed.extend(strong.filter(|&&own| met.insert(own)).copied().map(Acceptance::Take));
        };
        pass(start, &mut owed);
        while !owed.is_empty() || at != start || cycle.is_empty() {
            let is_goal = |from: NodeId, link: LinkId| match owed.is_empty() {
                true => self.product.link(link).target == start,
                false => owed.iter().any(|&condition| self.meets(from, link, condition, ledger)),
            };
            for link in self.shortest(at, is_goal, start)? {
                owed.retain(|&condition| !self.meets(at, link, condition, ledger));
                at = self.product.link(link).target;
                pass(at, &mut owed);
                cycle.push(link);
            }
        }
        Some((start, cycle))
    }

    /// A shortest path that ends with a goal; of two goals from one node, that which leads `home`.
    fn shortest(
        &self,
        from: NodeId,
        is_goal: impl Fn(NodeId, LinkId) -> bool,
        home: NodeId,
    ) -> Option<Vec<LinkId>> {
        let target = |link: LinkId| self.product.link(link).target;
        let mut reached_by = FxHashMap::from_iter([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            let links: Vec<LinkId> = self.inner(node).collect();
            let goals = links.iter().filter(|&&link| is_goal(node, link));
            if let Some(&last) = goals.min_by_key(|&&link| (target(link) != home, link)) {
                return Some(self.product.back_from(Some(last), |node| reached_by[&node]));
            }
            for &link in &links {
                if let Entry::Vacant(entry) = reached_by.entry(target(link)) {
                    entry.insert(Some(link));
                    queue.push_back(target(link));
                }
            }
        }
        None
    }
}
