//! The rounds of an attractor that take a large part of a large game.
//!
//! Following edges backwards waits for memory at every step. A round of a sweep instead asks each vertex that is left
//! whether it falls. That reads the game in order, and looks up only two bits for each successor, which stay in the
//! cache. Beamer, Asanović and Patterson search breadth first in this way. A round sees only the marks of the one before,
//! so threads can share it without changing a move.

use super::{Board, Slot, Span};
use crate::budget::Stop;
use crate::game::{ParityGame, Player};

/// A sweep goes on while the queue has at least one vertex for this many that are left.
const MOST_LEFT_PER_QUEUED: usize = 24;
/// Starting and ending one takes a pass over the whole game, which must not be more than this many times the subgame.
const MOST_PER_LEFT: usize = 8;

/// The marks of a vertex: it is still in the subgame, or it fell in the last round.
const LEFT: u64 = 1;
const QUEUED: u64 = 2;
const MARKS_PER_WORD: usize = 32;
const ALL_LEFT: u64 = u64::MAX / 3;

#[inline(always)]
fn mark(marks: &[u64], vertex: u32) -> u64 {
    marks[vertex as usize / MARKS_PER_WORD] >> (2 * (vertex as usize % MARKS_PER_WORD)) & (LEFT | QUEUED)
}

impl Board<'_> {
    #[inline]
    pub(super) fn is_worth_a_sweep(&self, span: Span, queue: Span) -> bool {
        let left = span.len() as usize;
        MOST_LEFT_PER_QUEUED / 2 * queue.len() as usize >= left && MOST_PER_LEFT * left >= self.game.len()
    }

    /// Takes out of `span` what `player` attracts to `queue` in some rounds. Returns where the new queue begins.
    #[inline(never)]
    pub(super) fn sweep(&mut self, span: &mut Span, player: Player, queue: Span) -> Result<u32, Stop> {
        let (game, budget, whole) = (self.game, self.budget, *span);
        let words = self.thresholds.large_game.div_ceil(4 * MARKS_PER_WORD);
        let mut marks = vec![0; game.len().div_ceil(MARKS_PER_WORD)];
        budget.map(marks.chunks_mut(words).zip(self.row.slots.chunks(words * MARKS_PER_WORD)), |(marks, slots), _| {
            let mark = |slot: &Slot| u64::from(whole.holds(slot.place)) | u64::from(queue.holds(slot.place)) << 1;
            for (word, slots) in marks.iter_mut().zip(slots.chunks(MARKS_PER_WORD)) {
                *word = slots.iter().rev().fold(0, |word, slot| word << 2 | mark(slot));
            }
        });
        let (mut next, mut left, mut queued) = (marks.clone(), whole.len() as usize, queue.len() as usize);
        while left > 0 && MOST_LEFT_PER_QUEUED * queued >= left {
            // What following the edges would have cost, so that the allowances of `auto` mean the same either way.
            self.work += (queued * (1 + game.edge_count() / game.len())) as u64;
            let shares = next.chunks_mut(words).zip(self.row.slots.chunks_mut(words * MARKS_PER_WORD)).enumerate();
            let fallen = budget.try_map(shares, |(share, (next, slots)), budget| {
                budget.spend(slots.len() as u64).map(|()| round(game, player, &marks, share * words, next, slots))
            })?;
            std::mem::swap(&mut marks, &mut next);
            queued = fallen.into_iter().sum();
            left -= queued;
        }
        *span = whole.outermost(player.opponent(), left as u32);
        let done = whole.outermost(player.opponent(), (left + queued) as u32).end(player);
        self.rearrange(whole, &marks, player, [left, queued]);
        Ok(done)
    }

    /// Sorts `whole` by its marks, towards `player`'s end: those that are left, the queue, and the others. It is stable,
    /// so a vertex that is left comes no closer to that end, as with `take`.
    fn rearrange(&mut self, whole: Span, marks: &[u64], player: Player, [left, queued]: [usize; 2]) {
        let (count, before) = (whole.len() as usize, self.vertices(whole).to_vec());
        let done = count - left - queued;
        let starts = if player == Player::Even { [0, done + queued, done] } else { [left + queued, 0, left] };
        let mut next = starts.map(|start| whole.lo + start as u32);
        for vertex in before {
            let place = &mut next[mark(marks, vertex) as usize];
            self.row.put(*place, vertex);
            *place += 1;
        }
    }
}

/// Writes the next marks of the vertices from the word `first` on, and returns how many have fallen.
fn round(
    game: &ParityGame,
    player: Player,
    marks: &[u64],
    first: usize,
    next: &mut [u64],
    slots: &mut [Slot],
) -> usize {
    let mut fallen = 0;
    for (offset, word) in next.iter_mut().enumerate() {
        *word = marks[first + offset] & ALL_LEFT;
        let mut open = *word;
        while open != 0 {
            let bit = open.trailing_zeros() as usize;
            open &= open - 1;
            let place = offset * MARKS_PER_WORD + bit / 2;
            let vertex = (first * MARKS_PER_WORD + place) as u32;
            let (mut seen, mut choice) = (0, slots[place].choice);
            let is_own = game.owner(vertex) == player;
            for &successor in game.successors(vertex).iter().rev() {
                let mark = mark(marks, successor);
                seen |= mark;
                choice = std::hint::select_unpredictable(is_own & (mark == QUEUED), successor, choice);
            }
            let falls = (seen >= QUEUED) & (is_own | (seen == QUEUED));
            slots[place].choice = choice;
            *word += u64::from(falls) << bit;
            fallen += usize::from(falls);
        }
    }
    fallen
}
