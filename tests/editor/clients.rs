//! What real clients send, beyond the plainest reading of the protocol.

use crate::editor::buffer::{Buffer, assert_has, file_uri, full_capabilities};
use crate::editor::client::{Client, ENDLESS, read_message};
use crate::support::Folder;
use serde_json::{Value, json};
use std::io::{BufReader, Read, Write};

#[test]
fn unknown_values_are_ignored() {
    let mut capabilities = full_capabilities();
    capabilities["textDocument"]["hover"]["contentFormat"] = json!(["html", "markdown"]);
    capabilities["textDocument"]["foldingRange"] = json!({"foldingRangeKind": {"valueSet": ["custom"]}});
    capabilities["workspace"]["workspaceEdit"]["resourceOperations"] = json!(["copy"]);
    capabilities["general"] = json!([]);
    let mut buffer = Buffer::with_capabilities(json!({}), capabilities);
    buffer.open("let f(x: 0..3) = x\nshow   $0f(1)");
    assert_eq!(buffer.ask("hover")["contents"]["kind"], "markdown");

    let shown = json!({"signatures": [{"label": "f", "documentation": {"kind": "html", "value": ""}}]});
    let foreign =
        json!({"range": buffer.range(0, 1), "message": {"kind": "markdown", "value": ""}, "severity": "hint"});
    buffer.at("f($01)");
    for (feature, params) in [
        ("signatureHelp", json!({"context": {"triggerKind": 9, "isRetrigger": true, "activeSignatureHelp": shown}})),
        ("completion", json!({"context": {"triggerKind": 99}})),
        ("codeAction", json!({"range": buffer.range(0, 1), "context": {"diagnostics": [foreign], "only": ["new"]}})),
        ("formatting", json!({"options": {"tabSize": 4, "insertSpaces": true, "width": 1.5, "style": null}})),
    ] {
        let answer = buffer.try_ask(feature, params);
        assert!(answer.as_ref().is_ok_and(|answer| !answer.is_null()), "{feature}: {answer:?}");
    }
    let odd = json!({"capabilities": {}, "trace": "compact", "rootUri": "", "processId": -1});
    assert!(Client::start(env!("CARGO_BIN_EXE_nfe").as_ref(), odd).server_capabilities.is_object());
}

#[test]
fn a_uri_comes_back_as_it_was_spelt() {
    let mut buffer = Buffer::new(json!({}));
    std::fs::write(buffer.folder.path().join("g.pg"), "0 0 0 0;").unwrap();
    let folder = file_uri(buffer.folder.path());
    for uri in [
        format!("{folder}/a b é.nfe"),
        format!("{folder}/x/../a%20b%20%c3%a9.nfe"),
        format!("{}/a b é.nfe", folder.replacen("file://", "file:", 1)),
        format!("{}/a b é.nfe", folder.replacen("file://", "FILE://localhost", 1)),
    ] {
        buffer.uri = uri.clone();
        buffer.open("game $0G = load \"g.pg\"\nshow count(win(G, even))");
        assert_has(&buffer.diagnostic("show")["message"], &["1"]);
        assert_eq!(buffer.ask("definition")["uri"], uri);
        let edit = buffer.try_ask("rename", json!({"newName": "H"})).unwrap();
        assert_eq!(edit["documentChanges"][0]["textDocument"]["uri"], uri);
        assert_eq!(buffer.ask("codeLens")[0]["command"]["arguments"][0], uri);
        buffer.client.request("workspace/executeCommand", json!({"command": "nfe.solve", "arguments": [uri]})).unwrap();
        let page = buffer.client.request("nfe/explorer", json!({"uri": uri})).unwrap();
        assert!(page["html"].as_str().unwrap().contains("<title>a b é.nfe"), "{uri}");
    }
    buffer.uri = "no \"URI\" at all".into();
    buffer.open("show 1");
    buffer.diagnostic("show");
}

#[test]
fn another_spelling_names_the_same_document() {
    let mut buffer = Buffer::new(json!({}));
    buffer.uri = "file:///a b.nfe".into();
    buffer.open("let $0x = 1");
    buffer.uri = "file:///a%20b.nfe".into();
    assert_eq!(buffer.ask("definition")["uri"], "file:///a b.nfe");
}

#[test]
fn a_document_that_is_no_file_loads_from_its_own_folder_or_not_at_all() {
    let mut buffer = Buffer::new(json!({}));
    let inner = buffer.folder.path().join("inner");
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(inner.join("g.pg"), "0 0 0 0; 1 0 0 0;").unwrap();
    std::fs::write(buffer.folder.path().join("g.pg"), "0 0 0 0;").unwrap();
    let text = "game G = load \"g.pg\"\nassert count(win(G, even)) == 2\nshow 7";
    let path = file_uri(&inner.join("m.nfe")).replacen("file://", "", 1);
    for (uri, note) in [
        (format!("git:{path}?%7B%22ref%22%3A%22HEAD%22%7D"), "is read from disk"),
        (format!("git:{}", path.replace("inner", "gone")), "is not loaded"),
        (format!("vscode-vfs://github{path}"), "is not loaded"),
        ("output:m.nfe".into(), "is not loaded"),
    ] {
        buffer.uri = uri;
        buffer.open(text);
        let solved =
            std::iter::repeat_with(|| buffer.diagnostics()).find(|all| all.iter().any(|one| one["code"] == "show"));
        let solved = Value::from(solved.unwrap());
        assert!(solved.as_array().unwrap().iter().all(|one| one["severity"] == 3), "{solved}");
        assert_has(solved.to_string(), &[note]);
    }
}

