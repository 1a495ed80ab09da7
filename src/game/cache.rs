//! On a large game nearly all the time goes to waiting for memory. Loads that do not depend on each other overlap, so
//! the hot loops work in batches and first load, in tight loops, what a batch is about to need.

/// Loads values only to have them in the cache.
#[inline(always)]
pub(super) fn warm(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
