//! The indexes that solving needs beside the game: predecessors, and vertices by priority.

use super::cache::warm;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{Levels, Thresholds};

/// The start of an edge, with its owner, so that an attractor need not look that up.
#[derive(Clone, Copy)]
pub(super) struct Source(u32);

impl Source {
    #[inline]
    pub fn vertex(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub fn owner(self) -> Player {
        Player::of(self.0)
    }
}

pub(super) struct Predecessors {
    starts: Vec<u32>,
    sources: Vec<Source>,
}

impl Predecessors {
    pub fn new(game: &ParityGame, thresholds: Thresholds, budget: &Budget) -> Result<Self, Stop> {
        game.check_size()?;
        budget.reserve(4 * (game.edge_count() + game.len()) as u64)?;
        // Shifted by two, so that filling leaves each list's start at its own vertex.
        let mut starts = vec![0u32; game.len() + 2];
        let large = game.len() >= thresholds.large_game;
        for targets in game.successors_of_all(game.vertices()).chunks(4 * thresholds.batch as usize) {
            if large {
                warm(targets.iter().map(|&target| starts[target as usize + 2]));
            }
            targets.iter().for_each(|&target| starts[target as usize + 2] += 1);
            budget.spend(targets.len() as u64)?;
        }
        accumulate(&mut starts);
        let mut sources = vec![Source(0); game.edge_count()];
        for first in game.vertices().step_by(thresholds.batch as usize) {
            let batch = first..game.vertices().end.min(first + thresholds.batch);
            let targets = game.successors_of_all(batch.clone());
            if large {
                warm(targets.iter().map(|&target| starts[target as usize + 1]));
                warm(targets.iter().map(|&target| sources[starts[target as usize + 1] as usize].0));
            }
            for vertex in batch {
                let source = vertex << 1 | game.owner(vertex) as u32;
                for &target in game.successors(vertex) {
                    let next = &mut starts[target as usize + 1];
                    sources[*next as usize] = Source(source);
                    *next += 1;
                }
            }
            budget.spend(targets.len() as u64)?;
        }
        Ok(Predecessors { starts, sources })
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[Source] {
        let bounds = &self.starts[vertex as usize..vertex as usize + 2];
        &self.sources[bounds[0] as usize..bounds[1] as usize]
    }

    /// Any value that is stored next to the predecessors of `vertex`, for warming the cache.
    #[inline]
    pub fn near(&self, vertex: u32) -> u32 {
        self.sources.get(self.starts[vertex as usize] as usize).map_or(0, |source| source.0)
    }
}

fn accumulate(counts: &mut [u32]) {
    let mut sum = 0;
    for count in counts {
        sum += *count;
        *count = sum;
    }
}

/// The vertices of each level.
pub(super) struct Classes {
    pub levels: Levels,
    starts: Vec<u32>,
    vertices: Vec<u32>,
}

impl Classes {
    pub fn new(levels: Levels) -> Self {
        let mut starts = vec![0u32; levels.count as usize + 2];
        levels.of.iter().for_each(|&level| starts[level as usize + 2] += 1);
        accumulate(&mut starts);
        let mut vertices = vec![0; levels.of.len()];
        for (vertex, &level) in (0..).zip(&levels.of) {
            let next = &mut starts[level as usize + 1];
            vertices[*next as usize] = vertex;
            *next += 1;
        }
        Classes { levels, starts, vertices }
    }

    /// The vertices whose level is at least `from` and less than `to`.
    #[inline]
    pub fn between(&self, from: u32, to: u32) -> &[u32] {
        &self.vertices[self.starts[from.min(to) as usize] as usize..self.starts[to as usize] as usize]
    }
}
