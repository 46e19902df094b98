//! The product of the state graph with the truth values of the subformulas.
//!
//! It rules out only what the timers' axioms do. So it has positions that guess wrongly and lead
//! nowhere, and the positions that it reaches are an invariant that the prover finds inductive.

use eventb_logic::Deadline;
use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tableau::{Bits, Node, Promises, Tableau};
use crate::samples::{Samples, Transition, junction};
use crate::vocabulary::Distinct;

/// Counts those that no trace reaches too.
const MAX_POSITIONS: usize = 200_000;
const MAX_MOVES: usize = 2_000_000;

/// What a step does to the timers of the promises. The others do not rise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    pub(super) may_raise: Promises,
    pub(super) lowers: Promises,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Move {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) effect: Effect,
}

pub(super) struct Product {
    /// Each is a state and bits, with the entries that those show to be true.
    pub(super) positions: IndexMap<(usize, Bits), FixedBitSet, FxBuildHasher>,
    initial: Vec<usize>,
    /// From each position.
    pub(super) moves: Vec<Vec<Move>>,
}

impl Product {
    /// `None` if it is too large.
    pub(super) fn new(
        tableau: &Tableau,
        samples: &Samples,
        deadline: &Deadline,
    ) -> Option<Product> {
        let mut product =
            Product { positions: IndexMap::default(), initial: Vec::new(), moves: Vec::new() };
        let mut of_state = Vec::new();
        for state in 0..samples.len() {
            let first = product.positions.len();
            product.add_positions(tableau, samples, state, deadline)?;
            of_state.push(first..product.positions.len());
        }
        let starts = samples.initial.ones().flat_map(|state| of_state[state].clone());
        product.initial =
            starts.filter(|&own| can_start(tableau, &product.positions[own])).collect();

        let is_past = |node: &Node| matches!(node, Node::Previously(_) | Node::Since { .. });
        let past: Bits = tableau.entries.iter().filter(|e| is_past(&e.node)).map(|e| e.bit).sum();
        let mut moves = Distinct::default();
        for (from, to, atoms) in labelled_steps(tableau, samples) {
            (moves.len() <= MAX_MOVES && !deadline.has_passed()).then_some(())?;
            let histories: Distinct<Bits> =
                of_state[from].clone().map(|own| product.position(own).1 & past).collect();
            for target in of_state[to].clone() {
                let later = &product.positions[target];
                moves.extend(histories.iter().filter_map(|&history| {
                    let (bits, effect) = step_back(tableau, history, &atoms, later)?;
                    let source = product.positions.get_index_of(&(from, bits))?;
                    Some(Move { from: source, to: target, effect })
                }));
            }
        }
        product.moves = vec![Vec::new(); product.positions.len()];
        moves.into_iter().for_each(|own| product.moves[own.from].push(own));
        Some(product)
    }

    pub(super) fn position(&self, index: usize) -> (usize, Bits) {
        self.positions.get_index(index).map(|(key, _)| *key).unwrap_or_default()
    }

    /// Adds each choice of bits that the state alone does not contradict.
    fn add_positions(
        &mut self,
        tableau: &Tableau,
        samples: &Samples,
        state: usize,
        deadline: &Deadline,
    ) -> Option<()> {
        let mut partial: Vec<(Bits, Vec<Option<bool>>)> = vec![(0, Vec::new())];
        for entry in &tableau.entries {
            let atom = match &entry.node {
                Node::Atom(atom) => samples.truth(atom, state, None),
                _ => None,
            };
            let mut more = Vec::new();
            for (bits, truths) in &mut partial {
                let mut truth = match &entry.node {
                    Node::Atom(_) => atom,
                    Node::Not(inner) => truths[*inner].map(|truth| !truth),
                    Node::Junction { all, parts } => {
                        junction(*all, parts.iter().map(|&p| truths[p]))
                    }
                    Node::Guess(inner) => truths[*inner],
                    Node::Next(_) | Node::Previously(_) => None,
                    Node::Until { hold, goal } | Node::Since { hold, goal, .. } => {
                        junction(false, [truths[*goal], junction(true, [truths[*hold], None])])
                    }
                };
                if entry.bit != 0 && truth.is_none() {
                    more.push((*bits, [&truths[..], &[Some(false)]].concat()));
                    truth = Some(true);
                }
                *bits |= if truth == Some(true) { entry.bit } else { 0 };
                truths.push(truth);
            }
            partial.extend(more);
            partial.retain(|(_, truths)| !entry.is_assumed || truths.last() != Some(&Some(false)));
            let is_room = self.positions.len() + partial.len() <= MAX_POSITIONS;
            (is_room && !deadline.has_passed()).then_some(())?;
        }
        for (bits, truths) in partial {
            let true_ones = (0..truths.len()).filter(|&id| truths[id] == Some(true));
            self.positions.insert((state, bits), true_ones.collect());
        }
        Some(())
    }

