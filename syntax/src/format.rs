//! The formatter. It sets indentation and spaces, and leaves to the author where a formula or a
//! list breaks, and where a line is blank.

use rowan::{NodeOrToken, WalkEvent};

use crate::encoding::lines;
use crate::names::{is_line_end, is_space, starts_name};
use crate::notation::would_join;
use crate::parser::keywords::{Keyword, keyword};
use crate::{Notation, Parse, SyntaxError, SyntaxKind as K, SyntaxNode, SyntaxToken, TextRange};

const STEP: usize = 2;

/// Refuses a text with syntax errors, and returns them.
pub fn format(text: &str, notation: Notation) -> Result<String, Vec<SyntaxError>> {
    let before = crate::parse(text).faultless()?;
    let formatted = Formatter::new(text, notation).run(&before);
    let after = crate::parse(&formatted).faultless();
    if after.is_ok_and(|after| after.components() == before.components()) {
        return Ok(formatted);
    }
    let message = "formatting would change how this file is read; \
        put names that are also keywords between backquotes";
    Err(vec![SyntaxError::new(TextRange::default(), "cannot-format", message)])
}

/// Where a token goes.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// At the start of a line, so far indented.
    Line(usize),
    Spaced,
    Tight,
}

struct Formatter<'t> {
    text: &'t str,
    notation: Notation,
    line_end: &'static str,
    out: String,
    /// The last token that is not trivia, and how it was spelled.
    previous: Option<(SyntaxToken, String)>,
    /// The comments since, each with the white space before it.
    comments: Vec<(&'t str, &'t str)>,
    space: &'t str,
    /// The indentation of the source line being read.
    source_indent: usize,
    /// Of the line on which the current element began: in the source, and now.
    element_indent: (usize, usize),
}

impl<'t> Formatter<'t> {
    fn new(text: &'t str, notation: Notation) -> Self {
        Formatter {
            text,
            notation,
            line_end: crate::line_ending(text),
            out: String::with_capacity(text.len()),
            previous: None,
            comments: Vec::new(),
            space: "",
            source_indent: 0,
            element_indent: (0, 0),
        }
    }

    fn run(mut self, parse: &Parse) -> String {
        for event in parse.syntax().preorder_with_tokens() {
            let WalkEvent::Enter(NodeOrToken::Token(token)) = event else { continue };
            let written = &self.text[token.text_range()];
            match token.kind() {
                K::Whitespace => self.space = written,
                K::Comment => self.comments.push((std::mem::take(&mut self.space), written)),
                _ => self.token(token),
            }
        }
        self.flush_comments(0, Some(usize::MAX));
        if !self.out.is_empty() {
            self.out.push_str(self.line_end);
        }
        self.out
    }

    fn token(&mut self, token: SyntaxToken) {
        let space = std::mem::take(&mut self.space);
        let source_indent = indent_of(space);
        let comment_indent = self.comments.iter().rev().find_map(|(space, _)| indent_of(space));
        self.source_indent = source_indent.or(comment_indent).unwrap_or(self.source_indent);
        let place = self.place(&token, source_indent.is_some());
        let indent = match place {
            Place::Line(indent) => indent,
            _ => self.continuation(&token),
        };
        let commented = !self.comments.is_empty();
        self.flush_comments(indent, source_indent.filter(|_| matches!(place, Place::Line(_))));
        let notation = if must_stay(&token) { Notation::Keep } else { self.notation };
        let spelling = notation.spell(token.kind(), token.text()).into_owned();
        if let Place::Line(indent) = place {
            self.element_indent = (self.source_indent, indent);
            self.break_line(space, indent);
        } else if source_indent.is_some() {
            self.break_line(space, indent);
        } else if place == Place::Spaced
            || commented
            || self.previous.as_ref().is_some_and(|(_, left)| would_join(left, &spelling))
        {
            self.out.push(' ');
        }
        self.out.push_str(&spelling);
        self.previous = Some((token, spelling));
    }

    /// Within a formula, a further line keeps its distance from the first.
    fn continuation(&self, token: &SyntaxToken) -> usize {
        let (source, now) = self.element_indent;
        let in_list =
            token.parent().and_then(|name| name.parent()).is_some_and(|p| p.kind() == K::Section)
                && token.kind() == K::Ident;
        now + if in_list { STEP } else { self.source_indent.saturating_sub(source).max(STEP) }
    }

    /// A comment that was indented beyond the element after it belongs to the list before.
    fn flush_comments(&mut self, indent: usize, next_source_indent: Option<usize>) {
        for (space, comment) in std::mem::take(&mut self.comments) {
            match indent_of(space) {
                _ if self.out.is_empty() => {}
                Some(own) => {
                    let deeper = next_source_indent.is_some_and(|next| own > next);
                    self.break_line(space, indent + if deeper { STEP } else { 0 });
                }
                None => self.out.push(' '),
            }
            self.out.push_str(comment.trim_end_matches(is_space));
        }
    }

    fn break_line(&mut self, space: &str, indent: usize) {
        if !self.out.is_empty() {
            let blank = lines(space).count() > 2;
            self.out.extend(std::iter::repeat_n(self.line_end, 1 + usize::from(blank)));
            self.out.extend(std::iter::repeat_n(' ', indent));
        }
    }

