//! Where the things are written that a status rests on, in whatever file.

use std::sync::Arc;

use eventb_database::ComponentModel;
use eventb_engine::PropertyReport;
use eventb_logic::Fact;
use eventb_syntax::{TextRange, Unit, Written};
use serde::Serialize;
use tower_lsp::lsp_types::Location;

use crate::lsp::view::View;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::lsp) enum Kind {
    /// An obligation or a lemma that is not proved, or an event that is not convergent.
    Unproved,
    Axiom,
    Invariant,
    Theorem,
    Lemma,
    Refinement,
    Convergence,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Ground {
    pub(in crate::lsp) kind: Kind,
    /// As a report has it.
    pub(in crate::lsp) name: String,
    #[serde(flatten)]
    pub(in crate::lsp) place: Option<Place>,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Place {
    pub(in crate::lsp) location: Location,
    component: String,
    /// Its name there, if it is an obligation or a property.
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<String>,
}

/// The components in sight of one.
pub(in crate::lsp) struct Atlas<'a> {
    view: &'a View<'a>,
    home: &'a ComponentModel,
}

impl<'a> Atlas<'a> {
    pub(in crate::lsp) fn new(view: &'a View<'a>, home: &'a ComponentModel) -> Atlas<'a> {
        Atlas { view, home }
    }

    fn components(&self) -> impl Iterator<Item = &'a ComponentModel> {
        let machine = self.home.subject();
        let others = machine.ancestors().chain(&machine.contexts).map(|own| &**own);
        [machine].into_iter().chain(others)
    }

    fn locate(
        &self,
        model: &ComponentModel,
        find: impl FnOnce(Written<'_>) -> Option<TextRange>,
    ) -> Option<Location> {
        let parse = &self.view.workspace.project.source(&model.path)?.parse;
        self.view.workspace.location(&model.path, find(Written::nth(parse, model.index)?)?)
    }

    pub(in crate::lsp) fn fact(&self, fact: &Fact) -> Option<Location> {
        let model = self.components().find(|own| own.name == fact.component)?;
        self.locate(model, |written| match &fact.owner {
            Some(event) => guard(written, event, &fact.label),
            None => predicate(model, written, &fact.label),
        })
    }

    /// What is missing under a conditional property comes first.
    pub(in crate::lsp) fn grounds(&self, property: &PropertyReport) -> Vec<Ground> {
        let Some(all) = &property.rests_on else { return Vec::new() };
        let is_derived = property.derivation.as_ref().is_some_and(|own| own.is_complete());
        let kinds = [
            (Kind::Unproved, if is_derived { &property.missing[..] } else { &[] }),
            (Kind::Axiom, &all.axioms),
            (Kind::Invariant, &all.invariants),
            (Kind::Theorem, &all.theorems),
            (Kind::Lemma, &all.lemmas),
            (Kind::Refinement, &all.abstractions),
            (Kind::Convergence, &all.convergent),
        ];
        let lists = |machine| self.view.db().property_lists(self.view.path, machine);
        let lists: Vec<Arc<ComponentModel>> = self.components().flat_map(lists).collect();
        let models: Vec<&ComponentModel> = [self.home]
            .into_iter()
            .chain(self.components())
            .chain(lists.iter().map(|own| &**own))
            .collect();
        let ground = |kind, name: &String| {
            let place = models.iter().find_map(|model| self.place(model, kind, name));
            Ground { kind, name: name.clone(), place }
        };
        kinds
            .iter()
            .flat_map(|&(kind, names)| names.iter().map(move |name| ground(kind, name)))
            .collect()
    }

    /// A name in another component than the property's machine reads `COMPONENT:NAME`.
    fn place(&self, model: &ComponentModel, kind: Kind, name: &str) -> Option<Place> {
        let name = match kind == Kind::Refinement || model.name == self.home.name {
            true => name,
            false => name.strip_prefix(model.name.as_str())?.strip_prefix(':')?,
        };
        let mut subject = None;
        let location = self.locate(model, |written| {
            let event = |name| Some(written.name_range(model.event(name)?.unit));
            match kind {
                Kind::Unproved | Kind::Lemma => {
                    let proved =
                        obligation(model, written, name).or_else(|| lemma(model, written, name));
                    subject = proved.map(|_| name.to_owned());
                    proved.or_else(|| event(name.strip_suffix("/convergent")?))
                }
                Kind::Axiom | Kind::Invariant | Kind::Theorem => predicate(model, written, name)
                    .or_else(|| {
                        let mut cuts = name.match_indices('/');
                        cuts.find_map(|(at, _)| guard(written, &name[..at], &name[at + 1..]))
                    }),
                Kind::Refinement => {
                    let is_it = model.name == name && std::ptr::eq(model, model.subject());
                    is_it.then(|| written.name_range(Unit::Header))
                }
                Kind::Convergence => event(name),
            }
        })?;
        Some(Place { location, component: model.name.to_string(), subject })
    }
}

fn predicate(model: &ComponentModel, written: Written<'_>, label: &str) -> Option<TextRange> {
    let found = model.header.predicates.iter().find(|own| own.label == label)?;
    Some(written.range(Unit::Header, found.node))
}

fn guard(written: Written<'_>, event: &str, label: &str) -> Option<TextRange> {
    let unit = written.event_named(event)?;
    let event = written.event(unit)?;
    let mut all = event.guards.iter().chain(&event.witnesses);
    let found = all.find(|own| own.label.as_ref().is_some_and(|own| own.text == label))?;
    Some(written.range(unit, found.id))
}

fn lemma(model: &ComponentModel, written: Written<'_>, label: &str) -> Option<TextRange> {
    let index = model.properties.iter().position(|own| own.label == label)?;
    Some(written.name_range(Unit::Property(index)))
}

fn obligation(model: &ComponentModel, written: Written<'_>, name: &str) -> Option<TextRange> {
    let events = model.events.iter().map(|event| (event.unit, &event.obligations));
    let mut units = [(Unit::Header, &model.header_obligations, true)].into_iter().chain(
        // The nodes of an implied initialisation mean nothing.
        events.map(|(unit, obligations)| (unit, obligations, unit != Unit::Header)),
    );
    units.find_map(|(unit, obligations, is_written)| {
        let found = obligations.all.iter().find(|own| own.name == name)?;
        Some(if is_written { written.range(unit, found.node) } else { written.name_range(unit) })
    })
}
