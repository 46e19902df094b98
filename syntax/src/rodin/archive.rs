//! Zip archives of projects, as Rodin exports and imports them.

use std::io::{Cursor, Read, Seek, Write};

use rustc_hash::FxHashSet;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{
    File, RodinError, is_component_file, is_safe_file_name, is_theory_file, source_of_deployed,
};
use crate::limits::{MAX_ARCHIVE_COMPONENTS, MAX_ARCHIVE_SIZE, MAX_FILE_SIZE};

fn unreadable(cause: impl std::fmt::Display) -> RodinError {
    RodinError::new(format!("the archive cannot be read: {cause}"))
}

/// The components of an archive, sorted by path. Each folder is a project. Theories name projects,
/// so where there are any, each `.project` is among the files.
pub fn read_archive(bytes: &[u8]) -> Result<Vec<File>, RodinError> {
    read_archive_from(Cursor::new(bytes))
}

/// Like [`read_archive`], but reads only the index and the components.
pub fn read_archive_from(reader: impl Read + Seek) -> Result<Vec<File>, RodinError> {
    let mut archive = ZipArchive::new(reader).map_err(unreadable)?;
    let mut entries = Vec::new();
    for (index, name) in archive.file_names().enumerate() {
        entries.extend(component_path(&name.map_err(unreadable)?)?.map(|path| (path, index)));
    }
    let has_theories = entries.iter().any(|entry| is_theory_file(&entry.0));
    let paths: FxHashSet<String> = entries.iter().map(|entry| entry.0.clone()).collect();
    entries.retain(|(path, _)| {
        (has_theories || !is_description(path))
            && source_of_deployed(path).is_none_or(|source| !paths.contains(&source))
    });
    entries.sort();
    if entries.len() > MAX_ARCHIVE_COMPONENTS {
        return Err(unreadable(format!("it holds more than {MAX_ARCHIVE_COMPONENTS} components")));
    }
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(unreadable(format!("it holds `{}` twice", pair[0].0)));
    }
    let mut files = Vec::new();
    let mut room = MAX_ARCHIVE_SIZE;
    for (path, index) in entries {
        let failed = |cause: &dyn std::fmt::Display| unreadable(format!("`{path}`: {cause}"));
        let entry = archive.by_index(index).map_err(|error| failed(&error))?;
        let limit = room.min(MAX_FILE_SIZE);
        let mut bytes = Vec::new();
        // The stated size refuses a bomb quickly; the bound on reading refuses one that lies.
        let stated_too_large = entry.size() > limit as u64;
        if !stated_too_large {
            entry.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| failed(&error))?;
        }
        if stated_too_large || bytes.len() > limit {
            let (file, all) = (MAX_FILE_SIZE >> 20, MAX_ARCHIVE_SIZE >> 20);
            return Err(failed(&format!(
                "too large; the limits are {file} MiB a file and {all} MiB in all"
            )));
        }
        room -= bytes.len();
        files.push(File { path, bytes });
    }
    Ok(files)
}

/// Whether an entry is a project's `.project`.
pub fn is_description(path: &str) -> bool {
    path.rsplit('/').next() == Some(".project")
}

/// The tidied path of an entry, if it is a component or a description.
fn component_path(name: &str) -> Result<Option<String>, RodinError> {
    let parts: Vec<_> = name.split(['/', '\\']).filter(|part| *part != ".").collect();
    let from_macos = parts.iter().any(|part| *part == "__MACOSX" || part.starts_with("._"));
    let is_safe = parts.iter().all(|part| is_safe_file_name(part));
    if from_macos || !(is_component_file(name) || is_safe && parts.last() == Some(&".project")) {
        Ok(None)
    } else if is_safe {
        Ok(Some(parts.join("/")))
    } else {
        Err(unreadable(format!(
            "the path `{}` is unsafe: it could lead outside the archive",
            name.escape_debug()
        )))
    }
}

/// Rodin expects each project in a folder of its own.
pub fn write_archive(files: &[File]) -> Result<Vec<u8>, RodinError> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        zip.start_file(&file.path, SimpleFileOptions::default()).map_err(RodinError::new)?;
        zip.write_all(&file.bytes).map_err(RodinError::new)?;
    }
    Ok(zip.finish().map_err(RodinError::new)?.into_inner())
}
