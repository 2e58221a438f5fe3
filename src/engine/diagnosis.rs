//! What is known of the bug behind one counterexample, and when two counterexamples show the same bug.

use serde::{Deserialize, Serialize};

use super::pattern::Pattern;
use crate::subject::{Helper, Place};
use crate::term::hiding::renamed_apart;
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
    /// Being nested about this deep.
    Depth(usize),
    /// Not known, since there was no time to shrink the case.
    Unshrunk,
    /// Nothing in particular: every case fails, or every failure has one meaning.
    Everything,
    /// Code without instructions.
    Emptiness,
    /// The subject's answers change from one time to the next.
    Chance,
    /// It has not been diagnosed.
    #[default]
    Unknown,
}

/// The side of its rule that a culprit gets wrong. One clause may have a bug in each. Worth 1 copy, as
/// `diagnose/rank.rs` counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Aspect {
    #[default]
    Result,
    /// It loses the effects of an operand, or skips one that gets stuck.
    Operands,
    /// A name that hides another.
    Scope,
    /// An empty list, which has a rule to itself.
    Empty,
    /// It reads or writes rightly once, but not twice.
    Repetition,
}

/// Where a bug may be: at a line of the subject's source if that is known, and else in how it treats some constructors.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Suspect {
    pub constructors: ConstructorSet,
    pub place: Option<Place>,
    /// Whether the culprit is a part of it.
    pub encloses: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Diagnosis {
    pub culprit: Culprit,
    /// The culprit and the operators that fail in its place, if those are too many for a coincidence.
    #[serde(rename = "twins")]
    pub alike: ConstructorSet,
    /// The part of the case that has the culprit at its top.
    pub pattern: Pattern,
    /// The declarations that must hide another of their name for it to fail. It is empty if none must.
    pub hiding: ConstructorSet,
    /// Release 0.1.5 stored something else as `aspect`.
    #[serde(rename = "side")]
    pub aspect: Aspect,
    /// The culprit's clause.
    pub place: Option<Place>,
    /// A branch or a helper that the failure goes with more closely, and that is reported in its stead.
    #[serde(alias = "branch")]
    pub instead: Option<Place>,
    /// Whether the place does not stand out, and so is only named as a candidate.
    pub is_guess: bool,
    /// The function that has no clause for the culprit.
    pub missing_from: Option<Place>,
    /// The other suspects.
    pub rivals: Vec<Suspect>,
    /// The helpers that the culprit's clause calls.
    pub helpers: Vec<Helper>,
    /// The constructors that the failure needs, suspect or not.
    #[serde(rename = "suspects")]
    pub needs: ConstructorSet,
    /// Whether the case, or a part of it, fails a property below.
    pub fails_below: bool,
    /// Whether the subject had to be stopped, which makes the fault costly to meet again.
    pub runs_away: bool,
    /// The steps that it takes to run away, if it does so only in a long run.
    pub long_run: Option<u64>,
    /// Whether the user has accepted this bug, so that it fails no run.
    pub is_accepted: bool,
}

impl Diagnosis {
    pub fn blaming(culprit: Culprit) -> Self {
        Self { culprit, ..Self::default() }
    }

    /// That of a failure which a property above has because of this.
    pub(super) fn seen_from_above(&self) -> Self {
        let Self { culprit, alike, runs_away, long_run, .. } = *self;
        let culprit = if culprit == Culprit::Everything { Culprit::Unknown } else { culprit };
        let (pattern, needs) = (self.pattern.clone(), self.blamed());
        Self { culprit, alike, pattern, needs, runs_away, long_run, fails_below: true, ..Self::default() }
    }

    /// The constructors that cannot be relied on. Where everything fails, those are all that a case can start with.
    pub fn blamed(&self) -> ConstructorSet {
        match self.culprit {
            Culprit::Constructor(bit) => ConstructorSet::of_bit(bit) | self.alike,
            Culprit::Everything => self.needs,
            _ => ConstructorSet::EMPTY,
        }
    }

    /// Whether `case` has what fails.
    pub fn explains(&self, case: &Case<Term>) -> bool {
        match self.culprit {
            Culprit::Size(nodes) => case.program.size() >= nodes,
            // A limit is seldom the same for every construct, so a quarter is left to spare.
            Culprit::Depth(levels) => case.program.nesting() >= levels - levels / 4,
            Culprit::Everything => case.program.constructors().intersects(self.needs),
            Culprit::Unshrunk | Culprit::Chance | Culprit::Unknown => false,
            Culprit::Constructor(_) | Culprit::Name | Culprit::Emptiness => {
                self.long_run.is_none()
                    && case.program.walk().any(|part| self.pattern.matches(part, self.alike))
                    && (self.hiding.is_empty() || renamed_apart(&case.program).1.intersects(self.hiding))
            }
        }
    }

    /// Whether it may be a mere sign of the bug that `other` shows, and not the reverse.
    pub(super) fn is_weaker_than(&self, other: &Self) -> bool {
        self.suspects(other) && !other.suspects(self)
    }

    /// Whether the culprit of `other` is among its suspects. Two findings show the same bug if either suspects the other.
    pub(super) fn suspects(&self, other: &Self) -> bool {
        let is_it = |constructors: ConstructorSet, place: &Option<Place>| match (place, &other.place) {
            (Some(_), _) if *place == other.instead => true,
            (Some(_), Some(_)) if self.aspect != other.aspect => false,
            (Some(place), Some(its)) => place == its || constructors.intersects(other.alike),
            _ => constructors.intersects(other.blamed()),
        };
        // What encloses the culprit may only show its failure. Its own bug is no cause if that needs other surroundings.
        let surroundings = || other.rivals.iter().filter(|it| it.encloses && it.place.is_some());
        let has_its_needs = || surroundings().all(|it| it.constructors.is_subset_of(self.needs));
        match (self.culprit, other.culprit) {
            (Culprit::Constructor(_), Culprit::Constructor(_)) => {
                is_it(self.blamed(), &self.place)
                    || self.place.is_none() && self.hiding.intersects(other.blamed()) && !other.hiding.is_empty()
                    || is_it(ConstructorSet::EMPTY, &self.instead)
                    || self
                        .rivals
                        .iter()
                        .any(|it| is_it(it.constructors, &it.place) && (!it.encloses || has_its_needs()))
            }
            (Culprit::Constructor(_) | Culprit::Emptiness, Culprit::Everything) => true,
            (Culprit::Unshrunk, Culprit::Constructor(_)) => self.needs.intersects(other.blamed()),
            (Culprit::Unshrunk | Culprit::Size(_), Culprit::Size(_)) | (Culprit::Depth(_), Culprit::Depth(_)) => true,
            (culprit, other) => culprit == other && culprit != Culprit::Unknown,
        }
    }
}
