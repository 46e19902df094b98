//! Rodin files, shown as the text that they are translated to, under a URI scheme of their own.

use std::path::{Path, PathBuf};

use eventb_engine::{Format, Source, with_line_feeds};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::outbox::{Outbox, notification};
use super::requests::refusal;
use super::session::Session;

pub(super) const SCHEME: &str = "eventb-rodin";

pub(super) fn uri(path: &Path) -> Option<Url> {
    let file = Url::from_file_path(path).ok()?;
    let host = file.host_str().map(|host| format!("//{host}")).unwrap_or_default();
    Url::parse(&format!("{SCHEME}:{host}{}", file.path())).ok()
}

/// The file that a URI of our scheme stands for.
pub(super) fn original(uri: &Url) -> Option<PathBuf> {
    let rest = uri.as_str().strip_prefix(SCHEME)?.strip_prefix(':')?;
    Url::parse(&format!("file:{rest}")).ok()?.to_file_path().ok()
}

/// Whether what is known of a source can be shown on this text. Editors make line ends alike.
pub(super) fn fits(source: &Source, shown: &str) -> bool {
    match source.format {
        Format::Rodin(_) => {
            source.text() == shown || with_line_feeds(source.text()).lines().eq(shown.lines())
        }
        // All that is known is an error, which is at the start.
        Format::Unreadable { .. } => true,
        Format::Text(_) => false,
    }
}

/// Takes back what was said of a document whose file has changed, and tells the editor.
pub(super) fn ask_to_reload(document: &mut Document, outbox: &Outbox) {
    document.publish_diagnostics(outbox, Vec::new());
    outbox.send(notification("eventb/rodinTextChanged", json!({"uri": document.uri})));
}

impl Session {
    pub(super) fn rodin_text(&mut self, uri: &Url) -> Result<Value> {
        let path = self.workspace.admit(uri);
        let source = self.workspace.project.source(&path);
        let reason = match source.map(|source| (source.text(), &source.format)) {
            Some((text, Format::Rodin(_))) => return Ok(json!({"text": text})),
            Some((_, Format::Unreadable { message, line, .. })) => {
                format!("line {line}: {message}")
            }
            Some((_, Format::Text(_))) | None => "there is no such Rodin file".to_owned(),
        };
        Err(refusal(format!("cannot read {}: {reason}", path.display())))
    }
}
