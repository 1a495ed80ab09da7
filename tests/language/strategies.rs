//! `strategy`, and `nfe solve` on a .nfe game.

use crate::language::random::cases;
use crate::language::rules::listed::turn_based;
use crate::language::{BACKENDS, all_hold, repository, with_source};

fn games() -> impl Iterator<Item = String> {
    (0..cases(30)).map(|seed| turn_based(seed, 0..7, if seed % 3 == 0 { " min" } else { "" }))
}

#[test]
fn a_strategy_has_one_edge_for_each_vertex_that_its_player_owns_and_wins() {
    let claims = ["L", "R"].into_iter().flat_map(|game| {
        ["even", "odd"].map(|player| {
            format!(
                "assert strategy({game}, {player}) <= edges({game})
assert <strategy({game}, {player})> {game} == owned({game}, {player}) & win({game}, {player})
assert count(strategy({game}, {player})) == count(owned({game}, {player}) & win({game}, {player}))\n"
            )
        })
    });
    let claims: String = claims.collect();
    let sources: Vec<String> = games().map(|game| game + &claims).collect();
    BACKENDS.into_iter().for_each(|backend| all_hold(&sources, &["--backend", backend]));
}

#[test]
fn the_verifier_accepts_the_strategies_of_every_backend() {
    for (game, number) in games().zip(0..) {
        let folder = with_source(&game);
        folder.ok(&["solve", "a.nfe", "--verify", "--name", "R", "--backend", "symbolic"]);
        folder.ok(&["solve", "a.nfe", "--verify", "--name", ["L", "R"][number % 2], "--backend", BACKENDS[number % 3]]);
    }
    let example = repository("examples/streett.nfe");
    with_source("").ok(&["solve", example.to_str().unwrap(), "--verify", "--backend", "symbolic"]);
}

#[test]
fn a_game_too_large_to_list_has_a_strategy_that_can_be_checked() {
    let source = "let N = 40  domain Lamp = 0..N-1
game G over s: (mine: bool, lit: Lamp -> bool) {
  even = s.mine
  rule off(i: Lamp) where s.lit(i) -> s with { mine = not s.mine, lit(i) = false }
}
let play = strategy(G, even) | edges(G) & { s: G, t: G | not s.mine }
assert count(strategy(G, even)) == 549755813888 and win(G, even) <= [play] win(G, even)";
    assert!(with_source(source).ok(&["check", "a.nfe"]).ends_with("1 passed"));
    assert!(with_source(source).ok(&["solve", "a.nfe"]).contains("too many to print"));
}

#[test]
fn solve_prints_the_moves_in_the_names_of_the_model() {
    let folder = with_source(
        "let N = 9\ngame G over s: (n: 0..N) from (n: N) { even = s.n > 0  rule take(k: 1..2) where k == s.n -> (n: 0) }",
    );
    let expected = "G: Even wins 2 of 2, and Odd 0
Even wins from the start, (n: 2)
  (n: 0): Even wins
  (n: 2): Even wins by take(2): n = 0";
    assert_eq!(folder.ok(&["solve", "a.nfe", "-D", "N=2"]), expected);
    folder.ok(&["convert", "a.nfe", "-D", "N=2", "-o", "g.pg"]);
    folder.ok(&["solve", "a.nfe", "-D", "N=2", "--numbered", "-o", "g.sol"]);
    folder.ok(&["verify", "g.pg", "g.sol"]);
    folder.run(&["solve", "g.pg", "-D", "N=2"]).refused(2, "for .nfe files");
    folder.write("m.nfe", "graph M { a -> a }").run(&["solve", "m.nfe"]).refused(2, "declares no game");

    let snowball = folder.ok(&["solve", repository("examples/concurrent/snowball.nfe").to_str().unwrap()]);
    assert!(
        snowball.contains("hiding: Even wins (limit only)") && snowball.contains("wet: Odd wins (sure)"),
        "{snowball}"
    );
}
