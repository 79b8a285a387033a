//! One pattern's entry in a database, packed so that a lookup seldom reads more than one cache line of a large array.

/// The value of a pattern that can never be solved.
pub(crate) const DEAD: u32 = u16::MAX as u32;

/// The most regions whose values fit in an entry, and the bits of each.
pub(super) const PACKED_REGIONS: usize = 5;
pub(super) const VALUE_BITS: usize = 9;

/// Stands for `DEAD` in an entry. All other values there are smaller.
pub(super) const PACKED_DEAD: u32 = (1 << VALUE_BITS) - 1;

pub(super) const SHAPE_SHIFT: usize = PACKED_REGIONS * VALUE_BITS;
const OVERFLOWS: u64 = 1 << 63;

/// The number of a pattern's shape, and its value for each region of that shape. If those do not fit, the entry holds
/// the shape and the offset of the values in an overflow array.
#[derive(Clone, Copy)]
pub(super) struct Entry(pub u64);

impl Entry {
    /// An entry whose values are all dead, if it can hold them.
    #[inline(always)]
    pub fn packed(shape: u32, regions: usize) -> Option<Self> {
        let fits = regions <= PACKED_REGIONS && u64::from(shape) < OVERFLOWS >> SHAPE_SHIFT;
        fits.then_some(Self(u64::from(shape) << SHAPE_SHIFT | ((1 << SHAPE_SHIFT) - 1)))
    }

    pub fn overflowing(shape: u32, offset: u32) -> Self {
        Self(OVERFLOWS | u64::from(shape) << 32 | u64::from(offset))
    }

    /// Where the values are in the overflow array, unless they are here.
    #[inline(always)]
    pub fn offset(self) -> Option<usize> {
        (self.0 & OVERFLOWS != 0).then_some(self.0 as u32 as usize)
    }

    #[inline(always)]
    pub fn shape(self) -> u32 {
        (if self.0 & OVERFLOWS == 0 { self.0 >> SHAPE_SHIFT } else { (self.0 ^ OVERFLOWS) >> 32 }) as u32
    }

    /// A value of an entry that holds its values.
    #[inline(always)]
    pub fn value(self, region: usize) -> u32 {
        self.0.wrapping_shr((VALUE_BITS * region) as u32) as u32 & PACKED_DEAD
    }

    /// The entry with `value` for a region that was dead.
    #[inline(always)]
    pub fn with_value(self, region: usize, value: u32) -> Self {
        Self(self.0 ^ u64::from(PACKED_DEAD ^ value) << (VALUE_BITS * region))
    }
}
