//! Rename. It is tried out first, and refused unless every name keeps its meaning.

use std::path::Path;

use eventb_database::Database;
use eventb_logic::INITIALISATION;
use eventb_syntax::{TextEdit, TextRange, TextSize, Written, label_text, name_text};

use crate::hinted::Target;
use crate::navigation::{Mention, declared_at, family, mentions};
use crate::occurrence::{Occurrence, Role};
use crate::resolve::Declaration;
use crate::source::{Source, is_from_rodin};
use crate::spelling::{respelled, spell};
use crate::{FileEdit, FileRange, Kind, trial};

/// The range and text of the name, or why it cannot be renamed.
pub fn prepare_rename(
    db: &Database,
    path: &Path,
    offset: TextSize,
) -> Result<(TextRange, String), String> {
    let (occurrence, declaration, _) = renameable(db, path, offset)?;
    Ok((occurrence.range, spell(declaration.kind, &declaration.name).into_owned()))
}

pub fn rename(
    db: &Database,
    path: &Path,
    offset: TextSize,
    new_name: &str,
) -> Result<Vec<FileEdit>, String> {
    let (_, declaration, family) = renameable(db, path, offset)?;
    let name = read_name(declaration.kind, new_name)?;
    if name == declaration.name {
        return Ok(Vec::new());
    }
    refuse_namesake(db, &declaration, &name)?;
    let edit = |mention: &Mention<'_>| TextEdit {
        range: mention.occurrence.range,
        text: respelled(mention.source.written, &mention.occurrence, declaration.kind, &name),
    };
    let files: Vec<FileEdit> = (family.chunk_by(|a, b| a.source.model.path == b.source.model.path))
        .map(|same| FileEdit { path: same[0].place().path, edits: same.iter().map(edit).collect() })
        .collect();
    check(db, &files, &name)?;
    Ok(files)
}

fn renameable<'a>(
    db: &'a Database,
    path: &Path,
    offset: TextSize,
) -> Result<(Occurrence, Declaration<'a>, Vec<Mention<'a>>), String> {
    let (occurrence, declaration) =
        declared_at(db, path, offset).ok_or("there is no declared name here")?;
    let name = &declaration.name;
    if declaration.kind == Kind::Event && name == INITIALISATION {
        return Err(format!("`{INITIALISATION}` cannot be renamed"));
    }
    if declaration.source.model.is_in_library() {
        return Err(format!("`{name}` belongs to the standard library"));
    }
    let all = mentions(db, db.paths(), name);
    let family = family(&declaration, all.clone());
    if let Some(fixed) = family.iter().find(|found| is_from_rodin(&found.source.model.path)) {
        let file = file_name(&fixed.source.model.path);
        return Err(format!(
            "`{name}` also stands in {file}; import that Rodin file as text first"
        ));
    }
    // A bound name or a label means nothing outside its unit.
    let may_be_meant = |stray: &Mention<'_>| match declaration.kind {
        Kind::Bound => stray.occurrence.unit == declaration.unit && sees(&stray.source, &family),
        Kind::Label => false,
        _ => sees(&stray.source, &family),
    };
    match all.iter().find(|found| found.occurrence.role == Role::Stray && may_be_meant(found)) {
        Some(stray) => {
            let file = file_name(&stray.source.model.path);
            Err(format!("`{name}` also stands in a syntax error in {file}; mend that first"))
        }
        None => Ok((occurrence, declaration, family)),
    }
}

fn sees(source: &Source<'_>, family: &[Mention<'_>]) -> bool {
    source
        .foundations()
        .any(|model| family.iter().any(|found| std::sync::Arc::ptr_eq(model, &found.source.model)))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Only backquotes let a keyword, an operator or a space into a name.
fn read_name(kind: Kind, typed: &str) -> Result<String, String> {
    let typed = typed.trim();
    let is_label = matches!(kind, Kind::Label | Kind::Property);
    let name = if is_label { label_text(typed) } else { name_text(typed) };
    let is_quoted = typed.len() > 2 && typed.starts_with('`') && typed.ends_with('`');
    if name.is_empty() || name.ends_with('\'') || !is_quoted && spell(kind, &name) != name.as_str()
    {
        return Err(format!("`{typed}` is not a valid name for this {}", kind.noun()));
    }
    if kind == Kind::Event && name == INITIALISATION {
        return Err(format!("`{INITIALISATION}` is the name of the initialisation alone"));
    }
    Ok(name.into())
}

/// Two components of one name in a folder are no error until something names them.
fn refuse_namesake(db: &Database, of: &Declaration<'_>, name: &str) -> Result<(), String> {
    let folder = of.source.model.path.parent();
    let has_namesake = |path: &&Path| {
        let mut components = db.parse(path).into_iter().flat_map(Written::all);
        path.parent() == folder && components.any(|other| other.header().name.text == name)
    };
    match db.paths().filter(|_| of.kind.is_component()).find(has_namesake) {
        Some(path) => Err(format!("`{name}` is taken by a component in {}", file_name(path))),
        None => Ok(()),
    }
}

fn check(db: &Database, files: &[FileEdit], name: &str) -> Result<(), String> {
    let after = trial::edited(db, files);
    let is_edited = |path: &Path| files.iter().any(|file| file.path == path);
    for path in db.paths() {
        let sources = Source::in_file(db, path);
        if sources.iter().flat_map(Source::foundations).any(|model| is_edited(&model.path))
            && let Some(message) = trial::new_error(db, &after, path)
        {
            return Err(format!("that would be an error in {}: {message}", file_name(path)));
        }
    }
    if misfits(&after) > misfits(db) {
        return Err(format!("with the name `{name}`, a hint would no longer fit"));
    }
    let expected: Vec<FileRange> = files.iter().flat_map(places_after).collect();
    let renamed = expected.first().and_then(|at| declared_at(&after, &at.path, at.range.start()));
    let found = renamed.map_or_else(Vec::new, |(_, declaration)| {
        family(&declaration, mentions(&after, after.paths(), name))
    });
    if found.iter().map(Mention::place).eq(expected) {
        Ok(())
    } else {
        Err(format!("`{name}` is in use already: one of the two names would capture the other"))
    }
}

fn misfits(db: &Database) -> usize {
    let has_hints = |path: &&Path| {
        db.parse(path).is_some_and(|it| it.components().iter().any(|own| !own.hints.is_empty()))
    };
    let blocks = db.paths().filter(has_hints).flat_map(|path| Source::in_file(db, path));
    blocks.filter_map(|block| Target::of(&block)).map(|target| target.misfits()).sum()
}

fn places_after(file: &FileEdit) -> impl Iterator<Item = FileRange> {
    let (mut added, mut removed) = (TextSize::new(0), TextSize::new(0));
    file.edits.iter().map(move |edit| {
        let range = TextRange::at(edit.range.start() + added - removed, TextSize::of(&edit.text));
        added += range.len();
        removed += edit.range.len();
        FileRange { path: file.path.clone(), range }
    })
}
