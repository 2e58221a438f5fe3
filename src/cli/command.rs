//! The command line's top level, which hands over to a subcommand.

use clap::{CommandFactory, Parser, Subcommand};

use super::{
    Exit, Outcome, assignment, campaign, check, equiv, generate, list, merge, mutants, print, program, replay, run,
    toolchain,
};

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

/// Finds the bugs in a compiler or an interpreter, and shrinks each to a few lines.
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
    /// Print an assignment to start from, for `verify check --assignment`
    #[command(after_help = "Example:\n  verify assignment sm-flow > assignment.toml")]
    Assignment(assignment::Options),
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
        Some(Command::Assignment(options)) => assignment::run(&options),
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
