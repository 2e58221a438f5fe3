//! The features that a run can turn on, and the constructors that belong to each.

use std::collections::BTreeSet;

use crate::text::{join, suggestion};

/// A group of constructs beyond those of sm-flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Feature {
    Operators,
    Jumps,
    Functions,
    Scopes,
    Arrays,
    Widths,
    Records,
    References,
    Closures,
}

pub(crate) type Features = BTreeSet<Feature>;

/// Each feature, its name, and the constructors that only it brings.
#[rustfmt::skip]
const TABLE: [(Feature, &str, &str); 9] = [
    (Feature::Operators, "operators", "& | ^ << >> Minus Not Complement Conditional Update \
        Step increment decrement pre_increment pre_decrement"),
    (Feature::Jumps, "jumps", "For Count to below downto Break Continue Switch ElseIf BareIf BareWhile"),
    (Feature::Functions, "functions", "Function Global"),
    (Feature::Scopes, "scopes", "Block"),
    (Feature::Arrays, "arrays", "Array Index"),
    (Feature::Widths, "widths", "Sized Literal Cast i8 u8 i16 u16 i32 u32 i64 u64"),
    (Feature::Records, "records", "Record Named Field"),
    (Feature::References, "references", "Pointer Address Deref Reference"),
    (Feature::Closures, "closures", "Nested Callable"),
];

impl Feature {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|(feature, ..)| *feature)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn constructors(self) -> impl Iterator<Item = &'static str> {
        TABLE[self as usize].2.split_whitespace()
    }

    pub fn named(name: &str) -> Result<Self, String> {
        let hint = || suggestion(name, Self::all().map(Self::name));
        Self::all().find(|it| it.name() == name).ok_or_else(|| format!("there is no feature `{name}`: {}", hint()))
    }

    /// The line of a description that turns on just these.
    pub fn line(features: impl IntoIterator<Item = Self>) -> String {
        format!("features = [{}]", join(features.into_iter().map(|it| format!("\"{}\"", it.name())), ", "))
    }
}
