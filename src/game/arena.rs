//! The explicit arena: the stack of subgames as nested stretches of a board.

use super::board::{Board, Span};
use super::graph::Classes;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::{Arena, Levels, PerPlayer, Removed, Size, Thresholds};

#[derive(Clone, Copy)]
struct Subgame {
    span: Span,
    /// Every level in it is lower.
    ceiling: u32,
    /// The vertices of the highest priority are among this many at the pushing player's end.
    seeds: u32,
    /// What the last push left, while this subgame has not changed since.
    pushed: Option<Span>,
}

impl Subgame {
    fn new(span: Span, ceiling: u32) -> Self {
        Subgame { span, ceiling, seeds: span.len(), pushed: None }
    }
}

pub(super) struct Explicit<'a> {
    pub board: Board<'a>,
    pub classes: Classes,
    top: Subgame,
    below: Vec<Subgame>,
    /// Set for a run of `auto`, which gives up once the board's work passes this. Such a run also solves again only
    /// what the round before has put in doubt, so its pushes are more than attractors.
    pub work_limit: Option<u64>,
    pub gave_up: bool,
    /// The attractor that the last push or pop took out, and how many vertices at its outer end were the target.
    pub attractor: (Span, u32),
    scratch: Vec<u32>,
}

impl<'a> Explicit<'a> {
    pub fn new(game: &'a ParityGame, levels: Levels, thresholds: Thresholds, budget: &'a Budget) -> Result<Self, Stop> {
        let board = Board::new(game, thresholds, budget)?;
        let classes = Classes::new(levels);
        let top = Subgame::new(board.whole(), classes.levels.count);
        let attractor = (Span { lo: 0, hi: 0 }, 0);
        Ok(Explicit {
            board,
            classes,
            top,
            below: Vec::new(),
            work_limit: None,
            gave_up: false,
            attractor,
            scratch: Vec::new(),
        })
    }

    /// The top subgame.
    pub fn span(&self) -> Span {
        self.top.span
    }

    /// Starts again, with `span` as the only subgame. Its levels are below `ceiling`.
    pub fn focus(&mut self, span: Span, ceiling: u32) {
        self.below.clear();
        (self.work_limit, self.gave_up) = (None, false);
        self.top = Subgame::new(span, ceiling.min(self.classes.levels.count));
    }

    /// Looks downwards through the classes of vertices, giving up when a look at the whole subgame is cheaper.
    fn top_priority_by_class(&self) -> Option<u32> {
        let mut from_the_top =
            self.classes.between(0, self.top.ceiling).iter().rev().take(self.top.span.len() as usize);
        let highest = from_the_top.find(|&&vertex| self.board.holds(self.top.span, vertex))?;
        Some(self.classes.levels.of[*highest as usize])
    }

    fn top_priority_by_vertex(&self) -> Option<u32> {
        self.board.vertices(self.top.span).iter().map(|&vertex| self.classes.levels.of[vertex as usize]).max()
    }

    /// Takes the vertices of level `priority` or more out of `span`.
    fn take_seeds(&mut self, span: &mut Span, priority: u32) -> Result<(), Stop> {
        let (player, whole) = (Player::of(priority), *span);
        let class = self.classes.between(priority, self.top.ceiling);
        if class.len() <= 2 * whole.len() as usize {
            for &vertex in class {
                if self.board.holds(*span, vertex) {
                    self.board.take(span, player, vertex);
                }
            }
            return self.board.spend(class.len() as u64);
        }
        // Walking from the player's end, a swap only ever brings back a vertex that has been looked at.
        for offset in 0..whole.len() {
            let index = if player == Player::Even { offset } else { whole.len() - 1 - offset };
            let vertex = self.board.vertices(whole)[index as usize];
            if self.classes.levels.of[vertex as usize] >= priority {
                self.board.take(span, player, vertex);
            }
        }
        self.board.spend(whole.len().into())
    }

    /// Takes out of `span` the `candidates` that `player` attracts to `target` in one move.
    fn take_attracted(&mut self, candidates: Span, span: &mut Span, player: Player, target: Span) -> Result<(), Stop> {
        self.scratch.clear();
        self.scratch.extend(self.board.vertices(candidates));
        for &vertex in &self.scratch {
            let attracted = match self.board.game.owner(vertex) == player {
                true => self.board.choose_in(target, vertex),
                false => !self.board.choose_in(*span, vertex),
            };
            if attracted {
                self.board.take(span, player, vertex);
            }
        }
        self.board.spend(2 * self.scratch.len() as u64)
    }

