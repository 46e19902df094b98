//! What a folder holds.

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use eventb_syntax::rodin;
use rustc_hash::FxHashSet;

use super::kinds::may_be_folder;
use super::stamp::Stamp;

/// The file by which Eclipse, and so Rodin, marks the root of a project.
pub(super) const PROJECT_FILE: &str = ".project";
/// How many of its bytes are searched for the project's name, which comes first.
const MAX_DESCRIPTION: u64 = 64 << 10;

#[derive(Default, PartialEq, Eq)]
pub(super) struct Listing {
    /// Sorted by name, without hidden ones, and without a deployed theory that has its source.
    pub(super) entries: Vec<Entry>,
    pub(super) is_unreadable: bool,
    pub(super) is_project: bool,
    /// What its `.project` calls it. Only theories ask, so it is read only beside those.
    pub(super) project_name: Option<String>,
    /// Whether a build tool has marked it as its own.
    pub(super) is_cache: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub(super) name: OsString,
    pub(super) kind: Kind,
    /// The real path that it leads to, if it is a symbolic link.
    pub(super) target: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    File,
    Folder,
    /// A link that leads nowhere.
    Dangling,
}

impl Entry {
    /// Whether models may be hidden behind it.
    pub(super) fn may_be_lost_folder(&self) -> bool {
        self.kind == Kind::Dangling && may_be_folder(Path::new(&self.name))
    }
}

fn project_name(description: &Path) -> Option<String> {
    let (file, mut start) =
        (fs::File::open(description.is_file().then_some(description)?).ok()?, Vec::new());
    file.take(MAX_DESCRIPTION).read_to_end(&mut start).ok()?;
    rodin::project_name(&start)
}

impl Listing {
    pub(super) fn read(folder: &Path) -> (Stamp, Listing) {
        let stamp = Stamp::take(folder);
        let unreadable = |_| Listing { is_unreadable: true, ..Listing::default() };
        (stamp, Listing::try_read(folder).unwrap_or_else(unreadable))
    }

    fn try_read(folder: &Path) -> std::io::Result<Listing> {
        let mut listing = Listing::default();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name();
            listing.is_project |= name == PROJECT_FILE;
            listing.is_cache |= name == "CACHEDIR.TAG";
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let kind_of = |is_folder| if is_folder { Kind::Folder } else { Kind::File };
            let (kind, target) = match entry.file_type()? {
                own if own.is_symlink() => match entry.path().canonicalize() {
                    Ok(target) => (kind_of(target.is_dir()), Some(target)),
                    Err(_) => (Kind::Dangling, None),
                },
                own => (kind_of(own.is_dir()), None),
            };
            listing.entries.push(Entry { name, kind, target });
        }
        listing.entries.sort();
        let names = listing.entries.iter().filter_map(|entry| entry.name.to_str());
        let theories: FxHashSet<String> =
            names.filter(|it| rodin::is_theory_file(it)).map(Into::into).collect();
        if !theories.is_empty() {
            let source = |entry: &Entry| rodin::source_of_deployed(entry.name.to_str()?);
            listing.entries.retain(|entry| source(entry).is_none_or(|it| !theories.contains(&it)));
            listing.project_name = project_name(&folder.join(PROJECT_FILE));
        }
        Ok(listing)
    }

    /// What a link leads to can change while its folder stays as it is.
    pub(super) fn has_links(&self) -> bool {
        self.entries.iter().any(|entry| entry.target.is_some() || entry.kind == Kind::Dangling)
    }
}
