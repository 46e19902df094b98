//! Reads statuses off the results at hand, and notes the tasks that would supply the rest.

mod changes;
mod derivation;
mod obligations;
mod proof_diagnostics;
mod property;
mod repairs;
mod support;
mod text_diagnostics;

use std::path::Path;
use std::sync::Arc;

use eventb_database::{ComponentModel, Goal};
use eventb_logic::Digest;
use eventb_prover::Verdict;
use eventb_syntax::{TextRange, Unit, Written};
use rustc_hash::FxHashSet;

use crate::store::Snapshot;
use crate::task::{Input, Key, Task, Urgency};
use crate::{ComponentReport, Depth, Diagnostic, Engine, FileReport, Outcome, Project, Source};

pub(crate) fn assess(
    engine: &Engine,
    project: &Project,
    path: &Path,
    depth: Depth,
) -> Option<FileReport> {
    let source = project.source(path)?.clone();
    let models = project.database().models(path);
    let proofs = engine.proofs.snapshot();
    let mut assessor = Assessor::new(engine, project, &proofs, depth);
    assessor.diagnostics = text_diagnostics::of_file(project, path, &source);
    let components = models.iter().filter_map(|model| assessor.component(model)).collect();
    let Assessor { mut diagnostics, tasks, .. } = assessor;
    diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    Some(FileReport { path: path.to_owned(), source, diagnostics, components, tasks })
}

/// The diagnostics of a report that need no proof, which are had sooner than the report.
pub fn diagnose_text(project: &Project, path: &Path) -> Option<Vec<Diagnostic>> {
    let source = project.source(path)?;
    let models = project.database().models(path);
    let components = models.iter().filter_map(|model| Located::new(model, source));
    let mut diagnostics = text_diagnostics::of_file(project, path, source);
    diagnostics.extend(components.flat_map(text_diagnostics::of_component));
    diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    Some(diagnostics)
}

/// A component's model beside its text.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub(crate) model: &'a ComponentModel,
    pub(crate) source: &'a Source,
    pub(crate) written: Written<'a>,
}

impl<'a> Located<'a> {
    pub(crate) fn new(model: &'a ComponentModel, source: &'a Source) -> Option<Located<'a>> {
        Some(Located { model, source, written: Written::nth(&source.parse, model.index)? })
    }

    pub(crate) fn in_project(
        project: &'a Project,
        model: &'a ComponentModel,
    ) -> Option<Located<'a>> {
        Located::new(model, project.source(&model.path)?)
    }
}

type Proofs<'a> = Snapshot<'a, Digest, Arc<Outcome>>;

struct Assessor<'a> {
    engine: &'a Engine,
    project: &'a Project,
    /// One that arrived meanwhile could leave a status pending with no task to end that.
    proofs: &'a Proofs<'a>,
    depth: Depth,
    diagnostics: Vec<Diagnostic>,
    tasks: Vec<Task>,
    asked: FxHashSet<(Key, TextRange)>,
    lemmas: derivation::Lemmas,
}

/// What is known of hypotheses that ought to be able to hold.
#[derive(Clone)]
enum Vacuity {
    /// They contradict one another; these are the ones that do.
    Shown(Vec<eventb_logic::Fact>),
    NotShown,
    Pending,
}

impl<'a> Assessor<'a> {
    fn new(
        engine: &'a Engine,
        project: &'a Project,
        proofs: &'a Proofs<'a>,
        depth: Depth,
    ) -> Assessor<'a> {
        let (diagnostics, tasks, asked, lemmas) = Default::default();
        Assessor { engine, project, proofs, depth, diagnostics, tasks, asked, lemmas }
    }

    fn component(&mut self, model: &Arc<ComponentModel>) -> Option<ComponentReport> {
        let at = Located::in_project(self.project, model)?;
        self.diagnostics.extend(text_diagnostics::of_component(at));
        let range = at.written.name_range(Unit::Header);
        let axioms =
            self.vacuity(model.header_obligations.vacuity.as_ref(), Urgency::Axioms, range);
        self.report_contradiction(at, &axioms);
        let obligations = self.obligations(at, &axioms);
        let properties =
            (0..model.properties.len()).map(|index| self.property(at, index, &axioms)).collect();
        let fixes = match axioms {
            Vacuity::NotShown => self.model_fixes(at, &obligations),
            _ => Vec::new(),
        };
        Some(ComponentReport { model: model.clone(), range, obligations, properties, fixes })
    }

    fn ask(&mut self, key: Key, urgency: Urgency, range: TextRange, input: impl FnOnce() -> Input) {
        if self.asked.insert((key.clone(), range)) {
            self.tasks.push(Task::new(key, urgency, range, input()));
        }
    }

    fn known(&self, goal: &Goal) -> Option<&'a Arc<Outcome>> {
        self.proofs.get(&(self.depth >= Depth::Proofs).then(|| goal.digest())?)
    }

    /// The outcome for a goal. If there is none yet, it is asked for.
    fn outcome(&mut self, goal: &Goal, range: TextRange) -> Option<&'a Arc<Outcome>> {
        let known = self.known(goal);
        if known.is_none() && self.depth >= Depth::Proofs {
            let input = || Input::Sequent(goal.sequent().clone());
            self.ask(Key::Proof(goal.digest()), Urgency::Proof, range, input);
        }
        known
    }

    fn vacuity(&mut self, goal: Option<&Goal>, urgency: Urgency, range: TextRange) -> Vacuity {
        let Some(goal) = goal.filter(|_| self.depth >= Depth::Proofs) else {
            return Vacuity::NotShown;
        };
        match self.engine.vacuities.get(&(goal.digest(), urgency)).as_deref() {
            Some(Outcome { verdict: Verdict::Proved { used }, .. }) => {
                let all = goal.sequent().hypotheses.to_vec();
                Vacuity::Shown(
                    used.iter().filter_map(|&index| all.get(index)?.fact.clone()).collect(),
                )
            }
            Some(_) => Vacuity::NotShown,
            None => {
                self.ask(Key::Vacuity(goal.digest(), urgency), urgency, range, || {
                    Input::Sequent(goal.sequent().clone())
                });
                Vacuity::Pending
            }
        }
    }
}
