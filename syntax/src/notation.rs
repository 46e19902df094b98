//! Unicode and ASCII spellings.

use std::borrow::Cow;

use crate::SyntaxKind as K;
use crate::lexer::{lex, plain};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    /// Every operator stays as it is written.
    #[default]
    Keep,
    Ascii,
    Unicode,
}

impl Notation {
    pub(crate) fn spell(self, kind: K, written: &str) -> Cow<'_, str> {
        let Some(operator) = kind.operator() else {
            return match written.strip_suffix(['′', '’']) {
                Some(stem) if kind == K::Ident && self != Notation::Keep => {
                    format!("{stem}'").into()
                }
                _ => written.into(),
            };
        };
        match self {
            Notation::Keep => written,
            Notation::Ascii if written.is_ascii() => written,
            Notation::Ascii if kind == K::Until => "until",
            Notation::Ascii if kind == K::Next => "next",
            Notation::Ascii => operator.ascii.first().unwrap_or(&operator.unicode),
            Notation::Unicode if matches!(kind, K::Until | K::Next) => written,
            Notation::Unicode => operator.unicode,
        }
        .into()
    }
}

/// Whether `right` directly after `left` would be read as other tokens.
pub(crate) fn would_join(left: &str, right: &str) -> bool {
    !left.is_empty() && plain(&format!("{left}{right}")).1 > left.len()
}

/// The notation of most operators in `text`; Unicode if there is no telling.
pub fn notation_of(text: &str) -> Notation {
    let mut lead = 0_i64;
    for token in lex(text) {
        if token.kind.operator().is_some_and(|operator| !operator.ascii.is_empty()) {
            lead += if text[token.range].is_ascii() { 1 } else { -1 };
        }
    }
    if lead > 0 { Notation::Ascii } else { Notation::Unicode }
}

/// Rewrites the operators of a formula or clause, and adds a space where two tokens would join.
pub fn respell(text: &str, notation: Notation) -> String {
    let mut result = String::with_capacity(text.len());
    let mut last = 0;
    for token in lex(text) {
        let spelling = notation.spell(token.kind, &text[token.range]);
        if token.kind != K::Whitespace && would_join(&result[last..], &spelling) {
            result.push(' ');
        }
        last = result.len();
        result.push_str(&spelling);
    }
    result
}
