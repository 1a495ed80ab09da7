//! The flat route: the outer and inner systems as one parity game over states, moves and cells.

use super::Mode;
use super::view::{View, is_even};
use crate::budget::{Budget, Stop};
use crate::engine::{Settings, Stats};
use crate::game::{self, GameBuilder, Player};
use fixedbitset::FixedBitSet;

/// The vertices that Even and Odd win at once. Then come `Step(s)` for every state, and `Z_j(s)` level by level.
const TRUE: u32 = 0;
const FALSE: u32 = 1;
const FIRST_STEP: u32 = 2;
/// Roughly what a vertex and its edges take, here and in the solver.
const BYTES_PER_VERTEX: u64 = 64;

/// The states where `Step` holds once the system is solved, with `Z_D`, `Z_(D-1)`, .. held at the sets in `fixed`.
pub(super) fn solve(
    view: &View,
    fixed: &[FixedBitSet],
    settings: &Settings,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<FixedBitSet, Stop> {
    let mut grounding = Grounding { view, fixed, builder: GameBuilder::new(), budget };
    grounding.builder.add_vertex(Player::Even, 0, [TRUE]);
    grounding.builder.add_vertex(Player::Odd, 1, [FALSE]);
    match view.mode {
        Mode::Sure => grounding.add_sure()?,
        Mode::Almost | Mode::Limit => grounding.add_randomised()?,
    }
    let won = game::winners(&grounding.builder.build(), settings, stats, budget)?;
    let mut region = FixedBitSet::with_capacity(view.states());
    region.extend((0..view.states()).filter(|&state| won.contains(FIRST_STEP as usize + state)));
    Ok(region)
}

struct Grounding<'a> {
    view: &'a View<'a>,
    fixed: &'a [FixedBitSet],
    builder: GameBuilder,
    budget: &'a Budget,
}

/// Where the vertices of one state's moves lie. Each move has its own vertex, for `Rows` or `Cols`, and after it one
/// for each of its variables `W_j`. The vertices of the cells come last.
#[derive(Clone, Copy)]
struct Block {
    first: u64,
    level: u32,
    rows: u64,
    columns: u64,
    odd_levels: u64,
    even_levels: u64,
}

impl Block {
    fn row(&self, row: usize) -> u32 {
        (self.first + row as u64 * (1 + self.odd_levels)) as u32
    }

    fn column(&self, column: usize) -> u32 {
        self.row(self.rows as usize) + (column as u64 * (1 + self.even_levels)) as u32
    }

    fn variable(&self, of_move: u32, level: u32) -> u32 {
        of_move + 1 + (level - self.level) / 2
    }

    fn move_vertices(&self) -> u64 {
        self.rows * (1 + self.odd_levels) + self.columns * (1 + self.even_levels)
    }
}

