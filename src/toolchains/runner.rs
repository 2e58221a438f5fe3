//! Builds and runs one program in a fresh folder.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use super::description::{Commands, Description, Printed, Step};
use super::outcome::{Failure, MOST_SURPLUS, Outcome};
use super::program::Program;
use super::symptoms;
use crate::notation::decode;
use crate::property::Kind;
use crate::subject::{Ended, NoReply, Pace, ProcessLimits, run_once};

/// A step gets the time-out once more for each this many nodes that it compiles, and steps that it runs.
const NODES_PER_TIMEOUT: usize = 2_000;
const STEPS_PER_TIMEOUT: usize = 10_000;
/// A program that has run for this long when time is up may well hang.
const SUSPICIOUS: Duration = Duration::from_secs(2);
/// The bytes that are kept of what a program prints when it has to be stopped.
const KEPT_OF_FLOOD: usize = 1 << 20;

/// How commands are run.
#[derive(Clone)]
pub(crate) struct Conditions {
    pub limits: ProcessLimits,
    /// Words that go before every command, such as those that confine it.
    pub launcher: Vec<String>,
}

pub(super) struct Runner {
    pub commands: Commands,
    conditions: Conditions,
    build_pace: Pace,
    run_pace: Pace,
    /// Builds differ too much in length for a short time-out, unless they are known to hang.
    build_has_hung: AtomicBool,
    /// Whoever holds this to write runs alone.
    turn: RwLock<()>,
    /// How many programs have been started, and how many have ended.
    started: AtomicU64,
    ended: AtomicU64,
}

#[derive(Clone, Copy)]
pub(super) struct Wait {
    /// Whether a short time-out will do.
    pub quick: bool,
    /// Whether nothing else may run meanwhile.
    pub alone: bool,
    pub until: Option<Instant>,
}

/// Why there is no outcome.
pub(super) enum Halt {
    /// Time is up, or a stop is requested.
    Abandoned {
        may_hang: bool,
    },
    CannotStart(String),
}

impl Runner {
    pub fn new(commands: Commands, conditions: Conditions) -> Self {
        let (build_pace, run_pace, build_has_hung, turn, started, ended) = Default::default();
        Self { commands, conditions, build_pace, run_pace, build_has_hung, turn, started, ended }
    }

    pub fn run(&self, description: &Description, program: &Program<'_>, wait: Wait) -> Result<Outcome, Halt> {
        let _whole_turn = wait.alone.then(|| self.turn.write().unwrap_or_else(PoisonError::into_inner));
        let _shared_turn = (!wait.alone).then(|| self.turn.read().unwrap_or_else(PoisonError::into_inner));
        let (ended, earlier) = (self.ended.load(SeqCst), self.started.fetch_add(1, SeqCst));
        let outcome = self.run_in_a_fresh_folder(description, program, wait);
        let had_company = earlier > ended || self.started.load(SeqCst) > earlier + 1;
        self.ended.fetch_add(1, SeqCst);
        outcome.map(|outcome| Outcome { had_company, ..outcome })
    }

    fn run_in_a_fresh_folder(
        &self,
        description: &Description,
        program: &Program<'_>,
        wait: Wait,
    ) -> Result<Outcome, Halt> {
        let cannot_write = |error| Halt::CannotStart(format!("cannot write a program to a temporary folder: {error}"));
        let folder = tempfile::Builder::new().prefix("verify-").tempdir().map_err(cannot_write)?;
        write(&folder.path().join(&description.file), program.text.as_bytes()).map_err(cannot_write)?;
        let mut job =
            Job { runner: self, description, program, wait, fresh: folder.path(), outcome: Outcome::default() };
        job.outcome.failure = job.first_failure()?;
        Ok(job.outcome)
    }
}

struct Job<'a> {
    runner: &'a Runner,
    description: &'a Description,
    program: &'a Program<'a>,
    wait: Wait,
    fresh: &'a Path,
    outcome: Outcome,
}

