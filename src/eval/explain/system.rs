//! The argument for one leaf of a system's solution.

use super::argument::Argument;
use super::descent::Probe;
use crate::budget::Budget;
use crate::check::Type;
use crate::check::core::{Lean, LocalId, NodeId, Op};
use crate::engine::Settings;
use crate::eval::black_box::BlackBox;
use crate::eval::circuit::Simulation;
use crate::eval::failure::{Evaluated, if_possible};
use crate::eval::ground::{self, Block, Grounded};
use crate::eval::interpreter::Interpreter;
use crate::eval::leaves::{self, Cells, LeafFunction, Scale};
use crate::eval::system::Unknown;
use crate::game;
use crate::syntax::ast::Sign;

/// On the oracle arena each step costs a solve or more, so no more than this many are followed up.
const MAX_DESCENTS: usize = 24;

/// That a leaf of a variable is at least `bound`, or is not.
#[derive(Clone)]
pub(crate) struct Fact {
    pub variable: LocalId,
    pub sign: Sign,
    /// Lower is further out.
    pub nesting: usize,
    pub leaf: usize,
    pub bound: i64,
    pub holds: bool,
    /// The one operand of the variable's side that the fact's supports are enough for.
    pub by: Option<NodeId>,
}

/// A leaf among those of all blocks, a bound, and whether it reaches that.
type Claim = (usize, i64, bool);

impl Interpreter<'_> {
    /// Why a leaf of `unknowns[position]` has its value, rather than `other`.
    pub(super) fn argue(
        &mut self,
        unknowns: &[Unknown],
        position: usize,
        leaf: usize,
        other: Option<i64>,
    ) -> Evaluated<Argument<Fact>> {
        self.list_given()?;
        let (settings, budget) = (self.listing_settings(), self.budget);
        let grounded = if_possible(ground::system(self, unknowns))?;
        let blocks = grounded
            .as_ref()
            .map_or_else(|| Block::in_a_row(self.program, unknowns), |grounded| Ok(grounded.blocks.clone()))?;
        let start = Start { leaf: blocks[position].inputs.start + leaf, other, sign: unknowns[position].sign };
        let argument = match &grounded {
            Some(grounded) if self.plays_as_game(grounded) => by_strategy(grounded, start.leaf, &settings, budget)?,
            Some(Grounded { circuit, reach, priorities, .. }) => by_descent(
                &mut Simulation::new(circuit, reach, budget)?,
                &circuit.input_scales(),
                priorities,
                start,
                &settings,
                budget,
            )?,
            None => {
                let (mut function, scales, priorities) = BlackBox::new(self, unknowns)?;
                by_descent(&mut function, &scales, &priorities, start, &settings, budget)?
            }
        };
        let mut argument = argument.map(|(leaf, bound, holds)| {
            let nesting = blocks.partition_point(|block| block.inputs.end <= leaf);
            let Block { variable, sign, ref inputs, .. } = blocks[nesting];
            let flipped = grounded.as_ref().is_some_and(|grounded| grounded.reach.flips_input(&grounded.circuit, leaf));
            Ok(Fact { variable, sign, nesting, leaf: leaf - inputs.start, bound, holds: holds != flipped, by: None })
        })?;
        for claim in argument.shown.clone() {
            if let (supports, 0) = argument.shown_supports(claim) {
                let by = if_possible(self.sufficient_operand(unknowns, &argument.claims[&claim], &supports))?.flatten();
                argument.claims.entry(claim).and_modify(|fact| fact.by = by);
            }
        }
        Ok(argument)
    }

    /// The first operand of a join that gives `fact` from its supports alone, or of a meet that denies it.
    fn sufficient_operand(
        &mut self,
        unknowns: &[Unknown],
        fact: &Fact,
        supports: &[&Fact],
    ) -> Evaluated<Option<NodeId>> {
        let program = self.program;
        let Some(Op::Combine(lean, operands)) = unknowns.get(fact.nesting).map(|unknown| &program[unknown.body].op)
        else {
            return Ok(None);
        };
        let ty = &program[fact.variable].ty;
        let is_plain = |fact: &&Fact| {
            fact.nesting < unknowns.len() && matches!(program[fact.variable].ty, Type::Set(_) | Type::Bool)
        };
        if (*lean == Lean::Join) != fact.holds || !supports.iter().chain([&fact]).all(is_plain) {
            return Ok(None);
        }
        for &variable in &program[unknowns[fact.nesting].body].free {
            if unknowns.binary_search_by_key(&variable, |unknown| unknown.variable).is_ok() {
                let mut scales = Vec::with_capacity(leaves::leaf_count(&program[variable].ty)?);
                leaves::push_scales(&program[variable].ty, &mut scales);
                let mut values: Vec<i64> =
                    scales.iter().map(if fact.holds { Scale::bottom } else { Scale::top }).collect();
                supports
                    .iter()
                    .filter(|support| support.variable == variable)
                    .for_each(|support| values[support.leaf] = fact.holds.into());
                self.scope.bind(variable, leaves::assemble(&program[variable].ty, &mut values.into_iter()));
            }
        }
        for &operand in operands {
            let value = self.value(operand)?;
            if fact.holds
                == if matches!(ty, Type::Bool) { value.is_true() } else { value.set().contains(fact.leaf as u64) }
            {
                return Ok(Some(operand));
            }
        }
        Ok(None)
    }
}

