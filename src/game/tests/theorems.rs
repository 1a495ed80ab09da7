//! The theorems about runs and decompositions.

use super::naive::{self, Set};
use super::{FAMILIES, hard_game, random_game, settings};
use crate::budget::{Budget, Stop};
use crate::engine::tree::{ImplicitTree, OrderedTree, Tree};
use crate::engine::{
    Arena, Observer, PerPlayer, Rules, Settings, Size, Stats, Step, StepKind, TreeFamily, Universal, Verdict,
};
use crate::game::arena::Explicit;
use crate::game::study::priorities_as_levels;
use crate::game::{self, Decomposition, Event, Findings, ParityGame, Player};
use fastrand::Rng;

/// The depth of each call, in order.
#[derive(Default)]
struct Calls {
    open: usize,
    depths: Vec<usize>,
}

impl<A: Arena> Observer<A> for Calls {
    fn step(&mut self, _: &A, step: Step) -> Result<(), A::Error> {
        match step.kind {
            StepKind::Call => {
                self.depths.push(self.open);
                self.open += 1;
            }
            StepKind::Return { .. } => self.open -= 1,
            _ => {}
        }
        Ok(())
    }
}

/// One bare run: the verdict, each player's part, and the tree of calls.
fn run(game: &ParityGame, trees: PerPlayer<Tree<'_>>, rules: Rules) -> (Verdict, PerPlayer<Set>, OrderedTree) {
    let (budget, mut calls) = (Budget::unlimited(), Calls::default());
    let mut arena = Explicit::new(game, priorities_as_levels(game).unwrap(), super::LOW, &budget).unwrap();
    let verdict = Universal::new(rules, &budget).run(&mut arena, trees, &mut calls).unwrap();
    let boundary = arena.span().end(verdict.player.opponent());
    let part = |player| arena.board.vertices(arena.board.whole().side(player, boundary)).iter().copied().collect();
    (verdict, PerPlayer::from_fn(part), OrderedTree::from_depths(calls.depths))
}

fn random_tree(random: &mut Rng, height: u64) -> OrderedTree {
    let children = if height == 0 || random.u8(..8) == 0 { 0 } else { random.usize(1..4) };
    OrderedTree::new((0..children).map(|_| random_tree(random, height - 1)))
}

fn top(game: &ParityGame) -> u64 {
    game.priorities().max().unwrap()
}

/// The heights that the algorithm uses: the first call takes the children of the opponent's tree.
fn heights(game: &ParityGame) -> PerPlayer<u64> {
    PerPlayer::from_fn(|player| if player == Player::of(top(game)) { top(game) / 2 } else { top(game).div_ceil(2) })
}

fn decompose(game: &ParityGame, settings: &Settings) -> PerPlayer<Decomposition> {
    game::decompose(game, settings, &mut Stats::default(), &Budget::unlimited()).unwrap()
}

fn study(game: &ParityGame, trees: &PerPlayer<OrderedTree>, prune: bool) -> Findings {
    let (trees, settings) = (PerPlayer::from_fn(|player| Some(&trees[player])), settings(TreeFamily::Auto, prune));
    game::study(game, trees, None, &settings, &mut Stats::default(), &Budget::unlimited()).unwrap()
}

#[test]
fn unpruned_the_tree_of_calls_is_the_interleaving() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let game = random_game(&mut random, 5, 6, false);
        let (first, heights) = (Player::of(top(&game)).opponent(), heights(&game));
        let given = PerPlayer::from_fn(|player| random_tree(&mut random, heights[player]));
        let family = Tree::universal(FAMILIES[seed as usize % 5], Size::exact(game.len() as u64));
        for trees in [PerPlayer::from_fn(|player| given[player].root()), PerPlayer([family; 2])] {
            let tree = |player| ImplicitTree { root: trees[player], height: heights[player] as u32 };
            let interleaving = tree(first).interleave(tree(first.opponent()), &Budget::unlimited()).unwrap();
            assert_eq!(run(&game, trees, Rules::all(false)).2, interleaving, "seed {seed}");
        }
    }
}

#[test]
fn complete_trees_with_the_empty_set_rule_make_zielonkas_calls() {
    let random = (0..400).map(|seed| random_game(&mut Rng::with_seed(seed), 20, 8, false));
    for game in random.chain((2..10).map(hard_game)) {
        let trees = PerPlayer([Tree::Complete(Size::exact(game.len() as u64)); 2]);
        let (verdict, parts, calls) = run(&game, trees, Rules { empty: true, skip: true, ..Rules::all(false) });
        assert_eq!(
            (parts[verdict.player].clone(), calls),
            naive::zielonka(&game, game.vertices().collect(), top(&game))
        );
    }
}

