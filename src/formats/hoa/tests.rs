use super::*;
use crate::engine::{Settings, Stats};
use crate::game::{GameBuilder, ParityGame, Player, winners};

fn automaton(header: &str, body: &str) -> String {
    format!("HOA: v1 Start: 0 AP: 2 \"in\" \"out\" controllable-AP: 1\n{header}\n--BODY--\n{body}\n--END--\n")
}

fn even_wins(game: &ParityGame, states: usize) -> Vec<bool> {
    let won = winners(game, &Settings::default(), &mut Stats::default(), &Budget::unlimited()).unwrap();
    (0..states).map(|state| won[state]).collect()
}

fn realizable(header: &str, body: &str) -> bool {
    even_wins(&read(&automaton(header, body), &Budget::unlimited()).unwrap().0.game, 1)[0]
}

#[test]
fn the_controller_moves_second() {
    let buchi = "Acceptance: 1 Inf(0)";
    assert!(realizable(buchi, "State: 0 [0&1 | !0&!1] 0 {0} [!(0&1 | !0&!1)] 0"));
    assert!(!realizable(buchi, "State: 0 [0] 0 {0} [!0] 0"));
    // Without guards, the first proposition is the lowest bit.
    assert!(realizable(buchi, "State: 0 0 0 0 {0} 0 {0}"));
    assert!(!realizable(buchi, "State: 0 0 0 {0} 0 0 {0}"));
}

#[test]
fn a_run_without_an_edge_is_rejected() {
    assert!(realizable("Acceptance: 0 t", "State: [1] 0 0"));
    assert!(!realizable("Acceptance: 0 t", "State: [0] 0 0"));
    assert!(!realizable("Acceptance: 0 t", "State: 0"));
}

#[test]
fn an_owner_picks_any_edge_that_can_be_taken() {
    for (owners, body, expected) in [
        ("1", "State: 0 [t] 0 {0} [t] 0", true),
        ("0", "State: 0 [1] 0 {0} [1] 0", false),
        ("0", "State: 0 [0] 0 {0} [0&!0] 0", true),
        ("1", "State: 0 [f] 0 {0} [0] 0", false),
        ("1 0", "State: 0 {0} [t] 1 State: 1", false),
        ("0 1", "State: 0 {0} [t] 0 [t] 1 State: 1", false),
    ] {
        for item in ["spot-state-player", "spot.state-player"] {
            assert_eq!(realizable(&format!("Acceptance: 1 Inf(0) {item}: {owners}"), body), expected, "{body}");
        }
    }
}

#[test]
fn an_unknown_header_item_gets_a_warning() {
    let header = "Acceptance: 0 t name: \"n\" properties: !complete spot.highlight.states: 0 1\nfirst-player: 1";
    let warnings = read(&automaton(header, "State: 0 [t] 0"), &Budget::unlimited()).unwrap().1;
    assert!(matches!(&warnings[..], [only] if only.line == Some(3) && only.message.contains("`first-player:`")));
}

#[test]
fn aliases_comments_and_complemented_colours_are_read() {
    let header =
        "Alias: @o 1 Alias: @n !@o /* a /* nested */ comment */ tool: \"x \\\" --BODY--\" Acceptance: 1 Fin(!0)";
    assert!(realizable(header, "State: 0 [@o] 0 {0} [@n] 0"));
    assert!(!realizable(header, "State: 0 [@o] 1 {0} [@n] 1 State: 1 \"b\" [t] 0"));
}

#[test]
fn acceptance_overrules_its_name() {
    let header = "acc-name: parity max even 1\nAcceptance: 1 f";
    assert!(!realizable(header, "State: 0 {0} [t] 0"));
    let warnings = |header| read(&automaton(header, "State: 0 [t] 0"), &Budget::unlimited()).unwrap().1;
    assert_eq!(warnings(header)[0].line, Some(2));
    assert_eq!(warnings("acc-name: parity min even 2 Acceptance: 2 Fin(1) & Inf(0)").len(), 1);
    assert_eq!(warnings("acc-name: parity max even 2 Acceptance: 2 Fin(1) & Inf(0)"), []);
}

