//! The rules that reach a goal Q through an intermediate predicate R.

use eventb_logic::{EventUse, Modal, Op, Temporal, Term, Trigger};

use crate::Rule;
use crate::goal::{Goal, Way};
use crate::judgement::speaks_of_the_step;
use crate::lemma::is_evident;
use crate::planner::Planner;
use crate::schema::Tag;

/// `R ∧ ¬Q`.
pub(crate) fn waiting(r: &Term, q: &Term) -> Term {
    let unanswered = q.negated();
    if r.conjuncts().contains(&&unanswered) {
        r.clone()
    } else {
        Term::and([r.clone(), unanswered])
    }
}

fn either(r: &Term, q: &Term) -> Term {
    if r.is(Op::Top) { r.clone() } else { Term::or([r.clone(), q.clone()]) }
}

/// The state predicate that has `enabled(e)` for each `[e]`, if that leaves one and changes it.
pub(crate) fn enabling(term: &Term) -> Option<Term> {
    fn replace(term: &Term) -> Term {
        match EventUse::of(term) {
            Some(used) => used.enabled(),
            None if term.is_modal() => term.map_children(replace),
            None => term.clone(),
        }
    }
    Some(replace(term)).filter(|state| term.is_positional() && !state.is_positional())
}

/// After a trigger such as `[request]`, R may begin only in the state that the step leads to.
pub(crate) fn may_start_late(trigger: &Trigger, r: &Term) -> bool {
    let p = trigger.condition();
    trigger.recurs && speaks_of_the_step(&p) && Temporal::of(&p).is_local() && !is_evident(&p, r)
}

