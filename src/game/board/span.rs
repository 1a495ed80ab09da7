//! A stretch of the board's row.

use crate::game::Player;

/// The places `lo..hi` of the row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::game) struct Span {
    pub lo: u32,
    pub hi: u32,
}

impl Span {
    pub fn between(one: u32, other: u32) -> Span {
        Span { lo: one.min(other), hi: one.max(other) }
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.hi - self.lo
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub(super) fn holds(self, place: u32) -> bool {
        place.wrapping_sub(self.lo) < self.len()
    }

    /// The boundary on `player`'s side.
    #[inline]
    pub fn end(self, player: Player) -> u32 {
        if player == Player::Even { self.lo } else { self.hi }
    }

    /// Gives up the place at `player`'s end, and returns it.
    #[inline]
    pub(super) fn shrink(&mut self, player: Player) -> u32 {
        if player == Player::Even {
            self.lo += 1;
            self.lo - 1
        } else {
            self.hi -= 1;
            self.hi
        }
    }

    /// What lies on `player`'s side of `boundary`.
    #[inline]
    pub fn side(self, player: Player, boundary: u32) -> Span {
        if player == Player::Even { Span { hi: boundary, ..self } } else { Span { lo: boundary, ..self } }
    }

    /// The `count` places at `player`'s end.
    #[inline]
    pub fn outermost(self, player: Player, count: u32) -> Span {
        self.side(player, if player == Player::Even { self.lo + count } else { self.hi - count })
    }
}
