//! `eventb/project`: every component, with its links, its totals and what is unproved.

use std::collections::BTreeMap;
use std::path::Path;

use eventb_syntax::{TextRange, Unit, Written};
use serde::Serialize;
use tower_lsp::lsp_types::{Location, Range};

use crate::lsp::background::{self, Freshness};
use crate::lsp::session::Session;

#[derive(Serialize)]
pub(in crate::lsp) struct Overview {
    done: bool,
    components: Vec<Component>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Component {
    name: String,
    kind: &'static str,
    location: Location,
    /// The places in the list of those that it builds on directly.
    links: Vec<usize>,
    /// Those of the links that are to machines which it includes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    includes: Vec<usize>,
    freshness: Freshness,
    counts: BTreeMap<String, usize>,
    has_errors: bool,
    unproved: Vec<Unproved>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Unproved {
    name: String,
    kind: &'static str,
    status: String,
    range: Range,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rests_on: Vec<String>,
}

impl Session {
    pub(in crate::lsp) fn overview(&mut self) -> Overview {
        self.workspace.refresh_around(&[]);
        self.assess_changes();
        self.survey_project();
        self.background.is_watched = true;
        let (mut components, mut places) = (Vec::new(), BTreeMap::new());
        for path in self.background.paths() {
            for (index, component) in self.components_of(path).into_iter().enumerate() {
                places.insert((path, index), components.len());
                components.push(component);
            }
        }
        for path in self.background.paths() {
            for (index, targets) in self.workspace.project.database().links(path).iter().enumerate()
            {
                if let Some(&place) = places.get(&(path, index)) {
                    let links = targets.iter().filter_map(|target| places.get(target).copied());
                    let links: Vec<usize> = links.collect();
                    let parse = self.workspace.project.database().parse(path);
                    let count =
                        parse.map_or(0, |own| own.components()[index].header.includes.len());
                    let last = links.iter().rev().take(count).copied();
                    let includes = last.filter(|&own| components[own].kind == "machine").collect();
                    (components[place].links, components[place].includes) = (links, includes);
                }
            }
        }
        Overview { done: self.is_project_done(), components }
    }

    /// Without their links. A faulty file that has none stands for itself.
    fn components_of(&self, path: &Path) -> Vec<Component> {
        let project = &self.workspace.project;
        let source = project.source(path).filter(|_| project.superseded_by(path).is_none());
        let Some(source) = source else { return Vec::new() };
        let (freshness, totals) = self.totals(path);
        let has_errors = totals.as_ref().is_some_and(|own| own.has_errors);
        let row = |name: String, kind, range| {
            Some(Component {
                name,
                kind,
                location: self.workspace.location(path, range)?,
                links: Vec::new(),
                includes: Vec::new(),
                freshness,
                counts: BTreeMap::new(),
                has_errors,
                unproved: Vec::new(),
            })
        };
        if source.parse.components().is_empty() && has_errors {
            let name = path.file_name().unwrap_or_default().display().to_string();
            return row(name, "file", TextRange::default()).into_iter().collect();
        }
        let unproved = |own: background::Unproved| {
            Some(Unproved {
                range: self.workspace.location(path, own.range())?.range,
                kind: if own.is_property { "property" } else { "obligation" },
                name: own.name,
                status: own.status,
                rests_on: own.rests_on,
            })
        };
        let mut totals = totals.into_iter().flat_map(|own| own.components);
        let component = |written: Written<'_>| {
            let (header, range) = (written.header(), written.name_range(Unit::Header));
            let mut component = row(header.name.text.to_string(), header.kind.keyword(), range)?;
            if let Some(totals) = totals.next() {
                (component.counts, component.has_errors) = (totals.counts, totals.has_errors);
                component.unproved = totals.unproved.into_iter().filter_map(unproved).collect();
            }
            Some(component)
        };
        Written::all(&source.parse).map_while(component).filter(|own| own.kind != "hints").collect()
    }
}
