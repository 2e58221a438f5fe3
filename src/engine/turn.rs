//! One property's turn: run some blocks, count them, and look into what failed.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::block::{Block, Failure};
use super::diagnosis::{Culprit, Diagnosis};
use super::fault::Fault;
use super::judged::Unanswered;
use super::oracle::Oracle;
use super::plan::{FIRST_ROUND, LATE_QUOTA, Plan, WARM_UP, round_end};
use super::progress::{Finding, Observer, Origin, Progress, Record, Slow};
use super::size::Size;
use super::stream::Stream;
use super::triage::{Conclusion, Shrunk, Triage};
use super::{confirm, control, excuse};
use crate::interrupt;
use crate::property::{CaseStats, Kind, Verdict};
use crate::subject::CannotStart;
use crate::text::clip;

/// A property gives way to the next after about this long.
const LENGTH: Duration = Duration::from_secs(1);
/// It also gives way after this many blocks a job, which bounds the results held at once.
const BLOCKS_PER_JOB: u64 = 128;
/// A property stops once its subject has run out of time or room this often.
const MOST_RUNAWAYS: u64 = 24;
/// Or once it has crashed this often, beyond one case in a hundred.
const MOST_CRASHES: u64 = 100;
/// No more failures than this are looked into during the warm-up.
const MOST_FINDINGS: usize = 40;
/// In a run with a deadline, failures that show nothing new may take one part in this many of the time.
const SHARE_FOR_REPEATS: u32 = 4;
/// Once a subject is known to be slow, a case this large that it runs out of time on is not worth shrinking.
const PLAINLY_LARGE: Size = Size { nodes: 60, steps: 200 };

const NOT_LOOKED_INTO: &str = "some failing cases were not looked into, so there may be more faults than are listed";

pub(super) struct Turn<'t, 'a, R> {
    pub plan: &'t Plan,
    pub oracle: &'t Oracle<'a>,
    pub observer: &'t dyn Observer<R>,
    /// The properties that this one rests on, and their faults.
    pub below: Vec<&'t Oracle<'a>>,
    pub lower: Vec<Fault>,
    pub campaign_started: Instant,
}

impl<R: Record> Turn<'_, '_, R> {
    pub fn take(&self, stream: &Stream<'_, '_>, progress: &mut Progress<R>) -> Result<(), CannotStart> {
        if progress.next == 0 && !self.passes_the_control(progress)? {
            progress.ended = Some(control::FAILED.to_owned());
            return Ok(());
        }
        self.diagnose_those_waiting(progress)?;
        let mut failures = Vec::new();
        for block in self.run_blocks(stream, progress)? {
            progress.tally.merge(&block.tally);
            progress.next = block.end;
            progress.crashes += block.crashes;
            progress.unsupported = matches!(block.unanswered, Some(Unanswered::Unsupported(_))) && progress.next == 0;
            // A subject that is known to be slow is likely to be at work when the time is up.
            let unanswered =
                block.unanswered.filter(|why| !matches!(why, Unanswered::Stalled) || progress.slow.is_none());
            progress.ended = unanswered.map(|why| self.explain(&why, progress.next));
            failures.extend(block.failures);
            if block.cut || has_crashed_too_often(progress.crashes, progress.next) {
                break;
            }
        }
        progress.exhaustive_up_to = stream.exhaustive_up_to(progress.next);
        if self.oracle.spec().part.is_costly() {
            // Each step of shrinking costs a build, and the fault of a small case often explains the large ones.
            failures.sort_by_key(|failure| failure.judged.case.program.size());
        }
        failures.into_iter().try_for_each(|failure| self.look_into(failure, progress))?;
        progress.ended = progress.ended.take().or_else(|| self.reason_to_end(progress));
        let implementation = &self.oracle.subject.implementation;
        (progress.subject_untested, progress.subject_warnings) = (implementation.untested(), implementation.warnings());
        Ok(())
    }

