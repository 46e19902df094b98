//! Alternates between reports and their tasks, for those who can wait until all is known.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use eventb_logic::Cancel;
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::{Depth, Engine, FileReport, Project, Task, Urgency};

/// After this long no further task is started before the next report. It doubles each time, since
/// the other threads stand idle while the last task ends. No result depends on it.
const FIRST_ROUND: Duration = Duration::from_secs(1);
const LONGEST_ROUND: Duration = Duration::from_secs(30);

/// Told how [`Engine::settle`] is getting on.
pub trait Progress: Sync {
    fn more_tasks(&self, _count: usize) {}
    fn task_done(&self) {}
    /// So many of them were not started, and may be asked for again.
    fn tasks_put_off(&self, _count: usize) {}
    /// What is known so far, while tasks remain.
    fn interim(&self, _reports: &[FileReport]) {}
}

impl Progress for () {}

impl Engine {
    /// Assesses the files and runs their tasks, on rayon's threads, until none is left.
    pub fn settle(
        &self,
        project: &Project,
        paths: &[PathBuf],
        depth: Depth,
        progress: &dyn Progress,
    ) -> Vec<FileReport> {
        self.settle_some(project, paths, depth, progress, |_, _| true)
    }

    /// Like [`Engine::settle`], but runs only the tasks that are `wanted`.
    pub fn settle_some(
        &self,
        project: &Project,
        paths: &[PathBuf],
        depth: Depth,
        progress: &dyn Progress,
        wanted: impl Fn(&FileReport, &Task) -> bool,
    ) -> Vec<FileReport> {
        // Events differ much in size, so each thread gets several shares.
        let shares = 8 * rayon::current_num_threads();
        (0..shares).par_bridge().for_each_with(project.clone(), |project, share| {
            paths.iter().for_each(|path| project.database().prepare_events(path, share, shares));
        });
        let mut round = FIRST_ROUND;
        loop {
            let start = Instant::now();
            let reports: Vec<FileReport> = (paths.par_iter().with_max_len(1))
                .map_with(project.clone(), |project, path| self.assess(project, path, depth))
                .flatten_iter()
                .collect();
            let asked: Vec<&Task> = (reports.iter())
                .flat_map(|report| report.tasks.iter().filter(|task| wanted(report, task)))
                .collect();
            if asked.is_empty() {
                return reports;
            }
            progress.interim(&reports);
            // Reports must stay a small part of the work, however large the project.
            let end = Instant::now() + round.max(start.elapsed() * 10);
            self.run_until(asked.into_iter(), end, progress);
            if Instant::now() >= end {
                round = (round * 2).min(LONGEST_ROUND);
            }
        }
    }

    /// Runs each distinct task once, the most urgent first, but none that has become moot.
    fn run_until<'t>(
        &self,
        tasks: impl Iterator<Item = &'t Task>,
        end: Instant,
        progress: &dyn Progress,
    ) {
        let mut tasks: IndexMap<_, _> = tasks.map(|task| (&task.key, task)).collect();
        // A property that is soon decided should not wait for all the obligations of its machine.
        tasks.sort_by_key(|_, task| {
            let is_quick = task.is_for_property && task.urgency <= Urgency::Glance;
            (task.urgency != Urgency::Axioms, !is_quick, task.urgency, Reverse(task.coverage))
        });
        progress.more_tasks(tasks.len());
        let put_off = AtomicUsize::new(0);
        tasks.values().enumerate().par_bridge().for_each(|(position, task)| {
            if position > 0 && (task.is_moot() || Instant::now() >= end) {
                put_off.fetch_add(1, Ordering::Relaxed);
            } else {
                self.run(task, &Cancel::default());
                progress.task_done();
            }
        });
        progress.tasks_put_off(put_off.into_inner());
    }
}
