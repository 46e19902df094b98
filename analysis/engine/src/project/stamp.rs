//! Tells without reading a file or a folder that it has not changed.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime};

/// The coarsest clock of a file system, which is FAT's. Two writes within one tick can leave the
/// same metadata.
const TICK: Duration = Duration::from_secs(2);

/// To be taken before the contents are read, so that a write during the read is noticed later.
#[derive(Clone)]
pub(super) struct Stamp {
    /// `None` if there is nothing at the path.
    version: Option<Version>,
    /// Whether the last write was so recent that another could go unnoticed.
    is_racy: bool,
}

#[derive(Clone, PartialEq, Eq)]
struct Version {
    size: u64,
    modified: Option<SystemTime>,
    /// The device, the inode and its time of change, which tools that restore times cannot set.
    inode: Option<(u64, u64, SystemTime)>,
}

impl Stamp {
    pub(super) fn take(path: &Path) -> Stamp {
        let version = version(path);
        let now = SystemTime::now();
        let is_recent = |time: SystemTime| {
            now.duration_since(time).unwrap_or_else(|ahead| ahead.duration()) <= TICK
        };
        let is_racy = version.as_ref().is_some_and(|version| {
            version.modified.is_none_or(is_recent)
                || version.inode.is_some_and(|(_, _, changed)| is_recent(changed))
        });
        Stamp { version, is_racy }
    }

    /// Whether the contents are surely as they were. If not, only reading them tells.
    pub(super) fn holds(&self, path: &Path) -> bool {
        !self.is_racy && self.version == version(path)
    }
}

fn version(path: &Path) -> Option<Version> {
    let metadata = path.metadata().ok()?;
    Some(Version {
        size: metadata.len(),
        modified: metadata.modified().ok(),
        inode: inode(&metadata),
    })
}

#[cfg(unix)]
fn inode(metadata: &Metadata) -> Option<(u64, u64, SystemTime)> {
    use std::os::unix::fs::MetadataExt;
    let since = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec() as u32);
    Some((metadata.dev(), metadata.ino(), SystemTime::UNIX_EPOCH.checked_add(since)?))
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> Option<(u64, u64, SystemTime)> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_was_just_written_is_not_trusted() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(!Stamp::take(file.path()).holds(file.path()));
    }

    #[test]
    fn an_older_stamp_holds_until_the_file_changes() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let stamp = Stamp { is_racy: false, ..Stamp::take(file.path()) };
        assert!(stamp.holds(file.path()));
        std::fs::write(file.path(), "context C end").unwrap();
        assert!(!stamp.holds(file.path()));
    }
}
