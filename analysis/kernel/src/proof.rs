//! The proof tree of one obligation.

use eventb_logic::{Hypotheses, Sequent};

use crate::Goal;

/// What is known of a sequent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The hypotheses at these indices imply its goal.
    Proved(Vec<usize>),
    /// It has a counterexample.
    Failed,
    Open,
    /// The prover has not answered yet.
    Pending,
}

/// How to prove a sequent. A step names no sequent: the kernel makes the smaller ones itself, so a
/// step that does not fit can only leave the obligation open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    /// A leaf, which the prover decides.
    Prover,
    /// Keeps only the hypotheses at these indices.
    Weaken { keep: Vec<usize>, then: Box<Proof> },
}

impl Proof {
    /// The verdict on `goal`, given the prover's verdict on each leaf.
    pub fn check(&self, goal: &Goal, prover: &mut dyn FnMut(&Goal) -> Verdict) -> Verdict {
        match self {
            Proof::Prover => prover(goal),
            Proof::Weaken { keep, then } => {
                let Sequent { hypotheses, goal } = goal.sequent();
                let Some(kept) = pick(&hypotheses.to_vec(), keep) else { return Verdict::Open };
                let fewer = Hypotheses::default().with_all(kept.into_iter().cloned());
                match then.check(&Goal::new(Sequent::new(fewer, goal.clone())), prover) {
                    Verdict::Proved(used) => {
                        pick(keep, &used).map_or(Verdict::Open, Verdict::Proved)
                    }
                    // A hypothesis that was dropped might exclude the counterexample.
                    Verdict::Failed | Verdict::Open => Verdict::Open,
                    Verdict::Pending => Verdict::Pending,
                }
            }
        }
    }
}

/// The items at these indices; `None` if one is out of range.
pub(crate) fn pick<T: Copy>(items: &[T], indices: &[usize]) -> Option<Vec<T>> {
    indices.iter().map(|&index| items.get(index).copied()).collect()
}
