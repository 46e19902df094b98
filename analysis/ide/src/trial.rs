//! Tries edits out on a copy of the workspace.

use std::path::Path;

use eventb_database::{Database, Severity};
use eventb_syntax::apply_edits;

use crate::FileEdit;

pub(crate) fn edited(db: &Database, files: &[FileEdit]) -> Database {
    let mut copy = Database::default();
    for (path, parse) in db.paths().filter_map(|path| Some((path, db.parse(path)?))) {
        let parse = match files.iter().find(|file| file.path == path) {
            Some(file) => eventb_syntax::parse(&apply_edits(parse.text(), &file.edits)),
            None => parse.clone(),
        };
        copy.set_file(path, parse);
        copy.set_placement(path, db.placement(path).cloned().unwrap_or_default());
    }
    copy
}

/// The code and message of each error in a file.
pub(crate) fn errors(db: &Database, path: &Path) -> Vec<(&'static str, String)> {
    let of_syntax = db.parse(path).into_iter().flat_map(|parse| parse.errors());
    let mut all: Vec<_> = (of_syntax.filter(|error| !error.is_warning))
        .map(|error| (error.code, error.message.clone()))
        .collect();
    for model in db.models(path) {
        let errors = model.problems().filter(|(_, problem)| problem.severity == Severity::Error);
        all.extend(errors.map(|(_, problem)| (problem.code, problem.message.clone())));
    }
    all
}

/// The message of an error of a kind that the file has more of than before.
pub(crate) fn new_error(before: &Database, after: &Database, path: &Path) -> Option<String> {
    let (old, mut new) = (errors(before, path), errors(after, path));
    new.sort_by_key(|error| !old.contains(error));
    for (code, _) in old {
        if let Some(same) = new.iter().position(|error| error.0 == code) {
            new.remove(same);
        }
    }
    new.into_iter().next().map(|error| error.1)
}
