//! `nfe lsp`

use super::output::{Outcome, Status, report};
use crate::diagnostic::Code;
use crate::lsp::Channel;
use std::path::PathBuf;

/// Run the language server
///
/// An editor starts this; docs/editors.md has the set-up for each.
#[derive(clap::Args)]
#[command(after_help = "Example, in Helix:\n  [language-server.nfe]\n  command = \"nfe\"\n  args = [\"lsp\"]")]
pub(super) struct Args {
    /// Talk on standard input and output, which is the default
    #[arg(long, conflicts_with_all = ["socket", "port", "pipe"])]
    stdio: bool,
    /// Connect to the client on this port of localhost
    #[arg(long, value_name = "PORT")]
    socket: Option<Option<u16>>,
    /// The port for `--socket`
    #[arg(long)]
    port: Option<u16>,
    /// Connect to the client through this socket file or named pipe
    #[arg(long, value_name = "NAME", conflicts_with_all = ["socket", "port"])]
    pipe: Option<PathBuf>,
    /// End when this process does
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process: Option<u64>,
}

pub(super) fn run(args: Args) -> Outcome {
    let channel = match (args.pipe, args.socket.flatten().or(args.port)) {
        (Some(name), _) => Channel::Pipe(name),
        (_, Some(port)) => Channel::Socket(port),
        _ if args.socket.is_some() => {
            return Err(report(Code::Usage, "`--socket` needs a port", Some("write it as `--socket=5007`")));
        }
        _ => Channel::Stdio,
    };
    let needs_listener = !matches!(channel, Channel::Stdio);
    match crate::lsp::serve(channel, args.client_process) {
        Ok(true) => Ok(Status::Success),
        // The protocol asks for 1 when the client leaves without `shutdown`.
        Ok(false) => Ok(Status::CheckFailed),
        Err(error) if needs_listener => {
            let hint = "the client must listen there before it starts the server";
            Err(report(Code::Usage, &format!("cannot reach the client: {error}"), Some(hint)))
        }
        Err(error) => Err(report(Code::Internal, &format!("cannot start the server: {error}"), None)),
    }
}
