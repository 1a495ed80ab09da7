//! BDDs as an algebra.

use super::fixpoint::Unknown;
use super::formula::{Bit, Formulas};
use super::word::Word;
use super::{Diagrams, Members, Symbolic, Table};
use crate::budget::Stop;
use crate::engine::symbolic::Diagram;
use crate::eval::Walk;
use crate::ir::{Arithmetic, Comparison, ItemId, LatticeOp, Member, NodeId, Op, Query, Type, require_short};
use crate::lower::term::{Shared, Term};
use crate::lower::walk::Lowering;
use crate::lower::{Algebra, Modal, Sources, Visit};
use crate::value::{Answer, Evaluated, Failure, LeafOrder, Value, decode, if_possible, listed_size, unsuited, width};
use fixedbitset::FixedBitSet;
use num_bigint::BigInt;
use std::rc::Rc;

/// A longer literal is quicker to list than to compare member by member.
const MAX_COMPARED_MEMBERS: usize = 16;

impl<'b> Diagrams<'b> {
    /// `operation` must keep out what none of the sets holds.
    fn pointwise(
        &mut self,
        sets: &[&Symbolic<'b>],
        ty: &Type,
        operation: impl Fn(&Formulas, &Bit, &Bit) -> Result<Bit, Stop>,
    ) -> Evaluated<Members> {
        let row = self.fresh(ty.element().unwrap_or(ty))?;
        let first = self.on(sets[0], ty, &row)?;
        let members = sets[1..].iter().try_fold(first, |so_far, set| {
            Evaluated::Ok(operation(&self.formulas, &so_far, &self.on(set, ty, &row)?)?)
        })?;
        Ok(Members { row, members })
    }

    /// A function of two elements of a declared lattice, by its table.
    fn by_table<T>(
        &self,
        [a, b]: [&Word; 2],
        ty: &Type,
        select: &Select<T>,
        entry: impl Fn(u32, u32) -> T,
    ) -> Result<T, Stop> {
        let count = ty.size().unwrap_or(1) as usize;
        look_up(a, count, select, &|a| look_up(b, count, select, &|b| Ok(entry(a as u32, b as u32))))
    }
}

type Select<'s, T> = dyn Fn(&Bit, &T, &T) -> Result<T, Stop> + 's;

/// `entry` of the number that `index` is, or of any below `count` where it is none of those.
fn look_up<T>(
    index: &Word,
    count: usize,
    select: &Select<T>,
    entry: &dyn Fn(usize) -> Result<T, Stop>,
) -> Result<T, Stop> {
    let first = usize::try_from(&index.low).unwrap_or(0).min(count - 1);
    let mut level = (first..count)
        .take(1usize.checked_shl(index.bits.len() as u32).unwrap_or(usize::MAX))
        .map(entry)
        .collect::<Result<Vec<_>, _>>()?;
    for bit in &index.bits {
        let mut entries = level.into_iter();
        let pair = || entries.next().map(|low| entries.next().map(|high| select(bit, &high, &low)).unwrap_or(Ok(low)));
        level = std::iter::from_fn(pair).collect::<Result<_, _>>()?;
    }
    Ok(level.remove(0))
}

impl<'b> Lowering<'_, '_, Diagrams<'b>> {
    /// The entry of a listed map at `key`, among the keys whose rows begin with `code`, if there are any.
    fn entry_among(
        &mut self,
        map: &Symbolic<'b>,
        ty: &Type,
        key: &[Bit],
        code: &mut Vec<bool>,
    ) -> Evaluated<Option<Symbolic<'b>>> {
        let keys = ty.key().unwrap_or(ty);
        let Some(bit) = key.get(code.len()) else {
            let key = decode(keys, &mut code.iter().copied());
            return Ok(is_element(&key, keys).then(|| key.index(keys)).flatten().map(|place| map.part(place as usize)));
        };
        let mut halves = [None, None];
        for truth in [false, true]
            .into_iter()
            .filter(|truth| self.algebra.formulas.as_constant(bit) != Some(!truth))
            .collect::<Vec<_>>()
        {
            code.push(truth);
            halves[usize::from(truth)] = self.entry_among(map, ty, key, code)?;
            code.pop();
        }
        match halves {
            [Some(clear), Some(set)] => self.select(bit, &set, &clear, ty.part(0)).map(Some),
            [clear, set] => Ok(clear.or(set)),
        }
    }
}

