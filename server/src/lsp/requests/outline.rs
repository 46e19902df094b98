//! Symbols, folds and selections.

// The protocol's symbols have a field that is deprecated, and must still be given.
#![expect(deprecated)]

use eventb_ide::Kind;
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Position,
    Range, SelectionRange, SymbolInformation, SymbolKind,
};

use crate::lsp::capabilities::{Abilities, Kinds};
use crate::lsp::view::View;
use crate::lsp::workspace::Workspace;

fn kind(kind: Kind, known: Kinds) -> SymbolKind {
    match kind {
        Kind::Context | Kind::Theory => SymbolKind::MODULE,
        Kind::Machine => SymbolKind::CLASS,
        Kind::Set | Kind::Type => SymbolKind::ENUM,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Defined => SymbolKind::FUNCTION,
        Kind::Constant => SymbolKind::CONSTANT,
        Kind::Variable | Kind::Parameter | Kind::Bound => SymbolKind::VARIABLE,
        Kind::Event => known.either(SymbolKind::EVENT, SymbolKind::FUNCTION),
        Kind::Property => SymbolKind::PROPERTY,
        _ => known.either(SymbolKind::KEY, SymbolKind::FIELD),
    }
}

fn flat(
    name: String,
    kind: SymbolKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name }
}

fn nested(view: &View<'_>, symbol: eventb_ide::DocumentSymbol) -> DocumentSymbol {
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        kind: kind(symbol.kind, view.abilities.document_symbol_kinds),
        tags: None,
        deprecated: None,
        range: view.range(symbol.range),
        selection_range: view.range(symbol.name_range),
        children: Some(symbol.children.into_iter().map(|child| nested(view, child)).collect()),
    }
}

pub(in crate::lsp) fn document_symbols(view: &View<'_>) -> Option<DocumentSymbolResponse> {
    let symbols = eventb_ide::document_symbols(view.db(), view.path).into_iter();
    if view.abilities.nested_symbols {
        return Some(symbols.map(|symbol| nested(view, symbol)).collect::<Vec<_>>().into());
    }
    let mut left: Vec<_> = symbols.rev().map(|symbol| (symbol, None)).collect();
    let mut all = Vec::new();
    while let Some((symbol, container)) = left.pop() {
        left.extend(
            symbol.children.into_iter().rev().map(|child| (child, Some(symbol.name.clone()))),
        );
        let location = view.workspace.location(view.path, symbol.range)?;
        let kind = kind(symbol.kind, view.abilities.document_symbol_kinds);
        all.push(flat(symbol.name, kind, location, container));
    }
    Some(all.into())
}

pub(in crate::lsp) fn workspace_symbols(
    workspace: &Workspace,
    abilities: Abilities,
    query: &str,
) -> Vec<SymbolInformation> {
    let convert = |own: eventb_ide::WorkspaceSymbol| {
        let location = workspace.location(&own.place.path, own.place.range)?;
        let kind = kind(own.kind, abilities.workspace_symbol_kinds);
        Some(flat(own.name, kind, location, own.container))
    };
    eventb_ide::workspace_symbols(workspace.project.database(), query)
        .into_iter()
        .filter_map(convert)
        .collect()
}

pub(in crate::lsp) fn folds(view: &View<'_>) -> Vec<FoldingRange> {
    let convert = |fold: eventb_ide::Fold| {
        let Range { start, end } = view.range(fold.range);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    };
    eventb_ide::folds(view.db(), view.path).into_iter().map(convert).collect()
}

pub(in crate::lsp) fn selections(view: &View<'_>, positions: &[Position]) -> Vec<SelectionRange> {
    // JSON readers refuse deeper nesting than some formulas have.
    const MOST: usize = 64;
    let around = |&position: &Position| {
        let mut ranges = eventb_ide::selection_ranges(view.db(), view.path, view.offset(position));
        ranges.truncate(MOST);
        let innermost =
            ranges.into_iter().rev().fold(None, |parent: Option<SelectionRange>, range| {
                Some(SelectionRange { range: view.range(range), parent: parent.map(Box::new) })
            });
        innermost.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    positions.iter().map(around).collect()
}
