//! Completion.

use eventb_ide::{Completion, Kind};
use eventb_syntax::TextSize;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionResponse, CompletionTriggerKind,
    InsertTextFormat,
};

use crate::lsp::capabilities::Kinds;
use crate::lsp::view::View;

/// An editor that gives its `reason` is told to ask again at each key. Its list can then be emptied
/// when the word is finished, so that no offer is left for Enter to take.
pub(in crate::lsp) fn completions(
    view: &View<'_>,
    offset: TextSize,
    reason: Option<CompletionTriggerKind>,
) -> CompletionResponse {
    let mut all = eventb_ide::completions(view.db(), view.path, offset);
    all.retain(|own| view.abilities.snippets || own.kind != Kind::Snippet);
    let is_typing = reason == Some(CompletionTriggerKind::TRIGGER_FOR_INCOMPLETE_COMPLETIONS);
    if is_typing && all.iter().any(|own| own.changes_nothing(view.source.text())) {
        all.clear();
    }
    let item = |(rank, own): (usize, Completion)| CompletionItem {
        label: own.label,
        kind: Some(kind(own.kind, view.abilities.completion_kinds)),
        detail: Some(own.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:05}")),
        filter_text: Some(own.filter),
        insert_text_format: (own.kind == Kind::Snippet).then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(view.text_edit(own.edit).into()),
        ..Default::default()
    };
    let items: Vec<_> = all.into_iter().enumerate().map(item).collect();
    match view.abilities.completion_context {
        true => CompletionList { is_incomplete: true, items }.into(),
        false => items.into(),
    }
}

fn kind(kind: Kind, known: Kinds) -> CompletionItemKind {
    match kind {
        Kind::Context | Kind::Theory => CompletionItemKind::MODULE,
        Kind::Machine => CompletionItemKind::CLASS,
        Kind::Set | Kind::Type => CompletionItemKind::ENUM,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Defined => CompletionItemKind::FUNCTION,
        Kind::Constant | Kind::Number => {
            known.either(CompletionItemKind::CONSTANT, CompletionItemKind::VALUE)
        }
        Kind::Variable | Kind::Parameter | Kind::Bound => CompletionItemKind::VARIABLE,
        Kind::Event => known.either(CompletionItemKind::EVENT, CompletionItemKind::FUNCTION),
        Kind::Property => CompletionItemKind::PROPERTY,
        Kind::Label => CompletionItemKind::REFERENCE,
        Kind::Rule | Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Operator => known.either(CompletionItemKind::OPERATOR, CompletionItemKind::KEYWORD),
        Kind::Comment => CompletionItemKind::TEXT,
        Kind::Snippet => CompletionItemKind::SNIPPET,
    }
}
