//! What each side can do.

use serde_json::Value;
use serde_path_to_error::Segment;
use tower_lsp::lsp_types::*;

use super::positions::Encoding;
use super::requests::{APPLY_ACTION, REFINE, REVEAL, SHOW_GOAL, TRY_HARDER, tokens};

/// Of the editor.
#[derive(Clone, Copy, Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    pub(super) markdown: bool,
    pub(super) related_information: bool,
    pub(super) snippets: bool,
    /// Whether it says why it asks for completions.
    pub(super) completion_context: bool,
    pub(super) completion_kinds: Kinds,
    pub(super) document_symbol_kinds: Kinds,
    pub(super) workspace_symbol_kinds: Kinds,
    /// Without these, code actions can only be commands.
    pub(super) action_literals: bool,
    pub(super) preferred_actions: bool,
    pub(super) applies_edits: bool,
    pub(super) prepares_renames: bool,
    pub(super) nested_symbols: bool,
    pub(super) versioned_edits: bool,
    pub(super) progress: bool,
    pub(super) gives_settings: bool,
    pub(super) registers_settings: bool,
    pub(super) watches_files: bool,
    pub(super) refreshes_lenses: bool,
    pub(super) refreshes_hints: bool,
    pub(super) refreshes_tokens: bool,
    pub(super) shows_documents: bool,
    pub(super) shows_goals: bool,
    /// Whether diagnostics may leave out what the goal panel shows.
    pub(super) brief_diagnostics: bool,
    /// Whether a link in a hover can lead to a place in any file.
    pub(super) reveals: bool,
    /// Whether it can show a Rodin file as the text that it is translated to.
    pub(super) rodin_text: bool,
}

/// The kinds of symbols or completions that the editor knows, as bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinds(u64);

impl Kinds {
    fn of(listed: Option<&Value>) -> Kinds {
        let numbers = listed.and_then(Value::as_array).into_iter().flatten();
        let numbers = numbers.filter_map(Value::as_u64).filter(|&number| number < 64);
        Kinds(numbers.fold(0, |bits, number| bits | 1 << number))
    }

    /// A kind that came after the protocol's first version if the editor lists it, or else `older`.
    pub(super) fn either<K: serde::Serialize>(self, newer: K, older: K) -> K {
        let number = serde_json::to_value(&newer).ok().and_then(|number| number.as_u64());
        if number.is_some_and(|number| self.0 >> number & 1 == 1) { newer } else { older }
    }
}

impl Abilities {
    pub(super) fn of(client: &ClientCapabilities) -> Abilities {
        let all = serde_json::to_value(client).unwrap_or_default();
        let has = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let lists = |path: &str, item: &str| {
            let list = all.pointer(path).and_then(Value::as_array);
            list.is_some_and(|list| list.iter().any(|own| own == item))
        };
        let counts_bytes = lists("/general/positionEncodings", "utf-8");
        let kinds = |path: &str| Kinds::of(all.pointer(&format!("{path}/valueSet")));
        Abilities {
            encoding: if counts_bytes { Encoding::Utf8 } else { Encoding::Utf16 },
            // The formats are listed in order of preference.
            markdown: all.pointer("/textDocument/hover/contentFormat/0")
                == Some(&"markdown".into()),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            completion_context: has("/textDocument/completion/contextSupport"),
            completion_kinds: kinds("/textDocument/completion/completionItemKind"),
            document_symbol_kinds: kinds("/textDocument/documentSymbol/symbolKind"),
            workspace_symbol_kinds: kinds("/workspace/symbol/symbolKind"),
            action_literals: all
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            progress: has("/window/workDoneProgress"),
            gives_settings: has("/workspace/configuration"),
            registers_settings: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            shows_documents: has("/window/showDocument/support"),
            shows_goals: lists("/experimental/commands", SHOW_GOAL),
            brief_diagnostics: has("/experimental/briefDiagnostics"),
            reveals: lists("/experimental/commands", REVEAL),
            rodin_text: has("/experimental/rodinText"),
        }
    }
}

pub(super) fn of_server(editor: Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let action_kinds = vec![
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR,
        CodeActionKind::REFACTOR_EXTRACT,
        CodeActionKind::REFACTOR_REWRITE,
    ];
    let actions = CodeActionOptions { code_action_kinds: Some(action_kinds), ..Default::default() };
    let semantic_tokens = SemanticTokensOptions {
        legend: tokens::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let [first_key, other_keys @ ..] = eventb_ide::INDENTING_KEYS.map(String::from);
    ServerCapabilities {
        position_encoding: Some(match editor.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if editor.prepares_renames {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(DocumentOnTypeFormattingOptions {
            first_trigger_character: first_key,
            more_trigger_character: Some(other_keys.into()),
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(if editor.action_literals {
            actions.into()
        } else {
            true.into()
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![TRY_HARDER.into(), REFINE.into(), APPLY_ACTION.into()],
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}

/// Adds to the result of `initialize` the capability that our types have no field for.
pub(super) fn complete(result: &mut Value) {
    result["capabilities"]["typeHierarchyProvider"] = true.into();
}

/// Takes from the parameters of `initialize` the capabilities that our types cannot hold, such as
/// the values that a later version of the protocol adds to a list. The protocol has them ignored.
pub(super) fn drop_unknown(params: &mut Value) {
    /// Each costs a pass over the parameters.
    const MOST: usize = 1000;
    for _ in 0..MOST {
        let Err(error) = serde_path_to_error::deserialize::<_, InitializeParams>(&*params) else {
            return;
        };
        let path: Vec<&Segment> = error.path().iter().collect();
        let is_optional = match path[..] {
            [Segment::Map { key }] => key == "trace",
            [Segment::Map { key }, ..] => key == "capabilities",
            _ => false,
        };
        if !is_optional || remove(params, &path).is_none() {
            return;
        }
        tracing::debug!("ignoring in `initialize`: {error}");
    }
}

fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    match (path, value) {
        ([Segment::Map { key }], Value::Object(fields)) => fields.remove(key),
        ([Segment::Seq { index }], Value::Array(items)) if *index < items.len() => {
            Some(items.remove(*index))
        }
        ([Segment::Map { key }, rest @ ..], value) => remove(value.get_mut(key)?, rest),
        ([Segment::Seq { index }, rest @ ..], value) => remove(value.get_mut(index)?, rest),
        _ => None,
    }
}
