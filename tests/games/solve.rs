//! The flags of `nfe solve`.

use crate::games::{SMALL, SMALL_SOLUTION, nfe_with, solve, verify};
use serde_json::{Value, json};

/// Each loop is a dominion of Odd that Even can only be forced into after the one before.
const TWO_ROUNDS: &str = "0 1 1 0;\n1 2 0 0;\n2 1 0 1,2;\n3 2 0 3;\n";

#[test]
fn no_setting_changes_the_answer() {
    for tree in ["auto", "complete", "parys", "succinct", "strahler"] {
        for flags in
            [&["--verify"][..], &["--no-prune"], &["--backend", "oracle"], &["--backend", "oracle", "--no-prune"]]
        {
            assert_eq!(solve(SMALL, &[&["--tree", tree], flags].concat()).success(), SMALL_SOLUTION);
        }
    }
}

#[test]
fn min_parity_reads_the_game_the_other_way() {
    let game = "0 2 0 1;\n1 1 0 0;\n";
    assert_eq!(solve(game, &[]).success(), "paritysol 1;\n0 0 1;\n1 0 0;\n");
    assert_eq!(solve(game, &["--min-parity"]).success(), "paritysol 1;\n0 1;\n1 1;\n");
    let check = |flags: &[&str]| nfe_with(&[("g", game)], &[&["verify", "g", "-"], flags].concat(), "0 1;\n1 1;\n").0;
    check(&["--min-parity"]).success();
    check(&[]).refused_with(1, &["losing cycle", "--min-parity"]);
}

#[test]
fn other_formats_get_a_verdict_and_refuse_the_flags_for_games() {
    let bes = "pbes nu X = Y; mu Y = X; init Y;";
    let run = |flags: &[&str]| nfe_with(&[("x.bes", bes)], &[&["solve", "x.bes"], flags].concat(), "").0;
    for flags in [&[][..], &["--verify"], &["--backend", "oracle"], &["--trace"]] {
        assert_eq!(run(flags).success(), "true\n");
    }
    run(&["--min-parity"]).refused_with(2, &["PGSolver games only"]);
    run(&["--decomposition"]).refused_with(2, &["nfe convert"]);
}

#[test]
fn the_answer_can_go_to_a_file_and_stats_go_to_standard_error() {
    let (output, folder) = nfe_with(&[], &["solve", "-", "-o", "out.sol", "--stats", "--backend", "oracle"], SMALL);
    assert_eq!(std::fs::read_to_string(folder.path("out.sol")).unwrap(), SMALL_SOLUTION);
    for field in ["calls: ", "attractors: ", "evaluations: "] {
        let count: u64 = output.err.lines().find_map(|line| line.strip_prefix(field)).unwrap().parse().unwrap();
        assert!(count > 0, "{field}");
    }
    assert_eq!(output.success(), "");
}

#[test]
fn the_game_is_never_overwritten() {
    solve(SMALL, &["-o", "./game.pg"]).refused_with(2, &["is an input"]);
    solve(SMALL, &["--trace=game.pg"]).refused_with(2, &["is an input"]);
}

#[test]
fn a_time_limit_gives_status_3_and_no_answer() {
    let ring: String =
        (0..60).map(|vertex| format!("{vertex} {vertex} {} {};\n", vertex % 2, (vertex + 1) % 60)).collect();
    solve(&ring, &["--no-prune", "--timeout", "0.05"]).refused_with(3, &["time limit"]);
    solve(SMALL, &["--timeout", "soon"]).refused_with(2, &["number of seconds"]);
}

#[test]
fn with_small_trees_only_what_is_certain_is_printed() {
    let enough = solve(TWO_ROUNDS, &["--even-tree", "[]", "--odd-tree", "[[][]]", "--verify"]).success();
    assert_eq!(enough, solve(TWO_ROUNDS, &[]).success());
    let output = solve(TWO_ROUNDS, &["--odd-tree", "⟨⟨⟩⟩"]);
    assert_eq!((output.status, output.out.as_str()), (Some(3), "paritysol 3;\n0 1 0;\n1 1;\n3 0 3;\n"));
    assert!(output.err.contains("certain for 3 of 4") && output.err.contains("to Even: 2\n"), "{}", output.err);
    verify(TWO_ROUNDS, &output.out).refused_with(1, &["unsolved vertex", "for 2"]);
    solve(TWO_ROUNDS, &["--odd-tree", "[[]"]).refused_with(2, &["`]` is needed"]);
    solve(TWO_ROUNDS, &["--odd-tree", "[]", "--backend", "oracle"]).refused_with(2, &["explicit"]);
}

#[test]
fn a_decomposition_has_its_nodes_trees_and_strahler_numbers() {
    let json: Value = serde_json::from_str(&solve(TWO_ROUNDS, &["--decomposition", "--verify"]).success()).unwrap();
    let node = |parent: Value, priority, top: &[u32], attracted: &[u32]| json!({ "parent": parent, "priority": priority, "top": top, "attracted": attracted });
    let odd = [node(Value::Null, 3, &[], &[]), node(0.into(), 1, &[0], &[1]), node(0.into(), 1, &[2], &[])];
    let expected = json!({
        "version": 1,
        "even": { "tree": "[]", "strahler_number": 1, "nodes": [node(Value::Null, 2, &[3], &[])] },
        "odd": { "tree": "[[][]]", "strahler_number": 2, "nodes": odd },
    });
    assert_eq!(json, expected);
}

#[test]
fn the_highest_priorities_have_a_decomposition_but_no_listed_tree() {
    let game = "0 18446744073709551615 1 0;\n1 0 0 1;\n";
    let decomposition = solve(game, &["--decomposition"]).success();
    assert!(decomposition.contains("\"tree\":null") && decomposition.contains("18446744073709551616"));
    verify(game, &decomposition).success();
    solve(game, &["--even-tree", "[]"]).refused_with(3, &["renumber"]);
}

#[test]
fn the_trace_is_one_json_object_for_each_step() {
    let (output, folder) = nfe_with(&[], &["solve", "-", "--trace=t.jsonl", "--stats"], TWO_ROUNDS);
    let trace = std::fs::read_to_string(folder.path("t.jsonl")).unwrap();
    assert_eq!(trace, solve(TWO_ROUNDS, &["--trace"]).err);
    let events: Vec<Value> = trace.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let named = |name: &str| events.iter().filter(|event| event["event"] == name).collect::<Vec<_>>();
    assert!(output.err.contains(&format!("\ncalls: {}\n", named("call").len())));
    assert_eq!((named("call").len(), named("descend").len()), (named("return").len(), named("remove").len()));
    let first = json!({
        "version": 1, "event": "descend", "depth": 0, "priority": 2, "player": "even", "even_place": [], "odd_place": [0],
        "subgame": [0], "target": [1, 3], "attractor": [1, 2, 3],
    });
    assert_eq!(named("descend")[0], &first);
    assert_eq!(events.last().unwrap()["subgame"], json!([3]));
}