    fn pop_subgame(&mut self) -> Span {
        let below = self.below.pop().expect("the bottom subgame is never popped");
        std::mem::replace(&mut self.top, below).span
    }
}

impl Arena for Explicit<'_> {
    type Error = Stop;

    #[inline]
    fn size(&mut self) -> Result<Size, Stop> {
        Ok(Size::exact(self.top.span.len().into()))
    }

    #[inline]
    fn top_priority(&mut self) -> Result<Option<u32>, Stop> {
        let highest = self.top_priority_by_class().or_else(|| self.top_priority_by_vertex());
        self.top.ceiling = highest.map_or(0, |highest| highest + 1);
        Ok(highest)
    }

    fn push(&mut self, priority: u32) -> Result<(), Stop> {
        let (player, whole) = (Player::of(priority), self.top.span);
        let mut rest = self.top.pushed.unwrap_or(whole);
        if self.top.pushed.is_none() {
            self.take_seeds(&mut rest, priority)?;
            self.top.seeds = whole.len() - rest.len();
            self.board.attract(&mut rest, player, whole.end(player))?;
            self.top.pushed = Some(rest);
        }
        self.attractor = (whole.side(player, rest.end(player)), self.top.seeds);
        self.below.push(self.top);
        self.top = Subgame::new(rest, priority.min(self.top.ceiling));
        Ok(())
    }

    fn push_again(&mut self, priority: u32) -> Result<(), Stop> {
        if self.work_limit.is_some() && self.top.pushed.is_none() {
            let (player, whole) = (Player::of(priority), self.top.span);
            let (removed, target_size) = self.attractor;
            let fallen = removed.outermost(player, removed.len() - target_size);
            let levels = &self.classes.levels.of;
            let mut rest =
                self.board.gather_dependents(whole, player, fallen, |vertex| levels[vertex as usize] >= priority)?;
            let (known, from) = (whole.side(player, rest.end(player)), rest.end(player));
            self.take_attracted(rest, &mut rest, player, known)?;
            self.board.attract(&mut rest, player, from)?;
            self.top.seeds = self.top.seeds.min(known.len());
            self.top.pushed = Some(rest);
        }
        self.push(priority)
    }

    fn pop(&mut self, player: Player) -> Result<Removed, Stop> {
        let target = self.pop_subgame();
        self.attractor = (target, target.len());
        if target.is_empty() {
            return Ok(Removed::Nothing);
        }
        let (whole, boundary) = (self.top.span, target.end(player.opponent()));
        let mut rest = whole.side(player.opponent(), boundary);
        // Only a seed can be the first to fall, so start from whichever set is smaller.
        if self.top.seeds <= target.len() {
            self.take_attracted(rest.outermost(player.opponent(), self.top.seeds), &mut rest, player, target)?;
            self.board.attract(&mut rest, player, boundary)?;
        } else {
            self.board.attract(&mut rest, player, whole.end(player))?;
        }
        self.attractor.0 = whole.side(player, rest.end(player));
        self.top = Subgame { span: rest, pushed: None, ..self.top };
        Ok(if rest.end(player) == boundary { Removed::Target } else { Removed::More })
    }

    fn duplicate(&mut self) -> Result<(), Stop> {
        self.below.push(self.top);
        self.top = Subgame::new(self.top.span, self.top.ceiling);
        Ok(())
    }

    fn divide(&mut self, player: Player, remove: PerPlayer<bool>) -> Result<(), Stop> {
        let boundary = self.pop_subgame().end(player.opponent());
        let whole = self.top.span;
        let lo = if remove[Player::Even] { boundary } else { whole.lo };
        let hi = if remove[Player::Odd] { boundary } else { whole.hi };
        self.top = Subgame::new(Span { lo, hi }, self.top.ceiling);
        Ok(())
    }

    fn confirm(&mut self, player: Player) {
        let span = self.top.span;
        let seeds = span.outermost(player, self.top.seeds.min(span.len()));
        for index in 0..seeds.len() as usize {
            let vertex = self.board.vertices(seeds)[index];
            if self.board.game.owner(vertex) == player {
                self.board.choose_in(span, vertex);
            }
        }
    }

    #[inline]
    fn gives_up(&mut self) -> bool {
        self.gave_up |= self.work_limit.is_some_and(|limit| self.board.work > limit);
        self.gave_up
    }
}
