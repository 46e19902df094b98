//! Quick-fixes for everyday slips, one in each file.

mod arguments;
mod guard;
mod initialisation;
mod labels;
mod misspelt;
mod pasted;
mod sections;
mod undeclared;
mod unseen;
mod untyped;
mod witness;

use std::path::Path;

use eventb_database::{Database, Problem};
use eventb_syntax::{TextEdit, TextRange, Unit};

pub use self::guard::missing_guard;
pub(crate) use self::labels::{Elements, fresh_label};
pub(crate) use self::witness::witnessed;
use crate::occurrence::Occurrence;
use crate::source::{Source, is_from_rodin};
use crate::{FileEdit, QuickFix};

/// For the diagnostics that touch the range, the parser's among them.
pub fn quick_fixes(db: &Database, path: &Path, range: TextRange) -> Vec<QuickFix> {
    let mut fixes = Vec::new();
    for error in db.parse(path).into_iter().flat_map(|parse| parse.errors()) {
        if error.range.intersect(range).is_some()
            && let Some(fix) = error.fix.clone().or_else(|| pasted::translation(db, path, error))
        {
            let edits = vec![FileEdit { path: path.to_owned(), edits: fix.edits }];
            let (title, code, range) = (fix.title, error.code, error.range);
            fixes.push(QuickFix { title, code, range, edits, is_preferred: true });
        }
    }
    for source in Source::in_file(db, path) {
        for (unit, problem) in source.model.problems() {
            let place = source.written.spans_of(unit).of(problem.node);
            if place.intersect(range).is_some() {
                Slip { source: &source, unit, problem, range: place, fixes: &mut fixes }.mend();
            }
        }
    }
    fixes.retain(|fix| !fix.edits.iter().any(|file| is_from_rodin(&file.path)));
    fixes
}

/// A problem, and the list that its fixes go to.
struct Slip<'a> {
    source: &'a Source<'a>,
    unit: Unit,
    problem: &'a Problem,
    range: TextRange,
    fixes: &'a mut Vec<QuickFix>,
}

impl Slip<'_> {
    fn mend(&mut self) -> Option<()> {
        match self.problem.code {
            "undeclared-name" => {
                unseen::see_declaring_context(self);
                misspelt::replace(self);
                undeclared::declare(self)
            }
            "unknown-component" | "unknown-event" | "unknown-property" | "unneeded-witness" => {
                misspelt::replace(self)
            }
            "untyped-name" | "unknown-type" => untyped::give_type(self),
            "uninitialised-variable" => initialisation::add_actions(self),
            "missing-initialisation" => initialisation::add_event(self),
            "wrong-operator" => arguments::join(self),
            "missing-witness" => witness::add(self),
            "unseen-context" => unseen::see_abstract_context(self),
            _ => None,
        }
    }

    /// The name that the problem is on.
    fn occurrence(&self) -> Option<Occurrence> {
        self.source.occurrence_at(self.range.start()).filter(|found| found.range == self.range)
    }

    /// Of several fixes for one place, the first is the preferred one.
    fn offer(&mut self, title: String, target: &Source<'_>, edit: TextEdit) {
        let (code, range) = (self.problem.code, self.range);
        let mut earlier = self.fixes.iter().filter(|fix| fix.range == range && fix.code == code);
        let is_preferred = earlier.clone().next().is_none();
        if !earlier.any(|fix| fix.title == title) {
            self.fixes.push(QuickFix {
                title,
                code,
                range,
                edits: edits(target, edit),
                is_preferred,
            });
        }
    }
}

fn edits(target: &Source<'_>, edit: TextEdit) -> Vec<FileEdit> {
    vec![FileEdit { path: target.model.path.clone(), edits: vec![edit] }]
}
