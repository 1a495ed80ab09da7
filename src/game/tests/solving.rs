//! Winners and strategies under every setting.

use super::{FAMILIES, LOW, hard_game, naive, random_game, settings};
use crate::budget::{Budget, Stop};
use crate::engine::{Backend, PerPlayer, Settings, Stats, Thresholds, TreeFamily, Verdict};
use crate::game::{self, Claim, GameBuilder, ParityGame, Player};
use crate::game::{arena::Explicit, board::Span, solver::Solver};
use fastrand::Rng;

/// Solves, also under the shipped thresholds, and has the verifier confirm the strategies.
fn solve(game: &ParityGame, settings: &Settings) -> (Vec<bool>, Stats) {
    let shipped = solve_once(game, &Settings { thresholds: Thresholds::default(), ..settings.clone() });
    if settings.thresholds != Thresholds::default() {
        assert_eq!(solve_once(game, settings).0, shipped.0, "{settings:?} on {game:?}");
    }
    shipped
}

fn solve_once(game: &ParityGame, settings: &Settings) -> (Vec<bool>, Stats) {
    let (budget, mut stats) = (Budget::unlimited(), Stats::default());
    let solution = game::solve(game, settings, &mut stats, &budget).unwrap();
    let flaw = game::verify_strategies(game, |vertex| Some(solution.claim(vertex)), &budget);
    assert_eq!(flaw, Ok(None), "{settings:?} on {game:?}");
    (game.vertices().map(|vertex| solution.winner(vertex) == Player::Even).collect(), stats)
}

#[test]
fn every_tree_and_arena_agrees_with_naive_iteration() {
    for seed in 0..1000 {
        let game = random_game(&mut Rng::with_seed(seed), 24, 2 + seed % 6, seed % 3 == 0);
        let expected = naive::winners(&game);
        for (tree, backend) in
            FAMILIES.into_iter().flat_map(|tree| [(tree, Backend::Explicit), (tree, Backend::Oracle)])
        {
            let settings = Settings { tree, backend, prune: true, thresholds: LOW };
            assert_eq!(solve(&game, &settings).0, expected, "seed {seed}, {settings:?}");
            let even = game::winners(&game, &settings, &mut Stats::default(), &Budget::unlimited()).unwrap();
            assert_eq!((0..game.len()).map(|vertex| even[vertex]).collect::<Vec<_>>(), expected, "seed {seed}");
        }
    }
}

#[test]
fn threads_change_no_move() {
    for seed in 0..40 {
        let game = random_game(&mut Rng::with_seed(seed), 2000, 2 + seed % 9, seed % 3 == 0);
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let budget = Budget::unlimited().with_threads(Some(threads));
            let solution =
                game::solve(&game, &settings(TreeFamily::Auto, true), &mut Stats::default(), &budget).unwrap();
            assert_eq!(game::verify_strategies(&game, |vertex| Some(solution.claim(vertex)), &budget), Ok(None));
            game.vertices().map(|vertex| solution.claim(vertex)).collect::<Vec<_>>()
        });
        assert!(one == two && one == three, "seed {seed}");
    }
}

#[test]
fn unpruned_runs_agree_too() {
    for seed in 0..200 {
        let game = random_game(&mut Rng::with_seed(seed), 6, 5, true);
        for tree in FAMILIES {
            assert_eq!(solve(&game, &settings(tree, false)).0, naive::winners(&game), "seed {seed}, {tree:?}");
        }
    }
}

/// Hard games wired into a random one make `auto` give up and split.
#[test]
fn strategies_verify_on_hard_games_in_random_surroundings() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let mut builder = GameBuilder::new();
        for _ in 0..random.usize(1..5) {
            let part =
                if random.bool() { hard_game(random.u32(8..17)) } else { random_game(&mut random, 150, 60, false) };
            let (base, shift) = (builder.len() as u32, random.u64(..4));
            for vertex in part.vertices() {
                let extra = (random.u8(..40) == 0).then(|| random.u32(..base + part.len() as u32));
                let successors = part.successors(vertex).iter().map(|to| base + to).chain(extra);
                builder.add_vertex(
                    Player::of(part.owner(vertex) as u64 + shift),
                    part.priority(vertex) + shift,
                    successors,
                );
            }
        }
        let game = builder.build();
        for tree in FAMILIES {
            solve(&game, &settings(tree, true));
        }
        solve_once(&game, &trees_only());
    }
}

/// Under these, `auto` needs its last resort on hard games.
fn trees_only() -> Settings {
    Settings { thresholds: Thresholds { tangle_passes: 0, ..LOW }, ..Settings::default() }
}

/// Universal trees hardly ever cut a run off, so this forgets the run's moves as if they had.
fn forget_moves(arena: &mut Explicit<'_>, part: Span, verdict: Verdict) -> Verdict {
    if arena.gave_up {
        return verdict;
    }
    for vertex in arena.board.vertices(part).to_vec() {
        arena.board.set_choice(vertex, arena.board.game.successors(vertex)[0]);
    }
    Verdict { certain: PerPlayer([false; 2]), ..verdict }
}

