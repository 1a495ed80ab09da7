//! Formulas and equation systems with data, through the command line.

use super::corpus::rows;
use crate::support::{Folder, corpus};

/// A buffer for one message, which may lose `d2`.
const BUFFER: &str = "des (0,6,4)\n(0,\"put(d1)\",1)\n(0,\"put(d2)\",2)\n(1,\"get(d1)\",0)\n(2,\"get(d2)\",0)\n\
                      (2,lose,3)\n(3,\"wait(5)\",3)";
const SPECIFICATION: &str = "sort D = struct d1 | d2 | d3; Queue = List(D);
map other: D -> D; size: Queue -> Nat; Patience: Pos;
var d: D; q: Queue;
eqn other(d) = if(d == d1, d2, d1); Patience = 2 + 3;
    size([]) = 0; size(d |> q) = 1 + size(q);
act put, get: D; lose; wait: Nat;
proc B = sum d: D. (d != d3) -> put(d) . get(d) . B <> delta;
init B;";
const DELIVERY: &str = "[true*] forall d: D. [put(d)] mu X. [!get(d)] X";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("m.aut", BUFFER).write("m.mcrl2", SPECIFICATION);
    folder
}

fn with<'a>(command: &'a str, flags: &[&'a str]) -> Vec<&'a str> {
    [&[command, "m.aut", "--formula", "f.mcf"], flags].concat()
}

#[test]
fn a_specification_gives_sorts_and_maps_and_may_have_what_is_not_used() {
    let folder = folder();
    for (formula, expected) in [
        ("forall d: D. <put(d)> true", "false"),
        ("forall d: D. [put(d) . get(other(d))] false", "true"),
        ("<true* . wait(Patience)> true", "true"),
        (
            "form exists n: Nat. <true* . wait(n)> val(n == Twice div 2); map Twice: Nat; eqn Twice = 2 * Patience;",
            "true",
        ),
    ] {
        assert_eq!(
            folder.write("f.mcf", formula).ok(&with("solve", &["--spec", "m.mcrl2", "--verify"])),
            expected,
            "{formula}"
        );
    }
    let refused =
        |formula, words| folder.write("f.mcf", formula).run(&with("solve", &["--spec", "m.mcrl2"])).refused(2, words);
    refused("forall e: E. true", "the sort `E` is not declared");
    refused("forall q: Queue. true", "needs lists");
    folder.write("m.mcrl2", "map f: Nat -> Nat;\nvar n: Nat;\neqn f(n) = f(n);");
    refused("val(f(1) == 1)", "`f` needs line 3 of the specification");
    folder.write("m.mcrl2", "sort D = struct d1;\nmap f: ;");
    refused("true", "m.mcrl2:2");
}

#[test]
fn an_answer_that_hangs_on_further_values_says_so() {
    let folder = folder();
    let run = folder.write("f.mcf", "\nforall d: D. <put(d)> true").run(&with("solve", &[]));
    assert_eq!((run.status, &*run.out), (Some(0), "true\n"));
    assert!(["(d1, d2)", "further values", "f.mcf:2", "--spec"].iter().all(|words| run.err.contains(words)), "{run:?}");
    for target in ["nfe", "bes"] {
        assert!(folder.run(&with("convert", &["--to", target])).err.contains("further values"));
    }
    assert_eq!(folder.write("f.mcf", "forall d: D. [put(d)] <get(d)> true").run(&with("solve", &[])).err, "");
}

#[test]
fn a_false_formula_has_a_counterexample() {
    let folder = folder();
    let lasso = "% d = d2\nput(d2)\nlose\n% from here on, again and again:\nwait(5)\n";
    let run = folder.write("f.mcf", DELIVERY).run(&with("solve", &[]));
    assert_eq!((&*run.out, run.err.replace("\n  ", "\n")), ("false\n", format!("counterexample:\n{lasso}")));
    for (formula, expected) in [
        (DELIVERY, lasso),
        ("[true* . lose] false", "put(d2)\nlose\n% the formula fails here, in state 3\n"),
        ("forall n: Nat. val(n > 4) => <true* . wait(n)> true", "% n = 6\n"),
        (
            "[put(d2) . lose] forall n: Pos. val(n > 4) => <wait(n)> true",
            "put(d2)\nlose\n% n = 6\n% the formula fails here",
        ),
    ] {
        assert_eq!(folder.write("f.mcf", formula).ok(&with("solve", &["--counterexample", "run.txt"])), "false");
        assert!(folder.read("run.txt").starts_with(expected), "{formula}: {}", folder.read("run.txt"));
    }
    assert_eq!(folder.write("f.mcf", "[true* . lose] false").run(&with("solve", &[])).err, "");
    let run = folder.write("f.mcf", "true").run(&with("solve", &["--counterexample", "none.txt"]));
    assert!(run.err.contains("no counterexample") && !folder.path("none.txt").exists());
    folder.run(&with("solve", &["--spec", "m.mcrl2", "--counterexample", "m.mcrl2"])).refused(2, "is an input");
}

/// What is written for `arguments` has this verdict in each format.
fn assert_converts(folder: &Folder, arguments: &[&str], expected: &str) {
    for file in ["out.bes", "out.pg", "out.nfe"] {
        folder.ok(&[arguments, &["-o", file]].concat());
    }
    assert_eq!(folder.ok(&["solve", "out.bes"]), expected, "{arguments:?}");
    folder.write("game.nfe", "game G = load \"out.pg\"");
    assert_eq!(folder.ok(&["eval", "game.nfe", "initial(G) in win(G, even)"]), expected, "{arguments:?}");
    let shown = folder.read("out.nfe").rsplit("show ").next().unwrap().to_owned();
    assert_eq!(folder.ok(&["eval", "out.nfe", shown.trim()]), expected, "{arguments:?}");
}

#[test]
fn conversions_keep_the_verdict() {
    let folder = folder();
    assert_converts(folder.write("f.mcf", DELIVERY), &with("convert", &["--spec", "m.mcrl2"]), "false");
    assert!(folder.read("out.nfe").contains("mu X_d2 = "), "{}", folder.read("out.nfe"));
    folder.write("s.pbes", "pbes mu X(n: Nat) = val(n == 2) || Y(n); nu Y(n: Nat) = Y(n) && X(n + 1); init X(0);");
    assert_converts(&folder, &["convert", "s.pbes"], "true");
    assert!(folder.read("out.bes").contains("nu Y_1 = "), "{}", folder.read("out.bes"));

    folder.write("f.mcf", "nu X(n: Nat = 0). [exists d: D. put(d)] X(n + 1)");
    assert_eq!(folder.ok(&with("solve", &[])), "true");
    folder.run(&with("convert", &[])).refused(2, "`n` of `X` keeps growing");
}

#[test]
fn a_growing_system_ends_at_the_limit_and_names_its_parameter() {
    let folder = Folder::new();
    folder.write("s.pbes", "pbes nu X(b: Bool) = Y(b, 0);\nnu Y(b: Bool, n: Nat) = Y(!b, n + 1);\ninit X(true);");
    let run = folder.run(&["solve", "s.pbes", "--max-memory", "200"]);
    assert!(run.err.contains("s.pbes:2"), "{run:?}");
    run.refused(3, "the parameter `n` of `Y`");
    folder.write("s.pbes", "pbes nu X(m, n: Nat) = X(m + 1, n) && X(m, n + 1); init X(0, 0);");
    folder.run(&["solve", "s.pbes", "--max-memory", "200"]).refused(3, "of `X` keeps growing");
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn real_formulas_have_their_verdicts_with_and_without_the_specification() {
    let (folder, specification) = (Folder::new(), corpus("data-formulas").join("abp.mcrl2"));
    for row in rows("data-formulas", "expected.tsv", 2) {
        let [bare, declared] = [&[][..], &["--spec", specification.to_str().unwrap()]]
            .map(|flags| [&["solve", &row[0], "--formula", &row[1]], flags].concat());
        for (arguments, may_warn) in [(&bare, row[1].contains("receive_for_all")), (&declared, false)] {
            let run = folder.run(arguments);
            assert_eq!(
                (run.out.trim(), run.err.contains("warning")),
                (&*row[2], may_warn),
                "{arguments:?}: {}",
                run.err
            );
        }
        assert_converts(&folder, &[&["convert"], &declared[1..]].concat(), &row[2]);
    }
}
