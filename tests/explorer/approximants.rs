use crate::explorer::{index, list, members, view};
use serde_json::{Value, json};
use std::fmt::Write;

const BUCHI: &str = "domain Node = {a, b, c, d}
let next: set (Node, Node) = {(a, b), (b, a), (b, c), (c, d), (d, d)}
system Buchi over Node {
  nu X = Y
  mu Y = ({b, c} & <next> X) | <next> Y
}";

/// The levels that a page comes with, each with its system and its path.
fn levels(page: &Value) -> impl Iterator<Item = (usize, Vec<usize>, &Value)> {
    list(&page["replies"]).iter().filter_map(|entry| {
        let question = entry[0].get("Level")?;
        Some((index(&question[0]), list(&question[1]).iter().map(index).collect(), &entry[1]["Ok"]))
    })
}

#[test]
fn the_steps_are_those_of_the_textbook() {
    let page = view(BUCHI, &[]);
    let told = |step: &Value| {
        let changes = |sign: &str, side: &str| {
            list(&step[side]["first"])
                .iter()
                .map(|name| format!("{sign}{}", name.as_str().unwrap()))
                .collect::<String>()
        };
        changes("+", "entered") + &changes("-", "left")
    };
    let mut tree: Vec<String> = levels(&page)
        .map(|(_, path, level)| {
            format!("{path:?}{}", list(&level["steps"]).iter().map(told).collect::<Vec<_>>().join(" "))
        })
        .collect();
    tree.sort();
    assert_eq!(tree, ["[0] +b+c +a", "[1] +b +a", "[2] +b +a", "[] -d -c"]);

    let relation = &page["models"][0];
    assert_eq!((&relation["name"], &relation["kind"]), (&json!("next"), &json!("relation")));
    let inner_at_start = &levels(&page).next().unwrap().2["steps"][0]["values"][1];
    assert_eq!(members(relation, &inner_at_start["members"][0][1]), ["a", "b", "c"]);
}

#[test]
fn a_change_in_a_map_names_its_key() {
    let page = view("domain K = {p, q} domain L = 0..3 system { mu M: K -> L = {p -> 2, q -> M(p)} }", &[]);
    let steps = &levels(&page).next().unwrap().2["steps"];
    assert_eq!(
        [1, 2].map(|step| steps[step]["entered"]["first"].clone()),
        [json!(["(p) 0 → 2"]), json!(["(q) 0 → 2"])]
    );
}

/// Sets of 0..5 are bits, and a side is a function of the variables.
type Side = Box<dyn Fn(&[u8]) -> u8>;

fn random_side(random: &mut fastrand::Rng, names: &[String], successors: [u8; 6], depth: u32) -> (String, Side) {
    let kind = random.usize(if depth == 0 { 0..3 } else { 2..8 });
    if kind == 0 {
        let [a, b] = [random.u8(..6), random.u8(..6)];
        return (format!("{{{a}, {b}}}"), Box::new(move |_| 1 << a | 1 << b));
    } else if kind < 3 {
        let variable = random.usize(..names.len());
        return (names[variable].clone(), Box::new(move |values| values[variable]));
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| random_side(random, names, successors, depth - 1));
    let some = move |set: u8| (0..6).map(|from| u8::from(successors[from] & set != 0) << from).sum::<u8>();
    match kind {
        3 => (format!("<r> {left}"), Box::new(move |values| some(a(values)))),
        4 => (format!("[r] {left}"), Box::new(move |values| 63 & !some(!a(values)))),
        5 => (format!("({left} & {right})"), Box::new(move |values| a(values) & b(values))),
        _ => (format!("({left} | {right})"), Box::new(move |values| a(values) | b(values))),
    }
}

/// By naive nested iteration: the values of all variables at each step of the first that `outer` has none for.
fn steps(equations: &[(bool, Side)], outer: &[u8]) -> Vec<Vec<u8>> {
    let Some((is_least, side)) = equations.get(outer.len()) else { return vec![outer.to_vec()] };
    let (mut all, mut value) = (Vec::new(), if *is_least { 0 } else { 63 });
    loop {
        all.extend(steps(equations, &[outer, &[value]].concat()).pop());
        if std::mem::replace(&mut value, side(all.last().unwrap())) == value {
            return all;
        }
    }
}

#[test]
fn every_level_is_that_of_naive_nested_iteration() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..5 {
        let pairs: Vec<(usize, u8)> = (0..9).map(|_| (random.usize(..6), random.u8(..6))).collect();
        let mut successors = [0; 6];
        pairs.iter().for_each(|&(from, to)| successors[from] |= 1 << to);
        let mut source = format!(
            "domain D = 0..5\nlet r: set (D, D) = {}\n",
            format!("{pairs:?}").replace('[', "{").replace(']', "}")
        );
        let mut systems = Vec::new();
        for system in 0..25 {
            let names: Vec<String> = (0..random.usize(1..5)).map(|n| format!("X{system}_{n}")).collect();
            source += "system over D {\n";
            let equation = |name| {
                let (is_least, (text, side)) = (random.bool(), random_side(&mut random, &names, successors, 3));
                writeln!(source, "  {} {name} = {text}", if is_least { "mu" } else { "nu" }).unwrap();
                (is_least, side)
            };
            systems.push(names.iter().map(equation).collect::<Vec<_>>());
            source += "}\n";
        }
        let page = view(&source, &[]);
        assert!(levels(&page).count() > 25);
        for (system, path, level) in levels(&page).filter(|(.., level)| level["was_stopped"] == false) {
            let outer = path
                .iter()
                .fold(Vec::new(), |outer, &step| steps(&systems[system], &outer)[step][..=outer.len()].to_vec());
            let bits = |value: &Value| {
                members(&page["models"][0], &value["members"][0][1])
                    .iter()
                    .map(|name| 1 << name.parse::<u8>().unwrap())
                    .sum()
            };
            let values =
                |step: &Value| outer.iter().copied().chain(list(&step["values"]).iter().map(bits)).collect::<Vec<u8>>();
            assert_eq!(
                list(&level["steps"]).iter().map(values).collect::<Vec<_>>(),
                steps(&systems[system], &outer),
                "{system} {path:?} in\n{source}"
            );
        }
    }
}

#[test]
fn a_long_iteration_is_capped_and_the_solution_still_shown() {
    let page = view("domain L = 0..9999 system { mu N: L = clamp(N + 1, L) }", &[]);
    let (_, _, level) = levels(&page).next().unwrap();
    assert_eq!((list(&level["steps"]).len(), &level["cut"]), (2000, &json!("long traces are capped")));
    assert_eq!(page["results"][0]["value"]["text"], "9999");
}
