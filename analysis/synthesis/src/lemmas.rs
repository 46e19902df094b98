//! Invents lemmas: states a premise as a property of its own, and finds the clauses of that.

use std::sync::Arc;

use eventb_logic::{
    Citation, Claim, Clauses, Deadline, EventUse, Fairness, Name, Property, Shape, Temporal,
    fresh_name,
};
use eventb_rules::Lemma;

use crate::suggest::proof;
use crate::synthesiser::Synthesiser;
use crate::verifier::Verifier;

/// The lemmas that say that each strongly fair event which is due becomes enabled, as `narrowed`
/// needs them. Each is proved without the fairness of its event, so that their nesting ends.
pub(crate) fn enabling(
    synthesiser: &mut Synthesiser,
    narrowed: &Property,
    deadline: &Deadline,
) -> Option<Vec<Citation>> {
    // A counterexample is the quickest way to learn that a lemma is needed.
    let effort = synthesiser.searching(deadline);
    let mut cited = Vec::new();
    for owed in synthesiser.verifier.owed(narrowed, effort) {
        let Shape::Response { goal, .. } = Shape::of(&owed) else { return None };
        let awaited = EventUse::of(goal.children().next()?)?;
        let is_other = |fair: &&Fairness| !names(fair, &awaited.event);
        let fair = narrowed.fair.iter().filter(is_other).cloned().collect();
        let claim = Claim::Temporal(Temporal::of(&goal).eventually().always());
        cited.push(invent(
            synthesiser,
            &format!("enables_{}", awaited.event),
            claim,
            fair,
            deadline,
        )?);
    }
    Some(cited)
}

/// Clauses that only cite a lemma for each conjunct of the claim, as those need clauses of their own.
pub(crate) fn of_conjuncts(synthesiser: &mut Synthesiser, deadline: &Deadline) -> Option<Clauses> {
    let property = synthesiser.property;
    let Claim::Temporal(formula) = &property.claim else { return None };
    let formula = formula.normal_form(&synthesiser.machine.frame.variables);
    let Shape::Conjunction(parts) = Shape::of(&formula) else { return None };
    let mut using = Vec::new();
    for (number, part) in (1..).zip(parts) {
        let (suffix, claim) = (format!("part{number}"), Claim::Temporal(part.clone()));
        using.push(invent(synthesiser, &suffix, claim, property.fair.clone(), deadline)?);
    }
    Some(Clauses { using, ..Clauses::default() })
}

fn names(fair: &Fairness, event: &Name) -> bool {
    fair.group.members.iter().any(|member| member.event == *event)
}

/// Proves a claim about the property's parameters, and makes it a lemma that the verifier knows.
fn invent(
    synthesiser: &mut Synthesiser,
    suffix: &str,
    claim: Claim,
    fair: Vec<Fairness>,
    deadline: &Deadline,
) -> Option<Citation> {
    let Synthesiser { property, verifier, timeout, .. } = synthesiser;
    let label = fresh_name(&format!("{}_{suffix}", property.label), |label| {
        verifier.invented.iter().any(|own| own.property.label == label)
    });
    let is_invariant = |lemma: &&Lemma| match &lemma.property.claim {
        Claim::Temporal(formula) => matches!(Shape::of(formula), Shape::Invariant(_)),
        Claim::Judgement(_) => false,
    };
    let given = Vec::from_iter(verifier.lemmas.iter().filter(is_invariant).cloned());
    let clauses =
        Clauses { using: given.iter().map(Lemma::citation).collect(), ..Clauses::default() };
    let stated = Property { label, claim, fair, has_fair_star: false, clauses, ..property.clone() };
    let own = Verifier::new(verifier.machine, &given, verifier.prover);
    let mut inner = Synthesiser::new(&stated, own, *timeout, deadline);
    let clauses = proof(&mut inner, deadline)?;
    let nested = cited(&inner.verifier.invented, &clauses);
    // A lemma says more, and is easier to read, without the fairness that its proof did not use.
    let mut fair = stated.fair.clone();
    fair.retain(|own| {
        let mut helpful = clauses.helpful.iter().flat_map(|helpful| &helpful.group.members);
        helpful.any(|member| names(own, &member.event))
            || nested.iter().any(|lemma| lemma.property.fair.contains(own))
    });
    let whole = Property { clauses, ..stated.clone() };
    let lean = Property { fair, ..whole.clone() };
    let suffices = inner.verifier.proves(&lean, inner.confirming(deadline));
    let lemma = inner.verifier.plan(if suffices { &lean } else { &whole }).as_lemma();
    let citation = lemma.citation();
    verifier.invented.extend(nested.into_iter().chain([lemma]));
    Some(citation)
}

/// Those of the lemmas that some clauses rest on. Each lemma comes after those that it cites.
fn cited(invented: &[Lemma], clauses: &Clauses) -> Vec<Lemma> {
    let (mut wanted, mut found) = (clauses.using.clone(), Vec::new());
    for lemma in invented.iter().rev() {
        if wanted.contains(&lemma.citation()) {
            wanted.extend_from_slice(&lemma.property.clauses.using);
            found.insert(0, lemma.clone());
        }
    }
    found
}

/// The properties to write before one that has these clauses.
pub(crate) fn to_write(verifier: &Verifier, clauses: &Clauses) -> Vec<Arc<Property>> {
    cited(&verifier.invented, clauses).into_iter().map(|lemma| lemma.property).collect()
}
