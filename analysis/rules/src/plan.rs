//! All the derivations that could fit a property, with its clauses checked.

use std::sync::Arc;

use eventb_logic::{
    Claim, Event, EventUse, Fact, Frame, Helpful, Hypotheses, Hypothesis, Name, Op, Property, Role,
    Term, well_definedness,
};

use crate::duty::{Duty, Helper, Kind, Tag};
use crate::goal::{Goal, Way};
use crate::lemma::{instances, invariant_of};
use crate::planner::Planner;
use crate::temporal::always;
use crate::variant::is_measure;
use crate::{Clause, Problem, Rule, Statement, enabled};

/// Depends on no event but those that the property names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) frame: Arc<Frame>,
    pub(crate) property: Arc<Property>,
    /// The frame's hypotheses, the lemmas that are invariants, and the constraint.
    pub(crate) given: Hypotheses,
    pub(crate) helper_invariants: Vec<Hypothesis>,
    /// `given` and the helper invariants.
    pub(crate) reachable: Hypotheses,
    pub(crate) by: Option<Rule>,
    pub(crate) extended: bool,
    pub(crate) claim: Goal,
    /// What every derivation needs besides: well-definedness, and each hypothesis that we add.
    pub(crate) support: Vec<Goal>,
    /// `None` where `by` has ruled out every derivation that had the duty.
    pub(crate) duties: Vec<Option<Duty>>,
    problems: Vec<Problem>,
}

impl Plan {
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Whether some rule fits the claim, so that suitable clauses might prove it.
    pub fn is_derivable(&self) -> bool {
        self.claim.is_derivable()
    }
}

/// `lemmas` are the properties that `using` names; `named_events` those that `fair` names.
///
/// A hypothesis of role `Helper` needs no care from the caller: a helper invariant is proved within
/// the derivation, and a lemma is among [`Derivation::lemmas`](crate::Derivation::lemmas).
pub fn plan(
    frame: &Arc<Frame>,
    property: &Arc<Property>,
    lemmas: &[Arc<Property>],
    named_events: &[Arc<Event>],
) -> Plan {
    let mut problems = variant_problems(property);
    let mut planner = Planner::new(property, chosen_rule(property, &mut problems));
    planner.helpers = helpers(property, named_events, &mut problems);
    let mut support = Vec::new();
    let mut given = frame.hypotheses.clone();
    for lemma in lemmas {
        let found = instances(frame, property, lemma, planner.is_extended());
        if let Some(invariant) = invariant_of(lemma) {
            given = given.with(helper(frame, &lemma.label, lemma.label.clone(), &invariant));
            let way = Way { lemma: Some(lemma.label.clone()), ..Way::default() };
            support.push(Goal::new(always(invariant), vec![way]));
        } else if found.is_none() {
            let label = &lemma.label;
            let message =
                format!("`{label}` is not used: it assumes fairness that this claim does not");
            problems.extend(using(property, label).map(|clause| Problem::note(clause, message)));
        }
        planner.lemmas.extend(found.into_iter().flatten());
    }
    let constraint = Some(property.constraint.clone()).filter(|term| !term.is(Op::Top));
    given = given.with_all(constraint.map(|term| Hypothesis::new(Role::Assumption, term)));

    let mut claim = planner.claim();
    problems.extend(fit_problem(&claim, property, planner.by));
    planner.by.into_iter().for_each(|rule| claim.restrict(rule));
    support.extend(planner.support());
    problems.extend(idle_lemmas(property, lemmas, &planner, &claim, &support));

    let helper_invariants: Vec<Hypothesis> = (property.clauses.invariants.iter().enumerate())
        .map(|(index, term)| helper(frame, &property.label, helper_label(index), term))
        .collect();
    Plan {
        frame: frame.clone(),
        property: property.clone(),
        reachable: given.with_all(helper_invariants.iter().cloned()),
        given,
        helper_invariants,
        by: planner.by,
        extended: planner.is_extended(),
        duties: needed(planner.duties, support.iter().chain([&claim])),
        claim,
        support,
        problems,
    }
}

