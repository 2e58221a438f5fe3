//! Runs properties in turns on a pool of threads.
//!
//! Work is cut into blocks at fixed indices and folded in order, and steering changes only between rounds that end at
//! fixed indices. So nothing but the time taken depends on the number of jobs, on shards, or on a resume.

use std::time::{Duration, Instant};

use super::fault::Fault;
use super::layers::{layer, rests_on};
use super::oracle::Oracle;
use super::plan::{Plan, WARM_UP, round_end};
use super::progress::{Observer, Progress, Record};
use super::stream::Stream;
use super::turn::Turn;
use crate::property::Spec;
use crate::subject::CannotStart;
use crate::{interrupt, limits};

/// A failure that comes just before the deadline is looked into for this share of the run's time, within these bounds.
const GRACE: (u32, Duration, Duration) = (10, Duration::from_secs(1), Duration::from_secs(6));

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
        let started = Instant::now();
        let with_grace = |deadline: Instant| deadline + ((deadline - started) / GRACE.0).clamp(GRACE.1, GRACE.2);
        let oracles =
            Vec::from_iter(self.oracles.iter().map(|oracle| oracle.afresh(self.plan.deadline.map(with_grace))));
        let turn = |at: usize, progress: &[Progress<R>]| Turn {
            plan: &self.plan,
            oracle: &oracles[at],
            observer: self.observer,
            below: self.below(at).map(|below| &oracles[below]).collect(),
            lower: self.lower_faults(at, progress),
            campaign_started: started,
        };
        let mut streams: Vec<Option<Stream<'_, '_>>> = oracles.iter().map(|_| None).collect();
        while !self.is_done(&progress) && !self.must_stop() {
            let open = (0..progress.len()).filter(|at| self.is_open(&progress[*at]));
            let Some(at) = open.min_by_key(|at| self.priority(*at, progress[*at].next)) else { break };
            let stream = streams[at].get_or_insert_with(|| Stream::new(&oracles[at], self.plan.seed, self.plan.size));
            let (turn, began) = (turn(at, &progress), Instant::now());
            match pool.install(|| turn.take(stream, &mut progress[at])) {
                Err(CannotStart(why)) if self.plan.keep_going => {
                    progress[at].ended = Some("its subject does not start".to_owned());
                    progress[at].cannot_start = Some(why);
                }
                taken => taken?,
            }
            progress[at].seconds += began.elapsed().as_secs_f64();
            stream.forget_before(progress[at].next);
            // A turn that was broken off has not done what an unbroken one would, and is run again on a resume.
            if !self.must_stop() {
                self.observer.checkpoint(&progress, at);
            }
        }
        for at in 0..progress.len() {
            let (turn, is_settled) = (turn(at, &progress), self.plan.fail_fast && self.has_failed(&progress));
            if !is_settled && pool.install(|| turn.settle_the_ledger(&mut progress[at]))? && !self.must_stop() {
                self.observer.checkpoint(&progress, at);
            }
        }
        Ok(progress)
    }

    pub fn is_done(&self, progress: &[Progress<R>]) -> bool {
        self.plan.fail_fast && self.has_failed(progress) || !progress.iter().any(|property| self.is_open(property))
    }

    fn has_failed(&self, progress: &[Progress<R>]) -> bool {
        (0..progress.len()).any(|at| progress[at].has_failed(&self.lower_faults(at, progress)))
    }

    fn lower_faults(&self, at: usize, progress: &[Progress<R>]) -> Vec<Fault> {
        self.below(at).flat_map(|below| progress[below].warm_up_faults(&[])).collect()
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
