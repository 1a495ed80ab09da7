//! Solves systems and local fixpoints: splits them by their dependencies, and picks an arena for each part.

use super::black_box::BlackBox;
use super::circuit::Simulation;
use super::failure::{Evaluated, if_possible};
use super::ground::{self, Grounded};
use super::interpreter::Interpreter;
use super::leaves;
use super::results::Route;
use super::value::Value;
use crate::check::core::{Equation, LocalId, NodeId, Program};
use crate::check::nesting::{Nesting, components};
use crate::engine::{Backend, Settings, Stats};
use crate::game;
use crate::syntax::ast::Sign;

/// An equation with its place in the nesting: an even priority for `nu`, and a higher one further out.
#[derive(Clone, Copy)]
pub(super) struct Unknown {
    pub variable: LocalId,
    pub body: NodeId,
    pub sign: Sign,
    pub priority: u32,
}

/// The least priority of that sign from `floor` up.
pub(super) fn priority_from(floor: u32, sign: Sign) -> u32 {
    floor + u32::from((floor % 2 == 1) != (sign == Sign::Mu))
}

/// The equations grouped into those that depend on each other, each group after the ones it mentions.
pub(super) fn stages(program: &Program, equations: &[Equation]) -> Vec<Vec<Unknown>> {
    let first = equations.first().map_or(0, |equation| equation.variable.0);
    let mentions = |(equation, from): (&Equation, u32)| {
        program[equation.body].free.iter().map(move |local| (from, local.0 - first))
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
        stages[component[position] as usize].push(Unknown { variable, body, sign, priority: priorities[position] });
    }
    stages
}

pub(super) fn is_recursive(program: &Program, stage: &[Unknown]) -> bool {
    stage.len() > 1 || program[stage[0].body].mentions(stage[0].variable)
}

impl Interpreter<'_> {
    pub(super) fn solve_system(&mut self, equations: &[Equation]) -> Evaluated<Vec<Value>> {
        for stage in stages(self.program, equations) {
            self.solve_stage(&stage)?;
        }
        Ok(equations.iter().filter_map(|equation| self.scope.get(equation.variable).cloned()).collect())
    }

    pub(super) fn solve_local(&mut self, sign: Sign, variable: LocalId, body: NodeId) -> Evaluated<Value> {
        Ok(self.solve_stage(&[Unknown { variable, body, sign, priority: priority_from(0, sign) }])?.swap_remove(0))
    }

    /// Solves equations, in the order of their variables, and binds those to the solution.
    pub(super) fn solve_stage(&mut self, stage: &[Unknown]) -> Evaluated<Vec<Value>> {
        let program = self.program;
        let values = if is_recursive(program, stage) {
            let grounded = ground::system(self, stage).and_then(|grounded| self.solve_grounded(grounded));
            let mut leaves = if_possible(grounded)?.map_or_else(|| self.solve_black_box(stage), Ok)?.into_iter();
            stage.iter().map(|unknown| leaves::assemble(&program[unknown.variable].ty, &mut leaves)).collect()
        } else {
            vec![self.value(stage[0].body)?]
        };
        stage.iter().zip(&values).for_each(|(unknown, value)| self.scope.bind(unknown.variable, value.clone()));
        Ok(values)
    }

    pub(super) fn plays_as_game(&self, grounded: &Grounded) -> bool {
        self.settings.backend != Backend::Oracle && grounded.reach.is_game(&grounded.circuit)
    }

    /// The settings for a game that is to be solved vertex by vertex, whatever back end was asked for.
    pub(super) fn listing_settings(&self) -> Settings {
        Settings { backend: Backend::Auto, ..self.settings.clone() }
    }

    fn solve_grounded(&mut self, grounded: Grounded) -> Evaluated<Vec<i64>> {
        let (is_game, mut stats) = (self.plays_as_game(&grounded), Stats::default());
        let Grounded { circuit, reach, own, priorities, .. } = grounded;
        if is_game {
            let game = circuit.game(&reach, &priorities, self.budget)?;
            drop((circuit, reach, priorities));
            let won = game::winners(&game, &self.listing_settings(), &mut stats, self.budget);
            self.account(Route::Explicit, game.len(), stats);
            return Ok(won.map(|won| (0..own).map(|vertex| won.contains(vertex).into()).collect())?);
        }
        let mut simulation = Simulation::new(&circuit, &reach, self.budget)?;
        let leaves = leaves::solve(
            &mut simulation,
            &circuit.input_scales(),
            &priorities,
            (self.settings, &mut stats, self.budget),
        );
        self.account(Route::Oracle, circuit.inputs.len(), stats);
        leaves
    }

    fn solve_black_box(&mut self, stage: &[Unknown]) -> Evaluated<Vec<i64>> {
        let (settings, budget, mut stats) = (self.settings, self.budget, Stats::default());
        let (mut function, scales, priorities) = BlackBox::new(self, stage)?;
        let leaves = leaves::solve(&mut function, &scales, &priorities, (settings, &mut stats, budget));
        self.account(Route::Oracle, scales.len(), stats);
        leaves
    }

    fn account(&mut self, route: Route, size: usize, stats: Stats) {
        self.work.routes.insert(route);
        self.work.size += size as u64;
        self.work.stats += stats;
        self.steps += size as u64;
    }
}
