//! `import` and `-D`.

use crate::language::{Json, with_source};

#[test]
fn an_import_brings_declarations_and_runs_nothing() {
    let folder = with_source(
        "import \"in/left.nfe\"\nimport \"in/../base.nfe\"\nlet Twice = 5\nassert Left == {a} and Twice == 5 and Thrice == 6",
    );
    std::fs::create_dir(folder.path("in")).unwrap();
    folder.write("base.nfe", "domain D = {a, b}\nlet N = 2\nlet Unread = 1 / 0\nassert false\nshow N");
    folder.write(
        "in/left.nfe",
        "import \"../base.nfe\"\nlet Left: set D = {a}\nlet Twice = 2 * N\nlet Thrice = Twice + N",
    );
    let run = folder.run(&["check", "a.nfe"]);
    assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (Some(0), "assertions: 1 passed\n", ""));
    assert_eq!(folder.ok(&["eval", "a.nfe", "Thrice", "-D", "N=10"]), "30");
}

#[test]
fn an_error_is_shown_in_the_file_that_has_it() {
    let folder = with_source("import \"b.nfe\"\nshow Fine\nshow Broken");
    let run = folder.write("b.nfe", "let Fine = 1\n\nlet Broken = Fin").run(&["check", "a.nfe"]);
    assert!(run.status == Some(2) && run.err.contains("b.nfe:3:14") && run.out.contains("Fine = 1"), "{run:?}");
    let report: Json = serde_json::from_str(&folder.run(&["check", "a.nfe", "--format", "json"]).out).unwrap();
    let range = &report["files"][0]["diagnostics"][0]["range"];
    assert_eq!((&range["path"], &range["start"]["line"]), (&"b.nfe".into(), &3.into()));
}

#[test]
fn cycles_clashes_and_missing_files_are_errors() {
    for (main, other, words) in [
        ("import \"b.nfe\"", "import \"a.nfe\"", "import-cycle"),
        ("import \"a.nfe\"", "", "import-cycle"),
        ("import \"b.nfe\"\nimport temporal\nshow EF", "let EF = 1", "duplicate-name"),
        ("import \"c.nfe\"", "", "unreadable"),
        ("show N\nimport \"b.nfe\"", "let N = 1", "unknown-name"),
    ] {
        let run = with_source(main).write("b.nfe", other).run(&["check", "a.nfe"]);
        assert!(run.status == Some(2) && run.err.contains(words), "{main}: {run:?}");
    }
    with_source("import \"b.nfe\"\nimport temporal\nassert true").write("b.nfe", "let EF = 1").ok(&["check", "a.nfe"]);
}

#[test]
fn a_constant_is_replaced_in_every_command_that_reads_a_source() {
    let folder = with_source(
        "let K = 1\nlet N = 2\ngame G over s: 0..N from 0 { even = true  rule up where s < N -> s + 1 }\nshow count(G)",
    );
    assert_eq!(folder.ok(&["check", "a.nfe", "-D", "N=K + 5", "-D", "K=2"]), "show count(G) = 8");
    assert!(folder.ok(&["explain", "a.nfe", "N == 4", "-DN=4"]).contains("is true"));
    assert!(folder.ok(&["convert", "a.nfe", "--to", "pgsolver", "-D", "N=6"]).contains("\n5 0 0 6"));
    assert!(folder.ok(&["view", "a.nfe", "-o", "-", "-D", "N=6"]) != folder.ok(&["view", "a.nfe", "-o", "-"]));
    folder.run(&["check", "a.nfe", "-D", "M=1"]).refused_with(2, &["usage", "`K`", "`N`"]);
    folder.run(&["check", "a.nfe", "-D", "N"]).refused(2, "N=");
    folder.run(&["eval", "a.nfe", "N", "-D", "N=1 +"]).refused(2, "syntax");
}
