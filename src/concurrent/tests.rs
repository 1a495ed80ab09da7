use super::*;
use crate::game::{self, GameBuilder};
use serde::Deserialize;

const PLAYERS: [Player; 2] = [Player::Even, Player::Odd];

#[derive(Deserialize)]
struct Solved {
    name: String,
    priority: Vec<u64>,
    delta: Vec<Vec<Vec<Vec<u32>>>>,
    even: serde_json::Value,
    odd: serde_json::Value,
}

impl Solved {
    fn all() -> impl Iterator<Item = Solved> {
        include_str!("../../tests/data/concurrent.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
    }

    fn game(&self) -> ConcurrentGame {
        let states = self.priority.iter().zip(&self.delta).map(|(&priority, table)| State {
            priority,
            rows: (0..table.len() as u32).collect(),
            columns: (0..table[0].len() as u32).collect(),
            cells: table.concat(),
        });
        ConcurrentGame { states: states.collect() }
    }
}

fn solve(game: &ConcurrentGame, player: Player, mode: Mode, backend: Backend) -> FixedBitSet {
    let settings = Settings { backend, ..Settings::default() };
    region(game, player, mode, &settings, &mut Stats::default(), &Budget::unlimited()).unwrap()
}

fn rank_all(game: &ConcurrentGame, player: Player, mode: Mode) -> Vec<Option<Ranking>> {
    let states: Vec<u32> = (0..game.states.len() as u32).collect();
    rankings(game, player, mode, &states, &Settings::default(), &Budget::unlimited()).unwrap()
}

fn random_game(rng: &mut fastrand::Rng, turn_based: bool) -> ConcurrentGame {
    let (states, priorities) = (rng.u32(1..9), rng.u64(1..8));
    game_of_size(rng, states, priorities, turn_based)
}

fn game_of_size(rng: &mut fastrand::Rng, states: u32, priorities: u64, turn_based: bool) -> ConcurrentGame {
    let mut state = |_| {
        let (mut rows, mut columns) = (rng.u32(1..4), rng.u32(1..4));
        if turn_based {
            *(if rng.bool() { &mut rows } else { &mut columns }) = 1;
        }
        let mut cell = |_| (0..if turn_based || rng.u8(..4) > 0 { 1 } else { 2 }).map(|_| rng.u32(..states)).collect();
        let cells = (0..rows * columns).map(&mut cell).collect();
        State { priority: rng.u64(..priorities), rows: (0..rows).collect(), columns: (0..columns).collect(), cells }
    };
    ConcurrentGame { states: (0..states).map(&mut state).collect() }
}

#[test]
fn the_solved_games_give_all_six_regions_by_both_routes() {
    assert_eq!(Solved::all().count(), 200);
    for solved in Solved::all() {
        for (player, expected) in PLAYERS.into_iter().zip([&solved.even, &solved.odd]) {
            for mode in Mode::ALL {
                for backend in [Backend::Explicit, Backend::Oracle] {
                    let won: Vec<usize> = solve(&solved.game(), player, mode, backend).ones().collect();
                    let context = format!("{} {player:?} {mode:?} {backend:?}", solved.name);
                    assert_eq!(serde_json::json!(won), expected[mode.name()], "{context}");
                }
            }
        }
    }
}

#[test]
fn modes_are_nested_players_are_disjoint_and_the_routes_agree() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let game = random_game(&mut rng, false);
        let regions = PLAYERS.map(|player| Mode::ALL.map(|mode| solve(&game, player, mode, Backend::Explicit)));
        for (player, won) in PLAYERS.into_iter().zip(&regions) {
            assert!(won[0].is_subset(&won[1]) && won[1].is_subset(&won[2]), "{game:?}");
            assert_eq!(&Mode::ALL.map(|mode| solve(&game, player, mode, Backend::Oracle)), won, "{game:?}");
        }
        assert!(regions[0][2].is_disjoint(&regions[1][2]), "{game:?}");
    }
}

