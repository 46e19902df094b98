//! The property or the obligations that a position or a name stands for.

use eventb_database::{ComponentModel, Purpose};
use eventb_engine::{
    ComponentReport, FileReport, InvariantReport, ObligationReport, ObligationStatus,
    PropertyReport, Reachability,
};
use eventb_search::Trace;
use eventb_syntax::items::{Labelled, NodeId, Spans, Word};
use eventb_syntax::{TextRange, TextSize, Unit, Written};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Error;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use crate::lsp::view::View;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::lsp) struct Named {
    pub(in crate::lsp) text_document: TextDocumentIdentifier,
    pub(in crate::lsp) component: Option<String>,
    /// Of an obligation or a property, or else the label of an axiom or invariant.
    pub(in crate::lsp) name: String,
}

impl Named {
    pub(in crate::lsp) fn unknown(&self) -> Error {
        Error::invalid_params(format!("no obligation or property is named `{}`", self.name))
    }
}

/// What a request is about, with its obligations.
pub(super) struct Focus<'a> {
    pub(super) component: &'a ComponentReport,
    pub(super) title: String,
    pub(super) range: TextRange,
    /// Of its name or label.
    pub(super) name_range: TextRange,
    pub(super) property: Option<&'a PropertyReport>,
    /// For an invariant that some event is not proved to keep.
    pub(super) invariant: Option<&'a InvariantReport>,
    /// Whether it is one predicate, action or variant.
    pub(super) is_element: bool,
    /// The worst first.
    pub(super) obligations: Vec<&'a ObligationReport>,
}

pub(super) fn badness(status: ObligationStatus) -> u8 {
    match status {
        ObligationStatus::Failed => 3,
        ObligationStatus::Open => 2,
        ObligationStatus::Pending => 1,
        ObligationStatus::Proved => 0,
    }
}

/// A component's report beside its text.
#[derive(Clone, Copy)]
pub(super) struct Reported<'a> {
    pub(super) component: &'a ComponentReport,
    pub(super) written: Written<'a>,
}

impl<'a> Reported<'a> {
    pub(super) fn all(report: &'a FileReport) -> impl Iterator<Item = Reported<'a>> {
        let parse = &report.source.parse;
        report.components.iter().filter_map(|component| {
            Some(Reported { component, written: Written::nth(parse, component.model.index)? })
        })
    }

    fn focus(
        self,
        title: String,
        (range, name_range): (TextRange, TextRange),
        obligations: impl Iterator<Item = &'a ObligationReport>,
    ) -> Focus<'a> {
        let mut obligations: Vec<_> = obligations.collect();
        obligations.sort_by_key(|own| std::cmp::Reverse(badness(own.status)));
        Focus {
            component: self.component,
            title,
            range,
            name_range,
            property: None,
            invariant: None,
            is_element: false,
            obligations,
        }
    }

    fn property(self, property: &'a PropertyReport) -> Focus<'a> {
        let range = self
            .written
            .spans
            .properties
            .get(property.index)
            .map_or(property.range, |own| own.range);
        let premises = property.premises.iter().map(|premise| &premise.1);
        let title = format!("property {}", property.label);
        Focus { property: Some(property), ..self.focus(title, (range, property.range), premises) }
    }

    /// With the premises that properties ask of it.
    fn event(self, index: usize) -> Focus<'a> {
        let (name, spans) =
            (&self.written.items.events[index].name, &self.written.spans.events[index]);
        let is_its = |own: &&ObligationReport| match own.unit {
            Unit::Property(_) | Unit::Hint(_) => own.event.as_ref() == Some(&name.text),
            unit => unit == Unit::Event(index),
        };
        let ranges = (spans.range, spans.of(name.id));
        self.focus(
            format!("event {}", name.text),
            ranges,
            self.component.all_obligations().filter(is_its),
        )
    }

