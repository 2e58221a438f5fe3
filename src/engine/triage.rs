//! From one failing case to a finding: whether it fails every time, its least form, and what is to blame.

use std::time::{Duration, Instant};

use super::cliff::is_at_a_cliff;
use super::confirm;
use super::diagnose::{diagnose, place_at_a_branch};
use super::diagnosis::{Culprit, Diagnosis};
use super::fault::Fault;
use super::judged::Judged;
use super::oracle::Oracle;
use super::plan::Plan;
use super::shrink::{SLOW_CRASH, SMALL, Shrinker};
use super::size::Size;
use super::steering::Steering;
use crate::property::{Kind, Part};
use crate::subject::CannotStart;
use crate::term::{Case, Term};

/// The longest that one failure is looked into.
const MOST_TIME: Duration = Duration::from_secs(30);
/// In a run with a deadline, the first failure gets one part in so many of the time left, and then each later one.
const SHARES_OF_TIME_LEFT: (u32, u32) = (2, 5);
/// However little time is left, shrinking gets enough for this many rounds of requests, within these bounds.
const LEAST_ROUNDS: u32 = 100;
const LEAST_TIME: (Duration, Duration) = (Duration::from_millis(700), Duration::from_secs(15));
/// A case that runs away and has more nodes than this after the first passes is most likely only slow.
const LIKELY_SLOW: usize = 3 * Size::SMALL.nodes;
/// A toolchain's case of this many nodes is a few lines.
const TINY_SOURCE: usize = 10;
/// How often the shrinking of a case that runs away starts again, as long as it outlasts the whole time-out.
const RUNAWAY_ROUNDS: usize = 3;

