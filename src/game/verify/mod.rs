//! Checks a solution, anyone's. Nothing here is shared with the solver, so that one fault cannot hide itself.
//!
//! This file checks regions and moves, `cycles` looks for a cycle that the wrong player wins, and `decomposition`
//! checks attractor decompositions.

mod cycles;
mod decomposition;

pub(crate) use decomposition::verify_decompositions;

use super::{Claim, ParityGame, Player};
use crate::budget::{Budget, Stop};

/// The most vertices that a message lists.
const LISTED: usize = 12;

/// Why a solution proves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Unsolved(Vec<u32>),
    /// The owner is said to win, but is given no move.
    NoMove {
        vertex: u32,
    },
    /// `to` is not a successor, and may not even be a vertex.
    IllegalMove {
        vertex: u32,
        to: u32,
    },
    /// The edge leads out of `winner`'s region, and is either that player's move or open to the opponent.
    Escape {
        winner: Player,
        vertex: u32,
        to: u32,
    },
    /// The opponent of `winner` can repeat this cycle, whose first vertex has the deciding priority.
    LosingCycle {
        winner: Player,
        cycle: Vec<u32>,
    },
    /// A decomposition breaks its definition at this node, and perhaps at a vertex.
    BadNode {
        winner: Player,
        node: usize,
        vertex: Option<u32>,
        what: &'static str,
    },
}

/// The first few of `vertices`, and how many more there are.
pub(crate) fn abridged(vertices: &[u32], separator: &str, name: impl Fn(u32) -> String) -> String {
    let mut names: Vec<String> = vertices.iter().take(LISTED).map(|&vertex| name(vertex)).collect();
    names.extend((vertices.len() > LISTED).then(|| format!("... ({} more)", vertices.len() - LISTED)));
    names.join(separator)
}

impl Flaw {
    /// The kind of failure, then what happens where. `name` spells a vertex.
    pub fn describe(&self, game: &ParityGame, name: impl Fn(u32) -> String) -> String {
        let list = |vertices: &[u32], separator| abridged(vertices, separator, &name);
        match *self {
            Flaw::Unsolved(ref vertices) => format!("unsolved vertex: no winner is given for {}", list(vertices, ", ")),
            Flaw::NoMove { vertex } => {
                format!(
                    "missing move: {} is said to win its own vertex {}, but not how",
                    game.owner(vertex),
                    name(vertex)
                )
            }
            Flaw::IllegalMove { vertex, to } if to as usize >= game.len() => {
                format!("illegal move: the move at vertex {} leads to no vertex of the game", name(vertex))
            }
            Flaw::IllegalMove { vertex, to } => {
                format!("illegal move: there is no edge from {} to {}", name(vertex), name(to))
            }
            Flaw::Escape { winner, vertex, to } => {
                let (owner, from, to) = (game.owner(vertex), name(vertex), name(to));
                let how =
                    if owner == winner { format!("{owner}'s own move goes") } else { format!("{owner} can move") };
                format!("{winner}'s region can be left: {how} from {from} to {to}, which is outside it")
            }
            Flaw::LosingCycle { winner, ref cycle } => format!(
                "losing cycle: against {winner}'s moves, {} can repeat {} -> {first}, where the deciding priority, that of {first}, is {}",
                winner.opponent(),
                list(cycle, " -> "),
                if winner == Player::Even { "odd" } else { "even" },
                first = name(cycle[0]),
            ),
            Flaw::BadNode { winner, node, vertex, what } => {
                let subject = vertex.map_or("it".into(), |vertex| format!("vertex {}", name(vertex)));
                format!("node {node} of {winner}'s decomposition is wrong: {subject} {what}")
            }
        }
    }
}

/// Finds a flaw, unless every vertex has a winner and both players' moves win their regions.
pub(crate) fn verify_strategies(
    game: &ParityGame,
    claim: impl Fn(u32) -> Option<Claim>,
    budget: &Budget,
) -> Result<Option<Flaw>, Stop> {
    let Some(claims) = game.vertices().map(&claim).collect::<Option<Vec<Claim>>>() else {
        return Ok(Some(Flaw::Unsolved(game.vertices().filter(|&vertex| claim(vertex).is_none()).collect())));
    };
    // The moves that remain possible. One that is given for the losing owner is beside the point.
    let moves = |vertex: u32| match &claims[vertex as usize] {
        Claim { winner, choice } if *winner == game.owner(vertex) => choice.as_slice(),
        _ => game.successors(vertex),
    };
    for (vertex, &Claim { winner, choice }) in (0..).zip(&claims) {
        budget.spend(1 + game.successors(vertex).len() as u64)?;
        match choice {
            None if winner == game.owner(vertex) => return Ok(Some(Flaw::NoMove { vertex })),
            Some(to) if !game.successors(vertex).contains(&to) => return Ok(Some(Flaw::IllegalMove { vertex, to })),
            _ => {}
        }
    }
    for (vertex, &Claim { winner, .. }) in (0..).zip(&claims) {
        budget.spend(1 + moves(vertex).len() as u64)?;
        if let Some(&to) = moves(vertex).iter().find(|&&to| claims[to as usize].winner != winner) {
            return Ok(Some(Flaw::Escape { winner, vertex, to }));
        }
    }
    let is_bad = |vertex: u32| Player::of(game.priority(vertex)) != claims[vertex as usize].winner;
    let cycle = cycles::find_bad_cycle(game, moves, is_bad, budget)?;
    Ok(cycle.map(|cycle| Flaw::LosingCycle { winner: claims[cycle[0] as usize].winner, cycle }))
}
