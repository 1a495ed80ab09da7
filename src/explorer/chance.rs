//! The ranked strategy of a reachability game, and its winning chance as ε falls.

use super::data::{Chances, Sample};
use super::worst_case::{self, Choice, Process};
use crate::budget::{Budget, Stop};
use crate::concurrent::{ConcurrentGame, Mode, Ranking, State};
use crate::engine::components;
use crate::game::Player;
use num_bigint::BigInt;
use num_integer::Integer;
use std::collections::BTreeMap;

/// The stops of the slider, in thousandths.
pub(super) const EPSILONS: [u32; 17] = [1000, 800, 600, 500, 400, 300, 200, 150, 100, 70, 50, 30, 20, 10, 5, 1, 0];
/// Powers can double from one state to the next, and the arithmetic is exact.
const MAX_POWER: u32 = 1 << 10;
const MAX_CELLS: usize = 1 << 16;

/// A game in which `player` wins exactly the plays that reach `goal`.
pub(super) struct Reachability {
    /// The same game with two priorities, one for the goal and one for the rest.
    pub game: ConcurrentGame,
    player: Player,
    goal: Vec<bool>,
    /// The strongly connected component of each state.
    component: Vec<u32>,
}

impl Reachability {
    /// The goal is the states from which only priorities that favour `player` can follow. Every other such priority
    /// must lie on no cycle.
    pub fn of(game: &ConcurrentGame, player: Player) -> Option<Reachability> {
        let sources = (0..).zip(&game.states);
        let mut edges: Vec<(u32, u32)> =
            sources.flat_map(|(from, state)| state.cells.iter().flatten().map(move |&to| (from, to))).collect();
        let component = components(game.states.len(), &edges);
        let part = |state: u32| component[state as usize] as usize;
        let is_good = |state: u32| Player::of(game.states[state as usize].priority) == player;
        let mut in_goal = vec![true; game.states.len()];
        // No edge leads to a later component, and every state has an edge.
        edges.sort_unstable_by_key(|&(from, _)| part(from));
        for &(from, to) in &edges {
            in_goal[part(from)] &= is_good(from) && in_goal[part(to)];
        }
        let goal: Vec<bool> = component.iter().map(|&part| in_goal[part as usize]).collect();
        let recurs = |&(from, to): &(u32, u32)| part(from) == part(to) && is_good(from) && !goal[from as usize];
        if edges.iter().any(recurs) || !goal.contains(&true) {
            return None;
        }
        let relabel = |(state, &reached): (&State, &bool)| State {
            priority: 1 + player as u64 + u64::from(reached),
            ..state.clone()
        };
        let game = ConcurrentGame { states: game.states.iter().zip(&goal).map(relabel).collect() };
        Some(Reachability { game, player, goal, component })
    }

    /// `rankings` has an entry for every state: the ranking in its strongest mode, if the player wins it.
    pub fn chances(&self, rankings: &[Option<Ranking>], budget: &Budget) -> Result<Chances, Stop> {
        if self.game.states.iter().map(|state| state.cells.len()).sum::<usize>() > MAX_CELLS {
            return Err(Stop::too_large(format!("the tables have more than {MAX_CELLS} cells"), "use fewer moves"));
        }
        let powers = self.powers(rankings)?;
        // Such a state's ranking has no ε, and keeps the play among such states.
        let certain: Vec<bool> = rankings
            .iter()
            .map(|ranking| ranking.as_ref().is_some_and(|ranking| ranking.mode != Mode::Limit))
            .collect();
        let mut samples = Vec::new();
        for thousandths in EPSILONS {
            let states = self.game.states.iter().zip(&powers);
            let choices = states.map(|(state, powers)| self.choices(state, &weights(powers, thousandths), budget));
            let process = Process { choices: choices.collect::<Result<_, _>>()?, goal: &certain };
            let (chances, replies) = worst_case::solve(&process, budget)?;
            samples.push(Sample { epsilon: epsilon(thousandths), chances, replies });
        }
        Ok(Chances { goal: (0..self.goal.len()).filter(|&state| self.goal[state]).collect(), powers, samples })
    }

    /// A move's weight is its state's own ε to the power of its rank. Where the player does not win, all moves weigh 1.
    ///
    /// A play can be thrown back from a state near the goal to one further off, and so take the risk there many times
    /// over. A state's own ε is therefore ε times the least weights of all earlier stages that it shares a cycle with.
    fn powers(&self, rankings: &[Option<Ranking>]) -> Result<Vec<Vec<Option<u32>>>, Stop> {
        let ranks = |(state, ranking): (&State, &Option<Ranking>)| match ranking {
            Some(ranking) => ranking.moves.iter().map(|m| Some(m.ranks.as_ref()?.iter().sum())).collect(),
            None => vec![Some(0); state.moves(self.player).len()],
        };
        let mut powers: Vec<Vec<Option<u32>>> = self.game.states.iter().zip(rankings).map(ranks).collect();
        let mut stages = BTreeMap::<(u32, &[u32]), Vec<usize>>::new();
        for (state, ranking) in rankings.iter().enumerate() {
            match ranking {
                Some(Ranking { mode: Mode::Limit, stages: stage, .. }) => {
                    stages.entry((self.component[state], stage)).or_default().push(state);
                }
                _ => powers[state].iter_mut().flatten().for_each(|power| *power = 0),
            }
        }
        let mut own_power = vec![1u32; rankings.len()];
        for ((component, _), states) in stages {
            let own = own_power[component as usize];
            let mut highest = 0;
            for state in states {
                for power in powers[state].iter_mut().flatten() {
                    *power = power.saturating_mul(own);
                    highest = highest.max(*power);
                }
            }
            if highest > MAX_POWER {
                let what = format!("the strategy needs weights below ε to the power {MAX_POWER}");
                return Err(Stop::too_large(what, "use a smaller game"));
            }
            own_power[component as usize] += highest;
        }
        Ok(powers)
    }

    /// Where each of the opponent's moves leads, once the player mixes by `weights` and chance is uniform.
    fn choices(&self, state: &State, weights: &[BigInt], budget: &Budget) -> Result<Vec<Choice>, Stop> {
        let common = state.cells.iter().fold(BigInt::from(1), |common, cell| common.lcm(&cell.len().into()));
        let mut choices = vec![Choice::new(); state.moves(self.player.opponent()).len()];
        for (index, cell) in state.cells.iter().enumerate() {
            let (row, column) = (index / state.columns.len(), index % state.columns.len());
            let (own, other) = if self.player == Player::Even { (row, column) } else { (column, row) };
            let share = &weights[own] * &common / cell.len();
            budget.spend(cell.len() as u64 * (8 + share.bits() / 64))?;
            for &next in cell.iter().filter(|_| share != BigInt::ZERO) {
                *choices[other].entry(next as usize).or_default() += &share;
            }
        }
        Ok(choices)
    }
}

pub(super) fn epsilon(thousandths: u32) -> f64 {
    f64::from(thousandths) / 1000.0
}

/// Whole numbers in the proportions of ε to those powers.
fn weights(powers: &[Option<u32>], thousandths: u32) -> Vec<BigInt> {
    let common = thousandths.gcd(&1000);
    let (numerator, denominator) = (BigInt::from(thousandths / common), BigInt::from(1000 / common));
    let highest = powers.iter().flatten().copied().max().unwrap_or(0);
    let weight = |power: u32| numerator.pow(power) * denominator.pow(highest - power);
    powers.iter().map(|power| power.map_or(BigInt::ZERO, weight)).collect()
}