pub(super) struct Triage<'t, 'a> {
    pub plan: &'t Plan,
    pub oracle: &'t Oracle<'a>,
    /// The faults found so far, of this property and of those `below`, which it rests on.
    pub own: &'t [Fault],
    pub lower: &'t [Fault],
    pub below: &'t [&'t Oracle<'a>],
    pub steering: &'t Steering,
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
        if kind.is_runaway() {
            return self.shrink_runaway(&failure);
        } else if !self.plan.shrinks {
            return Ok(fails(confirm::stands_alone(self.oracle, failure, 1)?, Diagnosis::default(), 0, false));
        }
        let failure = confirm::repeats(self.oracle, failure, 3, Some(self.until(Duration::ZERO)))?;
        match failure.kind() {
            Some(Kind::Flaky) => Ok(fails(failure, Diagnosis::default(), 0, false)),
            // Under the short time-out of shrinking, a slow crash looks like a hang.
            Some(Kind::Crash) if asked.elapsed() > 3 * SLOW_CRASH && failure.was_stopped => {
                self.shrink_runaway(&failure)
            }
            _ => self.shrink_answer(&failure, kind, self.until(asked.elapsed())),
        }
    }

    /// Diagnoses a saved case. Gives its program too, which is shrunk first if it is large.
    pub fn diagnose_again(&self, failure: &Judged, kind: Kind) -> Result<(Diagnosis, Term), CannotStart> {
        let mut shrinker = self.shrinker(failure, self.until(Duration::ZERO));
        shrinker.want(|other| other == kind || self.is_answer(kind) && self.is_answer(other));
        if failure.case.program.size() > SMALL {
            shrinker.shrink()?;
        }
        Ok((self.diagnosis(&mut shrinker, kind)?, shrinker.best().case.program.clone()))
    }

    fn shrinker(&self, failure: &Judged, until: Instant) -> Shrinker<'_, '_> {
        // Half of the time past the deadline is kept for the diagnosis and the last verdict.
        let ends = self.plan.deadline.zip(self.oracle.deadline);
        let until = ends.map_or(until, |(deadline, last)| until.min(deadline + (last - deadline) / 2));
        Shrinker::new(self.oracle, failure.prepared(), self.steering, until, self.on_progress)
    }

    fn time_left(&self) -> Option<Duration> {
        self.plan.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// When to give up, with a subject that takes this long over one `round` of requests.
    fn until(&self, round: Duration) -> Instant {
        let least = (LEAST_ROUNDS * round).clamp(LEAST_TIME.0, LEAST_TIME.1);
        let share = if self.own.is_empty() { SHARES_OF_TIME_LEFT.0 } else { SHARES_OF_TIME_LEFT.1 };
        Instant::now() + self.time_left().map_or(MOST_TIME, |left| left / share).clamp(least, MOST_TIME)
    }

    /// Whether a subject hangs or is slow decides its verdict, which a busy machine must not change. So that gets longer.
    fn until_a_verdict(&self) -> Instant {
        Instant::now() + self.time_left().map_or(20 * MOST_TIME, |left| left / 2).clamp(LEAST_TIME.0, 20 * MOST_TIME)
    }

    /// One fault gives wrong answers of several kinds. An error from a subject that runs the case is its being stuck.
    fn is_answer(&self, kind: Kind) -> bool {
        let spec = self.oracle.spec();
        !spec.symmetric && (kind.is_wrong_answer() || kind == Kind::Error && spec.part != Part::Compiler)
    }

    fn shrink_answer(&self, failure: &Judged, kind: Kind, until: Instant) -> Result<Conclusion, CannotStart> {
        let shrinker = &mut self.shrinker(failure, until);
        shrinker.want(|other| other == kind || self.is_answer(kind) && self.is_answer(other));
        shrinker.try_the_smallest()?;
        shrinker.shrink()?;
        let (mut calls, mut diagnosis) = (shrinker.calls(), self.diagnosis(shrinker, kind)?);
        let is_new = |diagnosis: &Diagnosis| Fault::is_news(diagnosis, self.own, self.lower);
        let is_own = diagnosis.cause(self.lower).is_none();
        // A toolchain's requests are slow, so it gets more only where no deadline presses and the case is not yet tiny.
        let (spec, nodes) = (self.oracle.spec(), shrinker.best().case.program.size());
        let is_worth_it = !spec.part.is_costly() || self.plan.deadline.is_none() && nodes > TINY_SOURCE;
        if is_new(&diagnosis) && is_own && is_worth_it && !kind.costs_a_process() && !spec.symmetric {
            let (before, calls_before) = (shrinker.best().case.clone(), shrinker.calls());
            shrinker.search_further()?;
            calls += shrinker.calls() - calls_before;
            if shrinker.best().case != before {
                diagnosis = self.diagnosis(shrinker, kind)?;
            }
            place_at_a_branch(self.oracle, shrinker, &mut diagnosis)?;
        }
        let (was_cut_short, mut judged) = (shrinker.is_out_of_time(), shrinker.evidence().unwrap_or(failure).clone());
        if is_new(&diagnosis) {
            judged = confirm::stands_alone(self.oracle, judged, if kind.costs_a_process() { 2 } else { 16 })?;
        }
        if judged.kind() == Some(Kind::Flaky) && judged.case != failure.case {
            // Shrinking may have been misled by a neighbour in a batch, while the first case fails every time.
            judged = confirm::stands_alone(self.oracle, failure.clone(), 2)
                .map(|first| if first.kind() == Some(Kind::Flaky) { judged } else { first })?;
            diagnosis = unshrunk(&judged.case);
        }
        Ok(fails(judged, diagnosis, calls, was_cut_short))
    }

    /// Running out of time or room is a failure only with the whole time-out, and on a small case or at a cliff.
    fn shrink_runaway(&self, failure: &Judged) -> Result<Conclusion, CannotStart> {
        let shrinker = &mut self.shrinker(failure, self.until_a_verdict());
        // Most faults that hang also give wrong answers, which are far cheaper to shrink and plainer to read.
        shrinker.want(|kind| kind.is_runaway() || kind == Kind::Crash);
        shrinker.stops_at_a_wrong_answer = true;
        shrinker.try_the_smallest()?;
        let mut conclusion = Conclusion::Undecided;
        for round in 0..RUNAWAY_ROUNDS {
            shrinker.shrink_roughly()?;
            let is_thorough = round > 0 || shrinker.best().case.program.size() <= LIKELY_SLOW;
            if is_thorough {
                shrinker.shrink()?;
            }
            if let Some((answer, kind)) = shrinker.wrong_answer() {
                return self.shrink_answer(answer, kind, self.until(Duration::ZERO));
            }
            let (size, asked) = (Size::of(self.oracle.spec(), shrinker.best()), Instant::now());
            let Some(again) = confirm::alone(self.oracle, shrinker.best().clone())? else { break };
            conclusion = Conclusion::Slow(size);
            let Some(kind) = again.kind() else { break };
            if !kind.is_runaway()
                || size.is_within(Size::SMALL)
                || is_at_a_cliff(self.oracle, shrinker, &again, asked.elapsed())?
            {
                return self.hang(shrinker, again);
            } else if shrinker.is_out_of_time() {
                conclusion = Conclusion::Undecided;
                break;
            } else if kind == Kind::StackOverflow || is_thorough && shrinker.has_finished() {
                break;
            }
            shrinker.allow_more_runaways();
        }
        // The short time-out of shrinking proves nothing, so the original crash stands.
        if failure.kind() == Some(Kind::Crash) { self.hang(shrinker, failure.clone()) } else { Ok(conclusion) }
    }

    fn hang(&self, shrinker: &mut Shrinker<'_, '_>, judged: Judged) -> Result<Conclusion, CannotStart> {
        let (calls, was_cut_short) = (shrinker.calls(), shrinker.is_out_of_time());
        shrinker.stops_at_a_wrong_answer = false;
        let diagnosis = if self.plan.shrinks { self.diagnosis(shrinker, Kind::Timeout)? } else { Diagnosis::default() };
        Ok(fails(judged, diagnosis, calls, was_cut_short))
    }

    fn diagnosis(&self, shrinker: &mut Shrinker<'_, '_>, kind: Kind) -> Result<Diagnosis, CannotStart> {
        let case = &shrinker.best().case;
        Ok(match self.lower.iter().flat_map(Fault::avoided).find(|lower| lower.explains(case)) {
            Some(lower) => lower.seen_from_above(),
            None if shrinker.was_cut_short() => unshrunk(case),
            None => diagnose(self.oracle, shrinker, kind, self.below)?,
        })
    }
}

fn unshrunk(case: &Case<Term>) -> Diagnosis {
    Diagnosis { needs: case.program.constructors(), ..Diagnosis::blaming(Culprit::Unshrunk) }
}

fn fails(judged: Judged, diagnosis: Diagnosis, calls: u64, was_cut_short: bool) -> Conclusion {
    let diagnosis = if judged.kind() == Some(Kind::Flaky) { Diagnosis::blaming(Culprit::Chance) } else { diagnosis };
    Conclusion::Fails(Box::new(Shrunk { judged, diagnosis, calls, was_cut_short }))
}
