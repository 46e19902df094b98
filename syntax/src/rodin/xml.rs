//! The little of XML that Rodin uses: elements and attributes.

use std::cell::Cell;
use std::fmt::Write;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{CORE, RodinError, is_camille_copy};

const MAX_NESTING: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) tag: String,
    pub(super) attributes: Vec<(String, String)>,
    pub(super) children: Vec<Element>,
    /// The line and column of its start, from 1.
    pub(super) position: (u32, u32),
}

impl Element {
    pub(super) fn core(kind: &str) -> Self {
        Element { tag: format!("{CORE}{kind}"), ..Element::default() }
    }

    /// What it is, unless a plug-in defines it.
    pub(super) fn kind(&self) -> Option<&str> {
        self.tag.strip_prefix(CORE)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// One of Event-B's own attributes.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key.strip_prefix(CORE) == Some(name));
        found.map(|(_, value)| value.as_str())
    }

    pub(super) fn set(&mut self, name: &str, value: &str) {
        self.attributes.retain(|(key, _)| key != name);
        self.attributes.push((name.to_owned(), value.to_owned()));
    }

    pub(super) fn with(mut self, name: &str, value: &str) -> Self {
        self.set(&format!("{CORE}{name}"), value);
        self
    }

    pub(super) fn all<'a>(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(|child| child.kind().is_some_and(|kind| kinds.contains(&kind)))
    }

    /// `separator` goes after every tag.
    pub(super) fn print(&self, out: &mut String, separator: &str) {
        out.extend(["<", &self.tag]);
        for (name, value) in &self.attributes {
            out.push(' ');
            print_attribute(out, name, value);
        }
        if self.children.is_empty() {
            return out.extend(["/>", separator]);
        }
        out.extend([">", separator]);
        self.children.iter().for_each(|child| child.print(out, separator));
        out.extend(["</", &self.tag, ">", separator]);
    }
}

pub(super) fn print_attribute(out: &mut String, name: &str, value: &str) {
    let _ = write!(out, "{name}=\"{}\"", escape(value));
}

pub(super) fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", u32::from(c))),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => out.push(' '),
            c => out.push(c),
        }
    }
    out
}

/// Finds lines and columns for offsets that only grow.
struct Cursor<'t> {
    text: &'t str,
    /// The latest offset, with its line and column.
    last: Cell<(usize, (u32, u32))>,
}

impl Cursor<'_> {
    fn advance(&self, offset: u64) -> (u32, u32) {
        let (start, (line, column)) = self.last.get();
        let end = self.text.floor_char_boundary(offset as usize).max(start);
        let passed = &self.text[start..end];
        let breaks = memchr::memchr_iter(b'\n', passed.as_bytes()).count() as u32;
        let position = match passed.rsplit_once('\n') {
            Some((_, rest)) => (line + breaks, 1 + rest.chars().count() as u32),
            None => (line, column + passed.chars().count() as u32),
        };
        self.last.set((end, position));
        position
    }
}

pub(super) fn parse(text: &str) -> Result<Element, RodinError> {
    let mut reader = Reader::from_str(text);
    let cursor = Cursor { text, last: Cell::new((0, (1, 1))) };
    let (mut open, mut root) = (Vec::<Element>::new(), None);
    loop {
        let offset = reader.buffer_position();
        let position = || cursor.advance(offset);
        let fail = |message: String| RodinError { message, position: Some(position()) };
        let malformed = |cause: String| fail(format!("this is not well-formed XML: {cause}"));
        let complete = match reader.read_event().map_err(|error| malformed(error.to_string()))? {
            Event::Start(_) | Event::Empty(_) if root.is_some() => {
                return Err(malformed("an element follows the outermost one".into()));
            }
            Event::Start(_) if open.len() == MAX_NESTING => {
                return Err(fail(format!("elements nest more than {MAX_NESTING} deep")));
            }
            Event::Start(start) => {
                open.push(element(&start, position()).map_err(malformed)?);
                None
            }
            Event::Empty(start) => Some(element(&start, position()).map_err(malformed)?),
            Event::End(_) => open.pop(),
            Event::DocType(_) => {
                return Err(fail(
                    "Rodin files have no DOCTYPE, and entities are not expanded".into(),
                ));
            }
            // Such as what is left of a tag that lost its `<`, or the marks of a merge conflict.
            Event::Text(text) if !text.xml10_content().chars().all(crate::names::is_space) => {
                return Err(fail(
                    "there is text between the elements, which Rodin never writes".into(),
                ));
            }
            Event::Eof if open.is_empty() => {
                return root.ok_or_else(|| malformed("it has no element".into()));
            }
            Event::Eof => return Err(malformed("it ends before its elements are closed".into())),
            _ => None,
        };
        match (complete, open.last_mut()) {
            (Some(element), Some(parent)) => parent.children.push(element),
            (Some(element), None) => root = Some(element),
            (None, _) => {}
        }
    }
}

fn element(start: &BytesStart<'_>, position: (u32, u32)) -> Result<Element, String> {
    let mut element = Element { tag: name(start.name().as_ref())?, position, ..Element::default() };
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if !is_camille_copy(attribute.key.as_ref()) {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| error.to_string())?;
            element.attributes.push((name(attribute.key.as_ref())?, value.into_owned()));
        }
    }
    Ok(element)
}

/// Names are written out again as they are, so they must hold no markup.
fn name(name: &str) -> Result<String, String> {
    let own_part = name.strip_prefix(CORE).unwrap_or(name);
    let valid = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && own_part.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '_' | '-' | ':'));
    if valid {
        Ok(name.to_owned())
    } else {
        Err(format!("`{}` is not a name", name.escape_debug()))
    }
}
