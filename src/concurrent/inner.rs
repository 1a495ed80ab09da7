//! The inner system: the equations over one state's moves, for given sets `Z_j`.

use super::Mode;
use super::view::{View, is_even};
use crate::budget::{Budget, Stop};
use crate::engine::{self, Cell, Levels, Oracle, Settings, Stats};
use fixedbitset::FixedBitSet;

/// All that `Step` reads at one state. Equal systems have equal solutions, whichever state they come from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Inner {
    rows: usize,
    columns: usize,
    /// The outermost, which is the state's own, comes first.
    levels: Vec<Level>,
    /// Level by level and row by row: whether the cell stays in `Z_q`, or can hit `Z_r`.
    table: FixedBitSet,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Level {
    /// `W_q =ν Cols`
    Even { may_risk: bool },
    /// `W_r =μ Rows`
    Odd,
    /// The only level of sure winning, whatever its parity: every cell of the row must stay in `Z_p`.
    Forced,
}

/// The highest even level whose `Z` lacks a state, and the highest odd one whose `Z` has it.
pub(super) type Peaks = [Option<u32>; 2];

/// The values of the right-hand sides.
pub(super) struct Moves {
    pub rows: FixedBitSet,
    pub columns: FixedBitSet,
}

impl Inner {
    /// `holds(j, t)` says whether state `t` is in `Z_j`.
    pub fn new(view: &View, state: usize, holds: impl Fn(u32, u32) -> bool) -> Inner {
        let (rows, columns) = view.shape(state);
        let own = view.level(state);
        let last = if view.mode == Mode::Sure { own } else { view.top };
        let mut levels = Vec::new();
        let mut table = FixedBitSet::with_capacity((last - own + 1) as usize * rows * columns);
        for (index, number) in (own..=last).enumerate() {
            let level = match view.mode {
                Mode::Sure => Level::Forced,
                _ if is_even(number) => Level::Even { may_risk: view.may_risk(number) },
                _ => Level::Odd,
            };
            for cell in 0..rows * columns {
                let mut inside =
                    view.successors(state, cell / columns, cell % columns).iter().map(|&t| holds(number, t));
                let value = if level == Level::Odd { inside.any(|is| is) } else { inside.all(|is| is) };
                table.set(index * rows * columns + cell, value);
            }
            levels.push(level);
        }
        Inner { rows, columns, levels, table }
    }

    /// A system with the same `Step`, outside sure winning, whose depth does not grow with the number of priorities.
    ///
    /// Of the levels at which a cell leaves `Z_q`, or hits `Z_r`, the player who picks one does best with the innermost.
    /// So only the peaks of its successors count, and only by their order.
    pub fn of_peaks(view: &View, state: usize, peaks: &[Peaks]) -> Inner {
        let ((rows, columns), own) = (view.shape(state), view.level(state));
        let mut marks = Vec::new();
        for (cell, parity) in (0..rows * columns).flat_map(|cell| [(cell, 0), (cell, 1)]) {
            let successors = view.successors(state, cell / columns, cell % columns);
            let peak = successors.iter().filter_map(|&target| peaks[target as usize][parity]).max();
            marks.extend(peak.filter(|&level| level >= own).map(|level| (cell, level)));
        }
        // The top level may differ in its risk, so an odd one keeps it apart.
        let ends = [own, view.top + 1, view.top + 2];
        let apart = marks.iter().map(|&(_, level)| if level == view.top { ends[2] } else { level });
        let numbers = Levels::new(ends.into_iter().chain(apart).map(u64::from).collect::<Vec<_>>().into_iter()).of;
        let (first, last, cells) = (numbers[0], numbers[2], rows * columns);
        let even = |number| Level::Even { may_risk: number < last || view.may_risk(view.top) };
        let levels: Vec<Level> = (first..=last).map(|n| if is_even(n) { even(n) } else { Level::Odd }).collect();
        let mut table = FixedBitSet::with_capacity(levels.len() * cells);
        for index in (0..levels.len()).filter(|&index| levels[index] != Level::Odd) {
            table.insert_range(index * cells..(index + 1) * cells);
        }
        for (&(cell, _), number) in marks.iter().zip(&numbers[ends.len()..]) {
            table.toggle((number - first) as usize * cells + cell);
        }
        Inner { rows, columns, levels, table }
    }

