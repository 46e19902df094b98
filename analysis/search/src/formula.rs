//! What a trace must do to violate a claim, as a formula of LTL on the extended machine with its
//! negations pushed inward.

use eventb_logic::{Claim, Judgement, Temporal, Term};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// An index into [`Violation::nodes`].
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The state formula at this index has this truth value.
    Atom(usize, bool),
    /// Whether no event of the machine is enabled.
    Deadlock(bool),
    And(Vec<Id>),
    Or(Vec<Id>),
    Next(Id),
    Until(Id, Id),
    /// The second holds up to and including a state where the first does, or for ever.
    Release(Id, Id),
}

#[derive(Default)]
pub(crate) struct Violation {
    pub(crate) atoms: IndexSet<Term, FxBuildHasher>,
    /// Operands come before what is made of them.
    pub(crate) nodes: IndexSet<Node, FxBuildHasher>,
    pub(crate) root: Id,
}

impl Violation {
    pub(crate) fn of(claim: &Claim) -> Violation {
        let mut violation = Violation::default();
        violation.root = match claim {
            Claim::Temporal(formula) => violation.temporal(formula, false),
            Claim::Judgement(judgement) => violation.against(judgement),
        };
        violation
    }

    fn add(&mut self, node: Node) -> Id {
        self.nodes.insert_full(node).0
    }

    fn atom(&mut self, term: &Term, truth: bool) -> Id {
        let index = self.atoms.insert_full(term.clone()).0;
        self.add(Node::Atom(index, truth))
    }

    fn eventually(&mut self, inner: Id) -> Id {
        let top = self.add(Node::And(Vec::new()));
        self.add(Node::Until(top, inner))
    }

    fn always(&mut self, inner: Id) -> Id {
        let bottom = self.add(Node::Or(Vec::new()));
        self.add(Node::Release(bottom, inner))
    }

    fn against(&mut self, judgement: &Judgement) -> Id {
        let parts = match judgement {
            Judgement::LeadsTo(from, to) => {
                let missed = self.atom(to, false);
                vec![
                    self.atom(from, true),
                    self.add(Node::Deadlock(false)),
                    self.add(Node::Next(missed)),
                ]
            }
            Judgement::DeadlockFree(term) => {
                vec![self.atom(term, true), self.add(Node::Deadlock(true))]
            }
            Judgement::Convergent(term) => {
                let inside = self.atom(term, true);
                vec![self.always(inside)]
            }
            Judgement::Divergent(term) => {
                vec![self.atom(term, false), self.add(Node::Deadlock(false))]
            }
        };
        let all = self.add(Node::And(parts));
        let once = self.eventually(all);
        if matches!(judgement, Judgement::Divergent(_)) { self.always(once) } else { once }
    }

    /// That `formula` has the truth value `wanted`.
    fn temporal(&mut self, formula: &Temporal, wanted: bool) -> Id {
        let connect = |all: bool, parts| if all { Node::And(parts) } else { Node::Or(parts) };
        let node = match formula {
            Temporal::State(term) => return self.atom(term, wanted),
            Temporal::Not(inner) => return self.temporal(inner, !wanted),
            Temporal::Always(inner) | Temporal::Eventually(inner) => {
                let is_always = matches!(formula, Temporal::Always(_)) == wanted;
                let inner = self.temporal(inner, wanted);
                return if is_always { self.always(inner) } else { self.eventually(inner) };
            }
            Temporal::And(parts) | Temporal::Or(parts) => connect(
                matches!(formula, Temporal::And(_)) == wanted,
                parts.iter().map(|part| self.temporal(part, wanted)).collect(),
            ),
            Temporal::Implies(premise, conclusion) => connect(
                !wanted,
                vec![self.temporal(premise, !wanted), self.temporal(conclusion, wanted)],
            ),
            Temporal::Until(left, right) => {
                let (left, right) = (self.temporal(left, wanted), self.temporal(right, wanted));
                if wanted { Node::Until(left, right) } else { Node::Release(left, right) }
            }
            // The evaluator gives such an atom no value.
            other => return self.atom(&other.to_term(), wanted),
        };
        self.add(node)
    }
}
