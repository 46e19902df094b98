//! Edits that a user may choose on a property: apply a rule, extract a lemma, assume fairness.

use eventb_database::claim_text;
use eventb_logic::{Claim, Clauses, Fairness, Name, Property, Temporal, fresh_name};
use eventb_rules::{Node, Standing, applicable_rules};
use eventb_syntax::Fix;

use super::clauses::{append, fairness_text, group_text, rewrite};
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
    // The claim's text would name the parameter as it is called inside, not as it is written.
    at.model.properties[index].checked.respellings.is_empty().then_some(())?;
    let owners = [at.model].into_iter().chain(at.model.parent.as_deref());
    let labels: Vec<&Name> =
        owners.flat_map(|owner| &owner.properties).map(|own| &own.label).collect();
    let label = fresh_name(&format!("{}_lemma", property.label), |label| {
        labels.iter().any(|own| *own == label)
    });

    let (layout, start) = (layout_of(at.source), at.written.spans.properties[index].range.start());
    let step = layout.deeper(start).split_off(layout.indentation(start).len());
    let mut lines = vec![format!(
        "{} {}",
        layout.style.label(&label),
        layout.style.formula(&claim_text(property, claim))
    )];
    let fair = property.fair.iter().map(|fair| fairness_text(fair, &[]));
    let own =
        Clauses { invariants: property.clauses.invariants.clone(), ..ranking(property, claim) };
    lines.extend(
        fair.chain(super::clauses::texts(&own))
            .map(|line| format!("{step}{}", layout.style.formula(&line))),
    );

    let mut clauses = property.clauses.clone();
    clauses.using.push(label.into());
    let mut edits = vec![layout.insert_before(start, &lines)];
    edits.extend(rewrite(at, index, &clauses)?.edits);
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
