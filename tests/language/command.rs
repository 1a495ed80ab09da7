//! The surface of `nfe check` and `nfe eval`, which is a promise.

use crate::language::{Folder, Json, with_source};
use crate::support::Run;
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const SOURCE: &str =
    "domain D = {a, b}\nsystem S over D { nu X = Y  mu Y = {a} & X | Y }\nshow (X, 1)\nassert X == {b}\n";

#[test]
fn results_go_to_standard_output_and_diagnostics_to_standard_error_without_colour() {
    let run = with_source(SOURCE).run(&["check", "a.nfe"]);
    assert_eq!(run.status, Some(1));
    assert_eq!(
        run.out,
        "system S: depth 2 (nu X > mu Y)\n  nu X = {a}\n  mu Y = {a}\nshow (X, 1) = ({a}, 1)\nassertions: 1 failed\n"
    );
    let expected = "error[assertion-failed]: assertion failed: `X` also has {a}; `X` lacks {b}
 --> a.nfe:4:8
  |
4 | assert X == {b}
  |        ^^^^^^^^";
    assert_eq!(run.err.trim_end(), expected);
}

#[test]
fn json_has_these_fields() {
    let run = with_source(SOURCE).run(&["check", "a.nfe", "--format", "json"]);
    let range = |line, start, end| json!({ "start": { "line": line, "column": start }, "end": { "line": line, "column": end } });
    let variable = |name, sign| json!({ "name": name, "sign": sign, "type": "set D", "count": 1, "value": ["a"] });
    let expected = json!({ "version": 1, "status": 1, "files": [{
        "path": "a.nfe",
        "status": 1,
        "diagnostics": [{
            "code": "assertion-failed", "severity": "error", "message": "assertion failed: `X` also has {a}; `X` lacks {b}",
            "range": range(4, 8, 16), "related": [], "notes": [], "hint": null,
        }],
        "systems": [{
            "name": "S", "range": range(2, 1, 49), "depth": 2,
            "chain": [{ "name": "X", "sign": "nu" }, { "name": "Y", "sign": "mu" }],
            "variables": [variable("X", "nu"), variable("Y", "mu")],
        }],
        "shows": [{ "expression": "(X, 1)", "range": range(3, 6, 12), "type": "(set D, int)", "value": [["a"], 1] }],
        "assertions": [{
            "expression": "X == {b}", "range": range(4, 8, 16), "holds": false,
            "trace": { "states": ["a"], "labels": [], "loop": null },
        }],
    }]});
    assert_eq!((serde_json::from_str::<Json>(&run.out).unwrap(), run.err.as_str()), (expected, ""));
}

