//! A system's approximants, as a textbook iterates them. This is for display only: it takes exponential time, is
//! capped, and is never the source of an answer.

use super::failure::{Evaluated, Failure};
use super::interpreter::Interpreter;
use super::value::Value;
use crate::check::core::{Equation, ItemId, Lean};
use crate::syntax::ast::Sign;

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

impl Interpreter<'_> {
    /// At most `limit` steps. Whenever a variable changes, all the variables inside it start afresh.
    pub fn approximants(&mut self, system: ItemId, limit: usize) -> (Vec<Approximant>, Completion) {
        let (program, mut steps) = (self.program, Vec::new());
        let outcome = self
            .require_sound(system)
            .and_then(|()| self.iterate(&program.system(system).equations, limit, &mut steps));
        (steps, outcome.unwrap_or_else(Completion::Failed))
    }

    fn iterate(&mut self, equations: &[Equation], limit: usize, steps: &mut Vec<Approximant>) -> Evaluated<Completion> {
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
                let lean = if sign == Sign::Mu { Lean::Join } else { Lean::Meet };
                (Progress::Start, Value::unit(lean, &self.program[variable].ty, self.budget)?, 0)
            } else {
                let (next, (last, round)) = (self.value(body)?, &open[equation]);
                (if next == *last { Progress::Stable } else { Progress::Change }, next, round + 1)
            };
            open.truncate(equation);
            inwards = progress != Progress::Stable;
            if inwards {
                self.scope.bind(variable, value.clone());
                open.push((value.clone(), round));
            }
            weight = weight.saturating_add(value.weight());
            self.spend(value.weight())?;
            steps.push(Approximant { equation, progress, round, value });
        }
    }
}
