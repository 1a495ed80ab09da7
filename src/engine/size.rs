//! The number of vertices of a subgame, as far as a tree depends on it.

/// Exact below 2^64. Above, only the binary length is kept and stands for the largest number of that length,
/// which is safe: a tree for more vertices is universal for fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Size {
    bits: u32,
    saturated: u64,
}

impl Size {
    #[inline]
    pub fn exact(count: u64) -> Size {
        Size { bits: u64::BITS - count.leading_zeros(), saturated: count }
    }

    /// The largest size that has `bits` binary digits.
    pub fn with_bits(bits: u32) -> Size {
        Size { bits, saturated: 1u64.checked_shl(bits).map_or(u64::MAX, |power| power - 1) }
    }

    pub fn bits(self) -> u32 {
        self.bits
    }

    /// The count, or `u64::MAX` for more. No loop gets that far.
    pub fn saturated(self) -> u64 {
        self.saturated
    }

    pub fn half(self) -> Size {
        if self.bits > u64::BITS { Size::with_bits(self.bits - 1) } else { Size::exact(self.saturated / 2) }
    }
}
