//! Names that are known to be functions, and the applications that can be worked out.

use eventb_logic::{Name, Op, Substitution, Term, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::{Lowering, is_bound, is_opaque};
use crate::names::WITNESS;
use crate::simplify::built_in;
use crate::terms::{
    and, as_choice, as_singleton, binary, chain, choose, equal, halves, is_in, maplet, not, sides,
    unary,
};

const UNDEFINED: &str = "undefined";
/// Applying a union doubles in size with each operand.
const MAX_UNITED: usize = 3;

/// Under `f ∈ A → B`, `x ↦ y ∈ f` is read as `x ∈ A ∧ y = f(x)`. That defines `f` from a new
/// symbol, and definitions are never circular, so a proof leans only on those of the functions
/// that it mentions.
#[derive(Default)]
pub(super) struct Functions(FxHashMap<Name, Function>);

struct Function {
    /// Absent where the domain is a symbol of its own.
    domain: Option<Term>,
    /// The index of the assumption that says so.
    source: Option<usize>,
}

impl Functions {
    pub(super) fn declared_in(assumptions: &[&Term]) -> Functions {
        let mut functions = Functions::default();
        for (index, assumption) in assumptions.iter().enumerate() {
            let Some((Op::In, [name, space])) = assumption.as_op() else { continue };
            let (Some(var), Some((Op::Arrow(arrow), [from, _]))) = (name.as_var(), space.as_op())
            else {
                continue;
            };
            let is_circular = || functions.reached_from([from]).contains(&var.name);
            let domain = (arrow.total && !is_circular()).then(|| from.clone());
            let is_news = match functions.0.get(&var.name) {
                Some(known) => known.domain.is_none() && domain.is_some(),
                None => true,
            };
            if arrow.functional && is_news && !is_opaque(name) {
                functions.0.insert(var.name.clone(), Function { domain, source: Some(index) });
            }
        }
        functions
    }

    fn get(&self, relation: &Term) -> Option<&Function> {
        self.0.get(&relation.as_var()?.name)
    }

    pub(super) fn contains(&self, relation: &Term) -> bool {
        self.get(relation).is_some()
    }

    pub(super) fn domain(&self, relation: &Term) -> Option<Term> {
        self.get(relation)?.domain.clone()
    }

    /// The free names of `terms`, and of the domains of the functions among them.
    fn reached_from<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> FxHashSet<Name> {
        let mut pending: Vec<&Term> = terms.into_iter().collect();
        let mut reached = FxHashSet::default();
        while let Some(term) = pending.pop() {
            for var in term.free_vars() {
                let domain = self.0.get(&var.name).and_then(|function| function.domain.as_ref());
                if reached.insert(var.name) {
                    pending.extend(domain);
                }
            }
        }
        reached
    }

    /// The assumptions on which the reading of `terms` rests.
    pub(super) fn sources<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<usize> {
        self.reached_from(terms).iter().filter_map(|name| self.0.get(name)?.source).collect()
    }

    pub(super) fn is_evidently_functional(&self, relation: &Term) -> bool {
        let is_functional = |relation: &Term| self.is_evidently_functional(relation);
        match relation.as_op() {
            Some((Op::Empty | Op::Id | Op::Prj1 | Op::Prj2 | Op::Succ | Op::Pred, _)) => true,
            Some((Op::Listed, [_])) => true,
            Some((Op::Listed, rows)) => {
                let mut keys = FxHashSet::default();
                rows.iter().map(|row| halves(row).0).all(|key| is_literal(&key) && keys.insert(key))
            }
            Some((Op::Override | Op::Compose | Op::Direct | Op::Parallel, parts)) => {
                parts.iter().all(is_functional)
            }
            Some((Op::DomRestrict | Op::DomSubtract, [_, whole]))
            | Some((Op::RanRestrict | Op::RanSubtract | Op::Minus, [whole, _])) => {
                is_functional(whole)
            }
            _ => {
                self.contains(relation)
                    || relation.as_binding().is_some_and(|binding| binding.as_lambda().is_some())
            }
        }
    }
}

pub(super) fn is_undefined(function: &Term) -> bool {
    function
        .as_var()
        .and_then(|var| var.name.strip_prefix(WITNESS))
        .is_some_and(|rest| rest.starts_with(UNDEFINED))
}

/// Whether it differs in value from every other literal that is spelled differently.
fn is_literal(term: &Term) -> bool {
    match term.as_op() {
        Some((Op::Maplet, halves)) => halves.iter().all(is_literal),
        Some((op, _)) => matches!(op, Op::True | Op::False),
        None => term.as_int().is_some(),
    }
}

impl Lowering<'_> {
    /// A relation of which nothing is known, one for each `term`. It takes the bound names in `term`
    /// along with `argument`, which is returned with them.
    fn undefined(
        &mut self,
        term: &Term,
        argument: &Term,
        ty: impl Fn(Type) -> Type,
    ) -> (Var, Term) {
        let bound = term.free_vars().into_iter().filter(|var| is_bound(&var.name));
        let argument = bound.fold(argument.clone(), |all, var| maplet(&all, &var.term()));
        let name = format!("{WITNESS}{UNDEFINED}{}", self.undefined.len());
        let var = || Var::new(name, ty(argument.ty().clone()));
        (self.undefined.entry(term.clone()).or_insert_with(var).clone(), argument)
    }

    /// Whether `element` is in `set` where that is not defined.
    pub(super) fn undefined_member(&mut self, element: &Term, set: &Term) -> Term {
        let (var, element) = self.undefined(&unary(Op::Listed, set), element, Type::set);
        is_in(&element, &var.term())
    }

    /// What `function` gives where it is not defined.
    pub(super) fn undefined_at(&mut self, function: &Term, argument: &Term) -> Term {
        let ty = |source| Type::relation(source, sides(function).1.clone());
        let (var, argument) = self.undefined(&unary(Op::Inverse, function), argument, ty);
        self.functions.0.insert(var.name.clone(), Function { domain: None, source: None });
        binary(Op::Apply, &var.term(), &argument)
    }

    /// A plainer term for an application, with the same value wherever that is defined.
    pub(super) fn reduce(&mut self, application: &Term) -> Option<Term> {
        let (Op::Apply, [function, x]) = application.as_op()? else { return None };
        let apply = |function: &Term| binary(Op::Apply, function, x);
        if as_choice(application).is_some() {
            return None;
        } else if let Some((condition, then, otherwise)) = as_choice(function) {
            return Some(choose(condition, apply(then), apply(otherwise)));
        } else if let Some(binding) = function.as_binding()
            && let Some((pattern, body)) = binding.as_lambda()
        {
            let mut arguments = Substitution::default();
            bind_pattern(pattern, x, &mut arguments);
            let outside = self.undefined_at(function, x);
            return Some(choose(
                arguments.apply(&binding.predicate),
                arguments.apply(body),
                outside,
            ));
        }
        let Some(operation) = function.as_op() else { return self.look_up(function, x) };
        match operation {
            (Op::Override, [earlier @ .., last]) => {
                let (is_key, value) = entry(last, x);
                Some(choose(is_key, value, apply(&chain(Op::Override, earlier))))
            }
            (Op::Union, [earlier @ .., last]) if earlier.len() < MAX_UNITED => {
                let ((is_key, value), (is_old, old)) =
                    (entry(last, x), entry(&chain(Op::Union, earlier), x));
                let clash = and([is_old, not(&equal(&old, &value))]);
                Some(choose(
                    is_key,
                    choose(clash, self.undefined_at(function, x), value),
                    apply(&chain(Op::Union, earlier)),
                ))
            }
            (Op::DomRestrict, [kept, whole]) => {
                Some(choose(is_in(x, kept), apply(whole), self.undefined_at(function, x)))
            }
            (Op::DomSubtract, [removed, whole]) => {
                Some(choose(is_in(x, removed), self.undefined_at(function, x), apply(whole)))
            }
            (Op::Apply, _) => Some(apply(&self.reduce(function)?)),
            (op @ (Op::Prj1 | Op::Prj2), _) => built_in(op, x).or_else(|| match as_choice(x) {
                Some((condition, then, otherwise)) => {
                    let project = |pair| binary(Op::Apply, function, pair);
                    Some(choose(condition, project(then), project(otherwise)))
                }
                None => Some(binary(Op::Apply, function, &self.reduce(x)?)),
            }),
            (op, _) => built_in(op, x).or_else(|| self.look_up(function, x)),
        }
    }
}

/// That `x` is in the domain of `function`, and its value there.
fn entry(function: &Term, x: &Term) -> (Term, Term) {
    match as_singleton(function).map(halves) {
        Some((key, value)) => (equal(x, &key), value),
        None => (is_in(x, &unary(Op::Dom, function)), binary(Op::Apply, function, x)),
    }
}

fn bind_pattern(pattern: &Term, value: &Term, bindings: &mut Substitution) {
    match pattern.as_var() {
        Some(var) => bindings.insert(var.name.clone(), value.clone()),
        None => {
            let (pattern, value) = (halves(pattern), halves(value));
            bind_pattern(&pattern.0, &value.0, bindings);
            bind_pattern(&pattern.1, &value.1, bindings);
        }
    }
}
