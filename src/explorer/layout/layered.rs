//! Sugiyama's layered drawing. `rust_sugiyama` orders the nodes of the layers but routes no edges, so each edge is
//! given to it as a chain of waypoints, one of which is as large as the edge's label.

use super::{LOOP_LABEL_GAP, LOOP_REACH, Layout, Link, Route};
use crate::explorer::data::Point;
use rust_sugiyama::configure::{Config, RankingType};

/// Larger drawings are hard to read in layers, and the library, which cannot be interrupted, is slow on them.
const MAX_VERTICES: usize = 64;
const MAX_NODES: usize = 200;
/// Deeper or wider drawings would be shrunk to a thread.
const MAX_LAYERS: usize = 9;
const MAX_WIDTH: f32 = 1300.0;

const GAP: f32 = 20.0;
const ROW_GAP: f32 = 13.0;
const VERTEX_MARGIN: f32 = 8.0;
const LABEL_MARGIN: f32 = 18.0;
const PART_GAP: f32 = 50.0;
const SWEEPS: usize = 60;

/// A vertex or a waypoint, with the room it takes around its centre. Vertices are in the even rows.
#[derive(Clone, Default)]
struct Node {
    row: usize,
    left: f32,
    right: f32,
    height: f32,
    neighbours: Vec<usize>,
}

pub(super) fn arrange(sizes: &[Point], links: &[Link], first: usize) -> Option<Layout> {
    if sizes.len() > MAX_VERTICES {
        return None;
    }
    let layers = layers(sizes.len(), links, first);
    let node =
        |row, [width, height]: Point| Node { row, left: width / 2.0, right: width / 2.0, height, ..Node::default() };
    let vertex = |(&[width, height], layer): (&Point, &usize)| node(2 * layer, [width + 2.0 * VERTEX_MARGIN, height]);
    let mut nodes: Vec<Node> = sizes.iter().zip(&layers).map(vertex).collect();
    let (mut edges, mut chains) = (Vec::new(), Vec::new());
    for &Link { from, to, label } in links {
        let (upper, lower) = if layers[from] < layers[to] { (from, to) } else { (to, from) };
        let (start, rows) = (nodes.len(), nodes[upper].row + 1..nodes[lower].row);
        let labelled_row = (layers[upper] + layers[lower]).saturating_sub(1) | 1;
        nodes.extend(rows.map(|row| {
            node(row, if row == labelled_row { [label[0], label[1].max(8.0) + LABEL_MARGIN] } else { [0.0; 2] })
        }));
        let mut chain: Vec<usize> = (start..nodes.len()).collect();
        if from == to {
            nodes[from].right += LOOP_REACH + LOOP_LABEL_GAP + label[0];
        } else {
            let path = [&[upper], &chain[..], &[lower]].concat();
            edges.extend(path.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32)));
        }
        if upper == to {
            chain.reverse();
        }
        chains.push((chain, labelled_row));
    }
    if nodes.len() > MAX_NODES || layers.iter().any(|&layer| layer >= MAX_LAYERS) {
        return None;
    }
    for (a, b) in edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        nodes[a as usize].neighbours.push(b as usize);
    }
    let centres = place(&nodes, &edges);
    if centres.iter().any(|&[x, _]| x > MAX_WIDTH) {
        return None;
    }
    let route = |(link, (chain, labelled_row)): (&Link, (Vec<usize>, usize))| {
        // An edge goes straight past a row of vertices, so that it cuts no corner.
        let reach = (centres[link.to][1] - centres[link.from][1]).signum() * sizes[link.from][1] * 0.45;
        let points = |&id: &usize| match centres[id] {
            [x, y] if nodes[id].row.is_multiple_of(2) => vec![[x, y - reach], [x, y + reach]],
            centre => vec![centre],
        };
        let label_at = chain.iter().find(|&&id| nodes[id].row == labelled_row).map_or([0.0; 2], |&id| centres[id]);
        Route { via: chain.iter().flat_map(points).collect(), is_tight: false, label_at }
    };
    Some(Layout {
        routes: links.iter().zip(chains).map(route).collect(),
        centres: centres[..sizes.len()].into(),
        crowded: false,
    })
}

/// The longest path to each vertex, once the edges that lead back towards `first` are turned round.
fn layers(count: usize, links: &[Link], first: usize) -> Vec<usize> {
    fn visit(vertex: usize, links: &[Link], seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[vertex], true) {
            links.iter().filter(|link| link.from == vertex).for_each(|link| visit(link.to, links, seen, finished));
            finished.push(vertex);
        }
    }
    let (mut seen, mut order) = (vec![false; count], Vec::new());
    [first].into_iter().chain(0..count).for_each(|root| visit(root, links, &mut seen, &mut order));
    let (mut layers, mut placed) = (vec![0; count], vec![false; count]);
    for &vertex in order.iter().rev() {
        let ends = links.iter().flat_map(|link| [(link.from, link.to), (link.to, link.from)]);
        let above = ends.filter(|&(other, own)| own == vertex && placed[other]).map(|(other, _)| layers[other] + 1);
        (layers[vertex], placed[vertex]) = (above.max().unwrap_or(0), true);
    }
    layers
}

