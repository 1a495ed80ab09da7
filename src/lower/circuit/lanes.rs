//! Runs a circuit on many states at once. Each gate is one tight loop over them, which the compiler vectorises.

use super::{Circuit, Gate, Wire};
use crate::ir::{Arithmetic, LatticeOp};
use crate::model::Bits;
use num_traits::{AsPrimitive, PrimInt, WrappingAdd, WrappingMul, WrappingSub};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The values of all gates should stay in the cache, so a large circuit gets fewer lanes.
const MAX_VALUES: usize = 1 << 18;
const LANES: std::ops::RangeInclusive<usize> = 8..=256;

/// The gates that some outputs need, each once. A wire here names a place among `steps`.
#[derive(Clone)]
pub(super) struct Lanes {
    circuit: Arc<Circuit>,
    steps: Vec<(Gate, Vec<Wire>)>,
    /// Where each input is in a state, and what its code 0 stands for.
    leaves: Vec<(Bits, i64)>,
    pub count: usize,
    values: Values,
}

/// Step by step, and within a step lane by lane. Narrow numbers put more lanes into one instruction.
#[derive(Clone)]
enum Values {
    Narrow(Vec<i16>),
    Wide(Vec<i64>),
}

trait Number: PrimInt + WrappingAdd + WrappingSub + WrappingMul + From<bool> + AsPrimitive<i64> {
    /// The nearest to `number`.
    fn near(number: i64) -> Self;
}

impl Number for i16 {
    fn near(number: i64) -> i16 {
        number.clamp(i16::MIN.into(), i16::MAX.into()) as i16
    }
}

impl Number for i64 {
    fn near(number: i64) -> i64 {
        number
    }
}

impl Lanes {
    /// Changes `outputs` to name the steps.
    pub fn new(circuit: Circuit, leaves: Vec<(Bits, i64)>, mut outputs: Vec<&mut Wire>) -> Lanes {
        let mut needed = vec![false; circuit.gates.len()];
        outputs.iter().for_each(|output| needed[output.gate()] = true);
        for gate in (0..needed.len()).rev() {
            if needed[gate] {
                circuit.operands(gate).iter().for_each(|operand| needed[operand.gate()] = true);
            }
        }
        let (mut steps, mut known, mut places) = (Vec::new(), FxHashMap::default(), vec![0; needed.len()]);
        let moved = |wire: &Wire, places: &[u32]| Wire(places[wire.gate()] << 1 | wire.0 & 1);
        for gate in (0..needed.len()).filter(|&gate| needed[gate]) {
            let step = (
                circuit.gates[gate],
                circuit.operands(gate).iter().map(|wire| moved(wire, &places)).collect::<Vec<_>>(),
            );
            places[gate] = *known.entry(step).or_insert_with_key(|step| {
                steps.push(step.clone());
                steps.len() as u32 - 1
            });
        }
        outputs.iter_mut().for_each(|output| **output = moved(output, &places));
        let reach = |(gate, operands): &(Gate, Vec<Wire>)| match *gate {
            Gate::Constant(place) => circuit.constants[place as usize].unsigned_abs(),
            Gate::Input(input) => {
                let (low, high) = circuit.orders[circuit.inputs[input as usize].order as usize].bounds();
                low.unsigned_abs().max(high.unsigned_abs())
            }
            Gate::Fit(range) => {
                let (low, high) = circuit.orders[range as usize].bounds();
                0.clamp(low, high).unsigned_abs()
            }
            Gate::Arithmetic { .. } => circuit.widest,
            _ => operands.len() as u64,
        };
        let count = (MAX_VALUES / steps.len().max(1)).clamp(*LANES.start(), *LANES.end());
        let values = match steps.iter().all(|step| reach(step) <= i16::MAX as u64) {
            true => Values::Narrow(vec![0; steps.len() * count]),
            false => Values::Wide(vec![0; steps.len() * count]),
        };
        Lanes { circuit: Arc::new(circuit), steps, leaves, count, values }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// `states` are at most `count` rows of `words` words.
    pub fn run(&mut self, states: &[u64], words: usize) {
        let program = Program { circuit: &self.circuit, leaves: &self.leaves, stride: self.count };
        match &mut self.values {
            Values::Narrow(values) => program.run(&self.steps, values, states, words),
            Values::Wide(values) => program.run(&self.steps, values, states, words),
        }
    }

    #[inline]
    pub fn value(&self, wire: Wire, lane: usize) -> i64 {
        let place = wire.gate() * self.count + lane;
        wire.carry(match &self.values {
            Values::Narrow(values) => values[place].into(),
            Values::Wide(values) => values[place],
        })
    }

    /// Leaves in `lanes` those of the first `count` where a truth value holds.
    pub fn holding(&self, wire: Wire, count: usize, lanes: &mut Vec<u32>) {
        fn collect<T: Number>(values: &[T], is_negated: bool, lanes: &mut Vec<u32>) {
            // Without a branch, since no processor could predict it.
            let mut found = 0;
            lanes.resize(values.len(), 0);
            for (lane, value) in (0..).zip(values) {
                lanes[found] = lane;
                found += usize::from(value.is_zero() == is_negated);
            }
            lanes.truncate(found);
        }
        let start = wire.gate() * self.count;
        match &self.values {
            Values::Narrow(values) => collect(&values[start..][..count], wire.is_negated(), lanes),
            Values::Wide(values) => collect(&values[start..][..count], wire.is_negated(), lanes),
        }
    }
}

struct Program<'p> {
    circuit: &'p Circuit,
    leaves: &'p [(Bits, i64)],
    stride: usize,
}

