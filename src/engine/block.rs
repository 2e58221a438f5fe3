//! One job's share of a round: a range of indices, judged and counted.

use std::ops::Range;

use super::excuse;
use super::judged::{Judged, Prepared, Unanswered};
use super::oracle::Oracle;
use super::plan::{LATE_QUOTA, Plan, WARM_UP};
use super::steering::Steering;
use super::stream::Stream;
use super::tally::Tally;
use crate::property::{CaseStats, Kind, Verdict};
use crate::subject::{CannotStart, Mode};

/// The most failures of one kind that a block of the warm-up keeps. A fault that they miss will come up again.
const WARM_UP_QUOTA: usize = 16;

pub(super) struct Failure {
    pub index: u64,
    pub kind: Kind,
    pub judged: Judged,
}

#[derive(Default)]
pub(super) struct Block {
    pub start: u64,
    /// The first index not run.
    pub end: u64,
    /// Whether it stopped early, which voids the blocks after it.
    pub cut: bool,
    pub unanswered: Option<Unanswered>,
    pub tally: Tally,
    /// Those that may be worth shrinking. One that ran out of time or room is the last, and is not yet counted.
    pub failures: Vec<Failure>,
    pub crashes: u64,
}

impl Block {
    /// The time-out is `quick` once the subject is known to hang.
    pub fn run(
        plan: &Plan,
        oracle: &Oracle<'_>,
        stream: &Stream<'_, '_>,
        steering: &Steering,
        quick: bool,
        range: Range<u64>,
    ) -> Result<Self, CannotStart> {
        let mut block = Self { start: range.start, end: range.end, ..Self::default() };
        let (built_in, mode) =
            (oracle.subject.implementation.is_built_in(), Mode::Batch { quick, until: plan.deadline });
        // A process is sent the whole block at once. The built-in implementation is asked case by case.
        let (mut waiting, mut buffer) = (Vec::new(), Vec::new());
        for index in range.filter(|index| *index < WARM_UP || plan.shard.owns(*index)) {
            if crate::interrupt::requested() {
                block.cut_at(waiting.first().map_or(index, |(first, _)| *first));
                return Ok(block);
            }
            let stats = if built_in { stream.sample(index, steering, &mut buffer) } else { None };
            match stats.filter(|stats| !matches!(stats.verdict, Verdict::Failed(_))) {
                Some(stats) => block.count(plan, index, &stats),
                None => waiting.push((index, stream.case(index, steering, &mut buffer))),
            }
            if built_in && !waiting.is_empty() {
                block.judge(plan, oracle, mode, std::mem::take(&mut waiting))?;
                if block.cut {
                    return Ok(block);
                }
            }
        }
        block.judge(plan, oracle, mode, waiting).map(|()| block)
    }

    fn judge(
        &mut self,
        plan: &Plan,
        oracle: &Oracle<'_>,
        mode: Mode,
        waiting: Vec<(u64, Option<Prepared>)>,
    ) -> Result<(), CannotStart> {
        let indices: Vec<(u64, bool)> = waiting.iter().map(|(index, case)| (*index, case.is_some())).collect();
        let verdicts = oracle.judge_all(waiting.into_iter().filter_map(|(_, case)| case).collect(), mode)?;
        let mut judged = verdicts.judged.into_iter();
        for (index, drawn) in indices {
            match drawn.then(|| judged.next()) {
                None if plan.shard.owns(index) => self.tally.excuse(excuse::NO_CASE),
                None => {}
                Some(Some(judged)) => self.record(plan, index, judged),
                Some(None) => {
                    self.unanswered.clone_from(&verdicts.unanswered);
                    self.cut_at(index);
                }
            }
            if self.cut {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn count(&mut self, plan: &Plan, index: u64, stats: &CaseStats) {
        if plan.shard.owns(index) {
            self.tally.add(index, stats);
        }
    }

    fn record(&mut self, plan: &Plan, index: u64, judged: Judged) {
        let runs_away = judged.kind().is_some_and(Kind::is_runaway);
        if !runs_away {
            self.count(plan, index, &judged.stats());
        }
        let Some(kind) = judged.kind() else { return };
        self.crashes += u64::from(judged.was_stopped && !runs_away);
        let kept = self.failures.iter().filter(|failure| failure.kind == kind).count();
        if kept < if index < WARM_UP { WARM_UP_QUOTA } else { LATE_QUOTA } {
            self.failures.push(Failure { index, kind, judged });
        }
        if runs_away || plan.fail_fast {
            self.cut_at(index + 1);
        }
    }

    fn cut_at(&mut self, end: u64) {
        (self.end, self.cut) = (end, true);
    }
}
