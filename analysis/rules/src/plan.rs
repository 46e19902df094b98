//! All the derivations that could fit a property, with its clauses checked.

use std::sync::Arc;

use eventb_logic::{
    Event, Fact, Fairness, Frame, Hypotheses, Hypothesis, Modal, Name, Op, Property, Role,
    Temporal, Term, Var,
};

use crate::goal::Goal;
use crate::invariance::always;
use crate::lemma::Known;
use crate::planner::Planner;
use crate::schema::{Reading, Schema};
use crate::support::helper_label;
use crate::timers::{Lowering, Timer};
use crate::{Clause, ClauseProblem, Lemma, Rule, problem};

/// Depends on no event but those that [`events_needed`] lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) frame: Arc<Frame>,
    pub(crate) property: Arc<Property>,
    pub(crate) assumed: Assumed,
    pub(crate) by: Option<Rule>,
    pub(crate) claim: Goal,
    /// What every derivation needs besides: well-definedness, and each hypothesis that we add.
    pub(crate) support: Vec<Goal>,
    /// `None` where `by` has ruled out every derivation that had the schema. Their terms, like
    /// those of the hypotheses, have timers in place of temporal operators.
    pub(crate) schemas: Vec<Option<Schema>>,
    pub(crate) timers: Vec<Timer>,
    /// The free names that keep their values along a trace, other than the constants.
    pub(crate) rigid: Vec<Var>,
    /// The events that leave every cited abstraction as it is.
    pub(crate) stuttering: Vec<Name>,
    /// The variables of those abstractions.
    pub(crate) abstract_state: Vec<Var>,
    pub(crate) cites_abstraction: bool,
    /// Whether any premise reads a formula in a step, or has a timer.
    pub(crate) speaks_of_steps: bool,
    needs_timers: bool,
    is_bound_to_fairness: bool,
    problems: Vec<ClauseProblem>,
}

/// The hypotheses that the premises share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assumed {
    /// Those under which the claim must be well defined. They never include its own negation.
    pub(crate) for_definedness: Hypotheses,
    /// The frame's hypotheses, the constraint, and what else holds at every position unproved.
    pub(crate) given: Hypotheses,
    pub(crate) helper_invariants: Vec<Hypothesis>,
    /// `given` and the helper invariants.
    pub(crate) reachable: Hypotheses,
    /// What the lemmas, fairness and the claim's negation say of every position.
    pub(crate) everywhere: Vec<Hypothesis>,
    /// What they say of the first position.
    pub(crate) initially: Vec<Hypothesis>,
}

/// The events that planning a property reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EventsNeeded {
    Named(Vec<Name>),
    All,
}

/// `deadlock` speaks of every event, and so does `next [e]`: it holds if no other is enabled. An
/// abstraction's lemma speaks of the events that refine it.
pub fn events_needed(property: &Property, lemmas: &[Lemma]) -> EventsNeeded {
    let properties = || [property].into_iter().chain(lemmas.iter().map(|own| &*own.property));
    let mut needs_all = lemmas.iter().any(|lemma| lemma.abstraction.is_some());
    for term in properties().flat_map(Property::terms).filter(Term::is_modal) {
        term.walk(&mut |part| match part.as_modal() {
            Some((Modal::Deadlock, _)) => needs_all = true,
            Some((Modal::Next, _)) => needs_all |= part.has_modal(&|own| own == Modal::Occurs),
            _ => {}
        });
    }
    match needs_all {
        true => EventsNeeded::All,
        false => EventsNeeded::Named(properties().flat_map(Property::named_events).collect()),
    }
}

impl Plan {
    pub fn problems(&self) -> &[ClauseProblem] {
        &self.problems
    }

    /// Whether no rule but TIMER fits the claim.
    pub fn needs_timers(&self) -> bool {
        self.needs_timers
    }

