//! All vertices in one row, so that every subgame is a stretch of it, and attractors on that row.
//!
//! Even's attractors move vertices to the left end of a stretch and Odd's to the right end, where they also serve as
//! the queue. So an attractor costs what it touches, allocates nothing, and needs no undoing.

use super::graph::Predecessors;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};

/// Up to this many successors are searched from the start; longer lists resume where the last search ended.
const SHORT_LIST: usize = 16;

/// The places `lo..hi` of the row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub lo: u32,
    pub hi: u32,
}

impl Span {
    #[inline]
    pub fn len(self) -> u32 {
        self.hi - self.lo
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    fn holds(self, place: u32) -> bool {
        place.wrapping_sub(self.lo) < self.len()
    }

    /// The boundary on `player`'s side.
    #[inline]
    pub fn end(self, player: Player) -> u32 {
        if player == Player::Even { self.lo } else { self.hi }
    }

    /// What lies on `player`'s side of `boundary`.
    #[inline]
    pub fn side(self, player: Player, boundary: u32) -> Span {
        if player == Player::Even { Span { hi: boundary, ..self } } else { Span { lo: boundary, ..self } }
    }

    /// The `count` places at `player`'s end.
    #[inline]
    pub fn outermost(self, player: Player, count: u32) -> Span {
        self.side(player, if player == Player::Even { self.lo + count } else { self.hi - count })
    }
}

#[derive(Clone, Copy)]
struct Slot {
    place: u32,
    /// A successor. For a vertex that its owner attracted, it is the move. For any other it is the escape found last,
    /// which spares counting escapes: the vertex need only be looked at again when this one is gone.
    choice: u32,
}

pub(super) struct Board<'a> {
    pub game: &'a ParityGame,
    pub budget: &'a Budget,
    predecessors: Predecessors,
    row: Row,
    /// Edges and vertices looked at so far.
    pub work: u64,
}

struct Row {
    order: Vec<u32>,
    slots: Vec<Slot>,
    resume: Vec<u32>,
}

impl Row {
    #[inline]
    fn holds(&self, span: Span, vertex: u32) -> bool {
        span.holds(self.slots[vertex as usize].place)
    }

    #[inline]
    fn take(&mut self, span: &mut Span, player: Player, vertex: u32) {
        let to = if player == Player::Even { span.lo } else { span.hi - 1 };
        *span = if player == Player::Even { Span { lo: to + 1, ..*span } } else { Span { hi: to, ..*span } };
        let from = std::mem::replace(&mut self.slots[vertex as usize].place, to);
        let displaced = self.order[to as usize];
        self.order[from as usize] = displaced;
        self.order[to as usize] = vertex;
        if displaced != vertex {
            self.slots[displaced as usize].place = from;
        }
    }

    #[inline]
    fn choose_in(&mut self, game: &ParityGame, span: Span, vertex: u32) -> bool {
        if self.holds(span, self.slots[vertex as usize].choice) {
            return true;
        }
        let successors = game.successors(vertex);
        let found = if successors.len() <= SHORT_LIST {
            successors.iter().position(|&successor| self.holds(span, successor))
        } else {
            let resume = self.resume[vertex as usize] as usize;
            let found = (resume..successors.len()).chain(0..resume).find(|&at| self.holds(span, successors[at]));
            found.inspect(|&at| self.resume[vertex as usize] = at as u32)
        };
        found.inspect(|&at| self.slots[vertex as usize].choice = successors[at]).is_some()
    }
}

impl<'a> Board<'a> {
    pub fn new(game: &'a ParityGame, budget: &'a Budget) -> Result<Self, Stop> {
        let predecessors = Predecessors::new(game, budget)?;
        let slot = |vertex| Slot { place: vertex, choice: game.successors(vertex).first().copied().unwrap_or(vertex) };
        let slots = game.vertices().map(slot).collect();
        let row = Row { order: game.vertices().collect(), slots, resume: vec![0; game.len()] };
        Ok(Board { game, budget, predecessors, row, work: 0 })
    }

    pub fn whole(&self) -> Span {
        Span { lo: 0, hi: self.game.len() as u32 }
    }

    #[inline]
    pub fn vertices(&self, span: Span) -> &[u32] {
        &self.row.order[span.lo as usize..span.hi as usize]
    }

    #[inline]
    pub fn holds(&self, span: Span, vertex: u32) -> bool {
        self.row.holds(span, vertex)
    }

    #[inline]
    pub fn place(&self, vertex: u32) -> u32 {
        self.row.slots[vertex as usize].place
    }

    #[inline]
    pub fn choice(&self, vertex: u32) -> u32 {
        self.row.slots[vertex as usize].choice
    }

    pub fn set_choice(&mut self, vertex: u32, successor: u32) {
        self.row.slots[vertex as usize].choice = successor;
    }

    /// Makes sure that the choice at `vertex`, which has successors, is in `span`, if any successor is.
    #[inline]
    pub fn choose_in(&mut self, span: Span, vertex: u32) -> bool {
        self.row.choose_in(self.game, span, vertex)
    }

    /// Moves `vertex` out of `span`, at `player`'s end.
    #[inline]
    pub fn take(&mut self, span: &mut Span, player: Player, vertex: u32) {
        self.row.take(span, player, vertex);
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.work += steps;
        self.budget.spend(steps)
    }

    /// Takes out of `span` all that `player` attracts to the vertices between it and the boundary `from`.
    #[inline]
    pub fn attract(&mut self, span: &mut Span, player: Player, from: u32) -> Result<(), Stop> {
        *span = match player {
            Player::Even => self.spread::<true>(*span, from)?,
            Player::Odd => self.spread::<false>(*span, from)?,
        };
        Ok(())
    }

    fn spread<const EVEN: bool>(&mut self, mut span: Span, mut done: u32) -> Result<Span, Stop> {
        let player = if EVEN { Player::Even } else { Player::Odd };
        let mut steps = 0;
        while done != span.end(player) && !span.is_empty() {
            let target = self.row.order[if EVEN { done } else { done - 1 } as usize];
            done = if EVEN { done + 1 } else { done - 1 };
            let sources = self.predecessors.of(target);
            steps += sources.len() as u64 + 1;
            for source in sources {
                let vertex = source.vertex();
                if !self.row.holds(span, vertex) {
                    continue;
                }
                if source.owner() == player {
                    self.row.slots[vertex as usize].choice = target;
                } else if self.row.choose_in(self.game, span, vertex) {
                    continue;
                }
                self.row.take(&mut span, player, vertex);
            }
            if steps > 1 << 13 {
                self.spend(std::mem::take(&mut steps))?;
            }
        }
        self.spend(steps)?;
        Ok(span)
    }
}
