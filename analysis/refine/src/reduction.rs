//! Which of conv and div a claim comes down to.

use eventb_logic::{Claim, Judgement, Shape, Temporal, Term, Trigger};

pub(crate) enum Reduction {
    Converge(Wait),
    Diverge(Settle),
}

/// From each onset the machine waits until the goal holds, and no wait may last for good.
pub(crate) struct Wait {
    pub(crate) onset: Onset,
    pub(crate) goal: Term,
}

pub(crate) enum Onset {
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
            Claim::Judgement(Judgement::Convergent(p)) => waits(Onset::EveryState, &p.negated()),
            Claim::Judgement(Judgement::Divergent(p)) => settles(p, false),
            Claim::Temporal(formula) => temporal(formula),
            _ => None,
        }
    }
}

fn waits(onset: Onset, goal: &Term) -> Option<Reduction> {
    Some(Reduction::Converge(Wait { onset, goal: goal.clone() }))
}

fn settles(within: &Term, at_deadlocks: bool) -> Option<Reduction> {
    Some(Reduction::Diverge(Settle { within: within.clone(), at_deadlocks }))
}

fn temporal(formula: &Temporal) -> Option<Reduction> {
    let state = |term: &Term| Temporal::of(term).as_state().cloned();
    let onset = |trigger: &Trigger| match (trigger.recurs, &trigger.condition) {
        (true, None) => Some(Onset::EveryState),
        (true, Some(condition)) => state(condition).map(Onset::State),
        (false, None) => Some(Onset::FirstState),
        (false, Some(_)) => None,
    };
    match Shape::of(formula) {
        Shape::Response { trigger, hold: None, goal } => waits(onset(&trigger)?, &state(&goal)?),
        Shape::Persistence { trigger, goal } => onset(&trigger).and(settles(&state(&goal)?, true)),
        Shape::Sometime { trigger, body } => onset(&trigger).and(tail(body)),
        Shape::Henceforth { trigger: Trigger { recurs: true, condition: None }, body } => {
            temporal(&body.clone().always())
        }
        _ => None,
    }
}

/// For `◇formula`, where the formula is temporal.
fn tail(formula: &Temporal) -> Option<Reduction> {
    match formula {
        Temporal::Always(body) if matches!(**body, Temporal::Always(_)) => tail(body),
        Temporal::Always(body) => match body.as_state() {
            Some(within) => settles(within, true),
            None => temporal(formula),
        },
        Temporal::Eventually(body) if matches!(**body, Temporal::Always(_)) => tail(body),
        _ => None,
    }
}
