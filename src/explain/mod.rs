//! Why a claim has its truth value: from the claim down to one element of a solution, and on to an argument for it.

//!
//! `refutation` finds the part of a claim that decides it, and this file follows that part to a solution. There, a
//! winning strategy is the reason: `system` reads one off the game, or finds one by `descent` where there is no game.
//! An `argument` is the part of a strategy that the start can reach.

mod argument;
mod descent;
mod refutation;
mod system;

pub(crate) use argument::Argument;
pub(crate) use refutation::{Finding, Refutation, refute};
pub(crate) use system::Fact;

use crate::eval::Interpreter;
use crate::game::{self, Player};
use crate::ir::{ItemId, LatticeOp, NodeId, Op, Program, Query, RankedEquation, Type, ranked};
use crate::runtime::deeper;
use crate::solve::{Solver, listing_settings};
use crate::value::{
    Answer, Assignment, Evaluated, Failure, Value, if_possible, leaf_count, push_leaves, too_many_elements, universe,
    unsuited,
};

/// The way from a claim to a solution is followed this far.
const MAX_TRAIL: usize = 64;

pub(crate) struct Account {
    pub holds: bool,
    /// Each decides the one before, and the first the claim.
    pub trail: Vec<Refutation>,
    pub ending: Ending,
}

pub(crate) enum Ending {
    /// The trail ends in the file's own data.
    Plain,
    /// It ends in a solution, but finding the argument would mean listing too much.
    TooLarge,
    System(Argument<Fact>),
    /// The argument's steps are vertices.
    Game {
        item: ItemId,
        winner: Player,
        argument: Argument<Position>,
    },
    Concurrent {
        item: ItemId,
        player: Player,
        state: u32,
    },
}

pub(crate) struct Position {
    pub vertex: u32,
    pub owner: Player,
    /// As declared.
    pub priority: u64,
}

/// Some leaves of a fixpoint variable: its equations, its place among them, and the first of the leaves.
type Source = (Vec<RankedEquation>, usize, usize);

/// Why a claim of `item` without locals has its truth value.
pub(crate) fn explain(solver: &mut Solver, item: ItemId, claim: NodeId) -> Evaluated<Account> {
    let (mut explainer, mut trail) = (Explainer::new(solver, item), Vec::new());
    let holds = explainer.answer(claim)?.is_true();
    let ending = match explainer.follow_claim(claim, holds, &mut trail) {
        // The claim does not depend on the fault, but the way to a solution does.
        Err(failure) if matches!(*failure, Failure::Fault(_)) => Ending::Plain,
        ending => if_possible(ending)?.unwrap_or(Ending::TooLarge),
    };
    Ok(Account { holds, trail, ending })
}

struct Explainer<'s, 'a> {
    solver: &'s mut Solver<'a>,
    program: &'a Program,
    /// The declaration of the claim.
    item: ItemId,
    /// The values of the locals on the way so far. Of two for one local, the later counts.
    given: Assignment,
}

impl<'s, 'a> Explainer<'s, 'a> {
    fn new(solver: &'s mut Solver<'a>, item: ItemId) -> Self {
        Explainer { program: solver.program, solver, item, given: Vec::new() }
    }

    fn answer(&mut self, node: NodeId) -> Evaluated<Answer> {
        self.solver.value(self.item, node, &self.given)
    }

    fn listing<T>(&mut self, work: impl FnMut(&mut Interpreter) -> Evaluated<T>) -> Evaluated<T> {
        self.solver.listing(self.item, &self.given, work)
    }

    fn follow_claim(&mut self, claim: NodeId, holds: bool, trail: &mut Vec<Refutation>) -> Evaluated<Ending> {
        let (program, known) = (self.program, self.given.len());
        let (culprit, finding) = self.blame(claim, !holds)?;
        let bindings = self.bindings_since(known);
        trail.push(Refutation { culprit, bindings, finding: finding.clone() });
        match finding {
            _ if trail.len() > MAX_TRAIL => Ok(Ending::Plain),
            Finding::Membership { value, set, present, .. } => self.follow_member(value, set, present, trail),
            Finding::Sets { sides, surplus } => {
                let (owner, set) = (0..2).find_map(|n| Some((n, surplus[n].as_ref()?))).ok_or(Failure::Upstream)?;
                let value = set
                    .members(program[sides[0]].ty.element().unwrap_or(&Type::Error))
                    .next()
                    .ok_or(Failure::Upstream)?;
                let side = usize::from(!self.leads_to_solution(sides[0]) && self.leads_to_solution(sides[1]));
                self.step_to(value, sides[side], side == owner, trail)
            }
            // Of two sets that agree, only an element that both have says anything.
            Finding::Values { sides, values } if let Some(element) = program[sides[0]].ty.element() => {
                let side = usize::from(self.leads_to_solution(sides[1]));
                let shared = values[0].members(element).next().filter(|first| values[1].contains(first, element));
                shared.map_or(Ok(Ending::Plain), |value| self.step_to(value, sides[side], true, trail))
            }
            Finding::Values { sides, values } => {
                let side = usize::from(!self.leads_to_solution(sides[0]));
                self.follow_value(sides[side], Some(&values[1 - side]), trail)
            }
            Finding::Nothing => self.follow_value(culprit, None, trail),
        }
    }

