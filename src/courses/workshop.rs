//! The temporary folder in which drivers are written, compiled and tried.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io};

use tempfile::TempDir;

use super::{CourseError, Driver, readable};
use crate::subject::confine::{Confinement, Rights};
use crate::subject::{Ended, NoReply, ProcessLimits, run_once};

const LONGEST_MESSAGE_IN_LINES: usize = 60;
/// For one step of a build.
pub(super) const BUILD_LIMITS: ProcessLimits = ProcessLimits { timeout: Duration::from_secs(180), memory: 4 << 30 };
/// For a project's start-up code.
const START_LIMITS: ProcessLimits = ProcessLimits { timeout: Duration::from_secs(10), ..BUILD_LIMITS };

/// What any tool says when it has no room to write, which is no fault of the project's.
const FULL_DISK: [&str; 2] = ["No space left on device", "Disk quota exceeded"];

pub(super) struct Workshop {
    folder: TempDir,
    confinement: Confinement,
    deadline: Option<Instant>,
    /// Whether its drivers are to say which branches each request runs.
    pub measures_coverage: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// It may read anything, since a toolchain can be anywhere.
    Build,
    /// It may read only its own folder and the system's programs and libraries.
    Run,
}

/// How a command ended.
pub(super) enum Ran {
    Succeeded { stdout: String },
    Failed { message: String },
    NotInstalled,
}

impl Workshop {
    pub(super) fn new(confinement: Confinement, deadline: Option<Instant>) -> Result<Self, CourseError> {
        let folder = tempfile::Builder::new().prefix("whilecheck-").tempdir();
        let folder = folder.map_err(|error| CourseError::io("create", "a temporary folder", error))?;
        Ok(Self { folder, confinement, deadline, measures_coverage: false })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<(), CourseError> {
        let path = self.folder().join(name);
        // GHC builds again whatever has been written again.
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        fs::create_dir_all(path.parent().unwrap_or(self.folder()))
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| CourseError::io("write", path.display(), error))
    }

    /// The command line that confines `words`, to be run in the folder.
    pub(super) fn command(&self, phase: Phase, words: &[impl AsRef<str>]) -> Result<Vec<String>, CourseError> {
        let readable = match phase {
            Phase::Build => vec!["/".into()],
            Phase::Run => readable::by_drivers(),
        };
        let launcher = self.confinement.launcher(&Rights { readable, ..Rights::default() });
        let launcher = launcher.map_err(|error| CourseError::io("confine", words[0].as_ref(), error))?;
        Ok(launcher.into_iter().chain(words.iter().map(|word| word.as_ref().to_owned())).collect())
    }

    pub(super) fn run(
        &self,
        phase: Phase,
        words: &[impl AsRef<str>],
        stdin: &str,
        (limits, deadline): (ProcessLimits, Option<Instant>),
    ) -> Result<Ended, CourseError> {
        run_in(self.folder(), &self.command(phase, words)?, stdin, (limits, deadline))
    }

    /// Runs a compiler.
    pub(super) fn build(&self, tool: &str, arguments: &[impl AsRef<str>]) -> Result<Ran, CourseError> {
        if readable::on_path(tool).is_none() {
            return Ok(Ran::NotInstalled);
        }
        let words: Vec<&str> = std::iter::once(tool).chain(arguments.iter().map(AsRef::as_ref)).collect();
        Ok(outcome(tool, self.run(Phase::Build, &words, "", (BUILD_LIMITS, self.deadline))?))
    }

    /// Sends requests to a driver, and gives its replies or the reason why it does not start.
    pub(super) fn probe(
        &self,
        words: &[impl AsRef<str>],
        requests: &str,
    ) -> Result<Result<Vec<serde_json::Value>, String>, CourseError> {
        Ok(match outcome("it", self.run(Phase::Run, words, requests, (START_LIMITS, self.deadline))?) {
            Ran::Succeeded { stdout } => Ok(stdout.lines().filter_map(|line| line.parse().ok()).collect()),
            Ran::Failed { message } => Err(format!("the project builds, but does not start:\n{message}")),
            Ran::NotInstalled => Err("the project builds, but is not there to run".to_owned()),
        })
    }

    /// When nothing of a project builds, the fault is ours unless `bare`, which has none of its code, does build.
    pub(super) fn vouch_for_tools<'d>(
        &self,
        drivers: impl IntoIterator<Item = &'d Driver>,
        bare: impl FnOnce() -> Result<Option<String>, CourseError>,
    ) -> Result<(), CourseError> {
        if drivers.into_iter().any(Result::is_ok) {
            return Ok(());
        }
        bare()?.map_or(Ok(()), |message| Err(CourseError::ToolchainBroken { message }))
    }
}

pub(super) fn run_in(
    folder: &Path,
    line: &[String],
    stdin: &str,
    (limits, deadline): (ProcessLimits, Option<Instant>),
) -> Result<Ended, CourseError> {
    let mut command = Command::new(&line[0]);
    command.args(&line[1..]).current_dir(folder);
    let ended = run_once(command, stdin.as_bytes(), limits, deadline);
    match ended.map_err(|error| CourseError::io("run", &line[0], error))? {
        Ended { stopped: Some(NoReply::Abandoned(_)), .. } => Err(CourseError::Stopped),
        ended if !ended.output.status.success() && FULL_DISK.iter().any(|words| ended.noise.contains(words)) => {
            Err(CourseError::io("write in", "the temporary folder", io::Error::other("the disk is full")))
        }
        ended => Ok(ended),
    }
}

pub(super) fn outcome(program: &str, Ended { output, stopped, .. }: Ended) -> Ran {
    let said = abridged(&String::from_utf8_lossy(&output.stderr));
    match stopped {
        Some(NoReply::Fault(_, why)) => Ran::Failed { message: format!("{program} had to be stopped: {why}") },
        _ if output.status.success() => Ran::Succeeded { stdout: String::from_utf8_lossy(&output.stdout).into_owned() },
        _ if said.is_empty() => Ran::Failed { message: format!("{program}: {}", output.status) },
        _ => Ran::Failed { message: said },
    }
}

fn abridged(message: &str) -> String {
    let lines: Vec<&str> = message.trim().lines().collect();
    match lines.split_at_checked(LONGEST_MESSAGE_IN_LINES) {
        Some((shown, rest)) if !rest.is_empty() => format!("{}\n({} more lines)", shown.join("\n"), rest.len()),
        _ => lines.join("\n"),
    }
}
