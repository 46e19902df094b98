//! Which comment belongs to which part of the text.

use crate::tree::{self, LINE_ENDS};
use crate::{Parse, SyntaxKind as K, SyntaxToken, TextRange, TextSize};

/// The comments directly above or before `offset` that follow no code on their line.
pub fn leading(parse: &Parse, offset: TextSize) -> Vec<SyntaxToken> {
    let root = parse.syntax();
    let has_blank_line =
        |space: &str| space.replace("\r\n", "\n").matches(LINE_ENDS).nth(1).is_some();
    let belongs = |token: &SyntaxToken| match token.kind() {
        K::Whitespace => !has_blank_line(token.text()),
        K::Comment if token.text().starts_with('"') => true,
        K::Comment => tree::starts_line(parse.text(), token.text_range().start()),
        _ => false,
    };
    let before = tree::tokens_before(&root, offset).take_while(belongs);
    let mut comments: Vec<_> = before.filter(|token| token.kind() == K::Comment).collect();
    comments.reverse();
    comments
}

/// The comments after `offset` on its line. One in quotes speaks of what follows it.
pub fn trailing(parse: &Parse, offset: TextSize) -> Vec<SyntaxToken> {
    let root = parse.syntax();
    let belongs = |token: &SyntaxToken| match token.kind() {
        K::Whitespace => !tree::breaks_line(token),
        K::Comment => !token.text().starts_with('"'),
        kind => kind == K::Comma,
    };
    let after = tree::tokens_from(&root, offset).take_while(belongs);
    after.filter(|token| token.kind() == K::Comment).collect()
}

/// The lines of the comments on a part of the text, without their marks.
pub fn about(parse: &Parse, range: TextRange) -> Vec<String> {
    let comments = [leading(parse, range.start()), trailing(parse, range.end())].concat();
    let lines = |comment: &SyntaxToken| -> Vec<String> {
        let text = comment.text();
        let block = text.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/"));
        let body = block.or_else(|| text.strip_prefix('"')?.strip_suffix('"'));
        let lines = body.unwrap_or(text.trim_start_matches('/')).split(LINE_ENDS).map(str::trim);
        let unstarred = lines.map(|line| block.map_or(line, |_| line.trim_start_matches('*')));
        unstarred.map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect()
    };
    comments.iter().flat_map(lines).collect()
}
