//! Tries an edit on a copy of the text.

use std::path::PathBuf;
use std::sync::Arc;

use eventb_database::{Attempt, ComponentModel, Goal, Purpose};
use eventb_logic::{Cancel, Name, Property, fresh_name};
use eventb_prover::Verdict;
use eventb_syntax::{apply_edits, spell_title};

use super::Edit;
use super::actions::quantified;
use crate::assess::Located;
use crate::{Depth, Engine, Outcome, Project, PropertyStatus, Source, Task, Urgency};

/// A component, with the files that it needs.
pub(crate) struct Site {
    files: Vec<(PathBuf, Arc<Source>)>,
    path: PathBuf,
    index: usize,
}

impl Site {
    pub(crate) fn new(project: &Project, model: &ComponentModel) -> Site {
        Site { files: project.excerpt(model), path: model.path.clone(), index: model.index }
    }

    fn project(&self) -> Project {
        let mut project = Project::default();
        self.files.iter().for_each(|(path, source)| project.set_source(path, source.clone()));
        project
    }

    /// Whether a further property of the machine is proved, once its clauses are found.
    pub(crate) fn can_prove(&self, engine: &Engine, property: &Property, cancel: &Cancel) -> bool {
        let mut project = self.project();
        let Some(model) = project.database().models(&self.path).into_iter().nth(self.index) else {
            return false;
        };
        let machine = model.subject();
        let label =
            fresh_name("trial", |label| machine.properties.iter().any(|own| own.label == label));
        let claim = quantified(property, &property.claim);
        let path = machine.path.with_added_extension("trial");
        project.set_text(
            &path,
            &format!("properties of {}\n@{label} {claim}\nend", spell_title(&machine.name)),
        );
        while let Some(report) =
            engine.assess(&project, &path, Depth::Fixes).filter(|_| !cancel.is_cancelled())
        {
            let Some(stated) = report.properties().next() else { break };
            let is_needed = |task: &&Task| {
                matches!(
                    task.urgency,
                    Urgency::Axioms | Urgency::Proof | Urgency::Glance | Urgency::Search
                )
            };
            match (&stated.fix, report.tasks.iter().find(is_needed)) {
                (Some(found), _) => {
                    project.set_text(&path, &apply_edits(report.source.text(), &found.fix.edits))
                }
                (None, Some(task)) => engine.run(task, cancel),
                (None, None) => return stated.status == PropertyStatus::Proved,
            }
        }
        false
    }

    /// The component before and after an edit.
    fn edited(&self, edit: &Edit) -> Option<[Arc<ComponentModel>; 2]> {
        let mut project = self.project();
        let model =
            |project: &Project| project.database().models(&self.path).into_iter().nth(self.index);
        let before = model(&project)?;
        let at = Located::in_project(&project, &before)?;
        let text = apply_edits(at.source.text(), &edit.at(at)?.edits);
        project.set_text(&self.path, &text);
        Some([before, model(&project)?])
    }

    /// Whether the edited text claims the same, of the same events, and proves what it is meant to.
    pub(super) fn proves(&self, engine: &Engine, edit: &Edit, cancel: &Cancel) -> bool {
        let Some([before, after]) = self.edited(edit) else { return false };
        let trial = Trial { engine, cancel };
        if after.machine.is_none() || claims(&before) != claims(&after) {
            return false;
        }
        match edit {
            Edit::Clauses { property, .. } => {
                let edited = after.properties.iter().find(|own| own.label == *property);
                edited
                    .and_then(|own| own.attempt.as_ref())
                    .is_some_and(|attempt| trial.derives(attempt))
            }
            Edit::Variants(_) => trial.proves_all(&after, |purpose| *purpose == Purpose::Converges),
            Edit::Invariants { beside, .. } => {
                let is_new =
                    |label: &Name| before.header.predicates.iter().all(|own| own.label != *label);
                trial.proves_all(&after, |purpose| {
                    matches!(purpose, Purpose::States(label) | Purpose::Preserves(label) if label == beside || is_new(label))
                })
            }
        }
    }
}

fn claims(model: &ComponentModel) -> Vec<Option<Property>> {
    let bare = |property: &Arc<Property>| Property {
        clauses: Default::default(),
        ..Property::clone(property)
    };
    model.properties.iter().map(|own| own.checked.property.as_ref().map(bare)).collect()
}

struct Trial<'a> {
    engine: &'a Engine,
    cancel: &'a Cancel,
}

impl Trial<'_> {
    fn proves(&self, goal: &Goal) -> bool {
        let Trial { engine, cancel } = self;
        let prove = || engine.prove(goal.digest(), goal.sequent(), engine.settings.timeout, cancel);
        let outcome = engine.proofs.get(&goal.digest()).unwrap_or_else(prove);
        matches!(*outcome, Outcome { verdict: Verdict::Proved { .. }, .. })
    }

    fn proves_all(&self, model: &ComponentModel, wanted: impl Fn(&Purpose) -> bool) -> bool {
        model
            .obligations()
            .all(|obligation| !wanted(&obligation.purpose) || self.proves(&obligation.goal))
    }

    fn derives(&self, attempt: &Attempt) -> bool {
        let (premises, goals): (Vec<_>, Vec<_>) =
            attempt.premises().map(|(premise, goal)| (premise, goal)).unzip();
        attempt.plan.is_derived(&premises, |index| self.proves(goals[index]))
    }
}
