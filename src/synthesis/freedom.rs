//! From a solved game to a machine with as many winning moves as can be found.
//!
//! A set of edges wins if it answers all inputs and has no cycle whose highest priority is odd. No such set contains
//! all others, so there are several ways to grow one from the solver's strategy.

use super::machine::{Machine, Move, Ports, any_of, by_target};
use crate::budget::Stop;
use crate::engine::{Settings, Stats};
use crate::formats::hoa::{Automaton, Bdds, Edge, FALSE, State, TRUE, edges_played};
use crate::game::{self, GameBuilder, ParityGame, Player, Solution};
use fastrand::Rng;

/// How many edges one attempt to widen a strategy may look at.
const ALLOWANCE: usize = 4_000_000;

#[derive(Clone)]
pub(super) struct Strategy {
    /// For each state, the edges that stay in the winning region, and whether each may be played.
    edges: Vec<Vec<(Edge, bool)>>,
    is_decided: Vec<bool>,
    start: u32,
}

/// For each odd priority from the highest down: how often a play can see it before it sees a higher priority.
type Rank = Vec<u32>;

impl Strategy {
    pub fn of_controller(
        states: &[State],
        start: u32,
        (game, solution): (&ParityGame, &Solution),
        bdds: &mut Bdds,
    ) -> Result<Strategy, Stop> {
        let is_won = |state| solution.winner(state) == Player::Even;
        let edges = (0..states.len() as u32).map(|state| {
            let all = states[state as usize].edges.iter().copied().zip(edges_played(states, state, game, solution));
            all.filter(|(edge, _)| is_won(state) && is_won(edge.target) && edge.guard != FALSE).collect()
        });
        Ok(Strategy { edges: edges.collect(), is_decided: decided(states, Player::Even, bdds)?, start })
    }

    fn played(&self, state: usize) -> impl Iterator<Item = &Edge> {
        self.edges[state].iter().filter_map(|(edge, is_played)| is_played.then_some(edge))
    }

    /// Plays all edges that make the quickest progress. States that are alike then tend to act alike.
    pub fn hasten(&mut self, ports: &Ports, bdds: &mut Bdds) -> Result<(), Stop> {
        let priorities = self.edges.iter().flatten().map(|(edge, _)| edge.priority);
        let mut odd: Vec<u64> = priorities.filter(|priority| priority % 2 == 1).collect();
        odd.sort_unstable_by(|a, b| b.cmp(a));
        odd.dedup();
        let mut allowance = ALLOWANCE;
        while let Some(ranks) = self.ranks(&odd, &mut allowance) {
            let mut has_changed = false;
            for edges in &mut self.edges {
                let after: Vec<Rank> = edges.iter().map(|(edge, _)| rank_by(edge, &ranks, &odd).collect()).collect();
                let mut best_first: Vec<usize> = (0..edges.len()).collect();
                best_first.sort_by_key(|&position| &after[position]);
                let mut answered = FALSE;
                for equals in best_first.chunk_by(|&a, &b| after[a] == after[b]) {
                    let is_needed = answered != TRUE;
                    for &position in equals {
                        let (edge, is_played) = &mut edges[position];
                        has_changed |= std::mem::replace(is_played, is_needed) != is_needed;
                        let inputs = bdds.exists_from(edge.guard, ports.first_output)?;
                        answered = bdds.or(answered, inputs)?;
                    }
                }
            }
            if !has_changed {
                break;
            }
        }
        Ok(())
    }

    /// The least progress measure of the edges that are played, unless the allowance runs out.
    fn ranks(&self, odd: &[u64], allowance: &mut usize) -> Option<Vec<Rank>> {
        *allowance = allowance.checked_sub(self.edges.len() * odd.len())?;
        let mut ranks = vec![vec![0; odd.len()]; self.edges.len()];
        loop {
            let mut has_risen = false;
            for state in (0..ranks.len()).rev() {
                *allowance = allowance.checked_sub(1 + self.edges[state].len() * (1 + odd.len()))?;
                for edge in self.played(state) {
                    if rank_by(edge, &ranks, odd).gt(ranks[state].iter().copied()) {
                        ranks[state] = rank_by(edge, &ranks, odd).collect();
                        has_risen = true;
                    }
                }
            }
            if !has_risen {
                return Some(ranks);
            }
        }
    }

    /// Also plays every edge that closes no losing cycle, taking the states in a random order.
    pub fn widen(&mut self, random: &mut Rng) {
        let mut entering = vec![Vec::new(); self.edges.len()];
        for state in 0..self.edges.len() {
            self.played(state).for_each(|edge| entering[edge.target as usize].push((state, edge.priority)));
        }
        let mut states: Vec<usize> = (0..self.edges.len()).collect();
        states.retain(|&state| self.edges[state].iter().any(|(_, is_played)| !is_played));
        random.shuffle(&mut states);
        let mut allowance = ALLOWANCE;
        for state in states {
            let Some(worst) = worst_ways_to(state, &entering, &mut allowance) else { return };
            for (edge, is_played) in self.edges[state].iter_mut().filter(|(_, is_played)| !is_played) {
                if worst[edge.target as usize].is_none_or(|highest| highest.max(edge.priority) % 2 == 0) {
                    *is_played = true;
                    entering[edge.target as usize].push((state, edge.priority));
                }
            }
        }
    }

