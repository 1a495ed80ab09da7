//! Each mistake gets its code, its range and words that help. `«` and `»` mark the range.

use crate::language::{Json, report, reports};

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

#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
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
fn names() {
    check(&[
        ("show «Nod»", "unknown-name", "did you mean `Node`?"),
        ("let x: «Levle» = 1", "unknown-name", "did you mean `Level`?"),
        ("show «cuont»(P)", "unknown-name", "did you mean `count`?"),
        ("show «d» in P", "unknown-name", "`Node` has `a`, `b`, `c`"),
        ("show «Later»  let Later = 1", "unknown-name", "before it is declared"),
        ("let f(n: int): int = «f»(n)", "unknown-name", "only `mu` and `nu` are recursive"),
        ("domain Q = (size: Level)  show forall q: Q. q.«sise» > 0", "unknown-name", "did you mean `size`?"),
        ("graph M { x -go-> x }  show edges(M, «og»)", "unknown-name", "did you mean `go`?"),
        ("game G { x: even 0 -> «y» }", "unknown-name", "not a vertex"),
        ("let «P» = 1", "duplicate-name", "twice"),
        ("domain D = {x, «x»}", "duplicate-name", "twice"),
        ("system over Node { mu X = X  nu «X» = P }", "duplicate-name", "twice"),
    ]);
}

#[test]
fn types() {
    check(&[
        ("assert «P»", "type-mismatch", "expected `bool`, found `set Node`"),
        ("show P | «a»", "type-mismatch", "braces"),
        ("show a «<» b", "type-mismatch", "`Node` has no order"),
        ("show <«P»> P", "type-mismatch", "expected a relation"),
        ("system { mu X: «Node» = X }", "type-mismatch", "needs a lattice"),
        ("show «(a, b, c)» in r", "type-mismatch", "found `(Node, Node, Node)`"),
        ("show «{}»", "cannot-infer", "say its type"),
        ("system { mu «X» = X }", "cannot-infer", "system over Node"),
        ("domain Other = {a}  show «a»", "cannot-infer", "`Node.a`"),
        ("show «count(P, P)»", "wrong-arguments", "takes 1 argument, not 2"),
        ("game G { x: even 0 -> x }  show win(G, «Even»)", "wrong-arguments", "did you mean `even`?"),
        ("game G { x: even 0 -> x }  show limit(«G», even)", "wrong-arguments", "concurrent game"),
        ("domain D = «3..2»", "bad-domain", "is empty"),
        ("domain D = 0..«count(P)»", "bad-domain", "constant"),
        ("let S: set «set Node» = {}", "bad-domain", "cannot be sets"),
        ("let n: Level = «4»", "out-of-range", "from 0 to 3"),
    ]);
}

#[test]
fn lattices_cases_and_games() {
    check(&[
        ("lattice «L» = { o < p < x < i, o < q < y < i, p < y, q < x }", "not-a-lattice", "`p` and `q` have no join"),
        ("lattice «L» = { p < i, q < i }", "not-a-lattice", "`p` and `q` have no meet"),
        ("lattice «L» = { p < q < p }", "not-a-lattice", "each below the other"),
        ("let f(n: Node) = «match n { a -> 1, c -> 2 }»", "missing-case", "`b`"),
        (
            "let f(n: Node, l: Level) = «match (n, l) { (a | b, _) -> 1, (_, 0..1) -> 2, (c, 3) -> 3 }»",
            "missing-case",
            "`(c, 2)`",
        ),
        ("let f(n: Node) = match n { _ -> 1, «a» -> 2 }", "unreachable-case", "never match"),
        ("game G { «x»: even 0 }", "dead-end", "Even loses"),
        ("concurrent game C { «s»: 0 { h, w -> s  g, t -> s  h, t -> s } }", "missing-row", "`g, w`"),
        ("concurrent game C { s: 0 { h, _ -> s  «h, w -> s» } }", "unreachable-row", "never match"),
        ("game «G» over Node { even = P }", "bad-game", "no `edges`"),
        (
            "game G over Node { even = P  edges = r  priority 1 = P  «priority 2 = Node» }",
            "bad-game",
            "`a` has two priorities",
        ),
        ("game G = load «\"nowhere.pg\"»", "unreadable", "nowhere.pg"),
    ]);
}