    fn place(&self, token: &SyntaxToken, starts_line: bool) -> Place {
        let (Some((left, left_spelling)), Some(parent)) = (&self.previous, token.parent()) else {
            return Place::Line(0);
        };
        if let Some(indent) = line_indent(token, &parent, left, starts_line) {
            return Place::Line(indent);
        }
        let left_parent = left.parent().map(|node| node.kind());
        let word = left_spelling.starts_with(starts_name);
        let tight = match (left.kind(), token.kind()) {
            (_, K::Comma | K::RParen | K::RBracket | K::RBrace | K::Tilde | K::Dot | K::UpTo) => {
                true
            }
            (K::Keyword | K::Label, _) => false,
            (K::LParen | K::LBracket | K::LBrace | K::Dot | K::UpTo, _) => true,
            (_, K::LParen | K::LBracket)
                if !matches!(parent.kind(), K::Parenthesised | K::Occurs) =>
            {
                true
            }
            (K::Always | K::Eventually | K::Next, next) => {
                let is_sign = matches!(next, K::Always | K::Eventually | K::Not)
                    || next == K::Next
                        && !token.text().is_ascii()
                        && self.notation != Notation::Ascii;
                !word && (is_sign || matches!(next, K::LParen | K::LBracket))
            }
            (K::Not | K::Minus, _) => left_parent == Some(K::Prefix) && !word,
            (K::ForAll | K::Exists | K::Lambda | K::QuantifiedUnion | K::QuantifiedInter, _) => {
                !word
            }
            _ => false,
        };
        if tight { Place::Tight } else { Place::Spaced }
    }
}

/// Whether a temporal prefix would be read otherwise as a word than as a sign: `next (x) = 1` is an
/// application, and the argument of `steps_to(always [e])` may be one.
fn must_stay(token: &SyntaxToken) -> bool {
    let is_prefix = matches!(token.kind(), K::Always | K::Eventually | K::Next);
    let Some(prefix) = token.parent().filter(|_| is_prefix) else { return false };
    let Some(operand) = prefix.first_child() else { return false };
    let first = operand.first_token().map(|first| first.kind());
    let reads_as_name = token.kind() == K::Next
        && (first == Some(K::Minus)
            || first == Some(K::LParen) && operand.kind() != K::Parenthesised);
    let is_wrapper = |node: &SyntaxNode| matches!(node.kind(), K::Parenthesised | K::Prefix);
    let is_argument = prefix
        .ancestors()
        .find(|node| !is_wrapper(node))
        .is_some_and(|node| node.kind() == K::Postfix);
    let may_be_word = token.kind() == K::Next || token.text().starts_with(starts_name);
    reads_as_name || is_argument && may_be_word && matches!(first, Some(K::LParen | K::LBracket))
}

/// The width of what follows the last line end in `space`, if there is one.
fn indent_of(space: &str) -> Option<usize> {
    let indent = &space[space.rfind(is_line_end)? + 1..];
    Some(indent.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum())
}

/// The indentation of a token that begins or ends a part of a component.
fn line_indent(
    token: &SyntaxToken,
    parent: &SyntaxNode,
    left: &SyntaxToken,
    starts_line: bool,
) -> Option<usize> {
    let word = |token: &SyntaxToken| {
        keyword(token.text()).filter(|_| token.kind() == K::Keyword).map(|(keyword, _)| keyword)
    };
    let start = token.text_range().start();
    if word(token) == Some(Keyword::End) {
        return Some(indent_of_part(parent));
    }
    let part =
        parent.ancestors().take_while(|node| node.text_range().start() == start).find(is_part)?;
    let in_event = part.parent().is_some_and(|node| node.kind() == K::Event);
    let may_share_line = match part.kind() {
        K::Section => in_event && matches!(word(token), Some(Keyword::Refines | Keyword::Extends)),
        K::Clause => part.parent().is_some_and(|node| node.kind() == K::Definition),
        K::Labelled => {
            word(left) == Some(Keyword::Variant)
                || left.kind() == K::Keyword && matches!(left.text(), "axiom" | "invariant" | "inv")
        }
        _ => false,
    };
    (starts_line || !may_share_line).then(|| indent_of_part(&part))
}

fn is_part(node: &SyntaxNode) -> bool {
    matches!(node.kind(), K::Section | K::Event | K::Definition)
        || crate::tree::is_component(node)
        || matches!(node.kind(), K::Property | K::Clause | K::Labelled | K::Action)
        || matches!(node.kind(), K::HintsOf | K::Hint | K::Step)
}

fn indent_of_part(part: &SyntaxNode) -> usize {
    let steps = |node: SyntaxNode| match node.kind() {
        K::Event | K::Property | K::Clause | K::Labelled | K::Action => 1,
        K::Hint | K::Step => 1,
        K::Section => usize::from(node.parent().is_some_and(|parent| parent.kind() == K::Event)),
        _ => 0,
    };
    STEP * part.ancestors().map(steps).sum::<usize>()
}
