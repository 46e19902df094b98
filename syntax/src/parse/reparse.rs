//! After an edit within one event, only that event is read again.

use std::sync::Arc;

use rowan::NodeOrToken;
use text_size::{TextRange, TextSize};

use super::{Parse, Parts, parse};
use crate::items::{SourceMap, Spans};
use crate::lexer::lex;
use crate::limits::MAX_FILE_SIZE;
use crate::parser::Parser;
use crate::parser::camille_x::section_word;
use crate::parser::keywords::Case;
use crate::{SyntaxKind, SyntaxNode};

impl Parse {
    /// Equals `parse(text)`, and shares with `self` all that an edit within one event left alone.
    pub fn reparse(&self, text: &str) -> Parse {
        if text == self.text() && self.errors().is_empty() {
            return self.clone();
        }
        self.reparse_event(text).unwrap_or_else(|| parse(text))
    }

    /// Recovery looks far ahead, so this gives up if there is an error before or after the edit.
    fn reparse_event(&self, text: &str) -> Option<Parse> {
        if !self.errors().is_empty() || text.len() > MAX_FILE_SIZE {
            return None;
        }
        let changed = changed_range(self.text(), text);
        let within = |spans: &Spans| spans.range.contains_range(changed);
        let component = self.source_map().iter().position(|spans| within(&spans.header))?;
        let index = self.source_map()[component].events.iter().position(within)?;
        let old = &self.source_map()[component].events[index];
        let name = old.of(self.components()[component].events[index].name.id);
        let node = self.syntax().covering_element(old.range).into_node()?;
        let last = node.last_token()?.text_range();
        // What comes before an event may look as far as its name.
        let inside = name.end() < changed.start() && changed.end() < last.start();
        let case = keyword_case(&node).filter(|_| inside)?;
        // Initial values lie outside their event, and so cannot move with it.
        let mut events = self.source_map().iter().flat_map(|spans| &spans.events);
        if events.any(|spans| !spans.outside.is_empty()) {
            return None;
        }

        let moved = |at: TextSize| at + TextSize::of(text) - TextSize::of(self.text());
        let range = TextRange::new(old.range.start(), moved(old.range.end()));
        if camille_x_words(&self.text()[old.range]) != camille_x_words(&text[range]) {
            return None;
        }
        let mut parser = Parser::new(&text[range]);
        let (event, spans) =
            parser.lone_event(case).filter(|(_, spans)| spans.range.len() == range.len())?;
        let file = parser.finish().0?;
        let green = file.children().next().and_then(NodeOrToken::into_node)?.to_owned();

        let mut components = self.0.components.clone();
        components[component].events[index] = Arc::new(event);
        let mut source_map = self.0.source_map.clone();
        shift(&mut source_map, |at| if at >= last.end() { moved(at) } else { at });
        source_map[component].events[index] = Spans { range, ..spans };
        let green = node.replace_with(green).into();
        Some(Parse(Arc::new(Parts {
            text: text.into(),
            green,
            errors: Vec::new(),
            components,
            source_map,
        })))
    }
}

/// The uses of CamilleX's words, which bear on how the machine's lists of names are read: each
/// with the tokens on either side.
fn camille_x_words(event: &str) -> Vec<&str> {
    let mut tokens = lex(event);
    tokens.retain(|token| !token.kind.is_trivia());
    let uses = tokens.windows(3).filter(|near| section_word(&event[near[1].range]).is_some());
    uses.map(|near| &event[near[0].range.cover(near[2].range)]).collect()
}

/// The bytes of `old` that differ in `new`.
fn changed_range(old: &str, new: &str) -> TextRange {
    let start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let (old_rest, new_rest) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
    let same = old_rest.iter().rev().zip(new_rest.iter().rev()).take_while(|(a, b)| a == b).count();
    TextRange::new(TextSize::new(start as u32), TextSize::new((old.len() - same) as u32))
}

/// How the machine of `event` writes its keywords. Nothing if the machine has no `end` or no
/// `events`, as then the text of an event bears on how the rest is read.
fn keyword_case(event: &SyntaxNode) -> Option<Case> {
    let machine = event.parent().filter(|parent| parent.kind() == SyntaxKind::Section)?.parent()?;
    machine.last_child_or_token()?.as_token()?;
    Some(Case::of(machine.first_token()?.text()))
}

fn shift(map: &mut SourceMap, moved: impl Fn(TextSize) -> TextSize) {
    let moved_range = |range: TextRange| TextRange::new(moved(range.start()), moved(range.end()));
    for component in map {
        let header = &mut component.header;
        let (old_start, new_start) = (header.range.start(), moved(header.range.start()));
        header.nodes =
            header.nodes.iter().map(|node| moved_range(node + old_start) - new_start).collect();
        let units = component.events.iter_mut().chain(&mut component.properties);
        let units = units.chain(&mut component.hints);
        for spans in units.chain([header]) {
            spans.range = moved_range(spans.range);
        }
    }
}
