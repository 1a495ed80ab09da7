//! Whether a circuit wins a specification, decided on their product.
//!
//! `wiring` pairs the circuit's ports with propositions, and `product` lists what the two can do together. Only the
//! readers of the two files are shared with `synthesis`: even the decision diagrams are another implementation.

mod product;
mod wiring;

pub(crate) use wiring::Wiring;

use crate::budget::{Budget, Stop};
use crate::formats::aiger::Circuit;
use crate::formats::hoa::Automaton;
use crate::game::{self, Claim, Flaw, GameBuilder, Player};
use product::{LostRun, Product};

/// A run of the product that the circuit loses.
pub(crate) struct Breach {
    steps: Vec<Round>,
    ending: Ending,
}

/// One step of a run.
struct Round {
    /// Of the automaton, before the step.
    state: u32,
    /// The values of the opponent's propositions, and of the circuit's, in the order of the specification.
    values: [Vec<bool>; 2],
}

#[derive(Debug, PartialEq, Eq)]
enum Ending {
    /// The steps from this one on repeat for ever.
    Cycle(usize),
    /// The automaton has no edge for the last step.
    Stuck,
    /// The last step leads to a state that nothing leaves, in which the circuit loses.
    Sunk,
    /// After the steps, the environment's proposition at this position depends on what is set only later.
    Peeks(usize),
}

/// Finds a run that the circuit loses, if there is one.
pub(crate) fn check(
    automaton: &Automaton,
    circuit: &Circuit,
    wiring: &Wiring,
    budget: &Budget,
) -> Result<Option<Breach>, Stop> {
    let mut product = Product::new(automaton, circuit, wiring, budget)?;
    let Some((steps, ending)) = lost_run(&mut product, wiring.player, budget)? else { return Ok(None) };
    Ok(Some(Breach { steps: steps.into_iter().map(|step| product.round(step)).collect::<Result<_, _>>()?, ending }))
}

/// A wrong circuit may reach far more states than a right one, so cycles are looked for whenever they have doubled.
fn lost_run(product: &mut Product, player: Player, budget: &Budget) -> Result<Option<LostRun>, Stop> {
    let (mut explored, mut searched) = (0, 0);
    while explored < product.nodes.len() {
        let next = explored..product.nodes.len().min(2 * explored + 1);
        explored = next.end;
        if let Some(run) = product.explore(next)? {
            return Ok(Some(run));
        } else if explored < 2 * searched && explored < product.nodes.len() {
            continue;
        }
        searched = explored;
        if let Some(cycle) = losing_cycle(product, player, budget)? {
            let way = product.way_to(product.steps[cycle[0]].source);
            return Ok(Some(([&way[..], &cycle].concat(), Ending::Cycle(way.len()))));
        }
    }
    Ok(None)
}

/// The steps of a cycle on which `player` loses, from the node that is nearest to the start.
fn losing_cycle(product: &Product, player: Player, budget: &Budget) -> Result<Option<Vec<usize>>, Stop> {
    // The steps are the first vertices, the nodes follow, and the last is a win for the nodes that have no step.
    let (mut builder, steps) = (GameBuilder::new(), product.steps.len() as u32);
    let (won, mut leaving) = (steps + product.nodes.len() as u32, vec![Vec::new(); product.nodes.len()]);
    for step in &product.steps {
        leaving[step.source].push(builder.len() as u32);
        builder.add_vertex(player.opponent(), step.priority, [steps + step.target as u32]);
    }
    for leaving in leaving {
        builder.add_vertex(player.opponent(), 0, leaving.into_iter().chain([won]));
    }
    builder.add_vertex(player.opponent(), u64::from(player == Player::Odd), [won]);
    let cycle =
        match game::verify_strategies(&builder.build(), |_| Some(Claim { winner: player, choice: None }), budget)? {
            None => return Ok(None),
            Some(Flaw::LosingCycle { cycle, .. }) => cycle,
            Some(flaw) => unreachable!("one region without moves can only have a losing cycle, not {flaw:?}"),
        };
    let mut cycle: Vec<usize> = cycle.into_iter().filter(|&vertex| vertex < steps).map(|step| step as usize).collect();
    let nearest = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or(0);
    cycle.rotate_left(nearest);
    Ok(Some(cycle))
}

impl Breach {
    /// What goes wrong, and then a line for each step.
    pub fn describe(&self, automaton: &Automaton, player: Player) -> String {
        let verdict = match player {
            Player::Even => "the specification rejects a run of the circuit",
            Player::Odd => "the specification accepts a run against the counter-strategy",
        };
        let mut text = match self.ending {
            Ending::Cycle(_) => verdict.to_owned(),
            Ending::Stuck => format!("{verdict}: no edge fits its last step"),
            Ending::Sunk => format!("{verdict}, whatever follows these steps"),
            Ending::Peeks(output) => {
                let name = automaton.set_by(player).nth(output).map_or("", |(_, name)| name);
                let step = self.steps.len() + 1;
                format!(
                    "the environment moves first, but in step {step} its `{name}` depends on the controller's answer"
                )
            }
        };
        if !self.steps.is_empty() {
            text += "\nthe circuit's inputs / outputs:";
        }
        for (position, Round { state, values }) in self.steps.iter().enumerate() {
            if self.ending == Ending::Cycle(position) {
                text += "\nagain and again:";
            }
            let [theirs, ours] = [(player.opponent(), &values[0]), (player, &values[1])].map(|(setter, values)| {
                let named = automaton.set_by(setter).zip(values);
                named.map(|((_, name), &value)| format!(" {name}={}", u8::from(value))).collect::<String>()
            });
            text += &format!("\n{:>4}. in state {state}:{theirs} /{ours}", position + 1);
        }
        text
    }
}
