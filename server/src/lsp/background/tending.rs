//! The steps that the session takes for the background, between events.

use std::path::Path;
use std::time::{Duration, Instant};

use blake3::Hash;
use eventb_engine::{Depth, Urgency};

use super::file::File;
use super::{FileTotals, Freshness, memo};
use crate::lsp::pool::PlannedTask;
use crate::lsp::session::Session;
use crate::lsp::{contain, diagnostics};

/// Files are assessed for this long, or one for as long as it takes, before events get their turn.
const SLICE: Duration = Duration::from_millis(10);
/// While proofs remain, the memo is written no more often.
const SAVE_INTERVAL: Duration = Duration::from_secs(5);
/// After this many results every file asks for its own again, so that the rest can be dropped.
const RESULTS_PER_SWEEP: usize = 4096;

impl Session {
    /// Does a little of what is left to do, and says when to come back.
    pub(in crate::lsp) fn tend_background(&mut self) {
        let (now, background) = (Instant::now(), &mut self.background);
        background.alarm = background.quiet_at.filter(|time| now < *time);
        let is_quiet = background.quiet_at.is_some_and(|time| time <= now);
        let may_work = is_quiet && self.schedule.is_open() && !self.workspace.has_changed();
        background.pool.hold(!may_work || self.schedule.proofs_left >= self.settings.jobs());
        if !may_work {
            return;
        }
        self.survey_project();
        let background = &mut self.background;
        if background.is_planned && background.results_due.is_some_and(|time| time <= now) {
            self.schedule.unswept_results += background.read_results();
        }
        if self.schedule.unswept_results >= RESULTS_PER_SWEEP {
            match background.has_asked_since_sweep() {
                true => self.schedule.plan_round(false),
                false => {
                    let files = background.files.values_mut();
                    files.for_each(|own| own.is_due |= own.is_tended && !own.has_asked_since_sweep);
                }
            }
        }
        while let Some(path) = self.background.next_due() {
            if now.elapsed() > SLICE || now < self.background.rested_at {
                self.background.alarm = Some(self.background.rested_at);
                return;
            }
            self.assess_closed(&path);
        }
        if !self.background.is_planned {
            self.plan_background();
        }
        let (time, has_news) = self.background.saved;
        if has_news && (time + SAVE_INTERVAL <= now || self.is_project_done()) {
            self.save_memo();
        }
        self.background.alarm = self.background.results_due;
    }

    pub(in crate::lsp) fn stop_background(&mut self) {
        self.background.pool.plan(&self.engine, 1, Vec::new());
        self.assess_changes();
        self.survey_project();
        self.save_memo();
    }

    /// An open document publishes its own diagnostics, so ours must go before those come.
    pub(in crate::lsp) fn hand_over_open_files(&mut self) {
        let (background, outbox) = (&mut self.background, &self.editor.outbox);
        for (path, file) in &mut background.files {
            let is_tended =
                self.settings.prove_project && !self.workspace.documents.contains_key(path);
            if file.is_tended != is_tended {
                file.set_tended(is_tended, outbox);
                background.is_planned = false;
            }
        }
    }

    /// Finds the project's files, and forgets what changes have outdated. Call after a round.
    pub(in crate::lsp) fn survey_project(&mut self) {
        let (background, workspace) = (&mut self.background, &self.workspace);
        let has_memo = self.settings.cache && background.salt.is_some();
        background.memo.open(memo::path_for(workspace.folders()).filter(|_| has_memo));
        if background.revision.replace(workspace.revision) != Some(workspace.revision) {
            let salt = background.salt.unwrap_or(Hash::from_bytes([0; 32]));
            let has_new_xml = background.fingerprints.has_new_xml(workspace);
            let now = contain(|| background.fingerprints.take(workspace, salt));
            let mut earlier = std::mem::take(&mut background.files);
            let mut has_other_files = false;
            for (path, fingerprint) in now.unwrap_or_default() {
                has_other_files |= !earlier.contains_key(&path);
                let mut file = earlier.remove(&path).unwrap_or_else(|| File::new(fingerprint));
                if std::mem::replace(&mut file.fingerprint, fingerprint) != fingerprint {
                    file.outdate();
                }
                background.files.insert(path, file);
            }
            earlier.values_mut().for_each(|gone| gone.withdraw(&self.editor.outbox));
            // A warning, such as that of a shadowed component, can be about a file that is no input.
            if has_other_files || !earlier.is_empty() || has_new_xml {
                background.reassess_all();
                background.is_planned = false;
            }
        }
        self.hand_over_open_files();
    }

