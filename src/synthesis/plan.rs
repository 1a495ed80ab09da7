//! A machine with its choices made: in each state, the outputs and the next state as functions of the inputs.

use super::codes::Codes;
use super::gates::with_latches;
use super::logic::{Demand, Logic, Signal, Style};
use super::machine::{Machine, Ports, any_of};
use crate::budget::Stop;
use crate::formats::aiger::{Circuit, Literal};
use crate::formats::hoa::{Bdd, Bdds, FALSE, TRUE};
use crate::formats::mealy::{Mealy, Transition};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) struct Plan {
    /// It keeps the choices that were not made, among the states that the plan reaches.
    pub machine: Machine,
    /// For each output, its value in each state.
    pub outputs: Vec<Vec<Signal>>,
    /// For each move of each state, the inputs on which it is taken.
    pub conditions: Vec<Vec<Bdd>>,
    logic: Logic,
}

impl Plan {
    pub fn new(mut machine: Machine, ports: &Ports, style: Style, limit: u64, bdds: &mut Bdds) -> Result<Plan, Stop> {
        loop {
            // No code has more bits than there are states.
            let mut logic = Logic::new(ports, machine.states.len(), style, limit, bdds)?;
            let outputs = choose_outputs(&machine, ports, &mut logic, bdds)?;
            let mut conditions = Vec::new();
            for (state, moves) in machine.states.iter().enumerate() {
                let values = ports.outputs.iter().zip(&outputs).map(|(port, values)| (port.0, values[state].function));
                let values = values.collect();
                conditions
                    .push(moves.iter().map(|step| bdds.compose(step.guard, &values)).collect::<Result<Vec<_>, _>>()?);
            }
            let reached = Machine::reached(&machine.states, 0, |state, step| conditions[state][step] != FALSE);
            if reached.states.len() == machine.states.len() {
                return Ok(Plan { machine, outputs, conditions, logic });
            }
            machine = reached;
        }
    }

    /// The targets of a state, each with the inputs that lead there.
    pub fn steps(&self, state: usize) -> impl Iterator<Item = (Option<u32>, Bdd)> {
        let targets = self.machine.states[state].iter().map(|step| step.target);
        targets.zip(self.conditions[state].iter().copied()).filter(|&(_, condition)| condition != FALSE)
    }

    /// The inputs on which `state` goes to a state that is `wanted`, and those on which it goes to another.
    /// Once the play is won it stays where it is, unless it `may_stray`.
    fn demand(
        &self,
        state: usize,
        may_stray: bool,
        wanted: impl Fn(usize) -> bool,
        bdds: &mut Bdds,
    ) -> Result<Demand, Stop> {
        let mut sides = [FALSE; 2];
        for (target, condition) in self.steps(state) {
            if let Some(target) = target.map(|target| target as usize).or((!may_stray).then_some(state)) {
                let side = &mut sides[usize::from(wanted(target))];
                *side = bdds.or(*side, condition)?;
            }
        }
        Ok(Demand { on: sides[1], off: sides[0] })
    }

    pub fn mealy(&self, ports: &Ports, bdds: &mut Bdds) -> Result<Mealy, Stop> {
        let mut logic = Logic::new(ports, 0, Style::Sum, u64::MAX, bdds)?;
        let mut states = Vec::new();
        for state in 0..self.machine.states.len() {
            let mut targets: Vec<u32> = self.steps(state).map(|(target, _)| target.unwrap_or(state as u32)).collect();
            targets.sort_unstable();
            targets.dedup();
            let mut transitions = Vec::new();
            for target in targets {
                let taken = self.demand(state, false, |other| other == target as usize, bdds)?;
                let mut outputs = Vec::new();
                for value in self.outputs.iter().map(|values| values[state].function) {
                    let demand = Demand { on: bdds.and(taken.on, value)?, off: bdds.minus(taken.on, value)? };
                    outputs.push(logic.meet(demand, bdds)?.literal);
                }
                transitions.push(Transition { condition: logic.meet(taken, bdds)?.literal, outputs, target });
            }
            states.push(transitions);
        }
        let outputs = ports.outputs.iter().map(|(_, name)| (name.clone(), Literal::FALSE)).collect();
        Ok(Mealy { logic: Circuit { outputs, ..logic.gates.circuit }, states })
    }

