//! Makes sure of a failure before the subject is blamed for it.

use std::time::Instant;

use super::judged::{Judged, Prepared};
use super::oracle::Oracle;
use crate::property::{Kind, Part, Verdict};
use crate::subject::{CannotStart, Mode};

const NEEDS_COMPANY: &str = "alone in a new process it passed. So the failure needs an earlier request, or another \
                             copy of the subject running beside it, which --jobs 1 rules out";

/// The verdict from a new process, with all that it prints. No block of cases runs meanwhile. `None` if time is up.
pub(super) fn alone(oracle: &Oracle<'_>, prepared: Prepared) -> Result<Option<Judged>, CannotStart> {
    oracle.judge_one(prepared, Mode::Isolated { until: None })
}

/// The same failure as it shows [`alone`], and on so many more `tries`; or else marked as flaky.
pub(super) fn stands_alone(oracle: &Oracle<'_>, failure: Judged, tries: usize) -> Result<Judged, CannotStart> {
    match alone(oracle, failure.prepared())? {
        Some(again) if again.kind().is_some() => repeats(oracle, again, tries, None),
        Some(again) if again.verdict != Verdict::Inconclusive => Ok(flaky(failure, NEEDS_COMPANY)),
        _ => Ok(failure),
    }
}

/// Asks again, and marks the failure as flaky if any answer is different.
pub(super) fn repeats(
    oracle: &Oracle<'_>,
    failure: Judged,
    tries: usize,
    until: Option<Instant>,
) -> Result<Judged, CannotStart> {
    let part = oracle.spec().part;
    if failure.kind() == Some(Kind::Flaky) || oracle.subject.implementation.is_built_in() {
        return Ok(failure);
    }
    // Correct code can differ in its labels, and wrong code in its temporaries, so only results are compared.
    let result = |judged: &Judged| {
        let run = judged.actual.as_ref().filter(|_| matches!(part, Part::Interpreter | Part::Machine));
        (judged.verdict, run.map(|run| (run.state.clone(), run.stack.clone(), run.output.clone(), run.value.clone())))
    };
    // A toolchain would join the copies, and so be asked something else.
    let tries = if part.is_costly() { 1 } else { tries };
    let again = oracle.judge_all(vec![failure.prepared(); tries], Mode::Batch { quick: false, until })?.judged;
    let differs = |again: &&Judged| result(again) != result(&failure) && !again.kind().is_some_and(Kind::is_runaway);
    Ok(match again.iter().find(differs) {
        Some(again) if again.kind().is_none() => flaky(failure, "on another, with no other copy at work, it passed"),
        Some(_) => flaky(failure, "on another it failed differently"),
        None => failure,
    })
}

fn flaky(judged: Judged, then: &str) -> Judged {
    let first = judged.complaint.clone().or_else(|| Some(judged.kind()?.meaning().to_owned())).unwrap_or_default();
    Judged {
        verdict: Verdict::Failed(Kind::Flaky),
        complaint: Some(format!("on one try {first}, but {then}")),
        ..judged
    }
}
