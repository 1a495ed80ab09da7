//! Cuts a message's parameters down to what the server reads.
//!
//! The protocol says to ignore values that one does not know, but lsp-types refuses the whole message for one of them,
//! even in a part that nobody looks at.

use super::uri;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

pub(super) fn mend(method: &str, params: &mut Value) {
    let Some(fields) = params.as_object_mut() else { return };
    match method {
        "initialize" => *params = initialization(params),
        "textDocument/signatureHelp" => _ = fields.remove("context"),
        "textDocument/completion" | "textDocument/codeAction" => {
            let given = fields.remove("context").unwrap_or_default();
            let trigger = given["triggerKind"].as_i64().and_then(|kind| i32::try_from(kind).ok()).unwrap_or(1);
            let only =
                given["only"].as_array().map(|kinds| kinds.iter().filter(|kind| kind.is_string()).collect::<Vec<_>>());
            params["context"] = json!({"triggerKind": trigger, "triggerCharacter": given["triggerCharacter"].as_str(), "only": only, "diagnostics": []});
        }
        "textDocument/formatting" => params["options"] = json!({"tabSize": 2, "insertSpaces": true}),
        "workspace/didChangeWatchedFiles" => params["changes"] = json!([]),
        "workspace/didChangeConfiguration" => _ = fields.entry("settings").or_insert(Value::Null),
        _ => {}
    }
    for place in ["/textDocument/uri", "/uri"] {
        if let Some(Value::String(spelling)) = params.pointer_mut(place) {
            *spelling = uri::wrap(spelling).into();
        }
    }
}

/// The client's capabilities travel as plain JSON, in the one field that may hold anything.
fn initialization(given: &Value) -> Value {
    let folder = [&given["workspaceFolders"][0]["uri"], &given["rootUri"]]
        .into_iter()
        .find_map(|uri| Url::parse(uri.as_str()?).ok());
    json!({
        "rootUri": folder.or_else(|| Url::from_file_path(given["rootPath"].as_str()?).ok()),
        "capabilities": {"experimental": given["capabilities"]},
        "initializationOptions": given["initializationOptions"],
    })
}
