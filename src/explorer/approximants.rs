//! A system's approximants as a tree. A *level* has the steps of one variable with those inside it solved, and each
//! step opens into a level of the next variable.

use super::canvas::Canvas;
use super::data::{Changes, Level, Reading, Shape, Step, System, Variable};
use super::limits::{Allowance, MAX_STEPS, cut, cut_to};
use super::results::{self, IN_PLACE};
use super::source::lines_of;
use crate::analysis::{Lines, Snapshot, render};
use crate::budget::Budget;
use crate::ir::{Equation, ItemId, Type};
use crate::runtime::lock;
use crate::solve::{Approximant, Completion};
use crate::syntax::ast::Sign;
use crate::value::{Answer, Value};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// Each step has a value for every equation.
const MAX_EQUATIONS: usize = 100;
const MAX_VALUES_IN_LEVEL: usize = 8000;
/// An approximant is listed, so it may have only this many elements and keys.
const MAX_LEAVES: u64 = 1 << 20;
const MAX_CHANGES: usize = 3;

pub(super) struct Tree {
    item: ItemId,
    refusal: Option<String>,
    /// Those that have been computed, by the steps that lead to them.
    levels: Mutex<FxHashMap<Vec<usize>, Arc<[Approximant]>>>,
}

impl Tree {
    pub fn new(snapshot: &Snapshot, item: ItemId) -> Tree {
        let (program, equations) = (snapshot.program(), &snapshot.program().system(item).equations);
        let is_large = |equation: &Equation| leaves(&program[equation.variable].ty) > MAX_LEAVES;
        let refusal = match equations.len() {
            0 => Some("it has no equations".into()),
            _ if !snapshot.is_sound(item) => Some("it has an error".into()),
            count if count > MAX_EQUATIONS => {
                Some(format!("it has {count} equations, and the explorer shows at most {MAX_EQUATIONS}"))
            }
            _ if equations.iter().any(is_large) => {
                Some(format!("a variable has more than {MAX_LEAVES} possible elements, too many to list"))
            }
            _ => None,
        };
        Tree { item, refusal, levels: Mutex::default() }
    }

    fn equations<'s>(&self, snapshot: &'s Snapshot) -> &'s [Equation] {
        let all = &snapshot.program().system(self.item).equations;
        &all[..all.len().min(MAX_EQUATIONS)]
    }

    /// The number of its levels on any way down.
    pub fn height(&self, snapshot: &Snapshot) -> usize {
        if self.refusal.is_some() { 0 } else { self.equations(snapshot).len() }
    }

    /// `results` are those of the page.
    pub fn describe(&self, snapshot: &Snapshot, lines: &Lines, results: &[(ItemId, usize)]) -> System {
        let program = snapshot.program();
        let variables = self.equations(snapshot).iter().enumerate().map(|(position, equation)| Variable {
            name: cut(&program[equation.variable].name),
            least: equation.sign == Sign::Mu,
            result: results.binary_search(&(self.item, position)).ok(),
        });
        let variables: Vec<Variable> = variables.collect();
        let unnamed = || format!("system of {}", variables.first().map_or("nothing", |variable| &variable.name));
        System {
            name: program[self.item].name.as_deref().map_or_else(unnamed, cut),
            lines: lines_of(snapshot, lines, program[self.item].span),
            depth: program.system(self.item).depth.value,
            variables,
            refusal: self.refusal.clone(),
        }
    }

    /// How each variable lies on a canvas.
    pub fn shapes(&self, snapshot: &Snapshot, canvas: &Canvas) -> Vec<Option<Shape>> {
        let (program, equations) = (snapshot.program(), self.equations(snapshot).iter().enumerate());
        equations
            .map(|(position, own)| canvas.shape(program, (self.item, position), &program[own.variable].ty))
            .collect()
    }

    /// One of the values of the last of these steps, if its level has been computed.
    pub fn value<'s>(&self, snapshot: &'s Snapshot, path: &[usize], position: usize) -> Option<(Value, &'s Type)> {
        let (&step, above) = path.split_last()?;
        let value = lock(&self.levels).get(above)?.get(step)?.get(position)?.clone();
        Some((value, &snapshot.program()[self.equations(snapshot)[above.len() + position].variable].ty))
    }

    /// `None` unless all the levels above it have been computed. `canvases` has an entry for each model.
    pub fn level(
        &self,
        snapshot: &Snapshot,
        path: &[usize],
        canvases: &[Option<&Canvas>],
        (budget, allowance): (&Budget, &Allowance),
    ) -> Option<Level> {
        let equations = self.equations(snapshot).get(path.len()..).filter(|_| path.len() < self.height(snapshot))?;
        let outer =
            (1..=path.len()).map(|end| Some(self.value(snapshot, &path[..end], 0)?.0)).collect::<Option<Vec<_>>>()?;
        let limit = MAX_STEPS.min(MAX_VALUES_IN_LEVEL / equations.len());
        let (found, completion) = snapshot.solver(budget).approximants(self.item, &outer, limit);

        let types: Vec<&Type> = equations.iter().map(|equation| &snapshot.program()[equation.variable].ty).collect();
        let drawn = canvases.iter().enumerate().filter_map(|(model, canvas)| Some((model, (*canvas)?)));
        let drawn: Vec<_> = drawn.map(|(model, canvas)| (model, canvas, self.shapes(snapshot, canvas))).collect();
        let reading = |(position, (value, ty)): (usize, (&Value, &&Type))| {
            let answer = Answer::Listed(value.clone());
            let members = drawn.iter().filter_map(|(model, canvas, shapes)| {
                Some((*model, canvas.members(shapes[path.len() + position]?, &answer, ty)))
            });
            Reading { text: results::text(&answer, ty, IN_PLACE), members: members.collect() }
        };
        let step = |(number, values): (usize, &Approximant)| {
            let (mut entered, mut left) = (Changes::default(), Changes::default());
            if let Some(before) = number.checked_sub(1).map(|before| &found[before][0]) {
                let changes = if equations[0].sign == Sign::Mu { &mut entered } else { &mut left };
                compare(before, &values[0], types[0], &String::new, changes);
            }
            let height = (height(&values[0], types[0]) * 1000.0).round() / 1000.0;
            Step { values: values.iter().zip(&types).enumerate().map(reading).collect(), height, entered, left }
        };
        let steps = found.iter().enumerate().map(step).collect();
        lock(&self.levels).insert(path.to_vec(), found.into());
        let was_stopped = matches!(&completion, Completion::Failed(failure) if failure.is_fatal());
        let cut = match completion {
            Completion::Stable => None,
            Completion::Capped => Some("long traces are capped".to_owned()),
            Completion::Failed(failure) => Some(allowance.explain_failure(*failure)),
        };
        Some(Level { steps, cut, was_stopped })
    }
}

