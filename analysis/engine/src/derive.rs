//! Looks for the derivation of a property that rests on the least, and has the kernel judge it.
//!
//! The search is not trusted. What is trusted here is that the kernel is given the verdict of the
//! goal, and the validity of the lemma, that it asks for.

use std::sync::Arc;

use eventb_database::{Attempt, ComponentModel, Goal, PropertyModel};
use eventb_kernel::{
    Consistency, Evidence, Missing, Proof, Support, UnknownAssumption, Validity, Verdict,
};
use eventb_logic::{Citation, Fact, Hypothesis, Name, Property, Step};
use eventb_prover::Budget;
use eventb_rules::{Derivation, Premise};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::agenda::{Agenda, Course, Meter, Untried, Verdicts, is_heavy};
use crate::questions::{Conjecture, ModelCheck};
use crate::task::{Rival, Series};
use crate::{Outcome, Project, Settings};

/// How often an argument is tried again without the facts that turned out to be unproved.
const MAX_RETRIES: usize = 3;

/// Where verdicts come from. A report schedules those that are not known; a trial waits for them.
pub(crate) trait Results {
    fn project(&self) -> &Project;
    fn settings(&self) -> &Settings;
    fn lemmas(&mut self) -> &mut Lemmas;
    /// Calls for no work.
    fn known(&mut self, goal: &Goal) -> Option<Arc<Outcome>>;
    /// Calls for the proof if it is not known.
    fn demand(&mut self, goal: &Goal) -> Option<Arc<Outcome>>;
    fn consistency(&mut self, contradiction: &Goal) -> Consistency;
    /// See [`Verdicts::begin_series`]; `None` ends it.
    fn set_series(&mut self, _series: Option<Arc<Series>>) {}
    /// See [`Verdicts::is_refuted`].
    fn is_refuted(&mut self, _conjecture: Conjecture, _asks: bool) -> Option<bool> {
        Some(false)
    }
    /// See [`Agenda::wants_details`].
    fn wants_details(&self, _owner: &ComponentModel, _label: &Name) -> bool {
        false
    }
    /// See [`Agenda::shows_all`].
    fn shows_all(&self) -> bool {
        false
    }
}

/// The validity of each property met so far, by the address of its attempt.
pub(crate) type Lemmas = FxHashMap<*const Attempt, Validity>;

pub(crate) struct Derived {
    /// The one whose premises the derivation counts.
    pub(crate) attempt: Arc<Attempt>,
    pub(crate) derivation: Derivation,
    pub(crate) support: Support,
    /// Why the premises that are marked were left alone.
    pub(crate) untried: Option<(Untried, Vec<bool>)>,
}

/// `None` if the property has an error in its text.
pub(crate) fn derive(
    results: &mut impl Results,
    owner: &ComponentModel,
    property: &PropertyModel,
) -> Result<Option<Derived>, UnknownAssumption> {
    let (Some(attempt), Some(machine)) = (&property.attempt, &owner.machine) else {
        return Ok(None);
    };
    if attempt.plan.problems().iter().any(|problem| problem.is_error()) {
        return Ok(None);
    }
    let meter = &mut Meter::new(results.settings());
    let mut shown = derive_from(results, owner, property, attempt.clone(), meter)?;
    // The rules assume every lemma that they can, but the property may not need the unproved ones.
    let mut dropped = Vec::new();
    let mut unproved = unproved_lemmas(&shown.support, &dropped);
    while !unproved.is_empty() {
        dropped.append(&mut unproved);
        let mut kept = attempt.lemmas.clone();
        kept.retain(|lemma| !dropped.contains(&lemma.citation()));
        let Some(fewer) = property.checked.attempt_with(attempt, machine, kept) else { break };
        let other = derive_from(results, owner, property, fewer, meter)?;
        unproved = unproved_lemmas(&other.support, &dropped);
        match other.support.validity {
            Validity::Valid => shown = other,
            Validity::Pending => shown.support.validity = Validity::Pending,
            _ => {}
        }
    }
    results.lemmas().insert(Arc::as_ptr(attempt), shown.support.validity.clone());
    Ok(Some(shown))
}

fn unproved_lemmas(support: &Support, dropped: &[Citation]) -> Vec<Citation> {
    if support.validity != Validity::Conditional {
        return Vec::new();
    }
    let labels = support.missing.iter().filter_map(|missing| match missing {
        Missing::Lemma(lemma) => {
            Some(Citation { machine: lemma.component.clone(), label: lemma.name.clone() })
        }
        _ => None,
    });
    labels.filter(|citation| !dropped.contains(citation)).collect()
}

