//! Partial maps from names to integers.

use std::fmt;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{Int, Name, pool};

/// The plain names, which most programs keep to, have their values inline.
const NEAR: usize = pool::PLAIN_COUNT;
/// Names numbered past this go in a map, so that one stray name never makes a state large.
const ARRAY_NAMES: usize = 4096;

/// The values of the variables that are bound.
#[derive(Clone)]
pub struct State {
    /// An unbound entry is zero. With a mask in place of `Option`s, copying and comparing mispredict no branch.
    near: [Int; NEAR],
    bound: u32,
    far: Option<Box<Far>>,
}

#[derive(Clone, Default)]
struct Far {
    slots: Vec<Option<Int>>,
    overflow: FxHashMap<Name, Int>,
}

impl Far {
    fn bindings(&self) -> impl Iterator<Item = (Name, &Int)> {
        let slots =
            (NEAR..).zip(&self.slots).filter_map(|(index, slot)| Some((Name::from_index(index), slot.as_ref()?)));
        slots.chain(self.overflow.iter().map(|(name, value)| (*name, value)))
    }
}

impl Default for State {
    #[inline]
    fn default() -> Self {
        Self { near: [Int::ZERO; NEAR], bound: 0, far: None }
    }
}

impl State {
    /// The value of `name`, if it is bound.
    #[inline]
    pub fn get(&self, name: Name) -> Option<&Int> {
        if let Some(value) = self.near.get(name.index()) {
            return (self.bound >> name.index() & 1 == 1).then_some(value);
        }
        let far = self.far.as_ref()?;
        far.slots.get(name.index() - NEAR).map_or_else(|| far.overflow.get(&name), Option::as_ref)
    }

    /// Binds `name` to `value`.
    #[inline]
    pub fn set(&mut self, name: Name, value: Int) {
        match self.near.get_mut(name.index()) {
            Some(slot) => (*slot, self.bound) = (value, self.bound | 1 << name.index()),
            None => self.set_far(name, value),
        }
    }

    #[inline(never)]
    fn set_far(&mut self, name: Name, value: Int) {
        let (far, index) = (self.far.get_or_insert_default(), name.index() - NEAR);
        if name.index() >= ARRAY_NAMES {
            far.overflow.insert(name, value);
            return;
        }
        if index >= far.slots.len() {
            far.slots.resize_with((index + 1).next_multiple_of(8), || None);
        }
        far.slots[index] = Some(value);
    }

    /// The bindings, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Int)> {
        let mut bindings: Vec<_> = self.unsorted().collect();
        bindings.sort_by_cached_key(|(name, _)| name.as_str());
        bindings.into_iter()
    }

    #[inline]
    pub(crate) fn unsorted(&self) -> impl Iterator<Item = (Name, &Int)> {
        let masks = std::iter::successors(Some(self.bound), |mask| Some(mask & mask.wrapping_sub(1)));
        let near = masks.take_while(|mask| *mask != 0).map(|mask| mask.trailing_zeros() as usize);
        near.map(|index| (Name::from_index(index), &self.near[index]))
            .chain(self.far.iter().flat_map(|far| far.bindings()))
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
        let all_near = self.far.is_none() && other.far.is_none();
        self.bound == other.bound && self.near == other.near && (all_near || self.difference(other).is_none())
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
