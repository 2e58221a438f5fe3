//! Puts the shrinker's candidates to the subject: in batches, each at most once, and within a budget.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::order::Rank;
use super::{MOST_EFFORT, SMALL, Shrinker};
use crate::engine::judged::Prepared;
use crate::engine::size::Size;
use crate::property::Kind;
use crate::subject::{CannotStart, Mode};
use crate::term::{Case, Term};

/// Shrinking always ends: the order is well founded, and these bound its cost besides.
const MOST_RUNAWAYS: u64 = 40;
const MOST_NODES_TRIED: usize = 30_000_000;
/// A crash that takes this long, as an overflow of a large stack does, costs as much as a hang.
pub(crate) const SLOW_CRASH: Duration = Duration::from_millis(100);
/// The first batch is this share of the largest. Early candidates are the likeliest, and those after a hit are wasted.
const FIRST_BATCH_SHARE: usize = 16;
/// A toolchain's batch is shared out among the jobs, in parts of at least this many cases.
const SMALLEST_PART: usize = 4;
/// A case that was shrunk only just in time still gets this long for its diagnosis.
const LEAST_TIME_FOR_TRIALS: Duration = Duration::from_secs(2);

impl Shrinker<'_, '_> {
    pub(super) fn is_spent(&self) -> bool {
        self.effort >= self.most_effort
            || self.runaways >= MOST_RUNAWAYS
            || self.nodes_tried >= MOST_NODES_TRIED
            || self.wrong_answer.is_some()
            || self.is_out_of_time()
    }

    /// Whether the clock, or the subject's hangs, stopped the passes while the case was far from small.
    pub fn was_cut_short(&self) -> bool {
        self.is_out_of_time() && (self.rank.size > SMALL || crate::interrupt::requested())
            || self.runaways >= MOST_RUNAWAYS && self.rank.size > Size::SMALL.nodes
    }

    pub fn is_out_of_time(&self) -> bool {
        crate::interrupt::requested_or_past(Some(self.until))
    }

    /// Adopts the first of `candidates` that is smaller, fair, and fails in a wanted way, and gives its position.
    pub(super) fn adopt_first(
        &mut self,
        candidates: impl IntoIterator<Item = Case<Term>>,
    ) -> Result<Option<usize>, CannotStart> {
        let (mut candidates, largest) = (candidates.into_iter().enumerate(), self.batch_size());
        let mut width = largest.div_ceil(FIRST_BATCH_SHARE);
        loop {
            let (mut positions, mut batch) = (Vec::new(), Vec::new());
            while batch.len() < width && !self.is_spent() {
                let Some((position, candidate)) = candidates.next() else { break };
                if let Some(prepared) = self.is_smaller(&candidate).then(|| self.if_promising(candidate)).flatten() {
                    positions.push(position);
                    batch.push(prepared);
                }
            }
            if batch.is_empty() {
                return Ok(None);
            }
            for at in 0..batch.len() {
                if self.first_fails(&batch[at..])? == Some(true) {
                    self.best = batch.swap_remove(at);
                    self.rank = Rank::of(&self.best.case);
                    self.failures.retain(|_, it| it.case.program.size() <= self.rank.size.max(2 * SMALL));
                    (self.on_progress)(self.rank.size);
                    return Ok(Some(positions[at]));
                }
            }
            width = largest.min(2 * width);
        }
    }

    pub(super) fn first_of(&mut self, candidates: impl IntoIterator<Item = Case<Term>>) -> Result<bool, CannotStart> {
        Ok(self.adopt_first(candidates)?.is_some())
    }

    pub(super) fn consider(&mut self, candidate: Case<Term>) -> Result<bool, CannotStart> {
        self.first_of([candidate])
    }

    /// The candidate, whatever its size, if it is fair and fails in a wanted way.
    pub(super) fn if_failing(&mut self, candidate: Case<Term>) -> Result<Option<Prepared>, CannotStart> {
        let Some(prepared) = self.if_promising(candidate) else { return Ok(None) };
        Ok((self.first_fails(std::slice::from_ref(&prepared))? == Some(true)).then_some(prepared))
    }

