//! Judgements that come down to first-order obligations, not yet spread over the events.

use eventb_logic::{EventUse, Name, Term};

use crate::Variant;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Duty {
    /// Extra segments for its obligations' names, where the plain ones would repeat.
    pub(crate) tag: Tag,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The condition that the `∀`'s constraint is defined, which may assume the axioms alone.
    ConstraintDefined(Term),
    /// The same for the helper invariant at an index, which may assume those before it.
    HelperDefined(usize, Term),
    /// An implication within the proof of the helper invariant at an index. It may speak of the
    /// first state or of the state after a step, so it assumes only the helpers before that one.
    HelperImplies(usize, Term, Term),
    /// One obligation on a state: the end of its name, what it supposes, and its goal.
    Holds(&'static str, Term, Term),
    Init(Term),
    LeadsTo(Term, Term),
    DeadlockFree(Term),
    VarC(Variant, Term),
    VarD(Variant, Term),
    /// The premises of FAIR that speak of a step.
    VarF(Variant, Term, Vec<Helper>),
}

/// A helpful event that is declared fair.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Helper {
    pub(crate) event: EventUse,
    pub(crate) enabled: Term,
    /// `None` for "while it is enabled".
    pub(crate) when: Option<Term>,
    /// Tells its obligations from those of the other helpful events.
    pub(crate) tag: Tag,
}

impl Helper {
    pub(crate) fn condition(&self) -> &Term {
        self.when.as_ref().unwrap_or(&self.enabled)
    }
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
