//! A run that violates a property, and its story.

use eventb_animator::{Arbiter, EXT, Run, SpelledStep, Speller, Width, equations};
use eventb_logic::{
    Claim, EventUse, Fairness, Judgement, Machine, Modal, Name, Property, Strength, Term, Value,
};
use indexmap::IndexSet;

use crate::replay::Replay;
use crate::starvation::{starved, values_in_loop};
use crate::{Onward, Recurrence};

/// A run that the replay has confirmed.
#[derive(Clone, PartialEq, Eq)]
pub struct Trace {
    machine: Machine,
    run: Box<Run>,
    /// The carrier sets that are ℤ.
    integers: Vec<Name>,
    /// Assumptions that the loop breaks, so that any one of them would rule it out.
    pub starved: Vec<Fairness>,
    forever: Option<Box<Forever>>,
    onward: Option<Box<Onward>>,
}

/// How a run that has no loop goes on from its last step, as the prover has confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forever {
    /// Holds of the last state, and of each later one.
    pub set: Term,
    /// In each state of the set, one of these has a step that stays in it.
    pub events: Vec<Name>,
    /// What else holds at each position from there on.
    pub always: Vec<Term>,
    /// What holds again and again.
    pub recurring: Vec<Term>,
    /// Whether the property assumes any fairness, which the run then meets.
    pub is_fair: bool,
}

impl Trace {
    /// The only way to make a trace: `None` unless the replay confirms the run. `hints` are values
    /// that are worth trying for bound names.
    pub(crate) fn confirmed(
        machine: &Machine,
        property: &Property,
        mut run: Run,
        hints: &[Value],
        arbiter: &Arbiter,
    ) -> Option<Trace> {
        let terms = property.claim.as_terms();
        let says = |modal: Modal| terms.iter().any(|term| term.has_modal(&|own| own == modal));
        if matches!(property.claim, Claim::Judgement(Judgement::DeadlockFree(_))) {
            run.end_in_deadlock();
        } else if says(Modal::Deadlock) && run.loop_start.is_none() {
            let mut stuck = run.clone();
            stuck.end_in_deadlock();
            if let Some(trace) = Trace::confirmed(machine, property, stuck, hints, arbiter) {
                return Some(trace);
            }
        }
        run.shorten(says(Modal::Occurs));
        let starred = property.fair.iter().filter(|fair| !fair.group.family.is_empty());
        let starred: Vec<&EventUse> = starred.flat_map(|fair| &fair.group.members).collect();
        let (values, _) = values_in_loop(machine, &run, Width::Full, |event| {
            starred.iter().any(|it| it.event == event.name)
        });
        let mut replay = Replay::new(machine, &run);
        replay.arbiter = Some(arbiter);
        replay.hints = Vec::from_iter(IndexSet::<Value>::from_iter([hints, &values].concat()));
        if !replay.refutes(property) {
            tracing::debug!(property = %property.label, "the replay did not confirm a trace");
            return None;
        }
        let starved = starved(machine, property, &run);
        Some(Trace {
            machine: machine.clone(),
            run: Box::new(run),
            integers: Vec::new(),
            starved,
            forever: None,
            onward: None,
        })
    }

    /// Notes that its machine is the model's with ℤ in place of these carrier sets.
    pub(crate) fn with_integers(mut self, sets: &[Name]) -> Trace {
        self.integers.extend_from_slice(sets);
        self
    }

    /// Whether a carrier set is ℤ in it, so that its values are not of the model's own types.
    pub fn has_infinite_set(&self) -> bool {
        !self.integers.is_empty()
    }

    /// Only for the check of a recurrent set, once that has passed.
    pub(crate) fn going_on(mut self, recurrence: Recurrence, is_fair: bool) -> Trace {
        let Recurrence { set, events, mut always, recurring, .. } = recurrence;
        let events = events.iter().map(|&index| self.machine.events[index].name.clone()).collect();
        let stated = set.conjuncts();
        always.retain(|term| !term.conjuncts().iter().all(|part| stated.contains(part)));
        self.forever = Some(Box::new(Forever { set, events, always, recurring, is_fair }));
        self
    }

    /// Only for the check of a route, once that has passed.
    pub(crate) fn going_along(self, onward: Onward) -> Trace {
        Trace { onward: Some(Box::new(onward)), ..self }
    }

    /// How it goes on, if that takes too many steps to list.
    pub fn onward(&self) -> Option<&Onward> {
        self.onward.as_deref()
    }

    /// The recurrent set that it ends in, if there is one.
    pub fn forever(&self) -> Option<&Forever> {
        self.forever.as_deref()
    }

    /// The machine that it is a run of, in which the [`Trace::integers`] are ℤ.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The carrier sets that it takes to be ℤ.
    pub fn integers(&self) -> &[Name] {
        &self.integers
    }

    /// The instance and the steps, as values.
    pub fn run(&self) -> &Run {
        &self.run
    }

