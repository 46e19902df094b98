//! What `fmt`, `import` and `export` share.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eventb_engine::{Format, Project, Source, write_atomically};
use eventb_syntax::encoding::encode;
use eventb_syntax::items::{Component, ComponentKind};
use eventb_syntax::{SyntaxError, TextSize};
use rustc_hash::FxHashSet;

use super::human::sanitised;
use super::{note, start_threads};

pub(super) type Failure = Box<dyn Error + Send + Sync>;

pub(super) struct Input {
    pub(super) path: PathBuf,
    pub(super) source: Arc<Source>,
}

pub(super) fn open(paths: &[PathBuf]) -> Result<(Project, Vec<Input>), Failure> {
    start_threads(None)?;
    read(paths)
}

/// Like [`open`], once that has started the threads.
pub(super) fn read(paths: &[PathBuf]) -> Result<(Project, Vec<Input>), Failure> {
    let (project, files) = Project::open(paths)?;
    let inputs = files.into_iter().filter_map(|path| Input::of(&project, path)).collect();
    Ok((project, inputs))
}

impl Input {
    pub(super) fn of(project: &Project, path: PathBuf) -> Option<Input> {
        Some(Input { source: project.source(&path)?.clone(), path })
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Whether it holds nothing but `properties of` and `hints of`.
    pub(super) fn holds_only_properties(&self) -> bool {
        let components = self.source.parse.components();
        let is_properties = |own: &Component| {
            matches!(own.header.kind, ComponentKind::Properties | ComponentKind::Hints)
        };
        !components.is_empty() && components.iter().all(is_properties)
    }

    /// Such a file becomes the `imports` of the components beside it.
    pub(super) fn is_theory_path(&self) -> bool {
        eventb_syntax::rodin::is_theory_path(&self.path.to_string_lossy())
    }

    /// What `import` calls its copy of such a file, apart from the texts of the components.
    pub(super) fn properties_name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let has_properties = self.source.parse.components().iter().any(|own| own.hints.is_empty());
        match stem.rsplit('.').next() {
            Some("hints" | "properties") if stem != "properties" => format!("{stem}.eventb"),
            _ => format!("{stem}.{}.eventb", if has_properties { "properties" } else { "hints" }),
        }
    }

    /// Its text, in the encoding that it was read in.
    pub(super) fn bytes(&self) -> Result<Vec<u8>, Failure> {
        Ok(match &self.source.format {
            Format::Text(encoding) => encode(self.source.text(), encoding)?,
            _ => self.source.text().into(),
        })
    }

    pub(super) fn report(&self, error: &SyntaxError) {
        self.report_at(error.range.start(), &error.message);
    }

    pub(super) fn report_at(&self, offset: TextSize, message: &str) {
        let place = self.source.place(offset);
        let (path, message) = (self.path.display(), place.prefix(message));
        note(sanitised(&format!("{path}:{}:{}: error: {message}", place.line, place.column)));
    }

    /// Says why, if it is not.
    pub(super) fn is_readable(&self) -> bool {
        let Format::Unreadable { message, .. } = &self.source.format else { return true };
        self.report_at(0.into(), message);
        false
    }
}

/// The folder of each input, from the deepest one that holds them all.
pub(super) fn relative_folders(inputs: &[Input]) -> std::io::Result<Vec<PathBuf>> {
    // A folder inside an archive has no real path, but the archive has.
    let real = |input: &Input| {
        let folder = Path::new(".").join(input.folder());
        let on_disk = folder.ancestors().find(|outer| outer.exists()).unwrap_or(&folder);
        Ok(on_disk.canonicalize()?.join(folder.strip_prefix(on_disk).unwrap_or(Path::new(""))))
    };
    let folders = inputs.iter().map(real).collect::<std::io::Result<Vec<PathBuf>>>()?;
    let shared = |outer: &&Path| folders.iter().all(|folder| folder.starts_with(outer));
    let depth = folders.first().and_then(|first| first.ancestors().find(shared));
    let depth = depth.map_or(0, |common| common.components().count());
    let below = |folder: &PathBuf| {
        let parts = folder.components().skip(depth);
        parts.filter(|part| matches!(part, std::path::Component::Normal(_))).collect()
    };
    Ok(folders.iter().map(below).collect())
}

/// Writes no file at all if one is in the way.
pub(super) fn save(files: &[(PathBuf, Vec<u8>)], force: bool) -> Result<(), Failure> {
    let mut taken = FxHashSet::default();
    for (path, _) in files {
        let shown = sanitised(&path.display().to_string());
        if !taken.insert(shown.to_lowercase()) {
            return Err(format!("two components would both be written to {shown}").into());
        }
        if !force && path.symlink_metadata().is_ok() {
            return Err(format!("{shown} exists already; give --force to overwrite it").into());
        }
    }
    for (path, bytes) in files {
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        let written = folder.and_then(|()| write_atomically(path, bytes));
        written.map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
    }
    Ok(())
}
