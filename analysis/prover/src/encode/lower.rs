//! From set theory to first-order logic, as a rewriting of terms.
//!
//! A lowered predicate is in negation normal form, and its quantified names begin with `?` and are
//! never pairs. Its atoms are comparisons, `finite`, a partition into singletons (for "distinct"),
//! a call, and membership in a name, an application, a call or the domain of a partial function.
//! Expressions are left as they are. Lowering a lowered predicate changes nothing but bound names.

use eventb_logic::{Binder, Binding, Deadline, Kind, Name, Op, Substitution, Term, Type, Var};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cover::Bounds;
use super::functions::Functions;
use super::sequences::likely_instance;
use super::values::ValueTypes;
use crate::names::{ARRAY, BOUND, Names};
use crate::simplify::negation;
use crate::terms::{
    and, as_choice, as_singleton, at_most, binary, chain, element_type, empty, equal, equivalent,
    halves, implies, is_set, leaf_types, not, or, unary,
};

/// Steps after which an encoding is abandoned as too large.
const FUEL: u32 = 3_000_000;

pub(super) struct Lowering<'a> {
    pub(super) functions: Functions,
    pub(super) values: ValueTypes,
    /// Present when looking for a model: then finite sets are spelled out.
    pub(super) bounds: Option<&'a Bounds>,
    pub(super) bound_names: Names,
    /// The names that stand for undefined values, by the term that may be undefined.
    pub(super) undefined: FxHashMap<Term, Var>,
    /// What the search for a model takes for granted, so as to spell sets out.
    pub(super) supposed: IndexSet<Term, FxBuildHasher>,
    /// How many disjunctions the quantifier being closed has been distributed over.
    pub(super) splits: u32,
    deadline: &'a Deadline,
    fuel: u32,
}

pub(super) fn is_bound(name: &Name) -> bool {
    name.starts_with(BOUND)
}

pub(super) fn is_ground(term: &Term) -> bool {
    !term.free_vars().iter().any(|var| is_bound(&var.name))
}

