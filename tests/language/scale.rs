//! Inputs that would not finish if their cost were quadratic, and those that are refused.

use crate::language::{all_hold, report, with_source};

fn holds(source: String) {
    all_hold(&[source], &[]);
}

#[test]
fn a_conjunction_of_300_000_terms() {
    holds(format!("system {{ nu X: bool = {} }}  assert X", ["X"; 300_000].join(" and ")));
}

#[test]
fn a_system_of_20_000_alternating_equations() {
    let equations: String =
        (0..20_000).map(|n| format!("{} X{n}: bool = X{} or X{n}\n", ["nu", "mu"][n % 2], (n + 1) % 20_000)).collect();
    holds(format!("system S {{ {equations} }}  assert X1 and depth(S) == 2"));
}

#[test]
fn long_chains_of_declarations_do_not_exhaust_the_stack() {
    let functions: String = (1..20_000).map(|n| format!("let f{n}(x: bool) = f{}(x)\n", n - 1)).collect();
    let source = format!("let f0(x: bool) = x\n{functions}system {{ nu X: bool = f19999(X) }}  assert X");
    holds(source);
}

#[test]
fn guarded_quantifiers_walk_the_relation_on_the_explicit_arena() {
    let source = "domain D = 0..49999
        let r = { s: D, t: D | t == s + 1 or s == t + 70000 }
        let edge(s: D, t: D) = (s, t) in r
        system over D { mu X = {49999} | { s: D | exists t: D. (s, t) in r and t in X } }
        system over D { mu Y = { s: D | forall t: D. edge(t, s) implies t in Y } }
        assert X == D and Y == D and count({ s: D, t: D | exists u: D. (s, u) in r and (u, t) in r }) == 49998";
    let report = report(source, &["--stats", "--backend", "explicit"]);
    let solved = report["stats"].as_array().unwrap().iter().filter(|work| work["attractors"] != 0);
    let backends: Vec<_> = solved.map(|work| work["backends"][0].as_str().unwrap()).collect();
    assert_eq!((&report["status"], backends), (&0.into(), vec!["explicit"; 2]));
}

#[test]
fn a_join_of_many_small_sets() {
    holds(
        "domain D = 0..199999  let pair(a: D, b: D) = {(a, b)}  assert count(join n: D. pair(199999 - n, n)) == 200000"
            .into(),
    );
}

#[test]
fn a_tall_chain_costs_its_changes_only() {
    holds(
        "domain V = 0..4999  domain D = 0..1000000000000
         system { nu Far: V -> D = fn v. if v == 0 then 0 else meet w: V where w == v - 1. clamp(Far(w) + 1000, D) }
         assert Far(4999) == 4999000"
            .into(),
    );
}

#[test]
fn what_is_too_large_is_refused_at_once() {
    let doubling = |line: fn(usize) -> String| (1..64).map(line).collect::<String>();
    let cases = [
        (
            format!("let f0(x: bool) = x\n{}", doubling(|n| format!("let f{n}(x: bool) = f{0}(f{0}(x))\n", n - 1))),
            "calls written out",
        ),
        (format!("domain T0 = 0..1\n{}", doubling(|n| format!("domain T{n} = (T{0}, T{0})\n", n - 1))), "parts"),
        (format!("let n0 = 3\n{}", doubling(|n| format!("let n{n} = n{0} * n{0}\n", n - 1))), "bits"),
        ("domain D = 0..99999999999999999999".into(), "64 bits"),
        ("domain D = 0..9999  show exists S: set D. count(S) == 2".into(), "too many elements"),
        (
            "domain S = (on: bool, log: (at: 0..9, seen: 0..9999 -> bool))  show { s: S | s.on }".into(),
            "its field `log.seen`",
        ),
    ];
    for (source, words) in cases {
        let run = with_source(&source).run(&["check", "a.nfe"]);
        assert!(
            run.status == Some(3) && run.err.matches("error[").count() == 1 && run.err.contains(words),
            "{words}: {}",
            run.err
        );
    }
    with_source("domain D = 0..999999999999  show count(D - {0})")
        .run(&["check", "a.nfe", "--backend", "explicit"])
        .refused(3, "--backend symbolic");
}

#[test]
fn the_memory_limit_is_status_3() {
    let folder = with_source("domain D = 0..99999999  system over D { mu X = X }  assert X == {}");
    let run = folder.run(&["check", "a.nfe", "--backend", "explicit", "--max-memory", "100"]);
    assert!(run.status == Some(3) && run.err.contains("100 MiB"), "{run:?}");
}
