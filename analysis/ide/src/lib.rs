//! The editor's questions, as plain functions of the database. Knows no protocol and no prover.

mod answers;
mod completion;
mod cursor;
mod fixes;
mod hinted;
mod hints;
mod hover;
mod indentation;
mod keywords;
mod markdown;
mod navigation;
mod occurrence;
mod outline;
mod rename;
mod resolve;
mod semantic;
mod source;
mod spelling;
#[cfg(test)]
mod tests;
mod trial;

pub use answers::{
    Access, Completion, DocumentSymbol, FileEdit, FileRange, Fold, Highlight, Hover, InlayHint,
    Kind, QuickFix, SemanticToken, WorkspaceSymbol,
};
pub use completion::completions;
pub use fixes::{missing_guard, quick_fixes};
pub use hints::inlay_hints;
pub use hover::hover;
pub use indentation::{INDENTING_KEYS, indent_on_key};
pub use markdown::{code_block, escape_markdown};
pub use navigation::{definition, highlights, references};
pub use outline::{document_symbols, folds, selection_ranges, workspace_symbols};
pub use rename::{prepare_rename, rename};
pub use semantic::semantic_tokens;
