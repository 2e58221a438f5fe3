//! The marks of a project, row by row.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::ProjectReport;
use crate::report::Status;
use crate::report::terminal::{self, Paint};
use crate::text::printable;

/// Kept in thousandths, so that sums are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "f64", into = "serde_json::Value")]
pub(crate) struct Points(u64);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub name: String,
    pub points: Points,
    /// `None` if the row was not judged, for a reason that is not the student's.
    pub earned: Option<bool>,
    /// Why it is not earned.
    pub reason: Option<String>,
    pub function: String,
    /// The properties that decide it, its own first.
    pub properties: Vec<String>,
}

impl From<f64> for Points {
    fn from(points: f64) -> Self {
        Self((points * 1000.0).round() as u64)
    }
}

impl From<Points> for serde_json::Value {
    fn from(Points(thousandths): Points) -> Self {
        if thousandths % 1000 == 0 { (thousandths / 1000).into() } else { (thousandths as f64 / 1000.0).into() }
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde_json::Value::from(*self).fmt(f)
    }
}

impl Mark {
    pub fn score(&self) -> Option<Points> {
        self.earned.map(|earned| if earned { self.points } else { Points::default() })
    }
}

/// The points of those marks whose `earned` is accepted.
pub(super) fn points(marks: &[Mark], accepts: impl Fn(Option<bool>) -> bool) -> Points {
    Points(marks.iter().filter(|mark| accepts(mark.earned)).map(|mark| mark.points.0).sum())
}

impl ProjectReport {
    /// There is a score only if every row was judged.
    pub fn with_marks(self, marks: Vec<Mark>) -> Self {
        let is_judged = !marks.is_empty() && marks.iter().all(|mark| mark.earned.is_some());
        let score = is_judged.then(|| points(&marks, |earned| earned == Some(true)));
        Self { score, out_of: points(&marks, |_| true), marks, ..self }
    }

    /// Under an assignment, a project holds only if it earns every row.
    pub fn with_status_of_marks(self) -> Self {
        let status = match self.status {
            Status::Failed | Status::Unbuildable => self.status,
            _ if self.marks.iter().any(|mark| mark.earned == Some(false)) => Status::Failed,
            _ if self.score.is_none() => Status::Inconclusive,
            status => status,
        };
        Self { status, ..self }
    }

    /// The score, and each row that is not earned.
    pub(super) fn marks_text(&self, paint: Paint) -> String {
        let row = |mark: &Mark| {
            let status = if mark.earned.is_some() { Status::Failed } else { Status::Skipped };
            let score = mark.score().map_or("-".to_owned(), |score| score.to_string());
            let [name, reason] = [&mark.name, mark.reason.as_deref().unwrap_or("")].map(printable);
            vec![format!("  {score}/{}", mark.points), name, paint.status(status), reason]
        };
        let rows: Vec<_> = self.marks.iter().filter(|mark| mark.earned != Some(true)).map(row).collect();
        match self.score {
            _ if self.marks.is_empty() => String::new(),
            Some(score) => format!("Marks: {score} of {}.\n{}", self.out_of, terminal::table(&rows, usize::MAX)),
            None => format!("No score: not every row was judged.\n{}", terminal::table(&rows, usize::MAX)),
        }
    }
}
