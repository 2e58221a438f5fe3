//! What the generators of all languages share. A generator is a function of bytes: more bytes, a larger case.

mod choices;
pub(crate) mod code;
pub(crate) mod imperative;
mod numbers;
pub(crate) mod packed;
mod rng;

pub(crate) use choices::Choices;
pub(crate) use numbers::Numbers;
pub(crate) use rng::{Rng, USUAL_SIZE, fresh_seed};

use crate::term::{ConstructorSet, Role, Roles};

const ARITHMETIC: [Role; 5] = [Role::Add, Role::Sub, Role::Mul, Role::Div, Role::Rem];
const COMPARISONS: [Role; 6] = [Role::Lt, Role::Le, Role::Eq, Role::Ne, Role::Gt, Role::Ge];
const CONNECTIVES: [Role; 2] = [Role::And, Role::Or];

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
pub(crate) struct Config {
    /// The constructors to leave out.
    pub without: ConstructorSet,
    /// The roles of the source constructs that remain.
    pub roles: Roles,
    /// The roles of the instructions that remain.
    pub instructions: Roles,
    pub int_bits: Option<u32>,
    pub goal: Goal,
    /// Whether to keep to what all correct implementations agree on.
    pub portable: bool,
}

impl Config {
    pub fn aiming(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }
}
