//! Confirms that a prefix and a recurrent set refute a property. This is trusted.
//!
//! The premises say that, in the instance of the prefix, each state of the set has
//!
//! - a step into the set that meets all of `always`; no other kind of step is counted below;
//! - a way to each of `recurring`, within the horizon;
//! - for each weakly fair group, a way within the horizon to a step of it or a state that disables it;
//! - for each strongly fair group, a step of it, unless the state disables it.
//!
//! So a scheduler can serve these duties in turn, always the one that has waited longest among those
//! that are enabled. There are countably many, so each is served again and again, and the run is
//! fair. A way of several steps might pass the only states that enable a strongly fair group, so with
//! a horizon above zero such a group must be disabled throughout the set.

use std::time::Duration;

use eventb_animator::{Arbiter, Run, Speller};
use eventb_logic::{
    Cancel, Claim, Evaluator, Hypotheses, Hypothesis, Judgement, Machine, Modal, Op, Property,
    Role, Sequent, Strength, Temporal, Term, Type, Valuation, Var, fresh_name, holds,
};
use eventb_prover::{Budget, Prover, Verdict};

use super::Recurrence;
use super::outline::Outline;
use super::steps::{can_step, defined};
use crate::Trace;

/// The most nodes in a premise.
const MAX_SIZE: usize = 50_000;
/// The prover is not told the elements of a larger carrier set.
const MAX_ELEMENTS: usize = 64;

/// The trace, if `prefix` is a run of the machine that can go on as `forever` says, and any run that
/// does so violates the property. `timeout` is for each premise.
pub fn confirm_recurrence(
    machine: &Machine,
    property: &Property,
    prefix: Run,
    forever: Recurrence,
    prover: &Prover,
    timeout: Duration,
    cancel: &Cancel,
) -> Option<Trace> {
    let property = &opened(machine, property);
    let trace = replayed(machine, property, prefix, &Arbiter::new(prover, timeout, cancel))?;
    let setting = Setting::new(machine, property, &trace.run().instance);
    let given = setting.given([defined(forever.set.clone())]);
    let is_proved =
        |it: Premise| proves(prover, &Sequent::new(given.clone(), it.goal), timeout, cancel);
    let is_confirmed = ends_within(machine, &setting.values, trace.run(), &forever.set)
        && forever.outline().satisfies(machine, trace.run(), &violation(&property.claim))
        && premises(machine, property, &forever)?.into_iter().all(is_proved);
    is_confirmed.then(|| trace.going_on(forever, !property.fair.is_empty()))
}

/// `None` unless these are steps of an instance, and do not end in a loop or a deadlock.
pub(super) fn replayed(
    machine: &Machine,
    property: &Property,
    prefix: Run,
    arbiter: &Arbiter,
) -> Option<Trace> {
    if prefix.loop_start.is_some() || prefix.is_deadlock() {
        return None;
    }
    // Any run violates ⊥, so this confirms the instance and the steps alone.
    let claim = Claim::Temporal(Temporal::State(Term::bottom()));
    let any_run = Property { claim, fair: Vec::new(), ..property.clone() };
    Trace::confirmed(machine, &any_run, prefix, &[], arbiter)
}

pub(super) fn proves(
    prover: &Prover,
    sequent: &Sequent,
    timeout: Duration,
    cancel: &Cancel,
) -> bool {
    let budget = Budget { timeout, counterexample: false };
    matches!(prover.prove(sequent, &budget, cancel), Verdict::Proved { .. })
}

impl Recurrence {
    pub(super) fn outline(&self) -> Outline<'_> {
        let mut outline =
            Outline { back: Some(0), recurring: &self.recurring, ..Outline::default() };
        outline.push(&self.always);
        outline
    }
}

