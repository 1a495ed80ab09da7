//! The positions of the game, and the moves from one.

use super::claims::{Claim, Claims};
use super::doubt::{Cause, Doubt};
use super::evaluate::Evaluator;
use super::{Attached, ExprId, Slot, Value};
use crate::budget::Stop;
use crate::formats::equations::{Node, NodeId};
use crate::runtime::deeper;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub state: u32,
    pub claim: Claim,
    /// Of the claim's free variables, by its number among the [`Valuations`].
    pub valuation: u32,
}

impl Position {
    pub fn constant(truth: bool) -> Position {
        Position { state: 0, claim: Claim::MAX - Claim::from(truth), valuation: 0 }
    }

    pub fn as_constant(self) -> Option<bool> {
        [false, true].into_iter().find(|&truth| self == Position::constant(truth))
    }
}

#[derive(Default)]
pub(super) struct Valuations {
    numbers: FxHashMap<Arc<[Value]>, u32>,
    pub listed: Vec<Arc<[Value]>>,
    /// The one that is being put together.
    next: Vec<Value>,
}

impl Valuations {
    fn number(&mut self, values: impl Iterator<Item = Value>) -> u32 {
        self.next.clear();
        self.next.extend(values);
        self.numbers.get(&self.next[..]).copied().unwrap_or_else(|| {
            let (values, number) = (Arc::<[Value]>::from(&self.next[..]), self.listed.len() as u32);
            self.listed.push(values.clone());
            self.numbers.insert(values, number);
            number
        })
    }
}

pub(super) struct Move {
    pub to: Position,
    /// The label and the target of the model's step, if it takes one.
    pub step: Option<(u32, u32)>,
    /// Why the owner may not have this move.
    pub doubt: Option<Doubt>,
    /// The values for the quantifiers on the way, if they were asked for.
    pub chosen: Vec<(Slot, Value)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Game,
    Counterexample,
    /// The one state has a step for each label, and stands for any state. So no step is sure to be there.
    AnyState,
}

/// Finds the moves of one position. Where its owner would choose again, that is part of the same move.
pub(super) struct Mover<'m, 'a> {
    claims: &'m Claims<'a>,
    valuations: &'m mut Valuations,
    purpose: Purpose,
    state: u32,
    /// Whether Odd moves.
    pub all: bool,
    chosen: Vec<(Slot, Value)>,
    /// Without those that lose at once. One that surely wins at once is the only one.
    pub moves: Vec<Move>,
    is_won: bool,
}

impl<'m, 'a> Mover<'m, 'a> {
    pub fn new(claims: &'m Claims<'a>, valuations: &'m mut Valuations, purpose: Purpose) -> Self {
        Mover {
            claims,
            valuations,
            purpose,
            state: 0,
            all: false,
            chosen: Vec::new(),
            moves: Vec::new(),
            is_won: false,
        }
    }

    pub fn start(&mut self, evaluator: &mut Evaluator<'a>, state: u32) -> Result<Position, Stop> {
        let root = self.claims.formula.skeleton.root;
        let position = self.position(evaluator, state, root)?.ok().filter(|own| own.as_constant().is_none());
        Ok(position.unwrap_or_else(|| Position {
            state,
            claim: root,
            valuation: self.valuations.number([].into_iter()),
        }))
    }

    /// Gives the variables the values that they have in `position`.
    pub fn enter(&self, evaluator: &mut Evaluator<'a>, position: Position) {
        let values = self.valuations.listed[position.valuation as usize].iter();
        for (&slot, value) in self.claims.free[position.claim as usize].iter().zip(values) {
            evaluator.values[slot as usize] = value.clone();
        }
    }

    /// Finds the moves of the position that was entered, which is no constant.
    pub fn find(&mut self, evaluator: &mut Evaluator<'a>, position: Position) -> Result<(), Stop> {
        let equations = &self.claims.formula.skeleton.equations;
        let node = self.claims.equation(position.claim).map_or(position.claim, |own| equations[own as usize].body);
        self.all = self.claims.node(node).0.is_universal();
        (self.state, self.is_won) = (position.state, false);
        self.moves.clear();
        evaluator.hints.clear();
        self.gather(evaluator, node, None)
    }

