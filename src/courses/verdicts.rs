//! From what a campaign found in a project to its report: stubs, warnings and marks.

use super::clauses::Call;
use super::course::{Course, part_name};
use super::probes::Idle;
use super::{CourseError, Task, native};
use crate::notation::json::Document;
use crate::property::{Domain, Spec};
use crate::report::class::{Mark, Outcome, ProjectReport};
use crate::report::{PropertyReport, Status, faults};
use crate::term::Role;

/// A property that the time limit ends sooner has not earned its mark.
const FEWEST_CASES: u64 = 200;

/// A property's report, with what is known of its function.
struct Verdict<'c> {
    spec: &'static Spec,
    task: &'c Task,
    report: PropertyReport,
    idle: Option<Idle>,
}

impl Course {
    /// `judged` has the report of each of its oracles, for which this many `cases` were planned.
    pub fn report(&self, path: String, judged: &[PropertyReport], cases: u64) -> ProjectReport {
        let mut verdicts: Vec<Verdict<'_>> = Vec::new();
        for (spec, task) in self.specs().into_iter().zip(&self.tasks.0) {
            let report = judged.iter().find(|report| report.name == spec.name).cloned();
            let mut verdict = Verdict { spec, task, report: report.unwrap_or_else(|| self.not_run(spec)), idle: None };
            if verdict.report.status == Status::Held && verdict.report.cases < cases.min(FEWEST_CASES) {
                verdict.report.status = Status::Inconclusive;
                verdict.report.note = Some("the time was up after too few cases; a longer --time may help".to_owned());
            }
            self.look_for_stub(&mut verdict, &verdicts);
            self.trace_rejections(&mut verdict);
            verdicts.push(verdict);
        }
        let held = verdicts.iter().filter(|verdict| verdict.report.status == Status::Held);
        let departures = held.filter_map(|Verdict { task, .. }| self.probes().departure(task.property, &task.function));
        let unrunnable =
            self.unrunnable.iter().map(|(part, why)| format!("the {} is not checked: {why}", part_name(*part)));
        let of_properties =
            judged.iter().flat_map(|report| report.warnings.iter().map(|text| format!("{}: {text}", report.name)));
        let warnings = self.warnings.iter().cloned().chain(departures).chain(unrunnable).chain(of_properties).collect();
        let mut errors = self.errors();
        for why in judged.iter().filter_map(|report| report.cannot_start.as_ref()) {
            errors.extend((!errors.contains(why)).then(|| why.clone()));
        }

        // A project holds only if all of it was judged that can be on this machine.
        let can_run = |verdict: &&Verdict<'_>| self.unrunnable.iter().all(|(part, _)| *part != verdict.spec.part);
        let statuses = verdicts.iter().filter(can_run).map(|verdict| match verdict.report.status {
            Status::Skipped => Status::Inconclusive,
            status => status,
        });
        let status = Status::overall(statuses.chain(errors.first().map(|_| Status::Unbuildable)));
        let marked = verdicts.iter().filter(|verdict| verdict.spec.only_fault.is_none());
        let marks = marked.map(|verdict| self.mark(verdict, &verdicts)).collect();
        let properties: Vec<_> = verdicts.into_iter().map(|verdict| verdict.report).collect();
        ProjectReport {
            lang: Some(self.lang.name),
            outcome: if self.broken.is_empty() { Outcome::Checked } else { Outcome::DoesNotBuild },
            files: self.files(),
            faults: faults::of(&properties),
            marks,
            properties,
            warnings,
            errors,
            ..ProjectReport::unchecked(path, status, Outcome::Checked)
        }
    }

    fn not_run(&self, spec: &Spec) -> PropertyReport {
        let why = match self.unrunnable.iter().find(|(part, _)| *part == spec.part) {
            Some((_, why)) => why.clone(),
            None => format!("the {} does not build", part_name(spec.part)),
        };
        PropertyReport::skipped(spec, Some(why))
    }

