//! `nfe lsp`

use super::output::{Outcome, Status, report};
use crate::diagnostic::Code;

/// Run the language server on standard input and output
///
/// An editor starts this; docs/editors.md has the set-up for each.
#[derive(clap::Args)]
#[command(after_help = "Example, in Helix:\n  [language-server.nfe]\n  command = \"nfe\"\n  args = [\"lsp\"]")]
pub(super) struct Args {
    /// Many clients add this of their own accord.
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
}

pub(super) fn run(_: Args) -> Outcome {
    match crate::lsp::serve() {
        Ok(true) => Ok(Status::Success),
        // The protocol asks for 1 when the client leaves without `shutdown`.
        Ok(false) => Ok(Status::CheckFailed),
        Err(error) => Err(report(Code::Internal, &format!("cannot start the server: {error}"), None)),
    }
}