fn derive_from<R: Results>(
    results: &mut R,
    owner: &ComponentModel,
    property: &PropertyModel,
    attempt: Arc<Attempt>,
    meter: &mut Meter,
) -> Result<Derived, UnknownAssumption> {
    let (premises, goals): (Vec<&Premise>, Vec<(&Name, &Goal)>) =
        attempt.premises().map(|(premise, goal)| (premise, (&premise.name, goal))).unzip();
    let agenda = Agenda {
        plan: &attempt.plan,
        premises: &premises,
        wants_details: results.wants_details(owner, &property.label),
        is_heavy: owner.machine.as_ref().is_some_and(|it| is_heavy(&it.frame.hypotheses)),
        shows_all: results.shows_all(),
    };
    let (course, support) = Case::new(results, owner).argue(|case| {
        let course = agenda.follow(&mut Premises { case, goals: &goals, property }, meter);
        // Each timeout brings a new report, which may find the budget spent.
        case.results.set_series(Some(Series::new(false, None)));
        case.meter = Some(meter.for_support());
        let support = match course.derivation.checked() {
            Some(tree) => Support::of_derivation(owner.subject(), tree, &goals, case),
            None if !course.is_pending => Ok(Support::default()),
            None => Ok(Support { validity: Validity::Pending, ..Support::default() }),
        };
        case.results.set_series(None);
        Ok((course, support?))
    })?;
    let Course { derivation, untried, .. } = course;
    Ok(Derived { attempt, derivation, support, untried })
}

/// The premises of one attempt at a property, as the evidence stands.
struct Premises<'a, 'c, R> {
    case: &'a mut Case<'c, R>,
    goals: &'a [(&'a Name, &'a Goal)],
    property: &'a PropertyModel,
}

impl<R: Results> Verdicts for Premises<'_, '_, R> {
    fn known(&mut self, premise: usize) -> Verdict {
        self.case.look_up(self.goals[premise], R::known)
    }

    fn demand(&mut self, premise: usize) -> Verdict {
        self.case.look_up(self.goals[premise], R::demand)
    }

    fn begin_series(&mut self, ends_at_failure: bool, head_start: Option<Budget>) {
        let rival = head_start.and_then(|head_start| {
            Some(Rival { glance: ModelCheck::Brief(self.conjecture()?), head_start })
        });
        self.case.results.set_series(Some(Series::new(ends_at_failure, rival)));
    }

    fn is_refuted(&mut self, asks: bool) -> Option<bool> {
        self.conjecture().map_or(Some(false), |own| self.case.results.is_refuted(own, asks))
    }
}

impl<R> Premises<'_, '_, R> {
    fn conjecture(&self) -> Option<Conjecture> {
        let property = self.property.checked.property.as_ref()?;
        Some(Conjecture::new(self.case.owner.machine.as_ref()?, property))
    }
}

/// What it rests on that exploration found no trace against a property.
pub(crate) fn support_of_exploration(
    results: &mut impl Results,
    owner: &ComponentModel,
    property: &Property,
) -> Result<Support, UnknownAssumption> {
    let argued = Case::new(results, owner)
        .argue(|case| Ok(((), Support::of_exploration(owner.subject(), property, case)?)));
    Ok(argued?.1)
}

/// The prover's verdict as the kernel reads it.
pub(crate) fn verdict(outcome: Option<&Outcome>) -> Verdict {
    match outcome.map(|outcome| &outcome.verdict) {
        Some(eventb_prover::Verdict::Proved { used }) => Verdict::Proved(used.clone()),
        Some(eventb_prover::Verdict::Failed(_)) => Verdict::Failed,
        Some(eventb_prover::Verdict::Open(_)) => Verdict::Open,
        None => Verdict::Pending,
    }
}

type Ask<R> = fn(&mut R, &Goal) -> Option<Arc<Outcome>>;

/// The evidence for a property of `owner`, in which no proof uses a `banned` fact.
struct Case<'a, R> {
    results: &'a mut R,
    owner: &'a ComponentModel,
    banned: FxHashSet<Fact>,
    /// For the obligations that the argument rests on. Once it is spent, no more are called for.
    meter: Option<Meter>,
}

