//! The rules for what holds again and again, or from some point on.

use eventb_logic::{Temporal, Term, Trigger};

use crate::Rule;
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::schema::Tag;

impl Planner<'_> {
    /// The ways to `□◇Q`.
    pub(crate) fn ways_to_recur(&mut self, q: &Term, tag: &Tag) -> Vec<Way> {
        let every = Trigger { recurs: true, condition: None };
        let mut ways = vec![self.live(q, tag)];
        let is_asked = matches!(self.by, Some(Rule::Resp | Rule::Prog));
        if is_asked || self.property.clauses.via.is_some() {
            ways.extend(self.ways_to_respond(&every, q, tag));
        } else {
            ways.extend(self.chains(&every, q, tag));
        }
        ways
    }

    /// The ways to `◇□P`.
    pub(crate) fn ways_to_persist(&mut self, p: &Term, tag: &Tag) -> Vec<Way> {
        let via = self.property.clauses.via.as_ref();
        let mut ways = vec![self.pers(p, tag), self.stable(via.unwrap_or(p), p, tag)];
        if via.is_some() || !self.helpers.is_empty() {
            ways.reverse();
        }
        ways.extend(via.map(|_| self.stable(p, p, tag)));
        if !self.lemmas.is_empty() {
            ways.extend(self.ways_to_settle(&Trigger { recurs: false, condition: None }, p, tag));
        }
        ways
    }

    /// SETTLE: □(A ⇒ ◇□P) from □(A ⇒ ◇R), leadsto(R, R) and □(R ⇒ P); likewise at the first
    /// position. R is P, which leaves `via` to the wait, or else `via`.
    pub(crate) fn ways_to_settle(&mut self, trigger: &Trigger, p: &Term, tag: &Tag) -> Vec<Way> {
        let via = self.property.clauses.via.as_ref().filter(|via| *via != p);
        let settle = |r: &Term| {
            let reached = self.temporal(&trigger.promises(Temporal::of(r).eventually()), tag);
            Way::by(Rule::Settle, self.stays(reached, r, p, &tag.with("stays")))
        };
        [p].into_iter().chain(via).map(settle).collect()
    }

    /// LIVE: □◇P from conv(¬P).
    fn live(&mut self, p: &Term, tag: &Tag) -> Way {
        Way::by(Rule::Live, [self.convergent(&p.negated(), tag)])
    }

    /// PERS: ◇□P from div(P) and dlf(¬P).
    fn pers(&mut self, p: &Term, tag: &Tag) -> Way {
        Way::by(Rule::Pers, [self.divergent(p, tag), self.dlf(&p.negated(), tag)])
    }

    /// STABLE: ◇□P from □◇R, leadsto(R, R) and □(R ⇒ P).
    fn stable(&mut self, r: &Term, p: &Term, tag: &Tag) -> Way {
        let live = self.live(r, tag);
        let recurs = self.goal(Temporal::of(r).eventually().always(), vec![live], tag);
        Way::by(Rule::Stable, self.stays(recurs, r, p, tag))
    }

    fn stays(&mut self, reached: Goal, r: &Term, p: &Term, tag: &Tag) -> Vec<Goal> {
        let premises = [reached, self.leadsto(r, r, tag)];
        premises.into_iter().chain(self.side_invariant(r, p, tag, "via")).collect()
    }
}
