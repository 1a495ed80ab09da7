//! The well-known models of `benches/models`, which assert their known answers.

use crate::language::manual::{files, read};
use crate::language::{BACKENDS, report, reports, repository, with_source};

fn sized(name: &str, size: u32) -> String {
    let source = read(&repository(&format!("benches/models/{name}.nfe")));
    format!("let N = {size}\n{}", source.split_once('\n').unwrap().1)
}

#[test]
fn all_hold_as_they_are() {
    let models = files(&repository("benches/models"), "nfe");
    assert!(models.len() > 10);
    for path in models {
        let out = with_source(&read(&path)).ok(&["check", "a.nfe"]);
        assert!(out.ends_with(" passed"), "{}: {out}", path.display());
    }
}

#[test]
fn those_by_rules_hold_at_a_small_size() {
    let out = with_source("").ok(&["check", repository("benches/rules").to_str().unwrap(), "-D", "N=3"]);
    assert_eq!(out.matches(" passed").count(), 4, "{out}");
}

#[test]
fn equivalent_spellings_agree_on_every_backend() {
    for spellings in
        [["philosophers", "philosophers-set", "philosophers-map"], ["arbiter", "arbiter-maps", "arbiter-tuples"]]
    {
        let reports =
            BACKENDS.map(|backend| reports(&spellings.map(|name| sized(name, 2)), &["--backend", backend])).concat();
        let count = &reports[0]["shows"][0]["value"];
        assert!(
            reports.iter().all(|report| report["status"] == 0 && report["shows"][0]["value"] == *count),
            "{reports:#?}"
        );
    }
}

/// None of these could be listed.
#[test]
fn every_spelling_is_solved_on_bdds() {
    let solve = |name: &str, size| {
        let run = with_source(&sized(name, size)).run(&["check", "a.nfe", "--stats"]);
        assert!(run.err.contains("backend symbolic"), "{name}: {}", run.err);
        let out = run.success();
        out.lines().find(|line| line.starts_with("show ")).unwrap().rsplit(" = ").next().unwrap().to_owned()
    };
    for (plain, size, others) in [
        ("philosophers", 13, ["philosophers-set", "philosophers-map"]),
        ("arbiter", 9, ["arbiter-maps", "arbiter-tuples"]),
    ] {
        let expected = solve(plain, size);
        others.into_iter().for_each(|name| assert_eq!(solve(name, size), expected, "{name}"));
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn the_broken_filter_lock_fails_both_assertions() {
    let report = report(&read(&crate::support::corpus("models").join("filter-broken.nfe")), &[]);
    assert!(report["assertions"].as_array().unwrap().iter().all(|assertion| assertion["holds"] == false));
    assert_eq!(report["shows"][0]["value"], 1656);
}
