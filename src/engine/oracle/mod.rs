//! The arena of a monotone function that is known only as a black box.
//!
//! The fixpoint game of the function is exponential and never built. Every subgame that the algorithm meets is
//! "flowery": a pair Z ⊆ X, where Z counts as true, what is outside X counts as false, and the rest is in play. In
//! each cell both are downward closed, so they are two numbers. Even's attractors raise Z and Odd's lower X.

use super::{Arena, Levels, PerPlayer, Player, Removed, Settings, Size, Stats, Universal};
use crate::budget::{Budget, Stop};

/// One unknown of a system, with values in the chain `0..=height`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub height: u64,
    /// Even for a greatest fixpoint and odd for a least; higher is further out.
    pub priority: u32,
}

/// A monotone function from cells to cells, evaluated by its changes. Arguments and results start as all 0.
pub(crate) trait Oracle {
    type Error: From<Stop>;

    /// Changes one argument.
    fn set(&mut self, cell: u32, value: u64);

    /// Pushes each result cell that differs from the last evaluation, with its new value.
    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Self::Error>;
}

/// The value of each cell in the solution of the nested system.
pub(crate) fn solve_system<O: Oracle>(
    cells: &[Cell],
    oracle: &mut O,
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Vec<u64>, O::Error> {
    budget.reserve(cells.len() as u64 * 64)?;
    let mut arena = Flowery::new(cells, oracle, budget);
    let has = |player| cells.iter().any(|cell| Player::of(cell.priority) == player);
    let (has_least, has_greatest) = (has(Player::Odd), has(Player::Even));
    let mut solve = || {
        // The least fixpoint of the whole function is Even's attractor to nothing, and the greatest is what Odd's
        // leaves.
        for (needed, player) in [(has_least, Player::Even), (has_greatest, Player::Odd)] {
            if needed {
                arena.attract(player)?;
                stats.attractors += 1;
            }
        }
        if has_least && has_greatest { Universal::solve_arena(&mut arena, settings, stats, budget) } else { Ok(()) }
    };
    let result = solve();
    stats.evaluations += arena.evaluations;
    let side = if has_least { Player::Even } else { Player::Odd };
    result.map(|()| arena.states.iter().map(|state| state.bound[side]).collect())
}

struct State {
    /// Z for Even and X for Odd: how far each player's attractors have come.
    bound: PerPlayer<u64>,
    argument: u64,
    result: u64,
    /// The subgame that last saved this cell's bounds.
    saved_by: u64,
}

impl State {
    fn in_play(&self) -> u64 {
        self.bound[Player::Odd] - self.bound[Player::Even]
    }
}

#[derive(Clone, Copy)]
struct Subgame {
    /// Its cells in play are this many at the front of `Flowery::live`.
    live: usize,
    size: u128,
    top_priority: Option<u32>,
    /// Where its changes begin on the trail.
    trail: usize,
    /// 0 for the bottom, whose changes are never undone.
    serial: u64,
}

struct Flowery<'a, O> {
    oracle: &'a mut O,
    budget: &'a Budget,
    levels: Vec<u32>,
    states: Vec<State>,
    live: Vec<u32>,
    top: Subgame,
    below: Vec<Subgame>,
    /// Bounds to restore when a subgame is popped.
    trail: Vec<(u32, PerPlayer<u64>)>,
    serials: u64,
    /// An argument has changed since the last evaluation.
    stale: bool,
    evaluations: u64,
    scratch: Vec<(u32, u64)>,
}

impl<'a, O: Oracle> Flowery<'a, O> {
    fn new(cells: &[Cell], oracle: &'a mut O, budget: &'a Budget) -> Self {
        let state = |cell: &Cell| State { bound: PerPlayer([0, cell.height]), argument: 0, result: 0, saved_by: 0 };
        Flowery {
            oracle,
            budget,
            levels: Levels::new(cells.iter().map(|cell| cell.priority.into())).of,
            states: cells.iter().map(state).collect(),
            live: (0..cells.len() as u32).collect(),
            top: Subgame { live: cells.len(), size: 0, top_priority: None, trail: 0, serial: 0 },
            below: Vec::new(),
            trail: Vec::new(),
            serials: 0,
            stale: true,
            evaluations: 0,
            scratch: Vec::new(),
        }
    }

    /// Moves `player`'s bound of `cell` towards `value`, but neither back nor past the other bound.
    #[inline]
    fn advance(&mut self, player: Player, cell: u32, value: u64) -> bool {
        let state = &mut self.states[cell as usize];
        let value = value.clamp(state.bound[Player::Even], state.bound[Player::Odd]);
        if value == state.bound[player] {
            return false;
        }
        if self.top.serial != 0 && state.saved_by != self.top.serial {
            state.saved_by = self.top.serial;
            self.trail.push((cell, state.bound));
        }
        state.bound[player] = value;
        true
    }

