//! From a solved specification to a small machine for its winner.
//!
//! `freedom` finds a `machine` with many winning moves, and `merge` gives it fewer states. A `plan` makes the choices
//! that are left, and with `codes` for its states it becomes `gates` by way of `logic`. Then `anneal` shrinks the
//! circuit: `rewire` changes a `network` as far as its `samples` allow. This file tries each stage in several ways.
//!
//! All chance is seeded and all effort is counted in steps, so a file gives the same circuit in every run.

mod anneal;
mod codes;
mod diagrams;
mod freedom;
mod gates;
mod logic;
mod machine;
mod merge;
mod network;
mod plan;
mod rewire;
mod samples;

use crate::budget::Stop;
use crate::formats::aiger::Circuit;
use crate::formats::hoa::{Automaton, Bdds};
use crate::formats::mealy::Mealy;
use crate::game::{ParityGame, Player, Solution};
use anneal::Walk;
use codes::Codes;
use fastrand::Rng;
use freedom::Strategy;
use gates::{size, tidy};
use logic::Style;
use machine::{Machine, Ports};
use plan::Plan;
use samples::Samples;

pub(crate) const DEFAULT_EFFORT: u32 = 10;
/// Steps of the diagrams for merging states once, and again for the logic of one plan.
const ALLOWANCE: u64 = 20_000_000;
/// For each unit of effort: steps of the diagrams for further plans, and again for further drafts.
const STAGE_STEPS: u64 = 300_000;
/// For each unit of effort: operations on words for each gate, and at most.
const WALK_PER_GATE: u64 = 100_000;
const LONGEST_WALK: u64 = 100_000_000;
/// A walk is worth starting if it gets this many operations, times the square of its gates.
const SHORTEST_WALK: u64 = 4_000;
const RANDOM_CODES: usize = 6;
const SEED: u64 = 1;
const MOST_ONE_HOT_STATES: usize = 200;

/// The ways found for the winner of a specification to play, those with the fewest states first.
pub(crate) struct Synthesis<'a, 'b> {
    winner: Player,
    ports: Ports,
    plans: Vec<Plan>,
    effort: u64,
    bdds: &'a mut Bdds<'b>,
}

impl<'a, 'b> Synthesis<'a, 'b> {
    /// `solved` is the automaton's game and its solution. The time for the search grows in step with `effort`.
    pub fn new(automaton: &'a mut Automaton<'b>, solved: (&ParityGame, &Solution), effort: u32) -> Result<Self, Stop> {
        let (winner, effort) = (solved.1.winner(automaton.start), u64::from(effort));
        let (ports, mut random) = (Ports::of(automaton, winner), Rng::with_seed(SEED));
        let mut starts = Vec::new();
        if winner == Player::Odd {
            starts.push(freedom::of_environment(automaton, solved, &ports)?);
        }
        let bdds = &mut automaton.bdds;
        if winner == Player::Even {
            let solvers = Strategy::of_controller(&automaton.states, automaton.start, solved, bdds)?;
            let mut quickest = solvers.clone();
            quickest.hasten(&ports, bdds)?;
            for (mut strategy, widens) in
                [(quickest.clone(), true), (quickest.clone(), false), (solvers, true), (quickest, true)]
            {
                if widens {
                    strategy.widen(&mut random);
                }
                starts.push(strategy.machine(bdds)?);
            }
        }
        let (mut plans, limit) = (Vec::<Plan>::new(), bdds.work + effort * STAGE_STEPS);
        for (attempt, start) in starts.iter().cycle().enumerate().take(1 + 4 * effort as usize) {
            if attempt > 0 && bdds.work > limit {
                break;
            }
            let machine = smallest(start, &ports, &mut random, bdds)?;
            let style = [Style::Sum, Style::Product, Style::Choice][attempt % 3];
            let plan = Plan::new(machine, &ports, style, bdds.work + ALLOWANCE, bdds)?;
            plans.push(plan);
        }
        plans.sort_by_key(|plan| plan.machine.states.len());
        Ok(Synthesis { winner, ports, plans, effort, bdds })
    }

    pub fn mealy(&mut self) -> Result<Mealy, Stop> {
        self.plans[0].mealy(&self.ports, self.bdds)
    }

    /// The environment's outputs read only its latches. Rewiring would not keep that, so it is for controllers only.
    pub fn circuit(&mut self) -> Result<Circuit, Stop> {
        let Synthesis { winner, ref ports, ref plans, effort, ref mut bdds } = *self;
        let mut random = Rng::with_seed(SEED);
        let mut drafts = drafts(plans, ports, effort, &mut random, bdds)?;
        let smallest = tidy(drafts[0].2.clone());
        if winner == Player::Odd || effort == 0 || smallest.gates.is_empty() {
            return Ok(smallest);
        }
        let gates = smallest.gates.len() as u64;
        let total = effort * (gates * WALK_PER_GATE).min(LONGEST_WALK);
        drafts.truncate((total / (gates * gates * SHORTEST_WALK)).clamp(2, 32) as usize);
        let mut walks = Vec::new();
        for (machine, codes, circuit) in drafts {
            let samples = Samples::new(machine, codes, circuit.gates.len(), ports, &mut random, bdds)?;
            walks.push(Walk::new(circuit, samples));
        }
        // Each round has the same effort for half as many walks.
        let (rounds, needed) = (1 + u64::from(walks.len().next_power_of_two().ilog2()), bdds.len());
        for _ in 0..rounds {
            let share = total / rounds / walks.len() as u64;
            for walk in &mut walks {
                walk.advance(share, needed, &mut random, bdds)?;
            }
            walks.sort_by_key(|walk| (size(&walk.best), walk.best.gates.len()));
            walks.truncate(walks.len().div_ceil(2));
        }
        Ok(walks.swap_remove(0).best)
    }
}

/// Merges states until that gains nothing.
fn smallest(machine: &Machine, ports: &Ports, random: &mut Rng, bdds: &mut Bdds) -> Result<Machine, Stop> {
    let (mut machine, limit) = (machine.clone(), bdds.work + ALLOWANCE);
    loop {
        let merged = merge::merge(&machine, ports, limit.saturating_sub(bdds.work), random, bdds)?;
        if merged.states.len() == machine.states.len() {
            return Ok(merged);
        }
        machine = merged;
    }
}

/// Circuits for the plans under several codes, the smallest first.
fn drafts<'a>(
    plans: &'a [Plan],
    ports: &Ports,
    effort: u64,
    random: &mut Rng,
    bdds: &mut Bdds,
) -> Result<Vec<(&'a Machine, Codes, Circuit)>, Stop> {
    let (mut drafts, limit) = (Vec::<(&Machine, Codes, Circuit)>::new(), bdds.work + effort * STAGE_STEPS);
    for plan in plans {
        let (states, features) = (plan.machine.states.len(), codes::features(plan, ports, bdds)?);
        let mut all = vec![Codes::counting(states)];
        all.extend((3..=MOST_ONE_HOT_STATES).contains(&states).then(|| Codes::one_hot(states)));
        all.extend((0..RANDOM_CODES).map(|_| Codes::by_features(&features, states, random)));
        for codes in all {
            if drafts.iter().all(|(machine, known, _)| (*machine, known) != (&plan.machine, &codes)) {
                let circuit = plan.circuit(&codes, ports, bdds)?;
                drafts.push((&plan.machine, codes, circuit));
            }
        }
        if bdds.work > limit {
            break;
        }
    }
    drafts.sort_by_key(|(.., circuit)| size(circuit));
    Ok(drafts)
}