impl<'b> Algebra for Diagrams<'b> {
    type Bit = Bit;
    type Number = Rc<Word>;
    type Set = Members;
    type Table = Shared<Table<'b>>;
    type Unknown = Unknown;

    const HAS_PARAMETERS: bool = true;

    fn constant(&self, truth: bool) -> Bit {
        self.formulas.constant(truth)
    }

    fn as_constant(&self, bit: &Bit) -> Option<bool> {
        self.formulas.as_constant(bit)
    }

    fn not(&mut self, bit: &Bit) -> Evaluated<Bit> {
        Ok(self.formulas.not(bit)?)
    }

    fn logic(&mut self, lattice_op: LatticeOp, bits: Vec<Bit>) -> Evaluated<Bit> {
        // All that is static first, so that it is combined only once.
        let (fixed, gates): (Vec<Bit>, Vec<Bit>) = bits.into_iter().partition(|bit| bit.fixed().is_some());
        let unit = self.formulas.constant(lattice_op == LatticeOp::Meet);
        Ok(fixed.iter().chain(&gates).try_fold(unit, |so_far, bit| self.formulas.combine(lattice_op, &so_far, bit))?)
    }

    fn choose(&mut self, condition: &Bit, then: &Bit, otherwise: &Bit) -> Evaluated<Bit> {
        Ok(self.formulas.ite(condition, then, otherwise)?)
    }

    fn number(&mut self, value: &Value) -> Evaluated<Rc<Word>> {
        Ok(Rc::new(Word::constant(value.number())))
    }

    fn bounds(word: &Rc<Word>) -> (Value, Value) {
        (word.low.clone().into(), word.high.clone().into())
    }

    fn arithmetic(&mut self, op: Arithmetic, a: &Rc<Word>, b: &Rc<Word>) -> Evaluated<Rc<Word>> {
        let result = a.apply(&self.formulas, op, b)?;
        require_short(&result.low).and(require_short(&result.high))?;
        Ok(Rc::new(result))
    }

    fn compare(&mut self, is_equality: bool, a: &Rc<Word>, b: &Rc<Word>, ty: &Type) -> Evaluated<Bit> {
        let formulas = &self.formulas;
        Ok(match ty.lattice() {
            _ if is_equality => a.equals(formulas, b)?,
            None => a.at_most(formulas, b)?,
            Some(lattice) => self.by_table([a, b], ty, &|bit, a, b| formulas.ite(bit, a, b), |a, b| {
                formulas.constant(lattice.below(a, b))
            })?,
        })
    }

    fn combine(&mut self, lattice_op: LatticeOp, numbers: Vec<Rc<Word>>, ty: &Type) -> Evaluated<Rc<Word>> {
        let select = |bit: &Bit, a: &Word, b: &Word| Word::select(&self.formulas, bit, a, b);
        let both = |a: Word, b: &Rc<Word>| match ty.lattice() {
            None => a.extreme(&self.formulas, b, lattice_op == LatticeOp::Join),
            Some(lattice) => {
                self.by_table([&a, b], ty, &select, |a, b| Word::constant(lattice.combine(lattice_op, a, b).into()))
            }
        };
        Ok(Rc::new(numbers[1..].iter().try_fold(Word::clone(&numbers[0]), both)?))
    }

    fn select(&mut self, condition: &Bit, [a, b]: [&Rc<Word>; 2], _: &Type) -> Evaluated<Rc<Word>> {
        Ok(Rc::new(Word::select(&self.formulas, condition, a, b)?))
    }