    /// Makes a counterexample of a wrong answer in the ledger, if the property would otherwise hold, and says if it did.
    pub fn settle_the_ledger(&self, progress: &mut Progress<R>) -> Result<bool, CannotStart> {
        let wrong = self.oracle.ledger.take().filter(|_| progress.tally.failed() == 0 && progress.findings.is_empty());
        let Some((kind, judged)) = wrong.and_then(|judged| Some((judged.kind()?, judged))) else { return Ok(false) };
        // It counts as one more case.
        let index = (progress.next..).find(|index| self.plan.shard.owns(*index)).unwrap_or_default();
        progress.tally.add(index, &judged.stats());
        self.look_into(Failure { index, kind, judged }, progress).map(|()| true)
    }

    fn passes_the_control(&self, progress: &mut Progress<R>) -> Result<bool, CannotStart> {
        let apart = self.oracle.afresh(self.oracle.deadline);
        let is_passed = control::is_passed(self.oracle, self.below.first().unwrap_or(&&apart), self.plan)?;
        if is_passed && apart.ledger.take().is_some() {
            progress.warn(control::WRONG.to_owned());
        }
        Ok(is_passed)
    }

    /// One that no longer fails stays undiagnosed, and so steers nothing.
    fn diagnose_those_waiting(&self, progress: &mut Progress<R>) -> Result<(), CannotStart> {
        while let Some(at) = progress.findings.iter().position(|finding| finding.awaits_diagnosis) {
            progress.findings[at].awaits_diagnosis = false;
            let Some(case) = progress.findings[at].counterexample.case(self.oracle.spec()) else { continue };
            let prepared = self.oracle.run_reference(self.oracle.property.upgrade(case));
            let Some(judged) = confirm::alone(self.oracle, prepared)? else { continue };
            let Some(kind) = judged.kind() else { continue };
            let (diagnosis, program) = self.in_triage(progress, |triage| triage.diagnose_again(&judged, kind))?;
            let finding = &mut progress.findings[at];
            finding.counterexample.explain(self.oracle, &diagnosis, &program);
            finding.diagnosis = Diagnosis { is_accepted: finding.diagnosis.is_accepted, ..diagnosis };
        }
        Ok(())
    }

    fn in_triage<T>(&self, progress: &Progress<R>, work: impl FnOnce(&Triage<'_, '_>) -> T) -> T {
        let Self { plan, oracle, below, lower, .. } = self;
        let (own, steering) = (&progress.warm_up_faults(lower), &progress.steering(lower));
        let on_progress = &|nodes| self.observer.shrinking(Some(nodes));
        let done = work(&Triage { plan, oracle, own, lower, below, steering, on_progress });
        self.observer.shrinking(None);
        done
    }

    fn reason_to_end(&self, progress: &Progress<R>) -> Option<String> {
        let Progress { runaways, crashes, next, .. } = *progress;
        if progress.warm_up_faults(&self.lower).iter().any(|fault| fault.main().culprit == Culprit::Everything)
            && !self.plan.fail_fast
        {
            Some("stopped early, as further cases would only show the same fault".to_owned())
        } else if runaways >= MOST_RUNAWAYS {
            Some(format!("stopped early, after the subject had to be stopped {runaways} times"))
        } else if has_crashed_too_often(crashes, next) {
            Some(format!("stopped early, after the subject had to be restarted {crashes} times"))
        } else {
            None
        }
    }