    /// The least inductive set of positions that can be described by the state and these bits.
    pub(super) fn reached(&self, described: Bits) -> Vec<usize> {
        let class = |index: usize| {
            let (state, bits) = self.position(index);
            (state, bits & described)
        };
        let mut unreached: FxHashMap<(usize, Bits), Vec<usize>> = FxHashMap::default();
        (0..self.positions.len())
            .for_each(|own| unreached.entry(class(own)).or_default().push(own));
        let (mut reached, mut pending) = (Vec::new(), self.initial.clone());
        while let Some(position) = pending.pop() {
            for alike in unreached.remove(&class(position)).unwrap_or_default() {
                reached.push(alike);
                pending.extend(self.moves[alike].iter().map(|own| own.to));
            }
        }
        reached
    }
}

fn can_start(tableau: &Tableau, truths: &FixedBitSet) -> bool {
    let has_no_past = tableau.entries.iter().enumerate().all(|(id, entry)| match entry.node {
        Node::Previously(_) => !truths[id],
        Node::Since { hold, goal, is_weak } => {
            truths[id] == (truths[goal] || is_weak && truths[hold])
        }
        _ => true,
    });
    has_no_past && truths[tableau.root]
}

/// Each step of M̃ as its two states and the atoms that hold of it.
fn labelled_steps(tableau: &Tableau, samples: &Samples) -> Distinct<(usize, usize, Vec<bool>)> {
    let mut deadlocks = samples.all();
    samples.steps.iter().for_each(|step| deadlocks.remove(step.from));
    let exts: Vec<Transition> = deadlocks.ones().map(|state| samples.ext(state)).collect();
    let label = |step: &Transition| {
        let atoms = tableau.entries.iter().map(|entry| match &entry.node {
            Node::Atom(atom) => samples.truth(atom, step.from, Some(step)) == Some(true),
            _ => false,
        });
        (step.from, step.to, atoms.collect())
    };
    samples.steps.iter().chain(&exts).map(label).collect()
}

/// The bits of the position with this `history` whose step has these `atoms` and leads to a position
/// with the truths `later`; `None` if there is no such position.
fn step_back(
    tableau: &Tableau,
    history: Bits,
    atoms: &[bool],
    later: &FixedBitSet,
) -> Option<(Bits, Effect)> {
    let (mut now, mut bits): (Vec<bool>, Bits) = (Vec::with_capacity(atoms.len()), 0);
    for (id, entry) in tableau.entries.iter().enumerate() {
        let recalled = history & entry.bit != 0;
        let truth: bool = match &entry.node {
            Node::Atom(_) => atoms[id],
            Node::Not(inner) => !now[*inner],
            Node::Junction { all, parts } => parts.iter().all(|&p| now[p] == *all) == *all,
            Node::Guess(inner) => now[*inner],
            Node::Next(inner) => later[*inner],
            Node::Until { hold, goal } => now[*goal] || now[*hold] && later[id],
            Node::Previously(inner) => (later[id] == now[*inner]).then_some(recalled)?,
            Node::Since { hold, goal, .. } => {
                (later[id] == (later[*goal] || later[*hold] && recalled)).then_some(recalled)?
            }
        };
        (truth || !entry.is_assumed).then_some(())?;
        bits |= if truth { entry.bit } else { 0 };
        now.push(truth);
    }
    let mut effect = Effect { may_raise: 0, lowers: 0 };
    for (index, promise) in tableau.promises.iter().enumerate() {
        let is_kept = now[promise.kept];
        effect.may_raise |= Promises::from(is_kept && !later[promise.kept]) << index;
        effect.lowers |= Promises::from(!is_kept && now[promise.pending]) << index;
    }
    Some((bits, effect))
}
