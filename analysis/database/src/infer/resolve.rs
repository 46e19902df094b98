//! Settles what the parser cannot know: which names, applications and words are operators of theories.

use eventb_logic::{Name, Signature, Type};
use eventb_syntax::items::{Binding, Formula, FormulaKind, Op};

use crate::scope::{Scope, SymbolKind};

/// The conditional expression, which is in sight wherever a theory is, unless the name is declared.
pub const CONDITIONAL: &str = "COND";

/// The formula with `Defined` wherever an operator is used as it should be. Inference explains the
/// uses that are left.
pub(crate) fn resolved(formula: &Formula, scope: &Scope<'_>) -> Formula {
    let mut formula = formula.clone();
    Resolver { scope, bound: Vec::new() }.resolve(&mut formula);
    formula
}

/// Like [`Formula::is_predicate`], and true of the predicates that theories define.
pub(crate) fn is_predicate(formula: &Formula, scope: &Scope<'_>) -> bool {
    if formula.is_predicate() || !scope.has_theories {
        return formula.is_predicate();
    }
    let FormulaKind::Op(Op::Defined, parts) = resolved(formula, scope).kind else { return false };
    let operator = parts[0].as_name().and_then(|name| scope.operator(name));
    operator.is_some_and(|operator| operator.signature.result == Type::Pred)
}

struct Resolver<'a> {
    scope: &'a Scope<'a>,
    bound: Vec<Name>,
}

impl<'a> Resolver<'a> {
    fn signature(&self, formula: &Formula) -> Option<&'a Signature> {
        let name = formula.as_name().filter(|name| !self.bound.contains(name))?;
        Some(&self.scope.operator(name)?.signature)
    }

    fn is_conditional(&self, name: &Name) -> bool {
        name == CONDITIONAL && self.scope.get(name).is_none() && !self.bound.contains(name)
    }

    fn is_operator(&self, name: &Name) -> bool {
        let is_defined = self.scope.get(name).is_some_and(|own| own.kind == SymbolKind::Operator);
        is_defined && !self.bound.contains(name) || self.is_conditional(name)
    }

    fn takes_arguments(&self, head: &Formula) -> bool {
        self.signature(head).is_some_and(|own| !own.is_infix && !own.arguments.is_empty())
            || head.as_name().is_some_and(|name| self.is_conditional(name))
    }

    fn resolve(&mut self, formula: &mut Formula) {
        if self.signature(formula).is_some_and(|own| own.arguments.is_empty()) {
            formula.kind = FormulaKind::Op(Op::Defined, vec![formula.clone()]);
            return;
        }
        match &mut formula.kind {
            FormulaKind::Missing | FormulaKind::Name(_) | FormulaKind::Int(_) => {}
            FormulaKind::Op(op @ Op::Apply, parts) if self.takes_arguments(&parts[0]) => {
                *op = Op::Defined;
                parts[1..].iter_mut().for_each(|argument| self.resolve(argument));
            }
            FormulaKind::Op(Op::Words, parts) => {
                parts.iter_mut().step_by(2).for_each(|operand| self.resolve(operand));
                if let Some(nested) = self.nested(parts) {
                    formula.kind = nested.kind;
                }
            }
            FormulaKind::Op(_, operands) => operands.iter_mut().for_each(|own| self.resolve(own)),
            FormulaKind::Typed(inner, ty) => {
                [inner, ty].into_iter().for_each(|it| self.resolve(it))
            }
            FormulaKind::Event(used) => used.arguments.iter_mut().for_each(|it| self.resolve(it)),
            // One of the names that it seems to bind may be an operator of a theory that is lost.
            FormulaKind::Bind(binding)
                if self.scope.incomplete && binding.names.len() > 1 && binding.is_implicit =>
            {
                formula.kind = FormulaKind::Missing;
            }
            FormulaKind::Bind(binding) => self.binding(binding),
        }
    }

    fn binding(&mut self, binding: &mut Binding) {
        // `{cons(x, l) ∣ P}` binds the names in its expression, of which `cons` is none.
        if binding.is_implicit {
            binding.names.retain(|own| !self.is_operator(&own.name.text));
        }
        binding.names.iter_mut().flat_map(|bound| &mut bound.ty).for_each(|ty| self.resolve(ty));
        let outer = self.bound.len();
        self.bound.extend(binding.names.iter().map(|bound| bound.name.text.clone()));
        self.resolve(&mut binding.predicate);
        binding.expression.iter_mut().for_each(|expression| self.resolve(expression));
        self.bound.truncate(outer);
    }

    /// A predicate's word binds loosest. Another chains with itself alone, to the left.
    fn nested(&self, parts: &[Formula]) -> Option<Formula> {
        let words = || parts.iter().enumerate().skip(1).step_by(2);
        let infix = |word| self.signature(word).filter(|own| own.is_infix);
        let call = |word: &Formula, left, right| Formula {
            id: word.id,
            kind: FormulaKind::Op(Op::Defined, vec![word.clone(), left, right]),
        };
        words().all(|(_, word)| infix(word).is_some()).then_some(())?;
        let mut predicates =
            words().filter(|own| infix(own.1).is_some_and(|it| it.result == Type::Pred));
        match (predicates.next(), predicates.next()) {
            (Some((at, word)), None) => {
                Some(call(word, self.nested(&parts[..at])?, self.nested(&parts[at + 1..])?))
            }
            (None, _) if words().all(|(_, word)| word.kind == parts[1].kind) => {
                let join = |left, (at, word): (usize, _)| call(word, left, parts[at + 1].clone());
                Some(words().fold(parts[0].clone(), join))
            }
            _ => None,
        }
    }
}

/// The names that may stand for operators: all that no binder lists.
pub(crate) fn unlisted_names(formula: &Formula) -> Vec<&Name> {
    let mut names: Vec<&Name> = formula.children().into_iter().flat_map(unlisted_names).collect();
    names.extend(formula.as_name());
    if let FormulaKind::Bind(binding) = &formula.kind
        && !binding.is_implicit
    {
        names.retain(|name| binding.names.iter().all(|bound| bound.name.text != **name));
    }
    names
}
