//! VAR and NAT: what convergent and anticipated events owe the machine's variants.

use eventb_logic::{Convergence, Hypothesis, Role, Term, VariantGoal, variant_goals};

use super::Purpose;
use super::event::Generator;
use crate::header::{CheckedHeader, DEFAULT_VARIANT_LABEL, Statement};

/// `[event/][variant/]kind`: a lone variant with the default label goes unnamed.
pub(super) fn variant_path<'a>(
    event: Option<&'a str>,
    header: &CheckedHeader,
    variant: &'a Statement,
    kind: &'a str,
) -> Vec<&'a str> {
    let named = header.variants.len() > 1 || variant.label != DEFAULT_VARIANT_LABEL;
    event.into_iter().chain(named.then_some(variant.label.as_str())).chain([kind]).collect()
}

impl Generator<'_> {
    pub(super) fn variants(&mut self) {
        let (event, header, node) = (self.event, self.header, self.checked.node);
        let converges = event.convergence == Convergence::Convergent;
        let settled_above = !self.checked.abstracts.is_empty()
            && self.abstracts().all(|above| above.convergence == Convergence::Convergent);
        if event.convergence == Convergence::Ordinary || (converges && settled_above) {
            return;
        }
        let variants: Vec<Term> = header.variants.iter().map(|own| own.term.clone()).collect();
        for VariantGoal { variant, kind, unchanged, goal } in variant_goals(event, &variants) {
            let terms: Vec<&Term> = unchanged.iter().chain([&goal]).collect();
            let assumed =
                unchanged.iter().map(|same| Hypothesis::new(Role::Assumption, same.clone()));
            let known = self.step_hypotheses(&terms, &[]).with_all(assumed);
            let path = variant_path(Some(&event.name), header, &header.variants[variant], kind);
            self.out.add(&path, Purpose::Converges, node, &known, goal);
        }
    }
}
