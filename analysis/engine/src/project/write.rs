//! Writing a user's file without losing its text, its links or its owner.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

/// Writes a file so that it is at all times either as it was or complete. An existing file keeps
/// its permissions and owner, and a link to one stays a link. Where a new file could not take its
/// place without loss, it is overwritten, and restored if that fails.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok();
    if let Some(old) = &old {
        if old.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        if !old.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        // Renaming would replace even a file that this user may not write.
        File::options().write(true).open(&path)?;
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    // Created like any new file, so that the user's umask decides its permissions.
    let mut file = match tempfile::Builder::new().make_in(folder, |name| File::create_new(name)) {
        Err(error) if old.is_some() && error.kind() == io::ErrorKind::PermissionDenied => {
            return overwrite(&path, bytes);
        }
        made => made?,
    };
    let can_replace = old.as_ref().is_none_or(|old| can_replace(file.as_file(), old));
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    match can_replace {
        true => file.persist(&path).map(drop).map_err(|failure| failure.error),
        // The temporary file outlives a crash during this, and holds the whole text.
        false => overwrite(&path, bytes),
    }
}

/// Gives the new file the owner of the old one, and tells whether it can then stand for it.
#[cfg(unix)]
fn can_replace(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let owner = (old.uid(), old.gid());
    old.nlink() <= 1
        && (new.metadata().is_ok_and(|own| (own.uid(), own.gid()) == owner)
            || fchown(new, Some(owner.0), Some(owner.1)).is_ok())
}

/// The standard library tells neither links nor owners here, so no file is taken to be replaceable.
#[cfg(not(unix))]
fn can_replace(_: &File, _: &Metadata) -> bool {
    false
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let mut fill = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    fill(bytes).inspect_err(|_| drop(fill(&old)))
}
