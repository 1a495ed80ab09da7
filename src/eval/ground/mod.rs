//! Grounding: evaluates a system's sides with its variables unknown, which leaves a circuit.
//!
//! Whatever is too awkward or too large for that is `Unsuited`, and is solved as a black box instead.

mod scalar;
mod sets;
mod term;

use super::circuit::{Circuit, Reach, Wire};
use super::failure::{Evaluated, unsuited};
use super::interpreter::Interpreter;
use super::leaves::leaf_count;
use super::scope::Memo;
use super::system::{Unknown, priority_from};
use super::value::{Value, part_count};
use super::walk::Walk;
use crate::check::Type;
use crate::check::core::{Fold, ItemId, Lean, LocalId, NodeId, Op, Program, deeper};
use crate::syntax::ast::Sign;
use rustc_hash::FxHashMap;
use std::ops::Range;
use term::Term;

/// Gates and operands in one circuit, unless the memory limit asks for fewer.
const MAX_CIRCUIT: u64 = 1 << 29;
/// What a gate or operand costs in all, through to the solved game.
const BYTES_PER_WIRE: u64 = 32;

pub(super) struct Grounded {
    pub circuit: Circuit,
    pub reach: Reach,
    /// The first so many inputs are the leaves of the system's own variables; local fixpoints follow.
    pub own: usize,
    /// For each input.
    pub priorities: Vec<u32>,
    pub blocks: Vec<Block>,
}

/// The leaves of one variable. A local fixpoint has a block for each time it is reached.
#[derive(Clone)]
pub(super) struct Block {
    pub variable: LocalId,
    pub sign: Sign,
    pub inputs: Range<usize>,
    /// For a local fixpoint, the number of others around it.
    depth: Option<u32>,
}

impl Block {
    /// The blocks of a system without local fixpoints.
    pub fn in_a_row(program: &Program, unknowns: &[Unknown]) -> Evaluated<Vec<Block>> {
        let mut end = 0;
        let block = |&Unknown { variable, sign, .. }: &Unknown| {
            let start = end;
            end += leaf_count(&program[variable].ty)?;
            Ok(Block { variable, sign, inputs: start..end, depth: None })
        };
        unknowns.iter().map(block).collect()
    }
}

struct Grounder<'i, 'a> {
    interpreter: &'i mut Interpreter<'a>,
    circuit: Circuit,
    /// What the open locals stand for.
    terms: FxHashMap<LocalId, Term>,
    memo: Memo<Term>,
    blocks: Vec<Block>,
    depth: u32,
    limit: usize,
}

pub(super) fn system(interpreter: &mut Interpreter, unknowns: &[Unknown]) -> Evaluated<Grounded> {
    let mut grounder = Grounder::new(interpreter);
    for unknown in unknowns {
        grounder.declare(unknown.variable, unknown.sign, None)?;
    }
    let own = grounder.circuit.inputs.len();
    for (block, unknown) in unknowns.iter().enumerate() {
        grounder.define(block, unknown.body)?;
    }
    let Grounder { circuit, blocks, interpreter, .. } = grounder;
    // Local fixpoints are further, inner equations. Each depth gets two priorities, so that its dual has one too.
    let depths = blocks.iter().filter_map(|block| Some(block.depth? + 1)).max().unwrap_or(0);
    let mut priorities = Vec::with_capacity(circuit.inputs.len());
    for (position, block) in blocks.iter().enumerate() {
        let priority = match block.depth {
            Some(depth) => priority_from(2 * (depths - 1 - depth), block.sign),
            None => 2 * depths + unknowns[position].priority,
        };
        priorities.resize(block.inputs.end, priority);
    }
    let mut reach = Reach::new(&circuit, own, interpreter.budget)?;
    if !reach.is_regular(&circuit) {
        // The sides are monotone, but local fixpoints may only join them as equations if they stay so.
        if circuit.inputs.len() > own && !circuit.is_monotone(&reach, interpreter.budget)? {
            return unsuited();
        }
        reach.forget_polarities();
    }
    (0..priorities.len()).for_each(|input| priorities[input] ^= u32::from(reach.flips_input(&circuit, input)));
    Ok(Grounded { circuit, reach, own, priorities, blocks })
}

/// The leaves of `side`, a value of `ty`, in a circuit whose first inputs are the leaves of `locals`.
pub(super) fn side(
    interpreter: &mut Interpreter,
    locals: &[LocalId],
    side: NodeId,
    ty: &Type,
) -> Evaluated<(Circuit, Vec<Wire>)> {
    let mut grounder = Grounder::new(interpreter);
    for &local in locals {
        grounder.open(local)?;
    }
    let (term, mut outputs) = (grounder.term(side)?, Vec::new());
    grounder.push_wires(&term, ty, &mut outputs)?;
    Ok((grounder.circuit, outputs))
}

