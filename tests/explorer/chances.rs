use crate::explorer::{SNOWBALL, index, list, view};
use serde_json::{Value, json};
use std::fmt::Write;

fn samples(model: &Value, player: usize) -> impl Iterator<Item = (f64, Vec<f64>)> {
    list(&model["concurrent"]["Ok"]["chances"][player]["Ok"]["samples"]).iter().map(|sample| {
        (sample["epsilon"].as_f64().unwrap(), list(&sample["chances"]).iter().map(|x| x.as_f64().unwrap()).collect())
    })
}

#[test]
fn the_runner_gets_home_with_chance_one_over_one_plus_epsilon_but_not_at_zero() {
    let model = &view(SNOWBALL, &[])["models"][0];
    let game = &model["concurrent"]["Ok"];
    let standings: Vec<&Value> = list(&game["states"]).iter().map(|state| &state["standing"]).collect();
    assert_eq!(json!(standings), json!([[0, "limit"], [0, "sure"], [0, "sure"], [1, "sure"]]));
    assert_eq!(game["states"][0]["ranking"]["Ok"]["weights"], json!(["weight 1", "weight ε"]));
    assert_eq!(game["chances"][1], Value::Null);
    assert_eq!(samples(model, 0).last().unwrap().0, 0.0);
    for (epsilon, chances) in samples(model, 0) {
        let expected = if epsilon == 0.0 { 0.0 } else { 1.0 / (1.0 + epsilon) };
        assert!((chances[0] - expected).abs() < 1e-9 && chances[1..] == [1.0, 1.0, 0.0], "{epsilon}: {chances:?}");
    }
}

#[test]
fn a_risk_that_is_taken_many_times_gets_a_smaller_epsilon() {
    let source = "concurrent game C {
      far: 1 { hide, wait -> far  hide, throw -> near  run, wait -> near  run, throw -> wet }
      near: 1 { hide, wait -> far  hide, throw -> home  run, wait -> home  run, throw -> wet }
      home: 2 -> home
      wet: 1 -> wet
    }";
    let model = &view(source, &[])["models"][0];
    assert_eq!(model["concurrent"]["Ok"]["chances"][0]["Ok"]["powers"], json!([[0, 2], [0, 1], [0], [0]]));
    for (epsilon, chances) in samples(model, 0).filter(|&(epsilon, _)| epsilon > 0.0) {
        assert!(chances[0] >= 1.0 - 2.0 * epsilon && chances[0] < 1.0, "{epsilon}: {chances:?}");
    }
}

#[test]
fn only_a_reachability_game_has_chances() {
    let chances = |source: &str| view(source, &[])["models"][0]["concurrent"]["Ok"]["chances"].clone();
    assert_eq!(chances(&SNOWBALL.replace("2 -> home", "2 -> hiding")), json!([null, null]));
    // A good priority that can be seen only once changes nothing.
    let with_prelude = SNOWBALL.replace("Snowball {", "Snowball {\n start: 4 -> hiding");
    let from_start = |sample: &Value| sample["chances"][0].clone();
    let curve = |source: &str| list(&chances(source)[0]["Ok"]["samples"]).iter().map(from_start).collect::<Vec<_>>();
    assert_eq!(curve(&with_prelude), curve(SNOWBALL));
}

/// `tables[state][own move][reply]` lists successors. The last two states are the goal and a sink.
type Tables = Vec<Vec<Vec<Vec<usize>>>>;

fn random_tables(random: &mut fastrand::Rng) -> Tables {
    let states = random.usize(3..7);
    let mut tables = Tables::new();
    for _ in 2..states {
        let (own, other) = (random.usize(2..4), random.usize(2..4));
        let mut cell = || {
            let first = random.usize(..states);
            if random.u8(..6) == 0 { vec![first, (first + 1) % states] } else { vec![first] }
        };
        tables.push((0..own).map(|_| (0..other).map(|_| cell()).collect()).collect());
    }
    tables.extend([states - 2, states - 1].map(|state| vec![vec![vec![state]]]));
    tables
}

