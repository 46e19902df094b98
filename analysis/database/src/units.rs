//! Gives each component, event and property an identity that survives edits to its neighbours.

use std::sync::Arc;

use eventb_logic::{INITIALISATION, Name};
use eventb_syntax::hints::Hint;
use eventb_syntax::items::{self, ComponentKind, NodeId, Word};
use rustc_hash::FxHashMap;

use crate::db::{Db, SourceFile, Workspace};
use crate::library::standard_library;

#[salsa::tracked(debug)]
pub(crate) struct Component<'db> {
    #[returns(copy)]
    pub(crate) file: SourceFile,
    pub(crate) name: Name,
    #[returns(copy)]
    pub(crate) kind: ComponentKind,
    #[tracked]
    #[returns(copy)]
    pub(crate) index: usize,
    #[tracked]
    pub(crate) header: Arc<items::Header>,
    #[tracked]
    pub(crate) event_items: Vec<Arc<items::Event>>,
    #[tracked]
    pub(crate) property_items: Vec<Arc<items::Property>>,
    #[tracked]
    pub(crate) hint_items: Vec<Arc<Hint>>,
}

impl Component<'_> {
    pub(crate) fn is_in_library(self, db: &dyn Db) -> bool {
        self.file(db) == *Workspace::get(db).library(db)
    }
}

#[salsa::tracked(debug)]
pub(crate) struct EventUnit<'db> {
    #[returns(copy)]
    pub(crate) machine: Component<'db>,
    pub(crate) name: Name,
    #[tracked]
    pub(crate) item: Arc<items::Event>,
}

#[salsa::tracked(debug)]
pub(crate) struct PropertyUnit<'db> {
    #[returns(copy)]
    pub(crate) component: Component<'db>,
    pub(crate) label: Name,
    #[tracked]
    pub(crate) item: Arc<items::Property>,
}

#[salsa::tracked]
pub(crate) fn components(db: &dyn Db, file: SourceFile) -> Vec<Component<'_>> {
    if file.placement(db).superseded_by.is_some() {
        return Vec::new();
    }
    let is_library = file == *Workspace::get(db).library(db);
    let parse = if is_library { standard_library() } else { file.parse(db) };
    let items = parse.components().iter().enumerate();
    items
        .map(|(index, item)| {
            let items::Component { header, events, properties, hints } = item.clone();
            let (name, kind) = (header.name.text.clone(), header.kind);
            Component::new(db, file, name, kind, index, header, events, properties, hints)
        })
        .collect()
}

#[derive(PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Events<'db> {
    /// As written, then an empty initialisation if the machine has none.
    pub(crate) all: Vec<EventUnit<'db>>,
    /// The first of each name.
    positions: FxHashMap<Name, usize>,
}

impl<'db> Events<'db> {
    pub(crate) fn named(&self, name: &str) -> Option<EventUnit<'db>> {
        self.positions.get(name).map(|&position| self.all[position])
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.positions.keys()
    }
}

#[salsa::tracked]
pub(crate) fn events<'db>(db: &'db dyn Db, machine: Component<'db>) -> Events<'db> {
    let written = machine.event_items(db);
    let lacks_initialisation = machine.kind(db) == ComponentKind::Machine
        && written.iter().all(|event| event.name.text != INITIALISATION);
    let mut events = Events { all: Vec::new(), positions: FxHashMap::default() };
    for item in written.iter().cloned().chain(lacks_initialisation.then(empty_initialisation)) {
        events.positions.entry(item.name.text.clone()).or_insert(events.all.len());
        events.all.push(EventUnit::new(db, machine, item.name.text.clone(), item));
    }
    events
}

fn empty_initialisation() -> Arc<items::Event> {
    Arc::new(items::Event::empty(Word { text: INITIALISATION.into(), id: NodeId::default() }))
}

#[salsa::tracked]
pub(crate) fn properties<'db>(db: &'db dyn Db, owner: Component<'db>) -> Vec<PropertyUnit<'db>> {
    let items = owner.property_items(db).iter();
    items.map(|item| PropertyUnit::new(db, owner, item.label.text.clone(), item.clone())).collect()
}
