//! Flags of `nfe solve` that do not go with its file, or with each other.

use super::Args;
use crate::cli::destination::would_overwrite;
use crate::cli::output::{Status, display_path, report};
use crate::diagnostic::Code;
use crate::formats::Format;
use std::path::PathBuf;

pub(super) fn refuse_flags_of_other_files(args: &Args, is_source: bool) -> Result<(), Status> {
    let (message, hint) = if is_source && (args.formula.is_some() || args.min_parity) {
        ("`--formula` and `--min-parity` are not for .nfe files", "write an `assert`, or `game G min`, in the file")
    } else if !is_source && (args.name.is_some() || !args.constants.overrides.is_empty()) {
        ("`--name` is for .nfe files, and `-D` for those and PRISM models", "leave them out")
    } else {
        return Ok(());
    };
    Err(report(Code::Usage, message, Some(hint)))
}

pub(super) fn refuse_flags_of_formulas(args: &Args, format: Format) -> Result<(), Status> {
    if format != Format::Aut && (args.spec.is_some() || args.counterexample.is_some()) {
        let message = format!("`--spec` and `--counterexample` are for .aut models, and this is {}", format.noun());
        return Err(report(Code::Usage, &message, Some("leave them out")));
    }
    Ok(())
}

/// For a file of another tool that asks only for a verdict.
pub(super) fn refuse_flags_of_games(args: &Args) -> Result<(), Status> {
    let (message, hint) = if args.min_parity {
        ("`--min-parity` is for PGSolver games only", "other formats say themselves how their priorities are read")
    } else if args.decomposition {
        let hint = "`nfe convert FILE -o game.pg` writes the game that is solved for this file";
        ("`--decomposition` is for PGSolver games only", hint)
    } else {
        return Ok(());
    };
    Err(report(Code::Usage, message, Some(hint)))
}

pub(super) fn refuse_other_specifications(args: &Args, format: Format) -> Result<(), Status> {
    if format != Format::Hoa {
        let message = format!("machines are made for extended HOA and for .nfe games, and this is {}", format.noun());
        return Err(report(Code::Usage, &message, Some("a game can be loaded in a .nfe file with `load`")));
    } else if args.formula.is_some() || args.min_parity {
        return Err(report(Code::Usage, "`--formula` and `--min-parity` are not for HOA", Some("leave them out")));
    }
    Ok(())
}

pub(super) fn refuse_to_overwrite_input(args: &Args) -> Result<(), Status> {
    // On standard output, a counterexample follows the verdict.
    let counterexample = args.counterexample.iter().filter(|path| path.as_os_str() != "-");
    let outputs: Vec<&PathBuf> =
        std::iter::once(&args.output).chain(args.machines.paths()).chain(counterexample).collect();
    for (position, output) in outputs.iter().enumerate() {
        if outputs[..position].iter().any(|earlier| earlier == output || would_overwrite(earlier, output)) {
            let message = format!("`{}` is named for two things", display_path(output));
            return Err(report(Code::Usage, &message, Some("give each a file of its own")));
        }
    }
    for output in outputs.into_iter().chain(args.trace.iter().flatten()) {
        if std::iter::once(&args.input)
            .chain(&args.formula)
            .chain(&args.spec)
            .any(|input| would_overwrite(input, output))
        {
            let message = format!("`{}` is an input, and writing to it would destroy it", display_path(output));
            return Err(report(Code::Usage, &message, Some("name another file")));
        }
    }
    Ok(())
}
