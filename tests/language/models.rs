//! The well-known models of `benches/models`, which assert their known answers.

use crate::language::manual::{files, read};
use crate::language::{BACKENDS, all_hold, report, reports, repository};

fn sized(name: &str, size: u32) -> String {
    let source = read(&repository(&format!("benches/models/{name}.nfe")));
    format!("let N = {size}\n{}", source.split_once('\n').unwrap().1)
}

#[test]
fn all_hold_as_they_are() {
    let sources: Vec<String> = files(&repository("benches/models"), "nfe").iter().map(|path| read(path)).collect();
    assert!(sources.len() > 10);
    all_hold(&sources, &[]);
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
    for (name, size, count) in
        [("philosophers-set", 20, 45239074), ("philosophers-map", 20, 45239074), ("arbiter-maps", 8, 65536)]
    {
        let (own, plain) = (report(&sized(name, size), &["--stats"]), name.split('-').next().unwrap());
        let expected = &report(&sized(plain, size), &[])["shows"][0]["value"];
        assert!(
            own["status"] == 0 && own["shows"][0]["value"] == *expected && expected.as_u64() <= Some(count),
            "{name}: {own}"
        );
        assert!(own["stats"].as_array().unwrap().iter().any(|work| work["backends"][0] == "symbolic"), "{name}: {own}");
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn the_broken_filter_lock_fails_both_assertions() {
    let report = report(&read(&crate::support::corpus("models").join("filter-broken.nfe")), &[]);
    assert!(report["assertions"].as_array().unwrap().iter().all(|assertion| assertion["holds"] == false));
    assert_eq!(report["shows"][0]["value"], 1656);
}
