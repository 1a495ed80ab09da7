//! A system with everything evaluated that does not depend on its variables: a circuit from leaves to leaves.
//!
//! One of only `and` and `or` is a parity game. Any other is a function that can be evaluated by its changes.

mod game;
mod monotone;
mod reach;
mod simulation;

pub(super) use monotone::Cone;
pub(super) use reach::Reach;
pub(super) use simulation::Simulation;

use super::leaves::Scale;
use crate::check::core::{Arithmetic, Lean};
use rustc_hash::FxHashMap;

/// What a number becomes once it has failed to fit a range.
pub(super) const FAULT: i64 = i64::MIN;

/// The output of a gate. That of a truth value can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn constant(truth: bool) -> Wire {
        Wire(truth.into())
    }

    /// The truth value that leaves others unchanged under `lean`.
    pub fn unit(lean: Lean) -> Wire {
        Wire::constant(lean == Lean::Meet)
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its value, given that of its gate.
    fn carry(self, value: i64) -> i64 {
        value ^ i64::from(self.0 & 1)
    }
}

impl std::ops::Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

/// A place in `Circuit::scales`.
pub(super) type ScaleId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// A place in `Circuit::constants`.
    Constant(u32),
    Input(u32),
    /// `or` and `and`.
    Logic(Lean),
    /// Maximum and minimum, or the join and meet of a declared lattice.
    Combine(Lean, ScaleId),
    /// The number of true operands.
    Count,
    /// `rising` if it is known to be monotone in both operands, or in the first if the second is constant.
    Arithmetic {
        op: Arithmetic,
        rising: bool,
    },
    AtMost(ScaleId),
    Equal,
    /// Condition, then, otherwise; `rising` if `then` is never below `otherwise`.
    Select {
        scale: ScaleId,
        rising: bool,
    },
    /// The operand, or `FAULT` outside the scale.
    Fit(ScaleId),
}

/// A leaf of a variable.
#[derive(Clone, Copy)]
pub(super) struct Input {
    pub wire: Wire,
    pub scale: ScaleId,
    /// The same leaf of the variable's side.
    pub definition: Wire,
}

/// Operands come before their gates.
pub(super) struct Circuit {
    gates: Vec<Gate>,
    /// Where each gate's operands begin, and at last where they end.
    starts: Vec<u32>,
    operands: Vec<Wire>,
    pub inputs: Vec<Input>,
    pub scales: Vec<Scale>,
    constants: Vec<i64>,
    constant_wires: FxHashMap<i64, Wire>,
    shared: FxHashMap<(Gate, [Wire; 2]), Wire>,
}

impl Circuit {
    pub const BIT: ScaleId = 0;
    /// Any chain, where only its order matters.
    pub const NUMBERS: ScaleId = 1;

    pub fn new() -> Circuit {
        Circuit {
            gates: vec![Gate::Constant(0)],
            starts: vec![0, 0],
            operands: Vec::new(),
            inputs: Vec::new(),
            scales: vec![Scale::BIT, Scale::Chain(i64::MIN, i64::MAX)],
            constants: vec![0],
            shared: FxHashMap::default(),
            constant_wires: [(0, Wire::FALSE), (1, Wire::TRUE)].into_iter().collect(),
        }
    }

    /// Gates and operands together.
    pub fn size(&self) -> usize {
        self.gates.len() + self.operands.len()
    }

    fn operands(&self, gate: usize) -> &[Wire] {
        &self.operands[self.starts[gate] as usize..self.starts[gate + 1] as usize]
    }

    pub fn input_scales(&self) -> Vec<Scale> {
        self.inputs.iter().map(|input| self.scales[input.scale as usize].clone()).collect()
    }

    pub fn scale(&mut self, scale: Scale) -> ScaleId {
        let known = self.scales.iter().position(|known| *known == scale);
        known.unwrap_or_else(|| {
            self.scales.push(scale);
            self.scales.len() - 1
        }) as ScaleId
    }

    pub fn gate(&mut self, gate: Gate, operands: &[Wire]) -> Wire {
        self.gates.push(gate);
        self.operands.extend_from_slice(operands);
        self.starts.push(self.operands.len() as u32);
        Wire((self.gates.len() as u32 - 1) << 1)
    }

    /// Like `gate`, but one with the same two operands is made only once. Neighbours often need the same sum.
    pub fn shared_gate(&mut self, gate: Gate, operands: &[Wire]) -> Wire {
        let &[a, b] = operands else { return self.gate(gate, operands) };
        let wire = self.shared.get(&(gate, [a, b])).copied().unwrap_or_else(|| self.gate(gate, operands));
        *self.shared.entry((gate, [a, b])).or_insert(wire)
    }

    pub fn input(&mut self, scale: ScaleId) -> Wire {
        let wire = self.gate(Gate::Input(self.inputs.len() as u32), &[]);
        self.inputs.push(Input { wire, scale, definition: wire });
        wire
    }

