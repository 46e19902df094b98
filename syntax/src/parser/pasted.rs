//! A claim in ProB's syntax gets one error, whose fix translates it.

use text_size::TextRange;

use super::Parser;
use crate::items::{Binder, Formula, FormulaKind, Op};
use crate::notation::Notation;
use crate::{SyntaxError, TextEdit, notation_of, prob, respell};

/// How many bytes of a file are enough to tell its notation.
const SAMPLE: usize = 4 << 10;

/// Whether an expression stands where only a predicate can, as `e(go)` and `{x = 0}` would.
pub(super) fn lacks_predicate(formula: &Formula) -> bool {
    match &formula.kind {
        FormulaKind::Op(Op::Occurs | Op::Enabled, _) => false,
        FormulaKind::Op(op, operands)
            if op.is_temporal()
                || matches!(op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Equiv) =>
        {
            operands.iter().any(lacks_predicate)
        }
        FormulaKind::Op(op, _) if op.is_judgement() => false,
        FormulaKind::Bind(binding) if matches!(binding.binder, Binder::ForAll | Binder::Exists) => {
            lacks_predicate(&binding.predicate)
        }
        _ => !formula.is_predicate(),
    }
}

impl Parser<'_> {
    /// If the claim at `range` is ProB's, says so in place of the errors after the first `kept`.
    pub(super) fn report_pasted(&mut self, range: TextRange, kept: usize) -> bool {
        let Some(translation) = prob::translate_pasted(&self.text[range], None) else {
            return false;
        };
        self.errors.truncate(kept);
        let error = |message: String| SyntaxError::new(range, prob::PASTED, message);
        self.report(match translation {
            Ok(text) => {
                let sample = &self.text[..self.text.floor_char_boundary(SAMPLE)];
                let is_ascii = notation_of(sample) == Notation::Ascii && sample.is_ascii();
                let text = if is_ascii { respell(&text, Notation::Ascii) } else { text };
                error(format!("this is ProB's syntax; here it is written `{text}`"))
                    .with_fix(prob::FIX_TITLE, vec![TextEdit { range, text }])
            }
            Err(why) if why.ends_with(prob::NEEDS_MACHINE) => error(
                "this is ProB's syntax; here a variable's value after a step is written `x'`"
                    .into(),
            ),
            Err(why) => error(format!("this is ProB's syntax, and has no translation: {why}")),
        });
        true
    }
}
