//! Which rules fit a temporal formula, and those for invariance, persistence and nesting.

use eventb_logic::Temporal::{Always, And, Eventually, Implies, State, Until};
use eventb_logic::{Temporal, Term};

use crate::Rule;
use crate::duty::Tag;
use crate::goal::{Goal, Way};
use crate::lemma::is_evident;
use crate::planner::Planner;

pub(crate) fn always(p: Term) -> Temporal {
    State(p).always()
}

/// Reads `P ⇒ F` as `(P, F)`, and any other `F` as `(⊤, F)`.
pub(crate) fn triggered(formula: &Temporal) -> (Term, &Temporal) {
    match formula {
        Implies(premise, conclusion) if let State(p) = &**premise => (p.clone(), conclusion),
        _ => (Term::top(), formula),
    }
}

/// Whether it reads as `P ⇒ ◇F`.
fn is_response(formula: &Temporal) -> bool {
    matches!(triggered(formula).1, Eventually(_))
}

impl Planner<'_> {
    pub(crate) fn temporal(&mut self, formula: &Temporal, tag: &Tag) -> Goal {
        let ways = match formula {
            State(p) => return self.init(p, tag),
            And(parts) => vec![self.and(parts, tag)],
            Always(body) => self.ways_to_always(body, tag),
            Eventually(body) => match &**body {
                State(q) => self.ways_to_start(None, q, tag),
                Always(body) => self.ways_to_persist(body, tag),
                _ => Vec::new(),
            },
            Until(s, q) if let (State(s), State(q)) = (&**s, &**q) => {
                self.ways_to_start(Some(s), q, tag)
            }
            _ => Vec::new(),
        };
        self.goal(formula.clone(), ways, tag)
    }

    /// The ways to `□body`.
    fn ways_to_always(&mut self, body: &Temporal, tag: &Tag) -> Vec<Way> {
        match body {
            State(q) => return self.ways_to_invariant(q, tag),
            Always(_) => return vec![self.box_box(body, tag)],
            Eventually(f) => return self.ways_to_recur(f, tag),
            _ => {}
        }
        match triggered(body) {
            (p, Eventually(f)) => {
                let direct = f.as_state().map(|q| self.ways_to_respond(&p, q, tag));
                let mut ways = direct.unwrap_or_default();
                let recurring = self.box_dia1(f, tag);
                if recurring.subgoals.iter().all(Goal::is_derivable) {
                    ways.push(recurring);
                }
                ways.push(self.box_or(&p, tag));
                ways
            }
            (p, Until(s, q)) if let (State(s), State(q)) = (&**s, &**q) => {
                self.ways_to_wait(&p, s, q, tag)
            }
            _ => Vec::new(),
        }
    }

    /// The ways to `□Q`.
    fn ways_to_invariant(&mut self, q: &Term, tag: &Tag) -> Vec<Way> {
        let through = self.property.clauses.via.as_ref().map(|p| self.inv2(Some(p), q, tag));
        let direct = [self.inv1(q, tag), self.inv2(None, q, tag)];
        // Beside a progress claim, `via` is meant for that.
        if self.property.claim.states().len() == 1 {
            through.into_iter().chain(direct).collect()
        } else {
            direct.into_iter().chain(through).collect()
        }
    }

    /// The ways to `□◇F`. Where two reductions lead to the same goal, `by` picks between them.
    fn ways_to_recur(&mut self, f: &Temporal, tag: &Tag) -> Vec<Way> {
        let by_persistence = matches!(self.by, Some(Rule::BoxDia2 | Rule::DiaBox2 | Rule::DiaBox3));
        match f {
            State(q) => {
                let mut ways = vec![self.live(q, tag)];
                let is_asked = matches!(self.by, Some(Rule::Resp | Rule::Prog));
                if is_asked || self.property.clauses.via.is_some() {
                    ways.extend(self.ways_to_respond(&Term::top(), q, tag));
                } else {
                    ways.extend(self.trans(&Term::top(), q, tag));
                }
                ways
            }
            Always(body) if is_response(body) && !by_persistence => vec![self.box_dia3(f, tag)],
            Always(_) => vec![self.box_dia2(f, tag)],
            // `□◇◇□F`, as `◇◇` is `◇`.
            Eventually(inner) if matches!(**inner, Always(_)) => vec![self.box_dia2(inner, tag)],
            _ => Vec::new(),
        }
    }

    /// The ways to `◇□body`.
    fn ways_to_persist(&mut self, body: &Temporal, tag: &Tag) -> Vec<Way> {
        match body {
            State(p) => {
                let via = self.property.clauses.via.as_ref();
                let mut ways = vec![self.pers(p, tag), self.stable(via.unwrap_or(p), p, tag)];
                if via.is_some() || !self.helpers.is_empty() {
                    ways.reverse();
                }
                ways.extend(via.map(|_| self.stable(p, p, tag)));
                ways
            }
            Always(inner) if is_response(inner) && self.by != Some(Rule::DiaBox1) => {
                vec![self.dia_box2(inner, tag)]
            }
            Always(_) => vec![self.dia_box1(body, tag)],
            Eventually(inner) if matches!(**inner, Always(_)) => vec![self.dia_box3(body, tag)],
            _ if is_response(body) => vec![self.dia_box2(body, tag)],
            _ => Vec::new(),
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
        let recurs = self.goal(State(r.clone()).eventually().always(), vec![live], tag);
        let premises = [recurs, self.leadsto(r, r, tag)];
        Way::by(Rule::Stable, premises.into_iter().chain(self.side_invariant(r, p, tag, "via")))
    }

    /// □: □□F from □F.
    fn box_box(&mut self, always_f: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::Box, [self.temporal(always_f, tag)])
    }

    /// □∨: □(P ⇒ ◇F) from □¬P.
    fn box_or(&mut self, p: &Term, tag: &Tag) -> Way {
        Way::by(Rule::BoxOr, [self.temporal(&always(p.negated()), tag)])
    }

    /// □◇1: □(P ⇒ ◇F) from □◇F.
    fn box_dia1(&mut self, f: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::BoxDia1, [self.temporal(&f.clone().eventually().always(), tag)])
    }

    /// □◇2: □◇□F from ◇□F.
    fn box_dia2(&mut self, always_f: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::BoxDia2, [self.temporal(&always_f.clone().eventually(), tag)])
    }

    /// □◇3: □◇□(P ⇒ ◇F) from □(P ⇒ ◇F).
    fn box_dia3(&mut self, progress: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::BoxDia3, [self.temporal(progress, tag)])
    }

    /// ◇□1: ◇□□F from ◇□F.
    fn dia_box1(&mut self, always_f: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::DiaBox1, [self.temporal(&always_f.clone().eventually(), tag)])
    }

    /// ◇□2: ◇□□(P ⇒ ◇F) from □(P ⇒ ◇F).
    fn dia_box2(&mut self, response: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::DiaBox2, [self.temporal(&response.clone().always(), tag)])
    }

    /// ◇□3: ◇□◇□F from ◇□F.
    fn dia_box3(&mut self, persistence: &Temporal, tag: &Tag) -> Way {
        Way::by(Rule::DiaBox3, [self.temporal(persistence, tag)])
    }

    /// EXT: a temporal formula F of M, never a judgement, from F of M̃.
    pub(crate) fn ext(&mut self, f: &Temporal, tag: &Tag) -> Goal {
        Goal::new(f.clone(), vec![Way::by(Rule::Ext, [self.temporal(f, tag)])])
    }

    /// AND: F ∧ G from F and G.
    fn and(&mut self, parts: &[Temporal], tag: &Tag) -> Way {
        let numbered = (1..).zip(parts);
        Way::by(
            Rule::And,
            numbered.map(|(n, part)| self.temporal(part, &tag.with(format!("part{n}")))),
        )
    }
}
