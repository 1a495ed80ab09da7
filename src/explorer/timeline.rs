//! A system's approximants, with what entered and left at each step.

use super::data::{Changes, Overlay, Step, System, Variable};
use super::limits::{Allowance, MAX_STEPS, cut, cut_to};
use super::subject::Subject;
use super::window::Window;
use crate::analysis::{Lines, Snapshot, render};
use crate::ir::{ItemId, Type};
use crate::solve::{Approximant, Completion, Progress};
use crate::syntax::ast::Sign;
use crate::value::{Answer, Value};

/// The iteration takes 2^n steps or more for n equations.
const MAX_EQUATIONS: usize = 40;
/// An approximant is listed, so it may have only this many elements and keys.
const MAX_LEAVES: u64 = 1 << 20;
const MAX_CHANGES: usize = 12;
const VALUE_CHARS: usize = 140;

/// What is kept to lay the steps on pictures.
pub(super) struct Timeline<'a> {
    types: Vec<&'a Type>,
    steps: Vec<Approximant>,
}

impl Timeline<'_> {
    /// `None` if no variable is a set of the subject's vertices.
    pub fn over(&self, subject: &Subject, window: &Window, system: usize) -> Option<Overlay> {
        let fits = |ty: &Type| ty.element().is_some_and(|element| element.same(subject.vertex));
        let members = self.steps.iter().map(|Approximant { equation, value, .. }| {
            fits(self.types[*equation]).then(|| window.bits(|vertex| value.set().contains(vertex.into())))
        });
        self.types.iter().any(|ty| fits(ty)).then(|| Overlay { system, members: members.collect() })
    }
}

pub(super) fn describe<'a>(
    snapshot: &'a Snapshot,
    item: ItemId,
    lines: &Lines,
    allowance: &Allowance,
) -> (System, Timeline<'a>) {
    let program = snapshot.program();
    let (system, solution) = (program.system(item), snapshot.values(item));
    let equations = &system.equations[..system.equations.len().min(MAX_EQUATIONS)];
    let types: Vec<&Type> = equations.iter().map(|equation| &program[equation.variable].ty).collect();
    let variables = equations.iter().enumerate().map(|(position, equation)| Variable {
        name: cut(&program[equation.variable].name),
        least: equation.sign == Sign::Mu,
        line: lines.number(equation.span.start),
        solution: solution.get(position).map(|(answer, ty)| text(answer, ty)),
    });
    let variables: Vec<Variable> = variables.collect();
    let (approximants, cut_short) = if equations.len() < system.equations.len() {
        let count = system.equations.len();
        (Vec::new(), Some(format!("it has {count} equations, and the explorer shows at most {MAX_EQUATIONS}")))
    } else if snapshot.is_sound(item) && types.iter().any(|ty| leaves(ty) > MAX_LEAVES) {
        (Vec::new(), Some(format!("a variable has more than {MAX_LEAVES} possible elements, too many to list")))
    } else {
        let (steps, ending) = allowance.extra(|budget| snapshot.solver(budget).approximants(item, MAX_STEPS));
        let reason = match ending {
            Completion::Solved => None,
            Completion::Capped => Some("long traces are capped".to_owned()),
            Completion::Failed(failure) => Some(allowance.explain_failure(*failure)),
        };
        (steps, reason)
    };
    let mut latest = vec![None; types.len()];
    let steps = approximants.iter().map(|approximant| {
        let before = latest[approximant.equation].replace(&approximant.value);
        step(approximant, before, types[approximant.equation])
    });
    let unnamed = || format!("system of {}", variables.first().map_or("nothing", |variable| &variable.name));
    let described = System {
        name: program[item].name.as_deref().map_or_else(unnamed, cut),
        line: lines.number(program[item].span.start),
        depth: system.depth.value,
        steps: steps.collect(),
        variables,
        cut: cut_short,
    };
    (described, Timeline { types, steps: approximants })
}

fn text(answer: &Answer, ty: &Type) -> String {
    cut_to(&render::abridged(answer, ty, VALUE_CHARS), 2 * VALUE_CHARS)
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

fn step(approximant: &Approximant, before: Option<&Value>, ty: &Type) -> Step {
    let Approximant { equation, progress, round, value } = approximant;
    let (mut entered, mut left) = (Changes::default(), Changes::default());
    if let (Progress::Change, Some(before)) = (progress, before) {
        let rose = before.is_below(value, ty);
        compare(before, value, ty, &String::new, if rose { &mut entered } else { &mut left });
    }
    Step {
        variable: *equation,
        kind: match progress {
            Progress::Start => "start",
            Progress::Change => "change",
            Progress::Stable => "stable",
        },
        round: *round,
        value: text(&Answer::Listed(value.clone()), ty),
        height: (height(value, ty) * 1000.0).round() / 1000.0,
        entered,
        left,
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