fn helper_label(index: usize) -> Name {
    format!("invariant{}", index + 1).into()
}

fn helper(frame: &Frame, owner: &Name, label: Name, term: &Term) -> Hypothesis {
    let fact = Fact { component: frame.name.clone(), owner: Some(owner.clone()), label };
    Hypothesis { term: term.clone(), role: Role::Helper, fact: Some(fact) }
}

fn needed<'a>(duties: Vec<Duty>, goals: impl Iterator<Item = &'a Goal>) -> Vec<Option<Duty>> {
    let mut is_needed = vec![false; duties.len()];
    for goal in goals {
        goal.walk(&mut |way| way.duties.iter().for_each(|&duty| is_needed[duty] = true));
    }
    duties.into_iter().zip(is_needed).map(|(duty, needed)| needed.then_some(duty)).collect()
}

impl Planner<'_> {
    /// Well-definedness, and the helper invariants, which are proved by one induction.
    fn support(&mut self) -> Vec<Goal> {
        let Property { constraint, claim, fair, clauses, .. } = self.property;
        let plain = Tag::default();
        let mut goals = Vec::new();
        goals.extend(self.defined(
            "the constraint",
            [constraint],
            &plain.with("constraint"),
            Kind::ConstraintDefined,
        ));
        let arguments = fair.iter().flat_map(|fair| fair.group.terms());
        let terms = claim.states().into_iter().chain(arguments).chain(&clauses.via);
        goals.extend(
            self.defined("the property", terms, &plain, |goal| {
                Kind::Holds("WD", Term::top(), goal)
            }),
        );
        for (index, invariant) in clauses.invariants.iter().enumerate() {
            self.helper_in_hand = Some(index);
            let tag = plain.with(helper_label(index));
            let defined = self.defined("the helper invariant", [invariant], &tag, |goal| {
                Kind::HelperDefined(index, goal)
            });
            let inductive = self.inv1(invariant, &tag);
            let own = defined.into_iter().chain([self.goal(
                always(invariant.clone()),
                vec![inductive],
                &tag,
            )]);
            goals.extend(own.map(|goal| Goal { helper: Some(index), ..goal }));
        }
        self.helper_in_hand = None;
        goals
    }

    fn defined<'t>(
        &mut self,
        what: &'static str,
        terms: impl IntoIterator<Item = &'t Term>,
        tag: &Tag,
        kind: impl FnOnce(Term) -> Kind,
    ) -> Option<Goal> {
        let condition = Term::and(terms.into_iter().map(well_definedness));
        (!condition.is(Op::Top)).then(|| {
            let way = Way::directly([self.duty(tag, kind(condition))]);
            Goal::new(Statement::WellDefined(what), vec![way])
        })
    }
}

fn variant_problems(property: &Property) -> Vec<Problem> {
    let misfits = property.clauses.variant.iter().enumerate().filter(|(_, term)| !is_measure(term));
    let problem = |(index, term): (usize, &Term)| {
        let message =
            format!("a variant is an integer or a set, but `{term}` has type {}", term.ty());
        Problem::error(Clause::Variant(index), message)
    };
    misfits.map(problem).collect()
}

fn rule_names(rules: impl IntoIterator<Item = Rule>) -> String {
    rules.into_iter().map(Rule::name).collect::<Vec<_>>().join(", ")
}

fn chosen_rule(property: &Property, problems: &mut Vec<Problem>) -> Option<Rule> {
    let name = property.clauses.by.as_ref()?;
    let rule = Rule::named(name);
    if rule.is_none() {
        let message = format!("there is no rule `{name}`; the rules are {}", rule_names(Rule::ALL));
        problems.push(Problem::error(Clause::By, message));
    }
    rule
}

