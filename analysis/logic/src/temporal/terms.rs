//! Temporal formulas as terms. The rules replace these operators before a prover or an evaluator
//! sees the term.

use super::{EventUse, Temporal};
use crate::{Binder, Binding, Kind, Op, Substitution, Term, Type, Var, fresh_name};

/// The operators that occur only in a property or its clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Modal {
    Always,
    Eventually,
    Next,
    Until,
    Unless,
    Previously,
    Once,
    Historically,
    Since,
    /// Its operands are an `Event` and the arguments; see [`EventUse::occurs`].
    Occurs,
    Enabled,
    Deadlock,
    /// An event's name, which its type holds.
    Event,
    /// The argument `_`.
    Wildcard,
    /// `steps_to(F)`: the number of steps until `F` next holds, or −1 if it never does.
    StepsTo,
    /// A term of a variant, whose operand maps each member of a family to its measure.
    Family(FamilyOrder),
}

/// How the measures of a family are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FamilyOrder {
    /// No member's measure rises, and one falls.
    Pointwise,
    /// A member's measure may rise, so long as it stays below one that falls.
    Multiset,
    /// A member's measure may rise if that of a member with a smaller number falls.
    Lexicographic,
}

impl Modal {
    /// Whether its operands are read at positions other than its own.
    pub fn reads_other_positions(self) -> bool {
        use Modal::*;
        !matches!(self, Occurs | Enabled | Deadlock | Event | Wildcard | Family(_))
    }

    pub(crate) fn result_type(self) -> Option<Type> {
        match self {
            Modal::Event => None,
            Modal::StepsTo | Modal::Family(_) => Some(Type::Int),
            _ => Some(Type::Pred),
        }
    }
}

impl Term {
    pub fn modal(modal: Modal, operands: impl IntoIterator<Item = Term>) -> Term {
        Term::op(Op::Modal(modal), operands)
    }

    pub fn as_modal(&self) -> Option<(Modal, &[Term])> {
        match self.as_op()? {
            (Op::Modal(modal), operands) => Some((modal, operands)),
            _ => None,
        }
    }

    /// Whether a [`Modal`] operator within is one that is `wanted`.
    pub fn has_modal(&self, wanted: &impl Fn(Modal) -> bool) -> bool {
        self.is_modal()
            && (self.as_modal().is_some_and(|(modal, _)| wanted(modal))
                || self.children().any(|child| child.has_modal(wanted)))
    }

    /// Whether a primed name occurs free.
    pub fn has_primes(&self) -> bool {
        self.free_vars().iter().any(Var::is_primed)
    }

    /// Whether the state alone does not settle its value, as it does that of `enabled(e)`.
    pub fn is_positional(&self) -> bool {
        use Modal::*;
        self.has_modal(&|modal| !matches!(modal, Enabled | Deadlock | Event | Wildcard | Family(_)))
            || self.has_primes()
    }

    /// Whether its value is the same at every position of a trace of a machine with these variables.
    pub fn is_rigid(&self, variables: &[Var]) -> bool {
        let changes = |var: &Var| var.is_primed() || variables.iter().any(|v| v.name == var.name);
        !self.is_modal() && !self.free_vars().iter().any(changes)
    }

    /// Renames each name that is primed or taken, and is bound around a [`Modal`] operator or a
    /// primed name. What then replaces those, such as the guards for `enabled(e)` or a timer, is
    /// not captured, and a bound name is never taken for the variable that it hides.
    pub fn with_binders_apart(&self, is_taken: &dyn Fn(&str) -> bool) -> Term {
        if !self.is_modal() && !self.has_primes() {
            return self.clone();
        }
        let Some(binding) = self.as_binding() else {
            return self.map_children(|child| child.with_binders_apart(is_taken));
        };
        let (mut vars, mut renaming) = (binding.vars.clone(), Substitution::default());
        for index in 0..vars.len() {
            let old = vars[index].clone();
            if old.is_primed() || is_taken(&old.name) {
                vars[index].name = fresh_name(old.name.trim_end_matches('\''), |name| {
                    is_taken(name) || self.mentions(name) || vars.iter().any(|v| v.name == name)
                });
                renaming.insert(old.name, vars[index].term());
            }
        }
        let apart = |part: &Term| renaming.apply(part).with_binders_apart(is_taken);
        let (predicate, expression) =
            (apart(&binding.predicate), binding.expression.as_ref().map(apart));
        Term::bind(Binding { binder: binding.binder, vars, predicate, expression })
    }
}

