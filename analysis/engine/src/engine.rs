//! Runs tasks and keeps their results.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use eventb_logic::{Cancel, Digest, Sequent};
use eventb_prover::{Budget, Prover, Reason, Verdict};
use eventb_search::{Exploration, Homogeneity, Limits};
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::assess::assess;
use crate::fixes::{Found, Site, search};
use crate::store::Store;
use crate::task::{Input, Key, Question, Repair, Task, Urgency};
use crate::{
    ComponentReport, FileReport, Outcome, Project, PropertyReport, TailHomogeneity, homogeneity,
};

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

/// The most time spent on asking whether axioms contradict one another. Most do not, and a solver
/// can seldom tell that, so this time is often used up.
const AXIOMS_TIME: Duration = Duration::from_millis(500);
/// The same for an event's guards or a property's trigger.
const VACUITY_TIME: Duration = Duration::from_millis(100);
const GLANCE_TIME: Duration = Duration::from_millis(250);

/// How much to find out. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Names, types and obligations, with no solver.
    Obligations,
    /// Every status.
    Proofs,
    /// The edits that would complete proofs.
    Fixes,
    /// Tail-homogeneity of the progress properties that are open.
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
    pub(crate) proofs: Store<Digest, Arc<Outcome>>,
    pub(crate) vacuities: Store<(Digest, Urgency), Arc<Outcome>>,
    pub(crate) glances: Store<Question, Arc<Exploration>>,
    pub(crate) explorations: Store<Question, Arc<Exploration>>,
    pub(crate) homogeneities: Store<Question, Arc<TailHomogeneity>>,
    pub(crate) repairs: Store<Repair, Arc<Found>>,
}

impl Engine {
    pub fn new(prover: Prover, settings: Settings) -> Engine {
        Engine {
            prover,
            settings,
            proofs: Store::new(4096),
            vacuities: Store::new(1024),
            glances: Store::new(32),
            explorations: Store::new(32),
            homogeneities: Store::new(32),
            repairs: Store::new(32),
        }
    }

    pub fn prover(&self) -> &Prover {
        &self.prover
    }

    /// What is known of a file now; `None` if the project has no such file.
    pub fn assess(&self, project: &Project, path: &Path, depth: Depth) -> Option<FileReport> {
        assess(self, project, path, depth)
    }

    /// Does a task and keeps its result, unless it is cancelled.
    pub fn run(&self, task: &Task, cancel: &Cancel) {
        let timeout = self.settings.timeout;
        match (&task.key.0, &task.input) {
            (&Key::Proof(digest), Input::Sequent(sequent)) => {
                drop(self.prove(digest, sequent, timeout, cancel))
            }
            (&Key::Retry(digest, timeout), Input::Sequent(sequent)) => {
                self.prove(digest, sequent, timeout, cancel);
            }
            (&Key::Vacuity(digest, urgency), Input::Sequent(sequent)) => {
                let most = match urgency {
                    Urgency::Axioms => AXIOMS_TIME,
                    Urgency::Proof => timeout,
                    _ => VACUITY_TIME,
                };
                let budget = Budget { timeout: timeout.min(most), counterexample: false };
                keep(
                    &self.vacuities,
                    (digest, urgency),
                    self.timed(sequent, &budget, cancel),
                    cancel,
                );
            }
            (Key::Glance(question), _) => {
                let limits = Limits { time: GLANCE_TIME, solver_steps: 0, ..Limits::default() };
                keep(
                    &self.glances,
                    question.clone(),
                    self.explore(question, &limits, cancel),
                    cancel,
                );
            }
            (Key::Exploration(question), _) => {
                keep(
                    &self.explorations,
                    question.clone(),
                    self.explore(question, &Limits::default(), cancel),
                    cancel,
                );
            }
            (Key::Homogeneity(question), Input::Site(site)) => {
                let found = homogeneity::decide(self, question, site, cancel);
                keep(&self.homogeneities, question.clone(), Arc::new(found), cancel);
            }
            (Key::Repair(repair), Input::Site(site)) => {
                keep(
                    &self.repairs,
                    repair.clone(),
                    Arc::new(search(self, repair, site, cancel)),
                    cancel,
                );
            }
            _ => unreachable!("a task is made with the input that its key needs"),
        }
    }

    /// Records that a task told nothing, so that one that cannot be run is not asked for again.
    pub fn give_up(&self, task: &Task) {
        let open = || Arc::new(Outcome { verdict: Verdict::Open(Reason::GaveUp), milliseconds: 0 });
        let stopped = || "a bug in eventb-ltl stopped it".to_owned();
        match task.key.0.clone() {
            Key::Proof(digest) | Key::Retry(digest, _) => self.proofs.insert(digest, open()),
            Key::Vacuity(digest, urgency) => self.vacuities.insert((digest, urgency), open()),
            Key::Glance(question) | Key::Exploration(question) => {
                let unknown = Exploration::Unknown { stopped: stopped() };
                self.explorations.insert(question, Arc::new(unknown));
            }
            Key::Homogeneity(question) => {
                let (goal, answer) = (
                    homogeneity::goal(&question.property),
                    Homogeneity::Unknown { stopped: stopped() },
                );
                self.homogeneities.insert(question, Arc::new(TailHomogeneity { goal, answer }));
            }
            Key::Repair(repair) => self.repairs.insert(repair, Arc::new(Found::Nothing)),
        }
    }

    pub(crate) fn prove(
        &self,
        digest: Digest,
        sequent: &Sequent,
        timeout: Duration,
        cancel: &Cancel,
    ) -> Arc<Outcome> {
        let outcome = self.timed(sequent, &Budget { timeout, counterexample: true }, cancel);
        keep(&self.proofs, digest, outcome.clone(), cancel);
        outcome
    }

    fn timed(&self, sequent: &Sequent, budget: &Budget, cancel: &Cancel) -> Arc<Outcome> {
        let start = Instant::now();
        let verdict = self.prover.prove(sequent, budget, cancel);
        Arc::new(Outcome { verdict, milliseconds: start.elapsed().as_millis() as u64 })
    }

    fn explore(&self, question: &Question, limits: &Limits, cancel: &Cancel) -> Arc<Exploration> {
        Arc::new(eventb_search::explore(
            &question.machine.0,
            &question.property,
            &self.prover,
            limits,
            cancel,
        ))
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
        let question = Question::new(model.machine.as_ref()?, property);
        Some(homogeneity::decide(self, &question, &Site::new(project, model), &Cancel::default()))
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
            let mut tasks: IndexMap<_, _> = asked.map(|task| (&task.key, task)).collect();
            if tasks.is_empty() {
                return reports;
            }
            tasks.sort_by(|_, a, _, b| a.urgency.cmp(&b.urgency));
            progress.more_tasks(tasks.len());
            tasks.values().par_bridge().for_each(|task| {
                self.run(task, &Cancel::default());
                progress.task_done();
            });
        }
    }

    /// Call after assessing every file in use: results that nothing asks for any more are dropped.
    pub fn sweep(&self) {
        self.proofs.sweep();
        self.vacuities.sweep();
        self.glances.sweep();
        self.explorations.sweep();
        self.homogeneities.sweep();
        self.repairs.sweep();
    }
}

fn keep<K: std::hash::Hash + Eq, V: Clone>(store: &Store<K, V>, key: K, value: V, cancel: &Cancel) {
    if !cancel.is_cancelled() {
        store.insert(key, value);
    }
}
