//! A checked graph or game.

use super::core::NodeId;
use super::enumeration::Enumeration;
use super::types::Type;
use crate::concurrent::ConcurrentGame;
use crate::diagnostic::Span;
use crate::formats::pgsolver::NamedGame;
use crate::game::{Lts, ParityGame};
use std::sync::Arc;

pub(crate) struct Model {
    pub vertex: Type,
    pub initial: Option<u32>,
    /// The lowest priority seen infinitely often decides. Priorities are kept as declared.
    pub min_parity: bool,
    pub structure: Structure,
}

pub(crate) enum Structure {
    /// An edge without a label has one past the last of `labels`.
    Graph {
        lts: Arc<Lts>,
        labels: Arc<Enumeration>,
    },
    Listed(ParityGame),
    Loaded(Arc<NamedGame>),
    Sets(SetGame),
    /// `game` is max-parity, whatever `declared` says.
    Concurrent {
        game: ConcurrentGame,
        declared: Vec<u64>,
        moves: Arc<Enumeration>,
    },
}

/// `game G over D { ... }`
pub(crate) struct SetGame {
    pub even: NodeId,
    pub edges: NodeId,
    pub priorities: Vec<PriorityClause>,
}

pub(crate) struct PriorityClause {
    pub priority: u64,
    pub vertices: NodeId,
    pub span: Span,
}

impl Model {
    /// The game, if it is turn-based and given vertex by vertex.
    pub fn listed_game(&self) -> Option<&ParityGame> {
        match &self.structure {
            Structure::Listed(game) => Some(game),
            Structure::Loaded(named) => Some(&named.game),
            _ => None,
        }
    }

    pub fn is_turn_based(&self) -> bool {
        matches!(self.structure, Structure::Listed(_) | Structure::Loaded(_) | Structure::Sets(_))
    }

    pub fn is_concurrent(&self) -> bool {
        matches!(self.structure, Structure::Concurrent { .. })
    }

    pub fn noun(&self) -> &'static str {
        match self.structure {
            Structure::Graph { .. } => "graph",
            Structure::Concurrent { .. } => "concurrent game",
            _ => "game",
        }
    }

    pub(super) fn roots(&self) -> Vec<NodeId> {
        let Structure::Sets(game) = &self.structure else { return Vec::new() };
        [game.even, game.edges].into_iter().chain(game.priorities.iter().map(|clause| clause.vertices)).collect()
    }
}
