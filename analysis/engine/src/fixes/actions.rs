//! Edits that a user may choose on a property: apply a rule, extract a lemma, assume fairness.

use eventb_logic::{Claim, Clauses, Fairness, Name, Property, Temporal};
use eventb_rules::{Node, Standing, applicable_rules};
use eventb_syntax::Fix;

use super::clauses::{append, group_text, rewrite};
use super::lemmas;
use super::spelling::layout_of;
use crate::assess::Located;
use crate::{ComponentReport, PropertyReport, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    ApplyRule,
    ExtractPremise,
    /// Changes the claim.
    AssumeFairness,
    /// The clauses that came closest to a proof.
    InsertCandidate,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub kind: ActionKind,
    pub fix: Fix,
}

/// None of these is known to complete the proof; the one that is, is [`PropertyReport::fix`].
pub fn property_actions(
    source: &Source,
    component: &ComponentReport,
    report: &PropertyReport,
) -> Vec<Action> {
    let at = Located::new(&component.model, source).filter(|_| source.is_text());
    let property =
        component.model.properties.get(report.index).and_then(|own| own.checked.property.as_ref());
    let (Some(at), Some(property)) = (at, property) else { return Vec::new() };
    let mut actions = Vec::from_iter(fairness(at, report));
    let candidate = report.candidate.clone();
    actions.extend(candidate.map(|fix| Action { kind: ActionKind::InsertCandidate, fix }));
    for (rule, clauses) in applicable_rules(&component.model.header.frame, property) {
        let edits = rewrite(at, report.index, &clauses)
            .map(|rewrite| rewrite.edits)
            .filter(|edits| !edits.is_empty());
        let fix =
            edits.map(|edits| Fix { title: format!("{} (apply {rule})", rule.idea()), edits });
        actions.extend(fix.map(|fix| Action { kind: ActionKind::ApplyRule, fix }));
    }
    let mut premises: Vec<&Node> = Vec::new();
    for child in report.derivation.iter().flat_map(|derivation| &derivation.root().children) {
        child.walk(&mut |node| premises.push(node));
    }
    premises.retain(|node| node.lemma.is_none());
    premises.sort_by_key(|node| node.standing == Standing::Proved);
    for claim in premises.into_iter().filter_map(Node::as_claim) {
        let action = extract(at, report.index, property, &claim)
            .map(|fix| Action { kind: ActionKind::ExtractPremise, fix });
        actions.extend(action.filter(|action| !actions.contains(action)));
    }
    actions
}

fn fairness(at: Located<'_>, report: &PropertyReport) -> Option<Action> {
    let assumptions = report.fairness.as_deref().filter(|all| !all.is_empty())?;
    let respellings = &at.model.properties[report.index].checked.respellings;
    // The weak assumptions come first, and each strength has one clause.
    let clause = |same: &[Fairness]| {
        let groups: Vec<_> = same.iter().map(|fair| group_text(fair, respellings)).collect();
        let clause = format!("{} {}", same[0].strength.keyword(), groups.join(", "));
        layout_of(at.source).style.formula(&clause)
    };
    let clauses: Vec<String> =
        assumptions.chunk_by(|a, b| a.strength == b.strength).map(clause).collect();
    let title = format!("Assume `{}` (changes the claim)", clauses.join("` and `"));
    let fix = Fix { title, edits: vec![append(at, report.index, &clauses)] };
    Some(Action { kind: ActionKind::AssumeFairness, fix })
}

/// States `claim` as a property above this one, under the same `∀` and fairness, and cites it.
fn extract(at: Located<'_>, index: usize, property: &Property, claim: &Claim) -> Option<Fix> {
    let label = Name::from(format!("{}_lemma", property.label));
    let mut clauses = property.clauses.clone();
    clauses.using.push(label.clone().into());
    let own =
        Clauses { invariants: property.clauses.invariants.clone(), ..ranking(property, claim) };
    let lemma = Property { label, claim: claim.clone(), clauses: own, ..property.clone() };
    let stated = lemmas::state(at, index, &[lemma.into()], &clauses)?;
    let mut edits = vec![stated.edit];
    edits.extend(rewrite(at, index, &stated.clauses)?.edits);
    Some(Fix { title: format!("Prove {claim} as a lemma of its own"), edits })
}

/// The property's variant and helpful events, if the claim is one that needs them.
fn ranking(property: &Property, claim: &Claim) -> Clauses {
    use eventb_logic::Judgement::{DeadlockFree, LeadsTo};
    match claim {
        Claim::Judgement(LeadsTo(..) | DeadlockFree(_)) | Claim::Temporal(Temporal::State(_)) => {
            Clauses::default()
        }
        Claim::Temporal(Temporal::Always(body)) if body.as_state().is_some() => Clauses::default(),
        _ => {
            let Clauses { variant, helpful, .. } = property.clauses.clone();
            Clauses { variant, helpful, ..Clauses::default() }
        }
    }
}
