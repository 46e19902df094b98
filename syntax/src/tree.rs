//! Steps through the syntax tree by offset, which holds up in broken text.

use crate::{SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange, TextSize};

pub const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The token that holds the byte at `offset`.
pub fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let inside = root.text_range().contains(offset);
    inside.then(|| root.covering_element(TextRange::at(offset, 1.into())).into_token())?
}

pub fn tokens_from(root: &SyntaxNode, offset: TextSize) -> impl Iterator<Item = SyntaxToken> {
    std::iter::successors(token_at(root, offset), |token| token_at(root, token.text_range().end()))
}

/// Nearest first.
pub fn tokens_before(root: &SyntaxNode, offset: TextSize) -> impl Iterator<Item = SyntaxToken> {
    let before = |offset: TextSize| token_at(root, offset.checked_sub(1.into())?);
    std::iter::successors(before(offset), move |token| before(token.text_range().start()))
}

pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The keywords that are children of `node`.
pub fn own_keywords(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node.children_with_tokens().filter_map(|element| element.into_token());
    tokens.filter(|token| token.kind() == K::Keyword)
}

pub fn is_component(node: &SyntaxNode) -> bool {
    matches!(node.kind(), K::Context | K::Machine | K::PropertiesOf | K::Theory | K::HintsOf)
}

pub fn breaks_line(token: &SyntaxToken) -> bool {
    token.kind() == K::Whitespace && token.text().contains(LINE_ENDS)
}

/// The text from the start of its line up to `offset`.
pub fn line_before(text: &str, offset: TextSize) -> &str {
    let before = text.get(..offset.into()).unwrap_or_default();
    before.rsplit(LINE_ENDS).next().unwrap_or_default().trim_start_matches('\u{feff}')
}

pub fn starts_line(text: &str, offset: TextSize) -> bool {
    line_before(text, offset).trim().is_empty()
}

/// The white space that starts the line of `offset`.
pub fn indentation(text: &str, offset: TextSize) -> &str {
    let line = line_before(text, offset);
    &line[..line.len() - line.trim_start().len()]
}
