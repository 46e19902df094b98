//! How a file spells things, so that what is added looks like the rest.

use std::borrow::Cow;

use eventb_logic::Name;
use eventb_syntax::items::Word;
use eventb_syntax::{
    Notation, SyntaxKind as K, Written, line_ending, notation_of, respell, spell_label, spell_name,
    spell_title,
};

use crate::Kind;
use crate::occurrence::Occurrence;
use eventb_syntax::tree::{self, LINE_ENDS};

/// How many bytes of a file are enough to tell its habits.
const SAMPLE: usize = 16 << 10;

pub(crate) struct Style<'a> {
    pub(crate) notation: Notation,
    pub(crate) line_end: &'static str,
    /// One level of indentation.
    pub(crate) step: &'a str,
    /// Labels end in a colon, as in CamilleX.
    pub(crate) colons: bool,
    upper_case: bool,
}

impl<'a> Style<'a> {
    pub(crate) fn of(parse: &'a eventb_syntax::Parse) -> Style<'a> {
        let sample = &parse.text()[..parse.text().floor_char_boundary(SAMPLE)];
        let first = |kind| tree::tokens(&parse.syntax()).find(|token| token.kind() == kind);
        let indents = sample.split(LINE_ENDS).filter_map(|line| {
            let code = line.trim_start_matches([' ', '\t']);
            let is_code = !code.is_empty() && !code.starts_with(['*', '/']);
            (is_code && code.len() < line.len()).then(|| &line[..line.len() - code.len()])
        });
        Style {
            notation: notation_of(sample),
            line_end: line_ending(sample),
            step: indents.min_by_key(|indent| indent.len()).unwrap_or("  "),
            colons: first(K::Label).is_some_and(|label| label.text().ends_with(':')),
            upper_case: first(K::Keyword).is_some_and(|k| !k.text().contains(char::is_lowercase)),
        }
    }

    pub(crate) fn keyword(&self, words: &str) -> String {
        if self.upper_case { words.to_uppercase() } else { words.to_owned() }
    }

    pub(crate) fn label(&self, label: &str) -> String {
        format!("@{}{}", spell_label(label), if self.colons { ":" } else { "" })
    }

    pub(crate) fn formula(&self, unicode: &str) -> String {
        respell(unicode, self.notation)
    }
}

pub(crate) fn spell(kind: Kind, name: &str) -> Cow<'_, str> {
    match kind {
        Kind::Context | Kind::Machine | Kind::Event => spell_title(name),
        Kind::Property | Kind::Label => spell_label(name),
        _ => match name.strip_suffix('\'') {
            Some(stem) => format!("{}'", spell_name(stem)).into(),
            None => spell_name(name),
        },
    }
}

/// The token of an occurrence with another name in it, and the same `@`, prime and colon.
pub(crate) fn respelled(written: Written<'_>, at: &Occurrence, kind: Kind, name: &str) -> String {
    let old = written.text(at.range);
    let name = format!("{name}{}", if at.is_primed { "'" } else { "" });
    match old.starts_with('@') {
        true => format!("@{}{}", spell_label(&name), if old.ends_with(':') { ":" } else { "" }),
        false => spell(kind, &name).into_owned(),
    }
}

/// The label after the last of `siblings` if that is numbered, and otherwise one with `prefix`.
pub(crate) fn next_label<'w>(
    siblings: impl IntoIterator<Item = &'w Word>,
    prefix: &str,
    is_taken: impl Fn(&str) -> bool,
) -> Name {
    let numbered = siblings.into_iter().last().and_then(|last| {
        let stem = last.text.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &last.text[stem.len()..];
        Some((stem, u64::from(digits.parse::<u32>().ok()?), digits.len()))
    });
    let (stem, last, width) = numbered.unwrap_or((prefix, 0, 1));
    let mut labels = (last + 1..).map(|number| format!("{stem}{number:0width$}"));
    labels.find(|label| !is_taken(label)).unwrap_or_default().into()
}
