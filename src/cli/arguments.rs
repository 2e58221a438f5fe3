//! The options that several subcommands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValue;

use super::numbers;
use crate::engine::Plan;
use crate::languages::LANGUAGES;
use crate::property::Language;

/// Reads a language's name, and offers the names to `--help` and to completion.
#[derive(Clone)]
pub(super) struct LanguageName;

impl clap::builder::TypedValueParser for LanguageName {
    type Value = &'static Language;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<Self::Value, clap::Error> {
        crate::languages::named.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(LANGUAGES.into_iter().map(|lang| PossibleValue::new(lang.name))))
    }
}

#[derive(Args)]
pub(super) struct Sampling {
    /// Cases for each property, as 1000000, 1e6 or 1_000_000 [default: 10000; with --toolchain, 30 seconds' worth]
    #[arg(long, value_name = "N", value_parser = numbers::positive)]
    pub cases: Option<u64>,
    /// The seed of the cases [default: a fresh one, which is printed]
    #[arg(long, value_name = "S", value_parser = numbers::natural)]
    pub seed: Option<u64>,
    /// Threads, and instances of a subject. Results do not depend on it [default: all cores]
    #[arg(long, short, value_name = "J", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
}

impl Sampling {
    pub fn plan(&self) -> Plan {
        let plan =
            Plan::new(self.seed.unwrap_or_else(crate::generate::fresh_seed), self.cases.unwrap_or(Plan::USUAL_CASES));
        Plan { jobs: self.jobs.map_or(plan.jobs, usize::from), ..plan }
    }
}

#[derive(Args)]
pub(super) struct Narrowing {
    /// Leave out these constructors, such as those not written yet; `verify list` names them
    #[arg(long, value_name = "CONSTRUCTOR,...", value_delimiter = ',', value_parser = |name: &str| Ok::<_, String>(name.trim().to_owned()))]
    pub without: Vec<String>,
    /// Stop at the first counterexample
    #[arg(long)]
    pub fail_fast: bool,
}

#[derive(Args)]
pub(super) struct Destinations {
    /// The folder for report.json, report.html, junit.xml and, from `check`, class.csv [default: reports]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The folder for counterexample files [default: regressions]
    #[arg(long, value_name = "DIR")]
    pub regressions: Option<PathBuf>,
    /// Print the report as JSON, and nothing else, on stdout
    #[arg(long)]
    pub json: bool,
}

impl Destinations {
    pub fn out(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| "reports".into())
    }

    pub fn regressions(&self) -> PathBuf {
        self.regressions.clone().unwrap_or_else(|| "regressions".into())
    }
}