    #[inline]
    fn pass_bound(&mut self, player: Player, cell: u32) {
        let state = &mut self.states[cell as usize];
        if state.argument != state.bound[player] {
            state.argument = state.bound[player];
            self.oracle.set(cell, state.argument);
            self.stale = true;
        }
    }

    /// Closes `player`'s bounds under the function. Returns whether that moved any.
    fn attract(&mut self, player: Player) -> Result<bool, O::Error> {
        let mut changed = std::mem::take(&mut self.scratch);
        let mut open = false;
        for index in 0..self.top.live {
            let cell = self.live[index];
            self.pass_bound(player, cell);
            open |= self.states[cell as usize].in_play() != 0;
        }
        let (mut first, mut grew) = (true, false);
        while open && (first || self.stale) {
            changed.clear();
            if std::mem::take(&mut self.stale) {
                self.evaluations += 1;
                self.oracle.evaluate(&mut changed)?;
                changed.iter().for_each(|&(cell, value)| self.states[cell as usize].result = value);
            }
            if std::mem::take(&mut first) {
                // A result that has not changed may still lie beyond a bound that has.
                changed.clear();
                changed.extend(self.live[..self.top.live].iter().map(|&cell| (cell, 0)));
            }
            self.budget.spend(changed.len() as u64 + 1)?;
            for &(cell, _) in &changed {
                if self.advance(player, cell, self.states[cell as usize].result) {
                    self.pass_bound(player, cell);
                    grew = true;
                }
            }
        }
        self.scratch = changed;
        self.take_stock(player)?;
        Ok(grew)
    }

    /// Drops the cells that are no longer in play, leaving each one's argument at its value.
    fn take_stock(&mut self, player: Player) -> Result<(), Stop> {
        let (mut kept, mut size, mut top_priority) = (0, 0, None);
        for index in 0..self.top.live {
            let cell = self.live[index];
            match self.states[cell as usize].in_play() {
                0 => self.pass_bound(player, cell),
                in_play => {
                    size += u128::from(in_play);
                    top_priority = top_priority.max(Some(self.levels[cell as usize]));
                    self.live.swap(kept, index);
                    kept += 1;
                }
            }
        }
        let looked_at = self.top.live as u64;
        self.top = Subgame { live: kept, size, top_priority, ..self.top };
        self.budget.spend(looked_at)
    }

    /// Pops the top subgame, noting in `scratch` where `player`'s bound stood in each cell of the new top.
    fn restore(&mut self, player: Player) {
        let below = self.below.pop().expect("the bottom subgame is never popped");
        self.scratch.clear();
        self.scratch
            .extend(self.live[..below.live].iter().map(|&cell| (cell, self.states[cell as usize].bound[player])));
        for (cell, bound) in self.trail.drain(self.top.trail..).rev() {
            self.states[cell as usize].bound = bound;
        }
        self.top = below;
    }

    fn advance_to_noted(&mut self, player: Player) {
        for index in 0..self.scratch.len() {
            let (cell, value) = self.scratch[index];
            self.advance(player, cell, value);
        }
    }
}

impl<O: Oracle> Arena for Flowery<'_, O> {
    type Error = O::Error;

    fn size(&mut self) -> Result<Size, O::Error> {
        let size = self.top.size;
        Ok(u64::try_from(size).map_or_else(|_| Size::with_bits(size.ilog2() + 1), Size::exact))
    }

    fn top_priority(&mut self) -> Result<Option<u32>, O::Error> {
        Ok(self.top.top_priority)
    }

    fn push(&mut self, priority: u32) -> Result<(), O::Error> {
        self.duplicate()?;
        if self.top.top_priority < Some(priority) {
            return Ok(());
        }
        let player = Player::of(priority);
        for index in 0..self.top.live {
            let cell = self.live[index];
            if self.levels[cell as usize] >= priority {
                self.advance(player, cell, self.states[cell as usize].bound[player.opponent()]);
            }
        }
        self.attract(player).map(drop)
    }

    fn pop(&mut self, player: Player) -> Result<Removed, O::Error> {
        let empty = self.top.live == 0;
        // Only the opponent's bounds have moved since the push, so the popped subgame reaches from `player`'s to them.
        self.restore(player.opponent());
        if empty {
            return Ok(Removed::Nothing);
        }
        self.advance_to_noted(player);
        Ok(if self.attract(player)? { Removed::More } else { Removed::Target })
    }

    fn duplicate(&mut self) -> Result<(), O::Error> {
        self.serials += 1;
        self.below.push(self.top);
        self.top = Subgame { trail: self.trail.len(), serial: self.serials, ..self.top };
        Ok(())
    }

    fn divide(&mut self, player: Player, remove: PerPlayer<bool>) -> Result<(), O::Error> {
        self.restore(player.opponent());
        Player::BOTH.into_iter().filter(|&whose| remove[whose]).for_each(|whose| self.advance_to_noted(whose));
        Ok(self.take_stock(player)?)
    }
}

#[cfg(test)]
mod tests;