#[test]
fn faults_have_their_line_and_kind() {
    let all = "Acceptance: 0 t";
    for (header, body, code, line, words) in [
        ("Acceptance: 2 Inf(0) & Inf(1)", "State: 0", Code::Unsupported, 2, "no parity condition"),
        (all, "State: 0\n[0] 0\n[1] 1\nState: 1", Code::Unsupported, 6, "nondeterministic"),
        (all, "State: 0 [t] 0&0", Code::Unsupported, 4, "alternating"),
        ("Start: 1", "State: 0", Code::Unsupported, 2, "several start states"),
        ("Inputs: 1", "State: 0", Code::Unsupported, 2, "`Inputs:`"),
        ("Acceptance: 0 t spot-state-player: 0 1", "State: 0", Code::Malformed, 2, "owners to 2 states"),
        ("Acceptance: 0 t spot-state-player: 2", "State: 0", Code::Malformed, 2, "a state's owner"),
        ("acc-name: all", "State: 0", Code::Malformed, 1, "no `Acceptance:`"),
        ("States: 4000000000 Acceptance: 0 t", "State: 0", Code::Malformed, 5, "state 1 is never listed"),
        (all, "State: 0\n[t] 1", Code::Malformed, 5, "state 1 is never listed"),
        (all, "State: 0\nState: 0", Code::Malformed, 5, "second time"),
        (all, "State: 0 [2] 0", Code::Malformed, 4, "no proposition 2"),
        (all, "State: 0 {0}", Code::Malformed, 4, "no colour 0"),
        (all, "State: 0 0 0 0", Code::Malformed, 4, "2^2 edges"),
        (all, "State: 0 [@a] 0", Code::Malformed, 4, "`@a`"),
        (all, "State: 0\n/* open\n", Code::Malformed, 5, "never closed"),
        (all, "State: 0 --ABORT--", Code::Malformed, 4, "gave up"),
    ] {
        let error = read(&automaton(header, body), &Budget::unlimited()).unwrap_err();
        assert_eq!((error.code, error.line), (code, Some(line)), "{header} {body}: {}", error.message);
        assert!(error.message.contains(words), "{}", error.message);
    }
}

/// Random automata in all four kinds of parity, against a game with a vertex for every value of the propositions.
#[test]
fn random_automata_have_the_winners_of_the_plain_game() {
    const STATES: u32 = 4;
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..400 {
        let (max, parity, colours) = (rng.bool(), rng.i64(0..2), rng.i64(1..6));
        let mut weakest_first: Vec<i64> = (0..colours).collect();
        if !max {
            weakest_first.reverse();
        }
        let no_colour = if max { -1 } else { colours };
        let accepts = |colour: i64| colour.rem_euclid(2) == parity;
        let condition =
            weakest_first.iter().fold(["f", "t"][usize::from(accepts(no_colour))].to_owned(), |rest, &c| {
                if accepts(c) { format!("({rest}) | Inf({c})") } else { format!("Fin({c}) & ({rest})") }
            });
        let name = format!("{} {} {colours}", if max { "max" } else { "min" }, ["even", "odd"][parity as usize]);
        let mut text = format!(
            "HOA: v1 AP: 3 \"a\" \"b\" \"c\" controllable-AP: 1 Start: 0 acc-name: parity {name} \
             Acceptance: {colours} {condition} --BODY--"
        );

        let mut plain = GameBuilder::new();
        for state in 0..STATES {
            plain.add_vertex(Player::Odd, 0, (0..4).map(|inputs| STATES + 3 * (4 * state + inputs)));
        }
        for state in 0..STATES {
            text += &format!("\nState: {state}");
            for inputs in 0..4 {
                let choice = plain.len() as u32;
                plain.add_vertex(Player::Even, 0, [choice + 1, choice + 2]);
                for output in 0..2 {
                    let marks: Vec<i64> = (0..rng.u8(..3)).map(|_| rng.i64(0..colours)).collect();
                    let decisive = *if max { marks.iter().max() } else { marks.iter().min() }.unwrap_or(&no_colour);
                    let target = rng.u32(..STATES);
                    plain.add_vertex(
                        Player::Even,
                        (10 + parity + if max { decisive } else { -decisive }) as u64,
                        [target],
                    );
                    let [a, b, c] = [inputs % 2, output, inputs / 2].map(|value| ["!", ""][value as usize]);
                    let marks: Vec<String> = marks.iter().map(i64::to_string).collect();
                    text += &format!(" [{a}0 & {b}1 & {c}2] {target} {{{}}}", marks.join(" "));
                }
            }
        }
        let (named, warnings) = read(&format!("{text} --END--"), &Budget::unlimited()).unwrap();
        assert_eq!(even_wins(&named.game, STATES as usize), even_wins(&plain.build(), STATES as usize), "{text}");
        assert_eq!(warnings, [], "{text}");
    }
}
