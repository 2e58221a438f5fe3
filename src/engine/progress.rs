//! How far one property has got: all that a checkpoint or a shard must keep, and how shards are put together.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::diagnosis::{Culprit, Diagnosis};
use super::fault::Fault;
use super::judged::Judged;
use super::oracle::Oracle;
use super::plan::{LATE_QUOTA, WARM_UP};
use super::size::Size;
use super::steering::Steering;
use super::tally::Tally;
use crate::property::{Kind, Spec};
use crate::term::{Case, ConstructorSet, Term};

/// Where a campaign came upon a failure, what shrinking it took, and what is to blame.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'d> {
    pub seed: u64,
    pub index: u64,
    pub original_nodes: usize,
    pub shrink_calls: u64,
    pub diagnosis: &'d Diagnosis,
}

/// What the caller keeps of a counterexample. It is made while the subject is at hand, and the engine only carries it.
pub(crate) trait Record: Clone + Send + Sync {
    fn new(oracle: &Oracle<'_>, judged: &Judged, origin: Option<Origin<'_>>) -> Self;
    /// `None` if what is stored of it is no case of this property.
    fn case(&self, spec: &Spec) -> Option<Case<Term>>;
    /// Takes in a `diagnosis` that was made later, of this `program`.
    fn explain(&mut self, oracle: &Oracle<'_>, diagnosis: &Diagnosis, program: &Term);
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

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Progress<R> {
    pub name: String,
    /// The request that its subject is sent, which tells apart two properties of one name.
    pub op: String,
    /// The first index not yet run.
    pub next: u64,
    pub tally: Tally,
    pub exhaustive_up_to: Option<usize>,
    /// Why it stopped short, if it did.
    pub ended: Option<String>,
    pub unsupported: bool,
    /// Why its subject could not be started, in a campaign that goes on without it.
    #[serde(default)]
    pub cannot_start: Option<String>,
    /// In the order found.
    pub findings: Vec<Finding<R>>,
    #[serde(default)]
    pub slow: Option<Slow>,
    /// The constructors that its cases could have, by their bits, as the subject's author knows them.
    #[serde(default)]
    pub names: BTreeMap<u8, String>,
    /// What the subject itself says that the run leaves out.
    #[serde(default)]
    pub subject_untested: Vec<String>,
    /// What it warns of, as of the last turn.
    #[serde(default)]
    pub subject_warnings: Vec<String>,
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The files of accepted bugs that no longer fail.
    #[serde(default)]
    pub mended: Vec<String>,
    /// Whether the clock stopped the shrinking of some finding.
    #[serde(default)]
    pub shrinking_cut_short: bool,
    /// The failures, in any shard's warm-up too, that cost a process; and the cases on which it ran out of time or room.
    #[serde(rename = "deaths")]
    pub(super) crashes: u64,
    pub(super) runaways: u64,
    /// The culprits of known faults that have also been in a case that ran away.
    #[serde(default, rename = "dear")]
    pub hanging: ConstructorSet,
    /// The time of its turns in this process, and how much of that went to failures that showed nothing new.
    #[serde(skip)]
    pub seconds: f64,
    #[serde(skip)]
    pub(super) time_on_repeats: Duration,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Finding<R> {
    pub index: u64,
    /// The kind before shrinking.
    pub found_as: Kind,
    #[serde(default)]
    pub diagnosis: Diagnosis,
    /// Whether it came from outside the campaign, and is yet to be diagnosed.
    #[serde(default)]
    pub awaits_diagnosis: bool,
    pub counterexample: R,
}

/// The subject ran out of time or room on cases too large to show that it is wrong.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Slow {
    /// The last such case, and what ran out.
    pub at: Size,
    pub kind: Kind,
    /// Later cases stay within this.
    pub ceiling: Size,
}

impl<R> Progress<R> {
    pub fn new(oracle: &Oracle<'_>) -> Self {
        let (spec, source) = (oracle.spec(), &oracle.subject.source);
        let constructors = spec.shape.constructors().into_iter().filter(|it| !spec.without.contains(it));
        Self {
            names: constructors.filter_map(|it| Some((it.bit, source.name_of(it)?))).collect(),
            subject_untested: Vec::new(),
            subject_warnings: Vec::new(),
            warnings: Vec::new(),
            mended: Vec::new(),
            name: oracle.spec().name.clone(),
            op: oracle.spec().op.name().to_owned(),
            next: 0,
            tally: Tally::default(),
            exhaustive_up_to: None,
            ended: None,
            unsupported: false,
            cannot_start: None,
            findings: Vec::new(),
            slow: None,
            shrinking_cut_short: false,
            crashes: 0,
            runaways: 0,
            hanging: ConstructorSet::EMPTY,
            seconds: 0.0,
            time_on_repeats: Duration::ZERO,
        }
    }

    /// Its faults, given those of the `lower` properties.
    pub(super) fn faults(&self, lower: &[Fault]) -> Vec<Fault> {
        Fault::group(self.findings.iter().map(|finding| &finding.diagnosis), lower)
    }

    /// Whether it has a fault that the user has not accepted.
    pub(super) fn has_failed(&self, lower: &[Fault]) -> bool {
        self.faults(lower).iter().any(|fault| !fault.is_accepted(lower))
    }

    /// Takes a saved case that still fails, with this `kind`, as a bug that the user accepts.
    pub fn accept(&mut self, kind: Kind, counterexample: R) {
        let diagnosis = Diagnosis { is_accepted: true, ..Diagnosis::default() };
        self.findings.push(Finding { index: 0, found_as: kind, diagnosis, awaits_diagnosis: true, counterexample });
    }

    /// Those that every shard knows of.
    pub(super) fn warm_up_faults(&self, lower: &[Fault]) -> Vec<Fault> {
        let early = self.findings.iter().filter(|finding| finding.index < WARM_UP);
        Fault::group(early.map(|finding| &finding.diagnosis), lower)
    }

    /// What its next cases leave out.
    pub fn steering(&self, lower: &[Fault]) -> Steering {
        Steering::new(&self.warm_up_faults(lower), lower, self.slow_ceiling(), self.hanging)
    }

    pub(super) fn slow_ceiling(&self) -> Size {
        self.slow.map_or(Size::ANY, |slow| slow.ceiling)
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// How many failures of this kind have been looked into since the warm-up.
    pub(super) fn late(&self, kind: Kind) -> usize {
        self.findings.iter().filter(|finding| finding.index >= WARM_UP && finding.found_as == kind).count()
    }

    /// Adds another shard. A shard's first failures of a kind include those of the whole run that fall to it,
    /// so the union holds all that an unsharded run would have found.
    pub fn merge(&mut self, other: Self) {
        self.tally.merge(&other.tally);
        self.next = self.next.min(other.next);
        self.exhaustive_up_to = self.exhaustive_up_to.min(other.exhaustive_up_to);
        self.ended = self.ended.take().or(other.ended);
        self.unsupported |= other.unsupported;
        self.slow = self.slow.or(other.slow);
        let texts = [
            (&mut self.subject_untested, other.subject_untested),
            (&mut self.subject_warnings, other.subject_warnings),
            (&mut self.warnings, other.warnings),
        ];
        for (all, more) in texts {
            all.extend(Vec::from_iter(more.into_iter().filter(|text| !all.contains(text))));
        }
        self.shrinking_cut_short |= other.shrinking_cut_short;
        let mut all = std::mem::take(&mut self.findings);
        let known: Vec<u64> = all.iter().map(|finding| finding.index).collect();
        all.extend(other.findings.into_iter().filter(|finding| !known.contains(&finding.index)));
        all.sort_by_key(|finding| finding.index);
        for finding in all {
            let was_diagnosed = finding.diagnosis.culprit != Culprit::Unknown;
            if finding.index < WARM_UP || !was_diagnosed || self.late(finding.found_as) < LATE_QUOTA {
                self.findings.push(finding);
            }
        }
    }
}
