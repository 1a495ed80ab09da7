//! The files of `tests/data/faults/language`, each of which 0912f98 got wrong.

use crate::language::manual::read;
use crate::language::{BACKENDS, Json, all_hold, report, repository, with_source};
use serde_json::json;

fn source(name: &str) -> String {
    read(&repository(&format!("tests/data/faults/language/{name}.nfe")))
}

fn results(report: &Json) -> Json {
    let variables =
        report["systems"].as_array().unwrap().iter().flat_map(|system| system["variables"].as_array().unwrap());
    variables.chain(report["shows"].as_array().unwrap()).map(|result| result["value"].clone()).collect()
}

#[test]
fn each_has_its_right_result_on_every_backend() {
    let successors = json!([[0, 1], [1, 2], [2, 3]]);
    let shown = [
        ("fault-1", json!([[]])),
        ("fault-2", json!([[0]])),
        ("fault-3", json!([[2]])),
        ("guessed-domain", json!([false])),
        ("join-bottom", json!([(0..20).collect::<Vec<_>>(), 0])),
        ("min-bound", json!([[1, 2], "-9223372036854775806"])),
        ("parentheses", json!([successors, successors])),
        ("typed-map", json!([false])),
    ];
    for flags in BACKENDS.map(|backend| ["--backend", backend]) {
        all_hold(&["label-variable", "operand-order", "fold-beside-narrow"].map(source), &flags);
        all_hold(&[source("fault-4") + "assert x == 2 and g(x + 2, x) == 2"], &flags);
        for (name, expected) in &shown {
            let report = report(&source(name), &flags);
            assert_eq!((&report["status"], &results(&report)), (&0.into(), expected), "{name} {flags:?}");
        }
    }
}

#[test]
fn an_unused_declaration_does_not_turn_bdds_off() {
    let unused_constant = "domain V = 0..7999 -> bool  let _Wide = { a: V | a(0) }";
    for source in [source("unused-function"), source("unused-function") + unused_constant] {
        assert_eq!(results(&report(&source, &[])), json!([1u64 << 38]));
    }
}

#[test]
fn constants_are_folded_under_the_budget_and_report_their_faults_without_solving() {
    for flags in [&[][..], &["--no-solve"]] {
        let run = |source: &str| with_source(source).run(&[&["check", "a.nfe", "--timeout", "0.3"], flags].concat());
        run(&source("slow-constant")).refused(3, "time limit");
        run(&(source("slow-constant") + "domain D = 0..c % 7")).refused(3, "time limit");
        let run = |source: &str| with_source(source).run(&[&["check", "a.nfe"], flags].concat());
        run(&source("constant-error")).refused(2, "division by zero");
        run("domain D = 0..3  let _next: D -> D = fn n. n + 1").refused(2, "this comes to 4");
    }
}
