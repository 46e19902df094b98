//! Semantic tokens: each token's kind, and each name's by what it stands for.

use std::collections::BTreeMap;
use std::path::Path;

use eventb_database::Database;
use eventb_syntax::{SyntaxKind as K, SyntaxToken, TextRange, TextSize};

use crate::occurrence::occurrences;
use crate::resolve::{is_meant, kind_of};
use crate::source::Source;
use crate::{Access, Kind, SemanticToken, keywords};
use eventb_syntax::tree::{self, LINE_ENDS};

/// In the order of the text. A name that is not declared gets none.
pub fn semantic_tokens(db: &Database, path: &Path) -> Vec<SemanticToken> {
    let Some(parse) = db.parse(path) else { return Vec::new() };
    let mut names = BTreeMap::new();
    for source in Source::in_file(db, path) {
        let all = source.written.units().flat_map(|unit| occurrences(source.written, unit));
        names.extend(all.filter(|at| at.qualifier.is_none() && is_meant(&source, at)).filter_map(
            |at| {
                let name = SemanticToken {
                    range: at.range,
                    kind: kind_of(&source, &at)?,
                    access: at.access(),
                };
                Some((at.range.start(), name))
            },
        ));
    }
    let mut tokens = Vec::new();
    for token in tree::tokens(&parse.syntax()) {
        let (range, before) = (token.text_range(), tokens.len());
        // A citation is one token, with two names in it.
        if matches!(token.kind(), K::Ident | K::Label) {
            let within = names.range(range.start()..range.end()).map(|(_, name)| name);
            tokens.extend(within.filter(|name| range.contains_range(name.range)).cloned());
        }
        if let Some(kind) = lexical(&token).filter(|_| tokens.len() == before) {
            tokens.extend(lines(&token).map(|range| SemanticToken {
                range,
                kind,
                access: Access::Read,
            }));
        }
    }
    tokens
}

fn lexical(token: &SyntaxToken) -> Option<Kind> {
    Some(match token.kind() {
        K::Keyword | K::Judgement => Kind::Keyword,
        K::Label => Kind::Label,
        K::Int => Kind::Number,
        K::Comment | K::OpenComment | K::Text => Kind::Comment,
        _ if keywords::temporal_meaning(token).is_some() => Kind::Operator,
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
