//! A system split by its dependencies into stages, which are solved one after the other.

use super::nesting::Nesting;
use super::program::{Equation, LocalId, NodeId, Program};
use crate::engine::components;
use crate::syntax::ast::Sign;

/// An equation with its place in the nesting: an even priority for `nu`, and a higher one further out.
#[derive(Clone, Copy)]
pub(crate) struct RankedEquation {
    pub variable: LocalId,
    pub body: NodeId,
    pub sign: Sign,
    pub priority: u32,
}

impl RankedEquation {
    /// The equation of an `Op::Fixpoint`.
    pub fn local(sign: Sign, variable: LocalId, body: NodeId) -> RankedEquation {
        RankedEquation { variable, body, sign, priority: priority_from(0, sign) }
    }
}

/// The least priority of that sign from `floor` up.
pub(crate) fn priority_from(floor: u32, sign: Sign) -> u32 {
    floor + u32::from((floor % 2 == 1) != (sign == Sign::Mu))
}

/// The equations grouped into those that depend on each other, each group after the ones it mentions. They are the last
/// of a system's, and the variables before them count as given.
pub(crate) fn stages(program: &Program, equations: &[Equation]) -> Vec<Vec<RankedEquation>> {
    let first = equations.first().map_or(0, |equation| equation.variable.0);
    let mentions = |(equation, from): (&Equation, u32)| {
        program[equation.body].free.iter().filter_map(move |local| Some((from, local.0.checked_sub(first)?)))
    };
    let edges: Vec<(u32, u32)> = equations.iter().zip(0..).flat_map(mentions).collect();
    let nesting = Nesting::new(equations.len(), &edges);
    let mut priorities = vec![0; equations.len()];
    for (position, equation) in equations.iter().enumerate().rev().filter(|(position, _)| nesting.heads[*position]) {
        priorities[position] = priority_from(priorities[position], equation.sign);
        if let Some(parent) = nesting.parent[position] {
            priorities[parent as usize] = priorities[parent as usize].max(priorities[position]);
        }
    }
    let component = components(equations.len(), &edges);
    let mut stages = vec![Vec::new(); component.iter().max().map_or(0, |&last| last as usize + 1)];
    for (position, &Equation { variable, body, sign, .. }) in equations.iter().enumerate() {
        // An equation that is outermost on no cycle decides none, so its own sign does not matter.
        if let (false, Some(parent)) = (nesting.heads[position], nesting.parent[position]) {
            priorities[position] = priorities[parent as usize];
        }
        stages[component[position] as usize].push(RankedEquation {
            variable,
            body,
            sign,
            priority: priorities[position],
        });
    }
    stages
}

pub(crate) fn is_recursive(program: &Program, stage: &[RankedEquation]) -> bool {
    stage.len() > 1 || program[stage[0].body].mentions(stage[0].variable)
}

/// All equations as one stage, in their own order.
pub(crate) fn ranked(program: &Program, equations: &[Equation]) -> Vec<RankedEquation> {
    let mut all = stages(program, equations).concat();
    all.sort_by_key(|equation| equation.variable);
    all
}
