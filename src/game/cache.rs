//! On a large game nearly all the time goes to waiting for memory. Loads that do not depend on each other overlap, so
//! the hot loops work in batches and first load, in tight loops, what a batch is about to need.

/// From this many vertices, a game no longer fits in the processor's cache. Tests take the same paths on small games.
pub(super) const LARGE: usize = if cfg!(test) { 100 } else { 1 << 17 };
pub(super) const BATCH: u32 = if cfg!(test) { 8 } else { 256 };

/// Loads values only to have them in the cache.
#[inline(always)]
pub(super) fn warm(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
