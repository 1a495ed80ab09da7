//! The game in which Even shows that equations hold, and Odd that they fail.

use super::{Equations, Node, NodeId, Outgoing};
use crate::budget::{Budget, Stop};
use crate::formats::NamedGame;
use crate::game::{GameBuilder, Lts, ParityGame, Player};
use rustc_hash::FxHashMap;

/// Up to this many pairs of a state and a node, a table finds their vertices; beyond it, a hash map does.
const MAX_TABLE: u64 = 1 << 26;

impl Equations {
    /// The game of a Boolean system. Vertex `i` is equation `i`, and bears its name.
    pub fn boolean_game(&self, budget: &Budget) -> Result<NamedGame, Stop> {
        let mut product = Product::new(self, &Lts::of_one_state(Vec::new()), budget)?;
        for equation in 0..self.equations.len() as u32 {
            product.vertex(0, equation);
        }
        let start = product.successor(0, self.root);
        Ok(NamedGame::new(product.finish()?, start).with_labels(self.equations.iter().map(|equation| &equation.name)))
    }

    /// The game of a formula, as far as it is reachable from the model's initial state, which is vertex 0.
    pub fn product(&self, model: &Lts, budget: &Budget) -> Result<NamedGame, Stop> {
        let mut product = Product::new(self, model, budget)?;
        product.successor(model.initial, self.root);
        Ok(NamedGame::new(product.finish()?, 0))
    }
}

/// What a vertex claims of its state: an equation's index, or after those `false`, `true` and the other nodes.
type Claim = u32;

struct Product<'a> {
    system: &'a Equations,
    outgoing: Outgoing,
    claims: Vec<Claim>,
    /// The node to expand for each claim; for the two constants, none.
    bodies: Vec<Option<NodeId>>,
    /// One more than the vertex of each state and claim, so that untouched memory means none.
    table: Vec<u32>,
    sparse: FxHashMap<(u32, Claim), u32>,
    vertices: Vec<(u32, Claim)>,
    budget: &'a Budget,
}

impl<'a> Product<'a> {
    fn new(system: &'a Equations, model: &Lts, budget: &'a Budget) -> Result<Self, Stop> {
        let mut bodies: Vec<_> = system.equations.iter().map(|equation| Some(equation.body)).collect();
        let first_constant = bodies.len() as Claim;
        bodies.extend([None, None]);
        let claim = |(id, node): (NodeId, &Node)| match node {
            Node::Variable(equation) => *equation,
            Node::Constant(value) => first_constant + Claim::from(*value),
            _ => {
                bodies.push(Some(id));
                bodies.len() as Claim - 1
            }
        };
        let claims = (0..).zip(&system.nodes).map(claim).collect();
        let pairs = u64::from(model.states) * bodies.len() as u64;
        let table = if pairs <= MAX_TABLE { pairs } else { 0 };
        budget.reserve(4 * table + 8 * model.transitions.len() as u64)?;
        Ok(Product {
            system,
            outgoing: Outgoing::new(model, &system.actions.classify(&model.labels)),
            claims,
            bodies,
            table: vec![0; table as usize],
            sparse: FxHashMap::default(),
            vertices: Vec::new(),
            budget,
        })
    }

    fn vertex(&mut self, state: u32, claim: Claim) -> u32 {
        let entry = if self.table.is_empty() {
            self.sparse.entry((state, claim)).or_insert(0)
        } else {
            &mut self.table[claim as usize * self.outgoing.states() + state as usize]
        };
        if *entry == 0 {
            self.vertices.push((state, claim));
            *entry = self.vertices.len() as u32;
        }
        *entry - 1
    }

    fn successor(&mut self, state: u32, node: NodeId) -> u32 {
        let claim = self.claims[node as usize];
        self.vertex(if self.bodies[claim as usize].is_some() { state } else { 0 }, claim)
    }

    fn finish(mut self) -> Result<ParityGame, Stop> {
        let system = self.system;
        let priorities = system.priorities();
        let first_constant = system.equations.len() as Claim;
        let mut builder = GameBuilder::new();
        let (mut targets, mut successors) = (Vec::new(), Vec::new());
        while let Some(&(state, claim)) = self.vertices.get(builder.len()) {
            let Some(body) = self.bodies[claim as usize] else {
                builder.add_vertex(Player::Even, u64::from(claim == first_constant), [builder.len() as u32]);
                continue;
            };
            let all = system.node(body).is_universal();
            let operands = match system.node(body) {
                Node::Junction { operands, .. } => operands.as_slice(),
                _ => std::slice::from_ref(&body),
            };
            for &operand in operands {
                match system.node(operand) {
                    // The same player chooses twice in a row, so no vertex is needed in between.
                    Node::Modal { all: same, actions, operand } if *same == all => {
                        self.budget.spend(self.outgoing.targets(state, actions, &mut targets))?;
                        successors.extend(targets.drain(..).map(|target| self.successor(target, *operand)));
                    }
                    _ => successors.push(self.successor(state, operand)),
                }
            }
            if successors.is_empty() {
                successors.push(self.vertex(0, first_constant + Claim::from(all)));
            }
            self.budget.spend(successors.len() as u64)?;
            if self.vertices.len() > i32::MAX as usize {
                let what = "the model and the formula together have over two billion positions";
                return Err(Stop::too_large(what, "check the parts of the formula one by one, or reduce the model"));
            }
            let priority = priorities.get(claim as usize).copied().unwrap_or(0);
            builder.add_vertex(if all { Player::Odd } else { Player::Even }, priority.into(), successors.drain(..));
        }
        Ok(builder.build())
    }
}
