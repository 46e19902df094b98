//! The ways to go about a claim: each an innermost goal, a rule, and what that rule needs found.

use eventb_logic::Temporal::{Always, Eventually, Implies, State, Until};
use eventb_logic::{Claim, Judgement, Temporal, Term};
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

fn temporal(formula: &Temporal, by: Option<Rule>) -> Vec<Attempt> {
    let attempt = |rule, strategy| Attempt {
        claim: Claim::Temporal(formula.clone()),
        rule: Some(rule),
        strategy,
    };
    let reach = |rule, trigger: Option<&Term>, hold: Option<&Term>, goal: &Term| {
        attempt(
            rule,
            Strategy::Reach { trigger: trigger.cloned(), hold: hold.cloned(), goal: goal.clone() },
        )
    };
    match formula {
        State(_) => {
            vec![Attempt {
                claim: Claim::Temporal(formula.clone()),
                rule: None,
                strategy: Strategy::Support,
            }]
        }
        Until(s, q) if let (State(s), State(q)) = (&**s, &**q) => {
            vec![reach(Rule::Start, None, Some(s), q)]
        }
        Eventually(body) => match &**body {
            State(q) => vec![reach(Rule::Start, None, None, q)],
            Always(inner) if let State(p) = &**inner => {
                vec![
                    attempt(Rule::Pers, Strategy::Settle(p.clone())),
                    attempt(Rule::Stable, Strategy::Stay(p.clone())),
                ]
            }
            Always(inner) if matches!(**inner, Always(_)) => {
                temporal(&inner.clone().eventually(), by)
            }
            Always(_) => temporal(body, by),
            _ => Vec::new(),
        },
        Always(body) => match &**body {
            State(q) => vec![attempt(Rule::Inv1, Strategy::Hold(q.clone()))],
            Always(_) => temporal(body, by),
            Eventually(inner) if let State(q) = &**inner => {
                vec![attempt(Rule::Live, Strategy::Leave(q.negated()))]
            }
            Eventually(inner) if matches!(**inner, Eventually(_)) => temporal(inner, by),
            Eventually(_) => temporal(body, by),
            Until(s, q) if let (State(s), State(q)) = (&**s, &**q) => {
                vec![reach(Rule::Until, Some(&Term::top()), Some(s), q)]
            }
            Implies(premise, conclusion) if let State(p) = &**premise => match &**conclusion {
                Until(s, q) if let (State(s), State(q)) = (&**s, &**q) => {
                    vec![reach(Rule::Until, Some(p), Some(s), q)]
                }
                Eventually(inner) => {
                    let mut all = Vec::new();
                    if let State(q) = &**inner {
                        all.push(reach(Rule::Resp, Some(p), None, q));
                        let stop = Strategy::Stop { trigger: p.clone(), goal: q.clone() };
                        all.extend((by == Some(Rule::Prog)).then(|| attempt(Rule::Prog, stop)));
                    }
                    all.extend(temporal(&conclusion.clone().always(), by));
                    all.extend(temporal(&State(p.negated()).always(), by));
                    all
                }
                _ => Vec::new(),
            },
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}
