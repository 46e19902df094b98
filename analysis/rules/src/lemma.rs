//! Earlier properties as lemmas: which goals they discharge, and the rule that chains them.

mod instance;

use eventb_logic::Judgement::{Convergent, DeadlockFree, Divergent, LeadsTo};
use eventb_logic::Temporal::{Always, Eventually, State};
use eventb_logic::{Claim, Name, Op, Temporal, Term};

pub(crate) use self::instance::{instances, invariant_of};
use crate::Rule;
use crate::duty::Tag;
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::progress::waiting;
use crate::temporal::triggered;

/// What a lemma says of the traces that the claim speaks of, for one choice of its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lemma {
    pub(crate) label: Name,
    pub(crate) claim: Claim,
    /// What that choice must meet, beyond the claim's own constraint.
    pub(crate) condition: Term,
}

/// `(P, Q)` for `□(P ⇒ ◇Q)`, and `(⊤, Q)` for `□◇Q`.
fn as_response(claim: &Claim) -> Option<(Term, &Term)> {
    let Claim::Temporal(Always(body)) = claim else { return None };
    let (p, Eventually(q)) = triggered(body) else { return None };
    Some((p, q.as_state()?))
}

fn as_persistence(claim: &Claim) -> Option<&Term> {
    let Claim::Temporal(Eventually(body)) = claim else { return None };
    let Always(p) = &**body else { return None };
    p.as_state()
}

/// The implications under which `known` gives `goal`, if their shapes allow it at all.
fn weakening(known: &Claim, goal: &Claim) -> Option<Vec<(Term, Term)>> {
    let implies = |from: &Term, to: &Term| (from.clone(), to.clone());
    if let (Some((p0, q0)), Some((p, q))) = (as_response(known), as_response(goal)) {
        return Some(vec![(waiting(&p, q), p0), implies(q0, q)]);
    }
    if let (Some(p0), Some(p)) = (as_persistence(known), as_persistence(goal)) {
        return Some(vec![implies(p0, p)]);
    }
    match (known, goal) {
        (Claim::Judgement(known), Claim::Judgement(goal)) => match (known, goal) {
            (LeadsTo(p0, q0), LeadsTo(p, q)) => Some(vec![implies(p, p0), implies(q0, q)]),
            (DeadlockFree(p0), DeadlockFree(p)) | (Convergent(p0), Convergent(p)) => {
                Some(vec![implies(p, p0)])
            }
            (Divergent(p0), Divergent(p)) => Some(vec![implies(p0, p)]),
            _ => None,
        },
        (Claim::Temporal(State(p0)), Claim::Temporal(State(p))) if p0.alpha_eq(p) => Some(vec![]),
        (Claim::Temporal(known), Claim::Temporal(goal)) => (known == goal).then(Vec::new),
        _ => None,
    }
}

/// Whether each conjunct of `to` is one of `from`.
pub(crate) fn is_evident(from: &Term, to: &Term) -> bool {
    let known = from.conjuncts();
    to.conjuncts().iter().all(|part| known.iter().any(|fact| fact.alpha_eq(part)))
}

impl Planner<'_> {
    /// The ways in which one lemma gives `goal`: those that state it, and those that may imply it.
    pub(crate) fn lemma_ways(&mut self, goal: &Claim, tag: &Tag) -> (Vec<Way>, Vec<Way>) {
        let (mut stated, mut implied) = (Vec::new(), Vec::new());
        for lemma in self.lemmas.clone() {
            let Some(mut links) = weakening(&lemma.claim, goal) else { continue };
            links.retain(|(from, to)| !is_evident(from, to));
            let tag = tag.with(lemma.label.clone()).with(kind_of(goal));
            let mut way = self.cite(&lemma, &tag);
            way.subgoals.extend(self.links(&links, &tag));
            if links.is_empty() { &mut stated } else { &mut implied }.push(way);
        }
        (stated, implied)
    }

    fn cite(&mut self, lemma: &Lemma, tag: &Tag) -> Way {
        let applies = (!lemma.condition.is(Op::Top))
            .then(|| self.implication(&Term::top(), &lemma.condition, &tag.with("constraint")));
        Way {
            lemma: Some(lemma.label.clone()),
            subgoals: Vec::from_iter(applies),
            ..Way::default()
        }
    }

    fn links(&mut self, links: &[(Term, Term)], tag: &Tag) -> Vec<Goal> {
        let numbered = (1..).zip(links).filter(|(_, (from, to))| !is_evident(from, to));
        numbered
            .map(|(n, (from, to))| self.implication(from, to, &tag.with(format!("link{n}"))))
            .collect()
    }

    /// TRANS: □(P ⇒ ◇Q) from lemmas □(P ⇒ ◇S) and □(S ⇒ ◇Q), under no more fairness than the claim.
    ///
    /// Tries each pair, and all the lemmas in their order. Ends that differ must imply each other.
    pub(crate) fn trans(&mut self, p: &Term, q: &Term, tag: &Tag) -> Vec<Way> {
        let mut steps = self.lemmas.clone();
        steps.retain(|lemma| as_response(&lemma.claim).is_some());
        let mut chains: Vec<Vec<&Lemma>> = Vec::new();
        for first in &steps {
            chains.extend(steps.iter().filter(|next| *next != first).map(|next| vec![first, next]));
        }
        if steps.len() > 2 {
            let mut in_order: Vec<&Lemma> = steps.iter().collect();
            in_order.dedup_by_key(|lemma| &lemma.label);
            chains.insert(0, in_order);
        }
        let mut ways: Vec<Way> = chains.iter().map(|chain| self.chain(p, chain, q, tag)).collect();
        let links = |way: &Way| {
            way.subgoals
                .iter()
                .filter(|goal| goal.ways.iter().all(|way| way.lemma.is_none()))
                .count()
        };
        ways.sort_by_key(links);
        ways
    }

    fn chain(&mut self, p: &Term, chain: &[&Lemma], q: &Term, tag: &Tag) -> Way {
        let (mut premises, mut links, mut reached) = (Vec::new(), Vec::new(), p.clone());
        for (n, lemma) in (1..).zip(chain) {
            let Some((from, to)) = as_response(&lemma.claim) else { continue };
            links.push((waiting(&reached, q), from));
            reached = to.clone();
            let way = self.cite(lemma, &tag.with(format!("lemma{n}")));
            premises.push(Goal::new(crate::Statement::Claim(lemma.claim.clone()), vec![way]));
        }
        links.push((reached, q.clone()));
        premises.extend(self.links(&links, tag));
        Way::by(Rule::Trans, premises)
    }
}

/// Tells apart the uses of one lemma within a derivation.
fn kind_of(goal: &Claim) -> &'static str {
    match goal {
        Claim::Judgement(LeadsTo(..)) => "leadsto",
        Claim::Judgement(DeadlockFree(_)) => "dlf",
        Claim::Judgement(Convergent(_)) => "conv",
        Claim::Judgement(Divergent(_)) => "div",
        Claim::Temporal(Temporal::State(_)) => "init",
        Claim::Temporal(_) => "claim",
    }
}
