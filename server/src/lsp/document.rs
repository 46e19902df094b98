//! A file that is open in the editor.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use eventb_engine::{Depth, Engine, FileReport, Project, Task, json};
use serde::Serialize;
use tower_lsp::lsp_types::Url;

use super::outbox::{Outbox, notification};
use super::positions::Encoding;
use super::stale::LastTries;

pub(super) struct Document {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) text: String,
    /// `None` if a bug kept it from being made.
    pub(super) report: Option<FileReport>,
    /// Whether the report must be made again before anything of it is shown.
    pub(super) is_outdated: bool,
    pub(super) last_tries: LastTries,
    pub(super) sent_diagnostics: LastSent,
    sent_status: LastSent,
}

/// Keeps a notification from being sent twice in a row.
#[derive(Default)]
pub(super) struct LastSent(Vec<u8>);

impl LastSent {
    /// Tells whether it was new.
    pub(super) fn send(&mut self, outbox: &Outbox, message: Vec<u8>) -> bool {
        let is_new = self.0 != message;
        if is_new {
            self.0.clone_from(&message);
            outbox.send(message);
        }
        is_new
    }
}

#[derive(Serialize)]
struct ProofStatus<'a, C> {
    uri: &'a Url,
    version: i32,
    done: bool,
    components: Vec<C>,
}

impl Document {
    pub(super) fn new(uri: Url, version: i32, text: String) -> Document {
        let (last_tries, sent_diagnostics, sent_status) = Default::default();
        let (report, is_outdated) = (None, true);
        Document {
            uri,
            version,
            text,
            report,
            is_outdated,
            last_tries,
            sent_diagnostics,
            sent_status,
        }
    }

    pub(super) fn tasks(&self) -> &[Task] {
        self.report.as_ref().map_or(&[], |report| &report.tasks)
    }

    /// Whether its components now mean something else than when the report was made.
    pub(super) fn has_new_meaning(&self, project: &Project, path: &Path) -> bool {
        let before = self.report.iter().flat_map(|report| &report.components);
        let now = project.database().models(path);
        !before.map(|component| Arc::as_ptr(&component.model)).eq(now.iter().map(Arc::as_ptr))
    }

    pub(super) fn assess(&mut self, engine: &Engine, project: &Project, path: &Path) {
        let start = Instant::now();
        self.is_outdated = false;
        self.report = super::contain(|| engine.assess(project, path, Depth::Advice)).flatten();
        self.report.iter().for_each(|report| self.last_tries.update(report));
        let (tasks, time) = (self.tasks().len(), start.elapsed());
        tracing::debug!(uri = %self.uri, self.version, tasks, ?time, "assessed");
    }

    /// Tells whether there was anything new to say.
    pub(super) fn publish_status(&mut self, outbox: &Outbox, encoding: Encoding) -> bool {
        let components = self.report.iter().flat_map(|report| {
            let range = move |range| Some(encoding.range(&report.source, range));
            report.components.iter().map(move |own| json::component(own, &report.path, range))
        });
        let status = ProofStatus {
            uri: &self.uri,
            version: self.version,
            done: self.report.as_ref().is_none_or(FileReport::is_done),
            components: components.collect(),
        };
        self.sent_status.send(outbox, notification("eventb/proofStatus", status))
    }
}
