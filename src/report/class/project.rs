//! The report on one project.

use minijinja::context;
use minijinja::value::Serde;
use serde::{Deserialize, Serialize};

use super::{Mark, Points};
use crate::report::faults::Fault;
use crate::report::terminal::{self, Paint};
use crate::report::{Counterexample, PropertyReport, Status, html};
use crate::text::printable;

/// How far the check of a project got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Outcome {
    #[serde(rename = "checked")]
    Checked,
    #[serde(rename = "not recognised")]
    NotRecognised,
    /// Some part of it, at least.
    #[serde(rename = "does not build")]
    DoesNotBuild,
    #[serde(rename = "interrupted")]
    Interrupted,
    /// For a reason that is no fault of the project's, such as a missing toolchain.
    #[serde(rename = "not checked")]
    NotChecked,
}

#[derive(Serialize)]
pub(crate) struct ProjectReport {
    pub path: String,
    pub lang: Option<&'static str>,
    pub status: Status,
    pub outcome: Outcome,
    pub seconds: f64,
    /// `None` where the trouble was not the student's.
    pub score: Option<Points>,
    pub out_of: Points,
    /// The sources that were chosen, from the project's folder.
    pub files: Vec<String>,
    pub faults: Vec<Fault>,
    pub marks: Vec<Mark>,
    pub properties: Vec<PropertyReport>,
    pub warnings: Vec<String>,
    /// Why the project, or a part of it, could not be built or started.
    pub errors: Vec<String>,
}

impl Counterexample {
    /// Changes each text that may name a file.
    pub fn reword(&mut self, change: impl Fn(&str) -> String) {
        let labelled = self.reproduction.iter_mut().chain(&mut self.outcomes).map(|(_, text)| text);
        labelled.chain([&mut self.stderr]).chain(&mut self.summary).for_each(|text| *text = change(text));
    }
}

impl Outcome {
    pub fn name(self) -> String {
        serde_json::to_string(&self).unwrap_or_default().replace('"', "")
    }
}

impl ProjectReport {
    pub fn unchecked(path: String, status: Status, outcome: Outcome) -> Self {
        let (lang, seconds, score, out_of, files, faults, marks, properties, warnings, errors) = Default::default();
        Self { path, lang, status, outcome, seconds, score, out_of, files, faults, marks, properties, warnings, errors }
    }

    /// What was found stands, but what was not has not been looked for, so there are no marks.
    pub fn interrupted(mut self) -> Self {
        for mark in &mut self.marks {
            (mark.earned, mark.reason) = (None, Some("the check was interrupted".to_owned()));
        }
        let status = if self.status == Status::Failed { Status::Failed } else { Status::Inconclusive };
        Self { status, outcome: Outcome::Interrupted, score: None, ..self }
    }

    /// The faults and warnings of one project; and `in_full`, its counterexamples, properties and marks.
    pub(super) fn text(&self, paint: Paint, in_full: bool) -> String {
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
        if in_full && !self.properties.is_empty() {
            text += &self.marks_text(paint);
        }
        text + "\n"
    }

    /// The report as its author may see it. Each of the `private` paths is left out wherever it starts a file's name.
    pub fn for_student(mut self, private: &[String]) -> Self {
        let public = |text: &str| {
            let hide = |text: String, path: &String| {
                let text = text.replace(&format!("{path}/"), "");
                if path.contains('/') { text.replace(path, "the submission") } else { text }
            };
            private.iter().fold(text.to_owned(), hide)
        };
        let reasons = self.marks.iter_mut().filter_map(|mark| mark.reason.as_mut());
        self.errors.iter_mut().chain(&mut self.warnings).chain(reasons).for_each(|text| *text = public(text));
        for found in self.properties.iter_mut().flat_map(|property| &mut property.counterexamples) {
            // The saved case is on the marker's machine.
            found.command = None;
            found.reword(public);
        }
        Self { faults: crate::report::faults::of(&self.properties), ..self }
    }

    /// A page that stands alone, and has nothing of any other project.
    pub fn page(&self, label: &str) -> Result<String, String> {
        html::render("feedback.html", include_str!("feedback.html"), context! { project => Serde(self), label })
    }
}
