//! A parity game given by decision diagrams. An attractor iterates the controllable predecessor.

use super::arena::{self, Moves};
use super::sets::{Algebra, Vertices};
use super::{Bdd, Bdds, Renaming, Variable};
use crate::budget::Stop;
use crate::engine::{Levels, PerPlayer, Player, Settings, Stats};

/// Max-parity. A player who cannot move loses.
pub(crate) struct SymbolicGame {
    /// The variables of a vertex, and of its successor in `edges`.
    pub current: Vec<Variable>,
    pub next: Vec<Variable>,
    pub vertices: Bdd,
    pub even: Bdd,
    pub edges: Bdd,
    /// They divide the vertices among them.
    pub priorities: Vec<(u64, Bdd)>,
}

struct Board<'a> {
    game: &'a SymbolicGame,
    bdds: &'a Bdds,
    to_next: Renaming,
    next_cube: Bdd,
    /// Each player's vertices, and the edges from them.
    owned: PerPlayer<(Bdd, Bdd)>,
    /// Set k has the vertices whose priority, renumbered, has bit k.
    priority_bits: Vec<Vertices<'a>>,
}

impl SymbolicGame {
    /// Even's winning region.
    pub fn solve(&self, bdds: &Bdds, settings: &Settings, stats: &mut Stats) -> Result<Bdd, Stop> {
        self.solve_within(&self.vertices, bdds, settings, stats)
    }

    /// The same, in a subgame.
    pub(super) fn solve_within(
        &self,
        vertices: &Bdd,
        bdds: &Bdds,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Bdd, Stop> {
        let algebra = Algebra::new(bdds);
        let levels = Levels::new(self.priorities.iter().map(|(priority, _)| *priority));
        let mut priority_bits = Vec::new();
        for bit in 0..u32::BITS - levels.count.saturating_sub(1).leading_zeros() {
            let mut having = self.priorities.iter().zip(&levels.of).filter(|(_, level)| *level >> bit & 1 == 1);
            priority_bits.push(
                algebra.set(vec![having.try_fold(bdds.constant(false), |all, ((_, set), _)| bdds.or(&all, set))?]),
            );
        }
        let with_edges = |owned: Bdd| bdds.and(&self.edges, &owned).map(|edges| (owned, edges));
        let board = Board {
            owned: PerPlayer([with_edges(self.even.clone())?, with_edges(bdds.not(&self.even)?)?]),
            game: self,
            bdds,
            to_next: bdds.renaming(&self.current, &self.next),
            next_cube: bdds.cube(&self.next)?,
            priority_bits,
        };
        let all = algebra.set(vec![vertices.clone()]);
        // The attractors to nothing are those to the opponent's dead ends.
        let won = arena::solve(&algebra, board, all, &Player::BOTH, (settings, stats))?;
        Ok(won.parts[0].clone())
    }
}

impl<'a> Board<'a> {
    /// Those of `outside`, all of them `owner`'s, whose next move `player` can force out of it into `attracted`.
    fn forced(&self, player: Player, owner: Player, attracted: &Bdd, outside: &Bdd) -> Result<Bdd, Stop> {
        let (bdds, (owned, edges)) = (self.bdds, &self.owned[owner]);
        let among = bdds.and(outside, owned)?;
        if bdds.is_false(&among) {
            return Ok(among);
        }
        let wanted = bdds.substitute(if owner == player { attracted } else { outside }, &self.to_next)?;
        let able = bdds.exists_and(&self.next_cube, edges, &wanted)?;
        if owner == player { bdds.and(&among, &able) } else { bdds.minus(&among, &able) }
    }
}

impl<'a> Moves<'a> for Board<'a> {
    type Error = Stop;
    const FLOWERY: bool = false;

    fn width(&self, _: usize) -> usize {
        self.game.current.len()
    }

    fn top_priority(&self, subgame: &Vertices<'a>) -> Result<Option<u32>, Stop> {
        let (mut highest, mut priority) = (subgame.clone(), 0);
        for (bit, having) in self.priority_bits.iter().enumerate().rev() {
            let higher = highest.and(having)?;
            if !higher.is_empty() {
                (highest, priority) = (higher, priority | 1 << bit);
            }
        }
        Ok((!subgame.is_empty()).then_some(priority))
    }

    fn with_priority_from(&self, subgame: &Vertices<'a>, priority: u32) -> Result<Vertices<'a>, Stop> {
        if priority >> self.priority_bits.len() != 0 {
            return Ok(subgame.none());
        }
        self.priority_bits.iter().enumerate().try_fold(subgame.clone(), |reaching, (bit, having)| {
            match priority >> bit & 1 {
                1 => reaching.and(having),
                _ => reaching.or(&subgame.and(having)?),
            }
        })
    }

    fn attractor(
        &mut self,
        player: Player,
        target: Vertices<'a>,
        subgame: &Vertices<'a>,
        _: &Vertices<'a>,
    ) -> Result<Vertices<'a>, Stop> {
        let (mut outside, mut attracted) = (subgame.minus(&target)?, target);
        // The players' vertices take turns, each seeing what the other has just added.
        let (mut owner, mut idle) = (player, 0);
        while idle < 2 {
            let added = outside.with_parts(vec![self.forced(player, owner, &attracted.parts[0], &outside.parts[0])?]);
            idle = if added.is_empty() { idle + 1 } else { 0 };
            (outside, attracted, owner) = (outside.minus(&added)?, attracted.or(&added)?, owner.opponent());
        }
        Ok(attracted)
    }
}
