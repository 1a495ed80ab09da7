//! The argument for one leaf of a system's solution.

use super::Explainer;
use super::argument::Argument;
use super::descent::Probe;
use crate::budget::Budget;
use crate::engine::Settings;
use crate::eval::Interpreter;
use crate::game;
use crate::ir::{LatticeOp, LocalId, NodeId, Op, RankedEquation, Type};
use crate::lower::Bias;
use crate::lower::circuit::{Grounded, Leaves, Simulation, ground_system};
use crate::solve::{BlackBox, Cells, listing_settings, plays_as_game};
use crate::syntax::ast::Sign;
use crate::value::{Evaluated, LeafFunction, LeafOrder, assemble, if_possible, leaf_count, push_orders};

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

impl Explainer<'_, '_> {
    /// Why a leaf of `unknowns[position]` has its value, rather than `other`.
    pub(super) fn argue(
        &mut self,
        unknowns: &[RankedEquation],
        position: usize,
        leaf: usize,
        other: Option<i64>,
    ) -> Evaluated<Argument<Fact>> {
        let settings = &self.solver.store.settings;
        self.listing(|interpreter| argue(interpreter, settings, unknowns, (position, leaf), other))
    }
}

fn argue(
    interpreter: &mut Interpreter,
    asked: &Settings,
    unknowns: &[RankedEquation],
    (position, leaf): (usize, usize),
    other: Option<i64>,
) -> Evaluated<Argument<Fact>> {
    let (settings, budget) = (listing_settings(asked), interpreter.budget);
    let grounded = if_possible(ground_system(interpreter, unknowns, Bias::Low))?;
    let mut end = 0;
    let in_a_row = unknowns.iter().map(|&equation| {
        let start = end;
        end += leaf_count(&interpreter.program[equation.variable].ty)?;
        Ok(Leaves { equation, inputs: start..end })
    });
    let blocks =
        grounded.as_ref().map_or_else(|| in_a_row.collect::<Evaluated<_>>(), |grounded| Ok(grounded.blocks.clone()))?;
    let start = Start { leaf: blocks[position].inputs.start + leaf, other, sign: unknowns[position].sign };
    let argument = match &grounded {
        Some(grounded) if plays_as_game(grounded, asked) => by_strategy(grounded, start.leaf, &settings, budget)?,
        Some(Grounded { circuit, reach, priorities, .. }) => by_descent(
            &mut Simulation::new(circuit, reach, budget)?,
            &circuit.input_orders(),
            priorities,
            start,
            &settings,
            budget,
        )?,
        None => {
            let (mut function, orders, priorities) = BlackBox::new(interpreter, unknowns)?;
            by_descent(&mut function, &orders, &priorities, start, &settings, budget)?
        }
    };
    let mut argument = argument.map(|(leaf, bound, holds)| {
        let nesting = blocks.partition_point(|block| block.inputs.end <= leaf);
        let Leaves { equation: RankedEquation { variable, sign, .. }, ref inputs } = blocks[nesting];
        let flipped = grounded.as_ref().is_some_and(|grounded| grounded.reach.flips_input(&grounded.circuit, leaf));
        Ok(Fact { variable, sign, nesting, leaf: leaf - inputs.start, bound, holds: holds != flipped, by: None })
    })?;
    for claim in argument.shown.clone() {
        if let (supports, 0) = argument.shown_supports(claim) {
            let by =
                if_possible(sufficient_operand(interpreter, unknowns, &argument.claims[&claim], &supports))?.flatten();
            argument.claims.entry(claim).and_modify(|fact| fact.by = by);
        }
    }
    Ok(argument)
}

/// The first operand of a join that gives `fact` from its supports alone, or of a meet that denies it.
fn sufficient_operand(
    interpreter: &mut Interpreter,
    unknowns: &[RankedEquation],
    fact: &Fact,
    supports: &[&Fact],
) -> Evaluated<Option<NodeId>> {
    let program = interpreter.program;
    let Some(Op::Combine(lattice_op, operands)) = unknowns.get(fact.nesting).map(|unknown| &program[unknown.body].op)
    else {
        return Ok(None);
    };
    let ty = &program[fact.variable].ty;
    let is_plain =
        |fact: &&Fact| fact.nesting < unknowns.len() && matches!(program[fact.variable].ty, Type::Set(_) | Type::Bool);
    if (*lattice_op == LatticeOp::Join) != fact.holds || !supports.iter().chain([&fact]).all(is_plain) {
        return Ok(None);
    }
    for &variable in &program[unknowns[fact.nesting].body].free {
        if unknowns.binary_search_by_key(&variable, |unknown| unknown.variable).is_ok() {
            let mut orders = Vec::with_capacity(leaf_count(&program[variable].ty)?);
            push_orders(&program[variable].ty, &mut orders);
            let mut values: Vec<i64> =
                orders.iter().map(if fact.holds { LeafOrder::bottom } else { LeafOrder::top }).collect();
            supports
                .iter()
                .filter(|support| support.variable == variable)
                .for_each(|support| values[support.leaf] = fact.holds.into());
            interpreter.scope.bind(variable, assemble(&program[variable].ty, &mut values.into_iter()));
        }
    }
    for &operand in operands {
        let value = interpreter.value(operand)?;
        if fact.holds == if matches!(ty, Type::Bool) { value.is_true() } else { value.set().contains(fact.leaf as u64) }
        {
            return Ok(Some(operand));
        }
    }
    Ok(None)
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
    orders: &[LeafOrder],
    priorities: &[u32],
    start: Start,
    settings: &Settings,
    budget: &Budget,
) -> Evaluated<Argument<Claim>> {
    let (mut oracle, cells) = Cells::new(function, orders, priorities, budget)?;
    let (owners, first_cell) = (oracle.owners.clone(), oracle.first_cell.clone());
    let mut probe = Probe::new(&mut oracle, &cells, settings, budget);
    let solution = probe.solution()?;
    // What a height in a cell stands for.
    let meaning = |cell: usize, height: u64| {
        let (leaf, order) = (owners[cell].index(), &orders[owners[cell].index()]);
        (
            leaf,
            order.lattice().map_or(order.bottom().wrapping_add_unsigned(height), |l| {
                l.irreducibles[cell - first_cell[leaf] as usize].into()
            }),
        )
    };
    // Each cell of the leaf offers two claims: that it is as high as it is, and that it is no higher.
    let own_cells =
        (first_cell[start.leaf] as usize..cells.len()).take_while(|&cell| owners[cell].index() == start.leaf);
    let claims =
        own_cells.flat_map(|cell| [(cell, solution[cell], true), (cell, solution[cell].saturating_add(1), false)]);
    let interest = |&(cell, height, holds): &(usize, u64, bool)| {
        let tells_apart =
            start.other.is_some_and(|other| orders[start.leaf].below(meaning(cell, height).1, other) != holds);
        (tells_apart, holds == (start.sign == Sign::Mu))
    };
    let Some((cell, height, holds)) =
        claims.filter(|&(cell, height, _)| (1..=cells[cell].height).contains(&height)).max_by_key(interest)
    else {
        return Argument::find((start.leaf, orders[start.leaf].bottom(), true), 1, |_| Ok(Vec::new()));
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
