//! A recursive-descent parser that builds the lossless tree and the items in one pass.
//!
//! A node is wrapped round its tokens only once it is complete, so giving up on a formula leaves
//! nothing open: the caller skips to the next element and carries on.

mod binders;
pub(crate) mod camille_x;
mod components;
mod elements;
mod event_uses;
mod events;
mod formulas;
mod hints;
mod inclusion;
mod infix;
pub(crate) mod keywords;
mod mistakes;
mod pasted;
pub(crate) mod precedence;
pub(crate) mod properties;
mod temporal;
pub(crate) mod theories;

use std::cell::OnceCell;

use rowan::{Checkpoint, GreenNode, GreenNodeBuilder};
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use crate::items::{Labelled, NodeId, Spans, Word};
use crate::lexer::{Token, lex};
use crate::names::{is_line_end, name_text};
use crate::{SyntaxError, SyntaxKind as K};

/// The error has been reported, and the element is given up.
pub(crate) struct Stop;
type Parsed<T> = Result<T, Stop>;

#[derive(Clone, Copy)]
struct Mark {
    checkpoint: Checkpoint,
    start: TextSize,
}

pub(crate) struct Parser<'t> {
    text: &'t str,
    tokens: Vec<Token>,
    /// The indices of the tokens that are not trivia.
    significant: Vec<u32>,
    /// The next of `significant`.
    position: usize,
    /// How many of `tokens` are in the tree.
    emitted: usize,
    /// Where the last significant token ended.
    end: TextSize,
    builder: GreenNodeBuilder<'static>,
    builds_tree: bool,
    errors: Vec<SyntaxError>,
    /// Counts errors, the unreported ones too. A unit is broken if this grew within it.
    faults: usize,
    /// The spans of the unit being read.
    nodes: Vec<TextRange>,
    style: Style,
    labels: elements::FreshLabels,
    formula: formulas::State,
    /// What the list of names being read implies, and what the machine's lists have implied.
    implied: Vec<Labelled>,
    initial_values: Vec<camille_x::InitialValue>,
    used_as_names: OnceCell<FxHashSet<&'t str>>,
}

/// What has been seen of how the current component is written.
#[derive(Default)]
struct Style {
    case: keywords::Case,
    /// It shows a habit of CamilleX, where the last `end` is optional.
    camille_x: bool,
    /// It uses a plug-in, so further errors would only be noise.
    muted: bool,
    in_theory: bool,
    /// It is a theory, or imports one.
    uses_theories: bool,
    /// It is a `hints of`.
    in_hints: bool,
}

