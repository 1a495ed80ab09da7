//! What the server sends of its own accord. Nothing here waits for the client's answer in a handler.

use super::capabilities::Abilities;
use serde_json::json;
use std::sync::Arc;
use tower::Service;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// How a file stands, as `nfe/status` reports it.
#[derive(Clone, Copy, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Solving,
    Solved,
    Failed,
    Stale,
    Stopped,
}

#[derive(Clone)]
pub(super) struct Peer {
    pub client: Client,
    pub abilities: Arc<Abilities>,
}

impl Peer {
    /// `results` counts the times that the document has got results.
    pub async fn status(&self, uri: &Url, state: State, message: &str, results: u64) {
        if self.abilities.status {
            let params = json!({"uri": uri, "state": state, "message": message, "results": results});
            let _ = self.client.clone().call(Request::build("nfe/status").params(params).finish()).await;
        }
    }

    /// Makes the client ask again for hints, lenses and colours.
    pub fn refresh(&self) {
        for &method in &self.abilities.refreshes {
            // tower-lsp's own methods send `"params": null`, which JSON-RPC does not allow.
            let request = Request::build(method).id(self.client.next_request_id()).finish();
            tokio::spawn(self.client.clone().call(request));
        }
    }

    /// Opens a progress report. tower-lsp panics if the wait for an answer is dropped, so call this in a task of its
    /// own.
    pub async fn begin_progress(&self, token: &ProgressToken) -> bool {
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        self.client.send_request::<WorkDoneProgressCreate>(params).await.is_ok() && {
            let begin =
                WorkDoneProgressBegin { title: "Solving".into(), cancellable: Some(true), ..Default::default() };
            self.progress(token, WorkDoneProgress::Begin(begin)).await;
            true
        }
    }

    pub async fn progress(&self, token: &ProgressToken, value: WorkDoneProgress) {
        let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
        self.client.send_notification::<Progress>(params).await;
    }
}
