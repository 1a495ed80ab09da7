//! Shows gates monotone: by their kinds where that is enough, and else by trying all values of the inputs below them.

use super::search::{self, Axis};
use super::{Circuit, Gate, OrderId, Reach, Unateness, Wire};
use crate::budget::Budget;
use crate::ir::LatticeOp;
use crate::value::{Evaluated, LeafOrder};
use rustc_hash::{FxHashMap, FxHashSet};

/// The effort spent on a proof for one side, in gates and operators evaluated.
pub(crate) const MAX_STEPS: u64 = 1 << 26;
/// A gate's table is made only up to this many rows.
const MAX_POINTS: u64 = 1 << 20;

/// The part of a circuit that one wire depends on, as a function of its own.
pub(crate) struct Cone<'c> {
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
                let order = circuit.orders[circuit.inputs[*input as usize].order as usize].clone();
                cone.axes.push(Axis { order, checked: checked(*input as usize) });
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

    /// `None` if the result depends on a fault.
    pub fn evaluate(&self, arguments: &[i64], values: &mut Vec<Option<i64>>) -> Option<i64> {
        values.clear();
        for (gate, wires) in &self.steps {
            let operand = |place: usize| values[wires[place].gate()].map(|value| wires[place].carry(value));
            let operands = || (0..wires.len()).map(operand);
            values.push(match *gate {
                Gate::Input(place) => Some(arguments[place as usize]),
                Gate::Select { .. } => operand(0).and_then(|truth| operand(if truth == 1 { 1 } else { 2 })),
                Gate::Logic(op)
                    if let decisive = Some(i64::from(op == LatticeOp::Join))
                        && operands().any(|value| value == decisive) =>
                {
                    decisive
                }
                _ if operands().any(|value| value.is_none()) => None,
                Gate::Arithmetic { op, .. } => operand(0).zip(operand(1)).and_then(|(a, b)| op.apply_small(a, b)),
                Gate::Fit(_) => {
                    Some(self.circuit.apply(*gate, operands().flatten())).filter(|&fitted| Some(fitted) == operand(0))
                }
                gate => Some(self.circuit.apply(gate, operands().flatten())),
            });
        }
        values[values.len() - 1].map(|value| value ^ i64::from(self.negated))
    }

    /// Whether two of its results are in order.
    pub fn order(&self) -> impl Fn(&Option<i64>, &Option<i64>) -> bool {
        let order: &LeafOrder = match self.steps[self.steps.len() - 1].0 {
            Gate::Combine(_, order) | Gate::Select { order, .. } => &self.circuit.orders[order as usize],
            Gate::Input(place) => &self.axes[place as usize].order,
            _ => &self.circuit.orders[Circuit::NUMBERS as usize],
        };
        move |&a, &b| a.zip(b).is_some_and(|(a, b)| order.below(a, b))
    }

    /// All its results, if that takes no more than `allowance`, which it reduces.
    pub fn table(&self, allowance: &mut u64, budget: &Budget) -> Evaluated<Option<Vec<Option<i64>>>> {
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
type Shape = (Vec<(Gate, Vec<Wire>)>, Vec<(OrderId, bool)>);

impl Circuit {
    /// Those of `outputs` that could not be shown monotone in the `checked` inputs, within `allowance`.
    pub(crate) fn unproven(
        &self,
        outputs: &[Wire],
        checked: &dyn Fn(usize) -> bool,
        allowance: &mut u64,
        budget: &Budget,
    ) -> Evaluated<Vec<Wire>> {
        let mut unateness: Vec<Unateness> = Vec::with_capacity(self.gates.len());
        let mut too_wide = vec![false; self.gates.len()];
        let mut known: FxHashMap<Shape, Option<Unateness>> = FxHashMap::default();
        for (place, &gate) in self.gates.iter().enumerate() {
            let operands = self.operands(place);
            budget.spend(operands.len() as u64 + 1)?;
            let own = if matches!(gate, Gate::Input(input) if checked(input as usize)) {
                Unateness::WITH
            } else {
                Unateness::NONE
            };
            let follow = |(position, &wire): (usize, &Wire)| {
                unateness[wire.gate()].then(Unateness::of_operand(gate, position, wire))
            };
            let mut follows = operands.iter().enumerate().map(follow).fold(own, Unateness::or);
            too_wide[place] = operands.iter().any(|wire| too_wide[wire.gate()]);
            if follows == Unateness::BOTH && !too_wide[place] && *allowance > 0 {
                let cone = Cone::new(self, Wire((place as u32) << 1), checked);
                budget.spend(cone.size())?;
                *allowance = allowance.saturating_sub(cone.size());
                let shape = (
                    cone.steps.clone(),
                    cone.inputs.iter().map(|&input| (self.inputs[input].order, checked(input))).collect(),
                );
                let found = match known.get(&shape) {
                    Some(&found) => found,
                    None => *known
                        .entry(shape)
                        .or_insert(cone.table(allowance, budget)?.map(|table| unateness_of(&cone, &table))),
                };
                (follows, too_wide[place]) = (found.unwrap_or(follows), found.is_none());
            }
            unateness.push(follows);
        }
        let falls = |wire: &Wire| {
            !matches!(unateness[wire.gate()].then(Unateness::of_wire(*wire)), Unateness::NONE | Unateness::WITH)
        };
        Ok(outputs.iter().copied().filter(falls).collect())
    }

    /// Whether the definitions of all inputs that matter are shown monotone in all inputs.
    pub(crate) fn is_monotone(&self, reach: &Reach, budget: &Budget) -> Evaluated<bool> {
        let outputs: Vec<Wire> =
            self.inputs.iter().filter(|input| reach.has(input.wire.gate())).map(|input| input.definition).collect();
        Ok(self.unproven(&outputs, &|_| true, &mut { MAX_STEPS }, budget)?.is_empty())
    }
}

fn unateness_of(cone: &Cone, table: &[Option<i64>]) -> Unateness {
    let in_order = cone.order();
    let falls = search::in_table(&cone.axes, table, &in_order).map_or(Unateness::NONE, |_| Unateness::AGAINST);
    let rises = search::in_table(&cone.axes, table, |a, b| in_order(b, a)).map_or(Unateness::NONE, |_| Unateness::WITH);
    falls.or(rises)
}
