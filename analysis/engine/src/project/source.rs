//! One file as the analysis sees it, and where its offsets are for a reader.

use std::path::Path;
use std::sync::OnceLock;

use eventb_logic::Name;
use eventb_syntax::encoding::{Encoding, decode};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::rodin::{self, Imported};
use eventb_syntax::{Parse, parse, parse_lazily, spell_title};
use line_index::{LineIndex, WideEncoding};
use rustc_hash::FxHashSet;
use text_size::TextSize;

use super::columns::Columns;

pub(super) const PROB_EXPORT: &str = "this is ProB's own export, a Prolog term that shares the \
    ending .eventb; check the .bum and .buc files that it was made from";

fn is_prob_export(text: &str) -> bool {
    let rest = text.trim_start().strip_prefix("package(");
    rest.is_some_and(|rest| rest.trim_start().starts_with("load_event_b_project("))
}

#[derive(Debug)]
pub enum Format {
    Text(Encoding),
    /// The parse is of the text that the XML was translated to.
    Rodin(Imported),
    /// The parse is empty. That of a theory is a broken one, so that importing it is no further error.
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
    columns: OnceLock<Columns>,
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
        Source { parse, format, lines: OnceLock::new(), columns: OnceLock::new() }
    }

    pub(super) fn unreadable(name: &str, message: String, position: Option<(u32, u32)>) -> Source {
        let (line, column) = position.unwrap_or((1, 1));
        let stem = Path::new(name).file_stem().filter(|_| rodin::is_theory_file(name));
        let stand_in = stem.map(|stem| {
            format!("theory {}\n?`unreadable`\nend\n", spell_title(&stem.to_string_lossy()))
        });
        Source::new(
            parse(&stand_in.unwrap_or_default()),
            Format::Unreadable { message, line, column },
        )
    }

    pub(super) fn from_bytes(name: &str, bytes: &[u8], pragmas: rodin::Pragmas) -> Source {
        if rodin::is_component_file(name) {
            return match rodin::read_with(name, bytes, pragmas) {
                Ok(imported) => Source::new(imported.parse.clone(), Format::Rodin(imported)),
                Err(error) => Source::unreadable(name, error.message, error.position),
            };
        }
        match decode(bytes) {
            Ok(decoded) if is_prob_export(&decoded.text) => {
                Source::unreadable(name, PROB_EXPORT.into(), None)
            }
            Ok(decoded) => Source::new(parse_lazily(&decoded.text), Format::Text(decoded.encoding)),
            Err(error) => Source::unreadable(name, error.to_string(), None),
        }
    }

    pub fn text(&self) -> &str {
        self.parse.text()
    }

    /// Whether offsets are those of the file itself, so that it can be shown and edited.
    pub fn is_text(&self) -> bool {
        matches!(self.format, Format::Text(_))
    }

    pub(super) fn is_prob_export(&self) -> bool {
        match &self.format {
            Format::Unreadable { message, .. } => message == PROB_EXPORT,
            _ => is_prob_export(self.text()),
        }
    }

    /// The components that its own extend, refine, see or state properties of.
    pub(super) fn links(&self) -> impl Iterator<Item = (ComponentKind, &Name)> {
        let links = self.parse.components().iter().flat_map(|own| own.header.links());
        links.map(|(kind, word)| (kind, &word.text))
    }

    /// Whether it links to a component that it does not hold.
    pub(super) fn names_others(&self) -> bool {
        let headers = self.parse.components().iter().map(|own| &own.header);
        let own: FxHashSet<_> = headers.map(|own| (own.kind, &own.name.text)).collect();
        let is_apart = |&(kind, name): &(ComponentKind, &Name)| {
            let is_target = |other: &(_, _)| other.1 == name && other.0 != kind;
            kind == ComponentKind::Hints && !own.iter().any(is_target)
        };
        self.links().any(|link| !own.contains(&link)) || own.iter().any(is_apart)
    }

    /// The line of an offset and its column, both from 0. Without an `encoding` the column counts
    /// bytes. An offset within a character is before it.
    pub fn line_and_column(&self, offset: TextSize, encoding: Option<WideEncoding>) -> (u32, u32) {
        let text = self.text();
        let offset = text.floor_char_boundary(offset.into());
        let at = self.lines().line_col(TextSize::new(offset as u32));
        let Some(encoding) = encoding else { return (at.line, at.col) };
        let columns = self.columns.get_or_init(|| Columns::new(text));
        let before = |offset| columns.before(text, offset, encoding);
        (at.line, before(offset) - before(offset - at.col as usize))
    }

    /// The lines of [`Source::text`], with columns in bytes. A lone carriage return ends one too.
    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| {
            // The index would go through the wide characters of a line at every query.
            let text = with_line_feeds(self.text());
            let narrow: Vec<u8> = text.bytes().map(|byte| byte.min(0x7f)).collect();
            LineIndex::new(str::from_utf8(&narrow).expect("it is ASCII"))
        })
    }

    pub fn place(&self, offset: TextSize) -> Place {
        match &self.format {
            Format::Text(_) => {
                let (line, column) = self.line_and_column(offset, Some(WideEncoding::Utf32));
                Place { line: line + 1, column: column + 1, element: None }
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
