//! A system's approximants, as a textbook iterates them. This is for display only: it takes exponential time, is
//! capped, and is never the source of an answer.

use super::solver::Solver;
use crate::eval::Interpreter;
use crate::ir::{Equation, ItemId, LatticeOp};
use crate::syntax::ast::Sign;
use crate::value::{Evaluated, Failure, Value};

/// The approximants that are kept may take this many words.
const MAX_WEIGHT: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The variable starts afresh, from the least or the greatest value.
    Start,
    /// With the inner variables at their fixpoints, its side gave a new value.
    Change,
    /// Its side gave the same value again.
    Stable,
}

pub(crate) struct Approximant {
    pub equation: usize,
    pub progress: Progress,
    /// How often the side has been applied since the variable's last start.
    pub round: u32,
    pub value: Value,
}

pub(crate) enum Completion {
    Solved,
    Capped,
    Failed(Box<Failure>),
}

impl Solver<'_> {
    /// At most `limit` steps. Whenever a variable changes, all the variables inside it start afresh.
    pub fn approximants(&mut self, system: ItemId, limit: usize) -> (Vec<Approximant>, Completion) {
        let (equations, mut steps) = (&self.program.system(system).equations, Vec::new());
        let outcome = match self.store.is_refused(system) {
            true => Err(Failure::Upstream.into()),
            false => self.listing(system, &[], |interpreter| iterate(interpreter, equations, limit, &mut steps)),
        };
        (steps, outcome.unwrap_or_else(Completion::Failed))
    }
}

fn iterate(
    interpreter: &mut Interpreter,
    equations: &[Equation],
    limit: usize,
    steps: &mut Vec<Approximant>,
) -> Evaluated<Completion> {
    steps.clear();
    // The value and round of each variable that is being iterated, outermost first.
    let mut open: Vec<(Value, u32)> = Vec::new();
    let (mut inwards, mut weight) = (true, 0u64);
    loop {
        inwards &= open.len() < equations.len();
        let Some(equation) = open.len().checked_sub(usize::from(!inwards)) else { return Ok(Completion::Solved) };
        if steps.len() >= limit || weight > MAX_WEIGHT {
            return Ok(Completion::Capped);
        }
        let Equation { sign, variable, body, .. } = equations[equation];
        let (progress, value, round) = if inwards {
            let lattice_op = if sign == Sign::Mu { LatticeOp::Join } else { LatticeOp::Meet };
            (Progress::Start, Value::unit(lattice_op, &interpreter.program[variable].ty, interpreter.budget)?, 0)
        } else {
            let (next, (last, round)) = (interpreter.whole(body)?, &open[equation]);
            (if next == *last { Progress::Stable } else { Progress::Change }, next, round + 1)
        };
        open.truncate(equation);
        inwards = progress != Progress::Stable;
        if inwards {
            interpreter.scope.bind(variable, value.clone());
            open.push((value.clone(), round));
        }
        weight = weight.saturating_add(value.weight());
        interpreter.spend(value.weight())?;
        steps.push(Approximant { equation, progress, round, value });
    }
}
