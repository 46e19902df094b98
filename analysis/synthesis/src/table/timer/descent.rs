//! A lexicographic variant that falls on every move of a graph that has no fair cycle.

use std::cmp::Ordering;

use eventb_animator::Ranks;
use fixedbitset::FixedBitSet;

use super::product::Move;

pub(super) enum Measure {
    /// A number for each node.
    Ranks(Vec<i64>),
    /// A promise's timer, everywhere or in some nodes only.
    Timer { promise: usize, within: Option<FixedBitSet> },
}

impl Measure {
    /// How it compares after a move with before, at worst.
    fn change(&self, step: &Move) -> Ordering {
        match self {
            Measure::Ranks(rank) => rank[step.to].cmp(&rank[step.from]),
            Measure::Timer { promise, within } => {
                let counts = |node| within.as_ref().is_none_or(|nodes| nodes.contains(node));
                match (counts(step.from), counts(step.to)) {
                    (false, false) => Ordering::Equal,
                    (true, true) if step.effect.lowers >> promise & 1 == 1 => Ordering::Less,
                    (true, true) if step.effect.may_raise >> promise & 1 == 0 => Ordering::Equal,
                    _ => Ordering::Greater,
                }
            }
        }
    }
}

/// Ranks the components, and within each uses the timer of a promise that it never keeps. With the
/// moves that this settles gone, a component may fall apart, as under strong fairness.
///
/// `None` if some cycle keeps all that it promises.
pub(super) fn descent(nodes: usize, moves: &[Move], promises: usize) -> Option<Vec<Measure>> {
    let (mut list, mut left) = (Vec::new(), moves.to_vec());
    let (mut component, mut is_fresh) = (vec![0; nodes], false);
    while !left.is_empty() {
        let timers = (0..promises).filter_map(|promise| timer(promise, &left, &component));
        let measure = match timers.max_by_key(|(worth, _)| *worth) {
            Some((_, timer)) => timer,
            None if is_fresh => return None,
            None => {
                let ranks = Ranks::new(nodes, left.iter().map(|own| (own.from, own.to, true)));
                component = ranks.component;
                Measure::Ranks(ranks.rank)
            }
        };
        is_fresh = matches!(measure, Measure::Ranks(_));
        left.retain(|step| measure.change(step) != Ordering::Less);
        list.push(measure);
    }
    for index in (0..list.len()).rev() {
        let dropped = list.remove(index);
        let change = |step| list.iter().map(|own| own.change(step)).find(|change| change.is_ne());
        if !moves.iter().all(|step| change(step) == Some(Ordering::Less)) {
            list.insert(index, dropped);
        }
    }
    Some(list)
}

/// A promise's timer in the components where it falls and never rises, with its worth: whether it
/// needs no table, and how many moves it settles.
fn timer(promise: usize, left: &[Move], component: &[usize]) -> Option<((bool, usize), Measure)> {
    let everywhere = Measure::Timer { promise, within: None };
    let with = |change: Ordering| {
        let moves = left.iter().filter(|step| everywhere.change(step) == change);
        Vec::from_iter(moves.map(|step| component[step.from]))
    };
    let spoilt = FixedBitSet::from_iter(with(Ordering::Greater));
    let mut served = with(Ordering::Less);
    served.retain(|&own| !spoilt.contains(own));
    let worth = (spoilt.is_clear(), served.len());
    let served = Some(FixedBitSet::from_iter(served)).filter(|served| !served.is_clear())?;
    let nodes = (0..component.len()).filter(|&node| served.contains(component[node]));
    Some((worth, Measure::Timer { promise, within: (!spoilt.is_clear()).then(|| nodes.collect()) }))
}
