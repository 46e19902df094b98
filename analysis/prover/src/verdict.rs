//! What the prover answers.

use std::fmt;

use eventb_logic::{Interruption, Name, Term, Valuation};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// `used` indexes `hypotheses.to_vec()`, in order, and those alone imply the goal.
    Proved {
        used: Vec<usize>,
    },
    Failed(Counterexample),
    Open(Reason),
}

/// Values under which the evaluator found every hypothesis true and the goal false.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// Every carrier set and free name, with its value as Event-B text. Those that bear on the goal
    /// come first, and constants that merely name an element last.
    pub values: Vec<(Name, String)>,
    pub valuation: Valuation,
    /// The first conjunct of the goal that is false.
    pub false_conjunct: Term,
}

/// Why there is neither a proof nor a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Timeout,
    /// Every try ended within the time, without an answer.
    GaveUp,
    TooLarge,
    /// A temporal operator or an event was left in the sequent.
    Temporal,
    NoSolver,
    /// The solver ended, with this status.
    Crashed(String),
    Unresponsive,
    OutOfMemory,
    /// The solver printed an error or nonsense, which begins like this.
    BadReply(String),
    Cancelled,
}

impl From<Interruption> for Reason {
    fn from(interruption: Interruption) -> Reason {
        match interruption {
            Interruption::Cancelled => Reason::Cancelled,
            Interruption::Timeout => Reason::Timeout,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Timeout => f.write_str("the time ran out"),
            Reason::GaveUp => f.write_str("the solver gave up"),
            Reason::TooLarge => f.write_str("it is too large to hand to the solver"),
            Reason::Temporal => f.write_str("it speaks of a trace, and not of states"),
            Reason::NoSolver => f.write_str("there is no solver"),
            Reason::Crashed(status) => write!(f, "the solver crashed ({status})"),
            Reason::Unresponsive => f.write_str("the solver does not answer"),
            Reason::OutOfMemory => f.write_str("the solver ran out of memory"),
            Reason::BadReply(text) => write!(f, "the solver's reply makes no sense: {text}"),
            Reason::Cancelled => f.write_str("it was cancelled"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    Sat(Valuation),
    Unsat,
    Unknown,
}
