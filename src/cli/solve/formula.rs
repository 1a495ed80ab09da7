//! `nfe solve MODEL.aut --formula F.mcf`, with the counterexample of a false formula.

use super::{Args, Job, Question};
use crate::budget::Budget;
use crate::cli::output::{Outcome, Status, printable, report_input, report_stop, to_stderr, write_file};
use crate::formats::{NamedGame, Parameterised};
use crate::game::Lts;
use std::path::Path;

/// So many lines of a counterexample are shown unasked.
const MAX_SHOWN: usize = 100;

pub(super) fn solve(args: &Args, model: Lts, formula: Parameterised, budget: &Budget) -> Outcome {
    let report = |error| report_input(args.formula.as_deref().unwrap_or(&args.input), &error);
    if !formula.has_data() && args.counterexample.is_none() {
        let (named, _) = args.options.with_progress(budget, || formula.game(&model, budget)).map_err(report)?;
        drop((model, formula));
        return Job::run(args, budget, named, Question::Verdict, Job::answer);
    }
    budget.announce("instantiating the formula");
    let (game, mut instances) =
        args.options.with_progress(budget, || formula.instantiate(&model, budget)).map_err(report)?;
    instances.warning.take().map(report);
    Job::run(args, budget, NamedGame::new(game, 0), Question::Verdict, |job| {
        let status = Job::answer(job)?;
        let path = args.counterexample.as_deref();
        if job.verdict == Some(false) && !args.studies() {
            budget.announce("looking for a counterexample");
            match args.options.with_progress(budget, || instances.counterexample(&job.named.game, &model)) {
                Ok(lines) => write_counterexample(path, &lines)?,
                Err(stop) if path.is_some() => return Err(report_stop(stop)),
                Err(stop) => to_stderr(&format!("no counterexample: {stop}")),
            }
        } else if path.is_some() {
            to_stderr("the formula holds, so no counterexample is written");
        }
        Ok(status)
    })
}

fn write_counterexample(path: Option<&Path>, lines: &[String]) -> Result<(), Status> {
    let Some(path) = path else {
        to_stderr("counterexample:");
        lines.iter().take(MAX_SHOWN).for_each(|line| to_stderr(&format!("  {}", printable(line))));
        if lines.len() > MAX_SHOWN {
            to_stderr(&format!("  % {} more lines; `--counterexample FILE` writes them all", lines.len() - MAX_SHOWN));
        }
        return Ok(());
    };
    let is_shown = path == Path::new("-");
    write_file(path, |out| {
        lines.iter().try_for_each(|line| writeln!(out, "{}", if is_shown { printable(line) } else { line.into() }))
    })
}
