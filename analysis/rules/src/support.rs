//! What every derivation needs besides its claim: well-definedness, and the helper invariants.

use eventb_logic::{Kind as TermKind, Name, Op, Property, Term, well_definedness};

use crate::Statement;
use crate::goal::{Goal, Way};
use crate::invariance::always;
use crate::judgement::speaks_of_the_step;
use crate::planner::Planner;
use crate::schema::{Kind, Tag};

pub(crate) fn helper_label(index: usize) -> Name {
    format!("invariant{}", index + 1).into()
}

impl Planner<'_> {
    /// The helper invariants are proved by one induction, in which each may assume all.
    pub(crate) fn support(&mut self) -> Vec<Goal> {
        let Property { constraint, claim, fair, clauses, .. } = self.property;
        let plain = Tag::default();
        let mut goals = Vec::new();
        let (condition, tag) = (well_definedness(constraint), plain.with("constraint"));
        goals.extend(self.defined("the constraint", condition, &tag, Kind::ConstraintDefined));
        let arguments = fair.iter().flat_map(|fair| fair.group.terms());
        let terms = claim.as_terms().into_iter().chain(arguments.chain(&clauses.via).cloned());
        goals.extend(self.defined("the property", self.definedness(terms), &plain, |goal| {
            if speaks_of_the_step(&goal) {
                Kind::ClaimDefinedOnSteps(goal)
            } else {
                Kind::ClaimDefined(goal)
            }
        }));
        for (index, invariant) in clauses.invariants.iter().enumerate() {
            self.helper_in_hand = Some(index);
            let (condition, tag) =
                (self.definedness([invariant.clone()]), plain.with(helper_label(index)));
            let defined = self.defined("the helper invariant", condition, &tag, |goal| {
                Kind::HelperDefined(index, goal)
            });
            let inductive = self.inv1(invariant, &tag);
            let holds = self.goal(always(invariant.clone()), vec![inductive], &tag);
            let own = defined.into_iter().chain([holds]);
            goals.extend(own.map(|goal| Goal { helper: Some(index), ..goal }));
        }
        self.helper_in_hand = None;
        goals
    }

    fn defined(
        &mut self,
        what: &'static str,
        condition: Term,
        tag: &Tag,
        kind: impl FnOnce(Term) -> Kind,
    ) -> Option<Goal> {
        (!condition.is(Op::Top)).then(|| {
            let way = Way::directly([self.schema(tag, kind(condition))]);
            Goal::new(Statement::WellDefined(what), vec![way])
        })
    }

    /// What must hold at every position for the terms to be well defined. Within one position a
    /// formula is read from left to right. Under a temporal operator, only the earlier conditions
    /// that never change still protect it, as `p ∈ dom(f)` does in `∀p·p ∈ dom(f) ⇒ ◇(x = f(p))`.
    pub(crate) fn definedness(&self, terms: impl IntoIterator<Item = Term>) -> Term {
        let whole = |term: Term| [well_definedness(&term), self.defined_elsewhere(&term)];
        Term::and(terms.into_iter().flat_map(whole))
    }

    fn defined_elsewhere(&self, term: &Term) -> Term {
        if !term.is_modal() || !term.may_be_undefined() {
            return Term::top();
        }
        let protection = |known: &Term| {
            Term::and(
                known.conjuncts().into_iter().filter(|own| own.is_rigid(&self.changing)).cloned(),
            )
        };
        let in_turn = |parts: &[&Term], undecided: fn(&Term) -> Term| {
            parts.iter().rev().fold(Term::top(), |later, part| {
                let later = Term::implies(protection(&undecided(part)), later);
                Term::and([self.defined_elsewhere(part), later])
            })
        };
        let parts: Vec<&Term> = term.children().collect();
        match term.kind() {
            TermKind::Op(Op::Modal(modal), _) if modal.reads_other_positions() => {
                self.definedness(parts.into_iter().cloned())
            }
            TermKind::Op(Op::And | Op::Implies, _) => in_turn(&parts, Term::clone),
            TermKind::Op(Op::Or, _) => in_turn(&parts, Term::negated),
            TermKind::Op(Op::Cond, _) => Term::and([
                in_turn(&parts[..2], Term::clone),
                in_turn(&[parts[0], parts[2]], Term::negated),
            ]),
            TermKind::Bind(binding) => Term::forall(&binding.vars, in_turn(&parts, Term::clone)),
            _ => Term::and(parts.into_iter().map(|part| self.defined_elsewhere(part))),
        }
    }
}
