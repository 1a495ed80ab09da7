//! Monotonicity by meaning, for the sides that polarity leaves open.
//!
//! The side is grounded, which splits it into functions of a few leaves each that can be tried in full. What does
//! not ground is tried as a whole. A witness is always confirmed by evaluating the side itself.

use super::solver::Solver;
use crate::eval::Interpreter;
use crate::ir::{Item, ItemId, LocalId, Obligation, Type};
use crate::lower::circuit::{
    Axis, Cone, MAX_STEPS, Violation, Wire, by_climbing, ground_side, in_table, points, tabulate,
};
use crate::value::{Evaluated, Failure, LeafOrder, Value, Witness, assemble, if_possible, leaf_count, push_orders};

/// The further effort spent looking for a witness where there is no proof.
const MAX_CLIMBING_STEPS: u64 = 1 << 22;
/// A side is evaluated as a whole on at most this many arguments.
const MAX_WHOLE_POINTS: u64 = 1 << 16;

pub(crate) enum Monotonicity {
    Monotone,
    Violated(Witness),
    /// The budget ran out.
    Undecided,
}

/// The locals that are taken as rows of leaves, in order.
struct Arguments<'o> {
    obligation: &'o Obligation,
    locals: Vec<LocalId>,
    axes: Vec<Axis>,
}

impl Solver<'_> {
    /// `obligation` is one of `item`'s.
    pub fn decide(&mut self, item: ItemId, obligation: &Obligation) -> Evaluated<Monotonicity> {
        match self.listing(item, &[], |interpreter| Prover(interpreter).decide(obligation)) {
            Err(failure) if failure.obstacle().is_some() => Ok(Monotonicity::Undecided),
            verdict => verdict,
        }
    }

    /// Decides the obligations that checking has left, since they need a model explored.
    pub(super) fn decide_after_exploring(&mut self, item: ItemId) -> Evaluated<()> {
        let Item { obligations, explores, .. } = &self.program[item];
        for (place, obligation) in obligations.iter().enumerate().filter(|_| !explores.is_empty()) {
            let failure = match self.decide(item, obligation) {
                Ok(Monotonicity::Monotone) => continue,
                Ok(Monotonicity::Violated(witness)) => Failure::NotMonotone(place, Some(Box::new(witness))).into(),
                Ok(Monotonicity::Undecided) => Failure::NotMonotone(place, None).into(),
                Err(failure) => failure,
            };
            if !failure.is_fatal() {
                self.store.refuse(item);
            }
            return Err(failure);
        }
        Ok(())
    }
}

struct Prover<'i, 'a>(&'i mut Interpreter<'a>);

impl Prover<'_, '_> {
    fn decide(&mut self, obligation: &Obligation) -> Evaluated<Monotonicity> {
        let program = self.0.program;
        let is_checked = |local: &LocalId| obligation.variables.binary_search(local).is_ok();
        let is_row = |ty: &Type| matches!(ty, Type::Set(_) | Type::Map(_)) && ty.unordered_part().is_none();
        let (locals, elements): (Vec<LocalId>, Vec<LocalId>) =
            program[obligation.side].free.iter().partition(|local| is_checked(local) || is_row(&program[**local].ty));
        let mut arguments = Arguments { obligation, locals, axes: Vec::new() };
        for local in &arguments.locals {
            let Ok(count) = leaf_count(&program[*local].ty) else { return Ok(Monotonicity::Undecided) };
            self.0.budget.reserve(count as u64 * 128)?;
            let mut orders = Vec::new();
            push_orders(&program[*local].ty, &mut orders);
            arguments.axes.extend(orders.into_iter().map(|order| Axis { order, checked: is_checked(local) }));
        }
        let context = Type::tuple(elements.iter().map(|&local| program[local].ty.clone()).collect());
        let Some(contexts) = context.size() else { return Ok(Monotonicity::Undecided) };
        let mut allowance = MAX_STEPS;
        for index in 0..contexts {
            elements
                .iter()
                .zip(Value::at(index, &context).parts())
                .for_each(|(&local, value)| self.0.scope.bind(local, value.clone()));
            let before = self.0.steps;
            let verdict = match self.decide_grounded(&arguments, &mut allowance)? {
                Monotonicity::Undecided => self.decide_whole(&arguments, allowance)?,
                verdict => verdict,
            };
            allowance = allowance.saturating_sub(self.0.steps - before + 64);
            match verdict {
                Monotonicity::Monotone if allowance == 0 && index + 1 < contexts => return Ok(Monotonicity::Undecided),
                Monotonicity::Monotone => {}
                verdict => return Ok(verdict),
            }
        }
        Ok(Monotonicity::Monotone)
    }

