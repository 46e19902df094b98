//! A component as it is written, beside what the analysis made of it.

use std::path::Path;
use std::sync::Arc;

use eventb_database::{CheckedEvent, ComponentModel, Database, Findings};
use eventb_syntax::items::ComponentKind;
use eventb_syntax::{TextRange, TextSize, Unit, Written};

use crate::occurrence::{Occurrence, occurrences};
use crate::resolve::is_meant;
use crate::{FileRange, Kind};

impl Kind {
    pub(crate) fn of(written: Written<'_>) -> Kind {
        match written.header().kind {
            ComponentKind::Context => Kind::Context,
            ComponentKind::Theory => Kind::Theory,
            _ => Kind::Machine,
        }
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
        let written = Written::nth(self.db.parse(&model.path)?, model.index)?;
        Some(Source { db: self.db, written, model: model.clone() })
    }

    pub(crate) fn parent(&self) -> Option<Source<'a>> {
        self.other(self.model.parent.as_ref()?)
    }

    /// Each copy of a machine that this one includes, with its prefix.
    pub(crate) fn included(&self) -> Vec<(Source<'a>, Option<&'a str>)> {
        let mut all = Vec::new();
        for (inclusion, model) in self.written.header().includes.iter().zip(&self.model.included) {
            let Some(machine) = model.as_ref().and_then(|model| self.other(model)) else {
                continue;
            };
            all.extend(inclusion.prefixes.iter().map(|word| (machine.clone(), Some(&*word.text))));
            all.extend(inclusion.prefixes.is_empty().then_some((machine, None)));
        }
        all
    }

    /// The machine whose events and variables are in sight.
    pub(crate) fn machine(&self) -> Option<Source<'a>> {
        match self.model.kind {
            ComponentKind::Context | ComponentKind::Theory => None,
            ComponentKind::Machine => Some(self.clone()),
            ComponentKind::Properties | ComponentKind::Hints => self.parent(),
        }
    }

    /// This component and all that it builds on, nearest first.
    pub(crate) fn foundations(&self) -> impl Iterator<Item = &Arc<ComponentModel>> {
        let model = &self.model;
        let statics = model.contexts.iter().rev().chain(model.theories.iter().rev());
        std::iter::once(model).chain(model.ancestors()).chain(statics).chain(model.all_included())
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
            Unit::Hint(_) => return None,
        })
    }

    pub(crate) fn place(&self, range: TextRange) -> FileRange {
        FileRange { path: self.model.path.clone(), range }
    }

    /// Of two names that touch `offset`, the one that starts there.
    pub(crate) fn occurrence_at(&self, offset: TextSize) -> Option<Occurrence> {
        let mut all = occurrences(self.written, self.written.unit_at(offset)).into_iter();
        all.rfind(|found| found.range.contains_inclusive(offset) && is_meant(self, found))
    }

    /// The components whose properties this one may cite as those of an abstraction.
    pub(crate) fn lists_of(&self, machine: &Source<'a>) -> Vec<Source<'a>> {
        let lists = self.db.property_lists(&self.model.path, &machine.model);
        lists.iter().filter_map(|list| self.other(list)).collect()
    }
}

/// The text of such a file is only a view of its XML, so it cannot be edited.
pub(crate) fn is_from_rodin(path: &Path) -> bool {
    eventb_syntax::rodin::is_component_file(&path.to_string_lossy())
}