    /// The property, for another of the same machine to cite.
    pub fn as_lemma(&self) -> Lemma {
        let is_bound_to_fairness = self.is_bound_to_fairness;
        Lemma { property: self.property.clone(), is_bound_to_fairness, abstraction: None }
    }
}

/// `lemmas` are the properties that `using` names. `events` must hold those that [`events_needed`]
/// lists, and not the initialisation.
///
/// A hypothesis of role `Helper` needs no care from the caller: a helper invariant is proved within
/// the derivation, and a lemma is among its assumptions.
pub fn plan(
    frame: &Arc<Frame>,
    property: &Arc<Property>,
    lemmas: &[Lemma],
    events: &[Arc<Event>],
) -> Plan {
    let mut problems = problem::of_variant(property);
    let by = problem::chosen_rule(property).unwrap_or_else(|problem| {
        problems.push(problem);
        None
    });
    let mut planner = Planner::new(frame, property, by);
    problems.extend(planner.choose_helpers());
    planner.cited = lemmas;
    let instances: Vec<_> = lemmas.iter().map(|lemma| planner.instances(lemma)).collect();
    planner.lemmas = instances.iter().flatten().flatten().cloned().collect();

    let mut claim = planner.claim();
    let needs_timers = !claim.is_derivable();
    problems.extend(problem::of_form(property).filter(|_| needs_timers));
    let violation = planner.by_contradiction(&mut claim);
    problems.extend(problem::of_fit(&planner, &claim));
    by.into_iter().for_each(|rule| claim.restrict(rule));
    let known: Vec<Known> =
        lemmas.iter().map(|lemma| planner.known_from(lemma, violation.is_some())).collect();
    let mut support = Vec::from_iter(lemmas.iter().zip(&known).filter_map(taken_for_granted));
    support.extend(planner.support());
    let roots = || support.iter().chain([&claim]);
    let mut cited = Vec::new();
    roots().for_each(|goal| goal.walk(&mut |way| cited.extend(way.cited())));
    for (lemma, found) in lemmas.iter().zip(&instances).filter(|own| !cited.contains(&own.0.name()))
    {
        let reason = found.as_ref().err().map_or("no premise has its form", String::as_str);
        problems.extend(ClauseProblem::unused(property, lemma, reason));
    }

    let has_every_event = events_needed(property, lemmas) == EventsNeeded::All;
    let mut lowering = Lowering::new(frame, events, has_every_event, &planner.rigid);
    let assumed = assumed(&planner, &known, violation.as_ref(), &mut lowering);
    let mut schemas = needed(&planner.schemas, roots());
    for schema in schemas.iter_mut().flatten() {
        schema.kind = schema.kind.map(&mut |term, reading| lowering.lower(term, reading));
    }
    for (index, term) in property.clauses.variant.iter().enumerate() {
        if term.has_primes() && lowering.lower(term, Reading::Position).has_primes() {
            let message =
                "a variant measures one position, so a primed name needs a predicate around it";
            problems.push(ClauseProblem::error(Clause::Variant(index), message.into()));
        }
    }
    if lowering.has_failed {
        let message = "a bug in eventb-ltl keeps this formula from being turned into obligations";
        problems.push(ClauseProblem::error(Clause::Claim, message.into()));
    }
    let is_bound = violation.is_some() || lemmas.iter().any(|lemma| lemma.is_bound_to_fairness);
    let timers = lowering.finish();
    Plan {
        speaks_of_steps: !timers.is_empty()
            || schemas.iter().flatten().any(|own| own.kind.reads_steps()),
        cites_abstraction: lemmas.iter().any(|lemma| lemma.abstraction.is_some()),
        frame: frame.clone(),
        property: property.clone(),
        timers,
        rigid: planner.rigid.clone(),
        stuttering: stuttering(lemmas),
        abstract_state: (lemmas.iter().flat_map(|lemma| &lemma.abstraction))
            .flat_map(|cited| cited.machine.frame.variables.clone())
            .collect(),
        is_bound_to_fairness: is_bound && !property.fair.is_empty(),
        needs_timers,
        assumed,
        by,
        schemas,
        claim,
        support,
        problems,
    }
}

