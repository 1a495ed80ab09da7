//! Tangle learning by itself, and as one of `auto`'s attempts.

use super::{LOW, hard_game, naive, random_game};
use crate::budget::{Budget, Stop};
use crate::engine::Settings;
use crate::game::solver::Solver;
use crate::game::tangles::{Learnt, learn};
use crate::game::{self, Flaw, GameBuilder, ParityGame, Player};
use fastrand::Rng;
use std::cmp::Reverse;

/// The game with its vertices in this order.
fn renumbered(game: &ParityGame, order: &[u32]) -> ParityGame {
    let (mut number, mut builder) = (vec![0; game.len()], GameBuilder::new());
    (0..).zip(order).for_each(|(new, &old)| number[old as usize] = new);
    for &vertex in order {
        let successors = game.successors(vertex).iter().map(|&to| number[to as usize]);
        builder.add_vertex(game.owner(vertex), game.priority(vertex), successors);
    }
    builder.build()
}

fn descending(game: &ParityGame) -> ParityGame {
    let mut order: Vec<u32> = game.vertices().collect();
    order.sort_by_key(|&vertex| Reverse(game.priority(vertex)));
    renumbered(game, &order)
}

fn learn_within(game: &ParityGame, allowance: u64) -> Learnt {
    learn(game, allowance, LOW, &Budget::unlimited()).unwrap()
}

fn flaw(game: &ParityGame, learnt: &Learnt) -> Option<Flaw> {
    game::verify_strategies(game, |vertex| learnt.claims[vertex as usize], &Budget::unlimited()).unwrap()
}

#[test]
fn left_to_run_it_solves_every_game_with_strategies() {
    for seed in 0..1500 {
        let game = descending(&random_game(&mut Rng::with_seed(seed), 150, 2 + seed % 200, false));
        assert_eq!(flaw(&game, &learn_within(&game, 1 << 24)), None, "seed {seed}");
    }
}

#[test]
fn wherever_it_is_cut_off_its_claims_are_right() {
    let mut partial = 0;
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let game = descending(&random_game(&mut random, 24, 2 + seed % 6, false));
        let (even, needed) = (naive::winners(&game), learn_within(&game, u64::MAX).work);
        let claims = learn_within(&game, random.u64(..needed)).claims;
        for (claim, even) in claims.iter().zip(even) {
            assert!(claim.is_none_or(|claim| (claim.winner == Player::Even) == even), "seed {seed}");
        }
        partial += usize::from(claims.contains(&None) && claims.iter().any(Option::is_some));
    }
    assert!(partial > 50, "{partial}");
}

#[test]
fn a_ladder_takes_linear_work_at_either_parity_and_in_any_numbering() {
    for rungs in [1000, 1001] {
        let (ladder, budget) = (hard_game(rungs), Budget::unlimited());
        let mut order: Vec<u32> = ladder.vertices().collect();
        Rng::with_seed(1).shuffle(&mut order);
        for game in [renumbered(&ladder, &order), ladder] {
            let mut solver = Solver::new(&game, game.levels(), &Settings::default(), &budget).unwrap();
            assert_eq!(solver.solve_game(true), Ok(if rungs % 2 == 0 { 3 * rungs } else { 0 }));
            assert!(solver.arena.board.work < 100 * game.len() as u64, "{}", solver.arena.board.work);
        }
    }
}

/// Odd's loop is learnt in the first pass, and in the second all its escapes are taken before any is looked at.
#[test]
fn a_tangle_with_many_escapes_is_not_quadratic() {
    let (count, mut builder) = (3000, GameBuilder::new());
    builder.add_vertex(Player::Even, 3, [count + 2]);
    for _ in 0..count {
        builder.add_vertex(Player::Even, 2, [0]);
    }
    builder.add_vertex(Player::Even, 1, 1..=count + 1);
    builder.add_vertex(Player::Even, 0, [count + 1]);
    let game = builder.build();
    let learnt = learn_within(&game, u64::MAX);
    assert_eq!(flaw(&game, &learnt), None);
    assert!(learnt.work < 100 * game.len() as u64, "{}", learnt.work);
}

#[test]
fn a_cancelled_run_stops() {
    let budget = Budget::unlimited();
    budget.cancel();
    assert_eq!(learn(&descending(&hard_game(5000)), u64::MAX, LOW, &budget).err(), Some(Stop::Cancelled));
}