fn declaration(name: usize, tables: &Tables, player: usize) -> String {
    let mut text = format!("concurrent game G{name} {{\n");
    for (state, table) in tables.iter().enumerate() {
        writeln!(text, "  s{state}: {} {{", 1 + player + usize::from(state == tables.len() - 2)).unwrap();
        for (own, row) in table.iter().enumerate() {
            for (other, cell) in row.iter().enumerate() {
                let (even, odd) = if player == 0 { (own, other) } else { (other, own) };
                let successors: Vec<String> = cell.iter().map(|next| format!("s{next}")).collect();
                writeln!(text, "    a{even}, b{odd} -> {}", successors.join(", ")).unwrap();
            }
        }
        text += "  }\n";
    }
    text + "}\n"
}

/// Tries every positional way to reply, and plays each out for 2^60 rounds by squaring its matrix.
fn worst_case(tables: &Tables, weights: &[Vec<f64>]) -> Vec<f64> {
    let states = tables.len();
    let mut least = vec![1.0f64; states];
    for mut replies in 0..tables.iter().map(|table| table[0].len()).product() {
        let mut matrix = vec![vec![0.0; states]; states];
        for (state, table) in tables.iter().enumerate() {
            for (row, weight) in table.iter().zip(&weights[state]) {
                let cell = &row[replies % row.len()];
                cell.iter().for_each(|&next| matrix[state][next] += weight / cell.len() as f64);
            }
            replies /= table[0].len();
        }
        for _ in 0..60 {
            for row in &mut matrix {
                let total: f64 = row.iter().sum();
                row.iter_mut().for_each(|entry| *entry /= total);
            }
            let entry = |row: &Vec<f64>, to: usize| row.iter().zip(&matrix).map(|(a, next)| a * next[to]).sum();
            matrix = matrix.iter().map(|row| (0..states).map(|to| entry(row, to)).collect()).collect();
        }
        least.iter_mut().zip(&matrix).for_each(|(least, row)| *least = least.min(row[states - 2]));
    }
    least
}

#[test]
fn chances_are_the_worst_over_all_replies_and_tend_to_one() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut limit_only = 0;
    for player in [0, 1, 0, 1, 0, 1] {
        let games: Vec<Tables> = (0..40).map(|_| random_tables(&mut random)).collect();
        let source: String = games.iter().enumerate().map(|(name, tables)| declaration(name, tables, player)).collect();
        let page = view(&source, &[]);
        assert_eq!(list(&page["models"]).len(), games.len());
        for (tables, model) in games.iter().zip(list(&page["models"])) {
            let (game, text) = (&model["concurrent"]["Ok"], declaration(0, tables, player));
            for (epsilon, chances) in samples(model, player).filter(|(epsilon, _)| [0.3, 0.001, 0.0].contains(epsilon))
            {
                let weight = |power: &Value| power.as_i64().map_or(0.0, |power| epsilon.powi(power as i32));
                let powers = list(&game["chances"][player]["Ok"]["powers"]);
                let weights: Vec<Vec<f64>> = powers.iter().map(|own| list(own).iter().map(weight).collect()).collect();
                for (state, expected) in worst_case(tables, &weights).into_iter().enumerate() {
                    let (chance, standing) = (chances[state], &game["states"][state]["standing"]);
                    assert!(
                        (chance - expected).abs() < 1e-6,
                        "s{state} at {epsilon}: {chance}, not {expected}\n{text}"
                    );
                    let mode = standing[1].as_str().filter(|_| index(&standing[0]) == player);
                    assert_eq!(chance == 1.0, matches!(mode, Some("sure" | "almost")), "s{state}\n{text}");
                    if mode == Some("limit") && epsilon == 0.001 {
                        assert!(chance > 0.95, "s{state}: {chance}\n{text}");
                        limit_only += 1;
                    }
                }
            }
        }
    }
    assert!(limit_only >= 20, "only {limit_only} states needed an ε");
}
