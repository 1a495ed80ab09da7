//! `nfe convert`: round trips keep names, labels and answers.

use crate::support::Folder;

fn there_and_back(folder: &Folder, from: &str, through: &str, format: &str) -> String {
    folder.ok(&["convert", from, "-o", through]);
    folder.ok(&["convert", through, "--to", format])
}

#[test]
fn a_game_keeps_ids_labels_and_start() {
    let folder = Folder::new();
    let plain = "parity 2;\n0 2 0 1,2 \"in\";\n1 1 1 0;\n2 3 1 2 \"1\";";
    for (game, written) in [
        (plain, plain),
        (
            "parity 9;\nstart 7;\n3 2 0 7 \"same\";\n7 1 1 3,9 \"same\";\n9 0 0 9 \"a \\\"b\\\"; // c\";",
            "parity 2;\nstart 1;\n0 2 0 1 \"id=3 same\";\n1 1 1 0,2 \"id=7 same\";\n2 0 0 2 \"id=9 a \\x22b\\x22; // c\";",
        ),
        (
            "0 18446744073709551615 0 18446744073709551615;\n18446744073709551615 0 1 0 \"x\";",
            "parity 1;\n0 18446744073709551615 0 1 \"id=0\";\n1 0 1 0 \"id=18446744073709551615 x\";",
        ),
    ] {
        folder.write("g.pg", game);
        assert_eq!(there_and_back(&folder, "g.pg", "g.nfe", "pgsolver"), written);
        assert_eq!(there_and_back(&folder, "g.pg", "packed.pg.gz", "pgsolver"), written);
        assert_eq!(folder.ok(&["convert", "packed.pg.gz"]), folder.read("g.nfe").trim_end());
    }
}

#[test]
fn a_listed_game_keeps_its_names_and_winners() {
    let folder = Folder::new();
    folder.write(
        "g.nfe",
        "game G min {\n a: even 1 -> b, \"c d\"\n b: odd 2 -> a\n \"c d\": odd 4 -> stuck\n stuck: even 0\n}",
    );
    assert_eq!(folder.ok(&["eval", "g.nfe", "win(G, odd)"]), "{a, b, \"c d\", stuck}");
    folder.write("back.nfe", there_and_back(&folder, "g.nfe", "g.pg", "nfe"));
    assert_eq!(folder.ok(&["eval", "back.nfe", "win(G, odd)"]), "{a, b, \"c d\", stuck}");
    assert!(there_and_back(&folder, "g.nfe", "g.bes", "bes").contains("nu c_d = stuck;"));
    assert_eq!(folder.ok(&["solve", "g.bes"]), "false");
}

#[test]
fn min_parity_is_kept_or_mirrored() {
    let folder = Folder::new();
    folder.write("g.pg", "0 2 0 1;\n1 3 0 0;");
    assert!(folder.ok(&["convert", "g.pg", "--min-parity"]).starts_with("game G min {\n  0: even 2"));
    for (flags, verdict) in [(&["--min-parity"][..], "true"), (&[], "false")] {
        folder.ok(&[&["convert", "g.pg", "-o", "g.bes"], flags].concat());
        assert_eq!(folder.ok(&["solve", "g.bes"]), verdict);
    }
}

#[test]
fn a_game_given_by_sets_is_listed() {
    let folder = Folder::new();
    let text = "domain Pos = (x: 0..4, turn: bool)\ngame Nim over Pos {\n even = { p: Pos | p.turn }\n\
                edges = { p: Pos, q: Pos | q.turn != p.turn and q.x < p.x and q.x >= p.x - 2 }\n}";
    folder.write("nim.nfe", text).write("back.nfe", there_and_back(&folder, "nim.nfe", "nim.pg", "nfe"));
    let won = "(\"(x: 3, turn: true)\" in win(G, even), \"(x: 4, turn: true)\" in win(G, even), count(win(G, even)))";
    assert_eq!(folder.ok(&["eval", "back.nfe", won]), "(false, true, 5)");
}

#[test]
fn a_system_keeps_its_variables() {
    let folder = Folder::new();
    let system = "pbes\n  nu X' = (Y || false) && X';\n  mu Y = X' || Y || true;\ninit Y;";
    assert_eq!(there_and_back(folder.write("s.bes", system), "s.bes", "s.nfe", "bes"), system);
    folder.write("s.bes", "pbes mu and = and_2 && top; nu and_2 = !and => top; nu top = top; init and;");
    folder.ok(&["convert", "s.bes", "-o", "s.nfe"]);
    assert_eq!(folder.ok(&["eval", "s.nfe", "(and_3, and_2, top_2)"]), "(true, true, true)");
    folder.write("s.nfe", "system { mu P: bool = not (Q implies not P)\n nu Q: bool = Q }\nassert Q");
    assert_eq!(folder.ok(&["convert", "s.nfe", "--to", "bes"]), "pbes\n  mu P = Q && P;\n  nu Q = Q;\ninit Q;");
}

