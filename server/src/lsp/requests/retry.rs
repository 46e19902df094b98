//! `eventb/tryHarder`: another try at open obligations, with more time.

use std::path::PathBuf;
use std::time::Duration;

use eventb_engine::{FileReport, ObligationReport, ObligationStatus, Task, TaskKey};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::focus::{Focus, Named};
use crate::lsp::handle::Reply;
use crate::lsp::session::Session;
use crate::lsp::settings::MAX_TIMEOUT;

/// How much longer than usual a retry may take, unless the request says.
const PATIENCE: u32 = 6;

#[derive(Serialize, Deserialize)]
pub(in crate::lsp) struct Params {
    #[serde(flatten)]
    pub(super) named: Named,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) timeout: Option<u64>,
}

pub(in crate::lsp) struct Retry {
    path: PathBuf,
    timeout: Duration,
    /// Those that have not ended.
    pub(in crate::lsp) tasks: Vec<Task>,
    reply: Reply<()>,
}

/// A result replaces the one before, so nothing that is decided is tried again.
pub(super) fn may_gain(obligation: &ObligationReport) -> bool {
    obligation.status == ObligationStatus::Open && obligation.caveat.is_none()
}

/// The obligation and the leaves of its hint, as far as they may gain.
fn open_parts(obligation: &ObligationReport) -> impl Iterator<Item = &ObligationReport> {
    let leaves = obligation.hint.iter().flat_map(|hint| &hint.leaves);
    let leaves = leaves.filter(|leaf| leaf.reviewed.is_none()).map(|leaf| &leaf.report);
    leaves.chain([obligation]).filter(|own| may_gain(obligation) && may_gain(own))
}

impl Retry {
    /// Tells whether any of them was one of its own.
    pub(in crate::lsp) fn note_finished(&mut self, finished: &FxHashSet<TaskKey>) -> bool {
        let before = self.tasks.len();
        self.tasks.retain(|task| !finished.contains(&task.key));
        self.tasks.len() < before
    }

    /// Drops the tasks whose obligations are no longer open. Tells whether there were any.
    fn keep_wanted(&mut self, report: Option<&FileReport>) -> bool {
        let components =
            report.filter(|_| !self.reply.is_closed()).into_iter().flat_map(|own| &own.components);
        let open = components
            .flat_map(|own| own.all_obligations().chain(&own.hinted))
            .flat_map(open_parts);
        let wanted: FxHashSet<TaskKey> =
            open.map(|own| Task::try_harder(own, self.timeout).key).collect();
        let before = self.tasks.len();
        self.tasks.retain(|task| wanted.contains(&task.key));
        self.tasks.len() < before
    }
}

impl Session {
    pub(in crate::lsp) fn try_harder(&mut self, params: Params, reply: Reply<()>) {
        let path = self.current(&params.named.text_document.uri);
        let usual = self.settings.timeout() * PATIENCE;
        let timeout = params.timeout.map_or(usual, Duration::from_millis).min(MAX_TIMEOUT);
        let report = self.view(&path).and_then(|view| view.report());
        let Some(focus) = report.and_then(|report| Focus::named(report, &params.named)) else {
            return drop(reply.send(Err(params.named.unknown())));
        };
        let open = focus.obligations.into_iter().flat_map(open_parts);
        let tasks = open.map(|own| Task::try_harder(own, timeout)).collect();
        self.schedule.retries.push(Retry { path, timeout, tasks, reply });
        self.schedule.replan();
    }

    /// Answers the retries that have nothing left to do.
    pub(in crate::lsp) fn end_retries(&mut self) {
        for mut retry in std::mem::take(&mut self.schedule.retries) {
            let document = self.workspace.documents.get(&retry.path);
            if retry.keep_wanted(document.and_then(|document| document.report.as_ref())) {
                self.schedule.replan();
            }
            match retry.tasks.is_empty() {
                true => drop(retry.reply.send(Ok(()))),
                false => self.schedule.retries.push(retry),
            }
        }
    }
}
