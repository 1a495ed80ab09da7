//! The files of other tools, as documents of their own.

use crate::editor::buffer::{Buffer, assert_has, file_uri, list};
use serde_json::{Value, json};

const CHANNEL: &str = include_str!("../../examples/lossy-channel.aut");
const COURIER: &str = include_str!("../../examples/prism/courier.prism");

impl Buffer {
    /// Opens a file of the folder in the language that its name tells.
    fn open_as(&mut self, name: &str, text: &str) -> &mut Buffer {
        (self.uri, self.language) = (file_uri(&self.folder.path().join(name)), "plaintext");
        self.open(text);
        self
    }

    fn beside(self, name: &str, text: &str) -> Buffer {
        std::fs::write(self.folder.path().join(name), text).unwrap();
        self
    }

    /// Each with its line.
    fn lenses(&mut self) -> Vec<String> {
        let told = |lens: &Value| {
            format!("{}: {}", lens["range"]["start"]["line"], lens["command"]["title"].as_str().unwrap())
        };
        list(&self.ask("codeLens")).iter().map(told).collect()
    }
}

#[test]
fn each_reader_has_its_errors_shown_in_their_lines() {
    let mut buffer = Buffer::with_status();
    for (name, text, faulty) in [
        ("a.pg", "parity 1;\r\n0 2 0 1;\r\n  1 oops 0 0;\r\n", "1 oops 0 0;"),
        ("a.aut", "des (0, 1, 2)\n(0, \"é\", 7)\n", "(0, \"é\", 7)"),
        ("a.mcf", "% never stuck\n[true*] <true> Y\n", "[true*] <true> Y"),
        ("a.bes", "pbes mu X = X;\nnu Y = &&;\ninit X;", "nu Y = &&;"),
        ("a.hoa", "HOA: v1\nStates: many\n--BODY--\n--END--", "States: many"),
        ("a.prism", "mdp\nmodule m\n x: [0..1];\n [] y = 0 -> true;\nendmodule", "y"),
        ("empty.pg", "", ""),
    ] {
        let found = buffer.open_as(name, text).diagnostics();
        assert_eq!((found.len(), &found[0]["severity"]), (1, &json!(1)), "{found:#?}");
        assert_eq!(buffer.covered(&found[0]["range"]), faulty, "{found:#?}");
        assert_eq!((buffer.ask("hover"), buffer.ask("semanticTokens/full")), (Value::Null, Value::Null));
    }
}

#[test]
fn a_game_is_solved_once_that_is_asked_for_and_from_then_on_when_it_is_saved() {
    let mut buffer = Buffer::with_status();
    assert_eq!(buffer.open_as("a.pg", "parity 1;\n0 2 0 1;\n1 1 1 0;\n").diagnostics(), [] as [Value; 0]);
    assert_has(&buffer.lenses()[0], &["2 vertices", "not solved"]);
    buffer.solve();
    assert_has(&buffer.lenses()[0], &["Even wins 2, Odd 0"]);
    buffer.replace("1 1 1", "1 3 1");
    buffer.save();
    buffer.wait_for_status(&["solved"]);
    assert_has(&buffer.lenses()[0], &["Even wins 0, Odd 2", "−0 −1"]);
    assert_eq!(buffer.page()["models"][0]["game"]["Ok"]["wins"], json!([0, 2]));
}

#[test]
fn a_boolean_system_has_the_value_of_its_start() {
    let mut buffer = Buffer::with_status();
    buffer.open_as("a.bes", "pbes mu X = X; nu Y = Y; init Y;").solve();
    assert_eq!(buffer.lenses(), ["0: true"]);
}

#[test]
fn a_formula_is_checked_on_its_namesake_or_on_the_model_that_is_chosen() {
    let mut buffer = Buffer::with_status().beside("a.aut", CHANNEL).beside("stuck.aut", "des (0, 1, 2)\n(0, send, 1)");
    buffer.open_as("a.mcf", "[true*] <true> true").solve();
    assert_eq!(buffer.lenses(), ["0: true on a.aut", "0: Solve on stuck.aut"]);
    let choice = buffer.ask("codeLens")[1]["command"]["arguments"][1].clone();
    buffer.solve_with(choice);
    assert_eq!(buffer.lenses(), ["0: false on stuck.aut", "0: Solve on a.aut"]);

    std::fs::write(buffer.folder.path().join("stuck.aut"), "des (0, 1, 2)\n(0, send").unwrap();
    assert_has(&buffer.diagnostic("malformed")["message"], &["in `stuck.aut`, line 2"]);
    let reminder = buffer.open_as("other.mcf", "true").diagnostic("usage");
    assert_eq!((&reminder["severity"], buffer.lenses().len()), (&json!(3), 2), "with two models, none is guessed");
}

#[test]
fn a_formula_takes_its_data_from_the_namesake_of_its_model() {
    let model = || Buffer::with_status().beside("m.aut", "des (0, 1, 1)\n(0, \"put(d1)\", 0)");
    let (mut bare, mut declared) = (model(), model().beside("m.mcrl2", "sort D = struct d1 | d2;"));
    for (buffer, lens) in [(&mut bare, "0: true on m.aut"), (&mut declared, "0: false on m.aut")] {
        buffer.open_as("a.mcf", "forall d: D. <put(d)> true").solve();
        assert_eq!(buffer.lenses(), [lens]);
    }
    assert_has(&bare.diagnostic("suspicious-input")["message"], &["further values"]);
}

#[test]
fn a_system_with_data_has_the_value_of_its_start() {
    let mut buffer = Buffer::with_status();
    buffer.open_as("a.pbes", "pbes mu X(n: Nat) = val(n == 9) || X(n + 3); init X(0);").solve();
    assert_eq!(buffer.lenses(), ["0: true"]);
}

#[test]
fn properties_are_answered_in_their_lines_once_the_constants_are_given() {
    let mut buffer = Buffer::with_status().beside("courier.prism", COURIER);
    let reminder =
        buffer.open_as("courier.props", include_str!("../../examples/prism/courier.props")).diagnostic("usage");
    assert_has(&reminder["message"], &["in `courier.prism`", "`fields` and `slip`", "Set Constants"]);
    buffer.solve_with(json!({"constants": "fields=3, slip=0.1"}));
    assert_eq!(
        buffer.lenses()[..3],
        ["2: false on courier.prism", "3: true on courier.prism", "4: true on courier.prism"]
    );
    assert_eq!(buffer.page()["results"][1]["title"], "<<courier>> limit [ F \"across\" ]");

    let mut buffer = Buffer::with_status();
    buffer.open_as("courier.prism", COURIER).solve_with(json!({"constants": "fields=1,slip=0"}));
    assert_has(&buffer.lenses()[0], &["states"]);
}

#[test]
fn a_loaded_file_that_is_open_counts_as_the_editor_has_it() {
    let mut buffer = Buffer::new(json!({})).beside("g.pg", "0 1 0 0;");
    buffer.open_as("g.pg", "0 2 0 0;");
    buffer.open_as("model.nfe", "game G = load \"g.pg\"\nshow win(G, even)");
    assert_eq!(buffer.diagnostic("show")["message"], "{0}");
}
