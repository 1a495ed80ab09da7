//! One file, open in an editor. `$0` in a text marks the cursor.

use crate::editor::client::Client;
use serde_json::{Value, json};
use tempfile::TempDir;

pub struct Buffer {
    pub client: Client,
    pub folder: TempDir,
    pub uri: String,
    pub text: String,
    pub version: i32,
    pub language: &'static str,
    cursor: usize,
    /// Their count in the last status that was waited for.
    results: u64,
}

/// About what VS Code declares.
pub fn full_capabilities() -> Value {
    json!({
        "window": {"workDoneProgress": true},
        "workspace": {"inlayHint": {"refreshSupport": true}, "workspaceEdit": {"documentChanges": true}},
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "completion": {"completionItem": {"snippetSupport": true}},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}, "versionSupport": true},
        },
    })
}

pub fn file_uri(path: &std::path::Path) -> String {
    tower_lsp::lsp_types::Url::from_file_path(path).unwrap().into()
}

impl Buffer {
    /// Opens a text and waits for its solution.
    pub fn solved(text: &str) -> Buffer {
        let mut buffer = Buffer::with_status();
        buffer.open(text);
        buffer.wait_for_status(&["solved", "failed"]);
        buffer
    }

    /// For a client that follows `nfe/status`.
    pub fn with_status() -> Buffer {
        let mut capabilities = full_capabilities();
        capabilities["experimental"] = json!({"nfeStatus": true});
        Buffer::with_capabilities(json!({}), capabilities)
    }

    /// Runs the command `nfe.solve`, and waits for the end.
    pub fn solve(&mut self) {
        self.solve_with(Value::Null);
    }

    pub fn solve_with(&mut self, choices: Value) {
        let before = self.results;
        let command = json!({"command": "nfe.solve", "arguments": [self.uri, choices]});
        self.client.request("workspace/executeCommand", command).unwrap();
        let end = self.client.wait_for(|message| {
            message["params"]["results"].as_u64() > Some(before) && message["params"]["state"] != "solving"
        });
        self.results = end["params"]["results"].as_u64().unwrap();
    }

    pub fn wait_for_status(&mut self, states: &[&str]) {
        let status = self.client.wait_for(|message| {
            message["method"] == "nfe/status" && states.iter().any(|state| message["params"]["state"] == *state)
        });
        self.results = status["params"]["results"].as_u64().unwrap();
    }

    pub fn new(settings: Value) -> Buffer {
        Buffer::with_capabilities(settings, full_capabilities())
    }

    pub fn with_capabilities(settings: Value, capabilities: Value) -> Buffer {
        let folder = tempfile::Builder::new().prefix("nfe é #").tempdir().unwrap();
        let initialization = json!({"capabilities": capabilities, "initializationOptions": settings, "rootUri": file_uri(folder.path())});
        let uri = file_uri(&folder.path().join("model.nfe"));
        Buffer {
            client: Client::start(env!("CARGO_BIN_EXE_nfe").as_ref(), initialization),
            folder,
            uri,
            text: String::new(),
            version: 0,
            language: "nfe",
            cursor: 0,
            results: 0,
        }
    }

