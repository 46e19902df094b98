//! WD and THM of axioms and invariants; VWD and FIN of variants.

use std::sync::Arc;

use eventb_logic::{Hypotheses, Hypothesis, Role, variant_finiteness, well_definedness};
use eventb_syntax::items::ComponentKind;

use super::theory::add_operators;
use super::variant::variant_path;
use super::{Goal, Obligations, Purpose, without_theorems};
use crate::db::Db;
use crate::header::checked_header;
use crate::links::contexts_in_sight;
use crate::units::Component;

#[salsa::tracked]
pub(crate) fn header_obligations<'db>(
    db: &'db dyn Db,
    component: Component<'db>,
) -> Arc<Obligations> {
    let header = checked_header(db, component);
    let mut obligations = Obligations::default();
    let is_theory = component.kind(db) == ComponentKind::Theory;
    add_operators(header, &mut obligations);
    let mut known = header.inherited.clone();
    for (statement, hypothesis) in header.predicates.iter().zip(header.own_hypotheses()) {
        let label = &statement.label;
        let mut add = |kind, goal| {
            obligations.add(
                &[label, kind],
                Purpose::States(label.clone()),
                statement.node,
                &known,
                goal,
            );
        };
        let (defined, holds) = match (is_theory, statement.theorem) {
            (false, _) => ("WD", "THM"),
            (true, false) => ("WD-AXM", ""),
            (true, true) => ("WD-THM", "S-THM"),
        };
        add(defined, well_definedness(&statement.term));
        if statement.theorem {
            add(holds, statement.term.clone());
        }
        known = known.with(hypothesis);
    }
    for variant in &header.variants {
        let mut add = |kind, goal| {
            let path = variant_path(None, header, variant, kind);
            obligations.add(
                &path,
                Purpose::Converges,
                variant.node,
                &header.frame.hypotheses,
                goal,
            );
        };
        add("VWD", well_definedness(&variant.term));
        if let Some(goal) = variant_finiteness(&variant.term) {
            add("FIN", goal);
        }
    }
    let axioms = without_theorems(&header.frame.statics.axioms).with_all(postulated(db, component));
    obligations.vacuity = (!axioms.is_empty()).then(|| Goal::contradiction(axioms));
    Arc::new(obligations)
}

/// The axioms of the user's theories as they are written. The prover passes over a polymorphic one
/// that nothing else in a sequent calls for, so these show where they contradict themselves.
fn postulated<'db>(db: &'db dyn Db, component: Component<'db>) -> Vec<Hypothesis> {
    let all = contexts_in_sight(db, component).iter().copied().chain([component]);
    let theories =
        all.filter(|own| own.kind(db) == ComponentKind::Theory && !own.is_in_library(db));
    let axioms = theories.flat_map(|theory| {
        let header = checked_header(db, theory);
        let written = header.predicates.iter().zip(header.own_hypotheses());
        written.filter(|own| !own.0.theorem).map(|(statement, known)| Hypothesis {
            term: statement.term.clone(),
            role: Role::Axiom,
            fact: known.fact,
        })
    });
    axioms.collect()
}

/// The axioms and invariants of a machine, for asking whether something can ever hold.
#[salsa::tracked]
pub(crate) fn assumed<'db>(db: &'db dyn Db, machine: Component<'db>) -> Hypotheses {
    without_theorems(&checked_header(db, machine).frame.hypotheses)
}
