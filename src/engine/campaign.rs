//! Runs properties in turns on a pool of threads.
//!
//! Work is cut into blocks at fixed indices and folded in order, and steering changes only between rounds that end at
//! fixed indices. So nothing but the time taken depends on the number of jobs, on shards, or on a resume.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Oracle;
use super::progress::{Progress, Record, WARM_UP};
use super::stream::Stream;
use super::turn::Turn;
use crate::property::{Domain, Spec};
use crate::subject::CannotStart;
use crate::{interrupt, limits};

pub(super) const FIRST_ROUND: u64 = 32;
const LONGEST_ROUND: u64 = 1 << 20;

/// One of `count` equal parts of a run, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn owns(self, case: u64) -> bool {
        self.count == 1 || case % u64::from(self.count) + 1 == u64::from(self.index)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub seed: u64,
    pub cases: u64,
    /// The mean size of a case.
    pub size: u32,
    pub jobs: usize,
    pub shard: Shard,
    pub fail_fast: bool,
    /// If not, a failure is only confirmed, and kept as it was found. With `fail_fast` that gives a plain pass or fail.
    pub shrinks: bool,
    /// Whether a subject that cannot be started ends only its own property.
    pub keep_going: bool,
    pub deadline: Option<Instant>,
    /// The depth of the deepest term that the properties bring with them.
    pub depth: usize,
}

impl Plan {
    pub const USUAL_CASES: u64 = 10_000;
    /// The cases of a run that only the clock ends.
    pub const UNBOUNDED: u64 = 1 << 60;
    /// Enough for the longest loop that is generated.
    pub const USUAL_FUEL: u64 = 250_000;

    pub fn new(seed: u64, cases: u64) -> Self {
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let size = crate::generate::USUAL_SIZE;
        Self {
            seed,
            cases,
            size,
            jobs,
            shard: Shard::WHOLE,
            fail_fast: false,
            shrinks: true,
            keep_going: false,
            deadline: None,
            depth: 0,
        }
    }
}

/// Is told of a campaign's events as they happen.
pub(crate) trait Observer<R>: Sync {
    fn ran(&self, _cases: u64) {}
    /// Given the size of the least failing case so far, or `None` once shrinking is over.
    fn shrinking(&self, _nodes: Option<usize>) {}
    /// May save the counterexample, and note in it where.
    fn found(&self, _counterexample: &mut R) {}
    /// Given a state from which the campaign can be resumed, and which property has moved on since the last.
    fn checkpoint(&self, _progress: &[Progress<R>], _changed: usize) {}
}

impl<R> Observer<R> for () {}

pub(crate) struct Campaign<'c, 'a, R> {
    pub plan: Plan,
    pub oracles: &'c [Oracle<'a>],
    pub observer: &'c dyn Observer<R>,
}

impl<R: Record> Campaign<'_, '_, R> {
    /// Carries on from `progress` until all is done, the deadline passes, or a stop is requested.
    pub fn run(&self, mut progress: Vec<Progress<R>>) -> Result<Vec<Progress<R>>, CannotStart> {
        let depth = self.plan.depth + self.plan.size as usize * 50 + limits::REPLY_NESTING;
        let start =
            |jobs| rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(limits::stack_for(depth)).build().ok();
        // Where memory is capped, fewer jobs give the same result.
        let pool =
            std::iter::successors(Some(self.plan.jobs), |jobs| (*jobs > 1).then_some(jobs / 2)).find_map(|jobs| {
                start(jobs).or_else(|| {
                    // The threads that did start need a moment to give back their stacks.
                    std::thread::sleep(Duration::from_millis(50));
                    None
                })
            });
        let pool = pool.ok_or_else(|| CannotStart("cannot start a thread: there is too little memory".to_owned()))?;
        let mut streams: Vec<Option<Stream<'_, '_>>> = self.oracles.iter().map(|_| None).collect();
        while !self.is_done(&progress) && !self.must_stop() {
            let open = (0..progress.len()).filter(|at| self.is_open(&progress[*at]));
            let Some(at) = open.min_by_key(|at| self.priority(*at, progress[*at].next)) else { break };
            let oracle = &self.oracles[at];
            let stream = streams[at].get_or_insert_with(|| Stream::new(oracle, self.plan.seed, self.plan.size));
            let lower = self.below(at).flat_map(|below| progress[below].warm_up_faults()).collect();
            let below = self.below(at).map(|below| &self.oracles[below]).collect();
            let turn = Turn { plan: &self.plan, oracle, stream, observer: self.observer, below, lower };
            match pool.install(|| turn.take(&mut progress[at])) {
                Err(CannotStart(why)) if self.plan.keep_going => {
                    progress[at].ended = Some("its subject does not start".to_owned());
                    progress[at].cannot_start = Some(why);
                }
                taken => taken?,
            }
            stream.forget_before(progress[at].next);
            // A turn that was broken off has not done what an unbroken one would, and is run again on a resume.
            if !self.must_stop() {
                self.observer.checkpoint(&progress, at);
            }
        }
        Ok(progress)
    }

    pub fn is_done(&self, progress: &[Progress<R>]) -> bool {
        let has_failed = progress.iter().any(|property| !property.findings.is_empty());
        self.plan.fail_fast && has_failed || !progress.iter().any(|property| self.is_open(property))
    }

    fn is_open(&self, property: &Progress<R>) -> bool {
        property.ended.is_none() && property.next < self.plan.cases
    }

    fn must_stop(&self) -> bool {
        interrupt::requested_or_past(self.plan.deadline)
    }

    /// The properties that the one `at` this position rests on.
    fn below(&self, at: usize) -> impl Iterator<Item = usize> {
        (0..self.oracles.len()).filter(move |other| rests_on(self.oracles[at].spec(), self.oracles[*other].spec()))
    }

    /// The property that is furthest behind goes first, and of two in one round, the lower. During the warm-up that
    /// order is the same on any machine.
    fn priority(&self, at: usize, next: u64) -> (u64, usize) {
        let specs: Vec<&Spec> = self.oracles.iter().map(Oracle::spec).collect();
        (if self.plan.fail_fast || next < WARM_UP { round_end(next) } else { next + 1 }, layer(specs[at], &specs))
    }
}

/// Whether a fault of `lower` is bound to show in `upper` too.
pub(crate) fn rests_on(upper: &Spec, lower: &Spec) -> bool {
    let is_named = |name: &&str| lower.name.split_once('/') == Some((upper.lang.name, name));
    // A compiler's faults say nothing of an interpreter's, but a project's native code comes from its compiler.
    let is_related = upper.part == lower.part || upper.domain != Domain::Undefined;
    is_related && upper.rests_on.iter().any(is_named)
}

/// How many properties lie below this one, each resting on the next.
pub(crate) fn layer(spec: &Spec, specs: &[&Spec]) -> usize {
    specs.iter().filter(|lower| rests_on(spec, lower)).map(|lower| 1 + layer(lower, specs)).max().unwrap_or(0)
}

/// Rounds double in length, so that steering starts early and costs little.
pub(super) fn round_end(next: u64) -> u64 {
    if next >= LONGEST_ROUND {
        (next + 1).next_multiple_of(LONGEST_ROUND)
    } else {
        (next + 1).next_power_of_two().max(FIRST_ROUND)
    }
}
