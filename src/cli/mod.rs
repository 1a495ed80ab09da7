//! The command line: one file per command.

mod check;
mod convert;
mod encode;
mod eval;
mod explain;
mod fmt;
mod lsp;
mod options;
mod output;
mod solve;
mod sources;
mod tree;
mod verify;
mod view;

use clap::{Parser, Subcommand};
use output::Status;
use std::process::ExitCode;

/// Nested fixpoint equations and parity games.
#[derive(Parser)]
#[command(name = "nfe", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Eval(eval::Args),
    Explain(explain::Args),
    Solve(solve::Args),
    Verify(verify::Args),
    Encode(encode::Args),
    Convert(convert::Args),
    View(view::Args),
    Tree(tree::Args),
    Fmt(fmt::Args),
    Lsp(lsp::Args),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(args) => check::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Encode(args) => encode::run(args),
        Command::Convert(args) => convert::run(args),
        Command::View(args) => view::run(args),
        Command::Tree(args) => tree::run(args),
        Command::Fmt(args) => fmt::run(args),
        Command::Lsp(args) => lsp::run(args),
    };
    // A failure has been reported by the time it is a status.
    let (Ok(status) | Err(status)): Result<Status, Status> = outcome;
    ExitCode::from(status as u8)
}
