//! The rows of a submission in any language, which a toolchain description says how to run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Marker;
use super::assignment::Row;
use super::trials::Trial;
use crate::courses::{Conditions, CourseError, HandIn, readable};
use crate::engine::{Campaign, Oracle, Plan};
use crate::languages::Selection;
use crate::report::class::{Mark, Outcome, ProjectReport};
use crate::report::{PropertyReport, Status, faults};
use crate::subject::confine::Rights;
use crate::subject::{ProcessLimits, Subjects};
use crate::term::ConstructorSet;
use crate::toolchains::{self, Description, Overrides, Shipped, Toolchain};

/// What an assignment says of its toolchain.
pub(crate) struct Described {
    /// The path of the description, or the name of a shipped one.
    description: String,
    setup: Option<String>,
    readable: Vec<PathBuf>,
}

/// A copy of a hand-in, set up.
pub(crate) struct Submission<'a> {
    described: &'a Described,
    conditions: &'a Conditions,
    copy: HandIn,
    launcher: Vec<String>,
    /// What `setup` said, if it failed.
    pub error: Option<String>,
}

impl Described {
    pub(super) fn new(folder: &Path, name: &str, setup: Option<String>, readable: &[PathBuf]) -> Result<Self, String> {
        let file = Path::new(".").join(folder).join(name);
        let is_shipped = !file.is_file() && Shipped::named(name).is_ok();
        let description = if is_shipped { name.to_owned() } else { file.to_string_lossy().into_owned() };
        let real = |path: &PathBuf| {
            folder.join(path).canonicalize().map_err(|error| format!("`readable`: {}: {error}", path.display()))
        };
        let described = Self { description, setup, readable: readable.iter().map(real).collect::<Result<_, _>>()? };
        let never_run = toolchains::Conditions {
            limits: ProcessLimits { timeout: Duration::ZERO, memory: 0 },
            launcher: Vec::new(),
        };
        let toolchain = described.load(&[], None).and_then(|it| Toolchain::by_commands(it, never_run));
        toolchain.map_err(|why| format!("`toolchain`: {why}")).and(Ok(described))
    }

    pub(super) fn text(&self) -> String {
        crate::notation::decode::read_file(self.description.as_ref()).unwrap_or_default()
    }

    fn load(&self, features: &[String], here: Option<&Path>) -> Result<Description, String> {
        let overrides = Overrides { features: Some(features.to_vec()), here: here.map(Into::into), int_bits: None };
        Description::load(&self.description, &overrides).map_err(|why| why.replace("--features: ", ""))
    }

    /// One that can only draw cases.
    pub(super) fn idle_oracle(&self, features: &[String]) -> Result<Oracle<'static>, String> {
        oracle_of(&Arc::new(Toolchain::idle(self.load(features, None)?)).subjects(Vec::new()))
    }

    /// Copies the hand-in at `path`, and runs `setup`. Its commands cannot read what is `hidden`.
    pub fn set_up<'a>(
        &'a self,
        path: &Path,
        conditions: &'a Conditions,
        hidden: &[PathBuf],
    ) -> Result<Submission<'a>, CourseError> {
        let (text, setup) = (self.text(), self.setup.as_deref().unwrap_or_default());
        let is_named = |folder: &str| {
            text.contains(&format!("{{here}}/{folder}")) || setup.split([' ', '/', ';']).any(|word| word == folder)
        };
        let mut copy = HandIn::at(path)?.working_copy(is_named)?;
        let readable = readable::by_any_language(&self.readable, hidden);
        let launcher = |rights| {
            conditions.confinement.launcher(&rights).map_err(|error| CourseError::io("confine", "a command", error))
        };
        let for_setup = launcher(Rights { readable: readable.clone(), links: true, ..Rights::default() })?;
        let error =
            self.setup.as_ref().map(|it| copy.set_up(it, &for_setup, conditions.deadline)).transpose()?.flatten();
        let launcher =
            launcher(Rights { readable, writable: vec![copy.path.clone()], links: false, has_own_tmpdir: true })?;
        Ok(Submission { described: self, conditions, copy, launcher, error })
    }
}

