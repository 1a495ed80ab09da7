use crate::explorer::{SNOWBALL, data_in, list, names, view};
use crate::support::{Folder, Run};
use serde_json::json;

#[test]
fn the_page_is_the_same_in_a_file_and_on_standard_output() {
    let folder = Folder::new();
    assert_eq!(folder.write("s.nfe", SNOWBALL).ok(&["view", "s.nfe", "-o", "page.html"]), "");
    assert_eq!(folder.read("page.html").trim_end(), folder.ok(&["view", "s.nfe"]));
    let piped = Run::of(folder.command(&["view", "-"]), SNOWBALL.as_bytes());
    assert_eq!(data_in(&piped.out)["models"], data_in(&folder.read("page.html"))["models"]);
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = Folder::new();
    folder.write("s.nfe", SNOWBALL).run(&["view", "s.nfe", "-o", "./s.nfe"]).refused(2, "would replace");
    assert_eq!(folder.read("s.nfe"), SNOWBALL);
}

#[test]
fn a_file_with_errors_fails_but_gets_a_page_of_what_is_sound() {
    let folder = Folder::new();
    folder.write("m.nfe", "graph M { a -> b }\ngame G { v: even 2 -> w }\nsystem { mu X: bool = not X }");
    folder.run(&["view", "m.nfe", "-o", "page.html"]).refused(2, "`w`");
    let page = data_in(&folder.read("page.html"));
    assert_eq!(list(&page["problems"]).iter().map(|problem| &problem["line"]).collect::<Vec<_>>(), [2, 3]);
    assert_eq!(names(&page["models"][0]), ["a", "b"]);
    assert!(page["models"][1]["refusal"].as_str().unwrap().contains("has an error"));
    assert_eq!(page["systems"][0]["refusal"], "it has an error");
}

#[test]
fn a_failed_assertion_is_shown_and_is_no_failure() {
    assert_eq!(list(&view("assert 1 == 2", &[])["problems"]).len(), 1);
}

#[test]
fn a_timeout_has_status_three() {
    let folder = Folder::new();
    folder.write("m.nfe", "domain L = 0..4000000000 system { mu N: L = clamp(N + 1, L) }");
    folder.run(&["view", "m.nfe", "-o", "page.html", "--timeout", "1"]).refused(3, "time limit");
    assert!(data_in(&folder.read("page.html"))["problems"][0]["message"].as_str().unwrap().contains("time limit"));
}

#[test]
fn no_name_becomes_markup() {
    let markup = |source: &str| Folder::new().write("m.nfe", source).ok(&["view", "m.nfe"]).matches('<').count();
    assert_eq!(markup(r#"graph M { "</script><!--" -"<b>"-> a } // </style>"#), markup("graph M { a -> a }"));
}

#[test]
fn other_tools_files_are_shown_too() {
    let folder = Folder::new();
    folder.write("game", "parity 1;\n0 1 0 1 \"start\";\n1 2 1 0;\n").write("m.aut", "des (0,1,2)\n(0,\"go\",1)\n");
    let model = |arguments: &[&str]| data_in(&folder.ok(arguments))["models"][0].clone();
    assert_eq!(model(&["view", "game"])["game"]["Ok"]["wins"], json!([2, 0]));
    assert_eq!(model(&["view", "game"])["picture"]["vertices"][0]["label"], "start");
    assert_eq!(model(&["view", "game", "--min-parity"])["game"]["Ok"]["wins"], json!([0, 2]));
    assert_eq!(model(&["view", "m.aut"])["picture"]["edges"][0]["label"], json!(["go"]));
    folder.run(&["view", "m.aut", "--min-parity"]).refused(2, "is for PGSolver games");
    folder.write("bad.pg", "0 1 0 0;\n1 x;\n").run(&["view", "bad.pg"]).refused(2, "line 2");
}
