//! The explorer's page for a client that follows the solves, and the questions that the page asks.

use crate::editor::buffer::{BUCHI, Buffer, SNOWBALL, assert_has, list};
use crate::editor::client::ENDLESS;
use crate::explorer::data_in;
use serde_json::{Value, json};

impl Buffer {
    /// The data of a page, with its number.
    pub fn page(&mut self) -> Value {
        self.page_with(json!({}))
    }

    fn page_with(&mut self, mut params: Value) -> Value {
        (params["uri"], params["live"]) = (self.uri.as_str().into(), true.into());
        let answer = self.client.request("nfe/explorer", params).unwrap();
        let mut page = data_in(answer["html"].as_str().unwrap());
        (page["number"], page["solved_version"]) = (answer["page"].clone(), answer["solved_version"].clone());
        page
    }

    fn reply(&mut self, page: &Value, question: Value) -> Value {
        let params = json!({"uri": self.uri, "page": page["number"], "question": question});
        self.client.request("nfe/explorerQuestion", params).unwrap()
    }
}

fn expanded(game: &str) -> Buffer {
    Buffer::solved(&Buffer::solved(&game.replacen("concurrent game", "$0concurrent game", 1)).after_action("limit"))
}

fn set_named(page: &Value, name: &str) -> usize {
    list(&page["models"][0]["sets"]).iter().position(|set| set["name"] == name).unwrap()
}

#[test]
fn the_outermost_variable_of_a_deep_encoding_takes_a_few_steps_and_any_of_them_opens() {
    let jamming = include_str!("../../examples/concurrent/jamming.nfe");
    let mut buffer = expanded(&jamming[jamming.find("concurrent game Strict").unwrap()..]);
    let page = buffer.page();
    let first_values = |level: &Value| {
        list(&level["Ok"]["steps"]).iter().map(|step| step["values"][0]["text"].to_string()).collect::<Vec<_>>()
    };
    assert_eq!(list(&page["replies"]).len(), 1);
    let win = first_values(&page["replies"][0][1]);
    assert_eq!((win.len(), &*win[1]), (2, "\"{two_bursts, one_burst, drained, delivered}\""));

    let mut path = Vec::new();
    for _ in 0..10 {
        let level = buffer.reply(&page, json!({"Level": [0, path]}));
        assert_eq!(level["Ok"]["cut"], Value::Null);
        path.push(first_values(&level).len() - 1);
    }
    for question in [
        json!({"Level": [0, path]}),
        json!({"Level": [0, [9]]}),
        json!({"Level": [7, []]}),
        json!({"Why": [0, 0, 99]}),
        json!({"Walk": [0, "", []]}),
    ] {
        assert_has(&buffer.reply(&page, question)["Err"], &["out of date"]);
    }
}

#[test]
fn a_set_of_moves_lies_on_its_own_players_side_though_both_have_the_same_names() {
    let page = expanded(include_str!("../../examples/concurrent/matching-pennies.nfe")).page();
    let set = |name| &page["models"][0]["sets"][set_named(&page, name)];
    assert_eq!(
        ["Win", "W1", "W2", "Safe", "Hit"].map(|name| &set(name)["shape"]),
        ["vertices", "rows", "columns", "rows", "columns"]
    );
    // Two rows and two columns, and then one of each.
    assert_eq!([&set("Safe")["members"], &set("Hit")["members"]], ["31", "c0"]);
}

#[test]
fn the_page_shows_what_an_edit_has_changed_and_says_why() {
    let mut buffer = expanded(SNOWBALL);
    buffer.replace("Win, W2)", "Win, {})");
    assert_eq!(buffer.page()["solved_version"], buffer.version - 1);
    buffer.solve();
    let page = buffer.page();
    let [win, safe, limit] = ["Win", "Safe", "limit(Snowball, even)"].map(|name| set_named(&page, name));
    assert_eq!(page["models"][0]["sets"][win]["change"], json!({"summary": "−hiding", "entered": "0", "left": "1"}));
    assert_eq!(
        (&page["models"][0]["sets"][limit]["change"], &page["solved_version"]),
        (&Value::Null, &buffer.version.into())
    );
    for (set, place, words) in [
        (win, 0, ["hiding notin Win", "least fixpoint admits nothing"]),
        (safe, 1, ["(hiding, run) notin Safe", "`wet notin Win`"]),
        (limit, 0, ["hiding in limit(Snowball, even)", "`run`: weight ε"]),
    ] {
        assert_has(&buffer.reply(&page, json!({"Why": [0, set, place]}))["Ok"], &words);
    }
    buffer.page();
    assert_has(&buffer.reply(&page, json!({"Value": 0}))["Err"], &["out of date"]);
}

