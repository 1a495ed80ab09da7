//! A declared game as it is played: from the starts that a player wins, its strategy and all moves of the opponent.

use super::declared::Declared;
use super::machines::Shape;
use crate::analysis::export::value_name;
use crate::analysis::trace;
use crate::budget::Stop;
use crate::cli::output::{Status, to_stderr, write_file};
use crate::formats::{dot, nfe};
use crate::game::{Lts, Player, Transition};
use crate::ir::Query;
use crate::syntax::ast::Atom;
use crate::value::{Evaluated, Value};
use rustc_hash::FxHashMap;
use std::hash::Hash;

const MAX_STATES: u32 = 1 << 20;

struct Played {
    graph: Lts,
    names: Vec<Atom>,
    /// The first states are the starts.
    starts: u32,
    lost_starts: u64,
}

/// Numbers things in the order in which they come.
struct Numbered<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn new() -> Self {
        Numbered { all: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, thing: T) -> u32 {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            self.all.push(thing.clone());
            self.all.len() as u32 - 1
        })
    }
}

impl Declared<'_> {
    pub(super) fn write_machines(&self) -> Result<(), Status> {
        for player in Player::BOTH {
            let Some((path, shape)) = self.args.machines.file_of(player) else { continue };
            let Played { graph, names, starts, lost_starts } = self.work(|| self.played(player))?;
            if starts == 0 {
                self.args.machines.note_none(player, &format!("{player} wins from no start"));
                continue;
            }
            let write = if shape == Shape::Dot { dot::write_machine } else { nfe::write_machine };
            write_file(path, |out| write(&graph, &names, starts, out))?;
            if lost_starts > 0 {
                let all = lost_starts + u64::from(starts);
                to_stderr(&format!(
                    "note: {player} wins from {starts} of {all} starts, and its machine has only those"
                ));
            }
        }
        Ok(())
    }

    fn starts(&self) -> Evaluated<Vec<Value>> {
        let (model, vertex) = (self.model(), &self.model().vertex);
        if let Some(listed) = model.listed() {
            return Ok(vec![Value::at(listed.start().into(), vertex)]);
        }
        // A game that is given by sets starts everywhere.
        let sets = if model.rules().is_some() { vec![Query::Starts] } else { Player::BOTH.map(Query::Win).into() };
        let mut starts = Vec::new();
        for query in sets {
            let set = self.ask(query)?;
            if set.count() > MAX_STATES.into() {
                return Err(too_large(&format!("the game has {} starts or more", set.count())).into());
            }
            starts.extend(set.all_members(vertex, self.budget)?);
        }
        Ok(starts)
    }

    fn played(&self, player: Player) -> Evaluated<Played> {
        let (vertex, won, all_starts) = (&self.model().vertex, self.ask(Query::Win(player))?, self.starts()?);
        let (mut states, mut labels, mut transitions) = (Numbered::new(), Numbered::new(), Vec::new());
        for start in all_starts.iter().filter(|start| won.contains(start, vertex)) {
            states.number(start.clone());
        }
        let (starts, strategy) = (states.all.len() as u32, self.ask(Query::Strategy(player))?);
        let (mut solver, mut source) = (self.snapshot.solver(self.budget), 0);
        while let Some(state) = states.all.get(source as usize) {
            let mut steps = solver.steps_from(self.item, state)?;
            self.budget.spend(256 * (1 + steps.len() as u64))?;
            if states.all.len() > MAX_STATES as usize {
                return Err(too_large("this one has more").into());
            }
            if let Some(chosen) = strategy.image(state, [vertex; 2]).members(vertex).next() {
                steps = Vec::from_iter(steps.into_iter().find(|(_, to)| *to == chosen));
            }
            for (label, to) in steps {
                let label = labels.number(label.as_ref().map_or(String::new(), trace::label));
                transitions.push(Transition { source, label, target: states.number(to) });
            }
            source += 1;
        }
        let names = states.all.iter().map(|state| value_name(state, vertex, trace::state)).collect();
        let graph = Lts { states: source, initial: 0, labels: labels.all, transitions };
        Ok(Played { graph, names, starts, lost_starts: all_starts.len() as u64 - u64::from(starts) })
    }
}

fn too_large(reason: &str) -> Stop {
    let what = format!("a machine is written with at most {MAX_STATES} states, and {reason}");
    Stop::too_large(
        what,
        "give the game by rules, with few starts after `from`, or ask `nfe eval` about its `strategy`",
    )
}
