//! The 200 solved games, as declarations and from their printed equations.

use crate::support::Folder;
use serde_json::Value;
use std::fmt::Write;

const MODES: [&str; 3] = ["sure", "almost", "limit"];

fn games() -> Vec<Value> {
    include_str!("../data/concurrent.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn items(list: &Value) -> impl Iterator<Item = (usize, &Value)> {
    list.as_array().unwrap().iter().enumerate()
}

fn states(list: &Value) -> String {
    items(list).map(|(_, state)| format!("s{state}")).collect::<Vec<_>>().join(", ")
}

/// If `swapped`, the players change places, so that Even's regions are those that were Odd's.
fn declaration(game: &Value, swapped: bool) -> String {
    let mut text = String::from("concurrent game C {\n");
    for (state, table) in items(&game["delta"]) {
        writeln!(text, "  s{state}: {} {{", game["priority"][state].as_u64().unwrap() + u64::from(swapped)).unwrap();
        for (row, cells) in items(table) {
            for (column, successors) in items(cells) {
                let (even, odd) = if swapped { (column, row) } else { (row, column) };
                writeln!(text, "    m{even}, m{odd} -> {}", states(successors)).unwrap();
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}

#[test]
fn the_built_in_regions_are_right_by_both_routes() {
    let folder = Folder::new();
    for (number, game) in games().iter().enumerate() {
        let mut text = declaration(game, false);
        for (player, mode) in ["even", "odd"].into_iter().flat_map(|player| MODES.map(|mode| (player, mode))) {
            writeln!(text, "assert {mode}(C, {player}) == {{{}}}", states(&game[player][mode])).unwrap();
        }
        folder.write(&format!("{number}.nfe"), text);
    }
    for backend in ["explicit", "oracle"] {
        folder.ok(&["check", ".", "--backend", backend]);
    }
}

fn printed_equations_are_right(mode: &str) {
    let (scratch, encoded) = (Folder::new(), Folder::new());
    for (number, game) in games().iter().enumerate() {
        for player in ["even", "odd"] {
            let text = scratch
                .write("c.nfe", declaration(game, player == "odd"))
                .ok(&["encode", "c.nfe", "C", "--mode", mode]);
            let assertion = format!("assert Win == {{{}}}", states(&game[player][mode]));
            encoded.write(&format!("{number}-{player}.nfe"), format!("{text}\n{assertion}\n"));
        }
    }
    let run = encoded.run(&["check", "."]);
    assert!(run.status == Some(0) && !run.err.contains("warning"), "{}", run.err);
}

#[test]
fn printed_sure_equations_are_right() {
    printed_equations_are_right("sure");
}

#[test]
fn printed_almost_equations_are_right() {
    printed_equations_are_right("almost");
}

#[test]
fn printed_limit_equations_are_right() {
    printed_equations_are_right("limit");
}
