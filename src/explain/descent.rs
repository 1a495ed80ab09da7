//! Reasons on the oracle arena, where there is no game to read a strategy from.
//!
//! To *descend* for a claim is to fix the variables from the outside in: a greatest fixpoint at its solution, and a
//! least one at its last approximant that does not yet give the claim. The function then yields the claim from
//! arguments that were established earlier, so following those arguments is a winning strategy.

use crate::budget::Budget;
use crate::engine::{self, Cell, Oracle, Settings};
use crate::value::{Evaluated, Failure};

/// A cell is at least this high; seen from the top if the probe is `dual`.
pub(super) type Bound = (u32, u64);

pub(super) struct Probe<'p, O> {
    oracle: &'p mut O,
    cells: &'p [Cell],
    /// Everything is turned upside down, which makes a reason against a claim into one for it.
    dual: bool,
    arguments: Vec<u64>,
    /// As the oracle has them.
    results: Vec<u64>,
    settings: &'p Settings,
    budget: &'p Budget,
}

/// The cells inside the fixed ones, as a system of their own.
struct Inner<'i, 'p, O> {
    probe: &'i mut Probe<'p, O>,
    cells: &'i [u32],
    reported: Vec<u64>,
}

impl<O: Oracle<Error = Box<Failure>>> Oracle for Inner<'_, '_, O> {
    type Error = Box<Failure>;

    fn set(&mut self, cell: u32, value: u64) {
        self.probe.set(self.cells[cell as usize], value);
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Evaluated<()> {
        self.probe.refresh()?;
        self.probe.budget.spend(self.cells.len() as u64)?;
        for ((&cell, reported), place) in self.cells.iter().zip(&mut self.reported).zip(0..) {
            if std::mem::replace(reported, self.probe.result(cell)) != *reported {
                changed.push((place, *reported));
            }
        }
        Ok(())
    }
}

impl<'p, O: Oracle<Error = Box<Failure>>> Probe<'p, O> {
    /// `oracle` must not have been used.
    pub fn new(oracle: &'p mut O, cells: &'p [Cell], settings: &'p Settings, budget: &'p Budget) -> Self {
        Probe {
            oracle,
            cells,
            dual: false,
            arguments: vec![0; cells.len()],
            results: vec![0; cells.len()],
            settings,
            budget,
        }
    }

    pub fn solution(&mut self) -> Evaluated<Vec<u64>> {
        self.solve(&(0..self.cells.len() as u32).collect::<Vec<_>>())?;
        Ok(self.arguments.clone())
    }

    pub fn turn_upside_down(&mut self) {
        self.dual = !self.dual;
        self.arguments.iter_mut().zip(self.cells).for_each(|(argument, cell)| *argument = cell.height - *argument);
    }

    fn seen(&self, cell: u32, value: u64) -> u64 {
        if self.dual { self.cells[cell as usize].height - value } else { value }
    }

    fn priority(&self, cell: u32) -> u32 {
        self.cells[cell as usize].priority + u32::from(self.dual)
    }

    fn result(&self, cell: u32) -> u64 {
        self.seen(cell, self.results[cell as usize])
    }

    fn set(&mut self, cell: u32, value: u64) {
        if std::mem::replace(&mut self.arguments[cell as usize], value) != value {
            self.oracle.set(cell, self.seen(cell, value));
        }
    }

    fn refresh(&mut self) -> Evaluated<()> {
        let mut changed = Vec::new();
        self.oracle.evaluate(&mut changed)?;
        changed.into_iter().for_each(|(cell, value)| self.results[cell as usize] = value);
        Ok(())
    }

    /// Sets `cells` to their solution, with the others as they are.
    fn solve(&mut self, cells: &[u32]) -> Evaluated<()> {
        if !cells.is_empty() {
            let system: Vec<Cell> =
                cells.iter().map(|&cell| Cell { priority: self.priority(cell), ..self.cells[cell as usize] }).collect();
            cells.iter().for_each(|&cell| self.set(cell, 0));
            let (settings, budget) = (self.settings, self.budget);
            let mut inner = Inner { probe: self, cells, reported: vec![0; cells.len()] };
            let values = engine::solve_system(&system, &mut inner, settings, &mut Default::default(), budget)?;
            cells.iter().zip(values).for_each(|(&cell, value)| self.set(cell, value));
        }
        self.refresh()
    }

    /// A least set of bounds from which the function gives `claim`, which must hold in the solution.
    pub fn supports(&mut self, claim: Bound) -> Evaluated<Vec<Bound>> {
        let mut order: Vec<u32> = (0..self.cells.len() as u32).collect();
        order.sort_by_key(|&cell| std::cmp::Reverse(self.priority(cell)));
        let mut rest = &order[..];
        while let Some(priority) = rest.first().map(|&cell| self.priority(cell)) {
            let (level, inner) = rest.split_at(rest.partition_point(|&cell| self.priority(cell) == priority));
            if priority % 2 == 0 {
                self.solve(rest)?
            } else {
                self.approximate(level, inner, claim)?
            }
            rest = inner;
        }
        let mut needed = Vec::new();
        order.retain(|&cell| self.arguments[cell as usize] > 0);
        self.minimise(&order, claim, &mut needed)?;
        Ok(needed)
    }

    /// Raises `level` from the bottom, round by round, until the claim follows.
    fn approximate(&mut self, level: &[u32], inner: &[u32], (cell, height): Bound) -> Evaluated<()> {
        level.iter().for_each(|&cell| self.set(cell, 0));
        loop {
            self.solve(inner)?;
            self.budget.spend(level.len() as u64)?;
            if self.result(cell) >= height
                || level.iter().all(|&cell| self.result(cell) == self.arguments[cell as usize])
            {
                return Ok(());
            }
            level.iter().for_each(|&cell| self.set(cell, self.result(cell)));
        }
    }

    fn gives(&mut self, (cell, height): Bound) -> Evaluated<bool> {
        self.refresh().map(|()| self.result(cell) >= height)
    }

    /// Lowers `cells` as far as the claim allows, whole halves at a time.
    fn minimise(&mut self, cells: &[u32], claim: Bound, needed: &mut Vec<Bound>) -> Evaluated<()> {
        self.budget.spend(cells.len() as u64)?;
        let saved: Vec<u64> = cells.iter().map(|&cell| self.arguments[cell as usize]).collect();
        cells.iter().for_each(|&cell| self.set(cell, 0));
        if cells.is_empty() || self.gives(claim)? {
            return Ok(());
        }
        let &[cell] = cells else {
            cells.iter().zip(saved).for_each(|(&cell, value)| self.set(cell, value));
            return cells.chunks(cells.len().div_ceil(2)).rev().try_for_each(|half| self.minimise(half, claim, needed));
        };
        let (mut too_low, mut enough) = (0, saved[0]);
        while enough - too_low > 1 {
            let middle = too_low.midpoint(enough);
            self.set(cell, middle);
            *(if self.gives(claim)? { &mut enough } else { &mut too_low }) = middle;
        }
        self.set(cell, enough);
        needed.push((cell, enough));
        Ok(())
    }
}
