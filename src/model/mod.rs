//! One interface for every graph and game whose vertices are numbered.
//!
//! What the language asks of a model (`edges`, `owned`, `priority`, `moves`, `initial`) is answered through [`Model`]
//! alone, so a new kind of model is one more implementation. Only solvers, writers and pictures need the structure
//! behind it, and ask with the `as_` methods. `listed` has the models that a file spells out or loads, and
//! `states` the numbering of those that rules reach.

mod listed;
mod states;

pub(crate) use listed::{Graph, TableGame};
pub(crate) use states::{Bits, Found, MAX_STATES, Rows, StateTable, Tally, Visited};

use crate::concurrent::ConcurrentGame;
use crate::formats::NamedGame;
use crate::game::{Lts, ParityGame, Player};

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub source: u32,
    /// In a concurrent game, Even's move and Odd's.
    pub moves: Option<[u32; 2]>,
    pub target: u32,
}

/// Vertices are `0..len()`, and priorities are as declared.
pub(crate) trait Model: Send + Sync {
    fn len(&self) -> u32;

    fn start(&self) -> u32 {
        0
    }

    /// Every edge, perhaps more than once.
    fn for_each_edge(&self, visit: &mut dyn FnMut(Edge));

    fn for_each_edge_labelled(&self, _label: u32, _visit: &mut dyn FnMut(Edge)) {}

    fn owner(&self, vertex: u32) -> Option<Player> {
        Some(self.as_game()?.owner(vertex))
    }

    fn priority(&self, vertex: u32) -> Option<u64> {
        Some(self.as_game()?.priority(vertex))
    }

    /// What a player can choose from in a concurrent game.
    fn moves(&self, _vertex: u32, _player: Player) -> &[u32] {
        &[]
    }

    fn as_graph(&self) -> Option<&Lts> {
        None
    }

    fn as_game(&self) -> Option<&ParityGame> {
        self.as_loaded_game().map(|loaded| &loaded.game)
    }

    fn as_loaded_game(&self) -> Option<&NamedGame> {
        None
    }

    /// As the solver takes it, which is max-parity.
    fn as_concurrent(&self) -> Option<&ConcurrentGame> {
        None
    }
}

/// What a priority of a min-parity game is under max-parity, if none is above `highest`.
pub(crate) fn as_max_parity(priority: u64, highest: u64) -> u64 {
    (highest - priority).saturating_add(highest % 2)
}
