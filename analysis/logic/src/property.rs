//! Typed temporal properties and their clauses.

use std::fmt;

use crate::{EventGroup, EventUse, Fairness, Modal, Name, Temporal, Term, Var};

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

/// What a property says. The predicates of a judgement that a user states speak of the state
/// alone, and have no [`Modal`] operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    Temporal(Temporal),
    Judgement(Judgement),
}

/// `helpful ∀p·e(p) when H`: fair events that make progress while a condition holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Helpful {
    /// The names after `∀` are its family.
    pub group: EventGroup,
    /// By default, that the group is enabled. It may name the family.
    pub when: Option<Term>,
}

/// A property that `using` names: `p`, or `M0.p` for one of an abstraction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Citation {
    pub machine: Option<Name>,
    pub label: Name,
}

/// What guides a proof and leaves the claim as it is. Its terms may hold [`Modal`] operators.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clauses {
    /// Integers, sets or families, compared lexicographically; none means `0`.
    pub variant: Vec<Term>,
    pub via: Option<Term>,
    pub invariants: Vec<Term>,
    pub using: Vec<Citation>,
    /// A rule's name as written.
    pub by: Option<Name>,
    pub helpful: Vec<Helpful>,
    /// Predicates on the constants, for the instances that are searched first. No proof reads them.
    pub search_with: Vec<Term>,
}

/// `∀parameters·constraint ⇒ claim`, on the traces that meet each assumption in `fair`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub label: Name,
    /// Named unlike anything that the machine's frame declares, but maybe like an event's parameter.
    /// So are the names that the claim binds around a temporal operator.
    pub parameters: Vec<Var>,
    /// Names no variable; `⊤` when there is none.
    pub constraint: Term,
    pub claim: Claim,
    pub fair: Vec<Fairness>,
    /// Whether a clause says `fair ∗`. It bears only on how premises are grouped and named.
    pub has_fair_star: bool,
    pub clauses: Clauses,
}

impl Claim {
    /// The same claim with `map` applied to its formula as one term, or to a judgement's predicates.
    pub fn map_terms(&self, map: &dyn Fn(&Term) -> Term) -> Claim {
        use Judgement::*;
        Claim::Judgement(match self {
            Claim::Temporal(formula) => {
                return Claim::Temporal(Temporal::of(&map(&formula.to_term())));
            }
            Claim::Judgement(LeadsTo(from, to)) => LeadsTo(map(from), map(to)),
            Claim::Judgement(DeadlockFree(p)) => DeadlockFree(map(p)),
            Claim::Judgement(Convergent(p)) => Convergent(map(p)),
            Claim::Judgement(Divergent(p)) => Divergent(map(p)),
        })
    }

    /// The same claim about other state formulas. Capture is the caller's concern.
    pub fn map_states(&self, map: &dyn Fn(&Term) -> Term) -> Claim {
        fn within(term: &Term, map: &dyn Fn(&Term) -> Term) -> Term {
            match term.as_modal() {
                Some((Modal::Event | Modal::Wildcard, _)) => term.clone(),
                _ if term.is_modal() => term.map_children(|child| within(child, map)),
                _ => map(term),
            }
        }
        self.map_terms(&|term| within(term, map))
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

    /// Its formula as one term, or a judgement's predicates.
    pub fn as_terms(&self) -> Vec<Term> {
        match self {
            Claim::Temporal(formula) => vec![formula.to_term()],
            Claim::Judgement(_) => self.states().into_iter().cloned().collect(),
        }
    }
}

impl Clauses {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let helpful = self.helpful.iter().flat_map(|own| own.group.terms().chain(&own.when));
        self.variant.iter().chain(&self.via).chain(&self.invariants).chain(helpful)
    }
}

impl Property {
    /// The claim, the clauses and the fairness assumptions, as terms.
    pub fn terms(&self) -> Vec<Term> {
        let helpful = self.clauses.helpful.iter().map(|own| own.group.occurs());
        let fair = self.fair.iter().map(|own| own.group.occurs());
        let clauses = self.clauses.terms().cloned().chain(helpful).chain(fair);
        self.claim.as_terms().into_iter().chain(clauses).collect()
    }

    /// The events that it names anywhere, each once.
    pub fn named_events(&self) -> Vec<Name> {
        let mut names = indexmap::IndexSet::new();
        for term in self.terms().iter().filter(|term| term.is_modal()) {
            term.walk(&mut |part| names.extend(EventUse::of(part).map(|used| used.event)));
        }
        names.into_iter().collect()
    }
}

impl From<Name> for Citation {
    fn from(label: Name) -> Citation {
        Citation { machine: None, label }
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

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.machine.iter().try_for_each(|machine| write!(f, "{machine}."))?;
        f.write_str(&self.label)
    }
}
