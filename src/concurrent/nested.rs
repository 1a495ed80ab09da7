//! The nested route: the outer system on the oracle arena, with a function that solves the inner system.

use super::Mode;
use super::inner::{Inner, Peaks};
use super::view::{View, is_even};
use crate::budget::{Budget, Stop};
use crate::engine::{self, Cell, Oracle, Settings, Stats};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// Solved inner systems are forgotten when their tables hold this many entries in all.
const MAX_REMEMBERED: u64 = 1 << 24;
/// Roughly what the engine keeps for a cell.
const BYTES_PER_CELL: u64 = 64;
/// Roughly what it costs to solve an inner system, as a multiple of setting it up.
const SOLVING_COST: u64 = 16;

/// Like [`super::flat::solve`], but `None` once it has read `allowance` entries of tables.
pub(super) fn solve(
    view: &View,
    fixed: &[FixedBitSet],
    allowance: u64,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<FixedBitSet>, Stop> {
    let (states, free) = (view.states(), view.bottom..view.top + 1 - fixed.len() as u32);
    let count = states as u64 * free.len() as u64;
    if count > i32::MAX as u64 {
        let what = format!("the equations of this concurrent game have {count} unknowns, too many to solve");
        return Err(Stop::too_large(what, "their number is the states times the priorities"));
    }
    budget.reserve(count * BYTES_PER_CELL)?;
    let cells: Vec<Cell> =
        (0..states).flat_map(|_| free.clone().map(|priority| Cell { height: 1, priority })).collect();
    let mut is_stale = FixedBitSet::with_capacity(states);
    is_stale.insert_range(..);
    let mut function = Outer {
        view,
        fixed,
        width: free.len() as u32,
        predecessors: view.predecessors(),
        arguments: FixedBitSet::with_capacity(cells.len()),
        peaks: Vec::new(),
        results: FixedBitSet::with_capacity(states),
        stale: (0..states as u32).collect(),
        is_stale,
        solved: FxHashMap::default(),
        remembered: 0,
        work: 0,
        allowance,
        budget,
    };
    function.peaks =
        (0..states as u32).map(|state| [0, 1].map(|parity| function.peak(state, parity, view.top))).collect();
    let solution = match engine::solve_system(&cells, &mut function, settings, stats, budget) {
        Ok(solution) => solution,
        Err(Halt::Stop(stop)) => return Err(stop),
        Err(Halt::Spent) => return Ok(None),
    };
    // At the solution all the variables are equal.
    let mut region = FixedBitSet::with_capacity(states);
    region.extend((0..states).filter(|state| solution[state * free.len()] == 1));
    Ok(Some(region))
}

enum Halt {
    Stop(Stop),
    Spent,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

/// `F`, the right-hand side of every `Z_j`. Cells run state by state, and within a state by level.
struct Outer<'a> {
    view: &'a View<'a>,
    fixed: &'a [FixedBitSet],
    /// The number of cells of each state. There is at least one.
    width: u32,
    predecessors: Vec<Vec<u32>>,
    arguments: FixedBitSet,
    peaks: Vec<Peaks>,
    results: FixedBitSet,
    /// The states whose `Step` read something that has changed since.
    stale: Vec<u32>,
    is_stale: FixedBitSet,
    solved: FxHashMap<Inner, bool>,
    remembered: u64,
    work: u64,
    allowance: u64,
    budget: &'a Budget,
}

impl Outer<'_> {
    fn holds(&self, level: u32, state: u32) -> bool {
        match self.fixed.get((self.view.top - level) as usize) {
            Some(set) => set[state as usize],
            None => self.arguments[(state * self.width + level - self.view.bottom) as usize],
        }
    }

    /// One of a state's peaks, which is not above `from`.
    fn peak(&self, state: u32, parity: u32, from: u32) -> Option<u32> {
        (self.view.bottom..=from).rev().find(|&level| level % 2 == parity && self.holds(level, state) != is_even(level))
    }

    fn step(&mut self, state: usize) -> Result<bool, Stop> {
        let inner = match self.view.mode {
            Mode::Sure => Inner::new(self.view, state, |level, target| self.holds(level, target)),
            Mode::Almost | Mode::Limit => Inner::of_peaks(self.view, state, &self.peaks),
        };
        self.budget.spend(inner.size())?;
        self.work += inner.size();
        if let Some(&holds) = self.solved.get(&inner) {
            return Ok(holds);
        }
        let holds = inner.holds(self.budget)?;
        self.work += SOLVING_COST * inner.size();
        self.remembered += inner.size().max(64);
        if self.remembered > MAX_REMEMBERED {
            self.solved.clear();
            self.remembered = 0;
        }
        self.solved.insert(inner, holds);
        Ok(holds)
    }
}

impl Oracle for Outer<'_> {
    type Error = Halt;

    fn set(&mut self, cell: u32, value: u64) {
        self.arguments.set(cell as usize, value == 1);
        let (state, level) = (cell / self.width, self.view.bottom + cell % self.width);
        let old = self.peaks[state as usize][level as usize % 2];
        self.work += 1;
        if Some(level) >= old {
            let new = if (value == 1) != is_even(level) { Some(level) } else { self.peak(state, level % 2, level) };
            self.peaks[state as usize][level as usize % 2] = new;
        } else if self.view.mode != Mode::Sure {
            return;
        }
        let readers = &self.predecessors[state as usize];
        self.work += readers.len() as u64;
        for &reader in readers {
            if self.view.level(reader as usize) <= level && !self.is_stale.put(reader as usize) {
                self.stale.push(reader);
            }
        }
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Halt> {
        while let Some(state) = self.stale.pop() {
            if self.work > self.allowance {
                return Err(Halt::Spent);
            }
            self.is_stale.remove(state as usize);
            let holds = self.step(state as usize)?;
            if holds != self.results[state as usize] {
                self.results.set(state as usize, holds);
                changed.extend((state * self.width..(state + 1) * self.width).map(|cell| (cell, holds.into())));
            }
        }
        Ok(())
    }
}