    /// A labelled element, with the obligations shown on it and those that `also` concern it.
    fn element(
        self,
        spans: &Spans,
        (id, label): (NodeId, &Option<Word>),
        also: impl Fn(&ObligationReport) -> bool,
    ) -> Focus<'a> {
        let range = spans.of(id);
        let all = self.component.obligations.iter();
        let obligations = all.filter(|own| range.contains_range(own.range) || also(own));
        let title = label.as_ref().map_or("variant", |label| &label.text).to_owned();
        let name_range = label.as_ref().map_or(range, |label| spans.of(label.id));
        Focus { is_element: true, ..self.focus(title, (range, name_range), obligations) }
    }

    fn in_event(self, index: usize, offset: TextSize) -> Focus<'a> {
        let (event, spans) = (&self.written.items.events[index], &self.written.spans.events[index]);
        let predicates =
            event.guards.iter().chain(&event.witnesses).map(|own| (own.id, &own.label));
        let mut elements = predicates.chain(event.actions.iter().map(|own| (own.id, &own.label)));
        let element = elements.find(|element| spans.of(element.0).contains_inclusive(offset));
        let focus = element.map(|element| self.element(spans, element, |_| false));
        focus.filter(|own| !own.obligations.is_empty()).unwrap_or_else(|| self.event(index))
    }

    /// An axiom, invariant or theorem.
    fn predicate(self, Labelled { id, label, .. }: &Labelled) -> Focus<'a> {
        let name = label.as_ref().map(|label| &label.text);
        let states_it = |own: &ObligationReport| name.is_some() && own.statement() == name;
        let invariant = self.component.invariants.iter().find(|own| Some(&own.label) == name);
        Focus { invariant, ..self.element(&self.written.spans.header, (*id, label), states_it) }
    }

    /// With the obligations that it applies to, or that a lemma serves.
    fn hint(self, index: usize) -> Focus<'a> {
        let (hint, spans) = (&self.written.items.hints[index], &self.written.spans.hints[index]);
        let is_its = |own: &&ObligationReport| {
            own.leaves().chain([*own]).any(|part| spans.range.contains_range(part.range))
        };
        let ranges = (spans.range, spans.of(hint.name().id));
        self.focus(
            hint.name().text.to_string(),
            ranges,
            self.component.hinted.iter().filter(is_its),
        )
    }

    fn in_header(self, offset: TextSize) -> Option<Focus<'a>> {
        let (header, spans) = (&self.written.items.header, &self.written.spans.header);
        let is_here = |own: &&Labelled| spans.of(own.id).contains_inclusive(offset);
        if let Some(predicate) = header.predicates.iter().find(is_here) {
            return Some(self.predicate(predicate));
        }
        if let Some(Labelled { id, label, .. }) = header.variants.iter().find(is_here) {
            let uses_it = |own: &ObligationReport| own.purpose == Some(Purpose::Converges);
            return Some(self.element(spans, (*id, label), uses_it));
        }
        let (name, all) = (self.component.range, self.component.obligations.iter());
        name.contains_inclusive(offset)
            .then(|| self.focus(header.name.text.to_string(), (name, name), all))
    }

    fn at(self, offset: TextSize) -> Option<Focus<'a>> {
        let index =
            |units: &[Spans]| units.iter().position(|own| own.range.contains_inclusive(offset));
        if let Some(index) = index(&self.written.spans.hints) {
            return Some(self.hint(index));
        }
        match (index(&self.written.spans.properties), index(&self.written.spans.events)) {
            (Some(index), _) => Some(self.property(self.component.properties.get(index)?)),
            (None, Some(index)) => Some(self.in_event(index, offset)),
            (None, None) => self.in_header(offset),
        }
    }

    fn named(self, name: &str) -> Option<Focus<'a>> {
        let mut all = self.component.all_obligations().chain(&self.component.hinted);
        if let Some(found) = all.find(|own| own.name == name) {
            return Some(self.focus(name.into(), (found.range, found.range), [found].into_iter()));
        }
        if let Some(found) = self.component.properties.iter().find(|own| own.label == name) {
            return Some(self.property(found));
        }
        let is_it = |own: &&Labelled| own.label.as_ref().is_some_and(|label| label.text == name);
        self.written.header().predicates.iter().find(is_it).map(|own| self.predicate(own))
    }
}

impl<'a> Focus<'a> {
    /// The run that violates its property or its invariant.
    pub(super) fn trace(&self) -> Option<&'a Trace> {
        match self.invariant.map(|own| &own.reachability) {
            Some(Reachability::Violated(trace)) => Some(trace),
            _ => self.property?.trace(),
        }
    }

    pub(super) fn at(report: &'a FileReport, offset: TextSize) -> Option<Focus<'a>> {
        Reported::all(report).find_map(|reported| reported.at(offset))
    }

    pub(super) fn named(report: &'a FileReport, named: &Named) -> Option<Focus<'a>> {
        let is_meant = |own: &Reported<'_>| {
            named.component.as_ref().is_none_or(|name| own.component.model.name == name)
        };
        Reported::all(report).filter(is_meant).find_map(|reported| reported.named(&named.name))
    }
}

/// The run against the property or the invariant of this name, and the component that states it.
pub(in crate::lsp) fn trace_of<'a>(
    view: &View<'a>,
    named: &Named,
) -> Option<(&'a ComponentModel, &'a Trace)> {
    let focus = Focus::named(view.report()?, named)?;
    Some((&focus.component.model, focus.trace()?))
}

/// Such as `7 of 9 proved, 1 failed, 1 open`.
pub(super) fn tally<'a>(obligations: impl Iterator<Item = &'a ObligationReport>) -> String {
    let mut counts = [0; 4];
    obligations.for_each(|own| counts[usize::from(badness(own.status))] += 1);
    let [proved, pending, open, failed] = counts;
    let rest = [(failed, "failed"), (open, "open"), (pending, "pending")].into_iter();
    let rest: String =
        rest.filter(|own| own.0 > 0).map(|(count, word)| format!(", {count} {word}")).collect();
    format!("{proved} of {} proved{rest}", counts.iter().sum::<usize>())
}
