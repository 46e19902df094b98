//! The files in play, and the database that they feed.
//!
//! A [`survey`] finds the files that a command's [`arguments`] or an editor's [`buffers`] and folders
//! stand for. The [`ledger`] keeps its result, with a [`stamp`] of each file and folder as it was read.

mod arguments;
mod buffers;
mod columns;
mod contents;
mod disk;
mod generated;
mod imports;
mod kinds;
mod ledger;
mod listing;
mod source;
mod stamp;
mod survey;
mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{ComponentModel, Database, Placement};
use eventb_syntax::encoding::Encoding;
use eventb_syntax::parse;
use rustc_hash::FxHashSet;

pub use self::arguments::LoadError;
use self::ledger::Ledger;
pub use self::source::{Format, Place, Source, with_line_feeds};
pub use self::write::write_atomically;
use crate::Severity;

/// A clone is a snapshot. Changing a project waits until its snapshots are dropped, so keep none
/// across slow work: reports and tasks stand alone.
#[derive(Clone, Default)]
pub struct Project {
    db: Database,
    sources: Arc<BTreeMap<PathBuf, Arc<Source>>>,
    ledger: Arc<Ledger>,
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

    pub(crate) fn place_source(&mut self, path: &Path, source: Arc<Source>, placement: Placement) {
        self.set_source(path, source);
        self.db.set_placement(path, placement);
    }

    /// The Rodin file that is read in place of this CamilleX text.
    pub fn superseded_by(&self, path: &Path) -> Option<&Path> {
        self.db.placement(path)?.superseded_by.as_deref()
    }

    /// The one warning or error that stands for all of a file which is not read as Event-B.
    pub(crate) fn reason_to_pass_over(
        &self,
        path: &Path,
    ) -> Option<(Severity, &'static str, String)> {
        if self.source(path)?.is_prob_export() {
            return Some((Severity::Error, "unreadable-file", source::PROB_EXPORT.to_owned()));
        }
        let name = self.superseded_by(path)?.file_name()?.display();
        let message = format!(
            "this text needs a plug-in that is not supported or includes a machine that is missing, or \
             builds on such a text, so {name} is checked in its place; after an edit here, let CamilleX generate that again"
        );
        Some((Severity::Warning, "generated-file-used", message))
    }

    /// The other files that the components of this one build on.
    pub fn dependencies(&self, path: &Path) -> Vec<PathBuf> {
        let mut paths = self.dependencies_of_all(&[path.to_owned()]);
        paths.retain(|other| other != path);
        paths
    }

    /// The files that the components of these build on, and those of the hints of all
    /// of them, in order. They may be among these.
    pub fn dependencies_of_all(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let models: Vec<_> = paths.iter().flat_map(|path| self.db.models(path)).collect();
        let lists = self.cited_lists(&models);
        let built_on = models.iter().flat_map(|model| model.foundations());
        let included = models.iter().flat_map(|model| model.all_included());
        let included = included.flat_map(|model| model.foundations().chain([model]));
        let built_on = built_on.chain(included).chain(&lists);
        let mut seen = FxHashSet::default();
        let distinct = built_on.filter(|model| seen.insert(Arc::as_ptr(model)));
        let distinct: Vec<_> = distinct.collect();
        let hints = distinct.iter().copied().chain(&models).flat_map(|model| model.hints.all());
        let paths = distinct.iter().map(|model| &model.path).chain(hints.map(|hint| &hint.path));
        let mut paths: Vec<PathBuf> = paths.cloned().collect();
        paths.sort();
        paths.dedup();
        paths
    }

    /// The `properties of` blocks of abstractions, which `using M0.p` and its lemmas may cite.
    fn cited_lists(&self, models: &[Arc<ComponentModel>]) -> Vec<Arc<ComponentModel>> {
        let cites = |model: &&Arc<ComponentModel>| {
            let mut properties = model.properties.iter().chain(&model.subject().properties);
            properties.any(|model| {
                let mut cited = model.checked.property.iter().flat_map(|own| &own.clauses.using);
                cited.any(|citation| citation.machine.is_some())
            })
        };
        let abstractions = models.iter().filter(cites).flat_map(|own| own.subject().ancestors());
        abstractions.flat_map(|machine| self.db.lists_of(machine)).collect()
    }

    /// The files of a component and of all that it builds on, to try an edit on.
    pub(crate) fn excerpt(&self, model: &ComponentModel) -> Vec<(PathBuf, Arc<Source>, Placement)> {
        let paths = self.dependencies(&model.path).into_iter().chain([model.path.clone()]);
        let file = |path: PathBuf| {
            let project_name = self.db.placement(&path)?.project_name.clone();
            let placement = Placement { project_name, ..Placement::of(&path) };
            Some((path.clone(), self.source(&path)?.clone(), placement))
        };
        paths.filter_map(file).collect()
    }
}
