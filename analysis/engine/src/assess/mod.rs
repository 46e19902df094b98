//! Reads statuses off the results at hand, and notes the tasks that would supply the rest.

mod changes;
mod hints;
mod invariants;
mod obligations;
mod proof_diagnostics;
mod property;
mod repairs;
mod search_values;
mod text_diagnostics;

use std::path::Path;
use std::sync::Arc;

use eventb_database::{ComponentModel, Goal};
use eventb_kernel::Consistency;
use eventb_logic::Name;
use eventb_search::Exploration;
use eventb_syntax::{TextRange, Unit, Written};
use rustc_hash::FxHashSet;

use crate::derive::{Lemmas, Results};
use crate::questions::{Conjecture, Contradiction, ModelCheck, Provability, consistency};
use crate::store::Snapshot;
use crate::task::{Answered, Question, Series, Task, TaskKey, Urgency};
use crate::{
    ComponentReport, Depth, Diagnostic, Engine, FileReport, Outcome, Project, Settings, Source,
};

pub(crate) fn assess(
    engine: &Engine,
    project: &Project,
    path: &Path,
    depth: Depth,
) -> Option<FileReport> {
    let source = project.source(path)?.clone();
    let models = project.database().models(path);
    let store = engine.answers.of::<Provability>();
    let proofs = store.snapshot();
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

type Proofs<'a> = Snapshot<'a, Provability, Answered<Outcome>>;

struct Assessor<'a> {
    engine: &'a Engine,
    project: &'a Project,
    /// Frozen for the whole report. If a proof arrived between reading a status and listing the
    /// tasks, the status would be pending and no task would be left to settle it.
    proofs: &'a Proofs<'a>,
    depth: Depth,
    diagnostics: Vec<Diagnostic>,
    tasks: Vec<Task>,
    asked: FxHashSet<(TaskKey, TextRange)>,
    lemmas: Lemmas,
    /// The label of the property in hand, which asks for what its derivation needs.
    here: TextRange,
    /// That of the proofs which are being called for.
    series: Option<Arc<Series>>,
}

impl<'a> Assessor<'a> {
    fn new(
        engine: &'a Engine,
        project: &'a Project,
        proofs: &'a Proofs<'a>,
        depth: Depth,
    ) -> Assessor<'a> {
        let (diagnostics, tasks, asked, lemmas, here, series) = Default::default();
        Assessor { engine, project, proofs, depth, diagnostics, tasks, asked, lemmas, here, series }
    }

    fn component(&mut self, model: &Arc<ComponentModel>) -> Option<ComponentReport> {
        let at = Located::in_project(self.project, model)?;
        self.diagnostics.extend(text_diagnostics::of_component(at));
        let range = at.written.name_range(Unit::Header);
        let axioms =
            self.vacuity(model.header_obligations.vacuity.as_ref(), Urgency::Axioms, range);
        if model.hinted().is_none() {
            self.report_contradiction(at, &axioms, "nothing");
        }
        let hinted = self.hinted(at, &axioms);
        let obligations = self.obligations(at, &axioms);
        let properties =
            (0..model.properties.len()).map(|index| self.property(at, index, &axioms)).collect();
        let (invariants, fixes) = match axioms {
            Consistency::Presumed => {
                let invariants = self.invariants(at, &obligations);
                let fixes = self.model_fixes(at, &obligations, &invariants);
                (invariants, fixes)
            }
            _ => Default::default(),
        };
        Some(ComponentReport {
            model: model.clone(),
            range,
            obligations,
            properties,
            invariants,
            fixes,
            hinted,
        })
    }

    fn schedule<Q: Question>(
        &mut self,
        question: Q,
        range: TextRange,
        input: impl FnOnce() -> Q::Input,
    ) {
        if self.asked.insert((TaskKey::new(question.clone()), range)) {
            let task = self.tasks.push_mut(Task::new(question, input(), range));
            task.is_for_property = range == self.here;
            task.series = self.series.clone().filter(|_| task.urgency == Urgency::Proof);
        }
    }

    /// Every stored answer is read through here, so that no panic goes unreported.
    fn read<A>(&mut self, answered: &Answered<A>, range: TextRange) -> Arc<A> {
        if let Some(panic) = &answered.panic {
            self.report_bug(range, &format!("a task for this stopped: {panic}"));
        }
        answered.value.clone()
    }

    fn stored<Q: Question>(&mut self, question: &Q, range: TextRange) -> Option<Arc<Q::Answer>> {
        let answered = self.engine.answers.of::<Q>().get(question)?;
        Some(self.read(&answered, range))
    }

    /// The answer to a question. If there is none yet, its task is scheduled.
    fn ask<Q: Question>(
        &mut self,
        question: Q,
        range: TextRange,
        input: impl FnOnce() -> Q::Input,
    ) -> Option<Arc<Q::Answer>> {
        let answer = self.stored(&question, range);
        if answer.is_none() {
            self.schedule(question, range, input);
        }
        answer
    }

    fn stored_outcome(&mut self, goal: &Goal, range: TextRange) -> Option<Arc<Outcome>> {
        if self.depth < Depth::Proofs {
            return None;
        }
        Some(self.read(self.proofs.get(&Provability(goal.digest()))?, range))
    }

    /// Like [`Assessor::ask`], but from the frozen proofs.
    fn outcome(&mut self, goal: &Goal, range: TextRange) -> Option<Arc<Outcome>> {
        let known = self.stored_outcome(goal, range);
        if known.is_none() && self.depth >= Depth::Proofs {
            self.schedule(Provability(goal.digest()), range, || goal.sequent().clone());
        }
        known
    }

    fn vacuity(&mut self, goal: Option<&Goal>, urgency: Urgency, range: TextRange) -> Consistency {
        let Some(goal) = goal.filter(|_| self.depth >= Depth::Proofs) else {
            return Consistency::Presumed;
        };
        let answer =
            self.ask(Contradiction(goal.digest(), urgency), range, || goal.sequent().clone());
        answer
            .map_or(Consistency::Pending, |answer| consistency(&goal.sequent().hypotheses, &answer))
    }
}

impl Results for Assessor<'_> {
    fn project(&self) -> &Project {
        self.project
    }

    fn settings(&self) -> &Settings {
        &self.engine.settings
    }

    fn lemmas(&mut self) -> &mut Lemmas {
        &mut self.lemmas
    }

    fn known(&mut self, goal: &Goal) -> Option<Arc<Outcome>> {
        self.stored_outcome(goal, self.here)
    }

    fn demand(&mut self, goal: &Goal) -> Option<Arc<Outcome>> {
        self.outcome(goal, self.here)
    }

    fn consistency(&mut self, contradiction: &Goal) -> Consistency {
        self.vacuity(Some(contradiction), Urgency::Proof, self.here)
    }

    fn set_series(&mut self, series: Option<Arc<Series>>) {
        self.series = series;
    }

    fn is_refuted(&mut self, conjecture: Conjecture, asks: bool) -> Option<bool> {
        let glance = ModelCheck::Brief(conjecture);
        let found =
            if asks { self.ask(glance, self.here, || ()) } else { self.stored(&glance, self.here) };
        Some(matches!(*found?, Exploration::Refuted(_)))
    }

    fn wants_details(&self, owner: &ComponentModel, label: &Name) -> bool {
        self.engine.wants_details(&owner.path, label)
    }

    fn shows_all(&self) -> bool {
        self.depth >= Depth::Advice
    }
}