/// Each connected part as its rows, in an order with few crossings.
fn order(nodes: &[Node], edges: &[(u32, u32)]) -> Vec<Vec<Vec<usize>>> {
    let config = Config { ranking_type: RankingType::Up, ..Config::default() };
    let ids: Vec<_> = (0..nodes.len() as u32).map(|id| (id, (1.0, 1.0))).collect();
    let mut parts = Vec::new();
    for (mut part, ..) in rust_sugiyama::from_vertices_and_edges(&ids, edges, &config) {
        part.sort_by(|(a, (ax, _)), (b, (bx, _))| bx.total_cmp(ax).then(a.cmp(b)));
        let mut rows = vec![Vec::new(); part.iter().map(|&(id, _)| nodes[id].row + 1).max().unwrap_or(0)];
        part.into_iter().for_each(|(id, _)| rows[nodes[id].row].push(id));
        parts.push(rows);
    }
    parts.sort_by_key(|rows| rows.iter().flatten().copied().min());
    parts
}

/// The centres of the nodes. Unconnected parts stand side by side, on several shelves if they are many.
fn place(nodes: &[Node], edges: &[(u32, u32)]) -> Vec<Point> {
    let mut centres = vec![[0.0; 2]; nodes.len()];
    let parts = order(nodes, edges);
    let sizes: Vec<Point> = parts.iter().map(|rows| place_part(nodes, rows, &mut centres)).collect();
    let shelf_width = 1.4 * sizes.iter().map(|[width, height]| (width + PART_GAP) * (height + GAP)).sum::<f32>().sqrt();
    let (mut x, mut y, mut shelf_height) = (0.0, 0.0, 0.0f32);
    for (rows, [width, height]) in parts.iter().zip(sizes) {
        if x >= shelf_width {
            (x, y, shelf_height) = (0.0, y + shelf_height + GAP, 0.0);
        }
        rows.iter().flatten().for_each(|&id| centres[id] = [x + centres[id][0], y + centres[id][1]]);
        (x, shelf_height) = (x + width + PART_GAP, shelf_height.max(height));
    }
    centres
}

/// Places one part below and to the right of the origin, and gives its size.
fn place_part(nodes: &[Node], rows: &[Vec<usize>], centres: &mut [Point]) -> Point {
    for row in (0..SWEEPS).flat_map(|_| rows.iter().chain(rows.iter().rev())) {
        settle(nodes, row, centres);
    }
    let ids = || rows.iter().flatten().copied();
    let left = ids().map(|id| centres[id][0] - nodes[id].left).fold(f32::MAX, f32::min);
    let mut top = 0.0;
    for row in rows {
        let height = row.iter().map(|&id| nodes[id].height).fold(0.0, f32::max) + ROW_GAP;
        row.iter().for_each(|&id| centres[id] = [centres[id][0] - left, top + height / 2.0]);
        top += height;
    }
    [ids().map(|id| centres[id][0] + nodes[id].right).fold(0.0, f32::max), top]
}

/// Moves a row's nodes as near to their neighbours as their order allows, by least squares. Edges then bend little.
fn settle(nodes: &[Node], row: &[usize], centres: &mut [Point]) {
    // Runs of nodes that touch: their number, their weight, and the weighted sum of where each would start the row.
    let mut runs: Vec<(usize, f32, f32)> = Vec::new();
    let (mut offsets, mut used) = (Vec::new(), 0.0);
    for node in row.iter().map(|&id| &nodes[id]) {
        let offset = used + node.left;
        used = offset + node.right + GAP;
        offsets.push(offset);
        let pull = node.neighbours.iter().map(|&other| centres[other][0] - offset).sum();
        let mut run = (1, node.neighbours.len().max(1) as f32, pull);
        while let Some(last) = runs.pop_if(|last| last.2 / last.1 > run.2 / run.1) {
            run = (last.0 + run.0, last.1 + run.1, last.2 + run.2);
        }
        runs.push(run);
    }
    let starts = runs.into_iter().flat_map(|(count, weight, sum)| std::iter::repeat_n(sum / weight, count));
    row.iter().zip(offsets).zip(starts).for_each(|((&id, offset), start)| centres[id][0] = start + offset);
}