fn pulling() -> Buffer {
    let mut capabilities = full_capabilities();
    capabilities["workspace"]["configuration"] = true.into();
    Buffer::with_capabilities(json!({}), capabilities)
}

fn answer_with(buffer: &mut Buffer, section: Value) {
    let request = buffer.client.wait_for(|message| message["method"] == "workspace/configuration");
    buffer.client.send_raw(&json!({"jsonrpc": "2.0", "id": request["id"], "result": [section]}).to_string());
}

/// The explorer's request waits for any solve that has started, and a hint then shows its result.
fn is_solved(buffer: &mut Buffer) -> bool {
    buffer.client.request("nfe/explorer", json!({"uri": buffer.uri})).unwrap();
    !buffer.hints().is_empty()
}

#[test]
fn a_file_that_is_opened_before_the_settings_come_waits_for_them() {
    let mut buffer = pulling();
    buffer.open("show 1 + 2");
    assert!(!is_solved(&mut buffer));
    answer_with(&mut buffer, json!({"solve": "onRequest"}));
    assert!(!is_solved(&mut buffer));

    buffer.client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    buffer.open("show 1 + 3");
    answer_with(&mut buffer, Value::Null);
    assert_has(&buffer.diagnostic("show")["message"], &["4"]);
}

#[test]
fn a_client_that_never_tells_its_settings_is_still_served() {
    let mut buffer = pulling();
    buffer.open("show 1 + 2");
    assert_has(&buffer.diagnostic("show")["message"], &["3"]);
}

#[test]
fn a_requested_solve_goes_on_under_the_settings_that_come() {
    let mut buffer = pulling();
    buffer.open(ENDLESS);
    let command = json!({"command": "nfe.solve", "arguments": [buffer.uri]});
    buffer.client.request("workspace/executeCommand", command).unwrap();
    answer_with(&mut buffer, json!({"solve": "onRequest", "timeout": 0.2}));
    assert_has(&buffer.diagnostic("limit")["message"], &["time limit"]);
}

#[test]
fn a_removed_setting_has_its_default_again() {
    for removed in [json!({"nfe": {"timeout": 9}}), json!({"nfe": {"solve": null}}), json!({"nfe": null}), json!({})] {
        let mut buffer = Buffer::new(json!({}));
        buffer.client.notify("workspace/didChangeConfiguration", json!({"settings": {"nfe": {"solve": "onRequest"}}}));
        buffer.open("show 1 + 2");
        assert!(!is_solved(&mut buffer));
        buffer.client.notify("workspace/didChangeConfiguration", json!({"settings": removed}));
        buffer.save();
        assert!(is_solved(&mut buffer), "{removed}");
    }
}

#[test]
fn initialization_options_outlast_settings_that_do_not_mention_them() {
    let mut buffer = Buffer::new(json!({"solve": "onRequest"}));
    buffer.client.notify("workspace/didChangeConfiguration", json!({"settings": {}}));
    buffer.open("show 1 + 2");
    assert!(!is_solved(&mut buffer));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editor() {
    use std::process::{Command, Stdio};
    for by_flag in [false, true] {
        let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let flag = format!("--clientProcessId={}", editor.id());
        let flags = if by_flag { &["--stdio", &flag][..] } else { &[] };
        let initialization = json!({"capabilities": {}, "processId": (!by_flag).then(|| editor.id())});
        let mut client = Client::start_with(env!("CARGO_BIN_EXE_nfe").as_ref(), flags, initialization);
        assert_eq!(client.request("unknown", json!({})).unwrap_err()["code"], -32601);
        editor.wait().unwrap();
        assert_eq!(client.wait_for_exit(), Some(1));
    }
}

fn greet_and_leave<S: Read + Write>(flags: &[&str], accept: impl FnOnce() -> S) {
    let folder = Folder::new();
    let mut server = folder.command(&[&["lsp"], flags].concat()).spawn().unwrap();
    let mut stream = BufReader::new(accept());
    for (id, method) in [(1, "initialize"), (2, "shutdown")] {
        let body = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": {"capabilities": {}}}).to_string();
        write!(stream.get_mut(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        assert!(read_message(&mut stream).unwrap().get("result").is_some(), "{flags:?}");
    }
    drop(stream);
    assert!(server.wait().unwrap().success(), "{flags:?}");
}

#[test]
fn the_server_connects_to_a_client_that_listens() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port().to_string();
    for flags in [&["--socket", &port][..], &["--socket", &format!("--port={port}")]] {
        greet_and_leave(flags, || listener.accept().unwrap().0);
    }
    let folder = Folder::new();
    folder.run(&["lsp", "--socket"]).refused(2, "needs a port");
    folder.run(&["lsp", "--pipe=missing"]).refused(2, "cannot reach the client");
    #[cfg(unix)]
    {
        let listener = std::os::unix::net::UnixListener::bind(folder.path("pipe")).unwrap();
        greet_and_leave(&["--pipe", folder.path("pipe").to_str().unwrap()], || listener.accept().unwrap().0);
    }
}
