//! What a file's name says about it.

use std::path::Path;

fn has_extension(path: &Path, among: &[&str]) -> bool {
    path.extension().is_some_and(|own| among.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

/// Whether its name says that it holds components.
pub(super) fn is_model_file(path: &Path) -> bool {
    has_extension(path, &["eventb", "bumx", "bucx"]) || is_rodin_file(path)
}

pub(super) fn is_rodin_file(path: &Path) -> bool {
    has_extension(path, &["buc", "bum", "tuf", "dtf", "tul"])
}

/// Whether it is `hints.eventb` or `NAME.hints.eventb`, which is read with every file beside it.
pub(super) fn is_hints_file(path: &Path) -> bool {
    let stem = Path::new(path.file_stem().unwrap_or_default());
    has_extension(path, &["eventb"]) && (stem == "hints" || has_extension(stem, &["hints"]))
}

pub(super) fn is_archive(path: &Path) -> bool {
    has_extension(path, &["zip"])
}

/// Whether it has an ending under which Event-B text is also kept, along with much else.
pub(super) fn may_be_model_file(path: &Path) -> bool {
    has_extension(path, &["txt", "bm", "bc"])
}

/// Whether a link that leads nowhere may have led to a folder, as `models` or `v1.2` may and
/// `notes.pdf` does not.
pub(super) fn may_be_folder(path: &Path) -> bool {
    path.extension().is_none_or(|end| !end.as_encoded_bytes().iter().any(u8::is_ascii_alphabetic))
}
