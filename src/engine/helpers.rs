//! Lays faults to the helpers that their clauses call. Where all the callers of a helper fail, the slip may be in the
//! helper, and then their faults are one. That is known only once a campaign has found them all.

use super::{Circumstance, Diagnosis, Fault};
use crate::property::Spec;
use crate::subject::{Helper, is_clearly_larger};
use crate::term::{Constructor, ConstructorSet, Role, Roles, fold};

/// The operators that a slip in the order of operands does not show in.
const COMMUTATIVE: Roles = Roles::of(&[Role::Add, Role::Mul, Role::Eq, Role::Ne, Role::And, Role::Or]);

/// What is made of the helpers of one fault.
pub(crate) struct Helpers {
    /// The one that is likelier to hold the slip than the fault's own clauses are.
    pub blamed: Option<Helper>,
    /// Whether no other is as likely as that one.
    pub is_sure: bool,
    /// All that no sound clause clears.
    pub suspects: Vec<Helper>,
}

/// The `faults` of one property, with those joined that are laid to one helper.
pub(crate) fn lay_to_helpers(mut faults: Vec<Fault>, spec: &Spec) -> Vec<(Fault, Helpers)> {
    // A caller that is broken in some other way cannot clear a helper either.
    let failing = faults.iter().map(Fault::culprits).collect();
    let mut laid = Vec::new();
    while !faults.is_empty() {
        let mut fault = faults.remove(0);
        let first = fault.main().clone();
        let shares = |helper: &Helper, other: &Fault| {
            let other = other.main();
            let is_alike = !first.is_of_another_aspect(other) && is_right_once(&first) == is_right_once(other);
            other.helpers.contains(helper) && other.culprit != first.culprit && is_alike
        };
        let suspects = Vec::from_iter(first.helpers.iter().filter(|it| fails_its_callers(it, failing, spec)).cloned());
        let has_no_rival = |helper: &Helper| {
            let mut rivals = suspects.iter().filter(|it| it.callers == helper.callers && *it != helper);
            rivals.all(|rival| is_clearly_larger(helper.size, rival.size))
        };
        // A branch, or the code that twins share, is better evidence than a helper's size.
        let may_move = first.branch.is_none() && !first.is_guess && (first.twins.is_empty() || first.place.is_none());
        let is_its_own =
            |helper: &Helper| has_no_rival(helper) && (helper.callers & failing).is_subset_of(fault.culprits());
        let mut weighty = suspects.iter().filter(|it| it.outweighs_callers);
        let blamed = weighty.find(|it| may_move && is_its_own(it) || faults.iter().any(|other| shares(it, other)));
        if let Some(helper) = blamed {
            faults.extract_if(.., |other| shares(helper, other)).for_each(|other| fault.absorb(other));
        }
        laid.push((fault, Helpers { blamed: blamed.cloned(), is_sure: blamed.is_some_and(has_no_rival), suspects }));
    }
    laid
}

/// A helper that breaks one caller at once would not wait for the second use of another.
fn is_right_once(diagnosis: &Diagnosis) -> bool {
    diagnosis.circumstance == Some(Circumstance::Repeated)
}

/// Whether its callers are all among the `failing` constructors, or are all operators and only those that commute pass.
/// A sequence that passes says little, since it throws a value away.
fn fails_its_callers(helper: &Helper, failing: ConstructorSet, spec: &Spec) -> bool {
    let has_values = spec.lang.grammar().find(Role::Let).is_some();
    let callers = spec.shape.constructors().into_iter().filter(|it| helper.callers.contains(it));
    let callers = callers.filter(|it| it.role != Role::Seq || failing.contains(it) || !has_values);
    let (broken, sound): (Vec<&Constructor>, Vec<_>) = callers.partition(|it| failing.contains(it));
    sound.is_empty()
        || sound.iter().all(|it| COMMUTATIVE.has(it.role))
            && broken.iter().all(|it| fold::is_operator(it.role) && !COMMUTATIVE.has(it.role))
}
