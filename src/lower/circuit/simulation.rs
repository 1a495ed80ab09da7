//! Evaluates a circuit by its changes: only gates with a changed operand are looked at, each once a round.

use super::{Circuit, Gate, Reach};
use crate::budget::Budget;
use crate::ir::LatticeOp;
use crate::value::{Evaluated, Leaf, LeafFunction};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) struct Simulation<'c> {
    circuit: &'c Circuit,
    reach: &'c Reach,
    budget: &'c Budget,
    /// The gates, and after them one for the result of each input.
    states: Vec<State>,
    /// For each gate, who reads it: a place in `states`, doubled, plus one if through a negation.
    readers: Vec<u32>,
    reader_starts: Vec<u32>,
    /// The gates to look at, by their level.
    agenda: Vec<Vec<u32>>,
    busy_levels: BinaryHeap<Reverse<u32>>,
}

#[derive(Clone, Copy, Default)]
struct State {
    value: i64,
    /// The sum of the operands, for gates on truth values: a wide one need not read them all again.
    tally: i32,
    /// Higher than that of any operand.
    level: u32,
    scheduled: bool,
}

impl<'c> Simulation<'c> {
    pub fn new(circuit: &'c Circuit, reach: &'c Reach, budget: &'c Budget) -> Evaluated<Self> {
        budget.reserve(circuit.size() as u64 * 32)?;
        let gates = circuit.gates.len();
        let operands = |place: usize| match place.checked_sub(gates).map(|input| &circuit.inputs[input]) {
            Some(input) if reach.has(input.wire.gate()) => std::slice::from_ref(&input.definition),
            None if reach.has(place) => circuit.operands(place),
            _ => &[],
        };
        let mut states = vec![State::default(); gates + circuit.inputs.len()];
        let mut reader_starts = vec![0u32; gates + 1];
        for place in 0..states.len() {
            budget.spend(operands(place).len() as u64 + 1)?;
            let values = || operands(place).iter().map(|wire| wire.carry(states[wire.gate()].value));
            let value = match circuit.gates.get(place) {
                Some(&Gate::Input(input)) => {
                    circuit.orders[circuit.inputs[input as usize].order as usize].bottom()
                        ^ i64::from(reach.is_flipped(place))
                }
                Some(&gate) if reach.has(place) => circuit.apply(gate, values()),
                _ => 0,
            };
            let level = operands(place).iter().map(|wire| states[wire.gate()].level + 1).max().unwrap_or(0);
            states[place] = State {
                value,
                tally: values().fold(0, |sum: i32, value| sum.wrapping_add(value as i32)),
                level,
                scheduled: false,
            };
            operands(place).iter().for_each(|wire| reader_starts[wire.gate()] += 1);
        }
        (0..gates).for_each(|gate| reader_starts[gate + 1] += reader_starts[gate]);
        let mut readers = vec![0; reader_starts[gates] as usize];
        for place in (0..states.len()).rev() {
            for wire in operands(place) {
                reader_starts[wire.gate()] -= 1;
                readers[reader_starts[wire.gate()] as usize] = (place as u32) << 1 | u32::from(wire.is_negated());
            }
        }
        let agenda = vec![Vec::new(); states.iter().map(|state| state.level as usize + 1).max().unwrap_or(0)];
        let mut simulation = Simulation {
            circuit,
            reach,
            budget,
            states,
            readers,
            reader_starts,
            agenda,
            busy_levels: BinaryHeap::new(),
        };
        (gates..simulation.states.len())
            .filter(|&place| !operands(place).is_empty())
            .for_each(|place| simulation.schedule(place));
        Ok(simulation)
    }

    #[inline]
    fn schedule(&mut self, place: usize) {
        let state = &mut self.states[place];
        if !std::mem::replace(&mut state.scheduled, true) {
            let waiting = &mut self.agenda[state.level as usize];
            if waiting.is_empty() {
                self.busy_levels.push(Reverse(state.level));
            }
            waiting.push(place as u32);
        }
    }

    #[inline]
    fn change(&mut self, gate: usize, value: i64) {
        let rise = value.wrapping_sub(std::mem::replace(&mut self.states[gate].value, value));
        if rise == 0 {
            return;
        }
        for at in self.reader_starts[gate]..self.reader_starts[gate + 1] {
            let reader = self.readers[at as usize];
            let tally = &mut self.states[reader as usize >> 1].tally;
            *tally = if reader & 1 == 1 { tally.wrapping_sub(rise as i32) } else { tally.wrapping_add(rise as i32) };
            self.schedule(reader as usize >> 1);
        }
    }
}

impl LeafFunction for Simulation<'_> {
    fn set(&mut self, leaf: Leaf, value: i64) {
        let gate = self.circuit.inputs[leaf.index()].wire.gate();
        self.change(gate, value ^ i64::from(self.reach.is_flipped(gate)));
    }

    fn evaluate(&mut self, results: &mut Vec<(Leaf, i64)>) -> Evaluated<()> {
        let circuit = self.circuit;
        while let Some(Reverse(level)) = self.busy_levels.pop() {
            let mut waiting = std::mem::take(&mut self.agenda[level as usize]);
            self.budget.spend(waiting.len() as u64)?;
            for place in waiting.drain(..).map(|place| place as usize) {
                self.states[place].scheduled = false;
                let tally = i64::from(self.states[place].tally);
                let value = match circuit.gates.get(place) {
                    Some(Gate::Count) => tally,
                    Some(Gate::Logic(LatticeOp::Join)) => (tally > 0).into(),
                    Some(Gate::Logic(LatticeOp::Meet)) => (tally == circuit.operands(place).len() as i64).into(),
                    Some(&gate) => circuit.apply(
                        gate,
                        circuit.operands(place).iter().map(|wire| wire.carry(self.states[wire.gate()].value)),
                    ),
                    None => {
                        let leaf = place - circuit.gates.len();
                        let input = &circuit.inputs[leaf];
                        let value = input.definition.carry(self.states[input.definition.gate()].value);
                        results.push((Leaf(leaf as u32), value ^ i64::from(self.reach.is_flipped(input.wire.gate()))));
                        continue;
                    }
                };
                self.change(place, value);
            }
            self.agenda[level as usize] = waiting;
        }
        Ok(())
    }
}
