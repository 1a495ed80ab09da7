//! The models that are given vertex by vertex.

use super::{Edge, Model, as_max_parity};
use crate::concurrent::ConcurrentGame;
use crate::formats::NamedGame;
use crate::game::{Lts, ParityGame, Player, Transition};
use std::sync::{Arc, OnceLock};

pub(crate) struct Graph {
    lts: Arc<Lts>,
    /// For each label, the places of its transitions.
    by_label: OnceLock<Vec<Vec<u32>>>,
}

impl Graph {
    pub fn new(lts: Arc<Lts>) -> Graph {
        Graph { lts, by_label: OnceLock::new() }
    }
}

fn edge(transition: &Transition) -> Edge {
    Edge { source: transition.source, moves: None, target: transition.target }
}

impl Model for Graph {
    fn len(&self) -> u32 {
        self.lts.states
    }

    fn start(&self) -> u32 {
        self.lts.initial
    }

    fn for_each_edge(&self, visit: &mut dyn FnMut(Edge)) {
        self.lts.transitions.iter().map(edge).for_each(visit);
    }

    fn for_each_edge_labelled(&self, label: u32, visit: &mut dyn FnMut(Edge)) {
        let Lts { labels, transitions, .. } = &*self.lts;
        let by_label = self.by_label.get_or_init(|| {
            let mut by_label = vec![Vec::new(); labels.len()];
            (0..).zip(transitions).for_each(|(place, step)| by_label[step.label as usize].push(place));
            by_label
        });
        by_label[label as usize].iter().map(|&place| edge(&transitions[place as usize])).for_each(visit);
    }

    fn as_graph(&self) -> Option<&Lts> {
        Some(&self.lts)
    }
}

impl Model for ParityGame {
    fn len(&self) -> u32 {
        self.vertices().end
    }

    fn for_each_edge(&self, visit: &mut dyn FnMut(Edge)) {
        for source in self.vertices() {
            self.successors(source).iter().for_each(|&target| visit(Edge { source, moves: None, target }));
        }
    }

    fn as_game(&self) -> Option<&ParityGame> {
        Some(self)
    }
}

impl Model for NamedGame {
    fn len(&self) -> u32 {
        self.game.vertices().end
    }

    fn start(&self) -> u32 {
        self.start
    }

    fn for_each_edge(&self, visit: &mut dyn FnMut(Edge)) {
        self.game.for_each_edge(visit);
    }

    fn as_loaded_game(&self) -> Option<&NamedGame> {
        Some(self)
    }
}

/// A concurrent game with a table for each state.
pub(crate) struct TableGame {
    game: ConcurrentGame,
    declared: Vec<u64>,
}

impl TableGame {
    /// The priorities of `game` are as declared.
    pub fn new(mut game: ConcurrentGame, min_parity: bool) -> TableGame {
        let declared: Vec<u64> = game.states.iter().map(|state| state.priority).collect();
        if let Some(&highest) = declared.iter().max().filter(|_| min_parity) {
            game.states.iter_mut().for_each(|state| state.priority = as_max_parity(state.priority, highest));
        }
        TableGame { game, declared }
    }
}

impl Model for TableGame {
    fn len(&self) -> u32 {
        self.declared.len() as u32
    }

    fn for_each_edge(&self, visit: &mut dyn FnMut(Edge)) {
        for (source, state) in (0..).zip(&self.game.states) {
            let pairs = state.rows.iter().flat_map(|&even| state.columns.iter().map(move |&odd| Some([even, odd])));
            for (moves, successors) in pairs.zip(&state.cells) {
                successors.iter().for_each(|&target| visit(Edge { source, moves, target }));
            }
        }
    }

    fn priority(&self, vertex: u32) -> Option<u64> {
        Some(self.declared[vertex as usize])
    }

    fn moves(&self, vertex: u32, player: Player) -> &[u32] {
        self.game.states[vertex as usize].moves(player)
    }

    fn as_concurrent(&self) -> Option<&ConcurrentGame> {
        Some(&self.game)
    }
}
