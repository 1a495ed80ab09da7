//! The server never hangs, and keeps to the specification.

use crate::editor::buffer::{BUCHI, Buffer, GAME, SNOWBALL, assert_has, list};
use crate::editor::client::ENDLESS;
use serde_json::{Value, json};

fn progress(buffer: &mut Buffer, kind: &str) -> Value {
    buffer.client.wait_for(|message| message["method"] == "$/progress" && message["params"]["value"]["kind"] == kind)
}

#[test]
fn a_long_solve_reports_progress_lets_hovers_through_and_ends_with_an_edit() {
    let mut buffer = Buffer::new(json!({"timeout": 0}));
    buffer.open(ENDLESS);
    progress(&mut buffer, "begin");
    assert_has(buffer.hover("let $0Small"), &["int"]);
    buffer.replace("0..9999", "0..3");
    progress(&mut buffer, "end");
    buffer.save();
    buffer.diagnostic("show");
}

#[test]
fn a_stopped_solve_keeps_what_it_found() {
    let mut buffer = Buffer::new(json!({"timeout": 0}));
    buffer.open(ENDLESS);
    let token = progress(&mut buffer, "begin")["params"]["token"].take();
    buffer.client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    progress(&mut buffer, "end");
    assert_eq!(buffer.hints(), [(2, "= 3".into())]);

    buffer.save();
    progress(&mut buffer, "begin");
    buffer.client.request("workspace/executeCommand", json!({"command": "nfe.stop"})).unwrap();
    progress(&mut buffer, "end");
}

#[test]
fn limits_become_diagnostics() {
    let mut buffer = Buffer::new(json!({"timeout": 0.3}));
    buffer.open(ENDLESS);
    assert_has(&buffer.diagnostic("limit")["message"], &["time limit", "nfe.timeout"]);
    let mut buffer = Buffer::new(json!({"maxMemory": 1}));
    buffer.open(ENDLESS);
    assert_has(&buffer.diagnostic("limit")["message"], &["memory limit"]);
    let mut buffer = Buffer::new(json!({}));
    buffer.open(&format!("show {}1", "(".repeat(50_000)));
    assert_has(&buffer.diagnostic("limit")["message"], &["nested"]);
}

#[test]
fn exit_ends_the_process_even_while_solving() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut buffer = Buffer::new(json!({}));
        buffer.open(ENDLESS);
        progress(&mut buffer, "begin");
        if shuts_down {
            assert_eq!(buffer.client.request("shutdown", Value::Null), Ok(Value::Null));
            assert_eq!(buffer.try_ask("hover", json!({})).unwrap_err()["code"], -32600);
        }
        buffer.client.notify("exit", Value::Null);
        assert_eq!(buffer.client.wait_for_exit(), Some(status));
    }
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut buffer = Buffer::solved(BUCHI);
    for (body, code) in [("{oops", -32700), ("[1]", -32600), ("{\"id\": 1}", -32600)] {
        buffer.client.send_raw(body);
        assert_eq!(buffer.client.wait_for(|message| message.get("error").is_some())["error"]["code"], code);
    }
    for method in ["$/unknown", "unknown"] {
        assert_eq!(buffer.client.request(method, json!({})).unwrap_err()["code"], -32601);
    }
    assert_eq!(buffer.client.request("textDocument/hover", json!({})).unwrap_err()["code"], -32602);

    let change = json!({"textDocument": {"uri": buffer.uri, "version": 7}, "contentChanges": [{"text": "/* HALF */ show nope"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": change});
    buffer.client.send_raw(&message.to_string().replace("HALF", "\\ud83d"));
    assert_eq!(buffer.client.diagnostics(&buffer.uri, 7)[0]["range"]["start"]["character"], 13);

    buffer.client.notify("textDocument/didClose", json!({"textDocument": {"uri": buffer.uri}}));
    buffer
        .client
        .wait_for(|message| message["params"]["diagnostics"] == json!([]) && message["params"]["version"].is_null());
    assert_eq!(buffer.ask("hover"), Value::Null);
}

#[test]
fn positions_are_utf16_under_every_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let mut buffer =
            Buffer::solved(&"domain D = {\"😀\", b}\n// 😀\nshow {\"😀\"} ∪ {b}\n".replace('\n', line_end));
        buffer.replace("{b}", "{\"😀\", oops}");
        let error = buffer.diagnostic("unknown-name");
        assert_eq!(buffer.covered(&error["range"]), "oops");
    }
}

#[test]
fn a_request_sees_every_edit_before_it() {
    let mut buffer = Buffer::solved("let v0 = 1");
    for step in 0..200 {
        buffer.replace(&format!("v{step}"), &format!("v{}", step + 1));
        if step % 7 == 0 {
            assert_has(buffer.hover("let $0v"), &[&format!("let v{}:", step + 1)]);
        }
    }
}

#[test]
fn a_plain_client_gets_only_what_it_understands() {
    let mut buffer = Buffer::with_capabilities(json!({}), json!({}));
    buffer.open(&format!("{BUCHI}let Unused = 1"));
    assert!(buffer.diagnostic("unused").get("tags").is_none());
    assert_eq!(buffer.at("nu $0X").ask("hover")["contents"]["kind"], "plaintext");
    assert!(buffer.try_ask("rename", json!({"newName": "Z"})).unwrap()["changes"].is_object());
    assert!(buffer.ask("documentSymbol")[0]["location"].is_object());
    assert!(!buffer.at("show $0Node").ask("completion").to_string().contains('$'));
    assert!(buffer.client.inbox.iter().all(|message| message["method"] == "textDocument/publishDiagnostics"));
}

#[test]
fn every_feature_answers_everywhere_in_a_half_typed_file() {
    let whole =
        format!("{GAME}{SNOWBALL}{BUCHI}domain P = (x: 0..3, é: bool)\nshow {{ p: P | ∃q: P. p.x < q.x ∧ ¬p.é }}\n");
    let (mut buffer, mut random) = (Buffer::new(json!({})), fastrand::Rng::with_seed(6));
    for _ in 0..120 {
        let cut = whole.floor_char_boundary(random.usize(..whole.len()));
        let resume = whole.floor_char_boundary(cut + random.usize(..30));
        buffer.open(&format!("{}$0{}", &whole[..cut], &whole[resume..]));
        assert!(buffer.diagnostics().iter().all(|diagnostic| diagnostic["code"] != "internal"), "{}", buffer.text);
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
            assert!(buffer.try_ask(feature, json!({})).is_ok(), "{feature} at {cut} in {}", buffer.text);
        }
        buffer.hints();
        for action in buffer.actions() {
            let edits = &action["edit"]["documentChanges"][0]["edits"];
            assert!(!list(edits).is_empty() && buffer.edited(edits) != buffer.text, "{action}");
        }
    }
}
