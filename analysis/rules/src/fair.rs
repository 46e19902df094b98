//! FAIR: leaving a predicate with the help of fair events.

use eventb_logic::{Op, Strength, Substitution, Temporal, Term, Trigger};

use crate::goal::{Goal, Way};
use crate::helpful::Helper;
use crate::judgement::holds;
use crate::planner::Planner;
use crate::schema::{Due, Kind, Tag};
use crate::{Rule, Statement};

impl Helper {
    fn unpinned(&self) -> Term {
        self.when.clone().unwrap_or_else(|| self.group.enabled())
    }

    /// H, for the value of the family that its names stand for.
    fn condition(&self) -> Term {
        let pins =
            self.pinned.iter().map(|(var, term)| Term::binary(Op::Eq, var.term(), term.clone()));
        Term::and([self.unpinned()].into_iter().chain(pins))
    }

    /// That H holds for some value of the family.
    fn is_due(&self) -> Term {
        let pins = self.pinned.iter().map(|(var, term)| (var.name.clone(), term.clone()));
        Term::exists(&self.group.family, Substitution::from_iter(pins).apply(&self.unpinned()))
    }
}

impl Planner<'_> {
    /// The ways to conv(P) by FAIR. A strongly fair event with no `when` is tried as due while it
    /// is enabled, and then as always due.
    pub(crate) fn fair(&mut self, p: &Term, tag: &Tag) -> Vec<Way> {
        let mut helpers = self.helpers.clone();
        if helpers.is_empty() {
            return Vec::new();
        }
        let mut ways = vec![self.var_f(p, &helpers, tag)];
        let is_open =
            |helper: &Helper| helper.strength == Strength::Strong && helper.when.is_none();
        if helpers.iter().any(is_open) {
            let open = helpers.iter_mut().filter(|helper| is_open(helper));
            open.for_each(|helper| helper.when = Some(Term::top()));
            ways.push(self.var_f(p, &helpers, tag));
        }
        ways
    }

    /// FAIR: conv(P) on fair traces, with helpful events h and their conditions H, from
    ///
    /// - COVER: P ⊢ some H holds; or else REST: each step from P with no H into P lowers t;
    /// - ENABLED: P, H ⊢ h is enabled; for a strongly fair h, □(P ∧ H ⇒ ◇(enabled(h) ∨ ¬P ∨ ¬H));
    /// - KEEP: P, G, A, P′ ⊢ t′ ≤ t for every event;
    /// - DEC: P, H, G, A, P′ ⊢ t falls, for h;
    /// - STAY: P, H, G, A, P′ ⊢ H′, or t falls, for every event.
    ///
    /// On a trace that stayed in P, t would stop falling. Some H would then hold for good, and
    /// fairness would give a step of its h.
    fn var_f(&mut self, p: &Term, helpers: &[Helper], tag: &Tag) -> Way {
        let variant = self.variant.clone();
        let mut defined = Vec::from_iter(self.variant_defined(p, tag));
        let conditions = helpers.iter().map(|helper| {
            let arguments = helper.pinned.iter().map(|(_, term)| self.definedness([term.clone()]));
            let when = helper.when.clone().unwrap_or_else(Term::top);
            let arguments = Term::implies(when.clone(), Term::and(arguments));
            Term::and([self.definedness([when]), arguments])
        });
        defined.extend(self.unless_trivial("FAIR/WD", p, Term::and(conditions), tag));

        let (mut rest, mut subgoals) = (Vec::new(), Vec::new());
        for helper in helpers.iter().filter(|helper| helper.when.is_some()) {
            let (due, tag) = (Term::and([p.clone(), helper.condition()]), tag.then(&helper.tag));
            let at_once = self.schema(&tag, holds("FAIR/ENABLED", &due, helper.group.enabled()));
            match helper.strength {
                Strength::Weak => rest.push(at_once),
                Strength::Strong => subgoals.push(self.enabled_again(&due, helper, at_once, &tag)),
            }
        }
        let due = |helper: &Helper| Due {
            members: helper.group.members.clone(),
            condition: helper.condition(),
            tag: helper.tag.clone(),
        };
        let steps = Kind::VarF(variant.clone(), p.clone(), helpers.iter().map(due).collect());
        let some_due = Term::or(helpers.iter().map(Helper::is_due));
        let none_due = Term::and([p.clone(), some_due.negated()]);
        let cover = self.schema(tag, holds("FAIR/COVER", p, some_due));
        rest.push(self.schema(tag, steps));
        let falls = self.schema(tag, Kind::Falls(variant.clone(), none_due, p.clone()));
        let ways = [cover, falls].map(|first| Way {
            subgoals: subgoals.clone(),
            ..Way::directly(defined.iter().chain([&first]).chain(&rest).copied())
        });
        Way::by(Rule::Fair, [Goal::new(Statement::VarF(variant, p.clone()), ways.into())])
    }

    /// `□(due ⇒ ◇(enabled(h) ∨ ¬due))`: by a lemma, or by the rules with the weakly fair events.
    fn enabled_again(&mut self, due: &Term, helper: &Helper, at_once: usize, tag: &Tag) -> Goal {
        let trigger = Trigger { recurs: true, condition: Some(due.clone()) };
        let reached = Term::or([helper.group.enabled(), due.negated()]);
        let formula = trigger.promises(Temporal::of(&reached).eventually());
        let tag = tag.with("enabled");
        let helpers = self.helpers.clone();
        self.helpers.retain(|other| other.strength == Strength::Weak);
        let mut goal = self.with_instances(&helper.group.family, &formula, |planner| {
            let waits = Term::and([due.clone(), helper.group.enabled().negated()]);
            let mut ways = vec![Way::by(Rule::Live, [planner.convergent(&waits, &tag)])];
            ways.extend(planner.chains(&trigger, &reached, &tag));
            let goal = planner.goal(formula.clone(), Vec::new(), &tag);
            Goal { ways: goal.ways.into_iter().chain(ways).collect(), ..goal }
        });
        self.helpers = helpers;
        // With no lemma that fits, the plain implication is the most telling thing to show.
        let is_cited = goal.ways.first().is_some_and(|way| way.rule.is_none());
        goal.ways.insert(usize::from(is_cited), Way::directly([at_once]));
        goal.aside()
    }
}
