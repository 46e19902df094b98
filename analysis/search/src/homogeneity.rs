//! Whether a machine is tail-homogeneous for a predicate: its extension satisfies conv(¬P) or div(¬P).

use eventb_logic::{Cancel, Claim, Clauses, Machine, Property, Temporal, Term};
use eventb_prover::Prover;

use crate::{Exploration, Limits, Trace, explore};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// conv(¬P): every trace is in P again and again.
    Convergent,
    /// div(¬P): every trace leaves P for good.
    Divergent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Homogeneity {
    Yes(Side),
    No { against_convergence: Trace, against_divergence: Trace },
    Unknown { stopped: String },
}

impl Side {
    /// What this side says of the extended machine, as a property with the parameters of `like`.
    /// The definition assumes no fairness.
    pub fn property(self, like: &Property, predicate: &Term) -> Property {
        let formula = match self {
            Side::Convergent => Temporal::State(predicate.clone()).eventually().always(),
            Side::Divergent => Temporal::State(predicate.negated()).always().eventually(),
        };
        Property {
            claim: Claim::Temporal(formula),
            fair: Vec::new(),
            has_fair_star: false,
            clauses: Clauses::default(),
            ..like.clone()
        }
    }
}

/// By exploration. The predicate may name the parameters of `property`.
pub fn tail_homogeneity(
    machine: &Machine,
    property: &Property,
    predicate: &Term,
    prover: &Prover,
    limits: &Limits,
    cancel: &Cancel,
) -> Homogeneity {
    let explore =
        |side: Side| explore(machine, &side.property(property, predicate), prover, limits, cancel);
    let convergence = match explore(Side::Convergent) {
        Exploration::Checked { .. } => return Homogeneity::Yes(Side::Convergent),
        Exploration::Refuted(trace) => Ok(trace),
        Exploration::Unknown { stopped } => Err(stopped),
    };
    match (convergence, explore(Side::Divergent)) {
        (_, Exploration::Checked { .. }) => Homogeneity::Yes(Side::Divergent),
        (Ok(against_convergence), Exploration::Refuted(against_divergence)) => {
            Homogeneity::No { against_convergence, against_divergence }
        }
        (Err(stopped), _) | (_, Exploration::Unknown { stopped }) => {
            Homogeneity::Unknown { stopped }
        }
    }
}
