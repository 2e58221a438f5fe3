//! The control for a property about undefined programs, which a subject that refuses everything would pass.

use super::judged::Prepared;
use super::oracle::Oracle;
use super::plan::Plan;
use crate::generate::{Goal, Rng};
use crate::property::{Domain, Verdict};
use crate::subject::{CannotStart, Mode};
use crate::term::ConstructorSet;

pub(super) const FAILED: &str = "the subject gets next to no defined program right, so its refusals show nothing";

/// Where no property of the campaign is about defined programs.
pub(super) const WRONG: &str = "it also got a defined program wrong, which this property is not about";

const CASES: usize = 32;
const NODES: usize = 6;
/// A subject with several faults still gets more than this many small programs right.
const LEAST_RIGHT: usize = 4;

/// Whether a refusal of the subject's means anything. It does if the subject gets some defined programs right. Those are put to
/// the `judge`, whose ledger so gets the wrong answers.
pub(super) fn is_passed(oracle: &Oracle<'_>, judge: &Oracle<'_>, plan: &Plan) -> Result<bool, CannotStart> {
    let implementation = &oracle.subject.implementation;
    if oracle.spec().domain != Domain::Undefined || implementation.is_built_in() {
        return Ok(true);
    }
    let (mut rng, config) = (Rng::new(plan.seed), oracle.config(ConstructorSet::EMPTY).aiming(Goal::Halt));
    let drawn = (0..20 * CASES)
        .map(|_| rng.with_choices(NODES, &mut Vec::new(), |choices| oracle.property.draw(choices, &config)));
    let prepared = drawn.map(|case| oracle.run_reference(case));
    let is_plain =
        |prepared: &Prepared| prepared.expected.halted() && prepared.expected.steps < 50 && oracle.is_fair(prepared);
    let (mut cases, mut right): (Vec<Prepared>, _) = (prepared.filter(is_plain).take(CASES).collect(), 0);
    while !cases.is_empty() && right < LEAST_RIGHT {
        let verdicts = judge.judge_all(cases.clone(), Mode::Batch { quick: true, until: plan.deadline })?;
        if verdicts.unanswered.is_some() || verdicts.judged.is_empty() {
            // The campaign will meet the same, and say so.
            return Ok(true);
        }
        right += verdicts.judged.iter().filter(|judged| judged.verdict == Verdict::Agreed).count();
        cases.drain(..verdicts.judged.len());
    }
    Ok(right >= LEAST_RIGHT)
}
