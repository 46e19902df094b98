//! The rules for what holds at every position, or from a trigger until a release.

use eventb_logic::{Modal, Op, Temporal, Term, Trigger};

use crate::goal::{Goal, Way};
use crate::lemma::is_evident;
use crate::planner::Planner;
use crate::progress::{enabling, may_start_late, waiting};
use crate::schema::{Kind, Tag};
use crate::{Rule, Statement};

pub(crate) fn always(p: Term) -> Temporal {
    Temporal::of(&p).always()
}

impl Planner<'_> {
    /// The ways to `□Q`.
    pub(crate) fn ways_to_invariant(&mut self, q: &Term, tag: &Tag) -> Vec<Way> {
        use Modal::*;
        let through = self.property.clauses.via.as_ref().map(|p| self.inv2(Some(p), q, tag));
        let mut direct = vec![self.inv1(q, tag)];
        let is_stepwise = q.is_positional() || q.has_modal(&|modal| modal == Deadlock);
        direct.push(match is_stepwise {
            true => self.step(&Term::top(), q, tag),
            false => self.inv2(None, q, tag),
        });
        let looks_back =
            q.has_modal(&|own| matches!(own, Previously | Once | Historically | Since));
        if (is_stepwise || q.is_modal()) && !looks_back {
            direct.reverse();
        }
        // Beside a progress claim, `via` is meant for that.
        if self.property.claim.states().len() == 1 && !is_stepwise {
            through.into_iter().chain(direct).collect()
        } else {
            direct.into_iter().chain(through).collect()
        }
    }

    /// The side condition `□(P ⇒ Q)`, unless P's conjuncts make it evident. Mostly the invariants
    /// imply it; an induction gets the segment `name`, as the main premises have steps too.
    pub(crate) fn side_invariant(
        &mut self,
        p: &Term,
        q: &Term,
        tag: &Tag,
        name: &str,
    ) -> Option<Goal> {
        if is_evident(p, q) {
            return None;
        }
        let whole = Term::implies(p.clone(), q.clone());
        let implied = Way::by(Rule::Inv2, [self.implication(p, q, tag)]);
        let inductive = self.inv1(&whole, &tag.with(name));
        Some(self.goal(always(whole), vec![implied, inductive], tag).aside())
    }

    /// INV1: □P from init(P) and leadsto(P, P).
    pub(crate) fn inv1(&mut self, p: &Term, tag: &Tag) -> Way {
        Way::by(Rule::Inv1, [self.init(p, tag), self.leadsto(p, p, tag)])
    }

    /// INV2: □Q from P ⇒ Q and □P. Unless given, P is all the invariants, which are hypotheses.
    fn inv2(&mut self, p: Option<&Term>, q: &Term, tag: &Tag) -> Way {
        let mut premises = vec![self.implication(p.unwrap_or(&Term::top()), q, tag)];
        if let Some(p) = p {
            let inductive = self.inv1(p, tag);
            premises.push(self.goal(always(p.clone()), vec![inductive], tag).aside());
        }
        Way::by(Rule::Inv2, premises)
    }

    /// STEP: □(P ⇒ Q) from P, G, A ⊢ Q for each event and for `ext`.
    pub(crate) fn step(&mut self, p: &Term, q: &Term, tag: &Tag) -> Way {
        let each = self.schema(tag, Kind::HoldsOfSteps("STEP", p.clone(), q.clone()));
        let statement = Statement::EachStep(Term::implies(p.clone(), q.clone()));
        Way::by(Rule::Step, [Goal::new(statement, vec![Way::directly([each])])])
    }

    /// The ways to `S unless Q` after a trigger.
    pub(crate) fn ways_to_hold(
        &mut self,
        trigger: &Trigger,
        s: &Term,
        q: &Term,
        tag: &Tag,
    ) -> Vec<Way> {
        let mut defaults = vec![enabling(s).unwrap_or(s.clone())];
        defaults.extend(trigger.condition.clone());
        defaults.push(Term::top());
        let choices = self.intermediates(trigger, &defaults);
        choices.iter().map(|r| self.unless(trigger, s, q, r, tag)).collect()
    }

    /// UNLESS: □(P ⇒ (S unless Q)) from leadsto(R ∧ ¬Q, R ∨ Q), □(P ∧ ¬Q ⇒ R) and □(R ∧ ¬Q ⇒ S).
    /// For □(P ⇒ □S), Q is ⊥.
    fn unless(&mut self, trigger: &Trigger, s: &Term, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = Vec::from_iter(self.keeps_waiting(q, r, tag));
        premises.extend(self.holds_while_waiting(trigger, s, q, r, tag));
        Way::by(Rule::Unless, premises)
    }

    /// That R holds from the trigger on, and S while R does and Q does not.
    pub(crate) fn holds_while_waiting(
        &mut self,
        trigger: &Trigger,
        s: &Term,
        q: &Term,
        r: &Term,
        tag: &Tag,
    ) -> Vec<Goal> {
        let starts = self.starts_waiting(trigger, q, r, tag);
        let own_tag =
            if starts.is_some() && trigger.recurs { tag.with("until") } else { tag.clone() };
        let region = match may_start_late(trigger, r) {
            true => Term::or([trigger.condition(), r.clone()]),
            false => r.clone(),
        };
        let holds = self.side_invariant(&waiting(&region, q), s, &own_tag, "holds");
        starts.into_iter().chain(holds).collect()
    }

    /// The ways to `□F` after a trigger, where F is not local.
    pub(crate) fn ways_to_go_on(&mut self, trigger: &Trigger, f: &Temporal, tag: &Tag) -> Vec<Way> {
        let lasting = self.lasting(&trigger.condition());
        let choices = self.intermediates(trigger, &[lasting, trigger.condition()]);
        let mut ways = Vec::new();
        for r in &choices {
            if ways.is_empty() || self.admits_alternative() {
                ways.push(self.hence(trigger, f, r, tag));
            }
        }
        ways
    }

    /// HENCE: □(P ⇒ □F) from □(R ⇒ F) and □(P ⇒ □R).
    fn hence(&mut self, trigger: &Trigger, f: &Temporal, r: &Term, tag: &Tag) -> Way {
        let while_r = Trigger { recurs: true, condition: Some(r.clone()) }.promises(f.clone());
        let mut premises = vec![self.temporal(&while_r, tag)];
        if !r.is(Op::Top) && !is_evident(&self.lasting(&trigger.condition()), r) {
            let tag = tag.with("hence");
            let way = self.unless(trigger, r, &Term::bottom(), r, &tag);
            premises.push(self.goal(trigger.promises(always(r.clone())), vec![way], &tag).aside());
        }
        Way::by(Rule::Hence, premises)
    }
}
