//! A result as it is kept: listed where that is cheap, and else as decision diagrams or as the entries asked for.

use super::encoding::{decode, plane_count};
use super::failure::{Evaluated, unsuited};
use super::leaves::LeafOrder;
use super::listed::{Value, part_count, universe};
use super::set::{Set, too_many_elements};
use crate::budget::Budget;
use crate::engine::symbolic::Diagram;
use crate::ir::{ItemId, LatticeOp, MAX_KEYS, Type};
use crate::runtime::lock;
use crate::value::row_of;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

/// A set or map from BDDs is listed if it has at most this many elements or keys, since every route can use that.
const MAX_LISTED_AT_ONCE: u32 = 1 << 7;
/// The keys of a map can be gone through only if they have numbers, which this many vertices get for it.
const MAX_NUMBERED_KEYS: u64 = 1 << 22;
/// A set from BDDs is never listed past this many elements.
const MAX_LISTED: u32 = 1 << 28;

#[derive(Clone)]
pub(crate) enum Answer {
    Listed(Value),
    Set(Arc<Diagram>),
    /// A tuple or map, some of whose parts are not listed.
    Parts(Arc<[Answer]>),
    /// A map, by its planes (see [`plane_count`]).
    Table(Arc<[Arc<Diagram>]>),
    OnDemand(Arc<Instances>),
}

/// What is known of the solution of an equation for a family.
pub(crate) struct Instances {
    /// The system and the equation that give the other entries, if they may be asked for.
    pub source: Option<(ItemId, usize)>,
    pub solved: Mutex<FxHashMap<Value, Value>>,
    /// Set once something has needed all of it.
    pub whole: OnceLock<Answer>,
}

impl Instances {
    pub fn new(source: Option<(ItemId, usize)>, solved: FxHashMap<Value, Value>) -> Arc<Instances> {
        Arc::new(Instances { source, solved: Mutex::new(solved), whole: OnceLock::new() })
    }
}

/// An answer that stands among listed values. Only its identity can be compared.
#[derive(Clone)]
pub(crate) struct Family(pub Arc<Answer>);

impl PartialEq for Family {
    fn eq(&self, other: &Family) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::hash::Hash for Family {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a family")
    }
}

impl From<Value> for Answer {
    fn from(value: Value) -> Answer {
        if let Value::Family(Family(answer)) = value { Answer::clone(&answer) } else { Answer::Listed(value) }
    }
}

impl Answer {
    /// A value of `ty` from its planes.
    pub fn of_planes(planes: &[Arc<Diagram>], ty: &Type, budget: &Budget) -> Evaluated<Answer> {
        let (ty, mut numbered) = (ty.plain(), Ok(()));
        if let Some(key) = ty.key() {
            key.each_space(&mut |space| {
                numbered = numbered.clone().and_then(|()| space.list_diagram(MAX_NUMBERED_KEYS, budget))
            });
        }
        numbered?;
        let (answer, size) = match ty {
            Type::Set(element) => (Answer::Set(planes[0].clone()), element.size().map(|_| planes[0].count().clone())),
            Type::Map(map) => (
                Answer::Table(planes.into()),
                map.key.size().filter(|_| !map.value.has_collection()).map(BigUint::from),
            ),
            Type::Product(product) => {
                let mut rest = planes;
                let part = |ty| Answer::of_planes(rest.split_off(..plane_count(ty)).unwrap_or_default(), ty, budget);
                return Ok(Answer::of_parts(product.components.iter().map(part).collect::<Evaluated<_>>()?));
            }
            _ if let Some(lattice) = ty.lattice() => {
                let below = lattice.irreducibles.iter().zip(planes).filter(|(_, plane)| plane.count().bits() > 0);
                let join = below.fold(lattice.bot, |join, (&part, _)| lattice.combine(LatticeOp::Join, join, part));
                return Ok(Answer::Listed(Value::Scalar(join.into())));
            }
            _ => {
                let below = BigInt::from(planes[0].count().clone()) - u8::from(!matches!(ty, Type::Bool));
                return Ok(Answer::Listed((below + LeafOrder::of(ty).bounds().0).into()));
            }
        };
        match size.filter(|size| *size <= MAX_LISTED_AT_ONCE.into()) {
            Some(_) => answer.listed(ty, budget).map(Answer::Listed),
            None => Ok(answer),
        }
    }

