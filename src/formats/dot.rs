//! Drawings for Graphviz.

use super::NamedGame;
use crate::concurrent::ConcurrentGame;
use crate::game::{Lts, Player};
use crate::syntax::ast::Atom;
use std::io::{self, Write};

/// Even's vertices are diamonds and Odd's are boxes. Each shows its name over its priority.
pub(crate) fn write_game(named: &NamedGame, out: &mut dyn Write) -> io::Result<()> {
    open(named.id(named.start), out)?;
    for vertex in named.game.vertices() {
        let id = named.id(vertex);
        let name = named.label(vertex).map_or_else(|| id.to_string(), escape);
        let shape = if named.game.owner(vertex) == Player::Even { "diamond" } else { "box" };
        writeln!(out, "  {id} [shape={shape}, label=\"{name}\\n{}\"];", named.game.priority(vertex))?;
        for &successor in named.game.successors(vertex) {
            writeln!(out, "  {id} -> {};", named.id(successor))?;
        }
    }
    writeln!(out, "}}")
}

/// States past the end of `names` show their numbers.
pub(crate) fn write_graph(model: &Lts, names: &[Atom], out: &mut dyn Write) -> io::Result<()> {
    write_machine(model, names, 0, out)
}

/// A graph whose first `starts` states are starts too.
pub(crate) fn write_machine(model: &Lts, names: &[Atom], starts: u32, out: &mut dyn Write) -> io::Result<()> {
    open(model.initial.into(), out)?;
    (0..starts).filter(|&start| start != model.initial).try_for_each(|start| writeln!(out, "  start -> {start};"))?;
    for state in 0..model.states {
        match names.get(state as usize) {
            Some(name) => writeln!(out, "  {state} [label=\"{}\"];", escape_atom(name))?,
            None => writeln!(out, "  {state};")?,
        }
    }
    let labels: Vec<String> = model.labels.iter().map(|label| escape(label)).collect();
    for edge in &model.transitions {
        writeln!(out, "  {} -> {} [label=\"{}\"];", edge.source, edge.target, labels[edge.label as usize])?;
    }
    writeln!(out, "}}")
}

/// An edge bears its pair of moves, unless nobody chooses. Where chance chooses, it forks at a dot.
pub(crate) fn write_concurrent(
    game: &ConcurrentGame,
    start: u32,
    states: &[Atom],
    moves: &[Atom],
    out: &mut dyn Write,
) -> io::Result<()> {
    open(start.into(), out)?;
    for (source, state) in game.states.iter().enumerate() {
        writeln!(out, "  {source} [label=\"{}\\n{}\"];", escape_atom(&states[source]), state.priority)?;
        let pairs = state.rows.iter().flat_map(|row| state.columns.iter().map(move |column| [*row, *column]));
        for (cell, (pair, successors)) in pairs.zip(&state.cells).enumerate() {
            let label = pair.map(|name| escape_atom(&moves[name as usize])).join(", ");
            let label = if state.cells.len() > 1 { label.as_str() } else { "" };
            if let [target] = **successors {
                writeln!(out, "  {source} -> {target} [label=\"{label}\"];")?;
                continue;
            }
            let fork = format!("chance_{source}_{cell}");
            writeln!(out, "  {fork} [shape=point];\n  {source} -> {fork} [label=\"{label}\", arrowhead=none];")?;
            successors.iter().try_for_each(|target| writeln!(out, "  {fork} -> {target} [style=dashed];"))?;
        }
    }
    writeln!(out, "}}")
}

fn open(start: u64, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(opening(start).as_bytes())
}

pub(super) fn opening(start: u64) -> String {
    format!("digraph {{\n  start [shape=none, label=\"\", width=0, height=0];\n  start -> {start};\n")
}

fn escape_atom(name: &Atom) -> String {
    match name {
        Atom::Text(text) => escape(text),
        Atom::Number(number) => number.to_string(),
    }
}

/// Graphviz refuses a string of over 16,384 bytes and a node of over 65,535 points in width, so a label goes on in a
/// new line and a new string after this many characters.
const MAX_LINE: usize = 500;

/// Graphviz reads both backslash escapes and HTML entities in a label.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (index, character) in text.chars().enumerate() {
        if index > 0 && index % MAX_LINE == 0 {
            escaped.push_str("\\n\" + \"");
        }
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '&' => escaped.push_str("&amp;"),
            _ if character.is_control() => escaped.extend(['\\'].into_iter().chain(character.escape_default())),
            _ => escaped.push(character),
        }
    }
    escaped
}
