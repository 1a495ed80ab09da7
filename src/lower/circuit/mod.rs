//! A system with everything evaluated that does not depend on its variables: a circuit from leaves to leaves.
//!
//! `algebra` and `scalar` make the gates, for a whole system (`ground`) or for the instances that a question reaches
//! (`demand`). `reach` finds the gates that matter. A circuit of only `and` and `or` is a parity `game`; any other is a
//! function that a `simulation` evaluates by its changes. `monotone` shows gates monotone, with the help of `search`.
//!
//! The rules of a model are `compiled` to a circuit from a state to its successors, which runs on many states at once,
//! in `lanes`.

mod algebra;
mod compiled;
mod demand;
mod game;
mod ground;
mod lanes;
mod monotone;
mod reach;
mod scalar;
mod search;
mod simulation;

pub(crate) use compiled::{Compiled, Firing, Firings, compile_clauses, compile_condition};
pub(crate) use demand::{Demanded, Instance, ground_instances};
pub(crate) use ground::{Grounded, Leaves, ground_side, ground_system};
pub(crate) use monotone::{Cone, MAX_STEPS};
pub(crate) use reach::Reach;
pub(crate) use search::{Axis, Violation, by_climbing, in_table, points, tabulate};
pub(crate) use simulation::Simulation;

use crate::ir::{Arithmetic, LatticeOp};
use crate::value::LeafOrder;
use rustc_hash::FxHashMap;

/// The output of a gate. That of a truth value can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn constant(truth: bool) -> Wire {
        Wire(truth.into())
    }

    /// The truth value that leaves others unchanged under `lattice_op`.
    pub fn unit(lattice_op: LatticeOp) -> Wire {
        Wire::constant(lattice_op == LatticeOp::Meet)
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

/// A place in `Circuit::orders`.
pub(crate) type OrderId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    /// A place in `Circuit::constants`.
    Constant(u32),
    Input(u32),
    /// `or` and `and`.
    Logic(LatticeOp),
    /// Maximum and minimum, or the join and meet of a declared lattice.
    Combine(LatticeOp, OrderId),
    /// The number of true operands.
    Count,
    /// `rising` if it is known to be monotone in both operands, or in the first if the second is constant.
    Arithmetic {
        op: Arithmetic,
        rising: bool,
    },
    AtMost(OrderId),
    Equal,
    /// Condition, then, otherwise; `rising` if `then` is never below `otherwise`.
    Select {
        order: OrderId,
        rising: bool,
    },
    /// The operand, or the end of the range that it has passed.
    Fit(OrderId),
}

/// A leaf of a variable.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub wire: Wire,
    pub order: OrderId,
    /// The same leaf of the variable's side.
    pub definition: Wire,
}

/// Operands come before their gates.
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    /// Where each gate's operands begin, and at last where they end.
    starts: Vec<u32>,
    operands: Vec<Wire>,
    pub inputs: Vec<Input>,
    pub orders: Vec<LeafOrder>,
    constants: Vec<i64>,
    /// No result of arithmetic is further from 0.
    widest: u64,
    constant_wires: FxHashMap<i64, Wire>,
    shared: FxHashMap<(Gate, [Wire; 2]), Wire>,
}

impl Circuit {
    pub const BIT: OrderId = 0;
    /// Any chain, where only its order matters.
    pub const NUMBERS: OrderId = 1;