impl Program<'_> {
    fn run<T: Number>(&self, steps: &[(Gate, Vec<Wire>)], values: &mut [T], states: &[u64], words: usize) {
        let count = states.len() / words;
        for (place, (gate, wires)) in steps.iter().enumerate() {
            let (earlier, later) = values.split_at_mut(place * self.stride);
            let operand = |wire: &Wire| {
                let flip = <T as From<bool>>::from(wire.is_negated());
                earlier[wire.gate() * self.stride..][..count].iter().map(move |&value| value ^ flip)
            };
            let results = &mut later[..count];
            macro_rules! fold {
                (|$a:ident, $b:ident| $result:expr) => {{
                    results.iter_mut().zip(operand(&wires[0])).for_each(|(result, first)| *result = first);
                    for wire in &wires[1..] {
                        for (result, $b) in results.iter_mut().zip(operand(wire)) {
                            let $a = *result;
                            *result = $result;
                        }
                    }
                }};
            }
            let is_chain = |order: u32| self.circuit.orders[order as usize].lattice().is_none();
            match *gate {
                Gate::Constant(place) => results.fill(T::near(self.circuit.constants[place as usize])),
                Gate::Input(input) => {
                    let (bits, low) = self.leaves[input as usize];
                    let read = |state| T::near(low.wrapping_add_unsigned(bits.read(state)));
                    results
                        .iter_mut()
                        .zip(states.chunks_exact(words))
                        .for_each(|(result, state)| *result = read(state));
                }
                Gate::Logic(LatticeOp::Join) => fold!(|a, b| a | b),
                Gate::Logic(LatticeOp::Meet) => fold!(|a, b| a & b),
                Gate::Equal => fold!(|a, b| (a == b).into()),
                Gate::AtMost(order) if is_chain(order) => fold!(|a, b| (a <= b).into()),
                Gate::Combine(LatticeOp::Join, order) if is_chain(order) => fold!(|a, b| a.max(b)),
                Gate::Combine(LatticeOp::Meet, order) if is_chain(order) => fold!(|a, b| a.min(b)),
                Gate::Count | Gate::Arithmetic { op: Arithmetic::Add, .. } if !wires.is_empty() => {
                    fold!(|a, b| a.wrapping_add(&b))
                }
                Gate::Arithmetic { op: Arithmetic::Subtract, .. } => fold!(|a, b| a.wrapping_sub(&b)),
                Gate::Arithmetic { op: Arithmetic::Multiply, .. } => fold!(|a, b| a.wrapping_mul(&b)),
                Gate::Select { .. } => {
                    let cases = operand(&wires[0]).zip(operand(&wires[1]).zip(operand(&wires[2])));
                    results
                        .iter_mut()
                        .zip(cases)
                        .for_each(|(result, (test, (a, b)))| *result = if test.is_zero() { b } else { a });
                }
                _ => {
                    for (lane, result) in results.iter_mut().enumerate() {
                        let operands =
                            wires.iter().map(|wire| wire.carry(earlier[wire.gate() * self.stride + lane].as_()));
                        *result = T::near(self.circuit.apply(*gate, operands));
                    }
                }
            }
        }
    }
}
