//! Builds a submission in any language by the teacher's own command.

use std::time::{Duration, Instant};

use super::HandIn;
use crate::courses::workshop::{self, BUILD_LIMITS, Ran};
use crate::courses::{CourseError, readable};
use crate::subject::ProcessLimits;

const LIMITS: ProcessLimits = ProcessLimits { timeout: Duration::from_secs(600), ..BUILD_LIMITS };

impl HandIn {
    /// Runs the shell `command` in this copy, behind the `launcher`. Gives what it said, if it fails.
    pub fn set_up(
        &mut self,
        command: &str,
        launcher: &[String],
        deadline: Option<Instant>,
    ) -> Result<Option<String>, CourseError> {
        // Compilers differ in the stream that their errors go to.
        let script = format!("exec >&2\n{command}");
        let shell = if cfg!(windows) { ["cmd", "/C", command] } else { ["sh", "-c", &script] };
        let line = [launcher, &shell.map(str::to_owned)].concat();
        let ended = workshop::run_in(&self.path, &line, "", (LIMITS, deadline))?;
        self.remove_outward_links()?;
        let Ran::Failed { message } = workshop::outcome("it", ended) else { return Ok(None) };
        match missing_tool(&message) {
            Some(tool) => Err(CourseError::SetupLacksTool { tool: tool.to_owned(), message }),
            None => Ok(Some(format!("`{command}` failed:\n{}", self.with_real_paths(&message)))),
        }
    }

    /// A description may have us write a file in this copy, and such a link would lead that write elsewhere.
    fn remove_outward_links(&mut self) -> Result<(), CourseError> {
        let root = self.path.canonicalize().map_err(|error| CourseError::io("read", self.name.display(), error))?;
        for entry in walkdir::WalkDir::new(&self.path) {
            let link = entry.map_err(|error| CourseError::io("read", self.name.display(), error.into()))?.into_path();
            if link.is_symlink() && !link.canonicalize().is_ok_and(|target| target.starts_with(&root)) {
                std::fs::remove_file(&link).map_err(|error| CourseError::io("remove", self.named(&link), error))?;
                self.warnings.push(format!("{} was removed: it is a link out of the project", self.named(&link)));
            }
        }
        Ok(())
    }
}

/// A program that a shell or `make` looked for on the `PATH`, and that this machine lacks.
fn missing_tool(message: &str) -> Option<&str> {
    let of_make = message.contains("Error 127").then_some(": No such file or directory");
    let endings = || [": not found", ": command not found"].into_iter().chain(of_make);
    let mut names =
        message.lines().filter_map(|line| endings().find_map(|it| line.strip_suffix(it))?.rsplit(": ").next());
    names.find(|name| !name.contains(['/', ' ']) && readable::on_path(name).is_none())
}

#[cfg(test)]
mod tests {
    use super::missing_tool;

    #[test]
    fn a_missing_tool_is_told_from_a_missing_file() {
        assert_eq!(missing_tool("sh: 2: no-such-tool: not found"), Some("no-such-tool"));
        assert_eq!(missing_tool("make: kotlinz: No such file or directory\nmake: *** Error 127"), Some("kotlinz"));
        assert_eq!(missing_tool("sh: 2: ./build.sh: not found"), None);
        assert_eq!(missing_tool("cc: error: main.c: No such file or directory\nmake: *** Error 1"), None);
    }
}
