//! Typed expressions and predicates: immutable, shared and cheap to clone.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use crate::{Callee, Meaning, Op, Type};

pub type Name = smol_str::SmolStr;

/// No set, constant, variable, parameter or bound name of a model begins with one of these, so
/// the names that the prover and the evaluator make up with them are new.
pub const GENERATED_MARKS: [char; 3] = ['?', '!', '@'];

/// A constant, variable, parameter or bound name. Within a scope its name alone identifies it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    pub name: Name,
    pub ty: Type,
}

impl Var {
    pub fn new(name: impl Into<Name>, ty: Type) -> Var {
        Var { name: name.into(), ty }
    }

    /// Its value after an event, `x'`.
    pub fn primed(&self) -> Var {
        Var::new(Name::from_iter([&self.name, "'"]), self.ty.clone())
    }

    pub fn is_primed(&self) -> bool {
        self.name.ends_with('\'')
    }

    pub fn term(&self) -> Term {
        Term::new(Kind::Var(self.clone()), self.ty.clone())
    }
}

/// `==` compares bound names too; [`Term::alpha_eq`] does not.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    ty: Type,
    hash: u64,
    /// One bit for each name within, so that most searches for a name stop at once.
    names: u64,
    size: u32,
    height: u8,
    partial: bool,
    modal: bool,
    calls: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Int(BigInt),
    Var(Var),
    Op(Op, Box<[Term]>),
    Bind(Box<Binding>),
    /// An operator of a theory, with its arguments. Its definition has no free name but those.
    Call(Callee, Box<[Term]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub binder: Binder,
    /// One or more, with distinct names. They hide free names that are spelled alike.
    pub vars: Vec<Var>,
    pub predicate: Term,
    /// Absent exactly for `∀` and `∃`.
    pub expression: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    ForAll,
    Exists,
    /// `{x·P ∣ E}`. A lambda is the set whose `E` is `pattern ↦ body`: see [`Binding::as_lambda`].
    Set,
    Union,
    Inter,
}

impl Binding {
    /// The pattern and body, when this is `{x·P ∣ pattern ↦ body}` and the pattern is a tree of
    /// maplets that holds each bound name once. Such a set is a function.
    pub fn as_lambda(&self) -> Option<(&Term, &Term)> {
        fn leaves<'a>(pattern: &'a Term, found: &mut Vec<&'a Var>) -> bool {
            match (pattern.as_var(), pattern.as_op()) {
                (Some(var), _) => {
                    found.push(var);
                    true
                }
                (_, Some((Op::Maplet, [left, right]))) => {
                    leaves(left, found) && leaves(right, found)
                }
                _ => false,
            }
        }
        let (Binder::Set, (Op::Maplet, [pattern, body])) =
            (self.binder, self.expression.as_ref()?.as_op()?)
        else {
            return None;
        };
        let mut found = Vec::new();
        (leaves(pattern, &mut found) && found.into_iter().eq(&self.vars)).then_some((pattern, body))
    }

    pub fn binds(&self, name: &str) -> bool {
        self.vars.iter().any(|var| var.name == name)
    }
}

pub(crate) fn name_bit(name: &str) -> u64 {
    1 << (FxBuildHasher.hash_one(name) % 64)
}

