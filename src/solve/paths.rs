//! Shortest runs through a listed model, and the names of the steps of any.

use super::Solver;
use super::listing::Listing;
use super::rules::{step_between, steps_from};
use crate::ir::{ItemId, Query, Type};
use crate::model::Edge;
use crate::syntax::ast::Atom;
use crate::value::{Answer, Evaluated, Label, Set, Value, listed_size};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// It calls back with each edge out of some vertices.
pub(super) type Successors<'s> = dyn FnMut(&[u32], &mut dyn FnMut(u32, u32)) -> Evaluated<()> + 's;

/// Two states, and perhaps the only rules or labels that may lead from one to the other.
pub(crate) type Step<'v> = (&'v Value, &'v Value, Option<Arc<[u32]>>);

const UNSEEN: u32 = u32::MAX;

impl Listing<'_> {
    /// As for `Question::Path`.
    pub(super) fn path(&self, item: ItemId, goal: &Answer, ty: &Type) -> Evaluated<Vec<Value>> {
        let (model, element) = (self.store.program.model(item), ty.element().unwrap_or(ty));
        let (vertex, size) = (&model.vertex, listed_size(&model.vertex)?);
        let is_goal = |number: u32| match goal {
            Answer::Listed(Value::Set(numbers)) if element.same(vertex) => numbers.contains(number.into()),
            _ if !element.same_shape(vertex) => {
                goal.image(&Value::at(number.into(), vertex), [vertex; 2]).count().bits() > 0
            }
            _ => goal.contains(&Value::at(number.into(), vertex), element),
        };
        let run = if let Some(rules) = model.rules() {
            let starts = self.ask_rules(rules, &Query::Starts)?.set().iter().map(|start| start as u32).collect();
            shortest(size, starts, &is_goal, &mut self.successors(rules)?)?
        } else {
            let (mut edges, listed) = (Vec::new(), model.listed().expect("a game given by sets starts everywhere"));
            listed.for_each_edge(&mut |edge| edges.push(u64::from(edge.source) * size + u64::from(edge.target)));
            let edges = Set::new(edges, u64::MAX);
            shortest(size, vec![listed.start()], &is_goal, &mut |sources, visit| {
                for &source in sources {
                    let first = u64::from(source) * size;
                    edges.between(first..first + size).for_each(|edge| visit(source, (edge - first) as u32));
                }
                Ok(self.budget.spend(8 * sources.len() as u64)?)
            })?
        };
        Ok(run.into_iter().map(|number| Value::at(number.into(), vertex)).collect())
    }
}

fn shortest(
    size: u64,
    mut level: Vec<u32>,
    is_goal: &dyn Fn(u32) -> bool,
    successors: &mut Successors,
) -> Evaluated<Vec<u32>> {
    let mut before = vec![UNSEEN; size as usize];
    level.iter().for_each(|&start| before[start as usize] = start);
    while !level.is_empty() {
        if let Some(&goal) = level.iter().find(|&&vertex| is_goal(vertex)) {
            let back = |&vertex: &u32| Some(before[vertex as usize]).filter(|&earlier| earlier != vertex);
            let mut run: Vec<u32> = std::iter::successors(Some(goal), back).collect();
            run.reverse();
            return Ok(run);
        }
        let mut found = Vec::new();
        successors(&level, &mut |source, target| {
            found.extend((before[target as usize] == UNSEEN).then_some((target, source)))
        })?;
        found.sort_unstable();
        found.dedup_by_key(|(target, _)| *target);
        found.iter().for_each(|&(target, source)| before[target as usize] = source);
        level = found.into_iter().map(|(target, _)| target).collect();
    }
    Ok(Vec::new())
}

impl Solver<'_> {
    /// The edges out of a vertex of a turn-based game. If it is given by rules, each comes once for each of its labels.
    pub fn steps_from(&mut self, item: ItemId, from: &Value) -> Evaluated<Vec<(Option<Label>, Value)>> {
        let model = self.program.model(item);
        if let Some(rules) = model.rules() {
            return self.directly(&[], |interpreter| steps_from(interpreter, rules, from));
        }
        let successors = self.query(item, &Query::Edges)?.image(from, [&model.vertex; 2]);
        Ok(successors.members(&model.vertex).map(|to| (None, to)).collect())
    }

    /// For each step that is an edge of the model, its label if it has one. The model is listed, or given by rules.
    pub fn name_steps(&mut self, item: ItemId, steps: &[Step]) -> Evaluated<Vec<Option<Option<Label>>>> {
        let model = self.program.model(item);
        if let Some(rules) = model.rules() {
            return self.directly(&[], |interpreter| {
                let name = |(from, to, among): &Step| {
                    step_between(interpreter, rules, [from, to], among.as_deref()).map(|label| label.map(Some))
                };
                steps.iter().map(name).collect()
            });
        }
        let (mut places, mut names) = (FxHashMap::<_, Vec<usize>>::default(), vec![None; steps.len()]);
        for (place, (from, to, _)) in steps.iter().enumerate() {
            places.entry((from.saturated() as u32, to.saturated() as u32)).or_default().push(place);
        }
        let mut note = |source, target, label: Option<u32>, name: &dyn Fn() -> Option<Label>| {
            for &place in places.get(&(source, target)).into_iter().flatten() {
                if steps[place].2.as_ref().zip(label).is_none_or(|(among, label)| among.contains(&label)) {
                    names[place].get_or_insert_with(name);
                }
            }
        };
        match model.listed().map(|listed| (listed, listed.as_graph().zip(model.labels()))) {
            Some((_, Some((graph, labels)))) => graph.transitions.iter().for_each(|step| {
                let text = || match labels.atom(step.label) {
                    Atom::Text(text) => text,
                    number => number.to_string(),
                };
                let name = || (step.label < labels.len()).then(|| Label { name: text(), arguments: Vec::new() });
                note(step.source, step.target, Some(step.label), &name)
            }),
            Some((listed, None)) => listed.for_each_edge(&mut |Edge { source, moves, target }| {
                let pair = |(moves, types): ([u32; 2], &[Type; 2])| {
                    let arguments = moves.map(|own| Value::Scalar(own.into())).into_iter().zip(types.clone()).collect();
                    Label { name: String::new(), arguments }
                };
                note(source, target, None, &|| moves.zip(model.moves()).map(pair))
            }),
            None => {}
        }
        Ok(names)
    }
}