#[test]
fn evaluation() {
    check(&[
        ("system { nu X: Level = «X + 1» }", "out-of-range", "clamp(..., Level)"),
        ("show { n: Level | 6 / «n» == 2 }", "division-by-zero", "guard"),
        ("show «meet n: Level where n > 9. n + 1»", "out-of-range", "ranges over nothing"),
        ("assert «P == {b, c}»", "assertion-failed", "`P` also has {a}; `P` lacks {b, c}"),
        ("assert «<r> Node >= Node»", "assertion-failed", "only `Node` has {b, c}"),
        (
            "assert «true and forall n: Node. n != a implies n in P»",
            "assertion-failed",
            "take `n = b`; b is not in `P`",
        ),
        ("assert «count(P) == 2»", "assertion-failed", "`count(P)` is 1"),
        (
            "let m: Node -> Level = bot  assert «m == {b -> 1, _ -> 0}»",
            "assertion-failed",
            "at `(b)` `m` has 0 and the right side has 1",
        ),
    ]);
}

#[test]
fn monotonicity() {
    check(&[
        (
            "system over Node { mu X = P - «X» }",
            "not-monotone",
            "with the larger `X = {a}` it gives `{}`, which loses `a`",
        ),
        ("system over Node { mu X = Y  nu Y = !«X» }", "not-monotone", "the side of `Y` is not monotone in `X`"),
        ("let f(S: set Node) = mu X. S - «X»  show f(P)", "not-monotone", "both times `S = {a}`"),
        ("system { mu N: Level = match «N» { 0 -> 2, _ -> 1 } }", "not-monotone", "`N = 1` it gives `1`"),
        ("system { mu N: Level = 3 - «N» }", "not-monotone", "`N = 0` it gives `3`"),
        (
            "domain D = 0..99  system over D { mu X = if count(«X») == 50 then D else {} }",
            "not-monotone",
            "the larger `X` adds",
        ),
        (
            "domain D = 0..99  system over D { mu X = if count(«X») - count(X) == 1 then D else {} }",
            "monotonicity-unknown",
            "budget",
        ),
    ]);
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
fn habits_from_other_languages_get_one_error_each() {
    check(&[
        ("graph M { x -go-> x }  show <«go»> M", "unknown-name", "`edges(M, go)`"),
        ("show «<»> P", "syntax", "<edges(G)> X"),
        ("show «min»(1, 2)", "unknown-name", "`a & b`"),
        ("graph M { x «->» y -> z }", "syntax", "cannot be chained"),
        ("concurrent game C { s: 0 { h, h «->» s: 0.5, s: 0.5 } }", "syntax", "no probabilities"),
        ("show «{» x in Node | x == a }", "syntax", "x: Node"),
        ("show { x + 1 «|» x: Level }", "syntax", "begins with its variables"),
        ("show «forall» x in P. x == a", "syntax", "where x in S"),
        ("let f(x: Level) = «let» y = x + 1 in y * y", "syntax", "no local `let`"),
        ("show «{»a: 1, b: 2}", "syntax", "a -> 1"),
        ("show «[»true, false]", "syntax", "an array is a map"),
        ("system { «mu» X(n: Level) = {n} }", "syntax", "fn n."),
        ("show 1 «in» 1..2", "syntax", "{1..3}"),
        ("show clamp(3«,» 0..15)", "syntax", "name of a range"),
        ("show «sum» i: Level. i", "syntax", "count"),
        ("let f(x: Level) = match x { 0 -> 1, «n» -> 2 }", "unknown-name", "bind no names"),
        ("show { x: Level | x == «1 | 2» }", "suspicious-input", "x in {1, 2}"),
        ("let «b»: Node = a", "duplicate-name", "twice"),
        ("show !«{7, 9}»", "cannot-infer", "complement"),
    ]);
}

#[test]
fn a_fault_in_evaluation_is_an_error_on_every_backend() {
    let sources = [
        "system over Level { mu X = {0} | join m: Level where m in X. {m + 1} }",
        "show { x: Level | 6 / x > 1 and x > 0 }",
        "show forall x: Level. 6 / (3 - x) == 0",
        "let succ(i: Level): Level = i + 1  show { i: Level | succ(i) > 0 and i < 3 }",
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
