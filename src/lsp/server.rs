//! One handler for each message of the protocol.

use super::capabilities::{self, Abilities};
use super::documents::Documents;
use super::peer::Peer;
use super::request::refusal;
use super::revision::Revision;
use super::settings::Source;
use super::tokens;
use crate::analysis::ide;
use crate::diagnostic::Span;
use crate::lsp::convert::Converter;
use crate::lsp::imports::file_url;
use crate::lsp::server::ide::Sighting;
use crate::syntax;
use serde_json::Value;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

/// How long a solve may have run for a request still to wait for it.
const NO_WAIT: Duration = Duration::ZERO;
const HOVER_WAIT: Duration = Duration::from_millis(15);
/// Hints, lenses and colours would flicker if they showed "stale" for a moment on every save.
const DISPLAY_WAIT: Duration = Duration::from_millis(300);
/// A client that never tells its settings still gets its files solved.
const SETTINGS_WAIT: Duration = Duration::from_secs(5);

pub(super) struct Server {
    client: Client,
    documents: OnceLock<Arc<Documents>>,
    /// Counts the times that the settings were asked for or sent, so that a late answer cannot undo newer ones.
    settings_news: Arc<AtomicU64>,
}

impl Server {
    pub fn new(client: Client) -> Self {
        Server { client, documents: OnceLock::new(), settings_news: Arc::default() }
    }

    pub fn documents(&self) -> &Arc<Documents> {
        self.documents.get().expect("tower-lsp passes nothing on before `initialize`")
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        let is_meant =
            |revision: &&Arc<Revision>| revision.running_solve().is_some_and(|solve| solve.token == params.token);
        self.documents().all().iter().filter(is_meant).for_each(|revision| revision.stop());
    }

    pub async fn unreadable(&self, [is_json]: [bool; 1]) -> Result<()> {
        Err(if is_json { Error::invalid_request() } else { Error::parse_error() })
    }

    /// Asks for the section `nfe`. Until it comes, or is overdue, nothing is solved unasked.
    fn pull_settings(&self) {
        let (documents, news) = (self.documents().clone(), self.settings_news.clone());
        if !documents.peer.abilities.pulls_settings {
            return;
        }
        let (hold, number) = (documents.hold_solving(), news.fetch_add(1, Relaxed) + 1);
        let pull = tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("nfe".into()) };
            let answer = documents.peer.client.configuration(vec![section]).await.unwrap_or_default();
            if let Some(given) = answer.into_iter().next().filter(|_| news.load(Relaxed) == number) {
                configure(&documents, Source::Section, given).await;
            }
        });
        tokio::spawn(async move {
            let _ = tokio::time::timeout(SETTINGS_WAIT, pull).await;
            drop(hold);
        });
    }

    async fn tokens(&self, uri: &Url, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        let answer = self.documents().answer(uri, DISPLAY_WAIT, move |job, results| {
            let (to, source) = (job.to(), results.snapshot.text());
            let span = range.map_or(Span::new(0, source.len()), |range| to.text.span(range));
            Some(tokens::encode(&to.text, source, &ide::highlight(results.snapshot, span, !to.client.has_grammar)))
        });
        answer.await
    }
}