    fn decide_grounded(&mut self, arguments: &Arguments, allowance: &mut u64) -> Evaluated<Monotonicity> {
        let (Obligation { side, defines, .. }, program) = (arguments.obligation, self.0.program);
        let (side, defines) = (*side, *defines);
        let Some((circuit, mut outputs)) =
            if_possible(ground_side(self.0, &arguments.locals, side, &program[defines].ty))?
        else {
            return Ok(Monotonicity::Undecided);
        };
        // A fixpoint of a monotone body is monotone, so local ones count as further variables and sides.
        let (own, budget) = (arguments.axes.len(), self.0.budget);
        outputs.extend(circuit.inputs[own..].iter().map(|input| input.definition));
        let checked = |input: usize| arguments.axes.get(input).is_none_or(|axis| axis.checked);
        let unproven: Vec<Wire> = circuit.unproven(&outputs, &checked, allowance, budget)?;
        let mut open = unproven.len();
        let (mut tabulating, mut climbing) = (MAX_STEPS / 2, MAX_CLIMBING_STEPS);
        for &output in &unproven {
            let cone = Cone::new(&circuit, output, &checked);
            let (size, mut values) = (cone.size(), Vec::new());
            let mut share = (MAX_CLIMBING_STEPS / unproven.len().min(16) as u64).min(climbing);
            let violation = match cone.table(&mut tabulating, budget)? {
                Some(table) => {
                    let violation = in_table(&cone.axes, &table, cone.order());
                    open -= usize::from(violation.is_none());
                    violation
                }
                None => {
                    climbing -= share;
                    let evaluate = |point: &[i64]| {
                        budget.spend(size)?;
                        share = share.saturating_sub(size);
                        Ok((share > 0).then(|| cone.evaluate(point, &mut values)))
                    };
                    by_climbing(&cone.axes, evaluate, cone.order())?
                }
            };
            climbing = climbing.saturating_sub(size + own as u64);
            let widen = |point: Vec<i64>| {
                let mut whole: Vec<i64> = arguments.axes.iter().map(|axis| LeafOrder::bottom(&axis.order)).collect();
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
                return Ok(Monotonicity::Violated(witness));
            }
            if climbing == 0 {
                break;
            }
        }
        Ok(if open == 0 { Monotonicity::Monotone } else { Monotonicity::Undecided })
    }

    fn decide_whole(&mut self, arguments: &Arguments, allowance: u64) -> Evaluated<Monotonicity> {
        let ty = &self.0.program[arguments.obligation.defines].ty;
        let in_order = |a: &Value, b: &Value| a.is_below(b, ty);
        let start = self.0.steps;
        let mut evaluate = |point: &[i64], limit: u64| {
            (self.0.steps - start <= limit).then(|| self.side_at(arguments, point)).transpose()
        };
        let mut table = None;
        if points(&arguments.axes) <= MAX_WHOLE_POINTS {
            table =
                tabulate(&arguments.axes, |point| evaluate(point, allowance))?.into_iter().collect::<Option<Vec<_>>>();
        }
        let violation = match &table {
            Some(table) => in_table(&arguments.axes, table, in_order),
            None => by_climbing(&arguments.axes, |point| evaluate(point, MAX_CLIMBING_STEPS), in_order)?,
        };
        Ok(match violation.map_or(Ok(None), |violation| self.confirm(arguments, violation))? {
            Some(witness) => Monotonicity::Violated(witness),
            None if table.is_some() => Monotonicity::Monotone,
            None => Monotonicity::Undecided,
        })
    }

    fn side_at(&mut self, arguments: &Arguments, point: &[i64]) -> Evaluated<Value> {
        self.0.spend(point.len() as u64 + 16)?;
        let mut point = point.iter().copied();
        for &local in &arguments.locals {
            self.0.scope.bind(local, assemble(&self.0.program[local].ty, &mut point));
        }
        self.0.whole(arguments.obligation.side)
    }

    fn confirm(&mut self, arguments: &Arguments, [lower, upper]: Violation) -> Evaluated<Option<Witness>> {
        let Obligation { side, defines, .. } = *arguments.obligation;
        let mut observe = |point: &[i64]| -> Evaluated<_> {
            let result = self.side_at(arguments, point)?;
            let locals =
                self.0.program[side].free.iter().filter_map(|&local| Some((local, self.0.scope.get(local)?.clone())));
            Ok((result, locals.collect::<Vec<_>>()))
        };
        let ((low_result, mut context), (high_result, raised)) = (observe(&lower)?, observe(&upper)?);
        let changed = (0..context.len()).find(|&position| context[position].1 != raised[position].1);
        Ok(changed.filter(|_| !low_result.is_below(&high_result, &self.0.program[defines].ty)).map(|position| {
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