/// The elements, keys and components that a value can have.
fn leaves(ty: &Type) -> u64 {
    match ty {
        Type::Set(element) => element.size().unwrap_or(u64::MAX),
        Type::Map(map) => map.key.size().unwrap_or(u64::MAX).saturating_mul(leaves(&map.value)),
        Type::Product(_) if ty.parts() > MAX_LEAVES => u64::MAX,
        Type::Product(product) => product.components.iter().map(leaves).fold(0, u64::saturating_add),
        _ => 1,
    }
}

/// Lists the differences between two comparable values. `path` spells where in the whole value they lie.
fn compare(before: &Value, after: &Value, ty: &Type, path: &dyn Fn() -> String, changes: &mut Changes) {
    let mut note = |what: &dyn Fn() -> String| {
        changes.count += 1;
        if changes.first.len() < MAX_CHANGES {
            changes.first.push(cut_to(format!("{} {}", path(), what()).trim_start(), 60));
        }
    };
    match (before, after, ty.element()) {
        _ if before == after => {}
        (Value::Set(a), Value::Set(b), Some(element)) => {
            let differing = a.iter().filter(|&n| !b.contains(n)).chain(b.iter().filter(|&n| !a.contains(n)));
            differing.for_each(|index| note(&|| render::brief(&Value::at(index, element), element)));
        }
        (Value::Parts(a), Value::Parts(b), _) => {
            for (position, (a, b)) in a.iter().zip(b.iter()).enumerate() {
                compare(a, b, ty.part(position), &|| path() + &render::accessor(ty, position), changes);
            }
        }
        _ => note(&|| format!("{} → {}", render::brief(before, ty), render::brief(after, ty))),
    }
}

/// From 0 for the least value to 1 for the greatest.
fn height(value: &Value, ty: &Type) -> f32 {
    let share = |part: u64, whole: u64| part as f32 / whole.max(1) as f32;
    match (value, ty) {
        (Value::Set(set), _) => share(set.len(), leaves(ty)),
        (Value::Parts(parts), _) => {
            let heights = parts.iter().enumerate().map(|(position, part)| height(part, ty.part(position)));
            heights.sum::<f32>() / parts.len().max(1) as f32
        }
        (Value::Scalar(number), Type::Range(range)) => {
            share(number.abs_diff(range.low), range.high.abs_diff(range.low))
        }
        (Value::Scalar(element), Type::Enum(domain)) => match &domain.lattice {
            Some(lattice) if *element == i64::from(lattice.bot) => 0.0,
            Some(lattice) if *element == i64::from(lattice.top) => 1.0,
            _ => 0.5,
        },
        _ => value.is_true().into(),
    }
}
