//! The premises of a property's derivations, generated event by event.

use std::sync::{Arc, Mutex, PoisonError};

use eventb_logic::{Claim, Hypothesis, Machine, Name, Property, Role, Shape, Term};
use eventb_rules::{EventsNeeded, Lemma, Plan, Premise, events_needed};
use rustc_hash::FxHashSet;

use super::lemmas::lemmas;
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
    /// The properties after `using`.
    pub lemmas: Vec<Lemma>,
    /// Valid when the claim waits for a trigger that can never hold.
    pub vacuity: Option<Goal>,
    groups: Vec<Arc<[PremiseGoal]>>,
    /// The attempts with fewer lemmas that have been asked for.
    retries: Mutex<Vec<Arc<Attempt>>>,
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
    /// The attempt that it would have with only these lemmas. It is kept with the `whole` one.
    pub fn attempt_with(
        &self,
        whole: &Attempt,
        machine: &Machine,
        lemmas: Vec<Lemma>,
    ) -> Option<Arc<Attempt>> {
        let mut retries = whole.retries.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(made) = retries.iter().find(|made| made.lemmas == lemmas) {
            return Some(made.clone());
        }
        let property = self.property.as_ref()?;
        let plan = Arc::new(eventb_rules::plan(&machine.frame, property, &lemmas, &machine.events));
        let of_events = machine.all_events().map(|event| plan.event_premises(event));
        let groups = [plan.machine_premises(machine)].into_iter().chain(of_events);
        let groups = groups.map(with_goals).collect();
        let made = Attempt { plan, lemmas, vacuity: None, groups, retries: Mutex::default() };
        Some(retries.push_mut(Arc::new(made)).clone())
    }
}

#[salsa::tracked]
pub(super) fn plan<'db>(db: &'db dyn Db, unit: PropertyUnit<'db>) -> Option<Arc<Plan>> {
    let machine = subject(db, unit.component(db))?;
    let property = checked_property(db, unit).property.as_ref()?;
    let lemmas = lemmas(db, unit).as_ref()?;
    let needed = match events_needed(property, lemmas) {
        EventsNeeded::All => whole_machine(db, machine).as_ref()?.events.clone(),
        EventsNeeded::Named(names) => {
            let checked = |name: &Name| {
                let checked = checked_event(db, events(db, machine).named(name)?);
                checked.findings.is_whole().then(|| checked.event.clone())
            };
            names.iter().map(checked).collect::<Option<_>>()?
        }
    };
    let frame = &checked_header(db, machine).frame;
    Some(Arc::new(eventb_rules::plan(frame, property, lemmas, &needed)))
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
        let supposed = [property.constraint.clone(), trigger]
            .map(|term| Hypothesis::new(Role::Assumption, term));
        Goal::contradiction(assumed(db, component).with_all(supposed))
    });
    Some(Arc::new(Attempt {
        plan,
        lemmas: lemmas(db, unit).clone()?,
        vacuity,
        groups,
        retries: Mutex::default(),
    }))
}

/// The `P` of `□(P ⇒ ◇F)` or `□(P ⇒ (S until Q))`, where it speaks of the state alone.
fn trigger(property: &Property) -> Option<Term> {
    let Claim::Temporal(formula) = &property.claim else { return None };
    let (Shape::Response { trigger, .. }
    | Shape::Persistence { trigger, .. }
    | Shape::Sometime { trigger, .. }) = Shape::of(formula)
    else {
        return None;
    };
    trigger.condition.filter(|p| trigger.recurs && !p.is_modal() && !p.has_primes())
}
