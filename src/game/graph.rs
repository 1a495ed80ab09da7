//! The indexes that solving needs beside the game: predecessors, and vertices by priority.

use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{Levels, Thresholds};

/// The vertices in a block, as a power of two. Their predecessors should fit the processor's cache.
const BLOCK_BITS: u32 = 13;

/// The start of an edge, with its owner, so that an attractor need not look that up.
#[derive(Clone, Copy)]
pub(super) struct Source(u32);

impl Source {
    #[inline]
    fn bits(game: &ParityGame, vertex: u32) -> u32 {
        vertex << 1 | game.owner(vertex) as u32
    }

    #[inline]
    pub fn vertex(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub fn owner(self) -> Player {
        Player::of(self.0)
    }
}

/// Each vertex's come in ascending order.
pub(super) struct Predecessors {
    starts: Vec<u32>,
    sources: Vec<u32>,
}

impl Predecessors {
    pub fn new(game: &ParityGame, thresholds: Thresholds, budget: &Budget) -> Result<Self, Stop> {
        game.check_size()?;
        budget.reserve((6 * game.edge_count() + 4 * game.len()) as u64)?;
        let mut all = Predecessors { starts: vec![0; game.len() + 1], sources: vec![0; game.edge_count()] };
        if game.len() >= thresholds.large_game {
            all.fill_by_blocks(game, thresholds, budget)?;
            return Ok(all);
        }
        let ends = &mut all.starts[1..];
        game.successors_of_all(game.vertices()).iter().for_each(|&target| ends[target as usize] += 1);
        starts_from_counts(ends, 0);
        for vertex in game.vertices() {
            for &target in game.successors(vertex) {
                all.sources[ends[target as usize] as usize] = Source::bits(game, vertex);
                ends[target as usize] += 1;
            }
            budget.spend(game.successors(vertex).len() as u64)?;
        }
        Ok(all)
    }

    /// Sorts the edges by the block of their target, and then each block by itself, so that no write is far from the last.
    fn fill_by_blocks(&mut self, game: &ParityGame, thresholds: Thresholds, budget: &Budget) -> Result<(), Stop> {
        let bits = BLOCK_BITS.min(thresholds.large_game.ilog2() - 2);
        let shares = game.shares(budget.share(game.len(), thresholds.large_game / 2));
        let counts = budget.map(shares.clone(), |share, _| {
            let mut counts = vec![0; game.len().div_ceil(1 << bits)];
            game.successors_of_all(share).iter().for_each(|&target| counts[(target >> bits) as usize] += 1);
            counts
        });
        // The place of each edge's target in its block.
        let mut places = vec![0u16; game.edge_count()];
        let (mut rest, mut bins) = ((&mut self.sources[..], &mut places[..]), Vec::new());
        bins.resize_with(counts.len(), Vec::new);
        for block in 0..counts[0].len() {
            for (own, counts) in bins.iter_mut().zip(&counts) {
                own.push((cut(&mut rest.0, counts[block]).iter_mut(), cut(&mut rest.1, counts[block]).iter_mut()));
            }
        }
        budget.try_map(shares.zip(bins), |(mut share, mut bins), budget| {
            share.try_for_each(|vertex| {
                let (targets, bits_of_source) = (game.successors(vertex), Source::bits(game, vertex));
                for &target in targets {
                    let (sources, places) = &mut bins[(target >> bits) as usize];
                    if let Some((source, place)) = sources.next().zip(places.next()) {
                        (*source, *place) = (bits_of_source, (target & ((1 << bits) - 1)) as u16);
                    }
                }
                budget.spend(targets.len() as u64)
            })
        })?;
        let (mut rest, mut first) = ((&mut self.sources[..], &mut places[..]), 0);
        let blocks = self.starts[1..].chunks_mut(1 << bits).enumerate().map(|(block, ends)| {
            let count: usize = counts.iter().map(|counts| counts[block]).sum();
            first += count;
            (ends, cut(&mut rest.0, count), cut(&mut rest.1, count), (first - count) as u32)
        });
        budget.try_map(blocks, |(ends, sources, places, first), budget| {
            places.iter().for_each(|&place| ends[place as usize] += 1);
            starts_from_counts(ends, first);
            let unsorted = sources.to_vec();
            for (source, &place) in unsorted.into_iter().zip(&*places) {
                sources[(ends[place as usize] - first) as usize] = source;
                ends[place as usize] += 1;
            }
            budget.spend(places.len() as u64)
        })?;
        Ok(())
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> impl ExactSizeIterator<Item = Source> {
        let bounds = &self.starts[vertex as usize..vertex as usize + 2];
        self.sources[bounds[0] as usize..bounds[1] as usize].iter().map(|&bits| Source(bits))
    }

    #[inline]
    pub fn nth(&self, vertex: u32, index: usize) -> Source {
        Source(self.sources[self.starts[vertex as usize] as usize + index])
    }

    /// Any value that is stored next to the predecessors of `vertex`, for warming the cache.
    #[inline]
    pub fn near(&self, vertex: u32) -> u32 {
        self.sources.get(self.starts[vertex as usize] as usize).copied().unwrap_or(0)
    }
}

/// Takes the first `count` off a slice.
fn cut<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    rest.split_off_mut(..count).expect("the edges were counted")
}

/// Turns the lengths of lists into their starts. Filling the lists then leaves their ends.
fn starts_from_counts(counts: &mut [u32], mut next: u32) {
    for count in counts {
        next += std::mem::replace(count, next);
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
        let mut starts = vec![0u32; levels.count as usize + 1];
        levels.of.iter().for_each(|&level| starts[level as usize + 1] += 1);
        starts_from_counts(&mut starts[1..], 0);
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
