//! From the plain answers of `analysis::ide` to the protocol's, for one version of one document.

use super::capabilities::{Abilities, EXPAND_COMMAND, SOLVE_COMMAND};
use super::markup;
use super::position::Text;
use crate::analysis::Snapshot;
use crate::analysis::ide::{self, ActionKind, CandidateKind, Click, Edit};
use crate::diagnostic::{self, Code, Related, Severity};
use crate::lsp::imports::{Findings, file_url};
use serde_json::json;
use std::borrow::Cow;
use std::sync::Arc;
use tower_lsp::lsp_types::*;

/// Respelling the whole file.
pub(super) const SPELLING: CodeActionKind = CodeActionKind::new("source.spelling");
/// More would only slow the editor down. Errors come first.
pub(super) const MAX_DIAGNOSTICS: usize = 1_000;

#[derive(Clone)]
pub(super) struct Converter {
    pub uri: Url,
    /// The document is no file on disk, and its own versions of the files that it loads are out of reach.
    pub is_elsewhere: bool,
    /// `None` for a file that is not open.
    pub version: Option<i32>,
    pub text: Text,
    pub client: Arc<Abilities>,
}

/// A diagnostic that lies in another file names that, and points there.
pub(super) fn pointing<'d>(snapshot: &Snapshot, ours: &'d diagnostic::Diagnostic) -> Cow<'d, diagnostic::Diagnostic> {
    let Some(file) = snapshot.sources().locate(ours.span).0.origin.name() else { return Cow::Borrowed(ours) };
    let mut pointing = ours.clone();
    pointing.message = format!("in `{}`: {}", file.file_name().unwrap_or_default().display(), pointing.message);
    pointing.related.insert(0, Related { span: pointing.span, message: "the cause is here".into() });
    Cow::Owned(pointing)
}

impl Converter {
    /// A file that such a document cannot load is no fault of its text.
    fn is_excused(&self, diagnostic: &diagnostic::Diagnostic) -> bool {
        self.is_elsewhere && diagnostic.code == Code::Unreadable
    }

    /// All that there is to say about the document.
    pub fn findings(&self, snapshot: &Snapshot) -> Findings {
        if let Some(foreign) = snapshot.foreign() {
            return self.foreign_findings(snapshot, foreign);
        }
        // A value is no problem, and needs no squiggle where a hint can show it.
        let has_hint = |diagnostic: &diagnostic::Diagnostic| diagnostic.code == Code::Show && self.client.inlay_hints;
        let all =
            snapshot.diagnostics().iter().filter(|diagnostic| !self.is_excused(diagnostic) && !has_hint(diagnostic));
        let mut all: Vec<_> = all.collect();
        if all.len() > MAX_DIAGNOSTICS {
            all.sort_by_key(|diagnostic| diagnostic.severity());
        }
        let mut findings: Vec<_> =
            all.into_iter().take(MAX_DIAGNOSTICS).map(|found| self.diagnostic(snapshot, found)).collect();
        for (span, path) in ide::links(snapshot.tree()).filter(|_| self.is_elsewhere) {
            let is_missing = snapshot.diagnostics().iter().any(|other| self.is_excused(other) && other.span == span);
            let outcome = if is_missing { "is not loaded" } else { "is read from disk as it is now" };
            findings.push(Diagnostic {
                range: self.text.range(span),
                severity: Some(DiagnosticSeverity::INFORMATION),
                source: Some("nfe".into()),
                message: format!("this document is not a file on disk, so `{path}` {outcome}"),
                ..Default::default()
            });
        }
        Findings { own: findings, imported: self.imported_findings(snapshot) }
    }

    pub fn error_summary(&self, snapshot: &Snapshot) -> Option<String> {
        let mut errors = snapshot.errors();
        let summary = ide::error_summary(snapshot)?;
        Some(if errors.all(|error| self.is_excused(error)) { "cannot load its files".into() } else { summary })
    }

    /// An error in an imported file stands where the document leads to it.
    fn diagnostic(&self, snapshot: &Snapshot, ours: &diagnostic::Diagnostic) -> Diagnostic {
        self.diagnostic_at(snapshot, &pointing(snapshot, ours), self.text.range(snapshot.sources().anchor(ours)))
    }

    pub fn diagnostic_at(&self, snapshot: &Snapshot, ours: &diagnostic::Diagnostic, range: Range) -> Diagnostic {
        let related = ours
            .related
            .iter()
            .filter_map(|related| Some((self.location(snapshot, related.span)?, related.message.clone())));
        self.placed(ours, range, related)
    }

