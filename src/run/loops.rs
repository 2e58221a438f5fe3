//! Proves divergence by Brent's method: keep one configuration, compare each later one with it, and replace it
//! at doubling intervals.

use crate::value::{Name, State, Value};

/// Says on which turns of a loop to take a new snapshot.
pub(crate) struct Schedule {
    turns: u64,
    next: u64,
}

impl Schedule {
    pub fn starting_at(turn: u64) -> Self {
        Self { turns: 0, next: turn }
    }

    #[inline]
    pub fn due(&mut self) -> bool {
        self.turns += 1;
        let due = self.turns >= self.next;
        if due {
            self.next = self.turns * 2;
        }
        due
    }
}

/// A configuration. The output is no part of it, as nothing reads the output.
pub(super) struct Snapshot {
    pub place: usize,
    pub input_left: usize,
    pub state: State,
    pub stack: Vec<Value>,
    pub written: usize,
    /// The variable that differed last time. It nearly always still does, which spares a walk over a large state.
    pub witness: Option<Name>,
}

impl Snapshot {
    #[inline]
    pub fn matches(&mut self, place: usize, input_left: usize, state: &State, stack: &[Value]) -> bool {
        if place != self.place || input_left != self.input_left || stack.len() != self.stack.len() {
            return false;
        }
        if self.witness.is_some_and(|name| self.state.get(name) != state.get(name)) {
            return false;
        }
        self.witness = self.state.difference(state);
        self.witness.is_none() && self.stack.iter().rev().eq(stack.iter().rev())
    }
}
