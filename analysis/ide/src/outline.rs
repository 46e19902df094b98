//! The shape of a file: symbols, folds and selections.

use std::path::Path;

use eventb_database::Database;
use eventb_syntax::items::{ComponentKind, Definitions, Labelled, NodeId, Word};
use eventb_syntax::{Parse, SyntaxKind as K, TextRange, TextSize, Unit, Written};

use crate::occurrence::declared_in;
use crate::{DocumentSymbol, FileRange, Fold, Kind, WorkspaceSymbol};
use eventb_syntax::tree::{self, LINE_ENDS};

const MAX_DETAIL_CHARS: usize = 80;
const MAX_WORKSPACE_SYMBOLS: usize = 1000;

pub fn document_symbols(db: &Database, path: &Path) -> Vec<DocumentSymbol> {
    let models = db.models(path);
    let components = db.parse(path).into_iter().flat_map(Written::all).zip(&models);
    let symbols = components.map(|(written, model)| {
        let mut symbol = component(written);
        for name in symbol.children.iter_mut() {
            let typed = model.header.symbols.get(name.name.as_str()).and_then(|it| it.ty.as_ref());
            if let (Kind::Constant | Kind::Variable, Some(ty)) = (name.kind, typed) {
                name.detail = ty.to_string();
            }
        }
        symbol
    });
    symbols.collect()
}

/// Those that hold the query's letters in order, whatever their case; the closest first.
pub fn workspace_symbols(db: &Database, query: &str) -> Vec<WorkspaceSymbol> {
    let query = query.trim().to_lowercase();
    let mut found = Vec::new();
    for path in db.paths() {
        for written in db.parse(path).into_iter().flat_map(Written::all) {
            let (top, header) = (component(written), written.header());
            let own = (!matches!(header.kind, ComponentKind::Properties | ComponentKind::Hints))
                .then_some((&top, None));
            let datatypes = top.children.iter().filter(|child| child.kind == Kind::Type);
            let within = top.children.iter().chain(datatypes.flat_map(|own| &own.children));
            let within = within.map(|child| (child, Some(&header.name.text)));
            found.extend(own.into_iter().chain(within).filter_map(|(symbol, container)| {
                let distance = distance(&query, &symbol.name.to_lowercase())?;
                let place = FileRange { path: path.to_owned(), range: symbol.name_range };
                let (name, container) = (symbol.name.clone(), container.map(|it| it.to_string()));
                Some((distance, WorkspaceSymbol { name, kind: symbol.kind, container, place }))
            }));
        }
    }
    found.sort_by_key(|(distance, symbol)| (*distance, symbol.kind == Kind::Label));
    found.into_iter().take(MAX_WORKSPACE_SYMBOLS).map(|(_, symbol)| symbol).collect()
}

fn distance(query: &str, name: &str) -> Option<usize> {
    let mut letters = name.chars();
    let is_scattered = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
    [name == query, name.starts_with(query), name.contains(query), is_scattered]
        .iter()
        .position(|&matches| matches)
}

/// Makes the symbols of one unit.
struct Maker<'a>(Written<'a>, Unit);

impl Maker<'_> {
    fn range(&self, node: NodeId) -> TextRange {
        self.0.spans_of(self.1).of(node)
    }

    fn name(&self, word: &Word, kind: Kind) -> DocumentSymbol {
        let name = if word.text.trim().is_empty() { "?" } else { &word.text };
        let (range, detail, children) = (self.range(word.id), String::new(), Vec::new());
        DocumentSymbol { name: name.to_owned(), kind, detail, range, name_range: range, children }
    }

    fn unit(&self, word: &Word, kind: Kind, mut children: Vec<DocumentSymbol>) -> DocumentSymbol {
        children.sort_by_key(|child| child.range.start());
        let symbol = self.name(word, kind);
        let range = self.0.spans_of(self.1).range.cover(symbol.range);
        DocumentSymbol { range, children, ..symbol }
    }

    fn element(&self, label: Option<&Word>, node: NodeId) -> Option<DocumentSymbol> {
        let symbol = self.name(label?, Kind::Label);
        let range = self.range(node).cover(symbol.range);
        let detail = self.detail(TextRange::new(symbol.range.end(), range.end()));
        Some(DocumentSymbol { range, detail, ..symbol })
    }

    /// Widens the symbol of each datatype and operator to all of it, and moves constructors and
    /// destructors into theirs.
    fn cover_definitions(&self, all: &Definitions, symbols: &mut Vec<DocumentSymbol>) {
        let datatypes = all.datatypes.iter().map(|own| (own.id, &own.name));
        for (node, name) in datatypes.chain(all.operators.iter().map(|own| (own.id, &own.name))) {
            let range = self.range(node).cover(self.range(name.id));
            let mut within: Vec<_> =
                symbols.extract_if(.., |own| range.contains_range(own.range)).collect();
            within.sort_by_key(|own| own.range.start());
            let mut within = within.into_iter();
            let Some(own) = within.next() else { continue };
            let line = self.0.text(TextRange::new(own.range.end(), range.end())).lines().next();
            let detail =
                self.detail(TextRange::at(own.range.end(), TextSize::of(line.unwrap_or_default())));
            symbols.push(DocumentSymbol { range, detail, children: within.collect(), ..own });
        }
    }

    fn labelled(&self, lists: [&[Labelled]; 2]) -> Vec<DocumentSymbol> {
        let all = lists.into_iter().flatten();
        all.filter_map(|element| self.element(element.label.as_ref(), element.id)).collect()
    }

    fn detail(&self, range: TextRange) -> String {
        let words =
            self.0.text(range).split_whitespace().flat_map(|word| word.chars().chain([' ']));
        let mut detail: String = words.take(MAX_DETAIL_CHARS + 1).collect();
        if detail.pop().is_some_and(|last| last != ' ') {
            detail.push('…');
        }
        detail
    }
}

