//! What a run tells: the model behind `report.json`, and its forms for a terminal, a browser and other tools.

mod campaign;
mod cause;
#[cfg(feature = "cli")]
pub(crate) mod class;
mod counterexample;
mod explain;
pub(crate) mod faults;
pub(crate) mod files;
#[cfg(feature = "cli")]
mod html;
#[cfg(feature = "cli")]
mod junit;
pub(crate) mod known;
pub(crate) mod outcome;
mod remarks;
pub(crate) mod replay;
pub(crate) mod resumable;
pub(crate) mod terminal;
pub(crate) mod trace;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use self::counterexample::Counterexample;
use self::resumable::Checkpoint;
use crate::engine::Tally;
use crate::property::{Kind, Spec};
use crate::text::{counted, join};

pub(crate) type Progress = crate::engine::Progress<Counterexample>;

/// The version of every stored format.
pub(crate) const FORMAT: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Held,
    Failed,
    Inconclusive,
    Skipped,
    /// Of a project only.
    Unbuildable,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Failed => "failed",
            Self::Inconclusive => "inconclusive",
            Self::Skipped => "skipped",
            Self::Unbuildable => "unbuildable",
        }
    }

    /// The status of a whole: the worst of its parts. If all were skipped, nothing has been shown.
    pub fn overall(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<Self> = parts.into_iter().collect();
        let worst_first = [Self::Failed, Self::Unbuildable, Self::Inconclusive, Self::Held];
        worst_first.into_iter().find(|status| parts.contains(status)).unwrap_or(Self::Inconclusive)
    }
}

#[derive(Serialize)]
pub(crate) struct Report {
    pub format: u64,
    /// `None` for a replay, which draws nothing.
    pub seed: Option<u64>,
    pub seconds: f64,
    pub status: Status,
    pub interrupted: bool,
    pub faults: Vec<faults::Fault>,
    /// The accepted bugs that are still there, and the files of those that are not.
    pub known: Vec<faults::Fault>,
    pub mended: Vec<String>,
    pub properties: Vec<PropertyReport>,
    /// What could not be read or written.
    pub errors: Vec<String>,
    /// What `verify merge` needs of a shard.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<Checkpoint>,
}

#[derive(Clone, Serialize)]
pub(crate) struct PropertyReport {
    pub name: String,
    pub claim: &'static str,
    pub status: Status,
    pub cases: u64,
    pub agreed: u64,
    pub diverged: u64,
    pub inconclusive: u64,
    /// Those, by their reasons.
    pub not_judged: BTreeMap<String, u64>,
    /// The constructs, features and sizes that the run left out.
    pub untested: Vec<String>,
    pub failed: u64,
    pub first_failure: Option<u64>,
    pub mean_nodes: f64,
    pub mean_steps: f64,
    pub note: Option<String>,
    pub warnings: Vec<String>,
    /// Whether it failed only because of faults in the properties that it rests on.
    pub follows: bool,
    /// Why its subject does not start, in a campaign that went on without it.
    #[serde(skip)]
    pub cannot_start: Option<String>,
    /// How many properties lie below it.
    #[serde(skip)]
    pub layer: usize,
    /// The time of its turns.
    #[serde(skip)]
    pub seconds: f64,
    /// An estimate of the share of cases that repeat no other.
    pub distinct: f64,
    /// Every case of at most this many nodes, over two names and the integers 0 and 1, was run.
    pub exhaustive_up_to: Option<usize>,
    pub failures: BTreeMap<Kind, u64>,
    /// Entry `k` counts the cases whose size, or number of steps, has `k` binary digits.
    pub sizes: Vec<u64>,
    pub steps: Vec<u64>,
    pub rules: Vec<RuleUse>,
    pub counterexamples: Vec<Counterexample>,
    /// Its share of those of the [`Report`].
    #[serde(skip)]
    pub known: Vec<faults::Fault>,
    #[serde(skip)]
    pub mended: Vec<String>,
}

#[derive(Clone, Serialize)]
pub(crate) struct RuleUse {
    pub name: &'static str,
    pub cases: u64,
}

