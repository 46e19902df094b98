//! VAR and NAT: what convergent and anticipated events owe the machine's variants.

use eventb_logic::{Convergence, Hypothesis, Op, Role, Term, Type};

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
        let touches =
            |variant: &&Statement| event.assigned().any(|var| variant.term.mentions(&var.name));
        let mut touched: Vec<&Statement> = header.variants.iter().filter(touches).collect();
        if converges && touched.is_empty() {
            touched.extend(header.variants.last());
        }
        let after = event.after();
        let mut unchanged: Vec<Term> = Vec::new();
        for (index, variant) in touched.iter().enumerate() {
            let (before, is_last) = (&variant.term, index + 1 == touched.len());
            let is_integer = *before.ty() == Type::Int;
            let order = match (is_integer, converges && is_last) {
                (true, true) => Op::Lt,
                (true, false) => Op::Le,
                (false, true) => Op::Subset,
                (false, false) => Op::SubsetEq,
            };
            let falls = ("VAR", Term::binary(order, after.apply(before), before.clone()));
            let bounded = (is_integer && (converges || !is_last))
                .then(|| ("NAT", Term::binary(Op::In, before.clone(), Term::op(Op::Naturals, []))));
            for (kind, goal) in [falls].into_iter().chain(bounded) {
                let terms: Vec<&Term> = unchanged.iter().chain([&goal]).collect();
                let assumed =
                    unchanged.iter().map(|same| Hypothesis::new(Role::Assumption, same.clone()));
                let known = self.step_hypotheses(&terms, &[]).with_all(assumed);
                let path = variant_path(Some(&event.name), header, variant, kind);
                self.out.add(&path, Purpose::Converges, node, &known, goal);
            }
            unchanged.push(Term::binary(Op::Eq, after.apply(before), before.clone()));
        }
    }
}
