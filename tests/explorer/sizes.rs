use crate::explorer::{data_in, list, names, view};
use crate::support::Folder;
use serde_json::{Value, json};

fn ring(count: usize) -> String {
    (0..count).map(|vertex| format!("{vertex} {} {} {};\n", vertex % 3, vertex % 2, (vertex + 1) % count)).collect()
}

#[test]
fn a_large_game_is_solved_whole_and_drawn_around_the_chosen_vertex() {
    let folder = Folder::new();
    let html = folder.write("ring.pg", ring(50_000)).ok(&["view", "ring.pg", "--around", "7000"]);
    let model = &data_in(&html)["models"][0];
    assert_eq!(names(model), (6971..=7030).map(|vertex| vertex.to_string()).collect::<Vec<_>>());
    assert_eq!((&model["picture"]["total"], &model["picture"]["centre"]), (&json!(50_000), &json!(29)));
    assert_eq!(
        (&model["picture"]["vertices"][59]["beyond"], &model["game"]["Ok"]["wins"]),
        (&json!(1), &json!([50_000, 0]))
    );
    assert!(html.len() < 200_000, "{} bytes", html.len());
    folder.run(&["view", "ring.pg", "--around", "50000"]).refused(2, "has a vertex `50000`");
}

#[test]
fn three_hundred_vertices_are_drawn_whole_unless_their_edges_are_too_many() {
    let drawn = |edges: &str| {
        let source = format!("domain D = 0..299 game G over D {{ even = D edges = {{ s: D, t: D | {edges} }} }}");
        names(&view(&source, &[])["models"][0]).len()
    };
    assert_eq!((drawn("t == s / 2"), drawn("true")), (300, 15));
}

#[test]
fn a_vertex_of_a_game_given_by_sets_is_chosen_as_it_prints() {
    let source = "domain Pos = (x: 0..999, turn: bool)
      game Nim over Pos {
        even = { p: Pos | p.turn }
        edges = { p: Pos, q: Pos | q.turn != p.turn and q.x == p.x - 1 }
      }";
    let picture = &view(source, &["--around", "Nim.(x:500, turn: true)"])["models"][0]["picture"];
    assert_eq!(picture["vertices"][crate::explorer::index(&picture["centre"])]["short"], "(500, true)");
}

#[test]
fn what_is_too_large_to_list_says_so() {
    let source = "domain D = 0..2305843009213693951
      game G over D { even = D edges = { s: D, t: D | t == s } }
      system Big over D { nu X = X & { s: D | s < 5 } }";
    let page = view(source, &[]);
    assert!(page["models"][0]["refusal"].as_str().unwrap().contains("2305843009213693952 vertices"));
    assert_eq!(page["models"][0]["counts"][2], json!(["win(G, even)", "2305843009213693952"]));
    let system = &page["systems"][0];
    assert!(system["refusal"].as_str().unwrap().contains("too many to list"));
    assert_eq!(page["results"][0]["value"]["text"], "{0, 1, 2, 3, 4}");
}

#[test]
fn a_long_run_is_capped() {
    let lines: String = (0..24).map(|vertex| format!("{vertex}: even {vertex} -> {vertex}\n")).collect();
    let run = &view(&format!("game G {{ {lines} }}"), &["--no-prune"])["models"][0]["game"]["Ok"]["run"];
    assert_eq!((list(&run["steps"]).len(), &run["cut"]), (2000, &json!("long traces are capped")));
}

#[test]
fn models_past_the_fortieth_are_counted() {
    let page = view(&(0..45).map(|name| format!("graph M{name} {{ a -> a }}\n")).collect::<String>(), &[]);
    assert_eq!((list(&page["models"]).len(), &page["omitted"]), (40, &Value::from(5)));
}
