//! The inferred type beside each declaration.

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::{Style, SyntaxKind as K, TextRange, tree};

use crate::occurrence::{Role, occurrences};
use crate::resolve::declarations;
use crate::source::Source;
use crate::{InlayHint, Kind};

pub fn inlay_hints(db: &Database, path: &Path, range: TextRange) -> Vec<InlayHint> {
    let Some(parse) = db.parse(path) else { return Vec::new() };
    let (style, root) = (Style::of(parse), parse.syntax());
    let is_annotated = |end| {
        let mut after = tree::tokens_from(&root, end).map(|token| token.kind());
        matches!(after.find(|kind| !kind.is_trivia()), Some(K::OfType | K::Colon))
    };
    let mut hints = Vec::new();
    for source in Source::in_file(db, path) {
        let written = source.written;
        let shown =
            written.units().filter(|&u| written.spans_of(u).range.intersect(range).is_some());
        for occurrence in shown.flat_map(|unit| occurrences(written, unit)) {
            let offset = occurrence.range.end();
            if matches!(occurrence.role, Role::Declares(kind) if kind != Kind::Set)
                && range.contains_inclusive(offset)
                && let Some(ty) = declarations(&source, &occurrence).first().and_then(|it| it.ty())
                && !is_annotated(offset)
            {
                // Common fonts lack `⦂`.
                let label = format!(": {}", style.formula(&ty.to_string()));
                hints.push(InlayHint { offset, label });
            }
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}
