//! Runs tasks and keeps their results.

use std::path::{Path, PathBuf};

use eventb_logic::{Cancel, Name};
use eventb_prover::Prover;
use parking_lot::Mutex;

use crate::assess::assess;
use crate::fixes::Excerpt;
use crate::homogeneity::HomogeneityCheck;
use crate::questions::Conjecture;
use crate::store::Answers;
use crate::task::{Question, Task, Worker};
use crate::{ComponentReport, FileReport, Project, PropertyReport, Settings, TailHomogeneity};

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

/// The properties whose premises are tried even once they cannot change the status.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Details {
    #[default]
    OfNone,
    /// That of this file with this label.
    Of(PathBuf, Name),
    OfAll,
}

pub struct Engine {
    prover: Prover,
    pub(crate) settings: Settings,
    pub(crate) answers: Answers,
    details: Mutex<Details>,
}

impl Engine {
    pub fn new(prover: Prover, settings: Settings) -> Engine {
        Engine { prover, settings, answers: Answers::default(), details: Mutex::default() }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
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

    /// Takes effect from the next report on. Tells whether it is news.
    pub fn ask_for(&self, details: Details) -> bool {
        std::mem::replace(&mut *self.details.lock(), details.clone()) != details
    }

    pub(crate) fn wants_details(&self, path: &Path, label: &Name) -> bool {
        match &*self.details.lock() {
            Details::OfNone => false,
            Details::Of(own_path, own_label) => own_path == path && own_label == label,
            Details::OfAll => true,
        }
    }

    /// Call after assessing every file in use: results that nothing asks for any more are dropped.
    pub fn sweep(&self) {
        self.answers.sweep();
    }
}
