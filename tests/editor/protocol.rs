//! The server never hangs, and keeps to the specification.

use crate::editor::client::ENDLESS;
use crate::editor::session::{BUCHI, GAME, SNOWBALL, Session, assert_has, list};
use serde_json::{Value, json};

fn progress(session: &mut Session, kind: &str) -> Value {
    session.client.wait_for(|message| message["method"] == "$/progress" && message["params"]["value"]["kind"] == kind)
}

#[test]
fn a_long_solve_reports_progress_lets_hovers_through_and_ends_with_an_edit() {
    let mut session = Session::new(json!({"timeout": 0}));
    session.open(ENDLESS);
    progress(&mut session, "begin");
    assert_has(session.hover("let $0Small"), &["int"]);
    session.replace("0..9999", "0..3");
    progress(&mut session, "end");
    session.save();
    session.diagnostic("show");
}

#[test]
fn a_stopped_solve_keeps_what_it_found() {
    let mut session = Session::new(json!({"timeout": 0}));
    session.open(ENDLESS);
    let token = progress(&mut session, "begin")["params"]["token"].take();
    session.client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    progress(&mut session, "end");
    assert_eq!(session.hints(), [(2, "= 3".into())]);

    session.save();
    progress(&mut session, "begin");
    session.client.request("workspace/executeCommand", json!({"command": "nfe.stop"})).unwrap();
    progress(&mut session, "end");
}

#[test]
fn limits_become_diagnostics() {
    let mut session = Session::new(json!({"timeout": 0.3}));
    session.open(ENDLESS);
    assert_has(&session.diagnostic("limit")["message"], &["time limit", "nfe.timeout"]);
    let mut session = Session::new(json!({"maxMemory": 1}));
    session.open(ENDLESS);
    assert_has(&session.diagnostic("limit")["message"], &["memory limit"]);
    let mut session = Session::new(json!({}));
    session.open(&format!("show {}1", "(".repeat(50_000)));
    assert_has(&session.diagnostic("limit")["message"], &["nested"]);
}

#[test]
fn exit_ends_the_process_even_while_solving() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut session = Session::new(json!({}));
        session.open(ENDLESS);
        progress(&mut session, "begin");
        if shuts_down {
            assert_eq!(session.client.request("shutdown", Value::Null), Ok(Value::Null));
            assert_eq!(session.try_ask("hover", json!({})).unwrap_err()["code"], -32600);
        }
        session.client.notify("exit", Value::Null);
        assert_eq!(session.client.process.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut session = Session::solved(BUCHI);
    for (body, code) in [("{oops", -32700), ("[1]", -32600), ("{\"id\": 1}", -32600)] {
        session.client.send_raw(body);
        assert_eq!(session.client.wait_for(|message| message.get("error").is_some())["error"]["code"], code);
    }
    for method in ["$/unknown", "unknown"] {
        assert_eq!(session.client.request(method, json!({})).unwrap_err()["code"], -32601);
    }
    assert_eq!(session.client.request("textDocument/hover", json!({})).unwrap_err()["code"], -32602);

    let change = json!({"textDocument": {"uri": session.uri, "version": 7}, "contentChanges": [{"text": "/* HALF */ show nope"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": change});
    session.client.send_raw(&message.to_string().replace("HALF", "\\ud83d"));
    assert_eq!(session.client.diagnostics(&session.uri, 7)[0]["range"]["start"]["character"], 13);

    session.client.notify("textDocument/didClose", json!({"textDocument": {"uri": session.uri}}));
    session
        .client
        .wait_for(|message| message["params"]["diagnostics"] == json!([]) && message["params"]["version"].is_null());
    assert_eq!(session.ask("hover"), Value::Null);
}

#[test]
fn positions_are_utf16_under_every_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let mut session =
            Session::solved(&"domain D = {\"😀\", b}\n// 😀\nshow {\"😀\"} ∪ {b}\n".replace('\n', line_end));
        session.replace("{b}", "{\"😀\", oops}");
        let error = session.diagnostic("unknown-name");
        assert_eq!(session.covered(&error["range"]), "oops");
    }
}

#[test]
fn a_request_sees_every_edit_before_it() {
    let mut session = Session::solved("let v0 = 1");
    for step in 0..200 {
        session.replace(&format!("v{step}"), &format!("v{}", step + 1));
        if step % 7 == 0 {
            assert_has(session.hover("let $0v"), &[&format!("let v{}:", step + 1)]);
        }
    }
}

#[test]
fn a_plain_client_gets_only_what_it_understands() {
    let mut session = Session::with_capabilities(json!({}), json!({}));
    session.open(&format!("{BUCHI}let Unused = 1"));
    assert!(session.diagnostic("unused").get("tags").is_none());
    assert_eq!(session.at("nu $0X").ask("hover")["contents"]["kind"], "plaintext");
    assert!(session.try_ask("rename", json!({"newName": "Z"})).unwrap()["changes"].is_object());
    assert!(session.ask("documentSymbol")[0]["location"].is_object());
    assert!(!session.at("show $0Node").ask("completion").to_string().contains('$'));
    assert!(session.client.inbox.iter().all(|message| message["method"] == "textDocument/publishDiagnostics"));
}

#[test]
fn every_feature_answers_everywhere_in_a_half_typed_file() {
    let whole =
        format!("{GAME}{SNOWBALL}{BUCHI}domain P = (x: 0..3, é: bool)\nshow {{ p: P | ∃q: P. p.x < q.x ∧ ¬p.é }}\n");
    let (mut session, mut random) = (Session::new(json!({})), fastrand::Rng::with_seed(6));
    for _ in 0..120 {
        let cut = whole.floor_char_boundary(random.usize(..whole.len()));
        let resume = whole.floor_char_boundary(cut + random.usize(..30));
        session.open(&format!("{}$0{}", &whole[..cut], &whole[resume..]));
        assert!(session.diagnostics().iter().all(|diagnostic| diagnostic["code"] != "internal"), "{}", session.text);
        let features = [
            "hover",
            "completion",
            "signatureHelp",
            "definition",
            "documentHighlight",
            "documentSymbol",
            "foldingRange",
            "codeLens",
        ];
        for feature in features.into_iter().chain(["semanticTokens/full"]) {
            assert!(session.try_ask(feature, json!({})).is_ok(), "{feature} at {cut} in {}", session.text);
        }
        session.hints();
        for action in session.actions() {
            let edits = &action["edit"]["documentChanges"][0]["edits"];
            assert!(!list(edits).is_empty() && session.edited(edits) != session.text, "{action}");
        }
    }
}
