//! What a `helpful` clause may name, given the fairness that a claim assumes.

use eventb_logic::{
    Binder, Binding, EventGroup, EventUse, Fairness, Helpful, Machine, Op, Property, Strength,
    Substitution, Temporal, Term, Value, Var,
};

use crate::samples::{Samples, States, Transition};
use crate::vocabulary::{Distinct, Vocabulary, enumerated_constants};

/// The most single members of one family that are tried.
const MAX_MEMBERS: usize = 8;
/// Guards with more nodes than this read better as `enabled`.
const MAX_SPELT_OUT: usize = 12;

/// Events that the claim is fair to: a group, one member of a family, or each member.
#[derive(Clone)]
pub(crate) struct Fair {
    group: EventGroup,
    /// That it is enabled, or some member of its family is.
    pub(crate) enabled: Term,
    /// Whether it may be due while it is not enabled.
    pub(crate) is_strong: bool,
    /// Its steps, for any member of its family.
    steps: Vec<EventUse>,
    /// What a step must do for the same member to stay due.
    persists: Temporal,
    restriction: Option<Restriction>,
}

/// The members of a family that are due, where not all that are enabled help.
#[derive(Clone)]
struct Restriction {
    /// It names the family.
    condition: Term,
    /// The members that meet the condition, and those that are enabled.
    sets: [Term; 2],
}

impl Restriction {
    fn due(&self, state: usize, samples: &Samples) -> Vec<Value> {
        let [chosen, enabled] = self.sets.each_ref().map(|set| samples.values(set));
        let [chosen, enabled] =
            [&chosen, &enabled].map(|own| own[state].as_ref().and_then(Value::as_set));
        let Some((chosen, enabled)) = chosen.zip(enabled) else { return Vec::new() };
        chosen.iter().filter(|member| enabled.contains(member)).cloned().collect()
    }
}

impl Fair {
    pub(crate) fn all(machine: &Machine, property: &Property) -> Vec<Fair> {
        let variables = &machine.frame.variables;
        let mut all = Vec::new();
        for fair in &property.fair {
            for values in members(&fair.group.family, machine, property) {
                let names = fair.group.family.iter().map(|var| var.name.clone());
                let choice: Substitution = names.zip(values.iter().map(Var::term)).collect();
                let members = fair.group.map_terms(|term| choice.apply(term)).members;
                let pinned = values.iter().filter(|value| variables.contains(value));
                let stays = pinned.map(|var| Term::binary(Op::Eq, var.primed().term(), var.term()));
                let group = EventGroup { family: Vec::new(), members };
                all.push(Fair::new(fair, group, Term::and(stays), machine));
            }
            if let Some(enabled) = fair.group.enabled().with_guards(&machine.events)
                && !fair.group.family.is_empty()
            {
                let later = Substitution::priming(variables).apply(&enabled);
                let stays = Term::forall(&fair.group.family, Term::implies(enabled, later));
                all.push(Fair::new(fair, fair.group.clone(), stays, machine));
            }
        }
        all
    }

    fn new(assumed: &Fairness, group: EventGroup, persists: Term, machine: &Machine) -> Fair {
        let is_fixed = |term: &Term| group.family.iter().all(|var| !term.mentions(&var.name));
        let widened = |used: &EventUse| {
            let arguments = used.arguments.iter().map(|own| own.clone().filter(is_fixed));
            EventUse::new(used.event.clone(), arguments)
        };
        let steps: Vec<EventUse> = group.members.iter().map(widened).collect();
        let enabled = Term::or(steps.iter().map(EventUse::enabled));
        let guards = group.as_plain().and_then(|_| enabled.with_guards(&machine.events));
        let guards = guards.filter(|own| own.as_binding().is_none() && own.size() <= MAX_SPELT_OUT);
        Fair {
            enabled: guards.unwrap_or(enabled),
            is_strong: assumed.strength == Strength::Strong && group.family.is_empty(),
            persists: Temporal::of(&persists),
            restriction: None,
            steps,
            group,
        }
    }

