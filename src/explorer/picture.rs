//! The drawn vertices and edges, with their texts, sizes and places.

use super::data::{Edge, Picture, Point, Vertex};
use super::layout::{self, Link};
use super::limits::cut;
use super::subject::{Structure, Subject};
use super::window::Window;
use crate::Player;
use crate::analysis::{Lines, Snapshot, render};
use crate::concurrent::State;
use crate::ir::Type;
use crate::syntax::ast::DeclarationKind;
use rustc_hash::FxHashMap;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

// These go with the fonts in picture.css, which are monospaced so that text can be measured here.
const NAME_COLUMN: f32 = 8.5;
const LABEL_COLUMN: f32 = 6.7;
const LABEL_LINE: f32 = 14.0;
const VERTEX_HEIGHT: f32 = 40.0;
/// A state also says who wins it, and how.
const STATE_SIZE: Point = [124.0, 54.0];

const MAX_COLUMNS: usize = 22;
const MAX_LABEL_LINES: usize = 3;
/// Each edge's label reads its state's whole table, so those of a larger table are left out.
const MAX_LABELLED_SUCCESSORS: usize = 1 << 12;

pub(super) fn draw(subject: &Subject, window: &Window, snapshot: &Snapshot, lines: &Lines) -> Picture {
    let offsets = source_offsets(subject, window, snapshot);
    let describe = |(place, &vertex): (usize, &u32)| {
        let name = subject.name_of(vertex);
        let short = shorten(&without_field_names(&name, subject.vertex));
        let (owner, priority, least) = match &subject.structure {
            Structure::Graph(_) => (None, None, [VERTEX_HEIGHT; 2]),
            Structure::Game { game, .. } => {
                (Some(game.owner(vertex) as usize), Some(game.priority(vertex)), [VERTEX_HEIGHT; 2])
            }
            Structure::Concurrent { model, .. } => (None, model.priority(vertex), STATE_SIZE),
        };
        let priority = priority.map(|priority| priority.to_string());
        let badge = priority.as_ref().map_or(0.0, |digits| digits.len() as f32 * LABEL_COLUMN + 13.0);
        let width = short.width() as f32 * NAME_COLUMN + 24.0 + badge;
        Vertex {
            // The page tells vertices apart by their names.
            name: distinct_name(name, vertex.into()),
            short,
            label: subject.loaded.and_then(|named| named.label(vertex)).map(cut),
            line: super::source::line_of(snapshot, lines, offsets[place]),
            owner,
            priority,
            at: [0.0; 2],
            size: [width.max(least[0]), least[1]],
            beyond: window.beyond[place],
        }
    };
    let mut vertices: Vec<Vertex> = window.vertices.iter().enumerate().map(describe).collect();
    let labels = labels(subject, window);
    let link = |(&(from, to), label): (&(usize, usize), &Vec<String>)| {
        let columns = label.iter().map(|line| line.width()).max().unwrap_or(0);
        Link { from, to, label: [columns as f32 * LABEL_COLUMN, label.len() as f32 * LABEL_LINE] }
    };
    let links: Vec<Link> = window.edges.iter().zip(&labels).map(link).collect();
    let sizes: Vec<Point> = vertices.iter().map(|vertex| vertex.size).collect();
    let layout = layout::arrange(&sizes, &links, window.centre);
    vertices.iter_mut().zip(layout.centres).for_each(|(vertex, at)| vertex.at = at);
    let edges = links.iter().zip(labels).zip(layout.routes).map(|((link, label), route)| Edge {
        from: link.from,
        to: link.to,
        via: route.via,
        is_tight: route.is_tight,
        label,
        label_at: route.label_at,
    });
    Picture {
        total: subject.len,
        centre: window.centre,
        initial: subject.initial.and_then(|vertex| window.place(vertex)),
        min_parity: matches!(
            subject.structure,
            Structure::Game { min_parity: true, .. } | Structure::Concurrent { min_parity: true, .. }
        ),
        crowded: layout.crowded,
        vertices,
        edges: edges.collect(),
    }
}

