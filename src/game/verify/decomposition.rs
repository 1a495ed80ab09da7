//! Checks attractor decompositions against their definition, in linear time.
//!
//! Number the blocks of vertices in the order in which the definition removes them: a node's `top`, then for each child
//! its whole set and its `attracted`. Every set that the definition names is then a run of blocks, and each of its
//! conditions says where the edges of one vertex may lead.

use super::Flaw;
use crate::budget::{Budget, Stop};
use crate::engine::PerPlayer;
use crate::game::{Decomposition, ParityGame, Player};

#[derive(Clone, Copy)]
struct Block {
    winner: Player,
    node: usize,
    is_top: bool,
    /// The first block of the node's set, and the one after its last.
    start: usize,
    end: usize,
    /// The highest priority allowed in it. In a `top`, the vertices that have it are the target.
    highest: u128,
}

impl Block {
    fn flaw(&self, vertex: Option<u32>, what: &'static str) -> Flaw {
        Flaw::BadNode { winner: self.winner, node: self.node, vertex, what }
    }
}

struct Layout {
    blocks: Vec<Block>,
    block_of: Vec<usize>,
}

/// Finds a flaw, unless the two are attractor decompositions of traps that cover the game.
pub(crate) fn verify_decompositions(
    game: &ParityGame,
    both: &PerPlayer<Decomposition>,
    budget: &Budget,
) -> Result<Option<Flaw>, Stop> {
    budget.reserve(32 * game.len() as u64 + 16 * game.edge_count() as u64)?;
    let mut layout = Layout { blocks: Vec::new(), block_of: vec![usize::MAX; game.len()] };
    if let Err(flaw) = Player::BOTH.into_iter().try_for_each(|winner| layout.add(winner, &both[winner])) {
        return Ok(Some(flaw));
    }
    let unsolved: Vec<u32> = game.vertices().filter(|&vertex| layout.block_of[vertex as usize] == usize::MAX).collect();
    if !unsolved.is_empty() {
        return Ok(Some(Flaw::Unsolved(unsolved)));
    }
    for vertex in game.vertices() {
        budget.spend(1 + game.successors(vertex).len() as u64)?;
        if let Err(flaw) = layout.check_vertex(game, vertex) {
            return Ok(Some(flaw));
        }
    }
    let stuck = layout.unattracted(game, budget)?;
    Ok(stuck.map(|vertex| {
        layout.block(vertex).flaw(Some(vertex), "is in an attractor, but cannot be forced to its target")
    }))
}

impl Layout {
    fn block(&self, vertex: u32) -> &Block {
        &self.blocks[self.block_of[vertex as usize]]
    }

    fn push(&mut self, block: Block, vertices: &[u32]) -> Result<(), Flaw> {
        for &vertex in vertices {
            if std::mem::replace(&mut self.block_of[vertex as usize], self.blocks.len()) != usize::MAX {
                return Err(block.flaw(Some(vertex), "is listed a second time"));
            }
        }
        self.blocks.push(block);
        Ok(())
    }

    fn add(&mut self, winner: Player, Decomposition { nodes }: &Decomposition) -> Result<(), Flaw> {
        // The open nodes, each with its `top` block and the number of vertices listed before that.
        let mut path: Vec<(usize, usize, usize)> = Vec::new();
        let mut listed = 0;
        for index in 0..=nodes.len() {
            let parent = nodes.get(index).and_then(|node| node.parent);
            while let Some((node, start, before)) = path.pop_if(|open| Some(open.0) != parent) {
                self.blocks[start].end = self.blocks.len();
                let top = self.blocks[start];
                match path.last() {
                    Some(_) if listed == before => return Err(top.flaw(None, "is empty")),
                    Some(&(parent, ..)) => {
                        let highest = nodes[parent].priority - 1;
                        self.push(Block { is_top: false, highest, ..top }, &nodes[node].attracted)?;
                        listed += nodes[node].attracted.len();
                    }
                    None if nodes[node].attracted.is_empty() => {}
                    None => return Err(top.flaw(None, "is the root, so nothing is attracted to it")),
                }
            }
            let Some(node) = nodes.get(index) else { break };
            let start = self.blocks.len();
            let top = Block { winner, node: index, is_top: true, start, end: start, highest: node.priority };
            if path.is_empty() != (index == 0) || (index == 0 && parent.is_some()) {
                return Err(top.flaw(None, "is out of order: nodes come in preorder, and only the first has no parent"));
            } else if node.priority % 2 != winner as u128 {
                return Err(top.flaw(None, "has a priority of the other player's parity"));
            } else if parent.is_some_and(|parent| nodes[parent].priority <= node.priority) {
                return Err(top.flaw(None, "has a priority that is not below its parent's"));
            }
            path.push((index, start, listed));
            self.push(top, &node.top)?;
            listed += node.top.len();
        }
        Ok(())
    }

