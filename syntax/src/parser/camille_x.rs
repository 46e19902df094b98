//! CamilleX's words for a single declaration, such as `set S` and `var x : ℕ = 0`.
//!
//! They are common names too, so each is a keyword only where a name would make no sense.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;
use text_size::{TextRange, TextSize};

use super::keywords::{Keyword, List, keyword};
use super::precedence::Level;
use super::properties::is_property_word;
use super::{Parsed, Parser};
use crate::SyntaxKind as K;
use crate::items::{
    Action, Assignment, Event, Formula, FormulaKind, INITIALISATION, Labelled, NodeId, Op,
    Rewriter, Spans, Word,
};
use crate::lexer::Token;
use crate::names::is_line_end;

/// The section that one of CamilleX's words opens.
pub(crate) fn section_word(word: &str) -> Option<Keyword> {
    Some(match word {
        "extend" | "ext" => Keyword::Extends,
        "set" => Keyword::Sets,
        "constant" | "cst" => Keyword::Constants,
        "variable" | "var" => Keyword::Variables,
        "axiom" => Keyword::Axioms,
        "invariant" | "inv" => Keyword::Invariants,
        "variants" => Keyword::Variant,
        "imports" => Keyword::Imports,
        "contains" => Keyword::PlugIn,
        _ => return None,
    })
}

/// The `= E` of a variable. Its action belongs to the initialisation, wherever that is written.
pub(super) struct InitialValue {
    range: TextRange,
    action: Action,
    /// The action's nodes, numbered from zero.
    nodes: Vec<TextRange>,
}

impl<'t> Parser<'t> {
    /// The section that the next word opens, if a name or a label follows it as it should.
    pub(super) fn camille_x_section(&self) -> Option<Keyword> {
        let section = section_word(self.spelling(0))?;
        let labelled = matches!(section, Keyword::Axioms | Keyword::Invariants | Keyword::Variant);
        (if labelled { self.element_follows(1) } else { self.nth(1) == K::Ident })
            .then_some(section)
    }

    /// Whether the next word opens such a section, though it could be one more name of `list`.
    pub(super) fn camille_x_ends_list(&self, list: &List) -> bool {
        if !self.camille_x_section().is_some_and(|keyword| keyword.belongs_to(list.scope)) {
            return false;
        }
        let heads_line = self.is_outdented(list) && self.shares_line_with_next(self.position);
        let imports = self.spelling(0) == "imports";
        self.nth(1) == K::Label
            || !imports && matches!(self.spelling(2), ":" | "=")
            || !list.is_empty
                && heads_line
                && !self.words_used_as_names().contains(self.spelling(0))
    }

    pub(super) fn shares_line_with_next(&self, position: usize) -> bool {
        let [from, to] = [position, position + 1].map(|at| self.significant.get(at));
        from.zip(to).is_some_and(|(&from, &to)| {
            let between = self.tokens[from as usize].range.cover(self.tokens[to as usize].range);
            !self.text[between].contains(is_line_end)
        })
    }

