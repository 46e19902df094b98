//! Tries an edit on a copy of the text.

use std::path::PathBuf;
use std::sync::Arc;

use eventb_database::{
    Attempt, ComponentModel, Goal, Placement, PropertyModel, Purpose, claim_text,
};
use eventb_kernel::{Consistency, Explored, Verdict};
use eventb_logic::{Citation, Clauses, Digest, Name, Property, fresh_name};
use eventb_search::Exploration;
use eventb_syntax::{apply_edits, spell_title};
use rustc_hash::FxHashMap;

use super::{Edit, FixKind, FixOutcome, FixRequest};
use crate::assess::Located;
use crate::derive::{Lemmas, Results, derive, verdict};
use crate::questions::{
    Conjecture, Contradiction, MachineKey, ModelCheck, Provability, consistency,
};
use crate::task::Worker;
use crate::{Outcome, Project, PropertyStatus, Settings, Source, Urgency};

/// A component, with the files that it needs.
pub(crate) struct Excerpt {
    files: Vec<(PathBuf, Arc<Source>, Placement)>,
    path: PathBuf,
    index: usize,
}

impl Excerpt {
    pub(crate) fn new(project: &Project, model: &ComponentModel) -> Excerpt {
        Excerpt { files: project.excerpt(model), path: model.path.clone(), index: model.index }
    }

    fn project(&self) -> Project {
        let mut project = Project::default();
        for (path, source, placement) in &self.files {
            project.place_source(path, source.clone(), placement.clone());
        }
        project
    }

    fn model_in(&self, project: &Project) -> Option<Arc<ComponentModel>> {
        project.database().models(&self.path).into_iter().nth(self.index)
    }

    /// Whether a further property of the machine is proved, once its clauses are found.
    pub(crate) fn can_prove(&self, property: &Property, worker: Worker<'_>) -> bool {
        let Some(stated) = self.stating(property) else { return false };
        stated.is_proved(None, worker)
            || stated.with_clauses(worker).is_some_and(|edited| edited.is_proved(None, worker))
    }

    /// The edit that proves a property by citing one of an abstraction with the same label or claim.
    pub(super) fn inherited(&self, property: &Property, worker: Worker<'_>) -> Option<Edit> {
        let model = self.model_in(&self.project())?;
        let mut above = model.subject().ancestors().flat_map(|machine| {
            let stated = machine.properties.iter().flat_map(|own| &own.checked.property);
            let alike =
                stated.filter(|own| own.label == property.label || own.claim == property.claim);
            alike.map(|own| Citation {
                machine: Some(machine.name.clone()),
                label: own.label.clone(),
            })
        });
        above.find_map(|citation| {
            let clauses = Clauses { using: vec![citation], ..Clauses::default() };
            let edit = Edit::clauses(property, clauses, Vec::new());
            let (project, [_, after]) = self.edited(&edit)?;
            Excerpt::new(&project, &after).is_proved(Some(&property.label), worker).then_some(edit)
        })
    }

    /// A new list of properties of the machine, which has only this one.
    fn stating(&self, property: &Property) -> Option<Excerpt> {
        let mut project = self.project();
        let model = self.model_in(&project)?;
        let machine = model.subject();
        let lists = project.database().lists_of(machine);
        let owners = || lists.iter().map(|list| &**list).chain([machine]);
        let label = fresh_name("trial", |label| {
            owners().flat_map(|owner| &owner.properties).any(|own| own.label == label)
        });
        let claim = claim_text(property, &property.claim);
        let path = machine.path.with_added_extension("trial");
        project.set_text(
            &path,
            &format!("properties of {}\n@{label} {claim}\nend", spell_title(&machine.name)),
        );
        Some(Excerpt::new(&project, project.database().models(&path).first()?))
    }

    /// Whether the property with a label, or else the component's last, is proved as it stands.
    fn is_proved(&self, label: Option<&Name>, worker: Worker<'_>) -> bool {
        let project = self.project();
        let Some(model) = self.model_in(&project) else { return false };
        let mut trial = Trial::new(&project, worker);
        let stated =
            model.properties.iter().rfind(|own| label.is_none_or(|label| own.label == *label));
        let derived = stated.map(|own| derive(&mut trial, &model, own));
        let Some(Ok(Some(derived))) = derived else { return false };
        let axioms = model.header_obligations.vacuity.as_ref();
        let axioms = axioms.map_or(Consistency::Presumed, |all| trial.ask(all, Urgency::Axioms));
        PropertyStatus::of(&derived.support, &axioms, || Explored::Undecided)
            == PropertyStatus::Proved
    }