    fn gather(&mut self, evaluator: &mut Evaluator<'a>, node: NodeId, doubt: Option<Doubt>) -> Result<(), Stop> {
        let (claims, state) = (self.claims, self.state);
        match claims.node(node) {
            (Node::Junction { all, operands }, Some(&Attached::Bind(slot))) if *all == self.all => {
                let mut look = |evaluator: &mut Evaluator<'a>| claims.look(evaluator, state, operands[0]);
                for case in evaluator.cases(slot, &claims.free[node as usize], *all, &mut look)? {
                    evaluator.values[slot as usize] = case.value.clone();
                    self.chosen.push((slot, case.value));
                    self.descend(evaluator, operands[0], doubt.or(case.doubt))?;
                    self.chosen.pop();
                }
                Ok(())
            }
            (Node::Junction { all, operands }, _) if *all == self.all => {
                operands.iter().try_for_each(|&operand| self.descend(evaluator, operand, doubt))
            }
            (Node::Modal { all, operand, .. }, _) if *all == self.all => {
                claims.steps(evaluator, state, node, &mut |evaluator, step, matches| {
                    self.add(evaluator, *operand, Some(step), doubt.or(matches.err()))?;
                    Ok(if self.is_won { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
                })
            }
            _ => self.add(evaluator, node, None, doubt),
        }
    }

    fn descend(&mut self, evaluator: &mut Evaluator<'a>, node: NodeId, doubt: Option<Doubt>) -> Result<(), Stop> {
        match self.claims.is_shared(node) {
            _ if self.is_won => Ok(()),
            true => self.add(evaluator, node, None, doubt),
            false => deeper(|| self.gather(evaluator, node, doubt)),
        }
    }

    fn add(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        node: NodeId,
        step: Option<(u32, u32)>,
        doubt: Option<Doubt>,
    ) -> Result<(), Stop> {
        let (to, doubt) = match self.position(evaluator, step.map_or(self.state, |step| step.1), node)? {
            Ok(to) => (to, doubt),
            // What may be true or false is a win that the owner may not have.
            Err(own) => (Position::constant(!self.all), doubt.or(Some(own))),
        };
        if to.as_constant() == Some(self.all) {
            return Ok(());
        }
        let is_sure = doubt.is_none() && (step.is_none() || self.purpose != Purpose::AnyState);
        if is_sure && to.as_constant().is_some() {
            self.is_won = true;
            self.moves.clear();
        }
        let chosen = if self.purpose == Purpose::Counterexample { self.chosen.clone() } else { Vec::new() };
        self.moves.push(Move { to, step, doubt, chosen });
        Ok(())
    }

    fn position(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        state: u32,
        node: NodeId,
    ) -> Result<Result<Position, Doubt>, Stop> {
        let (claims, earlier_hints) = (self.claims, evaluator.hints.len());
        let claim = match (claims.look(evaluator, state, node)?, claims.node(node)) {
            (truth @ Ok(_), _) | (truth, (Node::Constant(_), _)) => return Ok(truth.map(Position::constant)),
            (_, (Node::Variable(equation), Some(Attached::Arguments(arguments)))) => {
                return self.instance(evaluator, state, *equation, arguments);
            }
            (_, (Node::Variable(equation), _)) => claims.of_equation(*equation),
            _ => node,
        };
        evaluator.hints.truncate(earlier_hints);
        let values = claims.free[claim as usize].iter().map(|&slot| evaluator.values[slot as usize].clone());
        Ok(Ok(Position { state, claim, valuation: self.valuations.number(values) }))
    }

    fn instance(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        state: u32,
        equation: u32,
        arguments: &[ExprId],
    ) -> Result<Result<Position, Doubt>, Stop> {
        let (claim, parameters) = (self.claims.of_equation(equation), self.claims.formula.parameters_of(equation));
        let given = evaluator.values_of(arguments)?;
        for ((&slot, value), &argument) in parameters.iter().zip(&given).zip(arguments) {
            evaluator.line = evaluator.data[argument].line;
            // Estimates could get ever vaguer on the way round a fixpoint.
            let loose = value.find_loose(&mut |part| match part {
                Value::Estimate(estimate) => Some(evaluator.look_closer(&estimate.symbols)),
                Value::Unknown(doubt) if doubt.cause == Cause::TooLarge => Some(evaluator.doubt(Cause::Outgrown(slot))),
                Value::Unknown(doubt) => Some(*doubt),
                _ => None,
            });
            let sort = evaluator.data.sort_of(slot);
            if let Err(doubt) = loose.map_or_else(|| evaluator.require(value, sort), |doubt| Ok(Err(doubt)))? {
                return Ok(Err(doubt));
            }
        }
        let value =
            |slot: &Slot| parameters.binary_search(slot).map_or(&evaluator.values[*slot as usize], |at| &given[at]);
        let values = self.claims.free[claim as usize].iter().map(value).cloned();
        Ok(Ok(Position { state, claim, valuation: self.valuations.number(values) }))
    }
}
