//! The flags that limit a subject's processes.

use std::path::Path;
use std::time::Duration;

use clap::Args;

use super::numbers;
use crate::courses::Conditions;
use crate::marking::Assignment;
use crate::subject::ProcessLimits;
use crate::subject::confine::Confinement;

const USUAL_TIMEOUT: Duration = Duration::from_secs(5);
/// A course project's driver is native code that answers in microseconds.
const COURSE_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Args)]
#[command(next_help_heading = "Subjects")]
pub(super) struct ProcessOptions {
    /// How much processor time a subject may take over one case [default: 5s; for a course project, 1s]
    #[arg(long, value_name = "TIME", value_parser = numbers::duration)]
    timeout: Option<Duration>,
    /// How much memory one instance of a subject may take, in MiB
    #[arg(long, value_name = "MIB", default_value = "1024", value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
}

impl ProcessOptions {
    pub fn limits(&self) -> ProcessLimits {
        self.limits_or(USUAL_TIMEOUT)
    }

    /// The flags that are not at their defaults.
    pub fn flags(&self) -> Vec<String> {
        self.flags_beside(USUAL_TIMEOUT)
    }

    /// How to build and run the hand-in at `path`, perhaps under an `assignment` that was read from some file.
    pub fn conditions(
        &self,
        path: &Path,
        confinement: &ConfinementOptions,
        assignment: Option<(&Path, &Assignment)>,
    ) -> Conditions {
        let flag = |name: &str, path: &Path| {
            let path = path.to_string_lossy();
            [name.to_owned(), if path.starts_with('-') { format!("./{path}") } else { path.into_owned() }]
        };
        let usual =
            if assignment.is_some_and(|(_, it)| it.toolchain().is_some()) { USUAL_TIMEOUT } else { COURSE_TIMEOUT };
        let paths = [flag("--project", path)].into_iter().chain(assignment.map(|(file, _)| flag("--assignment", file)));
        let unconfined = confinement.unconfined.then(|| "--unconfined".to_owned());
        let flags = paths.flatten().chain(self.flags_beside(usual)).chain(unconfined).collect();
        Conditions { limits: self.limits_or(usual), confinement: confinement.in_force(), deadline: None, flags }
    }

    fn limits_or(&self, timeout: Duration) -> ProcessLimits {
        ProcessLimits { timeout: self.timeout.unwrap_or(timeout), memory: u64::from(self.memory) << 20 }
    }

    fn flags_beside(&self, usual: Duration) -> Vec<String> {
        let timeout = self.timeout.filter(|timeout| *timeout != usual);
        let timeout = timeout.map(|timeout| ["--timeout".to_owned(), humantime::format_duration(timeout).to_string()]);
        let memory = (self.memory != 1024).then(|| ["--memory".to_owned(), self.memory.to_string()]);
        timeout.into_iter().chain(memory).flatten().collect()
    }
}

#[derive(Args)]
pub(super) struct ConfinementOptions {
    /// Build and run a course project with all your rights and your whole environment
    #[arg(long, help_heading = "Subjects")]
    unconfined: bool,
}

impl ConfinementOptions {
    pub fn in_force(&self) -> Confinement {
        if self.unconfined { Confinement::NONE } else { Confinement::available() }
    }
}
