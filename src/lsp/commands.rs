//! The commands that the server offers.

use super::capabilities::{EXPAND_COMMAND, SOLVE_COMMAND, STOP_COMMAND};
use super::documents::Documents;
use super::request::refusal;
use super::uri;
use crate::analysis::{Choices, ide};
use serde_json::Value;
use std::time::Duration;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

impl Documents {
    pub async fn execute(&self, command: &str, arguments: &[Value]) -> Result<()> {
        let text = |place: usize| arguments.get(place).and_then(Value::as_str);
        let uri = text(0).map(uri::wrap).filter(|uri| self.get(uri).is_some());
        let uri = || uri.ok_or_else(|| Error::invalid_params("expected the URI of an open document"));
        match command {
            SOLVE_COMMAND => {
                let uri = uri()?;
                if let Some(given) = arguments.get(1).filter(|given| given.is_object()) {
                    let model = given["model"].as_str().map(|model| Url::parse(model).ok()?.to_file_path().ok());
                    let model =
                        model.map(|path| path.ok_or_else(|| refusal("The model must be a file on disk.".into())));
                    self.choose(
                        &uri,
                        Choices { model: model.transpose()?, constants: given["constants"].as_str().map(Into::into) },
                    );
                }
                self.solve(&uri);
            }
            STOP_COMMAND => self.stop(),
            EXPAND_COMMAND => {
                let (game, function) =
                    text(1).zip(text(2)).ok_or_else(|| Error::invalid_params("expected a URI, a game and a region"))?;
                self.expand(&uri()?, game.to_owned(), function.to_owned()).await?;
            }
            other => return Err(Error::invalid_params(format!("there is no command {other}"))),
        }
        Ok(())
    }

    async fn expand(&self, uri: &Url, game: String, function: String) -> Result<()> {
        let edit = self.answer(uri, Duration::ZERO, move |job, results| {
            Some(job.to().workspace_edit([(job.to(), vec![ide::expansion(results.snapshot, &game, &function)?])]))
        });
        let edit = edit.await?.ok_or_else(|| refusal("That game cannot be expanded as the file is now.".into()))?;
        // tower-lsp panics if the wait for an answer is dropped, as it is with a request that is cancelled.
        let client = self.peer.client.clone();
        let _ = tokio::spawn(async move { client.apply_edit(edit).await }).await;
        Ok(())
    }
}
