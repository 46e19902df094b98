//! Where a new name, element or section goes, and with what white space.

use eventb_syntax::{Layout, Style, SyntaxKind as K, SyntaxNode, TextEdit, Unit, tree};

use crate::keywords;
use crate::source::Source;

/// The usual order of sections, whichever unit has them.
const ORDER: [&str; 19] = [
    "status",
    // After a list of names on the same line, it would be one more of them.
    "imports",
    "refines",
    "extends",
    "sees",
    "includes",
    "types",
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

/// The sections of a component or an event, to add to.
pub(super) struct Sections<'a> {
    unit: SyntaxNode,
    pub(super) layout: Layout<'a>,
}

impl<'a> Sections<'a> {
    pub(super) fn of(source: &Source<'a>, unit: Unit) -> Option<Sections<'a>> {
        let layout = Layout::of(source.written.parse);
        Some(Sections { unit: source.written.node(unit)?, layout })
    }

    pub(super) fn style(&self) -> &Style<'a> {
        &self.layout.style
    }

    pub(super) fn element(&self, label: &str, formula: &str) -> String {
        format!("{} {}", self.style().label(label), self.style().formula(formula))
    }

    pub(super) fn add_name(&self, keyword: &str, name: &str) -> Option<TextEdit> {
        let Some(section) = self.section(keyword) else {
            return self.add_section(keyword, |_| format!(" {name}"));
        };
        let end = section.text_range().end();
        let commas = tree::tokens(&section).filter(|token| token.kind() == K::Comma);
        let comma = commas.last().filter(|comma| comma.text_range().end() < end);
        let last = section.last_child().map(|last| last.text_range());
        Some(match last.filter(|last| self.layout.starts_line(last.start()) && comma.is_none()) {
            Some(last) => self.layout.append(end, self.layout.indentation(last.start()), name),
            None => TextEdit::insert(end, format!("{} {name}", comma.map_or("", |_| ","))),
        })
    }

    pub(super) fn add_elements(&self, keyword: &str, elements: &[String]) -> Option<TextEdit> {
        let Some(section) = self.section(keyword) else {
            return self.add_section(keyword, |indent| self.body(keyword, indent, elements));
        };
        let end = section.text_range().end();
        let indent = match section.last_child() {
            Some(last) => self.layout.column(last.text_range().start()),
            None => {
                self.layout.indentation(section.text_range().start()).to_owned() + self.style().step
            }
        };
        let gap = self.layout.gap(end, &indent);
        Some(self.layout.append(end, &indent, &elements.join(&gap)))
    }

    /// A first event, with its heading and its actions.
    pub(super) fn add_event(&self, heading: &str, actions: &[String]) -> Option<TextEdit> {
        let step = self.style().step;
        let text = |indent: &str| {
            let then =
                (!actions.is_empty()).then(|| format!("{step}{}", self.style().keyword("then")));
            let actions = actions.iter().map(|action| format!("{step}{step}{action}"));
            let lines = [heading.to_owned()].into_iter().chain(then).chain(actions);
            lines
                .chain([self.style().keyword("end")])
                .collect::<Vec<_>>()
                .join(&self.layout.new_line(indent))
        };
        if let Some(first) = self.unit.descendants().find(|node| node.kind() == K::Event) {
            let range = first.text_range();
            return Some(self.layout.prepend(range, &text(self.layout.indentation(range.start()))));
        }
        let Some(section) = self.section("events") else {
            return self.add_section("events", |indent| {
                let indent = format!("{indent}{step}");
                self.layout.new_line(&indent) + &text(&indent)
            });
        };
        let indent = self.layout.indentation(section.text_range().start()).to_owned() + step;
        Some(self.layout.append(section.text_range().end(), &indent, &text(&indent)))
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
            Some("with") if self.style().colons => Some(ORDER.len()),
            _ => ORDER.iter().position(|other| Some(*other) == word),
        };
        let is_earlier = |node: &SyntaxNode| {
            node.kind() == K::Name
                || rank(keywords::opener(node)).is_some_and(|it| Some(it) < rank(Some(keyword)))
        };
        let end = self.unit.children().filter(is_earlier).last()?.text_range().end();
        let starts = self.sections().map(|section| section.text_range().start());
        let indent = match starts.filter(|&start| self.layout.starts_line(start)).last() {
            Some(sibling) => self.layout.indentation(sibling).to_owned(),
            None => {
                let step = if self.unit.kind() == K::Event { self.style().step } else { "" };
                self.layout.indentation(self.unit.text_range().start()).to_owned() + step
            }
        };
        let mut text = self.style().keyword(keyword) + &body(&indent);
        if !self.layout.ends_line(end) {
            let lines: Vec<&str> = text.split(self.style().line_end).map(str::trim_start).collect();
            text = lines.join(" ");
        }
        Some(self.layout.append(end, &indent, &text))
    }

    /// Elements start beside their keyword if those of another section do.
    fn body(&self, keyword: &str, indent: &str, elements: &[String]) -> String {
        let mut firsts = self.sections().filter_map(|section| section.first_child());
        let other = firsts.find(|first| matches!(first.kind(), K::Labelled | K::Action));
        if other.is_some_and(|first| !self.layout.starts_line(first.text_range().start())) {
            let gap = self.layout.new_line(indent) + &" ".repeat(keyword.len() + 1);
            return format!(" {}", elements.join(&gap));
        }
        let gap = self.layout.new_line(indent) + self.style().step;
        format!("{gap}{}", elements.join(&gap))
    }
}