impl Grounding<'_> {
    fn held(&self, level: u32) -> Option<&FixedBitSet> {
        self.fixed.get((self.view.top - level) as usize)
    }

    fn free_levels(&self) -> u32 {
        self.view.top + 1 - self.fixed.len() as u32
    }

    /// The vertex that Even wins if `state` is in `Z_level`.
    fn outer(&self, level: u32, state: u32) -> u32 {
        match self.held(level) {
            Some(set) if set.contains(state as usize) => TRUE,
            Some(_) => FALSE,
            None if self.view.mode == Mode::Sure => FIRST_STEP + state,
            None => FIRST_STEP + (level + 1) * self.view.states() as u32 + state,
        }
    }

    /// Even picks a row, and Odd a column and a successor. A state reads one `Z_j` only, so it can carry its priority.
    fn add_sure(&mut self) -> Result<(), Stop> {
        let view = self.view;
        let mut next = FIRST_STEP + view.states() as u32;
        for state in 0..view.states() {
            let rows = view.shape(state).0 as u32;
            self.builder.add_vertex(Player::Even, view.level(state).into(), next..next + rows);
            next += rows;
        }
        let mut targets = Vec::new();
        for state in 0..view.states() {
            let (rows, columns) = view.shape(state);
            for row in 0..rows {
                let successors = (0..columns).flat_map(|column| view.successors(state, row, column));
                targets.extend(successors.map(|&target| self.outer(view.level(state), target)));
                self.budget.spend(targets.len() as u64)?;
                self.builder.add_vertex(Player::Odd, 0, targets.drain(..));
            }
        }
        Ok(())
    }

    fn add_randomised(&mut self) -> Result<(), Stop> {
        let view = self.view;
        let blocks = self.lay_out()?;
        for block in &blocks {
            if is_even(block.level) {
                self.builder.add_vertex(Player::Even, 0, (0..block.rows as usize).map(|row| block.row(row)));
            } else {
                self.builder.add_vertex(Player::Odd, 0, (0..block.columns as usize).map(|b| block.column(b)));
            }
        }
        for level in 0..self.free_levels() {
            self.budget.spend(view.states() as u64)?;
            for state in 0..view.states() as u32 {
                // Above every `W_j`.
                self.builder.add_vertex(Player::Even, (view.top + 2 + level).into(), [FIRST_STEP + state]);
            }
        }
        blocks.iter().enumerate().try_for_each(|(state, block)| self.add_block(state, block))
    }

    fn lay_out(&self) -> Result<Vec<Block>, Stop> {
        let view = self.view;
        let mut next = u64::from(FIRST_STEP) + u64::from(self.free_levels() + 1) * view.states() as u64;
        let mut blocks = Vec::with_capacity(view.states());
        for state in 0..view.states() {
            let (level, (rows, columns)) = (view.level(state), view.shape(state));
            let levels = u64::from(view.top - level + 1);
            let (odd_levels, even_levels) = (levels / 2, levels.div_ceil(2));
            let block =
                Block { first: next, level, rows: rows as u64, columns: columns as u64, odd_levels, even_levels };
            let cells = (0..rows * columns).map(|cell| view.successors(state, cell / columns, cell % columns));
            let per_level: u64 = cells.map(|successors| 1 + u64::from(successors.len() > 1)).sum();
            next = next.saturating_add(block.move_vertices() + per_level * levels);
            blocks.push(block);
        }
        if next > i32::MAX as u64 {
            let what = format!("the equations of this concurrent game have {next} unknowns, too many to solve");
            return Err(Stop::too_large(what, "their number is about the rows of all tables times the priorities"));
        }
        self.budget.reserve(next * BYTES_PER_VERTEX)?;
        Ok(blocks)
    }

    fn add_block(&mut self, state: usize, block: &Block) -> Result<(), Stop> {
        let view = self.view;
        let (rows, columns) = view.shape(state);
        let levels = |even: bool| (block.level..=view.top).filter(move |&level| is_even(level) == even);
        let width = |row, column| 1 + u32::from(view.successors(state, row, column).len() > 1);
        // The inner system is nested the other way round; `top` is even, so signs are kept.
        let inner_priority = |level: u32| u64::from(view.top - level);

        // The claims about cells, in the order in which the moves below refer to them.
        let mut claims = Vec::new();
        let mut next = (block.first + block.move_vertices()) as u32;
        let mut claim = |row, column, level| {
            claims.push((row, column, level));
            next += width(row, column);
            next - width(row, column)
        };
        for row in 0..rows {
            let all = levels(true).flat_map(|level| (0..columns).map(move |column| (column, level)));
            let vertex = self.builder.add_vertex(Player::Odd, 0, all.map(|(column, level)| claim(row, column, level)));
            for level in levels(false) {
                self.builder.add_vertex(Player::Even, inner_priority(level), [vertex]);
            }
        }
        for column in 0..columns {
            let any = levels(false).flat_map(|level| (0..rows).map(move |row| (row, level)));
            let vertex = self.builder.add_vertex(Player::Even, 0, any.map(|(row, level)| claim(row, column, level)));
            for level in levels(true) {
                self.builder.add_vertex(Player::Even, inner_priority(level), [vertex]);
            }
        }
        claims.into_iter().try_for_each(|(row, column, level)| {
            let successors = view.successors(state, row, column);
            self.budget.spend(successors.len() as u64)?;
            let (owner, inner) = match is_even(level) {
                // The cell stays in `Z_q`, or its column is in `W_q`.
                true if view.may_risk(level) => (Player::Even, block.variable(block.column(column), level)),
                true => (Player::Even, FALSE),
                // The cell can hit `Z_r`, and its row is in `W_r`.
                false => (Player::Odd, block.variable(block.row(row), level)),
            };
            self.add_claim(owner, inner, level, successors);
            Ok(())
        })
    }

    fn add_claim(&mut self, owner: Player, inner: u32, level: u32, successors: &[u32]) {
        if let [only] = successors {
            self.builder.add_vertex(owner, 0, [self.outer(level, *only), inner]);
            return;
        }
        let targets: Vec<u32> = successors.iter().map(|&target| self.outer(level, target)).collect();
        let chance = self.builder.len() as u32 + 1;
        self.builder.add_vertex(owner, 0, [chance, inner]);
        self.builder.add_vertex(owner.opponent(), 0, targets);
    }
}
