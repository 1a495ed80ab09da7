//! Reads and checks one .nfe file, for the commands that take one.

use super::options::SolveOptions;
use super::output::{Status, report_diagnostic, report_input};
use crate::analysis::{Context, Snapshot};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::engine::Settings;
use crate::formats::input::{self, SourceFile};
use crate::formats::{Format, InputError};
use crate::ir::ItemId;
use std::path::Path;

pub(super) fn context(path: &Path, settings: Settings) -> Context {
    Context { folder: Some(path.parent().unwrap_or(path).to_owned()), settings, ..Context::default() }
}

/// Reads a source file, and says so if it is that of another tool.
pub(super) fn open(path: &Path, budget: &Budget) -> Result<SourceFile, InputError> {
    let file = input::read_source(path, budget)?;
    let hint = match Format::of(path, file.text.as_bytes()) {
        Ok(format @ (Format::PgSolver | Format::Bes | Format::Hoa)) => {
            Some((format, "`nfe solve` solves it, and `game G = load \"...\"` reads it into a .nfe file"))
        }
        Ok(format @ Format::Aut) => Some((
            format,
            "`nfe solve --formula` checks a formula on it, and `graph M = load \"...\"` reads it into a .nfe file",
        )),
        _ => None,
    };
    let refusal = |(format, hint): (Format, &str)| {
        InputError::new(Code::Usage, None, format!("this is {}, not a .nfe file", format.noun())).hint(hint)
    };
    hint.map(refusal).map_or(Ok(file), Err)
}

/// The text of a source file. Warnings about how it was saved are reported.
pub(super) fn read(path: &Path, budget: &Budget) -> Result<String, Status> {
    let file = open(path, budget).map_err(|error| report_input(path, &error))?;
    file.warnings.iter().for_each(|warning| _ = report_input(path, warning));
    Ok(file.text)
}

/// Reports the errors that keep a command from using the file. Assertions and warnings are `nfe check`'s business.
pub(super) fn require_no_errors(path: &Path, snapshot: &Snapshot) -> Result<(), Status> {
    report_errors(snapshot, |diagnostic| report_diagnostic(path, snapshot.text(), diagnostic))
}

/// Evaluates an expression from the command line at the end of a file, as the last item.
pub(super) fn solve_expression(
    path: &Path,
    expression: &str,
    options: &SolveOptions,
    budget: &Budget,
) -> Result<(Snapshot, ItemId), Status> {
    let text = read(path, budget)?;
    let (snapshot, shown) = options.with_progress(budget, || {
        let checked = Snapshot::check_expression(&text, expression, &context(path, options.settings()), budget);
        let shown = checked.program().item_ids().last().filter(|_| !checked.has_errors());
        (shown.map_or_else(|| checked.clone(), |item| checked.solve_only(item, budget)), shown)
    });
    if options.stats {
        super::stats::report(&snapshot);
    }
    require_no_errors_with_expression(path, &snapshot, text.len())?;
    Ok((snapshot, shown.ok_or(Status::BadInput)?))
}

/// Like `require_no_errors`, for a snapshot from `Snapshot::check_expression`, whose file has `length` bytes.
fn require_no_errors_with_expression(path: &Path, snapshot: &Snapshot, length: usize) -> Result<(), Status> {
    let (file, start) = (&snapshot.text()[..length], length as u32 + 1);
    report_errors(snapshot, |diagnostic| {
        let mut diagnostic = diagnostic.clone();
        let in_expression = diagnostic.span.start >= start;
        diagnostic.related.retain(|related| (related.span.start >= start) == in_expression);
        if !in_expression {
            return report_diagnostic(path, file, &diagnostic);
        }
        for span in diagnostic.related.iter_mut().map(|related| &mut related.span).chain([&mut diagnostic.span]) {
            (span.start, span.end) = (span.start - start, span.end - start);
        }
        report_diagnostic(Path::new("<expression>"), &snapshot.text()[start as usize..], &diagnostic)
    })
}

fn report_errors(snapshot: &Snapshot, report: impl Fn(&Diagnostic) -> Status) -> Result<(), Status> {
    let errors = snapshot
        .diagnostics()
        .iter()
        .filter(|d| d.code != Code::AssertionFailed && Status::of(d.code) != Status::Success);
    errors.map(report).reduce(Status::worst).map_or(Ok(()), Err)
}
