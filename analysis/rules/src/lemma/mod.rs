//! Earlier properties as lemmas, and which goals they discharge.

mod chain;
mod hypotheses;
mod instance;
mod refinement;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use eventb_kernel::Assumption;
use eventb_logic::Judgement::{Convergent, DeadlockFree, Divergent, LeadsTo};
use eventb_logic::{Citation, Claim, Name, Op, Property, Shape, Temporal, Term, Trigger};

pub(crate) use self::hypotheses::Known;
pub(crate) use self::instance::Instance;
pub use self::refinement::{Abstraction, Refiner};
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::progress::waiting;
use crate::schema::{Kind, Tag};

/// A property that another cites with `using`. [`Plan::as_lemma`](crate::Plan::as_lemma) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lemma {
    pub property: Arc<Property>,
    /// Whether even the proof of an invariant that it states might have used its fairness.
    pub(crate) is_bound_to_fairness: bool,
    /// How the citing machine refines the lemma's, if that is another.
    pub abstraction: Option<Arc<Abstraction>>,
}

impl Hash for Lemma {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.property.hash(state);
    }
}

impl Lemma {
    pub fn citation(&self) -> Citation {
        let machine = self.abstraction.as_ref().map(|own| own.machine.frame.name.clone());
        Citation { machine, label: self.property.label.clone() }
    }

    pub(crate) fn name(&self) -> Name {
        self.citation().to_string().into()
    }

    /// The way that takes it for granted.
    pub(crate) fn way(&self) -> Way {
        match self.citation() {
            Citation { machine: None, label } => Way { lemma: Some(label), ..Way::default() },
            Citation { machine: Some(machine), label } => Way {
                assumptions: vec![Assumption::AbstractLemma { machine, label }],
                ..Way::default()
            },
        }
    }
}

/// An implication that lets a lemma stand for a goal.
struct Link {
    from: Term,
    to: Term,
    /// Whether it need only hold at the first position.
    is_initial: bool,
}

impl Link {
    fn new(from: &Term, to: &Term) -> Link {
        Link { from: from.clone(), to: to.clone(), is_initial: false }
    }

    /// From where `goal` still awaits `q` to the lemma's trigger; `None` if that covers less.
    fn of_triggers(goal: &Trigger, q: &Term, known: &Trigger) -> Option<Link> {
        let link = Link::new(&waiting(&goal.condition(), q), &known.condition());
        (known.recurs || !goal.recurs).then_some(Link { is_initial: !goal.recurs, ..link })
    }

    fn is_evident(&self) -> bool {
        is_evident(&self.from, &self.to)
    }
}

/// The implications under which `known` gives `goal`, if their shapes allow it at all.
fn weakening(known: &Claim, goal: &Claim) -> Option<Vec<Link>> {
    match (known, goal) {
        (Claim::Judgement(known), Claim::Judgement(goal)) => match (known, goal) {
            // The goal then speaks of `ext` too, of which a stated judgement says nothing.
            (_, LeadsTo(p, q)) if p.is_positional() || q.is_positional() => None,
            (LeadsTo(p0, q0), LeadsTo(p, q)) => Some(vec![Link::new(p, p0), Link::new(q0, q)]),
            (DeadlockFree(p0), DeadlockFree(p)) | (Convergent(p0), Convergent(p)) => {
                Some(vec![Link::new(p, p0)])
            }
            (Divergent(p0), Divergent(p)) => Some(vec![Link::new(p0, p)]),
            _ => None,
        },
        (Claim::Temporal(known), Claim::Temporal(goal)) => {
            let is_same = known.to_term().alpha_eq(&goal.to_term());
            if is_same { Some(Vec::new()) } else { weaker_shape(Shape::of(known), Shape::of(goal)) }
        }
        _ => None,
    }
}

fn weaker_shape(known: Shape<'_>, goal: Shape<'_>) -> Option<Vec<Link>> {
    use Shape::{Persistence, Response, Unless};
    let (known_trigger, s0, q0, trigger, s, q) = match (known, goal) {
        (Response { trigger: t0, hold: s0, goal: q0 }, Response { trigger, hold, goal }) => {
            // What a lemma with `until` says of `◇` is an instance of its own.
            (s0.is_some() == hold.is_some()).then_some(())?;
            (t0, s0, q0, trigger, hold, goal)
        }
        (Unless { trigger: t0, hold: s0, release: q0 }, Unless { trigger, hold, release }) => {
            (t0, Some(s0), q0, trigger, Some(hold), release)
        }
        (Persistence { trigger: t0, goal: p0 }, Persistence { trigger, goal }) => {
            // With no condition, `◇□P` at the first position gives it at all.
            let t0 = Trigger { recurs: t0.recurs || t0.condition.is_none(), ..t0 };
            let starts = Link::of_triggers(&trigger, &Term::bottom(), &t0)?;
            return Some(vec![starts, Link::new(&p0, &goal)]);
        }
        _ => return None,
    };
    let mut links = vec![Link::of_triggers(&trigger, &q, &known_trigger)?, Link::new(&q0, &q)];
    links.extend(s0.zip(s).map(|(s0, s)| Link::new(&waiting(&s0, &q), &s)));
    Some(links)
}

/// Whether each conjunct of `to` is one of `from`.
pub(crate) fn is_evident(from: &Term, to: &Term) -> bool {
    let known = from.conjuncts();
    to.conjuncts().iter().all(|part| known.iter().any(|fact| fact.alpha_eq(part)))
}

impl<'a> Planner<'a> {
    /// The ways in which one lemma gives `goal`: those to try before the rules, and those after.
    pub(crate) fn lemma_ways(&mut self, goal: &Claim, tag: &Tag) -> (Vec<Way>, Vec<Way>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for instance in self.lemmas.clone() {
            let is_carried = instance.lemma.abstraction.is_some();
            // Carrying a lemma down may assume the helper invariants, so it cannot prove one.
            if is_carried && self.helper_in_hand.is_some() {
                continue;
            }
            let Some(mut links) = weakening(&instance.claim, goal) else { continue };
            let is_stated = links.iter().all(|link| link.is_evident() && !link.is_initial);
            links.retain(|link| !link.is_evident());
            let tag = tag.with(instance.lemma.name()).with(kind_of(goal));
            let mut way = self.cite(&instance, &tag);
            way.subgoals.extend(self.links(&links, &tag));
            if is_stated || is_carried { &mut before } else { &mut after }.push(way);
        }
        (before, after)
    }

    fn cite(&mut self, instance: &Instance<'a>, tag: &Tag) -> Way {
        let applies = (!instance.condition.is(Op::Top))
            .then(|| self.implication(&Term::top(), &instance.condition, &tag.with("constraint")));
        let subgoals = applies.into_iter().chain(self.carry(instance)).collect();
        Way { subgoals, ..instance.lemma.way() }
    }

    fn links(&mut self, links: &[Link], tag: &Tag) -> Vec<Goal> {
        let mut goals = Vec::new();
        for (n, Link { from, to, is_initial }) in (1..).zip(links).filter(|own| !own.1.is_evident())
        {
            let tag = tag.with(format!("link{n}"));
            let mut goal = self.implication(from, to, &tag);
            if *is_initial {
                let first = Kind::Init(Term::implies(from.clone(), to.clone()));
                goal.ways.push(Way::directly([self.schema(&tag, first)]));
            }
            goals.push(goal);
        }
        goals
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
