//! The ways to go about a claim: each an innermost goal, a rule, and what that rule needs found.

use eventb_logic::{Claim, Frame, Judgement, Property, Shape, Term, Trigger};
use eventb_rules::{Outline, Rule, outline};

use crate::wait::Wait;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attempt {
    /// A claim that the rules reduce the property's to.
    pub(crate) claim: Claim,
    pub(crate) rule: Option<Rule>,
    pub(crate) strategy: Strategy,
}

/// A predicate here may speak of the step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Strategy {
    /// Helper invariants alone, under which this holds at every position.
    Hold(Term),
    /// Helper invariants alone, for init, leadsto or dlf.
    Support,
    /// conv of a predicate.
    Leave(Term),
    /// div of a predicate.
    Settle(Term),
    /// A `via` that holds all through a wait, which need not end.
    Keep(Wait),
    /// The same, and conv of the wait.
    Reach(Wait),
    /// A `via` that is never left and implies the predicate; and conv of its negation.
    Stay(Term),
    /// As `Keep`, with div of the negation of `via`.
    Stop(Wait),
}

impl Strategy {
    pub(crate) fn wait(&self) -> Option<&Wait> {
        match self {
            Strategy::Keep(wait) | Strategy::Reach(wait) | Strategy::Stop(wait) => Some(wait),
            _ => None,
        }
    }
}

/// For each conjunct of the claim, the attempts on it, the most promising first.
pub(crate) fn attempts(frame: &Frame, property: &Property) -> Vec<Vec<Attempt>> {
    let by = property.clauses.by.as_deref().and_then(Rule::named);
    let asked = |attempt: &Attempt| match by {
        Some(Rule::BoxOr) => matches!(attempt.strategy, Strategy::Hold(_)),
        Some(Rule::BoxDia1) => Some(Rule::Live) == attempt.rule,
        _ => by == attempt.rule,
    };
    let mut parts = conjuncts(&outline(frame, property), frame);
    for part in &mut parts {
        part.retain(|attempt| attempt.rule != Some(Rule::Prog) || by == attempt.rule);
        part.sort_by_key(|attempt| by.is_some() && !asked(attempt));
    }
    parts
}

fn conjuncts(Outline { claim, ways }: &Outline, frame: &Frame) -> Vec<Vec<Attempt>> {
    let attempt = |rule, strategy| Attempt { claim: claim.clone(), rule, strategy };
    let shape = match claim {
        Claim::Temporal(formula) => Shape::of(formula),
        Claim::Judgement(judgement) => {
            let strategy = match judgement {
                Judgement::Convergent(p) => Strategy::Leave(p.clone()),
                Judgement::Divergent(p) => Strategy::Settle(p.clone()),
                _ => Strategy::Support,
            };
            return vec![vec![attempt(None, strategy)]];
        }
    };
    if matches!(shape, Shape::Initially(_)) {
        return vec![vec![attempt(None, Strategy::Support)]];
    }
    let mut all = Vec::new();
    // No clause can name the value that ALL fixes.
    for (rule, needed) in ways.iter().filter(|way| way.0 != Rule::All) {
        let mut parts = Vec::from_iter(needed.iter().flat_map(|inner| conjuncts(inner, frame)));
        let found = match parts.len() {
            0 => Vec::from_iter(strategy(*rule, &shape, frame).map(|s| attempt(Some(*rule), s))),
            1 => parts.remove(0),
            _ if all.is_empty() => return parts,
            _ => continue,
        };
        found.into_iter().for_each(|own| all.extend((!all.contains(&own)).then_some(own)));
    }
    vec![all]
}

/// What a rule needs found, to conclude a formula of this shape.
fn strategy(rule: Rule, shape: &Shape, frame: &Frame) -> Option<Strategy> {
    let wait = |trigger: &Trigger, hold: Option<&Term>, goal: &Term| {
        Wait::new(trigger, hold, goal, &frame.variables)
    };
    Some(match (rule, shape) {
        (Rule::Inv1, Shape::Invariant(p)) if !p.is_positional() => Strategy::Hold(p.clone()),
        (Rule::Step, Shape::Invariant(p)) if p.is_positional() => Strategy::Hold(p.clone()),
        (Rule::Live, Shape::Response { goal, .. }) => Strategy::Leave(goal.negated()),
        (Rule::Resp | Rule::Until | Rule::Start, Shape::Response { trigger, hold, goal }) => {
            Strategy::Reach(wait(trigger, hold.as_ref(), goal))
        }
        (Rule::Prog, Shape::Response { trigger, goal, .. }) => {
            Strategy::Stop(wait(trigger, None, goal))
        }
        (Rule::Unless, Shape::Unless { trigger, hold, release }) => {
            Strategy::Keep(wait(trigger, Some(hold), release))
        }
        (Rule::Pers, Shape::Persistence { goal, .. }) => Strategy::Settle(goal.clone()),
        (Rule::Stable, Shape::Persistence { goal, .. }) => Strategy::Stay(goal.clone()),
        (Rule::Settle, Shape::Persistence { trigger, goal }) => {
            Strategy::Reach(wait(trigger, None, goal))
        }
        _ => return None,
    })
}
