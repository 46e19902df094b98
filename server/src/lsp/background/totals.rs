//! The little that is kept of a file's report for the project view.

use std::collections::BTreeMap;

use eventb_engine::{ComponentReport, FileReport, ObligationStatus, PropertyStatus, Severity};
use eventb_syntax::TextRange;
use serde::{Deserialize, Serialize};

use crate::lsp::requests::summary::is_whole;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::lsp) struct FileTotals {
    pub(in crate::lsp) has_errors: bool,
    /// In the order of the text.
    pub(in crate::lsp) components: Vec<Totals>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::lsp) struct Totals {
    /// Event-B's own obligations and the properties, by status.
    pub(in crate::lsp) counts: BTreeMap<String, usize>,
    pub(in crate::lsp) has_errors: bool,
    /// Without those that are pending, in the order of the text.
    pub(in crate::lsp) unproved: Vec<Unproved>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::lsp) struct Unproved {
    pub(in crate::lsp) name: String,
    pub(in crate::lsp) is_property: bool,
    pub(in crate::lsp) status: String,
    offsets: (u32, u32),
    pub(in crate::lsp) rests_on: Vec<String>,
}

impl Unproved {
    fn new(name: &str, status: &str, range: TextRange) -> Unproved {
        Unproved {
            name: name.into(),
            is_property: false,
            status: status.into(),
            offsets: (range.start().into(), range.end().into()),
            rests_on: Vec::new(),
        }
    }

    pub(in crate::lsp) fn range(&self) -> TextRange {
        let (start, end) = self.offsets;
        TextRange::new(start.into(), end.max(start).into())
    }
}

impl FileTotals {
    pub(super) fn of(report: &FileReport) -> FileTotals {
        let errors = report.diagnostics.iter().filter(|own| own.severity == Severity::Error);
        let spans = report.source.parse.source_map();
        // An error that is in no component counts against them all.
        let owner = |range| spans.iter().position(|own| own.header.range.contains_range(range));
        let owners: Vec<_> = errors.map(|error| owner(error.range)).collect();
        let totals = |own: &ComponentReport| {
            let is_faulty = owners.iter().any(|owner| owner.is_none_or(|at| at == own.model.index));
            Totals::of(own, is_faulty)
        };
        let components = report.components.iter().map(totals).collect();
        FileTotals { has_errors: !owners.is_empty(), components }
    }

    /// Whether no status is pending.
    pub(super) fn is_final(&self) -> bool {
        self.components.iter().all(|own| !own.counts.contains_key(PropertyStatus::Pending.name()))
    }
}

impl Totals {
    fn of(component: &ComponentReport, is_faulty: bool) -> Totals {
        let (mut counts, mut unproved) = (BTreeMap::<&str, usize>::new(), Vec::new());
        for own in &component.obligations {
            *counts.entry(own.status.name()).or_default() += 1;
            if matches!(own.status, ObligationStatus::Failed | ObligationStatus::Open) {
                unproved.push(Unproved::new(&own.name, own.status.name(), own.range));
            }
        }
        for own in &component.properties {
            *counts.entry(own.status.name()).or_default() += 1;
            let rests_on = match own.status {
                PropertyStatus::Proved | PropertyStatus::Checked | PropertyStatus::Pending => {
                    continue;
                }
                PropertyStatus::Conditional => own.missing.clone(),
                PropertyStatus::Open => own.ill_defined.clone(),
                PropertyStatus::Refuted | PropertyStatus::Error => Vec::new(),
            };
            let plain = Unproved::new(&own.label, own.status.name(), own.range);
            unproved.push(Unproved { is_property: true, rests_on, ..plain });
        }
        unproved.sort_by_key(|own| own.offsets.0);
        Totals {
            counts: counts.into_iter().map(|(status, count)| (status.into(), count)).collect(),
            has_errors: is_faulty || !is_whole(component),
            unproved,
        }
    }
}
