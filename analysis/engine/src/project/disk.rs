//! What was last read from the disk, and whether it still holds.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::contents::Contents;
use super::listing::{Listing, PROJECT_FILE};
use super::stamp::Stamp;

#[derive(Clone, Default)]
pub(super) struct Disk {
    /// By real path.
    pub(super) listings: FxHashMap<PathBuf, (Stamp, Arc<Listing>)>,
    /// By the identity of the file.
    pub(super) contents: FxHashMap<PathBuf, Contents>,
    /// Where the paths that the user gave lead.
    pub(super) real_paths: FxHashMap<PathBuf, PathBuf>,
    /// The Rodin project around each real folder that was not reached from its parent.
    pub(super) projects: FxHashMap<PathBuf, Option<PathBuf>>,
}

impl Disk {
    /// The number of files and folders that it knows.
    pub(super) fn size(&self) -> usize {
        self.listings.len() + self.contents.len()
    }

    /// Forgets what has changed in the real folders that are `wanted`, and tells whether there was
    /// any such thing.
    pub(super) fn forget_changes(&mut self, wanted: impl Fn(&Path) -> bool) -> bool {
        let mut has_changed = false;
        for (folder, (stamp, listing)) in self.listings.iter_mut().filter(|own| wanted(own.0)) {
            if listing.has_links() || !stamp.holds(folder) {
                let (new_stamp, new) = Listing::read(folder);
                has_changed |= new != **listing;
                (*stamp, *listing) = (new_stamp, Arc::new(new));
            }
        }
        let count = |disk: &Disk| disk.contents.len() + disk.real_paths.len() + disk.projects.len();
        let before = count(self);
        // The identity of a Rodin file that is linked under another name has one part more.
        let is_wanted = |file: &Path| file.ancestors().skip(1).take(2).any(&wanted);
        self.contents.retain(|file, contents| !is_wanted(file) || contents.revalidate());
        self.real_paths.retain(|given, real| !wanted(real) || real_path(given) == *real);
        self.projects.retain(|folder, root| !wanted(folder) || project_around(folder) == *root);
        has_changed || count(self) < before
    }
}

pub(super) fn project_around(real_folder: &Path) -> Option<PathBuf> {
    let is_root = |above: &&Path| above.join(PROJECT_FILE).symlink_metadata().is_ok();
    real_folder.ancestors().find(is_root).map(Into::into)
}

/// The path without symbolic links, as far as it exists.
pub(super) fn real_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let resolve = |above: &Path| {
        let mut real = above.canonicalize().ok()?;
        real.extend(path.strip_prefix(above).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolve).unwrap_or_else(|| path.clone())
}