fn fit_problem(claim: &Goal, property: &Property, by: Option<Rule>) -> Option<Problem> {
    if let Some(rule) = by.filter(|&rule| !claim.can_use(rule)) {
        let fitting =
            rule_names(crate::applicable_rules(property).into_iter().map(|found| found.0));
        let reason = match (rule, &property.claim) {
            (Rule::Ext, Claim::Judgement(_)) => "a judgement speaks of the machine itself".into(),
            (Rule::Fair, _) if property.fair.is_empty() => "no event is declared `fair`".into(),
            _ => format!("it gives {}", rule.statement()),
        };
        let others = if fitting.is_empty() { fitting } else { format!("; these fit: {fitting}") };
        return Some(Problem::error(Clause::By, format!("{rule} does not fit: {reason}{others}")));
    }
    (!claim.is_derivable()).then(|| {
        let message = "no rule fits this formula, so it can be checked or refuted but not proved; the \
                       rules cover □F, □◇F, ◇□F, □(P ⇒ ◇F), □(P ⇒ (S until Q)), ◇Q, S until Q and \
                       their conjunctions";
        Problem::note(Clause::Claim, message.into())
    })
}

fn using(property: &Property, label: &Name) -> Option<Clause> {
    property.clauses.using.iter().position(|used| used.label == *label).map(Clause::Using)
}

/// Notes on the lemmas that no derivation could use.
fn idle_lemmas(
    property: &Property,
    lemmas: &[Arc<Property>],
    planner: &Planner,
    claim: &Goal,
    support: &[Goal],
) -> Vec<Problem> {
    let mut cited = Vec::new();
    support.iter().chain([claim]).for_each(|goal| goal.walk(&mut |way| cited.extend(&way.lemma)));
    let is_idle = |label: &&Name| {
        !cited.contains(label) && planner.lemmas.iter().any(|lemma| lemma.label == **label)
    };
    let note = |label: &Name| {
        let message = format!("`{label}` is not used: no premise has its form");
        Some(Problem::note(using(property, label)?, message))
    };
    lemmas.iter().map(|lemma| &lemma.label).filter(is_idle).filter_map(note).collect()
}

/// The helpful events: those that the clauses name, or else all that are declared fair.
fn helpers(property: &Property, events: &[Arc<Event>], problems: &mut Vec<Problem>) -> Vec<Helper> {
    let declared: Vec<EventUse> =
        property.fair.iter().flat_map(|fair| fair.group.members.clone()).collect();
    for (index, fair) in declared.iter().enumerate() {
        let message = resolve(fair, events).err();
        problems.extend(message.map(|message| Problem::error(Clause::Fair(index), message)));
    }
    let mut helpful = property.clauses.helpful.clone();
    for (index, Helpful { group: event, .. }) in helpful.iter().enumerate() {
        if !declared.contains(&event.members[0]) {
            let message = format!("`{event}` cannot be helpful, as the claim lacks `fair {event}`");
            problems.push(Problem::error(Clause::Helpful(index), message));
        }
    }
    if helpful.is_empty() {
        helpful.extend(
            property.fair.iter().map(|fair| Helpful { group: fair.group.clone(), when: None }),
        );
    }
    let several = helpful.len() > 1;
    let declared =
        (1..).zip(helpful).filter(|(_, helpful)| declared.contains(&helpful.group.members[0]));
    let helper = |(number, Helpful { group, when }): (usize, Helpful)| {
        let event = group.members[0].clone();
        let enabled = enabled(resolve(&event, events).ok()?, event.terms().next());
        let tag =
            if several { Tag::default().with(format!("helpful{number}")) } else { Tag::default() };
        Some(Helper { event, enabled, when, tag })
    };
    declared.filter_map(helper).collect()
}

fn resolve<'e>(used: &EventUse, events: &'e [Arc<Event>]) -> Result<&'e Event, String> {
    let name = &used.event;
    let event = events.iter().find(|event| event.name == *name && !event.is_initialisation());
    let event = event.ok_or_else(|| format!("the machine has no event `{name}` to be fair to"))?;
    match (used.terms().next(), event.parameters.first()) {
        (Some(_), None) => Err(format!("`{name}` has no parameter to fix")),
        (Some(value), Some(first)) if *value.ty() != first.ty => Err(format!(
            "the first parameter of `{name}` has type {}, but `{value}` has type {}",
            first.ty,
            value.ty()
        )),
        _ => Ok(event),
    }
}
