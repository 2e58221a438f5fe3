//! From one failing case to a finding: whether it fails every time, its least form, and what is to blame.

use std::time::{Duration, Instant};

use super::diagnose::{diagnose, faulty_branch};
use super::oracle::{Judged, Oracle, Prepared};
use super::shrink::{SLOW_CRASH, Shrinker};
use super::steering::{Size, Steering};
use super::{Culprit, Diagnosis, Fault};
use crate::property::{Kind, Part, Verdict};
use crate::subject::{CannotStart, Mode};

/// The longest that one failure is looked into, and the share of the time left in a run that has a deadline.
const MOST_TIME: Duration = Duration::from_secs(30);
const SHARE_OF_TIME_LEFT: u32 = 6;
/// However little time is left, shrinking gets enough for this many rounds of requests, within these bounds.
const LEAST_ROUNDS: u32 = 100;
const LEAST_TIME: (Duration, Duration) = (Duration::from_millis(700), Duration::from_secs(15));
/// How long past the deadline the last verdict on a shrunk case is waited for.
const LAST_WORD: Duration = Duration::from_secs(6);
/// A case that runs away and has more nodes than this after the first passes is not going to become small.
const HOPELESS: usize = 3 * Size::SMALL.nodes;

pub(super) struct Triage<'t, 'a> {
    pub oracle: &'t Oracle<'a>,
    /// The faults found so far, of this property and of those `below`, which it rests on.
    pub own: &'t [Fault],
    pub lower: &'t [Fault],
    pub below: &'t [&'t Oracle<'a>],
    pub steering: &'t Steering,
    pub deadline: Option<Instant>,
    pub shrinks: bool,
    /// Is told the size of each smaller case.
    pub on_progress: &'t (dyn Fn(usize) + Sync),
}

pub(super) enum Conclusion {
    Fails(Box<Shrunk>),
    /// The subject is slow, not wrong. It runs out of time or room on a case of this size, or nearly.
    Slow(Size),
    /// It ran out of time or room, and there was no time to tell which of the two that shows.
    Undecided,
}

pub(super) struct Shrunk {
    pub judged: Judged,
    pub diagnosis: Diagnosis,
    pub calls: u64,
    /// Whether the clock stopped the shrinking, so that another run may end elsewhere.
    pub was_cut_short: bool,
}

impl Triage<'_, '_> {
    pub fn investigate(&self, failure: Judged, kind: Kind) -> Result<Conclusion, CannotStart> {
        let asked = Instant::now();
        let failure = if kind.is_runaway() { failure } else { self.confirmed(failure, 3)? };
        if failure.kind() == Some(Kind::Flaky) {
            return Ok(by_chance(failure, 0));
        }
        if !self.shrinks && !kind.is_runaway() {
            let diagnosis = Diagnosis::default();
            return Ok(Conclusion::Fails(Box::new(Shrunk {
                judged: failure,
                diagnosis,
                calls: 0,
                was_cut_short: false,
            })));
        }
        // Under the short time-out of shrinking, a slow crash looks like a hang.
        let lingers = kind.is_runaway() || kind == Kind::Crash && asked.elapsed() > 3 * SLOW_CRASH;
        let until = if lingers { self.until_a_verdict() } else { self.until(asked.elapsed()) };
        let mut shrinker = Shrinker::new(self.oracle, failure.prepared(), self.steering, until, self.on_progress);
        match lingers {
            true => self.shrink_runaway(&mut shrinker, &failure),
            false => self.shrink_answer(&mut shrinker, &failure, kind),
        }
    }

    /// When to give up, with a subject that takes this long over one `round` of requests.
    fn until(&self, round: Duration) -> Instant {
        let share = |deadline: Instant| deadline.saturating_duration_since(Instant::now()) / SHARE_OF_TIME_LEFT;
        Instant::now()
            + self
                .deadline
                .map_or(MOST_TIME, share)
                .clamp((LEAST_ROUNDS * round).clamp(LEAST_TIME.0, LEAST_TIME.1), MOST_TIME)
    }

    /// Whether a subject hangs or is slow decides its verdict, which a busy machine must not change. So that gets longer.
    fn until_a_verdict(&self) -> Instant {
        let half = |deadline: Instant| deadline.saturating_duration_since(Instant::now()) / 2;
        Instant::now() + self.deadline.map_or(20 * MOST_TIME, half).clamp(LEAST_TIME.0, 20 * MOST_TIME)
    }

