//! One variable's approximants, as a textbook iterates them but with the variables inside it solved. This is for
//! display only: it is capped, and is never the source of an answer.

use super::listing::Listing;
use super::solver::Solver;
use crate::eval::Interpreter;
use crate::ir::{Equation, ItemId, LatticeOp, stages};
use crate::syntax::ast::Sign;
use crate::value::{Evaluated, Failure, Value, if_possible};

/// The approximants that are kept may take this many words.
const MAX_WEIGHT: u64 = 1 << 22;

/// A value of the variable, and then the solutions that the variables inside it have for that value.
pub(crate) type Approximant = Vec<Value>;

pub(crate) enum Completion {
    /// The last approximant is the fixpoint.
    Stable,
    Capped,
    Failed(Box<Failure>),
}

impl Solver<'_> {
    /// At most `limit` approximants of the first variable that `outer` has no value for.
    pub fn approximants(&mut self, system: ItemId, outer: &[Value], limit: usize) -> (Vec<Approximant>, Completion) {
        let (equations, mut found) = (&self.program.system(system).equations, Vec::new());
        let mut attempt = || {
            if self.store.is_refused(system) {
                return Err(Failure::Upstream.into());
            }
            self.program[system]
                .explores
                .iter()
                .try_for_each(|&model| if_possible(self.list_vertices(model)).map(drop))?;
            self.retrying(|solver| {
                let work = |interpreter: &mut Interpreter, listing: &Listing| {
                    let given = equations.iter().zip(outer);
                    given.for_each(|(equation, value)| interpreter.scope.bind(equation.variable, value.clone()));
                    iterate(interpreter, listing, &equations[outer.len()..], limit, &mut found)
                };
                solver.interpret(solver.budget, &[], work).0
            })
        };
        let completion = attempt().unwrap_or_else(Completion::Failed);
        (found, completion)
    }
}

fn iterate(
    interpreter: &mut Interpreter,
    listing: &Listing,
    equations: &[Equation],
    limit: usize,
    found: &mut Vec<Approximant>,
) -> Evaluated<Completion> {
    found.clear();
    let (Equation { sign, variable, body, .. }, program) = (equations[0], interpreter.program);
    let (inner, mut weight) = (stages(program, &equations[1..]), 0u64);
    let lattice_op = if sign == Sign::Mu { LatticeOp::Join } else { LatticeOp::Meet };
    let mut value = Value::unit(lattice_op, &program[variable].ty, interpreter.budget)?;
    while found.len() < limit && weight <= MAX_WEIGHT {
        interpreter.scope.bind(variable, value.clone());
        inner.iter().try_for_each(|stage| listing.solve_stage(interpreter, stage))?;
        let values = equations.iter().filter_map(|equation| interpreter.scope.get(equation.variable).cloned());
        let more = found.push_mut(values.collect()).iter().map(Value::weight).sum();
        weight = weight.saturating_add(more);
        interpreter.spend(more)?;
        let next = interpreter.whole(body)?;
        if next == value {
            return Ok(Completion::Stable);
        }
        value = next;
    }
    Ok(Completion::Capped)
}
