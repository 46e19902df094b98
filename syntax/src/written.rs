//! One component of a file: its items beside their positions.

use text_size::{TextRange, TextSize};

use crate::items::{Component, ComponentSpans, Event, Header, NodeId, Spans};
use crate::{Parse, SyntaxKind as K, SyntaxNode, tree};

/// A part of a component with its own node numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Unit {
    Header,
    Event(usize),
    Property(usize),
    Hint(usize),
}

#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub parse: &'a Parse,
    pub items: &'a Component,
    pub spans: &'a ComponentSpans,
}

impl<'a> Written<'a> {
    pub fn all(parse: &'a Parse) -> impl Iterator<Item = Written<'a>> {
        let components = parse.components().iter().zip(parse.source_map());
        components.map(move |(items, spans)| Written { parse, items, spans })
    }

    pub fn nth(parse: &'a Parse, index: usize) -> Option<Written<'a>> {
        let (items, spans) = (parse.components().get(index)?, parse.source_map().get(index)?);
        Some(Written { parse, items, spans })
    }

    pub fn header(self) -> &'a Header {
        &self.items.header
    }

    pub fn units(self) -> impl Iterator<Item = Unit> {
        std::iter::once(Unit::Header)
            .chain((0..self.items.events.len()).map(Unit::Event))
            .chain((0..self.items.properties.len()).map(Unit::Property))
            .chain((0..self.items.hints.len()).map(Unit::Hint))
    }

    pub fn spans_of(self, unit: Unit) -> &'a Spans {
        let spans = match unit {
            Unit::Header => None,
            Unit::Event(index) => self.spans.events.get(index),
            Unit::Property(index) => self.spans.properties.get(index),
            Unit::Hint(index) => self.spans.hints.get(index),
        };
        spans.unwrap_or(&self.spans.header)
    }

    pub fn range(self, unit: Unit, node: NodeId) -> TextRange {
        self.spans_of(unit).of(node)
    }

    /// Where a unit has its name or label.
    pub fn name_range(self, unit: Unit) -> TextRange {
        let word = match unit {
            Unit::Header => None,
            Unit::Event(_) => self.event(unit).map(|event| &event.name),
            Unit::Property(index) => self.items.properties.get(index).map(|own| &own.label),
            Unit::Hint(index) => self.items.hints.get(index).map(|own| own.name()),
        };
        self.range(unit, word.unwrap_or(&self.header().name).id)
    }

    pub fn unit_at(self, offset: TextSize) -> Unit {
        let holds = |unit: &Unit| self.spans_of(*unit).range.contains_inclusive(offset);
        self.units().filter(holds).last().unwrap_or(Unit::Header)
    }

    pub fn event(self, unit: Unit) -> Option<&'a Event> {
        let Unit::Event(index) = unit else { return None };
        self.items.events.get(index).map(|event| &**event)
    }

    pub fn event_named(self, name: &str) -> Option<Unit> {
        self.items.events.iter().position(|event| event.name.text == name).map(Unit::Event)
    }

    pub fn node(self, unit: Unit) -> Option<SyntaxNode> {
        let first = tree::token_at(&self.parse.syntax(), self.spans_of(unit).range.start())?;
        first.parent_ancestors().find(|node| match unit {
            Unit::Header => tree::is_component(node),
            Unit::Event(_) => node.kind() == K::Event,
            Unit::Property(_) => node.kind() == K::Property,
            Unit::Hint(_) => node.kind() == K::Hint,
        })
    }

    pub fn text(self, range: TextRange) -> &'a str {
        self.parse.text().get(std::ops::Range::<usize>::from(range)).unwrap_or_default()
    }
}
