//! All vertices in one row, so that every subgame is a stretch of it, and attractors on that row.
//!
//! Even's attractors move vertices to the left end of a stretch and Odd's to the right end, where they also serve as
//! the queue. So an attractor costs what it touches, allocates nothing, and needs no undoing.

mod attract;
mod span;
mod sweep;

pub(super) use span::Span;

use super::graph::Predecessors;
use super::{ParityGame, Player};
use crate::budget::{Budget, Stop};
use crate::engine::Thresholds;

/// Up to this many successors are searched from the start; longer lists resume where the last search ended.
const SHORT_LIST: usize = 16;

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
    pub thresholds: Thresholds,
    predecessors: Predecessors,
    row: Row,
    /// Edges and vertices looked at so far.
    pub work: u64,
    edges: Vec<attract::Edge>,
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
    fn put(&mut self, place: u32, vertex: u32) {
        self.order[place as usize] = vertex;
        self.slots[vertex as usize].place = place;
    }

    #[inline]
    fn take(&mut self, span: &mut Span, player: Player, vertex: u32) {
        let to = span.shrink(player);
        self.put(self.slots[vertex as usize].place, self.order[to as usize]);
        self.put(to, vertex);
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
    pub fn new(game: &'a ParityGame, thresholds: Thresholds, budget: &'a Budget) -> Result<Self, Stop> {
        let predecessors = Predecessors::new(game, thresholds, budget)?;
        budget.reserve(24 * game.len() as u64)?;
        let slot = |vertex| Slot { place: vertex, choice: game.successors(vertex).first().copied().unwrap_or(vertex) };
        let slots = game.vertices().map(slot).collect();
        let row = Row { order: game.vertices().collect(), slots, resume: vec![0; game.len()] };
        Ok(Board { game, budget, thresholds, predecessors, row, work: 0, edges: Vec::new() })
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
}
