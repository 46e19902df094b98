//! One file as the analysis sees it, and where its offsets are for a reader.

use std::sync::OnceLock;

use eventb_syntax::encoding::{Encoding, decode};
use eventb_syntax::rodin::{self, Imported};
use eventb_syntax::{Parse, parse, parse_lazily};
use line_index::{LineIndex, WideEncoding};
use text_size::TextSize;

#[derive(Debug)]
pub enum Format {
    Text(Encoding),
    /// The parse is of the text that the XML was translated to.
    Rodin(Imported),
    /// The parse is empty.
    Unreadable {
        message: String,
        line: u32,
        column: u32,
    },
}

#[derive(Debug)]
pub struct Source {
    pub parse: Parse,
    pub format: Format,
    lines: OnceLock<LineIndex>,
}

/// A place in a file as it is on disk. Both numbers count from 1, the column in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: u32,
    pub column: u32,
    /// The XML element, in a Rodin file.
    pub element: Option<String>,
}

impl Source {
    pub(super) fn new(parse: Parse, format: Format) -> Source {
        Source { parse, format, lines: OnceLock::new() }
    }

    pub(super) fn unreadable(message: String, position: Option<(u32, u32)>) -> Source {
        let (line, column) = position.unwrap_or((1, 1));
        Source::new(parse(""), Format::Unreadable { message, line, column })
    }

    pub(super) fn from_bytes(name: &str, bytes: &[u8]) -> Source {
        if rodin::is_component_file(name) {
            return match rodin::read(name, bytes) {
                Ok(imported) => Source::new(imported.parse.clone(), Format::Rodin(imported)),
                Err(error) => Source::unreadable(error.message, error.position),
            };
        }
        match decode(bytes) {
            Ok(decoded) => Source::new(parse_lazily(&decoded.text), Format::Text(decoded.encoding)),
            Err(error) => Source::unreadable(error.to_string(), None),
        }
    }

    pub fn text(&self) -> &str {
        self.parse.text()
    }

    /// Whether offsets are those of the file itself, so that it can be shown and edited.
    pub fn is_text(&self) -> bool {
        matches!(self.format, Format::Text(_))
    }

    /// The lines of [`Source::text`]. A lone carriage return ends one too.
    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&with_line_feeds(self.text())))
    }

    pub fn place(&self, offset: TextSize) -> Place {
        match &self.format {
            Format::Text(_) => {
                let lines = self.lines();
                let wide = lines
                    .try_line_col(offset)
                    .and_then(|at| lines.to_wide(WideEncoding::Utf32, at));
                let (line, column) = wide.map_or((1, 1), |at| (at.line + 1, at.col + 1));
                Place { line, column, element: None }
            }
            Format::Rodin(imported) => {
                let origin = imported.element_at(offset);
                let (line, column) = origin.map_or((1, 1), |origin| (origin.line, origin.column));
                Place { line, column, element: origin.map(|origin| origin.description.clone()) }
            }
            &Format::Unreadable { line, column, .. } => Place { line, column, element: None },
        }
    }
}

/// The text with a line feed for each lone carriage return, and so with the same offsets.
pub fn with_line_feeds(text: &str) -> std::borrow::Cow<'_, str> {
    if !text.contains('\r') {
        return text.into();
    }
    let parts: Vec<String> = text.split("\r\n").map(|part| part.replace('\r', "\n")).collect();
    parts.join("\r\n").into()
}

impl Place {
    /// A message, after the name of the XML element if there is one.
    pub fn prefix(&self, message: &str) -> String {
        match &self.element {
            Some(element) => format!("in {element}: {message}"),
            None => message.to_owned(),
        }
    }
}
