//! What each construct means, stated as assertions in the language itself.

use crate::language::manual::{files, read};
use crate::language::{BACKENDS, all_hold, holds_on_every_backend, report, repository, with_source};

const GRAPH: &str =
    "domain Node = {a, b, c, d}\nlet next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}\n";

#[test]
fn the_suite_holds_on_every_backend() {
    let sources: Vec<String> = files(&repository("tests/suite/holds"), "nfe").iter().map(|path| read(path)).collect();
    assert!(sources.len() > 10);
    for backend in BACKENDS {
        all_hold(&sources, &["--backend", backend]);
    }
}

#[test]
fn a_value_names_a_label_of_a_loaded_graph() {
    let folder = with_source(
        "graph M = load \"m.aut\"  domain Act = {\"put(1)\", tau}
         assert { a: Act | (0, 1) in edges(M, a) } == {\"put(1)\"}",
    );
    assert_eq!(
        folder.write("m.aut", "des (0, 2, 2)\n(0, \"put( 1 )\", 1)\n(1, \"tau\", 0)\n").ok(&["check", "a.nfe"]),
        "assertions: 1 passed"
    );
}

#[test]
fn loaded_files_are_relative_and_keep_their_numbers_and_labels() {
    let folder = with_source(
        "game G = load \"g.pg\"  graph M = load \"m.aut\"
         assert win(G, even) == {10, \"b\"} and initial(G) == 30 and G.30 in priority(G, 3)
         assert edges(M, \"b | a(1)\") == {(1, 0)} and initial(M) == 1 and {0..1} == M",
    );
    folder.write("g.pg", "parity 30;\nstart 30;\n10 2 0 20,30;\n20 1 1 10 \"b\";\n30 3 1 30;\n");
    folder.write("m.aut", "des (1, 2, 2)\n(0, \"a\", 1)\n(1, \"a(1)|b\", 0)\n");
    assert_eq!(
        crate::language::Folder::new().ok(&["check", folder.path("a.nfe").to_str().unwrap()]),
        "assertions: 2 passed"
    );
}

#[test]
fn depth_counts_the_alternation_that_matters() {
    let cases = [
        ("mu X = Node  nu Y = X", 0),
        ("nu X = X & Y  mu Y = <next> Y", 1),
        ("nu X = Y  mu Y = X", 1),
        ("nu X = Y  mu Y = X | <next> Y", 2),
        ("nu X = mu Y. X | <next> Y", 2),
        ("nu X = X & mu Y. {a} | <next> Y", 1),
        ("nu X = reach(X)", 2),
        ("nu X = !(nu Y. !X & [next] Y)", 2),
        ("mu X = Y  nu Y = Z  mu Z = X | Y | Z", 3),
        ("mu X = Y | W  nu Y = X & Y  mu Z = Z | X  nu W = W & Z", 2),
    ];
    for (equations, depth) in cases {
        let source = format!("{GRAPH}let reach(S: set Node) = mu R. S | <next> R\nsystem over Node {{ {equations} }}");
        let system = &report(&source, &[])["systems"][0];
        assert_eq!(
            (&system["depth"], system["chain"].as_array().unwrap().len()),
            (&depth.into(), depth),
            "{equations}"
        );
    }
}

#[test]
fn printed_values_parse_back() {
    let prelude = "domain E = {plain, \"two words\", \"mu\", \"q\\\"\\n\", -3}  lattice D = { bot < l < top }
                   domain P = (e: E, n: -1..1)  domain F = bool -> D  domain G = P -> bool\n";
    for (ty, expression) in
        [("set P", "P"), ("set F", "F"), ("G", "top"), ("(x: bool) -> bool", "fn r. r.x"), ("(set E, D)", "(E, bot)")]
    {
        let source = format!("{prelude}let v: {ty} = {expression}\n");
        let printed = with_source(&source).ok(&["eval", "a.nfe", "v"]);
        holds_on_every_backend(&format!("{source}assert v == {printed}"));
    }
}
