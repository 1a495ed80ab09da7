//! `nfe eval`

use super::options::SolveOptions;
use super::output::{Outcome, Status, report_stop, to_stdout};
use super::source;
use crate::analysis::render;
use crate::budget::Stop;
use crate::cli::options::Constants;
use std::path::PathBuf;

/// A set with more elements than this is not printed.
const MAX_PRINTED: u64 = 1 << 28;

/// Print the value of one expression, whole, in the scope of a file
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nfe eval examples/buchi.nfe X\n  nfe eval model.nfe 'count(win(G, even))'")]
pub(super) struct Args {
    /// A .nfe file, or - for standard input
    file: PathBuf,
    /// Anything that could follow `show` at the end of the file
    #[arg(allow_hyphen_values = true)]
    expression: String,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    solving: SolveOptions,
}

pub(super) fn run(args: Args) -> Outcome {
    let budget = args.solving.budget();
    let (snapshot, shown) =
        source::solve_expression(&args.file, &args.expression, (&args.solving, &args.constants), &budget)?;
    let (value, ty) = snapshot.values(shown).pop().ok_or(Status::BadInput)?;
    if !value.is_printable(ty, MAX_PRINTED) {
        let what = match ty.element() {
            Some(_) => format!("the set has {} elements, too many to print", value.count()),
            None => format!("this `{ty}` has too many entries to print"),
        };
        return Err(report_stop(Stop::too_large(
            what,
            "ask for its `count`, or for a part of it; `show` gives its first members",
        )));
    }
    let value = value.for_printing(ty, &budget);
    to_stdout(|out| writeln!(out, "{}", render::whole(&value, ty)))?;
    Ok(Status::Success)
}
