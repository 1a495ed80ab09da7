//! Other people's games, from the folder in `NFE_CORPUS`.

use crate::games::nfe;
use crate::support::corpus;
use sha2::{Digest, Sha256};

struct Game {
    path: String,
    edges: usize,
    even_hash: String,
}

fn games(folder: &str, answers: &str) -> Vec<Game> {
    let folder = corpus(folder);
    let text = std::fs::read_to_string(folder.join(answers)).unwrap();
    let game = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        Game {
            path: folder.join(cells[0]).to_str().unwrap().into(),
            edges: cells[2].parse().unwrap(),
            even_hash: cells[5].into(),
        }
    };
    let games: Vec<Game> = text.lines().skip(1).map(game).collect();
    assert!(!games.is_empty());
    games
}

/// Solves with `--verify`, compares the winners with the expected ones, and returns the solution.
fn check(game: &Game, flags: &[&str]) -> String {
    let solution = nfe(&[&["solve", "--verify", &game.path], flags].concat(), "").success();
    let entries = solution.lines().skip(1).filter_map(|line| line.split_once(' '));
    let even: Vec<&str> = entries.filter(|(_, rest)| rest.starts_with('0')).map(|(id, _)| id).collect();
    let hash: String = Sha256::digest(even.join(",")).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(hash, game.even_hash, "{} with {flags:?}", game.path);
    solution
}

/// Keeps the unoptimised suite quick.
fn is_modest(game: &Game) -> bool {
    game.edges < 3000
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn every_game_has_the_expected_winners_and_verified_strategies() {
    for game in games("games", "expected.tsv").iter().chain(&games("hard", "expected.tsv")) {
        check(game, &[]);
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn min_parity_games_have_their_intended_winners() {
    for game in games("games", "expected-min-parity.tsv") {
        check(&game, &["--min-parity"]);
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn other_trees_and_the_oracle_arena_agree() {
    let settings = [
        ["--tree", "complete"],
        ["--tree", "parys"],
        ["--tree", "succinct"],
        ["--tree", "strahler"],
        ["--backend", "oracle"],
    ];
    for (game, flags) in
        games("games", "expected.tsv").iter().filter(|game| is_modest(game)).zip(settings.iter().cycle())
    {
        check(game, flags);
    }
    for game in games("hard", "expected.tsv").iter().filter(|game| game.edges < 1000) {
        settings[2..].iter().for_each(|flags| drop(check(game, flags)));
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn solutions_and_decompositions_verify_and_tampered_ones_do_not() {
    let (real, hard) = (games("games", "expected.tsv"), games("hard", "expected.tsv"));
    for (index, game) in real.iter().step_by(4).chain(&hard).filter(|game| is_modest(game)).enumerate() {
        let verify = |solution: &str| nfe(&["verify", &game.path, "-"], solution);
        let solution = check(game, &[]);
        let summary = verify(&solution).success();
        let decomposition = nfe(&["solve", "--decomposition", &game.path], "").success();
        assert_eq!(verify(&decomposition).success(), summary.replace("strategies", "decompositions"));

        let mut lines: Vec<String> = solution.lines().map(String::from).collect();
        let victim = 1 + index % (lines.len() - 1);
        let (id, rest) = lines[victim].split_once(' ').unwrap();
        lines[victim] = format!("{id} {}{}", u8::from(rest.starts_with('0')), &rest[1..]);
        verify(&lines.join("\n")).refused_with(1, &["wrong-solution"]);
        let swapped =
            decomposition.replace("\"even\"", "\"_\"").replace("\"odd\"", "\"even\"").replace("\"_\"", "\"odd\"");
        verify(&swapped).refused_with(1, &["wrong-solution"]);
    }
}

#[test_with::env(NFE_CORPUS)]
#[test]
fn small_games_have_the_same_winners_on_bdds() {
    for game in games("games", "expected.tsv").iter().filter(|game| game.edges < 1000) {
        check(game, &["--backend", "symbolic"]);
    }
}
