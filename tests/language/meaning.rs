//! What each construct means, stated as assertions in the language itself.

use crate::language::{holds_on_every_backend, report, with_source};

const GRAPH: &str =
    "domain Node = {a, b, c, d}\nlet next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}\n";

#[test]
fn the_first_equation_is_outermost() {
    holds_on_every_backend(
        "system { mu P: bool = Q  nu Q: bool = P }  system { nu R: bool = S  mu S: bool = R }
         assert not P and not Q and R and S
         assert (nu X: bool. mu X. X) == false
         assert !(mu X: bool. X or mu X. X)",
    );
}

#[test]
fn arithmetic_is_exact() {
    holds_on_every_backend(
        "domain L = -2..5
         assert { s: L, t: L | t == s + 1 and s >= 4 } == {(4, 5)}
         assert -7 / 2 == -4 and -7 % 2 == 1 and 7 / -2 == -3 and 7 % -2 == 1
         assert 9223372036854775807 + 1 == 9223372036854775808 and -9223372036854775808 / -1 > 0
         assert (meet n: L. n + 20) notin L and 9 notin L and (9, 0) notin { s: L, t: L | true }
         assert { s: L | 5 in {s - 1, s + 1} } == {4}
         assert clamp(99, L) == 5 and clamp(-99, L) == -2 and 1 + 2 * 3 - 4 - 1 == 2
         let square: L -> 0..25 = fn n. n * n
         assert { s: L | s < 5 and square(s + 1) == 1 } == {-2, 0}
         assert { s: L | s != 0 and 4 % s == 0 } == {-2..-1, 1..2, 4}",
    );
}

#[test]
fn ranges_may_span_all_64_bits() {
    holds_on_every_backend(
        "domain Wide = -9223372036854775807..9223372036854775807
         system { nu X: Wide = clamp(X / 2, Wide) & 5 }  assert X == 0",
    );
}

#[test]
fn types_are_inferred_from_any_use() {
    holds_on_every_backend(&format!(
        "{GRAPH}let Goal = {{c}}
         let pre(X) = <next> X
         let succ(n) = n + 1
         system {{ nu Outer = Inner  mu Inner = Goal | pre(Inner)  nu Flag = Flag and a in Outer }}
         assert Outer == {{a, b, c}} and Flag and succ(1) == 2
         assert (mu Z. Goal | <next> Z) == Outer and count(nu Z. <next> Z) == 4
         assert forall s, t. (s, t) in next implies s != t or s == d
         assert {{}} <= Goal and Goal != top and bot == Goal - Goal"
    ));
}

#[test]
fn elements_resolve_by_context() {
    holds_on_every_backend(
        "domain A = {x, y, \"two words\", 7}  domain B = {y, z}  lattice D = { bot < l < top, bot < r < top }
         let z = 3
         assert y in A and y in B and B.y != z and A.\"two words\" in {\"two words\"} and 7 in A and z == 3
         assert forall y: B. y in B
         assert l | r == top and l & r == bot and not l <= r",
    );
}

#[test]
fn longer_tuples_contract_their_last_columns() {
    holds_on_every_backend(
        "domain S = {s, t}  domain M = {m, n}
         let r: set (S, M, S) = {(s, m, s), (s, m, t), (s, n, t)}
         assert <r> {s} == {(s, m)} and [r] {t} == {(s, n), (t, m), (t, n)}
         let Last: set (M, S) = {(n, t)}
         assert <r> Last == {s} and converse(<r> {t}) == {(m, s), (n, s)}",
    );
}

#[test]
fn records_tuples_and_maps_are_ordered_by_their_parts() {
    holds_on_every_backend(
        "domain L = 0..3  domain P = (x: L, on: bool)
         let p: P = (on: true, x: 1)
         let m: (L, bool) -> L = fn n, b. if b then n else 0
         let nested: L -> L -> L = fn a, b. a & b
         assert p | (2, false) == (x: 2, on: true) and not p <= (3, false) and p.x == 1
         assert m(2, true) == 2 and m((2, false)) == 0 and nested(3, 2) == nested(2)(3)
         assert (join n: L where n < 0. n) == 0 and (meet n: L where n < 0. n) == 3
         system { mu R: (S: set L, n: L) = (R.S | {R.n} | {0..3}, clamp(count(R.S) - 2, L)) }
         assert R == (L, 2)",
    );
}

#[test]
fn graphs_and_games_answer_their_built_ins() {
    holds_on_every_backend(
        "graph M { idle -req-> busy  busy -done-> idle  busy -> busy, broken }
         assert initial(M) == idle and edges(M, req) == {(idle, busy)} and count(edges(M)) == 4
         assert [edges(M)] {} == {broken}
         game G { a: even 2 -> b, c  b: odd 1 -> a  c: odd 3 -> c  stuck: odd 1 }
         game H min { a: even 2 -> b, c  b: odd 1 -> a  c: odd 3 -> c }
         assert win(G, even) == {a, b, stuck} and G.c in win(G, odd) and win(H, even) == {}
         assert owned(G, even) == {a} and priority(G, 1) == {b, stuck} and priority(H, 3) == {c} and priority(G, 9) == {}
         assert cpre(G, even, {c}) == {a, c, stuck} and cpre(G, odd, {c}) == {c} and attr(G, even, {c}) == G",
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
fn monotonicity_by_meaning_scales_to_large_sets() {
    holds_on_every_backend(
        "domain D = 0..999  let P = { n: D | n % 2 == 0 }
         system over D { mu X = (P - X) | X  nu Y = if 0 in Y then Y | P else Y & P }
         assert X == P and Y == D",
    );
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

#[test]
fn a_set_of_numbers_takes_its_domain_from_each_use() {
    holds_on_every_backend(
        "domain State = (pc: 0..5, x: 0..9)  domain Process = 0..2
         let Critical = {1, 2}  let Calm = !Critical  let Bad = {7, 8}  let e = {(11, 12), (12, 13)}
         assert count({ s: State | s.pc in !Critical }) == 40 and count({ s: State | s.pc in Calm }) == 40
         assert count({ x: 0..9 | x in !Bad }) == 8 and Process - Critical == {0}
         assert {1, 2} <= {1, 2, 9} and {21} != {22} and count({1, 2} | {2, 9}) == 3
         assert (mu X. {13} | <e> X) == {11, 12, 13} and [e] {} == {13}",
    );
}

#[test]
fn patterns_name_fields() {
    holds_on_every_backend(
        "domain R = (x: bool, n: 0..2)
         let m: R -> 0..9 = {(n: 1..2, x: true) -> 5, (x: false) -> 1, _ -> 0}
         assert m((true, 2)) == 5 and m((false, 2)) == 1 and m((true, 0)) == 0",
    );
}
