//! Takes a binder's variables through the values that its plan allows.

use super::guard::{Column, Projection, Source, Sum, WalkPlan};
use super::interpreter::Interpreter;
use crate::ir::{LocalId, NodeId, Type};
use crate::runtime::deeper;
use crate::value::{Evaluated, Value, if_possible, listed_size, too_many_elements};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// A binder that would blindly try more combinations than this is refused.
const MAX_BLIND: f64 = (1u64 << 36) as f64;

pub(crate) struct Walk {
    plan: Rc<WalkPlan>,
    /// What is left to try for each variable that has a value.
    pending: Vec<Candidates>,
    started: bool,
}

/// Numbers of elements, ascending.
enum Candidates {
    Span(Range<u64>),
    /// The rows in `places`, less `base`.
    Listed {
        rows: Rc<[u64]>,
        places: Range<usize>,
        base: u64,
    },
}

impl Iterator for Candidates {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        match self {
            Candidates::Span(span) => span.next(),
            Candidates::Listed { rows, places, base } => places.next().map(|place| rows[place] - *base),
        }
    }
}

impl Candidates {
    fn len(&self) -> u64 {
        match self {
            Candidates::Span(span) => span.end.saturating_sub(span.start),
            Candidates::Listed { places, .. } => places.len() as u64,
        }
    }

    fn of(mut list: Vec<u64>) -> Candidates {
        list.sort_unstable();
        list.dedup();
        Candidates::Listed { places: 0..list.len(), rows: list.into(), base: 0 }
    }
}

impl Walk {
    pub fn new(interpreter: &mut Interpreter, binder: NodeId) -> Evaluated<Walk> {
        let program = interpreter.program;
        let plan = interpreter.plans.entry(binder).or_insert_with(|| Rc::new(WalkPlan::of(program, binder))).clone();
        if plan.blind > MAX_BLIND {
            return Err(too_many_elements(&program.row_type(program[binder].op.bound())).into());
        }
        Ok(Walk::along(plan))
    }

    /// Without a binder, there is one combination: that of no variables.
    pub fn through(interpreter: &mut Interpreter, binder: Option<NodeId>) -> Evaluated<Walk> {
        binder.map_or_else(|| Ok(Walk::unguarded(&[])), |binder| Walk::new(interpreter, binder))
    }

    /// Through all values, in order.
    pub fn unguarded(locals: &[LocalId]) -> Walk {
        Walk::along(Rc::new(WalkPlan { steps: locals.iter().map(|&local| (local, Source::All)).collect(), blind: 0.0 }))
    }

    fn along(plan: Rc<WalkPlan>) -> Walk {
        Walk { pending: Vec::with_capacity(plan.steps.len()), plan, started: false }
    }

    /// Binds the next combination; false when there is none.
    pub fn advance(&mut self, interpreter: &mut Interpreter) -> Evaluated<bool> {
        let program = interpreter.program;
        let mut descend = !std::mem::replace(&mut self.started, true);
        if self.plan.steps.is_empty() {
            return Ok(descend);
        }
        loop {
            interpreter.spend(4)?;
            if descend {
                let (local, source) = &self.plan.steps[self.pending.len()];
                let ty = &program[*local].ty;
                self.pending.push(interpreter.candidates(source, ty, listed_size(ty)?)?);
            }
            let Some(candidates) = self.pending.last_mut() else { return Ok(false) };
            let next = candidates.next();
            descend = next.is_some();
            let Some(index) = next else {
                self.pending.pop();
                continue;
            };
            let local = self.plan.steps[self.pending.len() - 1].0;
            interpreter.scope.bind(local, Value::at(index, &program[local].ty));
            if self.pending.len() == self.plan.steps.len() {
                return Ok(true);
            }
        }
    }
}

