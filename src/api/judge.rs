//! The verdict on one case, for when another library drives the test.

use super::closure::{Closure, ClosureLimits};
use super::{Error, Lang};
use crate::engine::{Oracle, Record};
use crate::limits::with_deep_stack;
use crate::property;
use crate::report::{Counterexample, replay};
use crate::run::Budget;
use crate::subject::{Mode, Subject};
use crate::term::{Case, Syntax};

/// What one case shows, if it is no counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "an inconclusive case is not a pass"]
pub enum Verdict {
    /// The program and its code end alike.
    Agreed,
    /// The program provably loops, and its code does not halt either.
    Diverged,
    /// The program ran out of fuel, so nothing is shown.
    Inconclusive,
}

/// Checks the compiler theorem on one case, with `compile` as the compiler. For use with [`cases`](crate::cases) and
/// [`Sample`](crate::Sample), when another library drives the test.
///
/// # Errors
///
/// If the code does not do what the program does, or `compile` panics.
pub fn judge<L: Lang>(
    _: L,
    case: &Case<L::Program>,
    compile: impl Fn(&L::Program) -> Vec<L::Instruction> + Send + Sync,
) -> Result<Verdict, Error> {
    if L::language().machine.is_none() {
        return Err(Error::of_message(format!("{} has no machine to compile to", L::language().name)));
    }
    let closure = Closure::compiler::<L>(compile, ClosureLimits::default());
    let oracle = Oracle::new(L::language().theorem(), Subject::new(closure), Budget::campaign(replay::USUAL_FUEL));
    with_deep_stack(|| {
        let prepared = oracle.run_reference(case.with(case.program.to_term()));
        let Some(judged) = oracle.judge_one(prepared, Mode::Quick { until: None }).map_err(Error::of_message)? else {
            return Ok(Verdict::Inconclusive);
        };
        match judged.verdict {
            property::Verdict::Agreed => Ok(Verdict::Agreed),
            property::Verdict::Diverged => Ok(Verdict::Diverged),
            property::Verdict::Inconclusive => Ok(Verdict::Inconclusive),
            property::Verdict::Failed(_) => Err(Error::of_counterexample(&Counterexample::new(&oracle, &judged, None))),
        }
    })
}
