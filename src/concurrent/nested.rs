//! The nested route: the outer system on the oracle arena, with a function that solves the inner system.

use super::inner::Inner;
use super::view::View;
use crate::budget::{Budget, Stop};
use crate::engine::{self, Cell, Oracle, Settings, Stats};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// Solved inner systems are forgotten when their tables hold this many entries in all.
const MAX_REMEMBERED: u64 = 1 << 24;
/// Roughly what the engine keeps for a cell.
const BYTES_PER_CELL: u64 = 64;

pub(super) fn solve(view: &View, settings: &Settings, stats: &mut Stats, budget: &Budget) -> Result<FixedBitSet, Stop> {
    let (states, levels) = (view.states(), view.top + 1);
    let count = states as u64 * u64::from(levels);
    if count > i32::MAX as u64 {
        let what = format!("the equations of this concurrent game have {count} unknowns, too many to solve");
        return Err(Stop::too_large(what, "their number is the states times the priorities"));
    }
    budget.reserve(count * BYTES_PER_CELL)?;
    let cells: Vec<Cell> = (0..states).flat_map(|_| (0..levels).map(|priority| Cell { height: 1, priority })).collect();
    let mut is_stale = FixedBitSet::with_capacity(states);
    is_stale.insert_range(..);
    let mut function = Outer {
        view,
        predecessors: view.predecessors(),
        arguments: FixedBitSet::with_capacity(cells.len()),
        results: FixedBitSet::with_capacity(states),
        stale: (0..states as u32).collect(),
        is_stale,
        solved: FxHashMap::default(),
        remembered: 0,
        budget,
    };
    let solution = engine::solve_system(&cells, &mut function, settings, stats, budget)?;
    let mut region = FixedBitSet::with_capacity(states);
    region.extend((0..states).filter(|state| solution[state * levels as usize + view.top as usize] == 1));
    Ok(region)
}

/// `F`, the right-hand side of every `Z_j`. Cells run state by state, and within a state by level.
struct Outer<'a> {
    view: &'a View<'a>,
    predecessors: Vec<Vec<u32>>,
    arguments: FixedBitSet,
    results: FixedBitSet,
    /// The states whose `Step` read something that has changed since.
    stale: Vec<u32>,
    is_stale: FixedBitSet,
    solved: FxHashMap<Inner, bool>,
    remembered: u64,
    budget: &'a Budget,
}

impl Outer<'_> {
    fn step(&mut self, state: usize) -> Result<bool, Stop> {
        let levels = self.view.top + 1;
        let inner = Inner::new(self.view, state, |level, target| self.arguments[(target * levels + level) as usize]);
        self.budget.spend(inner.size())?;
        if let Some(&holds) = self.solved.get(&inner) {
            return Ok(holds);
        }
        let holds = inner.holds(self.budget)?;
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
    type Error = Stop;

    fn set(&mut self, cell: u32, value: u64) {
        self.arguments.set(cell as usize, value == 1);
        let (state, level) = (cell / (self.view.top + 1), cell % (self.view.top + 1));
        for &reader in &self.predecessors[state as usize] {
            if self.view.level(reader as usize) <= level && !self.is_stale.put(reader as usize) {
                self.stale.push(reader);
            }
        }
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        let levels = self.view.top + 1;
        while let Some(state) = self.stale.pop() {
            self.is_stale.remove(state as usize);
            let holds = self.step(state as usize)?;
            if holds != self.results[state as usize] {
                self.results.set(state as usize, holds);
                changed.extend((0..levels).map(|level| (state * levels + level, holds.into())));
            }
        }
        Ok(())
    }
}
