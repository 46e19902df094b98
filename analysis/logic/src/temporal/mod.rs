//! Temporal formulas, fairness, and the forms that the rules and the searches recognise.
//!
//! A formula speaks of a *position* of a trace: a state, the event taken from it with its
//! parameters, and the state after. It has two spellings. As a [`Term`] with [`Modal`] operators it
//! is typed, substituted into and written in clauses. As a [`Temporal`] it is taken apart.

mod events;
mod normal;
mod print;
mod shape;
mod terms;

pub use self::events::{EventGroup, EventUse, Fairness, Strength};
pub(crate) use self::print::write_modal;
pub use self::shape::{Shape, Trigger};
pub use self::terms::{FamilyOrder, Modal};
use crate::{Term, Var};

/// A formula of LTL about a position of a trace of the machine, extended with `ext`. Each largest
/// part that has no temporal operator and names no event is one `State` or one `Step`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    State(Term),
    /// A predicate that names some variable's value after the step, `x'`.
    Step(Term),
    /// `[e(a)]`: the step is one of this event.
    Occurs(EventUse),
    Enabled(EventUse),
    /// No event is enabled, so the step is `ext`.
    Deadlock,
    Not(Box<Temporal>),
    And(Vec<Temporal>),
    Or(Vec<Temporal>),
    Implies(Box<Temporal>, Box<Temporal>),
    Equivalent(Box<Temporal>, Box<Temporal>),
    /// The names keep their values along the trace.
    ForAll(Vec<Var>, Box<Temporal>),
    Exists(Vec<Var>, Box<Temporal>),
    Always(Box<Temporal>),
    Eventually(Box<Temporal>),
    Next(Box<Temporal>),
    /// Strong until.
    Until(Box<Temporal>, Box<Temporal>),
    /// `(F until G) ∨ □F`.
    Unless(Box<Temporal>, Box<Temporal>),
    /// False at the first position.
    Previously(Box<Temporal>),
    Once(Box<Temporal>),
    Historically(Box<Temporal>),
    /// The second held at some position up to this one, and the first at each one after that.
    Since(Box<Temporal>, Box<Temporal>),
}

impl Temporal {
    pub fn always(self) -> Temporal {
        Temporal::Always(Box::new(self))
    }

    pub fn eventually(self) -> Temporal {
        Temporal::Eventually(Box::new(self))
    }

    pub fn implies(self, conclusion: Temporal) -> Temporal {
        Temporal::Implies(Box::new(self), Box::new(conclusion))
    }

    pub fn as_state(&self) -> Option<&Term> {
        match self {
            Temporal::State(term) => Some(term),
            _ => None,
        }
    }

    /// The formulas that it is made of, from left to right.
    pub fn operands(&self) -> Vec<&Temporal> {
        use Temporal::*;
        match self {
            State(_) | Step(_) | Occurs(_) | Enabled(_) | Deadlock => Vec::new(),
            Not(a)
            | Always(a)
            | Eventually(a)
            | Next(a)
            | Previously(a)
            | Once(a)
            | Historically(a)
            | ForAll(_, a)
            | Exists(_, a) => vec![a],
            And(parts) | Or(parts) => parts.iter().collect(),
            Implies(a, b) | Equivalent(a, b) | Until(a, b) | Unless(a, b) | Since(a, b) => {
                vec![a, b]
            }
        }
    }

    /// Calls `visit` on this formula and all within it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Temporal)) {
        visit(self);
        self.operands().into_iter().for_each(|operand| operand.walk(visit));
    }

    /// The `State` formulas within, from left to right. They may name what a quantifier binds.
    pub fn states(&self) -> Vec<&Term> {
        let mut states = Vec::new();
        self.walk(&mut |part| states.extend(part.as_state()));
        states
    }

    /// Every term within: the `State` and `Step` formulas, and the arguments of events.
    pub fn terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        self.walk(&mut |part| match part {
            Temporal::State(term) | Temporal::Step(term) => terms.push(term),
            Temporal::Occurs(used) | Temporal::Enabled(used) => terms.extend(used.terms()),
            _ => {}
        });
        terms
    }

    /// Whether it looks only a bounded number of steps ahead: it has no `□`, `◇`, `until` or
    /// `unless`. The rules treat such a formula as they do a predicate.
    pub fn is_local(&self) -> bool {
        use Temporal::*;
        !matches!(self, Always(_) | Eventually(_) | Until(..) | Unless(..))
            && self.operands().into_iter().all(Temporal::is_local)
    }

    /// Whether it holds at every later position whenever it holds at one.
    pub fn lasts(&self, variables: &[Var]) -> bool {
        use Temporal::*;
        match self {
            Always(_) | Once(_) => true,
            State(_) => self.is_rigid(variables),
            Eventually(_) | Next(_) | And(_) | Or(_) | ForAll(..) | Exists(..) => {
                self.operands().into_iter().all(|operand| operand.lasts(variables))
            }
            Implies(premise, conclusion) => {
                premise.is_rigid(variables) && conclusion.lasts(variables)
            }
            _ => false,
        }
    }

    /// Whether it is a predicate that names none of the `variables`, and so never changes.
    pub fn is_rigid(&self, variables: &[Var]) -> bool {
        self.as_state().is_some_and(|term| term.is_rigid(variables))
    }
}
