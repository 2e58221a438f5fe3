//! Shrinking again from other failures. Where a fault has several local minima, that finds the least of them more
//! surely than any search round one does.

use super::super::stream::random_cases;
use super::order::Rank;
use super::{SMALL, Shrinker, TIERS};
use crate::property::Domain;
use crate::subject::CannotStart;
use crate::term::{Case, ConstructorSet, Role, Roles, Term};

/// Below this size, the enumeration has been near enough to exhaustive.
const SMALLEST: usize = 6;
/// It is no campaign's own, so that all campaigns restart from the same cases.
const SEED: u64 = 0;
const MEAN_SIZE: u32 = 20;
const MOST_DRAWS: usize = 4_000;
/// The first draws need not have all the essentials, in case the fault can do without one. Later ones must.
const UNSIFTED: usize = 200;
const MOST_RESTARTS: usize = 8;
/// It is enough once this many restarts have ended at the least case known.
const CONFIRMATIONS: usize = 4;
const MOST_EFFORT: u64 = 2_500;

/// What sets a fault up or shows it, and can often be swapped for something else.
const SCAFFOLDING: Roles = {
    use Role::*;
    Roles::of(&[Num, Var, True, False, Truth, Skip, Seq, Assign, Read, Write, Let, If, Lt, Le, Eq, Not, Jump])
};

/// The constructors that say what a failing program is about.
fn essentials(program: &Term) -> ConstructorSet {
    let constructors = program.walk().filter_map(Term::constructor);
    constructors.filter(|head| !SCAFFOLDING.has(head.role)).collect()
}

/// Whether a better failing case was found and adopted. One about other constructors is another fault, and is left
/// for the campaign to find.
pub(super) fn restart(shrinker: &mut Shrinker<'_, '_>) -> Result<bool, CannotStart> {
    // A case that has a meaning is better than a smaller one that has none.
    let wants_defined = shrinker.best.expected.is_stuck() && shrinker.oracle.spec().domain == Domain::Either;
    if !wants_defined && !(SMALLEST..=SMALL).contains(&shrinker.rank.size) {
        return Ok(false);
    }
    let standing = |shrinker: &Shrinker<'_, '_>| (shrinker.best.expected.is_stuck(), shrinker.rank.clone());
    let (home, spec) = (standing(shrinker), essentials(&shrinker.best.case.program));
    let (mut least, mut restarts, mut confirmations) = ((shrinker.best.clone(), home.clone()), 0, 0);
    let (oracle, most_effort) = (shrinker.oracle.avoiding(shrinker.without), shrinker.most_effort);
    let runaways = shrinker.runaways;
    shrinker.most_effort = shrinker.effort + MOST_EFFORT;
    let drawn = random_cases(&oracle, SEED, MEAN_SIZE).take(MOST_DRAWS).flatten();
    let likely = |(number, case): &(usize, Case<Term>)| {
        case.program.size() <= 2 * SMALL
            && (*number < UNSIFTED || spec.is_subset_of(essentials(&case.program)))
            && !(wants_defined && oracle.run_reference(case.clone()).expected.is_stuck())
    };
    for (_, case) in drawn.enumerate().filter(likely) {
        // Unrelated cases can meet a hang that is not yet steered round, and each costs a time-out.
        let is_costly = shrinker.runaways > runaways || shrinker.is_spent();
        if restarts == MOST_RESTARTS || confirmations == CONFIRMATIONS || is_costly {
            break;
        }
        let Some(failing) = shrinker.if_failing(case)? else { continue };
        restarts += 1;
        (shrinker.rank, shrinker.best) = (Rank::of(&failing.case), failing);
        shrinker.descend(TIERS.len())?;
        confirmations += usize::from(standing(shrinker) == least.1);
        if standing(shrinker) < least.1 && essentials(&shrinker.best.case.program).is_subset_of(spec) {
            (least, confirmations) = ((shrinker.best.clone(), standing(shrinker)), 1);
        }
        (shrinker.best, (_, shrinker.rank)) = least.clone();
    }
    shrinker.most_effort = most_effort.max(shrinker.effort + MOST_EFFORT);
    Ok(standing(shrinker) < home)
}
