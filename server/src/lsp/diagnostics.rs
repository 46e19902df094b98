//! Diagnostics as the editor gets them.

use eventb_engine::{Diagnostic, FileReport, Related, Severity, diagnose_text};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, NumberOrString};

use super::document::Stage;
use super::requests::grounds::{Atlas, Kind};
use super::view::View;

const SOURCE: &str = "eventb-ltl";
/// An editor shows all diagnostics of a label in its hover. Where a goal panel has the rest, a
/// trace is told only if it fits so many lines, and a property has so many of its premises.
const MOST_LINES: usize = 8;
const WIDTH: usize = 80;
const MOST_PREMISES: usize = 1;
const MOST_GROUNDS: usize = 20;

/// Those of the current report, then those carried over from the last try.
pub(super) fn all(view: &View<'_>) -> Vec<lsp::Diagnostic> {
    let (Some(document), Some(report)) = (view.document, view.report()) else {
        let message = "a bug in eventb-ltl kept this text from being checked; its log says more";
        let error = Some(DiagnosticSeverity::ERROR);
        let code = Some(NumberOrString::String("internal-error".into()));
        let source = Some(SOURCE.into());
        return vec![lsp::Diagnostic::new(
            Default::default(),
            error,
            code,
            source,
            message.into(),
            None,
            None,
        )];
    };
    let stale = shown(view, document.last_tries.carried()).map(|old| {
        let converted = convert(view, old);
        lsp::Diagnostic { message: format!("(stale) {}", converted.message), ..converted }
    });
    let current = shown(view, &report.diagnostics).map(|own| with_grounds(view, report, own));
    current.chain(stale).collect()
}

/// All of them, except that an editor with a goal panel gets only the first premise of a property,
/// and none of one that is refuted.
fn shown<'a>(view: &View<'_>, all: &'a [Diagnostic]) -> impl Iterator<Item = &'a Diagnostic> {
    let (has_panel, mut room) = (view.abilities.brief_diagnostics, FxHashMap::default());
    all.iter().filter(move |own| match own.code {
        "property-refuted" => {
            room.insert(own.range, 0);
            true
        }
        "premise-failed" | "premise-open" if has_panel => {
            let room = room.entry(own.range).or_insert(MOST_PREMISES);
            std::mem::replace(room, room.saturating_sub(1)) > 0
        }
        _ => true,
    })
}

/// That of a conditional property links to what is not proved.
fn with_grounds(view: &View<'_>, report: &FileReport, own: &Diagnostic) -> lsp::Diagnostic {
    let mut converted = convert(view, own);
    if own.code == "property-conditional" && view.abilities.related_information {
        let grounds = report.components.iter().find_map(|component| {
            let property = component.properties.iter().find(|it| it.range == own.range)?;
            Some(Atlas::new(view, &component.model).grounds(property))
        });
        let unproved = grounds.into_iter().flatten().filter(|it| it.kind == Kind::Unproved);
        let links = unproved.take(MOST_GROUNDS).filter_map(|it| {
            Some(lsp::DiagnosticRelatedInformation {
                location: it.place?.location,
                message: it.name,
            })
        });
        converted.related_information = Some(links.collect());
    }
    converted
}

fn message(view: &View<'_>, diagnostic: &Diagnostic) -> String {
    let is_trace = matches!(diagnostic.code, "property-refuted" | "invariant-violated");
    let message = &diagnostic.message;
    let lines = || message.lines().map(|line| 1 + line.chars().count() / WIDTH).sum::<usize>();
    match message.split_once('\n') {
        Some((first, _))
            if is_trace && view.abilities.brief_diagnostics && lines() > MOST_LINES =>
        {
            format!("{} The goal panel has it.", first.replacen("This trace", "A trace", 1))
        }
        _ => message.clone(),
    }
}

/// Those of a new text that need no report, unless others would vanish until the report is made.
pub(super) fn early(view: &View<'_>) -> Option<Vec<lsp::Diagnostic>> {
    view.document.filter(|own| own.stage == Stage::Edited && !own.last_tries.has_diagnostics())?;
    let all = super::contain(|| diagnose_text(&view.workspace.project, view.path))??;
    Some(all.iter().map(|own| convert(view, own)).collect())
}

/// Those of a file that is not open. Where Rodin's XML is shown, each is on its element.
pub(super) fn of_closed(view: &View<'_>, report: &FileReport) -> Vec<lsp::Diagnostic> {
    let place = |own: &Diagnostic| {
        let converted = with_grounds(view, report, own);
        if view.workspace.is_shown_as_text(view.path) {
            return Some(converted);
        }
        Some(lsp::Diagnostic {
            range: view.workspace.location(view.path, own.range)?.range,
            message: view.source.place(own.range.start()).prefix(&converted.message),
            ..converted
        })
    };
    shown(view, &report.diagnostics).filter_map(place).collect()
}

pub(super) fn convert(view: &View<'_>, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let link = |related: &Related| {
        let location = view.workspace.location(&related.path, related.range)?;
        Some(lsp::DiagnosticRelatedInformation { location, message: related.message.clone() })
    };
    let related: Vec<_> = match view.abilities.related_information {
        true => diagnostic.related.iter().filter_map(link).collect(),
        false => Vec::new(),
    };
    lsp::Diagnostic {
        range: view.range(diagnostic.range),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some(SOURCE.into()),
        message: message(view, diagnostic),
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..Default::default()
    }
}
