//! Traces: how they are printed, here, and that they are right, in `replay`.

mod replay;

use crate::language::manual::read;
use crate::language::{BACKENDS, Json, report, repository, with_source};
use serde_json::json;

fn explained(source: &str, claim: &str, flags: &[&str]) -> Json {
    serde_json::from_str(&with_source(source).ok(&[&["explain", "a.nfe", claim, "--format", "json"], flags].concat()))
        .unwrap()
}

const COUNTER: &str = "import temporal
let N = 99
graph M over s: (n: 0..N, on: bool) from (0, false) {
  rule up where s.n < N -> s with { n = s.n + 1 }
  rule flip(to: bool) where s.n == N and s.on != to -> s with { on = to }
}
";

#[test]
fn check_prints_a_screen_of_a_trace_and_all_of_it_on_request() {
    let folder = with_source(&format!("{COUNTER}assert forall s: M. not s.on"));
    let (short, full) = (folder.run(&["check", "a.nfe"]).err, folder.run(&["check", "a.nfe", "--full"]).err);
    for part in ["start (n: 0, on: false)", "  1. up: n = 1", "100. flip(true): on = true", "end (n: 99, on: true)"] {
        assert!(short.contains(part) && full.contains(part), "{part}\n{short}");
    }
    assert!(
        short.lines().count() < 60 && short.contains("more steps; `--full`") && !short.contains(" 50. up"),
        "{short}"
    );
    assert!((1..100).all(|step| full.contains(&format!(" {step}. up: n = {step}\n"))), "{full}");
}

#[test]
fn check_and_explain_give_the_same_trace_and_none_for_a_tree() {
    let state = |n: u8, on: bool| json!({"n": n, "on": on});
    let expected = json!({"states": [state(0, false), state(1, false), state(1, true)], "labels": ["up", "flip(true)", "flip(false)"], "loop": 1});
    let (source, claim) = (COUNTER.replace("99", "1"), "initial(M) in AF(edges(M), {})");
    for backend in BACKENDS {
        let explanation = explained(&source, claim, &["--backend", backend]);
        assert_eq!(
            (&explanation["version"], &explanation["holds"], &explanation["trace"]),
            (&json!(1), &json!(false), &expected)
        );
        let assertions =
            report(&format!("{source}assert {claim}\nassert true"), &["--backend", backend])["assertions"].take();
        assert_eq!((&assertions[0]["trace"], &assertions[1]["trace"]), (&expected, &Json::Null));
    }
    let fork = "import temporal\ngraph M { a -> b  b -> c, d  e -> a }";
    for claim in [
        "a in EF(edges(M), {e})",
        "b in EF(edges(M), {c}) & EF(edges(M), {d}) and a in EF(edges(M), {c})",
        "e in EF(edges(M), {a})",
        "1 < 2",
    ] {
        assert_eq!(explained(fork, claim, &[])["trace"], Json::Null, "{claim}");
    }
    // The way to a vertex is a path, even if the reason there is not.
    assert_eq!(explained(fork, "a in AG(edges(M), EF(edges(M), {d}))", &[])["trace"]["states"], json!(["a", "b", "c"]));
}

#[test]
fn steps_of_every_kind_of_model_have_their_names() {
    for (source, claim, labels) in [
        ("graph M { a -go-> b  a -\"x y\"-> b  b -> c }", "a in <edges(M, \"x y\")> <edges(M)> M", json!(["x y", null])),
        ("concurrent game C { a: 0 { l, r -> b  _, _ -> a }  b: 0 -> b }", "C <= {a}", json!(["(l, r)"])),
        ("concurrent game C over s: 0..2 from 0 { even a: bool  next = if a then (s + 1) % 3 else s }", "forall s: C. s < 2", json!(["(true, pass)", "(true, pass)"])),
        ("game G over s: 0..2 from 0 { even = true  rule up(k: 1..1) -> (s + k) % 3  priority = s }", "0 in win(G, odd)", json!(["up(1)", "up(1)", "up(1)"])),
        (
            "domain D = 0..9  let add(s: D, t: D, k: 1..2) = t == s + k  let twice(s: D, t: D) = t == 2 * s
             let step = { s: D, t: D | twice(s, t) or add(s, t, 1) }  let Reach = mu R: set D. {3} | <converse(step)> R",
            "Reach & {7} == {}",
            json!(["twice", "add(1)"]),
        ),
        ("domain D = 0..9  graph M over s: D from 0 { rule up -> (s + 1) % 10 }", "edges(M, up) & { s: M, t: M | s == 2 } == {}", json!(["up", "up", "up"])),
    ] {
        for backend in BACKENDS {
            assert_eq!(explained(source, claim, &["--backend", backend])["trace"]["labels"], labels, "{source}");
        }
    }
}

