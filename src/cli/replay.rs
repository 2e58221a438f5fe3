//! `verify replay`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::arguments::LanguageName;
use super::process_options::ConfinementOptions;
use super::subject_options::SubjectOptions;
use super::{Outcome, catch_signals, conclude, numbers, tell};
use crate::courses::{Course, Wanted, recognise};
use crate::marking::Assignment;
use crate::property::Language;
use crate::report::Report;
use crate::report::replay::{USUAL_FUEL, replay};
use crate::subject::Subjects;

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
    /// The assignment that says how to find, or how to build and run, that project
    #[arg(long, value_name = "FILE", help_heading = "Subjects", requires = "project")]
    assignment: Option<PathBuf>,
    #[command(flatten)]
    subject_options: SubjectOptions,
    #[command(flatten)]
    confinement: ConfinementOptions,
}

pub(super) fn run(options: &Options) -> Outcome {
    catch_signals()?;
    let started = Instant::now();
    let Some(path) = &options.project else {
        return run_against(options, &options.subject_options.subjects()?, Vec::new(), started);
    };
    let assignment = options.assignment.as_deref().map(Assignment::read).transpose()?;
    let named = options.assignment.as_deref().zip(assignment.as_ref());
    let conditions = options.subject_options.process.conditions(path, &options.confinement, named);
    if let Some(described) = assignment.as_ref().and_then(Assignment::toolchain) {
        let submission = described.set_up(path, &conditions, &[]).map_err(|error| error.to_string())?;
        return match &submission.error {
            Some(error) => Err(error.clone()),
            None => run_against(options, &submission.subjects(&["all".to_owned()])?, Vec::new(), started),
        };
    }
    let project = recognise(path, assignment.as_ref().map_or(Wanted::default(), Assignment::wanted));
    let course = project.and_then(|it| Course::build(&it, &conditions)).map_err(|error| error.to_string())?;
    run_against(options, &course.subjects, course.errors(), started)
}

/// `build_errors` says why some parts of the subject are missing.
fn run_against(options: &Options, subjects: &Subjects<'_>, build_errors: Vec<String>, started: Instant) -> Outcome {
    let wanted =
        |spec: &crate::property::Spec| options.lang.is_empty() || options.lang.iter().any(|lang| spec.is_of(lang));
    let replayed = replay(&options.paths, subjects, options.fuel, &wanted).map_err(|error| error.to_string())?;
    if replayed.properties.is_empty() && replayed.errors.is_empty() {
        tell("there is no saved case to replay");
    } else if subjects.is_built_in() {
        tell("no subject was given, so this tests the built-in implementation, and not your own");
    }
    let errors = [replayed.errors, build_errors].concat();
    conclude(
        &Report { errors, ..Report::new(None, started.elapsed().as_secs_f64(), replayed.properties) },
        options.json,
    )
}
