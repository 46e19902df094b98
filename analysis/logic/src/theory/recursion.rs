//! Why recursion ends. An equation such as `f(x) = f(x) + 1` would prove anything.

use super::{Flaw, Meaning, Operator, Signature};
use crate::{Callee, Kind, Name, Op, Substitution, Term, Type, Var};

/// [`guarded`] repeats the arguments of each call, so the body grows threefold at each level.
pub(super) const MAX_NESTING: usize = 4;

/// The most calls of itself that lie one within another.
pub(super) fn nesting(term: &Term) -> usize {
    let within = term.children().filter(|child| child.has_calls()).map(nesting).max();
    within.unwrap_or(0) + usize::from(is_itself(term))
}

pub(super) fn is_itself(term: &Term) -> bool {
    term.as_call().is_some_and(|(callee, _)| matches!(callee.operator().meaning, Meaning::Itself))
}

/// That each call of itself in the body of a case has, at the index `on`, a part of `argument`.
pub(super) fn descends(body: &Term, on: usize, argument: &Var, fields: &[Var]) -> Result<(), Flaw> {
    let parts: Vec<&Name> = fields.iter().map(|field| &field.name).collect();
    let whole = Some(&argument.name).filter(|name| !parts.contains(name));
    Descent { on, whole, parts }.check(body)
}

/// What is known at a place in a body, wherever the value at that place matters.
#[derive(Clone)]
struct Descent<'a> {
    on: usize,
    /// The argument, unless it is hidden.
    whole: Option<&'a Name>,
    /// The names whose values are proper parts of it.
    parts: Vec<&'a Name>,
}

impl<'a> Descent<'a> {
    fn check(mut self, term: &'a Term) -> Result<(), Flaw> {
        match term.kind() {
            _ if !term.has_calls() => Ok(()),
            Kind::Call(_, args) if is_itself(term) && !self.is_part(&args[self.on]) => {
                Err(Flaw::MayNotEnd(term.clone()))
            }
            Kind::Op(Op::And | Op::Implies, _) => self.in_turn(term),
            Kind::Bind(binding) => {
                self.whole = self.whole.filter(|name| !binding.binds(name));
                self.parts.retain(|name| !binding.binds(name));
                self.in_turn(term)
            }
            _ => term.children().try_for_each(|child| self.clone().check(child)),
        }
    }

    /// Each child matters only where those before it hold.
    fn in_turn(mut self, term: &'a Term) -> Result<(), Flaw> {
        for child in term.children() {
            self.clone().check(child)?;
            child.conjuncts().into_iter().for_each(|known| self.learn(known));
        }
        Ok(())
    }

    fn is_part(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| self.parts.contains(&&var.name))
    }

    /// After `part = cons(x, rest)`, `x` and `rest` are parts too.
    fn learn(&mut self, known: &'a Term) {
        let Some((Op::Eq, [left, right])) = known.as_op() else { return };
        for (name, pattern) in [(left, right), (right, left)] {
            let is_whole = name.as_var().is_some_and(|var| self.whole == Some(&var.name));
            if self.is_part(name) || (is_whole && pattern.as_constructed().is_some()) {
                self.add_names(pattern);
            }
        }
    }

    fn add_names(&mut self, pattern: &'a Term) {
        self.parts.extend(pattern.as_var().map(|var| &var.name));
        if pattern.is(Op::Maplet) || pattern.as_constructed().is_some() {
            pattern.children().for_each(|part| self.add_names(part));
        }
    }
}

/// The body, in which a call of itself that does not lower the variant is undefined. Such a
/// recursion ends whatever the variant is, and is well defined only if the variant does fall.
pub(super) fn guarded(signature: &Signature, variant: &Term, body: &Term) -> Term {
    let endless = Signature {
        name: format!("{}?", signature.name).into(),
        condition: Term::bottom(),
        ..signature.clone()
    };
    let parameters = signature.parameters();
    let types = parameters.iter().cloned().map(Type::Given).collect();
    let endless = Callee::new(Operator::unchecked(endless, parameters, Meaning::Axiomatic), types);
    // A binder in the body may hide an argument, so the variant comes in last, by substitution.
    let before = Var::new("?variant", variant.ty().clone());
    let body = body.map_calls(&mut |call| {
        let Some((_, args)) = call.as_call().filter(|_| is_itself(&call)) else { return call };
        let after = Substitution::of(&signature.arguments, args).apply(variant);
        let falls = Term::and(match before.ty {
            Type::Int => [
                Term::binary(Op::Le, Term::int(0), before.term()),
                Term::binary(Op::Lt, after, before.term()),
            ],
            _ => [
                Term::unary(Op::Finite, before.term()),
                Term::binary(Op::Subset, after, before.term()),
            ],
        });
        let endless = endless.call(args.to_vec());
        Term::conditional(falls, call, endless)
    });
    Substitution::from_iter([(before.name, variant.clone())]).apply(&body)
}