impl<'t> Parser<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        let tokens = lex(text);
        let significant = (0..)
            .zip(&tokens)
            .filter(|(_, token)| !token.kind.is_trivia())
            .map(|(i, _)| i)
            .collect();
        let mut builder = GreenNodeBuilder::new();
        builder.start_node(K::File.into());
        Parser {
            text,
            tokens,
            significant,
            position: 0,
            emitted: 0,
            end: 0.into(),
            builder,
            builds_tree: true,
            errors: Vec::new(),
            faults: 0,
            nodes: Vec::new(),
            style: Style::default(),
            labels: elements::FreshLabels::default(),
            formula: formulas::State::default(),
            implied: Vec::new(),
            initial_values: Vec::new(),
            used_as_names: OnceCell::new(),
        }
    }

    /// For a caller that wants only the items and the errors.
    pub(crate) fn without_tree(text: &'t str) -> Self {
        Parser { builds_tree: false, ..Parser::new(text) }
    }

    pub(crate) fn finish(mut self) -> (Option<GreenNode>, Vec<SyntaxError>) {
        self.emit_trivia();
        self.builder.finish_node();
        self.errors.sort_by_key(|error| error.range.start());
        (self.builds_tree.then(|| self.builder.finish()), self.errors)
    }

    /// Whether the text has been read to its end.
    fn ended_text(&mut self) -> Parsed<()> {
        if self.at(K::Eof) { Ok(()) } else { Err(self.expected("an operator")) }
    }

    fn token(&self, ahead: usize) -> Token {
        match self.significant.get(self.position + ahead) {
            Some(&index) => self.tokens[index as usize],
            None => Token { kind: K::Eof, range: TextRange::empty(TextSize::of(self.text)) },
        }
    }

    fn nth(&self, ahead: usize) -> K {
        self.token(ahead).kind
    }

    fn at(&self, kind: K) -> bool {
        self.nth(0) == kind
    }

    fn spelling(&self, ahead: usize) -> &'t str {
        &self.text[self.token(ahead).range]
    }

    /// The trivia before the next token.
    fn gap(&self) -> &'t str {
        &self.text[TextRange::new(self.end, self.token(0).range.start())]
    }

    fn starts_line(&self) -> bool {
        self.position == 0 || self.gap().contains(is_line_end)
    }

    /// How far the next token is indented, if it is the first on its line.
    fn indent(&self) -> Option<usize> {
        let gap = self.gap();
        gap.rfind(is_line_end).map(|at| gap[at + 1..].chars().count())
    }

    /// Whether nothing separates this token from the one after it.
    fn touches_next(&self, ahead: usize) -> bool {
        self.token(ahead).range.end() == self.token(ahead + 1).range.start()
    }

    fn emit_trivia(&mut self) {
        while self.builds_tree
            && let Some(token) =
                self.tokens.get(self.emitted).filter(|token| token.kind.is_trivia())
        {
            self.builder.token(token.kind.into(), &self.text[token.range]);
            self.emitted += 1;
        }
    }

    /// Takes `count` adjacent tokens as one of `kind`.
    fn bump_joined(&mut self, kind: K, count: usize) -> TextRange {
        self.emit_trivia();
        let range = self.token(0).range.cover(self.token(count - 1).range);
        if !self.at(K::Eof) {
            if self.builds_tree {
                self.builder.token(kind.into(), &self.text[range]);
            }
            self.position += count;
            self.emitted += count;
            self.end = range.end();
        }
        range
    }

    fn bump_as(&mut self, kind: K) -> TextRange {
        self.bump_joined(kind, 1)
    }

    fn bump(&mut self) -> TextRange {
        self.bump_as(self.nth(0))
    }

    fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, kind: K, what: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn mark(&mut self) -> Mark {
        self.emit_trivia();
        Mark { checkpoint: self.builder.checkpoint(), start: self.token(0).range.start() }
    }

    fn since(&self, start: TextSize) -> TextRange {
        TextRange::new(start.min(self.end), self.end)
    }

    /// Makes a node of all that was taken since `mark`.
    fn wrap(&mut self, mark: Mark, kind: K) -> TextRange {
        if self.builds_tree {
            self.builder.start_node_at(mark.checkpoint, kind.into());
            self.builder.finish_node();
        }
        self.since(mark.start)
    }

    fn id(&mut self, range: TextRange) -> NodeId {
        self.nodes.push(range);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Takes `count` adjacent tokens as a name.
    fn word(&mut self, count: usize) -> Word {
        let mark = self.mark();
        let range = self.bump_joined(K::Ident, count);
        self.wrap(mark, K::Name);
        Word { text: name_text(&self.text[range]), id: self.id(range) }
    }

    /// Reads a unit, which numbers its own nodes, and says whether an error lies within.
    fn unit<T>(&mut self, kind: K, read: impl FnOnce(&mut Self) -> T) -> (T, Spans, bool) {
        let outer = std::mem::take(&mut self.nodes);
        let faults = self.faults;
        let mark = self.mark();
        let item = read(self);
        let range = self.wrap(mark, kind);
        let inner = std::mem::replace(&mut self.nodes, outer);
        let nodes = inner.iter().map(|node| node.checked_sub(range.start()).unwrap_or_default());
        let broken = std::mem::replace(&mut self.faults, faults) > faults;
        (item, Spans { range, nodes: nodes.collect(), outside: Vec::new() }, broken)
    }

    fn report(&mut self, error: SyntaxError) -> Stop {
        self.faults += usize::from(!error.is_warning);
        let repeats = self.errors.last().is_some_and(|last| last.range == error.range);
        if !self.style.muted && !repeats {
            self.errors.push(error);
        }
        Stop
    }

    fn error(&mut self, range: TextRange, code: &'static str, message: impl Into<String>) -> Stop {
        self.report(SyntaxError::new(range, code, message))
    }

    /// Puts tokens into an error node until `stop` holds.
    fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        if self.at(K::Eof) || stop(self) {
            return;
        }
        let mark = self.mark();
        while !self.at(K::Eof) && !stop(self) {
            if matches!(self.nth(0), K::OpenComment | K::Fault) {
                self.expected("");
            }
            self.bump();
        }
        self.faults += 1;
        self.wrap(mark, K::Error);
    }

    /// Like `skip_until`, but takes at least one token.
    fn skip_stray(&mut self, stop: impl Fn(&Self) -> bool) {
        let first = self.position;
        self.skip_until(|parser| parser.position > first && stop(parser));
    }
}
