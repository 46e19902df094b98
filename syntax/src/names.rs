//! Names and labels: which characters they hold, and the backquotes that let them hold any.

use std::borrow::Cow;

use smol_str::SmolStr;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::SyntaxKind;
use crate::lexer::plain;
use crate::parser::keywords::{Case, keyword};
use crate::parser::precedence::needs_left_operand;

/// How far to look for a closing backquote, so that many open ones cannot make lexing quadratic.
const MAX_QUOTED: usize = 4096;

pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’')
}

/// These are frequent, and Unicode's tables are slow.
fn is_common_sign(c: char) -> bool {
    matches!(c, '·' | '×' | '\u{2190}'..='\u{22ff}')
}

#[inline]
pub(crate) fn starts_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_';
    }
    !is_common_sign(c) && c.is_alphabetic() && !matches!(c, 'λ' | 'ℕ' | 'ℤ' | 'ℙ' | '𝒰' | '𝜆' | 'ˆ')
}

#[inline]
pub(crate) fn continues_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    !is_common_sign(c) && (starts_name(c) || matches!(c, '₀'..='₉') || is_combining_mark(c))
}

/// The length of the backquoted name that starts `text`, if it is closed on its line.
pub(crate) fn quoted_len(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1).take(MAX_QUOTED);
    while let Some((at, c)) = chars.next() {
        match c {
            '`' => return (at > 1).then_some(at + 1),
            '\\' if chars.next().is_none_or(|(_, c)| is_line_end(c)) => return None,
            c if is_line_end(c) => return None,
            _ => {}
        }
    }
    None
}

/// The name that an `Ident` token stands for: unquoted, composed, with a plain prime.
pub fn name_text(token: &str) -> SmolStr {
    if token.is_ascii() && !token.starts_with('`') {
        return token.into();
    }
    let stem = token.strip_suffix(is_prime).unwrap_or(token);
    let mut name = match stem.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
        Some(quoted) => unescape(quoted),
        None => stem.to_owned(),
    };
    if stem.len() < token.len() {
        name.push('\'');
    }
    if is_nfc(&name) { name.into() } else { name.nfc().collect() }
}

/// The label that a `Label` token stands for.
pub fn label_text(token: &str) -> SmolStr {
    let label = token.strip_prefix('@').unwrap_or(token);
    name_text(label.strip_suffix(':').unwrap_or(label).trim_matches(is_space))
}

pub(crate) fn quote(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('`', "\\`");
    format!("`{}`", escaped.replace('\n', "\\n").replace('\r', "\\r"))
}

/// Whether a name is one of Camille's keywords, or would be taken for `theorem`.
fn is_keyword(name: &str) -> bool {
    keyword(name).is_some_and(|(_, camille)| camille && Case::of(name) == Case::Lower)
        || name.eq_ignore_ascii_case("theorem")
}

/// How to write the name of a set, constant, variable or parameter: in backquotes only if need be.
pub fn spell_name(name: &str) -> Cow<'_, str> {
    let is_plain = plain(name) == (SyntaxKind::Ident, name.len());
    if is_plain { spell_identifier(name) } else { quote(name).into() }
}

/// Like [`spell_name`], but a final prime marks an after-value and stays outside any backquotes.
pub fn spell_primed(name: &str) -> Cow<'_, str> {
    match name.strip_suffix('\'') {
        Some(stem) => format!("{}'", spell_name(stem)).into(),
        None => spell_name(name),
    }
}

/// Like [`spell_name`] for text that is known to be one `Ident` token.
pub(crate) fn spell_identifier(token: &str) -> Cow<'_, str> {
    if token.starts_with('`') || is_keyword(token) { quote(token).into() } else { token.into() }
}

/// Like [`spell_name`] for a component or an event, whose name may hold hyphens.
pub fn spell_title(name: &str) -> Cow<'_, str> {
    let first = plain(name).0;
    let is_plain = name.starts_with(|c: char| starts_name(c) || c.is_ascii_digit())
        && name
            .chars()
            .all(|c| continues_name(c) && !is_combining_mark(c) || matches!(c, '-' | '−'))
        && !name.contains(|c| matches!(c, '₀'..='₉'))
        && !needs_left_operand(first);
    if is_plain && !is_keyword(name) { name.into() } else { quote(name).into() }
}

/// How to write a label, without its `@`.
pub fn spell_label(label: &str) -> Cow<'_, str> {
    let is_plain = !label.contains(|c| is_space(c) || matches!(c, '@' | ':' | '`' | '′' | '’'))
        && !label.contains("//")
        && !label.contains("/*");
    if is_plain { label.into() } else { quote(label).into() }
}

fn unescape(quoted: &str) -> String {
    let mut chars = quoted.chars();
    let mut name = String::new();
    while let Some(c) = chars.next() {
        name.push(match c {
            '\\' => match chars.next() {
                Some('n') => '\n',
                Some('r') => '\r',
                other => other.unwrap_or('\\'),
            },
            c => c,
        });
    }
    name
}