#[test]
fn moves_are_found_again_where_a_run_leaves_none() {
    let (mut witness_calls, budget) = (0, Budget::unlimited());
    for seed in 0..500 {
        let game = random_game(&mut Rng::with_seed(seed), 120, 3 + seed % 40, seed % 4 == 0);
        let mut solver = Solver::new(&game, game.levels(), &trees_only(), &budget).unwrap();
        solver.review = forget_moves;
        let (boundary, board) = (solver.solve_game(true).unwrap(), &solver.arena.board);
        let claim = |vertex| {
            let winner = if board.place(vertex) < boundary { Player::Even } else { Player::Odd };
            Some(Claim { winner, choice: (game.owner(vertex) == winner).then(|| board.choice(vertex)) })
        };
        assert_eq!(game::verify_strategies(&game, claim, &budget), Ok(None), "seed {seed}");
        witness_calls += solver.universal.stats.witness_calls;
    }
    assert!(witness_calls > 200, "{witness_calls}");
}

#[test]
fn only_complete_trees_are_exponential_on_the_hard_family() {
    let calls = |n, tree| {
        let stats = solve(&hard_game(n), &settings(tree, true)).1;
        stats.calls + stats.witness_calls
    };
    assert!(calls(20, TreeFamily::Complete) > 20 * calls(10, TreeFamily::Complete));
    for tree in [TreeFamily::Auto, TreeFamily::Succinct, TreeFamily::Strahler] {
        assert!(calls(60, tree) < 20_000, "{tree:?}");
    }
    let calls = solve_once(&hard_game(60), &trees_only()).1.calls;
    assert!((1000..20_000).contains(&calls), "{calls}");
}

#[test]
fn a_recursion_may_be_as_deep_as_the_game_is_large() {
    let mut builder = GameBuilder::new();
    for vertex in 0..50_000 {
        builder.add_vertex(Player::Even, 2 * u64::from(vertex / 2) + u64::from(vertex % 2), [vertex & !1]);
    }
    let (even, stats) = solve(&builder.build(), &settings(TreeFamily::Complete, true));
    assert!(even.iter().all(|&even| even) && stats.calls >= 25_000);
}

/// Each round of the plain algorithm removes one link and then passes over all the rest.
#[test]
fn a_chain_of_dominions_is_not_quadratic() {
    // The second chain is strongly connected, by edges that Odd never wants.
    for connected in [false, true] {
        let mut builder = GameBuilder::new();
        for link in (0..30_000).step_by(3) {
            let upwards = (connected && link + 3 < 30_000).then_some(link + 3);
            builder.add_vertex(Player::Odd, 2, [link.max(2) - 1].into_iter().chain(upwards));
            builder.add_vertex(Player::Even, 1, [link + 2]);
            builder.add_vertex(Player::Even, 1, [link + 1].into_iter().chain((link > 0).then_some(link)));
        }
        let (game, budget) = (builder.build(), Budget::unlimited());
        let mut solver = Solver::new(&game, game.levels(), &Settings::default(), &budget).unwrap();
        assert_eq!(solver.solve_game(true), Ok(0));
        assert!(solver.arena.board.work < 50 * game.len() as u64, "{}", solver.arena.board.work);
    }
}

#[test]
fn min_parity_is_the_mirror_image_even_for_the_highest_priorities() {
    for (seed, offset) in (0..100).zip([0, 1 << 32, u64::MAX - 5].into_iter().cycle()) {
        let game = random_game(&mut Rng::with_seed(seed), 12, 5, true);
        let mut mirrored = GameBuilder::new();
        for vertex in game.vertices() {
            // 4 - p keeps the parity; the last offset is even too, and one more vertex takes the very highest priority.
            mirrored.add_vertex(
                game.owner(vertex),
                offset + 4 - game.priority(vertex),
                game.successors(vertex).iter().copied(),
            );
        }
        mirrored.add_vertex(Player::Even, offset + 5, [game.len() as u32]);
        let even = solve(&mirrored.build().into_max_parity_from_min(), &Settings::default()).0;
        assert_eq!(even, [naive::winners(&game), vec![false]].concat(), "seed {seed}");
    }
}

#[test]
fn the_empty_game_is_solved_and_a_cancelled_run_stops() {
    for tree in FAMILIES {
        assert_eq!(solve(&GameBuilder::new().build(), &settings(tree, tree != TreeFamily::Parys)).0, [false; 0]);
    }
    let budget = Budget::unlimited();
    budget.cancel();
    let result = game::winners(&hard_game(60), &settings(TreeFamily::Complete, true), &mut Stats::default(), &budget);
    assert_eq!(result, Err(Stop::Cancelled));
}
