//! One project's share of each of the class's reports, kept on disk. So memory does not grow with the class, and an
//! interrupted class can be resumed.

use std::path::{Path, PathBuf};

use minijinja::context;
use minijinja::value::Serde;
use serde::{Deserialize, Serialize};

use super::{Mark, Name, Outcome, Points, ProjectReport};
use crate::report::terminal::Paint;
use crate::report::{FORMAT, Status, faults, files, html, junit};
use crate::text::{clip, join};

/// What the tables need of a project.
#[derive(Serialize, Deserialize)]
pub(crate) struct Summary {
    pub path: String,
    pub label: String,
    pub file: String,
    pub lang: String,
    pub status: Status,
    pub outcome: Outcome,
    pub seconds: f64,
    pub score: Option<Points>,
    pub out_of: Points,
    pub marks: Vec<Mark>,
    pub statuses: Vec<(String, Status)>,
    /// The topic and the summary of each fault.
    pub faults: Vec<(String, String)>,
    pub warnings: usize,
    /// The first line of each fault, error and warning.
    pub details: String,
}

/// The long parts, already rendered.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Texts {
    pub json: String,
    pub html: String,
    pub junit: String,
    pub terminal: String,
    pub errors: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Stored<S, T> {
    format: u64,
    /// Changes with the project's files and with the settings.
    stamp: String,
    summary: S,
    texts: T,
}

pub(crate) struct Entry {
    pub summary: Summary,
    texts: Kept,
}

enum Kept {
    InMemory(Box<Texts>),
    OnDisk(PathBuf),
}

impl Entry {
    pub fn new(project: &ProjectReport, name: &Name, in_full: bool) -> Result<Self, String> {
        let faults = faults::counterexamples(&project.properties).into_iter();
        let details = project.faults.iter().map(|fault| &fault.summary).chain(&project.errors).chain(&project.warnings);
        let summary = Summary {
            path: project.path.clone(),
            label: name.label.clone(),
            file: name.file.clone(),
            lang: project.lang.unwrap_or_default().to_owned(),
            status: project.status,
            outcome: project.outcome,
            seconds: project.seconds,
            score: project.score,
            out_of: project.out_of,
            marks: project.marks.iter().map(|mark| Mark { reason: None, ..mark.clone() }).collect(),
            statuses: project.properties.iter().map(|property| (property.name.clone(), property.status)).collect(),
            faults: faults.map(|found| (found.topic.clone(), found.summary())).collect(),
            warnings: project.warnings.len(),
            details: join(details.map(|text| clip(text.lines().next().unwrap_or(""), 200)), " | "),
        };
        let has_news = in_full || !project.faults.is_empty() || !project.warnings.is_empty();
        let values = context! { project => Serde(project), id => &name.file, label => &name.label, open => in_full };
        let suite = junit::Suite {
            name: &project.path,
            seconds: project.seconds,
            properties: &project.properties,
            errors: &project.errors,
        };
        let texts = Texts {
            json: files::pretty(project),
            html: html::render("report.html", include_str!("project.html"), values)?,
            junit: suite.element()?,
            terminal: if has_news { project.text(Paint::for_stdout(), in_full) } else { String::new() },
            errors: project.errors.iter().map(|error| format!("error: {}: {error}", project.path)).collect(),
        };
        Ok(Self { summary, texts: Kept::InMemory(texts.into()) })
    }

    /// Moves the long parts to `file`. If that fails they stay in memory.
    pub fn store(&mut self, file: &Path, stamp: String) -> Result<(), String> {
        let stored = Stored { format: FORMAT, stamp, summary: &self.summary, texts: self.texts()? };
        files::write_with(file, &|out| Ok(serde_json::to_writer(out, &stored)?))?;
        self.texts = Kept::OnDisk(file.into());
        Ok(())
    }

    /// The entry in `file`, if it has this `stamp` and a score. Any other project is worth checking again.
    pub fn stored(file: &Path, stamp: &str) -> Option<Self> {
        let stored = read(file).ok().filter(|stored| stored.stamp == stamp && stored.summary.score.is_some())?;
        Some(Self { summary: stored.summary, texts: Kept::OnDisk(file.into()) })
    }

    pub(super) fn texts(&self) -> Result<Texts, String> {
        match &self.texts {
            Kept::OnDisk(file) => Ok(read(file)?.texts),
            Kept::InMemory(texts) => Ok((**texts).clone()),
        }
    }
}

fn read(file: &Path) -> Result<Stored<Summary, Texts>, String> {
    let stored = std::fs::read(file).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    stored.map_err(|error| format!("cannot read {}: {error}", file.display()))
}
