//! Steers later cases round the faults already found, so that a shallow fault does not hide a deep one, and keeps them
//! below the size at which the subject is too slow.

use serde::{Deserialize, Serialize};

use super::circumstance::with_targets_bound;
use super::{Circumstance, Culprit, Diagnosis, Fault, Pattern, Prepared};
use crate::property::{Part, Spec};
use crate::term::{Case, ConstructorSet, Term};

/// How much a case asks of a subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Size {
    pub nodes: usize,
    /// Zero for a compiler, which does not run the case.
    pub steps: u64,
}

impl Size {
    pub const ANY: Self = Self { nodes: u32::MAX as usize, steps: 1 << 52 };
    /// No correct subject runs out of time or room on a case within this, though it be exponential.
    pub const SMALL: Self = Self { nodes: 20, steps: 20 };

    pub fn of(spec: &Spec, Prepared { case, expected, .. }: &Prepared) -> Self {
        Self { nodes: case.program.size(), steps: if spec.part == Part::Compiler { 0 } else { expected.steps } }
    }

    pub fn is_within(self, most: Self) -> bool {
        self.nodes <= most.nodes && self.steps <= most.steps
    }
}

/// What to leave out.
pub(super) struct Steering {
    avoided: Vec<Diagnosis>,
    pub ceiling: Size,
    /// The constructors that no case is to have: all their uses fail, or some are too dear to risk.
    pub banned: ConstructorSet,
}

pub(super) static UNSTEERED: Steering =
    Steering { avoided: Vec::new(), ceiling: Size::ANY, banned: ConstructorSet::EMPTY };

impl Steering {
    /// Steers round a property's `own` faults. Those of the properties below it are met once, and then avoided too.
    /// The `dear` constructors have been in cases that hang.
    pub fn new(own: &[Fault], lower: &[Fault], ceiling: Size, dear: ConstructorSet) -> Self {
        let inherited = lower.iter().filter(|_| !own.is_empty());
        let faults = own.iter().filter(|fault| fault.cause(lower).is_none()).chain(inherited);
        let mut avoided: Vec<Diagnosis> = faults.flat_map(|fault| fault.fences().to_vec()).collect();
        // A fault below may show in more ways than its own pattern has.
        let following = own.iter().filter(|fault| fault.cause(lower).is_some()).flat_map(Fault::fences);
        avoided.extend(following.map(|form| Diagnosis { runs_away: false, ..form.clone() }).filter(is_narrow));
        let banned = avoided.iter().filter(is_banned).fold(dear, |mask, fault| mask | fault.broken());
        Self { avoided, ceiling, banned }
    }

    /// Whether `case` has a known fault, given the `rules` that its run uses.
    pub fn avoids(&self, case: &Case<Term>, rules: u64) -> bool {
        !self.banned.is_empty() && case.program.constructors().intersects(self.banned)
            || self.avoided.iter().any(|fault| fault.culprit != Culprit::Everything && fault.explains(case, rules))
    }

    /// `case`, changed where that is enough to keep it clear of a known fault that nearly all cases would have.
    pub fn adapt(&self, case: Case<Term>) -> Case<Term> {
        let cannot_bind = self.avoided.iter().any(|fault| fault.circumstance == Some(Circumstance::Unbound));
        if cannot_bind { with_targets_bound(case) } else { case }
    }

    /// The constructors with some use that fails. A case without them has no known fault.
    pub fn culprits(&self) -> ConstructorSet {
        self.avoided.iter().fold(ConstructorSet::EMPTY, |mask, fault| mask | fault.broken())
    }

    /// Those of them that may be behind a hang. One that only refuses some rule is not.
    pub fn may_hang(&self) -> ConstructorSet {
        self.avoided
            .iter()
            .filter(|fault| fault.rules == 0)
            .fold(ConstructorSet::EMPTY, |mask, fault| mask | fault.broken())
    }

    /// Those of them whose fault a case may still meet by some other way.
    pub fn unfenced(&self) -> ConstructorSet {
        self.avoided.iter().fold(ConstructorSet::EMPTY, |mask, fault| mask | fault.unfenced())
    }
}

fn is_banned(form: &&Diagnosis) -> bool {
    match form.culprit {
        Culprit::Constructor(bit) => {
            let is_unconditional = form.jump_if.is_none() && form.circumstance.is_none() && form.rules == 0;
            form.runs_away || is_unconditional && form.pattern.is_all_of(bit)
        }
        _ => true,
    }
}

/// Whether avoiding it leaves most uses of its constructor to be tested.
fn is_narrow(form: &Diagnosis) -> bool {
    !matches!(form.culprit, Culprit::Constructor(bit) if form.pattern.is_all_of(bit)) && form.pattern != Pattern::Hole
}
