//! `nfe check`.
//!
//! Each file gets a report, which `human`, `json` or `github` prints. `watch` makes them again on every change.

mod github;
mod human;
mod json;
mod watch;

use super::options::SolveOptions;
use super::output::{Outcome, Status};
use super::sources::source_files;
use super::{source, stats};
use crate::analysis::{Context, Snapshot};
use crate::budget::Budget;
use crate::cli::options::Constants;
use crate::formats::InputError;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

/// Check and solve .nfe files, run their assertions and print their results
#[derive(clap::Args)]
#[command(after_help = "Examples:
  nfe check examples/buchi.nfe
  nfe check models --format json
  nfe check model.nfe --watch
  nfe check models --no-solve --max-depth 2")]
pub(super) struct Args {
    /// Files, folders to search for .nfe files, or - for standard input
    #[arg(required = true, value_name = "FILE_OR_DIR")]
    paths: Vec<PathBuf>,
    /// How to print results and diagnostics
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Check names, types, monotonicity and depth only
    #[arg(long)]
    no_solve: bool,
    /// Fail if a system has a greater alternation depth
    #[arg(long, value_name = "N")]
    max_depth: Option<u32>,
    /// Print every step of a trace, however long it is or takes to find
    #[arg(long)]
    full: bool,
    /// Check again whenever a file, or one that it imports or loads, changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    solving: SolveOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Results on standard output, diagnostics on standard error
    Human,
    /// One JSON document on standard output, with sets whole
    Json,
    /// Diagnostics as GitHub Actions annotations, beside the results
    Github,
}

/// One file's outcome.
struct Report {
    path: PathBuf,
    /// What is wrong with the file as a whole, such as its encoding.
    remarks: Vec<InputError>,
    snapshot: Option<Snapshot>,
}

impl Report {
    fn status(&self) -> Status {
        let diagnostics = self.snapshot.iter().flat_map(Snapshot::diagnostics).map(|diagnostic| diagnostic.code);
        self.remarks
            .iter()
            .map(|remark| remark.code)
            .chain(diagnostics)
            .map(Status::of)
            .fold(Status::Success, Status::worst)
    }
}

pub(super) fn run(args: Args) -> Outcome {
    if args.watch { watch::run(&args) } else { check_all(&args, &args.solving.budget(), &|_| {}) }
}

/// `loading` learns of the files that each source loads, before that source is solved.
fn check_all(args: &Args, budget: &Budget, loading: &(dyn Fn(&[PathBuf]) + Sync)) -> Outcome {
    let (files, mut status) = source_files(&args.paths);
    let mut for_json = Vec::new();
    let check = |path: &Path, budget: &Budget| check_file(path, args, budget, loading);
    in_order(&files, args, budget, &check, &mut |report| {
        status = status.worst(report.status());
        match args.format {
            _ if budget.is_cancelled() => return Ok(()),
            Format::Json => {
                for_json.push(report);
                return Ok(());
            }
            Format::Human => human::print(&report, files.len() > 1, human::print_diagnostics)?,
            Format::Github => human::print(&report, files.len() > 1, github::annotate)?,
        }
        report.snapshot.iter().filter(|_| args.solving.stats).for_each(stats::report);
        if !args.watch && files.len() == 1 {
            // The process is about to end, and taking a large model apart would only delay that.
            std::mem::forget(report);
        }
        Ok(())
    })?;
    if args.format == Format::Json && !budget.is_cancelled() {
        json::print(&for_json, status, args.solving.stats)?;
    }
    Ok(status)
}

fn check_file(path: &Path, args: &Args, budget: &Budget, loading: &dyn Fn(&[PathBuf])) -> Report {
    let file = match source::open(path, budget) {
        Ok(file) => file,
        Err(error) => return Report { path: path.to_owned(), remarks: vec![error], snapshot: None },
    };
    let context = Context {
        wants_whole_values: args.format == Format::Json,
        wants_whole_traces: args.full,
        ..source::context(path, args.solving.settings(), &args.constants)
    };
    let mut snapshot = Snapshot::check(file.text, &context, budget);
    loading(snapshot.loaded_files());
    if let Some(limit) = args.max_depth {
        snapshot = snapshot.with_max_depth(limit);
    }
    Report {
        path: path.to_owned(),
        remarks: file.warnings,
        snapshot: Some(if args.no_solve { snapshot.fold_constants(budget) } else { snapshot.solve(budget) }),
    }
}

/// Checks the files on all threads, and hands over their reports in the order of the files.
fn in_order(
    files: &[PathBuf],
    args: &Args,
    budget: &Budget,
    check: &(dyn Fn(&Path, &Budget) -> Report + Sync),
    deliver: &mut dyn FnMut(Report) -> Result<(), Status>,
) -> Result<(), Status> {
    let next = AtomicUsize::new(0);
    let workers = if files.len() > 1 { budget.threads().min(files.len()) } else { 0 };
    let _only_waits = (workers > 0).then(|| budget.step_aside());
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(workers);
        for _ in 0..workers {
            let (sender, budget, next) = (sender.clone(), budget.clone(), &next);
            let work = move || {
                let _working = budget.spare_thread();
                let claimed =
                    std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).map_while(|n| Some((n, files.get(n)?)));
                claimed.map(|(n, path)| (n, check(path, &budget))).try_for_each(|report| sender.send(report).ok());
            };
            // Without workers, the files are checked here.
            let _ = std::thread::Builder::new().stack_size(crate::syntax::STACK_SIZE).spawn_scoped(scope, work);
        }
        drop(sender);
        let mut early = BTreeMap::new();
        for (position, path) in files.iter().enumerate() {
            let mut wait = || {
                while !early.contains_key(&position) {
                    let Ok((n, report)) = receiver.recv() else { break };
                    early.insert(n, report);
                }
                early.remove(&position).unwrap_or_else(|| check(path, budget))
            };
            deliver(args.solving.with_progress(budget, &mut wait))?;
        }
        Ok(())
    })
}
