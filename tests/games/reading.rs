//! The dialects of PGSolver files, and what is said about broken ones.

use crate::games::{SMALL, SMALL_SOLUTION, nfe, solve};

#[test]
fn every_dialect_gives_the_same_solution() {
    let dialects = [
        "0 2 0 2,1;\n1 1 1 0;\n2 3 1 2;",
        "parity 3;\n0 2 0 2,1;\n1 1 1 0;\n2 3 1 2;\n",
        "parity 18446744073709551615;\nstart 1;\n0 2 0 2, 1;\n1 1 1 0,0,0;\n2 3 1 2;\n",
        "parity 2;\r\n2 3 1 2;\r\n0 2 0 2,1;\r\n1 1 1 0;\r\n",
        "% three\nparity 2; % \"\n0 2 0 2,% ;\n1;\n1 1 1 0 \"%\";\n2 3 1 2;% end",
        "parity 2;\n0 2 0 2,1 \"0\"\n1 1 1 0 \"1\"\n2 3 1 2 \"2\"",
        "parity 2\r\nstart 1\r\n0 2 0 2,1\r\n1 1 1 0 % back\r\n2 3 1 2\r\n",
        "parity 2;\r0 2 0 2,1;\r1 1 1 0;\r2 3 1 2;\r",
        "parity 2; 0\t2 0 2 , 1 ; 1 1 1\n0;;\n\n2 3 1 2;;",
        "0 18446744073709551614 0 2,1;\n1 4294967297 1 0;\n2 18446744073709551615 1 2;\n",
        "0 2 0 2,1 \"x; y, 1 1\";\n1 1 1 0 \"say \\\"hi\\\";\";\n2 3 1 2 \"C:\\\";\n",
        "\u{feff}parity\u{a0}2;\n0 2 0 2,1 “é”;\n1 1 1 0 \"\";\n000000000002 3 1 2;\n",
    ];
    for game in dialects {
        assert_eq!(solve(game, &[]).success(), SMALL_SOLUTION, "{game}");
    }
    assert_eq!(nfe(&["solve", "-"], SMALL).success(), SMALL_SOLUTION);
}

#[test]
fn ids_of_any_size_and_with_gaps_come_back_as_they_were() {
    let mut ids: Vec<u64> = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]).collect();
    ids.extend([12_345_678, 7_654_321, u32::MAX.into(), 1 << 32, u64::MAX]);
    let next = |index: usize| ids[(index + 1) % ids.len()];
    let game: String = (0..ids.len()).rev().map(|index| format!("{} 2 0 {};\n", ids[index], next(index))).collect();
    let mut moves: Vec<(u64, u64)> = (0..ids.len()).map(|index| (ids[index], next(index))).collect();
    moves.sort_unstable();
    let expected: String = moves.iter().map(|(id, successor)| format!("{id} 0 {successor};\n")).collect();
    assert_eq!(solve(&game, &[]).success(), format!("paritysol {};\n{expected}", u64::MAX));
}

#[test]
fn a_broken_file_is_an_error_with_its_line_and_cause() {
    let cases = [
        ("parity 1;\n0 2 0 1;\n", 2, "successor 1, which is not defined"),
        ("parity 1;\n0 2 0 0;\n1 1 1 0", 3, "the file ends"),
        ("parity 1;\n0 2 0 0;\n1 1\n\n", 3, "the file ends where an owner should be"),
        ("parity 1;\n0 2 0 1\n1 1 1 0;\n", 2, "expected `,` or `;`"),
        ("parity 1;\n0 2 0 1;\n1 1 1 0\n", 3, "the file ends"),
        ("parity 1;\n0 2 0 1\n1 1 1 0", 3, "the file ends"),
        ("parity 1;\n0 2 0\n1 1 1 0\n", 3, "expected `,` or `;`"),
        ("parity 1;\n0 2 0 1,;\n1 1 1 0;\n", 2, "expected a successor"),
        ("parity 1;\n0 2 2 0;\n", 2, "must be 0 (Even) or 1 (Odd)"),
        ("parity 1;\n0 -2 0 0;\n", 2, "0 or more"),
        ("parity 1;\n0 18446744073709551616 0 0;\n", 2, "too large"),
        ("parity 1;\n0 2 0 0;\n1 2 0;\n", 3, "write `1 1 0 1;`"),
        ("parity 5;\n0 2 0 0;\n1 2 0 0;\n0 3 0 0;\n", 4, "first defined on line 2"),
        ("parity 0;\n0 2 0 0;\n1 2 0 0;\n2 2 0 0;\n", 3, "beyond the header"),
        ("parity 1;\nstart 4;\n0 2 0 0;\n", 2, "start vertex 4"),
        ("parity 1;\n0 2 0 0 \"a;\n1 2 0 0 \"b\";\n", 2, "never closed"),
        ("parity 1;\n0 2 0 0;\nparity 1;\n", 3, "found `parity`"),
        ("parity 1;\n", 1, "the first vertex"),
    ];
    for (game, line, cause) in cases {
        solve(game, &[]).refused_with(2, &[&format!("game.pg:{line}\n"), cause]);
    }
}

#[test]
fn a_file_that_is_cut_inside_a_vertex_is_never_solved() {
    for end in (1..SMALL.len()).filter(|&end| !SMALL[..end].trim_end().ends_with(';')) {
        solve(&SMALL[..end], &[]).refused_with(2, &["game.pg"]);
    }
}
