//! Completion by scope and type.

use crate::editor::buffer::{Buffer, list};
use serde_json::json;

const PRELUDE: &str = "domain Node = {a, b}
domain Pos = (x: 0..3, turn: bool)
let N = 3
let Goal: set Node = {a}
graph M { idle -req-> busy }
game G { v: even 0 -> v }
";

#[test]
fn the_best_candidates_come_first_and_the_impossible_never() {
    let mut buffer = Buffer::new(json!({"solve": "onRequest"}));
    for (text, first, absent) in [
        ("assert $0 in Goal", &["a", "b"][..], "idle"),
        ("let Z: set Node = $0", &["Goal", "Node"], "Z"),
        ("let Z: set Node = {a, $0", &["a", "b"], "idle"),
        ("system over Node {\n  nu X = Goal & $0\n  mu Y = X\n}", &["Y", "X", "Goal"], "assert"),
        ("graph R over s: Pos {\n  rule up -> s with { $0 }\n}", &["x", "turn"], "Goal"),
        ("graph R over s: Pos {\n  rule up where s.$0 -> s\n}", &["x", "turn"], "Goal"),
        ("graph R over s: Pos {\n  rule up -> s\n  $0\n}", &["rule"], "Goal"),
        ("graph R over s: Pos { rule up -> s  rule down -> s }\nshow edges(R, up, $0)", &["up", "down"], "req"),
        ("show let near = a; a == $0", &["near"], "idle"),
        ("import $0", &["temporal", "games"], "Goal"),
        ("system over Node {\n  nu X = X\n  $0\n}", &["mu", "nu"], "Goal"),
        ("show (exists inner: Node. true) and forall s: Node. a == $0", &["s"], "inner"),
        ("show { p: Pos | p.$0 }", &["x", "turn"], "Goal"),
        ("show M.$0", &["idle", "busy"], "a"),
        ("show edges(M, $0)", &["req"], "idle"),
        ("show win(G, $0", &["even", "odd"], "Goal"),
        ("show win($0", &["G", "M"], "Goal"),
        ("let Z: set No$0", &["G", "M", "Pos", "Node"], "Goal"),
        ("let f(n: Node) = match n { $0 }", &["a", "b"], "Goal"),
        ("game H {\n  p: even 1 -> $0\n  q: odd 2 -> p\n}", &["p", "q"], "v"),
        ("game H {\n  p: $0\n}", &["even", "odd"], "p"),
        ("concurrent game C {\n  s: 1 {\n    up, down -> s\n    $0\n  }\n}", &["up", "down"], "s"),
        ("sys$0", &["import", "let", "domain", "lattice", "system"], "Goal"),
        ("assert a $0", &["and"], "Goal"),
        ("show 1 // Go$0", &[], "Goal"),
        ("let Na$0", &[], "Node"),
    ] {
        buffer.open(&format!("{PRELUDE}{text}"));
        let found = buffer.ask("completion");
        let labels: Vec<_> = list(&found["items"]).iter().map(|item| item["label"].as_str().unwrap()).collect();
        assert!(labels.starts_with(first) && !labels.contains(&absent), "{text}: {labels:?}");
    }
}

#[test]
fn a_function_comes_as_a_snippet_that_replaces_the_word() {
    let mut buffer = Buffer::solved(&format!("{PRELUDE}show at$0"));
    let found = buffer.ask("completion");
    let attr = list(&found["items"]).iter().find(|item| item["label"] == "attr").unwrap();
    assert!(buffer.edited(&json!([attr["textEdit"]])).ends_with("show attr(${1:game}, ${2:player}, ${3:target})"));
}

#[test]
fn a_long_list_is_cut_and_narrows_with_typing() {
    let names: Vec<_> = (0..2000).map(|number| format!("v{number}")).collect();
    let mut buffer = Buffer::solved(&format!("domain D = {{{}}}\nshow D.v199$0", names.join(", ")));
    let found = buffer.ask("completion");
    assert_eq!((list(&found["items"]).len(), &found["isIncomplete"]), (11, &json!(true)));
}

#[test]
fn paths_are_completed_with_the_files_that_suit() {
    let mut buffer = Buffer::new(json!({"solve": "onRequest"}));
    std::fs::create_dir(buffer.folder.path().join("sub")).unwrap();
    for name in ["a.pg", "b.aut", "c.nfe", "d.prism", "model.nfe", "notes.txt", ".hidden.pg", "sub/e.pg.gz"] {
        std::fs::write(buffer.folder.path().join(name), "").unwrap();
    }
    for (text, offered, after) in [
        ("game G = load \"$0\"", &["a.pg", "d.prism", "sub/"][..], "game G = load \"a.pg\""),
        ("graph M = load \"$0\nshow 1", &["b.aut", "d.prism", "sub/"], "graph M = load \"b.aut\nshow 1"),
        ("concurrent game C min = load \"$0\"", &["d.prism", "sub/"], "concurrent game C min = load \"d.prism\""),
        ("import \"$0\"", &["c.nfe", "sub/"], "import \"c.nfe\""),
        ("game G = load \"sub/e$0x.pg\"", &["e.pg.gz"], "game G = load \"sub/e.pg.gz\""),
        ("show \"$0\"", &[], ""),
    ] {
        buffer.open(text);
        let found =
            buffer.try_ask("completion", json!({"context": {"triggerKind": 2, "triggerCharacter": "\""}})).unwrap();
        assert_eq!(list(&found["items"]).iter().map(|item| &item["label"]).collect::<Vec<_>>(), offered, "{text}");
        if let Some(first) = list(&found["items"]).first() {
            assert_eq!(buffer.edited(&json!([first["textEdit"]])), after);
        }
    }
}