#[test]
fn a_mistake_that_costs_a_picture_leaves_the_last_good_one() {
    let mut buffer = Buffer::solved(BUCHI);
    let mut after = |old: &str, new: &str, params: Value| {
        buffer.replace(old, new);
        buffer.solve();
        let page = buffer.page_with(params);
        (page["is_kept"] == true, list(&page["problems"]).len(), page["results"][0]["value"]["text"].clone())
    };
    assert_eq!(after("(Goal", "(Gaol", json!({})), (true, 1, "{a, b}".into()));
    assert_eq!(after("Gaol", "Gaul", json!({})), (true, 1, "{a, b}".into()));
    assert_eq!(after("Gaul", "Gall", json!({"latest": true})), (false, 1, Value::Null));
    assert_eq!(after("Gall", "Node", json!({})), (false, 1, "{a, b, c, d}".into()));
    assert_eq!(after("show Node", "show Nod", json!({})), (false, 2, "{a, b, c, d}".into()));
}

#[test]
fn a_model_that_is_too_large_to_draw_has_counts_and_is_walked() {
    let mut buffer = Buffer::solved(
        "game Nim over s: (left: 0..2999999, mine: bool) from { s: (left: 0..2999999, mine: bool) | true } {
           even = s.mine
           rule take(k: 1..2) where k <= s.left and s.left < 9 -> (left: s.left - k, mine: not s.mine)
         }
         domain Lights = 0..29 -> bool
         game Off over Lights { even = Lights  edges = { p: Lights, q: Lights | q <= p and p(0) and not q(0) } }
         show { n: 0..999 | true }",
    );
    let page = buffer.page();
    assert_eq!(page["models"][0]["counts"][0], json!(["vertices", "6000000"]));
    let station = buffer.reply(&page, json!({"Walk": [0, "(left: 5, mine: true)", [1]]}));
    assert_eq!(
        (&station["Ok"]["name"], &station["Ok"]["facts"]),
        (&json!("(left: 3, mine: false)"), &json!(["Odd moves", "priority 0", "Even wins"]))
    );
    assert_eq!(station["Ok"]["ways"][1], json!({"label": "take(2)", "changes": "left = 1, mine = true", "winner": 0}));
    assert_has(&buffer.reply(&page, json!({"Walk": [0, "(left: -1, mine: true)", []]}))["Err"], &["no vertex"]);

    let start = buffer.reply(&page, json!({"Walk": [1, "", []]}));
    assert_eq!((list(&start["Ok"]["ways"]).len(), &start["Ok"]["has_more_ways"]), (100, &json!(true)));
    assert_eq!(page["results"][0]["value"]["is_cut"], true);
    assert_has(&buffer.reply(&page, json!({"Value": 0}))["Ok"]["text"], &["998, 999}"]);
}

#[test]
fn stop_reaches_a_solve_that_the_explorer_began() {
    let mut buffer = Buffer::new(json!({"solve": "onRequest", "timeout": 0}));
    buffer.open(ENDLESS);
    buffer.diagnostics();
    let request = json!({"jsonrpc": "2.0", "id": "page", "method": "nfe/explorer", "params": {"uri": buffer.uri}});
    buffer.client.send_raw(&request.to_string());
    buffer.ask("codeLens");
    buffer.client.request("workspace/executeCommand", json!({"command": "nfe.stop"})).unwrap();
    assert_has(&buffer.client.wait_for(|message| message["id"] == "page")["result"]["html"], &["<title>"]);
}
