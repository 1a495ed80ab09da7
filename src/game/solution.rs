//! Winners and strategies, on the back end that the settings name.

use super::board::Board;
use super::solver::Solver;
use super::{ParityGame, Player, system};
use crate::budget::{Budget, Stop};
use crate::engine::{Backend, Levels, Settings, Stats};
use fixedbitset::FixedBitSet;

const NO_MOVE: u32 = u32::MAX;

/// What a solution, ours or another's, says of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub winner: Player,
    pub choice: Option<u32>,
}

/// The winner of every vertex, and positional winning strategies for both players.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    even: FixedBitSet,
    moves: Vec<u32>,
}

impl Solution {
    /// Reads it off a board on which Even wins what is left of `boundary`.
    pub(super) fn new(board: &Board<'_>, boundary: u32) -> Solution {
        let wins = |vertex| (board.place(vertex) < boundary) == (board.game.owner(vertex) == Player::Even);
        let moves = board.game.vertices().map(|vertex| if wins(vertex) { board.choice(vertex) } else { NO_MOVE });
        Solution { even: left_of(board, boundary), moves: moves.collect() }
    }

    #[inline]
    pub fn winner(&self, vertex: u32) -> Player {
        if self.even[vertex as usize] { Player::Even } else { Player::Odd }
    }

    /// The winning move, where the owner wins.
    #[inline]
    pub fn strategy(&self, vertex: u32) -> Option<u32> {
        Some(self.moves[vertex as usize]).filter(|&successor| successor != NO_MOVE)
    }

    #[inline]
    pub fn claim(&self, vertex: u32) -> Claim {
        Claim { winner: self.winner(vertex), choice: self.strategy(vertex) }
    }
}

fn left_of(board: &Board<'_>, boundary: u32) -> FixedBitSet {
    let count = board.game.len();
    let block = |first: usize| {
        let vertices = first..count.min(first + usize::BITS as usize);
        vertices.fold(0, |block, vertex| block | usize::from(board.place(vertex as u32) < boundary) << (vertex - first))
    };
    FixedBitSet::with_capacity_and_blocks(count, (0..count).step_by(usize::BITS as usize).map(block))
}

/// Runs `work` with a solver, and adds its cost to `stats` even if it is stopped.
pub(super) fn with_solver<'a, T>(
    game: &'a ParityGame,
    levels: Levels,
    settings: &Settings,
    stats: &mut Stats,
    budget: &'a Budget,
    work: impl FnOnce(&mut Solver<'a>) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let mut solver = Solver::new(game, levels, settings, budget)?;
    let result = work(&mut solver);
    *stats += solver.universal.stats;
    result
}

/// Even's winning region from another arena than the explicit one, if the settings ask for that.
fn winners_elsewhere(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<FixedBitSet>, Stop> {
    match settings.backend {
        Backend::Oracle => system::winners(game, settings, stats, budget).map(Some),
        Backend::Symbolic => super::symbolic::winners(game, settings, stats, budget).map(Some),
        Backend::Auto | Backend::Explicit => Ok(None),
    }
}

/// Even's winning region.
pub(crate) fn winners(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    if let Some(even) = winners_elsewhere(game, settings, stats, budget)? {
        return Ok(even);
    }
    with_solver(game, game.levels(), settings, stats, budget, |solver| {
        let boundary = solver.solve_game(false)?;
        Ok(left_of(&solver.arena.board, boundary))
    })
}

/// Winners and strategies. Moves are always found on the explicit arena, inside the regions.
pub(crate) fn solve(
    game: &ParityGame,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Solution, Stop> {
    let known = winners_elsewhere(game, settings, stats, budget)?;
    with_solver(game, game.levels(), settings, stats, budget, |solver| {
        let Some(even) = known else {
            let boundary = solver.solve_game(true)?;
            return Ok(Solution::new(&solver.arena.board, boundary));
        };
        let mut open = solver.arena.board.whole();
        solver.settle_dead_ends(&mut open)?;
        let boundary = solver.gather(open, even.ones().map(|vertex| vertex as u32)).hi;
        for player in Player::BOTH {
            let lost = solver.find_strategy(open.side(player, boundary), player)?;
            assert!(lost.is_empty(), "the arenas disagree on what {player} wins");
        }
        Ok(Solution::new(&solver.arena.board, boundary))
    })
}
