//! A listed game on the symbolic arena, with its vertices numbered in binary.

use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::symbolic::{Bdds, Diagram, SymbolicGame};
use crate::engine::{Settings, Stats};
use fixedbitset::FixedBitSet;
use std::collections::BTreeMap;

/// Even's winning region.
pub(super) fn winners(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    let (game, settings) = (game.clone(), settings.clone());
    let (won, more) = budget.abandonable(move |budget| {
        let mut stats = Stats::default();
        (solve(&game, &settings, &mut stats, budget), stats)
    })?;
    *stats += more;
    won
}

fn solve(game: &ParityGame, settings: &Settings, stats: &mut Stats, budget: &Budget) -> Result<FixedBitSet, Stop> {
    let width = usize::BITS - game.len().saturating_sub(1).leading_zeros();
    let bdds = Bdds::new(2 * width as usize, budget)?;
    let (current, next): (Vec<_>, Vec<_>) = (0..width).map(|bit| (2 * bit, 2 * bit + 1)).unzip();
    let mut by_priority: BTreeMap<u64, Vec<u128>> = BTreeMap::new();
    game.vertices().for_each(|vertex| by_priority.entry(game.priority(vertex)).or_default().push(vertex.into()));
    let priorities = by_priority
        .into_iter()
        .map(|(priority, vertices)| Ok((priority, bdds.of_rows(&current, vertices.into_iter())?)));
    let edges = game
        .vertices()
        .flat_map(|from| game.successors(from).iter().map(move |&to| u128::from(from) << width | u128::from(to)));
    let symbolic = SymbolicGame {
        priorities: priorities.collect::<Result<_, Stop>>()?,
        vertices: bdds.of_rows(&current, game.vertices().map(u128::from))?,
        even: bdds
            .of_rows(&current, game.vertices().filter(|&vertex| game.owner(vertex) == Player::Even).map(u128::from))?,
        edges: bdds.of_rows(&[&current[..], &next].concat(), edges)?,
        current,
        next,
    };
    let won = symbolic.solve(&bdds, settings, stats);
    stats.symbolic_operations += bdds.operations();
    let mut even = FixedBitSet::with_capacity(game.len());
    let number = |row: &[bool]| row.iter().fold(0, |number, &bit| number << 1 | usize::from(bit));
    Diagram::export(&bdds, &won?, &symbolic.current)?.each_row(budget, |row| even.insert(number(row)))?;
    Ok(even)
}
