//! One property on a fixed set of cases, with no steering, up to its first failure.

use crate::engine::{Campaign, Observer, Oracle, Plan};
use crate::report::{Counterexample, Progress, PropertyReport, Status};
use crate::term::ConstructorSet;
use crate::text::{clip, count};

/// What a trial, or a row, comes to. Each but the first has its reason.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Finding {
    Passed,
    Failed(String),
    NotJudged(String),
}

impl Finding {
    pub fn has_failed(&self) -> bool {
        matches!(self, Self::Failed(_))
    }

    /// As a mark has them: whether it is earned, and why not.
    pub fn into_parts(self) -> (Option<bool>, Option<String>) {
        match self {
            Self::Passed => (Some(true), None),
            Self::Failed(why) => (Some(false), Some(why)),
            Self::NotJudged(why) => (None, Some(why)),
        }
    }
}

pub(super) struct Trial {
    pub oracle: Oracle<'static>,
    pub finding: Finding,
    /// Whether the clock, or a signal, ended it.
    pub was_cut_short: bool,
    pub progress: Progress,
    pub report: PropertyReport,
}

/// Counts the cases, and saves nothing: a trial's failure is not shrunk.
struct Counting<'a>(&'a dyn Observer<Counterexample>);

impl Observer<Counterexample> for Counting<'_> {
    fn ran(&self, cases: u64) {
        self.0.ran(cases);
    }
}

impl Trial {
    pub fn run(oracle: Oracle<'static>, plan: Plan, observer: &dyn Observer<Counterexample>) -> Self {
        // A toolchain's opening cases have no features, so they come on top of the row's own.
        let opening =
            oracle.subject.implementation.opening_cases(oracle.config(ConstructorSet::EMPTY).without).len() as u64;
        let plan = Plan { cases: plan.cases + opening, fail_fast: true, shrinks: false, ..plan };
        let campaign = Campaign { plan, oracles: std::slice::from_ref(&oracle), observer: &Counting(observer) };
        let mut progress = campaign.run(vec![Progress::new(&oracle)]).unwrap_or_else(|error| {
            let mut progress = Progress::new(&oracle);
            progress.cannot_start = Some(error.0);
            vec![progress]
        });
        let report = campaign.reports(&progress).remove(0);
        let was_cut_short = !campaign.is_done(&progress) && report.cannot_start.is_none();
        let finding = match report.status {
            Status::Failed => {
                let symptom = report.counterexamples.first().map_or("is wrong", |found| &found.symptom);
                let number = count(report.first_failure.unwrap_or(1));
                Finding::Failed(format!("on case {number}, it {}", clip(symptom.lines().next().unwrap_or(""), 200)))
            }
            _ if was_cut_short => Finding::NotJudged("the time was up; a longer --time may help".to_owned()),
            Status::Held => Finding::Passed,
            _ => Finding::NotJudged(report.cannot_start.clone().or(report.note.clone()).unwrap_or_default()),
        };
        Self { finding, was_cut_short, progress: progress.remove(0), report, oracle }
    }

    /// Its failure, shrunk and saved if there is time.
    pub fn explained(&self, plan: Plan, observer: &dyn Observer<Counterexample>) -> PropertyReport {
        let plan = Plan { fail_fast: true, ..plan };
        let reports = Campaign { plan, oracles: std::slice::from_ref(&self.oracle), observer }.run_afresh();
        let failed = reports.into_iter().flatten().find(|report| !report.counterexamples.is_empty());
        failed.unwrap_or_else(|| self.report.clone())
    }
}
