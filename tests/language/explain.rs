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
  1. `a in X` because `a in Y`
  2. `a in Y` because `b in Y`, by `<next> Y`
  3. `b in Y` because `a in X`, by `Goal & <next> X`
Step 3 closes a loop back to step 1. Its outermost fixpoint is `nu X`, and a greatest fixpoint keeps whatever supports itself.";
        assert_eq!(explain(BUCHI, "a in X", &["--backend", backend]), expected);
    }
}

#[test]
fn an_outsider_is_traced_to_a_least_fixpoint() {
    for backend in ["explicit", "oracle"] {
        let text = explain(BUCHI, "d in X", &["--backend", backend]);
        assert!(
            text.contains("2. `d notin Y` because `d notin Y`")
                && text.contains("on itself. Its outermost fixpoint is `mu Y`"),
            "{text}"
        );
    }
}

#[test]
fn a_compound_claim_is_followed_down_to_a_solution() {
    let text = explain(&format!("{BUCHI}let Bad = Node - X"), "Goal & Bad == {}", &[]);
    assert!(
        text.contains("also has {c}") && text.contains("c is not in `X`") && text.contains("1. `c notin X`"),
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
fn a_long_argument_is_abridged() {
    let source = "domain D = 0..999\nsystem over D { mu X = {999} | { s: D | s + 1 in X } }";
    let text = explain(source, "0 in X", &[]);
    assert!(
        text.lines().count() < 15
            && text.contains("… 990 more steps")
            && text.contains("1000. `999 in X` outright, by `{999}`"),
        "{text}"
    );
}

#[test]
fn only_truth_values_are_explained() {
    with_source(BUCHI).run(&["explain", "a.nfe", "X"]).refused(2, "as in `a in X`");
}

/// In each argument, the loop's fixpoint must be of the kind that gives the claim its value.
#[test]
fn every_loop_in_the_generated_systems_is_decided_the_right_way() {
    for source in crate::language::systems::sources().iter().step_by(3) {
        let node = crate::language::systems::first_node(source);
        let answer = source.lines().find(|line| line.starts_with("assert X0")).unwrap().contains(&format!("{{{node}"));
        for backend in ["explicit", "oracle"] {
            let text = explain(source, &format!("{node} in X0"), &["--backend", backend]);
            assert!(
                text.contains(&format!("1. `{node} {} X0`", if answer { "in" } else { "notin" })),
                "{source}\n{text}"
            );
            assert!(!text.contains(if answer { "fixpoint is `mu X" } else { "fixpoint is `nu X" }), "{source}\n{text}");
        }
    }
}

#[test]
fn a_true_inclusion_is_explained_by_one_of_its_own_elements() {
    assert!(explain(BUCHI, "{b} <= X", &[]).contains("1. `b in X`"));
    assert!(!explain(BUCHI, "{} <= X", &[]).contains("1. "));
}

/// Replays each step: its claim is true, and the side gives it with nothing but its supports to go on.
#[test]
fn every_step_of_an_argument_follows_from_its_supports() {
    let mut replays = Vec::new();
    for source in crate::language::systems::sources().iter().filter(|source| !source.contains(" Z")) {
        let (declarations, system) = source.split_once("system ").unwrap();
        let sides: Vec<(&str, &str)> =
            system.lines().filter_map(|line| line.trim().get(3..)?.split_once(" = ")).collect();
        let text = explain(source, &format!("{} in X0", crate::language::systems::first_node(source)), &[]);
        for step in text.lines().filter(|line| line.contains(". `") && !line.contains(" more")) {
            let claims: Vec<Vec<&str>> = step
                .split(", by ")
                .next()
                .unwrap()
                .split('`')
                .skip(1)
                .step_by(2)
                .map(|claim| claim.split(' ').collect())
                .collect();
            let [element, relation, variable] = claims[0][..] else { panic!("{step}") };
            let value = |name: &str| {
                let members: Vec<&str> =
                    claims[1..].iter().filter(|claim| claim[2] == name).map(|claim| claim[0]).collect();
                format!(
                    "let {name}: set Node = {}{{{}}}\n",
                    if relation == "in" { "" } else { "!" },
                    members.join(", ")
                )
            };
            let (given, side): (String, _) = (
                sides.iter().map(|side| value(side.0)).collect(),
                sides.iter().find(|side| side.0 == variable).unwrap().1,
            );
            replays.push(format!("{declarations}{given}let Side: set Node = {side}\nassert {element} {relation} Side"));
            replays.push(format!("{source}assert {element} {relation} {variable}"));
        }
    }
    assert!(replays.len() > 40, "{}", replays.len());
    crate::language::all_hold(&replays, &[]);
}