impl Planner<'_> {
    /// The choices of R: `via`, then the defaults, which serve a conjunct that `via` is not meant
    /// for. Each gains the temporal assumptions of the trigger that last, such as `□¬[fail]`.
    pub(crate) fn intermediates(&self, trigger: &Trigger, defaults: &[Term]) -> Vec<Term> {
        let lasting = self.lasting(&trigger.condition());
        let assumed = lasting.conjuncts().into_iter().filter(|part| part.is_modal());
        let mut all: Vec<Term> = Vec::new();
        for r in self.property.clauses.via.iter().chain(defaults) {
            let more = assumed.clone().filter(|part| !is_evident(r, part)).cloned();
            let r = if lasting.is_modal() { Term::and(more.chain([r.clone()])) } else { r.clone() };
            if !all.contains(&r) {
                all.push(r);
            }
        }
        all
    }

    /// The ways to `□(P ⇒ ◇Q)` that are not reductions.
    pub(crate) fn ways_to_respond(&mut self, trigger: &Trigger, q: &Term, tag: &Tag) -> Vec<Way> {
        let p = trigger.condition();
        let is_momentary = may_start_late(trigger, &Term::bottom());
        let mut defaults = Vec::from_iter((!is_momentary).then(|| p.clone()));
        defaults.extend(enabling(q));
        defaults.extend(is_momentary.then(Term::top));
        let mut ways = Vec::new();
        for r in self.intermediates(trigger, &defaults) {
            ways.extend([self.resp(trigger, q, &r, tag), self.prog(trigger, q, &r, tag)]);
        }
        let at = if self.property.clauses.variant.is_empty() { 0 } else { ways.len() };
        ways.splice(at..at, self.trans(trigger, q, tag));
        ways.extend(self.cases(trigger, q, tag));
        ways
    }

    /// The ways to `□(P ⇒ (S until Q))`.
    pub(crate) fn ways_to_wait(
        &mut self,
        trigger: &Trigger,
        s: &Term,
        q: &Term,
        tag: &Tag,
    ) -> Vec<Way> {
        let mut defaults = vec![trigger.condition(), enabling(s).unwrap_or(s.clone())];
        if may_start_late(trigger, &Term::bottom()) {
            defaults.reverse();
        }
        defaults.extend(enabling(q));
        let choices = self.intermediates(trigger, &defaults);
        choices.iter().map(|r| self.until(Rule::Until, trigger, s, q, r, tag)).collect()
    }

    /// The ways to `P ⇒ ◇Q`, or to `P ⇒ (S until Q)`, at the first position.
    pub(crate) fn ways_to_start(
        &mut self,
        trigger: &Trigger,
        s: Option<&Term>,
        q: &Term,
        tag: &Tag,
    ) -> Vec<Way> {
        let mut defaults = Vec::from_iter(s.cloned());
        defaults.push(Term::top());
        defaults.extend(trigger.condition.clone());
        defaults.extend(enabling(q));
        let choices = self.intermediates(trigger, &defaults);
        let hold = s.cloned().unwrap_or_else(Term::top);
        let mut ways: Vec<Way> =
            choices.iter().map(|r| self.until(Rule::Start, trigger, &hold, q, r, tag)).collect();
        if s.is_none() {
            ways.extend(self.chains(trigger, q, tag));
        }
        ways
    }

    /// leadsto(R ∧ ¬Q, R ∨ Q), which goes without saying when R is ⊤.
    pub(crate) fn keeps_waiting(&mut self, q: &Term, r: &Term, tag: &Tag) -> Option<Goal> {
        (!r.is(Op::Top)).then(|| self.leadsto(&waiting(r, q), &either(r, q), tag))
    }

    /// conv(R ∧ ¬Q) and leadsto(R ∧ ¬Q, R ∨ Q).
    fn wait_ends(&mut self, q: &Term, r: &Term, tag: &Tag) -> Vec<Goal> {
        let converges = self.convergent(&waiting(r, q), tag);
        [converges].into_iter().chain(self.keeps_waiting(q, r, tag)).collect()
    }

    /// □(P ∧ ¬Q ⇒ R), or init(P ⇒ R ∨ Q) for a trigger at the first position. Where P speaks of
    /// the step, it is enough that R or Q holds after it.
    pub(crate) fn starts_waiting(
        &mut self,
        trigger: &Trigger,
        q: &Term,
        r: &Term,
        tag: &Tag,
    ) -> Option<Goal> {
        let p = trigger.condition();
        if !trigger.recurs {
            let starts = Term::implies(p.clone(), either(r, q));
            return (!is_evident(&p, r)).then(|| self.init(&starts, tag));
        }
        let begun = match may_start_late(trigger, r) {
            true => Term::or([r.clone(), Term::modal(Modal::Next, [either(r, q)])]),
            false => r.clone(),
        };
        self.side_invariant(&waiting(&p, q), &begun, tag, "via")
    }

    /// PROG: □(P ⇒ ◇Q) from div(¬R), leadsto(R ∧ ¬Q, R ∨ Q), □(P ∧ ¬Q ⇒ R) and dlf(R ∧ ¬Q).
    fn prog(&mut self, trigger: &Trigger, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = vec![self.divergent(&r.negated(), tag)];
        premises.extend(self.keeps_waiting(q, r, tag));
        premises.extend(self.starts_waiting(trigger, q, r, tag));
        premises.push(self.dlf(&waiting(r, q), tag));
        Way::by(Rule::Prog, premises)
    }

    /// RESP: □(P ⇒ ◇Q) from conv(R ∧ ¬Q), leadsto(R ∧ ¬Q, R ∨ Q) and □(P ∧ ¬Q ⇒ R).
    fn resp(&mut self, trigger: &Trigger, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = self.wait_ends(q, r, tag);
        premises.extend(self.starts_waiting(trigger, q, r, tag));
        Way::by(Rule::Resp, premises)
    }

    /// UNTIL: □(P ⇒ (S until Q)) from RESP's premises and □(R ∧ ¬Q ⇒ S).
    ///
    /// START is the same at the first position, where `◇Q` is `⊤ until Q`.
    fn until(
        &mut self,
        rule: Rule,
        trigger: &Trigger,
        s: &Term,
        q: &Term,
        r: &Term,
        tag: &Tag,
    ) -> Way {
        let mut premises = self.wait_ends(q, r, tag);
        premises.extend(self.holds_while_waiting(trigger, s, q, r, tag));
        Way::by(rule, premises)
    }
}
