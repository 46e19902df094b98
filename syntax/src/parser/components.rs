//! Files, contexts, machines and `properties of`.

use std::sync::Arc;

use text_size::{TextRange, TextSize};

use super::keywords::{Case, Keyword, Scope};
use super::{Parser, Style};
use crate::hints::Hint;
use crate::items::{Component, ComponentKind, ComponentSpans, Event, Header, Property, SourceMap};
use crate::names::is_line_end;
use crate::{SyntaxError, SyntaxKind as K, TextEdit};

/// A component's events and properties, as far as they have been read.
#[derive(Default)]
struct Units {
    events: Vec<Arc<Event>>,
    properties: Vec<Arc<Property>>,
    hints: Vec<Arc<Hint>>,
    spans: ComponentSpans,
}

impl<'t> Parser<'t> {
    pub(crate) fn file(&mut self) -> (Vec<Component>, SourceMap) {
        let (mut components, mut map) = (Vec::new(), Vec::new());
        // Stray text may be the rest of the component before it, or the start of the first.
        let mut stray = self.between_components();
        while !self.at(K::Eof) {
            let (mut header, units) = self.component();
            stray |= self.between_components();
            header.broken |= std::mem::take(&mut stray);
            let Units { events, properties, hints, spans } = units;
            components.push(Component { header: Arc::new(header), events, properties, hints });
            map.push(spans);
        }
        if self.tokens.last().is_some_and(|token| token.kind == K::OpenComment)
            && let Some(last) = components.last_mut()
        {
            Arc::make_mut(&mut last.header).broken = true;
        }
        (components, map)
    }

    fn between_components(&mut self) -> bool {
        if self.at(K::Eof) || self.at_component() || self.mistyped_heading().is_some() {
            return false;
        }
        if self.keyword(0) == Some(Keyword::PlugIn) {
            self.plug_in();
        } else {
            self.expected("`context`, `machine`, `theory` or `properties of`");
        }
        self.skip_stray(|parser| parser.at_component() && parser.starts_line());
        true
    }

    /// How many tokens a faulty `properties of M` has, such as `properties M`. It is taken for one
    /// only if properties and an `end` follow, so that it cannot be the rest of what came before.
    fn mistyped_heading(&self) -> Option<usize> {
        let len = (1..=3).find(|&ahead| self.nth(ahead) == K::Label)?;
        let has_of = (0..len - 1).any(|ahead| self.spelling(ahead).eq_ignore_ascii_case("of"));
        let is_heading = self.keyword(0) == Some(Keyword::Properties) && len > 1
            || has_of && self.keyword(0).is_none() && self.clause_word().is_none();
        if self.at_component() || !is_heading || self.nth(len - 1) != K::Ident {
            return None;
        }
        let rest = (len..).take_while(|&ahead| self.nth(ahead) != K::Eof);
        let mut keywords = rest.filter_map(|ahead| self.keyword(ahead));
        let next = keywords.find(|keyword| !matches!(keyword, Keyword::Variant | Keyword::Where));
        (next == Some(Keyword::End)).then_some(len)
    }

    fn component(&mut self) -> (Header, Units) {
        self.style = Style { case: Case::of(self.spelling(0)), ..Style::default() };
        let (kind, node) = match self.keyword(0) {
            Some(Keyword::Context) => (ComponentKind::Context, K::Context),
            Some(Keyword::Machine) => (ComponentKind::Machine, K::Machine),
            Some(Keyword::Theory) => (ComponentKind::Theory, K::Theory),
            _ if self.at_hints_of() => (ComponentKind::Hints, K::HintsOf),
            _ => (ComponentKind::Properties, K::PropertiesOf),
        };
        self.style.in_theory = kind == ComponentKind::Theory;
        self.style.uses_theories = self.style.in_theory;
        self.style.in_hints = kind == ComponentKind::Hints;
        let mut units = Units::default();
        let (header, spans, broken) =
            self.unit(node, |parser| parser.component_parts(kind, &mut units));
        units.spans.header = spans;
        self.initialise(&mut units.events, &mut units.spans.events);
        (Header { broken, ..header }, units)
    }