    /// With clauses that complete the derivation of the component's first property.
    fn with_clauses(&self, worker: Worker<'_>) -> Option<Excerpt> {
        let model = self.model_in(&self.project())?;
        let (machine, stated) = (model.machine.as_ref()?, model.properties.first()?);
        let glance = ModelCheck::Brief(Conjecture::new(machine, stated.checked.property.as_ref()?));
        if let Exploration::Refuted(_) = *worker.ask(&glance, &()) {
            return None;
        }
        let wanted = FixKind::clauses(stated)?;
        let found = worker.ask(&FixRequest { machine: MachineKey(machine.clone()), wanted }, self);
        let FixOutcome::Edit(edit) = &*found else { return None };
        let (project, [_, after]) = self.edited(edit)?;
        Some(Excerpt::new(&project, &after))
    }

    /// The project after an edit, and the component before and after it.
    fn edited(&self, edit: &Edit) -> Option<(Project, [Arc<ComponentModel>; 2])> {
        let mut project = self.project();
        let before = self.model_in(&project)?;
        let at = Located::in_project(&project, &before)?;
        let text = apply_edits(at.source.text(), &edit.at(at)?.edits);
        project.set_text(&self.path, &text);
        let after = self.model_in(&project)?;
        Some((project, [before, after]))
    }

    /// Whether the edited text claims the same, of the same events, and proves what it is meant to.
    pub(super) fn proves(&self, edit: &Edit, worker: Worker<'_>) -> bool {
        let Some((project, [before, after])) = self.edited(edit) else { return false };
        let trial = Trial::new(&project, worker);
        let (old, new): (Vec<_>, Vec<_>) = (after.properties.iter())
            .partition(|own| before.properties.iter().any(|known| known.label == own.label));
        if after.machine.is_none() || claims(&before.properties) != claims(old) {
            return false;
        }
        match edit {
            Edit::Clauses { property, .. } => {
                let edited = after.properties.iter().find(|own| own.label == *property);
                let is_derived = |own: &PropertyModel| {
                    own.attempt.as_ref().is_some_and(|own| trial.derives(after.subject(), own))
                };
                edited.is_some_and(is_derived) && new.into_iter().all(is_derived)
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

fn claims<'a>(properties: impl IntoIterator<Item = &'a PropertyModel>) -> Vec<Option<Property>> {
    let bare = |property: &Arc<Property>| Property {
        clauses: Default::default(),
        ..Property::clone(property)
    };
    properties.into_iter().map(|own| own.checked.property.as_ref().map(bare)).collect()
}

/// Proves each goal when it is asked for.
struct Trial<'a> {
    project: &'a Project,
    worker: Worker<'a>,
    /// The engine does not keep the outcomes of a task that is cancelled.
    outcomes: FxHashMap<Digest, Arc<Outcome>>,
    lemmas: Lemmas,
}

impl Results for Trial<'_> {
    fn project(&self) -> &Project {
        self.project
    }

    fn settings(&self) -> &Settings {
        &self.worker.settings
    }

    fn lemmas(&mut self) -> &mut Lemmas {
        &mut self.lemmas
    }

    fn known(&mut self, goal: &Goal) -> Option<Arc<Outcome>> {
        self.outcomes.get(&goal.digest()).cloned()
    }

    fn demand(&mut self, goal: &Goal) -> Option<Arc<Outcome>> {
        let outcome = self.known(goal).unwrap_or_else(|| self.outcome(goal));
        self.outcomes.insert(goal.digest(), outcome.clone());
        Some(outcome)
    }

    fn consistency(&mut self, contradiction: &Goal) -> Consistency {
        self.ask(contradiction, Urgency::Proof)
    }
}

impl<'a> Trial<'a> {
    fn new(project: &'a Project, worker: Worker<'a>) -> Trial<'a> {
        Trial { project, worker, outcomes: FxHashMap::default(), lemmas: Lemmas::default() }
    }

    fn outcome(&self, goal: &Goal) -> Arc<Outcome> {
        self.worker.ask(&Provability(goal.digest()), goal.sequent())
    }

    fn ask(&self, contradiction: &Goal, urgency: Urgency) -> Consistency {
        let (digest, sequent) = (contradiction.digest(), contradiction.sequent());
        consistency(&sequent.hypotheses, &self.worker.ask(&Contradiction(digest, urgency), sequent))
    }

    fn proves(&self, of: &ComponentModel, name: &Name, goal: &Goal) -> bool {
        let prover = &mut |leaf: &Goal| verdict(Some(&self.outcome(leaf)));
        matches!(of.proof(name, goal).check(goal, prover), Verdict::Proved(_))
    }

    fn proves_all(&self, model: &ComponentModel, wanted: impl Fn(&Purpose) -> bool) -> bool {
        model
            .obligations()
            .all(|own| !wanted(&own.purpose) || self.proves(model, &own.name, &own.goal))
    }

    fn derives(&self, machine: &ComponentModel, attempt: &Attempt) -> bool {
        let (premises, goals): (Vec<_>, Vec<_>) =
            attempt.premises().map(|(premise, goal)| (premise, goal)).unzip();
        attempt.plan.is_derived(&premises, |at| self.proves(machine, &premises[at].name, goals[at]))
    }
}