impl Report {
    pub fn new(seed: Option<u64>, seconds: f64, properties: Vec<PropertyReport>) -> Self {
        Self {
            format: FORMAT,
            seed,
            seconds: (seconds * 1000.0).round() / 1000.0,
            status: Status::overall(properties.iter().map(|property| property.status)),
            interrupted: crate::interrupt::requested(),
            faults: faults::of(&properties),
            known: properties.iter().flat_map(|property| property.known.clone()).collect(),
            mended: properties.iter().flat_map(|property| property.mended.clone()).collect(),
            properties,
            errors: Vec::new(),
            shard: None,
        }
    }

    /// Writes `report.json`, `report.html` and `junit.xml`.
    #[cfg(feature = "cli")]
    pub fn write_to(&self, folder: &Path) -> Result<(), String> {
        files::write(&folder.join("report.json"), &files::pretty(self))?;
        let suite =
            junit::Suite { name: "whilecheck", seconds: self.seconds, properties: &self.properties, errors: &[] };
        files::write(&folder.join("junit.xml"), &suite.document()?)?;
        files::write(&folder.join("report.html"), &html::of_run(self)?)
    }
}

impl PropertyReport {
    pub fn skipped(spec: &Spec, note: Option<String>) -> Self {
        Self { note, ..Self::of_every_case(spec, &Tally::default(), Vec::new()) }
    }

    /// A line for each reason why cases were not judged, and one for all that was not tested.
    pub fn gaps(&self) -> Vec<String> {
        let not_judged =
            self.not_judged.iter().map(|(why, cases)| format!("{} not judged: {why}", counted(*cases, "case")));
        not_judged
            .chain((!self.untested.is_empty()).then(|| format!("not tested: {}", join(&self.untested, ", "))))
            .collect()
    }

    /// A line for each accepted bug.
    pub fn accepted_bugs(&self) -> Vec<String> {
        let known = |it: &faults::Fault| format!("known bug: {} ({})", it.summary, it.file.as_deref().unwrap_or(""));
        let mended = |file| format!("mended: {file} no longer fails, so take it out of the known bugs");
        self.known.iter().map(known).chain(self.mended.iter().map(mended)).collect()
    }

    /// For a property whose turn never came, since another failed first.
    pub fn not_reached(spec: &Spec) -> Self {
        Self::skipped(spec, Some("not reached".to_owned()))
    }

    /// For cases that were each asked for, so that the property holds only if every one was judged.
    pub fn of_every_case(spec: &Spec, tally: &Tally, counterexamples: Vec<Counterexample>) -> Self {
        let share = |part: u64, whole: u64| {
            if whole == 0 { 0.0 } else { (part as f64 / whole as f64 * 1000.0).round() / 1000.0 }
        };
        let used = |buckets: &[u64]| {
            buckets[..buckets.iter().rposition(|count| *count > 0).map_or(0, |last| last + 1)].to_vec()
        };
        Self {
            name: spec.name.clone(),
            claim: spec.claim,
            status: match (tally.failed(), tally.inconclusive, tally.cases()) {
                (1.., ..) => Status::Failed,
                (_, 1.., _) => Status::Inconclusive,
                (.., 1..) => Status::Held,
                _ => Status::Skipped,
            },
            cases: tally.cases(),
            agreed: tally.agreed,
            diverged: tally.diverged,
            inconclusive: tally.inconclusive,
            not_judged: tally.not_judged(),
            untested: Vec::new(),
            failed: tally.failed(),
            first_failure: tally.first_failure.map(|index| index.saturating_add(1)),
            mean_nodes: share(tally.nodes, tally.agreed),
            mean_steps: share(tally.steps, tally.agreed),
            note: None,
            warnings: Vec::new(),
            follows: false,
            cannot_start: None,
            layer: 0,
            seconds: 0.0,
            distinct: share(tally.distinct(), tally.cases()),
            exhaustive_up_to: None,
            failures: tally.failures.clone(),
            sizes: used(&tally.sizes),
            steps: used(&tally.step_counts),
            rules: spec.rules.iter().map(|rule| RuleUse { name: rule.name, cases: tally.uses_of(rule.bit) }).collect(),
            counterexamples,
            known: Vec::new(),
            mended: Vec::new(),
        }
    }
}