    /// The set of one element, of a type that need not be listed.
    pub fn singleton(member: &Value, element: &Type) -> Answer {
        Answer::Set(Arc::new(Diagram::of_row(&row_of(member, element))))
    }

    pub fn of_parts(parts: Vec<Answer>) -> Answer {
        let listed: Option<Arc<[Value]>> = parts.iter().map(|part| part.as_listed().cloned()).collect();
        listed.map_or_else(|| Answer::Parts(parts.into()), |parts| Answer::Listed(Value::Parts(parts)))
    }

    /// The value with all its elements listed, if there is room. A family stays as it is.
    pub fn listed(&self, ty: &Type, budget: &Budget) -> Evaluated<Value> {
        let ty = ty.plain();
        match self {
            Answer::Listed(value) => Ok(value.clone()),
            Answer::Set(diagram) => {
                let (universe, element) = (universe(ty)?, ty.element().unwrap_or(ty));
                let count = u32::try_from(diagram.count()).ok().filter(|&count| count <= MAX_LISTED);
                let count = count.ok_or_else(|| too_many_elements(element))?;
                budget.reserve(u64::from(count) * 8)?;
                let mut elements = Vec::new();
                diagram.each_row(budget, |row| {
                    elements.extend(decode(element, &mut row.iter().copied()).index(element))
                })?;
                Ok(Set::new(elements, universe).into())
            }
            _ if ty.is_family() => Ok(Value::Family(Family(Arc::new(self.clone())))),
            _ => {
                let part = |position| self.part(position, ty, budget)?.listed(ty.part(position), budget);
                Ok(Value::Parts((0..part_count(ty, budget)?).map(part).collect::<Evaluated<_>>()?))
            }
        }
    }

    /// The component of a tuple, or the entry of a map at the key with that number.
    pub fn part(&self, position: usize, ty: &Type, budget: &Budget) -> Evaluated<Answer> {
        match self {
            Answer::Listed(value) => Ok(value.parts()[position].clone().into()),
            Answer::Parts(parts) => Ok(parts[position].clone()),
            _ => self
                .entry(&Value::at(position as u64, ty.key().unwrap_or(ty)), ty, budget)?
                .map_or_else(|| unsuited("an entry is not solved"), Ok),
        }
    }

    /// The entry of a map that is not listed; `None` if it has yet to be solved.
    pub fn entry(&self, key: &Value, ty: &Type, budget: &Budget) -> Evaluated<Option<Answer>> {
        match self {
            Answer::OnDemand(instances) if let Some(whole) = instances.whole.get() => whole.entry(key, ty, budget),
            Answer::OnDemand(instances) => Ok(lock(&instances.solved).get(key).cloned().map(Answer::from)),
            Answer::Table(planes) => {
                let row = row_of(key, ty.key().unwrap_or(ty));
                budget.spend(16 * row.len() as u64)?;
                let planes: Vec<_> = planes.iter().map(|plane| Arc::new(plane.under(&row))).collect();
                Answer::of_planes(&planes, ty.part(0), budget).map(Some)
            }
            _ => key.index(ty.key().unwrap_or(ty)).map(|position| self.part(position as usize, ty, budget)).transpose(),
        }
    }

    /// The keys of a map in order, with their values: all of them, or those that have been asked for.
    pub fn entries<'a>(&'a self, ty: &'a Type) -> Box<dyn Iterator<Item = (Value, Answer)> + 'a> {
        let key_type = ty.key().unwrap_or(ty);
        if let Answer::OnDemand(instances) = self
            && instances.whole.get().is_none()
        {
            let mut solved: Vec<_> =
                lock(&instances.solved).iter().map(|(key, value)| (key.clone(), value.clone().into())).collect();
            solved.sort_by_cached_key(|(key, _)| row_of(key, key_type));
            return Box::new(solved.into_iter());
        }
        let (keys, budget) =
            ((0..key_type.size().unwrap_or(u64::MAX)).map(|index| Value::at(index, key_type)), Budget::unlimited());
        Box::new(keys.map_while(move |key| Some((key.clone(), self.entry(&key, ty, &budget).ok()??))))
    }

