//! How a file spells things, so that what is added looks like the rest.

use crate::tree::{self, LINE_ENDS};
use crate::{Notation, Parse, SyntaxKind as K, line_ending, notation_of, respell, spell_label};

/// How many bytes of a file are enough to tell its habits.
const SAMPLE: usize = 16 << 10;

pub struct Style<'a> {
    pub notation: Notation,
    pub line_end: &'static str,
    /// One level of indentation.
    pub step: &'a str,
    /// Labels end in a colon, as in CamilleX.
    pub colons: bool,
    upper_case: bool,
}

impl<'a> Style<'a> {
    pub fn of(parse: &'a Parse) -> Style<'a> {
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

    pub fn keyword(&self, words: &str) -> String {
        if self.upper_case { words.to_uppercase() } else { words.to_owned() }
    }

    pub fn label(&self, label: &str) -> String {
        format!("@{}{}", spell_label(label), if self.colons { ":" } else { "" })
    }

    pub fn formula(&self, unicode: &str) -> String {
        // A hyphen in an event's name and the dot of a citation are no operators.
        if self.notation == Notation::Ascii {
            respell(unicode, self.notation)
        } else {
            unicode.into()
        }
    }
}
