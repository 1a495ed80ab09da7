//! The built-in functions, as users see them.

#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// How many of the parameters must be given.
    pub required: usize,
    pub result: &'static str,
    pub doc: &'static str,
}

impl Builtin {
    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

const fn builtin(
    name: &'static str,
    parameters: &'static [&'static str],
    result: &'static str,
    doc: &'static str,
) -> Builtin {
    Builtin { name, parameters, required: parameters.len(), result, doc }
}

pub(crate) static BUILTINS: &[Builtin] = &[
    builtin("count", &["set"], "int", "The number of elements of a set."),
    builtin("converse", &["relation"], "set (B, A)", "A relation with each pair turned round."),
    builtin("depth", &["system"], "int", "The alternation depth of a system."),
    builtin("clamp", &["number", "range"], "range", "The number, or the nearer end of the range if it lies outside."),
    Builtin {
        required: 1,
        ..builtin(
            "edges",
            &["model", "label"],
            "set (G, G)",
            "The edges of a graph or game; with a label, a graph's edges that carry it. For a concurrent game, \
             the tuples (state, Even's move, Odd's move, successor).",
        )
    },
    builtin(
        "initial",
        &["model"],
        "G",
        "The initial vertex: the first one listed, or the one that a loaded file names.",
    ),
    builtin("owned", &["game", "player"], "set G", "The vertices where the player moves."),
    builtin("priority", &["game", "number"], "set G", "The vertices of that priority."),
    builtin(
        "cpre",
        &["game", "player", "target"],
        "set G",
        "The vertices from which the player can force the next one to be in the target.",
    ),
    builtin(
        "attr",
        &["game", "player", "target"],
        "set G",
        "The vertices from which the player can force a visit to the target.",
    ),
    builtin("win", &["game", "player"], "set G", "The player's winning region."),
    builtin(
        "sure",
        &["game", "player"],
        "set C",
        "The states of a concurrent game where some strategy of the player wins every play.",
    ),
    builtin(
        "almost",
        &["game", "player"],
        "set C",
        "The states of a concurrent game where some strategy of the player wins with probability 1.",
    ),
    builtin(
        "limit",
        &["game", "player"],
        "set C",
        "The states of a concurrent game where the player can win with probability as close to 1 as desired.",
    ),
    builtin(
        "moves",
        &["game", "player"],
        "set (C, move C)",
        "The pairs of a state of a concurrent game and a move that the player has there.",
    ),
];
