//! Gives every comment of a text to an element, as Rodin has no other place for one.

use rowan::NodeOrToken;
use rustc_hash::FxHashMap;
use text_size::{TextRange, TextSize};

use super::theory_xml::{RULES, THEORY};
use super::xml::{self, Element};
use super::{PRAGMA, is_carried};
use crate::encoding::lines;
use crate::names::is_line_end;
use crate::parser::camille_x::section_word;
use crate::parser::keywords::{Keyword, keyword};
use crate::{SyntaxKind as K, SyntaxNode, SyntaxToken};

/// The comments of a file, by the start of the node that they belong to.
pub(super) struct Comments(FxHashMap<TextSize, Vec<SyntaxToken>>);

pub(super) fn section_keyword(section: &SyntaxNode) -> Option<Keyword> {
    let first = section.first_token().filter(|_| section.kind() == K::Section)?;
    if first.text().eq_ignore_ascii_case("types") {
        return Some(Keyword::Sets);
    }
    keyword(first.text()).map(|(keyword, _)| keyword).or(section_word(first.text()))
}

fn takes_comments(node: &SyntaxNode) -> bool {
    use Keyword::*;
    match node.kind() {
        K::Context
        | K::Machine
        | K::PropertiesOf
        | K::HintsOf
        | K::Theory
        | K::Definition
        | K::Event
        | K::Property
        | K::Labelled
        | K::Action => true,
        K::Section => section_keyword(node) == Some(Properties),
        K::Clause => node.parent().is_some_and(|parent| parent.kind() == K::Definition),
        K::Name => {
            let list = node.parent().as_ref().and_then(section_keyword);
            matches!(list, Some(Sets | Constants | Variables | Any))
        }
        _ => false,
    }
}

impl Comments {
    /// A comment belongs to the element on whose line it is, or else to the one that comes next.
    pub(super) fn of(file: &SyntaxNode) -> Self {
        let mut owned: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let (mut owner, mut waiting, mut on_own_line) = (None, Vec::new(), true);
        for element in file.descendants_with_tokens() {
            match element {
                NodeOrToken::Node(node) if takes_comments(&node) => owner = Some(node.text_range()),
                NodeOrToken::Node(_) => continue,
                NodeOrToken::Token(token) => match token.kind() {
                    K::Whitespace => {
                        on_own_line |= token.text().contains(is_line_end);
                        continue;
                    }
                    K::Comment => {
                        let inside =
                            token.parent().is_some_and(|parent| is_within_element(&parent));
                        let leads = (on_own_line || token.text().starts_with('"')) && !inside;
                        waiting.push(token);
                        if leads {
                            continue;
                        }
                    }
                    kind => {
                        on_own_line = false;
                        if kind != K::Keyword || !token.text().eq_ignore_ascii_case("end") {
                            continue;
                        }
                    }
                },
            }
            if let Some(owner) = owner.filter(|_| !waiting.is_empty()) {
                owned.entry(owner.start()).or_default().append(&mut waiting);
            }
        }
        if let Some(last) = file.last_child() {
            owned.entry(last.text_range().start()).or_default().append(&mut waiting);
        }
        Comments(owned)
    }

    pub(super) fn at(&self, range: TextRange) -> &[SyntaxToken] {
        self.0.get(&range.start()).map_or(&[], Vec::as_slice)
    }

    /// Puts on `element` the comments and pragmas of the node at `range`.
    pub(super) fn annotate(&self, mut element: Element, range: TextRange) -> Element {
        let mut comment = Vec::new();
        for token in self.at(range) {
            let pragma = token.text().strip_prefix(PRAGMA);
            if pragma.and_then(|pragma| apply_pragma(&mut element, pragma)).is_none() {
                comment.extend(lines(content(token.text())));
            }
        }
        if comment.is_empty() { element } else { element.with("comment", &comment.join("\n")) }
    }
}

fn is_within_element(parent: &SyntaxNode) -> bool {
    parent.ancestors().any(|node| matches!(node.kind(), K::Labelled | K::Action | K::Property))
}

/// A pragma that is malformed, or would change the model, stays an ordinary comment.
fn apply_pragma(element: &mut Element, pragma: &str) -> Option<()> {
    if pragma.starts_with('<') {
        element.children.push(xml::parse(pragma).ok().filter(is_foreign)?);
        return Some(());
    }
    let attributes = xml::parse(&format!("<pragma {pragma}/>")).ok()?.attributes;
    let carried =
        !attributes.is_empty() && attributes.iter().all(|(name, value)| is_carried(name, value));
    carried.then(|| attributes.iter().for_each(|(name, value)| element.set(name, value)))
}

fn is_foreign(element: &Element) -> bool {
    element.kind().is_none() && (element.tag == RULES || !element.tag.starts_with(THEORY))
}

fn content(comment: &str) -> &str {
    if let Some(line) = comment.strip_prefix("//") {
        return line.strip_prefix(' ').unwrap_or(line);
    }
    let between = |open, close| comment.strip_prefix(open)?.strip_suffix(close);
    between("/*", "*/").or(between("\"", "\"")).unwrap_or(comment).trim()
}
