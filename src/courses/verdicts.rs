//! From what a campaign found in a project to its report: stubs and warnings.

use super::clauses::Call;
use super::course::{Build, Course, part_name};
use super::probes::Idle;
use super::{CourseError, Task, native};
use crate::notation::json::Document;
use crate::property::{Domain, Spec};
use crate::report::class::{Outcome, ProjectReport};
use crate::report::{PropertyReport, Status, faults};
use crate::term::Role;

/// A property that the time limit ends sooner has not been shown to hold.
const FEWEST_CASES: u64 = 200;

/// A property's report, with what is known of its function.
struct Verdict<'c> {
    spec: &'static Spec,
    task: &'c Task,
    report: PropertyReport,
    build: Build,
    idle: Option<Idle>,
}

impl Course {
    /// The report on these properties, with no marks yet. `judged` has those that could be run, for which this many
    /// `cases` were planned.
    pub fn report(
        &self,
        path: String,
        specs: &[&'static Spec],
        judged: &[(PropertyReport, Build)],
        cases: u64,
    ) -> ProjectReport {
        let mut verdicts: Vec<Verdict<'_>> = Vec::new();
        for (spec, task) in specs.iter().filter_map(|spec| Some((*spec, self.tasks.of(spec)?))) {
            let found = judged.iter().find(|(report, _)| report.name == spec.name).cloned();
            let (report, build) = found.unwrap_or_else(|| (self.not_run(spec), Build::Own));
            let mut verdict = Verdict { spec, task, report, build, idle: None };
            if verdict.report.status == Status::Held && verdict.report.cases < cases.min(FEWEST_CASES) {
                verdict.report.status = Status::Inconclusive;
                verdict.report.note = Some("the time was up after too few cases; a longer --time may help".to_owned());
            }
            self.look_for_stub(&mut verdict, &verdicts);
            self.trace_rejections(&mut verdict);
            verdicts.push(verdict);
        }
        let held = verdicts.iter().filter(|verdict| verdict.report.status == Status::Held);
        let departures =
            held.filter_map(|Verdict { task, .. }| self.probes(Build::Own).departure(task.property, &task.function));
        let unrunnable =
            self.unrunnable.iter().map(|(part, why)| format!("the {} is not checked: {why}", part_name(*part)));
        let of_properties =
            judged.iter().flat_map(|(report, _)| report.warnings.iter().map(|text| format!("{}: {text}", report.name)));
        let warnings = self.warnings.iter().cloned().chain(departures).chain(unrunnable).chain(of_properties).collect();
        let mut errors = self.errors();
        for why in judged.iter().filter_map(|(report, _)| report.cannot_start.as_ref()) {
            errors.extend((!errors.contains(why)).then(|| why.clone()));
        }

        // A project holds only if all of it was judged that can be on this machine.
        let can_run = |verdict: &&Verdict<'_>| self.unrunnable.iter().all(|(part, _)| *part != verdict.spec.part);
        let statuses = verdicts.iter().filter(can_run).map(|verdict| match verdict.report.status {
            Status::Skipped => Status::Inconclusive,
            status => status,
        });
        let status = Status::overall(statuses.chain(errors.first().map(|_| Status::Unbuildable)));
        let properties: Vec<_> = verdicts.into_iter().map(|verdict| verdict.report).collect();
        ProjectReport {
            lang: Some(self.lang.name),
            outcome: if self.broken.is_empty() { Outcome::Checked } else { Outcome::DoesNotBuild },
            files: self.files(),
            faults: faults::of(&properties),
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
        let Verdict { spec, task, report, build, idle } = verdict;
        let unwritten = lower.iter().filter(|lower| lower.idle.is_some() && *build == Build::Own);
        let unwritten: Vec<&Task> = unwritten.map(|lower| lower.task).collect();
        let is_second_look = spec.domain == Domain::Undefined || spec.only_fault.is_some();
        let subject = unwritten.iter().find(|lower| lower.function == task.function || spec.only_fault.is_some());
        if let Some(subject) = subject.filter(|_| is_second_look) {
            *idle = Some(Idle::Waiting(subject.function.clone()));
            *report = PropertyReport::skipped(spec, Some(format!("{} is not written yet", subject.function)));
            return;
        }
        *idle = (report.status == Status::Failed && !is_second_look)
            .then(|| self.probes(*build).idleness(task, &unwritten))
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
            if found.outcomes[1].1 == native::OVERRUN {
                found.summary = Some(format!("`{}` gives code that runs past its end", task.function));
            }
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
}

impl CourseError {
    /// The report of a project of which nothing could be checked.
    pub fn report(&self, path: String, lang: Option<&'static str>) -> ProjectReport {
        let (status, outcome) = match self {
            Self::NotRecognised { .. } | Self::Unclear { .. } => (Status::Unbuildable, Outcome::NotRecognised),
            Self::Stopped => (Status::Inconclusive, Outcome::NotChecked),
            _ => (Status::Unbuildable, Outcome::NotChecked),
        };
        ProjectReport { lang, errors: vec![self.to_string()], ..ProjectReport::unchecked(path, status, outcome) }
    }
}
