//! The one account of which files are in play, what each one's identity is, and what was read of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_database::{Folder, Origin, Placement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::disk::Disk;
use super::survey::{File, Route, Survey};
use super::{Project, Source, generated};

#[derive(Clone, Default)]
pub(super) struct Ledger {
    /// The editor's folders.
    pub(super) folders: Vec<PathBuf>,
    /// The editor's documents. Where two are one file, the first counts.
    pub(super) buffers: Vec<Buffer>,
    /// The files that the editor shows without holding their text, and that may be in no folder.
    pub(super) viewed: Vec<PathBuf>,
    pub(super) disk: Disk,
    /// The identity of the file or archive that each source is from.
    pub(super) identities: FxHashMap<PathBuf, PathBuf>,
}

#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) path: PathBuf,
    /// `None` for the text of a file, whose origin depends on where that lies.
    pub(super) origin: Option<Origin>,
}

/// All that is to be in play, by path.
pub(super) type Inventory = BTreeMap<PathBuf, (Arc<Source>, Placement)>;

impl File {
    /// The path of its source, or of one entry if it is an archive.
    pub(super) fn path_of(&self, entry: Option<&str>) -> PathBuf {
        entry.map_or_else(|| self.path.clone(), |entry| self.path.join(entry))
    }
}

fn project_name(disk: &Disk, identity: &Path, file: &File, entry: Option<&str>) -> Option<String> {
    let Some(entry) = entry else {
        return disk.listings.get(&file.folders.first()?.path)?.1.project_name.clone();
    };
    let mut names = disk.contents.get(identity)?.project_names.iter();
    names.find(|own| Some(&*own.0) == Path::new(entry).parent()).map(|own| own.1.clone())
}

impl Project {
    /// Makes the project what a survey found, with the documents that are `unsaved` in any file.
    /// Gives the paths that came, went or changed.
    pub(super) fn adopt(
        &mut self,
        survey: Survey,
        unsaved: Inventory,
        origin: impl Fn(&File) -> Origin,
    ) -> Vec<PathBuf> {
        let (mut inventory, mut identities) = (unsaved, FxHashMap::default());
        for (identity, file) in &survey.files {
            let sources = match survey.disk.contents.get(identity) {
                _ if file.route == Route::Buffer => {
                    self.source(&file.path).map(|own| (None, own.clone())).into_iter().collect()
                }
                Some(contents) => contents.sources.clone(),
                None => Vec::new(),
            };
            for (entry, source) in sources {
                // Each folder of an archive is a project.
                let inner = entry.as_ref().and_then(|it| Some(identity.join(it).parent()?.into()));
                let folders = inner.map_or_else(
                    || file.folders.clone(),
                    |path: PathBuf| vec![Folder { project: Some(path.clone()), path }],
                );
                let project_name = project_name(&survey.disk, identity, file, entry.as_deref());
                let placement =
                    Placement { folders, origin: origin(file), project_name, superseded_by: None };
                let path = file.path_of(entry.as_deref());
                identities.insert(path.clone(), identity.clone());
                inventory.entry(path).or_insert((source, placement));
            }
        }
        let sources = inventory.iter().map(|(path, own)| (path.as_path(), &*own.0)).collect();
        for (text, generated) in generated::superseded(&sources) {
            inventory.entry(text).and_modify(|own| own.1.superseded_by = Some(generated));
        }
        let ledger = Arc::make_mut(&mut self.ledger);
        (ledger.disk, ledger.identities) = (survey.disk, identities);
        self.install(inventory)
    }

    fn install(&mut self, inventory: Inventory) -> Vec<PathBuf> {
        let gone = self.paths().filter(|path| !inventory.contains_key(*path));
        let mut changed: Vec<PathBuf> = gone.map(Into::into).collect();
        for path in &changed {
            self.db.remove_file(path);
            Arc::make_mut(&mut self.sources).remove(path);
        }
        for (path, (source, placement)) in inventory {
            let is_same = self.source(&path).is_some_and(|old| Arc::ptr_eq(old, &source));
            if !is_same || self.db.placement(&path) != Some(&placement) {
                self.place_source(&path, source, placement);
                changed.push(path);
            }
        }
        changed
    }

    /// Whether the disk no longer holds what was read for this source.
    pub fn has_changed_on_disk(&self, path: &Path) -> bool {
        let Ledger { identities, disk, .. } = &*self.ledger;
        let contents = identities.get(path).and_then(|identity| disk.contents.get(identity));
        contents.is_some_and(|contents| contents.has_changed())
    }

    /// Those of these files, and of the files that they build on, that have changed on disk.
    pub fn changed_under(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut all = [paths, &self.dependencies_of_all(paths)].concat();
        // The entries of an archive change together.
        let mut seen = FxHashSet::default();
        all.retain(|path| seen.insert(self.ledger.identities.get(path)));
        all.retain(|path| self.has_changed_on_disk(path));
        all
    }

    /// The archive that this source is an entry of.
    pub fn archive_of<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        let Ledger { identities, disk, .. } = &*self.ledger;
        let (contents, source) = (disk.contents.get(identities.get(path)?)?, self.source(path)?);
        let (entry, _) = contents.sources.iter().find(|own| Arc::ptr_eq(&own.1, source))?;
        path.ancestors().nth(Path::new(entry.as_ref()?).components().count())
    }
}
