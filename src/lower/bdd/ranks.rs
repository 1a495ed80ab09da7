//! The approximants of the outermost variables of some equations.
//!
//! Inner variables are iterated along with those, which is cheap. They are solved only when that gets no further.

use super::Diagrams;
use super::fixpoint::{Planes, Sides};
use super::formula::{Bit, Evaluation};
use crate::budget::Stop;
use crate::engine::symbolic::{self, Bdd, SymbolicEquation};
use crate::ir::RankedEquation;
use crate::lower::Bias;
use crate::lower::walk::Lowering;
use crate::value::{Evaluated, Ranks, plane_count};

impl Lowering<'_, '_, Diagrams<'_>> {
    pub(super) fn ranks(&mut self, stage: &[RankedEquation]) -> Evaluated<Ranks> {
        let top = stage.iter().map(|equation| equation.priority).max().unwrap_or(0);
        let is_least = top % 2 == 1;
        let planes = self.planes_of(stage, if is_least { Bias::Low } else { Bias::High }, false)?;
        let (rounds, mut layers, mut first) = (self.rounds(&planes, is_least)?, Vec::new(), 0);
        for (equation, block) in stage.iter().zip(&planes.frame.blocks) {
            let ty = &self.program[equation.variable].ty;
            let approximant = |round: &Vec<Bdd>| {
                let term =
                    self.of_planes(&mut round[first..].iter().cloned().map(Bit::Fixed), ty, &block.unknown.shape)?;
                self.export(term, ty)
            };
            layers.extend(
                (equation.priority == top)
                    .then(|| rounds.iter().map(approximant).collect::<Evaluated<_>>())
                    .transpose()?,
            );
            first += plane_count(ty);
        }
        Ok(Ranks::Layered(layers))
    }

    /// All planes, after each round that changes an outermost one.
    fn rounds(&mut self, Planes { system, sides, .. }: &Planes, is_least: bool) -> Result<Vec<Vec<Bdd>>, Stop> {
        let Diagrams { formulas, settings, stats, .. } = &mut self.algebra;
        let (bdds, top) = (formulas.bdds, system.iter().map(|equation| equation.priority).max().unwrap_or(0));
        let (outer, inner): (Vec<usize>, Vec<usize>) =
            (0..system.len()).partition(|&plane| system[plane].priority == top);
        let alternates = system.iter().any(|equation| equation.priority % 2 != top % 2);
        let inner_system: Vec<SymbolicEquation> = inner.iter().map(|&plane| system[plane].clone()).collect();
        let inner_sides = inner.iter().map(|&plane| sides[plane].clone()).collect();
        let mut function = Sides { evaluation: Evaluation::new(formulas), equations: inner_sides };
        let start = |equation: &SymbolicEquation| if is_least { bdds.constant(false) } else { equation.domain.clone() };
        let (mut values, mut rounds): (Vec<Bdd>, _) = (system.iter().map(start).collect(), Vec::new());
        let mut is_inner_solved = !alternates;
        loop {
            sides.iter().zip(&values).for_each(|((input, _), value)| function.evaluation.set(*input, value.clone()));
            let advance = |plane: usize| {
                let side = function.evaluation.value(&sides[plane].1)?;
                if is_least {
                    bdds.or(&values[plane], &bdds.and(&side, &system[plane].domain)?)
                } else {
                    bdds.and(&values[plane], &side)
                }
            };
            let next: Vec<Bdd> = (0..system.len()).map(advance).collect::<Result<_, _>>()?;
            if outer.iter().any(|&plane| next[plane] != values[plane]) {
                rounds.push(next.clone());
                is_inner_solved = !alternates;
            }
            if next != values {
                values = next;
            } else if std::mem::replace(&mut is_inner_solved, true) {
                return Ok(rounds);
            } else {
                let solution = symbolic::solve_system(bdds, &inner_system, &mut function, settings, stats)?;
                inner.iter().zip(solution).for_each(|(&plane, value)| values[plane] = value);
            }
        }
    }
}
