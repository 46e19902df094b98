//! TIMER, the rule that fits every temporal formula.

use eventb_logic::{Claim, Modal, Temporal, Term};

use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::schema::{Kind, Schema, Tag};
use crate::{Rule, Statement};

impl Planner<'_> {
    /// Whether a clause speaks of the future. Such a clause describes a violating trace.
    fn looks_ahead(&self) -> bool {
        use Modal::*;
        let is_future = |modal| matches!(modal, Always | Eventually | Until | Unless | StepsTo);
        self.property.clauses.terms().any(|term| term.has_modal(&is_future))
    }

    /// Adds TIMER to the ways to the claim, if it is asked for or needed. If so, gives the claim's
    /// negation, which all premises may then assume of the first position.
    pub(crate) fn by_contradiction(&mut self, claim: &mut Goal) -> Option<Term> {
        let Claim::Temporal(formula) = &self.property.claim else { return None };
        let is_only_way = self.by == Some(Rule::Timer) || !claim.is_derivable();
        if !is_only_way && !self.looks_ahead() {
            return None;
        }
        let violation = formula.negated().to_term();
        let ways = self.timer(formula, &violation);
        let at = if is_only_way { 0 } else { claim.ways.len() };
        claim.ways.splice(at..at, ways);
        Some(violation)
    }

    /// TIMER: any formula from var_c(t, ⊤) of M̃, on the fair traces that violate it. Such a trace
    /// would be an infinite descent.
    ///
    /// With no variant, it is enough that the violation cannot begin, or that it promises something
    /// that no step allows.
    fn timer(&mut self, formula: &Temporal, violation: &Term) -> Vec<Way> {
        let (tag, top) = (Tag::default(), Term::top());
        let mut premises = Vec::new();
        if self.property.clauses.variant.is_empty() {
            for part in violation.conjuncts() {
                if let Some((Modal::Eventually, [promised])) = part.as_modal() {
                    premises.extend(self.step(&top, &promised.negated(), &tag).subgoals);
                }
            }
        }
        let defined = self.variant_defined(&top, &tag);
        let kind = Kind::VarC(self.variant.clone(), top.clone());
        let steps = self.add(Schema { tag: tag.clone(), kind, with_ext: true });
        let way = Way::directly(defined.into_iter().chain([steps]));
        premises.push(Goal::new(Statement::VarC(self.variant.clone(), top), vec![way]));
        if self.property.clauses.variant.is_empty() {
            let first = self.schema(&tag, Kind::Init(formula.to_term()));
            premises.push(Goal::new(formula.clone(), vec![Way::directly([first])]));
        }
        premises.into_iter().map(|premise| Way::by(Rule::Timer, [premise])).collect()
    }
}