    fn is_target(&self, game: &ParityGame, vertex: u32) -> bool {
        self.block(vertex).is_top && u128::from(game.priority(vertex)) == self.block(vertex).highest
    }

    fn check_vertex(&self, game: &ParityGame, vertex: u32) -> Result<(), Flaw> {
        let (block, own) = (self.block(vertex), self.block_of[vertex as usize]);
        let fail = |what| Err(block.flaw(Some(vertex), what));
        if u128::from(game.priority(vertex)) > block.highest {
            return fail("has too high a priority for its place");
        }
        let in_region = |&to: &u32| self.block(to).winner == block.winner;
        let successors = game.successors(vertex);
        let reached = || successors.iter().copied().filter(in_region).map(|to| self.block_of[to as usize]);
        let end = if self.is_target(game, vertex) { block.end } else { own + 1 };
        let stays = reached().any(|to| (block.start..end).contains(&to));
        let belongs_earlier = "belongs in an earlier attractor";
        if game.owner(vertex) == block.winner {
            if !stays {
                return fail("has no move that keeps the play where the node needs it");
            }
            return if reached().any(|to| to < block.start) { fail(belongs_earlier) } else { Ok(()) };
        }
        if let Some(&to) = successors.iter().find(|to| !in_region(to)) {
            Err(Flaw::Escape { winner: block.winner, vertex, to })
        } else if reached().any(|to| to >= end) {
            fail("lets the opponent escape to a later part of the decomposition")
        } else if !stays && block.node != 0 {
            fail(belongs_earlier)
        } else {
            Ok(())
        }
    }

    /// A vertex from which the opponent can keep the play inside its block for ever without meeting a target.
    fn unattracted(&self, game: &ParityGame, budget: &Budget) -> Result<Option<u32>, Stop> {
        let mut backwards = Vec::new();
        let mut needed = vec![0usize; game.len()];
        for vertex in game.vertices().filter(|&vertex| !self.is_target(game, vertex)) {
            let own = self.block_of[vertex as usize];
            let (successors, before) = (game.successors(vertex).iter(), backwards.len());
            backwards
                .extend(successors.clone().filter(|&&to| self.block_of[to as usize] == own).map(|&to| (to, vertex)));
            let start = self.blocks[own].start;
            needed[vertex as usize] = match game.owner(vertex) == self.blocks[own].winner {
                true => usize::from(!successors.clone().any(|&to| (start..own).contains(&self.block_of[to as usize]))),
                false => backwards.len() - before,
            };
            budget.spend(1 + successors.len() as u64)?;
        }
        backwards.sort_unstable();
        let mut attracted: Vec<u32> = game.vertices().filter(|&vertex| needed[vertex as usize] == 0).collect();
        while let Some(vertex) = attracted.pop() {
            let first = backwards.partition_point(|&(to, _)| to < vertex);
            for &(_, from) in backwards[first..].iter().take_while(|&&(to, _)| to == vertex) {
                let needed = &mut needed[from as usize];
                attracted.extend((*needed == 1).then_some(from));
                *needed = needed.saturating_sub(1);
            }
            budget.spend(16)?;
        }
        Ok(game.vertices().find(|&vertex| needed[vertex as usize] > 0))
    }
}
