//! Where a machine's events and invariants are, taken while its text is at hand.

use eventb_database::ComponentModel;
use eventb_logic::{Fact, Name, Role};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Location;

use crate::lsp::requests::grounds::Atlas;
use crate::lsp::requests::tree::Describer;
use crate::lsp::view::View;

#[derive(Default)]
pub(super) struct Places {
    pub(super) events: FxHashMap<Name, Location>,
    pub(super) invariants: FxHashMap<Fact, Location>,
}

impl Places {
    pub(super) fn new(view: &View<'_>, machine: &ComponentModel) -> Places {
        let (describer, atlas) = (Describer::new(view, machine), Atlas::new(view, machine));
        let names = machine.events.iter().map(|own| &own.checked.event.name);
        let known = machine.header.frame.hypotheses.newest_first();
        let stated = known.filter(|own| matches!(own.role, Role::Invariant | Role::Theorem));
        let facts = stated.filter_map(|own| own.fact.as_ref());
        Places {
            events: names
                .filter_map(|own| Some((own.clone(), describer.event_location(own)?)))
                .collect(),
            invariants: facts.filter_map(|own| Some((own.clone(), atlas.fact(own)?))).collect(),
        }
    }
}
