//! Drives the universal algorithm over a board: dead ends first, and strategies afterwards.

use super::arena::Explicit;
use super::auto::Effort;
use super::board::Span;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{Arena, Levels, Observer, PerPlayer, Rules, Settings, TreeFamily, Universal, Verdict};
use std::mem::replace;

/// A stretch that is solved: Even wins what is left of the boundary, and Odd the rest.
pub(super) struct Division {
    pub boundary: u32,
    /// Dominions in which the board's choices need not be winning moves, because a tree cut the run off.
    pub unwitnessed: Vec<(Player, Span)>,
}

impl Division {
    pub fn new(span: Span, boundary: u32, certain: PerPlayer<bool>) -> Self {
        let doubtful = Player::BOTH.into_iter().filter(|&player| !certain[player]);
        Division { boundary, unwitnessed: doubtful.map(|player| (player, span.side(player, boundary))).collect() }
    }
}

pub(super) struct Solver<'a> {
    pub arena: Explicit<'a>,
    pub universal: Universal<'a>,
    family: TreeFamily,
    shortcuts: bool,
    /// Has the last word on each attempt of `auto`. It may withdraw certainty, which costs work but changes no answer.
    pub review: fn(&mut Explicit<'_>, Span, Verdict) -> Verdict,
}

impl<'a> Solver<'a> {
    pub fn new(game: &'a ParityGame, levels: Levels, settings: &Settings, budget: &'a Budget) -> Result<Self, Stop> {
        Ok(Solver {
            arena: Explicit::new(game, levels, settings.thresholds, budget)?,
            universal: Universal::new(Rules::all(settings.prune), budget),
            family: settings.tree,
            shortcuts: settings.prune && settings.tree == TreeFamily::Auto,
            review: |_, _, verdict| verdict,
        })
    }

    /// Takes out of `span` each player's attractor to the vertices for which `winner` names them.
    pub fn settle(&mut self, span: &mut Span, winner: impl Fn(u32) -> Option<Player>) -> Result<(), Stop> {
        let board = &mut self.arena.board;
        let mut won = PerPlayer::<Vec<u32>>::default();
        for &vertex in board.vertices(*span) {
            winner(vertex).into_iter().for_each(|player| won[player].push(vertex));
        }
        for player in Player::BOTH.into_iter().filter(|&player| !won[player].is_empty()) {
            let from = span.end(player);
            for &vertex in &won[player] {
                board.take(span, player, vertex);
                board.set_choice(vertex, vertex);
            }
            board.attract(span, player, from)?;
            self.universal.stats.attractors += 1;
        }
        Ok(())
    }

    /// Takes out of `span` what is won by forcing the opponent into a dead end.
    pub fn settle_dead_ends(&mut self, span: &mut Span) -> Result<(), Stop> {
        let game = self.arena.board.game;
        self.settle(span, |vertex| game.successors(vertex).is_empty().then(|| game.owner(vertex).opponent()))
    }

    /// Solves the whole game. With `strategies`, the board's choices are then winning moves.
    pub fn solve_game(&mut self, strategies: bool) -> Result<u32, Stop> {
        let mut span = self.arena.board.whole();
        self.settle_dead_ends(&mut span)?;
        if self.shortcuts {
            self.settle_loops(&mut span)?;
        }
        let division = self.solve(span, u32::MAX)?;
        if strategies {
            self.find_moves(division.unwitnessed)?;
        }
        Ok(division.boundary)
    }

    /// Solves the subgame `span`, whose levels are below `ceiling`.
    pub fn solve(&mut self, span: Span, ceiling: u32) -> Result<Division, Stop> {
        if self.shortcuts {
            self.solve_by_components(span, ceiling, Effort::Quick)
        } else {
            self.solve_plainly(span, ceiling, &mut ())
        }
    }

    pub fn solve_plainly(
        &mut self,
        span: Span,
        ceiling: u32,
        observer: &mut impl Observer<Explicit<'a>>,
    ) -> Result<Division, Stop> {
        self.arena.focus(span, ceiling);
        let certain = self.universal.solve(&mut self.arena, self.family, observer)?;
        Ok(Division::new(span, self.arena.span().lo, certain))
    }

