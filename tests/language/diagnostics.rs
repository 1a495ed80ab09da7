//! Each mistake gets its code, its range and words that help.
//!
//! A case in `tests/suite/errors` is a line of source, with `«` and `»` around the range, and then `// code: words`.

use crate::language::manual::{files, read};
use crate::language::{Json, report, reports, repository};

const PRELUDE: &str = "domain Node = {a, b, c}  domain Level = 0..3  let r: set (Node, Node) = {(a, b)}  let P = {a}\n";

fn errors(report: &Json) -> Vec<&Json> {
    report["diagnostics"].as_array().unwrap().iter().filter(|diagnostic| diagnostic["code"] != "unused").collect()
}

/// The text of a range within the second line.
fn text_of(range: &Json, line: &str) -> String {
    assert_eq!((&range["start"]["line"], &range["end"]["line"]), (&2.into(), &2.into()), "{line}");
    let column = |end: &str| range[end]["column"].as_u64().unwrap() as usize - 1;
    line.chars().take(column("end")).skip(column("start")).collect()
}

#[test]
fn each_case_of_the_suite_gets_its_one_diagnostic() {
    let suite: Vec<String> = files(&repository("tests/suite/errors"), "txt").iter().map(|path| read(path)).collect();
    let cases = suite.iter().flat_map(|file| file.trim_end().split("\n\n")).map(|case| {
        let (marked, expected) = case.split_once("\n// ").unwrap();
        let (code, words) = expected.split_once(": ").unwrap();
        (marked, code, words)
    });
    let cases: Vec<_> = cases.collect();
    assert!(cases.len() > 70);
    let sources: Vec<String> =
        cases.iter().map(|(marked, ..)| format!("{PRELUDE}{}", marked.replace(['«', '»'], ""))).collect();
    for ((marked, code, words), report) in cases.iter().zip(reports(&sources, &[])) {
        let [diagnostic] = errors(&report)[..] else { panic!("{marked}\n{:#}", report["diagnostics"]) };
        let (before, rest) = marked.split_once('«').unwrap();
        let line = marked.replace(['«', '»'], "");
        assert_eq!(diagnostic["code"], *code, "{marked}\n{diagnostic:#}");
        assert_eq!(text_of(&diagnostic["range"], &line), rest.split_once('»').unwrap().0, "{marked}");
        assert_eq!(diagnostic["range"]["start"]["column"], before.chars().count() + 1, "{marked}");
        assert!(
            format!("{} {} {}", diagnostic["message"], diagnostic["notes"], diagnostic["hint"]).contains(words),
            "{marked}\n{diagnostic:#}"
        );
    }
}

#[test]
fn a_negation_is_traced_through_functions_and_nothing_that_needs_it_is_solved() {
    let line = "let rest(S) = Node - S  let twice(S) = rest(!S)  system over Node { mu X = not twice(X) }  assert X == {}  show P";
    let report = report(&format!("{PRELUDE}{line}"), &[]);
    let trail: Vec<String> = errors(&report)[0]["related"]
        .as_array()
        .unwrap()
        .iter()
        .map(|related| text_of(&related["range"], line))
        .collect();
    assert_eq!(trail, ["not", "twice(X)", "rest(!S)", "-", "!"]);
    assert!(report["systems"].as_array().unwrap().is_empty() && report["assertions"][0]["holds"].is_null());
    assert_eq!(report["shows"][0]["value"], serde_json::json!(["a"]));
}

#[test]
fn one_run_reports_every_mistake_and_each_once() {
    let source = format!(
        "{PRELUDE}let Broken = P |\nshow Broken\nsystem over Node {{ mu X = (P & ) nu Y = Nod  mu Z = !Z }}\nassert X == P\nassert P == {{}}"
    );
    let report = report(&source, &[]);
    let codes: Vec<_> = errors(&report).iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect();
    assert_eq!(codes, ["syntax", "syntax", "unknown-name", "not-monotone", "assertion-failed"]);
}

#[test]
fn unused_names_are_warnings() {
    let report = report("domain D = {x}  domain E = {y}  let f(p: D, _q: D) = forall n: D. true  let _kept = 1", &[]);
    let names: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|d| d["message"].as_str().unwrap().split('`').nth(1).unwrap())
        .collect();
    assert_eq!((names, &report["status"]), (vec!["E", "f", "p", "n"], &0.into()));
}

/// Damages the examples a word at a time. Whatever comes of it, there must be a report.
#[test]
fn no_mistake_crashes_the_checker_or_goes_unreported() {
    let mut random = fastrand::Rng::with_seed(7);
    let originals: Vec<String> = crate::language::manual::examples()
        .into_iter()
        .filter(|source| !source.contains("let N =") && !source.contains("load"))
        .collect();
    let damage = |_| {
        let source = random
            .choice(&originals)
            .unwrap()
            .lines()
            .map(|line| line.split("//").next().unwrap())
            .collect::<Vec<_>>()
            .join("\n");
        let mut words: Vec<&str> = source.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..words.len()), *random.choice(&words).unwrap());
            words[at] = random.choice(["", other, other, "{} ", "top ", "0 ", "_ ", "!"]).unwrap();
        }
        words.concat()
    };
    let sources: Vec<String> = (0..crate::language::random::cases(600)).map(damage).collect();
    for (source, report) in sources.iter().zip(reports(&sources, &[])) {
        let skipped = report["assertions"].as_array().unwrap().iter().any(|assertion| assertion["holds"].is_null());
        assert!(!skipped || report["status"] != 0, "{source}");
        assert!(errors(&report).iter().all(|diagnostic| diagnostic["code"] != "internal"), "{source}");
    }
}

#[test]
fn a_fault_in_evaluation_is_an_error_on_every_backend() {
    let sources = [
        "system over Level { mu X = {0} | join m: Level where m in X. {m + 1} }",
        "show { x: Level | 6 / x > 1 and x < 2 }",
        "show forall x: Level. 6 / (3 - x) > 0",
        "let succ(i: Level): Level = i + 1  show { i: Level | succ(i) <= 3 }",
        "let x: Level = meet _n: Node. 7  show x",
        "show count({ x: Level | x > 1 } & { x: Level | 6 / x > 1 })",
        "system { nu X: bool = X and 1 / 0 == 1 }",
        "system over Level { mu X = {0} | { n: Level | n > 0 and n - 1 in X and (n < 3 or 1 / 0 == 1 or 3 in X) } }",
        "system { mu N: Level = clamp(N + 1, Level) | (if N >= 1 then 1 / 0 else bot) }",
        "system { mu N: Level = if N == 0 then 2 else 2 * 4 }",
    ];
    for backend in crate::language::BACKENDS {
        for (source, report) in
            sources.iter().zip(reports(&sources.map(|source| format!("{PRELUDE}{source}")), &["--backend", backend]))
        {
            let code = errors(&report).first().map(|error| &error["code"]);
            assert!(
                code.is_some_and(|code| code == "out-of-range" || code == "division-by-zero"),
                "{backend}: {source}"
            );
        }
    }
}
