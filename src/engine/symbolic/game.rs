//! A parity game given by decision diagrams. An attractor iterates the controllable predecessor.

use super::arena::{self, Moves};
use super::sets::{Algebra, Vertices};
use super::{Bdd, Bdds, Renaming, Variable};
use crate::budget::Stop;
use crate::engine::{Levels, Player, Settings, Stats};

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
        let board = Board {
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
    /// Those of `among` that have a successor in `targets`.
    fn predecessors(&self, among: &Vertices<'a>, targets: &Vertices<'a>) -> Result<Vertices<'a>, Stop> {
        if among.is_empty() {
            return Ok(among.clone());
        }
        let successors = self.bdds.substitute(&targets.parts[0], &self.to_next)?;
        among.and(&among.with_parts(vec![self.bdds.exists_and(&self.next_cube, &self.game.edges, &successors)?]))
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
        let even = subgame.with_parts(vec![self.game.even.clone()]);
        let (mut outside, mut attracted) = (subgame.minus(&target)?, target);
        loop {
            let own = if player == Player::Even { outside.and(&even)? } else { outside.minus(&even)? };
            let others = outside.minus(&own)?;
            let added =
                self.predecessors(&own, &attracted)?.or(&others.minus(&self.predecessors(&others, &outside)?)?)?;
            if added.is_empty() {
                return Ok(attracted);
            }
            (outside, attracted) = (outside.minus(&added)?, attracted.or(&added)?);
        }
    }
}
