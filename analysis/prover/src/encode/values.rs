//! The types of sets that are quantified over or are members of other sets.
//!
//! Where such sets are unfolded into first-order formulas, nothing is left by which the solver could
//! match a quantified set with a given one. So one style of encoding makes them all arrays, and keeps
//! `⊆` and membership in a space of relations as symbols, with their meaning in lemmas.

use eventb_logic::{Kind, Substitution, Term, Type, Var};
use rustc_hash::FxHashSet;

use crate::names::ARRAY;
use crate::terms::leaf_types;

#[derive(Default)]
pub(super) struct ValueTypes(FxHashSet<Type>);

impl ValueTypes {
    pub(super) fn of<'t>(terms: impl Iterator<Item = &'t Term>) -> ValueTypes {
        let mut types = ValueTypes::default();
        for term in terms {
            term.walk(&mut |part| match part.kind() {
                Kind::Bind(binding) => binding.vars.iter().for_each(|var| types.add(&var.ty)),
                Kind::Var(var) => var.ty.element().into_iter().for_each(|ty| types.add(ty)),
                _ => {}
            });
        }
        types
    }

    fn add(&mut self, ty: &Type) {
        for leaf in leaf_types(ty) {
            if let Some(element) = leaf.element()
                && self.0.insert(leaf.clone())
            {
                self.add(element);
            }
        }
    }

    pub(super) fn has(&self, set: &Term) -> bool {
        self.0.contains(set.ty())
    }

    /// `term` with its free names of these types marked as arrays.
    pub(super) fn mark(&self, term: &Term) -> Term {
        if self.0.is_empty() {
            return term.clone();
        }
        let sets = term.free_vars().into_iter().filter(|var| self.0.contains(&var.ty));
        let marked =
            |var: Var| (var.name.clone(), Var::new(format!("{ARRAY}{}", var.name), var.ty).term());
        sets.map(marked).collect::<Substitution>().apply(term)
    }
}
