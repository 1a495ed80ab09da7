//! Definitions, references, rename, symbols, folding and signatures.

use crate::editor::buffer::{BUCHI, Buffer, SNOWBALL, assert_has, list};
use serde_json::json;

#[test]
fn names_lead_to_their_own_definition_even_in_broken_text() {
    let mut buffer = Buffer::solved(&format!("{BUCHI}let f(X: set Node) = X |\nshow (X &"));
    let mut defined_at = |piece| buffer.at(piece).ask("definition")["range"]["start"].clone();
    assert_eq!(defined_at("= $0X |"), json!({"line": 10, "character": 6}));
    assert_eq!(defined_at("show ($0X"), json!({"line": 5, "character": 5}));
    assert_eq!(defined_at("(c, $0d)"), json!({"line": 0, "character": 24}));

    let lines = |found: &serde_json::Value| {
        list(found).iter().map(|at| at["range"]["start"]["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let uses = buffer.at("nu $0X").try_ask("references", json!({"context": {"includeDeclaration": false}})).unwrap();
    assert_eq!(lines(&uses), [6, 8, 9, 11]);
    assert_eq!(lines(&buffer.ask("documentHighlight")), [5, 6, 8, 9, 11]);
}

fn renamed(text: &str, name: &str) -> Result<String, String> {
    let mut buffer = Buffer::solved(text);
    let edit = buffer.try_ask("rename", json!({"newName": name})).map_err(|error| error["message"].to_string())?;
    Ok(buffer.edited(&edit["documentChanges"][0]["edits"]))
}

#[test]
fn rename_changes_one_meaning() {
    let text = "domain P = ($0x: 0..3, y: bool)\nlet f(x: P) = x.x\nshow f((x: 1, y: true))";
    assert_eq!(
        renamed(text, "n").unwrap(),
        "domain P = (n: 0..3, y: bool)\nlet f(x: P) = x.n\nshow f((n: 1, y: true))"
    );
    let text = "graph M { $0a -go-> b\n b -> \"a\" }\nshow M.a in {a}";
    assert_eq!(
        renamed(text, "my start").unwrap(),
        text.replace("$0a", "@")
            .replace("\"a\"", "@")
            .replace(".a", ".@")
            .replace("{a", "{@")
            .replace('@', "\"my start\"")
    );
    assert_eq!(renamed(&SNOWBALL.replacen("run", "$0run", 1), "dash").unwrap(), SNOWBALL.replace("run", "dash"));
}

#[test]
fn rename_reaches_into_text_that_could_not_be_read() {
    assert_eq!(renamed("let $0n = 1\nshow 1 n + n", "m").unwrap(), "let m = 1\nshow 1 m + m");
}

#[test]
fn rename_refuses_a_capture_a_clash_and_a_keyword() {
    for (text, name, reason) in [
        ("let $0n = 1\nshow forall m: 0..3. m > n", "m", "capture"),
        ("let n = 1\nshow forall $0m: 0..3. m > n", "n", "capture"),
        ("domain D = {a, b}\nshow exists $0s: D. s == a", "a", "capture"),
        ("let $0f(x: 0..1) = x\nshow count({f(1)})", "count", "capture"),
        ("graph M { $0a -> b }", "b", "capture"),
        ("let $0n = 1\nlet m = n", "m", "already declared"),
        ("let $0n = 1", "in", "keyword"),
        ("show $0count({true})", "size", "declared in this file"),
    ] {
        assert_has(renamed(text, name).unwrap_err(), &[reason]);
    }
}

#[test]
fn symbols_and_folds_follow_the_declarations() {
    let mut buffer = Buffer::solved(&format!("{SNOWBALL}// one\n// two\n{BUCHI}"));
    let symbols = buffer.ask("documentSymbol");
    let names = |symbols| list(symbols).iter().map(|symbol| symbol["name"].as_str().unwrap()).collect::<Vec<_>>();
    assert_eq!(names(&symbols), ["Snowball", "Node", "next", "Goal", "Buchi"]);
    assert_eq!(names(&symbols[4]["children"]), ["X", "Y"]);
    let folds = buffer.ask("foldingRange");
    let lines: Vec<_> = list(&folds).iter().map(|fold| format!("{}-{}", fold["startLine"], fold["endLine"])).collect();
    assert_eq!(lines, ["0-9", "1-5", "11-12", "17-19"]);
}

#[test]
fn signature_help_follows_the_argument_being_typed() {
    let mut buffer =
        Buffer::solved("domain D = {a}\nlet f(é: D, Z: set D) = é in Z\nshow attr(G, even, {a, f(a, \nshow 1");
    let help = buffer.at("f(a, $0").ask("signatureHelp");
    assert_eq!(
        (&help["signatures"][0]["label"], &help["activeParameter"]),
        (&json!("f(é: D, Z: set D): bool"), &json!(1))
    );
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], json!([8, 16]));
    let help = buffer.at("{a, $0f").ask("signatureHelp");
    assert_has(&help["signatures"][0]["label"], &["attr("]);
    assert_eq!(help["activeParameter"], 2);
    assert!(buffer.at("show $01").ask("signatureHelp").is_null());
}
