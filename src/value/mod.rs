//! What programs compute with: exact integers, names, states and values.

mod int;
mod name;
mod state;

use std::fmt;

pub use int::{Int, ParseIntError};
pub use name::Name;
pub(crate) use name::pool;
pub use state::State;

/// An entry of a machine's stack, or the result of a B program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
    /// B's unit.
    Unit,
    /// A record of B, by an address that means nothing outside its run.
    Record(u32),
}

impl Value {
    /// Equality as an observer sees it: addresses are not compared.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Record(_), Self::Record(_))) || self == other
    }

    pub(crate) fn as_int(&self) -> Option<&Int> {
        if let Self::Int(n) = self { Some(n) } else { None }
    }
}

impl From<Int> for Value {
    fn from(n: Int) -> Self {
        Self::Int(n)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => n.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Unit => f.write_str("unit"),
            Self::Record(_) => f.write_str("a record"),
        }
    }
}
