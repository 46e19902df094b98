//! The salsa database: parsed files in, models out.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use eventb_syntax::Parse;
use indexmap::IndexMap;
use salsa::Setter;

use crate::library::{self, standard_library};
use crate::links::links;
use crate::lists::lists_of;
use crate::model::{ComponentModel, component_model};
use crate::obligations::{event_obligations, header_obligations};
use crate::placement::Placement;
use crate::property::lists_in_sight;
use crate::units::{components, events};

#[salsa::input(debug)]
pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) parse: Parse,
    pub(crate) placement: Placement,
}

#[salsa::input(singleton)]
pub(crate) struct Workspace {
    pub(crate) files: Vec<SourceFile>,
    /// Stands for the standard library. Its own parse is empty.
    pub(crate) library: SourceFile,
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn count_regenerated_event(&self);
}

/// Clones are snapshots for other threads. A write waits until they are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    /// A removed file keeps its input, which salsa never frees, for when it comes back.
    inputs: Arc<IndexMap<PathBuf, (SourceFile, Presence)>>,
    events_regenerated: Arc<AtomicU64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    Present,
    Removed,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn count_regenerated_event(&self) {
        self.events_regenerated.fetch_add(1, Ordering::Relaxed);
    }
}

impl Default for Database {
    fn default() -> Database {
        Database::with_storage(salsa::Storage::new(None))
    }
}

impl Database {
    pub(crate) fn with_storage(storage: salsa::Storage<Database>) -> Database {
        let db = Database { storage, inputs: Arc::default(), events_regenerated: Arc::default() };
        let (path, empty) = (library::PATH.into(), eventb_syntax::parse_lazily(""));
        Workspace::new(&db, Vec::new(), SourceFile::new(&db, path, empty, Placement::default()));
        db
    }

    /// Adds or replaces a file. Its path need not exist: it says by `.buc` or `.bum` that the file
    /// came from Rodin, and which folder it is in until [`Database::set_placement`] says more.
    pub fn set_file(&mut self, path: &Path, parse: Parse) {
        let file = match self.inputs.get(path).copied() {
            Some((file, presence)) => {
                file.set_parse(self).to(parse);
                if presence == Presence::Present {
                    return;
                }
                file
            }
            None => SourceFile::new(self, path.to_owned(), parse, Placement::of(path)),
        };
        self.set_presence(path, file, Presence::Present);
    }

    pub fn set_placement(&mut self, path: &Path, placement: Placement) {
        // To salsa, setting an equal value is a change.
        if let Some(file) = self.input(path).filter(|file| *file.placement(self) != placement) {
            file.set_placement(self).to(placement);
        }
    }

    pub fn placement(&self, path: &Path) -> Option<&Placement> {
        Some(self.input(path)?.placement(self))
    }

    pub fn remove_file(&mut self, path: &Path) {
        if let Some(file) = self.input(path) {
            file.set_parse(self).to(eventb_syntax::parse(""));
            self.set_presence(path, file, Presence::Removed);
        }
    }

    fn set_presence(&mut self, path: &Path, file: SourceFile, presence: Presence) {
        Arc::make_mut(&mut self.inputs).insert(path.to_owned(), (file, presence));
        let present = self.inputs.values().filter(|input| input.1 == Presence::Present);
        let files = present.map(|input| input.0).collect();
        Workspace::get(self).set_files(self).to(files);
    }

    fn input(&self, path: &Path) -> Option<SourceFile> {
        self.inputs.get(path).filter(|input| input.1 == Presence::Present).map(|input| input.0)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        Workspace::get(self).files(self).iter().map(|file| file.path(self).as_path())
    }

    pub fn parse(&self, path: &Path) -> Option<&Parse> {
        match self.input(path) {
            Some(file) => Some(file.parse(self)),
            None => (path == Path::new(library::PATH)).then(standard_library),
        }
    }

    /// The components of a file, in the order of its items.
    pub fn models(&self, path: &Path) -> Vec<Arc<ComponentModel>> {
        let components = self.input(path).into_iter().flat_map(|file| components(self, file));
        components.map(|&component| component_model(self, component).clone()).collect()
    }