    /// Whether each case fails in a wanted way, on a budget of its own. `None` if it fails otherwise, or is not judged.
    pub fn try_each(&mut self, cases: &[Prepared]) -> Result<Vec<Option<bool>>, CannotStart> {
        (self.most_effort, self.runaways) = (self.effort + MOST_EFFORT, 0);
        self.until = self.until.max(Instant::now() + LEAST_TIME_FOR_TRIALS);
        let verdict = |at: usize| {
            self.first_fails(&cases[at..cases.len().min(at + self.batch_size())])?;
            let kind = self.verdicts.get(&fingerprint(&cases[at].case)).copied();
            Ok(kind.filter(|kind| kind.is_none() || self.wants(*kind)).map(|kind| kind.is_some()))
        };
        (0..cases.len()).map(verdict).collect()
    }

    pub fn allow_more_runaways(&mut self) {
        self.runaways = 0;
    }

    /// A subject is stopped at its first hang, and the rest of the batch would be sent in vain.
    fn batch_size(&self) -> usize {
        if self.wants(Some(Kind::Timeout)) { 1 } else { self.oracle.subject.implementation.batch_size() }
    }

    fn is_smaller(&mut self, candidate: &Case<Term>) -> bool {
        let nodes = candidate.program.size();
        self.nodes_tried += if nodes <= self.rank.size { 1 + nodes } else { 0 };
        nodes <= self.rank.size && Rank::of(candidate) < self.rank
    }

    /// `None` if the candidate is unfair, or is known not to fail.
    fn if_promising(&self, candidate: Case<Term>) -> Option<Prepared> {
        let is_known_to_pass = self.verdicts.get(&fingerprint(&candidate)).is_some_and(|kind| !self.wants(*kind));
        if is_known_to_pass || self.is_spent() { None } else { self.context().prepare(candidate) }
    }

    /// Whether the first of `batch` fails; `None` if the budget is spent. If it has to be asked, the others go along.
    fn first_fails(&mut self, batch: &[Prepared]) -> Result<Option<bool>, CannotStart> {
        let first = fingerprint(&batch[0].case);
        if !self.verdicts.contains_key(&first) {
            if self.is_spent() {
                return Ok(None);
            }
            self.ask(batch)?;
        }
        self.used.insert(first);
        self.effort += 1 + batch[0].case.program.size() as u64 / 100;
        Ok(Some(self.verdicts.get(&first).is_some_and(|kind| self.wants(*kind))))
    }

    fn ask<'b>(&mut self, batch: &'b [Prepared]) -> Result<(), CannotStart> {
        let is_new = |prepared: &&Prepared| !self.verdicts.contains_key(&fingerprint(&prepared.case));
        let (new, asked): (Vec<&Prepared>, _) = (batch.iter().filter(is_new).collect(), Instant::now());
        let mode = Mode::Quick { until: Some(self.until) };
        // Each of a toolchain's failures costs builds, so its other jobs would stand idle for long.
        let jobs = if self.oracle.spec().part.is_costly() { rayon::current_num_threads() } else { 1 };
        let ask = |part: &[&'b Prepared]| {
            let judged = self.oracle.judge_all(part.iter().copied().cloned().collect(), mode)?.judged;
            Ok(Vec::from_iter(part.iter().copied().zip(judged)))
        };
        let answered = match new.len().div_ceil(jobs).max(SMALLEST_PART) {
            length if length >= new.len() => vec![ask(&new)?],
            length => new.par_chunks(length).map(ask).collect::<Result<_, CannotStart>>()?,
        };
        for (prepared, judged) in answered.into_iter().flatten() {
            // A verdict on some other case, such as several joined, says nothing of this one.
            let kind = judged.kind().filter(|_| judged.case == prepared.case);
            let is_slow_crash = kind == Some(Kind::Crash) && judged.was_stopped && asked.elapsed() > SLOW_CRASH;
            self.runaways +=
                u64::from(is_slow_crash || kind.is_some_and(|kind| kind.is_runaway() && judged.was_stopped));
            self.effort += judged.code.as_ref().map_or(0, Term::size) as u64 / 200;
            self.verdicts.insert(fingerprint(&prepared.case), kind);
            if self.wants(kind) {
                self.failures.insert(fingerprint(&prepared.case), judged);
            } else if self.stops_at_a_wrong_answer && kind.is_some_and(|kind| kind <= Kind::Error) {
                self.wrong_answer = Some(judged);
            }
        }
        Ok(())
    }

    fn wants(&self, kind: Option<Kind>) -> bool {
        kind.is_some_and(|kind| self.wanted.contains(&kind))
    }
}

/// A strong hash. The quick one of `Digest` confuses cases that differ by 2^63 in two places, as neighbours here do.
pub(super) fn fingerprint(case: &Case<Term>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(case)
}
