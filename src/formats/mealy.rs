//! A controller state by state, for Spot and for Graphviz.

use super::aiger::{Circuit, Latch, Literal};
use super::dot;
use crate::budget::{Budget, Stop};
use crate::runtime::deeper;

/// State 0 is the start.
pub(crate) struct Mealy {
    /// The names, and the gates of all conditions on the inputs. It has no latches, and its outputs are only names.
    pub logic: Circuit,
    /// For any inputs, exactly one transition of a state has a true condition.
    pub states: Vec<Vec<Transition>>,
}

pub(crate) struct Transition {
    pub condition: Literal,
    pub outputs: Vec<Literal>,
    pub target: u32,
}

impl Mealy {
    /// An automaton that accepts exactly what the machine can do. The inputs are its first propositions.
    pub fn hoa(&self, budget: &Budget) -> Result<String, Stop> {
        let (inputs, outputs) = (self.logic.inputs.len(), self.logic.outputs.len());
        let names = self.logic.inputs.iter().chain(self.logic.outputs.iter().map(|(name, _)| name));
        let names: String =
            names.map(|name| format!(" \"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))).collect();
        let controllable: String = (inputs..inputs + outputs).map(|number| format!(" {number}")).collect();
        let mut text = format!(
            "HOA: v1\nStates: {}\nStart: 0\nAP: {}{names}\ncontrollable-AP:{controllable}\nacc-name: all\nAcceptance: 0 t\n\
             properties: trans-labels explicit-labels deterministic\n--BODY--\n",
            self.states.len(),
            inputs + outputs
        );
        let numbers: Vec<String> = (0..inputs).map(|number| number.to_string()).collect();
        let factor = |literal| self.formula(literal, &numbers, true, budget);
        for (state, transitions) in self.states.iter().enumerate() {
            text += &format!("State: {state}\n");
            for Transition { condition, outputs, target } in transitions {
                let mut factors =
                    Vec::from_iter((*condition != Literal::TRUE).then(|| factor(*condition)).transpose()?);
                for (number, &value) in (inputs..).zip(outputs) {
                    factors.push(match value {
                        Literal::FALSE => format!("!{number}"),
                        Literal::TRUE => number.to_string(),
                        _ => format!("({number} & {} | !{number} & {})", factor(value)?, factor(!value)?),
                    });
                }
                text += &format!("[{}] {target}\n", if factors.is_empty() { "t".into() } else { factors.join(" & ") });
            }
        }
        Ok(text + "--END--\n")
    }

    /// An edge reads `condition / outputs`, where an output that is false is left out.
    pub fn dot(&self, budget: &Budget) -> Result<String, Stop> {
        let formula = |literal| self.formula(literal, &self.logic.inputs, false, budget);
        let mut text = dot::opening(0);
        for (state, transitions) in self.states.iter().enumerate() {
            for Transition { condition, outputs, target } in transitions {
                let mut raised = Vec::new();
                for ((name, _), &value) in self.logic.outputs.iter().zip(outputs) {
                    match value {
                        Literal::FALSE => {}
                        Literal::TRUE => raised.push(name.clone()),
                        _ => raised.push(format!("{name} = {}", formula(value)?)),
                    }
                }
                let condition = if *condition == Literal::TRUE { "true".into() } else { formula(*condition)? };
                let label = format!("{condition} / {}", if raised.is_empty() { "–".into() } else { raised.join(", ") });
                text += &format!("  {state} -> {target} [label=\"{}\"];\n", dot::escape(&label));
            }
        }
        Ok(text + "}\n")
    }

    /// The same machine with a latch for each state, which is how the verifier takes it.
    pub fn circuit(&self) -> Circuit {
        let (first_latch, count) = (self.logic.first_gate(), self.states.len());
        let latches = (0..count).map(|state| Latch { next: Literal::FALSE, start: state == 0 }).collect();
        let nodes = (0..first_latch).chain((first_latch + count..).take(self.logic.gates.len()));
        let nodes: Vec<Literal> = nodes.map(Literal::of).collect();
        let mut circuit = Circuit { latches, ..self.logic.clone() };
        circuit.gates.as_flattened_mut().iter_mut().for_each(|operand| *operand = operand.through(&nodes));
        let mut and = |a: Literal, b: Literal| {
            circuit.gates.push([a.max(b), a.min(b)]);
            Literal::of(first_latch + count + circuit.gates.len() - 1)
        };
        for (state, transitions) in self.states.iter().enumerate() {
            for Transition { condition, outputs, target } in transitions {
                let (taken, next) = (
                    and(Literal::of(first_latch + state), condition.through(&nodes)),
                    &mut circuit.latches[*target as usize].next,
                );
                *next = !and(!*next, !taken);
                for ((_, output), value) in
                    circuit.outputs.iter_mut().zip(outputs).filter(|(_, value)| **value != Literal::FALSE)
                {
                    let raised = and(taken, value.through(&nodes));
                    *output = !and(!*output, !raised);
                }
            }
        }
        circuit
    }

    /// A literal that is no constant, with negations on inputs only. A factor stands beside an `&`.
    fn formula(&self, literal: Literal, names: &[String], is_factor: bool, budget: &Budget) -> Result<String, Stop> {
        let is_negated = literal.is_negated();
        let Some(gate) = literal.node().checked_sub(self.logic.first_gate()) else {
            return Ok(format!("{}{}", if is_negated { "!" } else { "" }, names[literal.node() - 1]));
        };
        let operand =
            |operand: Literal| deeper(|| self.formula(operand.negated_if(is_negated), names, !is_negated, budget));
        let [later, earlier] = self.logic.gates[gate];
        let text = format!("{} {} {}", operand(earlier)?, if is_negated { '|' } else { '&' }, operand(later)?);
        budget.spend(text.len() as u64)?;
        budget.reserve(4 * text.len() as u64)?;
        Ok(if is_negated && is_factor { format!("({text})") } else { text })
    }
}
