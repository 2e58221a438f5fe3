//! Partial maps from names to integers.

use std::fmt;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{Int, Name, pool};

/// Names numbered past this go in a map, so that one stray name never makes a state large.
const ARRAY_NAMES: usize = 4096;

/// The values of the variables that are bound.
#[derive(Clone, Default)]
pub struct State {
    slots: Vec<Option<Int>>,
    overflow: Option<Box<FxHashMap<Name, Int>>>,
}

impl State {
    /// The value of `name`, if it is bound.
    #[inline]
    pub fn get(&self, name: Name) -> Option<&Int> {
        match self.slots.get(name.index()) {
            Some(slot) => slot.as_ref(),
            None => self.overflow.as_ref()?.get(&name),
        }
    }

    /// Binds `name` to `value`.
    #[inline]
    pub fn set(&mut self, name: Name, value: Int) {
        match self.slots.get_mut(name.index()) {
            Some(slot) => *slot = Some(value),
            None => self.grow_and_set(name, value),
        }
    }

    #[inline(never)]
    fn grow_and_set(&mut self, name: Name, value: Int) {
        if name.index() < ARRAY_NAMES {
            self.slots.resize_with((name.index() + 1).next_multiple_of(pool::PLAIN_COUNT), || None);
            self.slots[name.index()] = Some(value);
        } else {
            self.overflow.get_or_insert_default().insert(name, value);
        }
    }

    /// The bindings, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Int)> {
        let mut bindings: Vec<_> = self.unsorted().collect();
        bindings.sort_by_cached_key(|(name, _)| name.as_str());
        bindings.into_iter()
    }

    pub(crate) fn unsorted(&self) -> impl Iterator<Item = (Name, &Int)> {
        let slots = self.slots.iter().enumerate();
        let in_slots = slots.filter_map(|(index, slot)| Some((Name::from_index(index), slot.as_ref()?)));
        in_slots.chain(self.overflow.iter().flat_map(|map| map.iter().map(|(name, value)| (*name, value))))
    }

    pub(crate) fn len(&self) -> usize {
        self.unsorted().count()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.unsorted().next().is_none()
    }

    pub(crate) fn without(&self, name: Name) -> Self {
        self.unsorted().filter(|(other, _)| *other != name).map(|(other, value)| (other, value.clone())).collect()
    }

    /// Some name on which the two states disagree.
    pub(crate) fn difference(&self, other: &Self) -> Option<Name> {
        let missing_from = |a: &Self, b: &Self| a.unsorted().find(|(x, n)| b.get(*x) != Some(n)).map(|(x, _)| x);
        missing_from(self, other).or_else(|| missing_from(other, self))
    }
}

impl PartialEq for State {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        if self.slots.len() == other.slots.len() && self.overflow.is_none() && other.overflow.is_none() {
            return self.slots == other.slots;
        }
        self.difference(other).is_none()
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.iter().for_each(|binding| binding.hash(hasher));
    }
}

impl<N: Into<Name>, V: Into<Int>> FromIterator<(N, V)> for State {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(bindings: I) -> Self {
        let mut state = Self::default();
        bindings.into_iter().for_each(|(name, value)| state.set(name.into(), value.into()));
        state
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", crate::notation::join(self.iter().map(|(name, value)| format!("{name} ↦ {value}")), ", "))
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
