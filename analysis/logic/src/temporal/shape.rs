//! The forms of a claim that have a rule of their own.

use super::Temporal::{self, Always, And, Eventually, ForAll, Implies, Unless, Until};
use crate::{Op, Term, Var};

/// The positions from which a claim promises something.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trigger {
    /// Whether the promise is under `□`; otherwise it is made of the first position alone.
    pub recurs: bool,
    /// The `A` of `A ⇒ …`. It may be any formula.
    pub condition: Option<Term>,
}

/// The outermost form of a formula. A [`Term`] here, other than a trigger's condition,
/// [is local](Temporal::is_local): a state predicate, or one that [speaks of
/// steps](Term::is_positional) or says `enabled`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape<'a> {
    /// `P`, of the first position.
    Initially(Term),
    /// `□P`.
    Invariant(Term),
    /// `◇goal` or `hold until goal`. So `□◇Q` has a trigger that recurs with no condition.
    Response {
        trigger: Trigger,
        hold: Option<Term>,
        goal: Term,
    },
    /// `hold unless release`; for `□hold`, the release is `⊥`.
    Unless {
        trigger: Trigger,
        hold: Term,
        release: Term,
    },
    /// `◇□goal`.
    Persistence {
        trigger: Trigger,
        goal: Term,
    },
    /// `□body`, where the body is not local.
    Henceforth {
        trigger: Trigger,
        body: &'a Temporal,
    },
    /// `◇body`, where the body is neither local nor `□` of something local.
    Sometime {
        trigger: Trigger,
        body: &'a Temporal,
    },
    Conjunction(&'a [Temporal]),
    Universal(&'a [Var], &'a Temporal),
    Other,
}

impl Trigger {
    pub fn condition(&self) -> Term {
        self.condition.clone().unwrap_or_else(Term::top)
    }

    /// The formula that makes `promise` from these positions.
    pub fn promises(&self, promise: Temporal) -> Temporal {
        let body = match self.condition.as_ref().filter(|condition| !condition.is(Op::Top)) {
            Some(condition) => Temporal::of(&Term::implies(condition.clone(), promise.to_term())),
            None => promise,
        };
        if self.recurs { body.always() } else { body }
    }
}

impl<'a> Shape<'a> {
    /// Reads the formula as it is written; [`Temporal::normal_form`] brings more formulas to a shape.
    pub fn of(formula: &'a Temporal) -> Shape<'a> {
        let (recurs, body) = match formula {
            _ if formula.is_local() => return Shape::Initially(formula.to_term()),
            And(parts) => return Shape::Conjunction(parts),
            ForAll(names, body) => return Shape::Universal(names, body),
            Always(body) if body.is_local() => return Shape::Invariant(body.to_term()),
            Always(body) => (true, &**body),
            _ => (false, formula),
        };
        let (condition, promise) = match body {
            Implies(condition, promise) => (Some(condition.to_term()), &**promise),
            _ => (None, body),
        };
        let trigger = Trigger { recurs, condition };
        match promise {
            Eventually(body) => match (body.as_local(), &**body) {
                (Some(goal), _) => Shape::Response { trigger, hold: None, goal },
                (_, Always(inner)) if let Some(goal) = inner.as_local() => {
                    Shape::Persistence { trigger, goal }
                }
                _ => Shape::Sometime { trigger, body },
            },
            Always(body) => match body.as_local() {
                Some(hold) => Shape::Unless { trigger, hold, release: Term::bottom() },
                None => Shape::Henceforth { trigger, body },
            },
            Until(a, b) if let (Some(hold), Some(goal)) = (a.as_local(), b.as_local()) => {
                Shape::Response { trigger, hold: Some(hold), goal }
            }
            Unless(a, b) if let (Some(hold), Some(release)) = (a.as_local(), b.as_local()) => {
                Shape::Unless { trigger, hold, release }
            }
            _ => Shape::Other,
        }
    }
}
