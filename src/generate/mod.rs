//! What the generators of all languages share. A generator is a function of bytes: more bytes, a larger case.

pub(crate) mod code;
mod dice;
mod entropy;
pub(crate) mod imperative;
mod numbers;

pub(crate) use dice::Dice;
pub(crate) use entropy::{Entropy, USUAL_SIZE, fresh_seed};
pub(crate) use numbers::Numbers;

use crate::term::Roles;

/// What a generated program should do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Halt,
    /// Halt, but for a deliberate few that provably loop.
    HaltOrLoop,
    GetStuck,
}

/// What a generator may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knobs {
    /// The constructors to leave out, one bit each.
    pub without: u64,
    /// The roles of the source constructs that remain.
    pub roles: Roles,
    /// The roles of the instructions that remain.
    pub instructions: Roles,
    pub int_bits: Option<u32>,
    pub goal: Goal,
    /// Whether to keep to what all correct implementations agree on.
    pub portable: bool,
}

impl Knobs {
    pub fn aiming(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }
}
