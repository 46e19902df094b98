//! What the samples tell of a formula about steps.

use eventb_logic::{Evaluator, EventUse, Temporal, Term};

use super::{Samples, States, Transition};

/// The conjunction, or else the disjunction, of truths that may be unknown.
pub(crate) fn junction(all: bool, parts: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(all);
    for part in parts {
        match part {
            Some(truth) if truth != all => return part,
            Some(_) => {}
            None => result = None,
        }
    }
    result
}

impl Samples {
    /// The step that a deadlock takes.
    pub(crate) fn ext(&self, state: usize) -> Transition {
        Transition { from: state, to: state, event: self.events.len(), parameters: Vec::new() }
    }

    pub(crate) fn evaluator(&self, state: usize) -> Evaluator<'_> {
        let (instance, values) = self.state(state);
        let mut evaluator = Evaluator::new(&self.instances[instance]);
        for (var, value) in self.variables.iter().zip(values) {
            evaluator.assign(&var.name, value.clone());
        }
        evaluator
    }

    /// The term with guards in place of `enabled` and `deadlock`.
    pub(crate) fn unfolded(&self, term: &Term) -> Term {
        let unfolded = term.is_modal().then(|| term.with_guards(&self.events)).flatten();
        unfolded.unwrap_or_else(|| term.clone())
    }

    /// Whether a step is one of this event, with these arguments.
    pub(crate) fn is_taken(&self, used: &EventUse, step: &Transition) -> bool {
        let fits = |(index, argument): (usize, &Option<Term>)| {
            argument.as_ref().is_none_or(|argument| {
                self.values(argument)[step.from].as_ref() == step.parameters.get(index)
            })
        };
        self.events.get(step.event).is_some_and(|event| event.name == used.event)
            && used.arguments.iter().enumerate().all(fits)
    }

    /// Those of `within` where a predicate holds, or may hold with some step.
    pub(crate) fn possible(&self, within: &States, predicate: &Term) -> States {
        match predicate.is_positional() {
            true => within ^ &self.filter(within, &predicate.negated()),
            false => self.filter(within, predicate),
        }
    }

    /// Tells the steps that a predicate allows, among those from states where it is possible.
    pub(crate) fn allowing(&self, predicate: &Term) -> impl Fn(&Transition) -> bool + use<'_> {
        let formula = predicate.is_positional().then(|| Temporal::of(predicate));
        move |step| formula.iter().all(|own| self.truth(own, step.from, Some(step)) != Some(false))
    }

    /// Whether a predicate is false in an admitted state, or of a step from one.
    pub(crate) fn refute(&self, predicate: &Term) -> bool {
        let allows = self.allowing(predicate);
        !self.filter(&self.admitted, &predicate.negated()).is_clear()
            || self.steps.iter().any(|step| self.admitted.contains(step.from) && !allows(step))
    }

    /// The truth of a formula at a position in `state`, whose step may be known. `None` where that
    /// depends on more of the trace.
    pub(crate) fn truth(
        &self,
        formula: &Temporal,
        state: usize,
        step: Option<&Transition>,
    ) -> Option<bool> {
        use Temporal::*;
        let of = |part: &Temporal| self.truth(part, state, step);
        let holds = |predicate: &Term| self.satisfying(predicate).contains(state);
        match formula {
            State(term) => (!term.is_positional()).then(|| holds(term)),
            Step(term) => {
                let (after, mut evaluator) = (self.state(step?.to).1, self.evaluator(state));
                for (var, value) in self.variables.iter().zip(after) {
                    evaluator.assign(&var.primed().name, value.clone());
                }
                evaluator.holds(&self.unfolded(term)).ok()
            }
            Occurs(used) => match step {
                Some(step) => Some(self.is_taken(used, step)),
                None => (!holds(&used.enabled())).then_some(false),
            },
            Not(inner) => of(inner).map(|truth| !truth),
            And(parts) => junction(true, parts.iter().map(of)),
            Or(parts) => junction(false, parts.iter().map(of)),
            Implies(a, b) => junction(false, [of(a).map(|truth| !truth), of(b)]),
            Equivalent(a, b) => Some(of(a)? == of(b)?),
            Next(inner) => self.truth(inner, step?.to, None),
            Always(inner) => {
                let later = step.and_then(|step| self.truth(inner, step.to, None));
                junction(true, [of(inner), later, None])
            }
            _ => Some(formula.to_term()).filter(|term| !term.is_positional()).as_ref().map(holds),
        }
    }
}