    pub fn placed(
        &self,
        ours: &diagnostic::Diagnostic,
        range: Range,
        related: impl Iterator<Item = (Location, String)>,
    ) -> Diagnostic {
        let elsewhere = ours.elsewhere.iter().filter_map(|elsewhere| {
            let start = Position::new(u32::try_from(elsewhere.line.checked_sub(1)?).ok()?, 0);
            let location = Location::new(Url::from_file_path(&elsewhere.path).ok()?, Range::new(start, start));
            Some((location, "the cause is in this line".to_owned()))
        });
        let mut lines = vec![ours.message.clone()];
        lines.extend(ours.label.clone().filter(|label| !ours.message.contains(label.trim_end_matches(" after this"))));
        // The hover has the trace, and an editor shows both at once.
        let is_assertion = ours.code == Code::AssertionFailed;
        lines.extend(ours.notes.iter().filter(|_| !is_assertion).cloned());
        let mut related_information = Vec::new();
        if self.client.related_information {
            let related =
                related.chain(elsewhere).map(|(location, message)| DiagnosticRelatedInformation { location, message });
            related_information.extend(related);
        } else {
            lines.extend(
                related.map(|(location, message)| format!("line {}: {message}", location.range.start.line + 1)),
            );
        }
        let hint = if is_assertion { Some("hover over `assert` for the reason") } else { ours.hint.as_deref() };
        lines.extend(hint.map(|hint| format!("help: {hint}")));
        let is_unnecessary = matches!(ours.code, Code::Unused | Code::UnreachableRow | Code::UnreachableCase);
        Diagnostic {
            range,
            severity: Some(match ours.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Info => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(ours.code.name().into())),
            source: Some("nfe".into()),
            message: lines.join("\n"),
            related_information: (!related_information.is_empty()).then_some(related_information),
            tags: (is_unnecessary && self.client.diagnostic_tags).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    pub fn edits(&self, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.text.range(edit.span), edit.text)).collect()
    }

