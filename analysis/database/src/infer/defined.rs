//! The operators that theories define.

use eventb_syntax::items::{Formula, FormulaKind};

use super::Inference;
use super::unify::Ty;

impl Inference<'_, '_> {
    /// `a w b`, where no theory makes `w` an infix operator.
    pub(super) fn unknown_word(&mut self, parts: &[Formula]) -> Option<Ty> {
        let word = parts.get(1).filter(|_| !self.scope.incomplete)?;
        let FormulaKind::Name(name) = &word.kind else { return None };
        self.error(word.id, "syntax-error", format!("expected an operator, found `{name}`"))
    }

    /// `f(a, b)`, where `f` is no operator.
    pub(super) fn several_arguments(&mut self, parts: &[Formula]) -> Option<Ty> {
        self.infer(&parts[0])?;
        let message = "a function takes one argument: join several with `↦`".to_owned();
        self.error(parts[2].id, "wrong-operator", message)
    }
}
