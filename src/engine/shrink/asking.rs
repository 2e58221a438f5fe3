//! Puts the shrinker's candidates to the subject: in batches, each at most once, and within a budget.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::{Duration, Instant};

use super::super::{Judged, Prepared, Size};
use super::Shrinker;
use super::order::Rank;
use crate::property::Kind;
use crate::run::Run;
use crate::subject::{CannotStart, Mode};
use crate::term::{Case, Term};

/// Shrinking always ends: the order is well founded, and these bound its cost besides.
const MOST_RUNAWAYS: u64 = 40;
const MOST_NODES_TRIED: usize = 30_000_000;
/// A crash that takes this long, as an overflow of a large stack does, costs as much as a hang.
pub(crate) const SLOW_CRASH: Duration = Duration::from_millis(100);
/// The first batch is this share of the largest. Early candidates are the likeliest, and those after a hit are wasted.
const FIRST_BATCH_SHARE: usize = 16;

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
        self.is_out_of_time() || self.runaways >= MOST_RUNAWAYS && self.rank.size > Size::SMALL.nodes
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

    pub fn fails(&mut self, candidate: Case<Term>) -> Result<bool, CannotStart> {
        Ok(self.if_failing(candidate)?.is_some())
    }

    /// Whether the candidate is fair, and is seen not to fail in any way.
    pub fn passes(&mut self, candidate: Case<Term>) -> Result<bool, CannotStart> {
        Ok(self.fails_if_fair(candidate)? == Some(false))
    }

    /// Whether the candidate fails in any way. `None` unless it is fair, and clear of known faults.
    pub fn fails_if_fair(&mut self, candidate: Case<Term>) -> Result<Option<bool>, CannotStart> {
        self.context().prepare(candidate).map_or(Ok(None), |prepared| self.fails_in_any_way(&prepared))
    }

    /// Whether the candidate fails in any way. `None` unless it is fair, and does what the least case does.
    pub fn equivalent_fails(&mut self, candidate: Case<Term>) -> Result<Option<bool>, CannotStart> {
        let result = |run: &Run| (run.stop, run.state.clone(), run.value.clone(), run.output.clone());
        let is_equivalent = |other: &Prepared| result(&other.expected) == result(&self.best.expected);
        let Some(prepared) = self.context().prepare(candidate).filter(is_equivalent) else { return Ok(None) };
        self.fails_in_any_way(&prepared)
    }

    /// `None` if no verdict is to be had.
    fn fails_in_any_way(&mut self, prepared: &Prepared) -> Result<Option<bool>, CannotStart> {
        self.first_fails(std::slice::from_ref(prepared))?;
        Ok(self.verdicts.get(&fingerprint(&prepared.case)).map(Option::is_some))
    }

    /// Whether each case fails in a wanted way, for as many as the budget allows.
    pub(super) fn each_fails(&mut self, cases: &[Prepared]) -> Result<Vec<bool>, CannotStart> {
        let batches = (0..cases.len()).map(|at| &cases[at..]);
        batches.map_while(|rest| self.first_fails(&rest[..rest.len().min(self.batch_size())]).transpose()).collect()
    }

    /// How a case that has been asked about failed.
    pub(super) fn verdict(&self, case: &Case<Term>) -> Option<Kind> {
        *self.verdicts.get(&fingerprint(case))?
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
        self.effort += 1 + batch[0].case.program.size() as u64 / 100;
        Ok(Some(self.verdicts.get(&first).is_some_and(|kind| self.wants(*kind))))
    }

    fn ask(&mut self, batch: &[Prepared]) -> Result<(), CannotStart> {
        let is_new = |prepared: &&Prepared| !self.verdicts.contains_key(&fingerprint(&prepared.case));
        let (new, asked): (Vec<&Prepared>, _) = (batch.iter().filter(is_new).collect(), Instant::now());
        let mode = Mode::Quick { until: Some(self.until) };
        let judged = self.oracle.judge_all(new.iter().copied().cloned().collect(), mode)?.judged;
        for (prepared, judged) in new.into_iter().zip(judged) {
            // A verdict on some other case, such as several joined, says nothing of this one.
            let kind = judged.kind().filter(|_| judged.case == prepared.case);
            let is_slow_crash = kind == Some(Kind::Crash) && asked.elapsed() > SLOW_CRASH;
            self.runaways +=
                u64::from(is_slow_crash || kind.is_some_and(|kind| kind.is_runaway() && judged.was_stopped));
            self.calls += 1;
            self.effort += judged.code.as_ref().map_or(0, Term::size) as u64 / 200;
            self.verdicts.insert(fingerprint(&prepared.case), kind);
            if self.wants(kind) {
                self.keep_if_least(judged);
            } else if self.stops_at_a_wrong_answer && kind.is_some_and(|kind| kind <= Kind::Error) {
                self.wrong_answer = Some(judged);
            }
        }
        Ok(())
    }

    fn keep_if_least(&mut self, judged: Judged) {
        let is_least = |least: &Judged| {
            judged.case.program.size() <= least.case.program.size() && Rank::of(&judged.case) < Rank::of(&least.case)
        };
        if self.evidence.as_ref().is_none_or(is_least) {
            self.evidence = Some(judged);
        }
    }

    fn wants(&self, kind: Option<Kind>) -> bool {
        kind.is_some_and(|kind| self.wanted.contains(&kind))
    }
}

/// A strong hash. The quick one of `Digest` confuses cases that differ by 2^63 in two places, as neighbours here do.
pub(super) fn fingerprint(case: &Case<Term>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(case)
}
