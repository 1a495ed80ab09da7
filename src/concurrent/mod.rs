//! Concurrent parity games: who wins surely, almost surely and in the limit.
//!
//! The notation is that of `docs/concurrent-games.md`: an outer system `Z_D .. Z_0` over states, and at each state an
//! inner system `W_p .. W_D` over its rows and columns. Two routes solve the pair, and give the same regions. This file
//! holds the game and chooses the route.
//!
//! | file | its job |
//! |---|---|
//! | `view` | the game as one player sees it, so that the rest is written for one player only |
//! | `inner` | the inner system at one state |
//! | `nested` | one route: the outer system on the oracle arena, with the inner one as its function |
//! | `flat` | the other: both systems as one turn-based parity game |
//! | `components` | cuts a game into parts for those routes |
//! | `ranking` | why a state is won: which moves to play there, and how rarely |
//! | `wording` | standings and rankings in words |

mod components;
mod flat;
mod inner;
mod nested;
mod ranking;
mod view;
mod wording;

pub(crate) use ranking::{Ranking, ranking, rankings};
pub(crate) use wording::standing;

use crate::budget::{Budget, Stop};
use crate::engine::{Backend, Settings, Stats};
use crate::game::Player;
use fixedbitset::FixedBitSet;
use view::View;

/// Even wins a play if the highest priority seen infinitely often is even.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ConcurrentGame {
    pub states: Vec<State>,
}

/// Even picks a row while Odd, unseen, picks a column; chance picks a successor from that cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub priority: u64,
    /// Even's moves, as indices of move names. Never empty.
    pub rows: Vec<u32>,
    /// Odd's moves, likewise.
    pub columns: Vec<u32>,
    /// The successors for each pair of moves, row by row. None is empty.
    pub cells: Vec<Vec<u32>>,
}

impl State {
    pub fn moves(&self, player: Player) -> &[u32] {
        match player {
            Player::Even => &self.rows,
            Player::Odd => &self.columns,
        }
    }
}

/// Ways of winning, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Mode {
    /// Some strategy wins every possible play.
    Sure,
    /// Some strategy wins with probability 1.
    Almost,
    /// Strategies win with probabilities as close to 1 as one likes.
    Limit,
}

impl Mode {
    pub const ALL: [Mode; 3] = [Mode::Sure, Mode::Almost, Mode::Limit];

    /// The name of the built-in function that gives this region.
    pub fn name(self) -> &'static str {
        match self {
            Mode::Sure => "sure",
            Mode::Almost => "almost",
            Mode::Limit => "limit",
        }
    }
}

/// The states from which `player` wins in that mode.
pub(crate) fn region(
    game: &ConcurrentGame,
    player: Player,
    mode: Mode,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    match settings.backend {
        Backend::Auto | Backend::Explicit => components::region(game, player, mode, settings, stats, budget),
        _ => solve(&View::new(game, player, mode), &[], settings, stats, budget),
    }
}

/// The states where `Step` holds at the solution, with `Z_D`, `Z_(D-1)`, .. but not all of them held at `fixed`.
///
/// The nested route is several times faster on most games, but on some it takes quadratic time where the flat one finds
/// components. So `auto` lets it work for about as long as the flat one is likely to.
fn solve(
    view: &View,
    fixed: &[FixedBitSet],
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    // The flat game takes the more passes, the more priorities it has.
    let passes = 300 * u64::from(view.top.div_ceil(8).max(1));
    let allowance = match settings.backend {
        Backend::Oracle => Some(u64::MAX),
        Backend::Auto if view.mode != Mode::Sure => {
            Some((0..view.states()).map(|state| view.size(state)).sum::<u64>().saturating_mul(passes))
        }
        _ => None,
    };
    if let Some(allowance) = allowance
        && let Some(region) = nested::solve(view, fixed, allowance, settings, stats, budget)?
    {
        return Ok(region);
    }
    flat::solve(view, fixed, settings, stats, budget)
}

#[cfg(test)]
mod tests;
