//! Ranks the branches of the subject's source as constructors are ranked, where the subject can tell which it runs. That
//! finds an arm of a helper, or of a pass that rewrites the program first. Worth 3 copies and 3 lines, as `rank.rs`
//! counts them.

use super::rank::ochiai;
use super::trials;
use crate::engine::diagnosis::{Aspect, Culprit, Diagnosis, Suspect};
use crate::engine::judged::{Judged, Prepared};
use crate::engine::oracle::Oracle;
use crate::engine::shrink::Shrinker;
use crate::engine::stream::random_cases;
use crate::property::Verdict;
use crate::subject::{Branch, CannotStart, Mode, Request};

/// How many random cases show what passing runs are like, their mean nodes, and the most steps of one.
const SAMPLE: (usize, u32, u64) = (300, 10, 200);
/// A branch stands out if it scores this many times what any construct of the case does, with all that it calls.
const MARGIN: f64 = 1.2;

/// Moves the `diagnosis` of the shrinker's least case to a branch outside the case's clauses, if one stands out.
pub(in crate::engine) fn place_at_a_branch(
    oracle: &Oracle<'_>,
    shrinker: &mut Shrinker<'_, '_>,
    diagnosis: &mut Diagnosis,
) -> Result<(), CannotStart> {
    let (spec, source, best) = (oracle.spec(), &oracle.subject.source, shrinker.best().clone());
    let is_single = matches!(diagnosis.culprit, Culprit::Constructor(_)) && diagnosis.alike.is_empty();
    // Which branches run goes with the values of the operands, and not with skipping one.
    let skips_an_operand = diagnosis.aspect == Aspect::Operands && best.expected.is_stuck();
    if !is_single || skips_an_operand || shrinker.is_out_of_time() || branches(oracle, [&best]).is_none() {
        return Ok(());
    }
    // Another whole program may fail by any fault.
    let near = trials::run(shrinker, usize::MAX)?.into_iter().enumerate();
    let near = near.flat_map(|(at, it)| it.trials.into_iter().filter(move |trial| at > 0 || !trial.failed));
    let sample = passing_sample(&oracle.avoiding(shrinker.context().without)).into_iter().map(|it| (it, false));
    let all =
        Vec::from_iter([(best.clone(), true)].into_iter().chain(near.map(|it| (it.prepared, it.failed))).chain(sample));
    let Some(runs) = branches(oracle, all.iter().map(|(prepared, _)| prepared)) else { return Ok(()) };

    let of_branch =
        |branch: &Branch| ochiai(runs.iter().zip(&all).map(|(run, (_, failed))| (run.contains(branch), *failed)));
    let of_constructor =
        |bit| ochiai(all.iter().map(|(it, failed)| (it.case.program.constructors().contains_bit(bit), *failed)));
    let own = runs[0].iter().find(|it| Some(&it.place) == diagnosis.place.as_ref()).map(of_branch);
    let to_beat = best.case.program.constructors().bits().map(of_constructor).chain(own).fold(0.0, f64::max);
    let clauses = Vec::from_iter(best.case.program.walk().filter_map(|node| source.handler(spec, &best.case, node)));
    // If the culprit's clause does not even run, something has come before it.
    let is_bypassed = own.is_none() && diagnosis.place.is_some();
    let outside = runs[0].iter().filter(|it| is_bypassed || !clauses.iter().any(|clause| clause.holds(&it.place)));
    // Of equals the last is taken, since a test comes before the code that it guards.
    let Some(branch) = outside.max_by(|a, b| of_branch(a).total_cmp(&of_branch(b))) else { return Ok(()) };
    if of_branch(branch) > to_beat * if is_bypassed { 1.0 } else { MARGIN } {
        (diagnosis.instead, diagnosis.is_guess, diagnosis.helpers) = (Some(branch.place.clone()), false, Vec::new());
    } else if of_branch(branch) > own.unwrap_or(to_beat) {
        diagnosis.rivals.push(Suspect { place: Some(branch.place.clone()), ..Suspect::default() });
    }
    Ok(())
}

fn branches<'p>(oracle: &Oracle<'_>, cases: impl IntoIterator<Item = &'p Prepared>) -> Option<Vec<Vec<Branch>>> {
    let (property, budget) = (oracle.property, oracle.budget);
    let requests = cases.into_iter().map(|it| Request { property, case: &it.case, budget, steps: it.expected.steps });
    oracle.subject.implementation.branches(&Vec::from_iter(requests))
}

fn passing_sample(oracle: &Oracle<'_>) -> Vec<Prepared> {
    let (count, nodes, steps) = SAMPLE;
    let fair = random_cases(oracle, 0, nodes).take(count).filter_map(|case| oracle.prepare_drawn(case?, oracle.budget));
    let brief = fair.filter(|it| it.expected.steps <= steps && it.case.program.size() <= 6 * nodes as usize);
    let judged = oracle.judge_all(brief.collect(), Mode::Quick { until: None }).unwrap_or_default().judged;
    judged.iter().filter(|judged| judged.verdict == Verdict::Agreed).map(Judged::prepared).collect()
}
