//! The files in play, and the database that they feed.

mod disk;
mod source;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{ComponentModel, Database};
use eventb_syntax::encoding::Encoding;
use eventb_syntax::parse;

pub use self::disk::{LoadError, is_in_workspace, write_atomically};
pub use self::source::{Format, Place, Source, with_line_feeds};

/// A clone is a snapshot. Changing a project waits until its snapshots are dropped, so keep none
/// across slow work: reports and tasks stand alone.
#[derive(Clone, Default)]
pub struct Project {
    db: Database,
    sources: Arc<BTreeMap<PathBuf, Arc<Source>>>,
}

impl Project {
    pub fn database(&self) -> &Database {
        &self.db
    }

    pub fn source(&self, path: &Path) -> Option<&Arc<Source>> {
        self.sources.get(path)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.sources.keys().map(PathBuf::as_path)
    }

    /// Adds a text file or changes its text, reading again only what changed.
    pub fn set_text(&mut self, path: &Path, text: &str) {
        let source = match self.sources.get(path).map(|old| (&old.parse, &old.format)) {
            Some((old, &Format::Text(encoding))) => {
                Source::new(old.reparse(text), Format::Text(encoding))
            }
            _ => Source::new(parse(text), Format::Text(Encoding::default())),
        };
        self.set_source(path, Arc::new(source));
    }

    pub(crate) fn set_source(&mut self, path: &Path, source: Arc<Source>) {
        // To salsa, setting an equal value is a change.
        if self.sources.get(path).is_none_or(|old| old.text() != source.text()) {
            self.db.set_file(path, source.parse.clone());
        }
        Arc::make_mut(&mut self.sources).insert(path.to_owned(), source);
    }

    /// Removes a file, or all that lies in a folder or archive.
    pub fn remove(&mut self, path: &Path) {
        let gone: Vec<PathBuf> =
            self.paths().filter(|known| known.starts_with(path)).map(Into::into).collect();
        for path in gone {
            self.db.remove_file(&path);
            Arc::make_mut(&mut self.sources).remove(&path);
        }
    }

    /// The other files that the components of this one build on.
    pub fn dependencies(&self, path: &Path) -> Vec<PathBuf> {
        let models = self.db.models(path);
        let built_on = models.iter().flat_map(|model| model.ancestors().chain(&model.contexts));
        let mut paths: Vec<PathBuf> = built_on.map(|model| model.path.clone()).collect();
        paths.sort();
        paths.dedup();
        paths.retain(|other| other != path);
        paths
    }

    /// The files of a component and of all that it builds on, to try an edit on.
    pub(crate) fn excerpt(&self, model: &ComponentModel) -> Vec<(PathBuf, Arc<Source>)> {
        let paths = self.dependencies(&model.path).into_iter().chain([model.path.clone()]);
        paths.filter_map(|path| self.source(&path).cloned().map(|source| (path, source))).collect()
    }
}
