//! The salsa database: parsed files in, models out.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use eventb_syntax::Parse;
use indexmap::IndexMap;
use salsa::Setter;

use crate::model::{ComponentModel, component_model};
use crate::units::components;

#[salsa::input(debug)]
pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) parse: Parse,
}

#[salsa::input(singleton)]
pub(crate) struct Workspace {
    pub(crate) files: Vec<SourceFile>,
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn count_regenerated_event(&self);
}

/// Clones are snapshots for other threads. A write waits until they are dropped, and makes their
/// queries unwind: see [`Database::catch_cancellation`].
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
        Workspace::new(&db, Vec::new());
        db
    }

    /// Adds or replaces a file. Its path need not exist: it only says which folder the file is in,
    /// and by `.buc` or `.bum` that it came from Rodin.
    pub fn set_file(&mut self, path: &Path, parse: Parse) {
        let file = match self.inputs.get(path).copied() {
            Some((file, presence)) => {
                file.set_parse(self).to(parse);
                if presence == Presence::Present {
                    return;
                }
                file
            }
            None => SourceFile::new(self, path.to_owned(), parse),
        };
        self.set_presence(path, file, Presence::Present);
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
        Some(self.input(path)?.parse(self))
    }

    /// The components of a file, in the order of its items.
    pub fn models(&self, path: &Path) -> Vec<Arc<ComponentModel>> {
        let components = self.input(path).into_iter().flat_map(|file| components(self, file));
        components.map(|&component| component_model(self, component).clone()).collect()
    }

    /// How often the obligations of an event have been generated.
    pub fn events_regenerated(&self) -> u64 {
        self.events_regenerated.load(Ordering::Relaxed)
    }

    /// Runs queries on a snapshot; `None` if a write cut them short.
    pub fn catch_cancellation<T>(queries: impl FnOnce() -> T) -> Option<T> {
        salsa::Cancelled::catch(std::panic::AssertUnwindSafe(queries)).ok()
    }
}
