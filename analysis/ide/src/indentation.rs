//! The indentation of a line that is being typed.
//!
//! The formatter needs a text that parses, which a text seldom does while it is typed. So a line is
//! placed by its first word and the text above it. It lines up with the last part of its own kind,
//! which keeps a file's habits, and the first of a kind goes where the formatter would put it.

use eventb_syntax::tree::{self, LINE_ENDS};
use eventb_syntax::{Parse, Style, SyntaxKind as K, SyntaxNode, TextEdit, TextRange, TextSize};

use crate::cursor::{Cursor, Within};
use crate::keywords;

/// The keys after which a line may move: those that end a word, start a label, or complete `end`.
pub const INDENTING_KEYS: [&str; 5] = ["\n", " ", "@", "d", "D"];

/// The edits to white space that a key calls for, given the offset just after it.
///
/// A key in or right after the first word of a line places that line. A line break places the new
/// line, and also the one before if that is a single word.
pub fn indent_on_key(parse: &Parse, offset: TextSize, key: &str) -> Vec<TextEdit> {
    let text = parse.text();
    let Some(before) = text.get(..offset.into()) else { return Vec::new() };
    let start = before.len() - tree::line_before(text, offset).len();
    let line = Line::at(parse, start);
    if !key.starts_with(LINE_ENDS) {
        let typed = before[start..].trim_start();
        let word = typed.strip_suffix(' ').unwrap_or(typed);
        if word.is_empty() || word.contains(char::is_whitespace) {
            return Vec::new();
        }
        let indentation = line.place(&text[..start], word.len() < line.code.len());
        return indentation.and_then(|new| line.edit(&new)).into_iter().collect();
    }
    let above = &text[..start];
    let Some(left) = above.strip_suffix("\r\n").or_else(|| above.strip_suffix(LINE_ENDS)) else {
        return Vec::new();
    };
    let left = Line::at(parse, left.len() - tree::line_before(left, TextSize::of(left)).len());
    let left_indentation = match left.code.split_whitespace().count() {
        0 => Some(String::new()),
        1 => left.place(&text[..left.start], true),
        _ => None,
    };
    let mut edits = Vec::from_iter(left_indentation.and_then(|new| left.edit(&new)));
    let above = eventb_syntax::apply_edits(above, &edits);
    let indentation = line.place(&above, line.code.contains(char::is_whitespace));
    edits.extend(indentation.and_then(|new| line.edit(&new)));
    edits
}

/// The parts of a text that the formatter starts on a line of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Component,
    Section,
    Event,
    EventSection,
    /// A labelled predicate, an action or a property.
    Element,
    Clause,
    /// In a list of names.
    Name,
}

impl Part {
    fn of(node: &SyntaxNode) -> Option<Part> {
        let parent = node.parent()?.kind();
        Some(match node.kind() {
            _ if tree::is_component(node) => Part::Component,
            K::Section if parent == K::Event => Part::EventSection,
            K::Section | K::Definition => Part::Section,
            K::Event => Part::Event,
            K::Labelled | K::Action | K::Property => Part::Element,
            K::Clause => Part::Clause,
            K::Name if parent == K::Section => Part::Name,
            _ => return None,
        })
    }

    /// The part that a keyword opens, in its usual spelling.
    fn opened_by(keyword: &str, within: Within) -> Option<Part> {
        use Within::{Context, Event, Machine, Property, Theory};
        Some(match (keyword, within) {
            ("context" | "machine", _) | ("properties" | "theory", Within::File) => Part::Component,
            ("where" | "variant" | "is" | "cases" | "case", Theory) => Part::Clause,
            (
                "types" | "sets" | "datatype" | "operator" | "predicate" | "axioms" | "theorems",
                Theory,
            )
            | ("imports", Context | Machine | Theory)
            | ("includes", Machine) => Part::Section,
            (
                "variant" | "via" | "invariant" | "using" | "by" | "fair" | "strongly" | "helpful"
                | "search",
                Within::Property,
            ) => Part::Clause,
            (
                "refines" | "extends" | "synchronises" | "status" | "any" | "where" | "with"
                | "then",
                Event,
            ) => Part::EventSection,
            ("event" | "ordinary" | "convergent" | "anticipated", Machine | Event | Property) => {
                Part::Event
            }
            ("extends" | "sets" | "constants" | "axioms" | "theorems", Context)
            | ("properties", Machine | Event | Property)
            | (
                "refines" | "sees" | "variables" | "invariants" | "theorems" | "variant" | "events",
                Machine | Property,
            ) => Part::Section,
            _ => return None,
        })
    }
}

