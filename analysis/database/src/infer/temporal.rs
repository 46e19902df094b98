//! Where temporal operators and primes may stand, and the arguments of events.

use eventb_logic::{Modal, Name, Op};
use eventb_syntax::items::{self, EventUse, FormulaKind, NodeId};

use super::unify::{Ty, Types};
use super::{Inference, operators};
use crate::scope::{Reads, SymbolKind};

/// What to add when a temporal word was read as a name that is not declared.
pub(super) fn hint(name: &str) -> Option<&'static str> {
    Some(match name {
        "always" | "eventually" | "next" | "previously" | "once" | "historically" => {
            "; as an operator it takes a whole predicate, in parentheses if that begins with `(` or `−`"
        }
        "enabled" => "; as an operator it takes an event, and is a predicate",
        "deadlock" => "; as an operator it is a predicate",
        "steps_to" => "; as an operator it takes a predicate",
        "pointwise" | "multiset" | "lexicographic" => {
            "; as an operator it is a whole term of a property's variant"
        }
        _ => return None,
    })
}

impl Inference<'_, '_> {
    pub(super) fn is_in_property(&self) -> bool {
        self.reads.has_primes() || self.reads == Reads::StateAndTimers
    }

    /// The meaning of an operator, if it may stand here.
    pub(super) fn permitted(&mut self, written: items::Op, node: NodeId) -> Option<Op> {
        let message = match (operators::meaning(written), self.reads) {
            (None, _) if written == items::Op::Each => {
                "`∗` is an argument only after `fair` and `helpful`; here, `_` is any value"
            }
            (None, _) => "a judgement is a whole property, under no operator but an outermost ∀",
            (Some(op @ Op::Modal(_)), Reads::TraceAndTimers | Reads::StateAndTimers) => {
                return Some(op);
            }
            (Some(Op::Modal(Modal::StepsTo)), Reads::Trace | Reads::Step) => {
                "`steps_to` can stand only in a clause, such as `variant` or `invariant`"
            }
            (Some(Op::Modal(_)), Reads::Step) => {
                "in a claim, a temporal formula cannot stand within an expression"
            }
            (Some(Op::Modal(_)), reads) if reads != Reads::Trace => {
                "this cannot stand here: a temporal formula belongs in a property, outside its \
                 judgements and the arguments of events"
            }
            (Some(op), _) => return Some(op),
        };
        self.error(node, "misplaced-temporal", message.to_owned())
    }

    /// The type of `stem'`, which is not itself in scope.
    pub(super) fn after_value(&mut self, stem: &Name, node: NodeId) -> Option<Ty> {
        let is_bound = self.bound.iter().any(|bound| bound.0 == *stem);
        let message = match self.scope.get(stem)?.kind {
            _ if !self.reads.has_primes() => format!(
                "`{stem}'` can stand only in a witness, in a `:∣` action that assigns it, or in a \
                 predicate of a temporal formula"
            ),
            SymbolKind::Variable | SymbolKind::AbstractVariable | SymbolKind::VanishedVariable
                if !is_bound =>
            {
                return self.name(stem, node);
            }
            _ => format!("`{stem}` is no variable here, so no step changes it"),
        };
        self.error(node, "misplaced-prime", message)
    }

    /// Arguments are read in the state from which the step is taken.
    pub(super) fn event_use(&mut self, used: &EventUse) -> Option<Ty> {
        let name = &used.event.text;
        let parameters = &self.events.iter().find(|event| event.name == *name)?.parameters;
        if let Some(extra) = used.arguments.get(parameters.len()) {
            let message = match parameters.len() {
                0 => format!("`{name}` has no parameter to fix"),
                1 => format!("`{name}` has only one parameter"),
                count => format!("`{name}` has only {count} parameters"),
            };
            return self.error(extra.id, "type-mismatch", message);
        }
        let outer = std::mem::replace(&mut self.reads, Reads::State);
        for (argument, parameter) in used.arguments.iter().zip(parameters) {
            if !matches!(argument.kind, FormulaKind::Op(items::Op::Wildcard, _)) {
                let ty = self.types.known(&parameter.ty);
                self.expect(argument, ty)?;
            }
        }
        self.reads = outer;
        Some(Types::PRED)
    }
}