    pub fn open(&mut self, text: &str) {
        (self.cursor, self.text) = (text.find("$0").unwrap_or(0), text.replace("$0", ""));
        self.version += 1;
        let document =
            json!({"uri": self.uri, "languageId": self.language, "version": self.version, "text": self.text});
        self.client.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Replaces the first `old` by `new`, as an incremental change.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        let change = json!({"range": self.range(start, start + old.len()), "text": new});
        self.text.replace_range(start..start + old.len(), new);
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        self.client.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    pub fn save(&mut self) {
        self.client.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri}}));
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        self.client.diagnostics(&self.uri, self.version)
    }

    /// On a busy machine the diagnostics of the check alone may come first.
    pub fn diagnostic(&mut self, code: &str) -> Value {
        loop {
            if let Some(found) = self.diagnostics().into_iter().find(|diagnostic| diagnostic["code"] == code) {
                return found;
            }
        }
    }

    /// Moves the cursor to the `$0` of a piece of the text.
    pub fn at(&mut self, piece: &str) -> &mut Buffer {
        self.cursor = self.text.find(&piece.replace("$0", "")).unwrap() + piece.find("$0").unwrap();
        self
    }

    /// A request about the document at the cursor, with any further parameters.
    pub fn try_ask(&mut self, feature: &str, mut params: Value) -> Result<Value, Value> {
        params["textDocument"] = json!({"uri": self.uri});
        params["position"] = self.position(self.cursor);
        self.client.request(&format!("textDocument/{feature}"), params)
    }

    pub fn ask(&mut self, feature: &str) -> Value {
        self.try_ask(feature, json!({})).unwrap()
    }

    pub fn hover(&mut self, piece: &str) -> String {
        self.at(piece).ask("hover")["contents"]["value"].as_str().unwrap_or("").to_owned()
    }

    /// Each hint with the line that it stands in.
    pub fn hints(&mut self) -> Vec<(u64, String)> {
        let hints = self.try_ask("inlayHint", json!({"range": self.range(0, self.text.len())})).unwrap();
        list(&hints)
            .iter()
            .map(|hint| (hint["position"]["line"].as_u64().unwrap(), hint["label"].as_str().unwrap().into()))
            .collect()
    }

    pub fn actions(&mut self) -> Vec<Value> {
        let params = json!({"range": self.range(self.cursor, self.cursor), "context": {"diagnostics": []}});
        list(&self.try_ask("codeAction", params).unwrap()).to_vec()
    }

    /// The text after the action whose title holds `title`.
    pub fn after_action(&mut self, title: &str) -> String {
        let actions = self.actions();
        let action = actions.iter().find(|action| action["title"].as_str().unwrap().contains(title));
        self.edited(&action.unwrap_or_else(|| panic!("{actions:#?}"))["edit"]["documentChanges"][0]["edits"])
    }

    pub fn edited(&self, edits: &Value) -> String {
        let mut text = self.text.clone();
        for edit in list(edits).iter().rev() {
            text.replace_range(self.offsets(&edit["range"]), edit["newText"].as_str().unwrap());
        }
        text
    }

    pub fn covered(&self, range: &Value) -> &str {
        &self.text[self.offsets(range)]
    }

    fn line_starts(&self) -> Vec<usize> {
        let ends = self.text.match_indices(['\n', '\r']).filter(|(at, _)| !self.text[*at..].starts_with("\r\n"));
        [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
    }

    pub fn position(&self, offset: usize) -> Value {
        let starts = self.line_starts();
        let line = starts.iter().rposition(|&start| start <= offset).unwrap();
        json!({"line": line, "character": self.text[starts[line]..offset].encode_utf16().count()})
    }

    pub fn range(&self, start: usize, end: usize) -> Value {
        json!({"start": self.position(start), "end": self.position(end)})
    }

    fn offsets(&self, range: &Value) -> std::ops::Range<usize> {
        let offset = |position: &Value| {
            let start = self.line_starts()[position["line"].as_u64().unwrap() as usize];
            let units: Vec<_> =
                self.text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
            start + String::from_utf16(&units).unwrap().len()
        };
        offset(&range["start"])..offset(&range["end"])
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[track_caller]
pub fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in:\n{text}");
}

pub const BUCHI: &str = "domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
let Goal: set Node = {b, c}
/// Visits `Goal` *infinitely* often.
system Buchi over Node {
  nu X = Y
  mu Y = (Goal & <next> X) | <next> Y
}
assert X == {a, b}
show Node - X
";

pub const GAME: &str = "game G {
  a: even 2 -> c, b
  b: odd 1 -> a
  c: odd 3 -> c
}
";

pub const SNOWBALL: &str = "concurrent game Snowball {
  hiding: 1 {
    hide, wait  -> hiding
    hide, throw -> safe
    run,  wait  -> home
    run,  throw -> wet
  }
  safe: 1 -> home
  home: 2 -> home
  wet: 1 -> wet
}
";