    fn fit(&mut self, word: &Rc<Word>, low: i64, high: i64, saturating: bool) -> Evaluated<Rc<Word>> {
        let (formulas, [low, high]) = (&self.formulas, [low, high].map(|end| Word::constant(end.into())));
        let within = |number: &BigInt| number.clamp(&low.low, &high.low).clone();
        Ok(Rc::new(match saturating {
            true => word.extreme(formulas, &high, false)?.extreme(formulas, &low, true)?,
            false => word.rebased(formulas, within(&word.low), within(&word.high))?,
        }))
    }

    fn delegates(lowering: &Lowering<Self>, id: NodeId) -> bool {
        let node = &lowering.program[id];
        node.scalar && !lowering.interpreter.scope.is_open(node)
    }

    /// What depends on no bound variable is built as if no binder were around, so that it is on the first tracks.
    fn build(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Symbolic<'b>> {
        let node = &lowering.program[id];
        if lowering.dependence(id).parametric {
            return lowering.build_here(id);
        }
        let none = FixedBitSet::with_capacity(lowering.algebra.taken.len());
        let outer = (std::mem::replace(&mut lowering.algebra.taken, none), std::mem::take(&mut lowering.frame.guards));
        let is_long_literal = matches!(&node.op, Op::Set(members) if members.len() > MAX_COMPARED_MEMBERS
            && node.ty.element().and_then(Type::size).is_some()
            && members.iter().all(|member| matches!(member, Member::One(one) if Self::delegates(lowering, *one))));
        let term = match is_long_literal {
            true => lowering.listed(id),
            false => lowering.build_here(id).or_else(|failure| match *failure {
                Failure::Unsuited { reason, suspicion: None }
                    if node.free.is_empty() && !lowering.algebra.needs_tracks =>
                {
                    let listed = if_possible(lowering.listed(id))?.map_or_else(|| unsuited(&reason), Ok)?;
                    lowering.algebra.notes.push(format!("a part was listed, since {reason}"));
                    Ok(listed)
                }
                _ => Err(failure),
            }),
        };
        (lowering.algebra.taken, lowering.frame.guards) = outer;
        term
    }

    fn query(lowering: &mut Lowering<Self>, model: ItemId, query: &Query) -> Evaluated<Answer> {
        match lowering.program.model(model).rules() {
            Some(rules) if !query.needs_solving() => lowering.set_by_rules(rules, query),
            _ => lowering.interpreter.environment.query(model, query),
        }
    }

