//! All that a circuit and an automaton can do together. Their states are listed, and the inputs are diagrams.

use super::{Ending, Round, Wiring};
use crate::budget::{Budget, Stop};
use crate::engine::symbolic::{Bdd, Bdds, Diagram, MAX_VARIABLES, Variable};
use crate::formats::aiger::{Circuit, Literal};
use crate::formats::hoa::{self, Automaton};
use crate::game::Player;
use crate::runtime::deeper;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// The values of the latches, and a state of the automaton.
type Node = (Rc<[bool]>, u32);

pub(super) struct Step {
    pub source: usize,
    pub target: usize,
    pub priority: u64,
    /// The opponent's values on which it is taken.
    condition: Bdd,
}

/// Steps from the start, and why they lose.
pub(super) type LostRun = (Vec<usize>, Ending);

/// What the circuit does with some values of its latches, as functions of the opponent's propositions.
struct Reaction {
    outputs: Vec<Bdd>,
    latches: Vec<Bdd>,
}

pub(super) struct Product<'a> {
    /// In the order of their distance from the start, each with the step that first led to it.
    pub nodes: Vec<(Node, Option<usize>)>,
    pub steps: Vec<Step>,
    numbers: FxHashMap<Node, usize>,
    reactions: FxHashMap<Rc<[bool]>, Rc<Reaction>>,
    /// For each variable of the guards, who sets it and its position among that player's propositions.
    places: FxHashMap<u32, (Player, usize)>,
    automaton: &'a Automaton<'a>,
    circuit: &'a Circuit,
    wiring: &'a Wiring,
    bdds: Bdds,
}

impl<'a> Product<'a> {
    pub fn new(
        automaton: &'a Automaton,
        circuit: &'a Circuit,
        wiring: &'a Wiring,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let variables = automaton.set_by(wiring.player.opponent()).count();
        if variables > MAX_VARIABLES {
            return Err(Stop::too_large(
                format!("the verifier takes at most {MAX_VARIABLES} inputs"),
                "leave out unused ones",
            ));
        }
        let places = Player::BOTH.into_iter().flat_map(|player| {
            automaton.set_by(player).enumerate().map(move |(position, (variable, _))| (variable, (player, position)))
        });
        let (nodes, steps, numbers, reactions) = Default::default();
        let (places, bdds) = (places.collect(), Bdds::new(variables, budget)?);
        let mut product = Product { nodes, steps, numbers, reactions, places, automaton, circuit, wiring, bdds };
        product.number((circuit.latches.iter().map(|latch| latch.start).collect(), automaton.start), None);
        Ok(product)
    }

    /// Finds the steps of some nodes, and ends early with the shortest lost run that needs no cycle.
    pub fn explore(&mut self, nodes: Range<usize>) -> Result<Option<LostRun>, Stop> {
        nodes.map(|node| self.expand(node)).find_map(Result::transpose).transpose()
    }

