use crate::explorer::{index, list, members, view};
use serde_json::{Value, json};
use std::fmt::Write;

const BUCHI: &str = "domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
system Buchi over Node {
  nu X = Y
  mu Y = ({b, c} & <next> X) | <next> Y
}";

#[test]
fn the_steps_are_those_of_the_textbook() {
    let page = view(BUCHI, &[]);
    let told = |step: &Value| {
        let changes = |sign: &str, side: &str| {
            list(&step[side]["first"])
                .iter()
                .map(|name| format!(" {sign}{}", name.as_str().unwrap()))
                .collect::<String>()
        };
        let name = ["X", "Y"][index(&step["variable"])];
        format!("{name} {}{}{}", step["kind"].as_str().unwrap(), changes("+", "entered"), changes("-", "left"))
    };
    let steps: Vec<String> = list(&page["systems"][0]["steps"]).iter().map(told).collect();
    let expected = "X start, Y start, Y change +b +c, Y change +a, Y stable, X change -d, \
                    Y start, Y change +b, Y change +a, Y stable, X change -c, \
                    Y start, Y change +b, Y change +a, Y stable, X stable";
    assert_eq!(steps.join(", "), expected);

    let relation = &page["models"][0];
    assert_eq!((&relation["name"], &relation["kind"]), (&json!("next"), &json!("relation")));
    assert_eq!(members(relation, &relation["timelines"][0]["members"][2]), ["b", "c"]);
}

#[test]
fn a_change_in_a_map_names_its_key() {
    let page = view("domain K = {p, q} domain L = 0..3 system { mu M: K -> L = {p -> 2, q -> M(p)} }", &[]);
    let steps = &page["systems"][0]["steps"];
    assert_eq!(
        [1, 2].map(|step| steps[step]["entered"]["first"].clone()),
        [json!(["(p) 0 → 2"]), json!(["(q) 0 → 2"])]
    );
}

fn random_side(random: &mut fastrand::Rng, variables: &[String], depth: u32) -> String {
    let kind = random.usize(if depth == 0 { 0..3 } else { 2..8 });
    let mut inner = || random_side(random, variables, depth - 1);
    match kind {
        0 => format!("{{{}, {}}}", random.u8(..6), random.u8(..6)),
        1 | 2 => random.choice(variables).unwrap().clone(),
        3 => format!("<r> {}", inner()),
        4 => format!("[r] {}", inner()),
        5 => format!("({} & {})", inner(), inner()),
        _ => format!("({} | {})", inner(), inner()),
    }
}

#[test]
fn the_iteration_ends_in_the_solvers_solution() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..8 {
        let pairs: Vec<String> = (0..9).map(|_| format!("({}, {})", random.u8(..6), random.u8(..6))).collect();
        let mut source = format!("domain D = 0..5\nlet r: set (D, D) = {{{}}}\n", pairs.join(", "));
        for system in 0..30 {
            let variables: Vec<String> = (0..random.usize(1..5)).map(|n| format!("X{system}_{n}")).collect();
            source += "system over D {\n";
            for variable in &variables {
                let sign = if random.bool() { "mu" } else { "nu" };
                writeln!(source, "  {sign} {variable} = {}", random_side(&mut random, &variables, 3)).unwrap();
            }
            source += "}\n";
        }
        let page = view(&source, &[]);
        assert_eq!(list(&page["systems"]).len(), 30);
        for system in list(&page["systems"]) {
            assert_eq!(system["cut"], Value::Null, "{source}");
            for (position, variable) in list(&system["variables"]).iter().enumerate() {
                let last = list(&system["steps"]).iter().rfind(|step| step["variable"] == position).unwrap();
                assert_eq!(last["value"], variable["solution"], "{} in\n{source}", variable["name"]);
            }
        }
    }
}

#[test]
fn a_long_iteration_is_capped_and_the_solution_still_shown() {
    let page = view("domain L = 0..9999 system { mu N: L = clamp(N + 1, L) }", &[]);
    let system = &page["systems"][0];
    assert_eq!((list(&system["steps"]).len(), &system["cut"]), (2000, &json!("long traces are capped")));
    assert_eq!(system["variables"][0]["solution"], "9999");
}
