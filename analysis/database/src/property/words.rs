//! Settles the words whose meaning hangs on what the model declares: `steps_to` and `_`.

use eventb_logic::Name;
use eventb_syntax::items::{Formula, FormulaKind, Op, STEPS_TO, Word};

use crate::infer::is_predicate;
use crate::scope::Scope;

/// The names that occur free, with repeats.
pub(super) fn free_names(formula: &Formula) -> Vec<&Name> {
    let mut names: Vec<&Name> = formula.children().into_iter().flat_map(free_names).collect();
    match &formula.kind {
        FormulaKind::Name(name) => names.push(name),
        FormulaKind::Bind(binding) => {
            names.retain(|name| binding.names.iter().all(|bound| bound.name.text != **name));
        }
        _ => {}
    }
    names
}

/// The events that a formula names, from left to right.
pub(super) fn event_names(formula: &Formula) -> Vec<&Word> {
    let own = match &formula.kind {
        FormulaKind::Event(used) => Some(&used.event),
        _ => None,
    };
    own.into_iter().chain(formula.children().into_iter().flat_map(event_names)).collect()
}

/// The formula with `StepsTo` and `Wildcard` where they are meant, and nothing `Ambiguous`.
pub(super) fn settled(formula: &Formula, scope: &Scope<'_>) -> Formula {
    let mut formula = formula.clone();
    Settler { scope, bound: Vec::new() }.settle(&mut formula);
    formula
}

struct Settler<'a> {
    scope: &'a Scope<'a>,
    bound: Vec<Name>,
}

impl Settler<'_> {
    fn is_declared(&self, name: &str) -> bool {
        self.scope.get(name).is_some() || self.bound.iter().any(|own| own == name)
    }

    fn settle(&mut self, formula: &mut Formula) {
        match &mut formula.kind {
            FormulaKind::Missing | FormulaKind::Name(_) | FormulaKind::Int(_) => {}
            FormulaKind::Op(Op::Ambiguous, readings) => {
                let is_expression = self.is_declared(STEPS_TO)
                    && free_names(&readings[0]).into_iter().all(|name| self.is_declared(name));
                *formula = readings.swap_remove(usize::from(!is_expression));
                self.settle(formula);
            }
            FormulaKind::Op(op, operands) => {
                operands.iter_mut().for_each(|operand| self.settle(operand));
                if let (Op::Apply, [function, argument]) = (*op, &operands[..])
                    && matches!(&function.kind, FormulaKind::Name(name) if name == STEPS_TO)
                    && is_predicate(argument, self.scope)
                {
                    *op = Op::StepsTo;
                    operands.remove(0);
                }
            }
            FormulaKind::Typed(inner, _) => self.settle(inner),
            FormulaKind::Bind(binding) => {
                let outer = self.bound.len();
                self.bound.extend(binding.names.iter().map(|bound| bound.name.text.clone()));
                self.settle(&mut binding.predicate);
                binding.expression.iter_mut().for_each(|expression| self.settle(expression));
                self.bound.truncate(outer);
            }
            FormulaKind::Event(used) => {
                for argument in &mut used.arguments {
                    match &argument.kind {
                        FormulaKind::Name(name) if name == "_" && !self.is_declared(name) => {
                            argument.kind = FormulaKind::Op(Op::Wildcard, Vec::new());
                        }
                        _ => self.settle(argument),
                    }
                }
            }
        }
    }
}
