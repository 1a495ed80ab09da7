//! How to solve, and what solving cost. No setting changes an answer.

use std::ops::AddAssign;

/// A family of universal trees. The choice changes the work, never the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeFamily {
    /// Succinct trees, after the shortcuts that settle easy games. Quasi-polynomial.
    #[default]
    Auto,
    /// Complete trees: the algorithm of McNaughton and Zielonka. Exponential.
    Complete,
    /// The trees behind Parys's algorithm. Quasi-polynomial.
    Parys,
    /// The trees behind the algorithm of Lehtinen, Schewe and Wojtczak. Quasi-polynomial.
    Succinct,
    /// The trees of Daviaud, Jurdziński and Thejaswini, with a growing Strahler number. Quasi-polynomial.
    Strahler,
}

/// How sets are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Backend {
    #[default]
    Auto,
    Explicit,
    Oracle,
    Symbolic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub tree: TreeFamily,
    pub prune: bool,
    pub backend: Backend,
    pub thresholds: Thresholds,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { tree: TreeFamily::Auto, prune: true, backend: Backend::Auto, thresholds: Thresholds::default() }
    }
}

/// Where the solver of listed games changes its ways. Low values let small games take the paths of large ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Thresholds {
    /// From this many vertices, a game no longer fits in the processor's cache, and is worked on in batches.
    pub large_game: usize,
    /// The vertices in a batch. At least 1.
    pub batch: u32,
    /// How many passes over a part `auto` allows its first attempt.
    pub quick_passes: u64,
    /// How many it allows tangle learning after that.
    pub tangle_passes: u64,
    /// And Parys's trees, before the last resort.
    pub parys_passes: u64,
    /// Work that every attempt is allowed on top, which spares the smallest parts a second one.
    pub spare_work: u64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Thresholds {
            large_game: 1 << 17,
            batch: 256,
            quick_passes: 8,
            tangle_passes: 32,
            parys_passes: 128,
            spare_work: 256,
        }
    }
}

/// The work that an answer took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Calls of the universal algorithm. With pruning, an empty subgame is not a call.
    pub calls: u64,
    /// Attractors computed.
    pub attractors: u64,
    /// Evaluations of the monotone function, for a system that is solved as a black box.
    pub evaluations: u64,
    /// Further calls, made inside the winning regions to find strategies or decompositions.
    pub witness_calls: u64,
    /// Operations on decision diagrams.
    pub(crate) symbolic_operations: u64,
    /// The most sets of vertices that a symbolic arena held at once.
    pub(crate) peak_sets: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Stats) {
        self.calls += other.calls;
        self.attractors += other.attractors;
        self.evaluations += other.evaluations;
        self.witness_calls += other.witness_calls;
        self.symbolic_operations += other.symbolic_operations;
        self.peak_sets = self.peak_sets.max(other.peak_sets);
    }
}
