//! The ways to go about a claim: each an innermost goal, a rule, and what that rule needs found.

use eventb_logic::{Claim, Judgement, Op, Shape, Temporal, Term, Trigger};
use eventb_rules::Rule;

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    /// A claim that the rules reduce the property's to.
    pub(crate) claim: Claim,
    pub(crate) rule: Option<Rule>,
    pub(crate) strategy: Strategy,
}

#[derive(Clone, Debug)]
pub(crate) enum Strategy {
    /// Helper invariants alone, under which this holds in every state.
    Hold(Term),
    /// Helper invariants alone, for init, leadsto or dlf.
    Support,
    /// conv of a predicate.
    Leave(Term),
    /// div of a predicate.
    Settle(Term),
    /// A `via` that holds from the trigger, or else from the start, until the goal does; and conv.
    Reach { trigger: Option<Term>, hold: Option<Term>, goal: Term },
    /// A `via` that is never left and implies the predicate; and conv of its negation.
    Stay(Term),
    /// As `Reach`, with div of the negation of `via`.
    Stop { trigger: Term, goal: Term },
}

/// The attempts on a claim that is not a conjunction, the most promising first.
pub(crate) fn attempts(claim: &Claim, by: Option<Rule>) -> Vec<Attempt> {
    let only = |rule, strategy| vec![Attempt { claim: claim.clone(), rule, strategy }];
    let mut all = match claim {
        Claim::Judgement(Judgement::Convergent(p)) => only(None, Strategy::Leave(p.clone())),
        Claim::Judgement(Judgement::Divergent(p)) => only(None, Strategy::Settle(p.clone())),
        Claim::Judgement(_) => only(None, Strategy::Support),
        Claim::Temporal(formula) => temporal(formula, by),
    };
    let asked = |attempt: &Attempt| match by {
        Some(Rule::BoxOr) => Some(Rule::Inv1) == attempt.rule,
        Some(Rule::BoxDia1) => Some(Rule::Live) == attempt.rule,
        _ => by == attempt.rule,
    };
    all.sort_by_key(|attempt| by.is_some() && !asked(attempt));
    all
}

/// Whether the samples can tell its truth, which needs a predicate on one state.
fn is_state(term: &Term) -> bool {
    Temporal::of(term).as_state().is_some()
}

fn temporal(formula: &Temporal, by: Option<Rule>) -> Vec<Attempt> {
    let claim = || Claim::Temporal(formula.clone());
    let attempt = |rule, strategy| Attempt { claim: claim(), rule: Some(rule), strategy };
    match Shape::of(formula) {
        Shape::Initially(p) if is_state(&p) => {
            vec![Attempt { claim: claim(), rule: None, strategy: Strategy::Support }]
        }
        Shape::Invariant(p) if is_state(&p) => vec![attempt(Rule::Inv1, Strategy::Hold(p))],
        Shape::Response { trigger: Trigger { recurs, condition }, hold, goal }
            if condition.iter().chain(&hold).chain([&goal]).all(is_state) =>
        {
            let reach = |rule, trigger| {
                attempt(rule, Strategy::Reach { trigger, hold: hold.clone(), goal: goal.clone() })
            };
            match (recurs, condition, &hold) {
                (false, None, _) => vec![reach(Rule::Start, None)],
                (false, Some(_), _) => Vec::new(),
                (true, p, Some(_)) => vec![reach(Rule::Until, Some(p.unwrap_or_else(Term::top)))],
                (true, None, None) => vec![attempt(Rule::Live, Strategy::Leave(goal.negated()))],
                (true, Some(p), None) => {
                    let mut all = vec![reach(Rule::Resp, Some(p.clone()))];
                    if by == Some(Rule::Prog) {
                        let stop = Strategy::Stop { trigger: p.clone(), goal: goal.clone() };
                        all.push(attempt(Rule::Prog, stop));
                    }
                    all.extend(either_side(&p, Temporal::State(goal), by));
                    all
                }
            }
        }
        Shape::Persistence { trigger, goal } if is_state(&goal) => match trigger {
            Trigger { recurs: false, condition: None } => vec![
                attempt(Rule::Pers, Strategy::Settle(goal.clone())),
                attempt(Rule::Stable, Strategy::Stay(goal)),
            ],
            _ => sometime(&trigger, &Temporal::State(goal).always(), by),
        },
        Shape::Sometime { trigger, body } => sometime(&trigger, body, by),
        Shape::Henceforth { trigger: Trigger { recurs: true, condition: None }, body } => {
            temporal(&body.clone().always(), by)
        }
        Shape::Unless { trigger: Trigger { recurs: true, condition: None }, hold, release }
            if release.is(Op::Bottom) =>
        {
            temporal(&Temporal::of(&hold).always(), by)
        }
        _ => Vec::new(),
    }
}

/// For `◇body` under a trigger, where the body is temporal: the attempts on a claim that implies it.
fn sometime(trigger: &Trigger, body: &Temporal, by: Option<Rule>) -> Vec<Attempt> {
    match (trigger.recurs, &trigger.condition, body) {
        (true, Some(p), _) if is_state(p) => either_side(p, body.clone(), by),
        (true, None, Temporal::Eventually(_)) => temporal(body, by),
        (true, None, _) => temporal(&body.clone().eventually(), by),
        (false, None, Temporal::Always(inner)) => match **inner {
            Temporal::Always(_) => temporal(&inner.clone().eventually(), by),
            _ => temporal(body, by),
        },
        _ => Vec::new(),
    }
}

/// `□(P ⇒ ◇F)` follows from `□◇F`, and from `□¬P`.
fn either_side(condition: &Term, goal: Temporal, by: Option<Rule>) -> Vec<Attempt> {
    let sides = [goal.eventually(), Temporal::State(condition.negated())];
    sides.into_iter().flat_map(|side| temporal(&side.always(), by)).collect()
}