#[test]
fn json_writes_each_type_one_way() {
    let source = "domain P = (x: 0..1, y: bool)  let p: P = (1, true)  let m: bool -> P = fn b. (0, b)  show p  show m  show 9007199254740993";
    let values: Vec<Json> = crate::language::report(source, &[])["shows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|show| show["value"].clone())
        .collect();
    let map =
        json!([{ "key": false, "value": { "x": 0, "y": false } }, { "key": true, "value": { "x": 0, "y": true } }]);
    assert_eq!(values, [json!({ "x": 1, "y": true }), map, json!("9007199254740993")]);
}

#[test]
fn long_sets_are_abridged_for_people_and_whole_elsewhere() {
    let source = "domain D = 0..9999  show D";
    assert!(with_source(source).ok(&["check", "a.nfe"]).ends_with(", …} (10000 elements)"));
    assert!(with_source(source).ok(&["eval", "a.nfe", "D"]).ends_with("9998, 9999}"));
    assert_eq!(crate::language::report(source, &[])["shows"][0]["value"].as_array().unwrap().len(), 10000);
}

#[test]
fn a_map_is_a_table() {
    let out = with_source("domain D = {a, long}  let m: D -> 0..5 = {a -> 1, _ -> 5}  show m").ok(&["check", "a.nfe"]);
    assert_eq!(out, "show m =\n    a    -> 1\n    long -> 5");
}

#[test]
fn no_solve_checks_without_running_assertions() {
    assert_eq!(
        with_source(SOURCE).ok(&["check", "a.nfe", "--no-solve"]),
        "system S: depth 2 (nu X > mu Y)\nassertions: 1 not run"
    );
}

#[test]
fn max_depth_names_the_chain() {
    let folder = with_source(SOURCE);
    folder.ok(&["check", "a.nfe", "--no-solve", "--max-depth", "2"]);
    let run = folder.run(&["check", "a.nfe", "--no-solve", "--max-depth", "1"]);
    assert!(
        run.status == Some(1) && run.err.contains("error[depth-exceeded]") && run.err.contains("nu X > mu Y"),
        "{run:?}"
    );
}

#[test]
fn the_worst_status_wins_and_every_file_is_checked() {
    let folder = with_source(SOURCE);
    folder.write("b.nfe", "show nothing").write("c.nfe", "assert true");
    let run = folder.run(&["check", "a.nfe", "missing.nfe", "b.nfe", "c.nfe"]);
    assert!(
        run.status == Some(2)
            && run.err.contains("missing.nfe")
            && run.out.ends_with("== c.nfe\nassertions: 1 passed\n"),
        "{run:?}"
    );
}

#[test]
fn a_timeout_is_status_3_and_keeps_what_was_finished() {
    let source = "show 1\ndomain D = 0..999999999999\nsystem { mu N: D = clamp(N + 1, D) }\nassert N == top";
    let run = with_source(source).run(&["check", "a.nfe", "--timeout", "0.5"]);
    assert!(run.status == Some(3) && run.err.contains("a.nfe:3:1") && run.out.starts_with("show 1 = 1\n"), "{run:?}");
}

#[test]
fn github_annotations_escape_their_text() {
    let folder = Folder::new();
    let out = folder.write("a,b.nfe", "show 1 % \"%\\n\"").run(&["check", "a,b.nfe", "--format", "github"]).out;
    assert!(out.starts_with("::error file=a%2Cb.nfe,line=1,endLine=1,col=10,endColumn=15,title=unknown-name::unknown name `\"%25\\n\"`%0Ahelp: "), "{out}");
}

#[test]
fn eval_ignores_assertions_and_points_into_the_expression() {
    let folder = with_source(SOURCE);
    assert_eq!(folder.ok(&["eval", "a.nfe", "-count(D - X)"]), "-1");
    folder.run(&["eval", "a.nfe", "X | Z9"]).refused(2, "<expression>:1:5");
    folder.run(&["eval", "a.nfe", ""]).refused(2, "error[syntax]");
    assert_eq!(Run::of(folder.command(&["eval", "-", "D"]), SOURCE.as_bytes()).out, "{a, b}\n");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let run = with_source(
        "domain D = {\"\u{1b}[31m\u{9b}\"}  show D  show \"\u{1b}[31m\u{9b}\"  assert D == {} // \u{1b}]0;\u{9b}",
    )
    .run(&["check", "a.nfe"]);
    assert!(run.status == Some(1) && !(run.out + &run.err).contains(['\u{1b}', '\u{9b}']));
}

#[test]
fn watch_checks_again_when_a_loaded_file_changes() {
    let folder = with_source("game G = load \"g.pg\"  show win(G, even)");
    folder.write("g.pg", "0 0 0 0;\n");
    let mut child =
        folder.command(&["check", "a.nfe", "--watch"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    folder.write("g.pg", "0 11 0 0;\n");
    let second = lines.find(|line| line.ends_with("{}"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((first.unwrap(), second.unwrap()), ("show win(G, even) = {0}".into(), "show win(G, even) = {}".into()));
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Folder::new().ok(&["completions", shell]).contains("max-depth"));
    }
}

#[test]
fn the_file_of_another_tool_is_sent_to_the_right_command() {
    Folder::new().write("g", "parity 0;\n0 0 0 0;\n").run(&["check", "g"]).refused(2, "`nfe solve` solves it");
}
