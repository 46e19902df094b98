//! A sequence of steps of one instance, which may end in a loop.

use eventb_logic::{Valuation, Value};

/// The event of the trivial extension, enabled exactly when no other is.
pub const EXT: &str = "ext";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub instance: Valuation,
    /// The first is the initialisation.
    pub steps: Vec<Step>,
    /// The step whose state the last step comes back to. The steps after it repeat for ever.
    pub loop_start: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub cause: Cause,
    /// Every variable, after the event.
    pub state: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Initialisation,
    /// An index into the machine's events, and the parameters.
    Event(usize, Vec<Value>),
    Ext,
}

impl Run {
    /// Whether it is too much to replay and show. A graph shares the values that a step leaves
    /// alone, but a trace spells every variable at every step.
    pub fn is_too_heavy(&self) -> bool {
        const MAX_WEIGHT: usize = 1 << 24;
        let values = self.steps.iter().flat_map(|step| &step.state);
        values.map(Value::weight).fold(0, usize::saturating_add) > MAX_WEIGHT
    }

    /// Whether the last step is the extension's `ext`.
    pub fn is_deadlock(&self) -> bool {
        self.steps.last().is_some_and(|last| last.cause == Cause::Ext)
    }

    /// Says that the last state is a deadlock, and so repeats for ever.
    pub fn end_in_deadlock(&mut self) {
        let length = self.steps.iter().take_while(|step| step.cause != Cause::Ext).count();
        self.steps.truncate(length);
        let last = self.steps.last();
        self.steps.extend(last.map(|last| Step { cause: Cause::Ext, state: last.state.clone() }));
        self.loop_start = length.checked_sub(1);
    }

    /// The same states in their shortest spelling, with a deadlock as one last `ext`. Unless it
    /// `keeps_events`, a step before the loop may give way to another between the same two states.
    pub fn shorten(&mut self, keeps_events: bool) {
        if self.steps.iter().any(|step| step.cause == Cause::Ext) {
            self.end_in_deadlock();
        } else if let Some(start) = self.loop_start {
            self.drop_repeats(start);
            self.loop_start = Some(self.roll_back(start, keeps_events));
        }
    }

    fn drop_repeats(&mut self, start: usize) {
        let body = &self.steps[start + 1..];
        let is_period = |period: &usize| {
            body.len().is_multiple_of(*period) && body[*period..] == body[..body.len() - period]
        };
        if let Some(period) = (1..body.len()).find(is_period) {
            self.steps.truncate(start + 1 + period);
        }
    }

    /// Starts the loop as early as it can, keeping its steps.
    fn roll_back(&mut self, mut start: usize, keeps_events: bool) -> usize {
        while start > 0
            && self.steps[start - 1].state == self.steps[self.steps.len() - 2].state
            && (!keeps_events || self.steps.last() == self.steps.get(start))
        {
            self.steps.swap_remove(start);
            start -= 1;
        }
        start
    }
}
