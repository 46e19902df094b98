//! How what a fix adds is spelt in its file.

use eventb_logic::{Name, Substitution, Term, Var};
use eventb_syntax::{Layout, Notation};

use crate::{Format, Source};

/// A legacy encoding cannot hold the Unicode operators, whatever the file's habits.
pub(super) fn layout_of(source: &Source) -> Layout<'_> {
    let mut layout = Layout::of(&source.parse);
    if matches!(source.format, Format::Text(encoding) if encoding.is_legacy()) {
        layout.style.notation = Notation::Ascii;
    }
    layout
}

/// A term as source text, with `respellings` applied.
pub(super) fn source_text(term: &Term, respellings: &[(Name, Var)]) -> String {
    let written: Substitution =
        respellings.iter().map(|(name, var)| (name.clone(), var.term())).collect();
    eventb_database::term_text(&written.apply(term))
}
