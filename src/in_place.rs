//! Building a value where it is to stay.
//!
//! `Vec::push` and `Box::new` build theirs on the stack, to drop it should allocation panic, and then stall on copying
//! what was written a field at a time. These leak it in that case, and so need no copy.

use std::mem::ManuallyDrop;

pub(crate) trait Emit<T> {
    /// As `push`.
    fn emit(&mut self, item: T);
}

impl<T> Emit<T> for Vec<T> {
    #[inline(always)]
    fn emit(&mut self, item: T) {
        let item = ManuallyDrop::new(item);
        self.reserve(1);
        self.push(ManuallyDrop::into_inner(item));
    }
}

/// As `Box::new`.
#[inline(always)]
pub(crate) fn boxed<T>(value: T) -> Box<T> {
    let value = ManuallyDrop::new(value);
    Box::write(Box::new_uninit(), ManuallyDrop::into_inner(value))
}
