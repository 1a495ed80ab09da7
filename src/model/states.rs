//! The reachable states of a model by rules, each packed into a row of bits and found again through a flat hash table.

use crate::budget::{Budget, Stop};
use std::sync::OnceLock;

/// States are numbered in 32 bits, and a table of twice as many slots must fit too.
pub(crate) const MAX_STATES: usize = 1 << 31;
const EMPTY: u32 = u32::MAX;
/// How many states are looked up together, and the fewest that are worth a second thread.
const WARMED: usize = 512;
const LEAST_SHARED: usize = 1 << 12;

/// A stretch of at most 64 bits in a row. Bits count from the highest of the first word, so rows sort as words do.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    pub offset: usize,
    pub width: u32,
}

impl Bits {
    #[inline]
    pub fn read(self, row: &[u64]) -> u64 {
        let (word, skip) = (self.offset / 64, self.offset as u32 % 64);
        match skip + self.width {
            _ if self.width == 0 => 0,
            ..=64 => row[word] << skip >> (64 - self.width),
            end => row[word] << skip >> (64 - self.width) | row[word + 1] >> (128 - end),
        }
    }

    /// The code of a number, if 0 stands for `low`, cut to these bits.
    #[inline]
    pub fn code(self, number: i64, low: i64) -> u64 {
        number.wrapping_sub(low) as u64 & u64::MAX.unbounded_shr(64 - self.width)
    }

    /// Sets the bits that `code` has, and clears none.
    #[inline]
    pub fn add(self, row: &mut [u64], code: u64) {
        let word = self.offset / 64;
        match self.offset as u32 % 64 + self.width {
            _ if self.width == 0 => {}
            end @ ..=64 => row[word] |= code << (64 - end),
            end => {
                row[word] |= code >> (end - 64);
                row[word + 1] |= code << (128 - end);
            }
        }
    }
}

/// Rows of `words` words each, one after the other.
pub(crate) struct Rows {
    pub words: usize,
    pub all: Vec<u64>,
}

impl Rows {
    pub fn new(words: usize) -> Rows {
        Rows { words, all: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        if self.words == 1 { self.all.len() } else { self.all.len() / self.words }
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u64] {
        &self.all[number * self.words..][..self.words]
    }

    /// Appends a row of zeros, to be filled.
    pub fn push_blank(&mut self) -> &mut [u64] {
        let start = self.all.len();
        self.all.resize(start + self.words, 0);
        &mut self.all[start..]
    }

    pub fn between(&self, numbers: std::ops::Range<usize>) -> &[u64] {
        &self.all[numbers.start * self.words..numbers.end * self.words]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u64]> {
        self.all.chunks_exact(self.words)
    }

    /// Both must be sorted. It works from the back, so it needs no third list.
    fn merged(mut self, other: Rows) -> Rows {
        let (words, mut own, mut theirs) = (self.words, self.all.len(), other.all.len());
        self.all.resize(own + theirs, 0);
        while theirs > 0 {
            let (to, next) = (own + theirs - words, &other.all[theirs - words..theirs]);
            let is_own = own > 0 && self.all[own - words..own] > *next;
            (own, theirs) = if is_own { (own - words, theirs) } else { (own, theirs - words) };
            (0..words).for_each(|word| self.all[to + word] = if is_own { self.all[own + word] } else { next[word] });
        }
        self
    }
}

#[inline]
fn hash(row: &[u64]) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64| (hash ^ hash >> 32).wrapping_mul(ODD);
    mix(row.iter().fold(0, |hash, word| mix(hash ^ word)))
}

/// The numbers of rows, by open addressing. At most half of the slots are used.
struct Slots(Vec<u32>);

impl Slots {
    fn of(rows: &Rows, room: usize) -> Slots {
        let mut slots = Slots(vec![EMPTY; (2 * room).next_power_of_two().max(16)]);
        for (number, row) in (0..).zip(rows.iter()) {
            let mut slot = slots.home(row);
            while slots.0[slot] != EMPTY {
                slot = (slot + 1) & (slots.0.len() - 1);
            }
            slots.0[slot] = number;
        }
        slots
    }

    #[inline]
    fn home(&self, row: &[u64]) -> usize {
        (hash(row) >> (64 - self.0.len().trailing_zeros())) as usize
    }

    /// The row's number, or else the free slot for it.
    #[inline]
    fn find(&self, rows: &Rows, row: &[u64]) -> Result<u32, usize> {
        let mut slot = self.home(row);
        loop {
            match self.0[slot] {
                EMPTY => return Err(slot),
                number if rows.get(number as usize).iter().zip(row).all(|(a, b)| a == b) => return Ok(number),
                _ => slot = (slot + 1) & (self.0.len() - 1),
            }
        }
    }

    /// Touches the memory that finding these rows will need. No load waits for another, so their cache misses overlap.
    fn warm(&self, rows: &Rows, wanted: &[u64]) {
        let numbers: Vec<u32> = wanted.chunks_exact(rows.words).map(|row| self.0[self.home(row)]).collect();
        let first_words = numbers.iter().filter_map(|&number| rows.all.get(number as usize * rows.words));
        std::hint::black_box(first_words.fold(0, |all, word| all ^ word));
    }
}

/// The states that have been met, spread by their hashes over shards that threads can fill apart.
pub(crate) struct Visited {
    shards: Vec<Shard>,
}

