//! The two players.

use std::fmt;
use std::ops::{Index, IndexMut};

/// One of the two players of a parity game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Player {
    /// Wins a play when the highest priority seen infinitely often is even.
    Even,
    /// Wins a play when the highest priority seen infinitely often is odd.
    Odd,
}

impl Player {
    pub(crate) const BOTH: [Player; 2] = [Player::Even, Player::Odd];

    /// The other player.
    #[inline]
    pub fn opponent(self) -> Player {
        match self {
            Player::Even => Player::Odd,
            Player::Odd => Player::Even,
        }
    }

    /// The player whom `priority` favours.
    #[inline]
    pub(crate) fn of(priority: impl Into<u64>) -> Player {
        if priority.into() & 1 == 0 { Player::Even } else { Player::Odd }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Player::Even { "Even" } else { "Odd" })
    }
}

/// One value for each player, Even's first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PerPlayer<T>(pub [T; 2]);

impl<T> PerPlayer<T> {
    pub fn from_fn(value: impl FnMut(Player) -> T) -> Self {
        PerPlayer(Player::BOTH.map(value))
    }
}

impl<T> Index<Player> for PerPlayer<T> {
    type Output = T;

    #[inline]
    fn index(&self, player: Player) -> &T {
        &self.0[player as usize]
    }
}

impl<T> IndexMut<Player> for PerPlayer<T> {
    #[inline]
    fn index_mut(&mut self, player: Player) -> &mut T {
        &mut self.0[player as usize]
    }
}
