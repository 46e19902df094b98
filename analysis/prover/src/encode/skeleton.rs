//! Terms that differ only in their elements, such as `r[{x}]` and `r[{a}]`, share one symbol.

use eventb_logic::{Kind, Name, Op, Term, Type, Var};

use super::lower::{is_ground, is_opaque};
use crate::names::BOUND;
use crate::terms::{is_set, maplet};

pub(super) struct Skeleton {
    /// The term with parameters in place of its outermost elements and opaque sets.
    pub(super) term: Term,
    pub(super) parameters: Vec<Var>,
    /// What was replaced: one argument for each parameter, or several for a pair.
    pub(super) arguments: Vec<Term>,
}

impl Skeleton {
    pub(super) fn of(term: &Term) -> Skeleton {
        let mut skeleton = Skeleton { term: term.clone(), parameters: vec![], arguments: vec![] };
        skeleton.term = match term.as_op() {
            // An atom that is kept as a symbol must match whatever set it is about.
            Some((Op::SubsetEq, _)) => term.map_children(|set| skeleton.argument(set)),
            Some((Op::In, [set, space])) => {
                let set = skeleton.argument(set);
                Term::binary(Op::In, set, skeleton.at(space, &mut Vec::new()))
            }
            _ => skeleton.below(term, &mut Vec::new()),
        };
        skeleton
    }

    /// As [`Skeleton::of`], but an opaque set is a parameter as a whole.
    pub(super) fn of_set(set: &Term) -> Skeleton {
        let mut skeleton = Skeleton { term: set.clone(), parameters: vec![], arguments: vec![] };
        skeleton.term = skeleton.at(set, &mut Vec::new());
        skeleton
    }

    fn below(&mut self, term: &Term, inner: &mut Vec<Name>) -> Term {
        let depth = inner.len();
        if let Kind::Bind(binding) = term.kind() {
            inner.extend(binding.vars.iter().map(|var| var.name.clone()));
        }
        let result = term.map_children(|child| self.at(child, inner));
        inner.truncate(depth);
        result
    }

    fn at(&mut self, term: &Term, inner: &mut Vec<Name>) -> Term {
        if is_table(term) {
            return term.clone();
        }
        let is_value = match term.ty() {
            Type::Pred => false,
            _ if is_set(term) => is_opaque(term),
            _ => !term.is(Op::Maplet),
        };
        if !is_value || inner.iter().any(|name| term.mentions(name)) {
            return self.below(term, inner);
        }
        self.argument(term)
    }

    fn argument(&mut self, term: &Term) -> Term {
        self.arguments.push(term.clone());
        self.parameter(term.ty())
    }

    fn parameter(&mut self, ty: &Type) -> Term {
        if let Some((left, right)) = ty.as_pair() {
            let left = self.parameter(left);
            return maplet(&left, &self.parameter(right));
        }
        let var = Var::new(format!("{BOUND}p{}", self.parameters.len()), ty.clone());
        self.parameters.push(var.clone());
        var.term()
    }
}

/// A listed set too long to be worth taking apart.
fn is_table(term: &Term) -> bool {
    term.is(Op::Listed) && term.children().count() > 3 && is_ground(term)
}
