//! Completion.

use eventb_ide::{Completion, Kind};
use eventb_syntax::TextSize;
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionResponse, InsertTextFormat,
};

use crate::lsp::view::View;

pub(in crate::lsp) fn completions(view: &View<'_>, offset: TextSize) -> Option<CompletionResponse> {
    let mut all = eventb_ide::completions(view.db(), view.path, offset);
    all.retain(|own| view.abilities.snippets || own.kind != Kind::Snippet);
    let item = |(rank, own): (usize, Completion)| CompletionItem {
        label: own.label,
        kind: Some(kind(own.kind)),
        detail: Some(own.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:05}")),
        filter_text: Some(own.filter),
        insert_text_format: (own.kind == Kind::Snippet).then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(view.text_edit(own.edit).into()),
        ..Default::default()
    };
    Some(all.into_iter().enumerate().map(item).collect::<Vec<_>>().into())
}

fn kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Context => CompletionItemKind::MODULE,
        Kind::Machine => CompletionItemKind::CLASS,
        Kind::Set => CompletionItemKind::ENUM,
        Kind::Constant | Kind::Number => CompletionItemKind::CONSTANT,
        Kind::Variable | Kind::Parameter | Kind::Bound => CompletionItemKind::VARIABLE,
        Kind::Event => CompletionItemKind::EVENT,
        Kind::Property => CompletionItemKind::PROPERTY,
        Kind::Label => CompletionItemKind::REFERENCE,
        Kind::Rule | Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Operator => CompletionItemKind::OPERATOR,
        Kind::Comment => CompletionItemKind::TEXT,
        Kind::Snippet => CompletionItemKind::SNIPPET,
    }
}
