//! A component as it is written, beside what the analysis made of it.

use std::path::Path;
use std::sync::Arc;

use eventb_analysis::{CheckedEvent, ComponentModel, Database, Findings, Unit};
use eventb_syntax::items::{Component, ComponentKind, ComponentSpans, Event, Header, Spans};
use eventb_syntax::{Parse, SyntaxKind as K, SyntaxNode, TextRange, TextSize};

use crate::occurrence::{Occurrence, occurrences};
use crate::{FileRange, Kind, tree};

/// The items of a component and their positions.
#[derive(Clone, Copy)]
pub(crate) struct Written<'a> {
    pub(crate) parse: &'a Parse,
    pub(crate) items: &'a Component,
    pub(crate) spans: &'a ComponentSpans,
}

impl<'a> Written<'a> {
    pub(crate) fn all(parse: &'a Parse) -> impl Iterator<Item = Written<'a>> {
        let components = parse.components().iter().zip(parse.source_map());
        components.map(move |(items, spans)| Written { parse, items, spans })
    }

    pub(crate) fn header(self) -> &'a Header {
        &self.items.header
    }

    pub(crate) fn kind(self) -> Kind {
        if self.header().kind == ComponentKind::Context { Kind::Context } else { Kind::Machine }
    }

    pub(crate) fn units(self) -> impl Iterator<Item = Unit> {
        std::iter::once(Unit::Header)
            .chain((0..self.items.events.len()).map(Unit::Event))
            .chain((0..self.items.properties.len()).map(Unit::Property))
    }

    pub(crate) fn spans_of(self, unit: Unit) -> &'a Spans {
        let spans = match unit {
            Unit::Header => None,
            Unit::Event(index) => self.spans.events.get(index),
            Unit::Property(index) => self.spans.properties.get(index),
        };
        spans.unwrap_or(&self.spans.header)
    }

    pub(crate) fn unit_at(self, offset: TextSize) -> Unit {
        let holds = |unit: &Unit| self.spans_of(*unit).range.contains_inclusive(offset);
        self.units().filter(holds).last().unwrap_or(Unit::Header)
    }

    pub(crate) fn event(self, unit: Unit) -> Option<&'a Event> {
        let Unit::Event(index) = unit else { return None };
        self.items.events.get(index).map(|event| &**event)
    }

    pub(crate) fn event_named(self, name: &str) -> Option<Unit> {
        self.items.events.iter().position(|event| event.name.text == name).map(Unit::Event)
    }

    pub(crate) fn node(self, unit: Unit) -> Option<SyntaxNode> {
        let first = tree::token_at(&self.parse.syntax(), self.spans_of(unit).range.start())?;
        first.parent_ancestors().find(|node| match unit {
            Unit::Header => tree::is_component(node),
            Unit::Event(_) => node.kind() == K::Event,
            Unit::Property(_) => node.kind() == K::Property,
        })
    }

    pub(crate) fn text(self, range: TextRange) -> &'a str {
        self.parse.text().get(std::ops::Range::<usize>::from(range)).unwrap_or_default()
    }
}

#[derive(Clone)]
pub(crate) struct Source<'a> {
    pub(crate) db: &'a Database,
    pub(crate) written: Written<'a>,
    pub(crate) model: Arc<ComponentModel>,
}

impl<'a> Source<'a> {
    pub(crate) fn in_file(db: &'a Database, path: &Path) -> Vec<Source<'a>> {
        let written = db.parse(path).into_iter().flat_map(Written::all);
        written.zip(db.models(path)).map(|(written, model)| Source { db, written, model }).collect()
    }

    pub(crate) fn in_workspace(db: &'a Database) -> impl Iterator<Item = Source<'a>> {
        db.paths().flat_map(|path| Source::in_file(db, path))
    }

    pub(crate) fn at(db: &'a Database, path: &Path, offset: TextSize) -> Option<Source<'a>> {
        let mut sources = Source::in_file(db, path).into_iter();
        sources.rfind(|source| source.written.spans.header.range.start() <= offset)
    }

    pub(crate) fn other(&self, model: &Arc<ComponentModel>) -> Option<Source<'a>> {
        let written = Written::all(self.db.parse(&model.path)?).nth(model.index)?;
        Some(Source { db: self.db, written, model: model.clone() })
    }

    pub(crate) fn parent(&self) -> Option<Source<'a>> {
        self.other(self.model.parent.as_ref()?)
    }

    /// The machine whose events and variables are in sight.
    pub(crate) fn machine(&self) -> Option<Source<'a>> {
        match self.model.kind {
            ComponentKind::Context => None,
            ComponentKind::Machine => Some(self.clone()),
            ComponentKind::Properties => self.parent(),
        }
    }

    /// This component and all that it builds on, nearest first.
    pub(crate) fn foundations(&self) -> impl Iterator<Item = &Arc<ComponentModel>> {
        let model = &self.model;
        std::iter::once(model).chain(model.ancestors()).chain(model.contexts.iter().rev())
    }

    /// The events that an event refines.
    pub(crate) fn abstract_events(&self, unit: Unit) -> Vec<(Source<'a>, Unit)> {
        let (Some(checked), Some(parent)) = (self.checked_event(unit), self.parent()) else {
            return Vec::new();
        };
        let names = checked.abstracts.iter().map(|above| &above.event.name);
        names.filter_map(|name| Some((parent.clone(), parent.written.event_named(name)?))).collect()
    }

    /// An event, the one that it extends, and so on.
    pub(crate) fn extension_chain(&self, unit: Unit) -> impl Iterator<Item = (Source<'a>, Unit)> {
        std::iter::successors(Some((self.clone(), unit)), |(source, unit)| {
            source.written.event(*unit).filter(|event| event.extended)?;
            source.abstract_events(*unit).into_iter().next()
        })
    }

    pub(crate) fn checked_event(&self, unit: Unit) -> Option<&Arc<CheckedEvent>> {
        let Unit::Event(index) = unit else { return None };
        Some(&self.model.events.get(index)?.checked)
    }

    pub(crate) fn findings(&self, unit: Unit) -> Option<&Findings> {
        Some(match unit {
            Unit::Header => &self.model.header.findings,
            Unit::Event(_) => &self.checked_event(unit)?.findings,
            Unit::Property(index) => &self.model.properties.get(index)?.checked.findings,
        })
    }

    pub(crate) fn place(&self, range: TextRange) -> FileRange {
        FileRange { path: self.model.path.clone(), range }
    }

    /// Of two names that touch `offset`, the one that starts there.
    pub(crate) fn occurrence_at(&self, offset: TextSize) -> Option<Occurrence> {
        let mut all = occurrences(self.written, self.written.unit_at(offset)).into_iter();
        all.rfind(|occurrence| occurrence.range.contains_inclusive(offset))
    }
}

/// The text of such a file is only a view of its XML, so it cannot be edited.
pub(crate) fn is_from_rodin(path: &Path) -> bool {
    eventb_syntax::rodin::is_component_file(&path.to_string_lossy())
}