/// The nested route keeps only a few of the priorities for each state, and the flat one all of them.
#[test]
fn the_routes_agree_on_many_priorities() {
    let (mut rng, mut split) = (fastrand::Rng::with_seed(3), 0);
    for states in (10..20).cycle().take(30) {
        let game = game_of_size(&mut rng, states, 40, false);
        for (player, mode) in PLAYERS.into_iter().flat_map(|player| [(player, Mode::Almost), (player, Mode::Limit)]) {
            let won = solve(&game, player, mode, Backend::Explicit);
            assert_eq!(solve(&game, player, mode, Backend::Oracle), won, "{game:?}");
            split += usize::from(!won.is_clear() && !won.is_full());
        }
    }
    assert!(split > 10, "{split}");
}

#[test]
fn turn_based_games_have_their_ordinary_winners() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let game = random_game(&mut rng, true);
        let mut builder = GameBuilder::new();
        for state in &game.states {
            let owner = if state.rows.len() > 1 { Player::Even } else { Player::Odd };
            builder.add_vertex(owner, state.priority, state.cells.concat());
        }
        let mut won =
            game::winners(&builder.build(), &Settings::default(), &mut Stats::default(), &Budget::unlimited()).unwrap();
        for player in PLAYERS {
            for mode in Mode::ALL {
                assert_eq!(solve(&game, player, mode, Backend::Auto), won, "{game:?}");
            }
            won.toggle_range(..);
        }
    }
}

#[test]
fn huge_priorities_and_the_empty_game_are_fine() {
    let state = |priority, next| State { priority, rows: vec![0], columns: vec![0], cells: vec![vec![next]] };
    let game = ConcurrentGame { states: vec![state(u64::MAX, 1), state(0, 0), state(u64::MAX - 1, 2)] };
    for backend in [Backend::Explicit, Backend::Oracle] {
        assert_eq!(solve(&game, Player::Odd, Mode::Limit, backend).ones().collect::<Vec<_>>(), [0, 1]);
        assert!(solve(&ConcurrentGame::default(), Player::Even, Mode::Limit, backend).is_empty());
    }
}

#[test]
fn the_known_rankings_read_as_they_should() {
    let describe = |name: &str, player, mode| {
        let game = Solved::all().find(|solved| solved.name == name).unwrap().game();
        let ranked = ranking(&game, player, mode, 0, &Settings::default(), &Budget::unlimited()).unwrap();
        ranked.map(|ranked| ranked.describe(|name| ["hide", "run", "third"][name as usize].into()))
    };
    assert_eq!(describe("hide-or-run", Player::Even, Mode::Limit).unwrap(), "hide: weight 1, run: weight ε");
    assert_eq!(describe("hide-or-run-buechi", Player::Even, Mode::Limit).unwrap(), "hide: weight 1, run: weight ε");
    assert_eq!(describe("matching-pennies", Player::Even, Mode::Almost).unwrap(), "hide: weight 1, run: weight 1");
    assert_eq!(describe("hide-or-run", Player::Even, Mode::Almost), None);
    assert_eq!(describe("hide-or-run", Player::Odd, Mode::Limit), None);
}

#[test]
fn both_routes_give_the_same_rankings() {
    for solved in Solved::all().take(60) {
        let (game, states) = (solved.game(), Vec::from_iter(0..solved.priority.len() as u32));
        for (player, mode) in PLAYERS.into_iter().flat_map(|player| Mode::ALL.map(|mode| (player, mode))) {
            let [flat, nested] = [Backend::Explicit, Backend::Oracle].map(|backend| {
                let settings = Settings { backend, ..Settings::default() };
                rankings(&game, player, mode, &states, &settings, &Budget::unlimited()).unwrap()
            });
            assert_eq!(flat, nested, "{} {player:?} {mode:?}", solved.name);
        }
    }
}

/// Each state can wait, or gamble between the goal and the state before; the first can only wait.
#[test]
fn auto_changes_route_where_the_nested_one_is_quadratic() {
    let state = |priority, cells: Vec<Vec<u32>>| State {
        priority,
        rows: (0..cells.len() as u32).collect(),
        columns: vec![0],
        cells,
    };
    let mut states = vec![state(2, vec![vec![0]]), state(1, vec![vec![1]])];
    states.extend((2..2000).map(|own| state(1, vec![vec![own], vec![0, own - 1]])));
    let (game, mut stats) = (ConcurrentGame { states }, Stats::default());
    let won = region(&game, Player::Even, Mode::Limit, &Settings::default(), &mut stats, &Budget::unlimited()).unwrap();
    assert_eq!(won.ones().collect::<Vec<_>>(), [0]);
    assert!(stats.evaluations < 2000, "{stats:?}");
}