    fn assess_closed(&mut self, path: &Path) {
        let (start, project) = (Instant::now(), &self.workspace.project);
        let assess = || {
            let report = self.engine.assess(project, path, Depth::Proofs)?;
            let all = diagnostics::of_closed(&self.view_of_any(path)?, &report);
            Some((FileTotals::of(&report), report.tasks, all))
        };
        let bug = || (FileTotals { has_errors: true, components: Vec::new() }, vec![], vec![]);
        let (totals, tasks, all) = contain(assess).flatten().unwrap_or_else(bug);
        // The entries of an archive have no address, unless they are shown as text.
        let is_shown = self.workspace.is_shown_as_text(path) || project.archive_of(path).is_none();
        let uri = self.workspace.uri(path).filter(|_| is_shown);
        let (background, outbox) = (&mut self.background, &self.editor.outbox);
        let Some(file) = background.files.get_mut(path) else { return };
        (file.totals, file.tasks) = (Some(totals), tasks);
        (file.is_due, file.has_asked_since_sweep) = (false, true);
        uri.into_iter().zip([all]).for_each(|(uri, all)| file.publish(outbox, uri, all));
        background.is_planned = false;
        background.effort += start.elapsed();
        background.rest_after(start);
        background.note_news(outbox);
    }

    fn plan_background(&mut self) {
        let background = &mut self.background;
        background.is_planned = true;
        let mut tasks: Vec<_> = background.files.values().flat_map(|file| &file.tasks).collect();
        tasks.sort_by_key(|task| (task.urgency, std::cmp::Reverse(task.coverage)));
        // A glance is brief, and what it refutes should not wait for all that runs out of time.
        let planned = tasks.into_iter().map(|task| PlannedTask {
            is_express: task.urgency == Urgency::Glance,
            task: task.clone(),
        });
        // One core stays free for the next edit.
        background.pool.plan(&self.engine, (self.settings.jobs() - 1).max(1), planned.collect());
        background.note_news(&self.editor.outbox);
        if let Some(problem) = self.engine.prover().solver_problem() {
            self.warn_once(problem);
        }
    }

    pub(in crate::lsp) fn is_project_done(&self) -> bool {
        self.background.files.values().all(|file| !file.is_due && file.tasks.is_empty())
            && self.workspace.documents.values().all(|document| document.is_done())
    }

    /// The best that is known of a file of the project, as of the last survey.
    pub(in crate::lsp) fn totals(&self, path: &Path) -> (Freshness, Option<FileTotals>) {
        let Some(file) = self.background.files.get(path) else { return (Freshness::Off, None) };
        let current = match self.workspace.documents.get(path) {
            Some(open) => open.report.as_ref().filter(|_| !open.is_outdated()).map(FileTotals::of),
            None if file.is_tended => file.totals.clone(),
            None => return (Freshness::Off, None),
        };
        match (current, self.background.memo.get(file.fingerprint)) {
            (Some(current), _) if current.is_final() => (Freshness::Current, Some(current)),
            (_, Some(remembered)) => (Freshness::Remembered, Some(remembered.clone())),
            (Some(current), None) => (Freshness::Current, Some(current)),
            (None, None) => (Freshness::Waiting, None),
        }
    }

    fn save_memo(&mut self) {
        self.background.saved = (Instant::now(), false);
        // Without a solver all is open, which says nothing of the project.
        if !self.settings.prove_project || self.engine.prover().solver_problem().is_some() {
            return;
        }
        let finals = self.background.files.iter().filter_map(|(path, file)| {
            Some((file.fingerprint, self.totals(path).1.filter(FileTotals::is_final)?))
        });
        let finals = finals.collect();
        self.background.memo.save(finals);
    }
}
