//! The language, through the real binary.

mod command;
mod diagnostics;
mod explain;
mod families;
mod faults;
mod imports;
mod layers;
mod manual;
mod meaning;
mod metamorphic;
mod models;
mod random;
mod rules;
mod scale;
mod strategies;
mod symbolic;
mod systems;
mod threads;
mod traces;

use crate::support::Folder;
use serde_json::Value as Json;

pub use random::cases;

pub const BACKENDS: [&str; 3] = ["explicit", "oracle", "symbolic"];
const TREES: [&str; 5] = ["auto", "complete", "parys", "succinct", "strahler"];

pub fn repository(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn with_source(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.nfe", source);
    folder
}

/// Checks all `sources` in one run, and gives the JSON report of each.
fn reports(sources: &[String], flags: &[&str]) -> Vec<Json> {
    let folder = Folder::new();
    for (number, source) in sources.iter().enumerate() {
        folder.write(&format!("{number:05}.nfe"), source);
    }
    let run = folder.run(&[&["check", ".", "--format", "json"], flags].concat());
    let report: Json = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("no report: {run:?}"));
    let files = report["files"].as_array().unwrap().clone();
    assert_eq!(files.len(), sources.len());
    files
}

fn report(source: &str, flags: &[&str]) -> Json {
    reports(&[source.to_owned()], flags).remove(0)
}

/// Checks that each source has assertions, and that all hold.
#[track_caller]
fn all_hold(sources: &[String], flags: &[&str]) {
    for (source, report) in sources.iter().zip(reports(sources, flags)) {
        let assertions = report["assertions"].as_array().unwrap();
        let passed = report["status"] == 0 && !assertions.is_empty() && assertions.iter().all(|a| a["holds"] == true);
        assert!(passed, "{flags:?}\n{}\n{:#}", source.get(..5000).unwrap_or(source), report["diagnostics"]);
    }
}

#[track_caller]
fn holds_on_every_backend(source: &str) {
    for backend in BACKENDS {
        all_hold(&[source.to_owned()], &["--backend", backend]);
    }
}
