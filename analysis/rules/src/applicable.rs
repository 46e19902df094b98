//! The rules that a user may ask for, with the clauses to start from.

use eventb_logic::{Claim, Clauses, Frame, Helpful, Op, Property, Shape, Temporal, Term, Trigger};

use crate::goal::{Goal, Way};
use crate::planner::Planner;
use crate::{Rule, Statement};

/// Each rule that is worth naming in `by`, with the property's clauses as they should then be: those that
/// it has, `by`, and the default of each that the rule needs.
pub fn applicable_rules(frame: &Frame, property: &Property) -> Vec<(Rule, Clauses)> {
    // These two are applied whenever they fit, so naming them changes nothing.
    let worth_naming =
        Rule::ALL.into_iter().filter(|rule| !matches!(rule, Rule::Normal | Rule::All));
    let fitting = worth_naming.filter_map(|rule| {
        let mut planner = Planner::new(frame, property, Some(rule));
        planner.choose_helpers();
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
    let ranks = matches!(
        rule,
        Conv | Div | Live | Pers | Prog | Resp | Until | Start | Stable | Fair | Settle
    );
    if ranks && clauses.variant.is_empty() {
        clauses.variant.push(Term::int(0));
    }
    let start = concluded_by(claim, rule).and_then(leading_predicate);
    match rule {
        Prog | Resp | Until | Start | Stable | Unless if clauses.via.is_none() => {
            clauses.via = start
        }
        Inv2 if clauses.invariants.is_empty() => clauses.invariants.extend(start),
        Fair if clauses.helpful.is_empty() => {
            let groups = property.fair.iter().map(|fair| fair.group.clone());
            clauses.helpful.extend(groups.map(|group| Helpful { group, when: None }));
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
    let condition = |trigger: &Trigger| trigger.condition.clone().filter(|p| !p.is(Op::Top));
    match Shape::of(formula) {
        Shape::Initially(p) | Shape::Invariant(p) | Shape::Persistence { goal: p, .. } => Some(p),
        Shape::Unless { hold, .. } => Some(hold),
        Shape::Response { trigger, hold, .. } => condition(&trigger).or(hold).or(Some(Term::top())),
        _ => None,
    }
}
