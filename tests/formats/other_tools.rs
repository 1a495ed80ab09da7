//! Small files that mean something else than they seem to, from `tests/data/faults/files`.

use crate::support::Folder;

fn folder() -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/faults/files")).unwrap() {
        let file = file.unwrap();
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder
}

#[test]
fn each_has_the_answer_of_the_tool_that_it_is_for() {
    let folder = folder();
    for (arguments, answer, warns) in [
        ("b.aut --formula scope-1.mcf", "true\n", true),
        ("b.aut --formula scope-2.mcf", "false\n", true),
        ("b.aut --formula scope-3.mcf", "true\n", true),
        ("b.aut --formula nil.mcf", "true\n", false),
        ("b.aut --formula slashes.mcf", "false\n", false),
        ("inner-quotes.aut --formula inner-quotes.mcf", "true\n", false),
        ("owners-1.hoa", "true\n", false),
        ("owners-2.hoa", "false\n", false),
        ("owners-3.hoa", "true\n", false),
        ("instantiated.txt", "true\n", false),
        ("comment.gm", "paritysol 1;\n0 0 1;\n1 0;\n", false),
        ("no-semicolons.pg", "paritysol 1;\n0 1;\n1 1 1;\n", false),
    ] {
        let run = folder.run(&["solve"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert_eq!((run.status, &*run.out), (Some(0), answer), "{arguments}: {}", run.err);
        assert!(if warns { run.err.contains("warning[suspicious-input]") } else { run.err.is_empty() }, "{run:?}");
    }
    folder.run(&["solve", "b.aut", "--formula", "no-dot.mcf"]).refused(2, "expected `.`");
}

#[test]
fn a_game_is_written_without_gaps_or_inner_quotes_and_comes_back() {
    let folder = folder();
    for (file, written) in [
        ("gaps.pg", "parity 1;\n0 2 0 1 \"id=3\";\n1 1 1 0 \"id=7\";\n"),
        ("quote.nfe", "parity 1;\n0 2 0 1 \"say \\x22hi\\x22\";\n1 1 1 0 \"b\";\n"),
    ] {
        folder.ok(&["convert", file, "-o", "out.pg"]);
        assert_eq!(folder.read("out.pg"), written);
        assert_eq!(folder.ok(&["convert", "out.pg"]), folder.ok(&["convert", file]));
    }
}

#[test]
fn the_keywords_of_mcrl2_are_mended() {
    let folder = folder();
    let system = folder.ok(&["convert", "keywords.nfe", "--to", "bes"]);
    assert!(
        system.contains("mu block_2 = hide_2 || comm_2 || rename_2 || dist_2;\n") && system.ends_with("init allow_2;")
    );
    for keyword in ["pres", "condeq", "condsm", "eqinf", "eqninf", "nil"] {
        folder.write("g.pg", format!("0 0 0 0 \"{keyword}\";"));
        assert!(folder.ok(&["convert", "g.pg", "--to", "bes"]).ends_with(&format!("init {keyword}_2;")));
    }
}
