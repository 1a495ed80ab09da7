//! Parity games and their solutions.

use crate::budget::Budget;
use crate::engine::{Player, Stats};
use crate::game::{self, Claim, GameBuilder, ParityGame};
use std::fmt;

/// A parity game on the vertices `0..len()`.
///
/// Even wins a play if the highest priority seen infinitely often is even. A player who cannot move loses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game(pub(super) ParityGame);

/// A vertex has a successor that is not a vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownSuccessor {
    vertex: usize,
    successor: usize,
}

impl fmt::Display for UnknownSuccessor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "vertex {} has the successor {}, which is not a vertex", self.vertex, self.successor)
    }
}

impl std::error::Error for UnknownSuccessor {}

impl Game {
    /// The game with these vertices, each given as its owner, its priority and its successors.
    ///
    /// ```
    /// use nfe::{Game, Player};
    ///
    /// assert_eq!(Game::new([(Player::Even, 2, [0])])?.len(), 1);
    /// assert!(Game::new([(Player::Even, 2, [1])]).is_err());
    /// # Ok::<(), nfe::UnknownSuccessor>(())
    /// ```
    pub fn new<S>(vertices: impl IntoIterator<Item = (Player, u64, S)>) -> Result<Game, UnknownSuccessor>
    where
        S: IntoIterator<Item = usize>,
    {
        let mut builder = GameBuilder::new();
        let mut highest = None;
        for (vertex, (owner, priority, successors)) in vertices.into_iter().enumerate() {
            let noted = successors.into_iter().inspect(|&successor| highest = highest.max(Some((successor, vertex))));
            builder.add_vertex(owner, priority, noted.map(|successor| successor as u32));
        }
        match highest {
            Some((successor, vertex)) if successor >= builder.len() => Err(UnknownSuccessor { vertex, successor }),
            _ => Ok(Game(builder.build())),
        }
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Who wins where, and how.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) claims: Vec<Option<Claim>>,
    pub(super) stats: Stats,
}

impl Solution {
    /// The winner of a vertex. `None` if there is no such vertex, or if given trees were too small to decide it.
    pub fn winner(&self, vertex: usize) -> Option<Player> {
        Some(self.claims.get(vertex).copied()??.winner)
    }

    /// The successor to move to, at a vertex whose owner wins.
    pub fn strategy(&self, vertex: usize) -> Option<usize> {
        Some(self.claims.get(vertex).copied()??.choice? as usize)
    }

    /// The work that it took.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Whether every vertex of `game` has a winner and both strategies win, by a check that shares no code with the
    /// solver.
    pub fn proves(&self, game: &Game) -> bool {
        let verdict = || game::verify_strategies(&game.0, |vertex| self.claims[vertex as usize], &Budget::unlimited());
        self.claims.len() == game.len() && verdict() == Ok(None)
    }
}
