//! What a node of a derivation concludes.

use std::fmt;

use eventb_logic::{Claim, Fairness, Judgement, Name, Temporal, Term};

use crate::Variant;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// A temporal formula or a judgement. A state formula alone is `init(P)`.
    Claim(Claim),
    /// The formulas named are well defined.
    WellDefined(&'static str),
    /// In every state that the invariants allow, the first predicate implies the second.
    Implication(Term, Term),
    VarC(Variant, Term),
    VarD(Variant, Term),
    /// The premises of FAIR, for a variant and the predicate to leave.
    VarF(Variant, Term),
    /// The formula holds of every step of the machine with `ext`.
    EachStep(Term),
    /// Without the steps of new events, each trace is a whole trace of this abstraction.
    Whole(Name),
    /// Each trace meets a fairness assumption about this abstraction.
    AsFair(Name, Fairness),
}

impl Statement {
    /// The first-order formula that it stands for, with its terms put in.
    pub(crate) fn formula(&self) -> Option<String> {
        let is_missing = |t: &Variant| *t == Variant::new(&[]);
        Some(match self {
            Statement::VarC(t, p) if is_missing(t) => {
                format!("with no variant, for each event: ({p}) ∧ G ∧ A ⇒ ({})′", p.negated())
            }
            Statement::VarD(t, _) | Statement::VarF(t, _) if is_missing(t) => return None,
            Statement::VarC(t, p) => {
                format!("for each event: ({p}) ∧ G ∧ A ∧ ({p})′ ⇒ {}", t.schematic_fall())
            }
            Statement::VarD(t, p) => format!(
                "for each event: ({}) ∧ G ∧ A ⇒ {}, and ({p}) ∧ G ∧ A ⇒ {}",
                p.negated(),
                t.schematic_fall(),
                t.schematic_keep()
            ),
            Statement::VarF(t, p) => format!(
                "while {p}: some helpful event's condition holds, and enables it; no event breaks {}; \
                 a helpful event, and any event that ends its condition, gives {}",
                t.schematic_keep(),
                t.schematic_fall()
            ),
            Statement::Claim(Claim::Judgement(Judgement::LeadsTo(p, q))) => {
                format!("for each event: ({p}) ∧ G ∧ A ⇒ ({q})′")
            }
            Statement::Claim(Claim::Judgement(Judgement::DeadlockFree(p))) => {
                format!("({p}) ⇒ some event is enabled")
            }
            Statement::Claim(Claim::Temporal(Temporal::State(p))) => {
                format!("for INITIALISATION: A ⇒ ({p})′")
            }
            Statement::EachStep(p) => format!("for each event, and for ext: G ∧ A ⇒ ({p})"),
            _ => return None,
        })
    }

    /// What would supply it, if its obligations are not proved.
    pub(crate) fn advice(&self) -> Option<String> {
        const UNREACHABLE: &str = "add an `invariant` that rules out";
        Some(match self {
            Statement::WellDefined(_) => {
                format!(
                    "guard the partial operator, or {UNREACHABLE} the states where it is undefined"
                )
            }
            Statement::Implication(p, q) => {
                format!(
                    "add an `invariant` from which {} follows",
                    Term::implies(p.clone(), q.clone())
                )
            }
            Statement::VarC(_, p) => {
                format!("give a `variant` that is bounded, and that every event lowers, while {p}")
            }
            Statement::VarD(_, p) => format!(
                "give a `variant` that no event raises, and that is bounded and falls while {}",
                p.negated()
            ),
            Statement::VarF(_, p) => format!(
                "give a `variant` that no event raises while {p}, and `helpful` events that lower it"
            ),
            Statement::Claim(Claim::Judgement(Judgement::LeadsTo(p, q))) => {
                format!("{UNREACHABLE} the states in {p} from which a step misses {q}")
            }
            Statement::Claim(Claim::Judgement(Judgement::DeadlockFree(p))) => {
                format!(
                    "make some event enabled whenever {p}, or {UNREACHABLE} the deadlocks there"
                )
            }
            Statement::Claim(Claim::Temporal(Temporal::State(p))) => {
                format!("the initialisation must establish {p}")
            }
            Statement::EachStep(_) => {
                format!("{UNREACHABLE} the states from which that step is taken")
            }
            Statement::Whole(_) | Statement::AsFair(..) | Statement::Claim(_) => return None,
        })
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Statement::Claim(Claim::Temporal(Temporal::State(p))) => write!(f, "init({p})"),
            Statement::Claim(claim) => write!(f, "{claim}"),
            Statement::WellDefined(what) => write!(f, "{what} is well defined"),
            Statement::Implication(p, q) => write!(f, "{}", Term::implies(p.clone(), q.clone())),
            Statement::VarC(t, p) => write!(f, "var_c({t}, {p})"),
            Statement::VarD(t, p) => write!(f, "var_d({t}, {p})"),
            Statement::VarF(t, p) => write!(f, "var_f({t}, {p})"),
            Statement::EachStep(p) => write!(f, "each_step({p})"),
            Statement::Whole(machine) => {
                write!(f, "an event of {machine} is taken again and again, or {machine} deadlocks")
            }
            Statement::AsFair(machine, fairness) => write!(f, "`{fairness}` of {machine}"),
        }
    }
}

impl From<Temporal> for Statement {
    fn from(formula: Temporal) -> Statement {
        Statement::Claim(Claim::Temporal(formula))
    }
}

impl From<Judgement> for Statement {
    fn from(judgement: Judgement) -> Statement {
        Statement::Claim(Claim::Judgement(judgement))
    }
}
