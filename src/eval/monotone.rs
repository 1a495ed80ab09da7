//! Monotonicity by meaning, for the sides that polarity leaves open.
//!
//! The side is grounded, which splits it into functions of a few leaves each that can be tried in full. What does
//! not ground is tried as a whole. A witness is always confirmed by evaluating the side itself.

use super::circuit::{Cone, Wire};
use super::failure::{Evaluated, if_possible};
use super::ground;
use super::interpreter::Interpreter;
use super::leaves::{self, Scale};
use super::search::{self, Axis, Violation};
use super::value::Value;
use crate::check::core::LocalId;
use crate::check::{Obligation, Type};

/// The effort spent on a proof for one side, in gates and operators evaluated.
pub(super) const MAX_STEPS: u64 = 1 << 26;
/// The further effort spent looking for a witness where there is no proof.
const MAX_CLIMBING_STEPS: u64 = 1 << 22;
/// A side is evaluated as a whole on at most this many arguments.
const MAX_WHOLE_POINTS: u64 = 1 << 16;

pub(crate) enum Verdict {
    Monotone,
    Violated(Witness),
    /// The budget ran out.
    Undecided,
}

pub(crate) struct Witness {
    /// The values of the side's other locals.
    pub context: Vec<(LocalId, Value)>,
    pub variable: LocalId,
    /// The first is below the second.
    pub arguments: [Value; 2],
    /// The first is not below the second.
    pub results: [Value; 2],
}

/// The locals that are taken as rows of leaves, in order.
struct Arguments<'o> {
    obligation: &'o Obligation,
    locals: Vec<LocalId>,
    axes: Vec<Axis>,
}

