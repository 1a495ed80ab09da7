//! From an automaton's states to a game, with further vertices for choices and for the priorities of edges.

use super::State;
use super::bdd::{Bdd, Bdds, FALSE};
use crate::budget::Stop;
use crate::game::{GameBuilder, ParityGame, Player, Solution};
use rustc_hash::{FxHashMap, FxHashSet};

/// A vertex that comes after those of the states.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Vertex {
    /// The controller chooses among these vertices.
    Offer(Vec<u32>),
    Edge {
        priority: u64,
        target: u32,
    },
    /// No edge matches, so the run is rejected.
    Stuck,
}

struct Vertices {
    first: usize,
    list: Vec<Vertex>,
    ids: FxHashMap<Vertex, u32>,
}

impl Vertices {
    fn after(states: &[State]) -> Vertices {
        Vertices { first: states.len(), list: Vec::new(), ids: FxHashMap::default() }
    }

    fn id(&mut self, vertex: Vertex) -> u32 {
        *self.ids.entry(vertex).or_insert_with_key(|vertex| {
            self.list.push(vertex.clone());
            (self.first + self.list.len() - 1) as u32
        })
    }

    /// `builder` has the vertices of the states.
    fn finish(self, mut builder: GameBuilder) -> ParityGame {
        for vertex in self.list {
            match vertex {
                Vertex::Offer(edges) => builder.add_vertex(Player::Even, 0, edges),
                Vertex::Edge { priority, target } => builder.add_vertex(Player::Even, priority, [target]),
                Vertex::Stuck => builder.add_vertex(Player::Even, 1, [builder.len() as u32]),
            };
        }
        builder.build()
    }
}

/// A state's owner picks any edge whose guard can hold. As in Spot, Even loses where there is none, whoever owns it.
pub(super) fn by_owners(states: &[State], owners: &[Player]) -> ParityGame {
    let (mut builder, mut vertices) = (GameBuilder::new(), Vertices::after(states));
    for (state, &owner) in states.iter().zip(owners) {
        let open = state.edges.iter().filter(|edge| edge.guard != FALSE);
        let mut successors: Vec<u32> =
            open.map(|edge| vertices.id(Vertex::Edge { priority: edge.priority, target: edge.target })).collect();
        if successors.is_empty() {
            successors.push(vertices.id(Vertex::Stuck));
        }
        builder.add_vertex(owner, 0, successors);
    }
    vertices.finish(builder)
}

/// Splits each step: the environment offers a set of edges, and the controller takes one.
pub(super) fn by_propositions(states: &[State], bdds: &mut Bdds, first_controllable: u32) -> Result<ParityGame, Stop> {
    let (mut builder, mut vertices) = (GameBuilder::new(), Vertices::after(states));
    for state in states {
        let mut open = Vec::new();
        for edge in state.edges.iter().filter(|edge| edge.guard != FALSE) {
            let vertex = vertices.id(Vertex::Edge { priority: edge.priority, target: edge.target });
            open.push((vertex, bdds.exists_from(edge.guard, first_controllable)?));
        }
        open.sort_unstable();
        let successors = offers(open, bdds)?.into_iter().map(|offer| match *offer {
            [] => vertices.id(Vertex::Stuck),
            [only] => only,
            _ => vertices.id(Vertex::Offer(offer)),
        });
        builder.add_vertex(Player::Odd, 0, successors);
    }
    Ok(vertices.finish(builder))
}

/// For each edge of a state, whether it can be taken while the state's winner follows the solution.
pub(crate) fn edges_played(states: &[State], state: u32, game: &ParityGame, solution: &Solution) -> Vec<bool> {
    let moves = |vertex| solution.strategy(vertex).map_or_else(|| game.successors(vertex).to_vec(), |only| vec![only]);
    let is_edge = |vertex| (game.successors(vertex)[0] as usize) < states.len();
    let edges = moves(state).into_iter().flat_map(|next| if is_edge(next) { vec![next] } else { moves(next) });
    let outcomes: FxHashSet<_> = edges.map(|edge| (game.priority(edge), game.successors(edge)[0])).collect();
    states[state as usize].edges.iter().map(|edge| outcomes.contains(&(edge.priority, edge.target))).collect()
}

/// The distinct sets of edges that the environment can leave open, given each edge's condition on its propositions.
fn offers(edges: Vec<(u32, Bdd)>, bdds: &Bdds) -> Result<Vec<Vec<u32>>, Stop> {
    let mut offers = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![edges];
    while let Some(edges) = pending.pop() {
        bdds.budget.spend(1 + edges.len() as u64)?;
        let variable = edges.iter().map(|&(_, open)| bdds.top(open)).min().unwrap_or(u32::MAX);
        if variable == u32::MAX {
            offers.push(edges.into_iter().map(|(vertex, _)| vertex).collect());
            continue;
        }
        for value in [true, false] {
            let branches = edges.iter().map(|&(vertex, open)| (vertex, bdds.branch(open, variable, value)));
            let left: Vec<_> = branches.filter(|&(_, open)| open != FALSE).collect();
            if seen.insert(left.clone()) {
                pending.push(left);
            }
        }
    }
    Ok(offers)
}
