//! tower-lsp's handlers. Each passes its message to the session before it first awaits, which keeps
//! messages in order, and none does any work of its own.

use eventb_syntax::TextSize;
use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::animator;
use super::capabilities::{self, Abilities};
use super::event::Event;
use super::handle::Handle;
use super::requests::{
    APPLY_ACTION, REFINE, TRY_HARDER, completion, formatting, goal, hierarchy, hints, hover,
    lenses, navigation, new_property, outline, project, retry, tokens, tree,
};
use super::view::View;

pub(super) struct Backend {
    session: Handle,
}

impl Backend {
    pub(super) fn new(session: Handle) -> Backend {
        Backend { session }
    }

    /// Asks about a file. There is no answer for one that is unknown.
    async fn about<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        question: impl FnOnce(&View<'_>) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let ask = self.session.ask(move |session| {
            let path = session.current(&document.uri);
            Ok(session.view(&path).and_then(|view| question(&view)))
        });
        ask.await
    }

    /// Asks about a position, which is then where the user is taken to look.
    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        question: impl FnOnce(&View<'_>, TextSize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.ask(move |session| Ok(session.answer_at(&place, question))).await
    }

    /// Like [`Backend::at`], for a question whose answer may lie in any file of the workspace.
    async fn across_files<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        question: impl FnOnce(&View<'_>, TextSize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let ask = self.session.ask(move |session| {
            session.workspace.refresh_all();
            Ok(session.answer_at(&place, question))
        });
        ask.await
    }

    pub(super) async fn stats(&self) -> Result<Value> {
        self.session.ask(|session| Ok(session.stats())).await
    }

    pub(super) async fn project(&self) -> Result<project::Overview> {
        self.session.ask(|session| Ok(session.overview())).await
    }

    pub(super) async fn rodin_text(&self, params: tree::Params) -> Result<Value> {
        self.session.ask(move |session| session.rodin_text(&params.text_document.uri)).await
    }

    pub(super) async fn new_property(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<new_property::Insertion>> {
        self.at(place, |view, offset| Some(new_property::insertion(view, offset)))
            .await?
            .transpose()
    }

    pub(super) async fn proof_tree(&self, params: tree::Params) -> Result<Option<tree::Tree>> {
        self.about(params.text_document, tree::tree).await
    }

    pub(super) async fn goal(&self, params: goal::Params) -> Result<Option<goal::Goals>> {
        match params {
            goal::Params::At(place) => self.at(place, goal::at).await,
            goal::Params::Named(named) => {
                self.about(named.text_document.clone(), move |view| goal::named(view, &named)).await
            }
        }
    }

    pub(super) async fn start_animation(&self, params: animator::Start) -> Result<Value> {
        animator::start(&self.session, params).await
    }

    pub(super) async fn animate(&self, params: animator::Animate) -> Result<Value> {
        animator::animate(&self.session, params).await
    }

    pub(super) async fn save_animation(&self, params: animator::Which) -> Result<Value> {
        animator::save(&self.session, params).await
    }

    pub(super) async fn state_graph(&self, params: animator::Graph) -> Result<Value> {
        animator::graph(&self.session, params).await
    }

    pub(super) async fn end_animation(&self, params: animator::Which) -> Result<()> {
        animator::end(&self.session, params).await
    }

    pub(super) async fn try_harder(&self, params: retry::Params) -> Result<()> {
        self.session.wait_for(|session, reply| session.try_harder(params, reply)).await
    }

    pub(super) async fn solver_input(&self, named: super::requests::Named) -> Result<Value> {
        let (document, unknown) = (named.text_document.clone(), named.unknown());
        self.about(document, move |view| goal::solver_input(view, &named)).await?.ok_or(unknown)
    }

    pub(super) async fn add_hint(&self, params: hints::Params) -> Result<hints::Replacement> {
        let (document, unknown) = (params.named.text_document.clone(), params.named.unknown());
        self.about(document, move |view| Some(hints::add(view, &params))).await?.ok_or(unknown)?
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        self.session.send(Event::Initialize(Box::new(params), abilities));
        let (name, version) =
            (env!("CARGO_PKG_NAME").into(), Some(env!("CARGO_PKG_VERSION").into()));
        let capabilities = capabilities::of_server(abilities);
        Ok(InitializeResult { capabilities, server_info: Some(ServerInfo { name, version }) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.send(Event::Initialized);
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.send(Event::Shutdown);
        // Answered only after all that came before.
        self.session.ask(|_| Ok(())).await
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.send(Event::Opened(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.send(Event::Edited(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.send(Event::Saved(params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.send(Event::Closed(params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.send(Event::SettingsChanged(params.settings));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let uris = params.changes.into_iter().map(|change| change.uri);
        self.session.send(Event::FilesChanged(uris.collect()));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session.send(Event::FoldersChanged(params.event));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let reason = params.context.map(|context| context.trigger_kind);
        self.at(params.text_document_position, move |view, offset| {
            Some(completion::completions(view, offset, reason))
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let all = params.context.include_declaration;
        self.across_files(params.text_document_position, move |view, offset| {
            Some(navigation::references(view, offset, all))
        })
        .await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.at(params.text_document_position_params, hierarchy::prepare).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.session.ask(move |session| Ok(session.supertypes(&params.item))).await
    }

    async fn subtypes(
        &self,
        params: TypeHierarchySubtypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.session.ask(move |session| Ok(session.subtypes(&params.item))).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |view, offset| {
            Some(navigation::highlights(view, offset))
        })
        .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, |view, offset| Some(navigation::prepare_rename(view, offset)))
            .await?
            .transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let RenameParams { text_document_position: place, new_name, .. } = params;
        self.across_files(place, move |view, offset| {
            Some(navigation::rename(view, offset, &new_name))
        })
        .await?
        .transpose()
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document, outline::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.session
            .ask(move |session| {
                session.workspace.refresh_all();
                Ok(Some(outline::workspace_symbols(
                    &session.workspace,
                    session.abilities,
                    &params.query,
                )))
            })
            .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document, |view| Some(outline::folds(view))).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.about(params.text_document, move |view| {
            Some(outline::selections(view, &params.positions))
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document, |view| Some(tokens::all(view).into())).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document, move |view| Some(lenses::inlay_hints(view, params.range)))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document, |view| Some(lenses::code_lenses(view))).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(params.text_document, formatting::edits).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.at(params.text_document_position, move |view, offset| {
            Some(formatting::after_key(view, offset, &params.ch))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.session.wait_for(|session, reply| session.code_actions(params, reply)).await.map(Some)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let invalid = |error: serde_json::Error| Error::invalid_params(error.to_string());
        match params.command.as_str() {
            TRY_HARDER => {
                self.try_harder(serde_json::from_value(argument).map_err(invalid)?).await?;
                Ok(None)
            }
            APPLY_ACTION => {
                let chosen = serde_json::from_value(argument).map_err(invalid)?;
                self.session.ask(move |session| session.apply_action(&chosen)).await?;
                Ok(None)
            }
            REFINE => {
                let named = serde_json::from_value(argument).map_err(invalid)?;
                let uri = self
                    .session
                    .wait_for(move |session, reply| session.refine(&named, reply))
                    .await?;
                let created = Value::from(uri.as_str());
                self.session.send(Event::FileCreated(uri));
                Ok(Some(created))
            }
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }
}