impl Temporal {
    /// Takes a predicate apart. An operator that stands within an expression, as in `bool(□P)`,
    /// stays within a `State`: clauses may have such, but a claim must not.
    pub fn of(term: &Term) -> Temporal {
        use Temporal::*;
        let atom = || if term.has_primes() { Step(term.clone()) } else { State(term.clone()) };
        if !term.is_modal() {
            return atom();
        }
        let part = |operand: &Term| Box::new(Temporal::of(operand));
        match term.kind() {
            Kind::Op(op, operands) => match (*op, &operands[..]) {
                (Op::Not, [a]) => Not(part(a)),
                (Op::And, _) => And(operands.iter().map(Temporal::of).collect()),
                (Op::Or, _) => Or(operands.iter().map(Temporal::of).collect()),
                (Op::Implies, [a, b]) => Implies(part(a), part(b)),
                (Op::Equiv, [a, b]) => Equivalent(part(a), part(b)),
                (Op::Modal(modal), operands) => match (modal, operands) {
                    (Modal::Always, [a]) => Always(part(a)),
                    (Modal::Eventually, [a]) => Eventually(part(a)),
                    (Modal::Next, [a]) => Next(part(a)),
                    (Modal::Until, [a, b]) => Until(part(a), part(b)),
                    (Modal::Unless, [a, b]) => Unless(part(a), part(b)),
                    (Modal::Previously, [a]) => Previously(part(a)),
                    (Modal::Once, [a]) => Once(part(a)),
                    (Modal::Historically, [a]) => Historically(part(a)),
                    (Modal::Since, [a, b]) => Since(part(a), part(b)),
                    (Modal::Deadlock, _) => Deadlock,
                    (Modal::Occurs, _) => EventUse::of(term).map_or_else(atom, Occurs),
                    (Modal::Enabled, _) => EventUse::of(term).map_or_else(atom, Enabled),
                    _ => atom(),
                },
                _ => atom(),
            },
            Kind::Bind(binding) if binding.vars.iter().any(Var::is_primed) => {
                Temporal::of(&term.with_binders_apart(&|_| false))
            }
            Kind::Bind(binding) => match binding.binder {
                Binder::ForAll => ForAll(binding.vars.clone(), part(&binding.predicate)),
                Binder::Exists => Exists(binding.vars.clone(), part(&binding.predicate)),
                _ => atom(),
            },
            Kind::Int(_) | Kind::Var(_) | Kind::Call(..) => atom(),
        }
    }

    pub fn to_term(&self) -> Term {
        use Temporal::*;
        let operands = || self.operands().into_iter().map(Temporal::to_term);
        let bind = |binder, vars: &[Var], body: &Temporal| {
            let (vars, predicate) = (vars.to_vec(), body.to_term());
            Term::bind(Binding { binder, vars, predicate, expression: None })
        };
        let op = match self {
            State(term) | Step(term) => return term.clone(),
            Occurs(used) => return used.occurs(),
            Enabled(used) => return used.enabled(),
            ForAll(vars, body) => return bind(Binder::ForAll, vars, body),
            Exists(vars, body) => return bind(Binder::Exists, vars, body),
            And(parts) if parts.len() < 2 => return Term::and(operands()),
            Or(parts) if parts.len() < 2 => return Term::or(operands()),
            Not(_) => Op::Not,
            And(_) => Op::And,
            Or(_) => Op::Or,
            Implies(..) => Op::Implies,
            Equivalent(..) => Op::Equiv,
            Deadlock => Op::Modal(Modal::Deadlock),
            Always(_) => Op::Modal(Modal::Always),
            Eventually(_) => Op::Modal(Modal::Eventually),
            Next(_) => Op::Modal(Modal::Next),
            Until(..) => Op::Modal(Modal::Until),
            Unless(..) => Op::Modal(Modal::Unless),
            Previously(_) => Op::Modal(Modal::Previously),
            Once(_) => Op::Modal(Modal::Once),
            Historically(_) => Op::Modal(Modal::Historically),
            Since(..) => Op::Modal(Modal::Since),
        };
        Term::op(op, operands())
    }

    /// The formula as a predicate of the rules, if it [is local](Temporal::is_local).
    pub fn as_local(&self) -> Option<Term> {
        self.is_local().then(|| self.to_term())
    }
}