fn by_strategy(
    Grounded { circuit, reach, priorities, .. }: &Grounded,
    start: usize,
    settings: &Settings,
    budget: &Budget,
) -> Evaluated<Argument<Claim>> {
    let game = circuit.game(reach, priorities, budget)?;
    let solution = game::solve(&game, settings, &mut Default::default(), budget)?;
    let holds = solution.winner(start as u32) == game::Player::Even;
    let mut seen_from = vec![usize::MAX; game.len()];
    Argument::find((start, 1, holds), usize::MAX, |&(leaf, ..)| {
        // The leaves that a play can reach next, through the vertices of gates.
        let (mut pending, mut supports) = (vec![leaf as u32], Vec::new());
        while let Some(vertex) = pending.pop() {
            let chosen = solution.strategy(vertex);
            for &next in if chosen.is_some() { chosen.as_slice() } else { game.successors(vertex) } {
                budget.spend(4)?;
                if std::mem::replace(&mut seen_from[next as usize], leaf) != leaf {
                    if (next as usize) < circuit.inputs.len() {
                        supports.push((next as usize, 1, holds))
                    } else {
                        pending.push(next)
                    }
                }
            }
        }
        supports.sort_unstable();
        Ok(supports)
    })
}

struct Start {
    leaf: usize,
    other: Option<i64>,
    sign: Sign,
}

fn by_descent(
    function: &mut dyn LeafFunction,
    scales: &[Scale],
    priorities: &[u32],
    start: Start,
    settings: &Settings,
    budget: &Budget,
) -> Evaluated<Argument<Claim>> {
    let (mut oracle, cells) = Cells::new(function, scales, priorities, budget)?;
    let (owners, first_cell) = (oracle.owners.clone(), oracle.first_cell.clone());
    let mut probe = Probe::new(&mut oracle, &cells, settings, budget);
    let solution = probe.solution()?;
    // What a height in a cell stands for.
    let meaning = |cell: usize, height: u64| {
        let (leaf, scale) = (owners[cell] as usize, &scales[owners[cell] as usize]);
        (
            leaf,
            scale.lattice().map_or(scale.bottom().wrapping_add_unsigned(height), |l| {
                l.irreducibles[cell - first_cell[leaf] as usize].into()
            }),
        )
    };
    // Each cell of the leaf offers two claims: that it is as high as it is, and that it is no higher.
    let own_cells =
        (first_cell[start.leaf] as usize..cells.len()).take_while(|&cell| owners[cell] as usize == start.leaf);
    let claims =
        own_cells.flat_map(|cell| [(cell, solution[cell], true), (cell, solution[cell].saturating_add(1), false)]);
    let interest = |&(cell, height, holds): &(usize, u64, bool)| {
        let tells_apart =
            start.other.is_some_and(|other| scales[start.leaf].below(meaning(cell, height).1, other) != holds);
        (tells_apart, holds == (start.sign == Sign::Mu))
    };
    let Some((cell, height, holds)) =
        claims.filter(|&(cell, height, _)| (1..=cells[cell].height).contains(&height)).max_by_key(interest)
    else {
        return Argument::find((start.leaf, scales[start.leaf].bottom(), true), 1, |_| Ok(Vec::new()));
    };
    if !holds {
        probe.turn_upside_down();
    }
    // Upside down, "not as high as h" is a bound from the top; the same formula turns it back.
    let turned = |cell: usize, height: u64| if holds { height } else { cells[cell].height - height + 1 };
    let argument = Argument::find((cell as u32, turned(cell, height)), MAX_DESCENTS, |&bound| probe.supports(bound))?;
    argument.map(|(cell, height)| {
        let (leaf, bound) = meaning(cell as usize, turned(cell as usize, height));
        Ok((leaf, bound, holds))
    })
}
