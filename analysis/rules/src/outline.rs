//! The rules that fit a claim, for a search that has yet to find their clauses.

use eventb_logic::{Claim, Clauses, Frame, Property};

use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::{Rule, Statement};

/// A claim, and the plain rules that conclude it.
#[derive(Clone, Debug)]
pub struct Outline {
    pub claim: Claim,
    /// The most natural first. Each rule that only passes the claim on has the claims that it needs.
    pub ways: Vec<(Rule, Vec<Outline>)>,
}

/// Takes no account of the property's clauses or of its fairness.
pub fn outline(frame: &Frame, property: &Property) -> Outline {
    let bare = Property { clauses: Clauses::default(), fair: Vec::new(), ..property.clone() };
    let ways = ways(&Planner::new(frame, &bare, None).claim());
    Outline { claim: bare.claim, ways }
}

fn ways(goal: &Goal) -> Vec<(Rule, Vec<Outline>)> {
    let inner = |goal: &Goal| match &goal.statement {
        Statement::Claim(claim) if !goal.aside => {
            Some(Outline { claim: claim.clone(), ways: ways(goal) })
        }
        _ => None,
    };
    let of_way = |way: &Way| {
        let rule = way.rule?;
        let passes_on = rule.is_reduction() || rule == Rule::And;
        Some((rule, way.subgoals.iter().filter(|_| passes_on).filter_map(inner).collect()))
    };
    goal.ways.iter().filter_map(of_way).collect()
}
