//! Why a claim has its truth value: from the claim down to one element of a solution, and on to an argument for it.

mod argument;
mod descent;
mod system;

pub(crate) use argument::Argument;
pub(crate) use system::Fact;

use super::failure::{Evaluated, Failure, if_possible};
use super::held::Held;
use super::interpreter::Interpreter;
use super::leaves::{leaf_count, push_leaves};
use super::refutation::{Finding, Refutation};
use super::system::{Unknown, priority_from, stages};
use super::value::{Value, part_type, universe};
use crate::check::Type;
use crate::check::core::{ItemId, Lean, NodeId, Op, Query, deeper};
use crate::game::{self, Player};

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
type Source = (Vec<Unknown>, usize, usize);

impl Interpreter<'_> {
    /// `claim` mentions no locals.
    pub fn explain(&mut self, claim: NodeId) -> Evaluated<Account> {
        let holds = self.held(claim)?.is_true();
        let mut trail = Vec::new();
        let ending = if_possible(self.follow_claim(claim, holds, &mut trail));
        self.given.clear();
        Ok(Account { holds, trail, ending: ending?.unwrap_or(Ending::TooLarge) })
    }

    fn follow_claim(&mut self, claim: NodeId, holds: bool, trail: &mut Vec<Refutation>) -> Evaluated<Ending> {
        let (program, known) = (self.program, self.given.len());
        let (culprit, finding) = self.blame(claim, !holds)?;
        let bindings =
            self.given[known..].iter().filter_map(|(local, held)| Some((*local, held.as_listed()?.clone()))).collect();
        trail.push(Refutation { culprit, bindings, finding: finding.clone() });
        match finding {
            _ if trail.len() > MAX_TRAIL => Ok(Ending::Plain),
            Finding::Membership { value, set, present, .. } => self.follow_member(value, set, present, trail),
            Finding::Sets { sides, surplus } => {
                let (owner, set) = (0..2).find_map(|n| Some((n, surplus[n].as_ref()?))).ok_or(Failure::Skipped)?;
                let value = set
                    .members(program[sides[0]].ty.element().unwrap_or(&Type::Error))
                    .next()
                    .ok_or(Failure::Skipped)?;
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
            Op::If(condition, then, otherwise) => {
                Ok(Some(if self.held(*condition)?.is_true() { *then } else { *otherwise }))
            }
            Op::Call(function, arguments) => {
                let (parameters, body) = program.function(*function);
                let values: Vec<Held> =
                    arguments.iter().map(|&argument| self.held(argument)).collect::<Evaluated<_>>()?;
                self.given.extend(parameters.iter().copied().zip(values));
                Ok(Some(body))
            }
            _ => Ok(None),
        }
    }

    /// Explains a value that is no set, at a place where it differs from `other`.
    fn follow_value(&mut self, id: NodeId, other: Option<&Held>, trail: &mut Vec<Refutation>) -> Evaluated<Ending> {
        let ty = &self.program[id].ty;
        let Some((unknowns, position, first)) = self.source(id)? else {
            return match (self.unfold(id)?, ty) {
                (Some(inner), Type::Bool) if other.is_none() => {
                    self.held(inner).and_then(|holds| self.follow_claim(inner, holds.is_true(), trail))
                }
                (Some(inner), _) => deeper(|| self.follow_value(inner, other, trail)),
                (None, _) => Ok(Ending::Plain),
            };
        };
        let (mut own, mut others) = (Vec::with_capacity(leaf_count(ty)?), Vec::new());
        push_leaves(&self.held(id)?.listed(ty, self.budget)?, ty, &mut own);
        if let Some(other) = other {
            push_leaves(&other.listed(ty, self.budget)?, ty, &mut others);
        }
        let leaf = (0..others.len()).find(|&leaf| own[leaf] != others[leaf]);
        self.argue(&unknowns, position, first + leaf.unwrap_or(0), leaf.map(|leaf| others[leaf])).map(Ending::System)
    }

    /// The fixpoint variable that an expression is, or is a part of.
    fn source(&mut self, id: NodeId) -> Evaluated<Option<Source>> {
        let program = self.program;
        let (whole, position) = match program[id].op {
            Op::Solution(item, position) => {
                let mut unknowns: Vec<Unknown> = stages(program, &program.system(item).equations).concat();
                unknowns.sort_by_key(|unknown| unknown.variable);
                return Ok(Some((unknowns, position, 0)));
            }
            Op::Fixpoint(sign, variable, body) => {
                return Ok(Some((vec![Unknown { variable, body, sign, priority: priority_from(0, sign) }], 0, 0)));
            }
            Op::Field(tuple, position) => (tuple, position),
            Op::Apply(map, key) => (map, self.list_given().and_then(|()| self.key(map, key))?),
            _ => return Ok(None),
        };
        let Some((unknowns, variable, first)) = self.source(whole)? else { return Ok(None) };
        let before: usize =
            (0..position).map(|part| leaf_count(part_type(&program[whole].ty, part))).sum::<Evaluated<_>>()?;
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
        let index = universe(&program[set].ty).ok().and_then(|_| value.index(element)).ok_or(Failure::Unsuited);
        if let Some((unknowns, position, first)) = self.source(set)? {
            return self.argue(&unknowns, position, first + index? as usize, None).map(Ending::System);
        }
        match &program[set].op {
            Op::Not(operand, _) => self.step_to(value, *operand, !present, trail),
            Op::Combine(_, operands) => {
                let mut deciding = Vec::new();
                for &operand in operands {
                    deciding.extend((self.held(operand)?.contains(&value, element) == present).then_some(operand));
                }
                let operand = *deciding
                    .iter()
                    .find(|&&operand| self.leads_to_solution(operand))
                    .or(deciding.first())
                    .ok_or(Failure::Skipped)?;
                match program[operand].op {
                    Op::Not(removed, _) => self.step_to(value, removed, !present, trail),
                    _ => self.step_to(value, operand, present, trail),
                }
            }
            Op::Comprehension(locals, condition) => {
                let parts = if locals.len() > 1 { value.parts().to_vec() } else { vec![value] };
                self.given.extend(locals.iter().copied().zip(parts.into_iter().map(Held::Listed)));
                self.follow_claim(*condition, present, trail)
            }
            &Op::Modal { lean, relation, operand } if (lean == Lean::Join) == present => {
                self.list_given()?;
                let (rows, targets, width, source) =
                    (self.set(relation)?, self.set(operand)?, universe(&program[operand].ty)?, index?);
                let row = rows
                    .iter()
                    .find(|row| row / width == source && targets.contains(row % width) == present)
                    .ok_or(Failure::Skipped)?;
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
        let (declared, game) = (self.listed_game(item)?, self.max_parity_game(item)?);
        let solution = game::solve(&game, &self.listing_settings(), &mut Default::default(), self.budget)?;
        let argument = Argument::find(start, usize::MAX, |&vertex| {
            self.budget.spend(8)?;
            Ok(solution.strategy(vertex).map_or_else(|| game.successors(vertex).to_vec(), |chosen| vec![chosen]))
        })?;
        let argument = argument
            .map(|vertex| Ok(Position { vertex, owner: game.owner(vertex), priority: declared.priority(vertex) }))?;
        Ok(Ending::Game { item, winner: solution.winner(start), argument })
    }
}
