//! The command line's top level, and the options that several subcommands share.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{Args, CommandFactory, Parser, Subcommand};

use super::{
    Exit, Outcome, campaign, check, equiv, generate, list, merge, mutants, numbers, print, program, replay, run,
    toolchain,
};
use crate::engine::Plan;
use crate::languages::LANGUAGES;
use crate::property::Language;

const EXAMPLES: &str = "\
Examples:
  verify --cases 1e6                                   check every built-in theorem
  verify --mutant imp-and-jump                         see what a counterexample looks like
  verify check path/to/coursework                      check a Haskell or OCaml course project
  verify --lang imp --compiler 'python3 adapter.py'    check a compiler in any language
  verify --toolchain mine.toml                         check a compiler from source text to running program
  verify run -e 'x := 2; print(x * x)' --lang while    run a program

Exit codes: 0 everything held, 1 a counterexample, 2 wrong usage or unreadable input,
3 too few cases could be judged, 130 interrupted.";

/// Finds and shrinks the faults in compilers, interpreters and machines for While, IMP, sm, sm-flow and B.
///
/// With no subcommand, it generates programs, runs each through the reference semantics and through compiled code,
/// and compares the two.
#[derive(Parser)]
#[command(name = "verify", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES, max_term_width = 110)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub campaign: campaign::Options,
    /// Show listings and traces, and failures that follow from other faults
    #[arg(long, short, global = true, help_heading = None)]
    pub verbose: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    Check(check::Options),
    /// Run saved counterexamples again
    #[command(after_help = "Examples:\n  verify replay\n  verify replay regressions --compiler 'python3 adapter.py'")]
    Replay(replay::Options),
    /// Run one program
    #[command(
        after_help = "Examples:\n  verify run fact.while --input 5\n  verify run -e 'y := x + 1' --lang imp --set x=3 --on machine --trace"
    )]
    Run(run::Options),
    /// Print the reference compiler's code for one program
    #[command(after_help = "Example:\n  verify compile -e 'while x < 5 do x := x + 1' --lang imp")]
    Compile(program::CompileOptions),
    /// Look for a state and input on which two programs differ
    #[command(after_help = "Example:\n  verify equiv before.while after.while")]
    Equiv(equiv::Options),
    /// Print random cases, one a line as JSON, or in a toolchain's syntax
    #[command(
        after_help = "Examples:\n  verify generate --lang sm-flow --cases 100 --seed 1\n  verify generate --toolchain pl0"
    )]
    Generate(generate::Options),
    /// Print a description of a toolchain to start from
    #[command(after_help = "Examples:\n  verify toolchain > mine.toml\n  verify toolchain pl0 > mine.toml")]
    Toolchain(toolchain::Options),
    /// Measure how soon each built-in faulty implementation is caught
    #[command(after_help = "Example:\n  verify mutants --lang imp --seeds 20")]
    Mutants(mutants::Options),
    /// Join the reports of shards into that of the whole run
    #[command(after_help = "Example:\n  verify merge shard-1 shard-2 --out reports")]
    Merge(merge::Options),
    /// List the languages, properties, constructors, toolchains and mutants
    List(list::Options),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  verify completions bash > ~/.local/share/bash-completion/completions/verify")]
    Completions {
        shell: clap_complete::Shell,
    },
}

pub(super) fn dispatch(arguments: Arguments) -> Outcome {
    if arguments.verbose {
        crate::report::terminal::be_verbose();
    }
    match arguments.command {
        None => campaign::run(arguments.campaign),
        Some(Command::Replay(options)) => replay::run(&options),
        Some(Command::Run(options)) => run::run(&options),
        Some(Command::Compile(options)) => program::compile(&options),
        Some(Command::Equiv(options)) => equiv::run(&options),
        Some(Command::Generate(options)) => generate::run(&options),
        Some(Command::Toolchain(options)) => toolchain::run(&options),
        Some(Command::Check(options)) => check::run(&options),
        Some(Command::Mutants(options)) => mutants::run(&options),
        Some(Command::Merge(options)) => merge::run(&options),
        Some(Command::List(options)) => list::run(&options),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "verify", &mut script);
            print(&String::from_utf8_lossy(&script)).and(Ok(Exit::Held))
        }
    }
}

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