    fn import(lowering: &mut Lowering<Self>, answer: &Answer, ty: &Type) -> Evaluated<Symbolic<'b>> {
        lowering.import_answer(answer, ty)
    }

    fn complement(lowering: &mut Lowering<Self>, set: &Symbolic<'b>, ty: &Type) -> Evaluated<Symbolic<'b>> {
        let all = Term::Set(lowering.algebra.everything(ty)?);
        lowering.algebra.pointwise(&[&all, set], ty, |formulas, all, set| formulas.minus(all, set)).map(Term::Set)
    }

    fn combine_sets(
        lowering: &mut Lowering<Self>,
        lattice_op: LatticeOp,
        sets: &[Symbolic<'b>],
        ty: &Type,
    ) -> Evaluated<Symbolic<'b>> {
        let row = lowering.algebra.fresh(ty.element().unwrap_or(ty))?;
        let members = sets.iter().map(|set| lowering.algebra.on(set, ty, &row)).collect::<Evaluated<_>>()?;
        Ok(Term::Set(Members { members: lowering.algebra.logic(lattice_op, members)?, row }))
    }

    fn select_set(
        lowering: &mut Lowering<Self>,
        condition: &Bit,
        sets: [&Symbolic<'b>; 2],
        ty: &Type,
    ) -> Evaluated<Symbolic<'b>> {
        lowering.algebra.pointwise(&sets, ty, |formulas, a, b| formulas.ite(condition, a, b)).map(Term::Set)
    }

    fn compare_sets(
        lowering: &mut Lowering<Self>,
        is_equality: bool,
        sets: [&Symbolic<'b>; 2],
        ty: &Type,
    ) -> Evaluated<Bit> {
        let offence =
            |formulas: &Formulas, a: &Bit, b: &Bit| if is_equality { formulas.xor(a, b) } else { formulas.minus(a, b) };
        let (Members { row, members }, formulas) =
            (lowering.algebra.pointwise(&sets, ty, offence)?, &lowering.algebra.formulas);
        Ok(formulas.not(&formulas.exists_and(&row, &members, &formulas.constant(true))?)?)
    }

    fn member(
        lowering: &mut Lowering<Self>,
        element: &Symbolic<'b>,
        set: &Symbolic<'b>,
        ty: &Type,
    ) -> Evaluated<Option<Bit>> {
        let Members { row, members } = lowering.algebra.members(set, ty)?;
        let Some((replacements, fits)) = lowering.replacing(&row, element, ty)? else { return Ok(None) };
        let formulas = &lowering.algebra.formulas;
        Ok(Some(formulas.and(&fits, &formulas.substitute(&members, &replacements)?)?))
    }

    fn count(lowering: &mut Lowering<Self>, set: &Symbolic<'b>, node: NodeId) -> Evaluated<Rc<Word>> {
        let Members { row, members } = lowering.algebra.members(set, &lowering.program[node].ty)?;
        let formulas = &lowering.algebra.formulas;
        if let Some(members) = members.fixed().filter(|_| !lowering.dependence(node).parametric) {
            return Ok(Rc::new(Word::constant(Diagram::export(formulas.bdds, members, &row)?.count().clone().into())));
        }
        let count = Word { low: 0.into(), high: 1.into(), bits: vec![members] }.sum_over(formulas, &row)?;
        let all =
            lowering.program[node].ty.element().and_then(Type::exact_size).map_or(count.high.clone(), BigInt::from);
        Ok(Rc::new(count.rebased(formulas, 0.into(), all)?))
    }

    fn converse(lowering: &mut Lowering<Self>, relation: &Symbolic<'b>, turned: &Type) -> Evaluated<Symbolic<'b>> {
        let columns = turned.element().unwrap_or(turned).columns();
        let Members { row, members } =
            lowering.algebra.members(relation, &Type::tuple(columns.iter().rev().cloned().collect()))?;
        let (first, second) = row.split_at(width(&columns[1]).unwrap_or(0) as usize);
        Ok(Term::Set(Members { row: [second, first].concat().into(), members }))
    }

    fn modal(lowering: &mut Lowering<Self>, modal: Modal<Self>) -> Evaluated<Symbolic<'b>> {
        let Modal { existential, relation, operand, types: [rows, targets, sources] } = modal;
        // The relation is the larger diagram, so it stays on its variables unless a bound local has them.
        let diagrams = &mut lowering.algebra;
        let row = match &relation {
            Term::Set(own) if !own.row.iter().any(|&variable| diagrams.taken.contains(variable as usize)) => {
                own.row.clone()
            }
            _ => diagrams.fresh(rows.element().unwrap_or(rows))?,
        };
        let (kept, contracted) = row.split_at(width(sources.element().unwrap_or(sources)).unwrap_or(0) as usize);
        let (edges, operand) = (diagrams.on(&relation, rows, &row)?, diagrams.on(&operand, targets, contracted)?);
        // A box fails where some successor is outside.
        let step = |lowering: &mut Lowering<Self>, is_box: bool| {
            let formulas = &lowering.algebra.formulas;
            let members = formulas.exists_and(contracted, &edges, &formulas.negated_if(is_box, &operand)?)?;
            let found = Term::Set(Members { row: kept.into(), members });
            if is_box { Self::complement(lowering, &found, sources) } else { Ok(found) }
        };
        let Sources::Owned(owned) = existential else { return step(lowering, matches!(existential, Sources::None)) };
        let (chosen, forced) = (step(lowering, false)?, step(lowering, true)?);
        let row = lowering.algebra.fresh(sources.element().unwrap_or(sources))?;
        let owned = lowering.algebra.on(&owned, sources, &row)?;
        Self::select_set(lowering, &owned, [&chosen, &forced], sources)
    }

    fn entry(
        lowering: &mut Lowering<Self>,
        map: &Symbolic<'b>,
        key: &Symbolic<'b>,
        ty: &Type,
    ) -> Evaluated<Symbolic<'b>> {
        let keys = ty.key().unwrap_or(ty);
        if keys.has_vertices() && !matches!(map, Term::Table(_)) {
            return (1..listed_size(keys)?).try_fold(map.part(0), |others, index| {
                let is_key = lowering.compare(Comparison::Equal, key, &Term::Known(Value::at(index, keys)), keys)?;
                lowering.select(&lowering.bit(&is_key), &map.part(index as usize), &others, ty.part(0))
            });
        }
        let Term::Table(table) = map else {
            let mut bits = Vec::new();
            lowering.spell(key, keys, &mut bits)?;
            return Ok(lowering.entry_among(map, ty, &bits, &mut Vec::new())?.unwrap_or_else(|| map.part(0)));
        };
        match lowering.replacing(&table.row, key, keys)? {
            Some((replacements, _)) => lowering.algebra.instantiate(&table.entry, ty.part(0), &replacements),
            // A key that is dynamic is one of all keys, so the entry is the join of the entries at that key alone.
            None => lowering.with_bound(keys, |lowering, bound| {
                let is_key = lowering
                    .compare(Comparison::Equal, &bound.element, key, keys)
                    .map(|is_key| lowering.bit(&is_key))?;
                let (range, entry) =
                    (lowering.algebra.formulas.and(&bound.valid, &is_key)?, lowering.entry(map, &bound.element, ty)?);
                lowering.over_all(LatticeOp::Join, &bound.row, &range, entry, ty.part(0))
            }),
        }
    }

    fn quantify<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        lattice_op: LatticeOp,
        ty: &Type,
        body: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Symbolic<'b>> {
        lowering.with_bound(ty, |lowering, bound| {
            body(lowering, bound.element.clone())
                .and_then(|term| lowering.over_all(lattice_op, &bound.row, &bound.valid, term, &Type::Bool))
        })
    }

    fn set_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        holds: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Symbolic<'b>> {
        lowering.with_bound(ty.element().unwrap_or(ty), |lowering, bound| {
            holds(lowering, bound.element.clone()).and_then(|holds| lowering.collect(bound, holds))
        })
    }

    fn map_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        entry: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Symbolic<'b>> {
        lowering.with_bound(ty.key().unwrap_or(ty), |lowering, bound| {
            Ok(Term::Table(Shared::new(Table {
                row: bound.row.clone(),
                entry: entry(lowering, bound.element.clone())?,
            })))
        })
    }

    fn binder(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Option<Symbolic<'b>>> {
        (!lowering.unrolls(id)).then(|| lowering.all_at_once(id)).transpose()
    }

    fn walk(lowering: &mut Lowering<Self>, binder: NodeId) -> Evaluated<Walk> {
        Ok(Walk::unguarded(lowering.program[binder].op.bound()))
    }

    fn unknown(lowering: &mut Lowering<Self>, ty: &Type, site: Option<NodeId>) -> Evaluated<(Symbolic<'b>, Unknown)> {
        lowering.new_unknown(ty, site)
    }

    fn define(lowering: &mut Lowering<Self>, block: usize, side: &Symbolic<'b>, ty: &Type) -> Evaluated<()> {
        let (shape, mut planes) = (lowering.frame.blocks[block].unknown.shape.clone(), Vec::new());
        lowering.push_planes(side, ty, &shape, &mut planes)?;
        lowering.frame.blocks[block].unknown.sides = planes;
        Ok(())
    }
}

/// Whether a value that was decoded from any row of bits is an element of `ty`.
fn is_element(value: &Value, ty: &Type) -> bool {
    match value {
        Value::Parts(parts) => parts.iter().enumerate().all(|(position, part)| is_element(part, ty.part(position))),
        Value::Scalar(number) => (LeafOrder::of(ty).bounds().0..=LeafOrder::of(ty).bounds().1).contains(number),
        _ => true,
    }
}