/// Whether a set is a value in the solver's sense, and not a formula for membership.
pub(super) fn is_opaque(set: &Term) -> bool {
    match set.kind() {
        Kind::Op(op, _) => matches!(op, Op::Apply | Op::Cond),
        Kind::Call(..) => !set.is_type_expression(),
        Kind::Var(var) => var.name.starts_with([BOUND, ARRAY]),
        Kind::Int(_) | Kind::Bind(_) => false,
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        functions: Functions,
        bounds: Option<&'a Bounds>,
        deadline: &'a Deadline,
    ) -> Self {
        let (bound_names, undefined) = (Names::marked(BOUND), FxHashMap::default());
        Lowering {
            functions,
            values: ValueTypes::default(),
            bounds,
            bound_names,
            undefined,
            supposed: IndexSet::default(),
            splits: 0,
            deadline,
            fuel: FUEL,
        }
    }

    /// Takes a step. Once this is false all results are meaningless, and must be discarded.
    pub(super) fn step(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        if self.fuel.is_multiple_of(1024) && self.deadline.check().is_err() {
            self.abandon();
        }
        self.fuel > 0
    }

    pub(super) fn abandon(&mut self) {
        self.fuel = 0;
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.fuel == 0
    }

    pub(super) fn predicate(&mut self, term: &Term) -> Term {
        if !self.step() {
            return Term::top();
        }
        let (op, args) = match term.kind() {
            Kind::Op(op, args) => (*op, &args[..]),
            Kind::Bind(binding) => return self.quantified(binding),
            Kind::Int(_) | Kind::Var(_) | Kind::Call(..) => return term.clone(),
        };
        match (op, args) {
            (Op::Not, [inner]) => not(&self.predicate(inner)),
            (Op::And, _) => and(args.iter().map(|arg| self.predicate(arg))),
            (Op::Or, _) => or(args.iter().map(|arg| self.predicate(arg))),
            (Op::Implies, [a, b]) => implies(self.predicate(a), self.predicate(b)),
            (Op::Equiv, [a, b]) => equivalent(self.predicate(a), self.predicate(b)),
            (Op::Eq, [a, b]) => self.equal(a, b),
            (Op::Le, [a, b]) | (Op::Ge, [b, a]) => at_most(a, b),
            (Op::Lt, [a, b]) | (Op::Gt, [b, a]) => negation(&at_most(b, a)),
            (Op::In, [element, set]) => self.member(element, set),
            (Op::SubsetEq, [a, b]) => self.subset(a, b),
            (Op::Subset, [a, b]) => and([self.subset(a, b), not(&self.subset(b, a))]),
            (Op::Ne | Op::NotIn | Op::NotSubset | Op::NotSubsetEq, _) => {
                not(&self.predicate(&term.negated()))
            }
            (Op::Finite, [set]) => self.finite(set),
            (Op::Partition, [whole, parts @ ..]) => self.partition(whole, parts),
            _ => term.clone(),
        }
    }

    fn quantified(&mut self, binding: &Binding) -> Term {
        if let (Binder::Exists, [var], Some((Op::In, [x, set]))) =
            (binding.binder, &binding.vars[..], binding.predicate.as_op())
            && x.as_var() == Some(var)
            && !set.mentions(&var.name)
        {
            return self.inhabited(set);
        }
        let (vars, predicate, _) = self.open(binding);
        let body = self.predicate(&predicate);
        let lowered = self.close(binding.binder, vars, body);
        let lowered = match likely_instance(binding) {
            Some(instance) => or([self.predicate(&instance), lowered]),
            None => lowered,
        };
        // The solver seldom finds a bound by itself, so offer the usual reasons for one.
        match bounded_set(binding) {
            Some((set, true)) => {
                or([self.finite(set), self.subset(set, &Term::op(Op::Naturals, [])), lowered])
            }
            Some((set, false)) => or([self.finite(set), lowered]),
            None => lowered,
        }
    }

    /// New names for those of a binding, and its predicate and expression in terms of them.
    pub(super) fn open(&mut self, binding: &Binding) -> (Vec<Var>, Term, Option<Term>) {
        let mut vars = Vec::new();
        let mut value = |var: &Var| {
            let subset = self.any_subset(var, binding, &mut vars);
            subset.unwrap_or_else(|| self.bound_names.pattern(&var.name, &var.ty, &mut vars))
        };
        let renaming: Substitution =
            binding.vars.iter().map(|var| (var.name.clone(), value(var))).collect();
        let expression = binding.expression.as_ref().map(|term| renaming.apply(term));
        (vars, renaming.apply(&binding.predicate), expression)
    }

    /// Quantifies the lowered predicate `body` over a value of type `ty`.
    pub(super) fn over(
        &mut self,
        binder: Binder,
        ty: &Type,
        body: impl FnOnce(&mut Self, &Term) -> Term,
    ) -> Term {
        let mut vars = Vec::new();
        let value = self.bound_names.pattern("x", ty, &mut vars);
        let body = body(self, &value);
        self.close(binder, vars, body)
    }

    /// That every member of `set` satisfies the lowered predicate `body`.
    pub(super) fn all(
        &mut self,
        set: &Term,
        mut body: impl FnMut(&mut Self, &Term) -> Term,
    ) -> Term {
        if let Some(rows) = self.shape(set) {
            return and(rows
                .iter()
                .map(|row| implies(row.present.clone(), body(self, &row.value))));
        }
        match set.as_op() {
            Some((Op::Listed, members)) => and(members.iter().map(|member| body(self, member))),
            _ => self.over(Binder::ForAll, element_type(set), |this, x| {
                implies(this.member(x, set), body(this, x))
            }),
        }
    }

    /// That some member of `set` satisfies the lowered predicate `body`.
    pub(super) fn any(
        &mut self,
        set: &Term,
        mut body: impl FnMut(&mut Self, &Term) -> Term,
    ) -> Term {
        not(&self.all(set, |this, x| not(&body(this, x))))
    }

    pub(super) fn subset(&mut self, part: &Term, whole: &Term) -> Term {
        if part == whole || whole.is_type_expression() {
            return Term::top();
        }
        if whole.is(Op::Empty) {
            return not(&self.inhabited(part));
        } else if self.values.has(part) {
            return binary(Op::SubsetEq, part, whole);
        }
        self.all_in(part, whole)
    }

    /// What `part ⊆ whole` means.
    pub(super) fn all_in(&mut self, part: &Term, whole: &Term) -> Term {
        self.all(part, |this, x| this.member(x, whole))
    }

    pub(super) fn equal(&mut self, left: &Term, right: &Term) -> Term {
        if left == right || !self.step() {
            return Term::top();
        }
        if left.ty().as_pair().is_some() {
            let ((a, b), (c, d)) = (halves(left), halves(right));
            let first = self.equal(&a, &c);
            return if first.is(Op::Bottom) { first } else { and([first, self.equal(&b, &d)]) };
        }
        if !is_set(left) {
            let by_fields = right.as_constructed().and_then(|_| self.equal_fields(left, right));
            return by_fields.unwrap_or_else(|| equal(left, right));
        }
        for (one, other) in [(left, right), (right, left)] {
            if let Some((condition, then, otherwise)) = as_choice(one) {
                return self
                    .branch(&condition, [then, otherwise], |this, set| this.equal(set, other));
            } else if let Some(reduced) = self.reduce(one) {
                return self.equal(&reduced, other);
            }
        }
        let is_space = |set: &Term| matches!(set.as_op(), Some((Op::Arrow(_), _)));
        if (is_opaque(left) || is_opaque(right) || self.values.has(left))
            && !is_space(left)
            && !is_space(right)
        {
            return binary(Op::Eq, left, right);
        }
        and([self.subset(left, right), self.subset(right, left)])
    }

    /// `body` of the first value if `condition` holds, else of the second.
    pub(super) fn branch(
        &mut self,
        condition: &Term,
        [then, otherwise]: [&Term; 2],
        mut body: impl FnMut(&mut Self, &Term) -> Term,
    ) -> Term {
        let condition = self.predicate(condition);
        let otherwise = and([not(&condition), body(self, otherwise)]);
        or([and([condition, body(self, then)]), otherwise])
    }

    fn finite(&mut self, set: &Term) -> Term {
        match set.as_op() {
            Some((Op::Range, _)) => Term::top(),
            Some((Op::Integers | Op::Naturals | Op::Naturals1, _)) => Term::bottom(),
            Some((Op::Union, parts)) => and(parts.iter().map(|part| self.finite(part))),
            Some((Op::Pow | Op::Pow1 | Op::Inverse, [inner])) => self.finite(inner),
            _ if set.is(Op::Listed) || set.ty().is_always_finite() => Term::top(),
            _ if self.cover(set).is_some() => Term::top(),
            _ => unary(Op::Finite, set),
        }
    }

    fn partition(&mut self, whole: &Term, parts: &[Term]) -> Term {
        let union = if parts.is_empty() { empty(whole.ty()) } else { chain(Op::Union, parts) };
        let mut conditions = Vec::new();
        match parts.iter().map(as_singleton).collect::<Option<Vec<&Term>>>() {
            Some(members) if members.len() > 2 && is_scalar(element_type(whole)) => {
                let listed = Term::op(Op::Listed, members.into_iter().cloned());
                conditions.push(self.equal(whole, &listed));
                conditions.push(Term::op(Op::Partition, [&[listed], parts].concat()));
            }
            _ => {
                conditions.push(self.equal(whole, &union));
                for (index, part) in parts.iter().enumerate().skip(1) {
                    let earlier = chain(Op::Union, &parts[..index]);
                    conditions.push(self.all(part, |this, x| not(&this.member(x, &earlier))));
                }
            }
        }
        and(conditions)
    }
}

fn is_scalar(ty: &Type) -> bool {
    matches!(leaf_types(ty)[..], [only] if only.element().is_none())
}

/// The `S` of `∃b·∀x·x ∈ S ⇒ b ≤ x`, with true, or of `∃b·∀x·x ∈ S ⇒ x ≤ b`, with false.
fn bounded_set(outer: &Binding) -> Option<(&Term, bool)> {
    let inner = outer.predicate.as_binding()?;
    let (Binder::Exists, [bound], Binder::ForAll, [member]) =
        (outer.binder, &outer.vars[..], inner.binder, &inner.vars[..])
    else {
        return None;
    };
    let (Op::Implies, [premise, order]) = inner.predicate.as_op()? else { return None };
    let ((Op::In, [element, set]), (Op::Le, [low, high])) = (premise.as_op()?, order.as_op()?)
    else {
        return None;
    };
    let sides = (low.as_var()?, high.as_var()?);
    let fits = element.as_var()? == member
        && bound != member
        && (sides == (bound, member) || sides == (member, bound))
        && !set.mentions(&bound.name)
        && !set.mentions(&member.name);
    fits.then_some((set, sides.0 == bound))
}
