//! Quick fixes, rewrites and formatting.

use crate::editor::buffer::{BUCHI, Buffer, GAME, SNOWBALL, assert_has, full_capabilities, list};
use serde_json::json;

/// Whether `nfe check` passes the text.
#[track_caller]
fn assert_passes(text: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.nfe"), text).unwrap();
    let output =
        std::process::Command::new(env!("CARGO_BIN_EXE_nfe")).arg("check").arg(folder.path()).output().unwrap();
    assert!(output.status.success(), "{text}\n{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn quick_fixes_mend_a_name_a_row_and_a_habit() {
    assert_eq!(Buffer::solved(&BUCHI.replace("(Goal", "($0Gaol")).after_action("`Goal`"), BUCHI);
    assert_eq!(Buffer::solved("assert true$0&&true").after_action("`and`"), "assert true and true");
    let on_sets = BUCHI.replace("Goal & <", "Goal $0&& <");
    assert_eq!(Buffer::solved(&on_sets).actions().iter().filter(|action| action["kind"] == "quickfix").count(), 1);
    assert_eq!(Buffer::solved(&on_sets).after_action("`&`"), BUCHI);
    let without_row = SNOWBALL.replace("    run,  throw -> wet\n", "").replace("hiding: 1", "$0hiding: 1");
    let mended = Buffer::solved(&without_row).after_action("missing row");
    assert_has(&mended, &["run, throw ->"]);
    assert_passes(&mended);
}

#[test]
fn a_guessed_domain_is_written_down_and_then_outlasts_another_domain() {
    for (source, written) in [
        ("let $0S = {1, 2}  assert count(!S) == 2", "let S: set Level = {1, 2}"),
        ("assert count(!$0{1, 2}) == 2", "!{ n: Level | n in {1, 2} }"),
    ] {
        let mended = Buffer::solved(&format!("domain Level = 0..3\n{source}")).after_action("`set Level`");
        assert_has(&mended, &[written]);
        assert_passes(&format!("domain _Other = 0..9\n{mended}"));
    }
}

#[test]
fn an_unused_name_is_faded() {
    let mut buffer = Buffer::new(json!({}));
    buffer.open("let Spare = 1");
    assert_eq!(buffer.diagnostic("unused")["tags"], json!([1]));
}

#[test]
fn a_show_becomes_an_assertion_that_holds() {
    for (shown, asserted) in [
        ("Node - X", "assert Node - X == {c, d}"),
        ("a in X", "assert a in X"),
        ("c in X or d in X", "assert not (c in X or d in X)"),
        ("X & mu Z: set Node. Z", "assert (X & mu Z: set Node. Z) == {}"),
        ("0 - count(X)", "assert 0 - count(X) == -2"),
        ("fn s: Node. s in X", "assert (fn s: Node. s in X) == {a -> true"),
    ] {
        let text = Buffer::solved(&BUCHI.replace("show Node - X", &format!("$0show {shown}"))).after_action("assert");
        assert_has(&text, &[asserted]);
        assert_passes(&text);
    }
    let mut buffer = Buffer::solved(BUCHI);
    buffer.replace("{b, c}", "{d}");
    assert!(
        !buffer.at("$0show").actions().iter().any(|action| action["title"].to_string().contains("assert")),
        "the value is stale"
    );
}

#[test]
fn spelling_goes_to_symbols_and_back() {
    let ascii = "domain D = {a, b}
graph M { p -go-> q }
let r: set (D, D) = {(a, b)}
let A: set D = mu Z. <r> !{a} & D | Z - {}
assert forall s: D. not s in A iff s notin A and 2 - 1 <= 1
assert not A == D and not false and A <= { s: D | s != b }
";
    let symbols = Buffer::solved(ascii).after_action("mathematical");
    assert_has(
        &symbols,
        &[
            "p -go-> q",
            "⟨r⟩ ¬{a} ∩ D ∪ Z ∖ ∅",
            "¬ s ∈ A ⇔ s ∉ A ∧ 2 - 1 ≤ 1",
            "not A == D ∧ ¬ false ∧ A ⊆ { s: D | s ≠ b }",
        ],
    );
    assert_passes(&symbols);
    assert_eq!(Buffer::solved(&symbols).after_action("ASCII"), ascii);
    let tight = Buffer::solved("domain D = {a}\nassert ∀s: D.¬s∈∅∧(μX: bool.X)⇔⊥").after_action("ASCII");
    assert_has(&tight, &["forall s: D. not s in {} and (mu X: bool.X) iff bot"]);
}

#[test]
fn a_game_expands_into_equations_that_give_its_region() {
    for (game, title, claim) in [
        (GAME, "win", "Win == {a, b}"),
        (SNOWBALL, "sure", "Win == {safe, home}"),
        (SNOWBALL, "almost", "Win == {safe, home}"),
        (SNOWBALL, "limit", "Win == {hiding, safe, home}"),
    ] {
        let text = Buffer::solved(&format!("$0{game}show 1\n").replace('\n', "\r\n"))
            .after_action(&format!("Expand into equations: {title}"));
        assert!(text.ends_with("show 1\r\n") && !text.replace("\r\n", "").contains('\n'));
        assert_passes(&format!("{text}assert {claim}"));
    }
}

#[test]
fn a_second_expansion_follows_the_first_and_reuses_the_helpers_that_are_unchanged() {
    let once = Buffer::solved(&format!("$0{SNOWBALL}")).after_action("limit").replace("keeps", "stays") + "show 1\n";
    let twice = Buffer::solved(&format!("$0{once}")).after_action("almost");
    assert_passes(&twice);
    assert!(twice.starts_with(once.trim_end_matches("show 1\n")) && twice.ends_with("even)\nshow 1\n"), "{twice}");
    assert_eq!(["let ", "assert P1"].map(|word| twice.matches(word).count()), [4, 1], "{twice}");

    let edited = once.replace("s notin At", "false");
    assert_has(Buffer::solved(&format!("$0{edited}")).after_action("almost"), &["let keeps(", "= hits(P1, Z1_2"]);
}

#[test]
fn a_lens_expands_a_game_for_a_client_that_applies_edits() {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["applyEdit"] = true.into();
    let mut buffer = Buffer::with_capabilities(json!({}), capabilities);
    buffer.open(SNOWBALL);
    let lenses = buffer.ask("codeLens");
    let titles: Vec<_> = list(&lenses).iter().map(|lens| &lens["command"]["title"]).take(3).collect();
    assert_eq!(titles, ["Expand into equations: limit", "almost", "sure"]);
    buffer.client.request("workspace/executeCommand", lenses[1]["command"].clone()).unwrap();
    let request = buffer.client.wait_for(|message| message["method"] == "workspace/applyEdit");
    let text = buffer.edited(&request["params"]["edit"]["documentChanges"][0]["edits"]);
    assert_passes(&format!("{text}assert Win == {{safe, home}}"));

    buffer.replace("game Snowball", "game Other");
    assert_has(
        buffer.client.request("workspace/executeCommand", lenses[1]["command"].clone()).unwrap_err(),
        &["cannot"],
    );
    assert_eq!(list(&Buffer::solved(SNOWBALL).ask("codeLens")).len(), 1);
}

#[test]
fn formatting_edits_only_white_space_and_only_correct_text() {
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let mut buffer = Buffer::solved("show  {\"😀\",b}\r\n\r\n\r\nshow 2");
    let edits = buffer.try_ask("formatting", options.clone()).unwrap();
    assert_eq!(buffer.edited(&edits), "show {\"😀\", b}\r\n\r\nshow 2\r\n");
    assert!(list(&edits).iter().all(|edit| buffer.covered(&edit["range"]).trim().is_empty()));
    buffer.replace("2", "(2");
    assert!(buffer.try_ask("formatting", options).unwrap().is_null());
}
