//! Games and graphs, vertex by vertex.

use crate::formats::NamedGame;
use crate::game::{Lts, Player};
use crate::syntax::ast::Atom;
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// What the game and the graph are called.
const GAME: &str = "G";
pub(super) const MODEL: &str = "M";

/// Vertices are named by their labels if that loses nothing, or else by their ids, with the labels as comments.
pub(crate) fn write_game(named: &NamedGame, min_parity: bool, out: &mut dyn Write) -> io::Result<()> {
    let game = &named.game;
    let mut labels = FxHashSet::default();
    let by_label = named.start == 0
        && game.vertices().all(|v| named.id(v) == u64::from(v) && named.label(v).is_none_or(|l| labels.insert(l)));
    let name = |vertex| match named.label(vertex) {
        Some(label) if by_label => Atom::Text(label.to_owned()),
        _ => i64::try_from(named.id(vertex)).map_or_else(|_| Atom::Text(named.id(vertex).to_string()), Atom::Number),
    };
    let names: Vec<String> = game.vertices().map(|vertex| name(vertex).to_string()).collect();

    writeln!(out, "game {GAME}{} {{", if min_parity { " min" } else { "" })?;
    for vertex in start_first(named.start, game.len() as u32) {
        let owner = if game.owner(vertex) == Player::Even { "even" } else { "odd" };
        write!(out, "  {}: {owner} {}", names[vertex as usize], game.priority(vertex))?;
        for (index, &successor) in game.successors(vertex).iter().enumerate() {
            write!(out, "{}{}", if index == 0 { " -> " } else { ", " }, names[successor as usize])?;
        }
        if let Some(label) = named.label(vertex).filter(|_| !by_label) {
            write!(out, " // label: {}", Atom::Text(label.to_owned()))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "}}\n\nshow initial({GAME}) in win({GAME}, even)")
}

pub(crate) fn write_graph(model: &Lts, out: &mut dyn Write) -> io::Result<()> {
    let labels: Vec<String> = model.labels.iter().map(|label| Atom::Text(label.clone()).to_string()).collect();
    let mut transitions = model.transitions.clone();
    transitions.sort_by_key(|transition| transition.source);
    writeln!(out, "graph {MODEL} {{")?;
    for state in start_first(model.initial, model.states) {
        let own = &transitions[transitions.partition_point(|transition| transition.source < state)..];
        let own = &own[..own.iter().take_while(|transition| transition.source == state).count()];
        if own.is_empty() {
            writeln!(out, "  {state}")?;
        }
        for run in own.chunk_by(|one, other| one.label == other.label) {
            write!(out, "  {state} -{}-> {}", labels[run[0].label as usize], run[0].target)?;
            run[1..].iter().try_for_each(|transition| write!(out, ", {}", transition.target))?;
            writeln!(out)?;
        }
    }
    writeln!(out, "}}")
}

/// A declaration's first vertex is its initial one.
fn start_first(start: u32, count: u32) -> impl Iterator<Item = u32> {
    (start..count).take(1).chain((0..count).filter(move |&vertex| vertex != start))
}
