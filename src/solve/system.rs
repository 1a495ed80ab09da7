//! Solves listed equations: as a game if they ground to one, else on the oracle arena.

use super::black_box::BlackBox;
use super::cells::solve_leaves;
use super::listing::Listing;
use super::store::Arena;
use crate::engine::{Backend, Settings, Stats};
use crate::eval::Interpreter;
use crate::game;
use crate::ir::{RankedEquation, is_recursive};
use crate::lower::Bias;
use crate::lower::circuit::{Grounded, Simulation, ground_system};
use crate::value::{Evaluated, Failure, assemble, catch_fault};

fn plays_as_game(grounded: &Grounded, settings: &Settings) -> bool {
    settings.backend != Backend::Oracle && grounded.reach.is_game(&grounded.circuit)
}

/// The settings for a game that is to be solved vertex by vertex, whatever back end was asked for.
pub(crate) fn listing_settings(settings: &Settings) -> Settings {
    Settings { backend: Backend::Auto, ..settings.clone() }
}

impl Listing<'_> {
    /// Solves equations, in the order of their variables, and binds those to the solution.
    pub(super) fn solve_stage(&self, interpreter: &mut Interpreter, stage: &[RankedEquation]) -> Evaluated<()> {
        let program = interpreter.program;
        if !is_recursive(program, stage) {
            return interpreter.whole(stage[0].body).map(|value| interpreter.scope.bind(stage[0].variable, value));
        }
        let bind = |interpreter: &mut Interpreter, leaves: &[i64]| {
            let mut leaves = leaves.iter().copied();
            stage.iter().for_each(|equation| {
                interpreter.scope.bind(equation.variable, assemble(&program[equation.variable].ty, &mut leaves))
            });
        };
        let solve = |interpreter: &mut Interpreter, bias| {
            let grounded = ground_system(interpreter, stage, bias)?;
            let (own, doubts) = (grounded.blocks[stage.len() - 1].inputs.end, grounded.doubts.clone());
            interpreter.steps += grounded.circuit.size() as u64;
            self.solve_circuit(grounded, own).map(|leaves| (leaves, doubts))
        };
        let both = solve(interpreter, Bias::Low).and_then(|(low, doubts)| {
            let high = doubts.stand_in.is_some().then(|| solve(interpreter, Bias::High)).transpose()?;
            Ok((low, high, doubts))
        });
        let (low, high, doubts) = match both {
            Err(ref failure) if let Some(reason) = failure.obstacle() => {
                return self.solve_black_box(interpreter, stage, reason).map(|leaves| bind(interpreter, &leaves));
            }
            both => both?,
        };
        if doubts.inexact || high.is_some() {
            bind(interpreter, &low);
            stage.iter().try_for_each(|equation| interpreter.whole(equation.body).map(drop))?;
        }
        bind(interpreter, &low);
        match high.zip(doubts.stand_in) {
            Some(((high, _), fault)) if high != low => Err(fault.into()),
            _ => Ok(()),
        }
    }

    /// The first `wanted` inputs at the solution.
    pub(super) fn solve_circuit(&self, grounded: Grounded, wanted: usize) -> Evaluated<Vec<i64>> {
        let (settings, mut stats) = (&self.store.settings, Stats::default());
        let (is_game, Grounded { circuit, reach, priorities, .. }) = (plays_as_game(&grounded, settings), grounded);
        if is_game {
            let game = circuit.game(&reach, &priorities, self.budget)?;
            drop((circuit, reach, priorities));
            let won = game::winners(&game, &listing_settings(settings), &mut stats, self.budget);
            self.work.borrow_mut().solved(Arena::Explicit, game.len(), stats);
            return Ok(won.map(|won| (0..wanted).map(|vertex| won.contains(vertex).into()).collect())?);
        }
        let mut simulation = Simulation::new(&circuit, &reach, self.budget)?;
        let leaves =
            solve_leaves(&mut simulation, &circuit.input_orders(), &priorities, (settings, &mut stats, self.budget));
        self.work.borrow_mut().solved(Arena::Oracle, circuit.inputs.len(), stats);
        leaves.map(|leaves| leaves[..wanted].to_vec())
    }

    /// `reason` is why the sides did not ground.
    fn solve_black_box(
        &self,
        interpreter: &mut Interpreter,
        stage: &[RankedEquation],
        reason: &str,
    ) -> Evaluated<Vec<i64>> {
        let ((mut function, orders, priorities), mut stats) = (BlackBox::new(interpreter, stage)?, Stats::default());
        let leaves = solve_leaves(&mut function, &orders, &priorities, (&self.store.settings, &mut stats, self.budget));
        let mut work = self.work.borrow_mut();
        work.solved(Arena::Oracle, orders.len(), stats);
        work.note(format!("the sides are evaluated whole, since {reason}"));
        // The solver may have met the fault at arguments that the solution does not depend on.
        catch_fault(leaves)?
            .map_err(|fault| Failure::Unsuited { reason: reason.to_owned(), suspicion: Some(fault) }.into())
    }
}
