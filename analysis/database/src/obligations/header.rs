//! WD and THM of axioms and invariants; VWD and FIN of variants.

use std::sync::Arc;

use eventb_logic::{Hypotheses, variant_finiteness, well_definedness};

use super::variant::variant_path;
use super::{Goal, Obligations, Purpose, without_theorems};
use crate::db::Db;
use crate::header::checked_header;
use crate::units::Component;

#[salsa::tracked]
pub(crate) fn header_obligations<'db>(
    db: &'db dyn Db,
    component: Component<'db>,
) -> Arc<Obligations> {
    let header = checked_header(db, component);
    let mut obligations = Obligations::default();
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
        add("WD", well_definedness(&statement.term));
        if statement.theorem {
            add("THM", statement.term.clone());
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
    let axioms = without_theorems(&header.frame.statics.axioms);
    obligations.vacuity = (!axioms.is_empty()).then(|| Goal::contradiction(axioms));
    Arc::new(obligations)
}

/// The axioms and invariants of a machine, for asking whether something can ever hold.
#[salsa::tracked]
pub(crate) fn assumed<'db>(db: &'db dyn Db, machine: Component<'db>) -> Hypotheses {
    without_theorems(&checked_header(db, machine).frame.hypotheses)
}
