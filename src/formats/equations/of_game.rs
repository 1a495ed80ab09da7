//! A game as a Boolean system whose true variables are the vertices that Even wins.

use super::{Equation, Equations, Node};
use crate::budget::{Budget, Stop};
use crate::formats::NamedGame;
use crate::game::Player;
use std::cmp::Reverse;

impl Equations {
    /// A variable is named by its vertex's label, or else by its id.
    pub fn of_game(named: &NamedGame, budget: &Budget) -> Result<Equations, Stop> {
        let game = &named.game;
        let mut order: Vec<u32> = game.vertices().collect();
        order.sort_by_key(|&vertex| Reverse(game.priority(vertex)));
        budget.reserve(game.len() as u64 * (2 * size_of::<Node>() + size_of::<Equation>()) as u64)?;
        // Node `v` is the variable of vertex `v`.
        let nodes = vec![Node::Constant(false); game.len()];
        let mut system = Equations { nodes, root: named.start, ..Equations::default() };
        let mut rank = 0;
        for (equation, vertex) in (0..).zip(order) {
            let (all, operands) = (game.owner(vertex) == Player::Odd, game.successors(vertex).to_vec());
            budget.spend(1 + operands.len() as u64)?;
            system.nodes[vertex as usize] = Node::Variable(equation);
            let body =
                system.add(if operands.is_empty() { Node::Constant(all) } else { Node::Junction { all, operands } });
            rank = Equation::rank_inside(rank, game.priority(vertex).is_multiple_of(2));
            let name = named.label(vertex).map_or_else(|| format!("X{}", named.id(vertex)), str::to_owned);
            system.equations.push(Equation { name, rank, body });
        }
        Ok(system)
    }
}