impl Interpreter<'_> {
    /// `None` if the node is open, or fails: the condition itself may well guard against that failure.
    fn value_if_known(&mut self, node: NodeId) -> Evaluated<Option<Value>> {
        if self.scope.is_open(&self.program[node]) { Ok(None) } else { if_possible(self.whole(node)) }
    }

    fn sum(&mut self, sum: &Sum) -> Evaluated<Option<i128>> {
        let mut total = i128::from(sum.constant);
        for &(term, subtracted) in &sum.terms {
            let Some(Value::Scalar(number)) = self.value_if_known(term)? else { return Ok(None) };
            total += if subtracted { -i128::from(number) } else { number.into() };
        }
        Ok(Some(total))
    }

    fn candidates(&mut self, source: &Source, ty: &Type, size: u64) -> Evaluated<Candidates> {
        let span = match source {
            Source::All => None,
            Source::Test(node, truth) => {
                self.value_if_known(*node)?.filter(|value| value.is_true() != *truth).map(|_| 0..0)
            }
            Source::Equal(node) => {
                self.value_if_known(*node)?.map(|value| value.index(ty).map_or(0..0, |index| index..index + 1))
            }
            Source::Bounded { sum, from, up_to } => self.sum(sum)?.map(|bound| {
                let low = if let Type::Range(range) = ty { range.low } else { 0 };
                let place = |number: i128| (number - i128::from(low)).clamp(0, size.into()) as u64;
                (if *from { place(bound) } else { 0 })..(if *up_to { place(bound + 1) } else { size })
            }),
            Source::Column(column) => return Ok(self.column(column, size)?.unwrap_or(Candidates::Span(0..size))),
            _ => return deeper(|| self.compound_candidates(source, ty, size)),
        };
        Ok(Candidates::Span(span.unwrap_or(0..size)))
    }

    fn compound_candidates(&mut self, source: &Source, ty: &Type, size: u64) -> Evaluated<Candidates> {
        let mut union = Vec::new();
        // Once a union is a good part of the domain, listing it gains nothing.
        let mut gather = |more: Candidates| {
            let small = (union.len() as u64).saturating_add(more.len()) <= (size / 2).min(1 << 24);
            small.then(|| union.extend(more)).is_some()
        };
        match source {
            Source::Each(sources) => {
                let (mut span, mut fewest) = (0..size, Candidates::Span(0..size));
                for source in sources {
                    let mut next = self.candidates(source, ty, size)?;
                    if let Candidates::Span(other) = next {
                        span = span.start.max(other.start)..span.end.min(other.end);
                        next = Candidates::Span(span.clone());
                    }
                    fewest = std::cmp::min_by_key(fewest, next, Candidates::len);
                    if fewest.len() == 0 {
                        break;
                    }
                }
                return Ok(fewest);
            }
            Source::Call(given, inner) => {
                let mut values = Vec::with_capacity(given.len());
                for &(_, argument) in given {
                    values.push(self.value_if_known(argument)?);
                }
                for (&(parameter, _), value) in given.iter().zip(values) {
                    match value {
                        Some(value) => self.scope.bind(parameter, value),
                        None => self.scope.open(parameter),
                    }
                }
                return self.candidates(inner, ty, size);
            }
            Source::Either(sources) => {
                for source in sources {
                    if !gather(self.candidates(source, ty, size)?) {
                        return Ok(Candidates::Span(0..size));
                    }
                }
            }
            Source::Through(plan, inner) => {
                let mut walk = Walk::along(plan.clone());
                while walk.advance(self)? {
                    if !gather(self.candidates(inner, ty, size)?) {
                        return Ok(Candidates::Span(0..size));
                    }
                }
            }
            _ => return self.candidates(source, ty, size),
        }
        Ok(Candidates::of(union))
    }

    fn column(&mut self, column: &Column, size: u64) -> Evaluated<Option<Candidates>> {
        let Some(Value::Set(relation)) = self.value_if_known(column.relation)? else { return Ok(None) };
        if self.program[column.relation].ty.element().and_then(Type::size).is_none() {
            return Ok(None);
        }
        let mut key = 0;
        for &(place, node) in &column.known {
            let Some(value) = self.value_if_known(node)? else { return Ok(None) };
            let Some(index) = value.index(&column.columns[place]) else { return Ok(Some(Candidates::Span(0..0))) };
            key = key * listed_size(&column.columns[place])? + index;
        }
        let mut cached = column.index.borrow_mut();
        cached.take_if(|projection| !Arc::ptr_eq(&projection.of, &relation));
        let projection = match &mut *cached {
            Some(projection) => projection,
            None => {
                self.spend(relation.len())?;
                self.budget.reserve(relation.len() * 16)?;
                cached.insert(Projection { rows: project(column, relation.iter())?, of: relation, cursor: 0 })
            }
        };
        let (rows, base) = (&projection.rows, key * size);
        let follows_last = rows[..projection.cursor].last().is_none_or(|&row| row < base)
            && rows.get(projection.cursor).is_none_or(|&row| row >= base);
        let start = if follows_last { projection.cursor } else { rows.partition_point(|&row| row < base) };
        let near = &rows[start..rows.len().min(start + 16)];
        let ahead = if near.last().is_some_and(|&row| row - base >= size) { near } else { &rows[start..] };
        projection.cursor = start + ahead.partition_point(|&row| row - base < size);
        Ok(Some(Candidates::Listed { rows: rows.clone(), places: start..projection.cursor, base }))
    }
}

fn project(column: &Column, rows: impl Iterator<Item = u64>) -> Evaluated<Rc<[u64]>> {
    let sizes = column.columns.iter().map(listed_size).collect::<Result<Vec<_>, _>>()?;
    let kept: Vec<usize> = column.known.iter().map(|known| known.0).chain([column.wanted]).collect();
    if kept.iter().copied().eq(0..sizes.len()) {
        return Ok(rows.collect());
    }
    let digits: Vec<(u64, u64)> =
        kept.into_iter().map(|place| (sizes[place + 1..].iter().product(), sizes[place])).collect();
    let mut rows: Vec<u64> =
        rows.map(|row| digits.iter().fold(0, |key, (unit, size)| key * size + row / unit % size)).collect();
    rows.sort_unstable();
    rows.dedup();
    Ok(rows.into())
}
