//! The stored state of a campaign, from which it is resumed or merged with other shards.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Counterexample, FORMAT, Progress, files};
use crate::engine::{Diagnosis, Oracle, Shard};
use crate::term::ConstructorSet;
use crate::text::join;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Goes up when stored diagnoses come to mean something else. Releases up to 0.1.5 have 0.
const REVISION: u32 = 1;

/// All that decides which cases are run and how they are judged.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// The version that began the run.
    pub version: String,
    pub seed: u64,
    /// `None` for a run that only a time limit ends.
    pub cases: Option<u64>,
    pub size: u32,
    pub fuel: u64,
    pub properties: Vec<String>,
    pub without: Vec<String>,
    /// Only ever compared with the command line, never run.
    pub subject: Vec<String>,
    pub fail_fast: bool,
}

impl Settings {
    /// The first setting on which the two differ, with both values.
    pub fn difference(&self, other: &Self) -> Option<String> {
        difference(self, other)
    }
}

/// The first member on which two sets of settings differ, with both values.
pub(crate) fn difference<S: Serialize>(own: &S, other: &S) -> Option<String> {
    let members =
        |settings| serde_json::to_value(settings).ok().and_then(|value| value.as_object().cloned()).unwrap_or_default();
    let (mine, theirs) = (members(own), members(other));
    let (name, value) = mine.iter().find(|(name, value)| theirs.get(*name) != Some(value))?;
    let name_in_words = if name == "cases" { "number of cases".to_owned() } else { name.replace('_', "-") };
    Some(format!("its {name_in_words} is {value}, not {}", theirs[name]))
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub format: u64,
    /// The version that wrote it, which 0.1.1 left out.
    #[serde(default)]
    pub written_by: Option<String>,
    /// As [`REVISION`].
    #[serde(default)]
    pub revision: u32,
    pub settings: Settings,
    pub shard: Shard,
    pub finished: bool,
    pub seconds: f64,
    /// The time limit in seconds, if there was one.
    pub time: Option<f64>,
    pub progress: Vec<Progress>,
}

impl Checkpoint {
    pub fn new(settings: Settings, shard: Shard, time: Option<f64>, oracles: &[Oracle<'_>]) -> Self {
        let progress = oracles.iter().map(Progress::new).collect();
        Self {
            format: FORMAT,
            written_by: Some(VERSION.to_owned()),
            revision: REVISION,
            settings,
            shard,
            finished: false,
            seconds: 0.0,
            time,
            progress,
        }
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join("checkpoint.json")
    }

    pub fn write_to(&self, folder: &Path) -> Result<(), String> {
        files::write(&Self::path(folder), &serde_json::to_string(self).map_err(|error| error.to_string())?)
    }

    /// Moves the checkpoint in `folder` out of the way of a new run, unless it is of a finished one. Says where to.
    pub fn set_aside(folder: &Path) -> Result<Option<String>, String> {
        let path = Self::path(folder);
        if !path.is_file() || Self::read_from(folder).is_ok_and(|checkpoint| checkpoint.finished) {
            return Ok(None);
        }
        // Another run that starts in this folder may have been quicker.
        files::set_aside(&path).map(Some).or_else(|error| if path.exists() { Err(error) } else { Ok(None) })
    }

    pub fn read_from(folder: &Path) -> Result<Self, String> {
        files::load(&Self::path(folder), |document| document.read::<Self>(document.text))?.if_sound(&Self::path(folder))
    }

    fn if_sound(self, path: &Path) -> Result<Self, String> {
        let consistent = self.progress.iter().map(|property| &property.name).eq(&self.settings.properties)
            && (1..=self.shard.count).contains(&self.shard.index)
            && self.progress.iter().all(|property| property.next < 1 << 62);
        if consistent {
            Ok(self.upgraded())
        } else {
            Err(format!("{} is damaged: its parts do not agree", path.display()))
        }
    }

    /// The same state, as this version would have written it.
    fn upgraded(mut self) -> Self {
        let is_whole = self.shard == Shard::WHOLE;
        if self.written_by.is_none() {
            self.progress.iter_mut().for_each(|progress| upgrade_from_0_1_1(progress, is_whole));
        }
        if self.revision == 0 {
            self.progress.iter_mut().for_each(|progress| upgrade_from_0_1_5(progress, is_whole));
        }
        Self { written_by: Some(VERSION.to_owned()), revision: REVISION, ..self }
    }

    /// The shard in `path`, which is its `--out` folder or the report in it.
    fn of_shard(path: &Path) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Sharded {
            shard: Option<Checkpoint>,
        }
        let report = if path.is_file() { path.to_owned() } else { path.join("report.json") };
        // A shard that was killed has a checkpoint, and no report or only that of an earlier run.
        let running = Self::read_from(path).ok().filter(|checkpoint| !checkpoint.finished);
        running.map_or_else(
            || match files::load(&report, |document| document.read::<Sharded>(document.text))?.shard {
                Some(shard) => shard.if_sound(&report),
                None => Err(format!("{} is not the report of a shard: it was made without --shard", report.display())),
            },
            Ok,
        )
    }

