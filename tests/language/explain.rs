//! `nfe explain`

use crate::language::with_source;

const BUCHI: &str = "domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
let Goal: set Node = {b, c}
system over Node { nu X = Y  mu Y = Goal & <next> X | <next> Y }
";

fn explain(source: &str, claim: &str, flags: &[&str]) -> String {
    with_source(source).ok(&[&["explain", "a.nfe", claim], flags].concat())
}

#[test]
fn a_member_is_traced_to_the_loop_and_its_fixpoint_on_every_backend() {
    for backend in crate::language::BACKENDS {
        let expected = "`a in X` is true.
This run shows it:
start a
      - in `X`
 loop for ever
   1. next: b
   2. next: a
      meets `Y`, by `Goal & <next> X`
Step by step:
  1. `a in X` because `a in Y`
  2. `a in Y` because `b in Y`, by `<next> Y`
  3. `b in Y` because `a in X`, by `Goal & <next> X`
Step 3 closes a loop back to step 1. Its outermost fixpoint is `nu X`, and a greatest fixpoint keeps whatever supports itself.";
        assert_eq!(explain(BUCHI, "a in X", &["--backend", backend]), expected);
    }
}

#[test]
fn an_outsider_is_traced_to_a_least_fixpoint() {
    for backend in crate::language::BACKENDS {
        let text = explain(BUCHI, "d in X", &["--backend", backend]);
        assert!(
            text.contains("2. `d notin Y` because `d notin Goal` and `d notin Y`")
                && text.contains("on itself. Its outermost fixpoint is `mu Y`"),
            "{text}"
        );
    }
}

#[test]
fn a_compound_claim_is_followed_down_to_a_solution() {
    let text = explain(&format!("{BUCHI}let Bad = Node - X"), "Goal & Bad == {}", &[]);
    assert!(
        text.contains("also has {c}")
            && text.contains("because `c in Goal` and `c in Bad`")
            && text.contains("`c notin X` because"),
        "{text}"
    );
}

#[test]
fn games_are_explained_by_their_moves() {
    let text = explain("game G { a: even 2 -> b, c  b: odd 1 -> a  c: odd 3 -> c }", "b in win(G, odd)", &[]);
    assert!(text.contains("Even wins from `b`") && text.contains("at `a` (priority 2), Even moves to `b`"), "{text}");
    assert!(text.contains("Its highest priority is 2"), "{text}");
}

#[test]
fn a_concurrent_state_is_explained_by_its_ranking() {
    let snowball = std::fs::read_to_string(crate::language::repository("examples/concurrent/snowball.nfe")).unwrap();
    let text = explain(&snowball, "hiding in almost(Snowball, even)", &[]);
    assert!(
        text.contains("is false") && text.contains("limit only") && text.contains("`hide`: weight 1, `run`: weight ε"),
        "{text}"
    );
}

#[test]
fn numbers_are_explained_by_their_bounds() {
    let source = "domain V = 0..3  domain D = 0..9
                  system { nu Far: V -> D = fn v. if v == 0 then 0 else meet w: V where w == v - 1. clamp(Far(w) + 2, D) }";
    let text = explain(source, "Far(2) == 5", &[]);
    assert!(
        text.contains("1. `Far(2) <= 4` because `Far(1) <= 2`") && text.contains("3. `Far(0) <= 0` outright"),
        "{text}"
    );
    let text = explain(source, "Far(2) == 1", &[]);
    assert!(text.contains("1. `Far(2) >= 4` because `Far(1) >= 2`"), "{text}");
}

#[test]
fn only_truth_values_are_explained() {
    with_source(BUCHI).run(&["explain", "a.nfe", "X"]).refused(2, "as in `a in X`");
}

#[test]
fn a_true_inclusion_is_explained_by_one_of_its_own_elements() {
    assert!(explain(BUCHI, "{b} <= X", &[]).contains("1. `b in X`"));
    assert!(!explain(BUCHI, "{} <= X", &[]).contains("1. "));
}

#[test]
fn an_argument_enters_arguments_and_tells_instances_apart() {
    let source = "domain Node = {a, b, c}  let r: set (Node, Node) = {(a, b), (a, c), (b, a), (c, a)}
let Goal(j: 1..2): set Node = if j == 1 then {b} else {c}
let pre(X: set Node) = <r> X
let Start = mu R: set Node. {a} | pre(R & {})
system over Node { nu Z = meet j: 1..2. mu Y. Goal(j) & pre(Z) | pre(Y) }";
    for backend in crate::language::BACKENDS {
        let text = explain(source, "a in Z & pre(pre(Start))", &["--backend", backend]);
        let parts = [
            "`a in Y` for `j = 1` because `b in Y` for `j = 1`",
            "`a in Y` for `j = 2` because `c in Y` for `j = 2`",
            "`a in Start` outright",
        ];
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn long_states_get_names_that_say_what_changed() {
    let source = "import temporal
graph M over s: (first: 0..1, second: 0..1, third: bool) from (0, 0, true) {
  rule left -> s with { first = 1 }
  rule right(k: 1..1) -> s with { second = k }
}";
    let text = explain(source, "initial(M) in EF(edges(M), {})", &[]);
    let parts = [
        "`#1 notin EF(edges(M), {})` because `#2 notin",
        "#1 is (first: 0, second: 0, third: true)",
        "#2 is #1 after right(1): second = 1",
    ];
    assert!(parts.iter().all(|part| text.contains(part)) && !text.contains("run"), "{text}");
}
