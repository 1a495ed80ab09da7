//! Drives the universal algorithm over a board: dead ends, the shortcuts of `auto`, and strategies.

use super::arena::{Explicit, Patience};
use super::board::Span;
use super::components::Components;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::tree::Tree;
use crate::engine::{Arena, Levels, Observer, PerPlayer, Rules, Settings, Size, TreeFamily, Universal, Verdict};
use std::mem::replace;

/// `auto` looks for components once a run has passed over its subgame this many times.
const PASSES: u64 = 6;

/// A stretch that is solved: Even wins what is left of the boundary, and Odd the rest.
pub(super) struct Division {
    pub boundary: u32,
    /// Dominions in which the board's choices need not be winning moves, because a tree cut the run off.
    pub unwitnessed: Vec<(Player, Span)>,
}

impl Division {
    fn new(span: Span, boundary: u32, certain: PerPlayer<bool>) -> Self {
        let doubtful = Player::BOTH.into_iter().filter(|&player| !certain[player]);
        Division { boundary, unwitnessed: doubtful.map(|player| (player, span.side(player, boundary))).collect() }
    }
}

pub(super) struct Solver<'a> {
    pub arena: Explicit<'a>,
    pub universal: Universal<'a>,
    family: TreeFamily,
    shortcuts: bool,
}

impl<'a> Solver<'a> {
    pub fn new(game: &'a ParityGame, levels: Levels, settings: &Settings, budget: &'a Budget) -> Result<Self, Stop> {
        Ok(Solver {
            arena: Explicit::new(game, levels, budget)?,
            universal: Universal::new(Rules::all(settings.prune), budget),
            family: settings.tree,
            shortcuts: settings.prune && settings.tree == TreeFamily::Auto,
        })
    }

    /// Takes out of `span` each player's attractor to the vertices for which `winner` names them.
    fn settle(&mut self, span: &mut Span, winner: impl Fn(u32) -> Option<Player>) -> Result<(), Stop> {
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
        let game = self.arena.board.game;
        let mut span = self.arena.board.whole();
        self.settle_dead_ends(&mut span)?;
        if self.shortcuts {
            self.settle(&mut span, |vertex| {
                let (successors, favoured) = (game.successors(vertex), Player::of(game.priority(vertex)));
                let loops =
                    if game.owner(vertex) == favoured { successors.contains(&vertex) } else { successors == [vertex] };
                loops.then_some(favoured)
            })?;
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
            self.solve_by_components(span, ceiling)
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

    fn attempt(&mut self, span: Span, ceiling: u32, family: TreeFamily, patience: Patience) -> Result<Verdict, Stop> {
        let tree = Tree::universal(family, Size::exact(span.len().into()));
        self.arena.focus(span, ceiling);
        (self.arena.patience, self.arena.gave_up) = (patience, false);
        let verdict = self.universal.run(&mut self.arena, PerPlayer([tree; 2]), &mut ());
        self.arena.patience = Patience::Endless;
        verdict
    }

    /// Most games need a few passes with complete trees. What those leave is cut into components, bottom first, and
    /// a component that stays hard gets succinct trees. All but those runs is polynomial.
    fn solve_by_components(&mut self, mut rest: Span, ceiling: u32) -> Result<Division, Stop> {
        let game = self.arena.board.game;
        let pass = 1 + game.edge_count().div_ceil(game.len().max(1)) as u64;
        let mut unwitnessed = Vec::new();
        let mut components = Components::default();
        let mut odd_part = Vec::new();
        // No edge leads from `part` to the other vertices of `rest`.
        let mut part = rest;
        // Parts of this size or more have had their cheap attempt.
        let mut hard = u32::MAX;
        while !rest.is_empty() {
            let limit = self.arena.board.work + PASSES * pass * u64::from(part.len()) + 256;
            let (family, patience) = match part.len() < hard {
                true => (TreeFamily::Complete, Patience::Until(limit)),
                false => (TreeFamily::Succinct, Patience::PauseAfter(limit)),
            };
            let verdict = self.attempt(part, ceiling, family, patience)?;
            let boundary = self.arena.span().end(verdict.player.opponent());
            let finished = !self.arena.gave_up;
            if finished && part == rest {
                unwitnessed.extend(Division::new(part, boundary, verdict.certain).unwitnessed);
                return Ok(Division { boundary, unwitnessed });
            }
            let accepted = PerPlayer::from_fn(|player| finished || verdict.certain[player]);
            let board = &mut self.arena.board;
            let sides = PerPlayer::from_fn(|player| part.side(player, boundary));
            let mut undecided: Vec<u32> = Vec::new();
            Player::BOTH.iter().filter(|&&p| !accepted[p]).for_each(|&p| undecided.extend(board.vertices(sides[p])));
            odd_part.clear();
            odd_part.extend(if accepted[Player::Odd] { board.vertices(sides[Player::Odd]) } else { &[] });
            if accepted[Player::Even] {
                rest.lo = boundary;
                board.attract(&mut rest, Player::Even, part.lo)?;
            }
            let from = rest.hi;
            odd_part.iter().for_each(|&vertex| board.take(&mut rest, Player::Odd, vertex));
            if finished {
                let parts = [(Player::Even, sides[Player::Even]), (Player::Odd, Span { lo: rest.hi, hi: from })];
                unwitnessed.extend(parts.into_iter().filter(|&(player, _)| !verdict.certain[player]));
            }
            board.attract(&mut rest, Player::Odd, from)?;
            self.universal.stats.attractors += accepted.0.iter().filter(|&&accepted| accepted).count() as u64;

            if !undecided.is_empty() {
                let mut others = rest;
                undecided.iter().for_each(|&vertex| board.take(&mut others, Player::Even, vertex));
                components.split(board, Span { lo: rest.lo, hi: others.lo })?;
                hard = part.len() - part.len() / 4;
            } else if part.len() >= hard {
                hard = u32::MAX;
            }
            let mut others = rest;
            while others == rest
                && components.pop(|vertex| {
                    if board.holds(others, vertex) {
                        board.take(&mut others, Player::Even, vertex);
                    }
                })
            {}
            part = Span { lo: rest.lo, hi: others.lo };
        }
        Ok(Division { boundary: rest.lo, unwitnessed })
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
