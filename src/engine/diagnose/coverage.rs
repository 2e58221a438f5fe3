//! Looks inside the subject for a branch that tells the failing cases from the passing ones better than the blamed
//! clause does: an arm of a helper, or of a pass that rewrites the program first.

use crate::engine::shrink::Shrinker;
use crate::engine::{Diagnosis, Fault, Judged, Oracle, Prepared, random_cases};
use crate::property::Verdict;
use crate::subject::{Branch, Mode, Place, Request};
use crate::term::{Constructor, ConstructorSet, Term, fold};

/// How many random cases show what passing runs are like, their mean nodes, and the most steps of one.
const SAMPLE: (usize, u32, u64) = (300, 10, 200);
/// A branch must be run by this share of the failing cases. The others may fail by another fault.
const LEAST_SHARE: f64 = 0.8;
/// It must also score this many times what any of its rivals does, unless more speaks for it.
const MARGIN: f64 = 1.2;

/// One case: the branches that it runs, and the constructors that it has.
struct Trial {
    branches: Vec<Branch>,
    constructors: ConstructorSet,
}

/// The branch at fault in the shrinker's least case, if the evidence is for one outside the blamed clause.
pub(in crate::engine) fn faulty_branch(
    oracle: &Oracle<'_>,
    shrinker: &Shrinker<'_, '_>,
    diagnosis: &Diagnosis,
    known: &[Fault],
) -> Option<Place> {
    let (case, (failing, near_misses)) = (&shrinker.best().case, shrinker.trials());
    let failing = trials(oracle, [shrinker.best()].into_iter().chain(failing).collect())?;
    let sample = passing_sample(&oracle.avoiding(shrinker.without()));
    let passing = trials(oracle, near_misses.iter().chain(&sample).collect())?;
    let count = |trials: &[Trial], test: &dyn Fn(&Trial) -> bool| trials.iter().filter(|it| test(it)).count() as f64;
    // Ochiai's measure, which is 1 for what holds of all the failing cases and of no other.
    let score = |test: &dyn Fn(&Trial) -> bool| {
        let (failed, passed) = (count(&failing, test), count(&passing, test));
        failed / (failing.len() as f64 * (failed + passed)).sqrt()
    };
    let score_of = |branch: &Branch| score(&|trial| trial.branches.contains(branch));

    // Its rivals are the blamed clause, and each construct or operator that sets the fault up, with all that it calls.
    let own = failing[0].branches.iter().find(|branch| Some(&branch.place) == diagnosis.place.as_ref());
    let heads = case.program.walk().filter_map(Term::constructor);
    let heads = heads.filter(|head| !head.sort.is_token || fold::is_operator(head.role)).map(Constructor::set);
    let others = heads.filter(|head| own.is_none() || *head != diagnosis.culprit_mask());
    let rivals = others.map(|head| score(&|trial| trial.constructors.intersects(head))).chain(own.map(score_of));

    // No part of a node's clause is taken for the fault, unless the blamed node is seen to go by another way.
    let is_bypassed = own.is_none() && diagnosis.place.is_some();
    let handlers = case.program.walk().filter_map(|node| oracle.subject.source.handler(oracle.spec(), case, node));
    let handlers: Vec<_> = handlers.filter(|_| !is_bypassed).collect();
    let is_candidate = |branch: &&Branch| {
        count(&failing, &|trial| trial.branches.contains(branch)) >= LEAST_SHARE * failing.len() as f64
            && !handlers.iter().any(|handler| handler.holds(&branch.place))
    };
    // Of equals the last is taken, since a test comes before the code that it guards.
    let best = |is_wanted: &dyn Fn(&&Branch) -> bool, to_beat: f64| {
        let candidates = failing[0].branches.iter().filter(is_candidate).filter(is_wanted);
        candidates.max_by(|a, b| score_of(a).total_cmp(&score_of(b))).filter(|best| score_of(best) > to_beat)
    };
    let strongest = rivals.fold(0.0, f64::max);
    // A branch that is known to be at fault need only beat the clause.
    let is_known = |branch: &&Branch| known.iter().any(|fault| fault.main().branch.as_ref() == Some(&branch.place));
    let margin = if is_bypassed { 1.0 } else { MARGIN };
    let found = best(&is_known, own.map_or(strongest, score_of)).or_else(|| best(&|_| true, margin * strongest));
    found.map(|branch| branch.place.clone())
}

fn trials(oracle: &Oracle<'_>, cases: Vec<&Prepared>) -> Option<Vec<Trial>> {
    let (property, budget) = (oracle.property, oracle.budget);
    let requests = cases.iter().map(|it| Request { property, case: &it.case, budget, steps: it.expected.steps });
    let runs = oracle.subject.implementation.branches(&requests.collect::<Vec<_>>())?;
    let trial = |(branches, it): (_, &Prepared)| Trial { branches, constructors: it.case.program.constructors() };
    Some(runs.into_iter().zip(cases).map(trial).collect())
}

fn passing_sample(oracle: &Oracle<'_>) -> Vec<Prepared> {
    let (count, nodes, steps) = SAMPLE;
    let fair = random_cases(oracle, 0, nodes).take(count).filter_map(|case| oracle.prepare_drawn(case?, oracle.budget));
    let brief = fair.filter(|it| it.expected.steps <= steps && it.case.program.size() <= 6 * nodes as usize);
    let judged = oracle.judge_all(brief.collect(), Mode::Quick { until: None }).unwrap_or_default().judged;
    judged.iter().filter(|judged| judged.verdict == Verdict::Agreed).map(Judged::prepared).collect()
}
