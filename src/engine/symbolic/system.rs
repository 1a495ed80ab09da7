//! A system of equations on decision diagrams, solved through flowery subgames like the oracle arena's.

use super::arena::{self, Moves};
use super::sets::{Algebra, Vertices};
use super::{Bdd, Bdds};
use crate::budget::Stop;
use crate::engine::{Levels, Player, Settings, Stats};

#[derive(Clone)]
pub(crate) struct SymbolicEquation {
    /// All that its variable can hold.
    pub domain: Bdd,
    /// The number of variables that its sets may test.
    pub width: usize,
    /// Even for a greatest fixpoint; higher is further out.
    pub priority: u32,
}

/// The sides of the equations, monotone in their arguments.
pub(crate) trait SymbolicFunction {
    type Error: From<Stop>;

    fn set_arguments(&mut self, arguments: &[Bdd]);

    fn side(&mut self, equation: usize) -> Result<Bdd, Self::Error>;
}

pub(crate) fn solve_system<F: SymbolicFunction>(
    bdds: &Bdds,
    equations: &[SymbolicEquation],
    function: &mut F,
    settings: &Settings,
    stats: &mut Stats,
) -> Result<Vec<Bdd>, F::Error> {
    let algebra = Algebra::new(bdds);
    let levels = Levels::new(equations.iter().map(|equation| equation.priority.into())).of;
    // Even's attractor to nothing is the least fixpoint of the whole function, and Odd's leaves the greatest.
    let starts: Vec<Player> =
        Player::BOTH.into_iter().filter(|&player| levels.iter().any(|&level| Player::of(level) != player)).collect();
    let all = algebra.set(equations.iter().map(|equation| equation.domain.clone()).collect());
    let mut evaluations = 0;
    let flowery = Flowery { bdds, equations, levels, function, evaluations: &mut evaluations };
    let solution =
        arena::solve(&algebra, flowery, all, &starts, (settings, stats)).map(|solution| solution.parts.clone());
    stats.evaluations += evaluations;
    solution
}

struct Flowery<'f, F> {
    bdds: &'f Bdds,
    equations: &'f [SymbolicEquation],
    levels: Vec<u32>,
    function: &'f mut F,
    evaluations: &'f mut u64,
}

impl<'a, F: SymbolicFunction> Moves<'a> for Flowery<'_, F> {
    type Error = F::Error;
    const FLOWERY: bool = true;

    fn width(&self, part: usize) -> usize {
        self.equations[part].width
    }

    fn top_priority(&self, subgame: &Vertices<'a>) -> Result<Option<u32>, Stop> {
        Ok(subgame
            .parts
            .iter()
            .zip(&self.levels)
            .filter(|(part, _)| !self.bdds.is_false(part))
            .map(|(_, &level)| level)
            .max())
    }

    fn with_priority_from(&self, subgame: &Vertices<'a>, priority: u32) -> Result<Vertices<'a>, Stop> {
        Ok(subgame.only(|equation| self.levels[equation] >= priority))
    }

    fn attractor(
        &mut self,
        player: Player,
        target: Vertices<'a>,
        subgame: &Vertices<'a>,
        possible: &Vertices<'a>,
    ) -> Result<Vertices<'a>, F::Error> {
        let mut outside = subgame.minus(&target)?;
        let mut arguments = possible.minus(if player == Player::Even { &outside } else { &target })?;
        drop(target);
        while !outside.is_empty() {
            *self.evaluations += 1;
            self.function.set_arguments(&arguments.parts);
            let side = |(equation, open): (usize, &Bdd)| {
                if self.bdds.is_false(open) { Ok(open.clone()) } else { self.function.side(equation) }
            };
            let results = outside.with_parts(outside.parts.iter().enumerate().map(side).collect::<Result<_, _>>()?);
            let added = if player == Player::Even { outside.and(&results)? } else { outside.minus(&results)? };
            if added.is_empty() {
                break;
            }
            (outside, arguments) = (outside.minus(&added)?, arguments.xor(&added)?);
        }
        Ok(subgame.minus(&outside)?)
    }
}