    fn look_into(
        &self,
        Failure { index, kind, judged }: Failure,
        progress: &mut Progress<R>,
    ) -> Result<(), CannotStart> {
        let (own, steering, stats) =
            (progress.warm_up_faults(&self.lower), progress.steering(&self.lower), judged.stats());
        let (size, started) = (Size::of(self.oracle.spec(), &judged.prepared()), Instant::now());
        let known = steering.culprits() & judged.case.program.constructors();
        let conclusion = if steering.avoids(&judged.case) {
            // It was drawn before its fault was known.
            None
        } else if kind.is_runaway() && !known.is_empty() {
            // Most likely a known fault in another guise, and costly to look into: it is enough to stay well clear of it.
            progress.hanging |= known;
            None
        } else if kind.is_runaway() && progress.slow.is_some() && !size.is_within(PLAINLY_LARGE) {
            Some(Conclusion::Slow(size))
        } else if self.is_worth_a_look(index, kind, !known.is_empty(), &own, progress) {
            Some(self.in_triage(progress, |triage| triage.investigate(judged, kind))?)
        } else {
            if known.is_empty() && !self.plan.fail_fast && self.plan.deadline.is_some() {
                progress.warn(NOT_LOOKED_INTO.to_owned());
            }
            None
        };
        if kind.is_runaway() {
            // Only now is it known whether this was a failure.
            let excuse = match conclusion {
                Some(Conclusion::Fails(_)) => None,
                Some(Conclusion::Slow(_)) => Some(excuse::SLOW),
                Some(Conclusion::Undecided) => Some(excuse::NO_TIME),
                None => Some(excuse::KNOWN_FAULT),
            };
            let verdict = excuse.map_or(stats.verdict, |_| Verdict::Inconclusive);
            progress.runaways += 1;
            if self.plan.shard.owns(index) {
                progress.tally.add(index, &CaseStats { verdict, excuse: excuse.map(Box::from), ..stats });
            }
        }
        match conclusion {
            Some(Conclusion::Fails(shrunk)) => {
                if !self.record(index, kind, size.nodes, *shrunk, progress) {
                    progress.time_on_repeats += started.elapsed();
                }
            }
            Some(Conclusion::Slow(least)) => {
                progress.slow = Some(Slow { at: size, kind, ceiling: lowered(progress.slow_ceiling(), size, least) });
            }
            Some(Conclusion::Undecided) if progress.slow.is_none() => {
                progress.ended = Some(self.explain(&Unanswered::Stalled, index));
            }
            Some(Conclusion::Undecided) | None => {}
        }
        Ok(())
    }

    /// Keeps what came of the case at `index`, which had so many `nodes` and was `found_as` this kind of failure.
    /// Says whether it is reported.
    fn record(&self, index: u64, found_as: Kind, nodes: usize, shrunk: Shrunk, progress: &mut Progress<R>) -> bool {
        let Shrunk { judged, diagnosis, calls: shrink_calls, was_cut_short } = shrunk;
        let original_nodes = nodes.max(judged.case.program.size());
        let origin = Origin { seed: self.plan.seed, index, original_nodes, shrink_calls, diagnosis: &diagnosis };
        let mut counterexample = R::new(self.oracle, &judged, Some(origin));
        let is_news = Fault::is_news(&diagnosis, &progress.faults(&self.lower), &self.lower);
        if is_news && self.plan.shard.owns(index) {
            self.observer.found(&mut counterexample);
        }
        progress.shrinking_cut_short |= was_cut_short;
        progress.findings.push(Finding { index, found_as, diagnosis, awaits_diagnosis: false, counterexample });
        is_news
    }

    /// A failure `may_be_known` if it has the culprit of a known fault.
    fn is_worth_a_look(
        &self,
        index: u64,
        kind: Kind,
        may_be_known: bool,
        own: &[Fault],
        progress: &Progress<R>,
    ) -> bool {
        let has_failed = progress.has_failed(&self.lower);
        let blames = |culprit| own.iter().any(|fault| fault.main().culprit == culprit);
        let has_room =
            if index < WARM_UP { progress.findings.len() < MOST_FINDINGS } else { progress.late(kind) < LATE_QUOTA };
        // After a stop is requested, a property's first failure is still kept, though hardly shrunk.
        let is_over = self.plan.fail_fast && has_failed || interrupt::requested_or_past(self.plan.deadline);
        let has_time = self.plan.deadline.is_none()
            || progress.time_on_repeats <= (self.campaign_started.elapsed() / SHARE_FOR_REPEATS).max(LENGTH);
        !has_failed && !may_be_known
            || has_room && has_time && !is_over && !blames(Culprit::Everything) && !blames(Culprit::Chance)
    }

