//! What worked with a release keeps working. `tests/data/released` has the examples and the manual's sources as they
//! were at each, with the results that it gave, less the wording of messages. Those files never change.

mod library;

use crate::support::{Folder, Run};
use serde_json::Value as Json;

fn run(arguments: &[&str]) -> Run {
    let mut command = Folder::new().command(arguments);
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released/0912f98"));
    Run::of(command, b"")
}

fn lines(text: &str) -> Json {
    text.lines().map(|line| serde_json::from_str::<Json>(line).unwrap()).collect()
}

/// Whether `now` says all that `then` did. Objects may have gained fields.
fn extends(now: &Json, then: &Json) -> bool {
    match (now, then) {
        (Json::Object(now), Json::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| extends(now, then)))
        }
        (Json::Array(now), Json::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| extends(now, then))
        }
        _ => now == then,
    }
}

#[test]
fn the_sources_give_the_results_that_they_gave() {
    let now: Json = serde_json::from_str(&run(&["check", "examples", "manual", "--format", "json"]).out).unwrap();
    let then = lines(include_str!("../data/released/0912f98/check.jsonl"));
    let (now, then) = (now["files"].as_array().unwrap(), then.as_array().unwrap());
    assert!(now.len() == then.len() && then.len() > 30);
    for (now, then) in now.iter().zip(then) {
        assert!(extends(now, then), "now {now}\nthen {then}");
    }
}

#[test]
fn decompositions_and_traces_keep_their_format() {
    run(&["verify", "game.pg", "decomposition.json"]).success();
    let decomposition = lines(&run(&["solve", "game.pg", "--decomposition"]).success());
    assert!(
        extends(&decomposition, &lines(include_str!("../data/released/0912f98/decomposition.json"))),
        "{decomposition}"
    );
    let trace = lines(&run(&["solve", "game.pg", "--tree", "succinct", "--trace"]).err);
    assert!(extends(&trace, &lines(include_str!("../data/released/0912f98/trace.jsonl"))), "{trace}");
}
