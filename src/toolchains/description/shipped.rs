//! The descriptions that come with `verify`.

use super::{Description, Overrides};
use crate::languages::proc::Feature;
use crate::text::suggestion;

/// A working description with every key explained.
pub(crate) const STARTER: &str = include_str!("../shipped/starter.toml");

pub(crate) struct Shipped {
    pub name: &'static str,
    pub text: &'static str,
    /// Whether every implementation of the language must take what the description writes.
    pub(super) is_standard: bool,
}

macro_rules! shipped {
    ($name:literal, is_standard: $is_standard:literal) => {
        Shipped { name: $name, text: include_str!(concat!("../shipped/", $name, ".toml")), is_standard: $is_standard }
    };
}

pub(crate) static SHIPPED: &[Shipped] = &[
    shipped!("c", is_standard: true),
    shipped!("c-bare", is_standard: true),
    shipped!("c-putchar", is_standard: true),
    shipped!("python", is_standard: true),
    shipped!("lua", is_standard: true),
    shipped!("javascript", is_standard: true),
    shipped!("java", is_standard: true),
    shipped!("lox", is_standard: true),
    shipped!("monkey", is_standard: false),
    shipped!("sysy", is_standard: false),
    shipped!("minijava", is_standard: false),
    shipped!("wacc", is_standard: true),
    shipped!("tiger", is_standard: false),
    shipped!("chocopy", is_standard: true),
    shipped!("jftt", is_standard: false),
    shipped!("jftt-naturals", is_standard: false),
    shipped!("jftt-words", is_standard: false),
    shipped!("pl0", is_standard: false),
    shipped!("tiny", is_standard: false),
    shipped!("compiler-workout", is_standard: false),
];

impl Shipped {
    pub fn named(name: &str) -> Result<&'static Self, String> {
        SHIPPED.iter().find(|shipped| shipped.name == name).ok_or_else(|| {
            let hint = suggestion(name, SHIPPED.iter().map(|shipped| shipped.name));
            format!("no description called `{name}` is shipped: {hint}")
        })
    }

    /// The names of the features that it can write.
    pub fn features(&self) -> Vec<&'static str> {
        let possible = Description::load(self.name, &Overrides::default()).map(|it| it.dialect.possible_features());
        possible.into_iter().flatten().map(Feature::name).collect()
    }

    /// The comment on its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_matches(['#', ' ', '.'])
    }
}