impl<'i, 'a> Grounder<'i, 'a> {
    fn new(interpreter: &'i mut Interpreter<'a>) -> Self {
        let limit =
            interpreter.budget.memory_limit().map_or(MAX_CIRCUIT, |bytes| MAX_CIRCUIT.min(bytes / BYTES_PER_WIRE))
                as usize;
        Grounder {
            interpreter,
            circuit: Circuit::new(),
            terms: FxHashMap::default(),
            memo: Memo::new(),
            blocks: Vec::new(),
            depth: 0,
            limit,
        }
    }

    /// Accounts for `wires` that are about to be made.
    #[inline]
    fn make_room(&mut self, wires: u64) -> Evaluated<()> {
        if wires.saturating_add(self.circuit.size() as u64) > self.limit as u64 {
            return unsuited();
        }
        Ok(self.interpreter.spend(wires + 1)?)
    }

    /// Binds a local to new inputs.
    fn open(&mut self, local: LocalId) -> Evaluated<Term> {
        let ty = &self.interpreter.program[local].ty;
        self.make_room(leaf_count(ty)? as u64)?;
        self.unknown(ty).inspect(|term| self.bind(local, term.clone()))
    }

    fn declare(&mut self, variable: LocalId, sign: Sign, depth: Option<u32>) -> Evaluated<Term> {
        let first = self.circuit.inputs.len();
        self.open(variable)
            .inspect(|_| self.blocks.push(Block { variable, sign, inputs: first..self.circuit.inputs.len(), depth }))
    }

    fn define(&mut self, block: usize, body: NodeId) -> Evaluated<()> {
        let (term, mut wires) = (self.term(body)?, Vec::new());
        self.push_wires(&term, &self.interpreter.program[self.blocks[block].variable].ty, &mut wires)?;
        self.circuit.inputs[self.blocks[block].inputs.clone()]
            .iter_mut()
            .zip(wires)
            .for_each(|(input, wire)| input.definition = wire);
        Ok(())
    }

    fn bind(&mut self, local: LocalId, term: Term) {
        let scope = &mut self.interpreter.scope;
        match term {
            Term::Known(value) => scope.bind(local, value),
            _ if scope.get(local).is_none() && self.terms.get(&local).is_some_and(|old| old.is_identical(&term)) => {}
            _ => {
                scope.open(local);
                self.terms.insert(local, term);
            }
        }
    }

    fn is_open(&self, id: NodeId) -> bool {
        self.interpreter.scope.is_open(&self.interpreter.program[id])
    }

    fn truth(&mut self, id: NodeId) -> Evaluated<Wire> {
        Ok(self.term(id)?.bit())
    }

    fn term(&mut self, id: NodeId) -> Evaluated<Term> {
        if !self.is_open(id) {
            return self.interpreter.value(id).map(Term::Known);
        }
        self.make_room(1)?;
        if !self.interpreter.results.remembered.contains(id.index()) {
            return deeper(|| self.build(id));
        }
        if let Some(term) = self.memo.get(id, &self.interpreter.program[id], &self.interpreter.scope) {
            return Ok(term.clone());
        }
        let term = deeper(|| self.build(id))?;
        self.memo.insert(id, term.clone(), &self.interpreter.scope);
        Ok(term)
    }

