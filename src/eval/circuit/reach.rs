//! Which gates a system's own variables depend on, and with what polarity.

use super::{Circuit, Gate, Trend};
use crate::budget::{Budget, Stop};

pub(in crate::eval) struct Reach {
    trends: Vec<Trend>,
    /// Some gate was reached with both polarities.
    mixed: bool,
}

impl Reach {
    /// From the first `own` inputs, through the definitions of all inputs met.
    pub fn new(circuit: &Circuit, own: usize, budget: &Budget) -> Result<Reach, Stop> {
        let mut trends = vec![Trend::NONE; circuit.gates.len()];
        let mut pending: Vec<usize> = circuit.inputs[..own].iter().rev().map(|input| input.wire.gate()).collect();
        pending.iter().for_each(|&gate| trends[gate] = Trend::WITH);
        while let Some(gate) = pending.pop() {
            let (kind, own_trend) = (circuit.gates[gate], trends[gate]);
            let operands = match kind {
                Gate::Input(input) => std::slice::from_ref(&circuit.inputs[input as usize].definition),
                _ => circuit.operands(gate),
            };
            budget.spend(operands.len() as u64)?;
            for (position, &operand) in operands.iter().enumerate() {
                let known = &mut trends[operand.gate()];
                let wider = known.or(own_trend.then(Trend::of_operand(kind, position, operand)));
                if std::mem::replace(known, wider) != wider {
                    pending.push(operand.gate());
                }
            }
        }
        let mixed = trends
            .iter()
            .zip(&circuit.gates)
            .any(|(&trend, gate)| trend == Trend::BOTH && !matches!(gate, Gate::Constant(_)));
        Ok(Reach { trends, mixed })
    }

    pub(super) fn has(&self, gate: usize) -> bool {
        self.trends[gate] != Trend::NONE
    }

    /// Whether the gate counts negatively. A local fixpoint that does is solved as its dual.
    pub(super) fn is_flipped(&self, gate: usize) -> bool {
        self.trends[gate] == Trend::AGAINST
    }

    /// Whether each input has one polarity, and the negative ones are truth values, which have complements.
    pub fn is_regular(&self, circuit: &Circuit) -> bool {
        !self.mixed
            && circuit.inputs.iter().all(|input| input.scale == Circuit::BIT || !self.is_flipped(input.wire.gate()))
    }

    /// For a circuit that is monotone as it stands, though its gates do not show it.
    pub fn forget_polarities(&mut self) {
        self.mixed = true;
        self.trends.iter_mut().filter(|trend| **trend != Trend::NONE).for_each(|trend| *trend = Trend::BOTH);
    }

    pub fn flips_input(&self, circuit: &Circuit, input: usize) -> bool {
        self.is_flipped(circuit.inputs[input].wire.gate())
    }

    pub fn is_game(&self, circuit: &Circuit) -> bool {
        let fits = |gate: &Gate| match *gate {
            Gate::Logic(_) | Gate::Constant(0) => true,
            Gate::Input(input) => circuit.inputs[input as usize].scale == Circuit::BIT,
            _ => false,
        };
        !self.mixed && circuit.gates.iter().enumerate().all(|(place, gate)| fits(gate) || !self.has(place))
    }
}
