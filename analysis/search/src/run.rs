//! A trace as values, before it has been replayed and put into words.

use eventb_logic::{Claim, Judgement, Valuation, Value};

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) instance: Valuation,
    pub(crate) steps: Vec<RunStep>,
    /// The step whose state the last step comes back to.
    pub(crate) loop_start: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RunStep {
    pub(crate) cause: Cause,
    pub(crate) state: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Initialisation,
    /// An index into the machine's events, and the parameters.
    Event(usize, Vec<Value>),
    Ext,
}

impl Run {
    /// Whether it is too much to replay and show. A graph shares the values that a step leaves
    /// alone, but a trace spells every variable at every step.
    pub(crate) fn is_too_heavy(&self) -> bool {
        const MAX_WEIGHT: usize = 1 << 24;
        let values = self.steps.iter().flat_map(|step| &step.state);
        values.map(Value::weight).fold(0, usize::saturating_add) > MAX_WEIGHT
    }

    /// The same trace in its shortest spelling, with a deadlock as one last `ext`.
    pub(crate) fn normalised(mut self, claim: &Claim) -> Run {
        let first_ext = self.steps.iter().position(|step| step.cause == Cause::Ext);
        let ends_in_deadlock = matches!(claim, Claim::Judgement(Judgement::DeadlockFree(_)));
        if let Some(length) = first_ext.or(ends_in_deadlock.then_some(self.steps.len())) {
            self.steps.truncate(length);
            let stutter = self
                .steps
                .last()
                .map(|last| RunStep { cause: Cause::Ext, state: last.state.clone() });
            self.steps.extend(stutter);
            self.loop_start = length.checked_sub(1);
        } else if let Some(start) = self.loop_start {
            self.drop_repeats(start);
            self.loop_start = Some(self.roll_back(start));
        }
        self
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
    fn roll_back(&mut self, mut start: usize) -> usize {
        while start > 0 && self.steps[start - 1].state == self.steps[self.steps.len() - 2].state {
            self.steps.swap_remove(start);
            start -= 1;
        }
        start
    }
}
