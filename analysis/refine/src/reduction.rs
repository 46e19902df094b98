//! Which of conv and div a claim comes down to.

use eventb_logic::Temporal::{Always, Eventually, Implies, State};
use eventb_logic::{Claim, Judgement, Temporal, Term};

pub(crate) enum Reduction {
    Converge(Wait),
    Diverge(Settle),
}

/// From each trigger the machine waits until the goal holds, and no wait may last for good.
pub(crate) struct Wait {
    pub(crate) trigger: Trigger,
    pub(crate) goal: Term,
}

pub(crate) enum Trigger {
    /// `conv(¬goal)` and `□◇goal`.
    EveryState,
    /// `◇goal`.
    FirstState,
    /// `□(P ⇒ ◇goal)`.
    State(Term),
}

/// Every infinite trace stays in the predicate for good.
pub(crate) struct Settle {
    pub(crate) within: Term,
    /// A finite trace must end in it too.
    pub(crate) at_deadlocks: bool,
}

impl Reduction {
    pub(crate) fn of(claim: &Claim) -> Option<Reduction> {
        match claim {
            Claim::Judgement(Judgement::Convergent(p)) => waits(Trigger::EveryState, &p.negated()),
            Claim::Judgement(Judgement::Divergent(p)) => settles(p, false),
            Claim::Temporal(Always(body)) => always(body),
            Claim::Temporal(Eventually(body)) => match &**body {
                State(goal) => waits(Trigger::FirstState, goal),
                other => tail(other),
            },
            _ => None,
        }
    }
}

fn waits(trigger: Trigger, goal: &Term) -> Option<Reduction> {
    Some(Reduction::Converge(Wait { trigger, goal: goal.clone() }))
}

fn settles(within: &Term, at_deadlocks: bool) -> Option<Reduction> {
    Some(Reduction::Diverge(Settle { within: within.clone(), at_deadlocks }))
}

/// For `□body`.
fn always(body: &Temporal) -> Option<Reduction> {
    let (trigger, goal) = match body {
        Always(inner) => return always(inner),
        Eventually(goal) => (Trigger::EveryState, goal),
        Implies(premise, conclusion) if let Eventually(goal) = &**conclusion => {
            (Trigger::State(premise.as_state()?.clone()), goal)
        }
        _ => return None,
    };
    goal.as_state().map_or_else(|| tail(goal), |goal| waits(trigger, goal))
}

/// For `◇formula`, where the formula is temporal.
fn tail(formula: &Temporal) -> Option<Reduction> {
    match formula {
        Always(body) => match &**body {
            State(within) => settles(within, true),
            Always(_) => tail(body),
            _ => always(body),
        },
        Eventually(inner) if matches!(**inner, Always(_)) => tail(inner),
        _ => None,
    }
}