    /// Moves those of `vertices` that are in `span` to Even's end of it, and returns where they lie.
    pub fn gather(&mut self, span: Span, vertices: impl Iterator<Item = u32>) -> Span {
        let mut others = span;
        for vertex in vertices {
            if self.arena.board.holds(others, vertex) {
                self.arena.board.take(&mut others, Player::Even, vertex);
            }
        }
        Span { hi: others.lo, ..span }
    }

    /// Finds `player`'s winning moves inside `part`, which the opponent cannot leave, and returns where there are none.
    pub fn find_strategy(&mut self, part: Span, player: Player) -> Result<Span, Stop> {
        self.for_witnesses(|solver| {
            let mut division = solver.solve(part, u32::MAX)?;
            division.unwitnessed.retain(|&(winner, _)| winner == player);
            solver.peel(division.unwitnessed)?;
            Ok(part.side(player.opponent(), division.boundary))
        })
    }

    /// Finds winning moves in subgames that one player wins throughout, by peeling off their attractor decompositions.
    /// Each peeled dominion takes one solving, and there are polynomially many.
    pub fn find_moves(&mut self, dominions: Vec<(Player, Span)>) -> Result<(), Stop> {
        self.for_witnesses(|solver| solver.peel(dominions))
    }

    /// Runs `work` the fastest way, whatever the settings, and keeps its calls apart from those that found the winners.
    pub fn for_witnesses<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let pruned = Universal::new(Rules::all(true), self.arena.board.budget);
        let (universal, shortcuts) = (replace(&mut self.universal, pruned), replace(&mut self.shortcuts, true));
        let result = work(self);
        let extra = replace(&mut self.universal, universal).stats;
        self.shortcuts = shortcuts;
        self.universal.stats.witness_calls += extra.calls + extra.witness_calls;
        result
    }

    fn peel(&mut self, dominions: Vec<(Player, Span)>) -> Result<(), Stop> {
        let mut open: Vec<_> = dominions.into_iter().map(|(player, span)| (player, span, u32::MAX)).collect();
        while let Some((player, mut span, ceiling)) = open.pop() {
            let Some((level, inner)) = self.below_top(span, ceiling)? else { continue };
            if Player::of(level) == player {
                self.confirm_top(span, player);
                open.push((player, inner, level));
                continue;
            }
            let division = self.solve(inner, level)?;
            let trap = inner.side(player, division.boundary);
            assert!(
                !trap.is_empty(),
                "a player who wins a subgame wins part of it without the opponent's top priority"
            );
            self.remove_attractor(&mut span, player, trap)?;
            open.push((player, span, level + 1));
            let unwitnessed = division.unwitnessed.into_iter().filter(|&(winner, _)| winner == player);
            open.extend(unwitnessed.map(|(_, dominion)| (player, dominion, level)));
        }
        Ok(())
    }

    /// The highest level in `span`, and what its attractor leaves.
    pub fn below_top(&mut self, span: Span, ceiling: u32) -> Result<Option<(u32, Span)>, Stop> {
        self.arena.focus(span, ceiling);
        let Some(level) = self.arena.top_priority()? else { return Ok(None) };
        self.arena.push(level)?;
        Ok(Some((level, self.arena.span())))
    }

    /// The highest priority in `span`, or 0, if every priority has a level of its own.
    pub fn highest_priority(&mut self, span: Span, ceiling: u32) -> Result<u64, Stop> {
        self.arena.focus(span, ceiling);
        let level = self.arena.top_priority()?;
        Ok(level.map_or(0, |level| self.arena.board.game.priority(self.arena.classes.between(level, level + 1)[0])))
    }

    /// Just after `below_top`, lets `player`'s vertices of the highest level stay in `span`.
    fn confirm_top(&mut self, span: Span, player: Player) {
        let seeds = span.outermost(player, self.arena.attractor.1);
        for index in 0..seeds.len() as usize {
            let vertex = self.arena.board.vertices(seeds)[index];
            self.arena.board.choose_in(span, vertex);
        }
    }

    /// Takes `trap`, which lies at `player`'s end of `span`, out of it with its attractor.
    pub fn remove_attractor(&mut self, span: &mut Span, player: Player, trap: Span) -> Result<(), Stop> {
        let from = span.end(player);
        *span = span.side(player.opponent(), trap.end(player.opponent()));
        self.arena.board.attract(span, player, from)
    }
}
