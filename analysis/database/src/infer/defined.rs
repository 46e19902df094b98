//! The operators that theories define, and what is wrong where one is misused or missing.

use eventb_logic::{Name, Op, Operator};
use eventb_syntax::items::{Formula, NodeId};

use super::unify::{Ty, Types};
use super::{CONDITIONAL, Inference, operators};
use crate::scope::SymbolKind;

/// The types of an operator's arguments and result, with an unknown for each type parameter.
pub(super) fn signature(types: &mut Types, operator: &Operator) -> (Vec<Ty>, Ty) {
    let unknowns: Vec<(&Name, Ty)> =
        operator.parameters.iter().map(|name| (name, types.unknown())).collect();
    let arguments = operator.signature.arguments.iter();
    let arguments = arguments.map(|var| types.instance(&var.ty, &unknowns)).collect();
    (arguments, types.instance(&operator.signature.result, &unknowns))
}

/// What to add when the conditional is not in sight, or lacks its arguments.
pub(super) fn hint(name: &str, has_theories: bool) -> Option<&'static str> {
    (name == CONDITIONAL).then_some(match has_theories {
        true => "; the conditional is written `COND(P, a, b)`",
        false => "; for the conditional, write `imports Conditional`",
    })
}

fn arguments(count: usize) -> String {
    if count == 1 { "1 argument".to_owned() } else { format!("{count} arguments") }
}

impl Inference<'_, '_> {
    pub(super) fn call(&mut self, node: NodeId, parts: &[Formula]) -> Option<Ty> {
        let (name, args) = (parts[0].as_name()?, &parts[1..]);
        let (operands, result) = match self.scope.operator(name) {
            Some(operator) => signature(&mut self.types, operator),
            None => operators::signature(&mut self.types, Op::Cond, 3),
        };
        if operands.len() != args.len() {
            let message =
                format!("`{name}` takes {}, not {}", arguments(operands.len()), args.len());
            return self.error(node, "type-mismatch", message);
        }
        self.unsettled.push((node, name.clone(), result));
        args.iter().zip(operands).try_for_each(|(arg, ty)| self.expect(arg, ty))?;
        Some(result)
    }

    /// An operator's name without its arguments.
    pub(super) fn bare_operator(&mut self, name: &Name, node: NodeId) -> Option<Ty> {
        let signature = &self.scope.operator(name)?.signature;
        let message = match signature.is_infix {
            true => format!("`{name}` stands between its two arguments"),
            false => {
                format!("`{name}` takes {} in parentheses", arguments(signature.arguments.len()))
            }
        };
        self.error(node, "type-mismatch", message)
    }

    /// `a w b`, where `w` is no infix operator, or does not chain with the word after it.
    pub(super) fn misused_word(&mut self, parts: &[Formula]) -> Option<Ty> {
        for word in parts.iter().skip(1).step_by(2) {
            let name = word.as_name()?;
            match self.scope.get(name) {
                None if self.scope.incomplete => return None,
                Some(symbol) if symbol.kind == SymbolKind::Operator => {
                    if symbol.operator.as_ref()?.signature.is_infix {
                        continue;
                    }
                    return self.bare_operator(name, word.id);
                }
                _ => {
                    let message = format!("expected an operator, found `{name}`");
                    return self.error(word.id, "syntax-error", message);
                }
            }
        }
        let message = "these infix operators do not chain: add parentheses".to_owned();
        self.error(parts.get(3).unwrap_or(&parts[1]).id, "needs-parentheses", message)
    }

    /// `f(a, b)`, where `f` is no operator.
    pub(super) fn several_arguments(&mut self, parts: &[Formula]) -> Option<Ty> {
        self.infer(&parts[0])?;
        let message = "a function takes one argument: join several with `↦`".to_owned();
        self.error(parts[2].id, "wrong-operator", message)
    }
}
