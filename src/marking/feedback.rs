//! The faults of a project, looked for once its rows are judged.

use super::assignment::Row;
use super::course::{Examination, Question};
use super::trials::Finding;
use super::waivers::Waiver;
use crate::courses::Build;
use crate::engine::{Campaign, Oracle, Plan, layer};
use crate::property::{Operation, Spec};
use crate::report::class::ProjectReport;
use crate::report::{Progress, PropertyReport};
use crate::term::ConstructorSet;

/// A property that some rows are about.
struct Topic {
    /// What each of those rows asks, and all that they ask together.
    parts: Vec<Question>,
    whole: Question,
    is_earned: bool,
    /// A property below it that fails, if it fails too.
    faulty_lower: Option<&'static Spec>,
}

pub(super) fn of_course(
    examination: &Examination<'_>,
    path: String,
    rows: &[Row],
    findings: &[Finding],
) -> ProjectReport {
    let (course, plan) = (examination.course, examination.marker.feedback_plan());
    let topics: Vec<_> =
        course.specs().into_iter().filter_map(|spec| examination.topic(spec, rows, findings)).collect();
    let specs: Vec<&Spec> = topics.iter().map(|topic| topic.whole.spec).collect();
    let (apart, together): (Vec<&Topic>, Vec<_>) =
        topics.iter().partition(|topic| !plan.fail_fast && examination.is_hidden_by_lower(topic));

    let mut reports: Vec<_> = examination.campaign(&together, plan).into_iter().map(|it| (it, Build::Own)).collect();
    reports.extend(apart.iter().flat_map(|topic| examination.own_faults(topic, plan)).map(|it| (it, Build::Swapped)));
    for (report, build) in &mut reports {
        let Some(topic) = topics.iter().find(|topic| topic.whole.spec.name == report.name) else { continue };
        examination.reconcile(report, topic, *build, plan);
        report.layer = layer(topic.whole.spec, &specs);
    }
    course.report(path, &specs, &reports, plan.cases)
}

impl Examination<'_> {
    fn topic(&self, spec: &'static Spec, rows: &[Row], findings: &[Finding]) -> Option<Topic> {
        let is_about_it = |question: &Question| {
            self.mechanisms(question).into_iter().chain([question.spec]).any(|other| other.name == spec.name)
        };
        let asked = rows.iter().map(Question::of).zip(findings).filter(|(question, _)| is_about_it(question));
        let (parts, findings): (Vec<_>, Vec<_>) = asked.map(|(question, it)| (question.about(spec), it)).unzip();
        let mut whole = parts.first()?.clone();
        whole.without = parts.iter().fold(ConstructorSet::ALL, |common, part| common & part.without);
        whole.waivers.retain(|waiver| parts.iter().all(|part| part.waivers.contains(waiver)));
        let fails = |part: &&Question| self.trial_so_far(part).is_some_and(|trial| trial.finding.has_failed());
        let faulty_lower = parts.iter().filter(fails).find_map(|part| self.faulty_lower(part));
        Some(Topic { is_earned: findings.iter().all(|it| **it == Finding::Passed), parts, whole, faulty_lower })
    }

    /// Whether it has a fault of its own, which only correct lower functions can bring to light.
    fn is_hidden_by_lower(&self, topic: &Topic) -> bool {
        let fails = |part: &Question| self.trial_so_far(&part.swapped()).is_some_and(|it| it.finding.has_failed());
        topic.faulty_lower.is_some() && topic.parts.iter().any(fails)
    }

    /// A machine that may leave values on its stack is marked on compiled code, which has no campaign of its own.
    fn is_marked_on_compiled_code(topic: &Topic) -> bool {
        topic.whole.spec.op == Operation::Exec && topic.whole.waivers.contains(&Waiver::Stack)
    }

    /// An ordinary campaign, which takes over the cases that have already passed.
    fn campaign(&self, topics: &[&Topic], plan: Plan) -> Vec<PropertyReport> {
        let (mut oracles, mut progress, mut reports) = (Vec::new(), Vec::new(), Vec::new());
        for topic in topics {
            let Question { spec, without, .. } = topic.whole;
            let mut question = topic.whole.clone();
            if Self::is_marked_on_compiled_code(topic) {
                if let Some(trial) = topic.parts.last().and_then(|it| self.trial_so_far(it)).filter(|_| topic.is_earned)
                {
                    reports.push(PropertyReport { name: spec.name.clone(), claim: spec.claim, ..trial.report.clone() });
                    continue;
                }
                question.waivers.clear();
            }
            if spec.op != Operation::ExecWhole || question.waivers.contains(&Waiver::Jumps) {
                question.without = without | self.course.excused(spec);
            }
            let Ok(oracle) = self.oracle(&question) else { continue };
            let earlier = self.trial_so_far(&topic.whole).filter(|trial| {
                trial.oracle.spec().name == spec.name
                    && trial.oracle.without == oracle.without
                    && !trial.finding.has_failed()
            });
            progress.push(earlier.map_or_else(|| Progress::new(&oracle), |trial| trial.progress.clone()));
            oracles.push(oracle);
        }
        reports.extend(self.run(&oracles, progress, plan));
        reports
    }

    fn run(&self, oracles: &[Oracle<'static>], progress: Vec<Progress>, plan: Plan) -> Vec<PropertyReport> {
        let campaign = Campaign { plan, oracles, observer: self.marker.observer };
        campaign.reports(&campaign.run(progress.clone()).unwrap_or(progress))
    }

    fn own_faults(&self, topic: &Topic, plan: Plan) -> Vec<PropertyReport> {
        let oracles = Vec::from_iter(self.oracle(&topic.whole.swapped()).ok());
        self.run(&oracles, oracles.iter().map(Progress::new).collect(), plan)
    }

    /// The rows know best whether a function has a fault of its own, so its report is made to agree with them.
    fn reconcile(&self, report: &mut PropertyReport, topic: &Topic, build: Build, plan: Plan) {
        let mut trials = topic.parts.iter().filter_map(|part| self.trial_so_far(&Question { build, ..part.clone() }));
        let has_own_fault = build == Build::Swapped || topic.faulty_lower.is_none();
        if has_own_fault
            && !plan.fail_fast
            && report.counterexamples.iter().all(|found| found.follows.is_some())
            && let Some(trial) = trials.find(|it| it.finding.has_failed() && it.report.name == report.name)
        {
            *report = trial.explained(plan, self.marker.observer);
        }
        let Some(lower) = topic.faulty_lower.map(|lower| self.course.function(lower)) else { return };
        for found in &mut report.counterexamples {
            if build == Build::Swapped {
                found.remark = Some(format!(
                    "Your `{lower}` has a fault too, so this was found with correct functions in place of those that \
                     yours calls. Mend `{lower}` first."
                ));
            } else if topic.is_earned {
                found.follows.get_or_insert_with(|| format!("`{lower}` has a fault"));
                report.follows = true;
            }
        }
    }
}
