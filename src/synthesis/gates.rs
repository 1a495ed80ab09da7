//! Building a circuit in which no gate is trivial, made twice, or unread.

use crate::formats::aiger::{Circuit, Latch, Literal};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(super) struct Gates {
    pub circuit: Circuit,
    known: FxHashMap<[Literal; 2], Literal>,
}

impl Gates {
    pub fn new(inputs: Vec<String>, latches: usize) -> Gates {
        let latches = vec![Latch { next: Literal::FALSE, start: false }; latches];
        Gates { circuit: Circuit { inputs, latches, ..Circuit::default() }, known: FxHashMap::default() }
    }

    pub fn latch(&self, position: usize) -> Literal {
        Literal::of(1 + self.circuit.inputs.len() + position)
    }

    pub fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let [later, earlier] = [a.max(b), a.min(b)];
        if earlier == Literal::FALSE || earlier == !later {
            return Literal::FALSE;
        } else if earlier == Literal::TRUE || earlier == later {
            return later;
        }
        *self.known.entry([later, earlier]).or_insert_with(|| {
            self.circuit.gates.push([later, earlier]);
            Literal::of(self.circuit.first_gate() + self.circuit.gates.len() - 1)
        })
    }

    pub fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }
}

/// What SYNTCOMP counts.
pub(super) fn size(circuit: &Circuit) -> usize {
    circuit.gates.len() + circuit.latches.len()
}

/// For each node, whether one of the roots reads it, in this step or through latches.
fn read_by(circuit: &Circuit, roots: impl Iterator<Item = Literal>) -> Vec<bool> {
    let (first_latch, first_gate) = (1 + circuit.inputs.len(), circuit.first_gate());
    let (mut is_read, mut pending) = (vec![false; first_gate + circuit.gates.len()], Vec::from_iter(roots));
    while let Some(node) = pending.pop().map(Literal::node) {
        if std::mem::replace(&mut is_read[node], true) || node < first_latch {
            continue;
        }
        match node.checked_sub(first_gate) {
            Some(gate) => pending.extend(circuit.gates[gate]),
            None => pending.push(circuit.latches[node - first_latch].next),
        }
    }
    is_read
}

/// The circuit with only these latches, the others being false, and the gates that are then read.
pub(super) fn with_latches(circuit: &Circuit, kept: &[usize]) -> Circuit {
    let outputs = circuit.outputs.iter().map(|&(_, output)| output);
    let is_read = read_by(circuit, outputs.chain(kept.iter().map(|&latch| circuit.latches[latch].next)));
    let mut gates = Gates::new(circuit.inputs.clone(), kept.len());
    let mut nodes: Vec<Literal> = (0..=circuit.inputs.len()).map(Literal::of).collect();
    nodes.resize(circuit.first_gate(), Literal::FALSE);
    for (position, latch) in kept.iter().enumerate() {
        nodes[1 + circuit.inputs.len() + latch] = gates.latch(position);
    }
    for [a, b] in &circuit.gates {
        nodes.push(if is_read[nodes.len()] { gates.and(a.through(&nodes), b.through(&nodes)) } else { Literal::FALSE });
    }
    let latch = |&latch: &usize| Latch { next: circuit.latches[latch].next.through(&nodes), start: false };
    let outputs = circuit.outputs.iter().map(|(name, output)| (name.clone(), output.through(&nodes))).collect();
    Circuit { latches: kept.iter().map(latch).collect(), outputs, ..gates.circuit }
}

/// The circuit without what never changes or never reaches an output.
pub(super) fn tidy(mut circuit: Circuit) -> Circuit {
    loop {
        let is_read = read_by(&circuit, circuit.outputs.iter().map(|&(_, output)| output));
        let matters =
            |&latch: &usize| is_read[1 + circuit.inputs.len() + latch] && circuit.latches[latch].next != Literal::FALSE;
        let tidier = with_latches(&circuit, &(0..circuit.latches.len()).filter(matters).collect::<Vec<_>>());
        if size(&tidier) == size(&circuit) {
            return tidier;
        }
        circuit = tidier;
    }
}
