//! The subformulas of a violation and of the fairness assumptions, with no quantifier left.

use eventb_logic::{Modal, Property, Strength, Substitution, Temporal, Term, Var};
use rustc_hash::FxHashMap;

use super::ranges::{family_values, values};
use crate::table::Table;

/// An index into the entries. Operands come before what they are part of.
pub(super) type Id = usize;
/// A truth value for each formula that has a bit.
pub(super) type Bits = u64;
/// A set of promises, by their indices.
pub(super) type Promises = u128;

const MAX_ENTRIES: usize = 2000;

pub(super) enum Node {
    /// A predicate on the state or on the step, or `[e]`.
    Atom(Temporal),
    Not(Id),
    Junction {
        all: bool,
        parts: Vec<Id>,
    },
    /// What a position says of a formula that only its step will settle.
    Guess(Id),
    Next(Id),
    /// `goal ∨ (hold ∧ next this)`: `◇`, `□`, `until` and `unless`.
    Until {
        hold: Id,
        goal: Id,
    },
    Previously(Id),
    /// `goal ∨ (hold ∧ previously this)`, where a weak one counts as true before the start.
    Since {
        hold: Id,
        goal: Id,
        is_weak: bool,
    },
}

pub(super) struct Entry {
    pub(super) node: Node,
    pub(super) term: Term,
    /// Its bit, or zero if it has none.
    pub(super) bit: Bits,
    /// Whether the state and the bits give its truth, without the step.
    pub(super) is_settled: bool,
    /// Whether TIMER assumes it at every position.
    pub(super) is_assumed: bool,
}

/// While `pending` holds, `kept` is sure to come, and so its timer falls.
pub(super) struct Promise {
    pub(super) pending: Id,
    pub(super) kept: Id,
    /// A timer that never rises. The promise counts only on the steps where that does not fall.
    pub(super) prelude: Option<Term>,
}

#[derive(Default)]
pub(super) struct Tableau {
    pub(super) entries: Vec<Entry>,
    pub(super) promises: Vec<Promise>,
    /// The violation, which is settled.
    pub(super) root: Id,
    ids: FxHashMap<Term, Id>,
    bits: u32,
}

pub(super) fn steps_to(formula: Term) -> Term {
    Term::modal(Modal::StepsTo, [formula])
}

impl Tableau {
    /// `None` if it is too large, or a bound name has no finite range of named values.
    pub(super) fn new(
        claim: &Temporal,
        property: &Property,
        variables: &[Var],
        table: &Table,
    ) -> Option<Tableau> {
        let (mut tableau, violation) = (Tableau::default(), claim.negated().to_term());
        tableau.root = tableau.settled(&violation, table)?;
        for part in violation.conjuncts() {
            if Temporal::of(part).lasts(variables) {
                let id = tableau.add(part, table)?;
                tableau.assume(id);
            }
        }
        for fair in &property.fair {
            for choice in family_values(&fair.group, table)? {
                let group = fair.group.map_terms(|term| choice.apply(term));
                let (enabled, taken) = (group.enabled(), group.occurs());
                let (pending, kept, prelude) = match fair.strength {
                    Strength::Weak => (Term::top(), Term::or([enabled.negated(), taken]), None),
                    Strength::Strong => {
                        let disabled = Term::modal(Modal::Always, [enabled.negated()]);
                        (enabled, taken, Some(steps_to(disabled)))
                    }
                };
                let (pending, kept) = (tableau.add(&pending, table)?, tableau.add(&kept, table)?);
                tableau.promises.push(Promise { pending, kept, prelude });
            }
        }
        (tableau.promises.len() <= Promises::BITS as usize).then_some(tableau)
    }

    fn assume(&mut self, id: Id) {
        self.entries[id].is_assumed = true;
        let implied = match &self.entries[id].node {
            Node::Junction { all: true, parts } => parts.clone(),
            Node::Until { hold, goal } if self.entries[*goal].term == Term::bottom() => vec![*hold],
            _ => Vec::new(),
        };
        implied.into_iter().for_each(|part| self.assume(part));
    }

