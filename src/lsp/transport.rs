//! Stands between the client and tower-lsp, to mend where it departs from the specification.
//!
//! Left alone, it stops serving after one message that it cannot parse, does not end on `exit` while its input is
//! open, refuses `"params": null`, and leaves unknown `$/` requests unanswered.

use super::{lifetime, params, uri};
use serde_json::{Value, json};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::sync::mpsc::Sender;
use tower_lsp::jsonrpc::{Request, Response};

/// Stands in for a message that cannot be read, so that the error goes out in its turn. Its parameter says whether
/// the message was JSON at all.
pub(super) const UNREADABLE: &str = "nfe/unreadable";

/// Passes messages on until `exit` or the end of the input. Returns whether `shutdown` was among them.
///
/// `client_ended` hears when the process that `initialize` names has ended.
pub(super) async fn forward(
    input: impl AsyncRead + Unpin,
    mut output: impl AsyncWrite + Unpin,
    client_ended: &Sender<()>,
) -> bool {
    let mut input = BufReader::with_capacity(1 << 16, input);
    let mut was_shut_down = false;
    while let Some(body) = read_body(&mut input).await {
        let mut message = mended(&body);
        let method = message["method"].as_str().unwrap_or_default().to_owned();
        match (&*method, message["params"]["processId"].as_u64()) {
            ("exit", _) => break,
            ("shutdown", _) => was_shut_down = true,
            ("initialize", Some(process)) => lifetime::watch(process, client_ended),
            _ => {}
        }
        if let Some(given) = message.get_mut("params") {
            params::mend(&method, given);
        }
        if write_body(&mut output, message.to_string().as_bytes()).await.is_err() {
            break;
        }
        // Lets the server take each message in before the next, even if the client does not wait for `initialize`.
        tokio::task::yield_now().await;
    }
    was_shut_down
}

/// Passes the server's messages on to the client, until either side closes.
pub(super) async fn send_back(input: impl AsyncRead + Unpin, mut output: impl AsyncWrite + Unpin) {
    let mut input = BufReader::with_capacity(1 << 16, input);
    while let Some(body) = read_body(&mut input).await
        && write_body(&mut output, &uri::unwrap_all(&body)).await.is_ok()
    {}
}

async fn write_body(output: &mut (impl AsyncWrite + Unpin), body: &[u8]) -> std::io::Result<()> {
    output.write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()).await?;
    output.flush().await
}

pub(super) async fn read_body(input: &mut (impl AsyncBufRead + Unpin)) -> Option<Vec<u8>> {
    let mut length = None;
    let length: u64 = loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).await.ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        // What a wrong length left of the last body may stand before the header.
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, value)), _) => length = value.trim().parse().ok(),
            (None, Some(length)) if line.is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    let read = input.take(length).read_to_end(&mut body).await.ok()?;
    (read as u64 == length).then_some(body)
}

fn mended(body: &[u8]) -> Value {
    let unreadable =
        |id: &Value, is_json: bool| json!({"jsonrpc": "2.0", "id": id, "method": UNREADABLE, "params": [is_json]});
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&without_lone_surrogates(body)));
    let mut message = match parsed {
        Ok(Value::Object(message)) => message,
        other => return unreadable(&Value::Null, other.is_ok()),
    };
    let params = message.remove("params").filter(|params| !params.is_null());
    let is_request = message.contains_key("id");
    if let Some(Value::String(method)) = message.get_mut("method").filter(|_| is_request)
        && method.starts_with("$/")
    {
        method.remove(0);
    }
    let mut message = Value::Object(message);
    let is_valid = match message.get("method") {
        Some(_) => serde_json::from_value::<Request>(message.clone()).is_ok(),
        None => serde_json::from_value::<Response>(message.clone()).is_ok(),
    };
    if !is_valid {
        return unreadable(&Value::Null, true);
    }
    if let Some(params) = params.filter(|_| message["method"] != "shutdown") {
        message["params"] = params;
    }
    message
}

/// An editor's text may hold half of a UTF-16 pair. U+FFFD takes its place, and keeps every position as it was.
fn without_lone_surrogates(body: &[u8]) -> String {
    let body = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), &*body);
    while let Some(escape) = rest.find('\\') {
        mended.push_str(&rest[..escape]);
        rest = &rest[escape..];
        let (length, is_whole) = match unit(rest) {
            Some(0xd800..0xdc00) if matches!(unit(&rest[6..]), Some(0xdc00..0xe000)) => (12, true),
            Some(0xd800..0xe000) => (6, false),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, true),
        };
        mended.push_str(if is_whole { &rest[..length] } else { "\\ufffd" });
        rest = &rest[length..];
    }
    mended + rest
}
