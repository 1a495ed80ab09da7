//! Games and graphs, vertex by vertex.

use crate::formats::NamedGame;
use crate::formats::names::Names;
use crate::game::{GameBuilder, Lts, ParityGame, Player};
use crate::syntax::ast::{Atom, ExprKind, Name};
use crate::syntax::parse_expression;
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// What the game and the graph are called.
const GAME: &str = "G";
pub(super) const MODEL: &str = "M";
const LABEL_COMMENT: &str = "// label:";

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
            write!(out, " {LABEL_COMMENT} {}", Atom::Text(label.to_owned()))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "}}\n\nshow initial({GAME}) in win({GAME}, even)")
}

/// States past the end of `names` go by their numbers.
pub(crate) fn write_graph(model: &Lts, names: &[Atom], out: &mut dyn Write) -> io::Result<()> {
    let arrow =
        |label: &String| if label.is_empty() { "->".into() } else { format!("-{}->", Atom::Text(label.clone())) };
    let arrows: Vec<String> = model.labels.iter().map(arrow).collect();
    let name = |state: u32| names.get(state as usize).cloned().unwrap_or(Atom::Number(state.into()));
    let mut transitions = model.transitions.clone();
    transitions.sort_by_key(|transition| transition.source);
    writeln!(out, "graph {MODEL} {{")?;
    for state in start_first(model.initial, model.states) {
        let own = &transitions[transitions.partition_point(|transition| transition.source < state)..];
        let own = &own[..own.iter().take_while(|transition| transition.source == state).count()];
        if own.is_empty() {
            writeln!(out, "  {}", name(state))?;
        }
        for run in own.chunk_by(|one, other| one.label == other.label) {
            write!(out, "  {} {} {}", name(state), arrows[run[0].label as usize], name(run[0].target))?;
            run[1..].iter().try_for_each(|transition| write!(out, ", {}", name(transition.target)))?;
            writeln!(out)?;
        }
    }
    writeln!(out, "}}")
}

/// A graph, and its first `starts` states as a set if they are several.
pub(crate) fn write_machine(model: &Lts, names: &[Atom], starts: u32, out: &mut dyn Write) -> io::Result<()> {
    write_graph(model, names, out)?;
    if starts == 1 {
        return Ok(());
    }
    let starts: Vec<String> = names[..starts as usize].iter().map(Atom::to_string).collect();
    // A vertex may be called anything.
    let name = Names::new(&|name| !names.contains(&Atom::Text(name.into()))).fresh("Starts");
    writeln!(out, "\nlet {name}: set {MODEL} = {{{}}}\nshow {name}", starts.join(", "))
}

/// A declaration's first vertex is its initial one.
fn start_first(start: u32, count: u32) -> impl Iterator<Item = u32> {
    (start..count).take(1).chain((0..count).filter(move |&vertex| vertex != start))
}

/// Undoes the naming of [`write_game`]. Numbers become ids, and texts become the labels of the ids left over.
///
/// `comment` gives what follows a vertex on its line.
pub(crate) fn name_game<'a>(
    game: &ParityGame,
    start: u32,
    names: &[Atom],
    comment: impl Fn(u32) -> Option<&'a str>,
) -> NamedGame {
    let own_id = |name: &Atom| match name {
        Atom::Number(number) => u64::try_from(*number).ok(),
        Atom::Text(text) => text.parse().ok().filter(|&id: &u64| id > i64::MAX as u64 && id.to_string() == *text),
    };
    let taken: FxHashSet<u64> = names.iter().filter_map(own_id).collect();
    let mut free = (0..).filter(|id| !taken.contains(id));
    let ids: Vec<u64> = names.iter().filter_map(|name| own_id(name).or_else(|| free.next())).collect();
    let mut order: Vec<u32> = game.vertices().collect();
    order.sort_unstable_by_key(|&vertex| ids[vertex as usize]);
    let mut position = vec![0; order.len()];
    (0..).zip(&order).for_each(|(place, &vertex)| position[vertex as usize] = place);

    let mut builder = GameBuilder::with_capacity(game.len(), game.edge_count());
    for &vertex in &order {
        let successors = game.successors(vertex).iter().map(|&successor| position[successor as usize]);
        builder.add_vertex(game.owner(vertex), game.priority(vertex), successors);
    }
    let labels = order.iter().map(|&vertex| match &names[vertex as usize] {
        name if own_id(name).is_some() => comment(vertex).and_then(label_in).unwrap_or_default(),
        Atom::Text(text) => text.clone(),
        Atom::Number(negative) => negative.to_string(),
    });
    let sorted_ids = order.iter().map(|&vertex| ids[vertex as usize]).collect();
    NamedGame::new(builder.build(), position[start as usize]).with_ids(sorted_ids).with_labels(labels)
}

/// If the states are called 0 to n - 1, gives them those numbers and drops their names.
pub(crate) fn number_graph(model: &Lts, names: Vec<Atom>) -> (Lts, Vec<Atom>) {
    let number = |name: &Atom| match name {
        Atom::Number(number) => u32::try_from(*number).ok().filter(|&number| number < model.states),
        Atom::Text(_) => None,
    };
    let mut model = model.clone();
    let Some(numbers) = names.iter().map(number).collect::<Option<Vec<u32>>>() else { return (model, names) };
    let ends = model.transitions.iter_mut().flat_map(|transition| [&mut transition.source, &mut transition.target]);
    ends.chain([&mut model.initial]).for_each(|state| *state = numbers[*state as usize]);
    (model, Vec::new())
}

fn label_in(comment: &str) -> Option<String> {
    let (expression, faults) = parse_expression(comment.trim_start().strip_prefix(LABEL_COMMENT)?, 0);
    match expression.kind {
        ExprKind::Text(text) | ExprKind::Name(Name { text, .. }) if faults.is_empty() => Some(text),
        _ => None,
    }
}
