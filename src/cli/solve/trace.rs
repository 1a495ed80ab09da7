//! `nfe solve --trace`: the recursion as JSON Lines.

use crate::engine::StepKind;
use crate::formats::pgsolver::NamedGame;
use crate::game::{Event, Player};
use serde_json::{Value, json};

pub(super) fn line(named: &NamedGame, event: &Event<'_>) -> Value {
    let ids = |vertices: &[u32]| {
        let mut ids: Vec<u64> = vertices.iter().map(|&vertex| named.id(vertex)).collect();
        ids.sort_unstable();
        ids
    };
    let name = match event.kind {
        StepKind::Call => "call",
        StepKind::Push { .. } => "descend",
        StepKind::Pop(_) => "remove",
        StepKind::Return { .. } => "return",
    };
    let mut line = json!({
        "version": 1,
        "event": name,
        "depth": event.depth,
        "priority": event.priority,
        "player": if Player::of(event.priority) == Player::Even { "even" } else { "odd" },
        "even_place": event.places[Player::Even],
        "odd_place": event.places[Player::Odd],
        "subgame": ids(event.subgame),
    });
    match event.kind {
        StepKind::Call => {}
        StepKind::Push { .. } | StepKind::Pop(_) => {
            line["target"] = json!(ids(event.target));
            line["attractor"] = json!(ids(event.attractor));
        }
        StepKind::Return { certain } => {
            line["certain"] = json!({ "even": certain[Player::Even], "odd": certain[Player::Odd] });
        }
    }
    line
}
