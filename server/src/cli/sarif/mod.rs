//! Diagnostics as SARIF 2.1.0, with all that GitHub code scanning requires.

mod fingerprints;
mod rules;

use std::collections::BTreeMap;
use std::path::Path;

use eventb_engine::{Diagnostic, FileReport, Project, Severity};
use eventb_syntax::TextRange;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

pub(super) fn log(project: &Project, reports: &[FileReport]) -> Value {
    let (mut severities, mut results) = (BTreeMap::new(), Vec::new());
    for file in reports.iter().filter(|file| !file.diagnostics.is_empty()) {
        // Those of a Rodin file are of the text that it is translated to.
        let fingerprints = fingerprints::of_lines(file.source.text());
        for diagnostic in &file.diagnostics {
            let worst = severities.entry(diagnostic.code).or_insert(diagnostic.severity);
            *worst = diagnostic.severity.min(*worst);
            let line = file.source.line_and_column(diagnostic.range.start(), None).0;
            results.push(result(project, file, diagnostic, &fingerprints[line as usize]));
        }
    }
    let rules = severities.into_iter().map(|(code, severity)| rules::rule(code, level(severity)));
    let mut log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "eventb-ltl",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Vec<_>>(),
            }},
            "columnKind": "unicodeCodePoints",
        }],
    });
    log["runs"][0]["results"] = results.into();
    log
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

fn result(
    project: &Project,
    file: &FileReport,
    diagnostic: &Diagnostic,
    fingerprint: &str,
) -> Value {
    let related = diagnostic.related.iter().enumerate().filter_map(|(id, related)| {
        let (place, text) = located(project, &related.path, related.range, &related.message)?;
        Some(json!({ "id": id, "physicalLocation": place, "message": text }))
    });
    let (place, text) = located(project, &file.path, diagnostic.range, &diagnostic.message).unzip();
    json!({
        "ruleId": diagnostic.code,
        "level": level(diagnostic.severity),
        "message": text,
        "locations": [{ "physicalLocation": place }],
        "relatedLocations": related.collect::<Vec<_>>(),
        "partialFingerprints": { "primaryLocationLineHash": fingerprint },
    })
}

/// In SARIF's text, braces mark placeholders and `[…](…)` is a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

/// A location and its message. An entry of an archive is no file of the repository, so the location
/// is the archive, and the message says where in it.
fn located(project: &Project, path: &Path, range: TextRange, text: &str) -> Option<(Value, Value)> {
    let source = project.source(path)?;
    let (start, end) = (source.place(range.start()), source.place(range.end()));
    let mut text = start.prefix(text);
    let (file, region) = match project.archive_of(path) {
        Some(archive) => {
            text = format!(
                "{}, line {}: {text}",
                path.strip_prefix(archive).ok()?.display(),
                start.line
            );
            (archive, [1; 4])
        }
        None if source.is_text() => (path, [start.line, start.column, end.line, end.column]),
        None => (path, [start.line, start.column, start.line, start.column]),
    };
    let region = json!({
        "startLine": region[0], "startColumn": region[1], "endLine": region[2], "endColumn": region[3],
    });
    Some((json!({ "artifactLocation": { "uri": uri(file) }, "region": region }), message(&text)))
}

/// A relative path stays relative, which lets a tool find the file in its own checkout.
fn uri(path: &Path) -> String {
    if let Ok(absolute) = Url::from_file_path(path) {
        return absolute.into();
    }
    let encode = |part: &std::ffi::OsStr| {
        percent_encoding::percent_encode(part.as_encoded_bytes(), RESERVED).to_string()
    };
    path.iter().filter(|part| *part != ".").map(encode).collect::<Vec<_>>().join("/")
}

const RESERVED: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
