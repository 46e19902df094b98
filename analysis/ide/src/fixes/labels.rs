//! Labels for new elements.

use std::sync::Arc;

use eventb_database::CheckedEvent;
use eventb_logic::Name;
use eventb_syntax::Unit;
use eventb_syntax::items::Word;

use crate::Kind;
use crate::occurrence::{Role, occurrences};
use crate::source::Source;
use crate::spelling::next_label;

#[derive(Clone, Copy)]
pub(crate) enum Elements {
    /// Axioms or invariants.
    Predicates,
    Guards,
    Actions,
    Properties,
}

/// One that is free in the unit and in all that the unit extends.
pub(crate) fn fresh_label(source: &Source<'_>, unit: Unit, of: Elements, taken: &[Name]) -> Name {
    let (items, event) = (source.written.items, source.written.event(unit));
    let (prefix, siblings): (_, Vec<&Word>) = match of {
        Elements::Predicates => (
            if items.header.kind.is_static() { "axm" } else { "inv" },
            items.header.predicates.iter().flat_map(|it| &it.label).collect(),
        ),
        Elements::Guards => {
            ("grd", event.iter().flat_map(|it| &it.guards).flat_map(|it| &it.label).collect())
        }
        Elements::Actions => {
            ("act", event.iter().flat_map(|it| &it.actions).flat_map(|it| &it.label).collect())
        }
        Elements::Properties => ("prop", items.properties.iter().map(|it| &it.label).collect()),
    };
    let mut taken = taken.to_vec();
    taken.extend(siblings.iter().map(|word| word.text.clone()));
    taken.extend(source.extension_chain(unit).flat_map(|(source, unit)| labels(&source, unit)));
    next_label(siblings, prefix, |label| taken.iter().any(|other| other == label))
}

fn labels(source: &Source<'_>, unit: Unit) -> Vec<Name> {
    let all = occurrences(source.written, unit).into_iter();
    all.filter(|found| found.role == Role::Declares(Kind::Label)).map(|it| it.name).collect()
}

/// The labels of the events that refine this one, and so may inherit a new element of it.
pub(super) fn labels_below(source: &Source<'_>, unit: Unit) -> Vec<Name> {
    let Some(own) = source.checked_event(unit) else { return Vec::new() };
    let inherits = |from: &Arc<CheckedEvent>| {
        let mut chain = std::iter::successors(from.abstracts.first(), |it| it.abstracts.first());
        chain.any(|above| Arc::ptr_eq(above, own))
    };
    let mut found = Vec::new();
    for other in Source::in_workspace(source.db) {
        for model in other.model.events.iter().filter(|model| inherits(&model.checked)) {
            if other.written.event(model.unit).is_some_and(|event| event.extended) {
                found.extend(labels(&other, model.unit));
            }
        }
    }
    found
}