/// Where each drawn vertex is written: its own line, or failing that the model's.
fn source_offsets(subject: &Subject, window: &Window, snapshot: &Snapshot) -> Vec<u32> {
    let declared = snapshot.program()[subject.item].span.start;
    let Type::Enum(names) = subject.vertex else { return vec![declared; window.vertices.len()] };
    let defined = |&vertex: &u32| names.definition(vertex).map_or(declared, |id| snapshot.index()[id].span.start);
    let mut offsets: Vec<u32> = window.vertices.iter().map(defined).collect();
    // A graph may first mention a vertex as a target, but its line is the first that leaves it.
    if let DeclarationKind::Graph { lines, .. } = &snapshot.declaration(subject.item).kind {
        for line in lines.iter().rev() {
            if let Some(place) = names.position(&line.source.atom).and_then(|vertex| window.place(vertex)) {
                offsets[place] = line.source.span.start;
            }
        }
    }
    offsets
}

/// A name that has to be cut gets the vertex's number.
pub(super) fn distinct_name(name: String, vertex: u64) -> String {
    if cut(&name) == name { name } else { format!("{} #{vertex}", cut(&name)) }
}

/// `(3, true)` for `(x: 3, turn: true)`.
fn without_field_names(name: &str, ty: &Type) -> String {
    let fields = if let Type::Product(product) = ty.plain() { product.fields.as_deref() } else { None };
    fields.into_iter().flatten().fold(name.to_owned(), |name, field| name.replacen(&format!("{}: ", field.name), "", 1))
}

fn shorten(text: &str) -> String {
    let mut columns = 0;
    let too_long = text.char_indices().find(|&(_, c)| {
        columns += c.width().unwrap_or(1).max(1);
        columns > MAX_COLUMNS
    });
    too_long.map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The lines of text on each edge of the window.
fn labels(subject: &Subject, window: &Window) -> Vec<Vec<String>> {
    match &subject.structure {
        Structure::Game { .. } => vec![Vec::new(); window.edges.len()],
        Structure::Graph(lts) => {
            let mut labels = FxHashMap::<(usize, usize), Vec<u32>>::default();
            for edge in lts.transitions.iter().filter(|edge| !lts.labels[edge.label as usize].is_empty()) {
                if let Some(ends) = window.place(edge.source).zip(window.place(edge.target)) {
                    labels.entry(ends).or_default().push(edge.label);
                }
            }
            let texts = |ends| {
                let mut labels = labels.remove(ends).unwrap_or_default();
                labels.sort_unstable();
                labels.dedup();
                first_lines(&labels, |&label| lts.labels[label as usize].clone())
            };
            window.edges.iter().map(texts).collect()
        }
        Structure::Concurrent { game, moves, .. } => {
            let texts = |&(from, to): &(usize, usize)| {
                moves_to(&game.states[window.vertices[from] as usize], window.vertices[to], moves)
            };
            window.edges.iter().map(texts).collect()
        }
    }
}

fn first_lines<T>(labels: &[T], text: impl Fn(&T) -> String) -> Vec<String> {
    let shown = if labels.len() > MAX_LABEL_LINES { MAX_LABEL_LINES - 1 } else { labels.len() };
    let more = (shown < labels.len()).then(|| format!("and {} more", labels.len() - shown));
    labels[..shown].iter().map(|label| shorten(&text(label))).chain(more).collect()
}

/// The pairs of moves that can lead to `target`, with `_` for a player whose move does not matter.
fn moves_to(state: &State, target: u32, names: &[Type; 2]) -> Vec<String> {
    if state.cells.iter().flatten().nth(MAX_LABELLED_SUCCESSORS).is_some() {
        return Vec::new();
    }
    let (rows, columns) = (state.rows.len(), state.columns.len());
    let leads = |row: usize, column: usize| state.cells[row * columns + column].contains(&target);
    let whole_row: Vec<bool> = (0..rows).map(|row| (0..columns).all(|column| leads(row, column))).collect();
    if !whole_row.contains(&false) {
        return Vec::new();
    }
    let whole_column: Vec<bool> = (0..columns).map(|column| (0..rows).all(|row| leads(row, column))).collect();
    let mut pairs: Vec<[Option<u32>; 2]> = Vec::new();
    for (row, &name) in state.rows.iter().enumerate() {
        let others = (0..columns).filter(|&column| !whole_row[row] && !whole_column[column] && leads(row, column));
        pairs.extend(whole_row[row].then_some([Some(name), None]));
        pairs.extend(others.map(|column| [Some(name), Some(state.columns[column])]));
    }
    pairs.extend((0..columns).filter(|&column| whole_column[column]).map(|column| [None, Some(state.columns[column])]));
    first_lines(&pairs, |pair| {
        Player::BOTH
            .map(|player| pair[player as usize].map_or("_".into(), |name| render::move_name(names, player, name)))
            .join(", ")
    })
}
