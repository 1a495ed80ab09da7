//! A game as one player sees it: that player picks the rows and wants an even level.

use super::{ConcurrentGame, Mode};
use crate::engine::Levels;
use crate::game::Player;

pub(super) struct View<'a> {
    game: &'a ConcurrentGame,
    player: Player,
    pub mode: Mode,
    /// Priorities, with neighbours of one parity merged.
    levels: Vec<u32>,
    /// The lowest level, which is 0 or 1.
    pub bottom: u32,
    /// `D`: the highest level, rounded up to an even number.
    pub top: u32,
}

impl<'a> View<'a> {
    pub fn new(game: &'a ConcurrentGame, player: Player, mode: Mode) -> Self {
        // For Odd every level moves by one, up or down.
        let levels = Levels::new(game.states.iter().map(|state| state.priority)).of;
        let (lowest, is_odd) = (levels.iter().copied().min().unwrap_or(0), u32::from(player == Player::Odd));
        let bottom = (lowest + is_odd) % 2;
        let levels: Vec<u32> = levels.into_iter().map(|level| level - lowest + bottom).collect();
        let top = levels.iter().copied().max().unwrap_or(0).next_multiple_of(2);
        View { game, player, mode, levels, bottom, top }
    }

    pub fn states(&self) -> usize {
        self.levels.len()
    }

    pub fn level(&self, state: usize) -> u32 {
        self.levels[state]
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self, state: usize) -> (usize, usize) {
        let state = &self.game.states[state];
        (state.moves(self.player).len(), state.moves(self.player.opponent()).len())
    }

    /// How many memberships `Step` reads at a state.
    pub fn size(&self, state: usize) -> u64 {
        let levels = if self.mode == Mode::Sure { 1 } else { self.top - self.level(state) + 1 };
        u64::from(levels) * self.game.states[state].cells.iter().map(|cell| cell.len() as u64).sum::<u64>()
    }

    pub fn successors(&self, state: usize, row: usize, column: usize) -> &'a [u32] {
        let state = &self.game.states[state];
        let (even, odd) = if self.player == Player::Even { (row, column) } else { (column, row) };
        &state.cells[even * state.columns.len() + odd]
    }

    /// For each state, the states with a cell that holds it.
    pub fn predecessors(&self) -> Vec<Vec<u32>> {
        let mut predecessors = vec![Vec::new(); self.states()];
        for (source, state) in (0..).zip(&self.game.states) {
            for &target in state.cells.iter().flatten() {
                let sources = &mut predecessors[target as usize];
                if sources.last() != Some(&source) {
                    sources.push(source);
                }
            }
        }
        predecessors
    }

    /// Whether a row may leave `Z_level` against the columns in `W_level`. This is all that sets the modes apart.
    pub fn may_risk(&self, level: u32) -> bool {
        match self.mode {
            Mode::Sure => false,
            Mode::Almost => level < self.top,
            Mode::Limit => true,
        }
    }
}

pub(super) fn is_even(level: u32) -> bool {
    level.is_multiple_of(2)
}
