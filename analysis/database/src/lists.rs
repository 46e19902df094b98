//! The `properties of` blocks of a machine, which share one space of labels.

use std::sync::Arc;

use eventb_syntax::Unit;
use eventb_syntax::items::{ComponentKind, Property};

use crate::db::Db;
use crate::links::{links, namesakes};
use crate::placement::Origin;
use crate::problem::{Findings, Problem};
use crate::units::Component;

/// Those of one file are in the order written. A document that is no file, such as an old revision,
/// adds nothing to a machine that is in one.
#[salsa::tracked]
pub(crate) fn lists_of<'db>(db: &'db dyn Db, machine: Component<'db>) -> Vec<Component<'db>> {
    blocks_of(db, machine, ComponentKind::Properties)
}

/// The `properties of` or `hints of` blocks that name a component.
pub(crate) fn blocks_of<'db>(
    db: &'db dyn Db,
    target: Component<'db>,
    kind: ComponentKind,
) -> Vec<Component<'db>> {
    let farthest = origin(db, target).max(Origin::Outside);
    let is_its_block = |block: &Component<'db>| {
        block.kind(db) == kind
            && origin(db, *block) <= farthest
            && links(db, *block).targets().next() == Some(target)
    };
    namesakes(db, target.name(db)).iter().copied().filter(is_its_block).collect()
}

fn origin(db: &dyn Db, component: Component<'_>) -> Origin {
    component.file(db).placement(db).origin
}

/// An error for each property of a list whose label another list of the machine has too. Within a
/// file the first keeps its label. Files have no order, so between files both lose it.
pub(crate) fn label_clashes<'db>(db: &'db dyn Db, list: Component<'db>) -> Vec<(Unit, Problem)> {
    let is_list = list.kind(db) == ComponentKind::Properties;
    let Some(machine) = links(db, list).machine.filter(|_| is_list) else { return Vec::new() };
    let mut rivals = lists_of(db, machine).clone();
    rivals.retain(|other| other.file(db) != list.file(db) || other.index(db) < list.index(db));
    // An old revision does not clash with the file that it is a copy of.
    rivals.retain(|other| origin(db, list) != Origin::Copy || origin(db, *other) == Origin::Copy);
    let clash = |(index, item): (usize, &Arc<Property>)| {
        let label = &item.label.text;
        let rival = rivals.iter().find(|other| {
            other.property_items(db).iter().any(|property| property.label.text == *label)
        })?;
        let name = machine.name(db);
        let message = match rival.file(db) {
            file if file == list.file(db) => format!("`{name}` already has a property `{label}`"),
            file => {
                format!("`{name}` has another property `{label}` in {}", file.path(db).display())
            }
        };
        let mut findings = Findings::default();
        findings.error(item.label.id, "duplicate-label", message);
        Some((Unit::Property(index), findings.problems.pop()?))
    };
    list.property_items(db).iter().enumerate().filter_map(clash).collect()
}
