//! When reports are made and published, and which tasks come first.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eventb_engine::{Details, FileReport, Task, Urgency};
use eventb_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::Diagnostic;

use super::diagnostics;
use super::document::Stage;
use super::editor::Workload;
use super::event::Event;
use super::handle::Handle;
use super::pool::{Lane, PlannedTask, Pool};
use super::requests::actions::Waiting;
use super::requests::retry::Retry;
use super::session::Session;
use super::translation;
use super::view::View;

/// Results are gathered for this long at first after an edit, then for twice as long each time.
const SHORTEST_BATCH: Duration = Duration::from_millis(25);
const LONGEST_BATCH: Duration = Duration::from_millis(400);
/// After this many results, those that no document needs any more are dropped.
const RESULTS_PER_SWEEP: usize = 256;

pub(super) struct Schedule {
    pool: Pool,
    /// Where the user last edited, or asked about.
    cursor: (PathBuf, TextSize),
    /// When to publish the results that have come in.
    due: Option<Instant>,
    batch: Duration,
    gate: Gate,
    /// The proofs of the latest edit, while they run ahead of its report, and its version.
    head_start: Option<(i32, Vec<Task>)>,
    is_planned: bool,
    pub(super) unswept_results: usize,
    /// How many the open documents wait for.
    pub(super) proofs_left: usize,
    pub(super) waiting: Vec<Waiting>,
    pub(super) retries: Vec<Retry>,
}

/// Whether tasks may start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gate {
    Open,
    HeldUntil(Instant),
    /// The server is shutting down, so it never opens again.
    Closed,
}

impl Schedule {
    pub(super) fn new(handle: Handle) -> Schedule {
        let on_result = move |proofs_remain| handle.send(Event::TasksFinished { proofs_remain });
        Schedule {
            pool: Pool::new(on_result),
            cursor: Default::default(),
            due: None,
            batch: SHORTEST_BATCH,
            gate: Gate::Open,
            head_start: None,
            is_planned: true,
            unswept_results: 0,
            proofs_left: 0,
            waiting: Vec::new(),
            retries: Vec::new(),
        }
    }

    /// Sees to a round of reports: at once, or after a batch of results if proofs remain.
    pub(super) fn plan_round(&mut self, proofs_remain: bool) {
        let time = Instant::now() + if proofs_remain { self.batch } else { Duration::ZERO };
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }

    pub(super) fn next_alarm(&self) -> Option<Instant> {
        let deadlines = self.waiting.iter().map(|waiting| waiting.deadline);
        let held_until = if let Gate::HeldUntil(time) = self.gate { Some(time) } else { None };
        deadlines.chain(self.due).chain(held_until).min()
    }

    pub(super) fn replan(&mut self) {
        self.is_planned = false;
    }

    pub(super) fn look_at(&mut self, path: PathBuf, offset: TextSize) {
        self.cursor = (path, offset);
        self.replan();
    }

    pub(super) fn is_open(&self) -> bool {
        self.gate == Gate::Open
    }

    pub(super) fn set_gate(&mut self, gate: Gate) {
        if self.gate != Gate::Closed {
            self.gate = gate;
            self.replan();
        }
    }
}

impl Session {
    /// Does what the events so far, the disk or the time call for.
    pub(super) fn catch_up(&mut self) {
        let now = Instant::now();
        if matches!(self.schedule.gate, Gate::HeldUntil(time) if time <= now) {
            self.schedule.set_gate(Gate::Open);
        }
        self.workspace.watch_disk(now);
        if !self.give_head_start() {
            self.assess_changes();
        }
        if self.schedule.due.is_some_and(|due| due <= now) {
            self.round();
            // Requests must find the thread free most of the time, however large the model.
            self.schedule.batch =
                (self.schedule.batch * 2).min(LONGEST_BATCH).max(now.elapsed() * 8);
        }
        self.answer_waiting(now);
        self.end_retries();
        if !self.schedule.is_planned {
            self.plan();
        }
    }