    /// The size of the table, as a measure of work.
    pub fn size(&self) -> u64 {
        self.table.len() as u64
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Whether the variable at `index` is a least fixpoint, and so a set of rows.
    pub fn is_least(&self, index: usize) -> bool {
        self.levels[index] == Level::Odd
    }

    pub fn empty(&self, index: usize) -> FixedBitSet {
        FixedBitSet::with_capacity(if self.is_least(index) { self.rows } else { self.columns })
    }

    /// `Step(s)`
    pub fn holds(&self, budget: &Budget) -> Result<bool, Stop> {
        let moves = self.solve(&[], budget)?;
        Ok(if self.is_least(0) { moves.columns.is_full() } else { !moves.rows.is_clear() })
    }

    /// `Rows` and `Cols` at the solution, with the outermost variables held at the sets in `fixed`.
    pub fn solve(&self, fixed: &[FixedBitSet], budget: &Budget) -> Result<Moves, Stop> {
        let mut variables = fixed.to_vec();
        variables.extend((fixed.len()..self.depth()).map(|index| self.empty(index)));
        let free = (fixed.len()..self.depth()).filter(|&index| self.levels[index] != Level::Forced);
        let unknowns: Vec<_> = free.flat_map(|index| (0..variables[index].len()).map(move |m| (index, m))).collect();
        // The last level is even, so the distance from it has the parity of the sign.
        let cell = |&(index, _): &(usize, usize)| Cell { height: 1, priority: (self.depth() - 1 - index) as u32 };
        let cells: Vec<Cell> = unknowns.iter().map(cell).collect();
        let results = FixedBitSet::with_capacity(unknowns.len());
        let mut function = Function { system: self, unknowns, variables, results, budget };
        if !cells.is_empty() {
            // The trees that the user chose are for the outer system, and so are the statistics.
            let (settings, mut stats) = (Settings::default(), Stats::default());
            for (cell, value) in (0..).zip(engine::solve_system(&cells, &mut function, &settings, &mut stats, budget)?)
            {
                function.set(cell, value);
            }
        }
        Ok(self.apply(&function.variables))
    }

    fn apply(&self, variables: &[FixedBitSet]) -> Moves {
        let (mut rows, mut columns) = (FixedBitSet::with_capacity(self.rows), FixedBitSet::with_capacity(self.columns));
        rows.insert_range(..);
        for (index, (level, variable)) in self.levels.iter().zip(variables).enumerate() {
            for row in 0..self.rows {
                for column in 0..self.columns {
                    let cell = self.table[(index * self.rows + row) * self.columns + column];
                    match level {
                        Level::Odd if cell && variable[row] => columns.insert(column),
                        Level::Odd => {}
                        Level::Even { may_risk: true } if variable[column] => {}
                        _ if !cell => rows.remove(row),
                        _ => {}
                    }
                }
            }
        }
        Moves { rows, columns }
    }
}

/// The right-hand sides, as the engine asks for them.
struct Function<'a> {
    system: &'a Inner,
    /// For each cell of the engine, a variable and one of its moves.
    unknowns: Vec<(usize, usize)>,
    variables: Vec<FixedBitSet>,
    results: FixedBitSet,
    budget: &'a Budget,
}

impl Oracle for Function<'_> {
    type Error = Stop;

    fn set(&mut self, cell: u32, value: u64) {
        let (index, element) = self.unknowns[cell as usize];
        self.variables[index].set(element, value == 1);
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        self.budget.spend(self.system.size())?;
        let moves = self.system.apply(&self.variables);
        for (cell, &(index, element)) in self.unknowns.iter().enumerate() {
            let value = if self.system.is_least(index) { moves.rows[element] } else { moves.columns[element] };
            if value != self.results[cell] {
                self.results.set(cell, value);
                changed.push((cell as u32, value.into()));
            }
        }
        Ok(())
    }
}
