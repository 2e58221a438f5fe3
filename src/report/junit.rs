//! `junit.xml`: a test case for each property.

use std::io::{self, Write};
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{PropertyReport, Status, terminal};
use crate::text::printable;

/// A run, or one project of a class.
pub(super) struct Suite<'a> {
    pub name: &'a str,
    pub seconds: f64,
    pub properties: &'a [PropertyReport],
    /// What kept other properties from being checked.
    pub errors: &'a [String],
}

/// Writes the file round the elements that `suites` writes, which need not all be in memory at once.
pub(super) fn write(
    out: &mut dyn Write,
    seconds: f64,
    suites: impl Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"whilecheck\" time=\"{seconds:.3}\">"
    )?;
    suites(out)?;
    writeln!(out, "</testsuites>")
}

impl Suite<'_> {
    /// The whole file, for a suite that is alone in it.
    pub fn document(&self) -> Result<String, String> {
        let name = printable(self.name);
        let mut suite = TestSuite::new(&*name);
        suite.set_time(duration(self.seconds));
        let build = (!self.errors.is_empty()).then(|| {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message("the project does not build").set_description(printable(&self.errors.join("\n")));
            TestCase::new("build", status)
        });
        for mut case in self.properties.iter().map(case).chain(build) {
            case.set_classname(&*name).time.get_or_insert_default();
            suite.add_test_case(case);
        }
        let mut report = Report::new("whilecheck");
        report.set_time(duration(self.seconds)).add_test_suite(suite);
        report.to_string().map_err(|error| format!("cannot make junit.xml: {error}"))
    }

    /// Its `testsuite` element.
    pub fn element(&self) -> Result<String, String> {
        let document = self.document()?;
        let (start, end) = document.find("<testsuite ").zip(document.rfind("</testsuites>")).unwrap_or_default();
        Ok(format!("    {}", &document[start..end]))
    }
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

fn case(property: &PropertyReport) -> TestCase {
    let mut case = TestCase::new(&*property.name, status(property));
    case.set_time(duration(property.seconds));
    // GitLab links a failure to this file: the user's own source if that is known, and else the saved case.
    let first = property.counterexamples.first();
    let place = first.and_then(|found| found.place.as_ref());
    let file = place.map(|place| &place.file).or_else(|| first?.file.as_ref());
    case.extra.extend(file.map(|file| ("file".into(), printable(file).into())));
    case.extra.extend(place.map(|place| ("line".into(), place.line.to_string().into())));
    let notes = [property.gaps(), property.accepted_bugs()].concat();
    if !notes.is_empty() {
        case.set_system_out(printable(&notes.join("\n")));
    }
    case
}

fn status(property: &PropertyReport) -> TestCaseStatus {
    let mut status = match property.status {
        Status::Held => return TestCaseStatus::success(),
        Status::Skipped => TestCaseStatus::skipped(),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        // No verdict is not a pass.
        Status::Inconclusive | Status::Unbuildable => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    match property.counterexamples.first() {
        Some(first) => status.set_type(first.kind.name()).set_message(printable(&first.summary())),
        None => status.set_message(printable(property.note.as_deref().unwrap_or(property.status.name()))),
    };
    status.set_description(terminal::plain_account(property));
    status
}
