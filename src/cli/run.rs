//! `verify run`.

use std::io::IsTerminal;

use clap::{Args, ValueEnum};

use super::program::Source;
use super::{Exit, Outcome, numbers, print, tell};
use crate::notation::decode;
use crate::report::{outcome, trace};
use crate::run::{Budget, Run, Stop};
use crate::term::Role;
use crate::text::{counted, join, printable, written};
use crate::value::{Int, Name};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    /// The big-step semantics
    Source,
    /// The small-step semantics, which while has
    SmallStep,
    /// The compiled code
    Machine,
}

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    source: Source,
    /// Bind a variable at the start; may be repeated
    #[arg(long, value_name = "NAME=INTEGER", value_parser = numbers::binding)]
    set: Vec<(Name, Int)>,
    /// The input, with commas, spaces or lines between the integers [default: stdin, if the program reads]
    #[arg(long, value_name = "INTEGERS", allow_hyphen_values = true)]
    input: Option<String>,
    /// What to run the program on
    #[arg(long, value_enum, default_value = "source")]
    on: Engine,
    /// The steps that it may take [default: 1e8; on a machine, 1e9]
    #[arg(long, value_name = "F", value_parser = numbers::positive)]
    fuel: Option<u64>,
    /// Print the derivation tree, or each configuration in turn
    #[arg(long)]
    trace: bool,
    /// Print the outcome as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(options: &Options) -> Outcome {
    let (lang, mut case) = options.source.read()?;
    options.set.iter().for_each(|(name, value)| case.state.set(*name, value.clone()));
    if let Some(input) = &options.input {
        case.input = numbers::integers(input).map_err(|why| format!("--input: {why}"))?;
    } else if case.input.is_empty() && !options.source.is_stdin() && case.program.contains(Role::Read) {
        case.input = input_from_stdin()?;
    }
    let fuel = options.fuel.unwrap_or(if options.on == Engine::Machine { 1_000_000_000 } else { 100_000_000 });
    let budget = Budget { trace: options.trace, ..Budget::program(fuel) };
    let run = match options.on {
        Engine::Source => lang.theorem().expected(&case, budget),
        Engine::Machine if lang.machine.is_none() => {
            return Err(format!("--on machine: {} has no compiler and no machine", lang.name));
        }
        Engine::Machine => lang.theorem().actual(&case, None, budget),
        Engine::SmallStep => {
            let property = lang.properties().find(|property| property.spec().name.ends_with("/small-step"));
            property
                .ok_or_else(|| format!("--on small-step: {} has no small-step semantics", lang.name))?
                .actual(&case, None, budget)
        }
    };
    print(&if options.json { as_json(&run) } else { as_text(&run) })?;
    // Freeing a large tree takes as long as making it, and the process is about to end.
    std::mem::forget(case);
    Ok(match run.stop {
        None => Exit::Held,
        Some(Stop::Exhausted(_)) => Exit::NoVerdict,
        Some(_) => Exit::Counterexample,
    })
}

fn input_from_stdin() -> Outcome<Vec<Int>> {
    if std::io::stdin().is_terminal() {
        tell("Type the program's input, and end it with Ctrl-D (Ctrl-Z on Windows).");
    }
    let text = decode::read(std::io::stdin()).map_err(|error| format!("cannot read stdin: {error}"))?;
    numbers::integers(&text).map_err(|why| format!("stdin: {why}"))
}

fn as_json(run: &Run) -> String {
    written(|out| {
        out.push('{');
        outcome::fields(out, run, usize::MAX);
        out.push_str(&format!(r#","steps":{}"#, run.steps));
        if run.trace.is_some() {
            out.push_str(&format!(r#","trace":{}"#, serde_json::Value::from(trace::lines(run))));
        }
        out.push_str("}\n");
    })
}

fn as_text(run: &Run) -> String {
    let steps = counted(run.steps, "step");
    let ending = match (run.stop, &run.value) {
        (None, Some(value)) => format!("halted after {steps}, with value {value}"),
        (None, None) => format!("halted after {steps}, in state {}", run.state),
        (Some(stop), _) if run.state.is_empty() => format!("after {steps} the program {stop}"),
        (Some(stop), _) => {
            format!("after {steps} the program {stop}; the state is {}", outcome::state_text(&run.state))
        }
    };
    let parts = [printable(&trace::lines(run).join("\n")), join(&run.output, "\n"), printable(&ending)];
    join(parts.iter().filter(|part| !part.is_empty()), "\n") + "\n"
}