    pub fn machine(&self, bdds: &mut Bdds) -> Result<Machine, Stop> {
        let step = |edge: &Edge| Move { guard: edge.guard, target: undecided(edge.target, &self.is_decided) };
        let states = (0..self.edges.len()).map(|state| by_target(self.played(state).map(step), bdds));
        Ok(Machine::reached(&states.collect::<Result<Vec<_>, _>>()?, self.start, |_, _| true))
    }
}

fn undecided(state: u32, is_decided: &[bool]) -> Option<u32> {
    (!is_decided[state as usize]).then_some(state)
}

/// The least rank that a state needs to play `edge`.
fn rank_by(edge: &Edge, ranks: &[Rank], odd: &[u64]) -> impl Iterator<Item = u32> {
    let counts = ranks[edge.target as usize].iter().zip(odd);
    counts.map(|(&count, &odd)| if odd < edge.priority { 0 } else { count + u32::from(odd == edge.priority) })
}

/// For each state that can reach `goal`, the highest priority on the way there that is worst for the controller.
fn worst_ways_to(goal: usize, entering: &[Vec<(usize, u64)>], allowance: &mut usize) -> Option<Vec<Option<u64>>> {
    let reward = |priority: u64| if priority.is_multiple_of(2) { i128::from(priority) } else { -i128::from(priority) };
    let (mut worst, mut pending) = (vec![None; entering.len()], vec![(goal, 0)]);
    worst[goal] = Some(0);
    *allowance = allowance.checked_sub(entering.len() / 8)?;
    while let Some((state, highest)) = pending.pop() {
        *allowance = allowance.checked_sub(entering[state].len())?;
        for &(source, priority) in &entering[state] {
            let highest = priority.max(highest);
            if worst[source].is_none_or(|known| reward(highest) < reward(known)) {
                worst[source] = Some(highest);
                pending.push((source, highest));
            }
        }
    }
    Some(worst)
}

/// The states from which `player` wins even if the opponent sets all propositions.
fn decided(states: &[State], player: Player, bdds: &mut Bdds) -> Result<Vec<bool>, Stop> {
    let (mut builder, stuck) = (GameBuilder::new(), states.len() as u32);
    let open = |state: usize| states[state].edges.iter().filter(|edge| edge.guard != FALSE);
    let mut edge_vertices = stuck + 1..;
    for state in 0..states.len() {
        let is_complete = bdds.join(false, &open(state).map(|edge| edge.guard).collect::<Vec<_>>())? == TRUE;
        let edges = edge_vertices.by_ref().take(open(state).count());
        builder.add_vertex(player.opponent(), 0, edges.chain((!is_complete).then_some(stuck)));
    }
    builder.add_vertex(player, 1, [stuck]);
    for edge in (0..states.len()).flat_map(open) {
        builder.add_vertex(player, edge.priority, [edge.target]);
    }
    let even = game::winners(&builder.build(), &Settings::default(), &mut Stats::default(), bdds.budget)?;
    Ok((0..states.len()).map(|state| even[state] == (player == Player::Even)).collect())
}

/// The environment moves first, so each state has one value of its outputs, whatever the controller answers.
pub(super) fn of_environment(
    automaton: &mut Automaton,
    (game, solution): (&ParityGame, &Solution),
    ports: &Ports,
) -> Result<Machine, Stop> {
    let Automaton { states, names, start, bdds, .. } = automaton;
    let (is_decided, count) = (decided(states, Player::Odd, bdds)?, names.len() as u32);
    let mut all = vec![Vec::new(); states.len()];
    for state in (0..states.len() as u32).filter(|&state| solution.winner(state) == Player::Odd) {
        let edges = &states[state as usize].edges;
        let avoided = edges.iter().zip(edges_played(states, state, game, solution)).filter(|(_, is_played)| !is_played);
        let avoided = bdds.join(false, &avoided.map(|(edge, _)| edge.guard).collect::<Vec<_>>())?;
        let unsafe_values = bdds.exists_from(avoided, count)?;
        let safe_values = bdds.not(unsafe_values)?;
        // The same seed in every state gives the same values wherever they are free, so that states can merge.
        let values = bdds.example(safe_values, count, &mut Rng::with_seed(0));
        let answer =
            |edge: &Edge| Move { guard: bdds.follow(edge.guard, &values), target: undecided(edge.target, &is_decided) };
        let mut moves: Vec<Move> = edges.iter().map(answer).collect();
        let answered = any_of(&moves, bdds)?;
        moves.push(Move { guard: bdds.not(answered)?, target: None });
        let outputs = ports.outputs.iter().map(|&(variable, _)| (variable, values[(variable - 2 * count) as usize]));
        let outputs = bdds.cube(outputs, TRUE)?;
        for step in &mut moves {
            step.guard = bdds.and(step.guard, outputs)?;
        }
        all[state as usize] = by_target(moves, bdds)?;
    }
    Ok(Machine::reached(&all, *start, |_, _| true))
}
