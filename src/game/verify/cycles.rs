//! Looks for a cycle whose highest priority is at a bad vertex, in O(m lg m) time however many priorities there are.
//!
//! This is the halving of King, Kupferman and Vardi (2001). An edge weighs as much as the priority at its start. Take
//! the components of the edges up to the median suspect's weight: a lighter suspect matters only inside a component,
//! and a heavier one may treat each component as a single vertex.

use crate::budget::{Budget, Stop};
use crate::game::ParityGame;
use std::collections::VecDeque;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    weight: u64,
    /// The bad vertex of the game at which it starts, until it is cleared of closing a bad cycle.
    suspect: u32,
}

/// The cycle starts at its bad vertex.
pub(super) fn find_bad_cycle<'a>(
    game: &ParityGame,
    moves: impl Fn(u32) -> &'a [u32],
    is_bad: impl Fn(u32) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<u32>>, Stop> {
    budget.reserve(64 * game.len() as u64 + 48 * game.edge_count() as u64)?;
    let mut edges = Vec::new();
    for from in game.vertices() {
        let (weight, suspect) = (game.priority(from), if is_bad(from) { from } else { NONE });
        edges.extend(moves(from).iter().map(|&to| Edge { from, to, weight, suspect }));
    }
    let component = components(game.len(), &edges, u64::MAX, budget)?;
    edges.retain(|edge| component[edge.from as usize] == component[edge.to as usize]);
    let mut names = vec![NONE; game.len()];
    let mut graphs = vec![edges];
    while let Some(mut edges) = graphs.pop() {
        let mut weights: Vec<u64> = edges.iter().filter(|edge| edge.suspect != NONE).map(|edge| edge.weight).collect();
        if weights.is_empty() {
            continue;
        }
        let middle = weights.len() / 2;
        let median = *weights.select_nth_unstable(middle).1;
        let count = rename(&mut edges, &mut names);
        let component = components(count, &edges, median, budget)?;
        let (mut lighter, mut heavier) = (Vec::new(), Vec::new());
        for edge in edges {
            let (from, to) = (component[edge.from as usize], component[edge.to as usize]);
            if edge.weight > median {
                heavier.push(Edge { from, to, ..edge });
            } else if from != to {
                heavier.push(Edge { from, to, suspect: NONE, ..edge });
            } else if edge.weight < median {
                lighter.push(edge);
            } else if edge.suspect != NONE {
                return Ok(Some(shortest_cycle(game, moves, edge.suspect)));
            }
        }
        graphs.extend([heavier, lighter]);
    }
    Ok(None)
}

/// Numbers the vertices that the edges touch from 0, and returns how many there are. Leaves `names` blank again.
fn rename(edges: &mut [Edge], names: &mut [u32]) -> usize {
    let mut named = Vec::new();
    for end in edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]) {
        if names[*end as usize] == NONE {
            names[*end as usize] = named.len() as u32;
            named.push(*end);
        }
        *end = names[*end as usize];
    }
    named.iter().for_each(|&vertex| names[vertex as usize] = NONE);
    named.len()
}

/// Each vertex's strongly connected component among the edges of at most `weight`, by Gabow's path-based search.
fn components(count: usize, edges: &[Edge], weight: u64, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let (mut unused, mut sibling) = (vec![NONE; count], vec![NONE; edges.len()]);
    for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.weight <= weight) {
        sibling[index] = std::mem::replace(&mut unused[edge.from as usize], index as u32);
    }
    let (mut component, mut position) = (vec![NONE; count], vec![NONE; count]);
    let (mut path, mut unassigned, mut boundaries) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..count as u32 {
        path.extend((position[root as usize] == NONE).then_some(root));
        while let Some(&vertex) = path.last() {
            budget.spend(1)?;
            let own = vertex as usize;
            if position[own] == NONE {
                position[own] = unassigned.len() as u32;
                boundaries.push(position[own]);
                unassigned.push(vertex);
            }
            if let Some(edge) = edges.get(unused[own] as usize) {
                unused[own] = sibling[unused[own] as usize];
                if position[edge.to as usize] == NONE {
                    path.push(edge.to);
                } else if component[edge.to as usize] == NONE {
                    while boundaries.pop_if(|boundary| *boundary > position[edge.to as usize]).is_some() {}
                }
                continue;
            }
            path.pop();
            if boundaries.pop_if(|boundary| *boundary == position[own]).is_some() {
                unassigned.drain(position[own] as usize..).for_each(|member| component[member as usize] = vertex);
            }
        }
    }
    Ok(component)
}

/// A shortest cycle from `start` that meets no higher priority. There is one.
fn shortest_cycle<'a>(game: &ParityGame, moves: impl Fn(u32) -> &'a [u32], start: u32) -> Vec<u32> {
    let mut reached_from = vec![NONE; game.len()];
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front().filter(|_| reached_from[start as usize] == NONE) {
        for &next in moves(vertex) {
            if reached_from[next as usize] == NONE && game.priority(next) <= game.priority(start) {
                reached_from[next as usize] = vertex;
                queue.push_back(next);
            }
        }
    }
    let before = |&vertex: &u32| (vertex != start).then(|| reached_from[vertex as usize]);
    let mut cycle: Vec<u32> = std::iter::successors(Some(reached_from[start as usize]), before).collect();
    cycle.reverse();
    cycle
}
