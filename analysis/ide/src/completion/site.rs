//! Where the cursor is, told from the tokens before it, since the text there seldom parses.

use eventb_syntax::{
    Parse, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange, TextSize, name_text, tree,
};

use crate::keywords;

/// What the cursor is within.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    File,
    Context,
    Machine,
    PropertiesOf,
    Event,
    Property,
}

pub(super) struct Site {
    /// The part of a word that is typed already.
    pub(super) typed: TextRange,
    /// The last token before it that is no space or comment.
    pub(super) previous: Option<SyntaxToken>,
    pub(super) starts_line: bool,
    pub(super) is_label: bool,
    pub(super) within: Within,
    /// The node of `within`.
    pub(super) unit: Option<SyntaxNode>,
    /// The keyword of the section or clause.
    pub(super) section: Option<&'static str>,
}

impl Site {
    /// `None` in a comment or a number.
    pub(super) fn at(parse: &Parse, offset: TextSize) -> Option<Site> {
        parse.text().get(..offset.into())?;
        let root = parse.syntax();
        let mut typed = TextRange::empty(offset);
        if let Some(token) = tree::tokens_before(&root, offset).next() {
            let is_closed = offset == token.text_range().end() && !token.text().starts_with("//");
            let is_word = token.text().starts_with(|c: char| c.is_alphabetic() || c == '@');
            match token.kind() {
                K::Comment if is_closed => {}
                K::Comment | K::OpenComment | K::Int => return None,
                _ if token.text().starts_with('"') => return None,
                kind if is_word || kind == K::Ident => {
                    typed = TextRange::new(token.text_range().start(), offset);
                }
                _ => {}
            }
        }
        let previous = tree::tokens_before(&root, typed.start()).find(|it| !it.kind().is_trivia());
        let (unit, section) = previous.as_ref().map_or((None, None), surroundings);
        let within = match unit.as_ref().map(SyntaxNode::kind) {
            Some(K::Context) => Within::Context,
            Some(K::Machine) => Within::Machine,
            Some(K::PropertiesOf) => Within::PropertiesOf,
            Some(K::Event) => Within::Event,
            Some(K::Property) => Within::Property,
            _ => Within::File,
        };
        let starts_line = tree::starts_line(parse.text(), typed.start());
        let is_label = parse.text()[typed].starts_with('@');
        Some(Site { typed, previous, starts_line, is_label, within, unit, section })
    }

    pub(super) fn previous_kind(&self) -> K {
        self.previous.as_ref().map_or(K::Eof, SyntaxToken::kind)
    }

    pub(super) fn follows_keyword(&self, keyword: &str) -> bool {
        let previous = self.previous.as_ref().filter(|token| token.kind() == K::Keyword);
        previous.is_some_and(|token| token.text().eq_ignore_ascii_case(keyword))
    }

    /// The tokens of the element or property, up to the cursor.
    pub(super) fn formula_so_far(&self) -> Vec<SyntaxToken> {
        let mut around = self.previous.iter().flat_map(SyntaxToken::parent_ancestors);
        let element = around.find(|it| matches!(it.kind(), K::Labelled | K::Action | K::Property));
        let tokens = element.iter().flat_map(tree::tokens).filter(|it| !it.kind().is_trivia());
        tokens.take_while(|token| token.text_range().end() <= self.typed.start()).collect()
    }

    /// The tokens that bind the names in scope, innermost first.
    pub(super) fn bound(&self) -> Vec<SyntaxToken> {
        let tokens = self.formula_so_far();
        let (mut bound, mut open) = (Vec::new(), Vec::new());
        // The names of a property's outer ∀ reach into its clauses.
        let mut outer = 0;
        for (index, token) in tokens.iter().enumerate() {
            match token.kind() {
                K::LParen | K::LBracket | K::LBrace => open.push(bound.len()),
                K::RParen | K::RBracket | K::RBrace => {
                    bound.truncate(open.pop().unwrap_or(usize::MAX));
                }
                K::Keyword => bound.truncate(outer),
                _ => {}
            }
            bound.extend(binds(token.kind(), &tokens[index + 1..]));
            if index == 1 && token.kind() == K::ForAll {
                outer = bound.len();
            }
        }
        bound.reverse();
        let mut seen = rustc_hash::FxHashSet::default();
        bound.retain(|token: &SyntaxToken| seen.insert(name_text(token.text())));
        bound
    }
}

/// The names that a binder introduces, given the tokens after it.
fn binds(binder: K, after: &[SyntaxToken]) -> Vec<SyntaxToken> {
    use K::*;
    if !matches!(binder, ForAll | Exists | Lambda | QuantifiedUnion | QuantifiedInter | LBrace) {
        return Vec::new();
    }
    let end = after.iter().position(|token| matches!(token.kind(), Dot | Bar | LBrace | RBrace));
    let Some(end) = end.filter(|&end| matches!(after[end].kind(), Dot | Bar)) else {
        return Vec::new();
    };
    let parts = after[..end].split(|token| matches!(token.kind(), Comma | Maplet));
    let untyped = parts.flat_map(|part| part.iter().take_while(|token| token.kind() != OfType));
    untyped.filter(|token| token.kind() == Ident).cloned().collect()
}

/// The innermost unit that is still open after a token, and the section within it.
fn surroundings(token: &SyntaxToken) -> (Option<SyntaxNode>, Option<&'static str>) {
    let closes = token.kind() == K::Keyword && token.text().eq_ignore_ascii_case("end");
    let mut section = None;
    for node in token.parent_ancestors().skip(closes.into()) {
        if tree::is_component(&node) || matches!(node.kind(), K::Event | K::Property) {
            return (Some(node), section.or(closes.then_some("events")));
        }
        section = section.or_else(|| keywords::opener(&node));
    }
    (None, None)
}
