//! Finding, reading and writing files.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use eventb_syntax::limits::{MAX_ARCHIVE_SIZE, MAX_FILE_SIZE};
use eventb_syntax::rodin;
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::{Project, Source};

/// A path that was asked for and holds nothing to read.
#[derive(Debug)]
pub struct LoadError {
    pub path: PathBuf,
    pub reason: String,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.reason)
    }
}

impl std::error::Error for LoadError {}

fn has_extension(path: &Path, among: &[&str]) -> bool {
    path.extension().is_some_and(|own| among.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// Whether its name says that it holds components.
fn is_model_file(path: &Path) -> bool {
    has_extension(path, &["eventb", "bumx", "bucx", "buc", "bum"])
}

fn is_archive(path: &Path) -> bool {
    has_extension(path, &["zip"])
}

/// Endings under which Event-B text is also kept, along with much else.
fn may_be_model_file(path: &Path) -> bool {
    has_extension(path, &["txt", "bm", "bc"])
}

/// Whether it is hidden, or a build tool's folder.
fn is_passed_over(path: &Path, is_folder: bool) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.')
        || is_folder && (name == "node_modules" || path.join("CACHEDIR.TAG").exists())
}

/// Whether [`Project::load_workspace`] would read this file, or look into this folder.
pub fn is_in_workspace(workspace: &Path, path: &Path) -> bool {
    let mut steps = path.ancestors().take_while(|step| *step != workspace);
    (is_model_file(path) || is_archive(path) || path.is_dir())
        && !steps.any(|step| is_passed_over(step, step.is_dir()))
}

/// The files under a folder, in order, without hidden ones and those of build tools.
fn files_under(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_skipped = |entry: &walkdir::DirEntry| {
        entry.depth() > 0 && is_passed_over(entry.path(), entry.file_type().is_dir())
    };
    let root = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = WalkDir::new(root).max_depth(depth).sort_by_file_name().into_iter();
    let found = entries.filter_entry(|entry| !is_skipped(entry)).filter_map(|entry| match entry {
        Ok(entry) => entry.path().is_file().then(|| entry.into_path()),
        Err(error) => {
            tracing::warn!("{error}");
            None
        }
    });
    found.filter_map(|path| Some(folder.join(path.strip_prefix(root).ok()?))).collect()
}

fn read_at_most(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::with_capacity(size.min(limit as u64) as usize + 1);
    if size <= limit as u64 {
        file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    }
    if size > limit as u64 || bytes.len() > limit {
        return Err(io::Error::other(format!("it is larger than {} MiB", limit >> 20)));
    }
    Ok(bytes)
}

/// The sources in a file: one, or those of an archive under `archive.zip/entry`.
fn read(path: &Path) -> Vec<(PathBuf, Source)> {
    let failure = |message: String| vec![(path.to_owned(), Source::unreadable(message, None))];
    let limit = if is_archive(path) { MAX_ARCHIVE_SIZE } else { MAX_FILE_SIZE };
    match read_at_most(path, limit) {
        Err(error) => failure(format!("the file cannot be read: {error}")),
        Ok(bytes) if is_archive(path) => match rodin::read_archive(&bytes) {
            Ok(files) => (files.into_par_iter())
                .map(|file| (path.join(&file.path), Source::from_bytes(&file.path, &file.bytes)))
                .collect(),
            Err(error) => failure(error.message),
        },
        Ok(bytes) => vec![(path.to_owned(), Source::from_bytes(&path.to_string_lossy(), &bytes))],
    }
}

impl Project {
    /// Reads files, folders and archives, and those neighbours that they need. The result is the
    /// files that were asked for, spelled as they were.
    pub fn open(paths: &[PathBuf]) -> Result<(Project, Vec<PathBuf>), LoadError> {
        let mut project = Project::default();
        let mut folders = Folders::default();
        let mut asked = IndexSet::new();
        for path in paths {
            let error = |reason: String| LoadError { path: path.clone(), reason };
            let found = match fs::metadata(path).map_err(|cause| error(cause.to_string()))?.is_dir()
            {
                true => project.load_folder(path, &mut folders),
                false => project.load_new(&[folders.respell(path)]),
            };
            if found.is_empty() {
                return Err(error("it holds no Event-B text and no Rodin component".to_owned()));
            }
            asked.extend(found);
        }
        let asked: Vec<PathBuf> = asked.into_iter().collect();
        project.load_neighbours(&asked);
        Ok((project, asked))
    }

    fn load_folder(&mut self, folder: &Path, folders: &mut Folders) -> Vec<PathBuf> {
        let all = files_under(folder, usize::MAX);
        let mut pick = |wanted: fn(&Path) -> bool| -> Vec<PathBuf> {
            all.iter().filter(|path| wanted(path)).map(|path| folders.respell(path)).collect()
        };
        let mut found = self.load_new(&pick(is_model_file));
        if found.is_empty() {
            found = self.load_new(&pick(|path| is_archive(path) || may_be_model_file(path)));
            found.retain(|path| {
                self.source(path).is_some_and(|source| !source.parse.components().is_empty())
            });
        }
        found
    }

    /// Reads what is not yet known, and gives the paths of the sources in `files`.
    fn load_new(&mut self, files: &[PathBuf]) -> Vec<PathBuf> {
        let within = |project: &Project, file: &PathBuf| -> Vec<PathBuf> {
            let from = project.sources.range(file.clone()..).map(|entry| entry.0);
            from.take_while(|known| known.starts_with(file)).cloned().collect()
        };
        let new: Vec<&PathBuf> =
            files.iter().filter(|file| within(self, file).is_empty()).collect();
        let read: Vec<_> = new.into_par_iter().flat_map_iter(|file| read(file)).collect();
        read.into_iter().for_each(|(path, source)| self.set_source(&path, Arc::new(source)));
        files.iter().flat_map(|file| within(self, file)).collect()
    }

    /// Reads the folder of each file that names a component which it does not hold itself.
    pub fn load_neighbours(&mut self, files: &[PathBuf]) {
        let mut seen = IndexSet::new();
        // An editor's file may not be saved yet. An archive's entry has no folder on disk.
        let has_folder =
            |file: &&PathBuf| file.is_file() || file.parent().is_some_and(Path::is_dir);
        for file in files.iter().filter(has_folder) {
            let folder = file.parent().unwrap_or(Path::new(""));
            if self.names_others(file) && seen.insert((folder, file.extension())) {
                let mut neighbours = files_under(folder, 1);
                let is_alike = |path: &Path| {
                    path.extension() == file.extension()
                        || may_be_model_file(file) && may_be_model_file(path)
                };
                neighbours.retain(|path| is_model_file(path) || is_archive(path) || is_alike(path));
                self.load_new(&neighbours);
            }
        }
    }

    fn names_others(&self, file: &Path) -> bool {
        let components = self.source(file).map_or(&[][..], |source| source.parse.components());
        let headers = || components.iter().map(|component| &component.header);
        headers().flat_map(|header| header.links()).any(|(kind, word)| {
            !headers().any(|own| own.kind == kind && own.name.text == word.text)
        })
    }

    /// Reads the models and archives under an editor's folder that are not yet known.
    pub fn load_workspace(&mut self, folder: &Path) {
        let mut files = files_under(folder, usize::MAX);
        files.retain(|path| is_model_file(path) || is_archive(path));
        self.load_new(&files);
    }

    /// Makes a file or archive what it is on disk, where it may be gone.
    pub fn reload(&mut self, path: &Path) {
        if is_archive(path) || !path.is_file() {
            self.remove(path);
        }
        if path.is_file() {
            read(path)
                .into_iter()
                .for_each(|(path, source)| self.set_source(&path, Arc::new(source)));
        }
    }
}

/// One spelling for each folder, since files are neighbours when their folders are spelled alike.
#[derive(Default)]
struct Folders(FxHashMap<PathBuf, PathBuf>);

impl Folders {
    fn respell(&mut self, file: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (file.parent(), file.file_name()) else {
            return file.into();
        };
        match Path::new(".").join(folder).canonicalize() {
            Ok(real) => self.0.entry(real).or_insert_with(|| folder.into()).join(name),
            Err(_) => file.into(),
        }
    }
}

/// Writes a file so that it is at all times either as it was or complete. An existing file keeps
/// its permissions, and a link to one stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok().map(|metadata| metadata.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    // Created like any new file, so that the user's umask decides its permissions.
    let mut file = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    file.write_all(bytes)?;
    if let Some(permissions) = old {
        file.as_file().set_permissions(permissions)?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
