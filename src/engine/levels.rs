//! Priorities renumbered without gaps.

/// Each priority's level: the least numbering that keeps parity and order.
pub(crate) struct Levels {
    pub of: Vec<u32>,
    /// One more than the highest level.
    pub count: u32,
}

impl Levels {
    /// Neighbours of one parity share a level.
    pub fn new(priorities: impl ExactSizeIterator<Item = u64> + Clone) -> Levels {
        Levels::number(priorities, false)
    }

    /// Different priorities get different levels.
    pub fn distinct(priorities: impl ExactSizeIterator<Item = u64> + Clone) -> Levels {
        Levels::number(priorities, true)
    }

    fn number(priorities: impl ExactSizeIterator<Item = u64> + Clone, distinct: bool) -> Levels {
        let Some(highest) = priorities.clone().max() else { return Levels { of: Vec::new(), count: 0 } };
        let (mut level, mut previous) = (0, None);
        let mut level_of_next = |priority: u64| {
            level += u32::from(distinct && previous.replace(priority).is_some_and(|previous| previous != priority));
            level += (level ^ priority as u32) & 1;
            level
        };
        let of = if highest <= 2 * priorities.len() as u64 + 64 {
            let mut table = vec![0; highest as usize + 1];
            priorities.clone().for_each(|priority| table[priority as usize] = 1);
            for (priority, entry) in table.iter_mut().enumerate().filter(|(_, entry)| **entry != 0) {
                *entry = level_of_next(priority as u64);
            }
            priorities.map(|priority| table[priority as usize]).collect()
        } else {
            let mut sorted: Vec<(u64, u32)> = priorities.zip(0..).collect();
            sorted.sort_unstable_by_key(|&(priority, _)| priority);
            let mut of = vec![0; sorted.len()];
            sorted.into_iter().for_each(|(priority, index)| of[index as usize] = level_of_next(priority));
            of
        };
        Levels { of, count: level + 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_close_and_parities_stay() {
        assert_eq!(Levels::new([5, 0, 2, 8, 7].into_iter()).of, [1, 0, 0, 2, 1]);
        assert_eq!(Levels::distinct([5, 0, 2, 8, 7].into_iter()).of, [3, 0, 2, 6, 5]);
        let wide = Levels::new([u64::MAX, 3, 1 << 40, 3].into_iter());
        assert_eq!((wide.of, wide.count), (vec![3, 1, 2, 1], 4));
    }
}
