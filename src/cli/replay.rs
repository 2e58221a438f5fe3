//! `verify replay`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::arguments::LanguageName;
use super::process_options::ConfinementOptions;
use super::subject_options::SubjectOptions;
use super::{Outcome, catch_signals, conclude, numbers, tell};
use crate::courses::{Course, Wanted, recognise};
use crate::property::Language;
use crate::report::Report;
use crate::report::replay::{USUAL_FUEL, replay};

#[derive(Args)]
pub(super) struct Options {
    /// Counterexample files, or folders of them
    #[arg(value_name = "FILE|DIR", default_value = "regressions")]
    paths: Vec<PathBuf>,
    /// Replay only the cases of this language; may be repeated
    #[arg(long, value_name = "L", value_parser = LanguageName, value_delimiter = ',')]
    lang: Vec<&'static Language>,
    /// The steps that the source of one case may take
    #[arg(long, value_name = "F", value_parser = numbers::positive, default_value_t = USUAL_FUEL)]
    fuel: u64,
    /// Print the report as JSON, and nothing else, on stdout
    #[arg(long)]
    json: bool,
    /// A course project to build and run the cases against
    #[arg(long, value_name = "PATH", help_heading = "Subjects", conflicts_with_all = ["compiler", "interpreter", "machine", "mutant", "toolchain", "int_bits"])]
    project: Option<PathBuf>,
    #[command(flatten)]
    subject_options: SubjectOptions,
    #[command(flatten)]
    confinement: ConfinementOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    catch_signals()?;
    let started = Instant::now();
    let build = |path: &PathBuf| {
        Course::build(
            &recognise(path, Wanted::default())?,
            &options.subject_options.process.conditions(path, &options.confinement, None),
        )
    };
    let course = options.project.as_ref().map(build).transpose().map_err(|error| error.to_string())?;
    let subjects =
        course.as_ref().map_or_else(|| options.subject_options.subjects(), |course| Ok(course.subjects.clone()))?;
    let wanted =
        |spec: &crate::property::Spec| options.lang.is_empty() || options.lang.iter().any(|lang| spec.is_of(lang));
    let replayed = replay(&options.paths, &subjects, options.fuel, &wanted).map_err(|error| error.to_string())?;
    if replayed.properties.is_empty() && replayed.errors.is_empty() {
        tell("there is no saved case to replay");
    } else if subjects.is_built_in() {
        tell("no subject was given, so this tests the built-in implementation, and not your own");
    }
    let errors = [replayed.errors, course.as_ref().map_or(Vec::new(), Course::errors)].concat();
    conclude(
        &Report { errors, ..Report::new(None, started.elapsed().as_secs_f64(), replayed.properties) },
        options.json,
    )
}
