//! `nfe fmt`

use super::output::{
    Outcome, Status, display_path, report, report_diagnostic, report_input, to_stdout, write_plain_file,
};
use super::sources::source_files;
use crate::analysis::Sources;
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::input::read_source;
use crate::syntax;
use std::path::{Path, PathBuf};

/// Format .nfe files in place
///
/// Only white space changes. Comments, the encoding and the kind of line end stay, and a file with syntax errors is
/// left as it is.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  nfe fmt model.nfe
  nfe fmt --check examples
  nfe fmt - < model.nfe")]
pub(super) struct Args {
    /// Files, folders to search for .nfe files, or `-` to go from standard input to standard output
    #[arg(required = true, value_name = "FILE_OR_DIR")]
    paths: Vec<PathBuf>,

    /// Change nothing; list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let (files, status) = source_files(&args.paths);
    Ok(files.iter().fold(status, |status, path| {
        let (Ok(outcome) | Err(outcome)) = format_file(path, args.check);
        status.worst(outcome)
    }))
}

fn format_file(path: &Path, check_only: bool) -> Outcome {
    let source = read_source(path, &Budget::unlimited()).map_err(|error| report_input(path, &error))?;
    for warning in &source.warnings {
        report_input(path, warning);
    }
    let Some(formatted) = syntax::format(&source.text) else {
        let errors = syntax::parse(&source.text).1;
        let sources = Sources::alone(source.text);
        let statuses = errors.iter().map(|error| report_diagnostic(path, &sources, error));
        return Err(statuses.fold(Status::Success, Status::worst));
    };
    if formatted == source.text && (check_only || path != Path::new("-")) {
        return Ok(Status::Success);
    }
    if check_only {
        let same = source.text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
        let agreed = &source.text[..source.text.floor_char_boundary(same)];
        let line = 1 + agreed.matches(['\n', '\r']).count() - agreed.matches("\r\n").count();
        to_stdout(|out| writeln!(out, "{}:{line}: not formatted", display_path(path)))?;
        return Ok(Status::CheckFailed);
    }
    let Some(bytes) = source.encode(&formatted) else {
        let message = format!("`{}` cannot be written back the way it was saved", display_path(path));
        return Err(report(Code::Unsupported, &message, Some("save it uncompressed, as UTF-8")));
    };
    write_plain_file(path, |out| out.write_all(&bytes))?;
    Ok(Status::Success)
}