impl<'a, R: Results> Case<'a, R> {
    fn new(results: &'a mut R, owner: &'a ComponentModel) -> Case<'a, R> {
        Case { results, owner, banned: FxHashSet::default(), meter: None }
    }

    /// A proof may have used an unproved invariant that it could have done without. The first
    /// argument is the one shown, unless a later one is valid.
    fn argue<T>(
        mut self,
        mut argue: impl FnMut(&mut Self) -> Result<(T, Support), UnknownAssumption>,
    ) -> Result<(T, Support), UnknownAssumption> {
        let mut shown = argue(&mut self)?;
        let mut doubtful = shown.1.doubtful.clone();
        for _ in 0..MAX_RETRIES {
            let before = self.banned.len();
            self.banned.extend(doubtful);
            if self.banned.len() == before {
                break;
            }
            let other = argue(&mut self)?;
            doubtful = other.1.doubtful.clone();
            match other.1.validity {
                Validity::Valid => shown = other,
                Validity::Pending => shown.1.validity = Validity::Pending,
                _ => {}
            }
        }
        Ok(shown)
    }

    fn look_up(&mut self, (name, goal): (&Name, &Goal), ask: Ask<R>) -> Verdict {
        self.owner.subject().proof(name, goal).check(goal, &mut |leaf| self.leaf(leaf, ask))
    }

    fn leaf(&mut self, goal: &Goal, ask: Ask<R>) -> Verdict {
        self.without_banned(goal).check(goal, &mut |own| verdict(ask(self.results, own).as_deref()))
    }

    fn without_banned(&mut self, goal: &Goal) -> Proof {
        // Looking up what each of thousands of proofs used is slow, and seldom matters.
        if self.banned.is_empty() {
            return Proof::Prover;
        }
        let Verdict::Proved(used) = verdict(self.results.known(goal).as_deref()) else {
            return Proof::Prover;
        };
        let all = goal.sequent().hypotheses.to_vec();
        let is_banned = |known: &&Hypothesis| {
            known.fact.as_ref().is_some_and(|fact| self.banned.contains(fact))
        };
        if !used.iter().filter_map(|&index| all.get(index)).any(is_banned) {
            return Proof::Prover;
        }
        let keep = (0..all.len()).filter(|&index| !is_banned(&all[index])).collect();
        Proof::Step(Step::Keep(keep), vec![Proof::Prover])
    }

    fn validity_of(&mut self, owner: &ComponentModel, lemma: &PropertyModel) -> Validity {
        let Some(attempt) = &lemma.attempt else { return Validity::Incomplete };
        if let Some(validity) = self.results.lemmas().get(&Arc::as_ptr(attempt)) {
            return validity.clone();
        }
        // A lemma that has an error reports it itself.
        let derived = derive(self.results, owner, lemma).ok().flatten();
        derived.map_or(Validity::Incomplete, |derived| derived.support.validity)
    }
}

impl<R: Results> Evidence<ComponentModel> for Case<'_, R> {
    fn proof(&mut self, of: &ComponentModel, name: &Name, goal: &Goal) -> Proof {
        of.proof(name, goal)
    }

    fn verdict(&mut self, goal: &Goal) -> Verdict {
        let is_spent = self.meter.is_some_and(|meter| meter.is_spent());
        let found = match self.leaf(goal, if is_spent { R::known } else { R::demand }) {
            Verdict::Pending if is_spent => Verdict::Open,
            found => found,
        };
        self.meter.iter_mut().for_each(|meter| meter.charge(&found));
        found
    }

    fn consistency(&mut self, contradiction: &Goal) -> Consistency {
        self.results.consistency(contradiction)
    }

    /// A lemma is the first property of its label, and so comes before the one that cites it.
    fn lemma(&mut self, abstraction: Option<&ComponentModel>, label: &Name) -> Validity {
        let lists = abstraction.map(|machine| self.results.project().database().lists_of(machine));
        let owners: Vec<&ComponentModel> = match abstraction {
            Some(machine) => {
                [machine].into_iter().chain(lists.iter().flatten().map(|list| &**list)).collect()
            }
            None => vec![self.owner.subject(), self.owner],
        };
        let found = owners.into_iter().find_map(|owner| {
            Some((owner, owner.properties.iter().find(|property| property.label == *label)?))
        });
        found.map_or(Validity::Incomplete, |(owner, lemma)| self.validity_of(owner, lemma))
    }
}
