//! `verify assignment`.

use clap::Args;

use super::{Exit, Outcome, print};
use crate::marking::{COURSES, rubric};

#[derive(Args)]
pub(super) struct Options {
    /// imp, while, b, sm or sm-flow; or toolchain, for any other course
    #[arg(default_value = COURSES[0])]
    course: String,
}

pub(super) fn run(options: &Options) -> Outcome {
    print(&rubric(&options.course)?).and(Ok(Exit::Held))
}
