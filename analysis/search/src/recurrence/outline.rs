//! The truth of a formula on a run of which only the first steps are listed. This is trusted.
//!
//! The later positions come in groups, each known to satisfy some *leaves*: parts of the formula
//! that speak of one position. A stretch that is repeated stands twice in the order of the groups.
//! That is enough for any number of rounds from one up. What a stretch makes of a temporal
//! operator's truth after it is a monotone function on truth values, so it is constant or the
//! identity, and twice is the same as once.

use eventb_animator::Run;
use eventb_logic::{Machine, Modal, Temporal, Term};

use crate::replay::Replay;

/// The formula as a term, if it speaks of one position alone.
pub(super) fn as_leaf(formula: &Temporal) -> Option<Term> {
    Some(formula.to_term()).filter(|term| !term.has_modal(&Modal::reads_other_positions))
}

/// How a run goes on. Its first position is that of the last listed state.
#[derive(Default)]
pub(super) struct Outline<'a> {
    /// For each group, the leaves that hold at all its positions.
    pub(super) groups: Vec<&'a [Term]>,
    pub(super) order: Vec<usize>,
    /// The index in `order` that follows its last. With none, nothing is known past the end.
    pub(super) back: Option<usize>,
    /// More leaves that hold again and again.
    pub(super) recurring: &'a [Term],
}

impl<'a> Outline<'a> {
    pub(super) fn push(&mut self, leaves: &'a [Term]) {
        self.order.push(self.groups.len());
        self.groups.push(leaves);
    }

    /// Says that the stretch from this index in `order` to its end is taken once or more.
    pub(super) fn repeat_from(&mut self, start: usize) {
        self.order.extend_from_within(start..);
    }

    /// Whether the formula certainly holds of each run that starts with `prefix` and goes on so.
    pub(super) fn satisfies(&self, machine: &Machine, prefix: &Run, formula: &Temporal) -> bool {
        self.certain(&mut Replay::new(machine, prefix), prefix.steps.len() - 1, formula)[0]
    }

    /// Where a formula is certain to hold: at each position before `last`, and then in each group.
    fn certain(&self, replay: &mut Replay, last: usize, formula: &Temporal) -> Vec<bool> {
        use Temporal::{Always, And, Eventually, Next, Or, Unless, Until};
        if let Some(leaf) = as_leaf(formula) {
            let listed = replay.truths_from(0, formula).into_iter().take(last);
            let later = self.groups.iter().map(|leaves| leaves.contains(&leaf));
            return listed.map(|truth| truth == Some(true)).chain(later).collect();
        }
        let operands = formula.operands().into_iter();
        let of: Vec<_> = operands.map(|part| self.certain(replay, last, part)).collect();
        let order = Vec::from_iter((0..last).chain(self.order.iter().map(|group| last + group)));
        // The truth at each index, and what the index before it needs: for `next`, the operand's.
        let backward = |after_the_end: bool| {
            let (mut all, mut later) = (vec![(false, false); order.len()], after_the_end);
            for (index, &at) in order.iter().enumerate().rev() {
                let truth = match formula {
                    And(_) => of.iter().all(|part| part[at]),
                    Or(_) => of.iter().any(|part| part[at]),
                    Next(_) => later,
                    Always(_) => of[0][at] && later,
                    Eventually(_) => of[0][at] || later,
                    Until(..) | Unless(..) => of[1][at] || of[0][at] && later,
                    _ => false,
                };
                later = if matches!(formula, Next(_)) { of[0][at] } else { truth };
                all[index] = (truth, later);
            }
            all
        };
        let in_the_limit = match formula {
            Always(_) | Unless(..) => true,
            Eventually(body) => as_leaf(body).is_some_and(|leaf| self.recurring.contains(&leaf)),
            _ => false,
        };
        let after_the_end = self.back.is_some_and(|back| backward(in_the_limit)[last + back].1);
        let mut truths = vec![true; last + self.groups.len()];
        for (&at, (truth, _)) in order.iter().zip(backward(after_the_end)) {
            truths[at] &= truth;
        }
        truths
    }
}