/// The goal that records a lemma as the source of hypotheses, if it gives any.
fn taken_for_granted((lemma, known): (&Lemma, &Known)) -> Option<Goal> {
    let everywhere = (!known.everywhere.is_empty())
        .then(|| always(Term::and(known.everywhere.iter().cloned())).to_term());
    let all = Term::and(everywhere.into_iter().chain(known.initially.iter().cloned()));
    (!all.is(Op::Top)).then(|| Goal::new(Temporal::of(&all), vec![lemma.way()]))
}

fn assumed(
    planner: &Planner,
    known: &[Known],
    violation: Option<&Term>,
    lowering: &mut Lowering,
) -> Assumed {
    let Planner { frame, property, .. } = *planner;
    let mut lower = |term: &Term| lowering.lower(term, Reading::Position);
    let mut helper = |owner: &Name, label: Name, term: &Term| {
        let fact = Fact { component: frame.name.clone(), owner: Some(owner.clone()), label };
        Hypothesis { term: lower(term), role: Role::Helper, fact: Some(fact) }
    };
    let (mut everywhere, mut initially) = (Vec::new(), Vec::new());
    for (lemma, known) in planner.cited.iter().zip(known) {
        let name = lemma.name();
        everywhere.extend(known.everywhere.iter().map(|term| helper(&name, name.clone(), term)));
        initially.extend(known.initially.iter().map(|term| helper(&name, name.clone(), term)));
    }
    let helper_invariants: Vec<Hypothesis> = (property.clauses.invariants.iter().enumerate())
        .map(|(index, term)| helper(&property.label, helper_label(index), term))
        .collect();
    let constraint = Some(property.constraint.clone()).filter(|term| !term.is(Op::Top));
    let unconditional = (frame.hypotheses.with_all(everywhere.iter().cloned()))
        .with_all(constraint.map(|term| Hypothesis::new(Role::Assumption, term)));

    let mut given = unconditional.clone();
    if let Some(violation) = violation {
        let mut suppose = |term: &Term| Hypothesis::new(Role::Assumption, lower(term));
        let fairness: Vec<Term> = property.fair.iter().map(Fairness::formula).collect();
        let lasting = planner.lasting(violation);
        let supposed = Vec::from_iter(fairness.iter().chain(lasting.conjuncts()).map(&mut suppose));
        given = given.with_all(supposed.iter().cloned());
        everywhere.extend(supposed);
        initially.push(suppose(violation));
        initially.extend(everywhere.iter().cloned());
    }
    let reachable = given.with_all(helper_invariants.iter().cloned());
    let for_definedness = if violation.is_some() { unconditional } else { reachable.clone() };
    Assumed { for_definedness, given, helper_invariants, reachable, everywhere, initially }
}

fn needed<'a>(schemas: &[Schema], goals: impl Iterator<Item = &'a Goal>) -> Vec<Option<Schema>> {
    let mut kept = vec![None; schemas.len()];
    for goal in goals {
        goal.walk(&mut |way| {
            for &index in &way.schemas {
                kept[index].get_or_insert_with(|| schemas[index].clone());
            }
        });
    }
    kept
}

fn stuttering(lemmas: &[Lemma]) -> Vec<Name> {
    let mut of_each = lemmas.iter().filter_map(|lemma| lemma.abstraction.as_ref()).map(|own| {
        let new = own.refiners.iter().filter(|refiner| refiner.abstracts.is_empty());
        new.map(|refiner| refiner.event.clone()).collect::<Vec<_>>()
    });
    let mut common = of_each.next().unwrap_or_default();
    of_each.for_each(|new| common.retain(|name| new.contains(name)));
    common
}
