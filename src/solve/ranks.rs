//! The ranks of the outermost variables of listed equations.
//!
//! Changes are passed through the circuit round by round, those of inner variables too. Only when that gets no further
//! are the inner equations solved.

use super::listing::Listing;
use crate::eval::Interpreter;
use crate::ir::RankedEquation;
use crate::lower::Bias;
use crate::lower::circuit::{Circuit, Simulation, ground_system};
use crate::value::{Evaluated, Leaf, LeafFunction, NO_RANK, Ranks, assemble, if_possible, leaf_count, push_leaves};

impl Listing<'_> {
    /// The leaves of the variables must be truth values.
    pub(super) fn ranks(&self, interpreter: &mut Interpreter, stage: &[RankedEquation]) -> Evaluated<Ranks> {
        let (program, top) = (interpreter.program, stage.iter().map(|equation| equation.priority).max().unwrap_or(0));
        let (gained, bias) = if top % 2 == 1 { (1, Bias::Low) } else { (0, Bias::High) };
        let (mut outer, mut inner, mut end) = (Vec::new(), Vec::new(), 0);
        for &equation in stage {
            let start = end;
            end += leaf_count(&program[equation.variable].ty)?;
            if equation.priority == top { outer.push((equation, start..end)) } else { inner.push(equation) }
        }
        let grounded = if_possible(ground_system(interpreter, stage, bias))?;
        let grounded =
            grounded.filter(|grounded| grounded.circuit.inputs.iter().all(|input| input.order == Circuit::BIT));
        let is_exact =
            grounded.as_ref().is_some_and(|grounded| grounded.priorities.iter().all(|own| own % 2 == top % 2));
        let mut simulation = grounded
            .as_ref()
            .map(|grounded| Simulation::new(&grounded.circuit, &grounded.reach, self.budget))
            .transpose()?;
        let mut ranks = vec![NO_RANK; grounded.as_ref().map_or(end, |grounded| grounded.circuit.inputs.len())];
        simulation
            .iter_mut()
            .for_each(|circuit| (0..ranks.len() as u32).for_each(|leaf| circuit.set(Leaf(leaf), 1 - gained)));

        let mut results = Vec::new();
        for round in 0.. {
            let is_new = |&(leaf, value): &(Leaf, i64)| value == gained && ranks[leaf.index()] == NO_RANK;
            simulation.iter_mut().try_for_each(|circuit| circuit.evaluate(&mut results))?;
            if !is_exact && !results.iter().any(is_new) {
                for (equation, leaves) in &outer {
                    let mut values =
                        ranks[leaves.clone()].iter().map(|&rank| if rank == NO_RANK { 1 - gained } else { gained });
                    interpreter.scope.bind(equation.variable, assemble(&program[equation.variable].ty, &mut values));
                }
                if !inner.is_empty() {
                    self.solve_stage(interpreter, &inner)?;
                }
                for (equation, leaves) in &outer {
                    let mut side = Vec::new();
                    push_leaves(&interpreter.whole(equation.body)?, &program[equation.variable].ty, &mut side);
                    interpreter.spend(side.len() as u64)?;
                    results.extend((leaves.start as u32..).map(Leaf).zip(side));
                }
            }
            results.retain(is_new);
            if results.is_empty() {
                break;
            }
            for (leaf, value) in results.drain(..) {
                ranks[leaf.index()] = round;
                simulation.iter_mut().for_each(|circuit| circuit.set(leaf, value));
            }
        }
        Ok(Ranks::Listed(outer.into_iter().map(|(_, leaves)| ranks[leaves].to_vec()).collect()))
    }
}