impl Interpreter<'_> {
    pub fn decide(&mut self, obligation: &Obligation) -> Evaluated<Verdict> {
        let program = self.program;
        let is_checked = |local: &LocalId| obligation.variables.binary_search(local).is_ok();
        let is_row = |ty: &Type| matches!(ty, Type::Set(_) | Type::Map(_)) && ty.unordered_part().is_none();
        let (locals, elements): (Vec<LocalId>, Vec<LocalId>) =
            program[obligation.side].free.iter().partition(|local| is_checked(local) || is_row(&program[**local].ty));
        let mut arguments = Arguments { obligation, locals, axes: Vec::new() };
        for local in &arguments.locals {
            let Ok(count) = leaves::leaf_count(&program[*local].ty) else { return Ok(Verdict::Undecided) };
            self.budget.reserve(count as u64 * 128)?;
            let mut scales = Vec::new();
            leaves::push_scales(&program[*local].ty, &mut scales);
            arguments.axes.extend(scales.into_iter().map(|scale| Axis { scale, checked: is_checked(local) }));
        }
        let context = Type::tuple(elements.iter().map(|&local| program[local].ty.clone()).collect());
        let Some(contexts) = context.size() else { return Ok(Verdict::Undecided) };
        let mut allowance = MAX_STEPS;
        for index in 0..contexts {
            elements
                .iter()
                .zip(Value::at(index, &context).parts())
                .for_each(|(&local, value)| self.scope.bind(local, value.clone()));
            let before = self.steps;
            let verdict = match self.decide_grounded(&arguments, &mut allowance)? {
                Verdict::Undecided => self.decide_whole(&arguments, allowance)?,
                verdict => verdict,
            };
            allowance = allowance.saturating_sub(self.steps - before + 64);
            match verdict {
                Verdict::Monotone if allowance == 0 && index + 1 < contexts => return Ok(Verdict::Undecided),
                Verdict::Monotone => {}
                verdict => return Ok(verdict),
            }
        }
        Ok(Verdict::Monotone)
    }

    fn decide_grounded(&mut self, arguments: &Arguments, allowance: &mut u64) -> Evaluated<Verdict> {
        let Obligation { side, defines, .. } = *arguments.obligation;
        let Some((circuit, mut outputs)) =
            if_possible(ground::side(self, &arguments.locals, side, &self.program[defines].ty))?
        else {
            return Ok(Verdict::Undecided);
        };
        // A fixpoint of a monotone body is monotone, so local ones count as further variables and sides.
        let (own, budget) = (arguments.axes.len(), self.budget);
        outputs.extend(circuit.inputs[own..].iter().map(|input| input.definition));
        let checked = |input: usize| arguments.axes.get(input).is_none_or(|axis| axis.checked);
        let unproven: Vec<Wire> = circuit.unproven(&outputs, &checked, allowance, budget)?;
        if unproven.is_empty() {
            return Ok(Verdict::Monotone);
        }
        let (mut tabulating, mut climbing) = (MAX_STEPS / 2, MAX_CLIMBING_STEPS);
        for &output in &unproven {
            let cone = Cone::new(&circuit, output, &checked);
            let (size, mut values) = (cone.size(), Vec::new());
            let mut share = (MAX_CLIMBING_STEPS / unproven.len().min(16) as u64).min(climbing);
            let violation = match cone.table(&mut tabulating, budget)? {
                Some(table) => search::in_table(&cone.axes, &table, cone.order()),
                None => {
                    climbing -= share;
                    let evaluate = |point: &[i64]| {
                        budget.spend(size)?;
                        share = share.saturating_sub(size);
                        Ok((share > 0).then(|| cone.evaluate(point, &mut values)))
                    };
                    search::by_climbing(&cone.axes, evaluate, cone.order())?
                }
            };
            climbing = climbing.saturating_sub(size + own as u64);
            let widen = |point: Vec<i64>| {
                let mut whole: Vec<i64> = arguments.axes.iter().map(|axis| Scale::bottom(&axis.scale)).collect();
                cone.inputs
                    .iter()
                    .zip(point)
                    .filter(|(input, _)| **input < own)
                    .for_each(|(&input, value)| whole[input] = value);
                whole
            };
            if let Some(witness) =
                violation.map_or(Ok(None), |violation| self.confirm(arguments, violation.map(widen)))?
            {
                return Ok(Verdict::Violated(witness));
            }
            if climbing == 0 {
                break;
            }
        }
        Ok(Verdict::Undecided)
    }

    fn decide_whole(&mut self, arguments: &Arguments, allowance: u64) -> Evaluated<Verdict> {
        let ty = &self.program[arguments.obligation.defines].ty;
        let in_order = |a: &Value, b: &Value| a.is_below(b, ty);
        let start = self.steps;
        let mut evaluate = |point: &[i64], limit: u64| {
            (self.steps - start <= limit).then(|| self.side_at(arguments, point)).transpose()
        };
        let mut table = None;
        if search::points(&arguments.axes) <= MAX_WHOLE_POINTS {
            table = search::tabulate(&arguments.axes, |point| evaluate(point, allowance))?
                .into_iter()
                .collect::<Option<Vec<_>>>();
        }
        let violation = match &table {
            Some(table) => search::in_table(&arguments.axes, table, in_order),
            None => search::by_climbing(&arguments.axes, |point| evaluate(point, MAX_CLIMBING_STEPS), in_order)?,
        };
        Ok(match violation.map_or(Ok(None), |violation| self.confirm(arguments, violation))? {
            Some(witness) => Verdict::Violated(witness),
            None if table.is_some() => Verdict::Monotone,
            None => Verdict::Undecided,
        })
    }

    fn side_at(&mut self, arguments: &Arguments, point: &[i64]) -> Evaluated<Value> {
        self.spend(point.len() as u64 + 16)?;
        let mut point = point.iter().copied();
        for &local in &arguments.locals {
            self.scope.bind(local, leaves::assemble(&self.program[local].ty, &mut point));
        }
        self.value(arguments.obligation.side)
    }

    fn confirm(&mut self, arguments: &Arguments, [lower, upper]: Violation) -> Evaluated<Option<Witness>> {
        let Obligation { side, defines, .. } = *arguments.obligation;
        let mut observe = |point: &[i64]| -> Evaluated<_> {
            let result = self.side_at(arguments, point)?;
            let locals =
                self.program[side].free.iter().filter_map(|&local| Some((local, self.scope.get(local)?.clone())));
            Ok((result, locals.collect::<Vec<_>>()))
        };
        let ((low_result, mut context), (high_result, raised)) = (observe(&lower)?, observe(&upper)?);
        let changed = (0..context.len()).find(|&position| context[position].1 != raised[position].1);
        Ok(changed.filter(|_| !low_result.is_below(&high_result, &self.program[defines].ty)).map(|position| {
            let (variable, low) = context.remove(position);
            Witness {
                context,
                variable,
                arguments: [low, raised[position].1.clone()],
                results: [low_result, high_result],
            }
        }))
    }
}
