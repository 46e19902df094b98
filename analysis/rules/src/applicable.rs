//! The rules that a user may ask for, with the clauses to start from.

use eventb_logic::{Claim, Clauses, Helpful, Op, Property, Temporal, Term};

use crate::duty::{Helper, Tag};
use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::temporal::triggered;
use crate::{Rule, Statement};

/// Each rule that is worth naming in `by`, with the property's clauses as they should then be: those that
/// it has, `by`, and the default of each that the rule needs.
pub fn applicable_rules(property: &Property) -> Vec<(Rule, Clauses)> {
    let fitting = Rule::ALL.into_iter().filter_map(|rule| {
        let mut planner = Planner::new(property, Some(rule));
        // Only the shape of the derivations matters here, so the events need not be at hand.
        planner.helpers.extend(property.fair.iter().map(|fair| Helper {
            event: fair.group.members[0].clone(),
            enabled: Term::top(),
            when: None,
            tag: Tag::default(),
        }));
        let mut claim = planner.claim();
        let fits = match rule {
            Rule::Trans => property.clauses.using.len() > 1 && claim.can_use(Rule::Resp),
            Rule::Fair => claim.can_use(rule),
            _ => is_at_hand(&claim, rule),
        };
        claim.restrict(rule);
        (fits && claim.is_derivable()).then(|| (rule, clauses_for(property, rule, &claim)))
    });
    fitting.collect()
}

/// Whether `rule` concludes the goal, a conjunct of it, or what it cannot but be reduced to.
fn is_at_hand(goal: &Goal, rule: Rule) -> bool {
    let passes_on = |way: &Way| way.rule.is_some_and(|own| own.is_reduction() || own == Rule::And);
    let mut inner =
        goal.ways.iter().filter(|way| way.rule != Some(Rule::BoxOr)).flat_map(|way| &way.subgoals);
    goal.ways.iter().any(|way| way.rule == Some(rule))
        || goal.ways.iter().all(passes_on) && inner.any(|goal| is_at_hand(goal, rule))
}

fn clauses_for(property: &Property, rule: Rule, claim: &Goal) -> Clauses {
    use Rule::*;
    let mut clauses = Clauses { by: Some(rule.name().into()), ..property.clauses.clone() };
    let ranks =
        matches!(rule, Conv | Div | Live | Pers | Prog | Resp | Until | Start | Stable | Fair);
    if ranks && clauses.variant.is_empty() {
        clauses.variant.push(Term::int(0));
    }
    let start = concluded_by(claim, rule).and_then(leading_predicate);
    match rule {
        Prog | Resp | Until | Start | Stable if clauses.via.is_none() => clauses.via = start,
        Inv2 if clauses.invariants.is_empty() => clauses.invariants.extend(start),
        Fair if clauses.helpful.is_empty() => {
            let helpful = |fair: eventb_logic::Fairness| Helpful { group: fair.group, when: None };
            clauses.helpful.extend(property.fair.iter().cloned().map(helpful));
        }
        _ => {}
    }
    clauses
}

fn concluded_by(goal: &Goal, rule: Rule) -> Option<&Temporal> {
    match &goal.statement {
        Statement::Claim(Claim::Temporal(formula))
            if goal.ways.iter().any(|way| way.rule == Some(rule)) =>
        {
            Some(formula)
        }
        _ => {
            goal.ways.iter().flat_map(|way| &way.subgoals).find_map(|goal| concluded_by(goal, rule))
        }
    }
}

/// The default of `via` for a formula; for `□Q`, Q.
fn leading_predicate(formula: &Temporal) -> Option<Term> {
    match formula {
        Temporal::State(p) => Some(p.clone()),
        Temporal::Until(s, _) => s.as_state().cloned(),
        Temporal::Eventually(body) if body.as_state().is_some() => Some(Term::top()),
        Temporal::Always(body) if !triggered(body).0.is(Op::Top) => Some(triggered(body).0),
        Temporal::Always(body) | Temporal::Eventually(body) => leading_predicate(body),
        _ => None,
    }
}
