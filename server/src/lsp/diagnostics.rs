//! Diagnostics as the editor gets them.

use eventb_engine::{Diagnostic, FileReport, Related, Severity, diagnose_text};
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, NumberOrString};

use super::document::Stage;
use super::view::View;

const SOURCE: &str = "eventb-ltl";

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
    let stale = document.last_tries.carried().iter().map(|old| lsp::Diagnostic {
        message: format!("(stale) {}", old.message),
        ..convert(view, old)
    });
    report.diagnostics.iter().map(|own| convert(view, own)).chain(stale).collect()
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
        let converted = convert(view, own);
        if view.workspace.is_shown_as_text(view.path) {
            return Some(converted);
        }
        Some(lsp::Diagnostic {
            range: view.workspace.location(view.path, own.range)?.range,
            message: view.source.place(own.range.start()).prefix(&own.message),
            ..converted
        })
    };
    report.diagnostics.iter().filter_map(place).collect()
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
        message: diagnostic.message.clone(),
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..Default::default()
    }
}
