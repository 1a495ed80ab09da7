//! `nfe check --watch`. It polls, which works the same on every file system and for files that do not exist yet.

use super::{Args, check_all};
use crate::cli::output::{Outcome, report, stdout_is_closed, to_stderr};
use crate::cli::sources::quiet_source_files;
use crate::diagnostic::Code;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_millis(100);

type Stamp = (PathBuf, Option<(SystemTime, u64)>);

fn stamp(path: &PathBuf) -> Stamp {
    (path.clone(), std::fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len()))))
}

pub(super) fn run(args: &Args) -> Outcome {
    if args.paths.iter().any(|path| path == Path::new("-")) {
        return Err(report(Code::Usage, "standard input cannot be watched", Some("name a file or a folder")));
    }
    let sources = || quiet_source_files(&args.paths).iter().map(stamp).collect::<Vec<_>>();
    loop {
        let (budget, before, loaded) = (args.solving.budget(), sources(), Mutex::new(Vec::<Stamp>::new()));
        let loaded = || loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let finished = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !budget.is_cancelled()
                    && sources() == before
                    && loaded().iter().all(|known| stamp(&known.0) == *known)
                {
                    std::thread::sleep(INTERVAL);
                }
                // A change also ends a long solve of the old text.
                budget.cancel();
            });
            let outcome = check_all(args, &budget, &|paths| loaded().extend(paths.iter().map(stamp)));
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