    fn leads_to_solution(&self, id: NodeId) -> bool {
        let mut pending = vec![id];
        let mut visits = std::iter::from_fn(|| {
            let op = &self.program[pending.pop()?].op;
            pending.extend(op.children());
            pending.extend(
                op.item()
                    .filter(|_| matches!(op, Op::Constant(_) | Op::Call(..)))
                    .into_iter()
                    .flat_map(|item| self.program[item].roots()),
            );
            Some(op)
        });
        visits.by_ref().take(1 << 16).any(|op| {
            matches!(op, Op::Solution(..) | Op::Fixpoint(..) | Op::Query(_, Query::Win(_) | Query::Region(..)))
        })
    }

    /// What an expression stands for, if it is only a name or a call.
    fn unfold(&mut self, id: NodeId) -> Evaluated<Option<NodeId>> {
        let program = self.program;
        match &program[id].op {
            Op::Constant(item) => Ok(program[*item].roots().pop()),
            Op::Fit(operand) => Ok(Some(*operand)),
            Op::Let(binding) => {
                let value = self.answer(binding.value)?;
                self.given.push((binding.local, value));
                Ok(Some(binding.body))
            }
            Op::If(condition, then, otherwise) => {
                Ok(Some(if self.answer(*condition)?.is_true() { *then } else { *otherwise }))
            }
            Op::Call(function, arguments) => {
                let (parameters, body) = program.function(*function);
                let values: Vec<Answer> =
                    arguments.iter().map(|&argument| self.answer(argument)).collect::<Evaluated<_>>()?;
                self.given.extend(parameters.iter().copied().zip(values));
                Ok(Some(body))
            }
            _ => Ok(None),
        }
    }

    /// Explains a value that is no set, at a place where it differs from `other`.
    fn follow_value(&mut self, id: NodeId, other: Option<&Answer>, trail: &mut Vec<Refutation>) -> Evaluated<Ending> {
        let ty = &self.program[id].ty;
        let Some((unknowns, position, first)) = self.source(id)? else {
            return match (self.unfold(id)?, ty) {
                (Some(inner), Type::Bool) if other.is_none() => {
                    self.answer(inner).and_then(|holds| self.follow_claim(inner, holds.is_true(), trail))
                }
                (Some(inner), _) => deeper(|| self.follow_value(inner, other, trail)),
                (None, _) => Ok(Ending::Plain),
            };
        };
        let (mut own, mut others) = (Vec::with_capacity(leaf_count(ty)?), Vec::new());
        push_leaves(&self.answer(id)?.listed(ty, self.solver.budget)?, ty, &mut own);
        if let Some(other) = other {
            push_leaves(&other.listed(ty, self.solver.budget)?, ty, &mut others);
        }
        let leaf = (0..others.len()).find(|&leaf| own[leaf] != others[leaf]);
        self.argue(&unknowns, position, first + leaf.unwrap_or(0), leaf.map(|leaf| others[leaf])).map(Ending::System)
    }

    /// The fixpoint variable that an expression is, or is a part of.
    fn source(&mut self, id: NodeId) -> Evaluated<Option<Source>> {
        let program = self.program;
        let (whole, position) = match program[id].op {
            Op::Solution(item, position) => {
                return Ok(Some((ranked(program, &program.system(item).equations), position, 0)));
            }
            Op::Fixpoint(sign, variable, body) => {
                return Ok(Some((vec![RankedEquation::local(sign, variable, body)], 0, 0)));
            }
            Op::Field(tuple, position) => (tuple, position),
            Op::Apply(map, _) if program[map].ty.is_family() => return unsuited("a family is not listed"),
            Op::Apply(map, key) => (map, self.listing(|interpreter| interpreter.key(map, key))?),
            _ => return Ok(None),
        };
        let Some((unknowns, variable, first)) = self.source(whole)? else { return Ok(None) };
        let before: usize = (0..position).map(|part| leaf_count(program[whole].ty.part(part))).sum::<Evaluated<_>>()?;
        Ok(Some((unknowns, variable, first + before)))
    }