/// The same property, with the names of a `∀` that can move to the front among its parameters.
pub(super) fn opened(machine: &Machine, property: &Property) -> Property {
    let mut property = property.clone();
    while let Claim::Temporal(formula) = &property.claim
        && let Temporal::ForAll(names, body) = formula.normal_form(&machine.frame.variables)
    {
        let families = property.fair.iter().flat_map(|fair| &fair.group.family);
        let mut others = property.parameters.iter().chain(families);
        if others.any(|other| names.iter().any(|var| var.name == other.name))
            || names.iter().any(|var| machine.frame.declares(&var.name) || var.is_primed())
        {
            break;
        }
        property.parameters.extend(names);
        property.claim = Claim::Temporal(*body);
    }
    property
}

/// What a run must satisfy to refute the claim. Against `leadsto` and `div`, it must not take `ext`.
pub(super) fn violation(claim: &Claim) -> Temporal {
    let some_time = |p: &Term, also: Term| Temporal::of(&Term::and([p.clone(), also])).eventually();
    match claim {
        Claim::Temporal(formula) => formula.negated(),
        Claim::Judgement(Judgement::Convergent(p)) => Temporal::of(p).always().eventually(),
        Claim::Judgement(Judgement::Divergent(p)) => {
            Temporal::of(&p.negated()).eventually().always()
        }
        Claim::Judgement(Judgement::LeadsTo(p, q)) => {
            some_time(p, Term::modal(Modal::Next, [q.negated()]))
        }
        Claim::Judgement(Judgement::DeadlockFree(p)) => {
            some_time(p, Term::modal(Modal::Deadlock, []))
        }
    }
}

/// Whether `set` is a predicate on states that holds of the last one.
pub(super) fn ends_within(machine: &Machine, values: &Valuation, run: &Run, set: &Term) -> bool {
    let (variables, mut evaluator) = (&machine.frame.variables, Evaluator::new(values));
    for (variable, value) in variables.iter().zip(run.steps.last().iter().flat_map(|it| &it.state))
    {
        evaluator.assign(&variable.name, value.clone());
    }
    speaks_only_of(variables, values, set) && evaluator.holds(set) == Ok(true)
}

/// Whether a term has no temporal operator, and no free name but `vars` and those with `values`.
pub(super) fn speaks_only_of(vars: &[Var], values: &Valuation, term: &Term) -> bool {
    let is_known = |var: &Var| vars.contains(var) || values.get(&var.name).is_some();
    !term.is_modal() && term.free_vars().iter().all(is_known)
}

/// One instance, as the prover is told of it.
pub(super) struct Setting {
    /// The instance, and a name for each element of a carrier set that had none.
    pub(super) values: Valuation,
    /// Each is true of those values.
    pub(super) facts: Vec<Term>,
}

impl Setting {
    pub(super) fn new(machine: &Machine, property: &Property, instance: &Valuation) -> Setting {
        let (statics, speller) = (&machine.frame.statics, Speller::new(machine, instance));
        let (mut values, mut facts, mut is_exact) = (instance.clone(), Vec::new(), true);
        let families = || property.fair.iter().flat_map(|fair| &fair.group.family);
        for (set, elements) in instance.carriers() {
            let ty = Type::Given(set.clone());
            let Some(elements) = elements.as_set().filter(|all| all.len() <= MAX_ELEMENTS) else {
                is_exact = false;
                continue;
            };
            let mut parts = vec![Term::universe(&ty)];
            for element in elements.iter() {
                if values.to_term(element, &ty).is_none() {
                    let name = fresh_name(&speller.value(element), |name| {
                        machine.frame.declares(name)
                            || values.get(name).is_some()
                            || families().any(|var| var.name == name)
                    });
                    values.insert(name, element.clone());
                }
                parts.extend(values.to_term(element, &ty).map(|it| Term::unary(Op::Listed, it)));
            }
            facts.push(Term::op(Op::Partition, parts));
        }
        for var in statics.constants.iter().chain(&property.parameters) {
            match values.get(&var.name).and_then(|value| values.to_term(value, &var.ty)) {
                Some(value) => facts.push(Term::binary(Op::Eq, var.term(), value)),
                None => is_exact = false,
            }
        }
        let count = facts.len();
        facts.retain(|fact| holds(fact, &values) == Ok(true));
        if !is_exact || facts.len() < count {
            // The replay of the prefix confirms these.
            let axioms = statics.axioms.newest_first().filter(|axiom| axiom.role == Role::Axiom);
            facts.extend(
                axioms.map(|axiom| axiom.term.clone()).chain([property.constraint.clone()]),
            );
        }
        Setting { values, facts }
    }

