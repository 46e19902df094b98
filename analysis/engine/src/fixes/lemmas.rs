//! Writes new properties above the one that cites them.

use std::sync::Arc;

use eventb_database::claim_text;
use eventb_logic::{Citation, Clauses, Name, Property, fresh_name};
use eventb_syntax::TextEdit;

use super::clauses::{fairness_text, texts};
use super::spelling::layout_of;
use crate::assess::Located;

pub(super) struct Stated {
    pub(super) edit: TextEdit,
    /// Unlike those of all other properties, so maybe not those that were asked for.
    pub(super) labels: Vec<Name>,
    /// The citing property's clauses, with these labels.
    pub(super) clauses: Clauses,
}

/// States `lemmas` above the property at `index`, whose `clauses` cite them by their labels.
pub(super) fn state(
    at: Located<'_>,
    index: usize,
    lemmas: &[Arc<Property>],
    clauses: &Clauses,
) -> Option<Stated> {
    // A claim's text would name the parameter as it is called inside, not as it is written.
    at.model.properties[index].checked.respellings.is_empty().then_some(())?;
    let owners = [at.model].into_iter().chain(at.model.parent.as_deref());
    let taken = Vec::from_iter(owners.flat_map(|owner| &owner.properties).map(|own| &own.label));
    let mut labels: Vec<Name> = Vec::new();
    for lemma in lemmas {
        let is_taken = |label: &str| taken.iter().copied().chain(&labels).any(|own| own == label);
        labels.push(fresh_name(&lemma.label, is_taken));
    }
    let relabelled = |clauses: &Clauses| {
        let mut clauses = clauses.clone();
        for (lemma, label) in lemmas.iter().zip(&labels).rev() {
            let asked = Citation::from(lemma.label.clone());
            // The user's own lemmas come first, and one of them may have that label.
            let cited = clauses.using.iter_mut().rfind(|own| **own == asked);
            cited.into_iter().for_each(|own| own.label = label.clone());
        }
        clauses
    };

    let (layout, start) = (layout_of(at.source), at.written.spans.properties[index].range.start());
    let step = layout.deeper(start).split_off(layout.indentation(start).len());
    let mut lines = Vec::new();
    for (lemma, label) in lemmas.iter().zip(&labels) {
        let claim = layout.style.formula(&claim_text(lemma, &lemma.claim));
        lines.push(format!("{} {claim}", layout.style.label(label)));
        let fair = lemma.fair.iter().map(|fair| fairness_text(fair, &[]));
        let own = fair.chain(texts(&relabelled(&lemma.clauses)));
        lines.extend(own.map(|line| format!("{step}{}", layout.style.formula(&line))));
    }
    let clauses = relabelled(clauses);
    Some(Stated { edit: layout.insert_before(start, &lines), labels, clauses })
}
