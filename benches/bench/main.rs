//! The benchmark: `cargo bench [-- FILTER...]`. It runs the real binary, checks every answer, and prints Markdown.
//!
//! | variable | meaning |
//! |---|---|
//! | `OINK` | an Oink binary to set beside us |
//! | `NFE_CORPUS` | a folder with `games/`, `hard/` and `harder/`, each with its `expected.tsv`, `models/`, `prism/` and `synthesis/` |
//! | `NFE` | another build of `nfe` to measure |
//! | `NFE_BENCH_UPDATE` | if set, each complete table replaces its copy in `docs/performance.md` |

mod corpus;
mod editor;
mod formulas;
mod inputs;
mod language;
mod measure;
mod models;
mod prism;
mod random;
mod rules;
mod synthesis;
mod table;
mod threads;

use measure::{Run, measure};
use std::cell::Cell;
use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use table::Table;

/// What every table needs.
struct Bench {
    nfe: PathBuf,
    oink: Option<PathBuf>,
    corpus: Option<PathBuf>,
    folder: tempfile::TempDir,
    filters: Vec<String>,
    /// The name of the table being made, and whether a filter has cost it a row.
    table: Cell<(&'static str, bool)>,
}

impl Bench {
    /// Whether to measure this row. A filter is any part of `table/row`.
    fn wants(&self, row: &str) -> bool {
        let (table, partial) = self.table.get();
        let name = format!("{table}/{row}");
        let wanted = self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter));
        self.table.set((table, partial || !wanted));
        if wanted {
            eprintln!("measuring {name}");
        }
        wanted
    }

    /// A place for a generated file.
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, arguments: &[&dyn AsRef<OsStr>], threads: usize) -> Command {
        let mut command = Command::new(&self.nfe);
        command.args(arguments).arg(format!("--threads={threads}"));
        command
    }

    /// Measures `nfe` on one thread with these arguments, which must succeed, and leaves its standard output in `output`.
    fn nfe(&self, arguments: &[&dyn AsRef<OsStr>], output: &Path) -> Run {
        measure(&mut self.command(arguments, 1), output, None).expect("there is no time limit")
    }

    /// Has `nfe verify` check a solution, ours or Oink's.
    fn verify(&self, game: &Path, solution: &Path) {
        let output = Command::new(&self.nfe).arg("verify").args([game, solution]).output().expect("nfe starts");
        assert!(output.status.success(), "{}: {}", game.display(), String::from_utf8_lossy(&output.stderr));
    }

    /// Measures one of Oink's solvers while it writes nothing, and checks the solution of one more run. `None` without
    /// Oink, or past `seconds` of CPU time.
    fn oink(&self, solver: &str, game: &Path, seconds: u64) -> Option<Run> {
        let solution = self.path("oink.sol");
        let mut command = Command::new(self.oink.as_ref()?);
        let run = measure(command.arg(format!("--{solver}")).arg(game), &self.path("oink.log"), Some(seconds))?;
        assert!(command.arg(&solution).output().expect("Oink starts").status.success(), "{command:?}");
        self.verify(game, &solution);
        Some(run)
    }
}

fn machine(bench: &Bench) -> Table {
    let mut table = Table::new(["processor", "cores", "memory", "system"]);
    let field = |file: &str, name: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(name))?.split_once(':')?.1.trim().to_owned())
    };
    if bench.wants("") {
        let kilobytes = field("/proc/meminfo", "MemTotal").and_then(|text| text.split(' ').next()?.parse::<u64>().ok());
        table.row([
            field("/proc/cpuinfo", "model name").unwrap_or(env::consts::ARCH.into()),
            std::thread::available_parallelism().map_or(1, usize::from).to_string(),
            kilobytes.map_or(table::NONE.into(), |kilobytes| format!("{} GiB", kilobytes >> 20)),
            env::consts::OS.into(),
        ]);
    }
    table
}

type MakeTable = fn(&Bench) -> Table;

/// The tables that report memory come first: a child's peak counts this process's own, which is still small then.
const TABLES: &[(&str, MakeTable)] = &[
    ("machine", machine),
    ("random", random::table),
    ("symbolic", language::symbolic),
    ("rules", rules::table),
    ("threads", threads::table),
    ("traces", rules::traces),
    ("prism", prism::states),
    ("properties", prism::properties),
    ("formulas", formulas::table),
    ("corpus", corpus::real_games),
    ("hard", corpus::hard_games),
    ("long", corpus::long_games),
    ("trees", corpus::trees),
    ("synthesis", synthesis::table),
    ("language", language::table),
    ("models", models::table),
    ("demanding", models::demanding),
    ("editor", editor::table),
];

fn main() {
    // `cargo test --all-targets` runs this too, without `--bench` and unoptimised.
    if !env::args().any(|argument| argument == "--bench") {
        return;
    }
    let path = |name| env::var_os(name).map(PathBuf::from);
    let bench = Bench {
        nfe: path("NFE").unwrap_or(env!("CARGO_BIN_EXE_nfe").into()),
        oink: path("OINK"),
        corpus: path("NFE_CORPUS"),
        folder: tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("the target folder is writable"),
        filters: env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect(),
        table: Cell::default(),
    };
    if bench.corpus.is_none() {
        eprintln!(
            "NFE_CORPUS is not set, so the tables prism, properties, corpus, hard, long, trees and synthesis are skipped"
        );
    }
    for &(name, make) in TABLES {
        bench.table.set((name, false));
        let table = make(&bench);
        if table.is_empty() {
            continue;
        }
        println!("## {name}\n\n{table}");
        if env::var_os("NFE_BENCH_UPDATE").is_some() && !bench.table.get().1 {
            table.store(name, &Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/performance.md"));
        }
    }
}
