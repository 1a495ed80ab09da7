//! Places and errors in the parts of a snapshot that are not its main text: imported files, and another tool's.

use super::convert::{Converter, MAX_DIAGNOSTICS, pointing};
use super::position::Text;
use crate::analysis::{Foreign, Lines, Origin, Snapshot};
use crate::diagnostic::{Code, Severity, Span};
use crate::runtime::lock;
use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use tempfile::TempDir;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, Location, Url};

/// Where the libraries are written out once someone wants to see one.
static LIBRARY_FOLDER: Mutex<Option<TempDir>> = Mutex::new(None);

pub(super) fn remove_libraries() {
    lock(&LIBRARY_FOLDER).take();
}

fn library_file(name: &str, text: &str) -> Option<PathBuf> {
    let mut folder = lock(&LIBRARY_FOLDER);
    if folder.is_none() {
        *folder = TempDir::with_prefix("nfe-libraries-").ok();
    }
    let path = folder.as_ref()?.path().join(format!("{name}.nfe"));
    (path.exists() || std::fs::write(&path, text).is_ok()).then_some(path)
}

/// Parsing it again takes out `..`.
pub(super) fn file_url(path: &Path) -> Option<Url> {
    Url::parse(Url::from_file_path(path).ok()?.as_str()).ok()
}

/// What a check has found.
#[derive(Clone, Default)]
pub(super) struct Findings {
    pub own: Vec<Diagnostic>,
    /// For each imported file with errors.
    pub imported: Vec<(PathBuf, Vec<Diagnostic>)>,
}

impl Converter {
    /// For another file, whose text is that on the disk.
    pub fn for_file(&self, path: &Path, text: &str) -> Option<Converter> {
        Some(Converter { uri: file_url(path)?, version: None, text: Text::new(text), ..self.clone() })
    }

    /// In whichever file the span lies.
    pub fn location(&self, snapshot: &Snapshot, span: Span) -> Option<Location> {
        let (part, span) = snapshot.sources().locate(snapshot.sources().original(span));
        let (uri, text) = match &part.origin {
            Origin::Main if snapshot.foreign().is_some() => return None,
            Origin::Main => return Some(Location::new(self.uri.clone(), self.text.range(span))),
            Origin::File(path) => (file_url(path)?, snapshot.source(part.span)),
            Origin::Library(name) => {
                (file_url(&library_file(name, snapshot.source(part.span))?)?, snapshot.source(part.span))
            }
            Origin::Argument(_) | Origin::Translation => return None,
        };
        Some(Location::new(uri, Text::new(text).range(span)))
    }

    /// For a document of another tool. What lies in no line of it stands at its first.
    pub fn foreign_findings(&self, snapshot: &Snapshot, foreign: &Foreign) -> Findings {
        let text = snapshot.source(foreign.own);
        let (first_line, text) = (Lines::new(text).span(1), Text::new(text));
        let placed = |ours: &crate::diagnostic::Diagnostic| {
            let own = foreign.within(ours.span);
            let ours = if own.is_some() { Cow::Borrowed(ours) } else { pointing(snapshot, ours) };
            let diagnostic = self.diagnostic_at(snapshot, &ours, text.range(own.unwrap_or(first_line)));
            // The file is right as it is, and only needs a model or constants.
            let is_reminder = ours.code == Code::Usage && ours.severity() == Severity::Error;
            Diagnostic {
                severity: is_reminder.then_some(DiagnosticSeverity::INFORMATION).or(diagnostic.severity),
                ..diagnostic
            }
        };
        let problems = snapshot.diagnostics().iter().filter(|diagnostic| diagnostic.code != Code::Show);
        Findings { own: problems.take(MAX_DIAGNOSTICS).map(placed).collect(), imported: Vec::new() }
    }

    pub fn imported_findings(&self, snapshot: &Snapshot) -> Vec<(PathBuf, Vec<Diagnostic>)> {
        let sources = snapshot.sources();
        let by_file =
            snapshot.diagnostics().chunk_by(|a, b| std::ptr::eq(sources.locate(a.span).0, sources.locate(b.span).0));
        let of_file = |errors: &[crate::diagnostic::Diagnostic]| {
            let part = sources.locate(errors[0].span).0;
            let Origin::File(path) = &part.origin else { return None };
            let text = Text::new(snapshot.source(part.span));
            let placed = errors
                .iter()
                .map(|error| self.diagnostic_at(snapshot, error, text.range(sources.locate(error.span).1)));
            Some((path.clone(), placed.take(MAX_DIAGNOSTICS).collect()))
        };
        by_file.filter_map(of_file).collect()
    }
}
