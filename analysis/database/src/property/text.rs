//! Claims and clauses as source text in Unicode, which reads back as the same.

use eventb_logic::{
    Citation, Claim, EventGroup, Helpful, Judgement, Op, Property, Temporal, Term, Var,
};
use eventb_syntax::spell_reference;

use crate::term_text::{claim_term_text, term_text};

/// How to write a term.
type Show<'a> = &'a dyn Fn(&Term) -> String;

fn reference(name: &str) -> String {
    spell_reference(name).into_owned()
}

/// `x, y`, with the type of each that is not `settled`.
fn bound_names(names: &[Var], is_settled: impl Fn(&Var) -> bool, show: Show<'_>) -> String {
    let declared = |var: &Var| match is_settled(var) {
        true => show(&var.term()),
        false => format!("{} ⦂ {}", show(&var.term()), term_text(&Term::universe(&var.ty))),
    };
    names.iter().map(declared).collect::<Vec<_>>().join(", ")
}

/// A claim under the `∀` and the condition of a property.
pub fn claim_text(property: &Property, claim: &Claim) -> String {
    let terms = claim.as_terms();
    let parts: Vec<String> = terms.iter().map(claim_term_text).collect();
    let body = match claim {
        Claim::Temporal(_) => parts.concat(),
        Claim::Judgement(Judgement::LeadsTo(..)) => format!("leadsto({})", parts.join(", ")),
        Claim::Judgement(Judgement::DeadlockFree(_)) => format!("dlf({})", parts.concat()),
        Claim::Judgement(Judgement::Convergent(_)) => format!("conv({})", parts.concat()),
        Claim::Judgement(Judgement::Divergent(_)) => format!("div({})", parts.concat()),
    };
    if property.parameters.is_empty() {
        return body;
    }
    let constraint = &property.constraint;
    let is_used = |var: &Var| terms.iter().chain([constraint]).any(|term| term.mentions(&var.name));
    let names = bound_names(&property.parameters, is_used, &term_text);
    let condition = match claim_term_text(constraint) {
        _ if constraint.is(Op::Top) => return format!("∀{names}·{body}"),
        plain if constraint.is(Op::And) || constraint.is(Op::In) => plain,
        other => format!("({other})"),
    };
    use Temporal::{Equivalent, Implies, Since, State, Step, Unless, Until};
    match claim {
        Claim::Temporal(
            State(_) | Step(_) | Implies(..) | Equivalent(..) | Until(..) | Unless(..) | Since(..),
        ) => format!("∀{names}·{condition} ⇒ ({body})"),
        _ => format!("∀{names}·{condition} ⇒ {body}"),
    }
}

/// What follows `fair`.
pub fn group_text(group: &EventGroup, show: Show<'_>) -> String {
    group.starred(&reference, show)
}

pub fn helpful_text(Helpful { group, when }: &Helpful, show: Show<'_>) -> String {
    let is_argument = |var: &Var| group.terms().any(|term| term.as_var() == Some(var));
    let family = match bound_names(&group.family, is_argument, show) {
        none if none.is_empty() => none,
        names => format!("∀{names}·"),
    };
    let when = when.as_ref().map(|term| format!(" when {}", show(term))).unwrap_or_default();
    format!("helpful {family}{}{when}", group.text(&reference, show))
}

pub fn citation_text(Citation { machine, label }: &Citation) -> String {
    machine.iter().chain([label]).map(|name| reference(name)).collect::<Vec<_>>().join(".")
}
