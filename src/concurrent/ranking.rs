//! Why a state is won: which moves to play there, and how rarely.
//!
//! To *descend* a system for an element is to fix its variables from the outside in: a `nu` at its fixpoint, and a
//! `mu` at its last approximant without the element. The outer descent for a state gives its stages and the sets that
//! its moves are judged against; the inner descent for a move gives its ranks.

use super::inner::Inner;
use super::view::{View, is_even};
use super::{ConcurrentGame, Mode};
use crate::budget::{Budget, Stop};
use crate::engine::{Settings, Stats};
use crate::game::Player;
use crate::runtime::deeper;
use fixedbitset::FixedBitSet;

/// One player's moves at a state that the player wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ranking {
    pub mode: Mode,
    /// For each priority that is bad for the player, from the state's own upwards: the round of that least fixpoint,
    /// from 0, that admits the state. A state of a later round takes a far smaller ε. Empty if there is only one move.
    pub stages: Vec<u32>,
    /// In the order of the state's moves.
    pub moves: Vec<RankedMove>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RankedMove {
    /// The index of the move's name.
    pub name: u32,
    /// The exponent of each ε in its weight, the smallest ε first; `None` if the move is never played.
    pub ranks: Option<Vec<u32>>,
}

/// The ranking at `state`, or `None` if `player` does not win there in that mode.
pub(crate) fn ranking(
    game: &ConcurrentGame,
    player: Player,
    mode: Mode,
    state: u32,
    settings: &Settings,
    budget: &Budget,
) -> Result<Option<Ranking>, Stop> {
    Ok(rankings(game, player, mode, &[state], settings, budget)?.pop().flatten())
}

/// The [`ranking`] at each of `states`, for little more than the price of the dearest.
pub(crate) fn rankings(
    game: &ConcurrentGame,
    player: Player,
    mode: Mode,
    states: &[u32],
    settings: &Settings,
    budget: &Budget,
) -> Result<Vec<Option<Ranking>>, Stop> {
    let view = &View::new(game, player, mode);
    let found = vec![None; view.states()];
    let mut descent = Descent { game, player, view, fixed: Vec::new(), stages: Vec::new(), found, settings, budget };
    let region = descent.solve()?;
    let mut wanted = Vec::new();
    for state in states.iter().map(|&state| state as usize).filter(|&state| region.contains(state)) {
        match *game.states[state].moves(player) {
            [name] => {
                let moves = vec![RankedMove { name, ranks: Some(Vec::new()) }];
                descent.found[state] = Some(Ranking { mode, stages: Vec::new(), moves });
            }
            _ => wanted.push(state),
        }
    }
    descent.descend(wanted, &region)?;
    Ok(states.iter().map(|&state| descent.found[state as usize].clone()).collect())
}

struct Descent<'a> {
    game: &'a ConcurrentGame,
    player: Player,
    view: &'a View<'a>,
    /// `Z_D`, `Z_(D-1)`, .. so far.
    fixed: Vec<FixedBitSet>,
    /// The indices of the approximants among them.
    stages: Vec<u32>,
    found: Vec<Option<Ranking>>,
    settings: &'a Settings,
    budget: &'a Budget,
}

impl Descent<'_> {
    fn solve(&self) -> Result<FixedBitSet, Stop> {
        super::solve(self.view, &self.fixed, self.settings, &mut Stats::default(), self.budget)
    }

    fn inner(&self, state: usize) -> Inner {
        Inner::new(self.view, state, |level, target| self.fixed[(self.view.top - level) as usize][target as usize])
    }

    /// Ranks the moves of `wanted`, all of which are in `value`, the solution under the sets fixed so far.
    fn descend(&mut self, wanted: Vec<usize>, value: &FixedBitSet) -> Result<(), Stop> {
        let free_levels = self.view.top + 1 - self.fixed.len() as u32;
        let (ready, wanted): (Vec<_>, Vec<_>) = wanted.into_iter().partition(|&s| self.view.level(s) >= free_levels);
        for state in ready {
            self.found[state] = Some(self.rank_moves(state)?);
        }
        if wanted.is_empty() {
            return Ok(());
        }
        // This recurses once per level, and levels are as many as the user likes.
        deeper(|| {
            if is_even(free_levels - 1) {
                self.fixed.push(value.clone());
                self.descend(wanted, value)?;
            } else {
                self.fixed.push(FixedBitSet::with_capacity(self.view.states()));
                self.approximate(wanted, free_levels - 1)?;
            }
            self.fixed.pop();
            Ok(())
        })
    }

    /// Raises the last fixed set, that of `level`, from ∅ until it has admitted all of `wanted`.
    fn approximate(&mut self, mut wanted: Vec<usize>, level: u32) -> Result<(), Stop> {
        // With no state below this level, a round need only look at the predecessors of the last round's states.
        let innermost = level == self.view.bottom;
        let predecessors = if innermost { self.view.predecessors() } else { Vec::new() };
        let mut candidates: Vec<u32> = (0..self.view.states() as u32).collect();
        let last = self.fixed.len() - 1;
        for stage in 0..=self.view.states() as u32 {
            let mut next = if innermost { self.fixed[last].clone() } else { self.solve()? };
            if innermost {
                for state in std::mem::take(&mut candidates).into_iter().map(|state| state as usize) {
                    if !next[state] && self.inner(state).holds(self.budget)? {
                        next.insert(state);
                        candidates.extend(&predecessors[state]);
                    }
                }
                candidates.sort_unstable();
                candidates.dedup();
            }
            self.budget.spend(wanted.len() as u64)?;
            let admitted = wanted.extract_if(.., |state| next[*state]).collect();
            self.stages.push(stage);
            self.descend(admitted, &next)?;
            self.stages.pop();
            if wanted.is_empty() {
                break;
            }
            self.fixed[last] = next;
        }
        Ok(())
    }

    fn rank_moves(&self, state: usize) -> Result<Ranking, Stop> {
        let inner = self.inner(state);
        let played = inner.solve(&[], self.budget)?.rows;
        let mut moves = Vec::new();
        for (row, &name) in self.game.states[state].moves(self.player).iter().enumerate() {
            let ranks = if played[row] { Some(rank(&inner, row, self.budget)?) } else { None };
            moves.push(RankedMove { name, ranks });
        }
        Ok(Ranking { mode: self.view.mode, stages: self.stages.iter().rev().copied().collect(), moves })
    }
}

/// Descends the inner system for a row of its solution.
fn rank(inner: &Inner, row: usize, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let (mut fixed, mut ranks) = (Vec::new(), Vec::new());
    for index in 0..inner.depth() {
        if !inner.is_least(index) {
            fixed.push(inner.solve(&fixed, budget)?.columns);
            continue;
        }
        fixed.push(inner.empty(index));
        for round in 0..=fixed[index].len() as u32 {
            let next = inner.solve(&fixed, budget)?.rows;
            if next[row] {
                ranks.push(round);
                break;
            }
            fixed[index] = next;
        }
    }
    Ok(ranks)
}