    /// A function that does nothing is reported once, however many of its cases fail, and in however many properties.
    fn look_for_stub(&self, verdict: &mut Verdict<'_>, lower: &[Verdict<'_>]) {
        let Verdict { spec, task, report, idle } = verdict;
        let unwritten = lower.iter().filter(|lower| lower.idle.is_some());
        let unwritten: Vec<&Task> = unwritten.map(|lower| lower.task).collect();
        let is_second_look = spec.domain == Domain::Undefined || spec.only_fault.is_some();
        let subject = unwritten.iter().find(|lower| lower.function == task.function || spec.only_fault.is_some());
        if let Some(subject) = subject.filter(|_| is_second_look) {
            *idle = Some(Idle::Waiting(subject.function.clone()));
            *report = PropertyReport::skipped(spec, Some(format!("{} is not written yet", subject.function)));
            return;
        }
        *idle = (report.status == Status::Failed && !is_second_look)
            .then(|| self.probes().idleness(task, &unwritten))
            .flatten();
        if idle.is_some() {
            report.counterexamples.truncate(1);
            report.follows = *idle != Some(Idle::Unwritten);
        }
        let function = &task.function;
        for found in &mut report.counterexamples {
            match idle {
                Some(Idle::Unwritten) => {
                    found.summary = Some(format!("`{function}` is not written yet"));
                    found.topic = format!("{}: not written yet", spec.name);
                    found.place = task.file.as_ref().and_then(|file| file.definition(task.bare_name()));
                    found.related.clear();
                    found.follows = None;
                }
                Some(Idle::Waiting(lower)) => found.follows = Some(format!("`{lower}` is not written yet")),
                None if found.unwritten => {
                    found.summary = Some(format!("`{function}` {}, whatever it is given", found.symptom));
                }
                None => {}
            }
            found.unwritten = *idle == Some(Idle::Unwritten);
        }
    }

    /// Rejected assembly is the fault of the clause that wrote the line, whatever else the case needs to get there.
    fn trace_rejections(&self, Verdict { spec, task, report, .. }: &mut Verdict<'_>) {
        let mut blamed = Vec::new();
        report.counterexamples.retain_mut(|found| {
            let origin = native::rejected_line(&found.outcomes[1].1).and_then(|line| {
                let case = Document::file(found.case.get()).case(found.case.get(), spec.content, spec.shape).ok()?;
                self.coverage.origin(spec, &case, line)
            });
            let Some((instruction, head)) = origin.as_ref().and_then(|it| Some((it, it.constructor()?))) else {
                return true;
            };
            let operator = instruction.children().first().filter(|_| head.role == Role::Operation);
            let clause = |term| task.file.as_ref()?.handler(&Call::of("compile", term))?.place;
            found.place = operator.and_then(clause).or_else(|| clause(instruction));
            let name = operator.map_or(head.name.to_owned(), |_| spec.lang.instruction_text(instruction));
            found.summary = Some(format!("for `{name}`, `{}` writes a line that the assembler rejects", task.function));
            found.topic = format!("{}: {name}", spec.name);
            found.related.clear();
            let site = found.place.as_ref().map_or(name, |place| place.line.to_string());
            let is_new = !blamed.contains(&site);
            blamed.push(site);
            is_new
        });
    }

    fn mark(&self, Verdict { spec, task, report, idle }: &Verdict<'_>, all: &[Verdict<'_>]) -> Mark {
        let is_faulty = |other: &&Verdict<'_>| other.report.status == Status::Failed && !other.report.follows;
        let lower = || all.iter().filter(|lower| spec.rests_on.contains(&lower.task.property));
        // A mechanism such as a collector earns nothing by holding, which it does by doing nothing; but it can lose.
        let mechanisms =
            all.iter().filter(|upper| upper.spec.only_fault.is_some() && upper.spec.rests_on.contains(&task.property));
        let is_broken = self.broken.iter().any(|(part, _)| *part == spec.part);
        let earned = match report.status {
            _ if idle.is_some() || is_broken || mechanisms.clone().any(|upper| is_faulty(&upper)) => Some(false),
            Status::Held => Some(true),
            Status::Failed => Some(report.follows),
            Status::Inconclusive if lower().any(|lower| lower.idle.is_some()) => Some(false),
            Status::Inconclusive if spec.domain == Domain::Undefined && lower().any(|lower| is_faulty(&lower)) => {
                Some(false)
            }
            _ => None,
        };
        let properties = [spec].into_iter().chain(mechanisms.map(|upper| &upper.spec)).map(|spec| spec.name.clone());
        Mark { function: task.function.clone(), properties: properties.collect(), earned }
    }
}

impl CourseError {
    /// The report of a project of which nothing could be checked.
    pub fn report(&self, path: String, lang: Option<&'static str>) -> ProjectReport {
        let (status, outcome) = match self {
            Self::NotRecognised { .. } | Self::SeveralProjects { .. } => (Status::Unbuildable, Outcome::NotRecognised),
            Self::Stopped => (Status::Inconclusive, Outcome::NotChecked),
            _ => (Status::Unbuildable, Outcome::NotChecked),
        };
        ProjectReport { lang, errors: vec![self.to_string()], ..ProjectReport::unchecked(path, status, outcome) }
    }
}
