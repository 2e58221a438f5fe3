//! The `verify` command: arguments and exit codes, a file for each subcommand.

mod arguments;
mod assignment;
mod campaign;
mod check;
mod command;
mod equiv;
mod generate;
mod list;
mod merge;
mod monitor;
mod mutants;
mod numbers;
mod process_options;
mod program;
mod replay;
mod run;
mod subject_options;
mod toolchain;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::command::{Arguments, dispatch};
use crate::report::terminal::{self, Paint};
use crate::report::{Report, Status, files};
use crate::subject::confine;
use crate::subject::group;
use crate::text::printable;
use crate::{interrupt, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Held = 0,
    Counterexample = 1,
    Trouble = 2,
    NoVerdict = 3,
    Interrupted = 130,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            _ if interrupt::requested() => Self::Interrupted,
            Status::Held => Self::Held,
            Status::Failed => Self::Counterexample,
            Status::Unbuildable => Self::Trouble,
            Status::Inconclusive | Status::Skipped => Self::NoVerdict,
        }
    }
}

/// The error is a message for the user.
type Outcome<T = Exit> = Result<T, String>;

/// Runs the `verify` command on this process's arguments.
pub fn main() -> ExitCode {
    if let [_, first, command @ ..] = &std::env::args_os().collect::<Vec<_>>()[..]
        && first == confine::LAUNCHER
    {
        return confine::launch(command);
    }
    // The shells of Windows leave wildcards to the program.
    #[cfg(windows)]
    let arguments = Arguments::parse_from(wild::args_os());
    #[cfg(not(windows))]
    let arguments = Arguments::parse();
    group::adopt_orphans();
    // Terms are trees, and the deepest that may be read needs more stack than a main thread has.
    let work = std::thread::Builder::new().stack_size(limits::stack_for(limits::NESTING)).spawn(|| dispatch(arguments));
    let outcome = work.map_err(|error| format!("cannot start a thread: {error}")).and_then(|work| {
        work.join().unwrap_or_else(|_| {
            Err("this is a bug in whilecheck; please report it with the command that shows it".to_owned())
        })
    });
    group::end_all();
    let exit = outcome.unwrap_or_else(|message| {
        tell(&format!("error: {message}"));
        Exit::Trouble
    });
    ExitCode::from(exit as u8)
}

/// For commands that have something to save when they are stopped.
fn catch_signals() -> Outcome<()> {
    interrupt::catch_signals().map_err(|error| format!("cannot catch signals: {error}"))
}

/// Writes to stdout. Returns whether anybody is still reading; a closed pipe is no error.
fn print(text: &str) -> Outcome<bool> {
    print_with(&|stdout| stdout.write_all(text.as_bytes()))
}

fn print_with(contents: files::Contents<'_>) -> Outcome<bool> {
    let mut stdout = io::stdout().lock();
    match contents(&mut stdout).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("cannot write to stdout: {error}")),
    }
}

/// Writes a line to stderr.
fn tell(text: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Prints a report, and gives the exit code that goes with it.
fn conclude(report: &Report, json: bool) -> Outcome {
    if json {
        print(&files::pretty(report))?;
    } else if !report.properties.is_empty() {
        print(&terminal::report(report, Paint::for_stdout()))?;
    }
    report.errors.iter().for_each(|error| tell(&format!("error: {error}")));
    Ok(if report.errors.is_empty() { report.status.into() } else { Exit::Trouble })
}
