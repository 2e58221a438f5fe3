//! The values of sixteen neighbouring names. Nearly always none is on the heap, and the page is then copied, compared
//! and dropped as plain words.

use std::mem::ManuallyDrop;

use super::{Int, Name, Value, pool};

/// Unit stands for unbound.
pub(super) struct Page(ManuallyDrop<[Value; Self::LENGTH]>);

impl Page {
    pub const LENGTH: usize = pool::PLAIN_COUNT;

    /// The entry for the name with this index, if this is its page.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &Value {
        &self.0[index % Self::LENGTH]
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: Int) {
        drop(std::mem::replace(&mut self.0[index % Self::LENGTH], value.into()));
    }

    /// What it binds, if it is the page with this `number`.
    #[inline]
    pub fn bindings(&self, number: usize) -> impl Iterator<Item = (Name, &Int)> {
        // Going by a mask mispredicts one branch, where a filter would mispredict several.
        let bound = self.0.iter().rev().fold(0u32, |mask, value| mask << 1 | u32::from(value.as_int().is_some()));
        let masks = std::iter::successors(Some(bound), |mask| Some(mask & mask.wrapping_sub(1)));
        let indices = masks.take_while(|mask| *mask != 0).map(|mask| mask.trailing_zeros() as usize);
        indices.map(move |index| (Name::from_index(number * Self::LENGTH + index), &self.get(index).0))
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        self.0.iter().fold(1, |all, value| all & value.word().unshared_bit()) == 1
    }
}

impl Default for Page {
    #[inline]
    fn default() -> Self {
        Self(ManuallyDrop::new([Value::UNIT; Self::LENGTH]))
    }
}

impl Clone for Page {
    #[inline(always)]
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        if self.is_plain() {
            for (entry, value) in copy.0.iter_mut().zip(&*self.0) {
                std::mem::forget(std::mem::replace(entry, Value(Int(value.word().copy_of_unshared()))));
            }
        } else {
            copy.0.clone_from_slice(&*self.0);
        }
        copy
    }
}

impl Drop for Page {
    #[inline]
    fn drop(&mut self) {
        if !self.is_plain() {
            self.0.fill(Value::UNIT);
        }
    }
}

impl PartialEq for Page {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let differences = self.0.iter().zip(&*other.0).fold(0, |any, (a, b)| any | a.word().bits() ^ b.word().bits());
        differences == 0 || self.0 == other.0
    }
}
