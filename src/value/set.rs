//! A listed set, by the numbers of its elements.

use crate::budget::{Budget, Stop};
use crate::ir::Type;
use fixedbitset::FixedBitSet;

/// A bit for every element is refused past this many.
const MAX_DENSE: u64 = 1 << 32;

/// Bits where that takes no more room than a list, and a sorted list elsewhere.
#[derive(Clone, Debug)]
pub(crate) enum Set {
    Dense(FixedBitSet),
    Sparse(Vec<u64>),
}

/// The refusal to list the elements of `ty`.
pub(crate) fn too_many_elements(ty: &Type) -> Stop {
    let size = ty.exact_size().filter(|size| size.bits() <= 64);
    let count = size.map_or_else(|| format!("about 2^{:.0}", ty.information()), |size| size.to_string());
    Stop::too_large(
        format!("{} has too many elements to list: {count}", ty.blame()),
        "use smaller domains; only BDDs can do without listing, on `--backend symbolic` or `auto`",
    )
}

impl Set {
    pub const EMPTY: Set = Set::Sparse(Vec::new());

    /// `elements` are below `universe`, in any order.
    pub fn new(mut elements: Vec<u64>, universe: u64) -> Set {
        if universe / 64 <= elements.len() as u64 {
            let mut bits = FixedBitSet::with_capacity(universe as usize);
            elements.into_iter().for_each(|element| bits.insert(element as usize));
            return Set::Dense(bits);
        }
        elements.sort_unstable();
        elements.dedup();
        Set::Sparse(elements)
    }

    pub fn len(&self) -> u64 {
        match self {
            Set::Dense(bits) => bits.count_ones(..) as u64,
            Set::Sparse(list) => list.len() as u64,
        }
    }

    /// The words it takes, as a measure of the work in one pass over it.
    pub fn weight(&self) -> u64 {
        match self {
            Set::Dense(bits) => bits.len() as u64 / 64 + 1,
            Set::Sparse(list) => list.len() as u64 + 1,
        }
    }

    #[inline]
    pub fn contains(&self, element: u64) -> bool {
        match self {
            Set::Dense(bits) => bits.contains(element as usize),
            Set::Sparse(list) => list.binary_search(&element).is_ok(),
        }
    }

    /// Ascending.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        let (bits, list) = match self {
            Set::Dense(bits) => (Some(bits), &[][..]),
            Set::Sparse(list) => (None, &list[..]),
        };
        bits.into_iter().flat_map(FixedBitSet::ones).map(|element| element as u64).chain(list.iter().copied())
    }

    /// Its elements within a range, ascending.
    pub fn between(&self, range: std::ops::Range<u64>) -> impl Iterator<Item = u64> {
        let (tried, listed) = match self {
            Set::Dense(_) => (range, &[][..]),
            Set::Sparse(list) => {
                let place = |bound: u64| list.partition_point(|&element| element < bound);
                (0..0, &list[place(range.start)..place(range.end)])
            }
        };
        tried.filter(|&element| self.contains(element)).chain(listed.iter().copied())
    }

    pub fn is_subset(&self, other: &Set) -> bool {
        match (self, other) {
            (Set::Dense(a), Set::Dense(b)) => a.is_subset(b),
            _ => self.iter().all(|element| other.contains(element)),
        }
    }

    pub fn add(&mut self, other: &Set) {
        match (&mut *self, other) {
            (Set::Dense(a), Set::Dense(b)) => a.union_with(b),
            (Set::Dense(bits), Set::Sparse(list)) => list.iter().for_each(|&element| bits.insert(element as usize)),
            (Set::Sparse(_), Set::Dense(_)) => {
                let own = std::mem::replace(self, other.clone());
                self.add(&own);
            }
            (Set::Sparse(a), Set::Sparse(b)) => {
                let in_order = a.last() < b.first();
                a.extend(b);
                if !in_order {
                    // The stable sort merges the two runs in linear time.
                    a.sort();
                    a.dedup();
                }
            }
        }
    }

    pub fn keep(&mut self, other: &Set) {
        match (&mut *self, other) {
            (Set::Dense(a), Set::Dense(b)) => a.intersect_with(b),
            (Set::Sparse(list), _) => list.retain(|&element| other.contains(element)),
            (Set::Dense(_), Set::Sparse(_)) => {
                *self = Set::Sparse(other.iter().filter(|&element| self.contains(element)).collect())
            }
        }
    }

    pub fn remove(&mut self, other: &Set) {
        match (self, other) {
            (Set::Dense(a), Set::Dense(b)) => a.difference_with(b),
            (Set::Dense(bits), Set::Sparse(list)) => list.iter().for_each(|&element| bits.remove(element as usize)),
            (Set::Sparse(list), _) => list.retain(|&element| !other.contains(element)),
        }
    }

    pub fn complement(&self, element: &Type, budget: &Budget) -> Result<Set, Stop> {
        let universe = element.size().filter(|&size| size <= MAX_DENSE).ok_or_else(|| too_many_elements(element))?;
        budget.reserve(universe / 8)?;
        let mut all = FixedBitSet::with_capacity(universe as usize);
        all.insert_range(..);
        let mut all = Set::Dense(all);
        all.remove(self);
        budget.spend(all.weight())?;
        Ok(all)
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Set) -> bool {
        match (self, other) {
            (Set::Dense(a), Set::Dense(b)) => a.symmetric_difference_count(b) == 0,
            _ => self.iter().eq(other.iter()),
        }
    }
}

impl std::hash::Hash for Set {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.iter().for_each(|element| state.write_u64(element));
    }
}