    fn number(&mut self, node: Node, by: Option<usize>) -> usize {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push((node.clone(), by));
            self.nodes.len() - 1
        })
    }

    fn expand(&mut self, source: usize) -> Result<Option<LostRun>, Stop> {
        let ((latches, state), player) = (self.nodes[source].0.clone(), self.wiring.player);
        let reaction = self.reaction(latches)?;
        let peeking = reaction.outputs.iter().position(|output| self.bdds.as_constant(output).is_none());
        if let Some(output) = peeking.filter(|_| player == Player::Odd) {
            return Ok(Some((self.way_to(source), Ending::Peeks(output))));
        }
        let (mut unanswered, mut done) = (self.bdds.constant(true), FxHashMap::default());
        for edge in &self.automaton.states[state as usize].edges {
            let taken = self.where_holds(edge.guard, &reaction.outputs, &mut done)?;
            unanswered = self.bdds.minus(&unanswered, &taken)?;
            match self.winner_in_sink(edge.target) {
                Some(winner) if winner == player || self.bdds.is_false(&taken) => continue,
                Some(_) => return Ok(Some((self.way_out_of(source, taken), Ending::Sunk))),
                None => {}
            }
            let mut pending = vec![(taken, Vec::new())];
            while let Some((condition, next)) = pending.pop() {
                self.bdds.budget().spend(1 + next.len() as u64)?;
                if self.bdds.is_false(&condition) {
                    continue;
                } else if let Some(latch) = reaction.latches.get(next.len()) {
                    pending.push((self.bdds.and(&condition, latch)?, [&next[..], &[true]].concat()));
                    pending.push((self.bdds.minus(&condition, latch)?, [&next[..], &[false]].concat()));
                } else {
                    let target = self.number((next.into(), edge.target), Some(self.steps.len()));
                    self.steps.push(Step { source, target, priority: edge.priority, condition });
                }
            }
        }
        // Without an edge the run is rejected, which is what the environment wants.
        if player == Player::Odd || self.bdds.is_false(&unanswered) {
            return Ok(None);
        }
        Ok(Some((self.way_out_of(source, unanswered), Ending::Stuck)))
    }

    /// The way to a node, and a last step from it.
    fn way_out_of(&mut self, source: usize, condition: Bdd) -> Vec<usize> {
        self.steps.push(Step { source, target: source, priority: 0, condition });
        [self.way_to(source), vec![self.steps.len() - 1]].concat()
    }

    /// Who wins in a state that nothing leaves. There the circuit no longer matters.
    fn winner_in_sink(&self, state: u32) -> Option<Player> {
        let mut edges = self.automaton.states[state as usize].edges.iter();
        edges.find(|edge| edge.guard == hoa::TRUE && edge.target == state).map(|edge| Player::of(edge.priority))
    }

    fn reaction(&mut self, latches: Rc<[bool]>) -> Result<Rc<Reaction>, Stop> {
        if let Some(known) = self.reactions.get(&latches) {
            return Ok(known.clone());
        }
        let Product { bdds, circuit, wiring, .. } = &*self;
        let mut nodes = vec![bdds.constant(false)];
        nodes.extend(wiring.inputs.iter().map(|&position| bdds.variable(position as Variable).clone()));
        nodes.extend(latches.iter().map(|&value| bdds.constant(value)));
        let value = |literal: Literal, nodes: &[Bdd]| {
            if literal.is_negated() { bdds.not(&nodes[literal.node()]) } else { Ok(nodes[literal.node()].clone()) }
        };
        for &[a, b] in &circuit.gates {
            bdds.budget().spend(8)?;
            nodes.push(bdds.and(&value(a, &nodes)?, &value(b, &nodes)?)?);
        }
        let reaction = Rc::new(Reaction {
            outputs: wiring.outputs.iter().map(|&at| value(circuit.outputs[at].1, &nodes)).collect::<Result<_, _>>()?,
            latches: circuit.latches.iter().map(|latch| value(latch.next, &nodes)).collect::<Result<_, _>>()?,
        });
        self.reactions.insert(latches, reaction.clone());
        Ok(reaction)
    }

    /// The opponent's values on which a guard holds, given the circuit's answers to them.
    fn where_holds(&self, guard: hoa::Bdd, outputs: &[Bdd], done: &mut FxHashMap<hoa::Bdd, Bdd>) -> Result<Bdd, Stop> {
        if guard == hoa::FALSE || guard == hoa::TRUE {
            return Ok(self.bdds.constant(guard == hoa::TRUE));
        } else if let Some(known) = done.get(&guard) {
            return Ok(known.clone());
        }
        let variable = self.automaton.bdds.top(guard);
        let [low, high] = [false, true].map(|value| {
            deeper(|| self.where_holds(self.automaton.bdds.branch(guard, variable, value), outputs, done))
        });
        let (setter, position) = self.places[&variable];
        let test =
            if setter == self.wiring.player { &outputs[position] } else { self.bdds.variable(position as Variable) };
        let result = self.bdds.ite(test, &high?, &low?)?;
        done.insert(guard, result.clone());
        Ok(result)
    }

    /// The fewest steps from the start to a node.
    pub fn way_to(&self, node: usize) -> Vec<usize> {
        let back = std::iter::successors(self.nodes[node].1, |&step| self.nodes[self.steps[step].source].1);
        back.collect::<Vec<_>>().into_iter().rev().collect()
    }

    /// A step with the least values on which it is taken.
    pub fn round(&mut self, step: usize) -> Result<Round, Stop> {
        let (latches, state) = self.nodes[self.steps[step].source].0.clone();
        let (reaction, variables) = (self.reaction(latches)?, Vec::from_iter(0..self.bdds.variables() as Variable));
        let examples = Diagram::export(&self.bdds, &self.steps[step].condition, &variables)?;
        let inputs = examples.rows().next().expect("a step can be taken");
        let point = self.bdds.of_row(&variables, &inputs)?;
        let outputs = reaction.outputs.iter().map(|output| Ok(!self.bdds.is_false(&self.bdds.and(output, &point)?)));
        Ok(Round { state, values: [inputs, outputs.collect::<Result<_, Stop>>()?] })
    }
}
