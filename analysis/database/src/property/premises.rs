//! The premises of a property's derivations, generated event by event.

use std::sync::Arc;

use eventb_logic::{Claim, Hypothesis, Machine, Name, Property, Role, Temporal, Term};
use eventb_rules::{Plan, Premise};
use rustc_hash::FxHashSet;

use super::{CheckedProperty, checked_property, subject};
use crate::db::Db;
use crate::event::checked_event;
use crate::header::checked_header;
use crate::model::whole_machine;
use crate::obligations::{Goal, assumed};
use crate::units::{EventUnit, PropertyUnit, events};

/// A premise beside its sequent as a [`Goal`].
pub type PremiseGoal = (Premise, Goal);

/// Every derivation that could fit a well-formed property of a well-formed machine.
#[derive(Debug)]
pub struct Attempt {
    pub plan: Arc<Plan>,
    /// Valid when the claim waits for a trigger that can never hold.
    pub vacuity: Option<Goal>,
    groups: Vec<Arc<[PremiseGoal]>>,
}

impl Attempt {
    /// Those of the whole machine, then those of each event.
    pub fn premises(&self) -> impl Iterator<Item = &PremiseGoal> {
        self.groups.iter().flat_map(|group| group.iter())
    }

    /// Those that were generated anew since an `older` attempt.
    pub fn premises_since(&self, older: &Attempt) -> impl Iterator<Item = &PremiseGoal> {
        let old: FxHashSet<_> = older.groups.iter().map(Arc::as_ptr).collect();
        let new = self.groups.iter().filter(move |group| !old.contains(&Arc::as_ptr(group)));
        new.flat_map(|group| group.iter())
    }
}

impl CheckedProperty {
    /// The attempt that it would have if it did not cite these lemmas. Nothing of it is cached.
    pub fn attempt_without(&self, machine: &Machine, labels: &[Name]) -> Option<Attempt> {
        let mut lemmas = self.lemmas.clone();
        lemmas.retain(|lemma| !labels.contains(&lemma.label));
        let property = self.property.as_ref()?;
        let plan = eventb_rules::plan(&machine.frame, property, &lemmas, &self.named_events);
        let of_events = machine.all_events().map(|event| plan.event_premises(event));
        let groups = [plan.machine_premises(machine)].into_iter().chain(of_events);
        let groups = groups.map(with_goals).collect();
        Some(Attempt { plan: Arc::new(plan), vacuity: None, groups })
    }
}

#[salsa::tracked]
fn plan<'db>(db: &'db dyn Db, unit: PropertyUnit<'db>) -> Option<Arc<Plan>> {
    let checked = checked_property(db, unit);
    let frame = &checked_header(db, subject(db, unit.component(db))?).frame;
    let property = checked.property.as_ref()?;
    Some(Arc::new(eventb_rules::plan(frame, property, &checked.lemmas, &checked.named_events)))
}

fn with_goals(premises: Vec<Premise>) -> Arc<[PremiseGoal]> {
    let pair = |premise: Premise| {
        let goal = Goal::new(premise.sequent.clone());
        (premise, goal)
    };
    premises.into_iter().map(pair).collect()
}

#[salsa::tracked]
fn event_premises<'db>(
    db: &'db dyn Db,
    property: PropertyUnit<'db>,
    event: EventUnit<'db>,
) -> Arc<[PremiseGoal]> {
    let event = &checked_event(db, event).event;
    with_goals(plan(db, property).iter().flat_map(|plan| plan.event_premises(event)).collect())
}

#[salsa::tracked(no_eq)]
pub(crate) fn attempt<'db>(db: &'db dyn Db, unit: PropertyUnit<'db>) -> Option<Arc<Attempt>> {
    let component = subject(db, unit.component(db))?;
    let plan = plan(db, unit).clone()?;
    // Asked for even while the machine has an error, so that mending it finds them still there.
    let units = events(db, component).all.iter();
    let whole = units.filter(|&&event| checked_event(db, event).findings.is_whole());
    let mut groups: Vec<_> = whole.map(|&event| event_premises(db, unit, event).clone()).collect();
    let machine = whole_machine(db, component).as_ref()?;
    groups.insert(0, with_goals(plan.machine_premises(machine)));
    let property = checked_property(db, unit).property.as_ref()?;
    let vacuity = trigger(property).map(|trigger| {
        let supposed = [&property.constraint, trigger]
            .map(|term| Hypothesis::new(Role::Assumption, term.clone()));
        Goal::contradiction(assumed(db, component).with_all(supposed))
    });
    Some(Arc::new(Attempt { plan, vacuity, groups }))
}

/// The `P` of `□(P ⇒ ◇F)` or `□(P ⇒ (S until Q))`.
fn trigger(property: &Property) -> Option<&Term> {
    let Claim::Temporal(Temporal::Always(body)) = &property.claim else { return None };
    let Temporal::Implies(premise, conclusion) = &**body else { return None };
    premise
        .as_state()
        .filter(|_| matches!(**conclusion, Temporal::Eventually(_) | Temporal::Until(..)))
}
