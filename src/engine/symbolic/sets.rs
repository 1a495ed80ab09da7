//! Sets of vertices that count themselves, so that the peak in `--stats` is measured rather than claimed.

use super::{Bdd, Bdds};
use crate::budget::Stop;
use std::cell::Cell;

pub(super) struct Algebra<'b> {
    pub bdds: &'b Bdds,
    live: Cell<u64>,
    peak: Cell<u64>,
}

/// One diagram for a game, and one per equation for a system.
pub(super) struct Vertices<'a> {
    pub parts: Vec<Bdd>,
    algebra: &'a Algebra<'a>,
}

impl<'b> Algebra<'b> {
    pub fn new(bdds: &'b Bdds) -> Self {
        Algebra { bdds, live: Cell::new(0), peak: Cell::new(0) }
    }

    pub fn set(&'b self, parts: Vec<Bdd>) -> Vertices<'b> {
        self.live.set(self.live.get() + 1);
        self.peak.set(self.peak.get().max(self.live.get()));
        Vertices { parts, algebra: self }
    }

    pub fn peak(&self) -> u64 {
        self.peak.get()
    }
}

impl<'a> Vertices<'a> {
    fn zip(&self, other: &Self, operation: fn(&Bdds, &Bdd, &Bdd) -> Result<Bdd, Stop>) -> Result<Self, Stop> {
        let parts = self.parts.iter().zip(&other.parts).map(|(a, b)| operation(self.algebra.bdds, a, b));
        Ok(self.algebra.set(parts.collect::<Result<_, _>>()?))
    }

    pub fn and(&self, other: &Self) -> Result<Self, Stop> {
        self.zip(other, Bdds::and)
    }

    pub fn or(&self, other: &Self) -> Result<Self, Stop> {
        self.zip(other, Bdds::or)
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Stop> {
        self.zip(other, Bdds::minus)
    }

    pub fn xor(&self, other: &Self) -> Result<Self, Stop> {
        self.zip(other, Bdds::xor)
    }

    pub fn is_empty(&self) -> bool {
        self.parts.iter().all(|part| self.algebra.bdds.is_false(part))
    }

    /// Its parts at the positions that `keep` accepts.
    pub fn only(&self, keep: impl Fn(usize) -> bool) -> Self {
        let part = |(position, part): (usize, &Bdd)| {
            if keep(position) { part.clone() } else { self.algebra.bdds.constant(false) }
        };
        self.algebra.set(self.parts.iter().enumerate().map(part).collect())
    }

    pub fn with_parts(&self, parts: Vec<Bdd>) -> Self {
        self.algebra.set(parts)
    }

    pub fn none(&self) -> Self {
        self.only(|_| false)
    }
}

impl Clone for Vertices<'_> {
    fn clone(&self) -> Self {
        self.algebra.set(self.parts.clone())
    }
}

impl Drop for Vertices<'_> {
    fn drop(&mut self) {
        self.algebra.live.set(self.algebra.live.get() - 1);
    }
}
