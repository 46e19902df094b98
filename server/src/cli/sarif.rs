//! Diagnostics as SARIF 2.1.0, for code-scanning tools.

use std::collections::BTreeSet;
use std::path::Path;

use eventb_engine::{Diagnostic, FileReport, Severity};
use eventb_syntax::TextRange;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

pub(super) fn log(reports: &[FileReport]) -> Value {
    let all =
        || reports.iter().flat_map(|file| file.diagnostics.iter().map(move |found| (file, found)));
    let codes: BTreeSet<&str> = all().map(|(_, diagnostic)| diagnostic.code).collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "eventb-ltl",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.iter().map(|code| json!({ "id": code })).collect::<Vec<_>>(),
            }},
            "columnKind": "unicodeCodePoints",
            "results": all().map(|(file, diagnostic)| result(reports, file, diagnostic)).collect::<Vec<_>>(),
        }],
    })
}

fn result(reports: &[FileReport], file: &FileReport, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related.iter().enumerate().filter_map(|(id, related)| {
        let file = reports.iter().find(|file| file.path == related.path)?;
        let place = location(file, related.range);
        Some(json!({ "id": id, "physicalLocation": place, "message": message(&related.message) }))
    });
    json!({
        "ruleId": diagnostic.code,
        "level": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "note",
        },
        "message": message(&file.source.place(diagnostic.range.start()).prefix(&diagnostic.message)),
        "locations": [{ "physicalLocation": location(file, diagnostic.range) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

/// In SARIF's text, braces mark placeholders and `[…](…)` is a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn location(file: &FileReport, range: TextRange) -> Value {
    let start = file.source.place(range.start());
    let mut region = json!({ "startLine": start.line, "startColumn": start.column });
    if file.source.is_text() {
        let end = file.source.place(range.end());
        (region["endLine"], region["endColumn"]) = (end.line.into(), end.column.into());
    }
    json!({ "artifactLocation": { "uri": uri(&file.path) }, "region": region })
}

/// A relative path stays relative, which lets a tool find the file in its own checkout.
fn uri(path: &Path) -> String {
    if let Ok(absolute) = Url::from_file_path(path) {
        return absolute.into();
    }
    let encode = |part: &std::ffi::OsStr| {
        percent_encoding::percent_encode(part.as_encoded_bytes(), RESERVED).to_string()
    };
    path.iter().map(encode).collect::<Vec<_>>().join("/")
}

const RESERVED: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
