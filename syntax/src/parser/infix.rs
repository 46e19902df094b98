//! Words between operands, such as `a AND b`. Whether a theory defines them shows only in typing.

use text_size::TextRange;

use super::camille_x::section_word;
use super::formulas::{Operands, Term};
use super::keywords::keyword;
use super::precedence::{Level, starts_operand};
use super::properties::is_property_word;
use super::temporal::Place;
use super::theories::is_theory_word;
use super::{Mark, Parsed, Parser, Stop};
use crate::SyntaxKind as K;
use crate::items::{FormulaKind, Op};
use crate::names::name_text;

impl Parser<'_> {
    /// Whether a word begins what can follow a formula.
    fn ends_formula(&self, word: &str) -> bool {
        keyword(word).is_some()
            || section_word(word).is_some()
            || self.formula.place != Place::Model && (is_property_word(word) || word == "search")
            || self.style.in_theory && is_theory_word(word)
            || self.at_hint_word()
    }

    /// Whether the word after an operand joins it to another. One that starts a line more likely
    /// starts an element that lacks its label, unless theories are plainly in use.
    pub(super) fn at_infix_word(&self) -> bool {
        self.at(K::Ident)
            && starts_operand(self.nth(1))
            && !self.ends_formula(self.spelling(0))
            && self.keyword(1).is_none_or(|_| self.shares_line_with_next(self.position))
            && (!self.starts_line() || self.style.uses_theories && !self.touches_next(0))
    }

    pub(super) fn infix_words(&mut self, mark: Mark, first: Term) -> Parsed<Term> {
        self.formula.first_word.get_or_insert(self.token(0).range);
        let mut operands = Operands::of(first);
        while self.at_infix_word() {
            let (word, name) = (self.mark(), FormulaKind::Name(name_text(self.spelling(0))));
            self.bump();
            operands.push(self.term(word, K::Atom, name, 0)?);
            operands.push(self.above(Level::Word)?);
            // Typing nests the chain to the left.
            operands.depth += 1;
        }
        self.operation(mark, K::Infix, Op::Words, operands)
    }

    /// Where no theory is in use, a word such as the `and` of `x > 0 and y > 0` is the cause of
    /// what went wrong after it.
    pub(super) fn blame_word(&mut self, word: TextRange, errors: usize) -> Stop {
        if self.style.uses_theories {
            return Stop;
        }
        self.errors.truncate(errors);
        let found: String = self.text[word].chars().take(40).collect();
        self.error(word, "syntax-error", format!("expected an operator, found `{found}`"))
    }
}