struct Line<'a> {
    /// Of the whole file.
    parse: &'a Parse,
    start: usize,
    indentation: &'a str,
    /// The rest of the line.
    code: &'a str,
}

impl<'a> Line<'a> {
    fn at(parse: &'a Parse, start: usize) -> Line<'a> {
        let line = parse.text()[start..].split(LINE_ENDS).next().unwrap_or_default();
        let code = line.trim_start_matches([' ', '\t']);
        Line { parse, start, indentation: &line[..line.len() - code.len()], code }
    }

    /// Only adds or only removes where it can, since editors then keep the cursor in its place.
    fn edit(&self, new: &str) -> Option<TextEdit> {
        let old = self.indentation;
        let (removed, text) = match (old.strip_suffix(new), new.strip_suffix(old)) {
            (Some(""), _) => return None,
            (Some(removed), _) => (removed, ""),
            (_, Some(added)) => ("", added),
            _ => (old, new),
        };
        let range = TextRange::at(TextSize::new(self.start as u32), TextSize::of(removed));
        Some(TextEdit { range, text: text.to_owned() })
    }

    /// `None` leaves the line where its author put it: a comment, or the rest of a formula.
    fn place(&self, above: &str, is_word_finished: bool) -> Option<String> {
        let parse = eventb_syntax::parse(above);
        let above = Above { cursor: Cursor::at(&parse, TextSize::of(above))?, parse: &parse };
        let cursor = &above.cursor;
        if cursor.within == Within::Hints {
            return above.in_hints(self.code);
        } else if self.code.is_empty() {
            return above.next_line();
        } else if self.code.starts_with('@') {
            return above.indentation(Part::Element);
        } else if cursor.awaits_operand() && !cursor.lists_names() {
            return None;
        }
        let word = self.code.split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
        let rest = &self.code[word.len()..];
        let own = keywords::of_theory(word).filter(|_| cursor.within == Within::Theory);
        let keyword = (own.map(|own| own.0).or_else(|| keywords::usual(word)))
            .filter(|_| rest.is_empty() || rest.starts_with(char::is_whitespace));
        let part = match keyword {
            // Here a keyword may be a name, and the indentation is what tells the parser so.
            Some(usual) if cursor.lists_names() && self.may_be_name(word, usual, &parse) => None,
            Some("end") if cursor.within == Within::Event => return above.opener(Part::Event),
            Some("end") => return above.opener(Part::Component),
            _ if !is_word_finished => None,
            Some("theorem") => Some(Part::Element),
            Some(keyword) => Part::opened_by(keyword, cursor.within),
            None => (cursor.lists_names() && !word.is_empty()).then_some(Part::Name),
        };
        above.indentation(part?)
    }

    fn may_be_name(&self, word: &str, usual: &str, above: &Parse) -> bool {
        let style = Style::of(above);
        let is_plain = [usual, "when", "begin"].iter().any(|own| style.keyword(own) == word)
            && !matches!(usual, "status" | "theorems");
        let start = self.start + self.indentation.len();
        let token = tree::token_at(&self.parse.syntax(), TextSize::new(start as u32));
        let is_read_as_name = token.is_some_and(|token| token.kind() == K::Ident)
            && self.parse.errors().is_empty()
            && !self.parse.text()[start + self.code.len()..].trim().is_empty();
        !is_plain || is_read_as_name
    }
}

/// The text above a line, parsed by itself so that what is half typed cannot change its reading.
struct Above<'a> {
    parse: &'a Parse,
    cursor: Cursor,
}

