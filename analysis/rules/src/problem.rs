//! What is amiss with a property or its clauses, whatever the prover says.

use eventb_logic::{Claim, Clauses, Property};

use crate::goal::Goal;
use crate::planner::Planner;
use crate::variant::misfit;
use crate::{Lemma, Rule, applicable_rules};

/// A part of a property. Indices count from 0, through all the clauses of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Clause {
    Claim,
    Variant(usize),
    Using(usize),
    By,
    Helpful(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// A fault in the text. No derivation is complete while it stands.
    Error,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClauseProblem {
    pub clause: Clause,
    pub severity: Severity,
    pub message: String,
}

impl ClauseProblem {
    pub(crate) fn error(clause: Clause, message: String) -> ClauseProblem {
        ClauseProblem { clause, severity: Severity::Error, message }
    }

    pub(crate) fn unused(
        property: &Property,
        lemma: &Lemma,
        reason: &str,
    ) -> Option<ClauseProblem> {
        let citation = lemma.citation();
        let clause = Clause::Using(property.clauses.using.iter().position(|own| *own == citation)?);
        let message = format!("`{citation}` is not used: {reason}");
        Some(ClauseProblem { clause, severity: Severity::Note, message })
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

pub(crate) fn of_variant(property: &Property) -> Vec<ClauseProblem> {
    let terms = property.clauses.variant.iter().enumerate();
    terms
        .filter_map(|(index, term)| {
            Some(ClauseProblem::error(Clause::Variant(index), misfit(term)?))
        })
        .collect()
}

fn rule_names(rules: impl IntoIterator<Item = Rule>) -> String {
    rules.into_iter().map(Rule::name).collect::<Vec<_>>().join(", ")
}

pub(crate) fn chosen_rule(property: &Property) -> Result<Option<Rule>, ClauseProblem> {
    let Some(name) = &property.clauses.by else { return Ok(None) };
    Rule::named(name).map(Some).ok_or_else(|| {
        let message = format!("there is no rule `{name}`; the rules are {}", rule_names(Rule::ALL));
        ClauseProblem::error(Clause::By, message)
    })
}

/// The note on a claim that only TIMER fits, until it has clauses.
pub(crate) fn of_form(property: &Property) -> Option<ClauseProblem> {
    let message = "no plain rule fits this formula, so it is left to TIMER, whose variant and helper \
                   invariants may use `steps_to(F)` and temporal formulas";
    (property.clauses == Clauses::default()).then(|| ClauseProblem {
        clause: Clause::Claim,
        severity: Severity::Note,
        message: message.into(),
    })
}

/// That the rule after `by` is in no derivation of the claim.
pub(crate) fn of_fit(planner: &Planner, claim: &Goal) -> Option<ClauseProblem> {
    let (rule, property) = (planner.by.filter(|&rule| !claim.can_use(rule))?, planner.property);
    let fitting = applicable_rules(planner.frame, property);
    let fitting = rule_names(fitting.into_iter().map(|found| found.0));
    let reason = match (rule, &property.claim) {
        (Rule::Ext | Rule::Timer, Claim::Judgement(_)) => {
            "a judgement speaks of the machine itself".into()
        }
        (Rule::Fair, _) if property.fair.is_empty() => "no event is declared `fair`".into(),
        _ => format!("it gives {}", rule.statement()),
    };
    let others = if fitting.is_empty() { fitting } else { format!("; these fit: {fitting}") };
    Some(ClauseProblem::error(Clause::By, format!("{rule} does not fit: {reason}{others}")))
}
