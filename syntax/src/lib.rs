//! Event-B text and Rodin files: lexer, parser, items, formatter. Knows no meaning.

pub mod items;
