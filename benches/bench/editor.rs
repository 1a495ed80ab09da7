//! The language server's latencies, as a client sees them over standard input and output.

#[path = "../../tests/editor/client.rs"]
mod client;

use crate::Bench;
use crate::table::{Table, time};
use client::{Client, ENDLESS};
use serde_json::json;
use std::path::Path;
use std::time::{Duration, Instant};

const URI: &str = "file:///bench.nfe";
const ROUNDS: i32 = 100;

const SMALL: &str = "domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
system Buchi over Node {
  nu X = Y
  mu Y = ({b, c} & <next> X) | <next> Y
}
show X
";

pub fn table(bench: &Bench) -> Table {
    let mut table = Table::new(["what", "median", "95th percentile"]);
    let rows: [(&str, Measure); 5] = [
        ("keystroke to diagnostics, 2,000 lines", |nfe| keystrokes(nfe, &long_file())),
        ("the same, a model by rules that imports both libraries and a file", |nfe| keystrokes(nfe, &importing_file())),
        ("save to solution, small file", saves),
        ("hover during a long solve", hovers),
        ("edit to the end of a long solve", cancellations),
    ];
    for (row, measure) in rows.into_iter().filter(|(row, _)| bench.wants(row)) {
        let mut times = measure(&bench.nfe);
        times.sort_unstable();
        let [median, high] = [50, 95].map(|percent| times[(times.len() * percent).div_ceil(100) - 1]);
        table.row([row.into(), time(median), time(high)]);
    }
    table
}

type Measure = fn(&Path) -> Vec<Duration>;

fn open(nfe: &Path, text: &str) -> Client {
    let mut client = Client::start(nfe, json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    assert!(client.server_capabilities["hoverProvider"] == true);
    let document = json!({"uri": URI, "languageId": "nfe", "version": 0, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    client
}

/// Types a space at the start of the first line.
fn type_space(client: &mut Client, version: i32) {
    let start = json!({"line": 0, "character": 0});
    let change = json!({"range": {"start": start, "end": start}, "text": " "});
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}),
    );
}

fn save(client: &mut Client) {
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": URI}}));
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Two hundred models of ten lines each.
fn long_file() -> String {
    let model = "domain Node# = {a#, b#, c#, d#}
let next#: set (Node#, Node#) = {(a#, b#), (b#, a#), (b#, c#), (c#, d#), (d#, d#)}
let pre#(Z: set Node#): set Node# = { s: Node# | exists t: Node#. (s, t) in next# and t in Z }
/// Paths that visit the goal infinitely often.
system Buchi# over Node# {
  nu X# = Y#
  mu Y# = ({b#, c#} & <next#> X#) | pre#(Y#)
}
assert X# == {a#, b#}
assert depth(Buchi#) == 2
";
    (0..200).map(|number| model.replace('#', &number.to_string())).collect()
}

fn importing_file() -> String {
    let imported = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/concurrent/link.nfe");
    format!("import games\nimport {imported:?}\n{}", include_str!("../../examples/peterson.nfe"))
}

fn keystrokes(nfe: &Path, text: &str) -> Vec<Duration> {
    let mut client = open(nfe, text);
    client.diagnostics(URI, 0);
    let keystroke = |version| {
        timed(|| {
            type_space(&mut client, version);
            assert!(client.diagnostics(URI, version).is_empty());
        })
    };
    (1..=ROUNDS).map(keystroke).collect()
}

fn saves(nfe: &Path) -> Vec<Duration> {
    let mut client = open(nfe, SMALL);
    let edit_and_save = |version| {
        type_space(&mut client, version);
        client.diagnostics(URI, version);
        timed(|| {
            save(&mut client);
            assert_eq!(client.diagnostics(URI, version)[0]["message"], "{a, b}");
        })
    };
    (1..=ROUNDS).map(edit_and_save).collect()
}

fn wait_for_progress(client: &mut Client, kind: &str) {
    client.wait_for(|message| message["params"]["value"]["kind"] == kind);
}

fn hovers(nfe: &Path) -> Vec<Duration> {
    let place = json!({"textDocument": {"uri": URI}, "position": {"line": 1, "character": 5}});
    let mut client = open(nfe, ENDLESS);
    wait_for_progress(&mut client, "begin");
    (0..ROUNDS)
        .map(|_| timed(|| assert!(client.request("textDocument/hover", place.clone()).unwrap().is_object())))
        .collect()
}

/// The progress report ends only once the solving thread has returned.
fn cancellations(nfe: &Path) -> Vec<Duration> {
    let mut client = open(nfe, ENDLESS);
    let cancel = |version| {
        save(&mut client);
        wait_for_progress(&mut client, "begin");
        timed(|| {
            type_space(&mut client, version);
            wait_for_progress(&mut client, "end");
        })
    };
    (1..=ROUNDS / 5).map(cancel).collect()
}
