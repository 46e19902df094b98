//! What is shown amid the text: proof counts above it, and types within it.

use eventb_engine::{ObligationReport, PropertyReport, PropertyStatus};
use eventb_syntax::{TextRange, Unit};
use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, InlayHintKind, Range};

use super::SHOW_GOAL;
use super::focus::{Reported, tally};
use super::summary::caveat;
use crate::lsp::view::View;

pub(in crate::lsp) fn inlay_hints(view: &View<'_>, range: Range) -> Vec<InlayHint> {
    if !view.settings.inlay_hints {
        return Vec::new();
    }
    let convert = |hint: eventb_ide::InlayHint| InlayHint {
        position: view.position(hint.offset),
        label: hint.label.into(),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    eventb_ide::inlay_hints(view.db(), view.path, view.offsets(range))
        .into_iter()
        .map(convert)
        .collect()
}

pub(in crate::lsp) fn code_lenses(view: &View<'_>) -> Vec<CodeLens> {
    let report = view.report().filter(|_| view.settings.code_lenses);
    let titles = report.into_iter().flat_map(Reported::all).flat_map(titles);
    let uri = view.workspace.uri(view.path);
    let lens = |(range, title): (TextRange, String)| {
        let range = view.range(range);
        let command = match view.abilities.shows_goals {
            true => {
                Command::new(title, SHOW_GOAL.into(), Some(vec![json!(uri), json!(range.start)]))
            }
            false => Command::new(title, String::new(), None),
        };
        CodeLens { range, command: Some(command), data: None }
    };
    titles.map(lens).collect()
}

fn titles(Reported { component, written }: Reported<'_>) -> Vec<(TextRange, String)> {
    let (items, spans) = (written.items, written.spans);
    let mut titles = Vec::new();
    if !component.obligations.is_empty() {
        let caveat = caveat(component);
        let counts = tally(component.obligations.iter());
        titles.push((component.range, format!("obligations: {counts}{caveat}")));
    }
    let same_unit = |a: &ObligationReport, b: &ObligationReport| a.unit == b.unit;
    for obligations in component.obligations.chunk_by(same_unit) {
        if let Unit::Event(index) = obligations[0].unit {
            titles.push((
                spans.events[index].of(items.events[index].name.id),
                tally(obligations.iter()),
            ));
        }
    }
    titles.extend(component.properties.iter().map(|own| (own.range, property_title(own))));
    titles
}

fn property_title(property: &PropertyReport) -> String {
    let status = property.status.name();
    let rule = property.derivation.as_ref().and_then(|derivation| derivation.rule());
    let premises = tally(property.premises.iter().map(|premise| &premise.1));
    match (property.status, rule) {
        (PropertyStatus::Refuted, _) => status.to_owned(),
        _ if property.premises.is_empty() => status.to_owned(),
        (_, Some(rule)) => format!("{status} · premises of {rule}: {premises}"),
        (_, None) => format!("{status} · premises: {premises}"),
    }
}
