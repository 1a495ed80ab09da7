//! Strongly connected components of a subgame.

use super::board::{Board, Span};
use crate::budget::Stop;

/// Lists of vertices, to be taken from the back. No edge leads from a list to one that is taken later.
#[derive(Default)]
pub(super) struct Components {
    vertices: Vec<u32>,
    starts: Vec<u32>,
}

impl Components {
    /// Hands the next list to `visit`. Returns false if there is none.
    pub fn pop(&mut self, visit: impl FnMut(u32)) -> bool {
        let Some(start) = self.starts.pop() else { return false };
        self.vertices.drain(start as usize..).for_each(visit);
        true
    }

    /// Adds the components of `span`, by Tarjan's algorithm with one number per vertex (Pearce), and returns the size
    /// of the largest.
    pub fn split(&mut self, board: &mut Board<'_>, span: Span) -> Result<u32, Stop> {
        const DONE: u32 = u32::MAX;
        let game = board.game;
        let (base, first_start) = (self.vertices.len(), self.starts.len());
        // Components are found in the order in which they are needed, so they fill their room from the back.
        let mut free = base + span.len() as usize;
        self.vertices.resize(free, 0);
        let mut low = vec![0; span.len() as usize];
        let index = |board: &Board<'_>, vertex| board.place(vertex).wrapping_sub(span.lo) as usize;
        let (mut path, mut open) = (Vec::<(u32, u32, u32)>::new(), Vec::new());
        let mut largest = 0;
        for root in 0..span.len() as usize {
            let mut entering = (low[root] == 0).then(|| board.vertices(span)[root]);
            loop {
                if let Some(vertex) = entering.take() {
                    open.push(vertex);
                    low[index(board, vertex)] = open.len() as u32;
                    path.push((vertex, 0, open.len() as u32));
                    board.budget.spend(game.successors(vertex).len() as u64)?;
                }
                let Some((vertex, next, number)) = path.last_mut() else { break };
                let own = index(board, *vertex);
                for &successor in &game.successors(*vertex)[*next as usize..] {
                    match low.get(index(board, successor)) {
                        Some(0) => {
                            entering = Some(successor);
                            break;
                        }
                        Some(&reached) => low[own] = low[own].min(reached),
                        None => {}
                    }
                    *next += 1;
                }
                if entering.is_some() {
                    continue;
                }
                if low[own] == *number {
                    let members = open.drain(*number as usize - 1..);
                    largest = largest.max(members.len() as u32);
                    for member in members {
                        low[index(board, member)] = DONE;
                        free -= 1;
                        self.vertices[free] = member;
                    }
                    self.starts.push(free as u32);
                }
                path.pop();
            }
        }
        self.starts[first_start..].reverse();
        Ok(largest)
    }
}
