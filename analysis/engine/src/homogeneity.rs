//! Tail-homogeneity: by exploration, or else by a proof of one side.

use std::fmt;

use eventb_logic::{Property, Term};
use eventb_search::{Homogeneity, Limits, Side, tail_homogeneity};

use crate::fixes::Excerpt;
use crate::questions::{Conjecture, STOPPED_BY_BUG};
use crate::task::{Question, Urgency, Worker};

/// Whether every trace meets a property's goal again and again, or every trace leaves it for good.
#[derive(Debug)]
pub struct TailHomogeneity {
    /// The `Q` of `□(P ⇒ ◇Q)`.
    pub goal: Term,
    pub answer: Homogeneity,
}

fn goal(property: &Property) -> Term {
    property.claim.states().last().map_or_else(Term::top, |&goal| goal.clone())
}

/// Is the machine tail-homogeneous for the goal of the property?
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct HomogeneityCheck(pub(crate) Conjecture);

impl Question for HomogeneityCheck {
    type Input = Excerpt;
    type Answer = TailHomogeneity;

    fn urgency(&self) -> Urgency {
        Urgency::Search
    }

    fn answer(&self, excerpt: &Excerpt, worker: Worker<'_>) -> TailHomogeneity {
        let Conjecture { machine, property } = &self.0;
        let (goal, prover) = (goal(property), worker.engine.prover());
        let mut answer = tail_homogeneity(
            &machine.0,
            property,
            &goal,
            prover,
            &Limits::default(),
            worker.cancel,
        );
        if let Homogeneity::Unknown { .. } = answer {
            let is_proved =
                |side: &Side| excerpt.can_prove(&side.property(property, &goal), worker);
            answer = [Side::Convergent, Side::Divergent]
                .into_iter()
                .find(is_proved)
                .map_or(answer, Homogeneity::Yes);
        }
        TailHomogeneity { goal, answer }
    }

    fn undecided(&self) -> TailHomogeneity {
        let answer = Homogeneity::Unknown { stopped: STOPPED_BY_BUG.to_owned() };
        TailHomogeneity { goal: goal(&self.0.property), answer }
    }
}

impl fmt::Display for TailHomogeneity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (goal, outside) = (&self.goal, self.goal.negated());
        write!(f, "Is the machine tail-homogeneous for {goal}? ")?;
        match &self.answer {
            Homogeneity::Yes(Side::Convergent) => {
                write!(f, "Yes, by conv({outside}): every trace meets it again and again.")
            }
            Homogeneity::Yes(Side::Divergent) => {
                write!(f, "Yes, by div({outside}): every trace leaves it for good.")
            }
            Homogeneity::No { against_convergence, against_divergence } => write!(
                f,
                "No, so PROG and BOX_DIA1 may not suffice; RESP does not need it.\n{}\n{}",
                against_convergence.story(&format!("conv({outside})")),
                against_divergence.story(&format!("div({outside})")),
            ),
            Homogeneity::Unknown { stopped } => write!(f, "Unknown: {stopped}"),
        }
    }
}
