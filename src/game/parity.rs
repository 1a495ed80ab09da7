//! A turn-based parity game in flat arrays.

use crate::budget::Stop;
use crate::engine::{Levels, Player};
use std::ops::Range;

/// The solver keeps a vertex and its owner in 32 bits.
pub(crate) const MAX_VERTICES: usize = (1 << 31) - 1;
pub(crate) const MAX_EDGES: usize = u32::MAX as usize;

/// A max-parity game on the vertices `0..len()`. A player who cannot move loses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ParityGame {
    owners: Vec<Player>,
    /// The low and the high half of each priority. `high` stops after the last priority that needs it.
    low: Vec<u32>,
    high: Vec<u32>,
    /// The successors of `v` are `targets[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl ParityGame {
    pub fn len(&self) -> usize {
        self.owners.len()
    }

    pub fn edge_count(&self) -> usize {
        self.targets.len()
    }

    pub fn check_size(&self) -> Result<(), Stop> {
        if self.len() <= MAX_VERTICES && self.edge_count() <= MAX_EDGES {
            return Ok(());
        }
        let what = format!("the game has more than {MAX_VERTICES} vertices or {MAX_EDGES} edges");
        Err(Stop::too_large(what, "describe it by sets in a .nfe file, and use `--backend symbolic`"))
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.len() as u32
    }

    /// The vertices, in pieces of this length.
    pub fn shares(&self, length: usize) -> impl Iterator<Item = Range<u32>> + Clone + use<> {
        let count = self.len();
        (0..count).step_by(length).map(move |first| first as u32..count.min(first + length) as u32)
    }

    #[inline]
    pub fn owner(&self, vertex: u32) -> Player {
        self.owners[vertex as usize]
    }

    #[inline]
    pub fn priority(&self, vertex: u32) -> u64 {
        u64::from(self.high.get(vertex as usize).copied().unwrap_or(0)) << 32 | u64::from(self.low[vertex as usize])
    }

    #[inline]
    pub fn successors(&self, vertex: u32) -> &[u32] {
        let bounds = &self.starts[vertex as usize..vertex as usize + 2];
        &self.targets[bounds[0] as usize..bounds[1] as usize]
    }

    /// The successors of these vertices, one after the other.
    pub(super) fn successors_of_all(&self, vertices: Range<u32>) -> &[u32] {
        &self.targets[self.starts[vertices.start as usize] as usize..self.starts[vertices.end as usize] as usize]
    }

    pub fn priorities(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        self.vertices().map(|vertex| self.priority(vertex))
    }

    pub fn levels(&self) -> Levels {
        Levels::new(self.priorities())
    }

    /// The game with the same winners, if in this one the lowest priority seen infinitely often decides.
    pub fn into_max_parity_from_min(mut self) -> ParityGame {
        let highest = self.priorities().max().unwrap_or(0);
        let flipped: Vec<u64> = match highest.checked_next_multiple_of(2) {
            Some(ceiling) => self.priorities().map(|priority| ceiling - priority).collect(),
            None => {
                let levels = self.levels();
                levels.of.iter().map(|&level| u64::from((levels.count & !1) - level)).collect()
            }
        };
        self.low.clear();
        self.high.clear();
        flipped.into_iter().for_each(|priority| self.push_priority(priority));
        self
    }

    #[inline]
    fn push_priority(&mut self, priority: u64) {
        if priority >> 32 != 0 {
            self.high.resize(self.low.len(), 0);
            self.high.push((priority >> 32) as u32);
        }
        self.low.push(priority as u32);
    }
}

/// Collects a game vertex by vertex. Ids count from 0; forward references and repeated edges are fine.
#[derive(Clone, Debug)]
pub(crate) struct GameBuilder(ParityGame);

impl GameBuilder {
    pub fn new() -> Self {
        GameBuilder::with_capacity(0, 0)
    }

    pub fn with_capacity(vertices: usize, edges: usize) -> Self {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        GameBuilder(ParityGame {
            owners: Vec::with_capacity(vertices),
            low: Vec::with_capacity(vertices),
            high: Vec::new(),
            starts,
            targets: Vec::with_capacity(edges),
        })
    }

    /// The number of vertices so far, which is the id of the next.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn add_vertex(&mut self, owner: Player, priority: u64, successors: impl IntoIterator<Item = u32>) -> u32 {
        self.0.targets.extend(successors);
        self.finish_vertex(owner, priority)
    }

    /// Adds a successor to the vertex that the next `finish_vertex` or `add_vertex` makes.
    #[inline]
    pub fn push_successor(&mut self, successor: u32) {
        self.0.targets.push(successor);
    }

    #[inline]
    pub fn finish_vertex(&mut self, owner: Player, priority: u64) -> u32 {
        let game = &mut self.0;
        game.owners.push(owner);
        game.push_priority(priority);
        game.starts.push(game.targets.len() as u32);
        game.len() as u32 - 1
    }

    /// Adds the vertices of `later`, whose successors stay as they are.
    pub fn append(&mut self, GameBuilder(later): GameBuilder) {
        let (edges, game) = (self.0.edge_count() as u32, &mut self.0);
        if !later.high.is_empty() {
            game.high.resize(game.low.len(), 0);
            game.high.extend(later.high);
        }
        game.owners.extend(later.owners);
        game.low.extend(later.low);
        game.starts.extend(later.starts.into_iter().skip(1).map(|start| start.wrapping_add(edges)));
        game.targets.extend(later.targets);
    }

    /// The vertices so far. Their successors need not exist yet.
    pub fn unfinished(&self) -> &ParityGame {
        &self.0
    }

    /// Whether every successor is a vertex.
    pub fn is_closed(&self) -> bool {
        self.0.targets.iter().copied().max().is_none_or(|highest| (highest as usize) < self.len())
    }

    /// Every successor must be a vertex by now. A game past the size limits is refused when it is solved.
    pub fn build(self) -> ParityGame {
        debug_assert!(self.is_closed(), "a successor is not a vertex");
        self.0
    }
}