    fn shrink_answer(
        &self,
        shrinker: &mut Shrinker<'_, '_>,
        failure: &Judged,
        kind: Kind,
    ) -> Result<Conclusion, CannotStart> {
        // One fault gives wrong answers of several kinds. An error from a subject that runs the case is its being stuck.
        let runs_it = self.oracle.spec().part != Part::Compiler;
        let is_answer = |kind: Kind| kind.is_wrong_answer() || kind == Kind::Error && runs_it;
        let may_change = is_answer(kind) && !self.oracle.spec().symmetric;
        shrinker.want(|other| other == kind || may_change && is_answer(other));
        shrinker.try_the_smallest()?;
        shrinker.shrink()?;
        let diagnose = |shrinker: &mut Shrinker<'_, '_>| {
            let said = shrinker.evidence().unwrap_or(failure).complaint.as_deref().filter(|_| kind == Kind::Rejected);
            Ok(Diagnosis { message: said.map(gist), ..self.diagnosis(shrinker, kind)? })
        };
        let (mut calls, mut diagnosis) = (shrinker.calls(), diagnose(shrinker)?);
        if self.is_new(&diagnosis) && !kind.costs_a_process() && !self.oracle.spec().symmetric {
            let (before, calls_before) = (shrinker.best().case.clone(), shrinker.calls());
            shrinker.search_further()?;
            calls += shrinker.calls() - calls_before;
            if shrinker.best().case != before {
                diagnosis = diagnose(shrinker)?;
            }
            if !diagnosis.culprit_mask().is_empty() && diagnosis.twins.is_empty() && !shrinker.is_out_of_time() {
                diagnosis.branch = faulty_branch(self.oracle, shrinker, &diagnosis, self.own);
            }
        }
        let (was_cut_short, seen) = (shrinker.is_out_of_time(), shrinker.evidence().unwrap_or(failure).clone());
        let is_repeat = self.own.iter().any(|fault| fault.includes(&diagnosis));
        let again = if is_repeat { None } else { self.ask_alone(shrinker)? };
        let judged = match again {
            Some(again) if again.kind().is_none() => flaky(
                failure.clone(),
                "a simpler case failed once and then passed in a new process, so its answers may depend on earlier requests",
            ),
            Some(again) => self.confirmed(again, if kind.costs_a_process() { 2 } else { 16 })?,
            None => seen,
        };
        Ok(match judged.kind() {
            Some(Kind::Flaky) => by_chance(judged, calls),
            _ => Conclusion::Fails(Box::new(Shrunk { judged, diagnosis, calls, was_cut_short })),
        })
    }

    /// Running out of time or room is a failure only on a small case, and with the whole time-out.
    fn shrink_runaway(&self, shrinker: &mut Shrinker<'_, '_>, failure: &Judged) -> Result<Conclusion, CannotStart> {
        // Most faults that hang also give wrong answers, which are far cheaper to shrink and plainer to read.
        shrinker.want(|kind| kind.is_runaway() || kind == Kind::Crash);
        shrinker.stops_at_a_wrong_answer = true;
        shrinker.try_the_smallest()?;
        shrinker.shrink_roughly()?;
        if shrinker.best().case.program.size() <= HOPELESS {
            shrinker.shrink()?;
        }
        if let Some((answer, kind)) = shrinker.wrong_answer() {
            let mut cheaply = Shrinker::new(
                self.oracle,
                answer.prepared(),
                self.steering,
                self.until(Duration::ZERO),
                self.on_progress,
            );
            return self.shrink_answer(&mut cheaply, answer, kind);
        }
        let (size, calls) = (Size::of(self.oracle.spec(), shrinker.best()), shrinker.calls());
        let (was_cut_short, seen) = (shrinker.is_out_of_time(), shrinker.evidence().unwrap_or(failure).clone());
        let is_small = size.is_within(Size::SMALL);
        let mut hangs_below = self.lower.iter().filter(|fault| fault.main().runs_away).flat_map(Fault::fences);
        let repeats_a_hang = hangs_below.any(|form| form.explains(&seen.case, seen.expected.rules));
        let confirmed = match (
            is_small && repeats_a_hang,
            is_small || [&seen, failure].iter().any(|j| j.kind() == Some(Kind::Crash)),
        ) {
            (true, _) => Some(seen),
            (_, true) => self.ask_alone(shrinker)?,
            _ if was_cut_short => None,
            _ => return Ok(Conclusion::Slow(size)),
        };
        let stands = |judged: &Judged| judged.kind().is_some_and(|kind| is_small || !kind.is_runaway());
        let judged = match confirmed {
            Some(judged) if stands(&judged) => judged,
            // The short time-out of shrinking proves nothing, so the original crash stands.
            _ if failure.kind() == Some(Kind::Crash) => failure.clone(),
            Some(_) => return Ok(Conclusion::Slow(size)),
            None => return Ok(Conclusion::Undecided),
        };
        shrinker.stops_at_a_wrong_answer = false;
        let diagnosis = self.diagnosis(shrinker, Kind::Timeout)?;
        Ok(Conclusion::Fails(Box::new(Shrunk { judged, diagnosis, calls, was_cut_short })))
    }