#[test]
fn reachability_runs_forwards_however_it_is_written() {
    for post in [
        "<converse(step)> R",
        "<back> R",
        "{ t: D | exists s: D. s in R and (s, t) in step }",
        "{ t: D | exists s: D where s in R. goes(s, t) }",
        "{ t: D | exists s: D. t == s + 2 and s in R }",
    ] {
        let source = format!(
            "domain D = 0..999  let goes(s: D, t: D) = t == s + 2  let step = {{ s: D, t: D | goes(s, t) }}
             let back = {{ t: D, s: D | (s, t) in step }}  system over D {{ mu R = {{1}} | {post} }}"
        );
        for claim in ["R & {4, 7, 9} == {}", "forall n: D. n in R implies n < 6", "7 notin R"] {
            for backend in ["explicit", "symbolic"] {
                assert_eq!(
                    explained(&source, claim, &["--backend", backend])["trace"]["states"],
                    json!([1, 3, 5, 7]),
                    "{post}: {claim}"
                );
            }
        }
    }
}

#[test]
fn a_model_that_cannot_be_listed_has_traces_and_arguments() {
    let source = read(&repository("examples/philosophers.nfe")).replace("let N = 5", "let N = 30");
    for claim in ["[edges(Table)] {} == {}", "initial(Table) in AG(edges(Table), <edges(Table)> Table)"] {
        let mut labels: Vec<String> =
            serde_json::from_value(explained(&source, claim, &[])["trace"]["labels"].take()).unwrap();
        labels.sort_by_key(|label| (label.len(), label.clone()));
        assert_eq!(labels, (0..30).map(|i| format!("take_left({i})")).collect::<Vec<_>>());
    }
    let text = with_source(&source).ok(&["explain", "a.nfe", "initial(Table) in EF(edges(Table), {})"]);
    assert!(text.contains("#2 is #1 after take_left(") && text.contains("The argument goes on"), "{text}");
}

#[test]
fn a_loop_that_is_too_long_to_find_is_said_to_be() {
    let source = "domain D = 0..4611686018427387903\nlet step = { s: D, t: D | t == (s + 1) % 4611686018427387904 }
                  assert 0 notin (nu Z: set D. <step> Z)";
    let report = report(source, &["--full"]);
    assert!(
        report["assertions"][0]["trace"].is_null()
            && report["diagnostics"][0]["notes"].to_string().contains("no loop closes"),
        "{report}"
    );
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn the_broken_filter_lock_starves_a_process_on_a_fair_loop() {
    let source = read(&crate::support::corpus("models").join("filter-broken.nfe"));
    let assertions = report(&source, &[])["assertions"].take();
    assert_eq!(assertions[0]["trace"]["labels"].as_array().unwrap().len(), 10);
    let trace = &assertions[1]["trace"];
    let first = trace["loop"].as_u64().unwrap() as usize;
    let (states, labels) = (trace["states"].as_array().unwrap(), trace["labels"].as_array().unwrap());
    assert!(states[0]["pc"].as_array().unwrap().iter().all(|entry| entry["value"] == "idle"), "{trace}");
    assert!(states[first..].iter().all(|state| state["pc"][0]["value"] == "wait"), "{trace}");
    assert!((0..3).all(|i| labels[first..].contains(&json!(format!("by({i})")))), "{trace}");
}
