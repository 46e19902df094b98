//! What a file or an archive holds.

use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_syntax::limits::{MAX_ARCHIVE_SIZE, MAX_FILE_SIZE};
use eventb_syntax::rodin;
use rayon::prelude::*;

use super::Source;
use super::kinds::is_archive;
use super::stamp::Stamp;

/// The bytes of a file, or of each component of an archive under the name of its entry.
type Parts = Result<Vec<(Option<String>, Vec<u8>)>, String>;

#[derive(Clone)]
pub(super) struct Contents {
    /// One for a file, and one for each component of an archive under the name of its entry.
    pub(super) sources: Vec<(Option<String>, Arc<Source>)>,
    /// The names that an archive gives its projects, by their folders within it.
    pub(super) project_names: Vec<(PathBuf, String)>,
    /// Whether not even the bytes could be had.
    pub(super) is_unreadable: bool,
    /// The path that it was read by.
    pub(super) path: PathBuf,
    /// `None` for a pipe, which cannot be read a second time.
    stamp: Option<Stamp>,
    digest: u64,
}

impl Contents {
    /// Reading a pipe may wait for ever, so that is done only for one that the user `has_named`.
    pub(super) fn read(path: &Path, has_named: bool, pragmas: rodin::Pragmas) -> Contents {
        let is_pipe = has_named && !path.is_file();
        let stamp = if is_pipe { None } else { Some(Stamp::take(path)) };
        let mut parts = read_parts(path, is_pipe);
        let (digest, is_unreadable) = (digest(&parts), parts.is_err());
        let is_description =
            |own: &mut (Option<String>, _)| own.0.as_deref().is_some_and(rodin::is_description);
        let descriptions = parts.iter_mut().flat_map(|parts| parts.extract_if(.., is_description));
        let named = |(entry, bytes): (Option<String>, Vec<u8>)| {
            Some((Path::new(&entry?).parent()?.to_owned(), rodin::project_name(&bytes)?))
        };
        let project_names = descriptions.filter_map(named).collect();
        let source = |(entry, bytes): (Option<String>, Vec<u8>)| {
            let name = entry.as_deref().map_or_else(|| path.to_string_lossy(), Into::into);
            let source = Arc::new(Source::from_bytes(&name, &bytes, pragmas));
            (entry, source)
        };
        let sources = match parts {
            Ok(parts) => parts.into_par_iter().map(source).collect(),
            Err(message) => {
                vec![(None, Arc::new(Source::unreadable(&path.to_string_lossy(), message, None)))]
            }
        };
        Contents { sources, project_names, is_unreadable, path: path.to_owned(), stamp, digest }
    }

    /// Whether the disk no longer holds what was read.
    pub(super) fn has_changed(&self) -> bool {
        self.is_in_doubt() && self.differs()
    }

    /// Tells whether the disk still holds what was read, and if so takes a new stamp of it.
    pub(super) fn revalidate(&mut self) -> bool {
        if self.is_in_doubt() {
            let stamp = Stamp::take(&self.path);
            if self.differs() {
                return false;
            }
            self.stamp = Some(stamp);
        }
        true
    }

    fn is_in_doubt(&self) -> bool {
        self.stamp.as_ref().is_some_and(|stamp| !stamp.holds(&self.path))
    }

    fn differs(&self) -> bool {
        digest(&read_parts(&self.path, false)) != self.digest
    }
}

fn digest(parts: &Parts) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(parts)
}

fn read_parts(path: &Path, is_pipe: bool) -> Parts {
    let failure = |cause: io::Error| format!("the file cannot be read: {cause}");
    match path.metadata() {
        Err(cause) if path.is_symlink() => {
            return Err(format!("the symbolic link cannot be followed: {cause}"));
        }
        Ok(found) if found.is_dir() => {
            let cause = fs::read_dir(path).err().map_or(String::new(), |it| format!(": {it}"));
            return Err(format!("the folder cannot be read{cause}"));
        }
        Ok(found) if !found.is_file() && !is_pipe => {
            return Err("this is a pipe, a socket or a device, and not a file".to_owned());
        }
        _ => {}
    }
    if is_archive(path) {
        // Most archives in a workspace hold no model, and their index is enough to tell.
        let file = open_at_most(path, MAX_ARCHIVE_SIZE).map_err(failure)?.0;
        let files = rodin::read_archive_from(BufReader::new(file)).map_err(|it| it.message)?;
        return Ok(files.into_iter().map(|file| (Some(file.path), file.bytes)).collect());
    }
    let (file, size) = open_at_most(path, MAX_FILE_SIZE).map_err(failure)?;
    // The decoder refuses a file that has grown past the limit meanwhile.
    let mut bytes = Vec::with_capacity(size + 1);
    file.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes).map_err(failure)?;
    Ok(vec![(None, bytes)])
}

fn open_at_most(path: &Path, limit: usize) -> io::Result<(fs::File, usize)> {
    let file = fs::File::open(path)?;
    match file.metadata()?.len() {
        size if size <= limit as u64 => Ok((file, size as usize)),
        _ => Err(io::Error::other(format!("it is larger than {} MiB", limit >> 20))),
    }
}