    fn speller(&self) -> Speller<'_> {
        Speller::new(&self.machine, &self.run.instance)
    }

    /// The carrier sets, the constants, then the property's parameters, as text.
    pub fn constants(&self) -> Vec<(Name, String)> {
        let infinite = self.integers.iter().map(|set| (set.clone(), "ℤ".to_owned()));
        infinite.chain(self.speller().instance()).collect()
    }

    /// The steps as text. The first is the initialisation, and a deadlock is a last one named `ext`.
    pub fn steps(&self) -> Vec<SpelledStep> {
        let speller = self.speller();
        self.run.steps.iter().map(|step| speller.step(step)).collect()
    }

    /// The last step's state equals this step's, and the steps after this one repeat for ever.
    /// `None` where the steps alone violate the property, or go on [for ever](Trace::forever) or
    /// [onward](Trace::onward).
    pub fn loop_start(&self) -> Option<usize> {
        self.run.loop_start
    }

    /// Whether the last step is the extension's `ext`, and not an event of that name.
    pub fn is_deadlock(&self) -> bool {
        self.run.is_deadlock()
    }

    /// Whether it ends in a loop of events, which is all that fairness can rule out.
    pub fn may_be_unfair(&self) -> bool {
        self.loop_start().is_some() && !self.is_deadlock()
    }

    /// The property's name, the constants, each event with its parameters and the variables that it
    /// changed, and how the trace goes on.
    pub fn story(&self, label: &str) -> String {
        let mut lines = vec![format!("This trace violates `{label}`.")];
        let given: Vec<_> =
            self.constants().into_iter().filter(|(name, value)| name != value).collect();
        if !given.is_empty() {
            lines.push(format!("With {}:", equations(&given)));
        }
        let shown = self.run.steps.len() - usize::from(self.is_deadlock());
        let loop_start = self.run.loop_start.filter(|_| !self.is_deadlock());
        let is_told = |at: usize| {
            shown <= 60
                || at < 15
                || at + 15 >= shown
                || loop_start.is_some_and(|start| start.abs_diff(at) <= 5)
        };
        for at in 0..shown {
            if loop_start.is_some_and(|start| start + 1 == at) {
                lines.push("Then, for ever:".to_owned());
            }
            if is_told(at) {
                lines.push(format!("  {at}. {}", self.step_line(at)));
            } else if is_told(at - 1) {
                lines.push(format!(
                    "  … {} more steps",
                    (at..shown).take_while(|&at| !is_told(at)).count()
                ));
            }
        }
        lines.extend(self.ending());
        lines.join("\n")
    }

    fn step_line(&self, at: usize) -> String {
        let steps = &self.run.steps;
        let before = at.checked_sub(1).map(|before| &steps[before].state[..]);
        self.speller().change(before, &steps[at]).line()
    }

    fn ending(&self) -> Vec<String> {
        if let Some(forever) = &self.forever {
            return forever.story();
        } else if let Some(onward) = &self.onward {
            return onward.story();
        }
        let Some(start) = self.run.loop_start else {
            return vec!["That violates the property, whatever happens next.".to_owned()];
        };
        if self.is_deadlock() {
            return vec![format!(
                "Now no event is enabled: the machine is in a deadlock, and stays in this state for ever (`{EXT}`)."
            )];
        }
        let stutters = self.run.steps[start..].windows(2).all(|two| two[0].state == two[1].state);
        let mut lines = vec![match stutters {
            true => {
                "The loop changes nothing: the machine stutters, staying in this state for ever."
                    .to_owned()
            }
            false => format!(
                "That is the state after step {start} again, so the loop can go on for ever."
            ),
        }];
        lines.extend(self.starved.iter().map(|fair| {
            let who = if fair.group.family.is_empty() { "it" } else { "for some value, it" };
            let when = match fair.strength {
                Strength::Weak => "throughout",
                Strength::Strong => "again and again",
            };
            format!("The loop starves `{}`: {who} is enabled {when} and never taken. `{fair}` would rule this trace out, but changes the claim.", fair.group)
        }));
        lines
    }
}

impl Forever {
    fn story(&self) -> Vec<String> {
        let events: Vec<String> = self.events.iter().map(|event| format!("`{event}`")).collect();
        let mut lines = vec![format!("Then, for ever, steps of {}:", events.join(", "))];
        let each = Some(&self.set).filter(|set| !set.is_trivial()).into_iter().chain(&self.always);
        lines.extend(each.map(|term| format!("  always {term}")));
        lines.extend(self.recurring.iter().map(|term| format!("  again and again {term}")));
        let fairly = if self.is_fair { ", as fairly as the property assumes" } else { "" };
        lines.push(format!(
            "The prover has shown that the machine can always go on like this{fairly}. No state needs to repeat."
        ));
        lines
    }
}

impl std::fmt::Debug for Trace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.story("it"))
    }
}