    /// The family for only its members with some trait: one for each way of picking them in `states`.
    pub(crate) fn restricted(
        &self,
        machine: &Machine,
        vocabulary: &Vocabulary,
        states: &States,
        samples: &Samples,
    ) -> Vec<Fair> {
        let ([name], Some(predicate)) =
            (&self.group.family[..], self.group.enabled().with_guards(&machine.events))
        else {
            return Vec::new();
        };
        let (vars, expression) = (vec![name.clone()], Some(name.term()));
        let enabled = Term::bind(Binding { binder: Binder::Set, vars, predicate, expression });
        let picks =
            |own: &Restriction| Vec::from_iter(states.ones().map(|state| own.due(state, samples)));
        let all = Restriction { condition: Term::top(), sets: [enabled.clone(), enabled.clone()] };
        let mut seen = Distinct::from_iter([picks(&all)]);
        let mut found = Vec::new();
        for population in vocabulary.populations.iter().filter(|own| own.member.ty == name.ty) {
            let member = &population.member;
            let renaming = Substitution::from_iter([(member.name.clone(), name.term())]);
            for own in
                population.traits.iter().flat_map(|own| [own.term.clone(), own.term.negated()])
            {
                let condition = renaming.apply(&Term::and([population.has(member), own.clone()]));
                let sets = [population.collect(own, member.term()), enabled.clone()];
                let restriction = Restriction { condition, sets };
                if seen.insert(picks(&restriction)) {
                    found.push(Fair { restriction: Some(restriction), ..self.clone() });
                }
            }
        }
        found
    }

    pub(crate) fn is_restricted(&self) -> bool {
        self.restriction.is_some()
    }

    /// Those of some states in which it is enabled, or some member that counts is.
    pub(crate) fn enabled_in(&self, states: &States, samples: &Samples) -> States {
        let mut enabled = samples.filter(states, &self.enabled);
        if let Some(restriction) = &self.restriction {
            let idle = states.ones().filter(|&state| restriction.due(state, samples).is_empty());
            idle.for_each(|state| enabled.remove(state));
        }
        enabled
    }

    /// Whether the variant has to fall on a step while this is due.
    pub(crate) fn is_spent_by(&self, step: &Transition, samples: &Samples) -> bool {
        let mut taken = self.steps.iter().zip(&self.group.members);
        let Some(restriction) = &self.restriction else {
            return taken.any(|(used, _)| samples.is_taken(used, step))
                || samples.truth(&self.persists, step.from, Some(step)) == Some(false);
        };
        let [before, after] = [step.from, step.to].map(|state| restriction.due(state, samples));
        let is_due = |(argument, value): (&Option<Term>, &Value)| {
            argument.as_ref().and_then(Term::as_var) == self.group.family.first()
                && before.contains(value)
        };
        before.iter().any(|member| !after.contains(member))
            || taken.any(|(used, own)| {
                samples.is_taken(used, step)
                    && own.arguments.iter().zip(&step.parameters).any(is_due)
            })
    }

    /// Whether it stands for each member of a family.
    pub(crate) fn is_family(&self) -> bool {
        !self.group.family.is_empty()
    }

    /// A member of a family is due only while it is itself enabled.
    pub(crate) fn helpful(&self, when: Option<Term>) -> Helpful {
        let own = self.is_family().then(|| self.group.enabled());
        let chosen = self.restriction.as_ref().map(|own| own.condition.clone());
        let conditions = Vec::from_iter(when.into_iter().chain(chosen));
        let when = (!conditions.is_empty()).then(|| Term::and(conditions.into_iter().chain(own)));
        Helpful { group: self.group.clone(), when }
    }
}

/// Names that may stand for a family's: the claim's parameters, variables and named elements.
fn members(family: &[Var], machine: &Machine, property: &Property) -> Vec<Vec<Var>> {
    let frame = &machine.frame;
    let names = [&property.parameters, &frame.variables, &enumerated_constants(&frame.statics)]
        .map(|names| &names[..])
        .concat();
    family.iter().fold(vec![Vec::new()], |chosen, var| {
        let fitting = || names.iter().filter(|name| name.ty == var.ty);
        let longer = chosen.iter().flat_map(|own| {
            fitting().map(move |name| [&own[..], std::slice::from_ref(name)].concat())
        });
        longer.take(MAX_MEMBERS).collect()
    })
}
