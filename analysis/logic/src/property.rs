//! Typed temporal properties and their clauses.

use std::fmt;

use crate::{Name, Op, Term, Var};

/// A formula of LTL over the states of the trivially extended machine. Each part with no temporal
/// operator within is one `State`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    State(Term),
    Not(Box<Temporal>),
    And(Vec<Temporal>),
    Or(Vec<Temporal>),
    Implies(Box<Temporal>, Box<Temporal>),
    Always(Box<Temporal>),
    Eventually(Box<Temporal>),
    /// Strong until.
    Until(Box<Temporal>, Box<Temporal>),
}

/// A statement about the machine itself, not its extension, in its reachable states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Judgement {
    /// Every step from a state in the first predicate ends in the second.
    LeadsTo(Term, Term),
    /// No state in the predicate is a deadlock.
    DeadlockFree(Term),
    /// No trace stays in the predicate for good, or ends in it.
    Convergent(Term),
    /// Every infinite trace stays in the predicate for good.
    Divergent(Term),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    Temporal(Temporal),
    Judgement(Judgement),
}

/// `e`, or `e(p)`, which fixes the first parameter to a term that names no variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventUse {
    pub event: Name,
    pub argument: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Helpful {
    pub event: EventUse,
    /// By default, that the event is enabled.
    pub when: Option<Term>,
}

/// What guides a proof and leaves the claim as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clauses {
    /// Integer or set terms, compared lexicographically; none means `0`.
    pub variant: Vec<Term>,
    pub via: Option<Term>,
    pub invariants: Vec<Term>,
    /// Labels of earlier properties of the machine.
    pub using: Vec<Name>,
    /// A rule's name as written.
    pub by: Option<Name>,
    pub helpful: Vec<Helpful>,
}

/// `∀parameters·constraint ⇒ claim`, on the traces that are weakly fair to each of `fair`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub label: Name,
    /// Named unlike anything that the machine's frame declares, but maybe like an event's parameter.
    pub parameters: Vec<Var>,
    /// Names no variable; `⊤` when there is none.
    pub constraint: Term,
    pub claim: Claim,
    pub fair: Vec<EventUse>,
    pub clauses: Clauses,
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

    /// The state formulas within, from left to right.
    pub fn states(&self) -> Vec<&Term> {
        match self {
            Temporal::State(term) => vec![term],
            Temporal::Not(inner) | Temporal::Always(inner) | Temporal::Eventually(inner) => {
                inner.states()
            }
            Temporal::And(parts) | Temporal::Or(parts) => {
                parts.iter().flat_map(Temporal::states).collect()
            }
            Temporal::Implies(a, b) | Temporal::Until(a, b) => [a.states(), b.states()].concat(),
        }
    }

    fn map_states(&self, map: &dyn Fn(&Term) -> Term) -> Temporal {
        use Temporal::*;
        let one = |part: &Temporal| Box::new(part.map_states(map));
        let all = |parts: &[Temporal]| parts.iter().map(|part| part.map_states(map)).collect();
        match self {
            State(term) => State(map(term)),
            Not(inner) => Not(one(inner)),
            And(parts) => And(all(parts)),
            Or(parts) => Or(all(parts)),
            Implies(a, b) => Implies(one(a), one(b)),
            Always(inner) => Always(one(inner)),
            Eventually(inner) => Eventually(one(inner)),
            Until(a, b) => Until(one(a), one(b)),
        }
    }

    /// Writes it as an operand: in parentheses, unless it starts with a prefix operator.
    fn operand(&self) -> String {
        match self {
            Temporal::Not(_) | Temporal::Always(_) | Temporal::Eventually(_) => self.to_string(),
            Temporal::State(term) if term.is(Op::Not) => self.to_string(),
            _ => format!("({self})"),
        }
    }
}

impl Claim {
    /// The same claim about other state formulas.
    pub fn map_states(&self, map: &dyn Fn(&Term) -> Term) -> Claim {
        use Judgement::*;
        Claim::Judgement(match self {
            Claim::Temporal(formula) => return Claim::Temporal(formula.map_states(map)),
            Claim::Judgement(LeadsTo(from, to)) => LeadsTo(map(from), map(to)),
            Claim::Judgement(DeadlockFree(p)) => DeadlockFree(map(p)),
            Claim::Judgement(Convergent(p)) => Convergent(map(p)),
            Claim::Judgement(Divergent(p)) => Divergent(map(p)),
        })
    }

    /// The state formulas within, from left to right.
    pub fn states(&self) -> Vec<&Term> {
        match self {
            Claim::Temporal(formula) => formula.states(),
            Claim::Judgement(Judgement::LeadsTo(from, to)) => vec![from, to],
            Claim::Judgement(
                Judgement::DeadlockFree(term)
                | Judgement::Convergent(term)
                | Judgement::Divergent(term),
            ) => vec![term],
        }
    }
}

impl fmt::Display for Temporal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |part: &Temporal| match part {
            Temporal::State(term) if term.is_atomic_predicate() => term.to_string(),
            _ => part.operand(),
        };
        let join = |parts: &[Temporal], sign| parts.iter().map(side).collect::<Vec<_>>().join(sign);
        match self {
            Temporal::State(term) => write!(f, "{term}"),
            Temporal::Not(inner) => write!(f, "¬{}", inner.operand()),
            Temporal::Always(inner) => write!(f, "□{}", inner.operand()),
            Temporal::Eventually(inner) => write!(f, "◇{}", inner.operand()),
            Temporal::And(parts) => f.write_str(&join(parts, " ∧ ")),
            Temporal::Or(parts) => f.write_str(&join(parts, " ∨ ")),
            Temporal::Implies(a, b) => write!(f, "{} ⇒ {}", side(a), side(b)),
            Temporal::Until(a, b) => write!(f, "{} until {}", side(a), side(b)),
        }
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Judgement::LeadsTo(from, to) => write!(f, "leadsto({from}, {to})"),
            Judgement::DeadlockFree(term) => write!(f, "dlf({term})"),
            Judgement::Convergent(term) => write!(f, "conv({term})"),
            Judgement::Divergent(term) => write!(f, "div({term})"),
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Claim::Temporal(formula) => write!(f, "{formula}"),
            Claim::Judgement(judgement) => write!(f, "{judgement}"),
        }
    }
}

impl fmt::Display for EventUse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.event)?;
        self.argument.iter().try_for_each(|argument| write!(f, "({argument})"))
    }
}
