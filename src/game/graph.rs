//! The indexes that solving needs beside the game: predecessors, and vertices by priority.

use super::parity::{MAX_EDGES, MAX_VERTICES};
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::Levels;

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
    pub starts: Vec<u32>,
    pub sources: Vec<u32>,
}

impl Predecessors {
    pub fn new(game: &ParityGame, budget: &Budget) -> Result<Self, Stop> {
        if game.len() > MAX_VERTICES || game.edge_count() > MAX_EDGES {
            let what = format!("the game has more than {MAX_VERTICES} vertices or {MAX_EDGES} edges");
            return Err(Stop::too_large(what, "describe it by sets and use `--backend symbolic`"));
        }
        budget.reserve(4 * game.edge_count() as u64 + 28 * game.len() as u64)?;
        // Shifted by two, so that filling leaves each list's start at its own vertex.
        let mut starts = vec![0u32; game.len() + 2];
        for targets in game.targets().chunks(1 << 13) {
            targets.iter().for_each(|&target| starts[target as usize + 2] += 1);
            budget.spend(targets.len() as u64)?;
        }
        accumulate(&mut starts);
        let mut sources = vec![0; game.edge_count()];
        for vertex in game.vertices() {
            let source = vertex << 1 | game.owner(vertex) as u32;
            for &target in game.successors(vertex) {
                let next = &mut starts[target as usize + 1];
                sources[*next as usize] = source;
                *next += 1;
            }
            if vertex % 4096 == 4095 {
                budget.poll()?;
            }
        }
        Ok(Predecessors { starts, sources })
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> impl ExactSizeIterator<Item = Source> {
        let bounds = &self.starts[vertex as usize..vertex as usize + 2];
        self.sources[bounds[0] as usize..bounds[1] as usize].iter().map(|&source| Source(source))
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
