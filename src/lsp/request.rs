//! Answers a request from the text as it stood when the request came.

use super::convert::Converter;
use super::documents::Documents;
use super::revision::Revision;
use super::worker::{self, CancelOnDrop};
use crate::analysis::ide::{Results, Sighting};
use crate::analysis::{Snapshot, ide, identity};
use crate::budget::Budget;
use crate::ir::DefinitionId;
use crate::runtime::lock;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::Url;

/// The protocol's code, which lsp-types lacks.
const REQUEST_FAILED: i64 = -32803;
/// The time that one request may spend on evaluating or checking.
const REQUEST_TIME: Duration = Duration::from_secs(5);

/// What a feature has to work with, on a worker thread.
pub(super) struct Job {
    pub revision: Arc<Revision>,
    pub budget: Budget,
    /// All open documents, and the workspace.
    others: Vec<Arc<Revision>>,
    workspace: Option<PathBuf>,
}

impl Job {
    pub fn to(&self) -> &Converter {
        &self.revision.converter
    }

    /// Checks another text in this document's place.
    pub fn recheck(&self) -> impl Fn(String) -> Snapshot {
        |text| self.revision.shared.check(text, &self.budget)
    }

    /// The files that see a name of this document, each with its converter. This one is the first.
    pub fn sightings(&self, snapshot: &Snapshot, definition: DefinitionId) -> Result<(Vec<Sighting>, Vec<Converter>)> {
        let first = Sighting { context: self.revision.shared.context.clone(), snapshot: snapshot.clone(), definition };
        let unfinished = |stop| refusal(format!("Not all files that may import this one could be searched: {stop}."));
        let all = ide::sightings(first, self.workspace.as_deref(), &self.budget).map_err(unfinished)?;
        let converter = |Sighting { context, snapshot, .. }: &Sighting| {
            let path = context.path.as_deref()?;
            let is_it =
                |other: &&Arc<Revision>| other.shared.context.path.as_deref().map(identity) == Some(identity(path));
            self.others
                .iter()
                .find(is_it)
                .map(|open| open.converter.clone())
                .or_else(|| self.to().for_file(path, snapshot.text()))
        };
        let converters =
            [Some(self.to().clone())].into_iter().chain(all[1..].iter().map(converter)).collect::<Option<_>>();
        Ok((all, converters.ok_or_else(|| refusal("A file that uses this name has no URI.".into()))?))
    }

    pub async fn run<T: Send + 'static>(
        documents: &Documents,
        revision: Arc<Revision>,
        work: impl FnOnce(&Job) -> T + Send + 'static,
    ) -> Result<T> {
        let job = Job {
            revision,
            others: documents.all(),
            workspace: documents.workspace.clone(),
            budget: documents.settings().budget_within(REQUEST_TIME),
        };
        let _cancel = CancelOnDrop(job.budget.clone());
        let internal = |panic| Error { message: format!("a bug in nfe: {panic}").into(), ..Error::internal_error() };
        worker::run(move || work(&job)).await.map_err(internal)
    }
}

/// A request that is understood but cannot be done, with the reason for the user.
pub(super) fn refusal(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into(), data: None }
}

impl Documents {
    /// Of a document that the features of the language apply to.
    fn source(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.get(uri).filter(|revision| revision.shared.language.is_none())
    }

    /// For features that need only the text, and so never wait for a check. A document that is not open has no answer.
    pub async fn answer_from_text<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Job, &str) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.source(uri) else { return Ok(None) };
        Job::run(self, revision, |job| feature(job, &job.to().text.contents())).await
    }

    /// A solve that has run for less than `patience` is waited for.
    pub async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        patience: Duration,
        feature: impl FnOnce(&Job, Results) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        if self.source(uri).is_none() {
            return Ok(None);
        }
        self.answer_in_any_language(uri, patience, feature).await
    }

    /// The same for another tool's file too, whose snapshot has a text of its own.
    pub async fn answer_in_any_language<T: Send + 'static>(
        &self,
        uri: &Url,
        patience: Duration,
        feature: impl FnOnce(&Job, Results) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.get(uri) else { return Ok(None) };
        let Some(snapshot) = revision.snapshot(patience).await else {
            return if revision.is_retired() { Err(Error::content_modified()) } else { Ok(None) };
        };
        let earlier = lock(&revision.shared.history).stale.clone();
        let is_solving = revision.running_solve().is_some();
        Job::run(self, revision, move |job| {
            feature(
                job,
                Results {
                    snapshot: &snapshot,
                    earlier: earlier.as_ref(),
                    baseline: &job.revision.baseline,
                    is_solving,
                },
            )
        })
        .await
    }
}
