//! Attractors: edge by edge on a small game, in batches on a large one, and by a `sweep` while the queue is very long.

use super::{Board, Row, Span};
use crate::budget::Stop;
use crate::engine::Thresholds;
use crate::game::cache::warm;
use crate::game::graph::Source;
use crate::game::{ParityGame, Player};

const STEPS_PER_LOOK: u64 = 1 << 13;

/// An edge into the attractor.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    source: Source,
    target: u32,
}

impl Row {
    /// Takes the edge's start, unless it is out already or its owner can avoid the attractor.
    #[inline(always)]
    fn pull(&mut self, game: &ParityGame, span: &mut Span, player: Player, Edge { source, target }: Edge) {
        let vertex = source.vertex();
        if !self.holds(*span, vertex) {
            return;
        }
        if source.owner() == player {
            self.slots[vertex as usize].choice = target;
        } else if self.choose_in(game, *span, vertex) {
            return;
        }
        self.take(span, player, vertex);
    }
}

/// Like `retain`, but without a branch, which would be mispredicted half of the time.
#[inline(always)]
fn sift(edges: &mut Vec<Edge>, keep: impl Fn(Source) -> bool) {
    let mut kept = 0;
    for index in 0..edges.len() {
        edges[kept] = edges[index];
        kept += usize::from(keep(edges[index].source));
    }
    edges.truncate(kept);
}

impl Board<'_> {
    /// Takes out of `span` all that `player` attracts to the vertices between it and the boundary `from`.
    #[inline]
    pub fn attract(&mut self, span: &mut Span, player: Player, from: u32) -> Result<(), Stop> {
        *span = match player {
            Player::Even => self.spread::<true>(*span, from)?,
            Player::Odd => self.spread::<false>(*span, from)?,
        };
        Ok(())
    }

    /// Gathers at the opponent's end of `span`, and returns, the vertices from which `player`'s choices may lead into
    /// `fallen` before they meet a seed. `fallen` lies just beyond that end.
    pub fn gather_dependents(
        &mut self,
        span: Span,
        player: Player,
        fallen: Span,
        is_seed: impl Fn(u32) -> bool,
    ) -> Result<Span, Stop> {
        let opponent = player.opponent();
        let mut known = span;
        let mut queue = fallen;
        while !queue.is_empty() {
            // The attractor has replaced the choices that led into `fallen`, so there any edge counts.
            let (direct, before) = (queue == fallen, known.end(opponent));
            for place in queue.lo..queue.hi {
                let target = self.row.order[place as usize];
                let sources = self.predecessors.of(target);
                let steps = sources.len() as u64 + 1;
                for source in sources {
                    let vertex = source.vertex();
                    let follows =
                        || direct || source.owner() == opponent || self.row.slots[vertex as usize].choice == target;
                    if self.row.holds(known, vertex) && follows() && !is_seed(vertex) {
                        self.row.take(&mut known, opponent, vertex);
                    }
                }
                self.spend(steps)?;
            }
            queue = Span::between(before, known.end(opponent));
        }
        Ok(span.side(opponent, known.end(opponent)))
    }

    fn spread<const EVEN: bool>(&mut self, mut span: Span, mut done: u32) -> Result<Span, Stop> {
        let player = if EVEN { Player::Even } else { Player::Odd };
        let Thresholds { large_game, batch: full_batch, .. } = self.thresholds;
        // A shorter queue has too few loads to overlap.
        let least_batch = if self.game.len() >= large_game { full_batch / 8 } else { u32::MAX };
        let mut steps = 0;
        while done != span.end(player) && !span.is_empty() {
            let queue = if EVEN { Span { lo: done, hi: span.lo } } else { Span { lo: span.hi, hi: done } };
            if queue.len() >= least_batch && self.is_worth_a_sweep(span, queue) {
                done = self.sweep(&mut span, player, queue)?;
            } else if queue.len() >= least_batch {
                let batch = queue.outermost(player, queue.len().min(full_batch));
                done = batch.end(player.opponent());
                steps += self.pull_batch(&mut span, player, batch);
            } else {
                let target = self.row.order[if EVEN { done } else { done - 1 } as usize];
                done = if EVEN { done + 1 } else { done - 1 };
                let sources = self.predecessors.of(target);
                steps += sources.len() as u64 + 1;
                sources.for_each(|source| self.row.pull(self.game, &mut span, player, Edge { source, target }));
            }
            if steps > STEPS_PER_LOOK {
                self.spend(std::mem::take(&mut steps))?;
            }
        }
        self.spend(steps)?;
        Ok(span)
    }

    /// Returns the steps taken.
    #[inline(never)]
    fn pull_batch(&mut self, span: &mut Span, player: Player, batch: Span) -> u64 {
        let Board { game, predecessors, row, edges, .. } = self;
        let targets = &row.order[batch.lo as usize..batch.hi as usize];
        warm(targets.iter().map(|&target| predecessors.of(target).len() as u32));
        warm(targets.iter().map(|&target| predecessors.near(target)));
        edges.clear();
        for &target in targets {
            edges.extend(predecessors.of(target).map(|source| Edge { source, target }));
        }
        let steps = (edges.len() + targets.len()) as u64;

        let within = *span;
        warm(edges.iter().map(|edge| row.slots[edge.source.vertex() as usize].place));
        sift(edges, |source| row.holds(within, source.vertex()));
        // For the attracting player's vertices, the later stages load something that is cached already.
        let escaping = |source: Source| std::hint::select_unpredictable(source.owner() == player, 0, source.vertex());
        warm(edges.iter().map(|edge| row.slots[row.slots[escaping(edge.source) as usize].choice as usize].place));
        sift(edges, |source| {
            (source.owner() == player) | !row.holds(within, row.slots[escaping(source) as usize].choice)
        });
        warm(edges.iter().map(|edge| game.successors(escaping(edge.source)).len() as u32));
        let successor = |edge: &Edge, rank: usize| {
            let successors = game.successors(escaping(edge.source));
            successors.get(rank.min(successors.len().wrapping_sub(1))).copied().unwrap_or(0)
        };
        warm(edges.iter().map(|edge| successor(edge, 0)));
        for rank in 1..4 {
            warm(edges.iter().map(|edge| row.slots[successor(edge, rank) as usize].place));
        }
        warm(edges.iter().map(|edge| row.order[row.slots[edge.source.vertex() as usize].place as usize]));
        let displaced = within.outermost(player, within.len().min(edges.len() as u32));
        warm(
            row.order[displaced.lo as usize..displaced.hi as usize]
                .iter()
                .map(|&vertex| row.slots[vertex as usize].place),
        );

        edges.iter().for_each(|&edge| row.pull(game, span, player, edge));
        steps
    }
}