    pub fn constant(&mut self, value: i64) -> Wire {
        if let Some(&wire) = self.constant_wires.get(&value) {
            return wire;
        }
        let wire = self.gate(Gate::Constant(self.constants.len() as u32), &[]);
        self.constants.push(value);
        self.constant_wires.insert(value, wire);
        wire
    }

    /// The `or` or `and` of `operands`, which it leaves empty.
    pub fn logic(&mut self, lean: Lean, operands: &mut Vec<Wire>) -> Wire {
        let unit = Wire::unit(lean);
        operands.retain(|&wire| wire != unit);
        let mut decided = operands.contains(&!unit);
        if !decided && operands.iter().any(|wire| wire.is_negated()) {
            operands.sort_unstable();
            decided = operands.windows(2).any(|pair| pair[0] == !pair[1]);
        }
        operands.dedup();
        let wire = match operands[..] {
            _ if decided => !unit,
            [] => unit,
            [only] => only,
            _ => self.gate(Gate::Logic(lean), operands),
        };
        operands.clear();
        wire
    }

    pub fn logic2(&mut self, lean: Lean, a: Wire, b: Wire) -> Wire {
        let unit = Wire::unit(lean);
        match () {
            _ if a == unit || a == b || b == !unit => b,
            _ if b == unit || a == !unit => a,
            _ if a == !b => !unit,
            _ => self.gate(Gate::Logic(lean), &[a, b]),
        }
    }

    /// `if condition then a else b`, on truth values.
    pub fn choose(&mut self, condition: Wire, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            _ if a == b => a,
            (Wire::TRUE, _) => self.logic2(Lean::Join, condition, b),
            (_, Wire::TRUE) => self.logic2(Lean::Join, !condition, a),
            _ => {
                let cases = (self.logic2(Lean::Meet, condition, a), self.logic2(Lean::Meet, !condition, b));
                self.logic2(Lean::Join, cases.0, cases.1)
            }
        }
    }

    /// The value of a gate that is no input, from those of its operands.
    #[inline]
    fn apply(&self, gate: Gate, mut operands: impl Iterator<Item = i64>) -> i64 {
        let scale = |id: ScaleId| &self.scales[id as usize];
        let mut next = || operands.next().unwrap_or(FAULT);
        match gate {
            Gate::Constant(place) => self.constants[place as usize],
            Gate::Input(_) => FAULT,
            Gate::Logic(Lean::Join) => operands.any(|value| value == 1).into(),
            Gate::Logic(Lean::Meet) => operands.all(|value| value == 1).into(),
            Gate::Count => operands.sum(),
            Gate::Combine(lean, id) => operands
                .reduce(|a, b| match scale(id).lattice() {
                    _ if a == FAULT || b == FAULT => FAULT,
                    Some(lattice) => lattice.combine(lean, a as u32, b as u32).into(),
                    None if lean == Lean::Join => a.max(b),
                    None => a.min(b),
                })
                .unwrap_or(FAULT),
            Gate::Arithmetic { op, .. } => match (next(), next()) {
                (FAULT, _) | (_, FAULT) => FAULT,
                (a, b) => op.apply_small(a, b).unwrap_or(FAULT),
            },
            Gate::AtMost(id) => scale(id).below(next(), next()).into(),
            Gate::Equal => (next() == next()).into(),
            Gate::Select { .. } => match (next(), next(), next()) {
                (1, then, _) => then,
                (_, _, otherwise) => otherwise,
            },
            Gate::Fit(id) => {
                Some(next()).filter(|value| (scale(id).bottom()..=scale(id).top()).contains(value)).unwrap_or(FAULT)
            }
        }
    }
}

/// The ways in which one value can follow another: with it, against it, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Trend(u8);

impl Trend {
    const NONE: Trend = Trend(0);
    const WITH: Trend = Trend(1);
    const AGAINST: Trend = Trend(2);
    const BOTH: Trend = Trend(3);

    fn or(self, other: Trend) -> Trend {
        Trend(self.0 | other.0)
    }

    fn then(self, next: Trend) -> Trend {
        match (self, next) {
            (Trend::NONE, _) | (_, Trend::WITH) => self,
            (Trend::WITH, _) => next,
            (Trend::AGAINST, Trend::AGAINST) => Trend::WITH,
            _ => Trend::BOTH,
        }
    }

    fn of_wire(wire: Wire) -> Trend {
        if wire.is_negated() { Trend::AGAINST } else { Trend::WITH }
    }

    /// How a gate follows the gate behind its operand at `position`.
    #[inline]
    fn of_operand(gate: Gate, position: usize, operand: Wire) -> Trend {
        let own = match (gate, position) {
            (Gate::Arithmetic { op: Arithmetic::Subtract, .. }, 1) | (Gate::AtMost(_), 0) => Trend::AGAINST,
            (Gate::Arithmetic { rising: false, .. } | Gate::Equal, _) | (Gate::Select { rising: false, .. }, 0) => {
                Trend::BOTH
            }
            _ => Trend::WITH,
        };
        own.then(Trend::of_wire(operand))
    }
}