fn oracle_of(subjects: &Subjects<'static>) -> Result<Oracle<'static>, String> {
    Ok(Selection::default().oracles(subjects, Plan::USUAL_FUEL)?.remove(0))
}

impl Submission<'_> {
    pub fn subjects(&self, features: &[String]) -> Result<Subjects<'static>, String> {
        let conditions = toolchains::Conditions { limits: self.conditions.limits, launcher: self.launcher.clone() };
        let toolchain = Toolchain::by_commands(self.described.load(features, Some(&self.copy.path))?, conditions)?;
        Ok(Arc::new(toolchain.trusted()).subjects(self.conditions.flags.clone()))
    }

    fn oracle(&self, features: &[String], without: ConstructorSet) -> Result<Oracle<'static>, String> {
        Ok(oracle_of(&self.subjects(features)?)?.avoiding(without))
    }

    pub(super) fn check(&self, marker: &Marker<'_>, path: String, rows: &[Row]) -> ProjectReport {
        let unchecked = |outcome, error| ProjectReport {
            errors: vec![error],
            warnings: self.copy.warnings.clone(),
            ..ProjectReport::unchecked(path.clone(), Status::Unbuildable, outcome)
        };
        if let Some(error) = &self.error {
            return marker.all_rows(unchecked(Outcome::DoesNotBuild, error.clone()), Some(false));
        }
        let trial = |row: &Row| Ok(Trial::run(self.oracle(&row.features, row.without)?, marker.plan, marker.observer));
        let trials = match rows.iter().map(trial).collect::<Result<Vec<Trial>, String>>() {
            Ok(trials) => trials,
            Err(error) => return marker.all_rows(unchecked(Outcome::NotChecked, error), None),
        };
        let mut properties = vec![self.feedback(marker, rows, &trials)];
        properties[0].counterexamples.iter_mut().for_each(|found| found.reword(|it| self.copy.with_real_paths(it)));
        let mark = |(row, trial): (&Row, &Trial)| {
            let (earned, reason) = trial.finding.clone().into_parts();
            Mark { earned, reason, function: row.name.clone(), ..row.mark() }
        };
        let errors = Vec::from_iter(trials.iter().find_map(|trial| trial.report.cannot_start.clone()));
        let (status, outcome) = if errors.is_empty() {
            (properties[0].status, Outcome::Checked)
        } else {
            (Status::Unbuildable, Outcome::NotChecked)
        };
        let report = ProjectReport {
            lang: Some(rows[0].property.spec().lang.name),
            faults: faults::of(&properties),
            warnings: [&self.copy.warnings[..], &properties[0].warnings].concat(),
            properties,
            errors,
            ..ProjectReport::unchecked(path, status, outcome)
        };
        report.with_marks(rows.iter().zip(&trials).map(mark).collect()).with_status_of_marks()
    }

    /// One campaign on all that the lost rows have, so that a bug which costs several of them is reported once.
    fn feedback(&self, marker: &Marker<'_>, rows: &[Row], trials: &[Trial]) -> PropertyReport {
        let lost: Vec<_> = rows.iter().zip(trials).filter(|(_, trial)| trial.finding.has_failed()).collect();
        let Some((_, first)) = lost.first() else {
            let widest = trials.iter().min_by_key(|trial| trial.oracle.without.len()).unwrap_or(&trials[0]);
            return widest.report.clone();
        };
        let features: Vec<String> = lost.iter().flat_map(|(row, _)| row.features.clone()).collect();
        let without = lost.iter().fold(ConstructorSet::ALL, |common, (row, _)| common & row.without);
        let (oracles, plan) = (Vec::from_iter(self.oracle(&features, without).ok()), marker.feedback_plan());
        let reports = Campaign { plan, oracles: &oracles, observer: marker.observer }.run_afresh();
        let failed = reports.into_iter().flatten().find(|report| !report.counterexamples.is_empty());
        failed.unwrap_or_else(|| first.explained(plan, marker.observer))
    }
}
