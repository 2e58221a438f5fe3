//! `verify toolchain`, and the option that chooses a toolchain's features.

use clap::Args;

use crate::cli::{Exit, Outcome, print};
use crate::toolchains::{Overrides, STARTER, Shipped};

#[derive(Args)]
pub(in crate::cli) struct Options {
    /// A shipped description; `verify list` names them [default: one with every key explained]
    name: Option<String>,
}

#[derive(Args)]
pub(in crate::cli) struct FeatureOptions {
    /// What a toolchain's programs have beyond While: all, none, or some of operators, jumps, functions, scopes, arrays,
    /// widths, records, references, closures [default: what its description says]
    #[arg(long, value_name = "all|none|F,...", value_delimiter = ',', requires = "toolchain")]
    features: Option<Vec<String>>,
}

impl FeatureOptions {
    pub fn overrides(&self, int_bits: Option<u32>) -> Overrides {
        Overrides { int_bits, features: self.features.clone(), here: None }
    }

    pub fn flags(&self) -> impl Iterator<Item = String> {
        self.features.iter().flat_map(|names| ["--features".to_owned(), names.join(",")])
    }
}

pub(in crate::cli) fn run(options: &Options) -> Outcome {
    let shipped = options.name.as_deref().map(Shipped::named).transpose()?;
    print(shipped.map_or(STARTER, |shipped| shipped.text)).and(Ok(Exit::Held))
}
