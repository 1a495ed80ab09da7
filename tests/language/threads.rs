//! `--threads` changes no output.

use crate::language::{repository, with_source};
use crate::support::Folder;

/// The output of a command, which must be the same on one, two and five threads.
#[track_caller]
fn on_any_threads(folder: &Folder, arguments: &[&str]) -> (Option<i32>, String, String) {
    let [one, two, five] = ["1", "2", "5"].map(|threads| {
        let run = folder.run(&[arguments, &["--threads", threads]].concat());
        (run.status, run.out, run.err)
    });
    assert!(one == two && one == five, "{arguments:?}");
    one
}

#[test]
fn a_model_is_explored_in_the_same_order() {
    let folder = with_source(&std::fs::read_to_string(repository("benches/rules/filter.nfe")).unwrap());
    let claim = "initial(Lock) in AG(edges(Lock), { s: Lock | s.pc(0) != crit or s.pc(1) != wait })";
    let (_, trace, _) = on_any_threads(&folder, &["explain", "a.nfe", claim, "-D", "N=5", "--backend", "explicit"]);
    assert!(trace.contains("pass(0)"), "{trace}");
}

#[test]
fn a_fault_deep_in_a_model_is_met_at_the_same_state() {
    let folder = with_source(
        "graph G over s: (a: 0..300, b: 0..300, c: 0..3) from (0, 0, 0) {
           rule right where s.a < 300 -> s with { a = s.a + 1 }
           rule up where s.b < 300 -> s with { b = s.b + 1 }
           rule over(k: 1..3) where s.a + s.b > 250 -> s with { c = s.c + k }
         }
         show count(G)",
    );
    let (status, _, error) = on_any_threads(&folder, &["check", "a.nfe", "--backend", "explicit"]);
    assert!(status == Some(2) && error.contains("over"), "{error}");
}

#[test]
fn declarations_are_reported_in_order() {
    let mut source = String::from("domain V = 0..3999\n");
    for step in 1..=8 {
        source +=
            &format!("system {{ mu R{step}: set V = {{0}} | {{ v: V | v >= {step} and v - {step} in R{step} }} }}\n");
        source += &format!("show count(R{step})\nassert count(R{step}) == 4000 / {step}\n");
    }
    let (status, shown, errors) = on_any_threads(&with_source(&source), &["check", "a.nfe", "--backend", "explicit"]);
    assert_eq!(status, Some(1), "{errors}");
    assert!(shown.contains("1334") && errors.matches("error[").count() == 3, "{shown}{errors}");
}
