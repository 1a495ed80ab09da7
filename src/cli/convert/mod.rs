//! `nfe convert`.
//!
//! It reads a `subject`, from the file of another tool or as `declared` in a source, and writes that in another format.

mod declared;
mod subject;

use super::choice::refuse_overwriting;
use super::options::{Limits, with_progress};
use super::output::{Outcome, Status, printable, report, report_input, report_stop, to_stdout, write_file};
use crate::budget::Budget;
use crate::cli::options::Constants;
use crate::diagnostic::Code;
use crate::formats::{Content, Equations, FileError, Format, FormulaFiles, input};
use std::path::{Path, PathBuf};
use subject::Subject;

/// Write a game, a model or an equation system in another format
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nfe convert game.pg -o game.nfe\n  nfe convert model.aut --formula f.mcf --to bes"
)]
pub(super) struct Args {
    /// A PGSolver, .aut, BES, PBES, HOA, PRISM or .nfe file; `-` is standard input
    input: PathBuf,
    /// The file to write; its name chooses the format
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// The format to write, whatever the name [default on standard output: nfe]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<Target>,
    /// A modal formula (.mcf) about the .aut file, or properties of the PRISM model
    #[arg(long, value_name = "FILE")]
    formula: Option<PathBuf>,
    /// The mCRL2 specification that declares the formula's sorts and maps
    #[arg(long, value_name = "FILE", requires = "formula")]
    spec: Option<PathBuf>,
    /// The game, graph or system to take from a .nfe file that has several
    #[arg(long)]
    name: Option<String>,
    /// In the PGSolver file, the lowest priority seen infinitely often decides
    #[arg(long)]
    min_parity: bool,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    Nfe,
    Pgsolver,
    Bes,
    Aut,
    Dot,
}

pub(super) fn run(args: Args) -> Outcome {
    let target = target(&args)?;
    [&args.input]
        .into_iter()
        .chain(&args.formula)
        .chain(&args.spec)
        .try_for_each(|input| refuse_overwriting(input, &args.output))?;
    let budget = args.limits.budget();
    let subject = read(&args, target, &budget)?;
    if let Some((message, hint)) = subject.refusal(target) {
        return Err(report(Code::Usage, &message, Some(hint)));
    }
    let status = if let Subject::Source(_, status) = subject { status } else { Status::Success };
    let writer = with_progress(&budget, || subject.writer(target, &budget)).map_err(report_stop)?;
    if target == Target::Aut && args.output == Path::new("-") {
        // This format has no escapes, and standard output may be a terminal.
        let mut text = Vec::new();
        to_stdout(|out| {
            writer(&mut text).and_then(|()| out.write_all(printable(&String::from_utf8_lossy(&text)).as_bytes()))
        })?;
    } else {
        write_file(&args.output, writer)?;
    }
    Ok(status)
}

fn target(args: &Args) -> Result<Target, Status> {
    match (args.to, Format::of_name(&args.output)) {
        (Some(target), _) => Ok(target),
        (_, Some(Format::Nfe)) => Ok(Target::Nfe),
        (_, Some(Format::PgSolver)) => Ok(Target::Pgsolver),
        (_, Some(Format::Bes)) => Ok(Target::Bes),
        (_, Some(Format::Aut)) => Ok(Target::Aut),
        (_, Some(Format::Dot)) => Ok(Target::Dot),
        _ if args.output == Path::new("-") => Ok(Target::Nfe),
        _ => {
            let message = format!("the name `{}` is not that of a format that nfe writes", args.output.display());
            Err(report(Code::Usage, &message, Some("end it in .nfe, .pg, .bes, .aut or .dot, or pass `--to`")))
        }
    }
}

fn read(args: &Args, target: Target, budget: &Budget) -> Result<Subject, Status> {
    let path = &args.input;
    let fail = |error| report_input(path, &error);
    let stored = input::read_stored(path, budget).map_err(fail)?;
    let text = input::clean(stored.clone(), budget).map_err(fail)?;
    let format = Format::of(path, &text).map_err(fail)?;
    for (given, flag, wanted) in [
        (args.min_parity, "--min-parity", Format::PgSolver),
        (args.formula.is_some(), "--formula", Format::Aut),
        (args.spec.is_some(), "--spec", Format::Aut),
        (args.name.is_some(), "--name", Format::Nfe),
        (!args.constants.overrides.is_empty(), "-D", Format::Nfe),
    ] {
        if given && format != wanted && !(format == Format::Prism && matches!(flag, "--formula" | "-D")) {
            let message = format!("`{flag}` goes with {}, and the input is {}", wanted.noun(), format.noun());
            return Err(report(Code::Usage, &message, Some("leave it out")));
        }
    }
    if format == Format::Nfe {
        drop(text);
        let file = input::source(stored, budget).map_err(fail)?;
        file.warnings.into_iter().for_each(|warning| _ = fail(warning));
        return declared::read(args, target, file.text, budget);
    }
    drop(stored);
    if format == Format::Prism {
        return declared::read_prism(args, target, &text, budget);
    }
    let report_file = |failure: FileError| report_input(&failure.path, &failure.error);
    let files = args.formula.as_deref().map(|formula| FormulaFiles { formula, specification: args.spec.as_deref() });
    let read = with_progress(budget, || Content::read(path, text, files, budget));
    let in_formula = |error| report_input(args.formula.as_deref().unwrap_or(path), &error);
    let (content, warnings) = read.map_err(report_file)?;
    warnings.into_iter().for_each(|warning| _ = report_file(warning));
    Ok(match content {
        Content::Game(game) => Subject::Game { game: game.with_ids_from_labels(), min_parity: args.min_parity },
        Content::Model(model) => Subject::Graph { model, names: Vec::new() },
        Content::System(system) => Subject::System(system),
        Content::Instances(game) if target == Target::Nfe => {
            Subject::System(Equations::of_game(&game, budget).map_err(report_stop)?)
        }
        Content::ModelWithFormula(model, formula) if matches!(target, Target::Nfe) => {
            let (formula, warning) = with_progress(budget, || formula.unfold(&model, budget)).map_err(in_formula)?;
            warning.map(in_formula);
            Subject::Formula { model, formula }
        }
        Content::ModelWithFormula(model, formula) => {
            let (game, warning) = with_progress(budget, || formula.game(&model, budget)).map_err(in_formula)?;
            warning.map(in_formula);
            Subject::Game { game, min_parity: false }
        }
        Content::Specification(game) | Content::Instances(game) => Subject::Game { game, min_parity: false },
    })
}
