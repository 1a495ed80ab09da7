//! The flags of every command that solves something.

use super::output::printable;
use crate::analysis::Override;
use crate::budget::Budget;
use crate::engine::{Backend, Settings, TreeFamily};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const QUIET_TIME: Duration = Duration::from_secs(1);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Longer progress text could wrap, and a wrapped line cannot be erased.
const PROGRESS_WIDTH: usize = 66;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Solving")]
pub(super) struct SolveOptions {
    /// The universal trees that steer the algorithm
    #[arg(long, value_enum, default_value = "auto", value_name = "FAMILY")]
    tree: TreeFamily,
    /// Run the plain algorithm, for study; it is slow beyond toy sizes
    #[arg(long)]
    no_prune: bool,
    /// How sets are held
    #[arg(long, value_enum, default_value = "auto")]
    backend: Backend,
    /// Say on standard error how much work the answer took
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Give up after this long, with exit status 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up past this much memory, with exit status 3
    #[arg(long, global = true, value_name = "MIB", default_value = "8192", value_parser = clap::value_parser!(u64).range(1..))]
    max_memory: u64,
    /// Work on at most this many threads; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(clap::Args, Clone)]
pub(super) struct Constants {
    /// Give a constant of the .nfe file another value, or an open one of the PRISM model its value; may be repeated
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = constant)]
    pub overrides: Vec<Override>,
}

fn constant(text: &str) -> Result<Override, &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name and a value, such as N=8")?;
    Ok(Override { name: name.trim().to_owned(), value: value.to_owned() })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5")
}

impl Limits {
    /// A budget whose clock starts now.
    pub fn budget(&self) -> Budget {
        Budget::new(self.timeout, Some(self.max_memory.saturating_mul(1 << 20)))
            .with_threads(self.threads.map(usize::from))
    }
}

impl SolveOptions {
    pub fn settings(&self) -> Settings {
        Settings { tree: self.tree, prune: !self.no_prune, backend: self.backend, ..Settings::default() }
    }

    /// A budget whose clock starts now.
    pub fn budget(&self) -> Budget {
        self.limits.budget()
    }

    pub fn with_progress<T>(&self, budget: &Budget, work: impl FnOnce() -> T) -> T {
        with_progress(budget, work)
    }
}

/// Runs `work`, which must not print. On a terminal, the budget's activity shows after a second and is erased at the
/// end.
pub(super) fn with_progress<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (mut pause, mut width) = (QUIET_TIME.saturating_sub(budget.elapsed()).max(PROGRESS_INTERVAL), 0);
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let activity: String =
                    printable(&budget.activity()).replace(['\n', '\t'], " ").chars().take(PROGRESS_WIDTH).collect();
                let activity = if activity.is_empty() { "working" } else { &activity };
                let line = format!("{activity} ({:.1} s)", budget.elapsed().as_secs_f64());
                width = width.max(unicode_width::UnicodeWidthStr::width(line.as_str()));
                let _ = write!(io::stderr(), "\r{line:width$}");
                pause = PROGRESS_INTERVAL;
            }
            if width > 0 {
                let _ = write!(io::stderr(), "\r{:width$}\r", "");
            }
        });
        let result = work();
        drop(running);
        result
    })
}

impl ValueEnum for TreeFamily {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Auto, Self::Complete, Self::Parys, Self::Succinct, Self::Strahler]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Auto => ("auto", "Succinct trees, after shortcuts for easy games"),
            Self::Complete => ("complete", "McNaughton and Zielonka; exponential"),
            Self::Parys => ("parys", "Parys"),
            Self::Succinct => ("succinct", "Lehtinen, Schewe and Wojtczak"),
            Self::Strahler => ("strahler", "Daviaud, Jurdziński and Thejaswini, with deepening"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Backend {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Auto, Self::Explicit, Self::Oracle, Self::Symbolic]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Auto => ("auto", "Estimate listing and BDDs, and race them"),
            Self::Explicit => ("explicit", "A game listed vertex by vertex"),
            Self::Oracle => ("oracle", "The equations as a black box"),
            Self::Symbolic => ("symbolic", "Binary decision diagrams"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
