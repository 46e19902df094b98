//! Definition, references and highlights.

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::{TextSize, Written};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::occurrence::{Occurrence, occurrences};
use crate::resolve::{Declaration, declarations};
use crate::source::Source;
use crate::{Access, FileRange, Highlight};

/// From the declaration of a kept variable or parameter, this leads on to the abstract one.
/// The standard library is in no file, so hover shows its definitions instead.
pub fn definition(db: &Database, path: &Path, offset: TextSize) -> Option<FileRange> {
    let (occurrence, declaration) = declared_at(db, path, offset)?;
    let is_declaration = occurrence.access() == Access::Declaration;
    let above = declaration.continued().into_iter().find(|_| is_declaration);
    let declaration = above.unwrap_or(declaration);
    (!declaration.source.model.is_in_library()).then(|| declaration.place())
}

pub fn references(
    db: &Database,
    path: &Path,
    offset: TextSize,
    with_declarations: bool,
) -> Vec<FileRange> {
    let Some((_, declaration)) = declared_at(db, path, offset) else { return Vec::new() };
    let family = family(&declaration, mentions(db, db.paths(), &declaration.name));
    let wanted = |found: &&Mention<'_>| {
        with_declarations || found.occurrence.access() != Access::Declaration
    };
    family.iter().filter(wanted).map(Mention::place).collect()
}

pub fn highlights(db: &Database, path: &Path, offset: TextSize) -> Vec<Highlight> {
    let Some((_, declaration)) = declared_at(db, path, offset) else { return Vec::new() };
    let family = family(&declaration, mentions(db, [path], &declaration.name));
    let occurrences = family.iter().map(|found| &found.occurrence);
    occurrences.map(|found| Highlight { range: found.range, access: found.access() }).collect()
}

pub(crate) fn declared_at<'a>(
    db: &'a Database,
    path: &Path,
    offset: TextSize,
) -> Option<(Occurrence, Declaration<'a>)> {
    let source = Source::at(db, path, offset)?;
    let occurrence = source.occurrence_at(offset)?;
    let declaration = declarations(&source, &occurrence).into_iter().next()?;
    Some((occurrence, declaration))
}

#[derive(Clone)]
pub(crate) struct Mention<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) occurrence: Occurrence,
}

impl Mention<'_> {
    pub(crate) fn place(&self) -> FileRange {
        self.source.place(self.occurrence.range)
    }
}

/// All that is spelled `name`, by path and then by position.
pub(crate) fn mentions<'a, 'p>(
    db: &'a Database,
    paths: impl IntoIterator<Item = &'p Path>,
    name: &str,
) -> Vec<Mention<'a>> {
    let mut paths: Vec<&Path> = paths.into_iter().collect();
    paths.sort();
    let mut all = Vec::new();
    for path in paths {
        for written in db.parse(path).into_iter().flat_map(Written::all) {
            let within = written.units().flat_map(|unit| occurrences(written, unit));
            let mut found: Vec<Occurrence> = within.filter(|found| found.name == name).collect();
            found.sort_by_key(|occurrence| occurrence.range.start());
            // A file that does not mention the name need not be analysed.
            let source = found.first().and_then(|first| Source::at(db, path, first.range.start()));
            let Some(source) = source else { continue };
            all.extend(
                found.into_iter().map(|occurrence| Mention { source: source.clone(), occurrence }),
            );
        }
    }
    all
}

/// The mentions that stand for the same thing as a declaration, up and down the refinements.
pub(crate) fn family<'a>(of: &Declaration<'a>, mentions: Vec<Mention<'a>>) -> Vec<Mention<'a>> {
    let mut ties = Ties::default();
    ties.add(of);
    for mention in &mentions {
        for declaration in declarations(&mention.source, &mention.occurrence) {
            ties.tie(mention.place(), declaration.place());
            ties.add(&declaration);
        }
    }
    let related = ties.reachable(of.place());
    mentions.into_iter().filter(|mention| related.contains(&mention.place())).collect()
}

#[derive(Default)]
struct Ties {
    neighbours: FxHashMap<FileRange, Vec<FileRange>>,
    added: FxHashSet<FileRange>,
}

impl Ties {
    fn tie(&mut self, a: FileRange, b: FileRange) {
        self.neighbours.entry(a.clone()).or_default().push(b.clone());
        self.neighbours.entry(b).or_default().push(a);
    }

    fn add(&mut self, declaration: &Declaration<'_>) {
        if self.added.insert(declaration.place()) {
            for above in declaration.continued() {
                self.tie(declaration.place(), above.place());
                self.add(&above);
            }
        }
    }

    fn reachable(mut self, from: FileRange) -> FxHashSet<FileRange> {
        let (mut reached, mut waiting) = (FxHashSet::default(), vec![from]);
        while let Some(place) = waiting.pop() {
            waiting.extend(self.neighbours.remove(&place).unwrap_or_default());
            reached.insert(place);
        }
        reached
    }
}
