//! Semantic tokens: each token's kind, and each name's by what it stands for.

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::{SyntaxKind as K, SyntaxToken, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::occurrence::occurrences;
use crate::resolve::kind_of;
use crate::source::Source;
use crate::{Access, Kind, SemanticToken};
use eventb_syntax::tree::{self, LINE_ENDS};

/// In the order of the text. A name that is not declared gets none.
pub fn semantic_tokens(db: &Database, path: &Path) -> Vec<SemanticToken> {
    let Some(parse) = db.parse(path) else { return Vec::new() };
    let mut names = FxHashMap::default();
    for source in Source::in_file(db, path) {
        let all = source.written.units().flat_map(|unit| occurrences(source.written, unit));
        names.extend(all.filter_map(|at| Some((at.range, (kind_of(&source, &at)?, at.access())))));
    }
    let mut tokens = Vec::new();
    for token in tree::tokens(&parse.syntax()) {
        let class = match token.kind() {
            K::Ident | K::Label => names.get(&token.text_range()).copied(),
            _ => None,
        };
        if let Some((kind, access)) = class.or_else(|| Some((lexical(&token)?, Access::Read))) {
            tokens.extend(lines(&token).map(|range| SemanticToken { range, kind, access }));
        }
    }
    tokens
}

fn lexical(token: &SyntaxToken) -> Option<Kind> {
    Some(match token.kind() {
        K::Keyword | K::Judgement => Kind::Keyword,
        K::Label => Kind::Label,
        K::Int => Kind::Number,
        K::Comment | K::OpenComment => Kind::Comment,
        other => other.operator().map(|_| Kind::Operator)?,
    })
}

fn lines(token: &SyntaxToken) -> impl Iterator<Item = TextRange> {
    let mut start = token.text_range().start();
    let lines = token.text().split(LINE_ENDS).map(move |line| {
        let range = TextRange::at(start, TextSize::of(line));
        start = range.end() + TextSize::new(1);
        range
    });
    lines.filter(|range| !range.is_empty())
}
