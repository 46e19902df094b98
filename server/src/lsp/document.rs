//! A file that is open in the editor.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use eventb_engine::{Depth, Engine, FileReport, Project, Task, json};
use eventb_syntax::TextRange;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use tower_lsp::lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};

use super::outbox::{Outbox, notification, notification_of_size};
use super::positions::Encoding;
use super::requests::summary::{Summary, summaries};
use super::stale::LastTries;
use super::translation;

pub(super) struct Document {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) text: String,
    /// `None` if a bug kept it from being made, or the document [is behind](Document::is_behind).
    pub(super) report: Option<FileReport>,
    pub(super) stage: Stage,
    pub(super) last_tries: LastTries,
    was_behind: bool,
    sent_diagnostics: LastSent,
    sent_status: LastSent,
}

/// How far a document has come on the way from a change to its published status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// This version of the text has no report yet.
    Edited,
    /// This version has had a report, but another file or a new result bears on it.
    Outdated,
    /// The first report of this version is made, and its status is not published.
    Assessed,
    /// A later report is made, or the first is waiting for results, and its status is not published.
    StatusDue,
    Published,
}

/// Keeps a notification from being sent twice in a row.
#[derive(Default)]
pub(super) struct LastSent(Arc<Vec<u8>>);

impl LastSent {
    /// Tells whether it was new.
    pub(super) fn send(&mut self, outbox: &Outbox, message: Vec<u8>) -> bool {
        let is_new = *self.0 != message;
        if is_new {
            self.0 = Arc::new(message);
            outbox.send(self.0.clone());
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
    summaries: Vec<Summary>,
}

impl Document {
    pub(super) fn new(uri: Url, version: i32, text: String) -> Document {
        Document {
            uri,
            version,
            text,
            report: None,
            stage: Stage::Edited,
            last_tries: LastTries::default(),
            was_behind: false,
            sent_diagnostics: LastSent::default(),
            sent_status: LastSent::default(),
        }
    }

    /// Whether the report must be made again before anything of it is shown.
    pub(super) fn is_outdated(&self) -> bool {
        matches!(self.stage, Stage::Edited | Stage::Outdated)
    }

    pub(super) fn outdate(&mut self) {
        self.stage = match self.stage {
            Stage::Edited | Stage::Assessed => Stage::Edited,
            Stage::Outdated | Stage::StatusDue | Stage::Published => Stage::Outdated,
        };
    }

    pub(super) fn is_done(&self) -> bool {
        !self.was_behind && self.report.as_ref().is_none_or(FileReport::is_done)
    }

    /// Whether it shows a Rodin file as text. The disk counts for it, and not the editor.
    pub(super) fn is_translation(&self) -> bool {
        self.uri.scheme() == translation::SCHEME
    }

    /// Whether it shows a Rodin file as that no longer is, so that no result is for its text.
    pub(super) fn is_behind(&self, project: &Project, path: &Path) -> bool {
        self.is_translation()
            && !project.source(path).is_some_and(|source| translation::fits(source, &self.text))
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

    /// Returns the report that the new one replaces.
    pub(super) fn assess(
        &mut self,
        engine: &Engine,
        project: &Project,
        path: &Path,
    ) -> Option<FileReport> {
        let start = Instant::now();
        self.stage = if self.stage == Stage::Edited { Stage::Assessed } else { Stage::StatusDue };
        self.was_behind = self.is_behind(project, path);
        let assess = || super::contain(|| engine.assess(project, path, Depth::Advice)).flatten();
        let new = if self.was_behind { None } else { assess() };
        let old = std::mem::replace(&mut self.report, new);
        self.report.iter().for_each(|report| self.last_tries.update(report));
        let (tasks, time) = (self.tasks().len(), start.elapsed());
        tracing::debug!(uri = %self.uri, self.version, tasks, ?time, "assessed");
        old
    }

    pub(super) fn publish_diagnostics(&mut self, outbox: &Outbox, all: Vec<Diagnostic>) {
        let params = PublishDiagnosticsParams::new(self.uri.clone(), all, Some(self.version));
        self.sent_diagnostics.send(outbox, notification("textDocument/publishDiagnostics", params));
    }

    /// Tells whether there was anything new to say.
    pub(super) fn publish_status(&mut self, outbox: &Outbox, encoding: Encoding) -> bool {
        // Most obligations are shown in the same place as the one before, so they share its JSON.
        let last = &RefCell::new(None::<(TextRange, Rc<RawValue>)>);
        let components = self.report.iter().flat_map(|report| {
            let range = move |range: TextRange| {
                let mut last = last.borrow_mut();
                if last.as_ref().is_none_or(|last| last.0 != range) {
                    let json = to_raw_value(&encoding.range(&report.source, range)).ok()?;
                    *last = Some((range, json.into()));
                }
                Some(last.as_ref()?.1.clone())
            };
            report.without_hints().map(move |own| json::component(own, &report.path, range))
        });
        let status = ProofStatus {
            uri: &self.uri,
            version: self.version,
            done: self.is_done(),
            components: components.collect(),
            summaries: self.report.iter().flat_map(|own| summaries(own, encoding)).collect(),
        };
        let message = notification_of_size(self.sent_status.0.len(), "eventb/proofStatus", status);
        self.sent_status.send(outbox, message)
    }
}