#[test]
fn several_epsilons_are_told_apart() {
    let ranks = [Some(vec![0, 0, 0]), Some(vec![1, 0, 12]), Some(vec![0, 0, 1]), None];
    let moves = (0..).zip(ranks).map(|(name, ranks)| ranking::RankedMove { name, ranks }).collect();
    let ranking = Ranking { mode: Mode::Limit, stages: Vec::new(), moves };
    assert_eq!(ranking.weights(), ["weight 1", "weight ε₁·ε₂¹²", "weight ε₂", "never"]);
}

/// Keeps only the moves that the rankings play, and hands the choice among them to `chooser`.
fn restricted(game: &ConcurrentGame, player: Player, ranked: &[Option<Ranking>], chooser: Player) -> ConcurrentGame {
    let view = View::new(game, player, Mode::Sure);
    let states = game.states.iter().zip(ranked).enumerate().map(|(index, (state, ranking))| {
        let (rows, columns) = view.shape(index);
        let played = (0..rows).filter(|&row| ranking.as_ref().is_none_or(|r| r.moves[row].ranks.is_some()));
        let cells: Vec<_> = played
            .flat_map(|row| (0..columns).map(move |b| (row, b)))
            .map(|(a, b)| view.successors(index, a, b).to_vec())
            .collect();
        let columns = if chooser == player { columns } else { cells.len() } as u32;
        State {
            priority: state.priority + u64::from(player == Player::Odd),
            rows: (0..cells.len() as u32 / columns).collect(),
            columns: (0..columns).collect(),
            cells,
        }
    });
    ConcurrentGame { states: states.collect() }
}

#[test]
fn the_ranked_moves_suffice_to_win_and_in_sure_mode_any_of_them_does() {
    for solved in Solved::all() {
        let game = solved.game();
        for player in PLAYERS {
            for mode in Mode::ALL {
                let (won, ranked) = (solve(&game, player, mode, Backend::Auto), rank_all(&game, player, mode));
                assert!((0..ranked.len()).all(|state| ranked[state].is_some() == won[state]), "{}", solved.name);
                let chooser = if mode == Mode::Sure { player.opponent() } else { player };
                let still_won = solve(&restricted(&game, player, &ranked, chooser), Player::Even, mode, Backend::Auto);
                assert_eq!(still_won, won, "{} {player:?} {mode:?}", solved.name);
            }
        }
    }
}

/// What makes a ranking win a reachability game as ε shrinks: against every move of Odd's, getting closer to the goal
/// is an order of magnitude likelier than leaving the region.
#[test]
fn under_a_ranking_progress_outweighs_risk() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut highest_rank = 0;
    for _ in 0..1500 {
        let mut game = random_game(&mut rng, false);
        for (index, state) in game.states.iter_mut().enumerate() {
            state.priority = 1 + u64::from(index == 0);
            if index < 2 {
                state.cells.fill(vec![index as u32]);
            }
        }
        let (view, ranked) = (View::new(&game, Player::Even, Mode::Limit), rank_all(&game, Player::Even, Mode::Limit));
        let mut closer = vec![0];
        let mut progresses = |state: usize, closer: &[u32]| {
            let Some(ranking) = &ranked[state] else { return false };
            let ranks: Vec<_> = ranking.moves.iter().map(|m| Some(m.ranks.as_ref()?.iter().sum::<u32>())).collect();
            highest_rank = highest_rank.max(ranks.iter().flatten().copied().max().unwrap());
            (0..view.shape(state).1).all(|column| {
                let likeliest = |event: &dyn Fn(&u32) -> bool| {
                    let rows = (0..ranks.len()).filter(|&row| view.successors(state, row, column).iter().any(event));
                    rows.filter_map(|row| ranks[row]).min().unwrap_or(u32::MAX)
                };
                likeliest(&|next| closer.contains(next)) < likeliest(&|&next| ranked[next as usize].is_none())
            })
        };
        while let Some(state) =
            (0..ranked.len() as u32).find(|s| !closer.contains(s) && progresses(*s as usize, &closer))
        {
            closer.push(state);
        }
        assert_eq!(closer.len(), ranked.iter().flatten().count(), "{game:?}");
    }
    assert!(highest_rank > 0);
}
