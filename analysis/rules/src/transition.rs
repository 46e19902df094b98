//! One event as the premises see it: a step from a position to the next.

use std::borrow::Cow;

use eventb_logic::{
    Action, Event, Fact, Guard, Hypothesis, Machine, Substitution, Term, Var, fresh_name,
};

use crate::Plan;
use crate::timers::in_step;

pub(crate) struct Transition<'a> {
    pub(crate) event: &'a Event,
    is_ext: bool,
    /// Turns a term about a position into one about the next.
    pub(crate) after: Substitution,
    /// Takes the prime off each variable that the event leaves alone.
    unchanged: Substitution,
}

impl Transition<'_> {
    /// A hypothesis about a position, as one about the next.
    pub(crate) fn later(&self, known: &Hypothesis) -> Hypothesis {
        Hypothesis { term: self.after.apply(&known.term), ..known.clone() }
    }

    /// What a lowered formula about a step says of this one.
    pub(crate) fn read(&self, formula: &Term) -> Term {
        self.unchanged.apply(&in_step(formula, self.event, self.is_ext))
    }
}

impl Plan {
    /// The event's parameters must be [apart](Plan::apart).
    pub(crate) fn transition<'a>(&self, event: &'a Event, is_ext: bool) -> Transition<'a> {
        // A variable that was dropped takes a value that only the abstract event knows.
        let stutters = self.stuttering.contains(&event.name);
        let stays = |var: &Var| is_ext || (stutters && self.abstract_state.contains(var));
        let dropped = self.frame.dropped.iter().filter(|var| !stays(var));
        let timers = self.timers.iter().map(|timer| &timer.var);
        let changed: Vec<&Var> = event.assigned().chain(dropped).chain(timers).collect();
        let mut unchanged = Substitution::default();
        if self.speaks_of_steps {
            let all = self.frame.variables.iter().chain(&self.frame.dropped);
            for var in all.filter(|var| !changed.contains(var)) {
                unchanged.insert(var.primed().name, var.term());
            }
        }
        Transition { event, is_ext, after: Substitution::priming(changed), unchanged }
    }

    /// The event, with no parameter named like one of the property's.
    pub fn apart<'e>(&self, event: &'e Event) -> Cow<'e, Event> {
        let is_own = |name: &str| {
            let timers = self.timers.iter().map(|timer| &timer.var);
            self.rigid.iter().chain(timers).any(|own| own.name == name)
        };
        if !event.parameters.iter().any(|parameter| is_own(&parameter.name)) {
            return Cow::Borrowed(event);
        }
        let mut event = event.clone();
        let mut renaming = Substitution::default();
        for index in 0..event.parameters.len() {
            let old = event.parameters[index].name.clone();
            if is_own(&old) {
                event.parameters[index].name = fresh_name(&old, |name| {
                    is_own(name)
                        || self.frame.declares(name)
                        || event.parameters.iter().any(|other| other.name == name)
                });
                renaming.insert(old, event.parameters[index].term());
            }
        }
        event.guards.iter_mut().for_each(|guard| guard.term = renaming.apply(&guard.term));
        for Action { assignment, .. } in &mut event.actions {
            *assignment = assignment.map_terms(|term| renaming.apply(term));
        }
        Cow::Owned(event)
    }
}

/// The event that is enabled exactly when no other is, and changes nothing.
pub(crate) fn ext(machine: &Machine, deadlock: Term) -> Event {
    let name = fresh_name("ext", |name| machine.event(name).is_some());
    let fact = Fact {
        component: machine.frame.name.clone(),
        owner: Some(name.clone()),
        label: "grd".into(),
    };
    Event { name, guards: vec![Guard { fact, term: deadlock, theorem: false }], ..Event::default() }
}