impl Term {
    pub(crate) fn new(kind: Kind, ty: Type) -> Term {
        let (mut names, mut partial) = match &kind {
            Kind::Var(var) => (name_bit(&var.name), false),
            Kind::Op(op, _) => (0, op.is_partial()),
            Kind::Bind(binding) => (0, binding.binder == Binder::Inter),
            Kind::Call(callee, _) => (0, !callee.operator().signature.condition.is(Op::Top)),
            Kind::Int(_) => (0, false),
        };
        let mut modal = matches!(kind, Kind::Op(Op::Modal(_), _));
        let (mut size, mut below, mut calls) = (1_u32, 0, matches!(kind, Kind::Call(..)));
        for Term(child) in children(&kind) {
            names |= child.names;
            partial |= child.partial;
            modal |= child.modal;
            calls |= child.calls;
            below = child.height.max(below);
            size = size.saturating_add(child.size);
        }
        let height = below.saturating_add(if matches!(kind, Kind::Bind(_)) { 8 } else { 1 });
        let hash = FxBuildHasher.hash_one(&kind);
        Term(Arc::new(Node { kind, ty, hash, names, size, height, partial, modal, calls }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    /// Whether a partial operator occurs within.
    pub fn may_be_undefined(&self) -> bool {
        self.0.partial
    }

    /// Whether a [`Modal`](crate::Modal) operator occurs within.
    pub fn is_modal(&self) -> bool {
        self.0.modal
    }

    /// Whether an operator of a theory occurs within.
    pub fn has_calls(&self) -> bool {
        self.0.calls
    }

    /// About how much stack its evaluation takes, up to 255: a binding counts as several levels.
    pub(crate) fn height(&self) -> usize {
        self.0.height.into()
    }

    /// Its nodes when written out. Parts are shared, so this may be far more than its memory.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub(crate) fn name_bits(&self) -> u64 {
        self.0.names
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        match self.kind() {
            Kind::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.kind() {
            Kind::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_op(&self) -> Option<(Op, &[Term])> {
        match self.kind() {
            Kind::Op(op, args) => Some((*op, args)),
            _ => None,
        }
    }

    pub fn as_binding(&self) -> Option<&Binding> {
        match self.kind() {
            Kind::Bind(binding) => Some(binding),
            _ => None,
        }
    }

    pub fn is(&self, op: Op) -> bool {
        matches!(self.kind(), Kind::Op(own, _) if *own == op)
    }

    /// The operands, or a binding's predicate and expression.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        children(self.kind())
    }

    /// The same node over new children of the same types. Capture is the caller's concern.
    pub fn map_children<'a>(&'a self, mut map: impl FnMut(&'a Term) -> Term) -> Term {
        // Most passes change few nodes, so nothing is allocated until a child differs.
        let mut rest = self.children();
        let change = rest.by_ref().enumerate().find_map(|(index, old)| {
            Some((index, map(old))).filter(|(_, new)| !Arc::ptr_eq(&new.0, &old.0))
        });
        let Some((unchanged, first_new)) = change else { return self.clone() };
        let mut mapped = Vec::with_capacity(unchanged + 1 + rest.size_hint().0);
        mapped.extend(self.children().take(unchanged).cloned().chain([first_new]));
        mapped.extend(rest.map(map));
        let kind = match self.kind() {
            Kind::Int(_) | Kind::Var(_) => return self.clone(),
            Kind::Op(op, _) => Kind::Op(*op, mapped.into()),
            Kind::Call(callee, _) => Kind::Call(callee.clone(), mapped.into()),
            Kind::Bind(binding) => Kind::Bind(Box::new(Binding {
                binder: binding.binder,
                vars: binding.vars.clone(),
                predicate: mapped.remove(0),
                expression: mapped.pop(),
            })),
        };
        Term::new(kind, self.ty().clone())
    }

    /// Calls `visit` on this term and all within it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    /// The conjuncts, through nested conjunctions; none for `⊤`.
    pub fn conjuncts(&self) -> Vec<&Term> {
        match self.as_op() {
            Some((Op::And, args)) => args.iter().flat_map(Term::conjuncts).collect(),
            Some((Op::Top, _)) => Vec::new(),
            _ => vec![self],
        }
    }

    /// Whether `name` occurs free.
    pub fn mentions(&self, name: &str) -> bool {
        fn search(term: &Term, name: &str, bit: u64) -> bool {
            term.0.names & bit != 0
                && match term.kind() {
                    Kind::Var(var) => var.name == name,
                    Kind::Bind(binding) if binding.binds(name) => false,
                    _ => term.children().any(|child| search(child, name, bit)),
                }
        }
        search(self, name, name_bit(name))
    }

    /// The free names, in order of first occurrence. Carrier sets are not among them.
    pub fn free_vars(&self) -> Vec<Var> {
        fn collect<'a>(
            term: &'a Term,
            bound: &mut Vec<&'a Name>,
            found: &mut IndexSet<&'a Var, FxBuildHasher>,
        ) {
            let depth = bound.len();
            match term.kind() {
                Kind::Var(var) if !bound.contains(&&var.name) => drop(found.insert(var)),
                Kind::Bind(binding) => bound.extend(binding.vars.iter().map(|var| &var.name)),
                _ => {}
            }
            term.children().for_each(|child| collect(child, bound, found));
            bound.truncate(depth);
        }
        let mut found = IndexSet::default();
        collect(self, &mut Vec::new(), &mut found);
        found.into_iter().cloned().collect()
    }

    /// Equality up to the spelling of bound names.
    pub fn alpha_eq(&self, other: &Term) -> bool {
        alpha_eq(self, other, &mut Vec::new())
    }

    /// Whether this set is written as a whole type: ℤ, BOOL, a carrier set, or ℙ, ×, ↔ or a
    /// datatype of those.
    pub fn is_type_expression(&self) -> bool {
        match self.as_op() {
            Some((Op::Integers | Op::Bools | Op::Carrier, _)) => true,
            Some((Op::Pow | Op::Product | Op::Arrow(crate::Arrow::RELATION), args)) => {
                args.iter().all(Term::is_type_expression)
            }
            _ => self.as_call().is_some_and(|(callee, args)| {
                matches!(callee.operator().meaning, Meaning::Set)
                    && args.iter().all(Term::is_type_expression)
            }),
        }
    }

    /// Whether this predicate is `⊤`, `E ∈ Type` or `E ⊆ Type`.
    pub fn is_trivial(&self) -> bool {
        match self.as_op() {
            Some((Op::Top, _)) => true,
            Some((Op::In | Op::SubsetEq, [_, set])) => set.is_type_expression(),
            _ => false,
        }
    }
}

fn children(kind: &Kind) -> impl Iterator<Item = &Term> {
    let (first, extra) = match kind {
        Kind::Int(_) | Kind::Var(_) => (&[][..], None),
        Kind::Op(_, args) | Kind::Call(_, args) => (&args[..], None),
        Kind::Bind(binding) => {
            (std::slice::from_ref(&binding.predicate), binding.expression.as_ref())
        }
    };
    first.iter().chain(extra)
}

fn alpha_eq<'a>(left: &'a Term, right: &'a Term, bound: &mut Vec<(&'a Name, &'a Name)>) -> bool {
    if bound.is_empty() && Arc::ptr_eq(&left.0, &right.0) {
        return true;
    } else if left.size() != right.size() {
        return false;
    }
    let depth = bound.len();
    let same_node = match (left.kind(), right.kind()) {
        (Kind::Int(a), Kind::Int(b)) => a == b,
        (Kind::Var(a), Kind::Var(b)) => {
            match bound.iter().rfind(|pair| *pair.0 == a.name || *pair.1 == b.name) {
                Some(pair) => *pair == (&a.name, &b.name),
                None => a.name == b.name,
            }
        }
        (Kind::Op(a, a_args), Kind::Op(b, b_args)) => a == b && a_args.len() == b_args.len(),
        (Kind::Call(a, _), Kind::Call(b, _)) => a == b,
        (Kind::Bind(a), Kind::Bind(b)) => {
            bound.extend(a.vars.iter().zip(&b.vars).map(|(a, b)| (&a.name, &b.name)));
            a.binder == b.binder && a.vars.iter().map(|v| &v.ty).eq(b.vars.iter().map(|v| &v.ty))
        }
        _ => false,
    };
    let same = same_node
        && left.ty() == right.ty()
        && left.children().zip(right.children()).all(|(a, b)| alpha_eq(a, b, bound));
    bound.truncate(depth);
    same
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash
                && self.ty() == other.ty()
                && self.kind() == other.kind())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
