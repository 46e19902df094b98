//! Whether a property is derived, and on what. Trusted: this is where `proved` is decided.

use std::sync::Arc;

use eventb_database::{Attempt, ComponentModel, Goal};
use eventb_logic::{Fact, Hypotheses, Hypothesis, Name, Sequent};
use eventb_prover::Verdict;
use eventb_rules::{Derivation, Premise, Standing};
use eventb_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::support::{Proof, support};
use super::{Assessor, Vacuity};
use crate::{Depth, Outcome, Urgency};

/// How often a derivation is tried again without the facts that turned out to be unproved.
const MAX_RETRIES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Footing {
    Proved,
    /// Derived, but resting on these.
    Conditional(Vec<String>),
    /// Derived from these axioms, which contradict one another.
    Vacuous(Vec<Fact>),
    Underived,
    Pending,
}

/// The footing of each property met so far, by the address of its attempt.
pub(super) type Lemmas = FxHashMap<*const Attempt, Footing>;

/// One try at a derivation, in which no proof may use a `banned` fact.
struct Try<'t> {
    model: &'t ComponentModel,
    attempt: &'t Attempt,
    banned: FxHashSet<Fact>,
    range: TextRange,
}

impl Assessor<'_> {
    /// The derivation to show for a property of `model`, and its footing.
    pub(super) fn derive(
        &mut self,
        model: &ComponentModel,
        attempt: &Arc<Attempt>,
        range: TextRange,
    ) -> (Derivation, Footing) {
        let mut current = Try { model, attempt, banned: FxHashSet::default(), range };
        let mut shown = self.try_derivation(&mut current);
        // A proof may have used an unproved invariant that it could have done without.
        let mut banned_before = 0;
        for _ in 0..MAX_RETRIES {
            if current.banned.len() == banned_before {
                break;
            }
            banned_before = current.banned.len();
            match self.try_derivation(&mut current) {
                proved @ (_, Footing::Proved) => shown = proved,
                (_, Footing::Pending) => shown.1 = Footing::Pending,
                _ => {}
            }
        }
        self.lemmas.insert(Arc::as_ptr(attempt), shown.1.clone());
        shown
    }

    /// Adds to the banned facts those that another try should avoid.
    fn try_derivation(&mut self, current: &mut Try<'_>) -> (Derivation, Footing) {
        let (premises, goals): (Vec<&Premise>, Vec<&Goal>) =
            current.attempt.premises().map(|(premise, goal)| (premise, goal)).unzip();
        let standings: Vec<Standing> =
            goals.iter().map(|goal| self.standing(goal, &current.banned)).collect();
        let derivation = current.attempt.plan.derive(&premises, |index| standings[index]);
        let wanted = derivation.wanted();
        for &index in &wanted {
            self.proof(goals[index], &current.banned, Some(current.range));
        }
        if !derivation.is_complete() {
            let waits = !wanted.is_empty() && self.depth >= Depth::Proofs;
            return (derivation, if waits { Footing::Pending } else { Footing::Underived });
        }
        let mut used = Vec::new();
        for index in derivation.premises() {
            match self.proof(goals[index], &current.banned, None) {
                Proof::From(hypotheses) => used.extend(hypotheses),
                Proof::Pending | Proof::Lacking => return (derivation, Footing::Underived),
            }
        }
        let footing = self.footing(current, &used, &derivation.lemmas());
        (derivation, footing)
    }

    fn footing(&mut self, current: &mut Try<'_>, used: &[&Hypothesis], lemmas: &[Name]) -> Footing {
        let machine = current.model.subject();
        let found = support(machine, used, &mut |goal| {
            self.proof(goal, &current.banned, Some(current.range))
        });
        let mut pending = found.pending;
        let mut missing: Vec<String> = (found.missing.iter())
            .map(|(owner, obligation)| match std::ptr::eq(*owner, machine) {
                true => obligation.name.to_string(),
                false => format!("{}:{}", owner.name, obligation.name),
            })
            .collect();
        for label in lemmas {
            match self.lemma_footing(current.model, label, current.range) {
                Footing::Proved => {}
                Footing::Pending => pending = true,
                _ => missing.push(label.to_string()),
            }
        }
        if pending {
            return Footing::Pending;
        }
        // The first look at all axioms is brief, and a proof may have found what it did not.
        let axioms = (!found.axioms.is_empty())
            .then(|| Goal::contradiction(Hypotheses::default().with_all(found.axioms)));
        match self.vacuity(axioms.as_ref(), Urgency::Proof, current.range) {
            Vacuity::Shown(facts) => return Footing::Vacuous(facts),
            Vacuity::Pending => return Footing::Pending,
            Vacuity::NotShown => {}
        }
        if !found.unavoidable {
            current.banned.extend(found.doubtful);
        }
        let mut seen = FxHashSet::default();
        missing.retain(|name| seen.insert(name.clone()));
        if missing.is_empty() { Footing::Proved } else { Footing::Conditional(missing) }
    }

    /// A lemma is the first property of its label, and so comes before the one that cites it.
    fn lemma_footing(
        &mut self,
        citing: &ComponentModel,
        label: &Name,
        range: TextRange,
    ) -> Footing {
        let found = [citing.subject(), citing].into_iter().find_map(|owner| {
            Some((owner, owner.properties.iter().find(|property| property.label == *label)?))
        });
        let Some((owner, Some(attempt))) = found.map(|(owner, lemma)| (owner, &lemma.attempt))
        else {
            return Footing::Underived;
        };
        match self.lemmas.get(&Arc::as_ptr(attempt)) {
            Some(footing) => footing.clone(),
            None => self.derive(owner, attempt, range).1,
        }
    }

    fn standing(&mut self, goal: &Goal, banned: &FxHashSet<Fact>) -> Standing {
        let is_proved = |outcome: &Arc<Outcome>| matches!(outcome.verdict, Verdict::Proved { .. });
        // Looking up what each of thousands of proofs used is slow, and seldom matters here.
        if banned.is_empty() && self.known(goal).is_some_and(is_proved) {
            return Standing::Proved;
        }
        match self.proof(goal, banned, None) {
            Proof::From(_) => Standing::Proved,
            Proof::Pending => Standing::Pending,
            Proof::Lacking => Standing::Unproved,
        }
    }

    /// A proof that uses no banned fact. With a range, what is not known yet is asked for.
    fn proof<'g>(
        &mut self,
        goal: &'g Goal,
        banned: &FxHashSet<Fact>,
        ask_at: Option<TextRange>,
    ) -> Proof<'g> {
        let Sequent { hypotheses, goal: conclusion } = goal.sequent();
        let is_allowed =
            |known: &&Hypothesis| known.fact.as_ref().is_none_or(|fact| !banned.contains(fact));
        match self.any_proof(goal, || hypotheses.to_vec(), ask_at) {
            Proof::From(used) if !used.iter().all(is_allowed) => {
                let mut allowed = hypotheses.to_vec();
                allowed.retain(is_allowed);
                let fewer = Hypotheses::default().with_all(allowed.iter().copied().cloned());
                let goal = Goal::new(Sequent::new(fewer, conclusion.clone()));
                self.any_proof(&goal, || allowed, ask_at)
            }
            proof => proof,
        }
    }

    /// `hypotheses` are those of the goal, in order.
    fn any_proof<'g>(
        &mut self,
        goal: &Goal,
        hypotheses: impl FnOnce() -> Vec<&'g Hypothesis>,
        ask_at: Option<TextRange>,
    ) -> Proof<'g> {
        let outcome = match ask_at {
            Some(range) => self.outcome(goal, range),
            None => self.known(goal),
        };
        let Some(outcome) = outcome else { return Proof::Pending };
        let Verdict::Proved { used } = &outcome.verdict else { return Proof::Lacking };
        let all = if used.is_empty() { Vec::new() } else { hypotheses() };
        let used: Option<_> = used.iter().map(|&index| all.get(index).copied()).collect();
        used.map_or(Proof::Lacking, Proof::From)
    }
}
