//! One machine word that holds a small integer, a pointer to a shared bignum, or an atom.
//!
//! An enum does this safely in two words, but results then travel through memory, not in registers: one word
//! measured 6 to 13% faster over whole campaigns.
#![allow(unsafe_code)]

use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::sync::Arc;

use num_bigint::BigInt;

/// The low bits tell which: `1` for an integer of 63 bits, `10` for an atom, and `00` for a pointer.
///
/// Only `shared` and `clone` make a word that ends in `00`, and each such word owns one count of its `Arc`.
pub(super) struct Word(NonZeroU64);

const SMALL: NonZeroU64 = NonZeroU64::MIN;
const ATOM: NonZeroU64 = NonZeroU64::new(0b10).unwrap();

impl Word {
    pub const ZERO: Self = Self(SMALL);
    pub const ONE: Self = Self(SMALL.saturating_add(2));

    /// `None` if `n` needs all 64 bits.
    #[inline(always)]
    pub fn small(n: i64) -> Option<Self> {
        n.checked_add(n).map(Self::doubled)
    }

    /// The integer that is half of `twice`, rounded down.
    #[inline(always)]
    pub fn doubled(twice: i64) -> Self {
        Self(SMALL | twice as u64)
    }

    #[inline(always)]
    pub const fn atom(number: u64) -> Self {
        Self(ATOM.saturating_add(number << 2))
    }

    pub fn shared(n: BigInt) -> Self {
        // An `Arc` aligns its contents as it does its counts, which leaves the two low bits clear.
        const { assert!(align_of::<BigInt>() >= 4) };
        let address = Arc::into_raw(Arc::new(n)).expose_provenance();
        Self(NonZeroU64::new(address as u64).expect("an `Arc` is not null"))
    }

    #[inline(always)]
    pub fn is_small(&self) -> bool {
        self.0.get() & 1 == 1
    }

    /// Twice each of two small integers. Sums, differences and order carry over, so arithmetic needs no shifts.
    #[inline(always)]
    pub fn both_doubled(&self, other: &Self) -> Option<(i64, i64)> {
        let (a, b) = (self.0.get(), other.0.get());
        if a & b & 1 == 1 { Some(((a - 1) as i64, (b - 1) as i64)) } else { None }
    }

    /// A copy made without a branch, for a word known not to be shared.
    #[inline(always)]
    pub fn copy_of_unshared(&self) -> Self {
        Self(self.0 | !self.unshared_bit() & 1)
    }

    /// The lowest bit says that this is no pointer, so that many words can be tested at once.
    #[inline(always)]
    pub fn unshared_bit(&self) -> u64 {
        self.0.get() | self.0.get() >> 1
    }

    /// Equal bits mean equal words; but two bignums may be equal, and lie in different places.
    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub fn as_small(&self) -> Option<i64> {
        self.is_small().then_some(self.0.get() as i64 >> 1)
    }

    #[inline(always)]
    pub fn as_atom(&self) -> Option<u64> {
        (self.0.get() & 0b11 == ATOM.get()).then_some(self.0.get() >> 2)
    }

    #[inline(always)]
    pub fn as_shared(&self) -> Option<&BigInt> {
        // SAFETY: this word owns a count of the `Arc`, so the bignum outlives the borrow, and nothing changes it.
        self.pointer().map(|pointer| unsafe { &*pointer })
    }

    #[inline(always)]
    fn pointer(&self) -> Option<*const BigInt> {
        (self.0.get() & 0b11 == 0).then(|| std::ptr::with_exposed_provenance(self.0.get() as usize))
    }
}

impl Clone for Word {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(pointer) = self.pointer() {
            // SAFETY: the pointer came from `Arc::into_raw`, and `self` keeps the count above zero.
            unsafe { retain(pointer) };
        }
        Self(self.0)
    }
}

impl Drop for Word {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(pointer) = self.pointer() {
            // SAFETY: the pointer came from `Arc::into_raw`, and this gives up the count that `self` owns.
            unsafe { release(pointer) };
        }
    }
}

#[cold]
#[inline(never)]
unsafe fn retain(pointer: *const BigInt) {
    // SAFETY: as at the call.
    unsafe { Arc::increment_strong_count(pointer) }
}

#[cold]
#[inline(never)]
unsafe fn release(pointer: *const BigInt) {
    // SAFETY: as at the call.
    unsafe { Arc::decrement_strong_count(pointer) }
}

impl PartialEq for Word {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        #[cold]
        #[inline(never)]
        fn same(a: &BigInt, b: &BigInt) -> bool {
            a == b
        }
        match (self.as_shared(), other.as_shared()) {
            (Some(a), Some(b)) => same(a, b),
            _ => self.0 == other.0,
        }
    }
}

impl Eq for Word {}

impl Hash for Word {
    #[inline(always)]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        #[cold]
        #[inline(never)]
        fn hash_big(n: &BigInt, hasher: &mut impl Hasher) {
            n.hash(hasher);
        }
        match self.as_shared() {
            Some(n) => hash_big(n, hasher),
            None => self.0.hash(hasher),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_reads_back_as_itself_and_as_no_other() {
        for n in [0, 1, -1, i64::MAX / 2, i64::MIN / 2] {
            let word = Word::small(n).unwrap();
            assert_eq!((word.as_small(), word.as_atom(), word.as_shared()), (Some(n), None, None));
        }
        assert!(Word::small(i64::MAX / 2 + 1).is_none() && Word::small(i64::MIN / 2 - 1).is_none());
        for number in [0, 1, u64::from(u32::MAX) + 3] {
            let word = Word::atom(number);
            assert_eq!((word.as_small(), word.as_atom(), word.as_shared()), (None, Some(number), None));
        }
        let word = Word::shared(7.into());
        assert_eq!((word.as_small(), word.as_atom(), word.as_shared()), (None, None, Some(&7.into())));
    }

    #[test]
    fn each_copy_owns_one_count() {
        let word = Word::shared(7.into());
        let pointer = word.pointer().unwrap();
        let watcher = unsafe {
            retain(pointer);
            Arc::from_raw(pointer)
        };
        let copies = vec![word.clone(); 3];
        assert_eq!(Arc::strong_count(&watcher), 5);
        drop((copies, word));
        assert_eq!(Arc::strong_count(&watcher), 1);
    }
}
