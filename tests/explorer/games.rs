use crate::explorer::{has, index, list, members, view};
use serde_json::{Value, json};
use std::fmt::Write;

#[test]
fn every_tab_agrees_with_the_built_in_winning_region() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut source = String::new();
    for name in 0..40 {
        let count = random.usize(1..14);
        writeln!(source, "game G{name} {} {{", if random.bool() { "min" } else { "" }).unwrap();
        for vertex in 0..count {
            let successors: Vec<String> =
                (0..random.usize(1..4)).map(|_| format!("v{}", random.usize(..count))).collect();
            let owner = if random.bool() { "even" } else { "odd" };
            writeln!(source, "  v{vertex}: {owner} {} -> {}", random.u8(..7), successors.join(", ")).unwrap();
        }
        writeln!(source, "}}\nshow win(G{name}, even)").unwrap();
    }
    for model in list(&view(&source, &[])["models"]) {
        let (game, picture) = (&model["game"]["Ok"], &model["picture"]);
        let (vertices, region) = (list(&picture["vertices"]), &model["sets"][0]["members"]);
        let winner = |vertex: usize| usize::from(!has(region, vertex));
        assert_eq!(&game["won_by_even"], region);
        for (from, choice) in list(&game["strategy"]).iter().enumerate() {
            assert_eq!(choice.is_null(), vertices[from]["owner"] != winner(from));
            let is_edge = list(&picture["edges"]).iter().any(|edge| edge["from"] == from && &edge["to"] == choice);
            assert!(choice.is_null() || is_edge && winner(index(choice)) == winner(from));
        }
        for (player, parts) in list(&game["decompositions"]["Ok"]).iter().enumerate() {
            let held = list(parts).iter().flat_map(|part| list(&part["top"]).iter().chain(list(&part["attracted"])));
            let mut held: Vec<usize> = held.map(index).collect();
            held.sort_unstable();
            assert!(held.into_iter().eq((0..vertices.len()).filter(|&vertex| winner(vertex) == player)));
            for part in list(parts).iter().filter(|part| part["top"] != json!([])) {
                assert!(list(&part["top"]).iter().any(|top| vertices[index(top)]["priority"] == part["priority"]));
            }
        }
        let last = list(&game["run"]["steps"]).last().unwrap();
        assert_eq!((&last["kind"], &game["run"]["cut"]), (&json!("return"), &Value::Null));
        assert!((0..vertices.len()).all(|vertex| has(&last["subgame"], vertex) == (last["player"] == winner(vertex))));
    }
}

#[test]
fn the_files_own_sets_come_before_the_built_in_ones() {
    let source = "game G { a: even 2 -> b  b: odd 1 -> a, c  c: odd 3 -> c }
      let Low = G - {c}
      let Count = 3
      system over G { mu Reach = {c} | <edges(G)> Reach }
      show Low
      show Reach - Low";
    let model = &view(source, &[])["models"][0];
    let told = |set: &Value| format!("{}: {}", set["name"].as_str().unwrap(), members(model, &set["members"]).concat());
    let expected = "Low: ab; Reach: abc; Reach - Low: c; \
                    win(G, even): ; win(G, odd): abc; owned(G, even): a; owned(G, odd): bc";
    assert_eq!(list(&model["sets"]).iter().map(told).collect::<Vec<_>>().join("; "), expected);
}

#[test]
fn a_vertex_has_the_line_that_leaves_it_whatever_the_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let page = view(&["graph M {", "  a -go-> b, c", "  a -on-> b", "  b -> a", "}"].join(end), &[]);
        let picture = &page["models"][0]["picture"];
        assert_eq!(
            list(&picture["vertices"]).iter().map(|vertex| index(&vertex["line"])).collect::<Vec<_>>(),
            [2, 4, 2]
        );
        assert_eq!(
            (&picture["edges"][0]["label"], &page["source"][3]),
            (&json!(["go", "on"]), &json!([4, "  b -> a"]))
        );
    }
}
