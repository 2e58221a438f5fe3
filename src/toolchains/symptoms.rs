//! Tells from how a command ended, and what it said, which kind of failure that is.

use std::process::ExitStatus;

use crate::property::Kind;
use crate::subject::exhaustion;
use crate::text::{clip, join};

/// The phrases are in lower case.
const SYNTAX: [&str; 6] =
    ["syntax", "parse error", "parsing error", "parseerror", "indentationerror", "unexpected token"];
const UNCAUGHT: [&str; 7] = [
    "traceback (most recent call last)",
    "exception in thread",
    "fatal error: exception",
    "panicked at",
    "goroutine 1",
    "internal compiler error",
    "segmentation fault",
];
/// How many lines are kept of each end of what a command prints.
const KEPT_LINES: usize = 4;

fn says(text: &str, phrases: &[&str]) -> bool {
    let text = text.to_lowercase();
    phrases.iter().any(|phrase| text.contains(phrase))
}

/// Whether a signal ended it, or ended the last command of a shell script. On Windows, an access violation and its kin
/// are exit codes with the top bits set.
pub(super) fn was_killed(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| matches!(code, 132..=136 | 139 | i32::MIN..-0xFFFF))
}

pub(super) fn speaks_of_syntax(said: &str) -> bool {
    says(said, &SYNTAX)
}

pub(super) fn is_out_of_disk(said: &str) -> bool {
    says(said, &["no space left on device", "disk quota exceeded", "not enough space on the disk"])
}

/// What the failure of a step of the build is. Many compilers report a syntax error by an exception.
pub(super) fn of_build(status: ExitStatus, said: &str) -> Kind {
    let has_crashed = was_killed(status) || says(said, &UNCAUGHT) && !speaks_of_syntax(said);
    exhaustion(said).unwrap_or(if has_crashed { Kind::CompilerCrash } else { Kind::Rejected })
}

/// What the failure of the last step is. If it `reads_source`, it may also be the one to reject the program.
pub(super) fn of_run(status: ExitStatus, said: &str, reads_source: bool) -> Kind {
    let rejects = reads_source && !was_killed(status) && speaks_of_syntax(said);
    exhaustion(said).unwrap_or(if rejects { Kind::Rejected } else { Kind::Crash })
}

/// The first and the last lines, and the first that speak of an error.
pub(super) fn abridged(text: &str) -> String {
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
    let errors = (0..lines.len()).filter(|at| says(lines[*at], &["error"])).take(KEPT_LINES);
    let errors: Vec<usize> = errors.collect();
    let is_kept = |at: usize| at < KEPT_LINES || at + KEPT_LINES >= lines.len() || errors.contains(&at);
    let shown = lines.iter().enumerate().filter_map(|(at, line)| match is_kept(at) {
        true => Some(clip(line, 300)),
        false => is_kept(at - 1).then(|| "…".to_owned()),
    });
    join(shown, "\n")
}