impl Job<'_> {
    fn first_failure(&mut self) -> Result<Option<Failure>, Halt> {
        let commands = &self.runner.commands;
        for (nth, step) in (1..).zip(&commands.build) {
            let Some(mut failure) = self.step(step, false)? else { continue };
            if commands.build.len() > 1 {
                failure.why = format!("step {nth} of {} of the build: {}", commands.build.len(), failure.why);
            }
            // The compiler has taken the program by now, so it is the code that it made that is refused.
            if failure.kind == Kind::Rejected && nth > 1 {
                failure.why += ", on what the earlier steps made";
            }
            return Ok(Some(failure));
        }
        let is_made = |file: &str| [self.fresh, self.folder()].iter().any(|it| is_there(&it.join(file)));
        match commands.makes.iter().find(|file| !is_made(file)) {
            Some(file) => Ok(Some(not_made(file))),
            None => self.step(&commands.run, true),
        }
    }

    /// Where the commands run.
    fn folder(&self) -> &Path {
        self.runner.commands.folder.as_deref().unwrap_or(self.fresh)
    }

    fn path(&self, word: &str) -> PathBuf {
        self.folder().join(Step::resolved(word, self.fresh))
    }

    /// Runs one step, and says how it failed if it did.
    fn step(&mut self, step: &Step, is_run: bool) -> Result<Option<Failure>, Halt> {
        let mut needed = step.runs_what_was_built().then_some(&step.words[0]).into_iter().chain(&step.stdin);
        if let Some(file) = needed.find(|file| !self.path(file).exists() && !is_there(&self.path(file))) {
            return Ok(Some(not_made(&Step::resolved(file, Path::new(".")))));
        }
        let Ended { output, stopped, .. } = self.start(step, is_run)?;
        let stdout = if step.stdout.is_some() { String::new() } else { uncoloured(&output.stdout) };
        let said = [&stdout, &uncoloured(&output.stderr)].map(|text| text.trim_end()).join("\n");
        if is_run {
            self.outcome.printed = self.shown(&stdout, output.status);
        }
        let failure = self.failure(step, is_run, output.status, stopped, &said)?;
        if failure.is_some() || self.outcome.printed != self.program.output {
            if symptoms::is_out_of_disk(&said) {
                let why = format!("`{}` found the disk full, so nothing can be judged", step.line());
                return Err(Halt::CannotStart(why));
            }
            // A warning of a build that goes on, such as "constant is too large", is no refusal.
            let is_last_word = is_run || failure.is_some() || self.runner.commands.makes.is_some();
            let speaks_of_size = is_last_word && self.description.output.too_large.is_match(&said);
            self.outcome.speaks_of_size = speaks_of_size || self.outcome.speaks_of_size && !is_run;
            self.keep(&said);
        }
        Ok(failure)
    }

    /// Runs a step to its end. It is no fault of the compiler's if the command cannot be started.
    fn start(&self, step: &Step, is_run: bool) -> Result<Ended, Halt> {
        let (name, description) = (&step.words[0], self.description);
        let is_the_users = Path::new(name).starts_with(&description.here);
        let mut ended = self.execute(step, is_run).map_err(|error| {
            let hint = if is_the_users { ELSEWHERE } else { "" };
            Halt::CannotStart(format!("{}: `{}`: cannot run {name}: {error}{hint}", description.name, step.key))
        })?;
        // A launcher says by these codes that it could not start the command.
        let was_not_launched =
            !self.runner.conditions.launcher.is_empty() && matches!(ended.output.status.code(), Some(126 | 127));
        if was_not_launched && !is_the_users && !step.runs_what_was_built() {
            let said = uncoloured(&ended.output.stderr);
            if said.starts_with("cannot run ") {
                return Err(Halt::CannotStart(said.trim().to_owned()));
            }
        }
        if ended.stopped.is_some() {
            ended.output.stdout.truncate(KEPT_OF_FLOOD);
            ended.output.stderr.truncate(KEPT_OF_FLOOD);
        }
        Ok(ended)
    }

    /// The failure of a step that ended with `status`, or was `stopped`, and `said` this.
    fn failure(
        &self,
        step: &Step,
        is_run: bool,
        status: ExitStatus,
        stopped: Option<NoReply>,
        said: &str,
    ) -> Result<Option<Failure>, Halt> {
        let (commands, output) = (&self.runner.commands, &self.description.output);
        let is_excused = is_run && (commands.any_exit_code || output.is_exit_code);
        let has_failed = !status.success() && (!is_excused || symptoms::was_killed(status) && !self.has_code(status));
        let is_rejected = output.rejected.as_ref().is_some_and(|pattern| pattern.is_match(said));
        let (kind, what) = match stopped {
            Some(NoReply::Abandoned(used)) => return Err(Halt::Abandoned { may_hang: is_run && used > SUSPICIOUS }),
            Some(NoReply::Fault(kind, why)) => {
                self.runner.build_has_hung.fetch_or(!is_run && kind == Kind::Timeout, Relaxed);
                let stage = if is_run { "the run" } else { "the build" };
                let why = format!("{stage} `{}` was stopped: {why}", step.line());
                return Ok(Some(Failure { kind, why, key: step.key, is_refusal: false }));
            }
            None if is_rejected => (Kind::Rejected, "reported an error".to_owned()),
            None if !has_failed => return Ok(None),
            None if is_run => (symptoms::of_run(status, said, commands.build.is_empty()), format!("failed ({status})")),
            None => (symptoms::of_build(status, said), format!("failed ({status})")),
        };
        let is_refusal = !symptoms::was_killed(status) && kind != Kind::CompilerCrash;
        Ok(Some(Failure { kind, why: format!("`{}` {what}", step.line()), key: step.key, is_refusal }))
    }

    /// Adds to the messages that a report shows.
    fn keep(&mut self, said: &str) {
        // The folder's name would make every failure differ.
        let said = said.replace(&format!("{}{}", self.fresh.display(), std::path::MAIN_SEPARATOR), "");
        let all = [self.outcome.said.as_str(), &symptoms::abridged(&said)].join("\n");
        all.trim_matches('\n').clone_into(&mut self.outcome.said);
    }

    /// Whether this is an exit code that means nothing, though it looks like a shell's word for a signal.
    fn has_code(&self, status: ExitStatus) -> bool {
        self.runner.commands.any_exit_code && status.code().is_some_and(|code| (0..=255).contains(&code))
    }

    fn shown(&self, stdout: &str, status: ExitStatus) -> Vec<Printed> {
        match self.description.output.is_exit_code {
            true => status.code().map(|code| Printed::Integer(i64::from(code).into())).into_iter().collect(),
            false => self.description.output.numbers(stdout).take(self.program.output.len() + MOST_SURPLUS).collect(),
        }
    }

    fn execute(&self, step: &Step, is_run: bool) -> io::Result<Ended> {
        let Runner { conditions: Conditions { limits, launcher }, build_pace, run_pace, build_has_hung, .. } =
            self.runner;
        let mut words: Vec<PathBuf> = step.words.iter().map(|word| Step::resolved(word, self.fresh).into()).collect();
        if step.runs_what_was_built() {
            words[0] = self.path(&step.words[0]);
        }
        words.splice(0..0, launcher.iter().map(PathBuf::from));
        let mut command = Command::new(&words[0]);
        // What a stopped compiler leaves behind then goes with the folder. Messages are matched, so they are in English.
        command.args(&words[1..]).current_dir(self.folder()).env("TMPDIR", self.fresh).env("LC_ALL", "C");
        let input = match &step.stdin {
            Some(file) => std::fs::read(self.path(file))?,
            None if is_run => self.program.stdin(self.description).into_bytes(),
            None => Vec::new(),
        };
        let pace = if is_run { run_pace } else { build_pace };
        let is_quick = self.wait.quick && (is_run || build_has_hung.load(Relaxed)) && pace.usual().is_some();
        let steps = if is_run { self.program.steps() } else { 0 };
        let scale = (1 + self.program.nodes / NODES_PER_TIMEOUT + steps / STEPS_PER_TIMEOUT) as u32;
        let timeout = match is_quick {
            true => pace.short_timeout(limits.timeout).saturating_mul(scale).min(limits.timeout),
            false => limits.timeout.saturating_mul(scale),
        };
        let started = Instant::now();
        let ended = run_once(command, &input, ProcessLimits { timeout, ..*limits }, self.wait.until)?;
        if ended.stopped.is_none() {
            pace.note(started.elapsed());
        }
        step.stdout.iter().try_for_each(|file| write(&self.path(file), &ended.output.stdout))?;
        Ok(ended)
    }
}

const ELSEWHERE: &str = "\nIf yours is elsewhere, `verify toolchain NAME` prints a shipped description to edit.";

/// Whether a build has left this file with something in it. On Windows, a program's name ends with `.exe`.
fn is_there(file: &Path) -> bool {
    let as_program = file.with_extension(std::env::consts::EXE_EXTENSION);
    [file, &as_program]
        .iter()
        .take(1 + usize::from(cfg!(windows)))
        .any(|it| it.metadata().is_ok_and(|made| made.len() > 0))
}

fn not_made(file: &str) -> Failure {
    Failure { kind: Kind::Rejected, why: format!("the build left no {file}"), key: "build", is_refusal: true }
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    path.parent().into_iter().try_for_each(std::fs::create_dir_all)?;
    std::fs::write(path, contents)
}

fn uncoloured(bytes: &[u8]) -> String {
    console::strip_ansi_codes(&decode::text(bytes)).into_owned()
}
