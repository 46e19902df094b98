//! Diagnostics that the text alone gives: encoding, syntax, names, types and misused clauses.

use std::path::Path;

use eventb_database::CheckedProperty;
use eventb_rules::Clause;
use eventb_syntax::items::{self, ClauseKind, ComponentKind, NodeId};
use eventb_syntax::{TextRange, Unit, rodin};

use super::Located;
use crate::{Diagnostic, Format, Project, Severity, Source};

impl Diagnostic {
    pub fn new(
        range: TextRange,
        severity: Severity,
        code: &'static str,
        message: String,
    ) -> Diagnostic {
        Diagnostic {
            range,
            severity,
            code,
            message,
            related: Vec::new(),
            fix: None,
            is_about_proof: false,
            obligation: None,
        }
    }
}

pub(super) fn of_file(project: &Project, path: &Path, source: &Source) -> Vec<Diagnostic> {
    let at_start =
        |severity, code, message| Diagnostic::new(TextRange::default(), severity, code, message);
    if let Some((severity, code, message)) = project.reason_to_pass_over(path) {
        return vec![at_start(severity, code, message)];
    }
    let of_file = match &source.format {
        Format::Unreadable { message, .. } => {
            return vec![at_start(Severity::Error, "unreadable-file", message.clone())];
        }
        Format::Text(encoding) if encoding.is_legacy() => {
            let message = format!(
                "this file is not Unicode, so it is read as {}; save it as UTF-8",
                encoding.name()
            );
            Some(at_start(Severity::Warning, "legacy-encoding", message))
        }
        _ => None,
    };
    let of_syntax = source.parse.errors().iter().map(|error| {
        let severity = if error.is_warning { Severity::Warning } else { Severity::Error };
        Diagnostic {
            fix: error.fix.clone(),
            ..Diagnostic::new(error.range, severity, error.code, error.message.clone())
        }
    });
    of_file.into_iter().chain(of_syntax).collect()
}

pub(super) fn of_component(at: Located<'_>) -> Vec<Diagnostic> {
    let mut all: Vec<Diagnostic> = (at.model.problems())
        .map(|(unit, problem)| {
            let severity = match problem.severity {
                eventb_database::Severity::Error => Severity::Error,
                eventb_database::Severity::Warning => Severity::Warning,
            };
            Diagnostic::new(
                at.written.range(unit, problem.node),
                severity,
                problem.code,
                problem.message.clone(),
            )
        })
        .collect();
    for (index, property) in at.model.properties.iter().enumerate() {
        for problem in property.attempt.iter().flat_map(|attempt| attempt.plan.problems()) {
            let node =
                clause_node(&at.written.items.properties[index], &property.checked, problem.clause);
            let (severity, code) = match problem.clause {
                _ if problem.is_error() => (Severity::Error, "misused-clause"),
                Clause::Claim => (Severity::Info, "no-rule"),
                _ => (Severity::Warning, "unused-clause"),
            };
            all.push(Diagnostic::new(
                at.written.range(Unit::Property(index), node),
                severity,
                code,
                problem.message.clone(),
            ));
        }
    }
    all.extend(broken_dependency(at));
    all.extend(unread_rules(at));
    all
}

fn unread_rules(at: Located<'_>) -> Option<Diagnostic> {
    let before = at.model.index.checked_sub(1).map(|index| &at.source.parse.source_map()[index]);
    let start = before.map_or(0.into(), |spans| spans.header.range.end());
    let comments = at.written.text(TextRange::new(start, at.written.spans.header.range.start()));
    (at.model.kind == ComponentKind::Theory && rodin::carries_proof_rules(comments)).then(|| {
        let message = "this theory's proof rules are passed over: they are neither proved nor used";
        let range = at.written.name_range(Unit::Header);
        Diagnostic::new(range, Severity::Info, "proof-rules-unused", message.to_owned())
    })
}

/// An error in another file explains why nothing here is proved.
fn broken_dependency(at: Located<'_>) -> Option<Diagnostic> {
    let model = at.model;
    let contexts = model.theories.iter().chain(&model.contexts);
    let contexts = contexts.filter(|context| !context.header.findings.is_whole());
    let machines = model.ancestors().filter(|machine| machine.machine.is_none());
    let included = model.all_included().into_iter().filter(|machine| machine.machine.is_none());
    let included = included.filter(|_| model.machine.is_none());
    let cause = contexts
        .chain(machines.last())
        .chain(included)
        .next()
        .filter(|cause| cause.path != model.path)?;
    let file = cause.path.file_name()?.display();
    let message = format!("`{}` in {file} has errors, so this is only partly analysed", cause.name);
    Some(Diagnostic::new(
        at.written.name_range(Unit::Header),
        Severity::Warning,
        "broken-dependency",
        message,
    ))
}

fn clause_node(property: &items::Property, checked: &CheckedProperty, wanted: Clause) -> NodeId {
    let mut nodes = match wanted {
        Clause::Using(_) => checked.citation_nodes.clone(),
        _ => Vec::new(),
    };
    for clause in &property.clauses {
        match (&clause.kind, wanted) {
            (ClauseKind::Variant(terms), Clause::Variant(_)) => {
                nodes.extend(terms.iter().map(|term| term.id))
            }
            (ClauseKind::By(_), Clause::By) | (ClauseKind::Helpful { .. }, Clause::Helpful(_)) => {
                nodes.push(clause.id)
            }
            _ => {}
        }
    }
    let index = match wanted {
        Clause::Variant(index) | Clause::Using(index) | Clause::Helpful(index) => index,
        Clause::By | Clause::Claim => 0,
    };
    nodes.get(index).copied().unwrap_or(property.label.id)
}
