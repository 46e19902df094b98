//! Which rules to try on a temporal formula, and in which order.

use eventb_logic::Temporal::{Always, Eventually};
use eventb_logic::{Op, Shape, Temporal, Term, Trigger};

use crate::Rule;
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::schema::Tag;

/// Whether it reads as `P ⇒ ◇F`, or as `◇F`.
fn is_response(formula: &Temporal) -> bool {
    match formula {
        Temporal::Implies(premise, promise) => {
            premise.is_local() && matches!(**promise, Eventually(_))
        }
        _ => matches!(formula, Eventually(_)),
    }
}

impl Planner<'_> {
    pub(crate) fn temporal(&mut self, formula: &Temporal, tag: &Tag) -> Goal {
        let shape = Shape::of(formula);
        if let Shape::Initially(p) = &shape {
            let mut goal = self.init(p, tag);
            goal.ways.extend(p.is_positional().then(|| self.step(&Term::top(), p, tag)));
            return goal;
        }
        let mut ways = self.ways(shape, tag);
        ways.retain(|way| way.subgoals.iter().all(Goal::is_derivable));
        // These fit by giving up a part of the formula, so the normal form may do better.
        let gives_up = |way: &Way| match way.rule {
            Some(Rule::BoxDia1) => way.can_use(Rule::Normal),
            rule => matches!(rule, Some(Rule::BoxOr | Rule::Hence)),
        };
        if ways.iter().all(gives_up) {
            let normal = self.normal(formula, !ways.is_empty(), tag);
            ways.splice(0..0, normal.filter(|way| way.subgoals.iter().all(Goal::is_derivable)));
        }
        self.goal(formula.clone(), ways, tag)
    }

    fn ways(&mut self, shape: Shape<'_>, tag: &Tag) -> Vec<Way> {
        let is_plain = |trigger: &Trigger| trigger.condition.is_none();
        match shape {
            Shape::Initially(_) | Shape::Other => Vec::new(),
            Shape::Invariant(q) => self.ways_to_invariant(&q, tag),
            Shape::Conjunction(parts) => vec![self.and(parts, tag)],
            Shape::Universal(names, body) => vec![self.all(names, body, tag)],
            Shape::Response { trigger, hold: Some(s), goal } if trigger.recurs => {
                self.ways_to_wait(&trigger, &s, &goal, tag)
            }
            Shape::Response { trigger, hold: Some(s), goal } => {
                self.ways_to_start(&trigger, Some(&s), &goal, tag)
            }
            Shape::Response { trigger, hold: None, goal } => {
                let f = Temporal::of(&goal);
                let mut ways = Vec::from_iter(self.wait(&trigger, f.clone(), tag));
                ways.extend(match (trigger.recurs, is_plain(&trigger)) {
                    (false, _) => self.ways_to_start(&trigger, None, &goal, tag),
                    (true, true) => self.ways_to_recur(&goal, tag),
                    (true, false) => self.ways_to_respond(&trigger, &goal, tag),
                });
                ways.extend(self.ways_around_trigger(&trigger, &f, tag));
                ways
            }
            Shape::Unless { trigger, hold, release }
                if trigger.recurs && is_plain(&trigger) && release.is(Op::Bottom) =>
            {
                vec![self.reduce(Rule::Box, &Temporal::of(&hold).always(), tag)]
            }
            Shape::Unless { trigger, hold, release } => {
                self.ways_to_hold(&trigger, &hold, &release, tag)
            }
            Shape::Henceforth { trigger, body } if is_plain(&trigger) => {
                vec![self.reduce(Rule::Box, &body.clone().always(), tag)]
            }
            Shape::Henceforth { trigger, body } => self.ways_to_go_on(&trigger, body, tag),
            Shape::Persistence { trigger, goal } => {
                let f = Temporal::of(&goal).always();
                match (trigger.recurs, is_plain(&trigger)) {
                    (false, true) => self.ways_to_persist(&goal, tag),
                    (true, true) => vec![self.reduce(Rule::BoxDia2, &f.eventually(), tag)],
                    (_, false) => {
                        let mut ways = Vec::from_iter(self.wait(&trigger, f.clone(), tag));
                        ways.extend(self.ways_around_trigger(&trigger, &f, tag));
                        ways.extend(self.ways_to_settle(&trigger, &goal, tag));
                        ways
                    }
                }
            }
            Shape::Sometime { trigger, body } => match (trigger.recurs, is_plain(&trigger)) {
                (false, true) => self.ways_to_nested_persistence(body, tag),
                (true, true) => self.ways_to_nested_recurrence(body, tag),
                (_, false) => self.ways_around_trigger(&trigger, body, tag),
            },
        }
    }

    /// The ways to `□(P ⇒ ◇F)` that do without P or without F.
    fn ways_around_trigger(&mut self, trigger: &Trigger, f: &Temporal, tag: &Tag) -> Vec<Way> {
        let Some(p) = trigger.condition.as_ref().filter(|_| trigger.recurs || !f.is_local()) else {
            return Vec::new();
        };
        let recurring = self.reduce(Rule::BoxDia1, &f.clone().eventually().always(), tag);
        let never = Temporal::of(p).is_local().then(|| self.box_or(p, tag));
        [recurring].into_iter().chain(never).collect()
    }

    /// The ways to `□◇F`. Where two reductions lead to the same goal, `by` picks between them.
    fn ways_to_nested_recurrence(&mut self, f: &Temporal, tag: &Tag) -> Vec<Way> {
        let by_persistence = matches!(self.by, Some(Rule::BoxDia2 | Rule::DiaBox2 | Rule::DiaBox3));
        let (rule, premise) = match f {
            Always(body) if is_response(body) && !by_persistence => (Rule::BoxDia3, f.clone()),
            Always(_) => (Rule::BoxDia2, f.clone().eventually()),
            // `□◇◇□F`, as `◇◇` is `◇`.
            Eventually(inner) if matches!(**inner, Always(_)) => (Rule::BoxDia2, f.clone()),
            _ => return Vec::new(),
        };
        vec![self.reduce(rule, &premise, tag)]
    }

    /// The ways to `◇F`, where F is `□` of a formula that is not local.
    fn ways_to_nested_persistence(&mut self, f: &Temporal, tag: &Tag) -> Vec<Way> {
        let Always(body) = f else { return Vec::new() };
        let body = &**body;
        let (rule, premise) = match body {
            Always(inner) if is_response(inner) && self.by != Some(Rule::DiaBox1) => {
                (Rule::DiaBox2, body.clone())
            }
            Always(_) => (Rule::DiaBox1, body.clone().eventually()),
            Eventually(inner) if matches!(**inner, Always(_)) => (Rule::DiaBox3, body.clone()),
            _ if is_response(body) => (Rule::DiaBox2, f.clone()),
            _ => return Vec::new(),
        };
        vec![self.reduce(rule, &premise, tag)]
    }
}
