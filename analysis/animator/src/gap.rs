//! What can keep the steps of an event from being known.

use eventb_logic::Name;

/// Why the steps that were found may not be all, or all is not well with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Parameters,
    UndefinedGuard,
    DoubtfulGuard,
    Outcomes,
    UndefinedAction,
    DoubtfulAction,
    UnknownAction,
    Infeasible,
    Interrupted,
}

/// The gaps that solving one kind of constraint can leave.
#[derive(Clone, Copy)]
pub(crate) struct Gaps {
    pub(crate) incomplete: Gap,
    pub(crate) undefined: Gap,
    pub(crate) doubtful: Gap,
}

pub(crate) const GUARD_GAPS: Gaps = Gaps {
    incomplete: Gap::Parameters,
    undefined: Gap::UndefinedGuard,
    doubtful: Gap::DoubtfulGuard,
};
pub(crate) const ACTION_GAPS: Gaps = Gaps {
    incomplete: Gap::Outcomes,
    undefined: Gap::UndefinedAction,
    doubtful: Gap::DoubtfulAction,
};

impl Gap {
    pub fn describe(self, event: &Name) -> String {
        match self {
            Gap::Parameters => {
                format!("the guard of `{event}` could not be evaluated for every value")
            }
            Gap::UndefinedGuard => format!("a guard of `{event}` is not well defined"),
            Gap::DoubtfulGuard => {
                format!("a guard of `{event}` could not be shown to be well defined")
            }
            Gap::DoubtfulAction => {
                format!("an action of `{event}` could not be shown to be well defined")
            }
            Gap::Outcomes => format!("only some outcomes of `{event}` could be followed"),
            Gap::UndefinedAction => format!("an action of `{event}` is not well defined"),
            Gap::UnknownAction => format!("an action of `{event}` is beyond the evaluator"),
            Gap::Infeasible => format!("`{event}` is enabled but has no outcome"),
            Gap::Interrupted => format!("the time ran out among the steps of `{event}`"),
        }
    }

    /// Whether the machine may have a step that was not found.
    pub fn may_hide_steps(self) -> bool {
        use Gap::*;
        matches!(self, Parameters | Outcomes | UnknownAction | Interrupted)
    }

    /// Whether trying more values could close it.
    pub fn is_for_want_of_effort(self) -> bool {
        use Gap::*;
        matches!(self, Parameters | DoubtfulGuard | Outcomes | DoubtfulAction | Interrupted)
    }
}
