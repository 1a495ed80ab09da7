//! What the client can do, and what we tell it that we can.

use serde_json::Value;
use tower_lsp::lsp_types::*;

pub(super) const SOLVE_COMMAND: &str = "nfe.solve";
pub(super) const STOP_COMMAND: &str = "nfe.stop";
pub(super) const EXPAND_COMMAND: &str = "nfe.expand";

/// A client gets nothing that it has not said it understands.
#[derive(Clone, Debug, Default)]
pub(super) struct Abilities {
    pub markdown_hovers: bool,
    pub markdown_completions: bool,
    pub markdown_signatures: bool,
    pub snippets: bool,
    pub all_completion_kinds: bool,
    pub parameter_offsets: bool,
    pub nested_symbols: bool,
    pub all_symbol_kinds: bool,
    pub action_literals: bool,
    pub prepare_rename: bool,
    pub versioned_edits: bool,
    pub applies_edits: bool,
    pub inlay_hints: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub fold_limit: Option<usize>,
    /// It colours keywords and comments itself.
    pub has_grammar: bool,
    pub progress: bool,
    /// It wants `nfe/status`.
    pub status: bool,
    pub pulls_settings: bool,
    pub registers_settings: bool,
    /// The requests that make it ask again for what solving has changed.
    pub refreshes: Vec<&'static str>,
}

impl Abilities {
    pub fn of(capabilities: &Value) -> Self {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| get(path) == true;
        let prefers_markdown = |path: &str| {
            let mut formats = get(path).as_array().into_iter().flatten().filter_map(Value::as_str);
            formats.find(|format| ["markdown", "plaintext"].contains(format)) == Some("markdown")
        };
        let refreshes = [
            ("/workspace/inlayHint/refreshSupport", "workspace/inlayHint/refresh"),
            ("/workspace/codeLens/refreshSupport", "workspace/codeLens/refresh"),
            ("/workspace/semanticTokens/refreshSupport", "workspace/semanticTokens/refresh"),
        ];
        Abilities {
            markdown_hovers: prefers_markdown("/textDocument/hover/contentFormat"),
            markdown_completions: prefers_markdown("/textDocument/completion/completionItem/documentationFormat"),
            markdown_signatures: prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            all_completion_kinds: get("/textDocument/completion/completionItemKind/valueSet").is_array(),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            all_symbol_kinds: get("/textDocument/documentSymbol/symbolKind/valueSet").is_array(),
            action_literals: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            applies_edits: has("/workspace/applyEdit"),
            inlay_hints: get("/textDocument/inlayHint").is_object(),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: get("/textDocument/publishDiagnostics/tagSupport").is_object(),
            fold_limit: get("/textDocument/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
            has_grammar: has("/textDocument/semanticTokens/augmentsSyntaxTokens"),
            progress: has("/window/workDoneProgress"),
            status: has("/experimental/nfeStatus"),
            pulls_settings: has("/workspace/configuration"),
            registers_settings: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            refreshes: refreshes.into_iter().filter(|(path, _)| has(path)).map(|(_, method)| method).collect(),
        }
    }
}

pub(super) fn ours(client: &Abilities) -> ServerCapabilities {
    let strings = |all: &[&str]| all.iter().map(|&one| one.to_owned()).collect::<Vec<_>>();
    let action_kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, super::convert::SPELLING];
    let tokens = SemanticTokensOptions {
        legend: super::tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(SaveOptions { include_text: Some(false) }.into()),
            ..Default::default()
        })),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&[".", "\"", "/"])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(match client.action_literals {
            true => CodeActionOptions { code_action_kinds: Some(action_kinds), ..Default::default() }.into(),
            false => true.into(),
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match client.prepare_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: Some(false),
            work_done_progress_options: Default::default(),
        }),
        folding_range_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(&[SOLVE_COMMAND, STOP_COMMAND, EXPAND_COMMAND]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}