    fn diagnosis(&self, shrinker: &mut Shrinker<'_, '_>, kind: Kind) -> Result<Diagnosis, CannotStart> {
        let Prepared { case, expected, .. } = shrinker.best();
        let explains = |form: &&Diagnosis| match form.culprit {
            Culprit::Everything => form.broken().intersects(case.program.constructors()),
            _ => form.explains(case, expected.rules),
        };
        let mut diagnosis = match self.lower.iter().flat_map(Fault::fences).find(explains) {
            Some(form) if form.culprit == Culprit::Everything => {
                Diagnosis { suspects: form.suspects, ..Diagnosis::default() }
            }
            Some(form) => Diagnosis { place: None, branch: None, helpers: Vec::new(), ..form.clone() },
            None if shrinker.was_cut_short() => {
                Diagnosis { suspects: case.program.constructors(), ..Diagnosis::blaming(Culprit::Unshrunk) }
            }
            None => diagnose(self.oracle, shrinker, kind, self.below, self.steering.unfenced())?,
        };
        diagnosis.relate_to(self.lower);
        Ok(diagnosis)
    }

    fn is_new(&self, diagnosis: &Diagnosis) -> bool {
        !diagnosis.follows && !self.own.iter().any(|fault| fault.includes(diagnosis))
    }

    /// The verdict on the least case from a new process, with all that it prints.
    fn ask_alone(&self, shrinker: &Shrinker<'_, '_>) -> Result<Option<Judged>, CannotStart> {
        let until = self.deadline.map(|deadline| deadline.max(Instant::now()) + LAST_WORD);
        self.oracle.judge_one(shrinker.best().clone(), Mode::Isolated { until })
    }

    /// Asks again, and marks the case as flaky if any answer is different.
    fn confirmed(&self, judged: Judged, tries: usize) -> Result<Judged, CannotStart> {
        if judged.kind() == Some(Kind::Flaky) || self.oracle.subject.implementation.is_built_in() {
            return Ok(judged);
        }
        // Correct code can differ in its labels, and wrong code in its temporaries, so only results are compared.
        let result = |judged: &Judged| {
            let run =
                judged.actual.as_ref().filter(|_| matches!(self.oracle.spec().part, Part::Interpreter | Part::Machine));
            (
                judged.verdict,
                run.map(|run| (run.state.clone(), run.stack.clone(), run.output.clone(), run.value.clone())),
            )
        };
        // A toolchain would join the copies, and so be asked something else.
        let tries = if self.oracle.spec().part == Part::Toolchain { 1 } else { tries };
        let mode = Mode::Batch { quick: false, until: Some(self.until(Duration::ZERO)) };
        let again = self.oracle.judge_all(vec![judged.prepared(); tries], mode)?.judged;
        let differs = |again: &&Judged| result(again) != result(&judged) && !again.kind().is_some_and(Kind::is_runaway);
        Ok(match again.iter().find(differs) {
            Some(again) if again.kind().is_none() => flaky(judged, "on another it passed"),
            Some(_) => flaky(judged, "on another it failed differently"),
            None => judged,
        })
    }
}

/// The words of a message, without the numbers of lines and the like.
fn gist(message: &str) -> String {
    message.chars().filter(|c| c.is_alphabetic()).take(300).collect()
}

fn by_chance(judged: Judged, calls: u64) -> Conclusion {
    let diagnosis = Diagnosis::blaming(Culprit::Chance);
    Conclusion::Fails(Box::new(Shrunk { judged, diagnosis, calls, was_cut_short: false }))
}

fn flaky(judged: Judged, then: &str) -> Judged {
    let first = judged.complaint.clone().or_else(|| Some(judged.kind()?.meaning().to_owned())).unwrap_or_default();
    Judged {
        verdict: Verdict::Failed(Kind::Flaky),
        complaint: Some(format!("on one try {first}, but {then}")),
        ..judged
    }
}
