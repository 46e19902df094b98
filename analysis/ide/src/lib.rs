//! The editor's questions, as plain functions of the database. Knows no protocol and no prover.

mod answers;

use std::path::Path;

pub use answers::*;
use eventb_analysis::Database;
use eventb_syntax::{TextRange, TextSize};

/// Best first.
pub fn completions(_: &Database, _: &Path, _: TextSize) -> Vec<Completion> {
    Vec::new()
}
pub fn hover(_: &Database, _: &Path, _: TextSize) -> Option<Hover> {
    None
}
pub fn definition(_: &Database, _: &Path, _: TextSize) -> Option<FileRange> {
    None
}
pub fn references(_: &Database, _: &Path, _: TextSize, _with_declarations: bool) -> Vec<FileRange> {
    Vec::new()
}
pub fn highlights(_: &Database, _: &Path, _: TextSize) -> Vec<Highlight> {
    Vec::new()
}
/// The range and text of the name, or why it cannot be renamed.
pub fn prepare_rename(_: &Database, _: &Path, _: TextSize) -> Result<(TextRange, String), String> {
    Err("there is no name here".into())
}
pub fn rename(
    _: &Database,
    _: &Path,
    _: TextSize,
    _new_name: &str,
) -> Result<Vec<FileEdit>, String> {
    Err("there is no name here".into())
}
pub fn document_symbols(_: &Database, _: &Path) -> Vec<DocumentSymbol> {
    Vec::new()
}
pub fn workspace_symbols(_: &Database, _query: &str) -> Vec<WorkspaceSymbol> {
    Vec::new()
}
pub fn semantic_tokens(_: &Database, _: &Path) -> Vec<SemanticToken> {
    Vec::new()
}
pub fn folds(_: &Database, _: &Path) -> Vec<Fold> {
    Vec::new()
}
/// Innermost first.
pub fn selection_ranges(_: &Database, _: &Path, _: TextSize) -> Vec<TextRange> {
    Vec::new()
}
pub fn inlay_hints(_: &Database, _: &Path, _: TextRange) -> Vec<InlayHint> {
    Vec::new()
}
/// For the diagnostics that touch the range, the parser's among them.
pub fn quick_fixes(_: &Database, _: &Path, _: TextRange) -> Vec<QuickFix> {
    Vec::new()
}
/// For an obligation such as `event/label/WD` of the file's component with this index.
pub fn missing_guard(
    _: &Database,
    _: &Path,
    _component: usize,
    _obligation: &str,
) -> Option<QuickFix> {
    None
}
pub fn escape_markdown(text: &str) -> String {
    text.to_owned()
}