async fn configure(documents: &Documents, source: Source, given: Value) {
    for complaint in documents.configure(source, given) {
        documents.peer.client.show_message(MessageType::WARNING, complaint).await;
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Arc::new(Abilities::of(&params.capabilities.experimental.unwrap_or_default()));
        let workspace = params.root_uri.filter(|uri| uri.scheme() == "file").and_then(|uri| uri.to_file_path().ok());
        let capabilities = capabilities::ours(&abilities);
        let documents =
            self.documents.get_or_init(|| Documents::start(Peer { client: self.client.clone(), abilities }, workspace));
        configure(documents, Source::InitializationOptions, params.initialization_options.unwrap_or_default()).await;
        let server_info = ServerInfo { name: "nfe".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings();
        if self.documents().peer.abilities.registers_settings {
            let (client, method) = (self.client.clone(), "workspace/didChangeConfiguration");
            let registration = Registration { id: method.into(), method: method.into(), register_options: None };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.documents().all().iter().for_each(|revision| self.documents().close(&revision.converter.uri));
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let documents = self.documents();
        if params.settings.get("nfe").is_some() {
            self.settings_news.fetch_add(1, Relaxed);
            return configure(documents, Source::Section, params.settings).await;
        }
        // A client that can be asked may only be saying that something has changed. Any other has sent all that it has.
        self.pull_settings();
        if !params.settings.is_null() {
            let source = if documents.peer.abilities.pulls_settings { Source::Bare } else { Source::Section };
            configure(documents, source, params.settings).await;
        }
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.documents().follow_loaded_files().await;
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.documents().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.documents().change(&params.text_document.uri, params.text_document.version, &params.content_changes);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.documents().save(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        let as_opened = self.documents().get(&uri).map_or(uri, |revision| revision.converter.uri.clone());
        self.documents().close(&as_opened);
        self.client.publish_diagnostics(as_opened, Vec::new(), None).await;
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.documents().execute(&params.command, &params.arguments).await.map(|()| None)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let answer = self.documents().answer(&text_document.uri, HOVER_WAIT, move |job, results| {
            Some(job.to().hover(ide::hover(results, job.to().text.offset(position), &job.budget)?))
        });
        answer.await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let answer = self.documents().answer(&params.text_document.uri, DISPLAY_WAIT, move |job, results| {
            let hints = ide::hints(results, job.to().text.span(params.range));
            Some(hints.into_iter().map(|hint| job.to().hint(hint)).collect())
        });
        answer.await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let answer =
            self.documents().answer_in_any_language(&params.text_document.uri, DISPLAY_WAIT, |job, results| {
                let shared = &job.revision.shared;
                let lenses = match results.snapshot.foreign().zip(shared.language) {
                    Some((foreign, language)) => {
                        ide::foreign_lenses(results, foreign, language.models_beside(&shared.context))
                    }
                    None => ide::lenses(results),
                };
                Some(lenses.into_iter().filter_map(|lens| job.to().lens(lens)).collect())
            });
        answer.await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        Ok(self.tokens(&params.text_document.uri, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self.tokens(&params.text_document.uri, Some(params.range)).await?.map(Into::into))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let trigger = params.context.filter(|context| context.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
        let is_for_paths =
            trigger.as_ref().is_some_and(|trigger| matches!(trigger.trigger_character.as_deref(), Some("\"" | "/")));
        let answer = self.documents().answer_from_text(&text_document.uri, move |job, text| {
            let offset = job.to().text.offset(position);
            let words = || ide::complete(text, offset, trigger.is_some(), &job.recheck());
            let paths = ide::complete_path(text, offset, &job.revision.shared.context);
            Some(job.to().completions(paths.or_else(|| if is_for_paths { None } else { words() })?))
        });
        answer.await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let answer = self.documents().answer(&text_document.uri, NO_WAIT, move |job, results| {
            Some(job.to().signature(ide::signature(results.snapshot, job.to().text.offset(position))?))
        });
        answer.await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let answer = self.documents().answer(&text_document.uri, NO_WAIT, move |job, results| {
            Some(
                job.to()
                    .location(results.snapshot, ide::definition(results.snapshot, job.to().text.offset(position))?)?
                    .into(),
            )
        });
        answer.await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let answer = self.documents().answer(&text_document.uri, NO_WAIT, move |job, results| {
            let Some((_, definition)) = ide::name_at(results.snapshot, job.to().text.offset(position)) else {
                return Some(Ok(Vec::new()));
            };
            let uses = |(Sighting { snapshot, definition, .. }, file): (&Sighting, &Converter)| {
                let mut spans = ide::occurrences(snapshot, *definition);
                spans.retain(|&span| params.context.include_declaration || span != snapshot.index()[*definition].span);
                spans.into_iter().filter_map(|span| file.location(snapshot, span)).collect::<Vec<_>>()
            };
            Some(
                job.sightings(results.snapshot, definition)
                    .map(|(all, files)| all.iter().zip(&files).flat_map(uses).collect()),
            )
        });
        answer.await?.transpose()
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let answer = self.documents().answer(&text_document.uri, NO_WAIT, move |job, results| {
            let offset = job.to().text.offset(position);
            let defined = ide::definition(results.snapshot, offset);
            let kind =
                |span| if Some(span) == defined { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
            let highlight = |span| DocumentHighlight { range: job.to().text.range(span), kind: Some(kind(span)) };
            Some(
                ide::name_at(results.snapshot, offset)
                    .into_iter()
                    .flat_map(|(_, id)| ide::occurrences(results.snapshot, id))
                    .map(highlight)
                    .collect(),
            )
        });
        answer.await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let answer = self.documents().answer(&params.text_document.uri, NO_WAIT, move |job, results| {
            let found = ide::renamable(results.snapshot, job.to().text.offset(params.position));
            Some(found.map(|(span, _)| PrepareRenameResponse::Range(job.to().text.range(span))))
        });
        answer.await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let answer = self.documents().answer(&text_document.uri, NO_WAIT, move |job, results| {
            let rename = || {
                let (_, definition) =
                    ide::renamable(results.snapshot, job.to().text.offset(position)).map_err(refusal)?;
                let (all, files) = job.sightings(results.snapshot, definition)?;
                let edits = ide::rename(&all, &params.new_name, &job.budget).map_err(refusal)?;
                Ok(job.to().workspace_edit(files.iter().zip(edits)))
            };
            Some(rename())
        });
        answer.await?.transpose()
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionContext { only, trigger_kind, .. } = params.context;
        let answer = self.documents().answer(&params.text_document.uri, NO_WAIT, move |job, results| {
            let is_wanted = |action: &CodeAction| {
                let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
                let covers = |only: &CodeActionKind| {
                    only.as_str().is_empty() || kind.starts_with(&format!("{}.", only.as_str()))
                };
                only.as_ref().is_none_or(|only| only.iter().any(covers))
            };
            // Editors ask on every move of the cursor, and then show no action on the whole file.
            let whole_file = trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
            let actions = ide::actions(results.snapshot, job.to().text.span(params.range), whole_file);
            Some(
                actions
                    .into_iter()
                    .map(|action| job.to().action(results.snapshot, action))
                    .filter(is_wanted)
                    .map(Into::into)
                    .collect(),
            )
        });
        answer.await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let answer = self.documents().answer(&params.text_document.uri, NO_WAIT, |job, results| {
            Some(job.to().symbols(ide::symbols(results.snapshot.tree())))
        });
        answer.await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let answer = self.documents().answer(&params.text_document.uri, NO_WAIT, |job, results| {
            Some(job.to().folds(ide::folds(results.snapshot.text(), results.snapshot.tree())))
        });
        answer.await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        let answer = self.documents().answer(&params.text_document.uri, NO_WAIT, |job, results| {
            let folder = job.revision.shared.context.folder.clone().unwrap_or_default();
            let link = |(span, path)| {
                let target = Some(file_url(&folder.join(path))?);
                Some(DocumentLink { range: job.to().text.range(span), target, tooltip: None, data: None })
            };
            Some(ide::links(results.snapshot.tree()).filter_map(link).collect())
        });
        answer.await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let answer = self.documents().answer_from_text(&params.text_document.uri, |job, text| {
            Some(job.to().edits(ide::white_space_edits(text, &syntax::format(text)?)))
        });
        answer.await
    }
}
