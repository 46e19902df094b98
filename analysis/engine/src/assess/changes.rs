//! The proofs that an edit calls for, found without reading the statuses of all that it left alone.

use std::sync::Arc;

use eventb_database::Goal;
use eventb_syntax::{TextRange, Unit};
use rustc_hash::FxHashSet;

use super::{Assessor, Located};
use crate::questions::Provability;
use crate::{ComponentReport, Depth, Engine, FileReport, Project, Task, Urgency};

/// An edit that regenerates more events, or more premises of one property, is left to the report.
const FEW: usize = 32;

impl Engine {
    /// Tasks that the next report of a file is likely to list, given the one `before` an edit.
    pub fn anticipate(&self, project: &Project, before: &FileReport) -> Vec<Task> {
        let models = project.database().models(&before.path);
        let store = self.answers.of::<Provability>();
        let proofs = store.snapshot();
        let mut assessor = Assessor::new(self, project, &proofs, Depth::Proofs);
        for (model, before) in models.iter().zip(&before.components) {
            if let Some(at) = Located::in_project(project, model) {
                assessor.ask_for_new_events(at, before);
                assessor.ask_for_new_premises(at, before);
            }
        }
        assessor.tasks
    }
}

fn if_few<T>(items: impl Iterator<Item = T>) -> Vec<T> {
    let first: Vec<T> = items.take(FEW + 1).collect();
    if first.len() <= FEW { first } else { Vec::new() }
}

impl Assessor<'_> {
    /// A hint is there because the whole sequent is slow to prove.
    fn ask_unless_hinted(&mut self, at: Located<'_>, name: &str, goal: &Goal, range: TextRange) {
        if at.model.subject().hints.find(name).is_none() {
            self.outcome(goal, range);
        }
    }

    fn ask_for_new_events(&mut self, at: Located<'_>, before: &ComponentReport) {
        let old: FxHashSet<_> =
            before.model.events.iter().map(|event| Arc::as_ptr(&event.obligations)).collect();
        let events = at.model.events.iter();
        for event in if_few(events.filter(|own| !old.contains(&Arc::as_ptr(&own.obligations)))) {
            let range = at.written.name_range(event.unit);
            for obligation in &event.obligations.all {
                self.ask_unless_hinted(at, &obligation.name, &obligation.goal, range);
            }
            self.vacuity(event.obligations.vacuity.as_ref(), Urgency::Vacuity, range);
        }
    }

    /// Only those of the derivation that was shown: the others may never be needed.
    fn ask_for_new_premises(&mut self, at: Located<'_>, before: &ComponentReport) {
        for (property, shown) in at.model.properties.iter().zip(&before.properties) {
            let old = before.model.properties.get(shown.index).and_then(|old| old.attempt.as_ref());
            let Some((attempt, old)) = property.attempt.as_ref().zip(old) else { continue };
            let range = at.written.name_range(Unit::Property(shown.index));
            for (premise, goal) in if_few(attempt.premises_since(old)) {
                if shown.premises.iter().any(|(_, own)| own.name == premise.name) {
                    self.ask_unless_hinted(at, &premise.name, goal, range);
                }
            }
        }
    }
}
