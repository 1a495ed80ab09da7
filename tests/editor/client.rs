//! A language client that talks to the real binary over standard input and output. The benchmark uses it too.

use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub process: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    /// What the server has sent that nobody has asked for yet.
    pub inbox: VecDeque<Value>,
    pub server_capabilities: Value,
    last_id: u64,
}

impl Client {
    pub fn start(nfe: &Path, initialization: Value) -> Client {
        Client::start_with(nfe, &[], initialization)
    }

    pub fn start_with(nfe: &Path, flags: &[&str], initialization: Value) -> Client {
        let mut command = Command::new(nfe);
        let mut process = command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut reader) = (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, output) = channel();
        std::thread::spawn(
            move || while read_message(&mut reader).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        let mut client =
            Client { process, input, output, inbox: VecDeque::new(), server_capabilities: Value::Null, last_id: 0 };
        client.server_capabilities = client.request("initialize", initialization).unwrap()["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_raw(&mut self, body: &str) {
        self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The result, or the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.last_id += 1;
        let id = self.last_id;
        self.send_raw(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        let mut response = self.wait_for(|message| message["id"] == id && message.get("method").is_none());
        response.get("result").cloned().ok_or_else(|| response["error"].take())
    }

    /// Takes the first such message. The server's own requests are answered with `null` on the way, but for those
    /// about settings, which are the caller's to answer.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(position) = self.inbox.iter().position(&wanted) {
            return self.inbox.remove(position).unwrap();
        }
        loop {
            let message =
                self.output.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("nothing came but {:#?}", self.inbox));
            if let (Some(id), Some(_)) = (message.get("id"), message.get("method"))
                && message["method"] != "workspace/configuration"
            {
                self.send_raw(&json!({"jsonrpc": "2.0", "id": id, "result": null}).to_string());
            }
            if wanted(&message) {
                return message;
            }
            self.inbox.push_back(message);
        }
    }

    /// The status that the server ends with, though its input stays open.
    #[allow(dead_code, reason = "the benchmark has no use for it")]
    pub fn wait_for_exit(&mut self) -> Option<i32> {
        let end = std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected));
        self.process.wait().unwrap().code()
    }

    /// The next diagnostics of that version of a document.
    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        let mut message = self.wait_for(|message| {
            let params = &message["params"];
            message["method"] == "textDocument/publishDiagnostics"
                && params["uri"] == uri
                && params["version"] == version
        });
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub fn read_message(reader: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        reader.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    reader.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// A file that takes far longer to solve than anyone will wait, in little memory.
pub const ENDLESS: &str = "domain N = 0..9999
let Small = 1 + 2
show Small
assert forall a: N. forall b: N. count({ c: N | (a * b + c * c) % 7919 == 0 }) < 99
";