    /// For each component of a file, the file and index of those that it refines, sees, extends,
    /// imports or states properties of. Nothing is typed to find them. The library is no file.
    pub fn links(&self, path: &Path) -> Vec<Vec<(&Path, usize)>> {
        let components = self.input(path).into_iter().flat_map(|file| components(self, file));
        let targets = |&component| {
            let all = links(self, component).targets().filter(|own| !own.is_in_library(self));
            all.map(|own| (own.file(self).path(self).as_path(), own.index(self))).collect()
        };
        components.map(targets).collect()
    }

    /// The `properties of` blocks of a machine, in any file.
    pub fn lists_of(&self, machine: &ComponentModel) -> Vec<Arc<ComponentModel>> {
        let file = self.input(&machine.path);
        let machine = file.and_then(|file| components(self, file).get(machine.index).copied());
        let lists = machine.into_iter().flat_map(|machine| lists_of(self, machine));
        lists.map(|&list| component_model(self, list).clone()).collect()
    }

    /// The components that hold the properties of a machine which a file may cite.
    pub fn property_lists(
        &self,
        from: &Path,
        machine: &ComponentModel,
    ) -> Vec<Arc<ComponentModel>> {
        let machine =
            self.input(&machine.path).and_then(|file| components(self, file).get(machine.index));
        let (Some(from), Some(&machine)) = (self.input(from), machine) else { return Vec::new() };
        let lists = lists_in_sight(self, from, machine);
        lists.into_iter().map(|list| component_model(self, list).clone()).collect()
    }

    /// Generates the obligations of one of `shares` runs of each machine's events, so that threads
    /// with a snapshot each can share out one large file before [`Database::models`] is asked. The
    /// first share has the header's too.
    pub fn prepare_events(&self, path: &Path, share: usize, shares: usize) {
        for &component in self.input(path).into_iter().flat_map(|file| components(self, file)) {
            if share == 0 {
                header_obligations(self, component);
            }
            let all = &events(self, component).all;
            for &event in &all[all.len() * share / shares..all.len() * (share + 1) / shares] {
                event_obligations(self, event);
            }
        }
    }

    /// How often the obligations of an event have been generated.
    pub fn events_regenerated(&self) -> u64 {
        self.events_regenerated.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    const MODEL: &str = "machine M variables x invariants @i x ∈ ℕ events
        event INITIALISATION then @a x ≔ 0 end
        event up where @g x < 9 then @a x ≔ x + 1 end
        event down where @g x > 0 then @a x ≔ x − 1 end
        properties @p □◇(x = 0) variant x end";

    /// The queries that salsa runs again after an edit, without those that only gather results.
    fn rerun_after(from: &str, to: &str) -> Vec<String> {
        let keys = Arc::new(Mutex::new(Vec::new()));
        let log = keys.clone();
        let mut db = Database::with_storage(salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key.ingredient_index());
            }
        }))));
        let path = Path::new("m.eventb");
        db.set_file(path, eventb_syntax::parse(MODEL));
        db.models(path);
        keys.lock().unwrap().clear();
        assert!(MODEL.contains(from));
        db.set_file(path, eventb_syntax::parse(&MODEL.replace(from, to)));
        db.models(path);
        let keys = keys.lock().unwrap();
        let name = |&index| salsa::Database::ingredient_debug_name(&db, index).into_owned();
        let gathers = ["events", "properties", "whole_machine", "attempt", "component_model"];
        let mut names: Vec<String> = keys.iter().map(name).collect();
        names.retain(|name| !gathers.contains(&name.as_str()));
        names.sort();
        names
    }

    #[test]
    fn editing_an_event_regenerates_that_event_alone() {
        let once_each = ["checked_event", "components", "event_obligations", "event_premises"];
        assert_eq!(rerun_after("x < 9", "x < 9 ∧ x ≠ 5"), once_each);
    }

    #[test]
    fn adding_an_event_generates_that_event_alone() {
        let once_each = ["checked_event", "components", "event_obligations", "event_premises"];
        assert_eq!(rerun_after("event up", "event idle end event up"), once_each);
    }

    #[test]
    fn comments_spacing_and_spelling_regenerate_nothing() {
        assert_eq!(rerun_after("@g x < 9", "@g // why\n x /* so */ <   9"), ["components"]);
        assert_eq!(rerun_after("x ∈ ℕ", "x : NAT"), ["components"]);
    }

    #[test]
    fn editing_a_property_leaves_the_events_own_obligations() {
        let rerun = rerun_after("variant x", "variant x + 1");
        assert!(rerun.contains(&"plan".into()) && !rerun.contains(&"event_obligations".into()));
    }
}