    pub fn new() -> Circuit {
        Circuit {
            gates: vec![Gate::Constant(0)],
            starts: vec![0, 0],
            operands: Vec::new(),
            inputs: Vec::new(),
            orders: vec![LeafOrder::BIT, LeafOrder::Chain(i64::MIN, i64::MAX)],
            constants: vec![0],
            widest: 0,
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

    pub fn input_orders(&self) -> Vec<LeafOrder> {
        self.inputs.iter().map(|input| self.orders[input.order as usize].clone()).collect()
    }

    pub fn order(&mut self, order: LeafOrder) -> OrderId {
        let known = self.orders.iter().position(|known| *known == order);
        known.unwrap_or_else(|| {
            self.orders.push(order);
            self.orders.len() - 1
        }) as OrderId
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

    pub fn input(&mut self, order: OrderId) -> Wire {
        let wire = self.gate(Gate::Input(self.inputs.len() as u32), &[]);
        self.inputs.push(Input { wire, order, definition: wire });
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

    fn as_constant(&self, wire: Wire) -> Option<i64> {
        if let Gate::Constant(place) = self.gates[wire.gate()] {
            Some(wire.carry(self.constants[place as usize]))
        } else {
            None
        }
    }

    /// The `or` or `and` of `operands`, which it leaves empty.
    pub fn logic(&mut self, lattice_op: LatticeOp, operands: &mut Vec<Wire>) -> Wire {
        let unit = Wire::unit(lattice_op);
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
            _ => self.gate(Gate::Logic(lattice_op), operands),
        };
        operands.clear();
        wire
    }

    pub fn logic2(&mut self, lattice_op: LatticeOp, a: Wire, b: Wire) -> Wire {
        let unit = Wire::unit(lattice_op);
        match () {
            _ if a == unit || a == b || b == !unit => b,
            _ if b == unit || a == !unit => a,
            _ if a == !b => !unit,
            _ => self.gate(Gate::Logic(lattice_op), &[a, b]),
        }
    }

    /// `if condition then a else b`, on truth values.
    pub fn choose(&mut self, condition: Wire, a: Wire, b: Wire) -> Wire {
        match (a, b) {
            _ if a == b => a,
            (Wire::TRUE, _) => self.logic2(LatticeOp::Join, condition, b),
            (_, Wire::TRUE) => self.logic2(LatticeOp::Join, !condition, a),
            _ => {
                let cases = (self.logic2(LatticeOp::Meet, condition, a), self.logic2(LatticeOp::Meet, !condition, b));
                self.logic2(LatticeOp::Join, cases.0, cases.1)
            }
        }
    }

    /// The value of a gate that is no input, from those of its operands.
    #[inline]
    fn apply(&self, gate: Gate, mut operands: impl Iterator<Item = i64>) -> i64 {
        let order = |id: OrderId| &self.orders[id as usize];
        let mut next = || operands.next().unwrap_or(0);
        match gate {
            Gate::Constant(place) => self.constants[place as usize],
            Gate::Input(_) => unreachable!("an input is set from outside"),
            Gate::Logic(LatticeOp::Join) => operands.any(|value| value == 1).into(),
            Gate::Logic(LatticeOp::Meet) => operands.all(|value| value == 1).into(),
            Gate::Count => operands.sum(),
            Gate::Combine(lattice_op, id) => operands
                .reduce(|a, b| match order(id).lattice() {
                    Some(lattice) => lattice.combine(lattice_op, a as u32, b as u32).into(),
                    None if lattice_op == LatticeOp::Join => a.max(b),
                    None => a.min(b),
                })
                .unwrap_or(0),
            Gate::Arithmetic { op, .. } => op.apply_small(next(), next()).unwrap_or(0),
            Gate::AtMost(id) => order(id).below(next(), next()).into(),
            Gate::Equal => (next() == next()).into(),
            Gate::Select { .. } => match (next(), next(), next()) {
                (1, then, _) => then,
                (_, _, otherwise) => otherwise,
            },
            Gate::Fit(id) => next().clamp(order(id).bottom(), order(id).top()),
        }
    }
}

/// Unateness, as logic synthesis calls it: one value can follow another with it, against it, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Unateness(u8);

impl Unateness {
    const NONE: Unateness = Unateness(0);
    const WITH: Unateness = Unateness(1);
    const AGAINST: Unateness = Unateness(2);
    const BOTH: Unateness = Unateness(3);

    fn or(self, other: Unateness) -> Unateness {
        Unateness(self.0 | other.0)
    }

    fn then(self, next: Unateness) -> Unateness {
        match (self, next) {
            (Unateness::NONE, _) | (_, Unateness::WITH) => self,
            (Unateness::WITH, _) => next,
            (Unateness::AGAINST, Unateness::AGAINST) => Unateness::WITH,
            _ => Unateness::BOTH,
        }
    }

    fn of_wire(wire: Wire) -> Unateness {
        if wire.is_negated() { Unateness::AGAINST } else { Unateness::WITH }
    }

    /// How a gate follows the gate behind its operand at `position`.
    #[inline]
    fn of_operand(gate: Gate, position: usize, operand: Wire) -> Unateness {
        let own = match (gate, position) {
            (Gate::Arithmetic { op: Arithmetic::Subtract, .. }, 1) | (Gate::AtMost(_), 0) => Unateness::AGAINST,
            (Gate::Arithmetic { rising: false, .. } | Gate::Equal, _) | (Gate::Select { rising: false, .. }, 0) => {
                Unateness::BOTH
            }
            _ => Unateness::WITH,
        };
        own.then(Unateness::of_wire(operand))
    }
}
