//! Formatting.

use std::time::Duration;

use eventb_syntax::{TextEdit, TextRange, TextSize, format, notation_of};
use similar::{DiffTag, TextDiff};
use tower_lsp::lsp_types as lsp;

use crate::lsp::view::View;

/// After this, the edits are coarser than they might be.
const DIFF_TIME: Duration = Duration::from_millis(100);

/// Replaces only the lines that change, so that the cursor and marks stay. A text with syntax
/// errors is left alone.
pub(in crate::lsp) fn edits(view: &View<'_>) -> Option<Vec<lsp::TextEdit>> {
    let text = view.source.is_text().then(|| view.source.text())?;
    let formatted = format(text, notation_of(text)).ok()?;
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(text, formatted.as_str());
    let (mut edits, mut offset) = (Vec::new(), TextSize::new(0));
    for (tag, old, new) in diff.ops().iter().map(similar::DiffOp::as_tag_tuple) {
        let length = diff.old_slices()[old].iter().map(|line| TextSize::of(*line)).sum();
        if tag != DiffTag::Equal {
            let (range, text) = (TextRange::at(offset, length), diff.new_slices()[new].concat());
            edits.push(view.text_edit(TextEdit { range, text }));
        }
        offset += length;
    }
    Some(edits)
}

/// Indents the line on which `key` was just typed.
pub(in crate::lsp) fn after_key(
    view: &View<'_>,
    offset: TextSize,
    key: &str,
) -> Vec<lsp::TextEdit> {
    let edits = eventb_ide::indent_on_key(&view.source.parse, offset, key);
    edits.into_iter().map(|edit| view.text_edit(edit)).collect()
}