    /// The components of a tuple.
    pub fn components<'a>(&'a self, ty: &'a Type) -> impl Iterator<Item = (Answer, &'a Type)> {
        let budget = Budget::unlimited();
        ty.columns()
            .iter()
            .enumerate()
            .map_while(move |(position, own)| Some((self.part(position, ty, &budget).ok()?, own)))
    }

    /// Whether [`Answer::entries`] gives all entries of a map, in a time that one can wait for.
    pub fn has_all_entries(&self, ty: &Type) -> bool {
        !matches!(self, Answer::OnDemand(_)) && !ty.has_more_keys_than(MAX_KEYS)
    }

    /// Whether every set and map in it can be written out, with at most `limit` elements in a set that is not listed.
    pub fn is_printable(&self, ty: &Type, limit: u64) -> bool {
        let ty = ty.plain();
        match self {
            _ if ty.has_more_keys_than(MAX_KEYS) => false,
            Answer::Listed(value) => value.gap().is_none(),
            Answer::Parts(parts) => {
                parts.iter().enumerate().all(|(position, part)| part.is_printable(ty.part(position), limit))
            }
            Answer::Set(diagram) => *diagram.count() <= limit.into(),
            Answer::Table(planes) => {
                !ty.part(0).has_collection()
                    || planes.iter().all(|plane| *plane.count() <= limit.into())
                        && !ty.part(0).has_more_keys_than(MAX_KEYS)
            }
            Answer::OnDemand(_) => false,
        }
    }

    /// The same value, listed if that can be done: all members of a list come faster than those of a diagram.
    pub fn for_printing(&self, ty: &Type, budget: &Budget) -> Answer {
        self.listed(ty, budget).map_or_else(|_| self.clone(), Answer::from)
    }

    pub fn as_listed(&self) -> Option<&Value> {
        if let Answer::Listed(value) = self { Some(value) } else { None }
    }

    pub fn is_true(&self) -> bool {
        self.as_listed().is_some_and(Value::is_true)
    }

    /// The elements of a set; 0 for any other value.
    pub fn count(&self) -> BigUint {
        match self {
            Answer::Listed(Value::Set(set)) => set.len().into(),
            Answer::Set(diagram) => diagram.count().clone(),
            _ => BigUint::ZERO,
        }
    }

    /// Whether a set of `element` has `member`.
    pub fn contains(&self, member: &Value, element: &Type) -> bool {
        match self {
            _ if !member.fits(element) => false,
            Answer::Listed(value) => {
                element.size().and_then(|_| member.index(element)).is_some_and(|index| value.set().contains(index))
            }
            Answer::Set(diagram) => diagram.contains(&row_of(member, element)),
            _ => false,
        }
    }

    /// The rest of each row of a relation that begins with `key`. The types are those of the key and of the rest.
    pub fn image(&self, key: &Value, [keys, rest]: [&Type; 2]) -> Answer {
        let (Answer::Listed(Value::Set(rows)), Some((key, width))) =
            (self, keys.size().and_then(|_| key.index(keys)).zip(rest.size()))
        else {
            let Answer::Set(diagram) = self else { return Answer::Listed(Set::EMPTY.into()) };
            return Answer::Set(Arc::new(diagram.under(&row_of(key, keys))));
        };
        Answer::Listed(
            Set::new(rows.between(key * width..(key + 1) * width).map(|row| row - key * width).collect(), width).into(),
        )
    }

    /// All elements of a set, in order. For a small set this is quicker than `members`.
    pub fn all_members(&self, element: &Type, budget: &Budget) -> Evaluated<Vec<Value>> {
        let Answer::Set(diagram) = self else { return Ok(self.members(element).collect()) };
        let mut rows = Vec::new();
        diagram.each_row(budget, |row| rows.push(row.to_vec()))?;
        rows.sort_unstable();
        Ok(rows.into_iter().map(|row| decode(element, &mut row.into_iter())).collect())
    }

    /// The elements of a set of `element`, in the order of their type.
    pub fn members<'a>(&'a self, element: &'a Type) -> Box<dyn Iterator<Item = Value> + 'a> {
        match self {
            Answer::Listed(value) => Box::new(value.set().iter().map(|index| Value::at(index, element))),
            Answer::Set(diagram) => Box::new(diagram.rows().map(|row| decode(element, &mut row.into_iter()))),
            _ => Box::new(std::iter::empty()),
        }
    }
}
