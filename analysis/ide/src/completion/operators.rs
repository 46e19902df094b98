//! Operators, found by their names and ASCII spellings.

use eventb_syntax::{OPERATORS, SyntaxKind as K};

use super::List;
use crate::Kind;
use crate::cursor::{Within, is_constant};
use crate::keywords::{TEMPORAL_WORDS, Usage};

fn is_prefix(kind: K) -> bool {
    use K::*;
    matches!(kind, Not | ForAll | Exists | Lambda | QuantifiedUnion | QuantifiedInter)
        || matches!(kind, Finite | Partition | Bool | Min | Max | Card | Pow | Pow1 | Dom | Ran)
        || matches!(kind, BigUnion | BigInter | Always | Eventually | Next)
}

pub(super) fn starts_operand(kind: K) -> bool {
    is_constant(kind) || is_prefix(kind)
}

pub(super) fn is_infix(kind: K) -> bool {
    !starts_operand(kind) && !matches!(kind, K::Becomes | K::BecomesIn | K::BecomesSuch)
}

impl List<'_> {
    pub(super) fn is_in_claim(&self) -> bool {
        self.cursor.within == Within::Property && self.cursor.section.is_none()
    }

    /// The infix ones, or those that begin an operand.
    pub(super) fn temporal_words(&mut self, are_infix: bool) {
        let (within, section) = (self.cursor.within, self.cursor.section);
        for &(word, usage, meaning) in TEMPORAL_WORDS.iter().filter(|_| within == Within::Property)
        {
            let fits = match usage {
                Usage::Operand | Usage::Infix => true,
                Usage::Clause => section.is_some(),
                Usage::Variant => section == Some("variant"),
            };
            if fits && are_infix == (usage == Usage::Infix) {
                self.add(Kind::Operator, word, meaning);
            }
        }
    }

    pub(super) fn operators(&mut self, fits: impl Fn(K) -> bool) {
        for operator in OPERATORS.iter().filter(|operator| fits(operator.kind)) {
            if operator.kind.is_temporal() && self.cursor.within != Within::Property {
                continue;
            }
            let text = match operator.kind {
                K::Until => "until".to_owned(),
                _ => self.style.formula(operator.unicode),
            };
            let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic());
            let label = if is_word { text.clone() } else { format!("{text} {}", operator.name) };
            self.add_as(Kind::Operator, label, text, operator.meaning.to_owned());
            if let Some(added) = self.all.last_mut().filter(|_| !is_word) {
                let words = operator.ascii.iter().filter(|it| it.starts_with(char::is_alphabetic));
                let words: Vec<&str> = words.copied().chain([operator.name]).collect();
                added.filter = words.join(" ");
            }
        }
    }
}
