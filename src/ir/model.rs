//! A declared graph or game.

use super::enumeration::Enumeration;
use super::program::NodeId;
use super::types::Type;
use crate::diagnostic::Span;
use crate::ir::Rules;
use crate::model::Model;
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub(crate) struct ModelItem {
    pub vertex: Type,
    pub kind: ModelKind,
    /// The lowest priority seen infinitely often decides.
    pub min_parity: bool,
    pub given: Given,
}

#[derive(Clone)]
pub(crate) enum ModelKind {
    /// An edge without a label has one past the last of `labels`.
    Graph {
        labels: Arc<Enumeration>,
    },
    TurnBased,
    /// The types of Even's moves and of Odd's. In a listed game they are one enumeration.
    Concurrent {
        moves: [Type; 2],
    },
}

pub(crate) enum Given {
    Listed(Arc<dyn Model>),
    Sets(SetGame),
    Rules(Rules),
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

impl SetGame {
    pub fn clauses(&self) -> Vec<NodeId> {
        [self.even, self.edges].into_iter().chain(self.priorities.iter().map(|clause| clause.vertices)).collect()
    }
}

impl ModelItem {
    pub fn listed(&self) -> Option<&dyn Model> {
        if let Given::Listed(model) = &self.given { Some(&**model) } else { None }
    }

    pub fn sets(&self) -> Option<&SetGame> {
        if let Given::Sets(game) = &self.given { Some(game) } else { None }
    }

    pub fn rules(&self) -> Option<&Rules> {
        if let Given::Rules(rules) = &self.given { Some(rules) } else { None }
    }

    pub fn labels(&self) -> Option<&Arc<Enumeration>> {
        match &self.kind {
            ModelKind::Graph { labels } => Some(labels),
            ModelKind::TurnBased => self.rules().map(|rules| &rules.labels),
            ModelKind::Concurrent { .. } => None,
        }
    }

    pub fn moves(&self) -> Option<&[Type; 2]> {
        if let ModelKind::Concurrent { moves } = &self.kind { Some(moves) } else { None }
    }

    pub fn is_graph(&self) -> bool {
        matches!(self.kind, ModelKind::Graph { .. })
    }

    pub fn is_turn_based(&self) -> bool {
        matches!(self.kind, ModelKind::TurnBased)
    }

    pub fn is_concurrent(&self) -> bool {
        self.moves().is_some()
    }

    /// The priorities as they are written, each once. A model by rules has none until it is explored.
    pub fn priorities(&self) -> Vec<u64> {
        let all: FxHashSet<u64> = match &self.given {
            Given::Listed(model) => (0..model.len()).map_while(|vertex| model.priority(vertex)).collect(),
            Given::Sets(game) => game.priorities.iter().map(|clause| clause.priority).chain([0]).collect(),
            Given::Rules(rules) => {
                return rules.space.census.get().map(|census| census.priorities.clone()).unwrap_or_default();
            }
        };
        all.into_iter().collect()
    }

    pub fn noun(&self) -> &'static str {
        match self.kind {
            ModelKind::Graph { .. } => "graph",
            ModelKind::TurnBased => "game",
            ModelKind::Concurrent { .. } => "concurrent game",
        }
    }
}
