//! The part of a trace from a trigger up to a goal, which `via` has to cover.

use eventb_logic::{Modal, Temporal, Term, Trigger, Var};

use crate::samples::{Samples, States, Transition};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wait {
    pub(crate) trigger: Trigger,
    /// What is claimed of each position of the wait.
    pub(crate) hold: Option<Term>,
    pub(crate) goal: Term,
    /// What holds at each of them anyway: the goal does not, and the trigger's assumptions do.
    pub(crate) meanwhile: Term,
}

impl Wait {
    pub(crate) fn new(
        trigger: &Trigger,
        hold: Option<&Term>,
        goal: &Term,
        variables: &[Var],
    ) -> Wait {
        let condition = trigger.condition();
        let is_assumption = |part: &&Term| part.is_modal() && Temporal::of(part).lasts(variables);
        let assumed = condition.conjuncts().into_iter().filter(is_assumption).cloned();
        let meanwhile = Term::and(assumed.chain([goal.negated()]));
        Wait { trigger: trigger.clone(), hold: hold.cloned(), goal: goal.clone(), meanwhile }
    }

    /// Whether the trigger is a step such as `[request]`, so that `via` need only hold after it.
    fn starts_late(&self) -> bool {
        let condition = self.trigger.condition();
        let is_step = |modal| matches!(modal, Modal::Occurs | Modal::Next);
        self.trigger.recurs
            && (condition.has_modal(&is_step) || condition.has_primes())
            && Temporal::of(&condition).is_local()
    }

    /// The admitted states that the known steps show to be waiting, if `also` are.
    pub(crate) fn states(&self, samples: &Samples, also: &States) -> States {
        let (condition, goes_on) = (self.trigger.condition(), samples.allowing(&self.meanwhile));
        let unanswered = samples.possible(&samples.admitted, &self.meanwhile);
        let mut seeds = samples.possible(&unanswered, &condition);
        if self.starts_late() {
            let triggers = samples.allowing(&condition);
            let starts =
                |step: &&Transition| seeds.contains(step.from) && triggers(step) && goes_on(step);
            seeds = samples.steps.iter().filter(starts).map(|step| step.to).collect();
        } else if !self.trigger.recurs {
            seeds.intersect_with(&samples.initial);
        }
        seeds.union_with(also);
        seeds.intersect_with(&unanswered);
        samples.closure(seeds, |step| unanswered.contains(step.to) && goes_on(step))
    }
}
