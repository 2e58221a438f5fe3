//! Runs saved cases again.

use std::path::{Path, PathBuf};

use super::{Counterexample, PropertyReport, files};
use crate::engine::{Oracle, Prepared, Record, Tally};
use crate::property::Verdict;
use crate::run::Budget;
use crate::subject::{CannotStart, Mode, Subject, Subjects};

/// A saved case may be somebody's own program, so it gets more than a generated one.
pub(crate) const USUAL_FUEL: u64 = 10_000_000;

#[derive(Default)]
pub(crate) struct Replayed {
    pub properties: Vec<PropertyReport>,
    /// What is wrong with each file that could not be read.
    pub errors: Vec<String>,
}

struct Entry {
    property: &'static dyn crate::property::Property,
    tally: Tally,
    counterexamples: Vec<Counterexample>,
    passed_over: u64,
    warnings: Vec<String>,
}

/// Replays the files, and the `.json` files under the folders, of the properties that `wanted` accepts.
pub(crate) fn replay(
    paths: &[PathBuf],
    subjects: &Subjects<'_>,
    fuel: u64,
    wanted: &dyn Fn(&crate::property::Spec) -> bool,
) -> Result<Replayed, CannotStart> {
    let (mut entries, mut errors) = (Vec::<Entry>::new(), Vec::new());
    for file in paths.iter().flat_map(|path| files::saved_cases(path)).take_while(|_| !crate::interrupt::requested()) {
        let loaded = file.and_then(|file| Ok((files::load_case(&file, subjects)?, file)));
        let Ok((((property, subject, case), warnings), file)) = loaded.map_err(|error| errors.push(error)) else {
            continue;
        };
        if !wanted(property.spec()) {
            continue;
        }
        let at =
            entries.iter().position(|entry| entry.property.spec().name == property.spec().name).unwrap_or_else(|| {
                let (tally, counterexamples, passed_over, warnings) = Default::default();
                entries.push(Entry { property, tally, counterexamples, passed_over, warnings });
                entries.len() - 1
            });
        entries[at].warnings.extend(warnings);
        // With no subject at all, the built-in implementation stands in for every part.
        match subject.or_else(|| subjects.is_built_in().then(Subject::built_in)) {
            Some(subject) => {
                let oracle = Oracle::new(property, subject, Budget::program(fuel));
                entries[at].judge_all(&oracle, oracle.run_reference(case), &file)?;
            }
            None => entries[at].passed_over += 1,
        }
    }
    let report = |mut entry: Entry| {
        entry.counterexamples.sort_by_key(|counterexample| counterexample.nodes);
        let note = (entry.passed_over > 0)
            .then(|| format!("{} not run: no subject given answers for this", entry.passed_over));
        PropertyReport {
            note,
            warnings: entry.warnings,
            ..PropertyReport::of_every_case(entry.property.spec(), &entry.tally, entry.counterexamples)
        }
    };
    Ok(Replayed { properties: entries.into_iter().map(report).collect(), errors })
}

impl Entry {
    fn judge_all(&mut self, oracle: &Oracle<'_>, prepared: Prepared, file: &Path) -> Result<(), CannotStart> {
        if !oracle.is_fair(&prepared) && !oracle.subject.implementation.is_built_in() {
            self.tally.excuse("the case is outside what the subject may be asked");
            return Ok(());
        }
        let Some(judged) = oracle.judge_one(prepared.clone(), Mode::PATIENT)? else {
            self.passed_over += 1;
            return Ok(());
        };
        self.tally.add(self.tally.cases(), &judged.stats());
        if let Verdict::Failed(kind) = judged.verdict {
            // Asking once more gathers what the subject prints.
            let again =
                if kind.is_runaway() { None } else { oracle.judge_one(prepared, Mode::Isolated { until: None })? };
            let mut counterexample =
                Counterexample::new(oracle, &again.filter(|again| again.kind() == Some(kind)).unwrap_or(judged), None);
            counterexample.saved_as(file);
            self.counterexamples.push(counterexample);
        }
        Ok(())
    }
}
