//! How soon a player can force the play to a vertex.

use super::graph::Predecessors;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::Thresholds;
use std::collections::VecDeque;

/// For each vertex, in how many moves `player` can force the play to `goal`, or `u32::MAX`. The search ends once it has
/// reached `start`, so a vertex that is no nearer than that may have `u32::MAX` too.
pub(crate) fn distances(
    game: &ParityGame,
    player: Player,
    goal: Option<u32>,
    start: u32,
    budget: &Budget,
) -> Result<Vec<u32>, Stop> {
    budget.reserve(8 * game.len() as u64)?;
    let mut distances = vec![u32::MAX; game.len()];
    let Some(goal) = goal else { return Ok(distances) };
    let predecessors = Predecessors::new(game, Thresholds::default(), budget)?;
    let needed = |vertex| if game.owner(vertex) == player { 1 } else { game.successors(vertex).len() as u32 };
    let (mut missing, mut open): (Vec<u32>, _) = (game.vertices().map(needed).collect(), VecDeque::from([goal]));
    distances[goal as usize] = 0;
    while let Some(target) = open.pop_front().filter(|_| distances[start as usize] == u32::MAX) {
        for source in predecessors.of(target).map(|source| source.vertex() as usize) {
            budget.spend(1)?;
            if distances[source] == u32::MAX {
                missing[source] -= 1;
                if missing[source] == 0 {
                    distances[source] = distances[target as usize] + 1;
                    open.push_back(source as u32);
                }
            }
        }
    }
    Ok(distances)
}