    /// The facts, and some more.
    pub(super) fn given(&self, more: impl IntoIterator<Item = Term>) -> Hypotheses {
        let all = self.facts.iter().cloned().chain(more);
        Hypotheses::default().with_all(all.map(|term| Hypothesis::new(Role::Assumption, term)))
    }
}

/// What has to hold of each state of the set, for all values of the names of a `family`.
pub(super) struct Premise {
    pub(super) family: Vec<Var>,
    pub(super) goal: Term,
}

/// `None` where they would be too large, or the argument does not apply.
pub(super) fn premises(
    machine: &Machine,
    property: &Property,
    forever: &Recurrence,
) -> Option<Vec<Premise>> {
    let events = forever.events.iter().map(|&index| machine.events.get(index));
    let events: Vec<_> = events.collect::<Option<_>>()?;
    let set = defined(forever.set.clone());
    // A step of an event that is wanted, which meets `also` and leads to `then` within the set.
    let step = |is_wanted: &dyn Fn(&str) -> bool, also: &Term, then: &Term| {
        let during = [&forever.always[..], std::slice::from_ref(also)].concat();
        let after = Term::and([set.clone(), then.clone()]);
        let each = events.iter().filter(|event| is_wanted(&event.name));
        let each = each.map(|event| can_step(machine, event, &during, &after));
        Some(Term::or(each.collect::<Option<Vec<_>>>()?)).filter(|any| any.size() <= MAX_SIZE)
    };
    let (top, any) = (Term::top(), &|_: &str| true);
    let within_horizon = |at_once: Term| {
        let further = |way: Term, _| Some(Term::or([at_once.clone(), step(any, &top, &way)?]));
        (0..forever.horizon).try_fold(at_once.clone(), further)
    };
    let mut all = vec![Premise { family: Vec::new(), goal: step(any, &top, &top)? }];
    for goal in &forever.recurring {
        all.push(Premise { family: Vec::new(), goal: within_horizon(step(any, goal, &top)?)? });
    }
    for fair in &property.fair {
        let group = &fair.group;
        if !group.family.iter().all(|var| is_countable(&var.ty)) {
            return None;
        }
        let disabled = defined(group.enabled().with_guards(&machine.events)?.negated());
        let is_member = |event: &str| group.members.iter().any(|member| member.event == event);
        let at_once = Term::or([disabled.clone(), step(&is_member, &group.occurs(), &top)?]);
        let goal = match fair.strength {
            Strength::Weak => within_horizon(at_once)?,
            Strength::Strong if forever.horizon == 0 => at_once,
            Strength::Strong => disabled,
        };
        all.push(Premise { family: group.family.clone(), goal });
    }
    Some(all)
}

/// Carrier sets are finite in an instance.
fn is_countable(ty: &Type) -> bool {
    fn is_finite(ty: &Type) -> bool {
        match ty {
            Type::Int => false,
            Type::Set(element) => is_finite(element),
            Type::Pair(pair) => is_finite(&pair.0) && is_finite(&pair.1),
            Type::Data(data) => data.is_finite_if(is_finite),
            Type::Bool | Type::Pred | Type::Given(_) => true,
        }
    }
    match ty {
        Type::Pair(pair) => is_countable(&pair.0) && is_countable(&pair.1),
        _ => *ty == Type::Int || is_finite(ty),
    }
}
