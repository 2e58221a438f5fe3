//! Sorts findings into faults: which show the same bug, and which only follow from a fault of a property below.

use super::diagnosis::{Culprit, Diagnosis};
use crate::term::ConstructorSet;

/// With more findings than this for one constructor, all that their patterns have in common is taken to fail.
const FEW_FINDINGS: usize = 3;

/// One bug, with all the findings that show it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// The position, among all the findings, of the one that is reported.
    pub reported: usize,
    /// That one comes first.
    findings: Vec<Diagnosis>,
    /// Those that are no mere sign of another. The rest have a wrong culprit, so they bring in no more findings.
    sure: Vec<Diagnosis>,
}

impl Fault {
    /// Sorts a property's findings, given the faults of the `lower` ones.
    pub fn group<'d>(findings: impl IntoIterator<Item = &'d Diagnosis>, lower: &[Self]) -> Vec<Self> {
        let mut faults: Vec<Self> = Vec::new();
        for (position, finding) in findings.into_iter().enumerate() {
            let home = faults.iter().position(|fault| fault.includes(finding, lower)).unwrap_or_else(|| {
                faults.push(Self { reported: position, findings: Vec::new(), sure: Vec::new() });
                faults.len() - 1
            });
            faults[home].add(position, finding, lower);
            // Another fault may turn out to be a sign of this one. None before `home` can, as it would be the home.
            while let Some(sign) = (home + 1..faults.len()).find(|at| faults[*at].gives_way_to(finding, lower)) {
                let Self { findings, .. } = faults.remove(sign);
                faults[home].findings.extend(findings);
            }
        }
        faults
    }

    /// Whether a further finding would be reported.
    pub fn is_news(finding: &Diagnosis, faults: &[Self], lower: &[Self]) -> bool {
        faults
            .iter()
            .find(|fault| fault.includes(finding, lower))
            .is_none_or(|fault| fault.gives_way_to(finding, lower))
    }

    fn add(&mut self, position: usize, finding: &Diagnosis, lower: &[Self]) {
        if !self.findings.is_empty() && self.gives_way_to(finding, lower) {
            self.reported = position;
            self.findings.insert(0, finding.clone());
        } else {
            self.findings.push(finding.clone());
        }
        self.sure.retain(|own| !own.is_weaker_than(finding));
        if !self.sure.iter().any(|own| finding.is_weaker_than(own)) {
            self.sure.push(finding.clone());
        }
    }

    /// A clause may fail because of a fault below, and have one of its own besides.
    fn includes(&self, finding: &Diagnosis, lower: &[Self]) -> bool {
        // Without lines to tell bugs apart, any of its findings will do.
        let is_like = |own: &Diagnosis| {
            own.place.is_none() && finding.place.is_none() && (own.suspects(finding) || finding.suspects(own))
        };
        self.main().cause(lower).is_some() == finding.cause(lower).is_some()
            && (self.main().suspects(finding)
                || self.sure.iter().any(|own| finding.suspects(own))
                || self.findings.iter().any(is_like))
    }

    /// Whether `finding` fails without the culprit that is reported, and so names a better one.
    fn gives_way_to(&self, finding: &Diagnosis, lower: &[Self]) -> bool {
        !self.main().is_accepted && self.main().is_weaker_than(finding) && self.includes(finding, lower)
    }

    /// Whether it is a bug that the user has accepted, or follows from one of the `lower` faults that is.
    pub fn is_accepted(&self, lower: &[Self]) -> bool {
        self.main().is_accepted || self.main().cause(lower).is_some_and(|cause| lower[cause].main().is_accepted)
    }

    pub fn main(&self) -> &Diagnosis {
        &self.findings[0]
    }

    /// The constructors that any of its findings is blamed on.
    pub fn blamed(&self) -> ConstructorSet {
        self.findings.iter().map(Diagnosis::blamed).collect()
    }

    /// One of its findings, with a pattern that covers all that have the same culprit.
    pub fn widened(&self, finding: &Diagnosis) -> Diagnosis {
        let alike =
            self.findings.iter().filter(|other| other.culprit == finding.culprit && other.hiding == finding.hiding);
        let pattern = alike.fold(finding.pattern.clone(), |pattern, other| pattern.join(&other.pattern));
        Diagnosis { pattern, ..finding.clone() }
    }

    /// What cases are steered round. To widen a few findings would hide the uses of a constructor that lie between them.
    pub fn avoided(&self) -> impl Iterator<Item = Diagnosis> {
        self.findings.iter().map(|it| if self.findings.len() > FEW_FINDINGS { self.widened(it) } else { it.clone() })
    }
}

