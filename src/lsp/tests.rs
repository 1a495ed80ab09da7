//! What cannot be provoked through the real binary.

use serde_json::{Value, json};
use tokio::io::{AsyncWriteExt, BufReader};

/// In tests, checking a text that holds this panics.
pub(super) const PANIC_TRIGGER: &str = "provoke_a_panic";

#[test]
fn a_panic_becomes_a_diagnostic_and_the_server_lives_on() {
    let runtime = super::runtime().unwrap();
    runtime.block_on(async {
        let (mut requests, input) = tokio::io::duplex(1 << 16);
        let (output, answers) = tokio::io::duplex(1 << 16);
        tokio::spawn(super::serve_on((input, output), None));
        let mut answers = BufReader::new(answers);
        let mut exchange = async |mut message: Value| {
            message["jsonrpc"] = "2.0".into();
            let body = message.to_string();
            requests.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).await.unwrap();
            serde_json::from_slice::<Value>(&super::transport::read_body(&mut answers).await.unwrap()).unwrap()
        };
        exchange(json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}})).await;
        let open = |text| {
            let document = json!({"uri": "untitled:1", "languageId": "nfe", "version": 1, "text": text});
            json!({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        };
        assert_eq!(exchange(open(PANIC_TRIGGER)).await["params"]["diagnostics"][0]["code"], "internal");
        let place = json!({"textDocument": {"uri": "untitled:1"}, "position": {"line": 0, "character": 0}});
        let hover = exchange(json!({"id": 2, "method": "textDocument/hover", "params": place})).await;
        assert_eq!(hover.get("result"), Some(&Value::Null));
        assert_eq!(exchange(open("show nothing")).await["params"]["diagnostics"][0]["code"], "unknown-name");
    });
}
