//! The parity game of a circuit of `and` and `or`.

use super::{Circuit, Gate, Reach, Wire};
use crate::budget::{Budget, Stop};
use crate::game::{GameBuilder, ParityGame, Player};
use crate::ir::LatticeOp;

const NO_VERTEX: u32 = u32::MAX;

impl Circuit {
    /// Vertex `i` is input `i`, and Even wins it if the input is true, or false if it is flipped.
    ///
    /// A gate that only one other uses is merged into that one if the same player moves at both.
    pub(crate) fn game(&self, reach: &Reach, priorities: &[u32], budget: &Budget) -> Result<ParityGame, Stop> {
        budget.reserve(self.size() as u64 * 16)?;
        let reached_inputs = self.inputs.iter().filter(|input| reach.has(input.wire.gate()));
        let reached_operands =
            (0..self.gates.len()).filter(|&gate| reach.has(gate)).flat_map(|gate| self.operands(gate));
        let mut uses = vec![0u8; self.gates.len()];
        for wire in reached_operands.chain(reached_inputs.map(|input| &input.definition)) {
            uses[wire.gate()] = uses[wire.gate()].saturating_add(1);
        }
        let mover = |gate: usize| match self.gates[gate] {
            Gate::Logic(lattice_op) => {
                Some(if (lattice_op == LatticeOp::Join) != reach.is_flipped(gate) { Player::Even } else { Player::Odd })
            }
            _ => None,
        };
        let mut vertices = vec![NO_VERTEX; self.gates.len()];
        self.inputs.iter().zip(0..).for_each(|(input, vertex)| vertices[input.wire.gate()] = vertex);
        let mut builder = GameBuilder::new();
        let mut gate_vertices: Vec<usize> = Vec::new();
        let mut pending: Vec<Wire> = Vec::new();
        loop {
            let (owner, priority) = match (self.inputs.get(builder.len()), builder.len().checked_sub(self.inputs.len()))
            {
                (Some(input), _) if !reach.has(input.wire.gate()) => (Player::Even, 0),
                // A player who cannot move loses.
                (Some(input), _) if input.definition.gate() == Wire::FALSE.gate() => {
                    let holds = (input.definition == Wire::TRUE) != reach.is_flipped(input.wire.gate());
                    (if holds { Player::Odd } else { Player::Even }, 0)
                }
                (Some(input), _) => {
                    pending.push(input.definition);
                    (mover(input.definition.gate()).unwrap_or(Player::Even), priorities[builder.len()])
                }
                (None, place) => {
                    let Some(&gate) = place.and_then(|place| gate_vertices.get(place)) else {
                        return Ok(builder.build());
                    };
                    pending.extend(self.operands(gate));
                    (mover(gate).unwrap_or(Player::Even), 0)
                }
            };
            while let Some(gate) = pending.pop().map(Wire::gate) {
                budget.spend(1)?;
                if uses[gate] == 1 && mover(gate) == Some(owner) {
                    pending.extend(self.operands(gate));
                    continue;
                }
                if vertices[gate] == NO_VERTEX {
                    vertices[gate] = (self.inputs.len() + gate_vertices.len()) as u32;
                    gate_vertices.push(gate);
                }
                builder.push_successor(vertices[gate]);
            }
            builder.finish_vertex(owner, priority.into());
        }
    }
}
