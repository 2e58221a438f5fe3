//! The report of `verify check`: projects by property, with their faults and marks.

mod csv;
mod entry;
mod gradescope;
mod marks;
mod names;
mod project;

use std::io::{self, Write};
use std::path::Path;

use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

pub(crate) use self::csv::is_usual_column;
pub(crate) use self::entry::Entry;
use self::entry::{Summary, Texts};
pub(crate) use self::marks::{Mark, Points};
pub(crate) use self::names::Name;
pub(crate) use self::project::{Outcome, ProjectReport};
use super::terminal::{self, Paint};
use super::{Status, files, html, junit};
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
    /// Whether an assignment gave every project the same rows.
    #[serde(skip)]
    pub has_assignment: bool,
    #[serde(skip)]
    pub projects: Vec<Entry>,
}

/// A fault that projects have in common.
#[derive(Serialize)]
struct Common<'r> {
    topic: &'r str,
    example: &'r str,
    projects: usize,
}

/// Each name once, in order of first appearance.
fn distinct<'n>(names: impl Iterator<Item = &'n str>) -> Vec<&'n str> {
    let mut seen = std::collections::BTreeSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

impl ClassReport {
    fn summaries(&self) -> impl Iterator<Item = &Summary> + Clone {
        self.projects.iter().map(|entry| &entry.summary)
    }

    fn property_names(&self) -> Vec<&str> {
        distinct(self.summaries().flat_map(|project| &project.statuses).map(|(name, _)| name.as_str()))
    }

    fn row_names(&self) -> Vec<&str> {
        distinct(self.summaries().flat_map(|project| &project.marks).map(|mark| mark.name.as_str()))
    }

    /// The commonest first.
    fn common_faults(&self) -> Vec<Common<'_>> {
        let faults = || self.summaries().flat_map(|project| &project.faults);
        let common = |topic| Common {
            topic,
            example: faults().find(|(other, _)| other == topic).map_or("", |(_, summary)| summary),
            projects: self.summaries().filter(|it| it.faults.iter().any(|(other, _)| other == topic)).count(),
        };
        let mut all: Vec<_> = distinct(faults().map(|(topic, _)| topic.as_str())).into_iter().map(common).collect();
        all.sort_by_key(|common| std::cmp::Reverse(common.projects));
        all
    }

    /// Writes one part of each project, with only one project in memory at a time.
    fn each(&self, out: &mut dyn Write, separator: &str, part: impl Fn(Texts) -> String) -> io::Result<()> {
        self.projects.iter().enumerate().try_for_each(|(at, entry)| {
            let text = part(entry.texts().map_err(io::Error::other)?);
            write!(out, "{}{text}", if at == 0 { "" } else { separator })
        })
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let members = files::pretty(self);
        write!(out, "{},\n  \"projects\": [\n    ", members.strip_suffix("\n}\n").unwrap_or(&members))?;
        self.each(out, ",\n    ", |texts| texts.json.trim_end().replace('\n', "\n    "))?;
        out.write_all(b"\n  ]\n}\n")
    }

    /// One project in full; or for a class, each project's list of faults and then the table.
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        // The run that this one resumes may have had a terminal.
        let fitted =
            |text: String| if console::colors_enabled() { text } else { console::strip_ansi_codes(&text).into() };
        self.each(out, "", |texts| fitted(texts.terminal))?;
        if self.projects.len() > 1 { writeln!(out, "{}", self.table(Paint::for_stdout())) } else { Ok(()) }
    }

    pub fn write_errors(&self, out: &mut dyn Write) -> io::Result<()> {
        self.each(out, "", |texts| texts.errors.iter().map(|error| printable(error) + "\n").collect())
    }

    /// A row for each project, narrow enough for a terminal.
    fn table(&self, paint: Paint) -> String {
        let row = |project: &Summary| {
            let lost = project.marks.iter().filter(|mark| mark.earned == Some(false) && !project.statuses.is_empty());
            vec![
                printable(&project.path).replace('\n', "\\n"),
                project.lang.clone(),
                paint.status(project.status),
                project.outcome.name(),
                project.score.map_or("no score".to_owned(), |score| format!("{score}/{}", project.out_of)),
                project.faults.len().to_string(),
                project.warnings.to_string(),
                format!("{:.1} s", project.seconds),
                printable(&distinct(lost.map(|mark| &*mark.function)).join(" ")),
            ]
        };
        let heading = ["project", "lang", "status", "outcome", "marks", "faults", "warnings", "time", "marks lost on"];
        let rows = std::iter::once(heading.map(str::to_owned).into()).chain(self.summaries().map(row));
        terminal::table(&rows.collect::<Vec<_>>(), usize::MAX)
    }

    /// Writes `report.json`, `report.html`, `junit.xml` and `class.csv`.
    pub fn write_to(&self, folder: &Path) -> Result<(), String> {
        files::write_with(&folder.join("report.json"), &|out| self.write_json(out))?;
        files::write_with(&folder.join("class.csv"), &|out| csv::write(self, out))?;
        files::write_with(&folder.join("junit.xml"), &|out| {
            junit::write(out, self.seconds, |out| self.each(out, "", |texts| texts.junit))
        })?;
        let values = context! {
            report => Serde(self),
            projects => Serde(self.summaries().collect::<Vec<_>>()),
            properties => Serde(self.property_names()),
            rows => Serde(self.row_names()),
            commonest => Serde(self.common_faults()),
        };
        let page = html::render("report.html", include_str!("class.html"), values)?;
        let (before, after) = page.split_at(page.rfind("</main>").unwrap_or(page.len()));
        files::write_with(&folder.join("report.html"), &|out| {
            out.write_all(before.as_bytes())?;
            self.each(out, "\n", |texts| texts.html)?;
            out.write_all(after.as_bytes())
        })
    }
}
