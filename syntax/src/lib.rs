//! Event-B text and Rodin files: lexer, parser, items, formatter. Knows no meaning.

pub mod comments;
pub mod encoding;
mod error;
mod format;
pub mod hints;
pub mod items;
mod kind;
mod layout;
mod lexer;
pub mod limits;
mod names;
mod notation;
mod parse;
mod parser;
pub mod prob;
pub mod rodin;
mod style;
pub mod tree;
mod written;

pub use encoding::line_ending;
pub use error::{Fix, SyntaxError, TextEdit, apply_edits};
pub use format::format;
pub use kind::{EventB, OPERATORS, Operator, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use layout::Layout;
pub use names::{
    label_text, name_text, quote, spell_label, spell_name, spell_primed, spell_qualified,
    spell_reference, spell_title,
};
pub use notation::{Notation, notation_of, respell};
pub use parse::{Parse, parse, parse_formula, parse_lazily};
pub use style::Style;
pub use text_size::{TextRange, TextSize};
pub use written::{Unit, Written};
