//! `class.csv`, a row for each project, in which no cell can be taken for a formula.

use std::io::{self, Write};

use super::ClassReport;
use super::entry::Summary;
use super::marks::{Points, points};

const FIRST: [&str; 3] = ["project", "lang", "status"];
const TOTALS: [&str; 8] = ["outcome", "marks", "out_of", "unjudged", "faults", "warnings", "seconds", "details"];

/// Whether a row of a rubric with this name would give two columns one name.
pub(crate) fn is_usual_column(name: &str) -> bool {
    FIRST.iter().chain(&TOTALS).any(|column| *column == name)
        || crate::languages::properties().any(|property| property.spec().name == name)
}

pub(super) fn write(report: &ClassReport, out: &mut dyn Write) -> io::Result<()> {
    let (properties, rows) = (report.property_names(), report.row_names());
    let mut writer = ::csv::Writer::from_writer(out);
    writer.write_record(FIRST.iter().chain(&properties).chain(&TOTALS).chain(&rows).map(|name| inert(name)))?;
    for project in report.summaries() {
        let status = |name: &&str| project.statuses.iter().find(|(other, _)| other == name).map(|(_, it)| it.name());
        let words = [&*project.path, &project.lang, project.status.name()].into_iter();
        let words = words.chain(properties.iter().map(|name| status(name).unwrap_or(""))).map(str::to_owned);
        let score = |name: &&str| project.marks.iter().find(|mark| mark.name == *name)?.score();
        let cells = words.chain(totals(project, report.has_assignment)).chain(rows.iter().map(score).map(number));
        writer.write_record(cells.map(|cell| inert(&cell)))?;
    }
    writer.flush()
}

fn totals(project: &Summary, has_assignment: bool) -> [String; TOTALS.len()] {
    let marks = &project.marks;
    let is_judged = marks.iter().any(|mark| mark.earned.is_some());
    // Without an assignment there is no common denominator, and only what was judged is counted.
    let (earned, out_of) = match has_assignment {
        true => (project.score, Some(project.out_of)),
        false => is_judged.then(|| (points(marks, |it| it == Some(true)), points(marks, |it| it.is_some()))).unzip(),
    };
    [
        project.outcome.name(),
        number(earned),
        number(out_of),
        points(marks, |earned| earned.is_none()).to_string(),
        project.faults.len().to_string(),
        project.warnings.to_string(),
        format!("{:.1}", project.seconds),
        project.details.clone(),
    ]
}

fn number(points: Option<Points>) -> String {
    points.map_or(String::new(), |points| points.to_string())
}

/// Puts a quote before whatever starts like a formula: at the start, and wherever some locale would start a new cell.
fn inert(cell: &str) -> String {
    let guarded = |piece: &str| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    cell.split_inclusive([';', '\t', '\r', '\n']).map(guarded).collect()
}