    /// The next blocks of the current round, in order and without a gap.
    fn run_blocks(&self, stream: &Stream<'_, '_>, progress: &Progress<R>) -> Result<Vec<Block>, CannotStart> {
        let (plan, steering) = (self.plan, progress.steering(&self.lower));
        let (first, end, started) = (progress.next, round_end(progress.next).min(plan.cases), Instant::now());
        let (warming_up, implementation) = (first < WARM_UP, &self.oracle.subject.implementation);
        let stride = match implementation.batch_size() as u64 {
            // Half a round, so that two jobs have work.
            batch if warming_up => batch.min(round_end(first) / 4).max(FIRST_ROUND),
            _ if implementation.is_built_in() => 256 * u64::from(plan.shard.count),
            batch => batch.max(FIRST_ROUND) * u64::from(plan.shard.count),
        };
        let most = if warming_up { u64::MAX } else { BLOCKS_PER_JOB * plan.jobs as u64 };
        let quick = progress.runaways > 0 || self.lower.iter().any(|fault| fault.main().runs_away);
        let (claimed, pointless, crashes) =
            (AtomicU64::new(0), AtomicBool::new(false), AtomicU64::new(progress.crashes));
        let may_go_on = || {
            (warming_up || started.elapsed() < LENGTH)
                && !interrupt::requested_or_past(plan.deadline)
                && !pointless.load(Relaxed)
        };
        let job = || {
            let mut blocks = Vec::new();
            while may_go_on() {
                let number = claimed.fetch_add(1, Relaxed);
                let start = first + number * stride;
                if number >= most || start >= end {
                    break;
                }
                let block = Block::run(plan, self.oracle, stream, &steering, quick, start..end.min(start + stride));
                let block = block.inspect_err(|_| pointless.store(true, Relaxed))?;
                self.observer.ran(block.tally.cases());
                let crashes = crashes.fetch_add(block.crashes, Relaxed) + block.crashes;
                pointless.fetch_or(block.cut || has_crashed_too_often(crashes, end), Relaxed);
                blocks.push(block);
            }
            Ok(blocks)
        };
        let by_job = rayon::broadcast(|_| job());
        let mut blocks: Vec<Block> = by_job.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        blocks.sort_by_key(|block| block.start);
        Ok(blocks)
    }

    /// Why the case at `index` ends its property.
    fn explain(&self, unanswered: &Unanswered, index: u64) -> String {
        let (spec, number) = (self.oracle.spec(), index + 1);
        match unanswered {
            Unanswered::Stalled => {
                format!("the time was up while the subject was silent on case {number}, on which it may hang")
            }
            Unanswered::Unsupported(_) if index == 0 => format!("the subject does not support `{}`", spec.op.name()),
            Unanswered::Unsupported(term) => {
                format!(
                    "the subject declines case {number}, `{}`, as unsupported; --without leaves out what is not written yet",
                    clip(&spec.text(term), 100)
                )
            }
        }
    }
}

fn has_crashed_too_often(crashes: u64, cases: u64) -> bool {
    crashes > MOST_CRASHES + cases / 100
}

/// The ceiling after the subject was too slow `at` one size, and is already slow at the `least`. The measure in which
/// that is the further from small is the one to lower: by half at least, and about half way down to it in ratio.
fn lowered(ceiling: Size, at: Size, least: Size) -> Size {
    let between = |at: u64, least: u64, small: u64| (at * least.max(1)).isqrt().min(at / 2).max(small);
    if least.steps > least.nodes as u64 {
        Size { steps: between(at.steps, least.steps, Size::SMALL.steps).min(ceiling.steps), ..ceiling }
    } else {
        let nodes = between(at.nodes as u64, least.nodes as u64, Size::SMALL.nodes as u64) as usize;
        Size { nodes: nodes.min(ceiling.nodes), ..ceiling }
    }
}