/// Aligned so that no two share a cache line.
#[repr(align(128))]
struct Shard {
    rows: Rows,
    slots: Slots,
}

/// States that may be new, by their shards.
pub(crate) struct Found(Vec<Rows>);

/// How many states each shard had at some time.
pub(crate) type Tally = Vec<usize>;

impl Found {
    #[inline]
    pub fn add(&mut self, rows: &Rows) {
        if let [only] = &mut self.0[..] {
            return only.all.extend_from_slice(&rows.all);
        }
        for row in rows.iter() {
            // The high half of the hash is for the slot.
            let shard = (hash(row) as u32 as usize * self.0.len()) >> 32;
            row.iter().for_each(|&word| self.0[shard].all.push(word));
        }
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Rows::len).sum()
    }
}

impl Shard {
    fn take_in(&mut self, found: &Rows, budget: &Budget) -> Result<(), Stop> {
        for batch in found.all.chunks(WARMED * found.words) {
            let room = self.rows.len() + batch.len() / found.words;
            if 2 * room > self.slots.0.len() {
                self.slots.0 = Vec::new();
                budget.reserve(16 * room as u64)?;
                self.slots = Slots::of(&self.rows, room);
            }
            self.slots.warm(&self.rows, batch);
            for row in batch.chunks_exact(found.words) {
                if let Err(slot) = self.slots.find(&self.rows, row) {
                    self.slots.0[slot] = self.rows.len() as u32;
                    self.rows.all.extend_from_slice(row);
                }
            }
        }
        Ok(())
    }
}

impl Visited {
    pub fn new(words: usize, shards: usize) -> Visited {
        let shard = |_| Shard { rows: Rows::new(words), slots: Slots::of(&Rows::new(words), 0) };
        Visited { shards: (0..shards).map(shard).collect() }
    }

    pub fn nothing_found(&self) -> Found {
        Found(self.shards.iter().map(|shard| Rows::new(shard.rows.words)).collect())
    }

    /// Empties what was found into the shards.
    pub fn take_in(&mut self, found: &mut [&mut Found], budget: &Budget) -> Result<(), Stop> {
        let more: usize = found.iter().map(|found| found.len()).sum();
        if self.len() + more > MAX_STATES {
            return Err(Stop::too_large(
                format!("more than {MAX_STATES} states cannot be listed"),
                "use smaller domains, or `--backend symbolic`",
            ));
        }
        let fill = |(number, shard): (usize, &mut Shard), budget: &Budget| {
            found.iter().try_for_each(|found| shard.take_in(&found.0[number], budget))
        };
        let mut shards = self.shards.iter_mut().enumerate();
        match more < LEAST_SHARED {
            true => shards.try_for_each(|shard| fill(shard, budget))?,
            false => drop(budget.try_map(shards, fill)?),
        }
        found.iter_mut().flat_map(|found| &mut found.0).for_each(|rows| rows.all.clear());
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| shard.rows.len()).sum()
    }

    pub fn tally(&self) -> Tally {
        self.shards.iter().map(|shard| shard.rows.len()).collect()
    }

    /// Replaces `rows` with at most `most` of the states that were met between two tallies, and moves the first past them.
    pub fn next_between(&self, from: &mut [usize], to: &[usize], most: usize, rows: &mut Rows) {
        rows.all.clear();
        for ((shard, from), &to) in self.shards.iter().zip(from).zip(to) {
            let end = to.min(*from + most - rows.len());
            rows.all.extend_from_slice(shard.rows.between(std::mem::replace(from, end)..end));
        }
    }

    pub fn into_table(self, budget: &Budget) -> StateTable {
        let sorted = budget.map(self.shards, |shard, _| StateTable::new(shard.rows).rows);
        let merged = sorted.into_iter().reduce(|one, other| one.merged(other));
        StateTable { rows: merged.expect("there is a shard"), slots: OnceLock::new() }
    }

    pub fn bytes(&self) -> usize {
        self.shards.iter().map(|shard| 8 * shard.rows.all.len() + 4 * shard.slots.0.len()).sum()
    }
}

/// States numbered in the order of their type, which is the same however they were found.
pub(crate) struct StateTable {
    pub rows: Rows,
    slots: OnceLock<Slots>,
}

impl StateTable {
    /// The rows must be distinct.
    pub fn new(mut rows: Rows) -> StateTable {
        if rows.words == 1 {
            rows.all.sort_unstable();
        } else {
            let mut sorted: Vec<&[u64]> = rows.iter().collect();
            sorted.sort_unstable();
            rows.all = sorted.concat();
        }
        StateTable { rows, slots: OnceLock::new() }
    }

    fn slots(&self) -> &Slots {
        self.slots.get_or_init(|| Slots::of(&self.rows, self.rows.len()))
    }

    pub fn number(&self, row: &[u64]) -> Option<u32> {
        self.slots().find(&self.rows, row).ok()
    }

    /// The numbers of rows that are all here.
    pub fn numbers(&self, wanted: &Rows, numbers: &mut Vec<u32>) {
        let slots = self.slots();
        slots.warm(&self.rows, &wanted.all);
        numbers.clear();
        numbers.extend(wanted.iter().map(|row| slots.find(&self.rows, row).expect("a successor is reachable")));
    }
}
