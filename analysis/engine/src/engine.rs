//! Runs tasks and keeps their results.

use std::path::{Path, PathBuf};
use std::time::Duration;

use eventb_logic::Cancel;
use eventb_prover::Prover;
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::assess::assess;
use crate::fixes::Excerpt;
use crate::homogeneity::HomogeneityCheck;
use crate::questions::Conjecture;
use crate::store::Answers;
use crate::task::{Question, Task, Worker};
use crate::{ComponentReport, FileReport, Project, PropertyReport, TailHomogeneity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// For one obligation.
    pub timeout: Duration,
    /// For one search for a fix.
    pub search_time: Duration,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { timeout: Duration::from_secs(5), search_time: Duration::from_secs(8) }
    }
}

/// How much to find out. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Names, types and obligations, with no solver.
    Obligations,
    /// Every status.
    Proofs,
    /// The edits that would complete proofs.
    Fixes,
    /// Tail-homogeneity of the progress properties that are open, and fairness for those refuted.
    Advice,
}

/// Told how [`Engine::settle`] is getting on.
pub trait Progress: Sync {
    fn more_tasks(&self, _count: usize) {}
    fn task_done(&self) {}
}

impl Progress for () {}

pub struct Engine {
    prover: Prover,
    pub(crate) settings: Settings,
    pub(crate) answers: Answers,
}

impl Engine {
    pub fn new(prover: Prover, settings: Settings) -> Engine {
        Engine { prover, settings, answers: Answers::default() }
    }

    pub fn prover(&self) -> &Prover {
        &self.prover
    }

    /// What is known of a file now; `None` if the project has no such file.
    pub fn assess(&self, project: &Project, path: &Path, depth: Depth) -> Option<FileReport> {
        assess(self, project, path, depth)
    }

    /// Does a task and keeps its result, unless it is cancelled. If the task panics, it tells
    /// nothing, and the reports that ask for it have an error.
    pub fn run(&self, task: &Task, cancel: &Cancel) {
        task.run(Worker::new(self, cancel));
    }

    /// Decides tail-homogeneity for any well-formed property. This is slow work.
    pub fn tail_homogeneity(
        &self,
        project: &Project,
        component: &ComponentReport,
        report: &PropertyReport,
    ) -> Option<TailHomogeneity> {
        let model = &component.model;
        let property = model.properties.get(report.index)?.checked.property.as_ref()?;
        let question = HomogeneityCheck(Conjecture::new(model.machine.as_ref()?, property));
        Some(question.answer(&Excerpt::new(project, model), Worker::new(self, &Cancel::default())))
    }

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
        loop {
            let reports: Vec<FileReport> = (paths.par_iter().with_max_len(1))
                .map_with(project.clone(), |project, path| self.assess(project, path, depth))
                .flatten_iter()
                .collect();
            let asked = reports
                .iter()
                .flat_map(|report| report.tasks.iter().filter(|task| wanted(report, task)));
            if self.run_all(asked, progress) == 0 {
                return reports;
            }
        }
    }

    /// Runs each distinct task once, the most urgent first, and says how many there were.
    pub(crate) fn run_all<'t>(
        &self,
        tasks: impl Iterator<Item = &'t Task>,
        progress: &dyn Progress,
    ) -> usize {
        let mut tasks: IndexMap<_, _> = tasks.map(|task| (&task.key, task)).collect();
        if tasks.is_empty() {
            return 0;
        }
        tasks.sort_by(|_, a, _, b| a.urgency.cmp(&b.urgency).then(b.coverage.cmp(&a.coverage)));
        progress.more_tasks(tasks.len());
        tasks.values().par_bridge().for_each(|task| {
            self.run(task, &Cancel::default());
            progress.task_done();
        });
        tasks.len()
    }

    /// Call after assessing every file in use: results that nothing asks for any more are dropped.
    pub fn sweep(&self) {
        self.answers.sweep();
    }
}
