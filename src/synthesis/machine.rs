//! A winning machine that still has choices: whatever it picks among its moves, it wins.

use crate::budget::Stop;
use crate::formats::hoa::{Automaton, Bdd, Bdds, FALSE};
use crate::game::Player;
use std::collections::BTreeMap;

/// The variables and names of what a machine reads and writes. All inputs' variables are below all outputs'.
pub(super) struct Ports {
    pub inputs: Vec<(u32, String)>,
    pub outputs: Vec<(u32, String)>,
    pub first_output: u32,
    /// No proposition has this variable or a higher one.
    pub first_latch: u32,
}

impl Ports {
    /// The environment's outputs get new variables, above the controller's.
    pub fn of(automaton: &Automaton, player: Player) -> Ports {
        let count = automaton.names.len() as u32;
        let (shift, first_output) = if player == Player::Even { (0, count) } else { (2 * count, 2 * count) };
        let ports = |player, shift| {
            automaton.set_by(player).map(|(variable, name)| (variable + shift, name.to_owned())).collect()
        };
        let (inputs, outputs) = (ports(player.opponent(), 0), ports(player, shift));
        Ports { inputs, outputs, first_output, first_latch: 3 * count }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Move {
    /// On inputs and outputs.
    pub guard: Bdd,
    /// `None` if the play is won, whatever follows.
    pub target: Option<u32>,
}

/// State 0 is the start. The guards of a state are disjoint, and for any inputs some outputs satisfy one of them.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Machine {
    pub states: Vec<Vec<Move>>,
}

impl Machine {
    /// The states that `start` reaches by the moves that are `taken`, with all moves among them.
    pub fn reached(states: &[Vec<Move>], start: u32, taken: impl Fn(usize, usize) -> bool) -> Machine {
        let (mut found, mut numbers) = (vec![start as usize], vec![None; states.len()]);
        numbers[start as usize] = Some(0);
        let mut next = 0;
        while let Some(&state) = found.get(next) {
            let moves = states[state].iter().enumerate().filter(|&(position, _)| taken(state, position));
            for target in moves.filter_map(|(_, step)| step.target) {
                numbers[target as usize].get_or_insert_with(|| {
                    found.push(target as usize);
                    found.len() as u32 - 1
                });
            }
            next += 1;
        }
        let renumber = |step: &Move| match step.target {
            None => Some(*step),
            Some(target) => numbers[target as usize].map(|target| Move { target: Some(target), ..*step }),
        };
        Machine { states: found.iter().map(|&state| states[state].iter().filter_map(renumber).collect()).collect() }
    }
}

/// One move for each target, in their order, and none that cannot be taken.
pub(super) fn by_target(moves: impl IntoIterator<Item = Move>, bdds: &mut Bdds) -> Result<Vec<Move>, Stop> {
    let mut guards = BTreeMap::new();
    for Move { guard, target } in moves.into_iter().filter(|step| step.guard != FALSE) {
        let all = guards.entry(target).or_insert(FALSE);
        *all = bdds.or(*all, guard)?;
    }
    Ok(guards.into_iter().map(|(target, guard)| Move { guard, target }).collect())
}

/// Where any of the moves can be taken.
pub(super) fn any_of<'a>(moves: impl IntoIterator<Item = &'a Move>, bdds: &mut Bdds) -> Result<Bdd, Stop> {
    bdds.join(false, &moves.into_iter().map(|step| step.guard).collect::<Vec<_>>())
}