fn component(written: Written<'_>) -> DocumentSymbol {
    let (header, maker) = (written.header(), Maker(written, Unit::Header));
    let mut children = maker.labelled([&header.predicates, &header.variants]);
    children.extend(declared_in(header).map(|(word, kind)| maker.name(word, kind)));
    maker.cover_definitions(&header.definitions, &mut children);
    for (index, event) in written.items.events.iter().enumerate() {
        let maker = Maker(written, Unit::Event(index));
        let mut parts = maker.labelled([&event.guards, &event.witnesses]);
        parts.extend(event.parameters.iter().map(|word| maker.name(word, Kind::Parameter)));
        parts.extend(event.actions.iter().filter_map(|it| maker.element(it.label.as_ref(), it.id)));
        // The action of `var x = E` lies outside its event.
        parts.retain(|part| written.spans_of(maker.1).range.contains_range(part.range));
        children.push(maker.unit(&event.name, Kind::Event, parts));
    }
    for (index, property) in written.items.properties.iter().enumerate() {
        let maker = Maker(written, Unit::Property(index));
        let mut symbol = maker.unit(&property.label, Kind::Property, Vec::new());
        symbol.detail = maker.detail(maker.range(property.formula.id));
        children.push(symbol);
    }
    for (index, hint) in written.items.hints.iter().enumerate() {
        let maker = Maker(written, Unit::Hint(index));
        let facts = hint
            .steps
            .iter()
            .filter(|_| !hint.is_lemma())
            .filter_map(|it| maker.element(it.label.as_ref(), it.id));
        children.push(maker.unit(hint.name(), Kind::Label, facts.collect()));
    }
    let mut symbol = maker.unit(&header.name, Kind::of(written), children);
    if matches!(header.kind, ComponentKind::Properties | ComponentKind::Hints) {
        symbol.name.insert_str(0, &format!("{} of ", header.kind.keyword()));
    }
    symbol
}

/// Components, sections, events, long elements and comments; outer ones first.
pub fn folds(db: &Database, path: &Path) -> Vec<Fold> {
    let Some(parse) = db.parse(path) else { return Vec::new() };
    let is_part = |node: &eventb_syntax::SyntaxNode| {
        tree::is_component(node)
            || matches!(node.kind(), K::Hint | K::Step | K::Definition)
            || matches!(node.kind(), K::Section | K::Event | K::Property | K::Labelled | K::Action)
    };
    let parts = parse.syntax().descendants().filter(is_part);
    let mut folds: Vec<Fold> = (parts.map(|node| (node.text_range(), false)))
        .chain(comment_runs(parse).into_iter().map(|range| (range, true)))
        .map(|(range, is_comment)| Fold { range, is_comment })
        .filter(|fold| parse.text()[fold.range].trim_end().contains(LINE_ENDS))
        .collect();
    folds.sort_by_key(|fold| fold.range.start());
    folds
}

/// Comments on lines of their own that follow one another count as one.
fn comment_runs(parse: &Parse) -> Vec<TextRange> {
    let (text, mut runs) = (parse.text(), Vec::<TextRange>::new());
    for token in tree::tokens(&parse.syntax()).filter(|token| token.kind() == K::Comment) {
        let range = token.text_range();
        let continues = |run: &&mut TextRange| {
            let gap = &text[TextRange::new(run.end(), range.start())];
            gap.trim().is_empty()
                && gap.matches('\n').count() <= 1
                && tree::starts_line(text, run.start())
        };
        match runs.last_mut().filter(continues) {
            Some(run) => *run = run.cover(range),
            None => runs.push(range),
        }
    }
    runs
}

/// Innermost first; each holds the one before it and the offset.
pub fn selection_ranges(db: &Database, path: &Path, offset: TextSize) -> Vec<TextRange> {
    let Some(root) = db.parse(path).map(Parse::syntax) else { return Vec::new() };
    let touching = tree::token_at(&root, offset).into_iter();
    let touching = touching.chain(tree::tokens_before(&root, offset).next());
    let Some(token) = touching.min_by_key(|it| (it.kind() == K::Whitespace, it.kind() != K::Ident))
    else {
        return Vec::new();
    };
    let own = (token.kind() != K::Whitespace).then(|| token.text_range());
    let mut ranges: Vec<TextRange> =
        own.into_iter().chain(token.parent_ancestors().map(|node| node.text_range())).collect();
    ranges.dedup();
    ranges
}
