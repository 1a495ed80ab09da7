//! What the universal algorithm asks of a game.

use super::{PerPlayer, Player, Size};
use crate::budget::Stop;

/// What a round took out of a subgame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Removed {
    /// The popped subgame was empty.
    Nothing,
    /// Just the popped subgame: its attractor added nothing.
    Target,
    /// The popped subgame and more.
    More,
}

/// A descending chain of subgames without dead ends, of which the algorithm only ever touches the top.
///
/// The arena starts with one subgame, the bottom. Only [`Arena::divide`] takes vertices out of the bottom, and the
/// arena remembers to whom they went: that is the answer. Priorities should be numbered without gaps
/// ([`super::Levels`]), since each one costs a level of recursion when there is no pruning.
pub(crate) trait Arena {
    type Error: From<Stop>;

    /// An upper bound on the number of vertices in the top subgame.
    fn size(&mut self) -> Result<Size, Self::Error>;

    /// The highest priority in the top subgame, or `None` if it is empty.
    fn top_priority(&mut self) -> Result<Option<u32>, Self::Error>;

    /// Pushes the top subgame minus the attractor to its vertices of `priority` or more, for the player whom
    /// `priority` favours.
    fn push(&mut self, priority: u32) -> Result<(), Self::Error>;

    /// Like `push`, straight after a `pop` whose inner call was certain of all that it did not return. The arena may
    /// then also leave out the vertices from which the player is still known to reach `priority` or to win.
    fn push_again(&mut self, priority: u32) -> Result<(), Self::Error> {
        self.push(priority)
    }

    /// Pops what is left of a pushed subgame, and removes `player`'s attractor to it from the new top.
    fn pop(&mut self, player: Player) -> Result<Removed, Self::Error>;

    /// Pushes the top subgame as it is.
    fn duplicate(&mut self) -> Result<(), Self::Error>;

    /// Pops what is left of a duplicate. That is `player`'s part of the new top, and the rest is the opponent's.
    /// Removes the parts of the players in `remove`; neither attracts anything from the other.
    fn divide(&mut self, player: Player, remove: PerPlayer<bool>) -> Result<(), Self::Error>;

    /// Learns that `player` certainly wins the top subgame, so that moves can be fixed at its highest priority.
    fn confirm(&mut self, _player: Player) {}

    /// Asked between two rounds: should the call end as if its tree had no more children? An arena that ever says yes
    /// can rely on the certain parts of the verdict only.
    fn gives_up(&mut self) -> bool {
        false
    }
}
