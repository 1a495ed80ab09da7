//! Equations as a function that is only ever evaluated. Slow, but it takes any monotone side.

use crate::eval::Interpreter;
use crate::ir::RankedEquation;
use crate::value::{Evaluated, Leaf, LeafFunction, LeafOrder, assemble, leaf_count, push_leaves, push_orders};
use std::ops::Range;

pub(crate) struct BlackBox<'i, 'a> {
    interpreter: &'i mut Interpreter<'a>,
    unknowns: &'i [RankedEquation],
    /// Where each unknown's leaves end.
    ends: Vec<usize>,
    arguments: Vec<i64>,
    /// For each unknown, the equations that mention it.
    readers: Vec<Vec<usize>>,
    changed: Worklist,
    stale: Worklist,
}

/// Distinct positions.
struct Worklist {
    listed: Vec<bool>,
    list: Vec<usize>,
}

impl Worklist {
    fn all(count: usize) -> Worklist {
        Worklist { listed: vec![true; count], list: (0..count).collect() }
    }

    fn push(&mut self, position: usize) {
        if !std::mem::replace(&mut self.listed[position], true) {
            self.list.push(position);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        self.list.pop().inspect(|&position| self.listed[position] = false)
    }
}

impl<'i, 'a> BlackBox<'i, 'a> {
    /// The function, with the order and the priority of each leaf.
    pub fn new(
        interpreter: &'i mut Interpreter<'a>,
        unknowns: &'i [RankedEquation],
    ) -> Evaluated<(Self, Vec<LeafOrder>, Vec<u32>)> {
        let program = interpreter.program;
        let (mut orders, mut priorities, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        let mut readers = vec![Vec::new(); unknowns.len()];
        for (position, unknown) in unknowns.iter().enumerate() {
            let ty = &program[unknown.variable].ty;
            interpreter.budget.reserve(leaf_count(ty)? as u64 * 128)?;
            push_orders(ty, &mut orders);
            priorities.resize(orders.len(), unknown.priority);
            ends.push(orders.len());
            let mentioned = program[unknown.body]
                .free
                .iter()
                .filter_map(|local| unknowns.binary_search_by_key(local, |u| u.variable).ok());
            mentioned.for_each(|read| readers[read].push(position));
        }
        let arguments = orders.iter().map(LeafOrder::bottom).collect();
        let (changed, stale) = (Worklist::all(unknowns.len()), Worklist::all(unknowns.len()));
        Ok((BlackBox { interpreter, unknowns, ends, arguments, readers, changed, stale }, orders, priorities))
    }

    fn leaves_of(&self, position: usize) -> Range<usize> {
        position.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[position]
    }
}

impl LeafFunction for BlackBox<'_, '_> {
    fn set(&mut self, leaf: Leaf, value: i64) {
        self.arguments[leaf.index()] = value;
        self.changed.push(self.ends.partition_point(|&end| end <= leaf.index()));
    }

    fn evaluate(&mut self, results: &mut Vec<(Leaf, i64)>) -> Evaluated<()> {
        let program = self.interpreter.program;
        while let Some(position) = self.changed.pop() {
            let variable = self.unknowns[position].variable;
            let value = assemble(&program[variable].ty, &mut self.arguments[self.leaves_of(position)].iter().copied());
            self.interpreter.scope.bind(variable, value);
            self.readers[position].iter().for_each(|&reader| self.stale.push(reader));
        }
        let mut computed = Vec::new();
        while let Some(position) = self.stale.pop() {
            let RankedEquation { variable, body, .. } = self.unknowns[position];
            push_leaves(&self.interpreter.whole(body)?, &program[variable].ty, &mut computed);
            self.interpreter.spend(computed.len() as u64)?;
            results.extend((self.leaves_of(position).start as u32..).map(Leaf).zip(computed.drain(..)));
        }
        Ok(())
    }
}
