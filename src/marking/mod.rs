//! Marks and feedback for what students hand in.
//!
//! A row of the rubric is a property on a sub-language, and is earned if a fixed set of cases all pass. The rows are
//! judged first. The feedback comes afterwards, from an ordinary campaign, and no mark depends on it.

mod assignment;
mod course;
mod feedback;
mod rubrics;
mod toolchain;
mod trials;
mod waivers;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub(crate) use assignment::Assignment;
pub(crate) use rubrics::{COURSES, rubric};

use crate::courses::{Conditions, Course, CourseError, Wanted, recognise};
use crate::engine::{Observer, Plan};
use crate::report::class::{Mark, Outcome, Points, ProjectReport};
use crate::report::{Counterexample, Status};

/// How one hand-in is to be checked.
pub(crate) struct Marker<'a> {
    /// Without one, each function that a project has is worth a point.
    pub assignment: Option<&'a Assignment>,
    /// The constructors to leave out, where there is no assignment.
    pub without: &'a [String],
    /// The cases of each row. A row that the deadline cuts short is not judged.
    pub plan: Plan,
    /// The most time for feedback, once the rows are judged.
    pub feedback_time: Option<Duration>,
    pub conditions: Conditions,
    /// The hand-ins and the reports, which no submission may read.
    pub hidden: &'a [PathBuf],
    pub observer: &'a dyn Observer<Counterexample>,
}

impl Marker<'_> {
    pub fn check(&self, path: &Path) -> ProjectReport {
        let name = path.to_string_lossy().into_owned();
        if let Some((assignment, described)) = self.assignment.and_then(|it| Some((it, it.toolchain()?))) {
            return match described.set_up(path, &self.conditions, self.hidden) {
                Ok(submission) => submission.check(self, name, &assignment.rows),
                Err(error) => self.without_trial(name, None, &error),
            };
        }
        let wanted = self.assignment.map_or(Wanted::default(), Assignment::wanted);
        let project = match recognise(path, wanted) {
            Ok(project) => project,
            Err(error) => return self.without_trial(name, None, &error),
        };
        match Course::build(&project, &self.conditions) {
            Ok(course) => course::check(self, name, &course),
            Err(error) => self.without_trial(name, Some(project.lang()), &error),
        }
    }

    /// For a progress bar. Without an assignment the rows are known only after the build, and no course has more than 8.
    pub fn about_how_many_cases(&self) -> u64 {
        self.plan.cases.saturating_mul(self.assignment.map_or(8, |assignment| assignment.rows.len() as u64))
    }

    /// The report of a hand-in that was never reached.
    pub fn passed_over(&self, path: &Path) -> ProjectReport {
        let name = path.to_string_lossy().into_owned();
        self.all_rows(ProjectReport::unchecked(name, Status::Inconclusive, Outcome::Interrupted), None).interrupted()
    }

    /// A hand-in that holds no project gets a zero. Any other trouble leaves it without a score.
    fn without_trial(&self, name: String, lang: Option<&'static str>, error: &CourseError) -> ProjectReport {
        let earned = matches!(error, CourseError::NotRecognised { .. }).then_some(false);
        self.all_rows(error.report(name, lang), earned)
    }

    fn all_rows(&self, report: ProjectReport, earned: Option<bool>) -> ProjectReport {
        let reason = report.errors.first().and_then(|error| error.lines().next()).map(str::to_owned);
        let mark = |row: &assignment::Row| Mark { earned, reason: reason.clone(), ..row.mark() };
        let marks = self.assignment.iter().flat_map(|assignment| &assignment.rows).map(mark).collect();
        ProjectReport { score: earned.map(|_| Points::default()), ..report.with_marks(marks) }
    }

    fn feedback_plan(&self) -> Plan {
        let end = self.feedback_time.and_then(|time| Instant::now().checked_add(time));
        Plan { deadline: self.plan.deadline.into_iter().chain(end).min(), ..self.plan }
    }
}
