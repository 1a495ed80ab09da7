//! Both players' attractor decompositions as JSON. Nodes are a flat list, since they may nest a million deep.

use super::InputError;
use super::pgsolver::NamedGame;
use crate::diagnostic::Code;
use crate::engine::PerPlayer;
use crate::game::{Decomposition, Node, Player};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    version: u64,
    even: Side,
    odd: Side,
}

#[derive(Serialize, Deserialize)]
struct Side {
    tree: Option<String>,
    strahler_number: Option<u32>,
    nodes: Vec<JsonNode>,
}

#[derive(Serialize, Deserialize)]
struct JsonNode {
    parent: Option<usize>,
    priority: u128,
    #[serde(default)]
    top: Vec<u64>,
    #[serde(default)]
    attracted: Vec<u64>,
}

/// A decomposition with what its file says about its shape, which may be wrong too.
pub(crate) struct Stated {
    pub decomposition: Decomposition,
    pub tree: Option<String>,
    pub strahler_number: Option<u32>,
}

pub(crate) fn write(named: &NamedGame, both: &PerPlayer<Decomposition>, out: &mut dyn Write) -> io::Result<()> {
    let ids = |vertices: &[u32]| vertices.iter().map(|&vertex| named.id(vertex)).collect();
    let node = |node: &Node| JsonNode {
        parent: node.parent,
        priority: node.priority,
        top: ids(&node.top),
        attracted: ids(&node.attracted),
    };
    let side = |player| Side {
        tree: both[player].tree().map(|tree| tree.to_string()),
        strahler_number: Some(both[player].strahler_number()),
        nodes: both[player].nodes.iter().map(node).collect(),
    };
    serde_json::to_writer(&mut *out, &File { version: VERSION, even: side(Player::Even), odd: side(Player::Odd) })?;
    writeln!(out)
}

pub(crate) fn read(bytes: &[u8], named: &NamedGame) -> Result<[Stated; 2], InputError> {
    let file: File = serde_json::from_slice(bytes).map_err(|error| {
        InputError::malformed(error.line() as u64, format!("this is not a decomposition: {error}"))
            .hint("`nfe solve --decomposition` shows the form")
    })?;
    if file.version != VERSION {
        let message = format!("this decomposition has version {}, but only version {VERSION} is known", file.version);
        return Err(InputError::new(Code::Unsupported, None, message).hint("a newer nfe may read it"));
    }
    let vertex = |id: u64| {
        let unknown = || InputError::new(Code::Malformed, None, format!("the game has no vertex {id}"));
        named.vertex(id).ok_or_else(|| unknown().hint("is this the decomposition of another game?"))
    };
    let vertices = |ids: Vec<u64>| ids.into_iter().map(vertex).collect::<Result<_, _>>();
    let node = |JsonNode { parent, priority, top, attracted }| -> Result<Node, InputError> {
        Ok(Node { parent, priority, top: vertices(top)?, attracted: vertices(attracted)? })
    };
    let side = |Side { tree, strahler_number, nodes }| -> Result<Stated, InputError> {
        let nodes = nodes.into_iter().map(node).collect::<Result<_, _>>()?;
        Ok(Stated { decomposition: Decomposition { nodes }, tree, strahler_number })
    };
    Ok([side(file.even)?, side(file.odd)?])
}