    fn component_parts(&mut self, kind: ComponentKind, units: &mut Units) -> Header {
        if let Some(len) = self.mistyped_heading() {
            let (range, name) = (self.token(0).range, self.position + len - 1);
            self.error(range, "syntax-error", "expected `properties of` and a machine's name");
            self.skip_until(|parser| parser.position == name);
        } else {
            self.bump_as(K::Keyword);
            if matches!(kind, ComponentKind::Properties | ComponentKind::Hints) {
                self.bump_as(K::Keyword);
            }
        }
        let mut header = Header {
            kind,
            name: self.title("a name"),
            parents: Vec::new(),
            sees: Vec::new(),
            imports: Vec::new(),
            includes: Vec::new(),
            sets: Vec::new(),
            definitions: Default::default(),
            names: Vec::new(),
            predicates: Vec::new(),
            variants: Vec::new(),
            broken: false,
        };
        while !self.at(K::Eof) && !self.at_component() {
            if self.keyword(0) == Some(Keyword::End) && !self.at_early_end() {
                self.bump_as(K::Keyword);
                return header;
            }
            let understood = match kind {
                ComponentKind::Context => self.context_section(&mut header),
                ComponentKind::Machine => self.machine_section(&mut header, units),
                ComponentKind::Properties => self.properties(units),
                ComponentKind::Theory => self.theory_section(&mut header),
                ComponentKind::Hints => self.hints(units),
            };
            header.predicates.append(&mut self.implied);
            if !understood {
                self.stray(kind);
            }
        }
        self.missing_end(&header);
        header
    }

    /// Whether more of a machine follows this `end`.
    fn at_early_end(&self) -> bool {
        self.event_follows(1)
            || self.keyword(1) == Some(Keyword::End)
            || self.keyword(1) == Some(Keyword::Properties) && self.nth(2) == K::Label
    }

    fn stray(&mut self, kind: ComponentKind) {
        let (scope, expected) = match kind {
            ComponentKind::Context => {
                (Scope::Context, "`extends`, `sets`, `constants`, `axioms` or `end`")
            }
            ComponentKind::Machine => {
                (Scope::Machine, "an event, a section such as `invariants`, or `end`")
            }
            ComponentKind::Properties => (Scope::Context, "a property or `end`"),
            ComponentKind::Theory => {
                (Scope::Context, "a definition such as `operator`, a section or `end`")
            }
            ComponentKind::Hints => {
                (Scope::Context, "an obligation's name after `@`, `lemma` or `end`")
            }
        };
        match self.section_keyword() {
            Some(Keyword::PlugIn) => self.plug_in(),
            Some(Keyword::End) => {
                self.error(self.token(0).range, "syntax-error", "this `end` is one too many");
            }
            _ => {
                self.expected(expected);
            }
        }
        self.skip_stray(|parser| match parser.keyword(0) {
            _ if parser.at_definition() => parser.starts_line(),
            _ if kind == ComponentKind::Hints => parser.resumes_hints(),
            Some(Keyword::End) => !parser.at_early_end() && parser.at_boundary(),
            Some(Keyword::Refines | Keyword::Theorem) => false,
            Some(keyword) => keyword.belongs_to(scope) && parser.at_boundary(),
            None if kind == ComponentKind::Properties => parser.at(K::Label),
            None => parser.starts_line() && parser.camille_x_section().is_some(),
        });
    }

    fn missing_end(&mut self, header: &Header) {
        let has_formulas = !header.predicates.is_empty() || header.kind == ComponentKind::Machine;
        if self.at(K::Eof) && (self.style.camille_x || !has_formulas) {
            return;
        }
        let message = format!("`{}` has no `end`", header.name.text);
        let edit =
            TextEdit::insert(self.end_of_line(), format!("{}end", crate::line_ending(self.text)));
        let error = SyntaxError::new(self.nodes[header.name.id.0 as usize], "missing-end", message)
            .with_fix("Insert `end`", vec![edit]);
        let swallowed = self.tokens.last().is_some_and(|token| token.kind == K::OpenComment);
        if !self.at(K::Eof) {
            self.report(error);
        } else if !swallowed {
            self.report(error.warning());
        }
    }

