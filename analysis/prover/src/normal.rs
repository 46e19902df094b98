//! A sequent in the form in which it is proved and its proof is kept.

use eventb_logic::{Digest, Hypothesis, Op, Role, Sequent, Term};

/// A goal of this many disjuncts or more is denied disjunct by disjunct.
const WIDE: usize = 16;

pub(crate) struct NormalSequent {
    /// Valid exactly when the given one is, and begins with the same hypotheses.
    pub(crate) sequent: Sequent,
    /// What its proofs are filed under. It only spreads them: it has no say in whether one fits.
    pub(crate) heading: Digest,
    given_hypotheses: usize,
}

impl NormalSequent {
    /// `H ⊢ A ∨ B ∨ …` becomes `H, ¬A, ¬B, … ⊢ ⊥` if it is wide. Its proof then tells which
    /// disjuncts it needs, so freedom from deadlock outlives an edit to most guards.
    pub(crate) fn new(given: &Sequent) -> NormalSequent {
        let given_hypotheses = given.hypotheses.len();
        match given.goal.as_op() {
            Some((Op::Or, disjuncts)) if disjuncts.len() >= WIDE => {
                let denials =
                    disjuncts.iter().map(|part| Hypothesis::new(Role::Assumption, part.negated()));
                let sequent = Sequent::new(given.hypotheses.with_all(denials), Term::bottom());
                let last = given.hypotheses.newest_first().next();
                let heading = last.map(|known| Digest::of(&known.term)).unwrap_or_default();
                NormalSequent { sequent, heading, given_hypotheses }
            }
            _ => NormalSequent {
                sequent: given.clone(),
                heading: actions_on_goal(given),
                given_hypotheses,
            },
        }
    }

    /// Those of the `used` hypotheses that the given sequent has.
    pub(crate) fn given(&self, mut used: Vec<usize>) -> Vec<usize> {
        used.retain(|&index| index < self.given_hypotheses);
        used
    }
}

/// Many events share a goal, and differ in what they do to its names.
fn actions_on_goal(sequent: &Sequent) -> Digest {
    let local = sequent.hypotheses.newest_first().take_while(|known| known.role != Role::Axiom);
    let actions = local.filter(|known| known.role == Role::Action).filter(|action| {
        let assigned = action.term.children().next().and_then(|side| side.as_var());
        assigned.is_some_and(|var| sequent.goal.mentions(&var.name))
    });
    actions.fold(Digest::default(), |all, action| all.then(Digest::of(&action.term)))
}
