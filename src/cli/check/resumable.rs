//! The stored state of a class, from which `--resume` carries on: its settings, and a file for each project.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cli::{Outcome, tell};
use crate::report::class::Name;
use crate::report::resumable::difference;
use crate::report::{FORMAT, files};

const FOLDER: &str = "checked";
const FILE: &str = "checkpoint.json";

/// All that a project's result depends on, besides the project.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Settings {
    pub version: String,
    pub seed: u64,
    pub cases: u64,
    /// A digest of its text.
    pub assignment: Option<String>,
    pub without: Vec<String>,
    pub fail_fast: bool,
    pub limits: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Checkpoint {
    format: u64,
    pub settings: Settings,
    /// Tells this run's entries from those that an earlier one left in the folder.
    run: u64,
    finished: bool,
    #[serde(skip)]
    folder: PathBuf,
}

pub(super) fn digest(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))[..16].to_owned()
}

impl Checkpoint {
    /// For `--resume`.
    pub fn read_from(out: &Path) -> Outcome<Option<Self>> {
        if !out.join(FOLDER).join(FILE).exists() {
            tell(&format!("there is no checkpoint in {}, so the run starts from the beginning", out.display()));
            return Ok(None);
        }
        Self::read(&out.join(FOLDER)).map(Some)
    }

    fn read(folder: &Path) -> Outcome<Self> {
        files::load(&folder.join(FILE), |document| document.read(document.text))
    }

    /// Carries on from an `earlier` run, or else starts afresh.
    pub fn start(out: &Path, settings: &Settings, earlier: Option<Self>) -> Outcome<Self> {
        let folder = out.join(FOLDER);
        if let Some(how) = earlier.as_ref().and_then(|earlier| difference(&earlier.settings, settings)) {
            return Err(format!("cannot resume from {}: {how}", folder.display()));
        }
        if earlier.is_none() && Self::read(&folder).is_ok_and(|old| !old.finished) {
            tell(&files::set_aside(&folder)?);
        }
        let run = earlier.map_or_else(crate::generate::fresh_seed, |earlier| earlier.run);
        let checkpoint = Self { format: FORMAT, settings: settings.clone(), run, finished: false, folder };
        checkpoint.write().and(Ok(checkpoint))
    }

    pub fn finish(&self) -> Outcome<()> {
        Self { finished: true, ..self.clone() }.write()
    }

    fn write(&self) -> Outcome<()> {
        files::write(&self.folder.join(FILE), &files::pretty(self))
    }

    /// The file for a project's entry, and a stamp that changes whenever any of the project's files does.
    pub fn place_of(&self, path: &Path, name: &Name) -> (PathBuf, String) {
        // A source file stands for those beside it.
        let is_source = path.extension().is_some_and(|ending| ["hs", "lhs", "ml"].iter().any(|it| ending == *it));
        let mut stamp = digest(&format!("{} {path:?} {}", self.run, name.label));
        let root = if is_source { Path::new(".").join(path).with_file_name("") } else { path.to_owned() };
        for entry in walkdir::WalkDir::new(root).sort_by_file_name().into_iter().flatten() {
            let Some(metadata) = entry.path().metadata().ok().filter(std::fs::Metadata::is_file) else { continue };
            stamp = digest(&format!("{stamp} {:?} {} {:?}", entry.path(), metadata.len(), metadata.modified().ok()));
        }
        (self.folder.join("projects").join(format!("{}.json", name.file)), stamp)
    }
}
