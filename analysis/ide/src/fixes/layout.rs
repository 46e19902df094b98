//! Where a new name, element or section goes, and with what white space.

use eventb_syntax::{
    Parse, Style, SyntaxKind as K, SyntaxNode, TextEdit, TextRange, TextSize, Unit, comments, tree,
};

use crate::keywords;
use crate::source::Source;

/// The usual order of sections, whichever unit has them.
const ORDER: [&str; 16] = [
    "status",
    "refines",
    "extends",
    "sees",
    "sets",
    "constants",
    "variables",
    "axioms",
    "invariants",
    "theorems",
    "variant",
    "events",
    "any",
    "where",
    "with",
    "then",
];

/// A component or an event to add to.
pub(super) struct Layout<'a> {
    parse: &'a Parse,
    unit: SyntaxNode,
    pub(super) style: Style<'a>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(source: &Source<'a>, unit: Unit) -> Option<Layout<'a>> {
        let parse = source.written.parse;
        Some(Layout { parse, unit: source.written.node(unit)?, style: Style::of(parse) })
    }

    pub(super) fn element(&self, label: &str, formula: &str) -> String {
        format!("{} {}", self.style.label(label), self.style.formula(formula))
    }

    pub(super) fn add_name(&self, keyword: &str, name: &str) -> Option<TextEdit> {
        let Some(section) = self.section(keyword) else {
            return self.add_section(keyword, |_| format!(" {name}"));
        };
        let end = section.text_range().end();
        let commas = tree::tokens(&section).filter(|token| token.kind() == K::Comma);
        let comma = commas.last().filter(|comma| comma.text_range().end() < end);
        let last = section.last_child().map(|last| last.text_range());
        Some(match last.filter(|last| self.starts_line(last.start()) && comma.is_none()) {
            Some(last) => self.after(end, self.indent(last.start()), name),
            None => insert(end, format!("{} {name}", comma.map_or("", |_| ","))),
        })
    }

    pub(super) fn add_elements(&self, keyword: &str, elements: &[String]) -> Option<TextEdit> {
        let Some(section) = self.section(keyword) else {
            return self.add_section(keyword, |indent| self.body(keyword, indent, elements));
        };
        let end = section.text_range().end();
        let indent = match section.last_child() {
            Some(last) => self.column(last.text_range().start()),
            None => self.indent(section.text_range().start()).to_owned() + self.style.step,
        };
        let gap = self.gap(end, &indent);
        Some(self.after(end, &indent, &elements.join(&gap)))
    }

    /// Above the comments on the element at `range`.
    pub(super) fn add_before(&self, range: TextRange, element: &str) -> TextEdit {
        let first = comments::leading(self.parse, range.start()).into_iter().next();
        let start = first.map_or(range.start(), |comment| comment.text_range().start());
        let gap = match self.starts_line(start) {
            true => self.new_line(self.indent(start)),
            false => self.gap(range.end(), &self.column(start)),
        };
        insert(start, format!("{element}{gap}"))
    }

    /// A first event, with its heading and its actions.
    pub(super) fn add_event(&self, heading: &str, actions: &[String]) -> Option<TextEdit> {
        let Style { step, .. } = self.style;
        let text = |indent: &str| {
            let then =
                (!actions.is_empty()).then(|| format!("{step}{}", self.style.keyword("then")));
            let actions = actions.iter().map(|action| format!("{step}{step}{action}"));
            let lines = [heading.to_owned()].into_iter().chain(then).chain(actions);
            lines
                .chain([self.style.keyword("end")])
                .collect::<Vec<_>>()
                .join(&self.new_line(indent))
        };
        if let Some(first) = self.unit.descendants().find(|node| node.kind() == K::Event) {
            let range = first.text_range();
            return Some(self.add_before(range, &text(self.indent(range.start()))));
        }
        let Some(section) = self.section("events") else {
            return self.add_section("events", |indent| {
                let indent = format!("{indent}{step}");
                self.new_line(&indent) + &text(&indent)
            });
        };
        let indent = self.indent(section.text_range().start()).to_owned() + step;
        Some(self.after(section.text_range().end(), &indent, &text(&indent)))
    }

    fn sections(&self) -> impl Iterator<Item = SyntaxNode> + use<> {
        self.unit.children().filter(|node| node.kind() == K::Section)
    }

    fn section(&self, keyword: &str) -> Option<SyntaxNode> {
        self.sections().filter(|section| keywords::opener(section) == Some(keyword)).last()
    }

    /// `body` is given the indentation of the keyword.
    fn add_section(&self, keyword: &str, body: impl Fn(&str) -> String) -> Option<TextEdit> {
        let rank = |word: Option<&str>| match word {
            Some("with") if self.style.colons => Some(ORDER.len()),
            _ => ORDER.iter().position(|other| Some(*other) == word),
        };
        let is_earlier = |node: &SyntaxNode| {
            node.kind() == K::Name
                || rank(keywords::opener(node)).is_some_and(|it| Some(it) < rank(Some(keyword)))
        };
        let end = self.unit.children().filter(is_earlier).last()?.text_range().end();
        let starts = self.sections().map(|section| section.text_range().start());
        let indent = match starts.filter(|&start| self.starts_line(start)).last() {
            Some(sibling) => self.indent(sibling).to_owned(),
            None => {
                let step = if self.unit.kind() == K::Event { self.style.step } else { "" };
                self.indent(self.unit.text_range().start()).to_owned() + step
            }
        };
        let mut text = self.style.keyword(keyword) + &body(&indent);
        if self.line_end(end).is_none() {
            let lines: Vec<&str> = text.split(self.style.line_end).map(str::trim_start).collect();
            text = lines.join(" ");
        }
        Some(self.after(end, &indent, &text))
    }

    /// Elements start beside their keyword if those of another section do.
    fn body(&self, keyword: &str, indent: &str, elements: &[String]) -> String {
        let mut firsts = self.sections().filter_map(|section| section.first_child());
        let other = firsts.find(|first| matches!(first.kind(), K::Labelled | K::Action));
        if other.is_some_and(|first| !self.starts_line(first.text_range().start())) {
            let gap = self.new_line(indent) + &" ".repeat(keyword.len() + 1);
            return format!(" {}", elements.join(&gap));
        }
        let gap = self.new_line(indent) + self.style.step;
        format!("{gap}{}", elements.join(&gap))
    }

    /// On a line of its own if no code follows `offset` on its line.
    fn after(&self, offset: TextSize, indent: &str, text: &str) -> TextEdit {
        insert(self.line_end(offset).unwrap_or(offset), self.gap(offset, indent) + text)
    }

    fn gap(&self, offset: TextSize, indent: &str) -> String {
        self.line_end(offset).map_or_else(|| " ".to_owned(), |_| self.new_line(indent))
    }

    /// Past the comments after `offset`, if nothing else follows on the line.
    fn line_end(&self, offset: TextSize) -> Option<TextSize> {
        let last = comments::trailing(self.parse, offset).pop();
        let end = last.map_or(offset, |comment| comment.text_range().end());
        let next = tree::token_at(&self.parse.syntax(), end);
        next.is_none_or(|token| tree::breaks_line(&token)).then_some(end)
    }

    fn new_line(&self, indent: &str) -> String {
        format!("{}{indent}", self.style.line_end)
    }

    fn starts_line(&self, offset: TextSize) -> bool {
        tree::starts_line(self.parse.text(), offset)
    }

    fn indent(&self, offset: TextSize) -> &'a str {
        tree::indentation(self.parse.text(), offset)
    }

    /// White space as wide as what precedes `offset` on its line.
    fn column(&self, offset: TextSize) -> String {
        let line = tree::line_before(self.parse.text(), offset);
        line.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
    }
}

fn insert(at: TextSize, text: String) -> TextEdit {
    TextEdit { range: TextRange::empty(at), text }
}
