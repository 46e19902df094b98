//! One formula in Rodin's notation, to ours.

use std::borrow::Cow;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::lexer::{Token, len_while, lex, plain, sign};
use crate::names::{
    continues_rodin_name, is_line_end, is_space, quote, spell_identifier, starts_name,
    starts_rodin_name,
};
use crate::parser::Parser;
use crate::parser::camille_x::section_word;
use crate::parser::keywords::keyword;
use crate::parser::precedence::ends_operand;
use crate::parser::theories::is_theory_word;
use crate::{SyntaxKind as K, spell_primed};

/// The operators that Rodin writes with characters of its own font.
pub(super) const PRIVATE: [(K, &str); 4] = [
    (K::TotalRelations, "\u{e100}"),
    (K::SurjectiveRelations, "\u{e101}"),
    (K::TotalSurjectiveRelations, "\u{e102}"),
    (K::Override, "\u{e103}"),
];

fn is_ascii_spelling(kind: K, written: &str) -> bool {
    kind.operator().is_some_and(|operator| operator.ascii.contains(&written))
}

/// Rodin's formula in our spelling, or why it has none.
pub(super) fn from_rodin(formula: &str, in_theory: bool) -> Result<String, String> {
    let formula = formula.trim_matches(is_space);
    let has_own_quotes = formula.contains('`');
    let formula = &*quote_unusual_names(formula);
    let tokens = lex(formula);
    // To Rodin, `or` and `INT` are names. Only a formula typed wholly in ASCII means operators.
    let typed_in_ascii = formula.is_ascii()
        && tokens.iter().any(|token| {
            let written = &formula[token.range];
            !written.starts_with(starts_name)
                && token.kind != K::Empty
                && is_ascii_spelling(token.kind, written)
        });
    let mut text = String::with_capacity(formula.len());
    for token in tokens {
        let written = &formula[token.range];
        let private = || PRIVATE.contains(&(token.kind, written));
        match (token.kind, token.kind.operator()) {
            (kind, _) if matches!(kind, K::Comment | K::Fault) || written.starts_with('"') => {
                return Err("a formula in Rodin cannot hold a comment".into());
            }
            // First on its line and before a label, it would open the machine's properties.
            (K::Ident, _)
                if written.eq_ignore_ascii_case("properties")
                    && (written == formula || text.contains(is_line_end)) =>
            {
                text.push_str(&quote(written));
            }
            (K::Unknown, _) if is_symbol(written) => text.push_str(&quote(written)),
            (K::Ident, _) if in_theory && gives_structure(written) => {
                text.push_str(&quote(written))
            }
            (K::Ident, _) if written.starts_with('`') && !has_own_quotes => text.push_str(written),
            (K::Ident, _) => text.push_str(&spell_identifier(written)),
            (_, Some(operator)) if private() => text.push_str(operator.unicode),
            (kind, _)
                if !typed_in_ascii
                    && written.starts_with(starts_name)
                    && is_ascii_spelling(kind, written) =>
            {
                text.push_str(&quote(written));
            }
            _ => text.push_str(written),
        }
    }
    Ok(if text.contains(is_line_end) { with_words_joined(&text) } else { text })
}

/// Only in Rodin may any line begin with an infix word.
fn with_words_joined(formula: &str) -> String {
    let tokens = lex(formula);
    let piece = |(index, token): (usize, &Token)| {
        let around = index.checked_sub(1).and_then(|before| tokens.get(before..index + 2));
        let joins =
            around.is_some_and(|near| ends_operand(near[0].kind) && near[2].kind == K::Ident);
        let written = &formula[token.range];
        if joins && token.kind == K::Whitespace && written.contains(is_line_end) {
            " "
        } else {
            written
        }
    };
    tokens.iter().enumerate().map(piece).collect()
}

/// Whether it is a sign such as `⊕`, which Event-B lacks and a theory may define.
pub(super) fn is_symbol(word: &str) -> bool {
    plain(word) == (K::Unknown, word.len())
        && word
            .chars()
            .all(|c| !c.is_ascii() && c.general_category() == GeneralCategory::MathSymbol)
}

/// Whether this label of an operator would be read as built-in signs where a Rodin formula uses it.
/// That is so of ASCII spellings such as `/` and `*`, which Rodin leaves free for theories.
pub fn reads_as_built_in(label: &str) -> bool {
    !is_rodin_name(label) && lex(label).iter().any(|token| token.kind.operator().is_some())
}

/// Whether a name of a theory needs backquotes, lest it be read as a keyword.
pub(super) fn gives_structure(name: &str) -> bool {
    is_theory_word(name) || section_word(name).is_some() || keyword(name).is_some()
}

/// The text if it is one whole formula, or else what is wrong with it.
pub(super) fn whole(text: String, is_assignment: bool) -> Result<String, String> {
    let mut parser = Parser::without_tree(&text);
    let whole =
        if is_assignment { parser.lone_assignment() } else { parser.lone_formula().is_some() };
    if whole {
        return Ok(text);
    }
    let error = parser.finish().1.into_iter().find(|error| !error.is_warning);
    Err(error.map(|error| error.message).unwrap_or_default())
}

/// The length of the word that Rodin reads at the start of `text`; 0 if there is none.
fn rodin_word_len(text: &str) -> usize {
    if !text.starts_with(starts_rodin_name) {
        return 0;
    }
    let len = len_while(text, continues_rodin_name);
    len + usize::from(text[len..].starts_with('\''))
}

/// Whether Rodin reads `name` as an identifier.
pub(super) fn is_rodin_name(name: &str) -> bool {
    let stem = name.strip_suffix('\'').unwrap_or(name);
    let is_operator = sign(stem).filter(|&(_, len)| len == stem.len()).is_some_and(|(kind, _)| {
        kind != K::Until && kind.operator().is_some_and(|operator| operator.unicode == stem)
    });
    !stem.is_empty() && rodin_word_len(name) == name.len() && !is_operator
}

/// Puts backquotes round Rodin's names that we would take apart or read as signs, such as `ℕor`
/// and `𝒰`.
fn quote_unusual_names(formula: &str) -> Cow<'_, str> {
    let is_unusual = |c| !starts_name(c) && starts_rodin_name(c);
    if formula.is_ascii() || !formula.contains(is_unusual) {
        return formula.into();
    }
    let (mut text, mut rest) = (String::new(), formula);
    while !rest.is_empty() {
        let ((kind, ours), theirs) = (plain(rest), rodin_word_len(rest));
        let (word, after) = rest.split_at(ours.max(theirs));
        if (theirs > ours || kind != K::Ident) && word.contains(is_unusual) && is_rodin_name(word) {
            text.push_str(&spell_primed(word));
        } else {
            text.push_str(word);
        }
        rest = after;
    }
    text.into()
}
