//! The shortcuts of `auto`. All but the last resort take polynomial time, so the quasi-polynomial bound stays.
//!
//! Complete trees are the fastest on nearly every game, since no round is spent on a tree that is too small. So they
//! go first, with a bounded allowance of work. What a failed attempt is certain of is kept, and the rest is cut into
//! strongly connected components, which are solved bottom first.

use super::board::Span;
use super::components::Components;
use super::solver::{Division, Solver};
use super::{GameBuilder, Player, tangles};
use crate::budget::Stop;
use crate::engine::tree::Tree;
use crate::engine::{PerPlayer, Size, Thresholds, TreeFamily};
use std::cmp::Reverse;

/// On a large part, Parys's trees would mostly only delay the last resort.
const MOST_PARYS_WORK: u64 = 1 << 23;

/// How hard to try on one part of the game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Complete trees for a few passes over the part.
    Quick,
    /// Tangle learning for some dozens of passes. Where it needs more, trees tend to be faster.
    Tangles,
    /// Complete trees for √n passes.
    Patient,
    /// Parys's trees for a fixed number of passes. They reach a large child sooner than succinct trees do.
    Parys,
    /// Succinct trees, to the end.
    Unlimited,
}

impl Effort {
    fn harder(self) -> Effort {
        match self {
            Effort::Quick => Effort::Tangles,
            Effort::Tangles => Effort::Patient,
            Effort::Patient => Effort::Parys,
            Effort::Parys | Effort::Unlimited => Effort::Unlimited,
        }
    }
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
        let (mut components, mut unwitnessed) = (Components::new(), Vec::new());
        // It lies at Even's end of `rest`, and no edge leads from it to the remainder.
        let mut part = rest;
        while !rest.is_empty() {
            let undecided = match effort {
                Effort::Tangles => self.try_tangles(part, &mut rest)?,
                _ => self.try_trees(part, &mut rest, ceiling, effort, &mut unwitnessed)?,
            };
            if !undecided.is_empty() {
                let effort_for = |size: u32| if size > part.len() / 4 * 3 { effort.harder() } else { Effort::Quick };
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

    /// The work that `effort` may spend on `part`.
    fn allowance(&self, part: Span, effort: Effort) -> u64 {
        let (game, size) = (self.arena.board.game, u64::from(part.len()));
        let pass = size * (1 + game.edge_count().div_ceil(game.len()) as u64);
        let Thresholds { quick_passes, tangle_passes, parys_passes, spare_work, .. } = self.arena.board.thresholds;
        let passes = match effort {
            Effort::Quick => quick_passes,
            Effort::Tangles => tangle_passes,
            Effort::Patient => size.isqrt().max(quick_passes),
            Effort::Parys => parys_passes.min(MOST_PARYS_WORK / pass),
            Effort::Unlimited => u64::MAX,
        };
        passes.saturating_mul(pass).saturating_add(spare_work)
    }

    /// Takes out of `rest` what a run on `part` decides, with its attractors, and returns the other vertices of `part`.
    fn try_trees(
        &mut self,
        part: Span,
        rest: &mut Span,
        ceiling: u32,
        effort: Effort,
        unwitnessed: &mut Vec<(Player, Span)>,
    ) -> Result<Vec<u32>, Stop> {
        let family = match effort {
            Effort::Parys => TreeFamily::Parys,
            Effort::Unlimited => TreeFamily::Succinct,
            _ => TreeFamily::Complete,
        };
        let trees = PerPlayer([Tree::universal(family, Size::exact(part.len().into())); 2]);
        self.arena.focus(part, ceiling);
        self.arena.work_limit = Some(self.allowance(part, effort).saturating_add(self.arena.board.work));
        let verdict = self.universal.run(&mut self.arena, trees, &mut ())?;
        let verdict = (self.review)(&mut self.arena, part, verdict);
        let (finished, boundary) = (!self.arena.gave_up, self.arena.span().end(verdict.player.opponent()));
        let mut undecided = Vec::new();
        if finished && part == *rest {
            unwitnessed.extend(Division::new(part, boundary, verdict.certain).unwitnessed);
            *rest = Span::between(boundary, boundary);
            return Ok(undecided);
        }
        // Attractors shuffle the row, so Odd's side is noted first.
        let odd_side = self.arena.board.vertices(part.side(Player::Odd, boundary)).to_vec();
        for player in Player::BOTH {
            let (board, from) = (&mut self.arena.board, rest.end(player));
            match (finished || verdict.certain[player], player) {
                (false, Player::Even) => undecided.extend(board.vertices(part.side(player, boundary))),
                (false, Player::Odd) => undecided.extend(&odd_side),
                (true, Player::Even) => rest.lo = boundary,
                (true, Player::Odd) => odd_side.iter().for_each(|&vertex| board.take(rest, player, vertex)),
            }
            let won = Span::between(from, rest.end(player));
            unwitnessed.extend((!won.is_empty() && !verdict.certain[player]).then_some((player, won)));
            self.universal.stats.attractors += u64::from(!won.is_empty());
            board.attract(rest, player, from)?;
        }
        Ok(undecided)
    }

    /// Like `try_trees`, by tangle learning on a copy of `part`.
    fn try_tangles(&mut self, part: Span, rest: &mut Span) -> Result<Vec<u32>, Stop> {
        let (game, mut vertices) = (self.arena.board.game, self.arena.board.vertices(part).to_vec());
        vertices.sort_unstable_by_key(|&vertex| (Reverse(game.priority(vertex)), vertex));
        // Now a vertex's place in the part is its number in the copy.
        self.gather(part, vertices.iter().copied());
        let allowance = self.allowance(part, Effort::Tangles);
        let (board, mut copy) = (&mut self.arena.board, GameBuilder::new());
        for &vertex in &vertices {
            let inside = game.successors(vertex).iter().filter(|&&successor| board.holds(part, successor));
            copy.add_vertex(game.owner(vertex), game.priority(vertex), inside.map(|&to| board.place(to) - part.lo));
        }
        let learnt = tangles::learn(&copy.build(), allowance, board.thresholds, board.budget)?;
        board.work += learnt.work;
        self.universal.stats.attractors += learnt.attractors;
        for player in Player::BOTH {
            let from = rest.end(player);
            for (&vertex, claim) in vertices.iter().zip(&learnt.claims) {
                let Some(claim) = claim.filter(|claim| claim.winner == player) else { continue };
                board.take(rest, player, vertex);
                claim.choice.into_iter().for_each(|to| board.set_choice(vertex, vertices[to as usize]));
            }
            board.attract(rest, player, from)?;
        }
        vertices.retain(|&vertex| board.holds(*rest, vertex));
        Ok(vertices)
    }
}
