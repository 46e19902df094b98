//! Proves the closed files of the project, with the time that the open documents leave.
//!
//! It shares the engine, and so all results, with them. It has a pool of its own, so that an edit
//! never pays for ranking the tasks of a whole project. An edit stops what that pool runs. To lower
//! its priority instead would turn proofs into timeouts whenever the machine is busy.

mod file;
mod fingerprints;
mod memo;
mod tending;
mod totals;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use blake3::Hash;
use serde_json::json;

use self::file::File;
use self::fingerprints::Fingerprints;
use self::memo::Memo;
pub(super) use self::totals::{FileTotals, Unproved};
use super::event::Event;
use super::handle::Handle;
use super::outbox::{Outbox, notification};
use super::pool::Pool;
use super::settings::Settings;

/// Nothing starts until there has been no edit for this long.
const QUIET: Duration = Duration::from_millis(300);
/// For this long after an edit another is likely, which must not have to wait for the session.
const TYPING: Duration = Duration::from_secs(3);
/// Meanwhile the session rests so many times as long as it took to assess a closed file.
const REST: u32 = 4;
/// Results are gathered for at least this long.
const BATCH: Duration = Duration::from_millis(100);

pub(super) struct Background {
    files: BTreeMap<PathBuf, File>,
    fingerprints: Fingerprints,
    /// The workspace's revision that `files` are for.
    revision: Option<u64>,
    salt: Option<Hash>,
    memo: Memo,
    /// When the memo was last written, and whether there has been news since.
    saved: (Instant, bool),
    pool: Pool,
    is_planned: bool,
    /// `None` until the editor takes notifications.
    quiet_at: Option<Instant>,
    last_edit: Option<Instant>,
    /// No file is assessed before this.
    rested_at: Instant,
    /// When to read the results that have come in.
    results_due: Option<Instant>,
    /// The time spent on assessing since results were last read.
    effort: Duration,
    alarm: Option<Instant>,
    /// Whether the editor has an overview, and has not been told that it is out of date.
    pub(super) is_watched: bool,
}

/// Where a file's totals come from.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Freshness {
    Current,
    /// From the memo, while the file is proved again.
    Remembered,
    /// There are none yet.
    Waiting,
    /// There will be none while the file is closed.
    Off,
}

impl Background {
    pub(super) fn new(handle: Handle) -> Background {
        Background {
            files: BTreeMap::new(),
            fingerprints: Fingerprints::default(),
            revision: None,
            salt: None,
            memo: Memo::default(),
            saved: (Instant::now(), false),
            pool: Pool::in_background(move |_| handle.send(Event::BackgroundTasksFinished)),
            is_planned: true,
            quiet_at: None,
            last_edit: None,
            rested_at: Instant::now(),
            results_due: None,
            effort: Duration::ZERO,
            alarm: None,
            is_watched: false,
        }
    }

    pub(super) fn next_alarm(&self) -> Option<Instant> {
        self.alarm
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    pub(super) fn stand_aside(&mut self) {
        self.quiet_at = Some(Instant::now() + QUIET);
        self.pool.hold(true);
    }

    pub(super) fn make_way_for_edit(&mut self) {
        self.pool.make_way();
        self.stand_aside();
        self.last_edit = Some(Instant::now());
    }

    /// The session has worked for the background since `start`.
    fn rest_after(&mut self, start: Instant) {
        if self.last_edit.is_some_and(|time| time.elapsed() < TYPING) {
            self.rested_at = Instant::now() + start.elapsed() * REST;
        }
    }

    /// Requests must find the thread free most of the time, however large the project.
    pub(super) fn expect_results(&mut self) {
        self.results_due.get_or_insert(Instant::now() + BATCH.max(self.effort * 2));
    }

    /// There is a new engine, with these settings.
    pub(super) fn start_over(&mut self, settings: &Settings) {
        (self.salt, self.revision, self.is_planned) = (memo::salt(settings), None, false);
        self.files.values_mut().for_each(File::outdate);
    }

    pub(super) fn reassess_all(&mut self) {
        self.files.values_mut().for_each(|file| file.is_due = file.is_tended);
    }

    pub(super) fn has_asked_since_sweep(&self) -> bool {
        self.files.values().all(|file| file.has_asked_since_sweep || !file.is_tended)
    }

    pub(super) fn note_sweep(&mut self) {
        self.files.values_mut().for_each(|file| file.has_asked_since_sweep = false);
    }

    /// Some status of the project may have changed.
    pub(super) fn note_news(&mut self, outbox: &Outbox) {
        self.saved.1 = true;
        if std::mem::take(&mut self.is_watched) {
            outbox.send(notification("eventb/projectChanged", json!({})));
        }
    }

    fn read_results(&mut self) -> usize {
        (self.results_due, self.effort) = (None, Duration::ZERO);
        let finished = self.pool.take_finished();
        for file in self.files.values_mut() {
            file.is_due |= file.tasks.iter().any(|task| finished.contains(&task.key));
        }
        finished.len()
    }

    fn next_due(&self) -> Option<PathBuf> {
        self.files.iter().find(|own| own.1.is_due).map(|own| own.0.clone())
    }
}
