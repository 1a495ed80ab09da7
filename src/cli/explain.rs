//! `nfe explain`

use super::options::SolveOptions;
use super::output::{Outcome, Status, printable, report, report_stop, to_stdout};
use super::source;
use crate::cli::options::Constants;
use crate::diagnostic::Code;
use crate::ir::Type;
use crate::value::Failure;
use std::path::PathBuf;

/// Say why an element is in a solution or a winning region, or why it is not
#[derive(clap::Args)]
#[command(after_help = "Examples:
  nfe explain examples/buchi.nfe 'a in X'
  nfe explain model.nfe 'v0 in win(G, even)'
  nfe explain examples/shortest-paths.nfe 'Distance(a) == 0'")]
pub(super) struct Args {
    /// A .nfe file, or - for standard input
    file: PathBuf,
    /// Anything that could follow `assert` at the end of the file; it need not hold
    #[arg(allow_hyphen_values = true)]
    claim: String,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    solving: SolveOptions,
}

pub(super) fn run(args: Args) -> Outcome {
    let budget = args.solving.budget();
    let (snapshot, item) =
        source::solve_expression(&args.file, &args.claim, (&args.solving, &args.constants), &budget)?;
    let claim = snapshot.program()[item].roots()[0];
    let ty = &snapshot.program()[claim].ty;
    if !matches!(ty, Type::Bool) {
        let hint = if ty.element().is_some() {
            "ask about one element, as in `a in X`"
        } else {
            "compare it with the value you expected, using `==`"
        };
        return Err(report(
            Code::Usage,
            &format!("only a truth value can be explained, and this is a `{ty}`"),
            Some(hint),
        ));
    }
    let lines =
        args.solving.with_progress(&budget, || snapshot.explain(claim, &budget)).map_err(|failure| match *failure {
            Failure::Stop(stop) => report_stop(stop),
            _ => report(
                Code::Internal,
                "the claim has a value, but no explanation was found",
                Some("please report this with the file"),
            ),
        })?;
    to_stdout(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    Ok(Status::Success)
}
