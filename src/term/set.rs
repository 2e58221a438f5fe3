//! Sets of one language's constructors.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use serde::{Deserialize, Serialize};

use super::Constructor;

/// `a | b` is the union, `a & b` the intersection and `a - b` the difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct ConstructorSet(u128);

impl ConstructorSet {
    /// The most constructors that a language can have, its instructions included.
    pub const CAPACITY: u8 = u128::BITS as u8;
    pub const EMPTY: Self = Self(0);
    pub const ALL: Self = Self(u128::MAX);

    /// The constructor that has this [`Constructor::bit`].
    #[inline]
    pub const fn of_bit(bit: u8) -> Self {
        Self(1 << (bit % Self::CAPACITY))
    }

    #[inline]
    pub fn contains_bit(self, bit: u8) -> bool {
        self.intersects(Self::of_bit(bit))
    }

    #[inline]
    pub fn contains(self, constructor: &Constructor) -> bool {
        self.contains_bit(constructor.bit)
    }

    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_subset_of(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// All the other constructors.
    pub fn complement(self) -> Self {
        Self::ALL - self
    }

    pub fn bits(self) -> impl Iterator<Item = u8> {
        (0..Self::CAPACITY).filter(move |bit| self.contains_bit(*bit))
    }
}

impl From<u64> for ConstructorSet {
    fn from(low_bits: u64) -> Self {
        Self(low_bits.into())
    }
}

impl FromIterator<Self> for ConstructorSet {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::EMPTY, BitOr::bitor)
    }
}

impl<'c> FromIterator<&'c Constructor> for ConstructorSet {
    fn from_iter<I: IntoIterator<Item = &'c Constructor>>(constructors: I) -> Self {
        constructors.into_iter().map(Constructor::set).collect()
    }
}

impl BitOr for ConstructorSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for ConstructorSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for ConstructorSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for ConstructorSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// A list, since many readers of JSON would round a number of 128 bits. Releases up to 0.1.5 wrote one of 64.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Bits(Vec<u8>),
    Mask(u64),
}

impl From<Stored> for ConstructorSet {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Bits(bits) => bits.into_iter().map(Self::of_bit).collect(),
            Stored::Mask(mask) => mask.into(),
        }
    }
}

impl From<ConstructorSet> for Stored {
    fn from(set: ConstructorSet) -> Self {
        Self::Bits(set.bits().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(bits: &[u8]) -> ConstructorSet {
        bits.iter().copied().map(ConstructorSet::of_bit).collect()
    }

    #[test]
    fn constructors_past_the_first_64_are_told_apart() {
        let (a, b) = (set(&[1, 65, 127]), set(&[1, 63]));
        assert_eq!((a & b, a - b, (a | b).len()), (set(&[1]), set(&[65, 127]), 4));
        assert!(set(&[65]).is_subset_of(a) && !set(&[65]).intersects(b) && a.complement().contains_bit(63));
    }

    #[test]
    fn a_set_is_stored_as_a_list_and_an_old_mask_still_reads() {
        assert_eq!(serde_json::to_string(&set(&[0, 100])).unwrap(), "[0,100]");
        let read = |text| serde_json::from_str::<ConstructorSet>(text).unwrap();
        assert_eq!([read("[0,100]"), read("5")], [set(&[0, 100]), set(&[0, 2])]);
    }
}
