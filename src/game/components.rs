//! Strongly connected components of a subgame.

use super::board::{Board, Span};
use crate::budget::Stop;

/// Lists of vertices, each with a tag, to be taken from the back. No edge leads from a list to one that is taken later.
pub(super) struct Components<T> {
    vertices: Vec<u32>,
    starts: Vec<(u32, T)>,
}

impl<T> Components<T> {
    pub fn new() -> Self {
        Components { vertices: Vec::new(), starts: Vec::new() }
    }

    pub fn pop(&mut self) -> Option<(impl Iterator<Item = u32>, T)> {
        let (start, tag) = self.starts.pop()?;
        Some((self.vertices.drain(start as usize..), tag))
    }

    /// Adds the components of `span`, tagged by their size. This is Tarjan's algorithm with one number per vertex.
    pub fn split(&mut self, board: &Board<'_>, span: Span, tag: impl Fn(u32) -> T) -> Result<(), Stop> {
        const DONE: u32 = u32::MAX;
        let game = board.game;
        let (base, first_start) = (self.vertices.len(), self.starts.len());
        // Components are found in the order in which they are needed, so they fill their room from the back.
        let mut free = base + span.len() as usize;
        self.vertices.resize(free, 0);
        let mut low = vec![0; span.len() as usize];
        let index = |vertex| board.place(vertex).wrapping_sub(span.lo) as usize;
        let (mut path, mut open) = (Vec::<(u32, u32, u32)>::new(), Vec::new());
        for root in 0..span.len() as usize {
            let mut entering = (low[root] == 0).then(|| board.vertices(span)[root]);
            loop {
                if let Some(vertex) = entering.take() {
                    open.push(vertex);
                    low[index(vertex)] = open.len() as u32;
                    path.push((vertex, 0, open.len() as u32));
                    board.budget.spend(game.successors(vertex).len() as u64)?;
                }
                let Some((vertex, next, number)) = path.last_mut() else { break };
                let own = index(*vertex);
                for &successor in &game.successors(*vertex)[*next as usize..] {
                    match low.get(index(successor)) {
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
                    let tag = tag(members.len() as u32);
                    for member in members {
                        low[index(member)] = DONE;
                        free -= 1;
                        self.vertices[free] = member;
                    }
                    self.starts.push((free as u32, tag));
                }
                path.pop();
            }
        }
        self.starts[first_start..].reverse();
        Ok(())
    }
}
