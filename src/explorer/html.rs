//! Puts the style, the script and the data into one document that may load nothing else.

use super::data;
use serde::Serialize;
use sha2::{Digest, Sha256};

macro_rules! page_files {
    ($($name:literal),*) => { [$(include_str!(concat!("../../editors/explorer/", $name))),*] };
}

const STYLES: [&str; 5] = page_files!("theme.css", "controls.css", "frame.css", "panels.css", "picture.css");
/// Each after those that it imports.
const MODULES: [&str; 32] = page_files!(
    "dom.js",
    "host.js",
    "page.js",
    "state.js",
    "questions.js",
    "geometry.js",
    "widgets.js",
    "picture.js",
    "camera.js",
    "views/results.js",
    "views/why.js",
    "views/vertex.js",
    "views/regions.js",
    "views/chance.js",
    "views/table.js",
    "views/concurrent.js",
    "views/sets.js",
    "views/decomposition.js",
    "views/approximants.js",
    "views/run.js",
    "views/play.js",
    "views/match.js",
    "views/trace.js",
    "views/walk.js",
    "tabs.js",
    "cursor.js",
    "finder.js",
    "splitter.js",
    "source.js",
    "notices.js",
    "frame.js",
    "main.js"
);

pub(super) fn document(page: &data::Page) -> String {
    let style = lines(&STYLES).map(|line| format!("{line}\n")).collect::<String>();
    let script = script();
    let (style_hash, script_hash) = (hash(&style), hash(&script));
    let title = page.title.replace('&', "&amp;").replace('<', "&lt;");
    // Without a `<`, no name can end the element.
    let data = json(page).replace('<', "\\u003c");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '{style_hash}'; script-src '{script_hash}'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · nfe</title>
<style>{style}</style>
</head>
<body>
<noscript>This page needs JavaScript. It loads nothing and sends nothing.</noscript>
<div id="app"></div>
<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</body>
</html>
"#
    )
}

/// The modules as one, so their top-level names must be distinct.
fn script() -> String {
    let (mut script, mut in_import) = (String::new(), false);
    for line in lines(&MODULES) {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    script
}

/// Without their ends, which a browser would change before it checks the hash.
fn lines(files: &[&'static str]) -> impl Iterator<Item = &'static str> {
    files.iter().flat_map(|file| file.lines())
}

pub(super) fn json(data: &impl Serialize) -> String {
    serde_json::to_string(data).expect("the page's data has no map, so it always has a JSON form")
}

/// As a content policy spells it, in Base64.
fn hash(text: &str) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digest = Sha256::digest(text);
    let bit = |at: usize| digest.get(at / 8).map_or(0, |byte| usize::from(byte >> (7 - at % 8) & 1));
    let digit = |start| char::from(DIGITS[(start..start + 6).fold(0, |digit, at| digit << 1 | bit(at))]);
    format!("sha256-{}=", (0..256).step_by(6).map(digit).collect::<String>())
}
