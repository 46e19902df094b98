//! The proof tree of one obligation.

use std::sync::Arc;

use eventb_logic::{Inference, Step};

use crate::Goal;

/// What is known of a sequent. Of the parts of a proof, the one that comes last here decides.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The hypotheses at these indices imply its goal.
    Proved(Vec<usize>),
    /// It is proved but for leaves that the user vouches for.
    Reviewed,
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
    /// A leaf that nothing proves.
    Reviewed,
    /// A step, and a proof for each of its premises.
    Step(Step, Vec<Proof>),
    /// A user's proof. Where it falls short, the prover gets the whole sequent.
    Hint(Arc<Proof>),
}

impl Proof {
    /// The verdict on `goal`, given the prover's verdict on each leaf.
    pub fn check(&self, goal: &Goal, prover: &mut dyn FnMut(&Goal) -> Verdict) -> Verdict {
        match self {
            Proof::Prover => prover(goal),
            Proof::Reviewed => Verdict::Reviewed,
            Proof::Hint(hint) => match hint.check(goal, prover) {
                own @ (Verdict::Proved(_) | Verdict::Pending) => own,
                own => Some(prover(goal)).filter(|plain| *plain != Verdict::Open).unwrap_or(own),
            },
            Proof::Step(step, proofs) => {
                let inference = step.apply(goal.sequent()).ok();
                let inference = inference.filter(|own| own.premises.len() == proofs.len());
                let Some(Inference { premises, mut uses }) = inference else {
                    return Verdict::Open;
                };
                let mut worst = None;
                for (premise, proof) in premises.into_iter().zip(proofs) {
                    let count = premise.hypotheses.len();
                    if premise.goal.is_trivial() {
                        continue;
                    }
                    match proof.check(&Goal::new(premise), prover) {
                        Verdict::Proved(used) if used.iter().all(|&at| at < count) => {
                            uses.extend(
                                used.iter().flat_map(|&at| step.source(goal.sequent(), at)),
                            );
                        }
                        // A counterexample to a part is none to the whole.
                        Verdict::Proved(_) | Verdict::Failed => {
                            worst = worst.max(Some(Verdict::Open));
                        }
                        other => worst = worst.max(Some(other)),
                    }
                }
                uses.sort_unstable();
                uses.dedup();
                worst.unwrap_or(Verdict::Proved(uses))
            }
        }
    }
}