    fn push(&mut self, node: Node, term: &Term) -> Option<Id> {
        let is_settled = |id: &Id| self.entries[*id].is_settled;
        let (has_bit, is_settled) = match &node {
            Node::Atom(_) => (false, !term.is_positional()),
            Node::Not(inner) => (false, is_settled(inner)),
            Node::Junction { parts, .. } => (false, parts.iter().all(is_settled)),
            Node::Next(_) => (false, false),
            _ => (true, true),
        };
        let bit = if has_bit { Bits::checked_shl(1, self.bits)? } else { 0 };
        self.bits += u32::from(has_bit);
        self.entries.push(Entry { node, term: term.clone(), bit, is_settled, is_assumed: false });
        (self.entries.len() <= MAX_ENTRIES).then(|| self.entries.len() - 1)
    }

    /// An entry that gives the formula's truth at a position whose step is not known yet.
    fn settled(&mut self, term: &Term, table: &Table) -> Option<Id> {
        let id = self.add(term, table)?;
        let is_guess = |entry: &Entry| matches!(entry.node, Node::Guess(own) if own == id);
        match self.entries[id].is_settled {
            true => Some(id),
            false => {
                self.entries.iter().position(is_guess).or_else(|| self.push(Node::Guess(id), term))
            }
        }
    }

    fn add(&mut self, term: &Term, table: &Table) -> Option<Id> {
        if let Some(&id) = self.ids.get(term) {
            return Some(id);
        }
        let node = self.node(term, table)?;
        let id = self.push(node, term)?;
        self.ids.insert(term.clone(), id);
        let (pending, kept) = match term.as_modal() {
            Some((Modal::Eventually | Modal::Until, [.., goal])) => (id, self.add(goal, table)?),
            Some((Modal::Always | Modal::Unless, [hold, ..])) => {
                (self.add(&term.negated(), table)?, self.add(&hold.negated(), table)?)
            }
            _ => return Some(id),
        };
        self.promises.push(Promise { pending, kept, prelude: None });
        Some(id)
    }

    fn node(&mut self, term: &Term, table: &Table) -> Option<Node> {
        use Temporal::*;
        if !term.is_positional() {
            return Some(Node::Atom(State(term.clone())));
        }
        let formula = Temporal::of(term);
        let mut operands: Vec<Term> =
            formula.operands().into_iter().map(Temporal::to_term).collect();
        // These are rewritten so that each kind of node has operands of one meaning.
        match (&formula, &operands[..]) {
            (Implies(..), [a, b]) => operands = vec![a.negated(), b.clone()],
            (Equivalent(..), [a, b]) => {
                operands =
                    [(a, b), (b, a)].map(|(a, b)| Term::implies(a.clone(), b.clone())).into();
            }
            (Eventually(_) | Once(_), _) => operands.insert(0, Term::top()),
            (Always(_) | Historically(_), _) => operands.push(Term::bottom()),
            (ForAll(names, _) | Exists(names, _), [body]) => {
                let choices = values(names, body, matches!(formula, Exists(..)), table)?;
                operands = choices.iter().map(|choice: &Substitution| choice.apply(body)).collect();
            }
            _ => {}
        }
        let is_read_later = matches!(formula, Next(_) | Once(_) | Historically(_) | Since(..));
        let id = |operand| match is_read_later {
            true => self.settled(operand, table),
            false => self.add(operand, table),
        };
        let parts: Vec<Id> = operands.iter().map(id).collect::<Option<_>>()?;
        Some(match formula {
            Step(_) | Occurs(_) => Node::Atom(formula),
            Not(_) => Node::Not(parts[0]),
            And(_) | Equivalent(..) | ForAll(..) => Node::Junction { all: true, parts },
            Or(_) | Implies(..) | Exists(..) => Node::Junction { all: false, parts },
            Next(_) => Node::Next(parts[0]),
            Always(_) | Eventually(_) | Temporal::Until(..) | Unless(..) => {
                Node::Until { hold: parts[0], goal: parts[1] }
            }
            Previously(_) => Node::Previously(parts[0]),
            Once(_) | Historically(_) | Since(..) => {
                let is_weak = matches!(formula, Historically(_));
                Node::Since { hold: parts[0], goal: parts[1], is_weak }
            }
            State(_) | Enabled(_) | Deadlock => return None,
        })
    }
}
