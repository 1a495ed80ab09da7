//! Which scalars of a program's elements are compared or computed with each other, and so belong side by side.

use crate::budget::{Budget, Stop};
use crate::ir::{ItemId, LocalId, NodeId, Op, Program, Type};
use crate::runtime::deeper;
use crate::value::{LeafOrder, parts, width};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A scalar in an element, by the names of the fields that lead to it and by its bounds. Keys of maps do not count.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub fields: Vec<String>,
    pub bounds: (i64, i64),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SlotId(pub usize);

/// Where the scalars of a value come from. A map has the origin of its entries.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    Nowhere,
    Slot(SlotId),
    Parts(Rc<[Origin]>),
}

#[derive(Default)]
pub(super) struct Flow {
    slots: FxHashMap<Slot, SlotId>,
    /// Union-find on the slots.
    leaders: Vec<SlotId>,
    locals: FxHashMap<LocalId, Origin>,
    calls: FxHashMap<(ItemId, Vec<Origin>), Origin>,
}

/// The components of a tuple that is no declared domain have no names: they are columns, and share their slots.
pub(super) fn field_name(ty: &Type, position: usize) -> Option<String> {
    let Type::Product(product) = ty.plain() else { return None };
    let is_relation = product.components.iter().all(|column| parts(column).is_some());
    let numbered = product.name.as_ref().filter(|_| !is_relation).map(|_| position.to_string());
    product.fields.as_ref().map(|fields| fields[position].name.clone()).or(numbered)
}

impl Flow {
    /// Slots are numbered in the order they are met.
    pub fn slot(&mut self, fields: &[String], ty: &Type) -> SlotId {
        let slot = Slot { fields: fields.to_vec(), bounds: LeafOrder::of(ty).bounds() };
        *self.slots.entry(slot).or_insert_with(|| *self.leaders.push_mut(SlotId(self.leaders.len())))
    }

    pub fn leader(&mut self, mut slot: SlotId) -> SlotId {
        while self.leaders[slot.0] != slot {
            self.leaders[slot.0] = self.leaders[self.leaders[slot.0].0];
            slot = self.leaders[slot.0];
        }
        slot
    }

    pub fn into_slots(self) -> FxHashMap<Slot, SlotId> {
        self.slots
    }

    /// The origin of an element that a row of variables spells.
    fn of_type(&mut self, ty: &Type, fields: &[String]) -> Origin {
        let ty = ty.plain();
        match ty {
            Type::Product(_) => {
                let part =
                    |position| self.of_type(ty.part(position), &[fields, field_name(ty, position).as_slice()].concat());
                Origin::Parts((0..ty.columns().len()).map(part).collect())
            }
            Type::Map(map) => self.of_type(&map.value, fields),
            // A single bit has nothing to be interleaved with.
            Type::Set(_) | Type::Bool => {
                self.slot(fields, &Type::Bool);
                Origin::Nowhere
            }
            _ => Origin::Slot(self.slot(fields, ty)),
        }
    }

    fn unite(&mut self, a: Origin, b: Origin) -> Origin {
        match (a, b) {
            (Origin::Slot(a), Origin::Slot(b)) => {
                let (a, b) = (self.leader(a), self.leader(b));
                self.leaders[a.max(b).0] = a.min(b);
                Origin::Slot(a.min(b))
            }
            (Origin::Parts(a), Origin::Parts(b)) => {
                Origin::Parts(a.iter().zip(&*b).map(|(a, b)| self.unite(a.clone(), b.clone())).collect())
            }
            (Origin::Nowhere, other) | (other, _) => other,
        }
    }

    fn unite_all(&mut self, origins: Vec<Origin>) -> Origin {
        origins.into_iter().fold(Origin::Nowhere, |all, next| self.unite(all, next))
    }

    /// Relates an origin to the rows of a set or a table over `ty`.
    fn stored(&mut self, origin: Origin, ty: Option<&Type>) {
        if let Some(rows) = ty.map(|ty| self.of_type(ty, &[])) {
            self.unite(origin, rows);
        }
    }

    /// Follows the numbers through an expression, and through each function that it calls with other arguments.
    pub fn follow(&mut self, program: &Program, id: NodeId, budget: &Budget) -> Result<(), Stop> {
        self.origin(program, id, budget).map(drop)
    }

    fn origin(&mut self, program: &Program, id: NodeId, budget: &Budget) -> Result<Origin, Stop> {
        let node = &program[id];
        budget.spend(8)?;
        if let Op::Let(binding) = &node.op {
            let origin = deeper(|| self.origin(program, binding.value, budget))?;
            self.locals.insert(binding.local, origin);
            return deeper(|| self.origin(program, binding.body, budget));
        }
        for &local in node.op.ranging() {
            let origin = self.of_type(&program[local].ty, &[]);
            self.locals.insert(local, origin);
        }
        let mut operands = node
            .op
            .children()
            .into_iter()
            .map(|child| deeper(|| self.origin(program, child, budget)))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(match &node.op {
            Op::Local(local) => self.locals.get(local).cloned().unwrap_or(Origin::Nowhere),
            Op::Tuple(_) => Origin::Parts(operands.into()),
            Op::Field(_, position) if let Origin::Parts(parts) = &operands[0] => parts[*position].clone(),
            Op::Call(function, _) => {
                let (call, (parameters, body)) = ((*function, operands), program.function(*function));
                if let Some(result) = self.calls.get(&call) {
                    return Ok(result.clone());
                }
                self.locals.extend(parameters.iter().copied().zip(call.1.iter().cloned()));
                let result = deeper(|| self.origin(program, body, budget))?;
                self.calls.entry(call).or_insert(result).clone()
            }
            Op::Apply(map, _) => {
                self.stored(
                    operands.remove(1),
                    program[*map].ty.key().filter(|key| width(&program[*map].ty).is_none() && key.is_finite()),
                );
                operands.remove(0)
            }
            Op::In(_, set) => {
                self.stored(operands.remove(0), program[*set].ty.element());
                Origin::Nowhere
            }
            Op::If(..) | Op::Match(..) => self.unite_all(operands.split_off(1)),
            // Whatever else takes numbers, relates them.
            _ => match (self.unite_all(operands), &node.ty) {
                (_, Type::Bool) => Origin::Nowhere,
                (origin, Type::Set(element)) => {
                    self.stored(origin, Some(element));
                    Origin::Nowhere
                }
                (origin, _) => origin,
            },
        })
    }
}