    /// Starts the proofs that an edit changed, and tells whether its report can wait for them. In a
    /// large file a report takes longer than they do, and one with pending statuses is not shown.
    fn give_head_start(&mut self) -> bool {
        let path = self.schedule.cursor.0.clone();
        let edited = self.workspace.documents.get(&path).filter(|own| own.stage == Stage::Edited);
        let Some(document) = edited.filter(|own| own.is_done()) else {
            return false;
        };
        let (version, can_wait) = (document.version, !document.last_tries.has_diagnostics());
        if self.schedule.head_start.as_ref().is_some_and(|own| own.0 == version) {
            return can_wait;
        }
        self.publish_diagnostics(&path, diagnostics::early);
        let (engine, workspace) = (&self.engine, &self.workspace);
        let before = workspace.documents.get(&path).and_then(|own| own.report.as_ref());
        let anticipate = |before| super::contain(|| engine.anticipate(&workspace.project, before));
        let Some(tasks) = before.and_then(anticipate).filter(|tasks| !tasks.is_empty()) else {
            return false;
        };
        (self.schedule.head_start, self.schedule.batch) = (Some((version, tasks)), SHORTEST_BATCH);
        self.schedule.plan_round(true);
        self.plan();
        can_wait
    }

    /// Has all the premises of the property at an offset tried, if some were left alone.
    pub(super) fn ask_for_details(&mut self, path: &Path, offset: TextSize) {
        let Some(document) = self.workspace.documents.get_mut(path) else { return };
        let Some(report) = &document.report else { return };
        let unit = unit_around(report, offset);
        let found = report.properties().find(|own| unit.contains_range(own.range));
        if let Some(property) = found.filter(|own| own.untried().is_some())
            && self.engine.ask_for(Details::Of(path.to_owned(), property.label.clone()))
        {
            document.outdate();
            self.schedule.plan_round(false);
        }
    }

    pub(super) fn assess_changes(&mut self) {
        if self.workspace.has_changed() {
            self.schedule.batch = SHORTEST_BATCH;
            self.round();
        }
    }

    /// Assesses the documents that edits or results bear on, and publishes what is new.
    fn round(&mut self) {
        let schedule = &mut self.schedule;
        (schedule.due, schedule.head_start) = (None, None);
        let mut is_full = false;
        let finished = schedule.pool.take_finished();
        schedule.unswept_results += finished.len();
        // A retry replaces a result that any document may show.
        for retry in &mut schedule.retries {
            is_full |= retry.note_finished(&finished);
        }
        if is_full {
            self.background.reassess_all();
        }
        // A sweep would drop the results of closed files that have not asked for them since the last.
        let may_sweep = self.background.has_asked_since_sweep();
        is_full |= may_sweep
            && !self.workspace.has_changed()
            && schedule.unswept_results >= RESULTS_PER_SWEEP;

        // Freeing a large report takes a while, so it comes after all that the editor waits for.
        let mut replaced = Vec::new();
        // What is being edited comes first, before we even ask what else has changed.
        let mut assessed = self.assess_outdated(&mut replaced);
        if self.workspace.mark_outdated() {
            self.editor.hints.request();
            self.editor.tokens.request();
        }
        for (_, document) in
            self.workspace.documents.iter_mut().filter(|open| !assessed.contains(open.0))
        {
            let has_news = || document.tasks().iter().any(|task| finished.contains(&task.key));
            if is_full || !finished.is_empty() && has_news() {
                document.outdate();
            }
        }
        assessed.extend(self.assess_outdated(&mut replaced));
        self.plan();
        if let Some(problem) = self.engine.prover().solver_problem() {
            self.warn_once(problem);
        }
        self.publish_statuses();
        self.background.note_news(&self.editor.outbox);
        if may_sweep && assessed.len() == self.workspace.documents.len() {
            self.engine.sweep();
            self.background.note_sweep();
            self.schedule.unswept_results = 0;
        }
    }

    /// Also publishes their diagnostics.
    fn assess_outdated(&mut self, replaced: &mut Vec<FileReport>) -> Vec<PathBuf> {
        let outdated = self.workspace.documents.iter().filter(|open| open.1.is_outdated());
        let paths: Vec<PathBuf> = outdated.map(|open| open.0.clone()).collect();
        for path in &paths {
            self.publish_diagnostics(path, diagnostics::early);
            let workspace = &mut self.workspace;
            if let Some(document) = workspace.documents.get_mut(path) {
                replaced.extend(document.assess(&self.engine, &workspace.project, path));
                if document.is_behind(&workspace.project, path) {
                    translation::ask_to_reload(document, &self.editor.outbox);
                }
            }
            self.publish_diagnostics(path, |view| Some(diagnostics::all(view)));
        }
        paths
    }

