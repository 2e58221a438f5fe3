//! What is known of the fault behind one counterexample.

use serde::{Deserialize, Serialize};

use super::{Circumstance, Fault, Pattern};
use crate::subject::{Helper, Place};
use crate::term::{Case, ConstructorSet, Term};

/// What a failure is blamed on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Culprit {
    /// By its bit.
    Constructor(u8),
    /// The spelling of a name.
    Name,
    /// Having about this many nodes.
    Size(usize),
    /// Not known, since there was no time to shrink the case.
    Unshrunk,
    /// Nothing in particular: every case fails, or every failure has one meaning.
    Everything,
    /// Code without instructions.
    Emptiness,
    /// The subject's answers change from one time to the next.
    Chance,
    #[default]
    Unknown,
}

/// The part of its rule that a constructor gets wrong. One clause may hold a fault in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Aspect {
    /// The value that it gives, or the stack that it leaves.
    Result,
    /// It loses the effects of its operands, repeats them, or has them out of order.
    Effects,
    /// What it does with an empty list, which has a rule to itself.
    Empty,
    /// Where it jumps to.
    Control,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Diagnosis {
    pub culprit: Culprit,
    /// The part of the case that has the culprit at its top.
    pub pattern: Pattern,
    /// The constructors in the pattern that choose between clauses of the subject's source. No widening loses them.
    pub clause: Pattern,
    /// For the code of a condition: the one value of `jump_if` that fails at the top, if the other does not.
    pub jump_if: Option<bool>,
    /// What else the failure needs, if it is seen to pass without that.
    #[serde(default)]
    pub circumstance: Option<Circumstance>,
    /// Where the culprit is refused only under some rules of the semantics: those that a run must use to fail.
    #[serde(default)]
    pub rules: u64,
    /// The constructors that the failure needs, one bit each.
    pub suspects: ConstructorSet,
    /// Whether another of them is as likely as the culprit.
    #[serde(default)]
    pub is_guess: bool,
    /// The culprit and the constructors that fail in its place through code that they share, if there are any.
    #[serde(default)]
    pub twins: ConstructorSet,
    /// The constructors to which the culprit's clause hands its work.
    #[serde(default)]
    pub unfolds_into: ConstructorSet,
    /// `None` if the case does not tell.
    #[serde(default)]
    pub aspect: Option<Aspect>,
    /// Whether a compiler gave no code at all.
    pub refused: bool,
    /// What a toolchain said when it rejected the program.
    pub message: Option<String>,
    /// Whether the subject had to be stopped, which makes the fault dear to meet again.
    pub runs_away: bool,
    /// Whether the case has much of one thing, as those do that meet a limit.
    pub is_limit: bool,
    /// Whether the very same case fails a property below.
    pub fails_below: bool,
    /// Whether a fault of a property below accounts for it. Its clause may still hold a fault of its own.
    #[serde(default)]
    pub follows: bool,
    /// The culprit's clause in the subject's source.
    pub place: Option<Place>,
    /// Code outside that clause which the failure goes with more closely, and which is reported in its stead.
    #[serde(default)]
    pub branch: Option<Place>,
    /// The helpers that the clause shares with others, and that could be the cause.
    #[serde(default)]
    pub helpers: Vec<Helper>,
}

impl Diagnosis {
    pub fn blaming(culprit: Culprit) -> Self {
        Self { culprit, ..Self::default() }
    }

    /// Whether `case` has what fails, given the `rules` that its run uses.
    pub fn explains(&self, case: &Case<Term>, rules: u64) -> bool {
        let spared_at_top = self.jump_if.zip(case.jump).is_some_and(|(fails, jump)| fails != jump.when);
        match self.culprit {
            _ if self.rules & !rules != 0 => false,
            Culprit::Size(nodes) => case.program.size() >= nodes,
            Culprit::Everything => true,
            Culprit::Unshrunk | Culprit::Chance | Culprit::Unknown => false,
            Culprit::Constructor(_) | Culprit::Name | Culprit::Emptiness => match self.circumstance {
                Some(circumstance) => circumstance.may_hold(case, &|part| self.pattern.matches(part)),
                None => case.program.walk().skip(usize::from(spared_at_top)).any(|part| self.pattern.matches(part)),
            },
        }
    }

    /// Notes whether one of the `lower` faults accounts for it.
    pub(super) fn relate_to(&mut self, lower: &[Fault]) {
        self.follows = lower.iter().any(|fault| fault.accounts_for(self));
    }

    /// The culprit's bit as a mask, if it is a constructor.
    pub fn culprit_mask(&self) -> ConstructorSet {
        if let Culprit::Constructor(bit) = self.culprit { ConstructorSet::of_bit(bit) } else { ConstructorSet::EMPTY }
    }

    /// The constructors that cannot be relied on. Where everything fails, the suspects are all that a case starts with.
    pub fn broken(&self) -> ConstructorSet {
        if self.culprit == Culprit::Everything { self.suspects } else { self.culprit_mask() }
    }

    /// The same, unless the pattern is known to cover every way to fail.
    pub fn unfenced(&self) -> ConstructorSet {
        let is_all = matches!(self.culprit, Culprit::Constructor(bit) if self.pattern.is_all_of(bit));
        let is_fenced = self.rules != 0
            || self.circumstance.is_some() && is_all
            || matches!(self.aspect, Some(Aspect::Effects | Aspect::Empty));
        if is_fenced { ConstructorSet::EMPTY } else { self.broken() }
    }

    /// Makes it cover an `other` finding too.
    pub(super) fn widen(&mut self, other: &Self) {
        if let (Culprit::Size(nodes), Culprit::Size(fewer)) = (&mut self.culprit, other.culprit) {
            *nodes = fewer.min(*nodes);
        }
        self.pattern = self.pattern.join(&other.pattern);
        self.jump_if = self.jump_if.filter(|flag| other.jump_if == Some(*flag));
        self.circumstance = self.circumstance.filter(|own| other.circumstance == Some(*own));
        self.rules &= other.rules;
        self.runs_away |= other.runs_away;
    }
}
