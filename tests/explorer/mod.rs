//! `nfe view`, judged by the data in its pages. What a browser makes of them is tested in editors/vscode/test.

mod approximants;
mod chances;
mod command;
mod games;
mod sizes;

use serde_json::Value;

pub fn data_in(html: &str) -> Value {
    let (_, rest) = html.split_once(r#"<script type="application/json" id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// The data of the page for a file that has no errors.
fn view(source: &str, flags: &[&str]) -> Value {
    data_in(
        &crate::support::Folder::new().write("model.nfe", source).ok(&[
            &["view", "model.nfe", "--timeout", "120"],
            flags,
        ]
        .concat()),
    )
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn has(bits: &Value, vertex: usize) -> bool {
    char::from(bits.as_str().unwrap().as_bytes()[vertex / 4]).to_digit(16).unwrap() >> (vertex % 4) & 1 == 1
}

fn names(model: &Value) -> Vec<&str> {
    list(&model["picture"]["vertices"]).iter().map(|vertex| vertex["name"].as_str().unwrap()).collect()
}

fn members<'a>(model: &'a Value, bits: &Value) -> Vec<&'a str> {
    names(model).into_iter().enumerate().filter(|&(vertex, _)| has(bits, vertex)).map(|(_, name)| name).collect()
}

const SNOWBALL: &str = include_str!("../../examples/concurrent/snowball.nfe");
