//! Accounts for every wrong answer. All requests go through [`Oracle::judge_all`](super::Oracle::judge_all), whether for
//! a campaign's cases, a control, shrinking or a diagnosis, and it notes each wrong answer here. A campaign cannot end
//! with a property that holds while its ledger has one: that answer is made a counterexample.

use std::sync::{Mutex, PoisonError};

use super::judged::Judged;

#[derive(Default)]
pub(crate) struct Ledger {
    first_wrong: Mutex<Option<Judged>>,
}

impl Ledger {
    /// Running out of time or room is not yet wrong. A campaign's case that does is counted under a reason.
    pub fn note(&self, judged: &Judged) {
        if judged.kind().is_some_and(|kind| !kind.is_runaway()) {
            self.first_wrong.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(|| judged.clone());
        }
    }

    pub fn take(&self) -> Option<Judged> {
        self.first_wrong.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use crate::engine::{Campaign, Plan};
    use crate::languages::{Selection, sm};
    use crate::property::{Kind, Part};
    use crate::report::{PropertyReport, Status};
    use crate::subject::{Answer, Function, Request, Subject, Subjects};

    /// The reports on a compiler that crashes at one call, and how often it is called. It overflows its stack on programs
    /// of more than `most_nodes`, which is no fault, but has it asked about smaller ones.
    fn run(properties: &[&str], most_nodes: usize, wrong_at: Option<usize>) -> (Vec<PropertyReport>, usize) {
        let calls = AtomicUsize::new(0);
        let compiler = Function(|request: &Request<'_>| match Some(calls.fetch_add(1, Relaxed)) == wrong_at {
            true => Answer::Broke(Kind::Crash, String::new()),
            false if request.case.program.size() > most_nodes => Answer::Broke(Kind::StackOverflow, String::new()),
            false => Answer::Code(sm::STRAIGHT.theorem().compile(request.case).unwrap()),
        });
        let subjects =
            Subjects { parts: vec![(Part::Compiler, Subject::new(Arc::new(compiler)))], ..Subjects::default() };
        let properties = Vec::from_iter(properties.iter().map(ToString::to_string));
        let oracles = Selection { properties: &properties, ..Selection::default() }.oracles(&subjects, 1000).unwrap();
        let plan = Plan { jobs: 1, ..Plan::new(1, 24) };
        let reports = Campaign { plan, oracles: &oracles, observer: &() }.run_afresh().unwrap();
        (reports, calls.load(Relaxed))
    }

    #[test]
    fn a_subject_that_is_wrong_at_any_one_call_does_not_hold() {
        for (properties, most_nodes) in [(&["sm/compile", "sm/undefined"][..], usize::MAX), (&["sm/compile"], 41)] {
            let (reports, calls) = run(properties, most_nodes, None);
            assert!(reports.iter().all(|it| it.status == Status::Held));
            assert!(calls > 24 * properties.len(), "it must also be asked for a control, or in shrinking");
            for call in 0..calls {
                let (reports, _) = run(properties, most_nodes, Some(call));
                let shows_it = |it: &PropertyReport| it.status == Status::Failed && !it.counterexamples.is_empty();
                assert!(reports.iter().any(shows_it), "call {call} of {calls}, for {properties:?}");
            }
        }
    }

    #[test]
    fn a_wrong_answer_that_no_property_is_about_is_a_warning() {
        let report = run(&["sm/undefined"], usize::MAX, Some(0)).0.remove(0);
        assert!(report.status == Status::Held && report.warnings[0].contains("defined program wrong"));
    }
}
