//! The shortcuts of `auto`. All but the last resort take polynomial time, so the quasi-polynomial bound stays.
//!
//! Complete trees are the fastest on nearly every game, since no round is spent on a tree that is too small. So they
//! go first, with a bounded allowance of work. What a failed attempt is certain of is kept, and the rest is cut into
//! strongly connected components, which are solved bottom first.

use super::Player;
use super::board::Span;
use super::components::Components;
use super::solver::{Division, Solver};
use crate::budget::Stop;
use crate::engine::tree::Tree;
use crate::engine::{PerPlayer, Size, Thresholds, TreeFamily, Verdict};

/// How hard to try on one part of the game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Complete trees for a few passes over the part.
    Quick,
    /// Complete trees for √n passes.
    Patient,
    /// Succinct trees, to the end.
    Unlimited,
}

impl Solver<'_> {
    /// Takes out of `span` what is won at once by a loop on one vertex.
    pub fn settle_loops(&mut self, span: &mut Span) -> Result<(), Stop> {
        let game = self.arena.board.game;
        self.settle(span, |vertex| {
            let (successors, favoured) = (game.successors(vertex), Player::of(game.priority(vertex)));
            (successors.contains(&vertex) && (successors.len() == 1 || game.owner(vertex) == favoured))
                .then_some(favoured)
        })
    }

    /// Solves the subgame `rest`, whose levels are below `ceiling`.
    pub fn solve_by_components(&mut self, mut rest: Span, ceiling: u32, mut effort: Effort) -> Result<Division, Stop> {
        let (mut components, mut unwitnessed, mut buffer) = (Components::new(), Vec::new(), Vec::new());
        // It lies at Even's end of `rest`, and no edge leads from it to the remainder.
        let mut part = rest;
        while !rest.is_empty() {
            let (verdict, finished) = self.attempt(part, ceiling, effort)?;
            let boundary = self.arena.span().end(verdict.player.opponent());
            if finished && part == rest {
                unwitnessed.extend(Division::new(part, boundary, verdict.certain).unwitnessed);
                return Ok(Division { boundary, unwitnessed });
            }
            let mut undecided: Vec<u32> = Vec::new();
            // Attractors shuffle the row, so Odd's side is noted first.
            buffer.clear();
            buffer.extend(self.arena.board.vertices(part.side(Player::Odd, boundary)));
            for player in Player::BOTH {
                let (board, from) = (&mut self.arena.board, rest.end(player));
                match (finished || verdict.certain[player], player) {
                    (false, Player::Even) => undecided.extend(board.vertices(part.side(player, boundary))),
                    (false, Player::Odd) => undecided.append(&mut buffer),
                    (true, Player::Even) => rest.lo = boundary,
                    (true, Player::Odd) => buffer.iter().for_each(|&vertex| board.take(&mut rest, player, vertex)),
                }
                let won = Span::between(from, rest.end(player));
                unwitnessed.extend((!won.is_empty() && !verdict.certain[player]).then_some((player, won)));
                self.universal.stats.attractors += u64::from(!won.is_empty());
                board.attract(&mut rest, player, from)?;
            }
            if !undecided.is_empty() {
                let harder = if effort == Effort::Quick { Effort::Patient } else { Effort::Unlimited };
                let effort_for = |size: u32| if size > part.len() / 4 * 3 { harder } else { Effort::Quick };
                let undecided = self.gather(rest, undecided.into_iter());
                components.split(&self.arena.board, undecided, effort_for)?;
            }
            // Attractors may have taken all of a component.
            while let Some((vertices, next_effort)) = components.pop() {
                (part, effort) = (self.gather(rest, vertices), next_effort);
                if !part.is_empty() {
                    break;
                }
            }
        }
        Ok(Division { boundary: rest.lo, unwitnessed })
    }

    /// Returns the verdict, and whether the run finished within its allowance.
    fn attempt(&mut self, part: Span, ceiling: u32, effort: Effort) -> Result<(Verdict, bool), Stop> {
        let (game, size) = (self.arena.board.game, u64::from(part.len()));
        let pass = size * (1 + game.edge_count().div_ceil(game.len()) as u64);
        let Thresholds { quick_passes, spare_work, .. } = self.arena.board.thresholds;
        let (family, passes) = match effort {
            Effort::Quick => (TreeFamily::Complete, quick_passes),
            Effort::Patient => (TreeFamily::Complete, size.isqrt().max(quick_passes)),
            Effort::Unlimited => (TreeFamily::Succinct, u64::MAX),
        };
        let limit = passes.saturating_mul(pass).saturating_add(self.arena.board.work + spare_work);
        self.arena.focus(part, ceiling);
        self.arena.work_limit = Some(limit);
        let verdict =
            self.universal.run(&mut self.arena, PerPlayer([Tree::universal(family, Size::exact(size)); 2]), &mut ())?;
        let verdict = (self.review)(&mut self.arena, part, verdict);
        Ok((verdict, !self.arena.gave_up))
    }
}
