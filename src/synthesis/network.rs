//! A circuit that can be changed in place.

use super::gates::Gates;
use crate::formats::aiger::{Circuit, Literal};
use std::ops::Range;

/// The nodes are numbered as in a circuit up to the latches. The roots follow, and then the gates in no order.
#[derive(Clone)]
pub(super) struct Network {
    /// One for each output and then for each latch's next value. A root copies its first operand, and nothing reads it.
    pub roots: Range<usize>,
    pub operands: Vec<[Literal; 2]>,
    /// The roots and all gates that they read, each after its operands.
    pub order: Vec<usize>,
    /// How often each node is an operand.
    pub readers: Vec<u32>,
}

impl Network {
    pub fn new(circuit: &Circuit) -> Network {
        let first = circuit.first_gate();
        let roots = first..first + circuit.outputs.len() + circuit.latches.len();
        let nodes: Vec<Literal> = (0..first).chain((roots.end..).take(circuit.gates.len())).map(Literal::of).collect();
        let values =
            circuit.outputs.iter().map(|output| output.1).chain(circuit.latches.iter().map(|latch| latch.next));
        let mut operands = vec![[Literal::FALSE; 2]; first];
        operands.extend(values.map(|value| [value.through(&nodes), Literal::TRUE]));
        operands.extend(circuit.gates.iter().map(|gate| gate.map(|operand| operand.through(&nodes))));
        let mut network = Network { roots, operands, order: Vec::new(), readers: Vec::new() };
        network.sort();
        network
    }

    /// `like` gives the names and the number of latches.
    pub fn circuit(&self, like: &Circuit) -> Circuit {
        let mut gates = Gates::new(like.inputs.clone(), like.latches.len());
        let mut nodes: Vec<Literal> = (0..self.operands.len()).map(Literal::of).collect();
        for &node in &self.order {
            let [a, b] = self.operands[node];
            nodes[node] = gates.and(a.through(&nodes), b.through(&nodes));
        }
        let (outputs, latches) = nodes[self.roots.clone()].split_at(like.outputs.len());
        let mut circuit = gates.circuit;
        circuit.outputs = like.outputs.iter().zip(outputs).map(|((name, _), &value)| (name.clone(), value)).collect();
        circuit.latches.iter_mut().zip(latches).for_each(|(latch, &next)| latch.next = next);
        circuit
    }

    pub fn gate_count(&self) -> usize {
        self.order.len() - self.roots.len()
    }

    pub fn is_gate(&self, node: usize) -> bool {
        node >= self.roots.end
    }

    /// A new gate, in the place of one that nothing reads if there is one.
    pub fn add(&mut self, operands: [Literal; 2]) -> usize {
        let node = (self.roots.end..self.readers.len()).find(|&node| self.readers[node] == 0).unwrap_or_else(|| {
            self.operands.push(operands);
            self.readers.push(0);
            self.readers.len() - 1
        });
        (self.operands[node], self.readers[node]) = (operands, 1);
        node
    }

    /// Gives `node` the value of `literal`, which must not depend on it.
    pub fn replace(&mut self, node: usize, literal: Literal) {
        if self.is_gate(node) {
            for operand in self.operands.as_flattened_mut().iter_mut().filter(|operand| operand.node() == node) {
                *operand = literal.negated_if(operand.is_negated());
            }
        } else {
            self.operands[node][0] = literal;
        }
        self.sort();
    }

    fn sort(&mut self) {
        self.order.clear();
        self.readers.clear();
        self.readers.resize(self.operands.len(), 0);
        let mut pending: Vec<(usize, usize)> = Vec::with_capacity(self.operands.len());
        pending.extend(self.roots.clone().rev().map(|root| (root, 0)));
        while let Some((node, visited)) = pending.last_mut() {
            if let Some(operand) = self.operands[*node].get(*visited).map(|operand| operand.node()) {
                *visited += 1;
                self.readers[operand] += 1;
                if self.readers[operand] == 1 && self.is_gate(operand) {
                    pending.push((operand, 0));
                }
            } else {
                self.order.push(*node);
                pending.pop();
            }
        }
    }
}
