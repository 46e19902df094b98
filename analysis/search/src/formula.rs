//! What a trace must do to violate a claim, as a formula of LTL on the extended machine with its
//! negations pushed inward.

use eventb_logic::{Claim, Judgement, Machine, Substitution, Temporal, Term, Var};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::atom::{Atom, Pattern};

/// The most formulas that are translated. Each `⇔` needs both of its operands twice.
const MAX_WORK: usize = 200_000;

/// An index into [`Violation::nodes`].
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The atom at this index has this truth value.
    Atom(usize, bool),
    /// Whether no event of the machine is enabled.
    Deadlock(bool),
    And(Vec<Id>),
    Or(Vec<Id>),
    Next(Id),
    Until(Id, Id),
    /// The second holds up to and including a state where the first does, or for ever.
    Release(Id, Id),
    Previous {
        inner: Id,
        at_start: bool,
    },
    Since(Id, Id),
    /// `Release`, looking back: the second has held since the first last did, or all along.
    Trigger(Id, Id),
    Quantified {
        is_universal: bool,
        var: Var,
        body: Id,
    },
}

#[derive(Clone, Default)]
pub(crate) struct Violation {
    pub(crate) atoms: IndexSet<Atom, FxBuildHasher>,
    /// Operands come before what is made of them.
    pub(crate) nodes: IndexSet<Node, FxBuildHasher>,
    pub(crate) root: Id,
    /// The names that its quantifiers bind. No two are alike, nor is any like a name of the model.
    pub(crate) bound: Vec<Var>,
}

impl Violation {
    /// `None` if it is too large, or names an event that the machine lacks.
    pub(crate) fn of(claim: &Claim, machine: &Machine) -> Option<Violation> {
        let mut violation = Violation::default();
        violation.root = match claim {
            Claim::Temporal(formula) => {
                let violation = &mut violation;
                Translation { violation, machine, work: 0 }.of(
                    formula,
                    false,
                    &Substitution::default(),
                )?
            }
            Claim::Judgement(judgement) => violation.against(judgement),
        };
        Some(violation)
    }

    pub(crate) fn add(&mut self, node: Node) -> Id {
        self.nodes.insert_full(node).0
    }

    fn atom(&mut self, atom: Atom, truth: bool) -> Id {
        let index = self.atoms.insert_full(atom).0;
        self.add(Node::Atom(index, truth))
    }

    fn predicate(&mut self, term: &Term, truth: bool) -> Id {
        self.atom(Atom::Predicate(term.clone()), truth)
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
                let missed = self.predicate(to, false);
                vec![
                    self.predicate(from, true),
                    self.add(Node::Deadlock(false)),
                    self.add(Node::Next(missed)),
                ]
            }
            Judgement::DeadlockFree(term) => {
                vec![self.predicate(term, true), self.add(Node::Deadlock(true))]
            }
            Judgement::Convergent(term) => {
                let inside = self.predicate(term, true);
                vec![self.always(inside)]
            }
            Judgement::Divergent(term) => {
                vec![self.predicate(term, false), self.add(Node::Deadlock(false))]
            }
        };
        let all = self.add(Node::And(parts));
        let once = self.eventually(all);
        if matches!(judgement, Judgement::Divergent(_)) { self.always(once) } else { once }
    }
}

struct Translation<'a> {
    violation: &'a mut Violation,
    machine: &'a Machine,
    work: usize,
}

