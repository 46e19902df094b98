//! `eventb/proofTree`: every obligation, and every derivation.

use eventb_database::ComponentModel;
use eventb_engine::{
    ComponentReport, ObligationReport, ObligationStatus, PropertyReport, PropertyStatus,
};
use eventb_rules::Standing;
use eventb_syntax::{Unit, Written};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Location, Range, TextDocumentIdentifier};

use crate::lsp::view::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::lsp) struct Params {
    pub(in crate::lsp) text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Tree {
    version: i32,
    done: bool,
    components: Vec<Component>,
}

#[derive(Serialize)]
struct Component {
    name: String,
    kind: &'static str,
    range: Range,
    obligations: Vec<Obligation>,
    properties: Vec<Property>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Obligation {
    name: String,
    status: ObligationStatus,
    range: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    event: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    event_location: Option<Location>,
}

#[derive(Serialize)]
pub(super) struct Property {
    label: String,
    status: PropertyStatus,
    range: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    missing: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Node>,
}

#[derive(Serialize)]
struct Node {
    conclusion: String,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    idea: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lemma: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<String>,
    #[serde(rename = "lacksVariant", skip_serializing_if = "std::ops::Not::not")]
    lacks_variant: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    advice: Option<String>,
    premises: Vec<Obligation>,
    children: Vec<Node>,
}

pub(in crate::lsp) fn tree(view: &View<'_>) -> Option<Tree> {
    let report = view.report()?;
    let component = |component: &ComponentReport| {
        let describer = Describer::new(view, &component.model);
        Component {
            name: component.model.name.to_string(),
            kind: component.model.kind.keyword(),
            range: view.range(component.range),
            obligations: component
                .obligations
                .iter()
                .map(|own| describer.obligation(own))
                .collect(),
            properties: component.properties.iter().map(|own| describer.property(own)).collect(),
        }
    };
    let components = report.without_hints().map(component).collect();
    Some(Tree { version: view.document?.version, done: report.is_done(), components })
}

/// Describes what belongs to one component.
pub(in crate::lsp) struct Describer<'a> {
    view: &'a View<'a>,
    /// The machine whose events are meant, and the index of each.
    machine: &'a ComponentModel,
    events: FxHashMap<&'a str, usize>,
}

impl<'a> Describer<'a> {
    pub(in crate::lsp) fn new(view: &'a View<'a>, model: &'a ComponentModel) -> Describer<'a> {
        let machine = model.subject();
        let events = machine.events.iter().rev().filter_map(|event| match event.unit {
            Unit::Event(index) => Some((event.checked.event.name.as_str(), index)),
            _ => None,
        });
        Describer { view, machine, events: events.collect() }
    }

    pub(in crate::lsp) fn event_location(&self, name: &str) -> Option<Location> {
        let (machine, index) = (self.machine, *self.events.get(name)?);
        let parse = &self.view.workspace.project.source(&machine.path)?.parse;
        let range = Written::nth(parse, machine.index)?.name_range(Unit::Event(index));
        self.view.workspace.location(&machine.path, range)
    }

    pub(super) fn obligation(&self, report: &ObligationReport) -> Obligation {
        Obligation {
            name: report.name.to_string(),
            status: report.status,
            range: self.view.range(report.range),
            event: report.event.as_deref().map(Into::into),
            event_location: report.event.as_ref().and_then(|name| self.event_location(name)),
        }
    }

    pub(super) fn property(&self, report: &PropertyReport) -> Property {
        let derivation = report.derivation.as_ref();
        Property {
            label: report.label.to_string(),
            status: report.status,
            range: self.view.range(report.range),
            rule: derivation.and_then(|derivation| derivation.rule()).map(|rule| rule.name()),
            missing: report.missing.clone(),
            derivation: derivation.map(|derivation| self.node(report, derivation.root())),
        }
    }

    fn node(&self, property: &PropertyReport, node: &eventb_rules::Node) -> Node {
        let premises = node.premises.iter().filter_map(|&index| property.premise(index));
        let children = node.children.iter().map(|child| self.node(property, child));
        Node {
            conclusion: node.conclusion.clone(),
            status: match property.standing(node) {
                Standing::Proved => "proved",
                Standing::Pending => "pending",
                Standing::Unproved => "unproved",
            },
            rule: node.rule.map(|rule| rule.name()),
            idea: node.rule.map(|rule| rule.idea()),
            lemma: node.lemma.as_deref().map(Into::into),
            formula: node.formula.clone(),
            lacks_variant: node.lacks_variant(),
            advice: node.advice.clone().filter(|_| node.standing == Standing::Unproved),
            premises: premises.map(|premise| self.obligation(premise)).collect(),
            children: children.collect(),
        }
    }
}