impl Diagnosis {
    /// The position, among the faults of the `lower` properties, of the one that it follows from.
    pub fn cause(&self, lower: &[Fault]) -> Option<usize> {
        let is_cause = |fault: &Fault| match self.culprit {
            // What fails on everything is wrong by itself.
            Culprit::Everything => false,
            Culprit::Constructor(_) | Culprit::Unknown => self.needs.intersects(fault.blamed()),
            Culprit::Emptiness => fault.main().culprit == Culprit::Emptiness,
            _ => self.suspects(fault.main()),
        };
        lower.iter().position(is_cause).or((self.fails_below && !lower.is_empty()).then_some(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::diagnosis::{Aspect, Suspect};
    use crate::subject::Place;

    fn finding(bit: u8, line: Option<usize>, rivals: &[u8]) -> Diagnosis {
        let rival = |bit: &u8| Suspect { constructors: ConstructorSet::of_bit(*bit), ..Suspect::default() };
        Diagnosis {
            place: line.map(|line| Place { file: String::new(), line, text: String::new() }),
            rivals: rivals.iter().map(rival).collect(),
            needs: ConstructorSet::of_bit(bit),
            ..Diagnosis::blaming(Culprit::Constructor(bit))
        }
    }

    fn reported(findings: &[Diagnosis], lower: &[Fault]) -> Vec<usize> {
        Fault::group(findings, lower).iter().map(|fault| fault.reported).collect()
    }

    #[test]
    fn a_bug_is_known_by_its_line_or_else_by_its_constructor() {
        let findings = [(1, Some(10)), (2, Some(10)), (1, Some(11)), (1, None), (3, None)];
        assert_eq!(reported(&findings.map(|(bit, line)| finding(bit, line, &[])), &[]), [0, 2, 4]);
    }

    #[test]
    fn a_rival_that_fails_by_itself_is_reported_whichever_comes_first() {
        let (doubtful, plain) = (finding(1, None, &[2]), finding(2, None, &[]));
        assert_eq!(reported(&[doubtful.clone(), plain.clone()], &[]), [1]);
        assert_eq!(reported(&[plain, doubtful], &[]), [0]);
    }

    #[test]
    fn a_mere_sign_of_one_fault_does_not_draw_in_another() {
        let (sign, cause, other) = (finding(1, Some(1), &[2]), finding(2, Some(2), &[]), finding(3, Some(3), &[1]));
        assert_eq!(reported(&[sign, cause, other], &[]), [1, 2]);
    }

    #[test]
    fn a_bug_that_needs_company_does_not_explain_a_part_that_fails_without_it() {
        let rival = |bit: u8, encloses| Suspect {
            constructors: ConstructorSet::of_bit(bit),
            place: finding(bit, Some(bit.into()), &[]).place,
            encloses,
        };
        let guard = Diagnosis { rivals: vec![rival(2, true)], ..finding(1, Some(1), &[]) };
        let in_company = Diagnosis { rivals: vec![rival(3, true)], ..finding(2, Some(2), &[]) };
        assert_eq!(reported(&[guard.clone(), in_company], &[]), [0, 1]);
        assert_eq!(reported(&[guard, finding(2, Some(2), &[])], &[]), [1]);
    }

    #[test]
    fn a_clause_may_have_a_bug_in_its_result_and_one_in_the_effects_of_its_operands() {
        let with = |aspect| Diagnosis { aspect, ..finding(1, Some(10), &[]) };
        assert_eq!(reported(&[Aspect::Result, Aspect::Result, Aspect::Operands].map(with), &[]), [0, 2]);
    }

    #[test]
    fn a_clause_that_first_shows_a_lower_fault_may_have_its_own() {
        let lower = Fault::group(&[finding(7, None, &[]), finding(8, None, &[])], &[]);
        let following = Diagnosis { needs: ConstructorSet::of_bit(8), ..finding(1, None, &[]) };
        assert_eq!(following.cause(&lower), Some(1));
        assert_eq!(reported(&[following, finding(1, None, &[])], &lower), [0, 1]);
    }
}
