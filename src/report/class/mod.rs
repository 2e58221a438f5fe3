//! The report of `verify check`: projects by property, with their faults and marks.

mod csv;
mod gradescope;
mod marks;

use std::path::Path;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

pub(crate) use self::marks::Mark;
use super::faults::Fault;
use super::terminal::{self, Paint};
use super::{PropertyReport, Status, files, html, junit};
use crate::subject::confine::Confinement;
use crate::text::printable;

#[derive(Serialize)]
pub(crate) struct ClassReport {
    pub format: u64,
    pub seed: u64,
    pub seconds: f64,
    pub status: Status,
    pub interrupted: bool,
    pub confinement: Confinement,
    pub projects: Vec<ProjectReport>,
}

/// How far the check of a project got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&'static str")]
pub(crate) enum Outcome {
    Checked,
    NotRecognised,
    /// Some part of it, at least.
    DoesNotBuild,
    Interrupted,
    /// For a reason that is no fault of the project's, such as a missing toolchain.
    NotChecked,
}

#[derive(Serialize)]
pub(crate) struct ProjectReport {
    pub path: String,
    pub lang: Option<&'static str>,
    pub status: Status,
    pub outcome: Outcome,
    pub seconds: f64,
    /// The sources that were chosen, from the project's folder.
    pub files: Vec<String>,
    pub faults: Vec<Fault>,
    pub marks: Vec<Mark>,
    pub properties: Vec<PropertyReport>,
    pub warnings: Vec<String>,
    /// Why the project, or a part of it, could not be built or started.
    pub errors: Vec<String>,
}

impl From<Outcome> for &'static str {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Checked => "checked",
            Outcome::NotRecognised => "not recognised",
            Outcome::DoesNotBuild => "does not build",
            Outcome::Interrupted => "interrupted",
            Outcome::NotChecked => "not checked",
        }
    }
}

impl ProjectReport {
    pub fn unchecked(path: String, status: Status, outcome: Outcome) -> Self {
        let (files, faults, marks, properties, warnings, errors) = Default::default();
        Self { path, lang: None, status, outcome, seconds: 0.0, files, faults, marks, properties, warnings, errors }
    }

    /// What was found stands, but what was not has not been looked for, so there are no marks.
    pub fn interrupted(mut self) -> Self {
        self.marks.iter_mut().for_each(|mark| mark.earned = None);
        let status = if self.status == Status::Failed { Status::Failed } else { Status::Inconclusive };
        Self { status, outcome: Outcome::Interrupted, ..self }
    }

    /// The faults and warnings of one project; and `in_full`, its counterexamples and the table of its properties.
    pub fn text(&self, paint: Paint, in_full: bool) -> String {
        let files = if self.files.is_empty() { String::new() } else { format!(" ({})", self.files.join(", ")) };
        let mut text = format!("── {}: {}{}\n", printable(&self.path), paint.status(self.status), printable(&files));
        if in_full && !self.properties.is_empty() {
            text += &(terminal::counterexamples(&self.properties, paint) + &terminal::summary(&self.properties, paint));
            if !self.faults.is_empty() {
                text += "A fault can hide others in its clause, or in what needs it. Check again once it is mended.\n";
            }
        } else {
            text += terminal::fault_list(&self.properties, paint).trim_end_matches('\n');
            text += if self.faults.is_empty() { "" } else { "\n" };
        }
        // The table has the warnings of its properties under it.
        let warnings: Vec<_> =
            self.warnings.iter().map(|warning| format!("warning: {}\n", printable(warning))).collect();
        warnings.iter().for_each(|warning| text += if text.contains(warning) { "" } else { warning });
        text + "\n"
    }
}

impl ClassReport {
    /// The names of the properties, in order of first appearance.
    pub(super) fn columns(&self) -> Vec<&str> {
        let mut columns = Vec::new();
        for property in self.projects.iter().flat_map(|project| &project.properties) {
            columns.extend((!columns.contains(&&*property.name)).then_some(&*property.name));
        }
        columns
    }

    /// A row for each project, narrow enough for a terminal.
    pub fn table(&self, paint: Paint) -> String {
        let row = |project: &ProjectReport| {
            let lost = project.marks.iter().filter(|mark| mark.earned == Some(false));
            let mut remarks: Vec<&str> = lost.map(|mark| &*mark.function).collect();
            remarks.dedup();
            let unjudged =
                if project.unjudged() > 0 { format!(", {} unjudged", project.unjudged()) } else { String::new() };
            vec![
                printable(&project.path).replace('\n', "\\n"),
                project.lang.unwrap_or("").to_owned(),
                paint.status(project.status),
                <&str>::from(project.outcome).to_owned(),
                project.total().map_or(String::new(), |(earned, out_of)| format!("{earned}/{out_of}{unjudged}")),
                project.faults.len().to_string(),
                project.warnings.len().to_string(),
                format!("{:.1} s", project.seconds),
                remarks.join(" "),
            ]
        };
        let heading = ["project", "lang", "status", "outcome", "marks", "faults", "warnings", "time", "marks lost on"];
        let rows = std::iter::once(heading.map(str::to_owned).into()).chain(self.projects.iter().map(row));
        terminal::table(&rows.collect::<Vec<_>>(), usize::MAX)
    }

    /// Writes `report.json`, `report.html`, `junit.xml` and `class.csv`.
    pub fn write_to(&self, folder: &Path) -> Result<(), String> {
        let suites: Vec<_> =
            self.projects.iter().map(|project| (&*project.path, &*project.properties, &*project.errors)).collect();
        files::write(&folder.join("report.json"), &files::pretty(self))?;
        let csv = csv::render(self).map_err(|error| format!("cannot make class.csv: {error}"))?;
        files::write(&folder.join("class.csv"), &csv)?;
        files::write(&folder.join("junit.xml"), &junit::render(&suites)?)?;
        let commonest = super::faults::commonest(self.projects.iter().map(|project| &project.properties[..]));
        let values =
            context! { report => Serde(self), columns => Serde(self.columns()), commonest => Serde(commonest) };
        files::write(&folder.join("report.html"), &html::render("report.html", include_str!("class.html"), values)?)
    }
}
