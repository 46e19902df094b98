//! One status for each invariant, variant and event, since their obligations are shown elsewhere.
//!
//! An obligation has one place: that an event breaks an invariant is shown on the event. An editor
//! that marked lines by those places alone would tick the invariant for being well defined.

use eventb_database::Purpose;
use eventb_engine::{ComponentReport, FileReport, ObligationStatus};
use eventb_logic::Name;
use eventb_syntax::Unit;
use eventb_syntax::items::{ComponentKind, Labelled};
use rustc_hash::FxHashMap;
use serde::Serialize;
use tower_lsp::lsp_types::Range;

use super::focus::{Reported, badness};
use crate::lsp::positions::Encoding;

#[derive(Serialize)]
pub(in crate::lsp) struct Summary {
    range: Range,
    status: SummaryStatus,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum SummaryStatus {
    /// Those that there are hold, but an error in the text leaves others out.
    Error,
    #[serde(untagged)]
    Worst(ObligationStatus),
}

/// What an obligation counts towards.
#[derive(PartialEq, Eq, Hash)]
enum Owner<'a> {
    Invariant(&'a Name),
    Variant,
    Unit(Unit),
}

/// Whether no error leaves any of a component's obligations out.
pub(in crate::lsp) fn is_whole(component: &ComponentReport) -> bool {
    let model = &component.model;
    model.header.findings.is_whole()
        && model.events.iter().all(|event| event.checked.findings.is_whole())
}

/// What must follow a count of the component's obligations.
pub(super) fn caveat(component: &ComponentReport) -> &'static str {
    if is_whole(component) { "" } else { "; errors leave others out" }
}

pub(in crate::lsp) fn summaries(report: &FileReport, encoding: Encoding) -> Vec<Summary> {
    let mut all = Vec::new();
    for Reported { component, written } in Reported::all(report) {
        let worst = worst_statuses(component);
        let mut add = |owner, range, is_whole: bool| {
            let status = match worst.get(&owner) {
                None => return,
                Some(ObligationStatus::Proved) if !is_whole => SummaryStatus::Error,
                Some(&status) => SummaryStatus::Worst(status),
            };
            all.push(Summary { range: encoding.range(&report.source, range), status });
        };
        let (header, is_whole) = (written.header(), is_whole(component));
        let place = |own: &Labelled| {
            written.range(Unit::Header, own.label.as_ref().map_or(own.id, |label| label.id))
        };
        let invariants = header.predicates.iter().filter(|own| !own.theorem);
        for own in invariants.filter(|_| header.kind == ComponentKind::Machine) {
            if let Some(label) = &own.label {
                add(Owner::Invariant(&label.text), place(own), is_whole);
            }
        }
        header.variants.iter().for_each(|own| add(Owner::Variant, place(own), is_whole));
        for event in component.model.events.iter().filter(|own| own.unit != Unit::Header) {
            let is_whole = event.checked.findings.is_whole();
            add(Owner::Unit(event.unit), written.name_range(event.unit), is_whole);
        }
    }
    all
}

fn worst_statuses(component: &ComponentReport) -> FxHashMap<Owner<'_>, ObligationStatus> {
    let mut worst = FxHashMap::default();
    for obligation in &component.obligations {
        let stated = match obligation.purpose {
            Some(Purpose::Converges) => Some(Owner::Variant),
            _ => obligation.statement().map(Owner::Invariant),
        };
        for owner in stated.into_iter().chain([Owner::Unit(obligation.unit)]) {
            let status = worst.entry(owner).or_insert(obligation.status);
            *status = std::cmp::max_by_key(*status, obligation.status, |own| badness(*own));
        }
    }
    worst
}
