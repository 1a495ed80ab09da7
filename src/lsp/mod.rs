//! The language server. Only the protocol lives here; the features are in `analysis::ide`.

mod capabilities;
mod convert;
mod documents;
mod explorer;
mod inputs;
mod markup;
mod peer;
mod position;
mod request;
mod revision;
mod server;
mod settings;
#[cfg(test)]
mod tests;
mod tokens;
mod transport;
mod worker;

use crate::syntax::STACK_SIZE;
use server::Server;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::runtime::Runtime;
use tower_lsp::LspService;

/// Requests in progress must never keep an edit or a cancellation waiting.
const CONCURRENT_MESSAGES: usize = 4096;
/// How long answers still on their way may take once the client has said goodbye.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// Serves on standard input and output. Returns whether the client asked to shut down before it left.
pub(crate) fn serve() -> std::io::Result<bool> {
    let runtime = runtime()?;
    let was_shut_down = runtime.block_on(serve_on(tokio::io::stdin(), tokio::io::stdout()));
    // Neither a solve nor a read of standard input may keep the process alive.
    runtime.shutdown_background();
    Ok(was_shut_down)
}

/// One thread for the protocol, and a pool of workers with room for any syntax tree.
fn runtime() -> std::io::Result<Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK_SIZE).build()
}

async fn serve_on(input: impl AsyncRead + Unpin, output: impl AsyncWrite + Send + 'static) -> bool {
    let (service, socket) = LspService::build(Server::new)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .custom_method("nfe/explorer", Server::explorer)
        .custom_method(transport::UNREADABLE, Server::unreadable)
        .finish();
    let (messages, mended) = tokio::io::duplex(1 << 16);
    let server = tower_lsp::Server::new(mended, output, socket).concurrency_level(CONCURRENT_MESSAGES);
    let serving = tokio::spawn(server.serve(service));
    let was_shut_down = transport::forward(input, messages).await;
    let _ = tokio::time::timeout(LAST_ANSWERS, serving).await;
    was_shut_down
}
