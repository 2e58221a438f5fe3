//! What came of building and running one program.

use super::description::{Output, Printed};
use super::program::Program;
use super::symptoms;
use crate::property::Kind;
use crate::subject::Answer;

/// A program that runs away may print millions of numbers. This many more than it should are kept.
pub(super) const MOST_SURPLUS: usize = 20;

#[derive(Clone, Default)]
pub(super) struct Outcome {
    pub printed: Vec<Printed>,
    pub failure: Option<Failure>,
    /// What the commands printed, abridged.
    pub said: String,
    /// Whether some command said that the program is too large for it.
    pub speaks_of_size: bool,
    /// Whether another program was being built or run at the same time.
    pub had_company: bool,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub kind: Kind,
    pub why: String,
    /// That of the step.
    pub key: &'static str,
    /// Whether the command gave up of its own accord.
    pub is_refusal: bool,
}

impl Outcome {
    /// Of a function that takes the place of the commands, and gives what is printed or else an error.
    pub fn of_function(output: &Output, program: &Program<'_>, result: Result<String, String>) -> Self {
        match result {
            Ok(stdout) => {
                let printed = output.numbers(&stdout).take(program.output.len() + MOST_SURPLUS).collect();
                Self { printed, said: symptoms::abridged(&stdout), ..Self::default() }
            }
            Err(error) => {
                let is_rejected =
                    output.rejected.as_ref().map_or(symptoms::speaks_of_syntax(&error), |it| it.is_match(&error));
                let (kind, speaks_of_size) =
                    (if is_rejected { Kind::Rejected } else { Kind::Error }, output.too_large.is_match(&error));
                let failure = Failure { kind, why: symptoms::abridged(&error), key: "run", is_refusal: true };
                Self { failure: Some(failure), speaks_of_size, ..Self::default() }
            }
        }
    }

    pub fn is_right(&self, program: &Program<'_>) -> bool {
        self.failure.is_none() && self.printed == program.output
    }

    pub fn kind(&self) -> Option<Kind> {
        self.failure.as_ref().map(|failure| failure.kind)
    }

    /// Whether the built program, and not its build, ran out of time or would not stop printing.
    pub fn hangs(&self) -> bool {
        self.failure.as_ref().is_some_and(|it| matches!(it.kind, Kind::Timeout | Kind::Flood) && it.key == "run")
    }

    /// Whether no more time could make it right. The last number of a program that was stopped may be cut short.
    pub fn has_gone_astray(&self, program: &Program<'_>) -> bool {
        !program.output.starts_with(&self.printed[..self.printed.len().saturating_sub(1)])
    }

    /// Whether the toolchain has met a limit of its own, and said so. Some say so with exit code 0.
    pub fn is_a_stated_limit(&self, program: &Program<'_>) -> bool {
        let is_orderly = self.failure.as_ref().is_none_or(|failure| failure.is_refusal);
        self.speaks_of_size && is_orderly && !program.is_small() && !self.is_right(program)
    }

    pub fn answer(&self, program: &Program<'_>) -> Answer {
        match self.failure.clone() {
            _ if self.is_a_stated_limit(program) => {
                Answer::NotJudged("the toolchain says that it is too large".to_owned())
            }
            None => Answer::Ran(Box::new(program.as_run(&self.printed))),
            // A time-out on a large case may be mere slowness, but not once the output is wrong.
            Some(Failure { why, .. }) if self.hangs() && !program.is_small() && self.has_gone_astray(program) => {
                Answer::Broke(Kind::OutOfFuel, why)
            }
            Some(Failure { kind, why, .. }) if kind.is_runaway() => Answer::Broke(kind, why),
            // Every program has processes of its own, so a crash costs nothing.
            Some(Failure { kind, why, .. }) => Answer::Refused(kind, why),
        }
    }
}
