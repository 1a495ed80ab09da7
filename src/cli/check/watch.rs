//! `nfe check --watch`. It polls, which works the same on every file system and for files that do not exist yet.

use super::{Args, check_all};
use crate::analysis::{Stamp, stamp};
use crate::cli::output::{Outcome, report, stdout_is_closed, to_stderr};
use crate::cli::sources::quiet_source_files;
use crate::diagnostic::Code;
use crate::runtime::lock;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(100);

fn stamped(paths: &[PathBuf]) -> Vec<(PathBuf, Option<Stamp>)> {
    paths.iter().map(|path| (path.clone(), stamp(path))).collect()
}

pub(super) fn run(args: &Args) -> Outcome {
    if args.paths.iter().any(|path| path == Path::new("-")) {
        return Err(report(Code::Usage, "standard input cannot be watched", Some("name a file or a folder")));
    }
    let sources = || stamped(&quiet_source_files(&args.paths));
    loop {
        let (budget, before, loaded) =
            (args.solving.budget(), sources(), Mutex::new(Vec::<(PathBuf, Option<Stamp>)>::new()));
        let loaded = || lock(&loaded);
        let finished = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !budget.is_cancelled()
                    && sources() == before
                    && loaded().iter().all(|(path, known)| stamp(path) == *known)
                {
                    std::thread::sleep(INTERVAL);
                }
                // A change also ends a long solve of the old text.
                budget.cancel();
            });
            let outcome = check_all(args, &budget, &|paths| loaded().extend(stamped(paths)));
            if outcome.is_err() || stdout_is_closed() {
                budget.cancel();
                return Some(outcome);
            }
            if !budget.is_cancelled() {
                to_stderr("watching for changes; Ctrl-C stops");
            }
            None
        });
        if let Some(outcome) = finished {
            return outcome;
        }
        // Let the editor finish writing.
        std::thread::sleep(INTERVAL / 2);
    }
}
