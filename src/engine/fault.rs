//! Sorts findings into faults: which show the same bug, and which only follow from another.

use super::{Aspect, Culprit, Diagnosis};
use crate::term::ConstructorSet;

/// A fault with more findings than this is taken to fail wherever their widened patterns match.
const FEW_FINDINGS: usize = 3;

impl Diagnosis {
    fn is_twin_of(&self, other: &Self) -> bool {
        self.twins.intersects(other.culprit_mask()) || other.twins.intersects(self.culprit_mask())
    }

    pub(super) fn is_of_another_aspect(&self, other: &Self) -> bool {
        match (self.aspect, other.aspect) {
            (Some(one), Some(other)) => one != other,
            (one, other) => one.or(other) == Some(Aspect::Empty),
        }
    }

    /// Whether a `later` failure shows this same fault. One clause of the source holds one fault of each aspect. Where
    /// the clauses are not known, a failure that cannot do without this culprit is laid to it.
    fn covers(&self, later: &Self) -> bool {
        if self.branch.is_some() && self.branch == later.branch {
            return true;
        } else if self.is_of_another_aspect(later) || self.follows && !later.follows {
            return false;
        } else if self.is_twin_of(later) {
            return true;
        } else if let Some((place, other)) = self.place.as_ref().zip(later.place.as_ref()) {
            return place == other;
        }
        let is_alike = match (self.culprit, later.culprit) {
            (Culprit::Unknown, _) => false,
            _ if self.message.is_some() && self.message == later.message => true,
            (_, Culprit::Unshrunk) => return true,
            _ if self.is_limit && later.is_limit => true,
            (culprit, other) => culprit == other || (self.culprit_mask() & self.unfenced()).intersects(later.suspects),
        };
        is_alike && (self.refused, self.fails_below) == (later.refused, later.fails_below)
    }

    /// Whether this needs an `other` fault that was found later, and would have been steered round or taken for it.
    fn is_laid_to(&self, other: &Self) -> bool {
        let holds_it = other.circumstance.is_none()
            && self.pattern.has_part_within(&other.pattern)
            && !self.clause.has_part_within(&other.clause);
        let is_doubtful = self.culprit == Culprit::Unshrunk || self.is_guess && !other.is_guess;
        self.suspects.intersects(other.culprit_mask() - self.culprit_mask()) && (holds_it || is_doubtful)
            || self.unfolds_into.intersects(other.unfenced() - self.culprit_mask())
            || self.twins.is_empty() && !other.twins.is_empty() && other.covers(self)
    }
}

/// One bug, with all the findings that show it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// The position of its first finding, which is the one reported.
    pub first: usize,
    /// One for each culprit and clause that it has been blamed on, widened to cover all its findings. The first is
    /// the main one.
    forms: Vec<Diagnosis>,
    findings: Vec<Diagnosis>,
}

impl Fault {
    /// Sorts findings into faults.
    pub fn group<'d>(findings: impl IntoIterator<Item = &'d Diagnosis>) -> Vec<Self> {
        let mut faults: Vec<Self> = Vec::new();
        for (position, diagnosis) in findings.into_iter().enumerate() {
            match faults.iter_mut().find(|fault| fault.includes(diagnosis)) {
                Some(fault) => fault.add(diagnosis),
                None => faults.push(Self {
                    first: position,
                    forms: vec![diagnosis.clone()],
                    findings: vec![diagnosis.clone()],
                }),
            }
            let is_laid_to_another = |fault: &Self| {
                let others = faults.iter().filter(|other| other.first != fault.first);
                others.flat_map(|other| &other.forms).any(|form| fault.main().is_laid_to(form))
            };
            if let Some(at) = faults.iter().position(is_laid_to_another) {
                faults.remove(at);
            }
        }
        faults
    }

    /// Takes in an `other` fault that turns out to be the same bug.
    pub(super) fn absorb(&mut self, other: Self) {
        self.forms.extend(other.forms);
    }

    /// The constructors that it has been blamed on, and their twins.
    pub fn culprits(&self) -> ConstructorSet {
        self.forms.iter().fold(ConstructorSet::EMPTY, |mask, form| mask | form.culprit_mask() | form.twins)
    }

    pub fn main(&self) -> &Diagnosis {
        &self.forms[0]
    }

    /// What cases are steered round. Widening would hide the uses of a constructor that lie between a few findings.
    pub fn fences(&self) -> &[Diagnosis] {
        if self.findings.len() <= FEW_FINDINGS { &self.findings } else { &self.forms }
    }

    pub fn includes(&self, diagnosis: &Diagnosis) -> bool {
        self.main().covers(diagnosis) || self.forms.iter().any(|form| form.branch.is_some() && form.covers(diagnosis))
    }

    /// Of the faults of the properties that this one's rests on, the one that it follows from.
    pub fn cause<'f>(&self, lower: &'f [Self]) -> Option<&'f Self> {
        lower.iter().find(|fault| fault.accounts_for(self.main()))
    }

    /// Whether a failure of a property above needs what this fault breaks.
    pub fn accounts_for(&self, above: &Diagnosis) -> bool {
        above.fails_below
            || self.forms.iter().any(|form| match form.culprit {
                // What fails on everything is wrong by itself.
                _ if above.culprit == Culprit::Everything => false,
                // The one may be blamed on an operator, and the other on all operations.
                Culprit::Constructor(_) if form.pattern.covers(&above.pattern) => true,
                Culprit::Constructor(_) | Culprit::Everything => {
                    form.broken().intersects(above.suspects | above.culprit_mask())
                }
                Culprit::Size(_) => matches!(above.culprit, Culprit::Size(_)),
                Culprit::Name | Culprit::Emptiness | Culprit::Chance => form.culprit == above.culprit,
                Culprit::Unshrunk | Culprit::Unknown => false,
            })
    }

    fn add(&mut self, diagnosis: &Diagnosis) {
        if diagnosis.culprit == Culprit::Unshrunk {
            return;
        }
        match self.findings.iter_mut().find(|finding| finding.rules != 0 && finding.rules == diagnosis.rules) {
            Some(of_the_same_rules) => of_the_same_rules.widen(diagnosis),
            None => self.findings.push(diagnosis.clone()),
        }
        let main = &mut self.forms[0];
        if main.is_twin_of(diagnosis) && main.twins.is_empty() {
            let Diagnosis { twins, place, helpers, .. } = diagnosis.clone();
            (main.twins, main.place, main.helpers) = (twins, place, helpers);
        }
        let is_alike = |form: &&mut Diagnosis| {
            (form.culprit, &form.clause) == (diagnosis.culprit, &diagnosis.clause)
                || matches!((form.culprit, diagnosis.culprit), (Culprit::Size(_), Culprit::Size(_)))
        };
        match self.forms.iter_mut().find(is_alike) {
            Some(form) => form.widen(diagnosis),
            None => self.forms.push(diagnosis.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Pattern;

    #[test]
    fn a_failure_of_one_operator_follows_from_a_fault_that_is_widened_to_all() {
        let [minus, quotient, remainder, operation] = [1, 3, 4, 15];
        let finding = |culprit, operator| Diagnosis {
            pattern: Pattern::Node(operation, vec![Pattern::Node(operator, Vec::new()), Pattern::Hole, Pattern::Hole]),
            ..Diagnosis::blaming(Culprit::Constructor(culprit))
        };
        let (below, above) = ([finding(operation, minus), finding(operation, quotient)], finding(remainder, remainder));
        assert!(!Fault::group(&below[..1])[0].accounts_for(&above));
        assert!(Fault::group(&below)[0].accounts_for(&above));
    }
}
