//! What a `helpful` clause may name, given the fairness that a claim assumes.

use eventb_logic::{
    EventGroup, EventUse, Fairness, Helpful, Machine, Op, Property, Strength, Substitution,
    Temporal, Term, Var,
};

use crate::samples::{Samples, Transition};
use crate::vocabulary::enumerated_constants;

/// The most single members of one family that are tried.
const MAX_MEMBERS: usize = 8;

/// Events that the claim is fair to: a group, one member of a family, or each member.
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
        Fair {
            enabled: guards.unwrap_or(enabled),
            is_strong: assumed.strength == Strength::Strong && group.family.is_empty(),
            persists: Temporal::of(&persists),
            steps,
            group,
        }
    }

    /// Whether the variant has to fall on a step while this is due.
    pub(crate) fn is_spent_by(&self, step: &Transition, samples: &Samples) -> bool {
        self.steps.iter().any(|used| samples.is_taken(used, step))
            || samples.truth(&self.persists, step.from, Some(step)) == Some(false)
    }

    /// Whether it stands for each member of a family.
    pub(crate) fn is_family(&self) -> bool {
        !self.group.family.is_empty()
    }

    /// A member of a family is due only while it is itself enabled.
    pub(crate) fn helpful(&self, when: Option<Term>) -> Helpful {
        let own = self.is_family().then(|| self.group.enabled());
        let when = when.map(|when| Term::and([when].into_iter().chain(own)));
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
