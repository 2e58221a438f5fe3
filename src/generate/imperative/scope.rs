//! The variables of a program under construction, and which of them are bound on every path to the current point.

use super::Reach;
use crate::generate::Dice;
use crate::value::{Name, pool};

#[derive(Clone, Copy, Default)]
struct Variable {
    reach: Reach,
    bound: bool,
    /// A running loop relies on it, so nothing else may assign it.
    locked: bool,
}

/// Variables are known by their index, in order of creation.
pub(super) struct Scope {
    variables: Vec<Variable>,
    bound: Vec<u16>,
    /// Where in the pool this case's names start.
    first_name: usize,
    wanted: usize,
    /// The variable bound last, which the next statement is likely to use.
    latest: usize,
    /// The variable read last, which the next statement is likely to change.
    last_read: usize,
    /// A variable of the latest guard, which the code under it is likely to change.
    tested: usize,
}

impl Scope {
    pub fn new(dice: &mut Dice<'_, '_>, wanted: usize) -> Self {
        let first_name = if dice.one_in(10) { pool::PLAIN_COUNT + dice.below(pool::CONFUSABLE_COUNT) } else { 0 };
        Self {
            variables: Vec::with_capacity(16),
            bound: Vec::with_capacity(16),
            first_name,
            wanted,
            latest: 0,
            last_read: 0,
            tested: 0,
        }
    }

    #[inline]
    pub fn name(&self, variable: usize) -> Name {
        pool::name(self.first_name + variable)
    }

    /// Whether a loop can still have variables of its own.
    pub fn has_room(&self) -> bool {
        self.variables.len() + 8 < pool::COUNT
    }

    /// A variable that is not used yet. Past the end of the pool, names come round again.
    #[inline]
    pub fn fresh(&mut self) -> usize {
        if self.variables.len() < usize::from(u16::MAX) {
            self.variables.push(Variable::default());
        }
        self.variables.len() - 1
    }

    #[inline]
    pub fn bind(&mut self, variable: usize, reach: Reach) {
        let known = &mut self.variables[variable];
        known.reach = known.reach.max(reach);
        if !std::mem::replace(&mut known.bound, true) {
            self.bound.push(variable as u16);
        }
        self.latest = variable;
    }

    pub fn reach(&self, variable: usize) -> Reach {
        self.variables[variable].reach
    }

    /// After code whose effect on magnitudes was not followed.
    pub fn forget_reaches(&mut self) {
        self.variables
            .iter_mut()
            .rev()
            .take(32)
            .filter(|variable| !variable.locked)
            .for_each(|variable| variable.reach = Reach::MAX);
    }

    pub fn note_guard(&mut self) {
        self.tested = self.last_read;
    }

    pub fn is_locked(&self, variable: usize) -> bool {
        self.variables[variable].locked
    }

    /// Returns whether it was locked before.
    pub fn set_locked(&mut self, variable: usize, locked: bool) -> bool {
        std::mem::replace(&mut self.variables[variable].locked, locked)
    }

    pub fn bound(&self) -> usize {
        self.bound.len()
    }

    /// Unbinds all but the first `keep` variables bound.
    #[inline]
    pub fn forget(&mut self, keep: usize) {
        for variable in self.bound.drain(keep..) {
            self.variables[usize::from(variable)].bound = false;
        }
    }

    /// A variable that is safe to read.
    #[inline]
    pub fn readable(&mut self, dice: &mut Dice<'_, '_>) -> Option<usize> {
        let count = self.bound.len();
        self.last_read = match self.bound.get(dice.below(count + count / 2)) {
            Some(variable) => usize::from(*variable),
            None if self.variables.get(self.latest)?.bound => self.latest,
            None => usize::from(*self.bound.last()?),
        };
        Some(self.last_read)
    }

    /// A variable that is safe to assign. It is often a new one, since a value overwritten is a value not observed.
    #[inline]
    pub fn assignable(&mut self, dice: &mut Dice<'_, '_>) -> usize {
        let (count, roll) = (self.variables.len(), dice.byte());
        let wants_new = count < self.wanted && (roll >= 150 || self.wanted == usize::MAX) || roll >= 240;
        let variable = match roll % 8 {
            1 => self.latest,
            2 => self.last_read,
            3..=5 => self.tested,
            _ => dice.below(count),
        };
        let usable = self.variables.get(variable).is_some_and(|variable| !variable.locked);
        if usable && !(wants_new && self.has_room()) {
            return variable;
        }
        if self.has_room() { self.fresh() } else { (0..count).find(|other| !self.is_locked(*other)).unwrap_or(0) }
    }

    /// A variable that may well be unbound here.
    pub fn doubtful(&mut self) -> usize {
        self.variables.iter().position(|variable| !variable.bound).unwrap_or_else(|| self.fresh())
    }
}