impl Above<'_> {
    /// The indentation of what most likely comes next.
    fn next_line(&self) -> Option<String> {
        let cursor = &self.cursor;
        let Some(previous) = &cursor.previous else { return Some(String::new()) };
        let last_line = tree::indentation(self.parse.text(), previous.text_range().start());
        match (cursor.within, cursor.section) {
            _ if cursor.awaits_name() => self.indentation(Part::Name),
            (Within::Event, Some("refines" | "extends")) => self.indentation(Part::EventSection),
            _ if cursor.lists_names() => Some(last_line.to_owned()),
            _ if cursor.awaits_operand() => {
                let first = self.opener(Part::Clause).or_else(|| self.opener(Part::Element))?;
                let least = self.deeper(first);
                Some(if last_line.len() > least.len() { last_line.to_owned() } else { least })
            }
            (Within::File, _) => self.indentation(Part::Component),
            (Within::Theory, Some("is") | None) => self.indentation(Part::Section),
            (Within::Theory, Some("axioms" | "theorems")) => self.indentation(Part::Element),
            (Within::Property | Within::Theory, Some(_)) => self.indentation(Part::Clause),
            (Within::Event, None | Some("status")) => self.indentation(Part::EventSection),
            (Within::Machine, Some("events")) => self.indentation(Part::Event),
            (Within::Machine | Within::Context, None) => self.indentation(Part::Section),
            _ => self.indentation(Part::Element),
        }
    }

    /// A line of a `hints of` that starts with `code`.
    fn in_hints(&self, code: &str) -> Option<String> {
        let previous = self.cursor.previous.as_ref()?;
        let line_of = |node: SyntaxNode| {
            tree::indentation(self.parse.text(), node.text_range().start()).to_owned()
        };
        let is_open = |node: &SyntaxNode| {
            let last = tree::own_keywords(node).last();
            matches!(node.kind(), K::Step | K::Hint)
                && last.is_some_and(|it| it.text().eq_ignore_ascii_case("proof"))
        };
        let around = |kind| previous.parent_ancestors().find(|node| node.kind() == kind);
        let (block, proof) = (around(K::HintsOf)?, previous.parent_ancestors().find(is_open));
        match code.split_whitespace().next() {
            Some("end") => Some(line_of(proof.unwrap_or(block))),
            Some(word) if word.starts_with('@') || word == "lemma" => {
                Some(self.deeper(line_of(block)))
            }
            Some(_) => None,
            None => Some(self.deeper(line_of(proof.or(around(K::Hint)).unwrap_or(block)))),
        }
    }

    /// The parts that the last token is in, innermost first.
    fn open_parts(&self) -> impl Iterator<Item = SyntaxNode> {
        let around = self.cursor.previous.iter().flat_map(|token| token.parent_ancestors());
        around.filter(|node| Part::of(node).is_some())
    }

    /// The indentation of the line on which the open part of this kind began.
    fn opener(&self, part: Part) -> Option<String> {
        let node = self.open_parts().find(|node| Part::of(node) == Some(part))?;
        Some(tree::indentation(self.parse.text(), node.text_range().start()).to_owned())
    }

    fn deeper(&self, indentation: String) -> String {
        indentation + Style::of(self.parse).step
    }

    fn indentation(&self, part: Part) -> Option<String> {
        let text = self.parse.text();
        let is_local = matches!(part, Part::Element | Part::Name);
        let holder = match part {
            Part::Component => self.parse.syntax(),
            _ => self
                .open_parts()
                .find(|node| tree::is_component(node) || is_local && node.kind() == K::Section)?,
        };
        let alike = holder.descendants().filter(|node| Part::of(node) == Some(part));
        // The parser leaves an empty node where a part is missing.
        let starts = alike
            .map(|node| node.text_range())
            .filter(|range| !range.is_empty())
            .map(TextRange::start);
        if let Some(last) = starts.filter(|&start| tree::starts_line(text, start)).last() {
            return Some(tree::indentation(text, last).to_owned());
        }
        let outer = tree::indentation(text, holder.text_range().start()).to_owned();
        Some(match part {
            Part::Component => String::new(),
            Part::Section => outer,
            Part::Event => self.deeper(self.indentation(Part::Section)?),
            Part::EventSection => self.deeper(self.opener(Part::Event)?),
            Part::Clause => self.deeper(self.opener(Part::Element).or(self.opener(Part::Section))?),
            Part::Element | Part::Name => self.deeper(outer),
        })
    }
}