    /// After the last token and a comment that ends its line.
    pub(super) fn end_of_line(&self) -> TextSize {
        let line = self.gap().split(is_line_end).next().unwrap_or_default();
        if line.trim_start().starts_with("//") { self.end + TextSize::of(line) } else { self.end }
    }

    /// The line break and indentation before the next token, or else a space.
    pub(super) fn line_break(&self) -> &'t str {
        let gap = self.gap();
        let Some(at) = gap.rfind(is_line_end) else { return " " };
        let from = if gap[..=at].ends_with("\r\n") { at - 1 } else { at };
        let indent =
            gap[at + 1..].find(|c| c != ' ' && c != '\t').map_or(gap.len(), |len| at + 1 + len);
        &gap[TextRange::new(TextSize::new(from as u32), TextSize::new(indent as u32))]
    }

    pub(super) fn context_section(&mut self, header: &mut Header) -> bool {
        match self.section_keyword() {
            Some(k @ Keyword::Extends) => self.names(k, Scope::Context, &mut header.parents),
            Some(k @ Keyword::Sets) => self.names(k, Scope::Context, &mut header.sets),
            Some(k @ Keyword::Constants) => self.names(k, Scope::Context, &mut header.names),
            Some(Keyword::Axioms) => {
                self.section(|p| p.predicates("axm", false, &mut header.predicates))
            }
            _ => return self.common_section(header, Scope::Context),
        }
        true
    }

    fn machine_section(&mut self, header: &mut Header, units: &mut Units) -> bool {
        match self.section_keyword() {
            Some(k @ Keyword::Refines) => self.names(k, Scope::Machine, &mut header.parents),
            Some(k @ Keyword::Sees) => self.names(k, Scope::Machine, &mut header.sees),
            Some(Keyword::Includes) => self.section(|p| header.includes.push(p.inclusion())),
            Some(k @ Keyword::Variables) => self.names(k, Scope::Machine, &mut header.names),
            Some(Keyword::Invariants) => {
                self.section(|p| p.predicates("inv", false, &mut header.predicates))
            }
            Some(Keyword::Variant) => self.section(|parser| {
                header.variants.push(parser.labelled(None, false));
                while parser.at(K::Label) {
                    header.variants.push(parser.labelled(None, false));
                }
            }),
            Some(Keyword::Events) => self.section(|parser| parser.events(units)),
            Some(Keyword::Properties) => self.section(|parser| {
                parser.properties(units);
            }),
            _ if self.event_follows(0) => {
                self.style.camille_x |= units.events.is_empty();
                self.events(units);
            }
            _ => return self.common_section(header, Scope::Machine),
        }
        true
    }

    fn common_section(&mut self, header: &mut Header, scope: Scope) -> bool {
        match self.keyword(0) {
            None if self.spelling(0).eq_ignore_ascii_case("imports") => {
                self.style.uses_theories = true;
                self.names(Keyword::Imports, scope, &mut header.imports);
            }
            Some(Keyword::Theorems) => {
                self.section(|p| p.predicates("thm", true, &mut header.predicates))
            }
            Some(Keyword::Theorem) if self.element_follows(0) => {
                header.predicates.push(self.labelled(Some("thm"), true));
            }
            _ => return false,
        }
        true
    }

    fn events(&mut self, units: &mut Units) {
        while self.event_follows(0) {
            let (event, spans) = self.event();
            units.events.push(Arc::new(event));
            units.spans.events.push(spans);
        }
    }

    fn hints(&mut self, units: &mut Units) -> bool {
        let before = units.hints.len();
        while self.at(K::Label) || self.at_lemma() {
            let (hint, spans) = self.hint();
            units.hints.push(Arc::new(hint));
            units.spans.hints.push(spans);
        }
        units.hints.len() > before
    }

    fn properties(&mut self, units: &mut Units) -> bool {
        let before = units.properties.len();
        while self.at(K::Label) || self.at_element() && self.keyword(0).is_none() {
            let (property, spans) = self.property();
            units.properties.push(Arc::new(property));
            units.spans.properties.push(spans);
        }
        units.properties.len() > before
    }
}
