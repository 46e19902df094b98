//! A formula of ProB's about a step, whose translation needs the machine's variables.

use std::path::Path;

use eventb_database::{Database, SymbolKind};
use eventb_syntax::{Fix, Style, SyntaxError, TextEdit, prob};

use crate::source::Source;

pub(super) fn translation(db: &Database, path: &Path, error: &SyntaxError) -> Option<Fix> {
    let source =
        Source::at(db, path, error.range.start()).filter(|_| error.code == prob::PASTED)?;
    let machine = source.machine()?;
    let variables = machine
        .model
        .header
        .symbols
        .iter()
        .filter(|(_, symbol)| symbol.kind == SymbolKind::Variable);
    let variables: Vec<&str> = variables.map(|(name, _)| name.as_str()).collect();
    let text = prob::translate_pasted(source.written.text(error.range), Some(&variables))?.ok()?;
    let text = Style::of(source.written.parse).formula(&text);
    Some(Fix { title: prob::FIX_TITLE.into(), edits: vec![TextEdit { range: error.range, text }] })
}
