//! Names and labels: which characters they hold, and the backquotes that let them hold any.

use std::borrow::Cow;

use smol_str::SmolStr;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::SyntaxKind;
use crate::lexer::{len_while, plain, sign};
use crate::parser::keywords::{Case, keyword};
use crate::parser::precedence::needs_left_operand;
use crate::parser::properties::is_property_word;
use crate::parser::theories::is_theory_word;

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

/// Rodin's names are Java's, but for `λ` and `$`. So `€` and `ℕ` are letters to it, and `₁` is not.
pub(crate) fn starts_rodin_name(c: char) -> bool {
    use GeneralCategory::*;
    if c.is_ascii() || is_common_sign(c) {
        return starts_name(c);
    }
    let category = c.general_category();
    c != 'λ'
        && (matches!(category, UppercaseLetter | LowercaseLetter | TitlecaseLetter | OtherLetter)
            || matches!(category, ModifierLetter | LetterNumber)
            || matches!(category, CurrencySymbol | ConnectorPunctuation))
}

pub(crate) fn continues_rodin_name(c: char) -> bool {
    use GeneralCategory::*;
    if c.is_ascii() || is_common_sign(c) {
        return continues_name(c);
    }
    starts_rodin_name(c)
        || matches!(c.general_category(), DecimalNumber | NonspacingMark | SpacingMark)
}

fn is_set_letter(c: char) -> bool {
    matches!(c, 'ℕ' | 'ℤ' | 'ℙ')
}

/// The length of the word that starts `text`, be it a name or an operator; 0 if there is none.
/// Beyond letters and digits it may hold what Rodin's names do, as in `ℕ2` and `cost€`.
pub(crate) fn word_len(text: &str) -> usize {
    let is_sign = |c| matches!(c, '𝒰' | '𝜆' | 'ˆ');
    if !text.starts_with(|c| starts_name(c) || starts_rodin_name(c) && !is_sign(c)) {
        return 0;
    }
    let letters = len_while(text, continues_name);
    let goes_on = |c| continues_name(c) || continues_rodin_name(c) && !is_sign(c);
    if !text[letters..].starts_with(goes_on) {
        return letters;
    }
    // Only the next two parts are looked at, so that a long run is not scanned once for each.
    let first = part_len(text);
    let second = first + part_len(&text[first..]);
    let third = second + part_len(&text[second..]);
    let sign_meets_keyword = is_sign_or_keyword(&text[..first])
        && is_sign_or_keyword(&text[first..second])
        && text.starts_with(is_set_letter) != text[first..].starts_with(is_set_letter)
        && (third > second || !text[second..].starts_with(goes_on));
    if sign_meets_keyword { first } else { len_while(text, goes_on) }
}

/// The length of a leading `ℕ`, `ℕ1`, `ℤ`, `ℙ` or `ℙ1`, or else of leading letters and digits.
fn part_len(text: &str) -> usize {
    match text.starts_with(is_set_letter) {
        true => sign(text).map_or(0, |(_, len)| len),
        false => len_while(text, continues_name),
    }
}

/// Such words need no space between them: `x∈ℕor y∈ℕend` has no name but `x` and `y`.
fn is_sign_or_keyword(word: &str) -> bool {
    sign(word).is_some_and(|(kind, len)| len == word.len() && kind.operator().is_some())
        || keyword(word).is_some()
        || is_property_word(word)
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

/// Between backquotes.
pub fn quote(text: &str) -> String {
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

/// Like [`spell_title`] for a component that may be another project's, as in `Lib.Base`.
pub fn spell_qualified(name: &str) -> Cow<'_, str> {
    let is_plain = |part: &str| spell_title(part) == part;
    match name.split_once('.') {
        Some((project, own)) if is_plain(project) && is_plain(own) => name.into(),
        _ if keyword(name).is_some() || is_theory_word(name) => quote(name).into(),
        _ => spell_title(name),
    }
}

/// How a property writes an event, or a machine or label that it cites. The result can stand in a
/// list, and keeps its spelling in ASCII.
pub fn spell_reference(name: &str) -> Cow<'_, str> {
    let is_misread = keyword(name).is_some() || is_property_word(name) || name.contains('−');
    if is_misread { quote(name).into() } else { spell_title(name) }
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
