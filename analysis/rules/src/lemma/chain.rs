//! The rules that join several progress lemmas.

use eventb_logic::{Claim, Shape, Term, Trigger};

use super::{Instance, Link};
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::progress::waiting;
use crate::schema::Tag;
use crate::{Rule, Statement};

/// A lemma that reads `□(from ⇒ ◇to)`, or says the same of the first position.
#[derive(Clone)]
struct Leg<'a> {
    instance: Instance<'a>,
    from: Trigger,
    to: Term,
}

impl<'a> Planner<'a> {
    fn legs(&self) -> Vec<Leg<'a>> {
        let leg = |instance: &Instance<'a>| {
            let Claim::Temporal(formula) = &instance.claim else { return None };
            let Shape::Response { trigger, hold: None, goal } = Shape::of(formula) else {
                return None;
            };
            Some(Leg { instance: instance.clone(), from: trigger, to: goal })
        };
        self.lemmas.iter().filter_map(leg).collect()
    }

    /// The ways to `◇Q` after a trigger that use several lemmas and no variant.
    pub(crate) fn chains(&mut self, trigger: &Trigger, q: &Term, tag: &Tag) -> Vec<Way> {
        let mut ways = self.trans(trigger, q, tag);
        ways.extend(self.cases(trigger, q, tag));
        ways
    }

    /// TRANS: □(P ⇒ ◇Q) from lemmas □(P ⇒ ◇S) and □(S ⇒ ◇Q), under no more fairness than the claim.
    ///
    /// Tries each pair, and all the lemmas in their order. Ends that differ must imply each other.
    pub(crate) fn trans(&mut self, trigger: &Trigger, q: &Term, tag: &Tag) -> Vec<Way> {
        let mut legs = self.legs();
        legs.retain(|leg| leg.from.recurs || !trigger.recurs);
        let mut chains: Vec<Vec<&Leg>> = Vec::new();
        for (index, first) in legs.iter().enumerate() {
            let others = legs.iter().enumerate().filter(|other| other.0 != index);
            chains.extend(others.map(|(_, next)| vec![first, next]));
        }
        if legs.len() > 2 {
            let mut in_order: Vec<&Leg> = legs.iter().collect();
            in_order.dedup_by_key(|leg| leg.instance.lemma.name());
            chains.insert(0, in_order);
        }
        chains.retain(|chain| chain[1..].iter().all(|leg| leg.from.recurs));
        let mut ways: Vec<(usize, Way)> =
            chains.iter().map(|chain| self.chain(trigger, chain, q, tag)).collect();
        ways.sort_by_key(|(links, _)| *links);
        ways.into_iter().map(|(_, way)| way).collect()
    }

    /// Also gives the number of implications that it needs.
    fn chain(
        &mut self,
        trigger: &Trigger,
        chain: &[&Leg<'a>],
        q: &Term,
        tag: &Tag,
    ) -> (usize, Way) {
        let (mut links, mut reached) = (Vec::new(), trigger.condition());
        for leg in chain {
            let link = Link::new(&waiting(&reached, q), &leg.from.condition());
            links.push(Link { is_initial: links.is_empty() && !trigger.recurs, ..link });
            reached = leg.to.clone();
        }
        links.push(Link::new(&reached, q));
        let mut premises = self.cite_all(chain, tag);
        premises.extend(self.links(&links, tag));
        (premises.len() - chain.len(), Way::by(Rule::Trans, premises))
    }

    /// CASES: □(P ⇒ ◇Q) from lemmas □(Pᵢ ⇒ ◇Qᵢ), where P ∧ ¬Q implies some Pᵢ, and each Qᵢ implies Q
    /// or the Pⱼ of a later lemma.
    ///
    /// Of a lemma with parameters it takes the first instance, and then the last.
    pub(crate) fn cases(&mut self, trigger: &Trigger, q: &Term, tag: &Tag) -> Vec<Way> {
        let mut legs = self.legs();
        legs.retain(|leg| leg.from.recurs);
        let of_lemmas = legs.chunk_by(|a, b| a.instance.lemma.name() == b.instance.lemma.name());
        let firsts: Vec<&Leg> = of_lemmas.clone().filter_map(<[Leg]>::first).collect();
        let lasts: Vec<&Leg> = of_lemmas.filter_map(<[Leg]>::last).collect();
        let all: Vec<&Leg> = legs.iter().collect();
        let choices = if firsts.len() == all.len() { vec![all] } else { vec![firsts, lasts, all] };
        let split = |legs: Vec<&Leg<'a>>| {
            let any = |legs: &[&Leg]| Term::or(legs.iter().map(|leg| leg.from.condition()));
            let starts = Link::new(&waiting(&trigger.condition(), q), &any(&legs));
            let mut links = vec![Link { is_initial: !trigger.recurs, ..starts }];
            links.extend(legs.iter().enumerate().map(|(index, leg)| {
                Link::new(&leg.to, &Term::or([q.clone(), any(&legs[index + 1..])]))
            }));
            let mut premises = self.cite_all(&legs, tag);
            premises.extend(self.links(&links, tag));
            Way::by(Rule::Cases, premises)
        };
        choices.into_iter().filter(|legs| legs.len() > 1).map(split).collect()
    }

    fn cite_all(&mut self, legs: &[&Leg<'a>], tag: &Tag) -> Vec<Goal> {
        let cite = |(n, leg): (usize, &&Leg<'a>)| {
            let way = self.cite(&leg.instance, &tag.with(format!("lemma{n}")));
            Goal::new(Statement::Claim(leg.instance.claim.clone()), vec![way])
        };
        (1..).zip(legs).map(cite).collect()
    }
}