#[test]
fn a_model_keeps_its_numbers_labels_and_initial_state() {
    let folder = Folder::new();
    let model = "des (2,3,5)\n(2,\"in\",3)\n(2,\"a(1, \\x) | b\",0)\n(3,\"7\",2)";
    assert_eq!(there_and_back(folder.write("m.aut", model), "m.aut", "m.nfe", "aut"), model);
    folder.write("m.nfe", "graph M {\n idle -req-> busy\n busy -done-> idle\n}");
    assert_eq!(folder.ok(&["convert", "m.nfe", "--to", "aut"]), "des (0,2,2)\n(0,\"req\",1)\n(1,\"done\",0)");
}

#[test]
fn a_formula_becomes_a_readable_system() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,3,2)\n(0,a,1)\n(0,b,1)\n(1,b,0)").write("f.mcf", "nu X. mu Y. <a>X || <!a>Y");
    let text = folder.ok(&["convert", "m.aut", "--formula", "f.mcf"]);
    assert!(text.contains("system Formula over M {\n  nu X = Y\n  mu Y = <a> X | <not_a> Y\n}"), "{text}");
}

#[test]
fn a_formula_has_one_verdict_in_every_format() {
    let folder = Folder::new();
    folder.write("m.aut", "des (0,4,3)\n(0,a,1)\n(0,b,1)\n(1,M,0)\n(1,edges,2)");
    let shared_tails = format!("<{}>true", ["(a + b + M)"; 60].join("."));
    for (formula, verdict) in [
        ("<!a>true && [gone]false && [false]false", "true"),
        ("nu M. mu a. <a.M>M && !(mu M. nu a. M || <edges>a)", "true"),
        ("[true*]<true>true", "false"),
        ("false", "false"),
        (&shared_tails, "true"),
        (&format!("{}true", "<b><M>".repeat(3000)), "true"),
    ] {
        folder.write("f.mcf", formula);
        for file in ["f.nfe", "f.bes", "f.pg"] {
            folder.ok(&["convert", "m.aut", "--formula", "f.mcf", "-o", file]);
        }
        assert_eq!(folder.ok(&["eval", "f.nfe", "initial(M) in Holds"]), verdict, "{formula}");
        assert_eq!(folder.ok(&["solve", "f.bes"]), verdict, "{formula}");
        assert_eq!(folder.ok(&["solve", "f.pg"]).contains("\n0 0"), verdict == "true", "{formula}");
    }
}

#[test]
fn names_stay_text_in_a_drawing() {
    let folder = Folder::new();
    folder.write(
        "c.nfe",
        "concurrent game C {\n \"\\\"]; &lt; \\\\N\": 1 { a, b -> t  c, _ -> t, u }\n t: 2 -> t\n u: 0 -> u\n}",
    );
    let drawing = folder.ok(&["convert", "c.nfe", "--to", "dot"]);
    assert!(drawing.contains(r#"0 [label="\"]; &amp;lt; \\N\n1"];"#), "{drawing}");
    assert!(drawing.contains("0 -> 1 [label=\"a, b\"];") && drawing.contains("chance_0_1 -> 2"), "{drawing}");
}

#[test]
fn a_long_label_is_drawn_whole_in_strings_that_graphviz_takes() {
    let folder = Folder::new();
    folder.write("g.pg", format!("0 0 0 0 \"{}\";", "é&".repeat(10_000)));
    let drawing = folder.ok(&["convert", "g.pg", "--to", "dot"]);
    assert!(drawing.split('"').all(|string| string.len() < 16_000));
    assert!(drawing.replace("\\n\" + \"", "").contains(&"é&amp;".repeat(10_000)));
}

#[test]
fn what_cannot_be_converted_is_refused_and_nothing_is_written() {
    let folder = Folder::new();
    folder.write("g.pg", "0 0 0 0;").write("m.aut", "des (0,0,1)").write("kept.pg", "kept");
    folder.write("two.nfe", "graph A { a -> a }\ngame B { b: even 0 -> b }\nsystem S over A { mu X = {a} }");
    for (arguments, words) in [
        (&["m.aut", "-o", "kept.pg"][..], "no game"),
        (&["g.pg", "-o", "g.pg"], "replace the input"),
        (&["g.pg", "-o", "g.png"], "--to"),
        (&["g.pg", "--to", "aut"], "only a transition system"),
        (&["m.aut", "--min-parity"], "--min-parity"),
        (&["two.nfe", "--to", "dot"], "--name"),
        (&["two.nfe", "--name", "C"], "`A`"),
        (&["two.nfe", "--name", "A", "--to", "aut"], "without a label"),
        (&["two.nfe", "--name", "S", "--to", "bes"], "no way to say this"),
    ] {
        folder.run(&[&["convert"], arguments].concat()).refused(2, words);
    }
    assert_eq!(folder.read("kept.pg"), "kept");
    assert_eq!(folder.ok(&["convert", "two.nfe", "--to", "pgsolver"]), "parity 0;\n0 0 0 0 \"b\";");
}
