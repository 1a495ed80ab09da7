//! The verifier accepts exactly what is right.

use super::{naive, random_game};
use crate::budget::Budget;
use crate::engine::{Settings, Stats};
use crate::game::{self, Claim, Decomposition, Flaw, GameBuilder, ParityGame, Player};
use fastrand::Rng;
use naive::Set;

/// Whether each player, held to the claimed moves, still wins the claimed region.
fn really_wins(game: &ParityGame, claims: &[Claim]) -> bool {
    Player::BOTH.into_iter().all(|player| {
        let mut held = GameBuilder::new();
        for (vertex, claim) in (0..).zip(claims) {
            let fixed = claim.winner == player && game.owner(vertex) == player;
            held.add_vertex(
                game.owner(vertex),
                game.priority(vertex),
                if fixed { claim.choice.as_slice() } else { game.successors(vertex) }.to_vec(),
            );
        }
        let even = naive::winners(&held.build());
        claims.iter().zip(even).all(|(claim, even)| claim.winner != player || even == (player == Player::Even))
    })
}

#[test]
fn tampered_strategies_are_refused_exactly_when_they_lose() {
    let budget = Budget::unlimited();
    let (mut accepted, mut cycles, mut escapes) = (0, 0, 0);
    for seed in 0..2500 {
        let mut random = Rng::with_seed(seed);
        let game = random_game(&mut random, 14, 8, seed % 4 == 0);
        let solution = game::solve(&game, &Settings::default(), &mut Stats::default(), &budget).unwrap();
        let mut claims: Vec<Claim> = game.vertices().map(|vertex| solution.claim(vertex)).collect();
        for _ in 0..3 {
            let vertex = random.u32(game.vertices());
            let claim = &mut claims[vertex as usize];
            claim.winner = if random.u8(..12) == 0 { claim.winner.opponent() } else { claim.winner };
            claim.choice = random.choice(game.successors(vertex)).copied();
        }
        let flaw = game::verify_strategies(&game, |vertex| Some(claims[vertex as usize]), &budget).unwrap();
        assert_eq!(flaw.is_none(), really_wins(&game, &claims), "seed {seed}: {flaw:?}");
        match flaw {
            None => accepted += 1,
            Some(Flaw::LosingCycle { winner, cycle }) => {
                cycles += 1;
                for (&from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    assert!(game.successors(from).contains(to) && game.priority(from) <= game.priority(cycle[0]));
                    assert!(game.owner(from) != winner || claims[from as usize].choice == Some(*to));
                }
                assert_eq!(Player::of(game.priority(cycle[0])), winner.opponent());
            }
            Some(_) => escapes += 1,
        }
    }
    assert!(accepted > 100 && cycles > 100 && escapes > 100, "{accepted} {cycles} {escapes}");
}

/// The definition, word for word. Returns the node's set if it holds.
fn meets_definition(
    game: &ParityGame,
    decomposition: &Decomposition,
    index: usize,
    player: Player,
    within: &Set,
) -> Option<Set> {
    fn members(decomposition: &Decomposition, index: usize) -> Set {
        let children = (0..decomposition.nodes.len()).filter(|&child| decomposition.nodes[child].parent == Some(index));
        let below = children.flat_map(|child| {
            members(decomposition, child).into_iter().chain(decomposition.nodes[child].attracted.clone())
        });
        decomposition.nodes[index].top.iter().copied().chain(below).collect()
    }
    let (node, set) = (&decomposition.nodes[index], members(decomposition, index));
    let is_trap =
        set.is_subset(within) && naive::attractor(game, within, player.opponent(), within - &set) == within - &set;
    let target: Set =
        set.iter().copied().filter(|&vertex| u128::from(game.priority(vertex)) == node.priority).collect();
    let top = naive::attractor(game, &set, player, target);
    let low_enough = set.iter().all(|&vertex| u128::from(game.priority(vertex)) <= node.priority);
    (is_trap && low_enough && top == Set::from_iter(node.top.clone()) && (index == 0 || !set.is_empty()))
        .then_some(())?;
    let mut rest = &set - &top;
    for (child, node) in decomposition.nodes.iter().enumerate().filter(|(_, node)| node.parent == Some(index)) {
        let trap = meets_definition(game, decomposition, child, player, &rest)?;
        let attractor = naive::attractor(game, &rest, player, trap.clone());
        (&attractor - &trap == Set::from_iter(node.attracted.clone())).then_some(())?;
        rest = &rest - &attractor;
    }
    Some(set)
}

#[test]
fn tampered_decompositions_are_refused_exactly_when_they_break_the_definition() {
    let budget = Budget::unlimited();
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..4000 {
        let mut random = Rng::with_seed(seed);
        let game = random_game(&mut random, 14, 8, seed % 4 == 0);
        let mut both = game::decompose(&game, &Settings::default(), &mut Stats::default(), &budget).unwrap();
        let vertex = random.u32(game.vertices());
        for node in both.0.iter_mut().flat_map(|side| &mut side.nodes) {
            node.top.retain(|&other| other != vertex);
            node.attracted.retain(|&other| other != vertex);
        }
        let nodes = &mut both[Player::of(random.u8(..))].nodes;
        let index = random.usize(..nodes.len());
        if index > 0 && random.bool() { &mut nodes[index].attracted } else { &mut nodes[index].top }.push(vertex);
        let all = game.vertices().collect();
        let right =
            Player::BOTH.into_iter().all(|player| meets_definition(&game, &both[player], 0, player, &all).is_some());
        let flaw = game::verify_decompositions(&game, &both, &budget).unwrap();
        assert_eq!(flaw.is_none(), right, "seed {seed}: {flaw:?}");
        *if right { &mut accepted } else { &mut refused } += 1;
    }
    assert!(accepted > 300 && refused > 1000, "{accepted} {refused}");
}
