//! The machines of games in .nfe files.

use crate::support::Folder;

const NIM: &str = include_str!("../../examples/nim.nfe");

#[test]
fn a_machine_has_one_own_move_and_all_of_the_opponents() {
    let folder = Folder::new();
    folder.write(
        "nim.nfe",
        NIM.replace("bool) {", "bool) from (5, true) {\n  rule grab where s.left == 4 -> (3, not s.mine)"),
    );
    let plain = folder.ok(&["solve", "nim.nfe"]);
    let run = folder.run(&["solve", "nim.nfe", "--verify", "--controller", "m.nfe", "--counter-strategy", "odd.nfe"]);
    assert!(run.out.trim_end() == plain && run.err.contains("Odd wins from no start"), "{run:?}");
    assert!(!folder.path("odd.nfe").exists());
    let short = folder.read("m.nfe").replace(['"', '(', ')'], "").replace("left: ", "").replace(", mine: ", " ");
    let steps: Vec<&str> = short.lines().map(str::trim).collect();
    let (theirs, ours) = (
        ["4 false -grab-> 3 true", "4 false -take1-> 3 true", "4 false -take2-> 2 true", "4 false -take3-> 1 true"],
        ["3 true -take3-> 0 false", "2 true -take2-> 0 false", "1 true -take1-> 0 false"],
    );
    assert_eq!(steps, [&["graph M {", "5 true -take1-> 4 false"][..], &theirs, &ours, &["0 false", "}"]].concat());
    assert_eq!(folder.run(&["check", "m.nfe"]).err, "");
}

#[test]
fn each_player_keeps_the_starts_that_it_wins() {
    let folder = Folder::new();
    folder.write("nim.nfe", NIM);
    let run = folder.run(&["solve", "nim.nfe", "-D", "N=6", "--controller", "m.nfe", "--counter-strategy", "odd.dot"]);
    assert!(run.err.contains("Even wins from 7 of 14 starts") && run.err.contains("Odd wins from 7 of 14"), "{run:?}");
    assert_eq!(folder.ok(&["eval", "m.nfe", "count(Starts)"]), "7");
    let drawing = folder.read("odd.dot");
    assert!(drawing.matches("start -> ").count() == 7 && drawing.contains("[label=\"take(2)\"]"), "{drawing}");
}

#[test]
fn games_without_rules_have_machines_unless_they_are_concurrent_or_huge() {
    let folder = Folder::new();
    folder.write("g.nfe", "game G {\n a: even 1 -> a, b\n b: odd 2 -> a, 7\n 7: even 0 -> 7\n lost: odd 1 -> lost }");
    folder.ok(&["solve", "g.nfe", "--controller", "m.nfe"]);
    assert_eq!(folder.read("m.nfe"), "graph M {\n  a -> b\n  b -> a, 7\n  7 -> 7\n}\n");
    folder.write("lamps.nfe", include_str!("../../examples/lamps.nfe"));
    folder.run(&["solve", "lamps.nfe", "--controller", "m.dot"]).refused(3, "at most 1048576 states");
    folder.write("link.nfe", include_str!("../../examples/concurrent/link.nfe"));
    folder.run(&["solve", "link.nfe", "--controller", "m.dot"]).refused(2, "turn-based game");
}
