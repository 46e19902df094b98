//! Tail-homogeneity: by exploration, or else by a proof of one side.

use std::fmt;

use eventb_logic::{Cancel, Property, Term};
use eventb_search::{Homogeneity, Limits, Side, tail_homogeneity};

use crate::Engine;
use crate::fixes::Site;
use crate::task::Question;

/// Whether every trace meets a property's goal again and again, or every trace leaves it for good.
#[derive(Debug)]
pub struct TailHomogeneity {
    /// The `Q` of `□(P ⇒ ◇Q)`.
    pub goal: Term,
    pub answer: Homogeneity,
}

pub(crate) fn goal(property: &Property) -> Term {
    property.claim.states().last().map_or_else(Term::top, |&goal| goal.clone())
}

pub(crate) fn decide(
    engine: &Engine,
    question: &Question,
    site: &Site,
    cancel: &Cancel,
) -> TailHomogeneity {
    let Question { machine, property } = question;
    let goal = goal(property);
    let mut answer =
        tail_homogeneity(&machine.0, property, &goal, engine.prover(), &Limits::default(), cancel);
    if let Homogeneity::Unknown { .. } = answer {
        let is_proved =
            |side: &Side| site.can_prove(engine, &side.property(property, &goal), cancel);
        answer = [Side::Convergent, Side::Divergent]
            .into_iter()
            .find(is_proved)
            .map_or(answer, Homogeneity::Yes);
    }
    TailHomogeneity { goal, answer }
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
