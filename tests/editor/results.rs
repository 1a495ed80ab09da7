//! Solutions in hovers, hints, lenses, colours and diagnostics.

use crate::editor::buffer::{BUCHI, Buffer, GAME, SNOWBALL, assert_has, list};
use crate::editor::client::ENDLESS;
use serde_json::json;

#[test]
fn open_edit_save_and_read_the_solution() {
    let mut buffer = Buffer::new(json!({}));
    buffer.open(BUCHI);
    assert_has(&buffer.diagnostic("show")["message"], &["{c, d}"]);
    assert_has(buffer.hover("nu $0X"), &["nu X: set Node", "{a, b}", "Greatest", "depth 2"]);
    assert_eq!(
        buffer.hints(),
        [(5, "= {a, b}".into()), (6, "= {a, b}".into()), (8, "✓".into()), (9, "= {c, d}".into())]
    );

    buffer.replace("{b, c}", "{d}");
    assert_eq!(buffer.diagnostics(), [] as [serde_json::Value; 0]);
    assert_has(buffer.hover("nu $0X"), &["Stale", "{a, b}"]);
    assert_eq!(buffer.hints()[2], (9, "stale: {c, d}".into()));
    assert_has(buffer.ask("codeLens"), &["stale"]);

    buffer.save();
    let failure = buffer.diagnostic("assertion-failed");
    assert_eq!((failure["severity"].as_u64(), failure["range"]["start"]["line"].as_u64()), (Some(1), Some(8)));
    assert_has(&failure["message"], &["c, d"]);
    let hover = buffer.hover("assert $0X");
    assert!(hover.contains("{a, b, c, d}") && !hover.contains("Stale"), "{hover}");
    let labels: Vec<String> = buffer.hints().into_iter().map(|(_, label)| label).collect();
    assert_eq!(labels, ["= {a, b, c, d}", "X: +c +d", "= {a, b, c, d}", "Y: +c +d", "= {}", "−c −d"]);
    buffer
        .client
        .wait_for(|message| message["method"] == "workspace/inlayHint/refresh" && message.get("params").is_none());
}

#[test]
fn a_change_is_told_against_the_last_solve_that_had_the_value() {
    let mut buffer =
        Buffer::solved(&format!("{GAME}let N = 2\nlet Twice = 2 * N\nshow {{true -> Twice > 4, false -> true}}"));
    let mut changes = |edits: &[[&str; 2]]| {
        edits.iter().for_each(|[old, new]| buffer.replace(old, new));
        buffer.solve();
        let labels = buffer.hints().into_iter().map(|(_, label)| label).filter(|label| !label.starts_with(['=', 's']));
        (labels.collect::<Vec<_>>(), buffer.ask("codeLens")[0]["command"]["title"].to_string())
    };
    assert!(changes(&[["N = 2", "N = oops"]]).0.is_empty());
    let (labels, lens) = changes(&[["oops", "3"], ["c: odd 3", "c: odd 4"]]);
    assert_eq!(labels, ["Twice: was 4", "(true) was false"]);
    assert_has(lens, &["win(G, even): +c"]);
    assert_eq!(changes(&[]).0, labels, "solving the same text again changes nothing");
    let (labels, lens) = changes(&[["let N", "let  N"]]);
    assert!(labels.is_empty() && !lens.contains("win(G"), "{lens}");
}

#[test]
fn a_slow_declaration_holds_back_neither_earlier_nor_later_results() {
    let mut buffer = Buffer::new(json!({}));
    buffer.open(&format!("{ENDLESS}assert Small == 4\nshow Small + 1"));
    buffer.diagnostic("assertion-failed");
    assert_eq!(buffer.hints(), [(2, "= 3".into()), (5, "= 4".into())]);
    assert_has(buffer.hover("$0assert forall"), &["Still solving"]);
}

#[test]
fn a_shown_value_is_no_diagnostic_for_a_client_with_hints() {
    let mut buffer = Buffer::with_capabilities(json!({}), json!({"textDocument": {"inlayHint": {}}}));
    buffer.open("show 1\nassert false");
    let diagnostics = std::iter::repeat_with(|| buffer.diagnostics()).find(|found| !found.is_empty()).unwrap();
    assert_eq!(diagnostics.iter().map(|found| &found["code"]).collect::<Vec<_>>(), ["assertion-failed"]);
}

#[test]
fn a_state_that_is_won_only_in_the_limit_has_a_colour_of_its_own() {
    let mut buffer = Buffer::solved(SNOWBALL);
    let names = buffer.client.server_capabilities["semanticTokensProvider"]["legend"]["tokenModifiers"].clone();
    let bit = 1 << list(&names).iter().position(|name| name == "limitOnly").unwrap();
    let tokens = buffer.ask("semanticTokens/full");
    let marked = list(&tokens["data"]).chunks(5).filter(|token| token[4].as_u64().unwrap() & bit != 0);
    assert_eq!(marked.map(|token| &token[2]).collect::<Vec<_>>(), ["hiding".len(); 2]);
}

#[test]
fn hovers_give_types_values_and_documentation() {
    let mut buffer = Buffer::solved(&format!("{BUCHI}let pre(Z: set Node) = <next> Z\nshow count(pre(Goal))"));
    assert_has(buffer.hover("Goal $0& <next>"), &["set Node", "{b}"]);
    assert_has(buffer.hover("= $0<next> Z"), &["set Node", "depends on `Z`"]);
    assert_has(buffer.hover("show $0count"), &["count(set)", "number of elements", "2"]);
    assert_has(buffer.hover("count($0pre"), &["let pre(Z: set Node): set Node", "{a, b}"]);
    assert_has(buffer.hover("system $0Buchi"), &[r"Visits `Goal` \*infinitely\* often.", "`nu X`", "`mu Y`"]);
    assert_has(buffer.hover("$0mu Y"), &["least fixpoint"]);
    assert_eq!(buffer.hover("Visits $0`Goal`"), "");
}

