//! Solutions in hovers, hints, lenses, colours and diagnostics.

use crate::editor::session::{BUCHI, GAME, SNOWBALL, Session, assert_has, list};
use serde_json::json;

#[test]
fn open_edit_save_and_read_the_solution() {
    let mut session = Session::new(json!({}));
    session.open(BUCHI);
    assert_has(&session.diagnostic("show")["message"], &["{c, d}"]);
    assert_has(session.hover("nu $0X"), &["nu X: set Node", "{a, b}", "Greatest", "depth 2"]);
    assert_eq!(session.hints(), [(5, "= {a, b}".into()), (6, "= {a, b}".into()), (9, "= {c, d}".into())]);

    session.replace("{b, c}", "{d}");
    assert_eq!(session.diagnostics(), [] as [serde_json::Value; 0]);
    assert_has(session.hover("nu $0X"), &["Stale", "{a, b}"]);
    assert_eq!(session.hints()[2], (9, "stale: {c, d}".into()));
    assert_has(session.ask("codeLens"), &["stale"]);

    session.save();
    let failure = session.diagnostic("assertion-failed");
    assert_eq!((failure["severity"].as_u64(), failure["range"]["start"]["line"].as_u64()), (Some(1), Some(8)));
    assert_has(&failure["message"], &["c, d"]);
    let hover = session.hover("assert $0X");
    assert!(hover.contains("{a, b, c, d}") && !hover.contains("Stale"), "{hover}");
    assert_eq!(session.hints()[2], (9, "= {}".into()));
    session
        .client
        .wait_for(|message| message["method"] == "workspace/inlayHint/refresh" && message.get("params").is_none());
}

#[test]
fn hovers_give_types_values_and_documentation() {
    let mut session = Session::solved(&format!("{BUCHI}let pre(Z: set Node) = <next> Z\nshow count(pre(Goal))"));
    assert_has(session.hover("Goal $0& <next>"), &["set Node", "{b}"]);
    assert_has(session.hover("= $0<next> Z"), &["set Node", "depends on `Z`"]);
    assert_has(session.hover("show $0count"), &["count(set)", "number of elements", "2"]);
    assert_has(session.hover("count($0pre"), &["let pre(Z: set Node): set Node", "{a, b}"]);
    assert_has(session.hover("system $0Buchi"), &[r"Visits `Goal` \*infinitely\* often.", "`nu X`", "`mu Y`"]);
    assert_has(session.hover("$0mu Y"), &["least fixpoint"]);
    assert_eq!(session.hover("Visits $0`Goal`"), "");
}

#[test]
fn a_map_hovers_as_a_table() {
    let mut session = Session::solved("domain D = {a, \"b|c\"}\nlet cost: D -> 0..9 = {a -> 1, _ -> 7}\nshow cost");
    assert_has(session.hover("let $0cost"), &["| a | 1 |", "| \"b\\|c\" | 7 |"]);
}

#[test]
fn a_failed_assertion_is_explained() {
    let mut session = Session::solved(&BUCHI.replace("assert X == {a, b}", "assert c in X"));
    assert_has(session.hover("$0assert"), &["fails", r"1\. ", "`mu Y`"]);
}

#[test]
fn vertices_show_their_winner_and_move() {
    let mut session = Session::solved(GAME);
    assert_has(session.hover("$0a: even"), &["Even wins", "moving to `b`"]);
    assert_has(session.hover("-> $0c, b"), &["Odd wins", "priority 3"]);
    assert_has(session.ask("codeLens"), &["3 vertices", "Even wins 2"]);

    let winners = |session: &mut Session| {
        let names = session.client.server_capabilities["semanticTokensProvider"]["legend"]["tokenModifiers"].clone();
        let bit = |name| 1 << list(&names).iter().position(|known| known == name).unwrap();
        let tokens = session.ask("semanticTokens/full");
        let modifiers = list(&tokens["data"]).chunks(5).map(|token| token[4].as_u64().unwrap());
        modifiers
            .filter_map(|m| (m & bit("wonByEven") != 0).then_some('E').or((m & bit("wonByOdd") != 0).then_some('O')))
            .collect::<String>()
    };
    assert_eq!(winners(&mut session), "EOEEEOO");
    session.replace("even 2", "even 1");
    assert_eq!(winners(&mut session), "", "colours must not outlive an edit");
    session.save();
    session.wait_for_status(&["solved"]);
    assert_eq!(winners(&mut session), "OOOOOOO");
}

#[test]
fn a_concurrent_state_shows_both_standings_and_the_ranking() {
    let mut session = Session::solved(SNOWBALL);
    assert_has(session.hover("$0hiding: 1"), &["Even: limit only", "Odd: none", "hide: weight 1, run: weight ε"]);
    assert_has(session.hover("$0wet: 1"), &["Even: none", "Odd: sure"]);
}

#[test]
fn the_setting_chooses_when_to_solve() {
    let mut typing = Session::new(json!({"solve": "onType"}));
    typing.open("show 1");
    typing.replace("1", "1 + 2");
    assert_has(&typing.diagnostic("show")["message"], &["3"]);

    let mut asking = Session::new(json!({"nfe": {"solve": "onRequest"}}));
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
    let mut session = Session::new(json!({}));
    let game = session.folder.path().join("g.pg");
    session.open("game G = load \"g.pg\"\nshow win(G, even)\nshow G.1");
    session.diagnostic("unreadable");
    assert_eq!(session.ask("documentLink")[0]["target"], crate::editor::session::file_uri(&game));

    std::fs::write(&game, "parity 1;\n0 2 0 1;\n1 1 0 0;\n").unwrap();
    assert_has(&session.diagnostic("show")["message"], &["{0, 1}"]);
    assert_has(session.hover("G.$01"), &["Even wins", "moving to `0`"]);

    std::fs::write(&game, "parity 1;\n0 2 0 1;\n1 oops 0 0;\n").unwrap();
    let error = session.diagnostic("malformed");
    assert_has(&error["message"], &["line 3"]);
    let location = &error["relatedInformation"][0]["location"];
    assert_eq!(
        (&location["uri"], &location["range"]["start"]["line"]),
        (&crate::editor::session::file_uri(&game).into(), &2.into())
    );
}

#[test]
fn an_untitled_buffer_is_solved_without_saving() {
    let mut session = Session::new(json!({}));
    std::fs::write(session.folder.path().join("g.pg"), "0 2 0 0;\n").unwrap();
    session.uri = "untitled:Untitled-1".into();
    session.open("game G = load \"g.pg\"\nshow 1");
    session.replace("show 1", "show win(G, even)");
    assert_has(&session.diagnostic("show")["message"], &["{0}"]);
}
