//! Completion: what may stand at the cursor, given its clause and the token before it.

mod hints;
mod names;
mod operators;
mod structure;
mod theory;

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::{Style, SyntaxKind as K, TextEdit, TextSize, Unit};

use crate::cursor::{Cursor, Within, ends_operand};
use crate::source::Source;
use crate::{Completion, Kind};

/// Best first. The editor narrows them down to what is typed. There are none for a new name.
pub fn completions(db: &Database, path: &Path, offset: TextSize) -> Vec<Completion> {
    let Some(parse) = db.parse(path) else { return Vec::new() };
    let Some(cursor) = Cursor::at(parse, offset) else { return Vec::new() };
    if cursor.declares_name(parse) {
        return Vec::new();
    }
    let start = cursor.unit.as_ref().map(|node| node.text_range().start());
    let source = start.and_then(|start| Source::at(db, path, start));
    let unit = match (&source, start) {
        (Some(source), Some(start)) => source.written.unit_at(start),
        _ => Unit::Header,
    };
    let mut list =
        List { db, path, cursor, source, unit, style: Style::of(parse), all: Vec::new() };
    list.fill();
    // An editor that takes the first offer unasked then leaves a finished word as it is.
    list.all.sort_by_key(|own| !own.changes_nothing(parse.text()));
    list.all
}

struct List<'a> {
    db: &'a Database,
    path: &'a Path,
    cursor: Cursor,
    source: Option<Source<'a>>,
    unit: Unit,
    style: Style<'a>,
    all: Vec<Completion>,
}

impl List<'_> {
    fn add(&mut self, kind: Kind, text: impl Into<String>, detail: impl Into<String>) {
        let text = text.into();
        self.add_as(kind, text.clone(), text, detail.into());
    }

    fn add_as(&mut self, kind: Kind, label: String, text: String, detail: String) {
        let edit = TextEdit { range: self.cursor.typed, text };
        self.all.push(Completion { filter: label.clone(), label, kind, detail, edit });
    }

    fn fill(&mut self) {
        let cursor = &self.cursor;
        let opens_list = matches!(cursor.previous_kind(), K::Keyword | K::Comma)
            || cursor.within == Within::Property
                && matches!(cursor.previous_kind(), K::LBrace | K::Empty | K::Dot);
        match (cursor.within, cursor.section) {
            (Within::Hints, _) => self.hints(),
            _ if cursor.is_label => self.labels(),
            (Within::PropertiesOf, _) if cursor.follows_keyword("of") => {
                self.components(Kind::Machine)
            }
            (
                Within::Theory,
                Some(
                    part @ ("datatype" | "operator" | "predicate" | "where" | "variant" | "is"
                    | "cases" | "case"),
                ),
            ) => {
                self.definition(part);
            }
            (_, Some("status")) if opens_list => {
                self.keywords(&["ordinary", "convergent", "anticipated"]);
            }
            (Within::Event, None) if opens_list => self.keywords(&["event"]),
            _ if cursor.awaits_event() => self.listed("fair"),
            (Within::Property, Some("helpful")) if self.is_in_condition() => self.formula(),
            (Within::Property, Some("fair" | "helpful")) if self.is_in_argument() => self.formula(),
            (
                _,
                Some(
                    section @ ("extends" | "refines" | "sees" | "imports" | "includes"
                    | "synchronises" | "using" | "by" | "fair" | "helpful"),
                ),
            ) => {
                if opens_list || !matches!(section, "by" | "helpful") {
                    self.listed(section);
                }
                if !opens_list {
                    self.structure();
                }
            }
            (Within::Property, _)
            | (
                _,
                Some("axioms" | "invariants" | "theorems" | "variant" | "where" | "with" | "then"),
            ) => {
                self.formula();
            }
            _ => self.structure(),
        }
    }

    fn clause_so_far(&self) -> Vec<eventb_syntax::SyntaxToken> {
        let mut tokens = self.cursor.formula_so_far();
        let start = tokens.iter().rposition(|token| token.kind() == K::Keyword);
        tokens.split_off(start.unwrap_or(0))
    }

    /// After the `when` of `helpful e when P`.
    fn is_in_condition(&self) -> bool {
        self.clause_so_far().first().is_some_and(|first| first.text().eq_ignore_ascii_case("when"))
    }

    fn is_in_argument(&self) -> bool {
        let tokens = self.clause_so_far();
        let count = |kind| tokens.iter().filter(|token| token.kind() == kind).count();
        count(K::LParen) > count(K::RParen)
    }

    fn formula(&mut self) {
        let cursor = &self.cursor;
        let is_assigning = |kind| matches!(kind, K::Becomes | K::BecomesIn | K::BecomesSuch);
        let kinds: Vec<K> = cursor.formula_so_far().iter().map(|token| token.kind()).collect();
        let is_target = cursor.section == Some("then")
            && kinds.iter().all(|&kind| !is_assigning(kind) && kind != K::LParen);
        let opens_elements = cursor.previous_kind() == K::Keyword
            && kinds.is_empty()
            && cursor.section != Some("variant");
        if ends_operand(cursor.previous_kind()) {
            let awaits_sign =
                cursor.section == Some("then") && !kinds.iter().any(|&k| is_assigning(k));
            if awaits_sign && !cursor.starts_line {
                return self.operators(is_assigning);
            }
            self.structure();
            self.temporal_words(true);
            self.defined_operators(true);
            return self.operators(operators::is_infix);
        }
        if opens_elements {
            self.labels();
        }
        if is_target {
            self.assignable();
        } else {
            self.names_in_scope(kinds.contains(&K::BecomesSuch));
            self.defined_operators(false);
            self.operators(operators::starts_operand);
            self.temporal_words(false);
            self.formula_snippets();
        }
    }
}
