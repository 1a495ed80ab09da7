//! `nfe encode`

use crate::support::Folder;

const SNOWBALL: &str = include_str!("../../examples/concurrent/snowball.nfe");

/// Encodes into `out.nfe`, and gives the region from there.
fn encoded_region(folder: &Folder, arguments: &[&str]) -> String {
    let text = folder.ok(&[&["encode"], arguments].concat());
    let run = folder.write("out.nfe", text + "\n").run(&["check", "out.nfe"]);
    assert_eq!(run.status, Some(0), "{}{}", folder.read("out.nfe"), run.err);
    folder.ok(&["eval", "out.nfe", "Win"])
}

#[test]
fn the_examples_hold_by_both_routes() {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/concurrent");
    for backend in ["explicit", "oracle"] {
        Folder::new().ok(&["check", examples, "--backend", backend]);
    }
}

#[test]
fn the_equations_are_tidy_and_follow_edits() {
    let folder = Folder::new();
    assert_eq!(encoded_region(folder.write("s.nfe", SNOWBALL), &["s.nfe"]), "{hiding, safe, home}");
    folder.ok(&["fmt", "--check", "out.nfe"]);
    let text = folder.read("out.nfe");
    let edited = |from: &str, to: &str| {
        assert!(text.contains(from), "{text}");
        folder.write("edited.nfe", text.replacen(from, to, 1))
    };
    assert_eq!(edited("throw -> safe", "throw -> hiding").ok(&["eval", "edited.nfe", "Win"]), "{safe, home}");
    assert_eq!(edited("Win, W2)", "Win, {})").ok(&["eval", "edited.nfe", "Win"]), "{safe, home}");
    let differs = folder.run(&["check", "edited.nfe"]);
    assert!(differs.err.contains("only `limit(Snowball, even)` has {hiding}"), "{differs:?}");
    assert_eq!(edited("home: 2", "home: 4").run(&["check", "edited.nfe"]).status, Some(1));
}

#[test]
fn the_text_fits_eighty_columns_and_the_formatter_keeps_it() {
    let folder = Folder::new();
    for name in ["G", "Snowball", "PursuitEvasion", "TwoRobotsOnAGrid"] {
        let states: String =
            (0..7).map(|state| format!("  s{state}: {} -> s0\n", [0, 1, 2, 4, 5, 6, 7][state])).collect();
        let vertices = states.replace(": ", ": odd ");
        for (game, modes) in [
            (format!("concurrent game {name} {{\n{states}}}"), &["sure", "almost", "limit"][..]),
            (format!("game {name} {{\n{vertices}}}"), &["win"]),
        ] {
            for mode in modes {
                folder.write("g.nfe", &game).ok(&["encode", "g.nfe", "--mode", mode, "-o", "out.nfe"]);
                let text = folder.read("out.nfe");
                assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
                folder.ok(&["fmt", "--check", "out.nfe"]);
                folder.ok(&["check", "out.nfe"]);
            }
        }
    }
}

#[test]
fn no_name_of_the_game_gets_in_the_way() {
    let folder = Folder::new();
    for name in ["s", "a", "b", "X", "Z", "W", "At", "Safe", "P1", "Limit", "force"] {
        let text =
            SNOWBALL.replace("Snowball", name).replace("safe", "Z1").replace("wet", "Win").replace("run", "keeps");
        folder.write("s.nfe", text);
        assert_eq!(encoded_region(&folder, &["s.nfe", name, "--mode", "limit"]), "{hiding, Z1, home}", "{name}");
        assert_eq!(encoded_region(&folder, &["s.nfe", name, "--mode", "sure"]), "{Z1, home}", "{name}");
    }
}

#[test]
fn random_games_have_their_regions_under_both_kinds_of_parity() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(4));
    for order in ["", "min"].repeat(8) {
        let (mut listed, mut concurrent) = (format!("game G {order} {{\n"), format!("concurrent game C {order} {{\n"));
        for vertex in 0..7 {
            let (priority, [a, b, c, d]) = (rng.u8(..12), [(); 4].map(|()| rng.u8(..7)));
            listed += &format!("{vertex}: {} {priority} -> {a}, {b}\n", ["even", "odd"][rng.usize(..2)]);
            concurrent += &format!("{vertex}: {priority} {{ l, l -> {a}  l, r -> {b}  r, l -> {c}  r, r -> {d} }}\n");
        }
        folder.write("g.nfe", format!("{listed}}}\n{concurrent}}}\n"));
        for (game, mode) in [("G", "win"), ("C", "sure"), ("C", "almost"), ("C", "limit")] {
            let expected = folder.ok(&["eval", "g.nfe", &format!("{mode}({game}, even)")]);
            assert_eq!(encoded_region(&folder, &["g.nfe", game, "--mode", mode]), expected, "{}", folder.read("g.nfe"));
        }
    }
}

#[test]
fn a_loaded_game_is_found_from_wherever_the_output_lies() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.write("sub/g.pg", "0 2 0 1,2; 1 1 1 0; 2 3 1 2;").write("sub/g.nfe", "game G = load \"g.pg\"");
    assert_eq!(encoded_region(&folder, &["sub/g.nfe", "G", "--mode", "win"]), "{0, 1}");
    folder.ok(&["encode", "sub/g.nfe", "-o", "sub/beside.nfe"]);
    assert!(folder.read("sub/beside.nfe").contains("load \"g.pg\""));
}

#[test]
fn a_game_given_by_sets_brings_along_what_it_uses_and_no_more() {
    let folder = Folder::new();
    let text = "let N = 4\nlet Unrelated = 1\ndomain Pos = 0..N\nsystem over Pos { mu Win = {0} }\n\
                game Down over Pos {\n even = Win\n edges = { p: Pos, q: Pos | q == p - 1 or p == q and p % 3 == 0 }\n\
                priority 1 = {3}\n}\nassert Unrelated == 2\n";
    assert_eq!(encoded_region(folder.write("g.nfe", text), &["g.nfe"]), "{0, 1, 2}");
    assert!(!folder.read("out.nfe").contains("Unrelated"));
}

#[test]
fn a_wrong_call_says_what_would_be_right() {
    let folder = Folder::new();
    folder.write("two.nfe", format!("{SNOWBALL}game G {{ a: even 0 -> a }}\ngraph M {{ a -> a }}"));
    folder.run(&["encode", "two.nfe"]).refused(2, "`Snowball`, `G`");
    folder.run(&["encode", "two.nfe", "M"]).refused(2, "`Snowball`, `G`");
    folder.run(&["encode", "two.nfe", "G", "--mode", "limit"]).refused(2, "--mode win");
    folder.run(&["encode", "two.nfe", "Snowball", "--mode", "win"]).refused(2, "`limit`");
    folder.run(&["encode", "two.nfe", "G", "-o", "two.nfe"]).refused(2, "replace the input");
    folder
        .write("bad.nfe", SNOWBALL.replace("run,  throw -> wet", ""))
        .run(&["encode", "bad.nfe"])
        .refused(2, "run, throw");
}