impl Translation<'_> {
    /// That `formula` has the truth value `wanted`. `scope` renames the names that are bound.
    fn of(&mut self, formula: &Temporal, wanted: bool, scope: &Substitution) -> Option<Id> {
        self.work += 1;
        if self.work > MAX_WORK {
            return None;
        }
        let connect = |all: bool, parts| if all { Node::And(parts) } else { Node::Or(parts) };
        let until =
            |is_strong, a, b| if is_strong { Node::Until(a, b) } else { Node::Release(a, b) };
        let since =
            |is_strong, a, b| if is_strong { Node::Since(a, b) } else { Node::Trigger(a, b) };
        let mut atom = |atom: Atom| Some(self.violation.atom(atom.with(scope), wanted));
        let node = match formula {
            Temporal::State(term) | Temporal::Step(term) => {
                return atom(Atom::Predicate(term.clone()));
            }
            Temporal::Occurs(used) => {
                return atom(Atom::Taken(Pattern::new(self.machine, used.clone())?));
            }
            Temporal::Enabled(used) => {
                return atom(Atom::Enabled(Pattern::new(self.machine, used.clone())?));
            }
            Temporal::Deadlock => Node::Deadlock(wanted),
            Temporal::Not(inner) => return self.of(inner, !wanted, scope),
            Temporal::And(parts) | Temporal::Or(parts) => connect(
                matches!(formula, Temporal::And(_)) == wanted,
                parts.iter().map(|part| self.of(part, wanted, scope)).collect::<Option<_>>()?,
            ),
            Temporal::Implies(premise, conclusion) => connect(
                !wanted,
                vec![self.of(premise, !wanted, scope)?, self.of(conclusion, wanted, scope)?],
            ),
            Temporal::Equivalent(left, right) => {
                let mut case = |truth: bool| {
                    let left = self.of(left, truth, scope)?;
                    let right = self.of(right, truth == wanted, scope)?;
                    Some(self.violation.add(Node::And(vec![left, right])))
                };
                Node::Or(vec![case(true)?, case(false)?])
            }
            Temporal::ForAll(vars, body) | Temporal::Exists(vars, body) => {
                let is_universal = matches!(formula, Temporal::ForAll(..)) == wanted;
                return self.quantified(is_universal, vars, body, wanted, scope);
            }
            Temporal::Always(inner) | Temporal::Eventually(inner) => {
                let is_strong = matches!(formula, Temporal::Eventually(_)) == wanted;
                let inner = self.of(inner, wanted, scope)?;
                until(is_strong, self.violation.add(connect(is_strong, Vec::new())), inner)
            }
            Temporal::Historically(inner) | Temporal::Once(inner) => {
                let is_strong = matches!(formula, Temporal::Once(_)) == wanted;
                let inner = self.of(inner, wanted, scope)?;
                since(is_strong, self.violation.add(connect(is_strong, Vec::new())), inner)
            }
            // Every trace of the extended machine is infinite, so `next` is its own dual.
            Temporal::Next(inner) => Node::Next(self.of(inner, wanted, scope)?),
            Temporal::Previously(inner) => {
                Node::Previous { inner: self.of(inner, wanted, scope)?, at_start: !wanted }
            }
            Temporal::Until(left, right) => {
                until(wanted, self.of(left, wanted, scope)?, self.of(right, wanted, scope)?)
            }
            // `F unless G` is `G` releases `F ∨ G`.
            Temporal::Unless(left, right) => {
                let (left, right) = (self.of(left, wanted, scope)?, self.of(right, wanted, scope)?);
                until(!wanted, right, self.violation.add(connect(!wanted, vec![left, right])))
            }
            Temporal::Since(left, right) => {
                since(wanted, self.of(left, wanted, scope)?, self.of(right, wanted, scope)?)
            }
        };
        Some(self.violation.add(node))
    }

    fn quantified(
        &mut self,
        is_universal: bool,
        vars: &[Var],
        body: &Temporal,
        wanted: bool,
        scope: &Substitution,
    ) -> Option<Id> {
        let Some((first, rest)) = vars.split_first() else { return self.of(body, wanted, scope) };
        let var =
            Var::new(format!("{}@q{}", first.name, self.violation.bound.len()), first.ty.clone());
        self.violation.bound.push(var.clone());
        let mut scope = scope.clone();
        scope.insert(first.name.clone(), var.term());
        let body = self.quantified(is_universal, rest, body, wanted, &scope)?;
        Some(self.violation.add(Node::Quantified { is_universal, var, body }))
    }
}

/// A bound name as the user wrote it.
pub(crate) fn written(bound: &Var) -> &str {
    bound.name.rsplit_once('@').map_or(&bound.name, |(name, _)| name)
}
