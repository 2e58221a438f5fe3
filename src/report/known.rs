//! Takes saved counterexamples as bugs that the user accepts for now.

use std::path::Path;

use super::{Counterexample, Progress, files};
use crate::engine::{Oracle, Record};
use crate::property::{Spec, Verdict};
use crate::subject::{Mode, Subjects};

/// Runs each case that is saved under `folder`, and notes in its property's `progress` whether it still fails.
pub(crate) fn accept(
    folder: &Path,
    subjects: &Subjects<'_>,
    oracles: &[Oracle<'_>],
    progress: &mut [Progress],
) -> Result<(), String> {
    for file in files::saved_cases(folder) {
        let file = file?;
        let ((property, _, case), warnings) = files::load_case(&file, subjects)?;
        let Some(at) = oracles.iter().position(|oracle| takes(oracle.spec(), property.spec())) else { continue };
        let (oracle, progress) = (&oracles[at], &mut progress[at]);
        warnings.into_iter().for_each(|warning| progress.warn(warning));
        let prepared = Some(oracle.run_reference(case)).filter(|prepared| oracle.is_fair(prepared));
        let judged = prepared.map(|it| oracle.judge_one(it, Mode::Isolated { until: None })).transpose();
        match judged.map_err(|error| error.to_string())?.flatten().map(|judged| (judged.verdict, judged)) {
            Some((Verdict::Failed(kind), judged)) => {
                let mut counterexample = Counterexample::new(oracle, &judged, None);
                counterexample.saved_as(&file);
                progress.accept(kind, counterexample);
            }
            Some((Verdict::Agreed | Verdict::Diverged, _)) => progress.mended.push(file.display().to_string()),
            _ => progress.warn(format!("{} cannot be judged with this subject, so it excuses nothing", file.display())),
        }
    }
    Ok(())
}

/// A toolchain's property changes its name when features are turned on, and its bugs stay.
fn takes(running: &Spec, saved: &Spec) -> bool {
    running.name == saved.name || [running, saved].iter().all(|it| it.name.ends_with("/toolchain"))
}