#[test]
fn a_map_hovers_as_a_table() {
    let mut buffer = Buffer::solved("domain D = {a, \"b|c\"}\nlet cost: D -> 0..9 = {a -> 1, _ -> 7}\nshow cost");
    assert_has(buffer.hover("let $0cost"), &["| a | 1 |", "| \"b\\|c\" | 7 |"]);
}

#[test]
fn a_failed_assertion_is_explained() {
    let mut buffer = Buffer::solved(&BUCHI.replace("assert X == {a, b}", "assert c in X"));
    assert_has(buffer.hover("$0assert"), &["fails", "start c", "1. next: d", "`mu Y`"]);
}

#[test]
fn vertices_show_their_winner_and_move() {
    let mut buffer = Buffer::solved(GAME);
    assert_has(buffer.hover("$0a: even"), &["Even wins", "moving to `b`"]);
    assert_has(buffer.hover("-> $0c, b"), &["Odd wins", "priority 3"]);
    assert_has(buffer.ask("codeLens"), &["3 vertices", "Even wins 2"]);

    let winners = |buffer: &mut Buffer| {
        let names = buffer.client.server_capabilities["semanticTokensProvider"]["legend"]["tokenModifiers"].clone();
        let bit = |name| 1 << list(&names).iter().position(|known| known == name).unwrap();
        let tokens = buffer.ask("semanticTokens/full");
        let modifiers = list(&tokens["data"]).chunks(5).map(|token| token[4].as_u64().unwrap());
        modifiers
            .filter_map(|m| (m & bit("wonByEven") != 0).then_some('E').or((m & bit("wonByOdd") != 0).then_some('O')))
            .collect::<String>()
    };
    assert_eq!(winners(&mut buffer), "EOEEEOO");
    buffer.replace("even 2", "even 1");
    assert_eq!(winners(&mut buffer), "", "colours must not outlive an edit");
    buffer.save();
    buffer.wait_for_status(&["solved"]);
    assert_eq!(winners(&mut buffer), "OOOOOOO");
}

#[test]
fn a_concurrent_state_shows_both_standings_and_the_ranking() {
    let mut buffer = Buffer::solved(SNOWBALL);
    assert_has(buffer.hover("$0hiding: 1"), &["Even: limit only", "Odd: none", "hide: weight 1, run: weight ε"]);
    assert_has(buffer.hover("$0wet: 1"), &["Even: none", "Odd: sure"]);
}

#[test]
fn the_setting_chooses_when_to_solve() {
    let mut typing = Buffer::new(json!({"solve": "onType"}));
    typing.open("show 1");
    typing.replace("1", "1 + 2");
    assert_has(&typing.diagnostic("show")["message"], &["3"]);

    let mut asking = Buffer::new(json!({"nfe": {"solve": "onRequest"}}));
    asking.open(BUCHI);
    asking.save();
    assert!(asking.diagnostics().is_empty() && asking.hints().is_empty());
    let command = asking.ask("codeLens")[0]["command"].clone();
    asking.client.request("workspace/executeCommand", command).unwrap();
    asking.diagnostic("show");

    asking.client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"nfe": {"solve": "onType", "timeout": "soon"}}}),
    );
    assert_has(asking.client.wait_for(|message| message["method"] == "window/showMessage"), &["nfe.timeout"]);
    asking.replace("Node - X", "X");
    assert_has(&asking.diagnostic("show")["message"], &["{a, b}"]);
}

#[test]
fn a_loaded_file_is_linked_followed_and_blamed_by_line() {
    let mut buffer = Buffer::new(json!({}));
    let game = buffer.folder.path().join("g.pg");
    buffer.open("game G = load \"g.pg\"\nshow win(G, even)\nshow G.1");
    buffer.diagnostic("unreadable");
    assert_eq!(buffer.ask("documentLink")[0]["target"], crate::editor::buffer::file_uri(&game));

    std::fs::write(&game, "parity 1;\n0 2 0 1;\n1 1 0 0;\n").unwrap();
    assert_has(&buffer.diagnostic("show")["message"], &["{0, 1}"]);
    assert_has(buffer.hover("G.$01"), &["Even wins", "moving to `0`"]);

    std::fs::write(&game, "parity 1;\n0 2 0 1;\n1 oops 0 0;\n").unwrap();
    let error = buffer.diagnostic("malformed");
    assert_has(&error["message"], &["line 3"]);
    let location = &error["relatedInformation"][0]["location"];
    assert_eq!(
        (&location["uri"], &location["range"]["start"]["line"]),
        (&crate::editor::buffer::file_uri(&game).into(), &2.into())
    );
}

#[test]
fn an_untitled_buffer_is_solved_without_saving() {
    let mut buffer = Buffer::new(json!({}));
    std::fs::write(buffer.folder.path().join("g.pg"), "0 2 0 0;\n").unwrap();
    buffer.uri = "untitled:Untitled-1".into();
    buffer.open("game G = load \"g.pg\"\nshow 1");
    buffer.replace("show 1", "show win(G, even)");
    assert_has(&buffer.diagnostic("show")["message"], &["{0}"]);
}

#[test]
fn a_lens_says_which_route_ran_and_why() {
    let mut small = Buffer::solved("system over 0..3 { mu X = {0} | X }");
    assert_has(small.ask("codeLens"), &["explicit", "listing is quick"]);
    let mut large = Buffer::solved("system over 0..999999999999999 { nu X = X - {0} }");
    assert_has(large.ask("codeLens"), &["symbolic", "too large to list"]);
}