    /// The whole run that the shards in `paths` make up; or every reason why they do not.
    pub fn merge(paths: &[PathBuf]) -> Result<Self, String> {
        let mut problems = Vec::new();
        let read = |path: &PathBuf| {
            Self::of_shard(path).map(|shard| (path.display().to_string(), shard)).map_err(|why| problems.push(why)).ok()
        };
        let shards: Vec<(String, Self)> = paths.iter().filter_map(read).collect();
        // The odd one out is the one to name.
        let alike = |one: &Self| {
            shards
                .iter()
                .filter(|(_, other)| other.settings == one.settings && other.shard.count == one.shard.count)
                .count()
        };
        let Some((model_path, model)) = shards.iter().rev().max_by_key(|(_, shard)| alike(shard)) else {
            return Err(problems.join("\n"));
        };
        let count = model.shard.count;
        for (at, (path, part)) in shards.iter().enumerate() {
            let name = format!("shard {}/{} in {path}", part.shard.index, part.shard.count);
            let other_split =
                (part.shard.count != count).then(|| format!("it is one of {}, not of {count}", part.shard.count));
            problems.extend(
                other_split
                    .or_else(|| part.settings.difference(&model.settings))
                    .map(|how| format!("{name} does not match {model_path}: {how}")),
            );
            problems.extend((!part.finished).then(|| format!("{name} is unfinished: run it again with --resume")));
            problems.extend(
                shards[..at]
                    .iter()
                    .find(|(_, other)| other.shard == part.shard)
                    .map(|(first, _)| format!("{name} is repeated: it is also in {first}")),
            );
        }
        let missing =
            (1..=count).filter(|index| shards.iter().all(|(_, part)| part.shard != Shard { index: *index, count }));
        let missing: Vec<String> = missing.take(50).map(|index| format!("{index}/{count}")).collect();
        problems.extend((!missing.is_empty()).then(|| format!("missing: shard {}", join(missing, ", shard "))));
        if !problems.is_empty() {
            return Err(format!("these shards do not make one run:\n  {}", problems.join("\n  ")));
        }
        let mut parts = shards.into_iter().map(|(_, part)| part).collect::<Vec<_>>();
        parts.sort_by_key(|part| part.shard.index);
        let mut whole = Self { shard: Shard::WHOLE, ..parts.remove(0) };
        for part in parts {
            whole.seconds += part.seconds;
            whole.progress.iter_mut().zip(part.progress).for_each(|(sum, property)| sum.merge(property));
        }
        Ok(whole)
    }
}

/// Earlier releases kept repeats too, and saved only the counterexamples that they reported. A shard saved those that
/// fell to it.
fn drop_repeats(progress: &mut Progress, is_whole: bool) {
    let was_reported = |found: &Counterexample| found.file.is_some();
    if !is_whole || progress.findings.iter().any(|finding| was_reported(&finding.counterexample)) {
        progress.findings.retain(|finding| was_reported(&finding.counterexample));
    }
}

/// It numbered a toolchain's constructors differently, so those findings are diagnosed again.
fn upgrade_from_0_1_5(progress: &mut Progress, is_whole: bool) {
    if progress.name.ends_with("/toolchain") {
        drop_repeats(progress, is_whole);
        progress.hanging = ConstructorSet::EMPTY;
        progress.findings.iter_mut().for_each(|it| (it.diagnosis, it.awaits_diagnosis) = (Diagnosis::default(), true));
    }
}

fn upgrade_from_0_1_1(progress: &mut Progress, is_whole: bool) {
    drop_repeats(progress, is_whole);
    // It left two bits free before the small-step rules.
    if progress.name == "while/small-step" {
        progress.tally.drop_rule_bits(38..40);
    }
}