    fn build(&mut self, id: NodeId) -> Evaluated<Term> {
        let program = self.interpreter.program;
        let ty = &program[id].ty;
        match &program[id].op {
            Op::Local(local) => self.terms.get(local).cloned().map_or_else(unsuited, Ok),
            Op::Call(function, arguments) => self.call(*function, arguments),
            Op::Tuple(components) => {
                Ok(Term::Parts(components.iter().map(|&part| self.term(part)).collect::<Evaluated<_>>()?))
            }
            Op::Field(tuple, position) => Ok(self.term(*tuple)?.part(*position)),
            Op::Lambda(_, body) => {
                let mut values = Vec::with_capacity(part_count(ty, self.interpreter.budget)?);
                let mut walk = Walk::new(self.interpreter, id)?;
                while walk.advance(self.interpreter)? {
                    values.push(self.term(*body)?);
                }
                Ok(Term::Parts(values.into()))
            }
            Op::Apply(map, key) => self.apply(*map, *key, ty),
            Op::Combine(lean, operands) => {
                let mut terms = Vec::with_capacity(operands.len());
                for &operand in operands {
                    terms.push(self.term(operand)?);
                    if decides(*lean, terms.last(), ty) {
                        break;
                    }
                }
                self.combine(*lean, &terms, ty)
            }
            Op::Fold(fold) => self.fold(id, fold),
            Op::Not(operand, _) if matches!(ty, Type::Bool) => Ok(Term::from(!self.truth(*operand)?)),
            Op::Compare(comparison, left, right) => {
                let (a, b) = (self.term(*left)?, self.term(*right)?);
                self.compare(*comparison, &a, &b, &program[*left].ty).map(Term::from)
            }
            Op::Arithmetic(first, rest) => {
                let mut result = self.term(*first)?;
                for &(op, operand) in rest {
                    result = match (result, self.term(operand)?) {
                        (Term::Known(a), Term::Known(b)) => {
                            Term::Known(self.interpreter.arithmetic(op, &a, &b, operand)?)
                        }
                        (a, b) => self.arithmetic(op, &a, &b)?,
                    };
                }
                Ok(result)
            }
            Op::Fit(operand) => self.term(*operand).and_then(|term| self.fit(term, ty)),
            Op::Clamp(operand) => self.term(*operand).and_then(|term| self.clamp(term, ty)),
            Op::If(condition, then, otherwise) => match self.truth(*condition)? {
                Wire::TRUE => self.term(*then),
                Wire::FALSE => self.term(*otherwise),
                condition => {
                    let (a, b) = (self.term(*then)?, self.term(*otherwise)?);
                    self.select(condition, &a, &b, ty)
                }
            },
            Op::Match(subject, arms) => {
                let (term, mut cases) = (self.term(*subject)?, Vec::new());
                for (pattern, arm) in arms {
                    match self.matches(pattern, &term, &program[*subject].ty)? {
                        Wire::FALSE => {}
                        condition => cases.push((condition, self.term(*arm)?)),
                    }
                    if matches!(cases.last(), Some((Wire::TRUE, _))) {
                        break;
                    }
                }
                self.first_of(cases, ty)
            }
            &Op::Fixpoint(_, variable, body) if !program[body].mentions(variable) => self.term(body),
            &Op::Fixpoint(sign, variable, body) => {
                let block = self.blocks.len();
                let term = self.declare(variable, sign, Some(self.depth))?;
                self.depth += 1;
                self.define(block, body)?;
                self.depth -= 1;
                Ok(term)
            }
            _ => self.set_operation(id),
        }
    }

    fn call(&mut self, function: ItemId, arguments: &[NodeId]) -> Evaluated<Term> {
        self.interpreter.require_sound(function)?;
        let (parameters, body) = self.interpreter.program.function(function);
        let terms: Vec<Term> = arguments.iter().map(|&argument| self.term(argument)).collect::<Evaluated<_>>()?;
        parameters.iter().zip(terms).for_each(|(&parameter, term)| self.bind(parameter, term));
        self.term(body)
    }

    fn apply(&mut self, map: NodeId, key: NodeId, ty: &Type) -> Evaluated<Term> {
        let (values, Type::Map(map_type)) = (self.term(map)?, &self.interpreter.program[map].ty) else {
            return unsuited();
        };
        if !self.is_open(key) {
            return Ok(values.part(self.interpreter.key(map, key)?));
        }
        let cases = self.possibilities(key, &map_type.key)?;
        self.first_of(cases.into_iter().map(|(index, condition)| (condition, values.part(index))).collect(), ty)
    }

    /// The term of the first case whose condition holds; one always does.
    fn first_of(&mut self, mut cases: Vec<(Wire, Term)>, ty: &Type) -> Evaluated<Term> {
        let Some((_, last)) = cases.pop() else { return unsuited() };
        cases.iter().rev().try_fold(last, |rest, (condition, term)| self.select(*condition, term, &rest, ty))
    }

    fn fold(&mut self, id: NodeId, fold: &Fold) -> Evaluated<Term> {
        let ty = &self.interpreter.program[id].ty;
        let start = fold.start.map(|start| self.term(start)).transpose()?;
        let mut terms: Vec<Term> = start.iter().cloned().collect();
        let mut walk = Walk::new(self.interpreter, id)?;
        let may_stop_early = !self.interpreter.program[id].fallible;
        while !(may_stop_early && decides(fold.lean, terms.last(), ty)) && walk.advance(self.interpreter)? {
            let term = match (fold.filter.map_or(Ok(Wire::TRUE), |filter| self.truth(filter))?, &start) {
                (Wire::FALSE, _) => continue,
                (Wire::TRUE, _) => self.term(fold.body)?,
                (condition, Some(start)) => {
                    // Combined with the start first, the body is plainly on one side of it.
                    let body = self.term(fold.body)?;
                    let body = self.combine(fold.lean, &[body, start.clone()], ty)?;
                    self.select(condition, &body, start, ty)?
                }
                (_, None) => return unsuited(),
            };
            if !decides(fold.lean.dual(), Some(&term), ty) {
                terms.push(term);
            }
        }
        self.combine(fold.lean, &terms, ty)
    }
}

/// Whether `term` is the truth value that settles an `or` or an `and`.
fn decides(lean: Lean, term: Option<&Term>, ty: &Type) -> bool {
    matches!((term, ty), (Some(Term::Known(value)), Type::Bool) if *value == Value::from(lean == Lean::Join))
}
