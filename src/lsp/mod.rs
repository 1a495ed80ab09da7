//! The language server. Only the protocol lives here; the features are in `analysis::ide`.
//!
//! One thread takes the messages in order and never waits for analysis. Each edit makes a new `Revision`, which is
//! checked and solved on a worker, and cancels the one before. A request is answered from the revision that it came to.
//!
//! | file | its job |
//! |---|---|
//! | `transport`, `params`, `uri` | mend messages around tower-lsp: framing, unknown values, and the spelling of URIs |
//! | `lifetime` | notices that the editor's process has gone |
//! | `server`, `commands`, `explorer` | a handler for each message; those for commands; those for the explorer |
//! | `capabilities`, `settings` | what the client can do; what the user wants |
//! | `documents`, `inputs` | the open documents, and when each is solved; changes to the files that they load |
//! | `imports` | places and errors in the files that a document imports |
//! | `revision/` | one version of a document, from its check to its solution |
//! | `request`, `worker` | run a feature off the protocol's thread, within a budget and safe from panics |
//! | `convert`, `position`, `tokens`, `markup` | answers in the protocol's types, columns, token encoding and Markdown |
//! | `peer` | what the server sends of its own accord |

mod capabilities;
mod commands;
mod convert;
mod documents;
mod explorer;
mod imports;
mod inputs;
mod lifetime;
mod markup;
mod params;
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
mod uri;
mod worker;

use crate::syntax::STACK_SIZE;
use server::Server;
use std::path::PathBuf;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tower_lsp::LspService;

/// Requests in progress must never keep an edit or a cancellation waiting.
const CONCURRENT_MESSAGES: usize = 4096;
/// How long answers still on their way may take once the client has said goodbye.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// How the client is reached. On a socket or a pipe it listens, and the server connects.
pub(crate) enum Channel {
    Stdio,
    /// A port of this machine.
    Socket(u16),
    /// A socket file, or on Windows a named pipe.
    Pipe(PathBuf),
}

/// Serves until the client leaves or its process ends. Returns whether it asked to shut down first.
pub(crate) fn serve(channel: Channel, client_process: Option<u64>) -> std::io::Result<bool> {
    let runtime = runtime()?;
    let was_shut_down = runtime.block_on(async {
        Ok(match channel {
            Channel::Stdio => serve_on((tokio::io::stdin(), tokio::io::stdout()), client_process).await,
            Channel::Socket(port) => {
                let stream = TcpStream::connect(("localhost", port)).await?;
                stream.set_nodelay(true)?;
                serve_on(stream.into_split(), client_process).await
            }
            Channel::Pipe(name) => {
                #[cfg(unix)]
                let stream = tokio::net::UnixStream::connect(name).await?;
                #[cfg(windows)]
                let stream = tokio::net::windows::named_pipe::ClientOptions::new().open(name)?;
                serve_on(tokio::io::split(stream), client_process).await
            }
        })
    });
    // Neither a solve nor a read of standard input may keep the process alive.
    runtime.shutdown_background();
    imports::remove_libraries();
    was_shut_down
}

/// One thread for the protocol, and a pool of workers with room for any syntax tree.
fn runtime() -> std::io::Result<Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK_SIZE).build()
}

async fn serve_on(
    (input, output): (impl AsyncRead + Unpin, impl AsyncWrite + Unpin + Send + 'static),
    client_process: Option<u64>,
) -> bool {
    let (service, socket) = LspService::build(Server::new)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .custom_method("nfe/explorer", Server::explorer)
        .custom_method("nfe/explorerQuestion", Server::explorer_question)
        .custom_method(transport::UNREADABLE, Server::unreadable)
        .finish();
    let (messages, mended) = tokio::io::duplex(1 << 16);
    let (answers, unsent) = tokio::io::duplex(1 << 16);
    tokio::spawn(tower_lsp::Server::new(mended, answers, socket).concurrency_level(CONCURRENT_MESSAGES).serve(service));
    let sending = tokio::spawn(transport::send_back(unsent, output));
    let (client_ended, mut end_of_client) = tokio::sync::mpsc::channel(1);
    if let Some(process) = client_process {
        lifetime::watch(process, &client_ended);
    }
    let was_shut_down = tokio::select! {
        was_shut_down = transport::forward(input, messages, &client_ended) => was_shut_down,
        _ = end_of_client.recv() => false,
    };
    let _ = tokio::time::timeout(LAST_ANSWERS, sending).await;
    was_shut_down
}