    /// Those of CamilleX's words that stand anywhere but first on a line and before a plain name.
    fn words_used_as_names(&self) -> &FxHashSet<&'t str> {
        self.used_as_names.get_or_init(|| {
            let token = |at: usize| self.significant.get(at).map(|&at| self.tokens[at as usize]);
            let is_plain_name = |next: Token| {
                let word = &self.text[next.range];
                next.kind == K::Ident && keyword(word).is_none() && !is_property_word(word)
            };
            let used = (1..self.significant.len()).filter_map(|at| {
                let word = &self.text[token(at)?.range];
                section_word(word)?;
                let declares = !self.shares_line_with_next(at - 1)
                    && self.shares_line_with_next(at)
                    && token(at + 1).is_some_and(is_plain_name);
                (!declares).then_some(word)
            });
            used.collect()
        })
    }

    /// What may follow a constant or variable: `: T` and `= E`. The labels are CamilleX's.
    pub(super) fn type_and_value(&mut self, name: &Word, opener: Keyword) {
        if self.spelling(0) == ":" {
            let typing = self.implied_predicate(name, "typeof", Op::In);
            self.implied.push(typing);
        }
        if self.at(K::Eq) && opener == Keyword::Constants {
            let definition = self.implied_predicate(name, "def", Op::Eq);
            self.implied.push(definition);
        } else if self.at(K::Eq) {
            self.initial_value(name);
        }
    }

    fn implied_predicate(&mut self, name: &Word, suffix: &str, op: Op) -> Labelled {
        let (label, operand, id) = self.implied_element(name, suffix);
        let kind = operand.map_or(FormulaKind::Missing, |operand| {
            let name = Formula { id: name.id, kind: FormulaKind::Name(name.text.clone()) };
            FormulaKind::Op(op, vec![name, operand])
        });
        Labelled { id, label: Some(label), theorem: false, formula: Formula { id, kind } }
    }

    fn initial_value(&mut self, name: &Word) {
        let start = self.nodes[name.id.0 as usize].start();
        let header_nodes = std::mem::take(&mut self.nodes);
        let target = self.unwritten(name.text.clone(), start);
        let (label, value, id) = self.implied_element(name, "init");
        let nodes = std::mem::replace(&mut self.nodes, header_nodes);
        let assignment = value
            .map_or(Assignment::Missing, |value| Assignment::Becomes(vec![target], vec![value]));
        let action = Action { id, label: Some(label), assignment };
        self.initial_values.push(InitialValue { range: nodes[id.0 as usize], action, nodes });
    }

    /// A sign and the expression after it.
    fn implied_element(&mut self, name: &Word, suffix: &str) -> (Word, Parsed<Formula>, NodeId) {
        self.style.camille_x = true;
        let mark = self.mark();
        let label = self.unwritten(format_smolstr!("{}-{suffix}", name.text), mark.start);
        self.bump_as(if self.at(K::Eq) { K::Eq } else { K::Colon });
        let operand = self.above(Level::Relation).map(|term| term.formula);
        if operand.is_err() {
            self.skip_until(Self::at_boundary);
        }
        let range = self.wrap(mark, K::Implied);
        (label, operand, self.id(range))
    }

    /// A word that the text only implies. It covers no text, so no rename can touch any.
    fn unwritten(&mut self, text: smol_str::SmolStr, at: TextSize) -> Word {
        Word { text, id: self.id(TextRange::empty(at)) }
    }

    /// Adds the initial values to the machine's initialisation, which is implied if need be.
    pub(super) fn initialise(&mut self, events: &mut Vec<Arc<Event>>, spans: &mut Vec<Spans>) {
        let values = std::mem::take(&mut self.initial_values);
        let Some(range) = values.first().map(|first| first.range) else { return };
        let written = events.iter().position(|event| event.name.text == INITIALISATION);
        let index = written.unwrap_or_else(|| {
            let name = Word { text: INITIALISATION.into(), id: NodeId(0) };
            events.insert(0, Arc::new(Event::empty(name)));
            let nodes = Arc::new([TextRange::default()]);
            spans.insert(0, Spans { range, nodes, outside: Vec::new() });
            0
        });
        let (event, spans) = (Arc::make_mut(&mut events[index]), &mut spans[index]);
        for InitialValue { mut action, nodes, .. } in values {
            event.broken |= action.assignment == Assignment::Missing;
            Renumbering((spans.nodes.len() + spans.outside.len()) as u32).action(&mut action);
            spans.outside.extend(nodes);
            event.actions.push(action);
        }
    }
}

/// Numbers nodes from this one on.
struct Renumbering(u32);

impl Rewriter for Renumbering {
    fn node(&mut self, id: &mut NodeId) {
        id.0 += self.0;
    }
}