    /// A circuit with a latch for each bit of the codes.
    pub fn circuit(&self, codes: &Codes, ports: &Ports, bdds: &mut Bdds) -> Result<Circuit, Stop> {
        let (mut logic, states) = (self.logic.clone(), 0..self.machine.states.len());
        for ((_, name), values) in ports.outputs.iter().zip(&self.outputs) {
            let output = select(values, codes, ports, &mut logic, bdds)?;
            logic.gates.circuit.outputs.push((name.clone(), output));
        }
        for (latch, bit) in codes.bits.iter().enumerate() {
            let demands = states.clone().map(|state| self.demand(state, codes.may_stray(), |target| bit[target], bdds));
            let values = logic.meet_all(&demands.collect::<Result<Vec<_>, _>>()?, bdds)?;
            logic.gates.circuit.latches[latch].next = select(&values, codes, ports, &mut logic, bdds)?;
        }
        Ok(with_latches(&logic.gates.circuit, &Vec::from_iter(0..codes.bits.len())))
    }
}

/// Settles one output after the other, each within what the earlier ones have left.
fn choose_outputs(
    machine: &Machine,
    ports: &Ports,
    logic: &mut Logic,
    bdds: &mut Bdds,
) -> Result<Vec<Vec<Signal>>, Stop> {
    let mut allowed = machine.states.iter().map(|moves| any_of(moves, bdds)).collect::<Result<Vec<_>, _>>()?;
    let mut outputs = Vec::new();
    for &(variable, _) in &ports.outputs {
        let mut demands = Vec::new();
        for &allowed in &allowed {
            let mut ruled_out = |value| {
                let rest = bdds.restrict(allowed, variable, value)?;
                let possible = bdds.exists_from(rest, ports.first_output)?;
                bdds.not(possible)
            };
            demands.push(Demand { on: ruled_out(false)?, off: ruled_out(true)? });
        }
        let values = logic.meet_all(&demands, bdds)?;
        for (allowed, value) in allowed.iter_mut().zip(&values) {
            *allowed = bdds.compose(*allowed, &FxHashMap::from_iter([(variable, value.function)]))?;
        }
        outputs.push(values);
    }
    Ok(outputs)
}

/// A wire that has, in each state, the value of that state's signal.
fn select(
    values: &[Signal],
    codes: &Codes,
    ports: &Ports,
    logic: &mut Logic,
    bdds: &mut Bdds,
) -> Result<Literal, Stop> {
    if codes.is_one_hot {
        let mut selectors = BTreeMap::new();
        for (state, value) in values.iter().enumerate() {
            let (selector, latch) =
                (selectors.entry(value.literal).or_insert(Literal::FALSE), logic.gates.latch(state));
            *selector = logic.gates.or(*selector, latch.negated_if(state == 0));
        }
        if selectors.len() == 1 {
            return Ok(values[0].literal);
        }
        return Ok(selectors.into_iter().fold(Literal::FALSE, |sum, (value, selector)| {
            let term = logic.gates.and(value, selector);
            logic.gates.or(sum, term)
        }));
    }
    let (mut on, mut all) = (Vec::new(), Vec::new());
    for (state, value) in values.iter().enumerate() {
        let value = logic.stand_in(value.literal, bdds)?;
        on.push(codes.cube(state, ports, value, bdds)?);
        all.push(codes.cube(state, ports, TRUE, bdds)?);
    }
    let (on, all) = (bdds.join(false, &on)?, bdds.join(false, &all)?);
    Ok(logic.meet(Demand { on, off: bdds.minus(all, on)? }, bdds)?.literal)
}
