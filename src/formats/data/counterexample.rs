//! A play in which Odd refutes a formula, told as the model's labels and the values that were chosen.

use super::Value;
use super::decide::Instances;
use super::moves::{Move, Position, Purpose};
use crate::budget::Stop;
use crate::engine::{Settings, Stats};
use crate::game::{self, Lts, ParityGame, Player};
use rustc_hash::FxHashMap;

impl Instances<'_> {
    /// One line for each step, with its label. All other lines start with `%`. Odd must win vertex 0 of `game`.
    pub fn counterexample(&mut self, game: &ParityGame, model: &Lts) -> Result<Vec<String>, Stop> {
        let explorer = &mut self.explorer;
        let falsehood = explorer.vertices.get(&Position::constant(false)).copied();
        let distances = game::distances(game, Player::Odd, falsehood, 0, explorer.budget)?;
        let solution = match distances[0] {
            u32::MAX => Some(game::solve(game, &Settings::default(), &mut Stats::default(), explorer.budget)?),
            _ => None,
        };
        let (mut lines, mut met, mut examples) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
        let (mut vertex, mut state, mut has_branched) = (0, model.initial, false);
        // The number of lines when the last step was told.
        let mut after_step = 0;
        while Some(vertex) != falsehood && !met.contains_key(&vertex) {
            met.insert(vertex, lines.len());
            let (mut moves, is_odd) = explorer.moves(vertex, Purpose::Counterexample)?;
            let target = |own: &Move| explorer.vertices.get(&own.to).copied();
            let distance = |own: &Move| target(own).map_or(u32::MAX, |target| distances[target as usize]);
            has_branched |= !is_odd && moves.iter().any(|own| own.to != moves[0].to || own.step != moves[0].step);
            moves.retain(|own| own.doubt.is_none() && target(own).is_some());
            let next = match &solution {
                // Even holds out as long as she can.
                _ if !is_odd => moves.iter().rev().max_by_key(|own| distance(own)),
                Some(solution) if distances[vertex as usize] == u32::MAX => {
                    moves.iter().find(|own| target(own) == solution.strategy(vertex))
                }
                _ => moves.iter().min_by_key(|own| distance(own)),
            };
            let Some((next, target)) = next.and_then(|next| Some((next, target(next)?))) else {
                met.clear();
                break;
            };
            for (slot, value) in &next.chosen {
                let name = &explorer.evaluator.data.variable(*slot).name;
                lines.push(format!("% {name} = {}", value.map_loose(&mut |part| example(part, &mut examples))));
            }
            if let Some((label, to)) = next.step {
                lines.push(model.labels[label as usize].clone());
                (state, after_step) = (to, lines.len());
            }
            vertex = target;
        }
        match met.get(&vertex) {
            Some(&start) if start < after_step => lines.insert(start, "% from here on, again and again:".into()),
            _ => lines.push(format!("% the formula fails here, in state {state}")),
        }
        if has_branched {
            lines.push("% this is one branch: where the formula has a choice, the others fail too".into());
        }
        Ok(lines)
    }
}

/// One of the numbers that a symbol stands for, and none that another has been given.
fn example(part: &Value, examples: &mut FxHashMap<Value, Value>) -> Value {
    let Value::Symbol(symbol) = part else { return part.clone() };
    if !examples.contains_key(part) {
        let unused = symbol.numbers().find(|number| examples.values().all(|other| other != number));
        let nameless = || Value::term("a value that no label has".into(), Vec::new());
        examples.insert(part.clone(), unused.or(symbol.numbers().next()).unwrap_or_else(nameless));
    }
    examples[part].clone()
}
