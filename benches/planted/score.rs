//! Matches the reports on one copy with the bugs that were planted in it.

use std::iter::Sum;

use serde::Deserialize;

use crate::bugs::Bug;

#[derive(Deserialize)]
pub struct Report {
    pub summary: String,
    pub place: Option<Place>,
    related: Vec<Related>,
}

#[derive(Deserialize)]
struct Related {
    place: Place,
}

#[derive(Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u64,
}

impl Report {
    /// A clause that was removed has no line, so it is enough to say that it is missing from the right file.
    fn is_at(&self, bug: &Bug) -> bool {
        self.place.as_ref().is_some_and(|place| match bug.lines {
            Some(_) => bug.is_at(&place.file, place.line),
            None => place.file == bug.file && self.summary.contains("has no clause"),
        })
    }

    fn names_as_a_candidate(&self, bug: &Bug) -> bool {
        self.related.iter().any(|it| bug.is_at(&it.place.file, it.place.line))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    pub copies: usize,
    /// The copies with one report for each bug, each at its bug's line if that has one.
    pub right_throughout: usize,
    pub bugs: usize,
    pub reports: usize,
    pub hidden: usize,
    pub repeats: usize,
    pub right_lines: usize,
    pub wrong_lines: usize,
    /// The reports without the right line that name it among their candidates.
    pub right_candidates: usize,
}

impl Score {
    /// A report at no bug's line is taken to be of a bug that has no report yet, as long as there is one.
    pub fn of(bugs: &[&Bug], reports: &[Report]) -> Self {
        let (placed, others): (Vec<&Report>, Vec<_>) = reports.iter().partition(|it| bugs.iter().any(|b| it.is_at(b)));
        let unplaced: Vec<_> = bugs.iter().filter(|bug| !placed.iter().any(|it| it.is_at(bug))).collect();
        let found = (bugs.len() - unplaced.len()).min(placed.len()) + others.len().min(unplaced.len());
        let (hidden, repeats) = (bugs.len() - found, reports.len() - found);
        let wrong_lines = others.iter().filter(|it| it.place.is_some()).count();
        let is_right = hidden + repeats + wrong_lines == 0 && unplaced.iter().all(|bug| bug.lines.is_none());
        Self {
            copies: 1,
            right_throughout: is_right.into(),
            bugs: bugs.len(),
            reports: reports.len(),
            hidden,
            repeats,
            right_lines: placed.len(),
            wrong_lines,
            right_candidates: others.iter().filter(|it| bugs.iter().any(|bug| it.names_as_a_candidate(bug))).count(),
        }
    }
}

impl Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), |a, b| Self {
            copies: a.copies + b.copies,
            right_throughout: a.right_throughout + b.right_throughout,
            bugs: a.bugs + b.bugs,
            reports: a.reports + b.reports,
            hidden: a.hidden + b.hidden,
            repeats: a.repeats + b.repeats,
            right_lines: a.right_lines + b.right_lines,
            wrong_lines: a.wrong_lines + b.wrong_lines,
            right_candidates: a.right_candidates + b.right_candidates,
        })
    }
}
