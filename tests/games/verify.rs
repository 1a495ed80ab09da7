//! `nfe verify` names each way in which a solution fails.

use crate::games::{SMALL, SMALL_SOLUTION, solve, verify};

#[test]
fn other_solvers_spellings_are_accepted() {
    for solution in [SMALL_SOLUTION, "paritysol 3;\r\n2 1 2;\r\n1 0 0;\r\n0 0 1;", "0 0 1; 1 0; 2 1 2;"] {
        assert_eq!(
            verify(SMALL, solution).success(),
            "verified: both strategies win; of 3 vertices, Even has 2 and Odd 1\n"
        );
    }
}

#[test]
fn each_failure_is_named_with_its_vertices() {
    let cases = [
        ("0 0 1; 2 1 2;", "unsolved vertex: no winner is given for 1"),
        ("0 0; 1 0; 2 1 2;", "missing move: Even is said to win its own vertex 0"),
        ("0 0 0; 1 0; 2 1 2;", "illegal move: there is no edge from 0 to 0"),
        ("0 0 9; 1 0; 2 1 2;", "illegal move: the move at vertex 0 leads to no vertex"),
        ("0 0 2; 1 0; 2 1 2;", "Even's region can be left: Even's own move goes from 0 to 2"),
        ("0 1; 1 0; 2 1 2;", "Odd's region can be left: Even can move from 0 to 1"),
        ("0 1; 1 1 0; 2 1 2;", "losing cycle: against Odd's moves, Even can repeat 0 -> 1 -> 0"),
    ];
    for (solution, message) in cases {
        verify(SMALL, solution).refused_with(1, &[message]);
    }
}

#[test]
fn what_is_no_solution_of_this_game_is_bad_input() {
    verify(SMALL, "0 0 1;\n7 0;\n").refused_with(2, &["<stdin>:2", "no vertex 7"]);
    verify(SMALL, "0 0 1;\n0 1;\n").refused_with(2, &["<stdin>:2", "twice"]);
    verify(SMALL, "0 0 1;\n1 2;\n").refused_with(2, &["<stdin>:2", "must be 0"]);
    verify(SMALL, SMALL).refused_with(2, &["a game, not a solution"]);
    verify(SMALL_SOLUTION, SMALL).refused_with(2, &["a solution, not a game"]);
    verify(SMALL, "{\"version\": 1,\n").refused_with(2, &["not a decomposition"]);
}

#[test]
fn a_decomposition_is_checked_down_to_its_stated_shape() {
    let json = solve(SMALL, &["--decomposition"]).success();
    assert!(verify(SMALL, &json).success().contains("both decompositions win"));
    let cases = [
        ("\"top\":[0,1]", "\"top\":[0]", 1, "unsolved vertex"),
        ("\"top\":[2]", "\"top\":[2,1]", 1, "vertex 1 is listed a second time"),
        ("\"priority\":2", "\"priority\":0", 1, "vertex 0 has too high a priority"),
        ("\"priority\":2", "\"priority\":4", 1, "not below its parent's"),
        ("\"parent\":0", "\"parent\":7", 1, "out of order"),
        ("\"tree\":\"[[]]\"", "\"tree\":\"[]\"", 1, "`tree` of Even's"),
        ("\"strahler_number\":1", "\"strahler_number\":2", 1, "`strahler_number`"),
        ("\"top\":[2]", "\"top\":[5]", 2, "no vertex 5"),
        ("\"version\":1", "\"version\":2", 2, "version 2"),
    ];
    for (right, wrong, status, message) in cases {
        verify(SMALL, &json.replacen(right, wrong, 1)).refused_with(status, &[message]);
    }
}
