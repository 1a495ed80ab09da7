//! Shows gates monotone: by their kinds where that is enough, and else by trying all values of the inputs below them.

use super::{Circuit, FAULT, Gate, Reach, ScaleId, Trend, Wire};
use crate::budget::Budget;
use crate::eval::failure::Evaluated;
use crate::eval::leaves::Scale;
use crate::eval::monotone::MAX_STEPS;
use crate::eval::search::{self, Axis};
use rustc_hash::{FxHashMap, FxHashSet};

/// A gate's table is made only up to this many rows.
const MAX_POINTS: u64 = 1 << 20;

/// The part of a circuit that one wire depends on, as a function of its own.
pub(in crate::eval) struct Cone<'c> {
    circuit: &'c Circuit,
    /// The circuit's inputs that are its arguments.
    pub inputs: Vec<usize>,
    pub axes: Vec<Axis>,
    /// Its gates in order, wired to each other by their places here. An input is named by its place in `inputs`.
    steps: Vec<(Gate, Vec<Wire>)>,
    negated: bool,
}

impl<'c> Cone<'c> {
    pub fn new(circuit: &'c Circuit, output: Wire, checked: &dyn Fn(usize) -> bool) -> Cone<'c> {
        let mut seen = FxHashSet::from_iter([output.gate()]);
        let mut gates = vec![output.gate()];
        for next in 0.. {
            let Some(&gate) = gates.get(next) else { break };
            gates.extend(circuit.operands(gate).iter().map(|wire| wire.gate()).filter(|&operand| seen.insert(operand)));
        }
        gates.sort_unstable();
        let mut cone =
            Cone { circuit, inputs: Vec::new(), axes: Vec::new(), steps: Vec::new(), negated: output.is_negated() };
        for &gate in &gates {
            let mut kind = circuit.gates[gate];
            if let Gate::Input(input) = &mut kind {
                let scale = circuit.scales[circuit.inputs[*input as usize].scale as usize].clone();
                cone.axes.push(Axis { scale, checked: checked(*input as usize) });
                cone.inputs.push(std::mem::replace(input, cone.axes.len() as u32 - 1) as usize);
            }
            let rewire =
                |wire: &Wire| Wire((gates.partition_point(|&gate| gate < wire.gate()) as u32) << 1 | wire.0 & 1);
            cone.steps.push((kind, circuit.operands(gate).iter().map(rewire).collect()));
        }
        cone
    }

    /// The work in one evaluation.
    pub fn size(&self) -> u64 {
        self.steps.iter().map(|(_, operands)| operands.len() as u64 + 1).sum()
    }

    pub fn evaluate(&self, arguments: &[i64], values: &mut Vec<i64>) -> i64 {
        values.clear();
        for (gate, operands) in &self.steps {
            values.push(match *gate {
                Gate::Input(place) => arguments[place as usize],
                gate => self.circuit.apply(gate, operands.iter().map(|wire| wire.carry(values[wire.gate()]))),
            });
        }
        values[values.len() - 1] ^ i64::from(self.negated)
    }

    /// Whether two of its results are in order.
    pub fn order(&self) -> impl Fn(&i64, &i64) -> bool {
        let scale: &Scale = match self.steps[self.steps.len() - 1].0 {
            Gate::Combine(_, scale) | Gate::Select { scale, .. } => &self.circuit.scales[scale as usize],
            Gate::Input(place) => &self.axes[place as usize].scale,
            _ => &self.circuit.scales[Circuit::NUMBERS as usize],
        };
        move |&a, &b| a != FAULT && b != FAULT && scale.below(a, b)
    }

    /// All its results, if that takes no more than `allowance`, which it reduces.
    pub fn table(&self, allowance: &mut u64, budget: &Budget) -> Evaluated<Option<Vec<i64>>> {
        let (points, size) = (search::points(&self.axes), self.size());
        let Some(left) = allowance.checked_sub(points.saturating_mul(size)).filter(|_| points <= MAX_POINTS) else {
            return Ok(None);
        };
        *allowance = left;
        let mut values = Vec::new();
        search::tabulate(&self.axes, |arguments| {
            Ok(budget.spend(size).map(|()| self.evaluate(arguments, &mut values))?)
        })
        .map(Some)
    }
}

/// Cones that are the same function.
type Shape = (Vec<(Gate, Vec<Wire>)>, Vec<(ScaleId, bool)>);

impl Circuit {
    /// Those of `outputs` that could not be shown monotone in the `checked` inputs, within `allowance`.
    pub(in crate::eval) fn unproven(
        &self,
        outputs: &[Wire],
        checked: &dyn Fn(usize) -> bool,
        allowance: &mut u64,
        budget: &Budget,
    ) -> Evaluated<Vec<Wire>> {
        let mut trends: Vec<Trend> = Vec::with_capacity(self.gates.len());
        let mut too_wide = vec![false; self.gates.len()];
        let mut known: FxHashMap<Shape, Option<Trend>> = FxHashMap::default();
        for (place, &gate) in self.gates.iter().enumerate() {
            let operands = self.operands(place);
            budget.spend(operands.len() as u64 + 1)?;
            let own =
                if matches!(gate, Gate::Input(input) if checked(input as usize)) { Trend::WITH } else { Trend::NONE };
            let follow =
                |(position, &wire): (usize, &Wire)| trends[wire.gate()].then(Trend::of_operand(gate, position, wire));
            let mut trend = operands.iter().enumerate().map(follow).fold(own, Trend::or);
            too_wide[place] = operands.iter().any(|wire| too_wide[wire.gate()]);
            if trend == Trend::BOTH && !too_wide[place] && *allowance > 0 {
                let cone = Cone::new(self, Wire((place as u32) << 1), checked);
                budget.spend(cone.size())?;
                *allowance = allowance.saturating_sub(cone.size());
                let shape = (
                    cone.steps.clone(),
                    cone.inputs.iter().map(|&input| (self.inputs[input].scale, checked(input))).collect(),
                );
                let found = match known.get(&shape) {
                    Some(&found) => found,
                    None => *known
                        .entry(shape)
                        .or_insert(cone.table(allowance, budget)?.map(|table| trend_of(&cone, &table))),
                };
                (trend, too_wide[place]) = (found.unwrap_or(trend), found.is_none());
            }
            trends.push(trend);
        }
        let falls = |wire: &Wire| !matches!(trends[wire.gate()].then(Trend::of_wire(*wire)), Trend::NONE | Trend::WITH);
        Ok(outputs.iter().copied().filter(falls).collect())
    }

    /// Whether the definitions of all inputs that matter are shown monotone in all inputs.
    pub(in crate::eval) fn is_monotone(&self, reach: &Reach, budget: &Budget) -> Evaluated<bool> {
        let outputs: Vec<Wire> =
            self.inputs.iter().filter(|input| reach.has(input.wire.gate())).map(|input| input.definition).collect();
        Ok(self.unproven(&outputs, &|_| true, &mut { MAX_STEPS }, budget)?.is_empty())
    }
}

fn trend_of(cone: &Cone, table: &[i64]) -> Trend {
    let in_order = cone.order();
    let falls = search::in_table(&cone.axes, table, &in_order).map_or(Trend::NONE, |_| Trend::AGAINST);
    let rises = search::in_table(&cone.axes, table, |a, b| in_order(b, a)).map_or(Trend::NONE, |_| Trend::WITH);
    falls.or(rises)
}
