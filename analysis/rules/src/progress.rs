//! The rules that reach a goal Q through an intermediate predicate R.

use eventb_logic::{Op, Term};

use crate::Rule;
use crate::duty::Tag;
use crate::goal::{Goal, Way};
use crate::planner::Planner;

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

impl Planner<'_> {
    /// The choices of R: `via`, then the defaults, which serve a conjunct that `via` is not meant for.
    fn intermediates(&self, defaults: &[&Term]) -> Vec<Term> {
        let mut all: Vec<Term> = Vec::new();
        for r in self.property.clauses.via.iter().chain(defaults.iter().copied()) {
            if !all.contains(r) {
                all.push(r.clone());
            }
        }
        all
    }

    /// The ways to `□(P ⇒ ◇Q)` that are not reductions.
    pub(crate) fn ways_to_respond(&mut self, p: &Term, q: &Term, tag: &Tag) -> Vec<Way> {
        let mut ways = Vec::new();
        for r in self.intermediates(&[p]) {
            ways.extend([self.resp(p, q, &r, tag), self.prog(p, q, &r, tag)]);
        }
        let at = if self.property.clauses.variant.is_empty() { 0 } else { ways.len() };
        ways.splice(at..at, self.trans(p, q, tag));
        ways
    }

    /// The ways to `□(P ⇒ (S until Q))`.
    pub(crate) fn ways_to_wait(&mut self, p: &Term, s: &Term, q: &Term, tag: &Tag) -> Vec<Way> {
        self.intermediates(&[p, s]).iter().map(|r| self.until(p, s, q, r, tag)).collect()
    }

    /// The ways to `◇Q`, or to `S until Q`.
    pub(crate) fn ways_to_start(&mut self, s: Option<&Term>, q: &Term, tag: &Tag) -> Vec<Way> {
        let top = Term::top();
        let choices = self.intermediates(&[s.unwrap_or(&top), &top]);
        choices.iter().map(|r| self.start(s, q, r, tag)).collect()
    }

    /// leadsto(R ∧ ¬Q, R ∨ Q), which goes without saying when R is ⊤.
    fn keeps_waiting(&mut self, q: &Term, r: &Term, tag: &Tag) -> Option<Goal> {
        (!r.is(Op::Top)).then(|| self.leadsto(&waiting(r, q), &either(r, q), tag))
    }

    /// conv(R ∧ ¬Q) and leadsto(R ∧ ¬Q, R ∨ Q).
    fn wait_ends(&mut self, q: &Term, r: &Term, tag: &Tag) -> Vec<Goal> {
        let converges = self.convergent(&waiting(r, q), tag);
        [converges].into_iter().chain(self.keeps_waiting(q, r, tag)).collect()
    }

    /// □(P ∧ ¬Q ⇒ R).
    fn starts_waiting(&mut self, p: &Term, q: &Term, r: &Term, tag: &Tag) -> Option<Goal> {
        self.side_invariant(&waiting(p, q), r, tag, "via")
    }

    /// PROG: □(P ⇒ ◇Q) from div(¬R), leadsto(R ∧ ¬Q, R ∨ Q), □(P ∧ ¬Q ⇒ R) and dlf(R ∧ ¬Q).
    fn prog(&mut self, p: &Term, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = vec![self.divergent(&r.negated(), tag)];
        premises.extend(self.keeps_waiting(q, r, tag));
        premises.extend(self.starts_waiting(p, q, r, tag));
        premises.push(self.dlf(&waiting(r, q), tag));
        Way::by(Rule::Prog, premises)
    }

    /// RESP: □(P ⇒ ◇Q) from conv(R ∧ ¬Q), leadsto(R ∧ ¬Q, R ∨ Q) and □(P ∧ ¬Q ⇒ R).
    fn resp(&mut self, p: &Term, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = self.wait_ends(q, r, tag);
        premises.extend(self.starts_waiting(p, q, r, tag));
        Way::by(Rule::Resp, premises)
    }

    /// UNTIL: □(P ⇒ (S until Q)) from RESP's premises and □(R ∧ ¬Q ⇒ S).
    fn until(&mut self, p: &Term, s: &Term, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = self.wait_ends(q, r, tag);
        let starts = self.starts_waiting(p, q, r, tag);
        let own_tag = if starts.is_some() { tag.with("until") } else { tag.clone() };
        premises.extend(starts);
        premises.extend(self.side_invariant(&waiting(r, q), s, &own_tag, "holds"));
        Way::by(Rule::Until, premises)
    }

    /// START: ◇Q or S until Q from RESP's or UNTIL's premises, with init(R ∨ Q) in place of
    /// □(P ∧ ¬Q ⇒ R).
    fn start(&mut self, s: Option<&Term>, q: &Term, r: &Term, tag: &Tag) -> Way {
        let mut premises = self.wait_ends(q, r, tag);
        premises.extend((!r.is(Op::Top)).then(|| self.init(&either(r, q), tag)));
        premises.extend(s.and_then(|s| self.side_invariant(&waiting(r, q), s, tag, "holds")));
        Way::by(Rule::Start, premises)
    }
}
