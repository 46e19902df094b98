//! Premise schemas: what a rule asks, before it is spread over the events.

use eventb_logic::{EventUse, Name, Term};

use crate::Variant;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schema {
    /// Extra segments for its obligations' names, where the plain ones would repeat.
    pub(crate) tag: Tag,
    pub(crate) kind: Kind,
    /// Whether `ext` has obligations like any event.
    pub(crate) with_ext: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The condition that the `∀`'s constraint is defined, which may assume the axioms alone.
    ConstraintDefined(Term),
    /// The same for the claim.
    ClaimDefined(Term),
    /// The same, for each step, where the condition speaks of the step.
    ClaimDefinedOnSteps(Term),
    /// The same for the helper invariant at an index, which may assume those before it.
    HelperDefined(usize, Term),
    /// An implication within the proof of the helper invariant at an index. It may speak of the
    /// first state or of the state after a step, so it assumes only the helpers before that one.
    HelperImplies(usize, Term, Term),
    /// One obligation on a position: the end of its name, what it supposes, and its goal.
    Holds(&'static str, Term, Term),
    /// The same for each step, which may therefore be spoken of.
    HoldsOfSteps(&'static str, Term, Term),
    Init(Term),
    LeadsTo(Term, Term),
    DeadlockFree(Term),
    VarC(Variant, Term),
    VarD(Variant, Term),
    /// The premises of FAIR that speak of a step.
    VarF(Variant, Term, Vec<Due>),
    /// Each step from the first predicate into the second lowers the variant.
    Falls(Variant, Term, Term),
}

/// Fair events, and the condition under which they are due to lower the variant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Due {
    pub(crate) members: Vec<EventUse>,
    pub(crate) condition: Term,
    /// Tells its obligations from those of the other helpful events.
    pub(crate) tag: Tag,
}

impl Kind {
    /// The same about other terms.
    pub(crate) fn map(&self, map: &mut dyn FnMut(&Term, Reading) -> Term) -> Kind {
        use Kind::*;
        let mut one = |term: &Term| map(term, Reading::Position);
        match self {
            ConstraintDefined(goal) => ConstraintDefined(one(goal)),
            ClaimDefined(goal) => ClaimDefined(one(goal)),
            ClaimDefinedOnSteps(goal) => ClaimDefinedOnSteps(map(goal, Reading::Step)),
            HelperDefined(index, goal) => HelperDefined(*index, one(goal)),
            HelperImplies(index, p, q) => HelperImplies(*index, one(p), one(q)),
            Holds(suffix, p, q) => Holds(suffix, one(p), one(q)),
            HoldsOfSteps(suffix, p, q) => {
                HoldsOfSteps(suffix, map(p, Reading::Step), map(q, Reading::Step))
            }
            Init(p) => Init(one(p)),
            LeadsTo(p, q) => LeadsTo(one(p), one(q)),
            DeadlockFree(p) => DeadlockFree(one(p)),
            VarC(t, p) => VarC(t.map(&mut one), one(p)),
            VarD(t, p) => VarD(t.map(&mut one), one(p)),
            Falls(t, p, q) => Falls(t.map(&mut one), one(p), one(q)),
            VarF(t, p, helpers) => {
                let (t, p, mut helpers) = (t.map(&mut one), one(p), helpers.clone());
                for due in &mut helpers {
                    due.condition = one(&due.condition);
                    let arguments = due.members.iter_mut().flat_map(|used| &mut used.arguments);
                    arguments.flatten().for_each(|argument| *argument = one(argument));
                }
                VarF(t, p, helpers)
            }
        }
    }

    pub(crate) fn reads_steps(&self) -> bool {
        matches!(self, Kind::HoldsOfSteps(..) | Kind::ClaimDefinedOnSteps(_))
    }

    /// Whether `ext` could break it although it changes no variable.
    pub(crate) fn concerns_ext(&self) -> bool {
        match self {
            Kind::HoldsOfSteps(..) | Kind::ClaimDefinedOnSteps(_) | Kind::Falls(..) => true,
            Kind::LeadsTo(..) | Kind::VarF(..) => {
                let mut is_positional = false;
                self.map(&mut |term, _| {
                    is_positional |= term.is_positional();
                    term.clone()
                });
                is_positional
            }
            _ => false,
        }
    }
}

/// What is known where a formula is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The state and the timers, but not which step is taken.
    Position,
    /// The step too, and the position after it.
    Step,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tag(Vec<Name>);

impl Tag {
    pub(crate) fn with(&self, segment: impl Into<Name>) -> Tag {
        Tag(self.0.iter().cloned().chain([segment.into()]).collect())
    }

    pub(crate) fn then(&self, more: &Tag) -> Tag {
        Tag([&self.0[..], &more.0[..]].concat())
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(Name::as_str)
    }
}
