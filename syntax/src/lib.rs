//! Event-B text and Rodin files: lexer, parser, items, formatter. Knows no meaning.

pub mod encoding;
mod error;
pub mod items;
mod kind;
mod lexer;
pub mod limits;
mod names;
mod parse;
mod parser;

pub use encoding::line_ending;
pub use error::{Fix, SyntaxError, TextEdit};
pub use kind::{EventB, OPERATORS, Operator, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use names::{label_text, name_text};
pub use parse::{Parse, parse, parse_formula};
pub use text_size::{TextRange, TextSize};
