//! Systems with a family among their variables. An instance is solved when it is first read, with those it reaches.

use super::listing::Listing;
use crate::eval::{Interpreter, Scope};
use crate::ir::{ItemId, Program, ranked};
use crate::lower::Bias;
use crate::lower::circuit::{Demanded, Instance, ground_instances};
use crate::runtime::lock;
use crate::value::{Answer, Evaluated, Instances, Value, assemble};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The solution of a system as it is kept: a family is always asked for by its instances.
pub(super) fn on_demand(program: &Program, item: ItemId, solution: Vec<Answer>) -> Vec<Answer> {
    let wrap = |(position, answer): (usize, Answer)| match answer {
        Answer::OnDemand(_) => answer,
        _ if program[program.system(item).equations[position].variable].ty.is_family() => {
            let instances = Instances::new(Some((item, position)), FxHashMap::default());
            instances.whole.get_or_init(|| answer);
            Answer::OnDemand(instances)
        }
        _ => answer,
    };
    solution.into_iter().enumerate().map(wrap).collect()
}

impl Listing<'_> {
    /// Solves the variables that are no families.
    pub(super) fn solve_beside_families(&self, interpreter: &mut Interpreter, item: ItemId) -> Evaluated<Vec<Answer>> {
        let equations = &interpreter.program.system(item).equations;
        let is_family = |position: usize| interpreter.program[equations[position].variable].ty.is_family();
        let families: Vec<_> = (0..equations.len())
            .map(|position| is_family(position).then(|| Instances::new(Some((item, position)), FxHashMap::default())))
            .collect();
        let wanted: Vec<Instance> =
            (0..equations.len()).filter(|&position| !is_family(position)).map(|position| (position, None)).collect();
        let solved = if wanted.is_empty() {
            FxHashMap::default()
        } else {
            self.solve_instances(interpreter, item, &families, &wanted)?
        };
        let answer = |(position, family): (usize, Option<_>)| {
            family.map_or_else(|| solved[&(position, None)].clone().into(), Answer::OnDemand)
        };
        Ok(families.into_iter().enumerate().map(answer).collect())
    }

    pub(super) fn solve_instance(&self, item: ItemId, position: usize, key: &Value) -> Evaluated<Value> {
        // The sides may call a function that the question is in the middle of, so they get a scope of their own.
        let (program, mut families) = (&self.store.program, Vec::new());
        let mut interpreter = Interpreter::new(program, self, self.budget, Scope::default());
        for (answer, equation) in self.store.answers(item)?.iter().zip(&program.system(item).equations) {
            families.push(if let Answer::OnDemand(instances) = answer { Some(instances.clone()) } else { None });
            interpreter
                .list(answer, &program[equation.variable].ty)
                .map(|value| interpreter.scope.bind(equation.variable, value))?;
        }
        let instance = (position, Some(key.clone()));
        Ok(self.solve_instances(&mut interpreter, item, &families, std::slice::from_ref(&instance))?[&instance].clone())
    }

    /// The values of all that `wanted` reach, which `families` then have too. A fault in any is one of all.
    fn solve_instances(
        &self,
        interpreter: &mut Interpreter,
        item: ItemId,
        families: &[Option<Arc<Instances>>],
        wanted: &[Instance],
    ) -> Evaluated<FxHashMap<Instance, Value>> {
        let (program, equations) =
            (interpreter.program, ranked(interpreter.program, &interpreter.program.system(item).equations));
        let type_of = |(position, key): &Instance| match &program[equations[*position].variable].ty {
            ty if key.is_some() => ty.part(0),
            ty => ty,
        };
        let solve = |interpreter: &mut Interpreter, bias| {
            let Demanded { grounded, instances, known } = ground_instances(
                interpreter,
                equations.iter().copied().zip(families.iter().cloned()).collect(),
                wanted,
                bias,
            )?;
            let (blocks, doubts, inputs) =
                (grounded.blocks.clone(), grounded.doubts.clone(), grounded.circuit.inputs.len());
            let leaves = self.solve_circuit(grounded, inputs)?;
            let value = |(instance, block): (Instance, usize)| {
                let value = assemble(type_of(&instance), &mut leaves[blocks[block].inputs.clone()].iter().copied());
                (instance, value)
            };
            Evaluated::Ok((instances.into_iter().map(value).chain(known).collect::<FxHashMap<_, _>>(), doubts))
        };
        let (mut solved, doubts) = solve(interpreter, Bias::Low)?;
        let (mut unchecked, mut agrees): (Vec<Instance>, _) = (solved.keys().cloned().collect(), true);
        let mut readable = solved.clone();
        if doubts.stand_in.is_some() {
            // An instance that only one bias reaches may be read by the check, but it is not known for sure.
            let high = solve(interpreter, Bias::High)?.0;
            agrees = wanted.iter().all(|instance| high.get(instance) == solved.get(instance));
            solved.retain(|instance, value| high.get(instance) == Some(value));
            readable = high.into_iter().chain(readable).collect();
        }
        if doubts.inexact || doubts.stand_in.is_some() {
            for (position, equation) in equations.iter().enumerate() {
                let own = readable.iter().filter(|((at, _), _)| *at == position);
                let value = match &families[position] {
                    Some(_) => {
                        let entries = own.filter_map(|((_, key), value)| Some((key.clone()?, value.clone())));
                        Some(interpreter.list(
                            &Answer::OnDemand(Instances::new(None, entries.collect())),
                            &program[equation.variable].ty,
                        )?)
                    }
                    None => own.map(|(_, value)| value.clone()).next(),
                };
                value.into_iter().for_each(|value| interpreter.scope.bind(equation.variable, value));
            }
            unchecked.retain(|(position, key)| {
                families[*position]
                    .as_ref()
                    .zip(key.as_ref())
                    .is_none_or(|(family, key)| !lock(&family.solved).contains_key(key))
            });
            for instance @ (position, key) in &unchecked {
                let side = equations[*position].body;
                let value = if let Some(key) = key { interpreter.entry(side, key) } else { interpreter.value(side) }?;
                interpreter.require_whole(value, type_of(instance))?;
            }
        }
        if let Some(fault) = doubts.stand_in.filter(|_| !agrees) {
            return Err(fault.into());
        }
        for ((position, key), value) in &solved {
            if let Some((family, key)) = families[*position].as_ref().zip(key.clone()) {
                lock(&family.solved).insert(key, value.clone());
            }
        }
        Ok(solved)
    }
}