    /// Where the client allows, the edits name the versions that they are meant for.
    pub fn workspace_edit<'c>(&self, files: impl IntoIterator<Item = (&'c Converter, Vec<Edit>)>) -> WorkspaceEdit {
        let files =
            files.into_iter().filter(|(_, edits)| !edits.is_empty()).map(|(file, edits)| (file, file.edits(edits)));
        if !self.client.versioned_edits {
            return WorkspaceEdit::new(files.map(|(file, edits)| (file.uri.clone(), edits)).collect());
        }
        let versioned = files.map(|(file, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri: file.uri.clone(), version: file.version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(versioned.collect())), ..Default::default() }
    }

    pub fn hover(&self, hover: ide::Hover) -> Hover {
        let contents = HoverContents::Markup(markup::render(&hover.blocks, self.client.markdown_hovers));
        Hover { contents, range: Some(self.text.range(hover.span)) }
    }

    pub fn hint(&self, hint: ide::Hint) -> InlayHint {
        InlayHint {
            position: self.text.position(hint.offset),
            label: hint.label.into(),
            kind: None,
            text_edits: None,
            tooltip: hint.tooltip.map(InlayHintTooltip::String),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    }

    /// `None` if the client could not do what a click asks for.
    pub fn lens(&self, lens: ide::Lens) -> Option<CodeLens> {
        let (command, more) = match lens.click {
            Click::Solve => (SOLVE_COMMAND, Vec::new()),
            Click::SolveOn(model) => (SOLVE_COMMAND, vec![json!({"model": file_url(&model)?})]),
            Click::Expand(..) if !self.client.applies_edits => return None,
            Click::Expand(game, function) => (EXPAND_COMMAND, vec![game.into(), function.into()]),
        };
        let arguments = [self.uri.as_str().into()].into_iter().chain(more).collect();
        let (command, start) =
            (Command::new(lens.title, command.into(), Some(arguments)), self.text.position(lens.offset));
        Some(CodeLens { range: Range::new(start, start), command: Some(command), data: None })
    }

    pub fn completions(&self, completions: ide::Completions) -> CompletionResponse {
        let range = self.text.range(completions.replaced);
        let newer = |kind, older| if self.client.all_completion_kinds { kind } else { older };
        let items = completions.candidates.into_iter().enumerate().filter_map(|(rank, candidate)| {
            let snippet = candidate.snippet.filter(|_| self.client.snippets);
            if snippet.is_none() && candidate.kind == CandidateKind::Snippet {
                return None;
            }
            Some(CompletionItem {
                kind: Some(match candidate.kind {
                    CandidateKind::Keyword => CompletionItemKind::KEYWORD,
                    CandidateKind::Snippet => CompletionItemKind::SNIPPET,
                    CandidateKind::Type => CompletionItemKind::CLASS,
                    CandidateKind::Constant => newer(CompletionItemKind::CONSTANT, CompletionItemKind::VALUE),
                    CandidateKind::Variable => CompletionItemKind::VARIABLE,
                    CandidateKind::Function => CompletionItemKind::FUNCTION,
                    CandidateKind::Element => newer(CompletionItemKind::ENUM_MEMBER, CompletionItemKind::VALUE),
                    CandidateKind::Field => CompletionItemKind::FIELD,
                    CandidateKind::File => CompletionItemKind::FILE,
                    CandidateKind::Folder => newer(CompletionItemKind::FOLDER, CompletionItemKind::FILE),
                }),
                detail: candidate.detail,
                documentation: candidate.doc.map(|doc| markup::documentation(doc, self.client.markdown_completions)),
                sort_text: Some(format!("{rank:04}")),
                insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
                text_edit: Some(TextEdit::new(range, snippet.unwrap_or_else(|| candidate.label.clone())).into()),
                label: candidate.label,
                ..Default::default()
            })
        });
        CompletionResponse::List(CompletionList { is_incomplete: completions.is_cut, items: items.collect() })
    }

    pub fn signature(&self, (signature, argument): (ide::Signature, usize)) -> SignatureHelp {
        let length = |text: &str| text.encode_utf16().count() as u32;
        let mut end = length(&signature.name) + length("(");
        let parameters = signature.parameters.iter().map(|parameter| {
            let offsets = [end, end + length(parameter)];
            end = offsets[1] + length(", ");
            let label = match self.client.parameter_offsets {
                true => ParameterLabel::LabelOffsets(offsets),
                false => ParameterLabel::Simple(parameter.clone()),
            };
            ParameterInformation { label, documentation: None }
        });
        let information = SignatureInformation {
            label: signature.label(),
            parameters: Some(parameters.collect()),
            documentation: signature.doc.map(|doc| markup::documentation(doc, self.client.markdown_signatures)),
            active_parameter: None,
        };
        SignatureHelp {
            signatures: vec![information],
            active_signature: Some(0),
            active_parameter: Some(argument as u32),
        }
    }

    pub fn symbols(&self, symbols: Vec<ide::Symbol>) -> DocumentSymbolResponse {
        let nested: Vec<_> = symbols.into_iter().map(|symbol| self.symbol(symbol)).collect();
        if self.client.nested_symbols {
            return nested.into();
        }
        #[expect(deprecated, reason = "the struct has no default")]
        let flat = |symbol: &DocumentSymbol, container: Option<&DocumentSymbol>| SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            tags: None,
            deprecated: None,
            location: Location::new(self.uri.clone(), symbol.range),
            container_name: container.map(|container| container.name.clone()),
        };
        let all = nested.iter().flat_map(|parent| {
            [flat(parent, None)]
                .into_iter()
                .chain(parent.children.iter().flatten().map(move |child| flat(child, Some(parent))))
        });
        all.collect::<Vec<_>>().into()
    }

    fn symbol(&self, symbol: ide::Symbol) -> DocumentSymbol {
        #[expect(deprecated, reason = "the struct has no default")]
        DocumentSymbol {
            name: symbol.name,
            detail: (!symbol.detail.is_empty()).then(|| symbol.detail.into()),
            kind: match symbol.kind {
                ide::SymbolKind::Domain => SymbolKind::ENUM,
                ide::SymbolKind::Model => SymbolKind::CLASS,
                ide::SymbolKind::System => SymbolKind::NAMESPACE,
                ide::SymbolKind::Function => SymbolKind::FUNCTION,
                ide::SymbolKind::Variable => SymbolKind::VARIABLE,
                ide::SymbolKind::Element if self.client.all_symbol_kinds => SymbolKind::ENUM_MEMBER,
                ide::SymbolKind::Constant | ide::SymbolKind::Element => SymbolKind::CONSTANT,
            },
            tags: None,
            deprecated: None,
            range: self.text.range(symbol.span.to(symbol.name_span)),
            selection_range: self.text.range(symbol.name_span),
            children: Some(symbol.children.into_iter().map(|child| self.symbol(child)).collect()),
        }
    }

    /// Whole lines, which every client takes; of those that start on one line, the longest.
    pub fn folds(&self, folds: Vec<ide::Fold>) -> Vec<FoldingRange> {
        let ranges = folds.into_iter().map(|fold| FoldingRange {
            start_line: self.text.position(fold.span.start).line,
            end_line: self.text.position(fold.span.end).line,
            kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        });
        let mut ranges: Vec<_> = ranges.collect();
        ranges.dedup_by_key(|range| range.start_line);
        ranges.truncate(self.client.fold_limit.unwrap_or(usize::MAX));
        ranges
    }

    pub fn action(&self, snapshot: &Snapshot, action: ide::Action) -> CodeAction {
        let (kind, mended) = match action.kind {
            ActionKind::Fix(diagnostic) => {
                (CodeActionKind::QUICKFIX, Some(vec![self.diagnostic(snapshot, diagnostic)]))
            }
            ActionKind::Rewrite => (CodeActionKind::REFACTOR_REWRITE, None),
            ActionKind::WholeFile => (SPELLING, None),
        };
        CodeAction {
            title: action.title,
            kind: Some(kind),
            is_preferred: mended.is_some().then_some(true),
            diagnostics: mended,
            edit: Some(self.workspace_edit([(self, action.edits)])),
            ..Default::default()
        }
    }
}
