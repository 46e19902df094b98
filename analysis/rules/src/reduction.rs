//! The rules that pass a goal on to simpler temporal formulas.

use eventb_logic::{Modal, Temporal, Term, Trigger, Var};

use crate::Rule;
use crate::goal::{Goal, Way};
use crate::invariance::always;
use crate::planner::Planner;
use crate::schema::Tag;

/// A normal form is normal, so more than a few within one another would be a loop.
const MAX_NORMAL_FORMS: usize = 8;

impl Planner<'_> {
    /// The rules □, □◇1, □◇2, □◇3, ◇□1, ◇□2 and ◇□3, each of which has one premise; see
    /// [`Rule::statement`].
    pub(crate) fn reduce(&mut self, rule: Rule, premise: &Temporal, tag: &Tag) -> Way {
        Way::by(rule, [self.temporal(premise, tag)])
    }

    /// □∨: □(P ⇒ ◇F) from □¬P.
    pub(crate) fn box_or(&mut self, p: &Term, tag: &Tag) -> Way {
        self.reduce(Rule::BoxOr, &always(p.negated()), tag)
    }

    /// EXT: a temporal formula F of M, never a judgement, from F of M̃.
    pub(crate) fn ext(&mut self, f: &Temporal, tag: &Tag) -> Goal {
        Goal::new(f.clone(), vec![self.reduce(Rule::Ext, f, tag)])
    }

    /// AND: F ∧ G from F and G.
    pub(crate) fn and(&mut self, parts: &[Temporal], tag: &Tag) -> Way {
        let numbered = (1..).zip(parts);
        Way::by(
            Rule::And,
            numbered.map(|(n, part)| self.temporal(part, &tag.with(format!("part{n}")))),
        )
    }

    /// ALL: ∀p·F from F for an arbitrary p.
    pub(crate) fn all(&mut self, names: &[Var], body: &Temporal, tag: &Tag) -> Way {
        let (fixed, renaming) = self.fix_arbitrary(names);
        let body = Temporal::of(&renaming.apply(&body.to_term()));
        self.with_instances(&fixed, &body, |planner| planner.reduce(Rule::All, &body, tag))
    }

    /// NORMAL: a formula from its normal form, if that is another.
    pub(crate) fn normal(
        &mut self,
        formula: &Temporal,
        is_alternative: bool,
        tag: &Tag,
    ) -> Option<Way> {
        let normal = formula.normal_form(&self.changing);
        if normal == *formula
            || self.normalised.len() == MAX_NORMAL_FORMS
            || self.normalised.contains(&normal)
            || (is_alternative && !self.admits_alternative())
        {
            return None;
        }
        self.normalised.push(normal.clone());
        let way = self.reduce(Rule::Normal, &normal, tag);
        self.normalised.pop();
        Some(way)
    }

    /// WAIT: □(◇A ∧ L ⇒ ◇F) from □(A ∧ L ⇒ ◇F), where L stays true once it is. So an assumption
    /// such as `◇□¬[fail]` is in force while the goal is awaited.
    pub(crate) fn wait(&mut self, trigger: &Trigger, f: Temporal, tag: &Tag) -> Option<Way> {
        let condition = trigger.condition();
        let mut parts = condition.conjuncts();
        let (index, awaited) =
            parts.iter().enumerate().find_map(|(index, part)| match part.as_modal()? {
                (Modal::Eventually, [awaited]) => Some((index, awaited.clone())),
                _ => None,
            })?;
        parts.remove(index);
        let lasting = self.lasting(&Term::and(parts.into_iter().cloned()));
        let later = Trigger { recurs: true, condition: Some(Term::and([awaited, lasting])) };
        Some(self.reduce(Rule::Wait, &later.promises(f.eventually()), tag))
    }
}
