//! Which gates a system's own variables depend on, and with what polarity.

use super::{Circuit, Gate, Unateness};
use crate::budget::{Budget, Stop};

pub(crate) struct Reach {
    unateness: Vec<Unateness>,
    /// Some gate was reached with both polarities.
    mixed: bool,
}

impl Reach {
    /// From the `own` inputs, through the definitions of all inputs met.
    pub fn new(circuit: &Circuit, own: impl DoubleEndedIterator<Item = usize>, budget: &Budget) -> Result<Reach, Stop> {
        let mut unateness = vec![Unateness::NONE; circuit.gates.len()];
        let mut pending: Vec<usize> = own.rev().map(|input| circuit.inputs[input].wire.gate()).collect();
        pending.iter().for_each(|&gate| unateness[gate] = Unateness::WITH);
        while let Some(gate) = pending.pop() {
            let (kind, own) = (circuit.gates[gate], unateness[gate]);
            let operands = match kind {
                Gate::Input(input) => std::slice::from_ref(&circuit.inputs[input as usize].definition),
                _ => circuit.operands(gate),
            };
            budget.spend(operands.len() as u64)?;
            for (position, &operand) in operands.iter().enumerate() {
                let known = &mut unateness[operand.gate()];
                let wider = known.or(own.then(Unateness::of_operand(kind, position, operand)));
                if std::mem::replace(known, wider) != wider {
                    pending.push(operand.gate());
                }
            }
        }
        let mixed = unateness
            .iter()
            .zip(&circuit.gates)
            .any(|(&follows, gate)| follows == Unateness::BOTH && !matches!(gate, Gate::Constant(_)));
        Ok(Reach { unateness, mixed })
    }

    pub(super) fn has(&self, gate: usize) -> bool {
        self.unateness[gate] != Unateness::NONE
    }

    /// Whether the gate counts negatively. A local fixpoint that does is solved as its dual.
    pub(super) fn is_flipped(&self, gate: usize) -> bool {
        self.unateness[gate] == Unateness::AGAINST
    }

    /// Whether each input has one polarity, and the negative ones are truth values, which have complements.
    pub fn is_regular(&self, circuit: &Circuit) -> bool {
        !self.mixed
            && circuit.inputs.iter().all(|input| input.order == Circuit::BIT || !self.is_flipped(input.wire.gate()))
    }

    /// For a circuit that is monotone as it stands, though its gates do not show it.
    pub fn forget_polarities(&mut self) {
        self.mixed = true;
        self.unateness
            .iter_mut()
            .filter(|follows| **follows != Unateness::NONE)
            .for_each(|follows| *follows = Unateness::BOTH);
    }

    pub fn flips_input(&self, circuit: &Circuit, input: usize) -> bool {
        self.is_flipped(circuit.inputs[input].wire.gate())
    }

    pub fn is_game(&self, circuit: &Circuit) -> bool {
        let fits = |gate: &Gate| match *gate {
            Gate::Logic(_) | Gate::Constant(0) => true,
            Gate::Input(input) => circuit.inputs[input as usize].order == Circuit::BIT,
            _ => false,
        };
        !self.mixed && circuit.gates.iter().enumerate().all(|(place, gate)| fits(gate) || !self.has(place))
    }
}