#[test]
fn any_trees_separate_the_dominions_that_they_embed_and_certainty_is_never_wrong() {
    let (mut separated, mut wrong_runs) = (0, 0);
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let game = random_game(&mut random, 8, 6, false);
        let heights = heights(&game);
        let trees = PerPlayer::from_fn(|player| random_tree(&mut random, heights[player]));
        let runs =
            [false, true].map(|prune| run(&game, PerPlayer::from_fn(|player| trees[player].root()), Rules::all(prune)));
        for (player, mask) in
            Player::BOTH.into_iter().flat_map(|player| (1..1u32 << game.len()).map(move |mask| (player, mask)))
        {
            let set: Vec<u32> = game.vertices().filter(|vertex| mask >> vertex & 1 == 1).collect();
            let Some(dominion) = naive::dominion(&game, &set, player) else { continue };
            let mut witness = decompose(&dominion, &Settings::default())[player].clone();
            // As a decomposition in the whole game, it hangs below as many empty levels as that has more.
            let mut tree = witness.tree().unwrap();
            while witness.nodes[0].priority < top(&game).into() {
                witness.nodes[0].priority += 2;
                tree = OrderedTree::new([tree]);
            }
            if trees[player].embeds(&tree) {
                separated += 1;
                assert!(
                    runs.iter().all(|(_, parts, _)| set.iter().all(|vertex| parts[player].contains(vertex))),
                    "seed {seed}"
                );
            }
        }
        let even = naive::winners(&game);
        for ((verdict, parts, _), prune) in runs.iter().zip([false, true]) {
            for player in Player::BOTH.into_iter().filter(|&player| verdict.certain[player]) {
                assert!(
                    naive::dominion(&game, &Vec::from_iter(parts[player].clone()), player).is_some(),
                    "seed {seed}"
                );
            }
            let findings = study(&game, &trees, prune);
            let right = |vertex: u32| even[vertex as usize] == (findings.given_to(vertex) == Player::Even);
            assert!(game.vertices().all(|vertex| right(vertex) || findings.claim(vertex).is_none()), "seed {seed}");
            assert_eq!(game.vertices().all(right), findings.doubtful().is_empty(), "seed {seed}");
            wrong_runs += usize::from(!findings.doubtful().is_empty());
        }
    }
    assert!(separated > 500 && wrong_runs > 10, "{separated} {wrong_runs}");
}

#[test]
fn decompositions_verify_are_small_and_their_trees_solve_the_game() {
    let budget = Budget::unlimited();
    let random = (0..500).map(|seed| random_game(&mut Rng::with_seed(seed), 30, 2 + seed % 11, seed % 4 == 0));
    for (game, tree) in random.chain((2..12).map(hard_game)).zip(FAMILIES.into_iter().cycle()) {
        let both = decompose(&game, &settings(tree, true));
        assert_eq!(both, decompose(&game, &Settings::default()));
        assert_eq!(game::verify_decompositions(&game, &both, &budget), Ok(None), "{game:?}");
        let trees = PerPlayer::from_fn(|player| both[player].tree().unwrap());
        for player in Player::BOTH {
            assert!(trees[player].leaves() <= game.len() && trees[player].height() as u64 <= heights(&game)[player]);
            assert_eq!(both[player].strahler_number(), trees[player].strahler_number());
            assert!(both[player].strahler_number() <= game.len().ilog2() + 1);
        }
        if game.vertices().all(|vertex| !game.successors(vertex).is_empty()) {
            for prune in [false, true] {
                let findings = study(&game, &trees, prune);
                assert_eq!(
                    game::verify_strategies(&game, |vertex| findings.claim(vertex), &budget),
                    Ok(None),
                    "{game:?}"
                );
            }
        }
    }
}

#[test]
fn a_watcher_sees_true_attractors_and_balanced_places() {
    for (seed, tree) in (0..200).zip(FAMILIES.into_iter().cycle()) {
        let game = random_game(&mut Rng::with_seed(seed), 20, 8, false);
        let (mut subgames, mut calls, mut stats) = (Vec::<Set>::new(), 0, Stats::default());
        let mut watcher = |event: &Event<'_>| -> Result<(), Stop> {
            let [subgame, attractor, target] =
                [event.subgame, event.attractor, event.target].map(|set| Set::from_iter(set.iter().copied()));
            let (player, depth) = (Player::of(event.priority), event.depth);
            let open_rounds = event.places.0.iter().map(Vec::len).sum::<usize>();
            match event.kind {
                StepKind::Call => {
                    calls += 1;
                    assert_eq!((open_rounds, subgames.len()), (depth, depth));
                    assert_eq!(
                        subgame.iter().map(|&vertex| game.priority(vertex)).max().map(|top| top % 2),
                        Some(player as u64)
                    );
                    subgames.push(subgame);
                }
                StepKind::Push { .. } | StepKind::Pop(_) => {
                    let pushes = matches!(event.kind, StepKind::Push { .. });
                    let attracting = if pushes { player } else { player.opponent() };
                    assert_eq!(attractor, naive::attractor(&game, &subgames[depth], attracting, target));
                    assert_eq!((&subgame, open_rounds), (&(&subgames[depth] - &attractor), depth + 1));
                    if !pushes {
                        subgames[depth] = subgame;
                    }
                }
                StepKind::Return { .. } => assert_eq!(subgames.pop(), Some(subgame)),
            }
            Ok(())
        };
        game::study(
            &game,
            PerPlayer([None; 2]),
            Some(&mut watcher),
            &settings(tree, true),
            &mut stats,
            &Budget::unlimited(),
        )
        .unwrap();
        assert!(calls == stats.calls && subgames.is_empty());
    }
}
