//! Attractor decompositions: the nested witness that a player wins a region.

use super::board::Span;
use super::solution::with_solver;
use super::solver::Solver;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::tree::{MAX_NODES, OrderedTree};
use crate::engine::{Levels, PerPlayer, Settings, Stats};

/// One player's decomposition ⟨A, (S1, H1, A1), .., (Sk, Hk, Ak)⟩, flattened so that each vertex is listed once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decomposition {
    /// In preorder. The first is the root, and holds the player's whole region.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    /// Favours the player, and bounds the priorities here. Where it is more than 2 below the parent's, nodes with an
    /// empty A and one child are left out between them. Wider than a priority, as a root may be one above the highest.
    pub priority: u128,
    /// A: the attractor to `priority`; in the root, also to the opponent's dead ends.
    pub top: Vec<u32>,
    /// What the parent's attractor to this node's set adds to it: Ai minus Si.
    pub attracted: Vec<u32>,
}

impl Decomposition {
    /// The depth of each node, counting a step from a parent to a child as `step` of the two.
    fn depths(&self, step: impl Fn(&Node, &Node) -> u128) -> Vec<u128> {
        let mut depths = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            depths.push(node.parent.map_or(0, |parent| depths[parent] + step(&self.nodes[parent], node)));
        }
        depths
    }

    /// The tree, with a level for every two priorities. `None` if gaps between priorities make it too large to list.
    pub fn tree(&self) -> Option<OrderedTree> {
        let depths = self.depths(|parent, child| (parent.priority - child.priority) / 2);
        let chain = |(node, &depth): (&Node, &u128)| (node.parent.map_or(0, |parent| depths[parent] + 1), depth);
        let chains = self.nodes.iter().zip(&depths).map(chain);
        let nodes: u128 = chains.clone().map(|(from, to)| to - from + 1).sum();
        let listed = || OrderedTree::from_depths(chains.flat_map(|(from, to)| from as usize..=to as usize));
        (nodes <= MAX_NODES as u128).then(listed)
    }

    pub fn strahler_number(&self) -> u32 {
        // The nodes that are left out have one child, so they do not change it.
        OrderedTree::from_depths(self.depths(|_, _| 1).into_iter().map(|depth| depth as usize)).strahler_number()
    }
}

/// Both players' decompositions. Each Si is as large as it can be, so the result does not depend on the settings.
pub(crate) fn decompose(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<PerPlayer<Decomposition>, Stop> {
    with_solver(game, Levels::distinct(game.priorities()), settings, stats, budget, |solver| {
        let whole = solver.arena.board.whole();
        let mut open = whole;
        solver.settle_dead_ends(&mut open)?;
        let boundary = solver.solve(open, u32::MAX)?.boundary;
        let highest = game.priorities().max().unwrap_or(0);
        let mut both = PerPlayer::<Decomposition>::default();
        for player in Player::BOTH {
            let priority = u128::from(highest) + u128::from(Player::of(highest) != player);
            let top = solver.arena.board.vertices(whole.side(player, open.end(player))).to_vec();
            let root = Node { parent: None, priority, top, attracted: Vec::new() };
            both[player] = solver.for_witnesses(|solver| grow(solver, player, root, open.side(player, boundary)))?;
        }
        Ok(both)
    })
}

/// Decomposes a subgame that `player` wins throughout.
fn grow(solver: &mut Solver<'_>, player: Player, root: Node, region: Span) -> Result<Decomposition, Stop> {
    let mut nodes = vec![root];
    // Nodes, each with what is left of its set.
    let mut open = vec![(0, region, u32::MAX)];
    while let Some((index, mut span, ceiling)) = open.pop() {
        if span.is_empty() {
            continue;
        }
        let gap = nodes[index].priority - u128::from(solver.highest_priority(span, ceiling)?);
        let (mut trap, mut ceiling) = (span, ceiling);
        if gap <= 1
            && let Some((level, inner)) = solver.below_top(span, ceiling)?
        {
            if gap == 0 {
                nodes[index].top.extend(solver.arena.board.vertices(solver.arena.attractor.0));
                open.push((index, inner, level));
                continue;
            }
            // The next trap must avoid the opponent's priority just below the node's.
            (trap, ceiling) = (inner.side(player, solver.solve(inner, level)?.boundary), level + 1);
        }
        let highest = solver.highest_priority(trap, ceiling)?;
        solver.remove_attractor(&mut span, player, trap)?;
        let (lo, hi) = if player == Player::Even { (trap.hi, span.lo) } else { (span.hi, trap.lo) };
        nodes.push(Node {
            parent: Some(index),
            priority: u128::from(highest) + u128::from(Player::of(highest) != player),
            top: Vec::new(),
            attracted: solver.arena.board.vertices(Span { lo, hi }).to_vec(),
        });
        open.extend([(index, span, ceiling), (nodes.len() - 1, trap, ceiling)]);
    }
    for node in &mut nodes {
        node.top.sort_unstable();
        node.attracted.sort_unstable();
    }
    Ok(Decomposition { nodes })
}
