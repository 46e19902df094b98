//! The fairness assumptions that could be made of a machine, and which of them a loop breaks.

use std::time::Duration;

use eventb_animator::{Call, Cause, Run, Stepper, TransitionSystem, Width};
use eventb_logic::{
    Event, EventGroup, EventUse, Fairness, Machine, Property, Strength, Value, Var, work,
};
use indexmap::IndexSet;

use crate::replay::Replay;

/// In a longer loop, only weak fairness without `∗` is looked into.
const LONG_LOOP: usize = 2000;
/// With more values than this, `∗` is not looked into.
const MANY_VALUES: usize = 32;
/// For the assumptions with `∗`. They are only advice, and an event may have many parameters.
const STARS_TIME: Duration = Duration::from_millis(100);

/// What an assumption says of an event's parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grain {
    /// `e`.
    Whole,
    /// `e(p)`, for a parameter of the property.
    Parameter,
    /// `e(∗)` or `e(_, ∗)`.
    OneStar,
    /// `e(∗, ∗)`.
    AllStars,
}

impl Grain {
    pub(crate) const ALL: [Grain; 4] =
        [Grain::Whole, Grain::Parameter, Grain::OneStar, Grain::AllStars];

    pub(crate) fn has_stars(self) -> bool {
        matches!(self, Grain::OneStar | Grain::AllStars)
    }

    pub(crate) fn groups(self, event: &Event, property: &Property) -> Vec<EventGroup> {
        let with = |at: usize, var: &Var| {
            EventUse::new(event.name.clone(), vec![None; at].into_iter().chain([Some(var.term())]))
        };
        let star = |(at, own): (usize, &Var)| Var::new(format!("@each{at}"), own.ty.clone());
        let stars: Vec<Var> = event.parameters.iter().enumerate().map(star).collect();
        let each = stars.iter().enumerate();
        match self {
            Grain::Whole => vec![EventUse::whole(event.name.clone()).into()],
            Grain::Parameter => (each.flat_map(|(at, own)| {
                let fitting = property.parameters.iter().filter(|var| var.ty == own.ty);
                fitting.map(move |var| with(at, var).into())
            }))
            .collect(),
            Grain::OneStar => each
                .map(|(at, var)| EventGroup {
                    family: vec![var.clone()],
                    members: vec![with(at, var)],
                })
                .collect(),
            Grain::AllStars if stars.len() > 1 => {
                let used =
                    EventUse::new(event.name.clone(), stars.iter().map(|it| Some(it.term())));
                vec![EventGroup { family: stars, members: vec![used] }]
            }
            Grain::AllStars => Vec::new(),
        }
    }
}

/// The values of the parameters of some events that a run's loop takes or enables, which are the
/// values of `∗` that matter to it. For each event, whether those are all.
pub(crate) fn values_in_loop(
    machine: &Machine,
    run: &Run,
    width: Width,
    is_wanted: impl Fn(&Event) -> bool,
) -> (Vec<Value>, Vec<bool>) {
    let (mut values, mut are_all) = (IndexSet::new(), vec![true; machine.events.len()]);
    let is_wanted = |event: &Event| !event.parameters.is_empty() && is_wanted(event);
    let events: Vec<usize> =
        (0..are_all.len()).filter(|&it| is_wanted(&machine.events[it])).collect();
    if let Some(start) = run.loop_start.filter(|_| !events.is_empty()) {
        let system = TransitionSystem::new(machine, None);
        let mut stepper = Stepper::new(&system, &run.instance, width.effort());
        for step in &run.steps[start + 1..] {
            if let Cause::Event(_, parameters) = &step.cause {
                values.extend(parameters.iter().cloned());
            }
            stepper.enter(&step.state);
            for &event in &events {
                let found = stepper.enabling(&Call::any(event));
                are_all[event] &= !found.gap.is_some_and(|gap| gap.may_hide_steps());
                values.extend(found.values.into_iter().flatten());
            }
        }
    }
    (Vec::from_iter(values), are_all)
}

/// The mildest kind of assumption that a confirmed run breaks, for each event that has one: weak
/// ones if there are any, else weak ones with `∗`, else strong ones.
pub(crate) fn starved(machine: &Machine, property: &Property, run: &Run) -> Vec<Fairness> {
    let Some(start) = run.loop_start.filter(|_| !run.is_deadlock()) else { return Vec::new() };
    let body = &run.steps[start + 1..];
    let mut replay = Replay::new(machine, run);
    let broken = |replay: &mut Replay, strength, grains: &[Grain], has_few_values: &[bool]| {
        let of_event = |(index, event): (usize, &std::sync::Arc<Event>)| {
            let is_taken =
                body.iter().any(|it| matches!(it.cause, Cause::Event(own, _) if own == index));
            let grains = grains.iter().filter(|grain| match grain {
                Grain::Whole => !is_taken,
                grain => !grain.has_stars() || has_few_values[index],
            });
            let mut by_grain = grains.map(|grain| {
                let groups = grain.groups(event, property).into_iter();
                let all = groups.map(|group| Fairness { strength, group });
                Vec::from_iter(all.filter(|fair| replay.is_fair(fair) == Some(false)))
            });
            by_grain.find(|broken| !broken.is_empty()).unwrap_or_default()
        };
        Vec::from_iter(machine.events.iter().enumerate().flat_map(of_event))
    };
    let plain = broken(&mut replay, Strength::Weak, &Grain::ALL[..2], &[]);
    if !plain.is_empty() || body.len() > LONG_LOOP {
        return plain;
    }
    let (values, are_all) = values_in_loop(machine, run, Width::Medium, |_| true);
    replay.hints = values;
    replay.gives_up_at = work::done() + STARS_TIME;
    let has_few_values =
        Vec::from_iter(are_all.iter().map(|&all| all && replay.hints.len() <= MANY_VALUES));
    let starred = broken(&mut replay, Strength::Weak, &Grain::ALL[2..], &has_few_values);
    if starred.is_empty() {
        broken(&mut replay, Strength::Strong, &Grain::ALL, &has_few_values)
    } else {
        starred
    }
}