    fn step_to(&mut self, value: Value, set: NodeId, present: bool, trail: &mut Vec<Refutation>) -> Evaluated<Ending> {
        let finding = Finding::Membership { value: value.clone(), set, present };
        trail.push(Refutation { culprit: set, bindings: Vec::new(), finding });
        if trail.len() > MAX_TRAIL {
            Ok(Ending::Plain)
        } else {
            deeper(|| self.follow_member(value, set, present, trail))
        }
    }

    fn follow_member(
        &mut self,
        value: Value,
        set: NodeId,
        present: bool,
        trail: &mut Vec<Refutation>,
    ) -> Evaluated<Ending> {
        let program = self.program;
        let element = program[set].ty.element().unwrap_or(&Type::Error);
        if !value.fits(element) || !self.leads_to_solution(set) {
            return Ok(Ending::Plain);
        }
        self.listing(|_| Ok(()))?;
        let index = universe(&program[set].ty)
            .ok()
            .and_then(|_| value.index(element))
            .ok_or_else(|| too_many_elements(element));
        if let Some((unknowns, position, first)) = self.source(set)? {
            return self.argue(&unknowns, position, first + index? as usize, None).map(Ending::System);
        }
        match &program[set].op {
            Op::Not(operand, _) => self.step_to(value, *operand, !present, trail),
            Op::Combine(_, operands) => {
                let mut deciding = Vec::new();
                for &operand in operands {
                    deciding.extend((self.answer(operand)?.contains(&value, element) == present).then_some(operand));
                }
                let operand = *deciding
                    .iter()
                    .find(|&&operand| self.leads_to_solution(operand))
                    .or(deciding.first())
                    .ok_or(Failure::Upstream)?;
                match program[operand].op {
                    Op::Not(removed, _) => self.step_to(value, removed, !present, trail),
                    _ => self.step_to(value, operand, present, trail),
                }
            }
            Op::Comprehension(locals, condition) => {
                self.give_row(locals, value);
                self.follow_claim(*condition, present, trail)
            }
            &Op::Modal { lattice_op, relation, operand } if (lattice_op == LatticeOp::Join) == present => {
                let (width, source) = (universe(&program[operand].ty)?, index?);
                let (rows, targets) =
                    self.listing(|interpreter| Ok((interpreter.set(relation)?, interpreter.set(operand)?)))?;
                let row = rows
                    .iter()
                    .find(|row| row / width == source && targets.contains(row % width) == present)
                    .ok_or(Failure::Upstream)?;
                if !self.leads_to_solution(operand) {
                    return self.step_to(
                        Value::at(row, program[relation].ty.element().unwrap_or(element)),
                        relation,
                        true,
                        trail,
                    );
                }
                self.step_to(
                    Value::at(row % width, program[operand].ty.element().unwrap_or(element)),
                    operand,
                    present,
                    trail,
                )
            }
            &Op::Query(item, Query::Region(player, _)) => Ok(Ending::Concurrent { item, player, state: index? as u32 }),
            &Op::Query(item, Query::Win(_)) => self.argue_game(item, index? as u32),
            _ => self
                .unfold(set)?
                .map_or(Ok(Ending::Plain), |inner| deeper(|| self.follow_member(value, inner, present, trail))),
        }
    }

    fn argue_game(&mut self, item: ItemId, start: u32) -> Evaluated<Ending> {
        let (declared, game, budget) =
            (self.solver.listed_game(item)?, self.solver.max_parity_game(item)?, self.solver.budget);
        let solution =
            game::solve(&game, &listing_settings(&self.solver.store.settings), &mut Default::default(), budget)?;
        let argument = Argument::find(start, usize::MAX, |&vertex| {
            budget.spend(8)?;
            Ok(solution.strategy(vertex).map_or_else(|| game.successors(vertex).to_vec(), |chosen| vec![chosen]))
        })?;
        let argument = argument
            .map(|vertex| Ok(Position { vertex, owner: game.owner(vertex), priority: declared.priority(vertex) }))?;
        Ok(Ending::Game { item, winner: solution.winner(start), argument })
    }
}
