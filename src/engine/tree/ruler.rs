//! A place in the ruler sequence 0 1 0 2 0 1 0 3 ..., which orders the children of succinct and Strahler trees.

/// The position, counted from 1, as a binary number of any length. The mark there is its number of trailing zeros.
#[derive(Clone, Debug, Default)]
pub(super) struct Ruler {
    low: u64,
    /// The set bits from 64 up, highest first.
    high: Vec<u32>,
}

impl Ruler {
    /// Moves to the next mark that is at least `least`, and returns it.
    #[inline]
    pub fn advance(&mut self, least: u32) -> u32 {
        if least < u64::BITS {
            self.low = (self.low | ((1 << least) - 1)).wrapping_add(1);
            if self.low != 0 {
                return self.low.trailing_zeros();
            }
        }
        self.low = 0;
        let mut mark = least.max(u64::BITS);
        while let Some(bit) = self.high.pop_if(|bit| *bit <= mark) {
            mark += u32::from(bit == mark);
        }
        self.high.push(mark);
        mark
    }

    pub fn position(&self) -> u64 {
        if self.high.is_empty() { self.low } else { u64::MAX }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigUint;

    #[test]
    fn it_counts_like_a_big_number() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut ruler, mut position) = (Ruler::default(), BigUint::ZERO);
        for _ in 0..5000 {
            let least = if random.bool() { random.u32(60..70) } else { random.u32(..140) };
            position = ((position >> least) + 1u32) << least;
            assert_eq!(Some(u64::from(ruler.advance(least))), position.trailing_zeros());
        }
    }
}
