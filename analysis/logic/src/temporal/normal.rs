//! An equivalent of a formula that has a [`Shape`](super::Shape), where there is one. Trusted:
//! every rewrite here must keep the formula's truth at the first position of every trace.

use super::Temporal::{self, *};
use super::{Modal, Trigger};
use crate::{Op, Term, Var};

/// `⇔` and a negated `until` write an operand twice, so nesting them is bounded.
const MAX_DOUBLINGS: usize = 6;

impl Temporal {
    /// A conjunction of formulas `A ⇒ T` and `□(A ⇒ T)`, maybe under `∀`, in which negations stand
    /// only on local formulas. `variables` are those of the machine.
    pub fn normal_form(&self, variables: &[Var]) -> Temporal {
        if doublings(self) > MAX_DOUBLINGS {
            return self.clone();
        }
        Orientation { variables }.claim(false, Vec::new(), signed(self, true))
    }

    /// The negation, pushed inward as far as the local formulas and the past operators.
    pub fn negated(&self) -> Temporal {
        if doublings(self) > MAX_DOUBLINGS { not(self) } else { signed(self, false) }
    }
}

fn doublings(formula: &Temporal) -> usize {
    let own = matches!(formula, Equivalent(..) | Until(..) | Unless(..)) && !formula.is_local();
    usize::from(own) + formula.operands().into_iter().map(doublings).max().unwrap_or(0)
}

fn not(formula: &Temporal) -> Temporal {
    Temporal::of(&formula.to_term().negated())
}

/// That `formula` has the truth value `wanted`, with no `¬`, `⇒` or `⇔` above a future operator.
fn signed(formula: &Temporal, wanted: bool) -> Temporal {
    let same = |part: &Temporal| signed(part, wanted);
    let opposite = |part: &Temporal| signed(part, !wanted);
    let opaque = || if wanted { formula.clone() } else { not(formula) };
    match formula {
        _ if formula.is_local() => opaque(),
        Not(inner) => opposite(inner),
        And(parts) => junction(wanted, parts.iter().map(same)),
        Or(parts) => junction(!wanted, parts.iter().map(same)),
        Implies(a, b) => junction(!wanted, [opposite(a), same(b)]),
        Equivalent(a, b) => {
            let given_a = junction(false, [signed(a, false), same(b)]);
            junction(true, [given_a, junction(false, [opposite(b), signed(a, true)])])
        }
        ForAll(names, body) | Exists(names, body) => {
            let is_universal = matches!(formula, ForAll(..)) == wanted;
            (if is_universal { ForAll } else { Exists })(names.clone(), Box::new(same(body)))
        }
        Always(body) | Eventually(body) if matches!(formula, Always(_)) == wanted => {
            always(same(body))
        }
        Always(body) | Eventually(body) => eventually(same(body)),
        // Every trace of the extended machine is infinite, so `next` is its own dual.
        Next(body) => Next(Box::new(same(body))),
        Until(a, b) | Unless(a, b) => {
            let (hold, end) = match wanted {
                true => (same(a), same(b)),
                false => (same(b), junction(true, [same(a), same(b)])),
            };
            let is_strong = matches!(formula, Until(..)) == wanted;
            (if is_strong { Until } else { Unless })(Box::new(hold), Box::new(end))
        }
        _ => opaque(),
    }
}

/// The conjunction of the parts, or else their disjunction, flattened.
fn junction(all: bool, parts: impl IntoIterator<Item = Temporal>) -> Temporal {
    let terms = parts.into_iter().map(|part| part.to_term());
    Temporal::of(&if all { Term::and(terms) } else { Term::or(terms) })
}

fn always(body: Temporal) -> Temporal {
    match &body {
        Always(_) => body,
        Eventually(inner) if matches!(**inner, Always(_)) => body,
        _ => body.always(),
    }
}

fn eventually(body: Temporal) -> Temporal {
    match body {
        Eventually(_) => body,
        Always(ref inner) if matches!(**inner, Eventually(_)) => body,
        Until(_, goal) => eventually(*goal),
        Or(ref parts) if !body.is_local() => junction(false, parts.iter().cloned().map(eventually)),
        _ => body.eventually(),
    }
}

/// Turns disjunctions into implications, and moves `∧` and `∀` outward.
struct Orientation<'a> {
    variables: &'a [Var],
}

impl Orientation<'_> {
    /// An equivalent of `conditions ⇒ promise`, under `□` if it `recurs`.
    fn claim(&self, recurs: bool, mut conditions: Vec<Term>, promise: Temporal) -> Temporal {
        let is_unconditional = conditions.iter().all(|own| own.is_rigid(self.variables));
        let is_named = |var: &Var| conditions.iter().any(|own| own.mentions(&var.name));
        match promise {
            _ if promise.is_local() => {}
            And(parts) => {
                let parts = parts.into_iter();
                return And(parts
                    .map(|part| self.claim(recurs, conditions.clone(), part))
                    .collect());
            }
            Or(parts) => {
                let mut parts = with_one_goal(parts);
                let chosen = (0..parts.len()).max_by_key(|&index| preference(&parts[index]));
                let promise = parts.remove(chosen.unwrap_or_default());
                conditions.extend(parts.iter().map(|other| other.negated().to_term()));
                return self.claim(recurs, conditions, promise);
            }
            ForAll(names, body) if !names.iter().any(is_named) => {
                return ForAll(names, Box::new(self.claim(recurs, conditions, *body)));
            }
            Always(body) if is_unconditional => return self.claim(true, conditions, *body),
            Next(body) if recurs => {
                let before = Term::modal(Modal::Previously, [Term::and(conditions)]);
                return self.claim(true, vec![before], *body);
            }
            _ => {}
        }
        let condition = Some(Term::and(conditions)).filter(|condition| !condition.is(Op::Top));
        Trigger { recurs, condition }.promises(promise)
    }
}

/// Joins the disjuncts `◇P` and `◇Q` into `◇(P ∨ Q)`.
fn with_one_goal(parts: Vec<Temporal>) -> Vec<Temporal> {
    let (mut goals, mut others) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            Eventually(goal) if goal.is_local() => goals.push(*goal),
            other => others.push(other),
        }
    }
    if !goals.is_empty() {
        others.push(junction(false, goals).eventually());
    }
    others
}

/// Which disjunct to read as the promise; the negations of the others are its conditions.
fn preference(disjunct: &Temporal) -> u8 {
    match disjunct {
        _ if disjunct.is_local() => 0,
        Previously(_) | Once(_) | Historically(_) | Since(..) | Not(_) | Exists(..) => 1,
        _ => 2,
    }
}
