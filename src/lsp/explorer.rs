//! `nfe/explorer`: the explorer's page for an open document.

use super::server::Server;
use super::uri;
use super::worker::CancelOnDrop;
use crate::explorer::{self, Request};
use serde::{Deserialize, Serialize};
use std::time::Duration;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

#[derive(Deserialize)]
pub(super) struct Params {
    uri: Url,
    /// As for `nfe view --around`.
    #[serde(default)]
    around: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Page {
    version: u32,
    html: String,
    unknown_vertices: Vec<String>,
}

impl Server {
    /// Waits for a solve that is under way, and solves by itself if there has been none.
    pub(super) async fn explorer(&self, Params { uri, around }: Params) -> Result<Option<Page>> {
        // A job's own budget is too short for solving.
        let budget = self.documents().settings().budget();
        let _cancel = CancelOnDrop(budget.clone());
        let answer = self.documents().answer(&uri, Duration::MAX, move |job, results| {
            let title = &uri::file_name(&job.to().uri);
            let request = Request { title, around: &around, hide_source: false };
            let page = explorer::page(&results.snapshot.solve(&budget), &request, &budget);
            Some(Page { version: 1, html: page.html, unknown_vertices: page.unknown_vertices })
        });
        answer.await
    }
}