    fn publish_diagnostics(&mut self, path: &Path, find: fn(&View<'_>) -> Option<Vec<Diagnostic>>) {
        let all = self.view(path).and_then(|view| find(&view));
        if let Some((all, document)) = all.zip(self.workspace.documents.get_mut(path)) {
            document.publish_diagnostics(&self.editor.outbox, all);
        }
    }

    fn publish_statuses(&mut self) {
        for document in self.workspace.documents.values_mut() {
            document.stage = match document.stage {
                // An edit is mostly proved within one batch, and until then the editor can tell by the
                // version that its status is out of date. It cannot after an edit to another file.
                Stage::Assessed if !document.is_done() => {
                    self.schedule.plan_round(true);
                    Stage::StatusDue
                }
                Stage::Assessed | Stage::StatusDue => {
                    if document.publish_status(&self.editor.outbox, self.abilities.encoding) {
                        self.editor.lenses.request();
                    }
                    Stage::Published
                }
                stage @ (Stage::Edited | Stage::Outdated | Stage::Published) => stage,
            };
        }
    }

    /// Hands the pool all that is wanted now.
    fn plan(&mut self) {
        let schedule = &mut self.schedule;
        schedule.is_planned = true;
        let mut ranked = Vec::new();
        for report in self.workspace.documents.values().filter_map(|open| open.report.as_ref()) {
            let focus = Some(&schedule.cursor).filter(|cursor| cursor.0 == report.path);
            let focus = focus.map(|cursor| unit_around(report, cursor.1));
            for task in &report.tasks {
                let is_awaited = schedule.waiting.iter().any(|own| own.wants(&report.path, task));
                if is_awaited || self.settings.search_for_fixes || !task.seeks_fix() {
                    ranked.push((Rank::new(task, focus, is_awaited), task));
                }
            }
        }
        let retried = schedule.retries.iter().flat_map(|retry| &retry.tasks);
        ranked.extend(retried.map(|task| (Rank::new(task, None, false), task)));
        let ahead = schedule.head_start.iter().flat_map(|own| &own.1);
        ranked.extend(ahead.map(|task| (Rank::new(task, Some(task.range), false), task)));
        if schedule.gate != Gate::Open {
            ranked.clear();
        }
        ranked.sort_by_key(|ranked| ranked.0);
        let proofs = ranked.iter().filter(|ranked| Lane::of(ranked.1) == Lane::Proof).count();
        schedule.proofs_left = proofs;
        self.editor.set_workload(Workload { proofs, searches: ranked.len() - proofs });
        let planned = ranked
            .into_iter()
            .map(|(rank, task)| PlannedTask { task: task.clone(), is_express: !rank.can_wait });
        schedule.pool.plan(&self.engine, self.settings.jobs(), planned.collect());
    }
}

/// The least comes first in its lane.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    can_wait: bool,
    is_advice: bool,
    urgency: Urgency,
    coverage: Reverse<usize>,
    /// From the cursor, in bytes.
    distance: u32,
}

impl Rank {
    fn new(task: &Task, focus: Option<TextRange>, is_awaited: bool) -> Rank {
        let gap = |from: TextSize, to: TextSize| to.checked_sub(from).map_or(0, u32::from);
        let distance = focus.map_or(u32::MAX, |focus| {
            gap(focus.end(), task.range.start()).max(gap(task.range.end(), focus.start()))
        });
        let is_at_hand = Lane::of(task) == Lane::Proof
            && (distance == 0 || task.urgency == Urgency::Axioms && focus.is_some());
        let is_advice = task.urgency == Urgency::Search && !task.seeks_fix();
        Rank {
            can_wait: !(is_awaited || is_at_hand),
            is_advice,
            urgency: task.urgency,
            coverage: Reverse(task.coverage),
            distance,
        }
    }
}

/// The event or property around an offset, or else just the offset.
fn unit_around(report: &FileReport, offset: TextSize) -> TextRange {
    let components = report.source.parse.source_map().iter();
    let units = components.flat_map(|spans| spans.events.iter().chain(&spans.properties));
    let around = units.map(|unit| unit.range).find(|range| range.contains_inclusive(offset));
    around.unwrap_or(TextRange::empty(offset))
}
