//! A parity game as an equation system: one truth value per vertex, true where Even can force a move to a true one.

use super::graph::Predecessors;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{self, Cell, Oracle, Settings, Stats};
use fixedbitset::FixedBitSet;

struct Controllable<'a> {
    game: &'a ParityGame,
    predecessors: Predecessors,
    true_successors: Vec<u32>,
    results: FixedBitSet,
    dirty: Vec<u32>,
}

impl Controllable<'_> {
    fn value(&self, vertex: u32) -> bool {
        let count = self.true_successors[vertex as usize] as usize;
        if self.game.owner(vertex) == Player::Even { count > 0 } else { count == self.game.successors(vertex).len() }
    }
}

impl Oracle for Controllable<'_> {
    type Error = Stop;

    fn set(&mut self, cell: u32, value: u64) {
        for source in self.predecessors.of(cell) {
            let count = &mut self.true_successors[source.vertex() as usize];
            *count = if value == 1 { *count + 1 } else { *count - 1 };
            if self.value(source.vertex()) != self.results[source.vertex() as usize] {
                self.dirty.push(source.vertex());
            }
        }
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        while let Some(vertex) = self.dirty.pop() {
            let value = self.value(vertex);
            if value != self.results[vertex as usize] {
                self.results.set(vertex as usize, value);
                changed.push((vertex, value.into()));
            }
        }
        Ok(())
    }
}

/// Even's winning region, found on the oracle arena.
pub(super) fn winners(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    let mut oracle = Controllable {
        game,
        predecessors: Predecessors::new(game, settings.thresholds, budget)?,
        true_successors: vec![0; game.len()],
        results: FixedBitSet::with_capacity(game.len()),
        dirty: game.vertices().collect(),
    };
    let cells: Vec<Cell> = game.levels().of.into_iter().map(|priority| Cell { height: 1, priority }).collect();
    let values = engine::solve_system(&cells, &mut oracle, settings, stats, budget)?;
    let mut even = FixedBitSet::with_capacity(game.len());
    even.extend((0..game.len()).filter(|&vertex| values[vertex] == 1));
    Ok(even)
}
