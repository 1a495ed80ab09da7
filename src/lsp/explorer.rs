//! `nfe/explorer` and `nfe/explorerQuestion`: the explorer's page for an open document, and what that page asks.

use super::request::Job;
use super::revision::Solution;
use super::server::Server;
use super::uri;
use super::worker::CancelOnDrop;
use crate::explorer::{self, Editor, Question, Request};
use crate::runtime::lock;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

#[derive(Deserialize)]
pub(super) struct Params {
    uri: Url,
    /// As for `nfe view --around`.
    #[serde(default)]
    around: Vec<String>,
    /// The client follows `nfe/status` and passes questions on. It gets the results that there are, without a solve.
    #[serde(default)]
    live: bool,
    /// For such a client, the latest results even if mistakes have cost them something.
    #[serde(default)]
    latest: bool,
}

#[derive(Serialize)]
pub(super) struct Page {
    version: u32,
    html: String,
    unknown_vertices: Vec<String>,
    /// To go with its questions.
    page: u64,
    /// Of the document, when it was last solved.
    solved_version: Option<i32>,
}

#[derive(Deserialize)]
pub(super) struct Inquiry {
    uri: Url,
    page: u64,
    question: Question,
}

impl Server {
    /// Unless the client is `live`, this waits for a solve that is under way, and solves by itself if there has been none.
    pub(super) async fn explorer(&self, Params { uri, around, live, latest }: Params) -> Result<Option<Page>> {
        static PAGES: AtomicU64 = AtomicU64::new(1);
        let documents = self.documents();
        let Some(revision) = documents.get(&uri) else { return Ok(None) };
        // A job's own budget is too short for solving.
        let budget = documents.stoppable_budget();
        let _cancel = CancelOnDrop(budget.clone());
        let (newest, kept) = if live {
            let mut history = lock(&revision.shared.history);
            history.kept.take_if(|_| latest);
            (history.latest.clone(), history.kept.clone())
        } else {
            (revision.snapshot(Duration::MAX).await.map(|snapshot| revision.solution(snapshot)), None)
        };
        let Some(newest) = newest else {
            return if revision.is_retired() { Err(Error::content_modified()) } else { Ok(None) };
        };
        let make = move |job: &Job| {
            let Solution { snapshot, baseline, .. } = kept.as_ref().unwrap_or(&newest);
            let (title, later) = (&uri::file_name(&job.to().uri), kept.as_ref().map(|_| &newest.snapshot));
            let editor = Some(Editor { key: uri.as_str(), baseline, later, takes_questions: live });
            let request = Request { title, around: &around, hide_source: snapshot.foreign().is_some(), editor };
            (explorer::page(&snapshot.solve(&budget), &request, &budget), newest.version)
        };
        let (explorer::Page { html, unknown_vertices, exploration, .. }, solved_version) =
            Job::run(documents, revision.clone(), make).await?;
        let page = PAGES.fetch_add(1, Relaxed);
        lock(&revision.shared.history).explored = live.then(|| (page, Arc::new(exploration)));
        Ok(Some(Page { version: 1, html, unknown_vertices, page, solved_version }))
    }

    pub(super) async fn explorer_question(&self, Inquiry { uri, page, question }: Inquiry) -> Result<Value> {
        let documents = self.documents();
        let explored = documents.get(&uri).and_then(|revision| {
            let (_, exploration) = lock(&revision.shared.history).explored.clone().filter(|(own, _)| *own == page)?;
            Some((revision, exploration))
        });
        let Some((revision, exploration)) = explored else {
            return Ok(json!({"Err": "the page is out of date; solve the file again"}));
        };
        let budget = documents.stoppable_budget();
        let _cancel = CancelOnDrop(budget.clone());
        Job::run(documents, revision, move |job| exploration.answer(&question, &job.revision.shared.context, &budget))
            .await
    }
}
